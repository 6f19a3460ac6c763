"""Loft the readings of a sheet, and take the one whose hull reproduces it best."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import islice
from typing import NamedTuple

import numpy as np

from hullgeom.converters.lines_plan.read.comparison import Comparison, compared
from hullgeom.converters.lines_plan.read.hull_lines import wireframe_of
from hullgeom.converters.lines_plan.read.page import Page
from hullgeom.converters.lines_plan.read.proposals import Proposal, proposals
from hullgeom.converters.lines_plan.read.reading import CORRECT_IT, Hints, Reading, UnreadError, ViewKind
from hullgeom.converters.lines_plan.read.role_layers import MarkedSheet, marked_curves
from hullgeom.converters.lines_plan.read.scale import FileUnit
from hullgeom.converters.lines_plan.read.verdict import (
    fault_of,
    is_refused,
    on_the_comparison,
    on_the_particulars,
    on_the_views,
    summary_of,
)
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import GeometryError
from hullgeom.core.findings import Finding
from hullgeom.geometry.loft.surface import Loft
from hullgeom.geometry.wireframe.wires import Wireframe

# A reading with less fault than this needs no rival.
GOOD_ENOUGH = 0.15
# To bound the time, no loft is begun after so many readings, or after so many sections in all. So many
# triangles take as long as a section does.
MOST_LOFTED, MOST_SECTIONS_LOFTED, TRIANGLES = 3, 48, 20_000
# A later reading is less likely, and often leaves a view out, so it has to be better by this much.
CLEARLY_BETTER = 0.15
# No section is added in a bay that is shorter than this share of the length.
SHORTEST_BAY = 0.01
# One is added where the loft strays by so many tolerances more than at the stations.
STRAYS = 2.0

Lofting = Callable[[Wireframe], Loft]


@dataclass(frozen=True, eq=False)
class Outcome:
    """A reading, its hull, and how the two compare."""

    reading: Reading
    wires: Wireframe
    loft: Loft
    comparison: Comparison
    findings: tuple[Finding, ...]


class _TrialLoft(NamedTuple):
    """One loft of a reading. The wires are in the reading's coordinates, and the findings are on making them."""

    reading: Reading
    wires: Wireframe
    findings: list[Finding]
    loft: Loft
    comparison: Comparison


class MismatchError(UnreadError):
    """The refusal of a hull that does not reproduce its sheet."""

    def __init__(self, message: str, outcome: Outcome) -> None:
        super().__init__(message, outcome.reading)
        self.comparison = outcome.comparison


def read_sheet(page: Page, unit: FileUnit, hints: Hints, loft: Lofting, origin: Floats) -> Outcome:
    """The best hull that the sheet gives, with `origin` moved to zero.

    It raises `UnreadError` if there is none, or none that is like the sheet.
    """
    best: _TrialLoft | None = None
    errors: list[UnreadError] = []
    lofted = 0
    for propose in islice(_proposals(page, unit, hints), MOST_LOFTED):
        try:
            trial = _first_trial(propose(), loft, origin)
        except UnreadError as error:
            errors.append(error)
            continue
        if best is None or fault_of(trial.comparison) < fault_of(best.comparison) - CLEARLY_BETTER:
            best = trial
        lofted += len(trial.wires.sections) + len(trial.loft.faces) // TRIANGLES
        if fault_of(best.comparison) < GOOD_ENOUGH or lofted > MOST_SECTIONS_LOFTED:
            break
    if best is None:
        raise errors[0]
    if lofted <= MOST_SECTIONS_LOFTED:
        best = _mended(best, loft, origin)
    outcome = _outcome_of(best, page, origin)
    if is_refused(best.comparison):
        message = (
            f"{page.name}: the hull that was read does not match the drawing. "
            f"{summary_of(best.comparison)} {CORRECT_IT}"
        )
        raise MismatchError(message, outcome)
    return outcome


def _proposals(page: Page, unit: FileUnit, hints: Hints) -> Iterator[Proposal]:
    curves = marked_curves(page, hints.lpp or page.stated.lpp)
    is_steered = any(hint is not None for hint in (hints.centreline, hints.baseline, hints.stations, hints.bulwarks))
    if curves and not is_steered:
        yield MarkedSheet(page, curves, unit, hints).reading
    else:
        yield from proposals(page, unit, hints)


def places_to_mend(comparison: Comparison, stations: list[float]) -> tuple[float, ...]:
    """The x at which more sections are wanted: in the bays where the loft strays from the waterlines or the chines."""
    worst = np.zeros(len(stations) + 1)
    for trail in comparison.drawn:
        if trail.role in (Role.WATERLINE, Role.KNUCKLE) and trail.kind != ViewKind.BODY:
            bays = np.searchsorted(stations, trail.points[:, 0])
            for bay in np.unique(bays[trail.misses > comparison.tolerance]).tolist():
                x, misses = trail.points[bays == bay, 0], trail.misses[bays == bay]
                at_a_station = misses[np.abs(x[:, None] - stations).min(axis=1).argmin()]
                worst[bay] = max(worst[bay], misses.max() - at_a_station)
    middles, lengths = (np.array(stations[1:]) + stations[:-1]) / 2, np.diff(stations)
    is_wanted = (worst[1:-1] > STRAYS * comparison.tolerance) & (lengths > SHORTEST_BAY * lengths.sum())
    return tuple(middles[is_wanted].tolist())


def _trial_of(reading: Reading, wires: Wireframe, findings: list[Finding], loft: Lofting, origin: Floats) -> _TrialLoft:
    made = loft(wires.moved((1, 1, 1), tuple((-origin).tolist())))
    return _TrialLoft(reading, wires, findings, made, compared(reading, made.vertices + origin, made.faces))


def _first_trial(reading: Reading, loft: Lofting, origin: Floats) -> _TrialLoft:
    try:
        return _trial_of(reading, *wireframe_of(reading), loft, origin)
    except GeometryError as error:
        raise UnreadError(f"{error} {CORRECT_IT}", reading) from None


def _mended(trial: _TrialLoft, loft: Lofting, origin: Floats) -> _TrialLoft:
    """The loft made again with more sections where its hull strays, if that brings it nearer to the sheet."""
    between = places_to_mend(trial.comparison, sorted(trial.wires.sections))
    if not between or is_refused(trial.comparison):
        return trial
    try:
        again = _trial_of(trial.reading, replace(trial.wires, between=between), trial.findings, loft, origin)
    except GeometryError:
        return trial
    is_better = fault_of(again.comparison) < fault_of(trial.comparison)
    return again if is_better and len(again.loft.findings) <= len(trial.loft.findings) else trial


def _outcome_of(trial: _TrialLoft, page: Page, origin: Floats) -> Outcome:
    reading, wires, on_the_tops, made, comparison = trial
    findings = (
        *reading.findings,
        *on_the_tops,
        *on_the_views(wires),
        on_the_comparison(comparison),
        *on_the_particulars(page.stated, reading, made.vertices + origin, made.faces),
    )
    return Outcome(reading, wires.moved((1, 1, 1), tuple((-origin).tolist())), made, comparison, findings)
