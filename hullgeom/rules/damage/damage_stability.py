"""Loading conditions against damages, checked against the damage rules."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any

from hullgeom.core.arrays import Floats
from hullgeom.core.cores import in_threads
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, without_repeats
from hullgeom.core.results import Result, column, columns_of, given
from hullgeom.rules.case import on_openings, points_of
from hullgeom.rules.criterion import Criterion, Status, governing, is_complete, reserve, verdict
from hullgeom.rules.damage.extents import Extents
from hullgeom.rules.damage.marpol_28 import MARPOL_28
from hullgeom.rules.damage.solas_90 import SOLAS_90
from hullgeom.rules.damage.stages import Stage, stages_of
from hullgeom.rules.damage.survival import Casualty
from hullgeom.rules.intact.intact_stability import conditions_of, names_among
from hullgeom.ship.loads import Load, load_of
from hullgeom.ship.model import Ship, require_a_ship
from hullgeom.stability.afloat import Afloat, clearances
from hullgeom.stability.curve import cap_findings
from hullgeom.stability.flooding import Breach, breach_of, phases_of

DAMAGE_RULES = {"marpol-28": MARPOL_28, "solas90-passenger": SOLAS_90}
MOST_STAGES, MOST_CASES = 20, 1_000_000


@dataclass(frozen=True, slots=True)
class Clearance:
    """The height of an opening above the final waterline, in metres."""

    name: str
    kind: str
    clearance: float


@dataclass(frozen=True, kw_only=True, eq=False)
class DamageTable(Result):
    """The damage stability of a ship, with a row for each loading condition, damage case and stage of flooding.

    Where the ship sinks or capsizes, its drafts and its heel are NaN.
    """

    title = "Damage stability"

    rules: tuple[str, ...] = given("", "Rules")
    passed: bool = given("", "Complete and passed")
    worst_condition: str = given("", "Condition of the worst case")
    worst_damage: str = given("", "Damage of the worst case")

    condition: tuple[str, ...] = column("", "Condition")
    damage: tuple[str, ...] = column("", "Damage")
    stage: Floats = column("", "Stage of the flooding, 1 being the final one")
    spaces: tuple[tuple[str, ...], ...] = column("", "Flooded spaces")
    flooding_through: tuple[tuple[str, ...], ...] = column("", "Openings and ducts through which flooding goes on")
    equalising: Floats = column("s", "Time that these ducts take to equalise")
    displacement: Floats = column("t", "Displacement, less the liquids that ran out")
    sinks: tuple[bool, ...] = column("", "Sinks")
    capsizes: tuple[bool, ...] = column("", "Capsizes")
    draft_aft: Floats = column("m", "Draft aft")
    draft_fwd: Floats = column("m", "Draft forward")
    heel: Floats = column("deg", "Heel to starboard")
    gm: Floats = column("m", "GM at the final heel")
    margin_line: Floats = column("m", "Margin line above water")
    openings: tuple[tuple[Clearance, ...], ...] = column("m", "Openings above water")
    criteria: tuple[tuple[Criterion, ...], ...] = column("", "Criteria")
    criterion: tuple[str | None, ...] = column("", "Criterion with the smallest margin")
    reserve: Floats = column("%", "Margin of that criterion, as a share of the required value")
    status: tuple[Status, ...] = column("", "Status")
    ship: Ship = field(repr=False)
    worst_row: int = field(repr=False)
    worst_breach: Breach = field(repr=False)
    steps: int = field(repr=False, default=1)


def damage_stability(
    ship: Ship,
    *,
    condition: str | Iterable[str] | None = None,
    damage: str | Iterable[str] | None = None,
    rules: str | Iterable[str] | None = None,
    generate: bool = False,
    stages: int = 1,
    progress: Callable[[int, int], None] | None = None,
) -> DamageTable:
    """Check the damage stability of each loading condition in each damage case, by the method of lost buoyancy.

    A ship that sinks or capsizes fails that case, and raises no error.

    Args:
        ship: The ship.
        condition: The name of a loading condition, or several names. By default all conditions are checked.
        damage: The name of a damage case, or the names of spaces joined by +, or several of these. By default the
            damage cases of the ship file are checked.
        rules: The damage rule sets to apply, instead of those in the ship file.
        generate: Make the damage cases from the damage extents of the rules. This is also done if the ship file has no
            damage cases.
        stages: The number of equal stages in which the flooding is checked, from 1 to 20. Each step of progressive
            flooding has as many stages again.
        progress: A function that is called with the number of cases done and the total number.

    Raises:
        InputError: A condition, a damage case or a rule set is not known.
    """
    require_a_ship(ship)
    if not (isinstance(stages, int) and 1 <= stages <= MOST_STAGES):
        raise InputError(f"--stages must be a whole number from 1 to {MOST_STAGES}, not {stages}.")
    chosen = names_among(rules, DAMAGE_RULES, ship.inner.tables.rules.damage)
    loads = [load_of(ship, name) for name in conditions_of(ship, condition)]
    breaches, on_breaches = breaches_for(ship, damage, chosen, generate=generate)
    if (count := len(loads) * len(breaches)) * stages > MOST_CASES:
        raise InputError(
            f"The check would have {count * stages} damage cases, and the limit is {MOST_CASES}. Name fewer conditions "
            "or damages."
        )
    for load in loads:
        Afloat(ship, load).floating(0)
    findings = dict.fromkeys(
        [*ship.findings, *on_openings(ship), *on_breaches, *(f for e in loads for f in e.findings)]
    )
    if not chosen:
        findings[
            Finding(
                "no-rules", "warning", "No damage rule is named, so no case can pass. Name one as damage under [rules]."
            )
        ] = None
    findings |= dict.fromkeys(Finding("not-covered", "note", DAMAGE_RULES[rule].not_covered) for rule in chosen)
    rows: list[dict[str, Any]] = []
    of_cases: dict[Finding, None] = {}
    wet_caps: list[Finding] = []

    def solve(job: tuple[Load, Breach]) -> tuple[Breach, list[dict[str, Any]], list[Finding]]:
        stages_judged = judged(ship, *job, chosen, stages)
        final = stages_judged[-1][0].case
        if not wet_caps:  # The first case that wets a cap is enough to say so.
            wet_caps.extend(
                cap_findings(final.afloat, f'"{job[0].name}" with "{job[1].name}", and perhaps in other cases')
            )
        stage_rows = [
            _row(job[1], number / len(stages_judged), stage, criteria)
            for number, (stage, criteria) in enumerate(stages_judged, 1)
        ]
        return job[1], stage_rows, final.findings

    breach_of_row: list[Breach] = []
    for done, (breach, solved, case_findings) in enumerate(in_threads(solve, product(loads, breaches)), 1):
        rows += solved
        breach_of_row += [breach] * len(solved)
        of_cases.update(dict.fromkeys(case_findings))
        if progress is not None:
            progress(done, count)
    worst = min(range(len(rows)), key=lambda k: _severity(rows[k]))
    return DamageTable(
        name=ship.name,
        findings=(
            *findings,
            *without_repeats(f for f in of_cases if f not in findings),
            *wet_caps[: len(ship.hull.provenance.repairs.caps)],
        ),
        rules=chosen,
        passed=all(row["status"] == "pass" for row in rows) and is_complete([*findings, *of_cases]),
        worst_condition=rows[worst]["condition"],
        worst_damage=rows[worst]["damage"],
        **columns_of(rows),
        ship=ship,
        worst_row=worst,
        worst_breach=breach_of_row[worst],
        steps=stages,
    )


def breaches_for(
    ship: Ship, names: str | Iterable[str] | None, rules: Sequence[str], *, generate: bool
) -> tuple[list[Breach], tuple[Finding, ...]]:
    """The named damages; or those of the file; or those that the rules' extents give."""
    if generate and names:
        raise InputError(
            "--damage selects damage cases of the ship file, and --generate makes them from the rules. Give one of the "
            "two."
        )
    if chosen := [names] if isinstance(names, str) else list(names or (() if generate else ship.damages)):
        message = (
            "Only the named damages are checked. The damage extents in the rules may give worse cases: check those "
            "with --generate."
        )
        named = [breach_of(ship, name) for name in dict.fromkeys(chosen)]
        return named, (Finding("not-covered", "note", message),) if rules else ()
    if not rules:
        raise InputError(
            f"{ship.inner.source.name} has no damage rule to take the damage extents from. Name one as damage under "
            "[rules], or add [[damages]]."
        )

    def make() -> tuple[list[Breach], tuple[Finding, ...]]:
        extents = Extents(ship)
        return extents.breaches(damage for rule in rules for damage in DAMAGE_RULES[rule].extents(extents))

    return ship.inner.once(("generated", tuple(rules)), make)


def judged(
    ship: Ship, load: Load, breach: Breach, rules: Sequence[str], steps: int = 1
) -> list[tuple[Stage, list[Criterion]]]:
    """Each stage of one damage in one condition, with its criteria. The last is the final one."""
    found = []
    for stage in stages_of(load, phases_of(ship, load, breach), steps, steps):
        casualty = Casualty(load, breach, is_final=stage.is_lasting)
        criteria = [criterion for rule in rules for criterion in DAMAGE_RULES[rule].criteria(stage.case, casualty)]
        found.append((stage, criteria))
    return found


def _row(breach: Breach, share: float, stage: Stage, criteria: list[Criterion]) -> dict[str, Any]:
    case = stage.case
    afloat, worst, lost = case.afloat, governing(criteria), case.heel is None
    sinks = lost and any(math.isnan(curve.lever(0)) for curve in case.curves)
    position = case.position._replace(height=math.nan, slope=math.nan) if lost else case.position
    heights = clearances(position, points_of(case.openings)).tolist()
    aft, fore = afloat.drafts(position)
    return {
        "condition": afloat.load.name,
        "damage": breach.name,
        "stage": share,
        "spaces": stage.spaces,
        "flooding_through": tuple(opening.name for opening in stage.passing),
        "equalising": stage.equalising,
        "displacement": afloat.displacement,
        "sinks": sinks,
        "capsizes": lost and not sinks,
        "draft_aft": aft,
        "draft_fwd": fore,
        "heel": math.nan if case.heel is None else case.heel,
        "gm": position.slope / math.cos(position.pitch) if not lost else math.nan,
        "margin_line": float(clearances(position, case.ship.inner.outside.margin_line).min()),
        "openings": tuple(Clearance(o.name, o.kind, height) for o, height in zip(case.openings, heights, strict=True)),
        "criteria": tuple(criteria),
        "criterion": None if worst is None or lost else worst.id,
        "reserve": math.nan if worst is None or math.isnan(worst.margin) else 100 * reserve(worst),
        "status": "fail" if lost else verdict(criteria),
    }


def _severity(row: dict[str, Any]) -> tuple[float, ...]:
    rank = 0 if row["sinks"] else 1 if row["capsizes"] else 2 + ("fail", "not-evaluated", "pass").index(row["status"])
    return rank, *(0.0 if math.isnan(value) else value for value in (row["reserve"], row["margin_line"]))
