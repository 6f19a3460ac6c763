"""Rows as CSV or XLSX. A user's text stays text in both, and rows are written as they come, however many."""

import csv
import io
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import IO, Any, NamedTuple

MOST_IN_A_SHEET, MOST_IN_A_CELL = 1_048_576, 32_767
# A column is as wide as its longest text in the first rows, within these numbers of characters.
ROWS_MEASURED, NARROWEST, WIDEST = 1000, 12, 120


class Tab(NamedTuple):
    """A sheet of a workbook. Its first row is the heading, which stays in view with so many columns."""

    title: str
    rows: Iterable[Sequence[Any]]
    frozen_columns: int = 0


class Digits(str):
    """A number that is already written out, and that may begin with a minus sign."""


def write_csv(file: IO[bytes], rows: Iterable[Iterable[Any]]) -> None:
    """Write rows as UTF-8. A text that a spreadsheet would take for a formula gets an apostrophe before it."""
    text = io.TextIOWrapper(file, encoding="utf-8", newline="")
    csv.writer(text).writerows([_guarded(value) if type(value) is str else value for value in row] for row in rows)
    text.detach()


def _guarded(text: str) -> str:
    return f"'{text}" if text.lstrip().startswith(("=", "+", "-", "@")) else text


def write_workbook(file: IO[bytes], tabs: Iterable[Tab]) -> None:
    """Write sheets as XLSX. One that is too long raises OSError, as a full disk does."""
    from openpyxl import Workbook
    from openpyxl.utils import get_column_letter

    book = Workbook(write_only=True)
    for tab in tabs:
        sheet, rows = book.create_sheet(tab.title), iter(tab.rows)
        first = list(islice(rows, ROWS_MEASURED))
        sheet.freeze_panes = f"{get_column_letter(tab.frozen_columns + 1)}2"
        for column in range(max(map(len, first), default=0)):
            texts = [row[column] for row in first if column < len(row) and isinstance(row[column], str)]
            longest = max(map(len, texts), default=0)
            sheet.column_dimensions[get_column_letter(column + 1)].width = min(max(longest + 2, NARROWEST), WIDEST)
        for number, row in enumerate(chain(first, rows)):
            if number == MOST_IN_A_SHEET:
                raise OSError(f"a sheet holds {MOST_IN_A_SHEET - 1} rows at most; write CSV or Parquet")
            sheet.append([_text_cell(sheet, v, is_bold=number == 0) if isinstance(v, str) else v for v in row])
    book.save(file)


def _text_cell(sheet: Any, text: str, *, is_bold: bool) -> Any:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font

    cell = WriteOnlyCell(sheet, text[:MOST_IN_A_CELL])
    cell.data_type = "s"  # Text that begins with = stays text.
    if is_bold:
        cell.font = Font(bold=True)
    return cell
