"""The IACS common structural rules of 2006 for double-hull tankers, as S. Bafaloukos reads them.

The source is his diploma thesis (NTUA, 2007). It takes one load case for each member.
"""

import math
from typing import NamedTuple

import numpy as np

from hullgeom.core.constants import GRAVITY, SEA_WATER
from hullgeom.rules.structure.demands import Demand, GirderDemand, RuleShip, with_own_moments
from hullgeom.rules.structure.girder_loads import least_section, wave_coefficient, wave_moments
from hullgeom.rules.structure.girder_section import GirderSection
from hullgeom.rules.structure.section_layout import SectionLayout, Work, heaviest_cargo
from hullgeom.rules.structure.strakes import Strake
from hullgeom.rules.working import summer_draft
from hullgeom.ship.schema.steel import MemberName

PERMISSIBLE = 190  # MPa in mild steel.
# The material factor k at some yield stresses, IACS UR S4.
MATERIAL_FACTORS = (235, 315, 355, 390), (1.0, 0.78, 0.72, 0.68)
HARBOUR = 1.25
# The inputs for which the thesis has no formula, with its values for a tanker of 168 m.
NEEDED = {
    "roll": "the angle of roll in degrees, such as 25",
    "accelerations": "the accelerations of heave, pitch and roll in m/s², such as [4.27, 0.56, 0]",
    "deck_pressure": "the deck's design pressure in kPa, such as 83.3",
}


class _Factors(NamedTuple):
    """A member's addition for corrosion in mm, and the shares of the yield stress that plate and longitudinal may use.

    Attributes:
        printed_cs: Where the thesis prints another Cs than the one that gives its results.
    """

    corrosion: float = 3.0
    ca: float = 0.75
    cs: float = 0.75
    printed_cs: float | None = None


# The thesis has no inner side and no plane bulkhead. They get the inner bottom's factors.
FACTORS = {
    "bottom": _Factors(printed_cs=0.70),
    "deck": _Factors(4.0, 0.70, 0.80, printed_cs=0.75),
    "inner bottom": _Factors(ca=0.70),
    "inner side": _Factors(ca=0.70),
    "longitudinal bulkhead": _Factors(ca=0.70),
    "corrugation": _Factors(2.5),
}


class SeaPressure(NamedTuple):
    """The static pressure of the sea and two dynamic ones, in kPa."""

    static: float
    first: float
    second: float

    @property
    def total(self) -> float:
        """The static pressure with the greater dynamic one."""
        return self.static + max(self.first, self.second)


def sea_pressure(ship: RuleShip, local_breadth: float, z: float, roll: float, draft_ratio: float) -> SeaPressure:
    """The pressure at the edge of a local breadth, z above the keel, with a roll in radians.

    Above the waterline it is taken as at the waterline.
    """
    z, wave = min(z, ship.draft), wave_coefficient(ship.length)
    f2 = 0.25  # It is 0.25 (4 y/Bl − 1), at y = Bl/2.
    f1, k = 0.7 + 0.3 * f2, 135 * local_breadth / (4 * (ship.breadth + 75))
    e, rolling = draft_ratio * ship.cb * (0.7 + 2 * z / ship.draft) / 14, local_breadth * roll / 8
    return SeaPressure(
        SEA_WATER * GRAVITY * (ship.draft - z),
        2 * 0.9 * (((3 * ship.cb + 0.8) * wave + k - 1.2 * (ship.draft - z)) * f1 + k * f2),
        26 * 0.65 * ((rolling + e * (local_breadth / 4 + 0.8 * wave)) * f1 + (rolling + e * local_breadth / 4) * f2),
    )


def plating_thickness(ship: RuleShip, panel: float, pressure: float, ca: float) -> float:
    """The net thickness in mm of plating that is `panel` mm wide."""
    aspect = min(1.0, 1.2 - min(panel, 1000 * ship.span) / (2100 * ship.span))
    return 0.0158 * aspect * panel * math.sqrt(pressure / (ca * ship.yield_stress))


def bilge_thickness(radius: float, span: float, pressure: float) -> float:
    """The net thickness in mm of a bilge without longitudinals, for a radius and a span in m."""
    return math.cbrt((1000 * radius) ** 2 * span * pressure) / 100


class CommonRules:
    """The method `csr-2006`."""

    clause, load_unit = "CSR 2006", "kPa"
    unchecked: tuple[MemberName, ...] = ("floors", "webs", "transverse bulkheads")

    def __init__(self, work: Work, ship: RuleShip, layout: SectionLayout) -> None:
        self.ship, self._work, self._layout = ship, work, layout
        if lacking := [key for key in NEEDED if getattr(work.inputs, key) is None]:
            others = "".join(f". So is {key}: {NEEDED[key]}" for key in lacking[1:])
            raise work.missing(lacking[0], NEEDED[lacking[0]] + others)
        work.clause = f"{self.clause}, hull girder"
        self.girder = self._girder()
        work.clause = f"{self.clause}, loads"
        design = work.input("design_draft", "Design draft", "m", lambda: summer_draft(work.ship) or ship.draft)
        work.require_afloat(design, ship.depth, "design_draft")
        self._draft_ratio = work.step("draft_ratio", "fT = scantling draft / design draft", ship.draft / design)
        self._roll = work.input("roll", "Angle of roll", "deg", lambda: None)
        self._deck_pressure = work.input("deck_pressure", "Design pressure on the deck", "kPa", lambda: None)
        self._density = heaviest_cargo(work)
        work.step("density", "Density of the heaviest cargo, ρ", self._density, "t/m³")
        acceleration = math.hypot(*work.inputs.accelerations or ())
        self._acceleration = work.step("acceleration", "av = √(heave² + pitch² + roll²)", acceleration, "m/s²")

    def plate(self, strake: Strake) -> Demand:
        """The least thickness of a strake in mm, with the addition for corrosion."""
        demand, ship, factors = Demand(), self.ship, FACTORS.get(strake.stiffened_as, _Factors())
        least = 5 + 0.015 * ship.length
        if strake.member in ("centre girder", "side girders"):
            net = demand.step("net", "5.5 + 0.025 L", 5.5 + 0.025 * ship.length, "mm")
        elif strake.member in ("side stringers", "floors", "webs"):
            net = demand.step("net", "5 + 0.015 L", least, "mm")
        elif strake.member == "bilge":
            pressure = self._pressure(strake, demand)
            given, measured = self._work.inputs.bilge_radius, self._layout.shell.bilge_radius
            radius = demand.input("radius", "Radius, r", given, measured, "m", "measured")
            net = demand.step("net", "(r² l P)^(1/3)/100", bilge_thickness(radius, ship.span, pressure), "mm")
        else:
            by_pressure = plating_thickness(ship, strake.panel, self._pressure(strake, demand), factors.ca)
            formula = f"0.0158 ap s √(P/({factors.ca:g} σy)), with s = {strake.panel:g}"
            net = demand.step("net", formula, by_pressure, "mm")
            if strake.stiffened_as == "side":
                by_size = 26 * (strake.panel / 1000 + 0.7) * (ship.breadth * ship.draft / ship.yield_stress**2) ** 0.25
                net = max(net, demand.step("side", "26 (s/1000 + 0.7) (B T/σy²)^0.25", by_size, "mm"))
        if net < least:
            net = demand.step("least", "At least 5 + 0.015 L", least, "mm")
        demand.step("required", f"With {factors.corrosion:g} mm for corrosion", net + factors.corrosion, "mm")
        return demand

    def longitudinal(self, strake: Strake, section: GirderSection) -> Demand:
        """The least net modulus of a strake's longitudinals, in cm³."""
        factors, pressure = FACTORS.get(strake.stiffened_as, _Factors()), self._pressure(strake, Demand())
        demand = Demand(load=pressure)
        if strake.inputs.factor is None and factors.printed_cs:
            demand.doubt = factors.cs / factors.printed_cs
        cs = demand.input("factor", "Cs", strake.inputs.factor, factors.cs, "", "rule")
        if cs > 1:
            message = (
                f"a factor Cs of {cs:g} would stress the {strake.member} beyond its yield stress. Give a factor of at "
                "most 1."
            )
            raise self._work.ship.inner.source.error(("scantlings", "members"), message)
        modulus = pressure * strake.spacing * self.ship.span**2 / (12 * cs * self.ship.yield_stress)
        formula = f"P s l²/(12 Cs σy), with P = {pressure:.5g} and s = {strake.spacing:g}"
        demand.step("required", formula, modulus, "cm³")
        return demand

    def corrosion(self, strake: Strake) -> float:
        """The member's addition for corrosion, since the rule's modulus is net."""
        return FACTORS.get(strake.stiffened_as, _Factors()).corrosion

    def _girder(self) -> GirderDemand:
        work, (length, breadth, _, _, cb, _, yield_stress) = self._work, self.ship
        wave = work.step("wave_coefficient", "C = 10.75 − ((300 − L)/100)^1.5", wave_coefficient(length))
        size = wave * length**2 * breadth
        still = (
            work.step(
                "hogging_rule",
                "Still-water hogging moment, 0.01 C L² B (11.97 − 1.9 Cb)",
                0.01 * size * (11.97 - 1.9 * cb),
                "kN·m",
            ),
            work.step(
                "sagging_rule",
                "Still-water sagging moment, −0.05185 C L² B (Cb + 0.7)",
                -0.05185 * size * (cb + 0.7),
                "kN·m",
            ),
        )
        for name, moment in zip(("hogging", "sagging"), still, strict=True):
            work.step(
                f"{name}_harbour", f"Harbour {name} moment, 1.25 times that at sea, no wave", HARBOUR * moment, "kN·m"
            )
        hogging, sagging = with_own_moments(work, self._layout.x, still, wave_moments(work, size, cb))
        k = work.step("material_factor", "Material factor k", np.interp(yield_stress, *MATERIAL_FACTORS))
        modulus, inertia = least_section(size, length, cb)
        moduli = (
            work.step("least_modulus", "Minimum modulus, 0.9 k C L² B (Cb + 0.7)", k * modulus, "m³"),
            work.step(
                "bending_modulus",
                "Modulus for the bending moment, k M/190 MPa",
                k * max(hogging, -sagging) / PERMISSIBLE / 1000,
                "m³",
            ),
        )
        return GirderDemand(
            hogging,
            sagging,
            max(moduli),
            work.step("least_inertia", "Minimum inertia, 2.7 C L³ B (Cb + 0.7)", inertia, "m⁴"),
        )

    def _pressure(self, strake: Strake, demand: Demand) -> float:
        if strake.inputs.pressure is None:
            demand.load = self._own_pressure(strake, demand)
        else:
            demand.load = demand.step("pressure", "Design pressure, P", strake.inputs.pressure, "kPa", "given")
            demand.own_load = self._own_pressure(strake, Demand())
        return demand.load

    def _own_pressure(self, strake: Strake, demand: Demand) -> float:
        """The greatest pressure on a strake, from the sea or from its tanks."""
        if strake.member == "deck":
            return demand.step("pressure", "Design pressure, P", self._deck_pressure, "kPa", "given")
        if strake.stiffened_as in ("bottom", "bilge", "side"):
            return self._from_the_sea(strake, demand)
        # A bulkhead that bounds no cargo holds ballast up to the deck.
        density = self._density if strake.tanks else SEA_WATER
        top = max((tank.top for tank in strake.tanks), default=self._layout.shell.deck)
        head = demand.step("head", "Head from the top of the tank, h", max(top - strake.heights[0], 0), "m", "measured")
        static = demand.step("static", f"ρ g h, with ρ = {density:.4g}", density * GRAVITY * head, "kPa")
        return demand.step("pressure", "P = ρ (g + av) h", static + density * self._acceleration * head, "kPa")

    def _from_the_sea(self, strake: Strake, demand: Demand) -> float:
        shell = self._layout.shell
        bottom = [ends for member, ends in shell.lines if member in ("keel", "bottom")]
        y, z = np.reshape(bottom if strake.stiffened_as == "bottom" else strake.lines, (-1, 2)).T
        places = sorted(zip((2 * np.abs(y)).tolist(), (z - shell.keel).tolist(), strict=True))
        breadths, heights = np.transpose(places)
        if strake.stiffened_as == "bottom":  # All of it, with its keel, has the pressure of its whole breadth.
            places = [(breadths.max(), heights.min())]
        elif strake.member == "bilge":  # It is one curved panel, whose load is that halfway up.
            middle = (heights.min() + heights.max()) / 2
            places = [(np.interp(middle, np.sort(heights), breadths), middle)]
        roll = math.radians(strake.inputs.roll or self._roll)
        pressures = {place: sea_pressure(self.ship, *place, roll, self._draft_ratio) for place in places}
        (breadth, z), worst = max(pressures.items(), key=lambda item: item[1].total)
        demand.step("static", f"Static pressure of the sea, {z:.3g} m above the keel", worst.static, "kPa")
        demand.step("p1", f"Dynamic pressure P1, at a breadth of {breadth:.4g} m", worst.first, "kPa")
        demand.step("p2", f"Dynamic pressure P2, at a roll of {math.degrees(roll):.3g}°", worst.second, "kPa")
        return demand.step("pressure", "P = static + the greater dynamic pressure", worst.total, "kPa")
