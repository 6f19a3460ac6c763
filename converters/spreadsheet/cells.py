"""From a text file or a workbook to rows of cells."""

import csv
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from hullgeom.converters.input_file import decode, read_bytes
from hullgeom.converters.spreadsheet.workbook import OpenWorkbook, is_a_workbook
from hullgeom.core.errors import InputError

MOST_BYTES = 20_000_000
MOST_CELLS = 1_000_000
LINES_TO_GUESS_FROM = 200
SPACES = " "
COMMENT_MARKS = ("# ", "##", "//")
SEPARATORS = ("\t", ";", "|", ",", SPACES)

_LIKE_A_NUMBER = re.compile(
    r"[-+]?(?:\d+(?:[., ]\d{3})*(?:[.,]\d+|\.)?|[.,]\d+)(e[-+]?\d+)?\s?[a-z]{0,2}"  # With any unit.
    r"|\d+-\d+-\d[-+]?|\d+'[-\d /]*\"?"  # Feet and inches.
    r"|(?:\d+[ -])?[\d.]+/[\d.]+",  # A fraction or a pair.
    re.I,
)


class Row(NamedTuple):
    """The trimmed cells of a row that is not blank, and its number as a spreadsheet shows it."""

    number: int
    cells: list[str]

    def cell(self, column: int) -> str:
        """The text in a column; empty past the end of the row."""
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def text(self) -> str:
        """The cells that are filled, with a space between them."""
        return " ".join(filter(None, self.cells))

    @property
    def is_comment(self) -> bool:
        """Whether the row begins with a comment mark."""
        return self.cell(0).startswith(COMMENT_MARKS)


class Worksheet(NamedTuple):
    """The rows of a file. Where spaces separate the cells, an empty one leaves no trace.

    `others` names the sheets of a workbook that were not read. `comments` are the rows that begin with a comment
    mark, which are not among `rows`. `title` is the sheet's own name in a workbook.
    """

    name: str
    rows: list[Row]
    separator: str | None = None
    others: tuple[str, ...] = ()
    comments: tuple[Row, ...] = ()
    title: str = ""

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
    content = bytes_of_a_table(path)
    if is_a_workbook(content):
        workbook = OpenWorkbook(path.name, content)
        sheet = sheet_of_rows(path.name, workbook.table(workbook.front), heading)
        return sheet._replace(others=tuple(title for title in workbook.titles if title != workbook.front))
    return sheet_of_text(path.name, decode(content), heading)


def bytes_of_a_table(path: Path) -> bytes:
    """The content of a text file or a workbook."""
    return read_bytes(path, MOST_BYTES)


def sheet_of_rows(name: str, table: list[list[str]], heading: str | None = None) -> Worksheet:
    """The sheet that has some cells."""
    rows, comments = _rows(name, table, heading)
    return Worksheet(name, rows, comments=comments)


def sheet_of_text(name: str, text: str, heading: str | None = None) -> Worksheet:
    """The table in a text file."""
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError(f"{name} is neither text nor an XLSX workbook. Save it as CSV or XLSX.")
    lines = re.split(r"\r\n|\r|\n", text)
    start = lines[:LINES_TO_GUESS_FROM]
    try:
        separator = _beside(heading, start) if heading else _separator(start)
        rows, comments = _rows(name, _split(lines, separator), heading)
    except csv.Error as error:
        raise InputError(f"{name} is not a table: {error}. Check its quotation marks.") from error
    if lines[-1] and _stops_short(rows):
        raise InputError(
            f"{name} stops in the middle of row {rows[-1].number}, so it may be truncated. "
            "Copy it again or, if the row is complete, end it with a line break."
        )
    return Worksheet(name, rows, separator, comments=comments)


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
    least = max(len(lines), fitness[","][0]) / 2
    plain = [mark for mark in SEPARATORS[:3] if fitness[mark][0] > least]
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
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=separator, skipinitialspace=True)
    rows: list[list[str]] = []
    for cells in reader:
        if reader.line_num > len(rows) + 1:  # A quoted cell has several lines.
            cells = [cell.replace("\n", " ") for cell in cells]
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


def quoted(cell: str) -> str:
    """A cell's text for a message: on one line, cut short, and with a workbook's number as it shows."""
    text = re.sub(r"\d\.\d{17}e[-+]\d+", lambda number: f"{float(number[0]):g}", cell[:200])
    return f'"{" ".join(text.split())[:60]}"'


def tidy(cell: str) -> str:
    """A cell's text, trimmed and with plain digits, signs and spaces."""
    if not cell.isascii():
        cell = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", cell)
        cell = re.sub(r"(?<=\d)[\u2010-\u2014](?=\d)", "-", cell)
        cell = unicodedata.normalize("NFKC", cell).translate(
            {0x2212: "-", 0x2044: "/", 0xFEFF: "", 0x200B: "", 0x2032: "'", 0x2019: "'", 0x201D: '"'}
        )
    return cell.strip()


def _rows(name: str, table: list[list[str]], heading: str | None) -> tuple[list[Row], tuple[Row, ...]]:
    """The rows of a table that are not blank, and apart from them its comments."""
    if sum(map(len, table)) > MOST_CELLS:
        raise InputError(f"{name} has more than {MOST_CELLS} cells, the limit for a table. Keep fewer points.")
    clean = str.strip if heading else tidy  # A file's name must keep its very letters.
    filled = [row for number, cells in enumerate(table, 1) if any((row := Row(number, [*map(clean, cells)])).cells)]
    if all(row.is_comment for row in filled):
        raise InputError(
            f"{name} has only empty cells and comments. Select the sheet that holds the table, and save the file again."
        )
    return [row for row in filled if not row.is_comment], tuple(row for row in filled if row.is_comment)
