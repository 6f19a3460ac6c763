"""The midship section: its properties, the least modulus of the rules, and the stresses of the hull girder."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.constants import GRAVITY
from hullgeom.core.findings import Finding
from hullgeom.core.results import given
from hullgeom.geometry.mesh.topology import area_vectors, unit_vectors
from hullgeom.geometry.slicing import Slicer
from hullgeom.rules.criterion import ROUNDING, is_complete, not_applied
from hullgeom.rules.intact.intact_stability import conditions_of
from hullgeom.rules.working import Calculation, Working, at_draft, moulded, summer_draft
from hullgeom.ship.decks import HIGHEST_CAMBER
from hullgeom.ship.model import Ship, require_a_ship
from hullgeom.ship.plates import pieces_of
from hullgeom.ship.schema.measures import MidshipTable
from hullgeom.stability.strength import strength_curves

Work: TypeAlias = Working[MidshipTable]

# A plate whose normal has more than this share along the ship is a part of a transverse bulkhead.
TRANSVERSE = 0.9
# The two sides of a section may differ by this share of the breadth in their centre before it is called lopsided.
LOPSIDED = 0.02
SHORTEST, LONGEST = 90, 300
PERMISSIBLE = 175  # MPa in mild steel, IACS UR S11.
# The least modulus and inertia of net scantlings are this share of those of gross ones.
NET = 0.9
# Between these shares of the length the wave moments have their full size. It is searched at so many stations.
MIDDLE, STATIONS = (0.4, 0.65), 51
# A hull may be modelled with a flat deck, so its camber is taken as this share of the breadth at least.
LEAST_CAMBER = 0.02
# Steel within so many metres over the crown is the deck's plating.
PLATING = 0.05
NOT_COVERED = "Not covered: shear, buckling, the ultimate strength, and the sections towards the ends."


@dataclass(frozen=True, kw_only=True, eq=False)
class MidshipSection(Calculation):
    """The properties of the midship section, and their working.

    A stress is the greater of hogging and sagging, positive in tension.
    """

    title = "Midship section"

    x: float = given("m", "Station")
    area: float = given("m²", "Area")
    neutral_axis: float = given("m", "z of the neutral axis")
    inertia: float = given("m⁴", "Second moment")
    deck_modulus: float = given("m³", "Modulus at the deck")
    keel_modulus: float = given("m³", "Modulus at the keel")
    required_modulus: float = given("m³", "Least modulus")
    deck_stress: float = given("MPa", "Greatest stress in the deck")
    keel_stress: float = given("MPa", "Greatest stress in the keel")
    passed: bool = given("", "Complete and passed")
    segments: Floats = field(repr=False)
    ship: Ship = field(repr=False)


class _Required(NamedTuple):
    """The least modulus and inertia, the greatest stress, and the wave moments in hogging and sagging."""

    modulus: float
    inertia: float
    stress: float
    waves: tuple[float, float]


def midship_section(
    ship: Ship, *, condition: str | Iterable[str] | None = None, given: Mapping[str, Any] | None = None
) -> MidshipSection:
    """The properties and stresses of the midship section, from the plates that a station cuts and the listed members.

    `given` overrides keys of `[midship]`.

    The still-water moments are the greatest and the least at the station, of all conditions or of those named.
    """
    require_a_ship(ship)
    work, keel = Working(ship, "midship", ship.inner.tables.midship, given), ship.inner.outside.keel
    if given and "members_file" in given:
        raise ship.inner.source.error(("midship", "members_file"), "a file is read with the ship. Name it there.")
    work.clause = "Section"
    x = work.input("x", "Station; by default amidships", "m", lambda: ship.hull.midship, "rule")
    sums, segments = _sums(work, x)
    area = work.step("area", "Area", sums[0], "m²")
    axis = work.step("neutral_axis", "z of the neutral axis", sums[1] / area, "m")
    inertia = work.step("inertia", "Second moment about it", sums[2] - area * axis**2, "m⁴")
    deck = keel + work.input(
        "depth",
        "Depth to the top deck at the side",
        "m",
        lambda: np.interp(x, *ship.inner.outside.deck_edges[0].T[::2]) - keel,
    )
    if not (keel < axis < deck and inertia > 0):
        raise ship.inner.source.error(
            ("midship",),
            f"the neutral axis, at z = {axis:.5g} m, is not between keel and deck. Check the members' units.",
        )
    top = _top_of_the_girder(work, x, deck, segments)
    moduli = {
        name: work.step(f"{name}_modulus", f"Modulus at the {name}", inertia / arm, "m³")
        for name, arm in (("deck", top - axis), ("keel", axis - keel))
    }
    required = _rule_values(work, x)
    stresses, greatest = _stresses(work, x, condition, moduli, required.waves)
    is_met = _meets(work, required, min(moduli.values()), inertia, greatest)
    work.findings.append(Finding("not-covered", "note", NOT_COVERED))
    if (work.inputs.sagging_moment or 0) > 0:
        work.warn("sign", "The sagging_moment is positive, and so hogs the ship. Give a moment that sags as negative.")
    return MidshipSection(
        **work.fields(),
        x=x,
        area=area,
        neutral_axis=axis,
        inertia=inertia,
        deck_modulus=moduli["deck"],
        keel_modulus=moduli["keel"],
        required_modulus=required.modulus,
        deck_stress=max(stresses["deck"], key=abs),
        keel_stress=max(stresses["keel"], key=abs),
        passed=is_met and is_complete(work.findings),
        segments=segments,
        ship=ship,
    )


def _top_of_the_girder(work: Work, x: float, deck: float, segments: Floats) -> float:
    """The z at which the deck's modulus is taken.

    It is the deck at the side, or the top of a trunk or a coaming that counts in the section and so bears more.
    """
    hull, breadth = work.ship.hull, np.ptp(work.ship.hull.bounds[:, 1])
    crown = Slicer(hull.vertices, hull.faces, 0).outline(x)[..., 2].max(initial=deck)
    highest_deck = deck + np.clip(crown - deck, LEAST_CAMBER * breadth, HIGHEST_CAMBER * breadth) + PLATING
    tops = [z for z in segments[..., 2].ravel().tolist() if z > highest_deck]
    # A member reaches as high as an upright plate of its area and inertia, which are in centimetres.
    tops += [
        member.z + math.sqrt(3 * max(member.inertia, 0) / member.area) / 100
        for member in work.inputs.members or ()
        if member.area > 0 and member.z > highest_deck
    ]
    if not tops:
        return deck
    top = work.step("top", "z of the top of the steel above the deck", max(tops), "m", "measured")
    message = (
        f"Steel above the deck counts in the section, so the deck's modulus and stress are those at z = {top:.5g} m. "
        "If that steel is not continuous, leave it out, or give its plate effective = 0."
    )
    work.findings.append(Finding("above-deck", "note", message))
    return top


def _is_amidships(ship: Ship, x: float) -> bool:
    return MIDDLE[0] <= (x - ship.hull.ap) / ship.hull.lpp <= MIDDLE[1]


def _stresses(
    work: Work, x: float, condition: str | Iterable[str] | None, moduli: dict[str, float], waves: tuple[float, float]
) -> tuple[dict[str, list[float]], float]:
    """The stresses in the deck and the keel at the station; and the greatest that this section would bear amidships."""
    ship, work.clause = work.ship, "Hull girder"
    along = ship.hull.ap + ship.hull.lpp * np.linspace(*MIDDLE, STATIONS if _is_amidships(ship, x) else 0)

    @cache
    def still_water() -> Floats:
        """The still-water moments: a row for each condition, which starts with the moment at the station."""
        names = conditions_of(ship, condition)
        curves = [strength_curves(ship, condition=name, x=[x, *along]) for name in names]
        work.findings += dict.fromkeys(f for curve in curves for f in curve.findings if f not in ship.findings)
        return np.array([curve.moment for curve in curves])

    def moments(name: str, sign: int, wave: float) -> tuple[float, float]:
        """The bending moment with the wave, at the station and at worst."""
        description = f"{'Greatest' if sign > 0 else 'Least'} still-water moment, positive in hogging"
        still = work.input(
            f"{name}_moment",
            description,
            "t·m",
            lambda: sign * (sign * still_water()[:, 0]).max() if ship.conditions else None,
        )
        total = work.step(f"{name}_total", f"With the {name} wave", GRAVITY * still + wave, "kN·m")
        if getattr(work.inputs, f"{name}_moment") is not None:
            return total, total
        worst = work.step(
            f"{name}_amidships", "The same from 0.4 to 0.65 L", sign * (sign * still_water()).max(), "t·m"
        )
        return total, GRAVITY * worst + wave

    stresses, greatest = {"deck": list[float](), "keel": list[float]()}, 0.0
    for name, sign, wave in zip(("hogging", "sagging"), (1, -1), waves, strict=True):
        moment, worst = moments(name, sign, wave)
        greatest = max(greatest, abs(worst) / min(moduli.values()) / 1000)
        for part, tension in (("deck", 1), ("keel", -1)):
            stress = tension * moment / moduli[part] / 1000
            stresses[part].append(work.step(f"{part}_stress.{name}", f"Stress in the {part}, {name}", stress, "MPa"))
    return stresses, work.step("greatest_stress", "Greatest stress, with those moments", greatest, "MPa")


def _meets(work: Work, required: _Required, modulus: float, inertia: float, stress: float) -> bool:
    """Whether the section meets the requirements, with a warning of each requirement that is missed."""
    shortfalls = {
        "low-modulus": (
            modulus / required.modulus,
            f"A modulus of {modulus:.4g} m³ is under the least, {required.modulus:.4g}.",
        ),
        "low-inertia": (
            inertia / required.inertia,
            f"The inertia of {inertia:.4g} m⁴ is under the least, {required.inertia:.4g}.",
        ),
        "high-stress": (
            required.stress / stress,
            f"A stress of {stress:.0f} MPa is more than the {required.stress:.0f} that this steel may bear. "
            "Add steel, or for a higher-tensile one give its material_factor.",
        ),
    }
    missed = {code: message for code, (share, message) in shortfalls.items() if share < 1 - ROUNDING}
    for code, message in missed.items():
        work.warn(code, message)
    if not missed and min(modulus / required.modulus, inertia / required.inertia) < 1 / NET:
        message = (
            "The section passes only if its thicknesses are net. With their corrosion margins, it needs a ninth more."
        )
        work.warn("net-scantlings", message)
    return not missed


def _sums(work: Work, x: float) -> tuple[Floats, Floats]:
    """The area and its first and second moment about z = 0; and the plates' lines, with the shape (n, 2, 3)."""
    inputs, ship, sums, lines = work.inputs, work.ship, np.zeros(3), [np.empty((0, 2, 3))]
    if inputs.members:
        count, area, z, inertia = np.array(
            [(member.count, member.area, member.z, member.inertia) for member in inputs.members]
        ).T
        sides = 2 if inputs.half else 1
        area, inertia = count * sides * (area / 1e4), count * sides * (inertia / 1e8)
        sums += area.sum(), area @ z, area @ z**2 + inertia.sum()
        description = f"{len(area)} listed members"
        if inputs.half:
            description += ", on both sides"
        work.step("area.members", description, area.sum(), "m²", "given")
        work.findings += ship.inner.findings.get(("midship",), ())
    if ship.inner.tables.plates and (inputs.members_file is None if inputs.plates is None else inputs.plates):
        (pieces, findings), sideways = pieces_of(ship), 0.0
        work.findings += findings
        for plate, corners, _ in pieces:
            corners = corners[np.abs(unit_vectors(area_vectors(corners))[:, 0]) < TRANSVERSE]
            # A station in a seam cuts the plates aft of it.
            segments = Slicer(corners.reshape(-1, 3), np.arange(3 * len(corners)).reshape(-1, 3), 0).segments(
                x - 1e-5 * ship.hull.lpp
            )
            if len(segments) and plate.effective:
                (run, rise), thickness = (segments[:, 1] - segments[:, 0])[:, 1:].T, plate.thickness / 1000
                length, (y, z) = np.hypot(run, rise), segments.mean(axis=1)[:, 1:].T
                area = plate.effective * thickness * length
                sums += (
                    area.sum(),
                    area @ z,
                    area @ (z**2 + (rise**2 + (thickness * run / np.maximum(length, 1e-300)) ** 2) / 12),
                )
                work.step(
                    f"area.{plate.name}",
                    f"{plate.name}: {length.sum():.3f} m of {plate.thickness:g} mm",
                    area.sum(),
                    "m²",
                    "measured",
                )
                lines.append(segments)
                sideways += area @ y
        if abs(sideways) > LOPSIDED * sums[0] * np.ptp(ship.hull.bounds[:, 1]):
            work.warn(
                "lopsided",
                f"The plates at x = {x:g} have their centre {abs(sideways) / sums[0]:.3g} m off the centreline. "
                "If one side is missing, give them twin = true.",
            )
    if sums[0] <= 0:
        raise work.missing("members", f"no plate runs through x = {x:g}, so the section must be listed")
    return sums, np.concatenate(lines)


def _rule_values(work: Work, x: float) -> _Required:
    ship, work.clause = work.ship, "IACS UR S7 and S11"

    def draft() -> float:
        if (found := summer_draft(ship)) is None:
            raise ship.inner.source.error(
                ("summer_draft",),
                "the rule's length and Cb are measured at this draft. Give it, or give both under [midship].",
            )
        return found

    def rule_length() -> float:
        waterline = at_draft(work, moulded(ship), draft()).lwl
        return float(np.clip(ship.hull.lpp, 0.96 * waterline, 0.97 * waterline))

    length = work.input("length", "L: between perpendiculars, within 96 to 97 % of the waterline", "m", rule_length)
    breadth = work.input("breadth", "Moulded breadth, B", "m", lambda: np.ptp(ship.hull.bounds[:, 1]))
    cb = work.input(
        "cb",
        "Block coefficient, at least 0.6",
        "",
        lambda: max(at_draft(work, moulded(ship), draft()).volume / (length * breadth * draft()), 0.6),
    )
    wave = work.input(
        "wave_coefficient",
        "C = 10.75 − ((300 − L)/100)^1.5",
        "",
        lambda: 10.75 - (max(LONGEST - length, 0) / 100) ** 1.5,
        "rule",
    )
    if not SHORTEST <= length <= LONGEST and work.inputs.wave_coefficient is None:
        reason = f"that of UR S11 is for {SHORTEST} to {LONGEST} m, and L is {length:.4g}. Give its wave_coefficient."
        work.findings.append(not_applied("The wave coefficient for a ship of this length", reason))
    if not _is_amidships(ship, x):
        work.findings.append(
            Finding(
                "rule-range",
                "note",
                f"x = {x:g} is outside the middle of the ship. The rule's values are those of amidships, "
                "and too high there.",
            )
        )
    size = wave * length**2 * breadth
    factor = work.input("material_factor", "Material factor k; 1 for mild steel", "", lambda: 1.0, "rule")
    net = NET * 1e-6 * size * (cb + 0.7)
    return _Required(
        work.step("required_modulus", "0.9 k C L² B (Cb + 0.7), for net scantlings", factor * net, "m³"),
        work.step("required_inertia", "2.7 C L³ B (Cb + 0.7), likewise", 0.03 * length * net, "m⁴"),
        work.step("permissible_stress", "175/k", PERMISSIBLE / factor, "MPa"),
        (
            work.step("hogging_wave", "0.19 C L² B Cb", 0.19 * size * cb, "kN·m"),
            work.step("sagging_wave", "−0.11 C L² B (Cb + 0.7)", -0.11 * size * (cb + 0.7), "kN·m"),
        ),
    )
