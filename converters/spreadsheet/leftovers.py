"""The rows and the columns of a table that hold numbers and were not used. None is left out without a warning."""

import re
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from hullgeom.converters.spreadsheet.cells import Row, Worksheet
from hullgeom.converters.spreadsheet.numbers import LONGEST_CELL, is_number, is_value
from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding, fold
from hullgeom.core.options import LARGEST

# A total agrees with the cells that it sums within this share, which allows for their rounding.
TOTAL_AGREES = 5e-3
MOST_NAMED = 20

_WITH_A_UNIT = re.compile(r"[-+(]?[.,]?\d[\d.,' ]*\)? ?(%|[a-z°.·/]{1,6}[234]?)?", re.I)


def holds_a_number(cell: str) -> bool:
    """Whether a cell holds a number, with or without a unit, be it one that no reader knows."""
    return len(cell) <= LONGEST_CELL and (_WITH_A_UNIT.fullmatch(cell) is not None or is_value(cell))


def plain_numbers(cells: Iterable[str]) -> Floats:
    """The numbers in the cells that are written plainly, for a check of sums; NaN for any other cell."""

    def plain(cell: str) -> float:
        try:
            return float(cell.replace(" ", "").replace(",", "" if "." in cell else ".")) if is_number(cell) else np.nan
        except ValueError:
            return np.nan

    numbers = np.array([*map(plain, cells)], dtype=float)
    return np.where(np.abs(numbers) < LARGEST, numbers, np.nan)


def is_counting(cells: Iterable[str]) -> bool:
    """Whether a column only numbers its rows, be it afresh in each group."""
    counts = plain_numbers(filter(None, cells))
    if len(counts) < 2:
        return bool(counts.tolist() == [1])
    return bool(counts[0] in (0, 1) and counts.max() > 1 and ((np.diff(counts) == 1) | (counts[1:] == 1)).all())


def rows_left_out(sheet: Worksheet, rows: Iterable[Row], code: str, fewest: int = 1) -> list[Finding]:
    """A warning that names those of some unused rows that have at least so many numbers."""
    named = []
    for row in sorted(rows):
        cells = [cell for cell in row.cells if cell]
        count = sum(holds_a_number(cell.lstrip("#/ ")) for cell in cells)
        # Where spaces separate the cells, each word of a title is one.
        if count >= fewest and not (sheet.by_spaces and 2 * count <= len(cells)):
            named.append(f'row {row.number} ("{cells[0][:40]}")')
    message = (
        f"{sheet.name}: these rows hold numbers, but were left out: {fold(named, MOST_NAMED)}. "
        "If one belongs to the table, put it under the header, remove any comment mark and fill in all its cells."
    )
    return [Finding(code, "warning", message)] if named else []


def columns_left_out(sheet: Worksheet, header: Row, columns: Iterable[int], code: str, remedy: str) -> list[Finding]:
    """A warning that names some columns that hold numbers and were left out."""
    named = [
        f'"{header.cell(k)[:60]}"' if header.cell(k) else f"{sheet.letters(k)}, which has no heading" for k in columns
    ]
    message = f"{sheet.name}: these columns hold numbers, but were left out: {fold(named, MOST_NAMED)}. {remedy}"
    return [Finding(code, "warning", message)] if named else []


def unread_columns(rows: Sequence[Row], read: Collection[int]) -> list[int]:
    """The columns that were not read and hold numbers, other than a count of the rows."""
    filled = {k for row in rows for k, cell in enumerate(row.cells) if cell and k not in read and holds_a_number(cell)}
    return [k for k in sorted(filled) if not is_counting(row.cell(k) for row in rows)]


def beside_the_offsets(sheet: Worksheet, header: Row, rows: Sequence[Row], read: Collection[int]) -> list[Finding]:
    """Warnings of the columns and the rows with numbers beside a list of points, of which some were read."""
    taken = {row.number for row in (header, *rows)}
    rest = [row for row in (*sheet.rows, *sheet.comments) if row.number not in taken and not _repeats(row, header)]
    rest = [row for k, row in enumerate(rest) if k > MOST_NAMED or not _is_total(row, rows)]
    unread = [k for k in unread_columns(rows, read) if not _is_total_column(k, rows, read)]
    findings = columns_left_out(sheet, header, unread, "table-layout", "If one holds offsets, correct its heading.")
    # One number is a figure in a title, and no point of the hull.
    return findings + rows_left_out(sheet, rest, "table-layout", fewest=2)


def _repeats(row: Row, header: Row) -> bool:
    """Whether a row is the header again, but for the titles that begin each."""
    return all(cell == header.cell(k) for k, cell in enumerate(row.cells) if holds_a_number(cell))


def _is_total(row: Row, rows: Sequence[Row]) -> bool:
    columns = (k for k, cell in enumerate(row.cells) if holds_a_number(cell))
    return all(_adds_up(row.cell(k), (other.cell(k) for other in rows)) for k in columns)


def _is_total_column(column: int, rows: Sequence[Row], read: Collection[int]) -> bool:
    """Whether a column is the sum of those that were read. The first column that was read labels the rows."""
    return all(_adds_up(row.cell(column), map(row.cell, sorted(read)[1:])) for row in rows)


def _adds_up(total: str, cells: Iterable[str]) -> bool:
    return bool(np.isclose(plain_numbers([total])[0], np.nansum(plain_numbers(cells)), rtol=TOTAL_AGREES))
