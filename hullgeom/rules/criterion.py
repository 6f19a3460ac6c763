"""One line of a check, and the verdict on several."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from hullgeom.core.findings import Finding
from hullgeom.stability.curve import LeverCurve

Status: TypeAlias = Literal["pass", "fail", "not-evaluated"]

# A value that misses its limit by less than this has met it, within rounding.
ROUNDING = 1e-9
NOT_APPLIED = "not-applied"


@dataclass(frozen=True, slots=True, kw_only=True)
class Criterion:
    """One criterion of a rule, with the required value and the value that the ship attains.

    A value that does not exist, such as the heel of a ship that capsizes, is NaN and never passes.

    Attributes:
        id: A short name for use in programs.
        clause: The clause of the rule that sets the criterion.
        description: The criterion in words.
        bound: "min" if `required` is a minimum, and "max" if it is a maximum.
        required: The value that the rule requires.
        actual: The value that the ship attains.
        margin: By how much the ship does better than required. It is negative if the ship fails.
        unit: The unit of `required`, `actual` and `margin`.
        status: "pass", "fail", or "not-evaluated" if an input is missing.
        side: The worse side, or None if both sides agree or the side does not matter.
        note: Why there is no value, or which case governs.
    """

    id: str
    clause: str
    description: str
    bound: Literal["min", "max"]
    required: float
    actual: float
    margin: float
    unit: str
    status: Status
    side: Literal["port", "starboard"] | None = None
    note: str | None = None


@dataclass(frozen=True)
class Requirement:
    """What a clause asks for."""

    id: str
    clause: str
    description: str
    unit: str
    bound: Literal["min", "max"]
    required: float

    def met_by(self, actual: float | None, required: float | None = None, lacking: str = "") -> Criterion:
        """The criterion for an actual value. Without one it fails, and `lacking` says why."""
        actual = math.nan if actual is None else float(actual)
        required = self.required if required is None else float(required)
        margin = actual - required if self.bound == "min" else required - actual
        return Criterion(
            id=self.id,
            clause=self.clause,
            description=self.description,
            bound=self.bound,
            required=required,
            actual=actual,
            margin=margin,
            unit=self.unit,
            status="pass" if margin >= -ROUNDING else "fail",
            note=(lacking or "The ship does not stay afloat and upright.") if math.isnan(actual) else None,
        )

    def unknown(self, why: str) -> Criterion:
        """The criterion for a value that cannot be worked out."""
        return replace(self.met_by(None, lacking=why), status="not-evaluated")


def reserve(criterion: Criterion) -> float:
    """The margin as a share of the requirement, or in its unit where that is zero. Without a value it is -1."""
    return -1.0 if math.isnan(criterion.margin) else criterion.margin / (abs(criterion.required) or 1.0)


def governing(criteria: Sequence[Criterion]) -> Criterion | None:
    """The criterion with the least reserve, and a failed one before one that was not evaluated."""
    return min(criteria, key=lambda criterion: (criterion.status != "fail", reserve(criterion)), default=None)


def verdict(criteria: Iterable[Criterion]) -> Status:
    """The status of several criteria together. A pass needs at least one criterion, and every one met."""
    return overall(criterion.status for criterion in criteria)


def overall(statuses: Iterable[Status]) -> Status:
    """The status that sums up several. A failure outweighs what was not evaluated."""
    found = set(statuses)
    return "fail" if "fail" in found else "pass" if found == {"pass"} else "not-evaluated"


def not_applied(clause: str, reason: str) -> Finding:
    """The warning that a ship falls under a clause that was not applied. A result that has one does not pass."""
    return Finding(NOT_APPLIED, "warning", f"{clause} was not applied, so the check is not complete: {reason}")


def outside_its_range(message: str) -> Finding:
    """The warning that a rule was applied to a ship that it was not made for."""
    return Finding("rule-range", "warning", message)


def under_clause(clause: str, criteria: Iterable[Criterion]) -> list[Criterion]:
    """The same criteria, as another clause asks for them."""
    return [replace(criterion, clause=clause) for criterion in criteria]


def with_distinct_ids(sets: Iterable[tuple[str, Iterable[Criterion]]]) -> tuple[Criterion, ...]:
    """The criteria of several named sets.

    Of those that share an id, the one that governs keeps it, so that whoever reads that id reads the worst. Each of the
    others has the name of its set added.
    """
    named = [(name, criterion) for name, criteria in sets for criterion in criteria]
    by_id = defaultdict[str, list[Criterion]](list)
    for _, criterion in named:
        by_id[criterion.id].append(criterion)
    return tuple(
        criterion if criterion is governing(by_id[criterion.id]) else replace(criterion, id=f"{criterion.id} ({name})")
        for name, criterion in named
    )


def is_complete(findings: Iterable[Finding]) -> bool:
    """Whether no clause that the ship is known to fall under was left out."""
    return all(finding.code != NOT_APPLIED for finding in findings)


def to_both_sides(
    curves: tuple[LeverCurve, LeverCurve], check: Callable[[LeverCurve], Iterable[Criterion]]
) -> list[Criterion]:
    """Each criterion on the worse of the starboard and the port curve."""
    worse = []
    for starboard, port in zip(*map(check, curves), strict=True):
        if starboard.status == port.status and abs(reserve(starboard) - reserve(port)) < 1e-4:
            worse.append(min(starboard, port, key=reserve))
        else:
            is_port = governing((starboard, port)) is port
            worse.append(replace(port, side="port") if is_port else replace(starboard, side="starboard"))
    return worse
