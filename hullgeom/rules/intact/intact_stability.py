"""Loading conditions, checked against the intact rules."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from hullgeom.buoyancy.hydrostatics import hydrostatics
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.core.results import Result, column, columns_of, given
from hullgeom.rules.case import Case, on_openings
from hullgeom.rules.criterion import Criterion, Status, is_complete, not_applied, verdict, with_distinct_ids
from hullgeom.rules.intact.cfr import cfr_form, cfr_passengers, cfr_weather
from hullgeom.rules.intact.general import general, wide
from hullgeom.rules.intact.grain_code import GRAIN, grain, grain_at_its_worst, on_unchecked_grain
from hullgeom.rules.intact.marpol_27 import marpol_27
from hullgeom.rules.intact.passenger import passenger
from hullgeom.rules.intact.ship_limits import own_limits
from hullgeom.rules.intact.ship_types import container, fishing, pontoon, supply, timber
from hullgeom.rules.intact.weather import weather, wind_on
from hullgeom.rules.loadings import limits_for
from hullgeom.ship.grain import Grain
from hullgeom.ship.loads import Load, load_of
from hullgeom.ship.model import Ship, require_a_ship
from hullgeom.ship.schema.conditions import OwnLimit
from hullgeom.ship.source import nearest
from hullgeom.stability.afloat import Afloat
from hullgeom.stability.curve import cap_findings
from hullgeom.stability.draft_marks import MarkReading, mark_readings

# A condition may pass the summer displacement by this share, which is the rounding of a draft.
OVERLOAD = 2e-3
# With more passengers than this, a ship is a passenger ship.
FEW_PASSENGERS = 12
FOR_PASSENGERS = {"is2008-passenger", "cfr-171.050"}
INTACT_RULES: dict[str, Callable[[Case], list[Criterion]]] = {
    "is2008-general": general,
    "is2008-wide": wide,
    "is2008-weather": weather,
    "is2008-passenger": passenger,
    "is2008-timber": timber,
    "is2008-fishing": fishing,
    "is2008-pontoon": pontoon,
    "is2008-container": container,
    "is2008-supply": supply,
    GRAIN: grain,
    "marpol-27": marpol_27,
    "cfr-170.170": cfr_weather,
    "cfr-170.173": cfr_form,
    "cfr-171.050": cfr_passengers,
}


@dataclass(frozen=True, slots=True, kw_only=True)
class GrainHold:
    """The grain in one hold. Its moments are to the side that all the grain together heels the ship most.

    Attributes:
        percent: Of the hold's volume. At 100 the hold is filled, and below that partly filled.
        mass: In t.
        stowage: The stowage factor, in m³/t.
        volumetric_moment: In m⁴, without the factor.
        factor: It allows for the rise of the grain's centre.
        heeling_moment: In t·m, with the factor.
    """

    name: str
    percent: float
    mass: float
    stowage: float
    volumetric_moment: float
    factor: float
    heeling_moment: float


@dataclass(frozen=True, kw_only=True, eq=False)
class StabilityTable(Result):
    """The intact stability of a ship, with a row for each loading condition.

    An angle that the ship does not reach within 90° of heel is NaN. The attribute `names` holds the column `name`.
    """

    title = "Intact stability"

    rules: tuple[str, ...] = given("", "Rules")
    passed: bool = given("", "Complete and passed")

    names: tuple[str, ...] = column("", "Condition", key="name")
    displacement: Floats = column("t", "Displacement")
    lcg: Floats = column("m", "LCG")
    tcg: Floats = column("m", "TCG")
    vcg: Floats = column("m", "VCG")
    draft_aft: Floats = column("m", "Draft aft")
    draft_fwd: Floats = column("m", "Draft forward")
    trim: Floats = column("m", "Trim by the stern")
    heel: Floats = column("deg", "Heel to starboard")
    fsm: Floats = column("t·m", "Free-surface moment")
    gm_solid: Floats = column("m", "GM, solid")
    gm: Floats = column("m", "GM, corrected for free surfaces")
    flooding_angle: Floats = column("deg", "Downflooding angle, to the worse side")
    deck_edge_angle: Floats = column("deg", "Angle of deck-edge immersion")
    wind_area: Floats = column("m²", "Windage area")
    wind_lever: Floats = column("m", "Heeling lever of the steady wind")
    roll_angle: Floats = column("deg", "Angle of roll to windward")
    roll_period: Floats = column("s", "Roll period")
    criteria: tuple[tuple[Criterion, ...], ...] = column("", "Criteria")
    status: tuple[Status, ...] = column("", "Status")
    ice: Floats = column("t", "Ice")
    grain_moment: Floats = column("t·m", "Heeling moment of the grain")
    grain: tuple[tuple[GrainHold, ...], ...] = column("", "Grain by hold")
    marks: tuple[tuple[MarkReading, ...], ...] = column("m", "Readings of the draft marks")
    ship: Ship = field(repr=False)


def intact_stability(
    ship: Ship, *, condition: str | Iterable[str] | None = None, rules: str | Iterable[str] | None = None
) -> StabilityTable:
    """Find the floating position of each loading condition, and check the intact stability criteria.

    Args:
        ship: The ship.
        condition: The name of a loading condition, or several names. By default all conditions are checked.
        rules: The rule sets to apply, such as "is2008-general", instead of those in the ship file. The file's own
            `[[limits]]` always apply.

    Raises:
        InputError: A condition or a rule set is not known.
        EquilibriumError: The ship cannot float a condition.
    """
    require_a_ship(ship)
    chosen, rows, findings = names_among(rules, INTACT_RULES, ship.inner.tables.rules.intact), [], [*ship.findings]
    if rules is None:
        findings += on_passengers(ship)
    for name in conditions_of(ship, condition):
        load = load_of(ship, name)
        upright = (afloat := Afloat(ship, load)).floating(0)
        case = Case(afloat)
        criteria = intact_criteria(case, chosen, limits_for(ship, name))
        rows.append(_row(case, criteria, "is2008-weather" in chosen))
        findings += [*load.findings, *afloat.on_the_trim(upright), *case.findings, *cap_findings(afloat, f'"{name}"')]
        findings += past_the_load_line(ship, [name])
        if rules is None and GRAIN not in chosen:
            findings += on_unchecked_grain(load)
        if case.heel is None:
            findings.append(
                Finding(
                    "capsizes",
                    "warning",
                    f'In "{name}" the ship has no stable equilibrium within 90° of heel. Lower G, or check the '
                    "weights.",
                )
            )
        elif upright.gm < 0:
            message = (
                f'In "{name}" GM is negative, and the ship lolls to {abs(case.heel):.1f}°. It may fall to the other '
                "side. Lower G, or press up slack tanks."
            )
            findings.append(Finding("loll", "warning", message))
        elif upright.slope < 0:
            message = (
                f'In "{name}" the ship heels {abs(case.heel):.1f}°, to either side, as the cargo in its full tanks '
                "shifts. GM is positive only because their free surfaces are taken at 5° of heel."
            )
            findings.append(Finding("loll", "warning", message))
    return StabilityTable(
        name=ship.name,
        findings=tuple(dict.fromkeys([*findings, *on_openings(ship)])),
        rules=chosen,
        passed=all(row["status"] == "pass" for row in rows) and is_complete(findings),
        **columns_of(rows),
        ship=ship,
    )


def intact_criteria(case: Case, rules: Iterable[str], limits: Iterable[OwnLimit]) -> tuple[Criterion, ...]:
    """The criteria of the rules, and then those of the file's own limits."""
    checks = {rule: INTACT_RULES[rule] for rule in rules}
    # Without this, nothing would keep a limiting KG below the metacentre at a draft that no grain condition reaches.
    if case.afloat.load.is_bare and list(checks) == [GRAIN]:
        checks[GRAIN] = grain_at_its_worst
    sets = [(rule, check(case)) for rule, check in checks.items()]
    return with_distinct_ids([*sets, ("own limit", own_limits(case, limits))])


def on_passengers(ship: Ship) -> list[Finding]:
    """A warning if a passenger ship is checked by the default rules, or by shared ones that have none for passengers.

    It must not pass by those, since they are those of any ship.
    """
    file = ship.inner.tables
    is_chosen = "intact" in ship.inner.source.data.get("rules", {}) or bool(FOR_PASSENGERS & set(file.rules.intact))
    if is_chosen or file.passengers is None or file.passengers.count <= FEW_PASSENGERS:
        return []
    reason = f"the ship has {file.passengers.count} passengers. Add is2008-passenger to intact under [rules]."
    return [not_applied("IS Code A 3.1", reason)]


def conditions_of(ship: Ship, names: str | Iterable[str] | None) -> list[str]:
    """The conditions that are named, or else all. There must be one at least."""
    chosen = [names] if isinstance(names, str) else list(names or ship.conditions)
    numbers = [ship.inner.number_of("condition", name, ship.conditions) for name in chosen]
    return [
        ship.conditions[number] for number in dict.fromkeys(numbers or [ship.inner.number_of("condition", None, ())])
    ]


def past_the_load_line(ship: Ship, conditions: Iterable[str], greatest: float = math.inf) -> Iterator[Finding]:
    """A warning of each condition that is deeper than the summer draft, or than the `greatest` that is allowed.

    In lighter water she may lie deeper, as long as she would rise to her mark at sea.
    """
    assigned = math.inf if ship.inner.tables.summer_draft is None else ship.inner.tables.summer_draft
    line = "its summer draft" if assigned <= greatest else "the greatest draft that its freeboard allows"
    draft = min(assigned, greatest)
    if draft == math.inf:
        return
    for name in conditions:
        load = load_of(ship, name)
        density = max(ship.density, load.density)
        most = hydrostatics(ship, draft, density=density).displacement
        if load.mass > (1 + OVERLOAD) * most:
            message = (
                f'In "{name}" the ship displaces {load.mass:.6g} t, which is more than the {most:.6g} t at {line}. '
                "Reduce the load, or check the draft."
            )
            yield Finding("too-deep", "warning", message)
        elif (amidships := _draft_amidships(ship, load, density)) - draft > OVERLOAD * (
            draft - ship.inner.outside.keel
        ):
            message = (
                f'In "{name}" the trim brings the draft amidships to {amidships:.3f} m in water of {density:g} t/m³, '
                f"which is more than {line} of {draft:.3f} m. Reduce the load or the trim."
            )
            yield Finding("too-deep", "warning", message)


def _draft_amidships(ship: Ship, load: Load, density: float) -> float:
    """The draft at the load line's mark, upright in water of a density; NaN if the ship does not float."""
    afloat = Afloat(ship, load if density == load.density else replace(load, density=density))
    return sum(afloat.drafts(afloat.at(0))) / 2


def names_among(rules: str | Iterable[str] | None, known: Iterable[str], usual: Iterable[str]) -> tuple[str, ...]:
    """The rules that a caller names, which commas may separate, or else the usual ones."""
    names = usual if rules is None else [word.strip() for word in rules.split(",")] if isinstance(rules, str) else rules
    for name in (names := tuple(dict.fromkeys(names))):
        if name not in known:
            raise InputError(f'"{name}" is not a rule for this check. {nearest(name, known)}')
    return names


def _row(case: Case, criteria: tuple[Criterion, ...], has_wind: bool) -> dict[str, Any]:
    afloat, upright = case.afloat, case.afloat.at(0)
    aft, fore = (math.nan, math.nan) if case.heel is None else afloat.drafts(case.position)
    flooding, deck = (min(map(angle, case.curves)) for angle in (case.flooding_angle, case.deck_edge_angle))
    wind = wind_on(case) if has_wind else None
    gm_solid = upright.gm_solid + afloat.rise * math.cos(upright.pitch)
    load, side = afloat.load, max((1, -1), key=afloat.load.grain_moment)
    return {
        "names": afloat.load.name,
        "displacement": afloat.mass,
        "lcg": upright.x,
        "tcg": upright.y,
        "vcg": upright.z - afloat.rise,
        "draft_aft": aft,
        "draft_fwd": fore,
        "trim": aft - fore,
        "heel": math.nan if case.heel is None else case.heel,
        "fsm": (upright.gm_solid - upright.gm + afloat.rise) * afloat.mass,
        "gm_solid": gm_solid,
        "gm": upright.gm,
        "flooding_angle": flooding if flooding < math.inf else math.nan,
        "deck_edge_angle": deck if deck < math.inf else math.nan,
        "wind_area": wind.side.area if wind else math.nan,
        "wind_lever": wind.lever if wind else math.nan,
        "roll_angle": wind.roll if wind else math.nan,
        "roll_period": wind.period if wind else math.nan,
        "criteria": criteria,
        "status": "fail" if case.heel is None else verdict(criteria),
        "ice": math.nan if load.ice is None else float(load.ice.mass),
        "grain_moment": load.grain_moment(side) if load.grain else math.nan,
        "grain": tuple(_hold(part, side) for part in load.grain),
        "marks": () if case.heel is None else mark_readings(case.ship, case.position),
    }


def _hold(part: Grain, side: int) -> GrainHold:
    return GrainHold(
        name=part.hold.name,
        percent=100 * part.share,
        mass=part.mass,
        stowage=part.table.stowage,
        volumetric_moment=part.volumetric_moment(side),
        factor=part.factor,
        heeling_moment=part.heeling_moment(side),
    )
