"""Results as text for a terminal."""

import re
import shutil
import textwrap

from hullgeom.core.output import printable
from hullgeom.core.results import Result
from hullgeom.report.formatting import Grid, shortened
from hullgeom.report.result_blocks import blocks_of

GAP = "  "
# In a listing, a value that is longer than this pushes its unit along.
VALUE = 11

_BEFORE_A_UNIT, _TIE = re.compile(r"(?<=\d) (?=%|(?:m[m²³]?|t|s|kn)\b)"), "\N{NO-BREAK SPACE}"


def as_text(result: Result, *, with_rows: bool = True) -> str:
    """The particulars, the rows in as many blocks as the terminal's width needs, the criteria and the findings."""
    width = max(shutil.get_terminal_size((120, 24)).columns, 40)
    texts = [f"{result.title}: {printable(result.name)}"]
    for block in blocks_of(result, with_rows=with_rows):
        if isinstance(block, str):
            texts.append(_filled(block, width))
        else:
            texts += (_ruled(grid, width) for grid in _for_a_console(block).folded(width, len(GAP)))
    findings = "\n".join(_filled(printable(str(finding)), width, 4) for finding in result.findings)
    return "\n\n".join(filter(None, [*texts, findings]))


def _filled(text: str, width: int, indent: int = 0) -> str:
    """A paragraph in lines. It is not broken between a number and its unit, nor within a flag or a name."""
    tied = _BEFORE_A_UNIT.sub(_TIE, text)
    return textwrap.fill(tied, width, subsequent_indent=" " * indent, break_on_hyphens=False).replace(_TIE, " ")


def _for_a_console(grid: Grid) -> Grid:
    """The table with its long texts cut short if it folds, and with signs that a legacy console has too."""

    def plain(cell: str) -> str:
        return (shortened(cell) if grid.repeated else cell).replace("≥", ">=").replace("≤", "<=")

    return grid._replace(columns=[column._replace(cells=[*map(plain, column.cells)]) for column in grid.columns])


def _ruled(grid: Grid, width: int) -> str:
    columns = []
    for column in grid.columns:
        room = column.width if column.heads or column.is_text else VALUE
        columns.append([(str.ljust if column.is_text else str.rjust)(c, room) for c in (*column.heads, *column.cells)])
    lines = [GAP.join(line).rstrip() for line in zip(*columns, strict=True)]
    if not grid.columns[0].heads:  # A long value of a listing goes on under itself.
        indent = min(grid.columns[0].width + len(GAP), width // 2)
        lines = [_filled(line, width, indent) if len(line) > width else line for line in lines]
    return "\n".join([*filter(None, [grid.caption]), *lines])
