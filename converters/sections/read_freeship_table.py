"""Read the table of offsets of FREE!ship and DELFTship.

Ten lines give the counts, five flags and the main dimensions. Then come the heights of the waterlines, the aft contour,
a row for each station, and the forward contour. A row has x, the half-breadths, the deck's height and half-breadth, and
the height of the keel. The flags say which of these are there.
"""

from typing import NamedTuple

import numpy as np

from hullgeom.converters.given_lines import GivenLines
from hullgeom.converters.offsets.limits import MOST_OFFSETS, MOST_POINTS_IN_A_CURVE, MOST_SECTIONS, require_few_offsets
from hullgeom.converters.sections.freeship_lines import FreeshipTable, lines_of_a_table
from hullgeom.converters.sections.listed_stations import format_note
from hullgeom.converters.sections.number_lines import NumberLines, line_error, require_few_lines, uses_decimal_commas
from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding
from hullgeom.geometry.axes import FileAxes


class _TableFlags(NamedTuple):
    deck_line: bool
    contour: bool
    aft_contour: bool
    forward_contour: bool
    flat_of_bottom: bool


def read_freeship_table(name: str, text: str, axes: FileAxes) -> GivenLines:
    """The sections, with the contours as stern and stem."""
    require_few_lines(name, text)
    lines = NumberLines(name, text, has_decimal_commas=uses_decimal_commas(text))
    waterlines = lines.count(lines.fields(1, "the number of waterlines")[0][0], "waterlines", MOST_POINTS_IN_A_CURVE)
    stations = lines.count(lines.fields(1, "the number of stations")[0][0], "stations", MOST_SECTIONS, least=2)
    require_few_offsets(name, waterlines * stations, MOST_OFFSETS, "half-breadths")
    flags = _TableFlags(*(_flag(lines, key.replace("_", " ")) for key in _TableFlags._fields))
    for what in ("the length", "the beam", "the draft"):
        lines.fields(1, what)
    z = _at_the_waterlines(lines, waterlines, "the heights of the waterlines")
    if not ((np.diff(z) > 0).all() or (np.diff(z) < 0).all()):
        raise lines.error("the heights of the waterlines are out of order")
    aft = _at_the_waterlines(lines, waterlines, "the aft contour") if flags.aft_contour else None
    rows, numbers = _rows(lines, waterlines, flags)
    forward, findings = None, []
    if flags.forward_contour and lines.ahead():
        forward = _at_the_waterlines(lines, waterlines, "the forward contour")
    # The programs may count a station that they do not write. A forward contour shows that the file is whole.
    is_whole = forward is not None and len(rows) > 1 and forward.max() > np.median(rows[:, 0]) < forward[-1]
    if len(rows) != stations:
        cause = f"the table has {len(rows)} stations, but its second line counts {stations}"
        if not is_whole:
            raise lines.error(
                cause, "The file is cut off, or the count is wrong. Correct the count, or export the table again."
            )
        findings.append(Finding("table-layout", "warning", f"{cause.capitalize()}. Check that none is missing."))
    if flags.forward_contour and forward is None:
        raise lines.error("the file ends before the forward contour", "Add it, or set its flag to 0.")
    if lines.ahead() and not _is_the_end(lines.text()):
        raise lines.error("the table has more lines than its counts and flags allow")
    steps = np.diff(rows[:, 0]) * np.sign(rows[-1, 0] - rows[0, 0])
    if (steps <= 0).any():
        k = int((steps <= 0).argmax()) + 1
        raise line_error(name, numbers[k], f"the station at x = {rows[k, 0]:g} is out of order, or given twice")
    table, more = _table(rows, numbers, z, flags)
    table = table._replace(aft=aft, forward=forward).in_rising_order()
    note = format_note("FREE!ship's or DELFTship's table of offsets", axes)
    return lines_of_a_table(name, table, axes, [note, *findings, *more])


def _is_the_end(line: str) -> bool:
    return line.strip('",; \t').upper() == "EOF"


def _flag(lines: NumberLines, what: str) -> bool:
    (value,), _ = lines.fields(1, f"the flag for the {what}")
    if value not in (0, 1):
        raise lines.error(f"the flag for the {what} is {value:g}, and must be 0 or 1")
    return value == 1


def _at_the_waterlines(lines: NumberLines, count: int, what: str) -> Floats:
    if len(row := lines.row(what)) != count:
        remedy = "Check the number of waterlines and the flags at the top."
        raise lines.error(
            f"the line has {len(row)} numbers, but {what} should have {count}, one for each waterline", remedy
        )
    return np.array(row)


def _rows(lines: NumberLines, waterlines: int, flags: _TableFlags) -> tuple[Floats, list[int]]:
    """The rows of the stations, and the numbers of their lines."""
    width = 1 + waterlines + 2 * flags.deck_line + flags.contour + flags.flat_of_bottom
    rows: list[list[float]] = []
    numbers = []
    while (line := lines.ahead()) and not _is_the_end(line):
        if flags.forward_contour and rows and len(lines.words(line)) == waterlines:
            break
        if len(row := lines.row("a station")) != width:
            remedy = "Fill in what is missing, or check the number of waterlines and the flags at the top."
            raise lines.error(f"a station has {len(row)} numbers, but should have {width}", remedy)
        rows.append(row)
        numbers.append(lines.number)
        require_few_offsets(lines.name, len(rows), MOST_SECTIONS, "stations or more")
    return np.array(rows).reshape(-1, width), numbers


def _table(rows: Floats, numbers: list[int], z: Floats, flags: _TableFlags) -> tuple[FreeshipTable, list[Finding]]:
    """The columns of the rows. That of the flat of bottom is wherever it makes the others agree best."""

    def taken(flat: int | None) -> FreeshipTable:
        rest = rows if flat is None else np.delete(rows, flat, axis=1)
        deck = rest[:, [len(z) + 2, len(z) + 1]] if flags.deck_line else None
        keel = rest[:, -1] if flags.contour else None
        return FreeshipTable(
            rest[:, 0], z, rest[:, 1 : len(z) + 1], numbers, deck, keel, None if flat is None else rows[:, flat]
        )

    if not flags.flat_of_bottom:
        return taken(None), []
    last = rows.shape[1] - 1
    flat = min((last, last - flags.contour, len(z) + 1, 1), key=lambda k: taken(k).in_rising_order().contradictions())
    message = (
        f"The half-breadth of the flat of bottom was taken from column {flat + 1}, where it fits best. "
        "Check the bottom in `hullgeom check --plot`."
    )
    return taken(flat), [Finding("table-layout", "warning", message)]
