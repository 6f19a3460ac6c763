"""The PDF's tables."""

from typing import Any

from reportlab.lib.colors import HexColor
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Table

from hullgeom.report.booklet.document import STATUS_COLOURS, Verdicts
from hullgeom.report.booklet.pdf_text import BOLD, PLAIN, other_font, paragraph
from hullgeom.report.formatting import Grid, GridColumn
from hullgeom.report.markup import BAD
from hullgeom.report.plots.page_style import RED
from hullgeom.report.trade_words import status_in_words

# In points: the size of a cell's letters, the height of a row, and the space on each side of a cell.
CELL, LINE, PADDING = 7, 9.6, 3.5
# A column of text is wrapped to no less than this. If that is not enough, the whole table is set smaller.
NARROWEST_TEXT = 72
# A table that has room to spare gets up to so much more on each side of a cell.
MORE_PADDING = 4
VERDICTS_IN_A_ROW = 3
STRIPE = "#eef2f7"
_WHOLE = (0, 0), (-1, -1)


class FirstPass(Canvas):  # type: ignore[misc]
    """The canvas of the first pass, which only finds the entries of the contents and is never kept."""


class _GridTable(Table):  # type: ignore[misc]
    """A table that is left blank in the first pass, since its cells are most of the work."""

    def draw(self) -> None:
        if not isinstance(self.canv, FirstPass):
            super().draw()


def parts_that_fit(grid: Grid, width: float) -> list[Grid]:
    """A grid, folded so that each part fits in so many points."""
    digit = pdfmetrics.stringWidth("0", PLAIN, CELL)
    return grid.folded((width - 2 * PADDING) / digit, 2 * PADDING / digit)


def _natural_width(column: GridColumn) -> float:
    def of(text: str, font: str) -> float:
        return float(pdfmetrics.stringWidth(text, font, CELL)) + CELL / 2 * sum(map(bool, map(other_font, text)))

    heads = (of(head, PLAIN if row else BOLD) for row, head in enumerate(column.heads))
    return 2 * PADDING + 0.1 + max([*heads, *(of(cell, PLAIN) for cell in set(column.cells))])


def table_of(grid: Grid, width: float, largest: float = 1.0) -> Any:
    """A grid as a table that is at most so many points wide. If there is room, it is enlarged by up to `largest`."""
    widths = natural = [*map(_natural_width, grid.columns)]
    limit = max(widths)
    while sum(widths) > width and limit > NARROWEST_TEXT:
        limit -= 2
        widths = [min(full, limit) if c.is_text else full for full, c in zip(natural, grid.columns, strict=True)]
    scale = min(largest, width / sum(widths))
    padding = scale * PADDING + min((width - scale * sum(widths)) / len(widths) / 2, MORE_PADDING)
    size, leading = scale * CELL, scale * (LINE - 1)
    heads, rules, columns = len(grid.columns[0].heads), list[tuple[Any, ...]](), []
    for k, column in enumerate(grid.columns):
        cells: list[Any] = [*column.heads, *column.cells]
        rules.append(("ALIGN", (k, 0), (k, -1), "LEFT" if column.is_text else "RIGHT"))
        rules += [("TEXTCOLOR", (k, row), (k, row), HexColor(RED)) for row, cell in enumerate(cells) if cell in BAD]
        for row, cell in enumerate(cells):
            if (widths[k] < natural[k] and row >= heads) or any(map(other_font, cell)):
                cells[row] = paragraph(cell, "foot", fontSize=size, leading=leading)
        columns.append(cells)
    rules += [("FONT", *_WHOLE, PLAIN, size, leading), ("VALIGN", *_WHOLE, "TOP")]
    rules += [(f"{side}PADDING", *_WHOLE, padding) for side in ("LEFT", "RIGHT")]
    rules += [(f"{side}PADDING", *_WHOLE, 0.5) for side in ("TOP", "BOTTOM")]
    rules.append(("ROWBACKGROUNDS", (0, heads), (-1, -1), (None, HexColor(STRIPE))))
    if heads:
        rules.append(("FONT", (0, 0), (-1, 0), BOLD, size, leading))
        rules.append(("LINEBELOW", (0, heads - 1), (-1, heads - 1), 0.5, "black"))
    if grid.totals:
        rules.append(("LINEABOVE", (0, -grid.totals), (-1, -grid.totals), 0.5, "black"))
    rows, widths = (
        [list(row) for row in zip(*columns, strict=True)],
        [scale * (w - 2 * PADDING) + 2 * padding for w in widths],
    )
    return _GridTable(rows, widths, style=rules, repeatRows=heads, hAlign="LEFT", spaceBefore=3, spaceAfter=6)


def boxes_of(verdicts: Verdicts, width: float) -> Any:
    """The verdicts as rows of coloured boxes."""
    across = min(len(verdicts.statuses), VERDICTS_IN_A_ROW)
    cells, rules = list[Any](), list[tuple[Any, ...]]()
    for k, (title, status) in enumerate(verdicts.statuses.items()):
        ink, paper = map(HexColor, STATUS_COLOURS[status])
        cells.append(paragraph(f"{title}: {status_in_words(status).upper()}", "verdict", textColor=ink))
        rules.append(("BACKGROUND", *[(k % across, k // across)] * 2, paper))
    cells += [""] * (-len(cells) % across)
    rules += [("VALIGN", *_WHOLE, "MIDDLE"), ("GRID", *_WHOLE, 3, "white")]
    rules += [(f"{side}PADDING", *_WHOLE, 5) for side in ("TOP", "BOTTOM")]
    rows = [cells[k : k + across] for k in range(0, len(cells), across)]
    return Table(rows, width / across, style=rules, spaceBefore=2, spaceAfter=2)
