"""ABS's rules for longitudinally framed ships of 61 to 90 m in mild steel, as A. Papanaklis reads them.

The source is his diploma thesis (NTUA, 2007). The thicknesses include the addition for corrosion.
"""

import math

from hullgeom.core.findings import Finding
from hullgeom.rules.criterion import not_applied
from hullgeom.rules.structure.demands import Demand, GirderDemand, RuleShip, with_own_moments
from hullgeom.rules.structure.girder_loads import wave_moments
from hullgeom.rules.structure.girder_section import GirderSection
from hullgeom.rules.structure.section_layout import SectionLayout, Work, heaviest_cargo
from hullgeom.rules.structure.strakes import Strake
from hullgeom.ship.schema.steel import MILD_STEEL, MemberName

PERMISSIBLE = 175  # MPa
KILONEWTONS_IN_A_TONNE = 9.80665
# The rule's moduli are in cm²·m.
SQUARE_CM = 1e-4
# The inner bottom's longitudinals have 85 % of the modulus of the bottom's.
FACTORS = {"bottom": 0.5, "inner bottom": 0.85 * 0.5, "side": 0.55, "inner side": 0.5, "longitudinal bulkhead": 0.5}
# The rule's own factors may be so many times those of the thesis, which could not be checked against it.
DOUBT = 2.0
# The formula for a panel's factor k reaches 1 at this aspect ratio, and is not meant for longer panels.
LONG_PANEL = 2.0
# The formula for the deck's factor has no value for a far too weak girder, so it is taken up to this shortfall.
WEAKEST_GIRDER = 2.0
# The heads are of sea water, which is never denser than this, in t/m³.
HEAVIEST_CARGO = 1.05


def least_inertia(length: float, modulus: float) -> float:
    """The least inertia of a section that needs some modulus."""
    return length * modulus / 33.3


def deck_factor(required_modulus: float, deck_modulus: float) -> float:
    """The factor c of the deck's longitudinals, which grows with the hull girder's stress in them."""
    return 1 / (1.709 - 0.651 * min(required_modulus / deck_modulus, WEAKEST_GIRDER))


class AbsRules:
    """The method `abs-small`."""

    clause, load_unit = "ABS", "m"
    unchecked: tuple[MemberName, ...] = ("transverse bulkheads",)

    def __init__(self, work: Work, ship: RuleShip, layout: SectionLayout) -> None:
        self.ship, self._work, self._layout = ship, work, layout
        if ship.yield_stress > MILD_STEEL:
            message = "The method is for mild steel, so the higher yield stress is used only in the buckling check."
            work.findings.append(Finding("rule-range", "note", message))
        if (density := heaviest_cargo(work)) > HEAVIEST_CARGO:
            reason = f"the method uses heads of water, and the ship carries cargo of {density:.4g} t/m³."
            work.findings.append(not_applied("A rule for heavy cargo", reason))
        work.clause = f"{self.clause}, hull girder"
        self.girder = self._girder()

    def plate(self, strake: Strake) -> Demand:
        """The least thickness of a strake in mm, with the addition for corrosion."""
        demand, length, s = Demand(), self.ship.length, strake.panel
        if strake.member == "centre girder":
            demand.step("required", "0.056 L + 5.5", 0.056 * length + 5.5, "mm")
        elif strake.member in ("side girders", "side stringers", "floors", "webs"):
            demand.step("required", "0.036 L + 6.2", 0.036 * length + 6.2, "mm")
        elif strake.member == "inner bottom":
            demand.step("required", f"0.037 L + 0.009 s − 1.5, with s = {s:g}", 0.037 * length + 0.009 * s - 1.5, "mm")
        elif strake.stiffened_as in ("bottom", "bilge", "side", "deck"):
            self._shell_plate(strake, demand)
        else:
            self._bulkhead_plate(strake, demand)
        return demand

    def longitudinal(self, strake: Strake, section: GirderSection) -> Demand:
        """The least modulus of a strake's longitudinals, in cm³."""
        demand, inputs, spacing = Demand(), strake.inputs, strake.spacing / 1000
        formula, demand.own_load = self._head(strake)
        description = "Head, h" if inputs.head else formula
        demand.load = head = demand.input("head", description, inputs.head, demand.own_load, "m", "measured")
        if strake.member == "deck":
            usual = deck_factor(self.girder.modulus, section.deck_modulus)
            c = demand.input("factor", "c = 1/(1.709 − 0.651 SM Y/I)", inputs.factor, usual, "", "computed")
        else:
            c = demand.input("factor", "c", inputs.factor, FACTORS[strake.stiffened_as], "", "rule")
            demand.doubt = 1.0 if inputs.factor else DOUBT
        demand.step(
            "required", f"7.8 c h s l², with s = {spacing:g}", 7.8 * c * head * spacing * self.ship.span**2, "cm³"
        )
        return demand

    def corrosion(self, strake: Strake) -> float:
        """Nothing, since the rule's modulus is that of the longitudinal as it is built."""
        return 0.0

    def _girder(self) -> GirderDemand:
        work, (length, breadth, _, _, cb, _, _) = self._work, self.ship
        wave = work.step("wave_coefficient", "C = 0.044 L + 3.75", 0.044 * length + 3.75)
        tonnes = 0.01 * (0.564 + (160 - length) / 925) * length**2.5 * breadth * (cb + 0.5)
        formula = "Still-water moment, 0.01 (0.564 + (160 − L)/925) L^2.5 B (Cb + 0.5)"
        still = KILONEWTONS_IN_A_TONNE * work.step("still_water", formula, tonnes, "t·m")
        waves = wave_moments(work, wave * length**2 * breadth, cb)
        hogging, sagging = with_own_moments(work, self._layout.x, (still, -still), waves)
        least = 0.01 * (0.0451 * length + 3.65) * length**2 * breadth * (cb + 0.7) * SQUARE_CM
        modulus = max(
            work.step("least_modulus", "SM1 = 0.01 (0.0451 L + 3.65) L² B (Cb + 0.7)", least, "m³"),
            work.step("hogging_modulus", "SM2 in hogging, M/175 MPa", hogging / PERMISSIBLE / 1000, "m³"),
            work.step("sagging_modulus", "SM2 in sagging", -sagging / PERMISSIBLE / 1000, "m³"),
        )
        inertia = work.step(
            "least_inertia", "Minimum inertia, L SM/33.3, with the largest SM", least_inertia(length, modulus), "m⁴"
        )
        return GirderDemand(hogging, sagging, modulus, inertia)

    def _shell_plate(self, strake: Strake, demand: Demand) -> None:
        if strake.member == "deck":
            demand.load = demand.step("head", "h = 0.028 L + 0.66", 0.028 * self.ship.length + 0.66, "m")
        else:
            demand.load = demand.step("head", "h = D", self.ship.depth, "m")
        divisor = 268 if strake.stiffened_as == "side" else 254
        addition = 4.0 if strake.member == "keel" else 2.5
        thickness = strake.panel * math.sqrt(demand.load) / divisor + addition
        demand.step("required", f"s √h/{divisor} + {addition:g}, with s = {strake.panel:g}", thickness, "mm")

    def _bulkhead_plate(self, strake: Strake, demand: Demand) -> None:
        s, height = strake.panel, self._top(strake) - self._layout.shell.keel
        demand.load = demand.step("head", "h = D, or the height of a higher tank", max(self.ship.depth, height), "m")
        own = max(1000 * self.ship.span / s, 1.0)
        aspect = demand.input("aspect", "Aspect ratio of the panel, α", strake.inputs.aspect, own, "", "measured")
        k = 1.0 if aspect >= LONG_PANEL else (3.075 * math.sqrt(aspect) - 2.077) / (aspect + 0.272)
        demand.step("k", "k = (3.075 √α − 2.077)/(α + 0.272), and 1 from α = 2", k)
        thickness = max(s * k * math.sqrt(demand.load) / 254 + 1.5, s / 200 + 2.5)
        demand.step("required", f"s k √h/254 + 1.5, at least s/200 + 2.5, with s = {s:g}", thickness, "mm")

    def _top(self, strake: Strake) -> float:
        """The z of the deck at the side, or of the top of a higher tank."""
        return max([self._layout.shell.deck, *(tank.top for tank in strake.tanks)])

    def _head(self, strake: Strake) -> tuple[str, float]:
        """The formula and the value of the head on the longitudinals, at the strake's lowest point."""
        ship, below = self.ship, self._top(strake) - strake.heights[0]
        if strake.stiffened_as in ("bottom", "inner bottom"):
            return "h, the greater of T and 2D/3", max(ship.draft, 2 * ship.depth / 3)
        if strake.stiffened_as == "side":
            return "h = 0.75 of the depth below the deck, at least D/2", max(0.75 * below, ship.depth / 2)
        if strake.stiffened_as == "deck":
            return "h = 0.02 L + 0.76", 0.02 * ship.length + 0.76
        return "h = 2/3 of the depth below the deck", 2 * below / 3
