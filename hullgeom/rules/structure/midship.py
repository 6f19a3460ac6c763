"""The midship section: its properties, the least modulus of the rules, and the stresses of the hull girder."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from hullgeom.core.arrays import Floats
from hullgeom.core.constants import GRAVITY
from hullgeom.core.findings import Finding
from hullgeom.core.results import given
from hullgeom.rules.criterion import ROUNDING, is_complete, not_applied
from hullgeom.rules.structure.girder_loads import (
    LONGEST,
    least_section,
    on_net_scantlings,
    on_the_sign,
    on_the_station,
    rule_dimensions,
    still_water_moments,
    wave_coefficient,
    wave_moments,
)
from hullgeom.rules.structure.girder_section import section_of
from hullgeom.rules.working import Calculation, Working, summer_draft
from hullgeom.ship.model import Ship, require_a_ship
from hullgeom.ship.schema.measures import MidshipTable

Work: TypeAlias = Working[MidshipTable]

SHORTEST = 90
PERMISSIBLE = 175  # MPa in mild steel, IACS UR S11.
NOT_COVERED = "Not covered: shear, buckling, the ultimate strength, and the sections towards the ends."


@dataclass(frozen=True, kw_only=True, eq=False)
class MidshipSection(Calculation):
    """The properties and the stresses of the midship section, with the steps of the calculation.

    Each stress is the greater of those in hogging and in sagging, and is positive in tension.
    """

    title = "Midship section"

    x: float = given("m", "Station")
    area: float = given("m²", "Area")
    neutral_axis: float = given("m", "Height of the neutral axis")
    inertia: float = given("m⁴", "Moment of inertia")
    deck_modulus: float = given("m³", "Section modulus at the deck")
    keel_modulus: float = given("m³", "Section modulus at the keel")
    required_modulus: float = given("m³", "Required section modulus")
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
    """Compute the properties and the stresses of the midship section.

    The section consists of the plates that the station cuts, and of the members listed under `[midship]`.

    Args:
        ship: The ship.
        condition: The name of a loading condition, or several names. By default all conditions count. The greatest
            hogging and sagging moments in still water are taken from these conditions.
        given: Values that override the keys of `[midship]` in the ship file.

    Raises:
        InputError: The section has no plates and no members, or an input is missing and cannot be measured.
    """
    require_a_ship(ship)
    work = Working(ship, "midship", ship.inner.tables.midship, given)
    if given and "members_file" in given:
        raise work.ship.inner.source.error(
            ("midship", "members_file"),
            "this key cannot be overridden, because the file is read when the ship is loaded. Give it in the ship "
            "file.",
        )
    work.clause = "Section"
    x = work.input("x", "Station; by default amidships", "m", lambda: ship.hull.midship, "rule")
    section = section_of(work, x)
    moduli = {"deck": section.deck_modulus, "keel": section.keel_modulus}
    required = _rule_values(work, x)
    stresses, greatest = _stresses(work, x, condition, moduli, required.waves)
    is_met = _meets(work, required, min(moduli.values()), section.inertia, greatest)
    work.findings.append(Finding("not-covered", "note", NOT_COVERED))
    work.findings += on_the_sign(work.inputs.sagging_moment)
    return MidshipSection(
        **work.fields(),
        x=x,
        area=section.area,
        neutral_axis=section.neutral_axis,
        inertia=section.inertia,
        deck_modulus=moduli["deck"],
        keel_modulus=moduli["keel"],
        required_modulus=required.modulus,
        deck_stress=max(stresses["deck"], key=abs),
        keel_stress=max(stresses["keel"], key=abs),
        passed=is_met and is_complete(work.findings),
        segments=section.segments,
        ship=ship,
    )


def _stresses(
    work: Work, x: float, condition: str | Iterable[str] | None, moduli: dict[str, float], waves: tuple[float, float]
) -> tuple[dict[str, list[float]], float]:
    """The stresses in the deck and the keel at the station; and the greatest that this section would bear amidships."""
    ship, work.clause = work.ship, "Hull girder"
    still_water = cache(lambda: still_water_moments(work, x, condition))

    def moments(name: str, sign: int, wave: float) -> tuple[float, float]:
        """The bending moment with the wave, at the station and at worst."""
        description = f"{'Greatest' if sign > 0 else 'Least'} still-water moment, positive in hogging"
        still = work.input(
            f"{name}_moment",
            description,
            "t·m",
            lambda: sign * (sign * still_water()[:, 0]).max() if ship.conditions else None,
        )
        total = work.step(
            f"{name}_total", f"Total {name} moment, still water plus wave", GRAVITY * still + wave, "kN·m"
        )
        if getattr(work.inputs, f"{name}_moment") is not None:
            return total, total
        worst = work.step(
            f"{name}_amidships",
            "Worst still-water moment from 0.4 to 0.65 L",
            sign * (sign * still_water()).max(),
            "t·m",
        )
        return total, GRAVITY * worst + wave

    stresses, greatest = {"deck": list[float](), "keel": list[float]()}, 0.0
    for name, sign, wave in zip(("hogging", "sagging"), (1, -1), waves, strict=True):
        moment, worst = moments(name, sign, wave)
        greatest = max(greatest, abs(worst) / min(moduli.values()) / 1000)
        for part, tension in (("deck", 1), ("keel", -1)):
            stress = tension * moment / moduli[part] / 1000
            stresses[part].append(work.step(f"{part}_stress.{name}", f"Stress in the {part}, {name}", stress, "MPa"))
    return stresses, work.step("greatest_stress", "Maximum stress, for the moments from 0.4 to 0.65 L", greatest, "MPa")


def _meets(work: Work, required: _Required, modulus: float, inertia: float, stress: float) -> bool:
    """Whether the section meets the requirements, with a warning of each requirement that is missed."""
    shortfalls = {
        "low-modulus": (
            modulus / required.modulus,
            f"The section modulus of {modulus:.4g} m³ is below the required {required.modulus:.4g} m³. Add steel to "
            "the deck or the bottom.",
        ),
        "low-inertia": (
            inertia / required.inertia,
            f"The moment of inertia of {inertia:.4g} m⁴ is below the required {required.inertia:.4g} m⁴. Add steel to "
            "the deck or the bottom.",
        ),
        "high-stress": (
            required.stress / stress,
            f"The hull girder stress of {stress:.0f} MPa is above the permissible {required.stress:.0f} MPa. Add "
            "steel, or give the material_factor of a higher-tensile steel.",
        ),
    }
    missed = {code: message for code, (share, message) in shortfalls.items() if share < 1 - ROUNDING}
    for code, message in missed.items():
        work.warn(code, message)
    if not missed:
        work.findings += on_net_scantlings(min(modulus / required.modulus, inertia / required.inertia))
    return not missed


def _rule_values(work: Work, x: float) -> _Required:
    ship, work.clause = work.ship, "IACS UR S7 and S11"

    def draft() -> float:
        if (found := summer_draft(ship)) is None:
            raise ship.inner.source.error(
                ("summer_draft",),
                "this key is needed, since the rule length and Cb are measured at the summer draft. Add it, or give "
                "length and cb under [midship].",
            )
        return found

    length, breadth, cb = rule_dimensions(work, draft)
    wave = work.input(
        "wave_coefficient",
        "C = 10.75 − ((300 − L)/100)^1.5",
        "",
        lambda: wave_coefficient(length),
        "rule",
    )
    if not SHORTEST <= length <= LONGEST and work.inputs.wave_coefficient is None:
        reason = (
            f"the formula of UR S11 is for {SHORTEST} to {LONGEST} m, and L is {length:.4g} m. Give wave_coefficient "
            "under [midship]."
        )
        work.findings.append(not_applied("The wave coefficient for a ship of this length", reason))
    work.findings += on_the_station(ship, x)
    size = wave * length**2 * breadth
    factor = work.input("material_factor", "Material factor k; 1 for mild steel", "", lambda: 1.0, "rule")
    modulus, inertia = least_section(size, length, cb)
    return _Required(
        work.step("required_modulus", "Required net modulus, 0.9 k C L² B (Cb + 0.7)", factor * modulus, "m³"),
        work.step("required_inertia", "Required net inertia, 2.7 C L³ B (Cb + 0.7)", inertia, "m⁴"),
        work.step("permissible_stress", "Permissible stress, 175/k", PERMISSIBLE / factor, "MPa"),
        wave_moments(work, size, cb),
    )
