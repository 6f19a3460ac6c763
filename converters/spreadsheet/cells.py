"""From a text file or a workbook to rows of cells."""

import csv
import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from hullgeom.converters.input_file import decode, read_bytes
from hullgeom.core.errors import InputError

MOST_BYTES = 20_000_000
MOST_UNPACKED_WORKBOOK = 100_000_000
MOST_CELLS = 1_000_000
LINES_TO_GUESS_FROM = 200
SPACES = " "
COMMENT_MARKS = ("# ", "##", "//")
SEPARATORS = ("\t", ";", "|", ",", SPACES)

_UNIT_IN_A_FORMAT = re.compile(r'[0#]\\? ?" ?(kg|lbs?|mm|cm|ft|in)"', re.I)
_LIKE_A_NUMBER = re.compile(
    r"[-+]?[.,]?\d(?:[\d.,]| (?=\d{3}(?!\d)))*(e[-+]?\d+)?\s?[a-z]{0,2}|\d+-\d+-\d[-+]?|\d+'[-\d /]*\"?", re.I
)


class Row(NamedTuple):
    """The trimmed cells of a row that is not blank, and its number as a spreadsheet shows it."""

    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """The text in a column; empty past the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def is_comment(self) -> bool:
        """Whether the row begins with a comment mark."""
        return self.cell(0).startswith(COMMENT_MARKS)


class Worksheet(NamedTuple):
    """The rows of a file. Where spaces separate the cells, an empty one leaves no trace.

    `others` names the sheets of a workbook that were not read. `comments` are the rows that begin with a comment
    mark, which are not among `rows`.
    """

    name: str
    rows: list[Row]
    separator: str | None = None
    others: tuple[str, ...] = ()
    comments: tuple[Row, ...] = ()

    @property
    def by_spaces(self) -> bool:
        """Whether spaces separate the cells."""
        return self.separator == SPACES

    def place(self, row: Row, column: int) -> str:
        """The file, the row and the column, for a message."""
        return f"{self.name}, {self.cell(row, column)}"

    def cell(self, row: Row, column: int) -> str:
        """The row and the column, as a spreadsheet shows them."""
        return f"row {row.number}, column {self.letters(column)}"

    def letters(self, column: int) -> str:
        """A column as a spreadsheet shows it."""
        letters = ""
        while column >= 0:
            letters, column = chr(ord("A") + column % 26) + letters, column // 26 - 1
        return letters


def read_sheet(path: Path, heading: str | None = None) -> Worksheet:
    """Read a table, whatever its encoding and its separator. A table of words needs the pattern of a `heading`."""
    content = read_bytes(path, MOST_BYTES)
    clean = str.strip if heading else tidy  # A file's name must keep its very letters.
    if content.startswith(b"PK\x03\x04"):
        table, others = _workbook_rows(path.name, content)
        rows, comments = _rows(path.name, table, clean)
        return Worksheet(path.name, rows, others=others, comments=comments)
    text = decode(content).rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{path.name} is neither text nor an XLSX workbook. Save it as CSV or XLSX.")
    lines = re.split(r"\r\n|\r|\n", text)
    start = lines[:LINES_TO_GUESS_FROM]
    try:
        separator = _beside(heading, start) if heading else _separator(start)
        rows, comments = _rows(path.name, _split(lines, separator), clean)
    except csv.Error as error:
        raise InputError(f"{path.name} is not a table: {error}. Check its quotation marks.") from error
    if lines[-1] and _stops_short(rows):
        raise InputError(
            f"{path.name} stops in the middle of row {rows[-1].number}, so it may be truncated. "
            "Copy it again or, if the row is complete, end it with a line break."
        )
    return Worksheet(path.name, rows, separator, comments=comments)


def _stops_short(rows: list[Row]) -> bool:
    """Whether the last row of a grid has fewer cells than those before it."""
    if len(rows) < 4 or not _LIKE_A_NUMBER.fullmatch(rows[-1].cells[0]):
        return False
    last, before, earlier = (len(row.cells) for row in rows[:-4:-1])
    return last < before == earlier and before > 4


def _separator(lines: list[str]) -> str:
    """The separator that fits the lines best.

    Commas and spaces also occur within numbers, so they separate cells only where nothing else does.
    """
    fitness = {mark: (_fitness(lines, mark), mark != SPACES and mark in lines[0]) for mark in SEPARATORS}
    plain = [mark for mark in SEPARATORS[:3] if fitness[mark][0] > len(lines) / 2]
    return max(plain or SEPARATORS, key=fitness.__getitem__)


def _beside(heading: str, lines: list[str]) -> str:
    """The separator that makes the longest row with that heading in it."""

    def width(separator: str) -> int:
        rows = (row for row in _split(lines, separator) if any(re.fullmatch(heading, tidy(c), re.I) for c in row))
        return len(next(rows, ()))

    return max(SEPARATORS[:-1], key=width)


def _split(lines: list[str], separator: str) -> list[list[str]]:
    if separator == SPACES:
        lines = [re.sub(r"\s(?=[(\[]\w+[)\]])", "", " ".join(line.split())) for line in lines]
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    for cells in reader:
        rows += [cells] + [[]] * (reader.line_num - len(rows) - 1)
    return rows


def _fitness(lines: list[str], separator: str) -> int:
    """A separator's score: the cells that look like numbers, less the others, in rows with two or more numbers."""
    score = 0
    for row in _split(lines, separator):
        cells = [cell for cell in map(tidy, row) if cell]
        if (numbers := sum(bool(_LIKE_A_NUMBER.fullmatch(cell)) for cell in cells)) > 1:
            score += 2 * numbers - len(cells)
    return score


def tidy(cell: str) -> str:
    """A cell's text, trimmed and with plain digits, signs and spaces."""
    if not cell.isascii():
        cell = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", cell)
        cell = unicodedata.normalize("NFKC", cell).translate(
            {0x2212: "-", 0x2044: "/", 0xFEFF: "", 0x200B: "", 0x2032: "'", 0x2019: "'", 0x201D: '"'}
        )
    return cell.strip()


def _rows(name: str, table: list[list[str]], clean: Callable[[str], str]) -> tuple[list[Row], tuple[Row, ...]]:
    """The rows of a table that are not blank, and apart from them its comments."""
    if sum(map(len, table)) > MOST_CELLS:
        raise InputError(f"{name} has more than {MOST_CELLS} cells, the limit for a table. Keep fewer points.")
    filled = [row for number, cells in enumerate(table, 1) if any((row := Row(number, [*map(clean, cells)])).cells)]
    if all(row.is_comment for row in filled):
        raise InputError(f"{name} has only empty cells and comments. Save it again, with the table's sheet in front.")
    return [row for row in filled if not row.is_comment], tuple(row for row in filled if row.is_comment)


def _workbook_rows(name: str, content: bytes) -> tuple[list[list[str]], tuple[str, ...]]:
    """The sheet that the workbook opens on, and the names of the others that hold anything."""
    import openpyxl

    table, width = list[list[str]](), 0
    try:
        if sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(content)).infolist()) > MOST_UNPACKED_WORKBOOK:
            raise InputError(f"{name} unpacks to over {MOST_UNPACKED_WORKBOOK // 10**6} MB. Save the offsets alone.")
        with warnings.catch_warnings(action="ignore"):  # Of styles and extensions, which do not concern the values.
            values, formulas = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=only).active
                for only in (True, False)
            )
            assert values is not None and values.parent is not None and formulas is not None
            for sheet in (*values.parent.worksheets, formulas):
                sheet.reset_dimensions()  # The size that a sheet states may be stale, and would cut it short.
            filled = (s.title for s in values.parent.worksheets if any(map(any, s.iter_rows(values_only=True))))
            others = tuple(title for title in filled if title != values.title)
            for rows in zip(values.iter_rows(values_only=True), formulas.iter_rows(), strict=True):
                # A formula that was never computed must not pass for an empty cell.
                pairs = zip(*rows, strict=True)
                table.append(
                    [_text(cell.value if value is None else value, cell.number_format) for value, cell in pairs]
                )
                width = max(width, len(table[-1]))
                if (width + 1) * len(table) > 4 * MOST_CELLS:
                    raise InputError(f"{name} spans more than {4 * MOST_CELLS} cells. Save the table alone.")
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise.
        raise InputError(f"{name} is a damaged workbook ({error}). Save it again as XLSX or CSV.") from error
    return [row + [""] * (width - len(row)) if row else row for row in table], others


def _text(value: object, number_format: str | None) -> str:
    """The text of a workbook's cell. A number that its format shows in a unit other than ours keeps that unit."""
    # With an exponent, a number cannot be mistaken for one with a thousands separator.
    text = "" if value is None else f"{value:.17e}" if isinstance(value, float) else str(value)
    shown = _UNIT_IN_A_FORMAT.search(number_format or "") if isinstance(value, int | float) else None
    return f"{text} {shown[1]}" if shown else text
