"""Results as the tables and the pictures of a booklet."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from hullgeom.converters.fonts import plain_text
from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding
from hullgeom.core.output import printable
from hullgeom.core.results import Result
from hullgeom.geometry.hull import Hull
from hullgeom.report import formatting
from hullgeom.report.booklet.document import Caution, Part, Picture
from hullgeom.report.folding import folded
from hullgeom.report.formatting import Grid, GridColumn
from hullgeom.report.plots.figures import figure_of
from hullgeom.report.plots.rendering import PlainFigure
from hullgeom.report.trade_words import heading
from hullgeom.ship.model import Ship

DECIMALS = 3
# In inches: a picture in the text, which is shrunk a little to fit an A4 page.
WIDTH, HEIGHT = 8.6, 5.2


def picture(subject: Result | Hull, height: float = HEIGHT, width: float = WIDTH) -> Picture:
    """The picture of a result or a hull, unless it needs a size of its own."""
    figure = figure_of(subject, size=(width, height), is_bare=True)
    return Picture(figure, figure.get_suptitle())


def drawn(title: str, draw: Callable[[Figure], object], height: float, width: float = WIDTH) -> Picture:
    """A picture that only the booklet has."""
    with plain_text():
        draw(figure := PlainFigure(figsize=(width, height), layout="constrained"))
    return Picture(figure, printable(title))


def listing(result: Result, values: dict[str, Any]) -> Grid:
    """A table with a line for each value, with its label and its unit."""
    return formatting.listing(result, values, DECIMALS)


def numbers(head: str, unit: str, values: Iterable[float | None], decimals: int) -> GridColumn:
    """A column of numbers with so many decimals. It is blank where there is no value."""
    return GridColumn((head, unit), ["" if value is None else formatting.fixed(value, decimals) for value in values])


def legend(result: Result, keys: Sequence[str]) -> str:
    """The text that explains those headings of a table that are short for something."""
    labels, headings = result.labels, formatting.headings_of(result)
    pairs = ((headings.get(key) or heading(key), labels[key]) for key in keys)
    return " ".join(f"{head}: {label}." for head, label in pairs if not label.startswith(head) or "," in label)


def tabled(result: Result, *left_out: str, first: Sequence[str] = ()) -> tuple[Grid, str]:
    """The table of a result's rows, and its legend. The keys `first` come before the others."""
    rows = result.to_records()
    keys = [key for key in dict.fromkeys([*first, *rows[0]]) if key not in left_out]
    keys = [key for key in keys if any(row[key] not in (None, "") and not isinstance(row[key], list) for row in rows)]
    records = [{key: row[key] for key in keys} for row in rows]
    return formatting.table(records, result.units, DECIMALS, formatting.headings_of(result)), legend(result, keys)


def crossed(heads: tuple[str, str], down: Floats, across: Floats, unit: str, values: Floats) -> Grid:
    """A table of values by two others. `unit` is that of the values in the headings."""
    cells = np.array(formatting.formatted(values.tolist(), "", DECIMALS))
    first = GridColumn(heads, formatting.formatted(np.unique(down).tolist(), heads[1], DECIMALS))
    columns = (GridColumn(("", f"{at:g}{unit}"), cells[across == at].tolist()) for at in np.unique(across))
    return Grid([first, *columns], 1)


def prose(columns: Mapping[str, Iterable[str]]) -> Grid:
    """A table of texts, whose widest columns wrap."""
    return Grid([GridColumn((head,), [*map(printable, cells)], True) for head, cells in columns.items()])


def worked(sheet: Result) -> Iterator[Part]:
    """The tables of a rule's results and of its steps."""
    yield listing(sheet, formatting.plain_particulars(sheet))
    yield formatting.steps(sheet.to_records(), DECIMALS, with_keys=False)


def cautions(findings: Iterable[Finding], ship: Ship) -> list[Part]:
    """The warnings among some findings, without those on the hull, which every chapter would repeat."""
    warnings = (finding for finding in findings if finding.severity == "warning" and finding not in ship.findings)
    return [Caution(printable(finding.message)) for finding in folded(warnings)]
