"""Loft the readings of a sheet, and take the one whose hull reproduces it best."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import islice

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.converters.lines_plan.read.comparison import Comparison, compared
from hullgeom.converters.lines_plan.read.hull_lines import wireframe_of
from hullgeom.converters.lines_plan.read.marked import MarkedSheet, marked_curves
from hullgeom.converters.lines_plan.read.page import Page
from hullgeom.converters.lines_plan.read.proposals import Proposal, proposals
from hullgeom.converters.lines_plan.read.reading import CORRECT_IT, Hints, Kind, Reading, UnreadError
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
from hullgeom.errors import GeometryError
from hullgeom.findings import Finding
from hullgeom.geometry.loft.surface import Loft
from hullgeom.geometry.wires.wireframe import Wireframe

# A reading with less fault than this needs no rival. No more than so many are lofted, which bounds the time.
GOOD_ENOUGH, MOST_LOFTED = 0.15, 3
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


class MismatchError(UnreadError):
    """The refusal of a hull that does not reproduce its sheet."""

    def __init__(self, message: str, outcome: Outcome) -> None:
        super().__init__(message, outcome.reading)
        self.comparison = outcome.comparison


def read_sheet(page: Page, unit: FileUnit, hints: Hints, loft: Lofting, origin: Floats) -> Outcome:
    """The best hull that the sheet gives, with `origin` moved to zero.

    It raises `UnreadError` if there is none, or none that is like the sheet.
    """
    best: Outcome | None = None
    errors: list[UnreadError] = []
    for propose in islice(_proposals(page, unit, hints), MOST_LOFTED):
        try:
            outcome = outcome_of(propose(), page, loft, origin)
        except UnreadError as error:
            errors.append(error)
            continue
        if best is None or fault_of(outcome.comparison) < fault_of(best.comparison) - CLEARLY_BETTER:
            best = outcome
        if fault_of(best.comparison) < GOOD_ENOUGH:
            break
    if best is None:
        raise errors[0]
    if is_refused(best.comparison):
        message = f"{page.name}: no reading gives the hull that is drawn. {summary_of(best.comparison)} {CORRECT_IT}"
        raise MismatchError(message, best)
    return best


def _proposals(page: Page, unit: FileUnit, hints: Hints) -> Iterator[Proposal]:
    curves = marked_curves(page, hints.lpp or page.stated.lpp)
    is_steered = any(hint is not None for hint in (hints.centreline, hints.baseline, hints.stations, hints.bulwarks))
    if curves and not is_steered:
        yield MarkedSheet(page, curves, unit, hints).reading
    else:
        yield from proposals(page, unit, hints)


def places_to_mend(comparison: Comparison, stations: list[float]) -> tuple[float, ...]:
    """Where more sections are wanted: in the bays in which the loft strays from the waterlines or the chines."""
    worst = np.zeros(len(stations) + 1)
    for trail in comparison.drawn:
        if trail.role in (Role.WATERLINE, Role.KNUCKLE) and trail.kind != Kind.BODY:
            bays = np.searchsorted(stations, trail.points[:, 0])
            for bay in np.unique(bays[trail.misses > comparison.tolerance]).tolist():
                x, misses = trail.points[bays == bay, 0], trail.misses[bays == bay]
                at_a_station = misses[np.abs(x[:, None] - stations).min(axis=1).argmin()]
                worst[bay] = max(worst[bay], misses.max() - at_a_station)
    middles, lengths = (np.array(stations[1:]) + stations[:-1]) / 2, np.diff(stations)
    is_wanted = (worst[1:-1] > STRAYS * comparison.tolerance) & (lengths > SHORTEST_BAY * lengths.sum())
    return tuple(middles[is_wanted].tolist())


def outcome_of(reading: Reading, page: Page, loft: Lofting, origin: Floats) -> Outcome:
    """Loft one reading, and hold its hull against the sheet."""
    wires, on_the_tops = wireframe_of(reading)
    on_the_sections = on_the_views(wires)

    def tried(wires: Wireframe) -> tuple[Loft, Comparison]:
        made = loft(wires.moved((1, 1, 1), tuple((-origin).tolist())))
        return made, compared(reading, made.vertices + origin, made.faces)

    try:
        made, comparison = tried(wires)
    except GeometryError as error:
        raise UnreadError(f"{error} {CORRECT_IT}", reading) from None
    between = places_to_mend(comparison, sorted(wires.sections))
    if between and not is_refused(comparison):
        with suppress(GeometryError):
            mended, again = tried(replace(wires, between=between))
            if fault_of(again) < fault_of(comparison) and len(mended.findings) <= len(made.findings):
                made, comparison = mended, again
    vertices, wires = made.vertices + origin, wires.moved((1, 1, 1), tuple((-origin).tolist()))
    findings = (
        *reading.findings,
        *on_the_tops,
        *on_the_sections,
        on_the_comparison(comparison),
        *on_the_particulars(page.stated, reading, vertices, made.faces),
    )
    return Outcome(reading, wires, made, comparison, findings)
