"""The midship section: its properties, the least modulus of the rules, and the stresses of the hull girder."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from itertools import chain
from typing import Any, TypeAlias

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.findings import Finding
from hullgeom.geometry.mesh import area_vectors, unit_vectors
from hullgeom.geometry.slicing import Slicer
from hullgeom.results import given
from hullgeom.rules.case import GRAVITY
from hullgeom.rules.intact import conditions_of
from hullgeom.rules.working import Working, Worksheet, at_draft, moulded, summer_draft
from hullgeom.ship.model import Ship
from hullgeom.ship.plates import pieces_of
from hullgeom.ship.schema.measures import MidshipTable
from hullgeom.stability.strength import strength_curves

Work: TypeAlias = Working[MidshipTable]

# A plate whose normal has more than this share along the ship is a part of a transverse bulkhead.
TRANSVERSE = 0.9
# The two sides of a section may differ by this share of the breadth in their centre before it is called lopsided.
LOPSIDED = 0.02
SHORTEST, LONGEST = 90, 300
PERMISSIBLE = 175  # MPa, IACS UR S11.


@dataclass(frozen=True, kw_only=True, eq=False)
class MidshipSection(Worksheet):
    """The properties and their working. A stress is the greater of hogging and sagging, positive in tension."""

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
    passed: bool = given("", "Both moduli pass")
    _segments: Floats = field(repr=False)
    _ship: Ship = field(repr=False)


def midship_section(
    ship: Ship, *, condition: str | Iterable[str] | None = None, given: Mapping[str, Any] | None = None
) -> MidshipSection:
    """From the plates that a station cuts and the listed members. `given` overrides keys of `[midship]`.

    The still-water moments are the greatest and the least at the station, of all conditions or of those named.
    """
    work, keel = Working(ship, "midship", ship._file.midship, given), ship._outside.keel
    if given and "members_file" in given:
        raise ship._source.error(("midship", "members_file"), "a file is read with the ship. Name it there.")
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
        lambda: np.interp(x, *ship._outside.deck_edges[0].T[::2]) - keel,
    )
    if not (keel < axis < deck and inertia > 0):
        raise ship._source.error(
            ("midship",),
            f"the neutral axis, at z = {axis:.5g} m, is not between keel and deck. Check the members' units.",
        )
    moduli = {
        name: work.step(f"{name}_modulus", f"Modulus at the {name}", inertia / arm, "m³")
        for name, arm in (("deck", deck - axis), ("keel", axis - keel))
    }
    least, waves = _rule_values(work, x)

    @cache
    def still_water() -> list[float]:
        curves = (
            [strength_curves(ship, condition=name, x=x) for name in conditions_of(ship, condition)]
            if ship.conditions
            else []
        )
        work.findings += dict.fromkeys(f for each in curves for f in each.findings if f not in ship.findings)
        return [float(each.moment[0]) for each in curves]

    work.clause, stresses = "Hull girder", dict[str, list[float]](deck=[], keel=[])
    for name, pick, wave in zip(("hogging", "sagging"), (max, min), waves, strict=True):
        said = f"{'Greatest' if pick is max else 'Least'} still-water moment, positive in hogging"
        still = work.input(f"{name}_moment", said, "t·m", lambda pick=pick: pick(still_water(), default=None))  # type: ignore[misc]
        moment = work.step(f"{name}_total", f"With the {name} wave", GRAVITY * still + wave, "kN·m")
        for part, sign in (("deck", 1), ("keel", -1)):
            stresses[part].append(
                work.step(
                    f"{part}_stress.{name}", f"Stress in the {part}, {name}", sign * moment / moduli[part] / 1000, "MPa"
                )
            )
    if (worst := max(map(abs, chain(*stresses.values())))) > PERMISSIBLE:
        work.warn(
            "high-stress", f"A stress of {worst:.0f} MPa is more than the {PERMISSIBLE} that mild steel may bear."
        )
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
        required_modulus=least,
        deck_stress=max(stresses["deck"], key=abs),
        keel_stress=max(stresses["keel"], key=abs),
        passed=min(moduli.values()) >= least,
        _segments=segments,
        _ship=ship,
    )


def _sums(work: Work, x: float) -> tuple[Floats, Floats]:
    """The area and its first and second moment about z = 0; and the plates' lines, with the shape (n, 2, 3)."""
    inputs, ship, sums, lines = work.inputs, work.ship, np.zeros(3), [np.empty((0, 2, 3))]
    if inputs.members:
        count, area, z, own = np.array([(each.count, each.area, each.z, each.inertia) for each in inputs.members]).T
        area, own = (count * (1 + inputs.half) * each for each in (area / 1e4, own / 1e8))
        sums += area.sum(), area @ z, area @ z**2 + own.sum()
        work.step(
            "area.members", f"{len(area)} listed members{', on both sides' * inputs.half}", area.sum(), "m²", "given"
        )
        work.findings += ship._findings.get(("midship",), ())
    if ship._file.plates and (inputs.members_file is None if inputs.plates is None else inputs.plates):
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


def _rule_values(work: Work, x: float) -> tuple[float, tuple[float, float]]:
    """The least modulus, and the wave moments in hogging and sagging."""
    ship, work.clause = work.ship, "IACS UR S7 and S11"

    def draft() -> float:
        if (found := summer_draft(ship)) is None:
            raise ship._source.error(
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
        work.warn(
            "rule-range",
            f"The wave coefficient is for lengths from {SHORTEST} to {LONGEST} m, and L is {length:.4g}. "
            "Give its wave_coefficient.",
        )
    if not 0.4 <= (x - ship.hull.ap) / ship.hull.lpp <= 0.65:
        work.findings.append(
            Finding(
                "rule-range",
                "note",
                f"x = {x:g} is outside the middle of the ship. The rule's values are those of amidships, "
                "and too high there.",
            )
        )
    size = wave * length**2 * breadth
    least = work.step(
        "required_modulus", "0.9 C L² B (Cb + 0.7), for net scantlings of mild steel", 0.9e-6 * size * (cb + 0.7), "m³"
    )
    hogging = work.step("hogging_wave", "0.19 C L² B Cb", 0.19 * size * cb, "kN·m")
    return least, (hogging, work.step("sagging_wave", "−0.11 C L² B (Cb + 0.7)", -0.11 * size * (cb + 0.7), "kN·m"))
