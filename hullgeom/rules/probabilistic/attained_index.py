"""The attained subdivision index of SOLAS II-1, part B-1, as amended for 2020."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Any

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding
from hullgeom.core.results import Result, column, columns_of, given
from hullgeom.rules.case import on_openings
from hullgeom.rules.criterion import Criterion, is_complete, verdict
from hullgeom.rules.probabilistic.assessment import Assessment, JudgedCollision, Progress
from hullgeom.rules.probabilistic.least_gm import LeastGm, least_gm_of
from hullgeom.rules.probabilistic.three_drafts import WEIGHTS, IntactShip, intact_ships, on_the_service
from hullgeom.rules.probabilistic.zoning import SIDES
from hullgeom.ship.model import Ship, require_a_ship

MOST_LOSSES = 12
NOT_COVERED = Finding(
    "not-covered",
    "note",
    "The index has not been compared with an approved program. It does not cover pipes and ducts within the damage, "
    "and the bottom damages of SOLAS II-1/9.",
)


@dataclass(frozen=True, slots=True)
class PartialIndex:
    """The intact ship at one of the three drafts, and its index to each side and as their mean.

    `min_gm` and `max_kg` are NaN unless they were asked for and found.
    """

    condition: str
    draft: float
    trim: float
    displacement: float
    kg: float
    gm: float
    starboard: float
    port: float
    index: float
    min_gm: float
    max_kg: float


@dataclass(frozen=True, slots=True)
class IndexLoss:
    """What the damages of one group of zones take from A at one draft, on both sides; and the one that takes most."""

    condition: str
    zones: tuple[int, int]
    loss: float
    side: str
    b: float
    top: float
    s: float
    cause: str | None
    spaces: tuple[str, ...]


@dataclass(frozen=True, kw_only=True, eq=False)
class SubdivisionIndex(Result):
    """The subdivision index, with a row for each draft, side, group of zones, penetration and height of damage.

    `heel`, `range` and `gz_max` belong to the extent of damage and the stage of flooding that give the survival factor
    s. They are NaN where the ship sinks or capsizes.
    """

    title = "Subdivision index"

    ship_type: str = given("", "Type of ship")
    length: float = given("m", "Subdivision length Ls")
    breadth: float = given("m", "Breadth B")
    required: float = given("", "Required index R")
    attained: float = given("", "Attained index A")
    deepest: float = given("", "Partial index As, at the deepest draft")
    partial: float = given("", "Partial index Ap, at the partial draft")
    light: float = given("", "Partial index Al, at the light draft")
    cases: int = given("", "Damage cases")
    min_gm_criterion: str | None = given("", "Criterion that sets the minimum GM")
    passed: bool = given("", "Complete and passed")
    zone_limits: tuple[float, ...] = given("m", "Limits of the zones")
    drafts: tuple[PartialIndex, ...] = given("", "The three drafts")
    criteria: tuple[Criterion, ...] = given("", "Criteria")
    losses: tuple[IndexLoss, ...] = given("", "Damages that lose most of A")

    side: tuple[str, ...] = column("", "Side of the damage")
    condition: tuple[str, ...] = column("", "Which of the three drafts")
    draft: Floats = column("m", "Intact draft")
    zones: tuple[tuple[int, int], ...] = column("", "First and last zone")
    b: Floats = column("m", "Penetration of the damage")
    top: Floats = column("m", "Height of the top of the damage")
    p: Floats = column("", "Probability of damage to the group of zones")
    r: Floats = column("", "Factor for the penetration")
    v: Floats = column("", "Factor for the height")
    s: Floats = column("", "Probability of survival")
    bottom: Floats = column("m", "Height of the bottom of the damage, if a lesser extent gives s")
    heel: Floats = column("deg", "Heel to starboard")
    range: Floats = column("deg", "Range")
    gz_max: Floats = column("m", "Maximum GZ within the range")
    cause: tuple[str | None, ...] = column("", "What keeps s below 1")
    spaces: tuple[tuple[str, ...], ...] = column("", "Flooded spaces")
    loss: Floats = column("", "What the case takes from A")
    ship: Ship = field(repr=False)


def subdivision_index(ship: Ship, *, min_gm: bool = False, progress: Progress | None = None) -> SubdivisionIndex:
    """Compute the required and the attained subdivision index of a cargo or a passenger ship, by SOLAS II-1.

    Args:
        ship: A ship with its type and its three drafts under `[subdivision]`.
        min_gm: Also find the minimum GM at the three drafts with which the ship passes. This takes several times as
            long.
        progress: A function that is called with the number of flooding cases done and the total number.

    Raises:
        InputError: A key under `[subdivision]` is missing, or a space has neither a use nor a permeability.
    """
    require_a_ship(ship)
    intacts = intact_ships(ship)
    assessment = Assessment(ship, intacts)
    found = assessment.attainment(intacts, progress)
    findings = [*ship.findings, *on_openings(ship), *assessment.findings, *found.findings]
    outside = list(on_the_service(ship, intacts, assessment.length))
    is_covered = all(finding.severity == "note" for finding in outside)
    findings += [*outside, NOT_COVERED]
    least = LeastGm([math.nan] * len(intacts), None)
    if min_gm:
        least = least_gm_of(assessment, found, ship.inner.outside.keel, progress)
        findings += least.findings
    return SubdivisionIndex(
        name=ship.name,
        findings=tuple(dict.fromkeys(findings)),
        ship_type=assessment.kind,
        length=assessment.zoning.length,
        breadth=assessment.zoning.breadth,
        required=assessment.required,
        attained=found.attained,
        deepest=found.partials["deepest"],
        partial=found.partials["partial"],
        light=found.partials["light"],
        cases=len(found.outcomes),
        min_gm_criterion=least.criterion.id if least.criterion else None,
        passed=verdict(found.criteria) == "pass" and is_complete(findings) and is_covered,
        zone_limits=tuple(assessment.zoning.limits.tolist()),
        drafts=tuple(_partial_index(intact, found.outcomes, gm) for intact, gm in zip(intacts, least.gm, strict=True)),
        criteria=tuple(found.criteria),
        losses=_losses(found.outcomes),
        **columns_of([_row(outcome) for outcome in found.outcomes]),
        ship=ship,
    )


def mean_survivals(
    index: SubdivisionIndex, condition: str, sides: Collection[str] = SIDES
) -> dict[tuple[int, int], float]:
    """For each group of zones at one draft, the mean of s over some sides, and over the depths and heights."""
    means: defaultdict[tuple[int, int], float] = defaultdict(float)
    for row, share in enumerate(index.r * index.v * index.s / len(sides)):
        if index.condition[row] == condition and index.side[row] in sides:
            means[index.zones[row]] += share
    return means


def _loss(outcome: JudgedCollision) -> float:
    return WEIGHTS[outcome.intact.name] * outcome.chance * (1 - outcome.survival.s) / len(SIDES)


def _row(outcome: JudgedCollision) -> dict[str, Any]:
    intact, collision, gash, survival = outcome
    return {
        "side": collision.side,
        "condition": intact.name,
        "draft": intact.draft,
        "zones": collision.zones,
        "b": collision.b,
        "top": collision.top,
        "p": collision.p,
        "r": collision.r,
        "v": collision.v,
        "s": survival.s,
        "bottom": gash.bottom if math.isfinite(gash.bottom) else math.nan,
        "heel": survival.heel,
        "range": survival.range,
        "gz_max": survival.gz_max,
        "cause": survival.cause,
        "spaces": survival.flooded,
        "loss": _loss(outcome),
    }


def _partial_index(intact: IntactShip, outcomes: Sequence[JudgedCollision], min_gm: float) -> PartialIndex:
    starboard, port = (
        math.fsum(o.chance * o.survival.s for o in outcomes if o.intact is intact and o.collision.side == side)
        for side in SIDES
    )
    return PartialIndex(
        condition=intact.name,
        draft=intact.draft,
        trim=intact.trim,
        displacement=intact.displacement,
        kg=intact.kg,
        gm=intact.gm,
        starboard=starboard,
        port=port,
        index=(starboard + port) / 2,
        min_gm=min_gm,
        max_kg=intact.with_gm(min_gm).kg,
    )


def _losses(outcomes: Sequence[JudgedCollision]) -> tuple[IndexLoss, ...]:
    groups: defaultdict[tuple[str, tuple[int, int]], list[JudgedCollision]] = defaultdict(list)
    for outcome in outcomes:
        if outcome.survival.s < 1:
            groups[outcome.intact.name, outcome.collision.zones].append(outcome)
    losses = []
    for (condition, zones), group in groups.items():
        _, worst, _, survival = max(group, key=lambda outcome: round(_loss(outcome), 9))  # Alike sides tie.
        losses.append(
            IndexLoss(
                condition=condition,
                zones=zones,
                loss=math.fsum(map(_loss, group)),
                side=worst.side,
                b=worst.b,
                top=worst.top,
                s=survival.s,
                cause=survival.cause,
                spaces=survival.flooded,
            )
        )
    return tuple(sorted(losses, key=lambda each: -each.loss)[:MOST_LOSSES])
