"""A list of items, such as weights or the members of a section: its header, its rows and its units."""

import re
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import Any, NamedTuple

from hullgeom.converters.spreadsheet.cells import Row, Worksheet
from hullgeom.converters.spreadsheet.leftovers import (
    MOST_NAMED,
    holds_a_number,
)
from hullgeom.converters.spreadsheet.numbers import UNIT, NumberReader, is_number
from hullgeom.converters.spreadsheet.sums import Naming
from hullgeom.converters.spreadsheet.titles import MASS_UNIT, mentions_a_length_unit, size_of, units_in
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold

MOST_ITEMS = 50_000
HEADER_WITHIN = 50
BLANK = ("", "-", "–", "—", "n/a")
TOTAL = re.compile(r"\b((sub|grand)?.?totals?|totale|totaal|sum|summe|zwischensumme|gesamt|σύνολο)\b|^[Σ∑]", re.I)
DECIMAL_COMMA = re.compile(r"-?(\d+,(\d{1,2}|\d{4,})|0,\d+|\d{4,},\d+)")

_A_UNIT = re.compile(rf"[(\[]?(?:(?:{UNIT})\^?[234]?|(?:{MASS_UNIT})(?:[ .·*×-]?(?:{UNIT}))?|-|%|)[)\]]?", re.I)

Meaning = Callable[[str], tuple[str | None, float | None]]


class ListItem(NamedTuple):
    """An item of a list: its row's place for messages, and its keys as a ship file has them. An x may be a frame."""

    place: str
    keys: dict[str, Any]


class ListColumn(NamedTuple):
    """A column's place, and the size of the unit that its heading names."""

    number: int
    unit: float | None


class Listing(NamedTuple):
    """A list: its header, the columns by key, the rows that hold an item or a total, and all other rows.

    `has_names` says that most rows have a name, so that a row without may be a sum.
    """

    sheet: Worksheet
    header: Row
    columns: dict[str, ListColumn]
    rows: list[Row]
    rest: list[Row]
    has_names: bool = False

    @property
    def read(self) -> set[int]:
        """The places of the columns that were understood."""
        return {column.number for column in self.columns.values()}

    @property
    def unused(self) -> list[str]:
        """The headings that were not understood."""
        return [cell for number, cell in enumerate(self.header.cells) if cell and number not in self.read]

    @property
    def titles(self) -> list[Row]:
        """The rows that are no items, to be read as text. Words that only spaces separate are one cell again."""
        return [Row(row.number, [" ".join(row.cells)]) for row in self.rest] if self.sheet.by_spaces else self.rest

    def text(self, row: Row, key: str) -> str:
        """The text in a row's cell, or nothing if it is blank or there is no such column."""
        text = row.cell(self.columns[key].number) if key in self.columns else ""
        return "" if text.lower() in BLANK else text

    def name(self, row: Row) -> str:
        """The item's name, or else its row."""
        return self.text(row, "name")[:200] or f"row {row.number}"

    def label(self, row: Row) -> str:
        """A row and its name, for a message."""
        return f"row {row.number} ({name[:40]})" if (name := self.text(row, "name")) else f"row {row.number}"

    def labels(self, numbers: Iterable[int]) -> str:
        """The numbers and names of some of `rows`, for a message. They are chosen by their places in `rows`."""
        return fold((self.label(self.rows[number]) for number in sorted(numbers)), MOST_NAMED)

    def words(self, row: Row) -> frozenset[str]:
        """The words of a row's name. The two sides count as one word."""
        return frozenset(re.findall(r"[^\W\d_]+", re.sub("starboard|stbd", "port", self.text(row, "name").lower())))

    def naming(self, row: Row) -> Naming:
        """Whether a row is named as a total, as a group or plainly.

        A total's word may stand in any column, if that of the names is empty.
        """
        if TOTAL.search((self.text(row, "name") or " ".join(row.cells)).replace("_", " ")):
            return Naming.TOTAL
        return Naming.GROUP if self.has_names and not self.text(row, "name") else Naming.PLAIN


def listing_of(
    sheet: Worksheet, meaning: Meaning, needed: Sequence[str], known: Collection[str], alone: str = ""
) -> Listing:
    """The list under the first row that names all the needed columns, of which the amount is the first.

    Units may stand in a row of their own. A row is an item too if it has only the key `alone`.
    """
    every_row = sorted([*sheet.rows, *sheet.comments])
    best = Listing(sheet, Row(0, []), {}, [], [])
    for number, row in sorted(
        enumerate(every_row[: HEADER_WITHIN + len(sheet.comments)]), key=lambda r: r[1].is_comment
    ):
        under = every_row[number + 1] if number + 1 < len(every_row) else Row(0, [])
        has_units = any(under.cells) and all(_A_UNIT.fullmatch(cell.lstrip("# ")) for cell in under.cells)
        headings = [_with_unit(cell, under.cell(k)) if has_units else cell for k, cell in enumerate(row.cells)]
        meanings = [*map(meaning, headings)]
        found = Listing(sheet, row, {key: ListColumn(k, unit) for k, (key, unit) in enumerate(meanings) if key}, [], [])
        if all(key in found.columns for key in needed):
            heads = (row.cells, under.cells) if has_units else (row.cells,)
            rows = [other for other in every_row if other.cells not in heads]
            return _with_rows(found._replace(columns=_columns_of(sheet, row, meanings, rows)), rows, needed, alone)
        best = max(best, found, key=lambda listing: len(listing.columns))
    lacking = " and ".join(key for key in needed if key not in best.columns)
    if best.columns and best.unused:
        lacking += f", and these headings are not known: {fold(best.unused)}"
    raise InputError(
        f"{sheet.name} has no column for {lacking}. "
        f"Use the headings {', '.join(known)}, of which {', '.join(needed)} are required."
    )


def _with_unit(title: str, unit: str) -> str:
    """A heading with the unit that stands under it, unless it has that already."""
    unit = unit.strip("()[]# -")
    return title if not unit or title.endswith((f"({unit})", f"[{unit}]")) else f"{title} {unit}"


def _columns_of(
    sheet: Worksheet, header: Row, meanings: list[tuple[str | None, float | None]], rows: list[Row]
) -> dict[str, ListColumn]:
    """The columns by key.

    Of two columns of names, the one with more words counts, since the other numbers the items.
    """
    columns: dict[str, ListColumn] = {}
    for number, (key, unit) in enumerate(meanings):
        if key in columns and key != "name":
            place, cell = sheet.place(header, number), header.cells[number][:60]
            raise InputError(f'{place}: "{cell}" is a second column for the {key}. Keep only one of them.')
        if key is not None:
            columns[key] = ListColumn(number, unit)
    if names := [number for number, (key, _) in enumerate(meanings) if key == "name"]:
        wordiest = max(names, key=lambda k: sum(bool(row.cell(k)) and not holds_a_number(row.cell(k)) for row in rows))
        columns["name"] = ListColumn(wordiest, None)
    return columns


def _with_rows(listing: Listing, rows: list[Row], needed: Sequence[str], alone: str) -> Listing:
    def is_item(row: Row) -> bool:
        if row.number < listing.header.number or row.cell(0).startswith("//"):
            return False
        if row.is_comment:  # A name may begin with #, as in "# 2 hold".
            return holds_a_number(listing.text(row, needed[0])) and all(listing.text(row, key) for key in needed)
        return any(listing.text(row, key) for key in needed) or holds_a_number(listing.text(row, alone))

    sheet, items = listing.sheet, [*filter(is_item, rows)]
    if len(items) > MOST_ITEMS:
        raise InputError(f"{sheet.name} has {len(items)} rows; the limit is {MOST_ITEMS}. Sum them by group.")
    if not items:
        raise InputError(f"{sheet.name} has nothing under its header. Add a row for each item.")
    has_names = 2 * sum(bool(listing.text(row, "name")) for row in items) > len(items)
    listing = listing._replace(rows=items, rest=[row for row in rows if not is_item(row)], has_names=has_names)
    _require_order(sheet, listing, len(listing.header.cells))
    return listing


def unit_in_the_titles(listing: Listing, code: str, *, is_mass: bool) -> tuple[float | None, list[Finding]]:
    """The size of the unit of mass, or of length, that the text above or below the items names."""
    sheet, first, last = listing.sheet, listing.rows[0].number, listing.rows[-1].number
    named = [
        (row, word, size)
        for row in listing.titles
        for word in units_in(row)
        if (size := size_of(word, is_mass=is_mass))
    ]
    outside = [size for row, _, size in named if not first < row.number < last]
    unit = outside[0] if outside else 1.0
    if (other := next((naming for naming in named if naming[2] != unit), None)) is not None:
        raise InputError(
            f'{sheet.name}, row {other[0].number}: it is not clear which rows and columns the unit "{other[1]}" '
            "applies to. Name each column's unit in its heading, and use one unit in a column."
        )
    if unit == 1:
        return None, []
    (title, word, _), quantity = named[0], "masses" if is_mass else "lengths"
    message = f"{sheet.name}: the {quantity} were read in {word}, as row {title.number} says."
    return unit, [Finding(code, "note", message)]


def with_title_lengths(listing: Listing, keys: Sequence[str], code: str) -> tuple[Listing, list[Finding]]:
    """The list with the unit of its titles in the columns of lengths that name none, and the findings on that."""
    if not (bare := [key for key in keys if key in listing.columns and listing.columns[key].unit is None]):
        return listing, []
    unit, findings = unit_in_the_titles(listing, code, is_mass=False)
    if unit is None and (title := next(filter(mentions_a_length_unit, listing.titles), None)):
        message = (
            f"row {title.number} names a unit of length, but the lengths were not read in that unit. "
            "Name the unit in their headings."
        )
        findings.append(Finding(code, "warning", f"{listing.sheet.name}, {message}"))
    return listing._replace(
        columns=listing.columns | {key: listing.columns[key]._replace(unit=unit) for key in bare}
    ), findings


def _require_order(sheet: Worksheet, listing: Listing, width: int) -> None:
    """Refuse cells that have slipped sideways, and a point that may mark thousands among decimal commas."""
    numbers = [(row, c.number) for row in listing.rows for key, c in listing.columns.items() if key != "name"]
    if slipped := [row for row in listing.rows if len(row.cells) > width and is_number(row.cells[width])]:
        raise InputError(
            f"{sheet.place(slipped[0], width)}: this number has no heading. If a name or a number in the row contains "
            "the separator, put it in quotes. Otherwise give the column a heading."
        )
    if any(DECIMAL_COMMA.fullmatch(row.cell(column)) for row, column in numbers):
        pointed = [(row, k) for row, k in numbers if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", row.cell(k))]
        if pointed and not NumberReader.of(sheet, listing.rows, None, None).thousands:
            row, column = pointed[0]
            raise InputError(
                f"{sheet.place(row, column)}: other cells have a decimal comma, "
                f'so the point in "{row.cell(column)}" '
                "may mark thousands. Write it without the point, or with a comma."
            )


def amount_in(listing: Listing, numbers: NumberReader, row: Row, column: int, text: str) -> float:
    """The mass or the area in a cell. In 1,250 the comma marks thousands if other cells have decimal points."""
    is_grouped = re.fullmatch(r"[1-9]\d{0,2},\d{3}", text) and not numbers.thousands
    if is_grouped and not any(DECIMAL_COMMA.fullmatch(cell) for other in listing.rows for cell in other.cells):
        if not numbers.has_points:
            raise InputError(
                f'{numbers.sheet.place(row, column)}: the comma in "{text}" may mark thousands or decimals. '
                "Write the number with a decimal point, and without a thousands separator."
            )
        text = text.replace(",", "")
    return numbers.number(row, column, text)[0]


def lengths_in(listing: Listing, keys: Sequence[str]) -> NumberReader:
    """A reader for the columns of lengths. The first one's unit tells whether they may have thousands."""
    rows = [Row(row.number, [listing.text(row, key) for key in keys]) for row in listing.rows]
    return NumberReader.of(listing.sheet, rows, None, listing.columns[keys[0]].unit)
