"""The chapters on the draft marks, the inclining test and the oil outflow."""

import math
from collections.abc import Iterable, Iterator

from hullgeom.core.output import printable
from hullgeom.report import formatting
from hullgeom.report.booklet.document import Part, Subheading
from hullgeom.report.booklet.parts import DECIMALS, cautions, listing, picture, tabled
from hullgeom.report.formatting import Grid, GridColumn
from hullgeom.rules.intact.intact_stability import StabilityTable
from hullgeom.rules.statutory.inclining import IncliningTest
from hullgeom.rules.statutory.outflow import OilOutflow
from hullgeom.ship.model import Ship
from hullgeom.stability.draft_marks import SIDES, scales_of

ACCOUNT_UNITS = {"name": "", "action": "", "mass": "t", "lcg": "m", "tcg": "m", "vcg": "m", "fsm": "t·m"}


def mark_pages(ship: Ship, conditions: Iterable[StabilityTable]) -> Iterator[Part]:
    """Where each scale stands, and what it reads in each condition, at the heel at which the ship rests."""
    scales, words = scales_of(ship), {side: word for word, side in SIDES.items()}
    yield "Each scale is read square to the baseline, from its zero at the underside of the keel."
    records = [
        {"mark": scale.name, "x": scale.x, "shell": words.get(scale.side), "y": None if scale.side else scale.y}
        | {"height of its zero": scale.zero}
        for scale in scales
    ]
    yield formatting.table(records, {"mark": "", "x": "m", "shell": "", "y": "m", "height of its zero": "m"}, DECIMALS)
    rows = [
        (printable(name), [mark.reading for mark in marks])
        for table in conditions
        for name, marks in zip(table.names, table.marks, strict=True)
        if marks
    ]
    if rows:
        yield "The readings in each loading condition, for a hull without hog or sag:"
        names = GridColumn(("Condition", ""), [name for name, _ in rows], True)
        columns = (
            GridColumn((printable(scale.name), "m"), [_reading(readings[k]) for _, readings in rows])
            for k, scale in enumerate(scales)
        )
        yield Grid([names, *columns], 1)


def _reading(value: float) -> str:
    return "-" if math.isnan(value) else f"{value:.{DECIMALS}f}"


def inclining_pages(test: IncliningTest) -> Iterator[Part]:
    """The results of an inclining test, its plot, its readings and the account of its weights."""
    particulars = test.particulars()
    yield listing(test, formatting.plain_particulars(test))
    yield from cautions(test.findings, test.ship)
    yield picture(test)
    yield Subheading("From the ship as inclined to the lightship", is_listed=False)
    yield formatting.table(particulars["account"], ACCOUNT_UNITS, DECIMALS)
    yield Subheading("Drafts and freeboards", is_listed=False)
    yield "x, y and z are where each reading puts the water. The residual is its height above the fitted waterline."
    waterline = particulars["waterline"]
    yield formatting.table(waterline, dict.fromkeys(waterline[0], "m") | {"name": "", "residual": "mm"}, DECIMALS)
    yield Subheading("Movements", is_listed=False)
    yield from tabled(test)


def outflow_pages(result: OilOutflow) -> Iterator[Part]:
    """The mean oil outflow, its working, and the row of each tank."""
    yield listing(result, formatting.plain_particulars(result))
    yield from cautions(result.findings, result.ship)
    yield from (printable(finding.message) for finding in result.findings if finding.code == "oil-tanks")
    yield picture(result)
    yield formatting.steps(result.particulars()["steps"], DECIMALS, with_keys=False)
    yield from tabled(result)
