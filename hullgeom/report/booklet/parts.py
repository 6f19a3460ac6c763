"""Results as the tables and the pictures of a booklet."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.results import Result
from hullgeom.geometry.hull import Hull
from hullgeom.report import formatting
from hullgeom.report.booklet.document import Part, Picture
from hullgeom.report.formatting import Grid, GridColumn
from hullgeom.report.plots.figures import figure_of

DECIMALS = 3
# In inches: a picture in the text, which is shrunk a little to fit an A4 page.
WIDTH, HEIGHT = 8.6, 5.2


def picture(subject: Result | Hull, height: float = HEIGHT) -> Picture:
    """The picture of a result or a hull. It is as wide as the text, unless it needs a size of its own."""
    figure = figure_of(subject, size=(WIDTH, height), is_bare=True)
    return Picture(figure, figure.get_suptitle())


def listing(result: Result, values: dict[str, Any]) -> Grid:
    """A table with a line for each value, with its label and its unit."""
    labels, _, cells, units = formatting.listing(result, values, DECIMALS).columns
    return Grid([labels, cells, units])


def legend(result: Result, keys: list[str]) -> str:
    """The text that says what the headings of a table mean."""
    return " ".join(f"{key}: {result.labels[key]}." for key in keys)


def tabled(result: Result, *left_out: str) -> tuple[Grid, str]:
    """The table of a result's rows, and its legend."""
    records = [{key: value for key, value in row.items() if key not in left_out} for row in result.to_records()]
    grid = formatting.table(records, result.units, DECIMALS)
    return grid, legend(result, [column.heads[0] for column in grid.columns])


def crossed(heads: tuple[str, str], down: Floats, across: Floats, unit: str, values: Floats) -> Grid:
    """A table of values by two others."""
    cells = np.array(formatting.formatted(values.tolist(), "", DECIMALS))
    first = GridColumn(heads, formatting.formatted(np.unique(down).tolist(), heads[1], DECIMALS))
    return Grid([first, *(GridColumn((f"{at:g}", unit), cells[across == at].tolist()) for at in np.unique(across))], 1)


def worked(sheet: Result) -> Iterator[Part]:
    """The tables of a rule's results and of its steps."""
    yield listing(sheet, formatting.plain_particulars(sheet))
    yield Grid(formatting.steps(sheet.to_records(), DECIMALS).columns[:-1])
