"""Loft the readings of a sheet, and take the one whose hull reproduces it best."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import islice

from hullgeom.arguments import Floats
from hullgeom.converters.lines_plan.read.comparison import Comparison, compared
from hullgeom.converters.lines_plan.read.hull_lines import wireframe_of
from hullgeom.converters.lines_plan.read.marked import MarkedSheet, counts_stations, marked_curves
from hullgeom.converters.lines_plan.read.page import Page
from hullgeom.converters.lines_plan.read.proposals import Proposal, proposals
from hullgeom.converters.lines_plan.read.reading import CORRECT_IT, Hints, Reading, UnreadError
from hullgeom.converters.lines_plan.read.scale import FileUnit
from hullgeom.converters.lines_plan.read.verdict import (
    fault_of,
    is_refused,
    on_the_comparison,
    on_the_particulars,
    on_the_views,
    summary_of,
)
from hullgeom.errors import GeometryError
from hullgeom.findings import Finding
from hullgeom.geometry.loft.surface import Loft
from hullgeom.geometry.wires.wireframe import Wireframe

# A reading with less fault than this needs no rival. No more than so many are lofted, which bounds the time.
GOOD_ENOUGH, MOST_LOFTED = 0.15, 3
# A later reading is less likely, and often leaves a view out, so it has to be better by this much.
CLEARLY_BETTER = 0.15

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
    curves = marked_curves(page)
    is_steered = any(hint is not None for hint in (hints.centreline, hints.baseline, hints.stations, hints.bulwarks))
    if curves and not is_steered and not counts_stations(curves, hints.lpp or page.stated.lpp):
        yield MarkedSheet(page, curves, unit, hints).reading
    else:
        yield from proposals(page, unit, hints)


def outcome_of(reading: Reading, page: Page, loft: Lofting, origin: Floats) -> Outcome:
    """Loft one reading, and hold its hull against the sheet."""
    wires, on_the_tops = wireframe_of(reading)
    on_the_sections = on_the_views(wires)
    wires = wires.moved((1, 1, 1), tuple((-origin).tolist()))
    try:
        made = loft(wires)
    except GeometryError as error:
        raise UnreadError(f"{error} {CORRECT_IT}", reading) from None
    vertices = made.vertices + origin
    comparison = compared(reading, vertices, made.faces)
    findings = (
        *reading.findings,
        *on_the_tops,
        *on_the_sections,
        on_the_comparison(comparison),
        *on_the_particulars(page.stated, reading, vertices, made.faces),
    )
    return Outcome(reading, wires, made, comparison, findings)
