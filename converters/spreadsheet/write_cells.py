"""Rows as CSV or XLSX. A user's text stays text in both, and rows are written as they come, however many."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import IO, Any, NamedTuple

MOST_IN_A_SHEET, MOST_IN_A_CELL = 1_048_576, 32_767
# A column is as wide as its longest text in the first rows, within these numbers of characters.
ROWS_MEASURED, NARROWEST, WIDEST = 1000, 12, 120
_NEEDS_QUOTES = re.compile(r'[,"\r\n]')


class Tab(NamedTuple):
    """A sheet of a workbook. Its first row is the heading, which stays in view with so many columns."""

    title: str
    rows: Iterable[Sequence[Any]]
    frozen_columns: int = 0


def write_csv(file: IO[bytes], rows: Iterable[Iterable[Any]]) -> None:
    """Write rows of values."""
    fields = ([*map(csv_field, row)] for row in rows)
    write_fields(file, (['""'] if row == [""] else row for row in fields))  # That row would be a blank line.


def write_fields(file: IO[bytes], rows: Iterable[Iterable[str]]) -> None:
    """Write rows of what `csv_field` gives, as UTF-8. What many rows share is thus written out only once."""
    file.writelines(f"{','.join(row)}\r\n".encode() for row in rows)


def csv_field(value: Any) -> str:
    """A value as it stands in a CSV file. A text that a spreadsheet would take for a formula gets an apostrophe."""
    if not isinstance(value, str):
        return "" if value is None else str(value)
    text = f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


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
