"""Results as the tables and the pictures of a booklet."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.booklet.document import Part, Picture
from hullgeom.geometry.hull import Hull
from hullgeom.report import grids
from hullgeom.report.grids import Column, Grid
from hullgeom.report.plots import figure_of
from hullgeom.results import Result

DECIMALS = 3
# In inches: a picture in the text, which is shrunk a little to fit an A4 page.
WIDTH, HEIGHT = 8.6, 5.2


def picture(subject: Result | Hull, height: float = HEIGHT) -> Picture:
    """As wide as the text, unless it needs a size of its own."""
    figure = figure_of(subject, size=(WIDTH, height), is_bare=True)
    return Picture(figure, figure.get_suptitle())


def listing(result: Result, values: dict[str, Any]) -> Grid:
    """A line for each value, with its label and its unit."""
    labels, _, cells, units = grids.listing(result, values, DECIMALS).columns
    return Grid([labels, cells, units])


def legend(result: Result, keys: list[str]) -> str:
    """What the headings of a table mean."""
    return " ".join(f"{key}: {result.labels[key]}." for key in keys)


def tabled(result: Result, *left_out: str) -> tuple[Grid, str]:
    """Its rows, and their legend."""
    records = [{key: each for key, each in row.items() if key not in left_out} for row in result.to_records()]
    grid = grids.table(records, result.units, DECIMALS)
    return grid, legend(result, [column.heads[0] for column in grid.columns])


def crossed(heads: tuple[str, str], down: Floats, across: Floats, unit: str, values: Floats) -> Grid:
    """A table of values by two others."""
    cells = np.array(grids.formatted(values.tolist(), "", DECIMALS))
    first = Column(heads, grids.formatted(np.unique(down).tolist(), heads[1], DECIMALS))
    return Grid([first, *(Column((f"{at:g}", unit), cells[across == at].tolist()) for at in np.unique(across))], 1)


def worked(sheet: Result) -> Iterator[Part]:
    """A rule's results, and its steps."""
    yield listing(sheet, grids.plain_particulars(sheet))
    yield Grid(grids.steps(sheet.to_records(), DECIMALS).columns[:-1])
