"""The header of a list of items, such as weights or the members of a section."""

import re
from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from hullgeom.converters.offsets.cells import Row, Sheet
from hullgeom.converters.offsets.numbers import UNIT, Numbers, is_number
from hullgeom.errors import InputError
from hullgeom.findings import Finding, fold

MOST_ITEMS = 50_000
HEADER_WITHIN = 50
BLANK = ("", "-", "–", "—", "n/a")
TOTAL = re.compile(r"\b((sub|grand)?.?totals?|sum|summe|σύνολο)\b|^[Σ∑]", re.I)
DECIMAL_COMMA = re.compile(r"-?(\d+,(\d{1,2}|\d{4,})|0,\d+|\d{4,},\d+)")

_A_UNIT = re.compile(rf"[(\[]?(?:(?:{UNIT})\^?[234]?|(?:te?|mt|lt|tonnes?|kg|lbs?)(?:[ .·*×-]?m)?|-|%|)[)\]]?", re.I)


class Column(NamedTuple):
    """A column's place, and the size of the unit that its heading names."""

    number: int
    unit: float | None


class Listing(NamedTuple):
    """The columns by key, the headings that were not understood, and the rows that hold an item or a total."""

    columns: dict[str, Column]
    unused: list[str]
    rows: list[Row]

    def text(self, row: Row, key: str) -> str:
        """A cell, or nothing if it is blank or there is no such column."""
        text = row.cell(self.columns[key].number) if key in self.columns else ""
        return "" if text.lower() in BLANK else text

    def name(self, row: Row) -> str:
        """The item's name, or else its row."""
        return self.text(row, "name")[:200] or f"row {row.number}"


def listing_of(
    sheet: Sheet,
    meaning: Callable[[str], tuple[str | None, float | None]],
    needed: Collection[str],
    known: Collection[str],
) -> Listing:
    """Under the first row that names all the needed columns. Units may stand in a row of their own."""
    best = Listing({}, [], [])
    for number, row in enumerate(sheet.rows[:HEADER_WITHIN]):
        under = sheet.rows[number + 1] if number + 1 < len(sheet.rows) else Row(0, [])
        has_units = any(under.cells) and all(map(_A_UNIT.fullmatch, under.cells))
        found, twice = Listing({}, [], []), []
        for k, cell in enumerate(row.cells):
            key, unit = meaning(f"{cell} {under.cell(k)}".strip(" -") if has_units else cell)
            if key is None:
                found.unused.extend([cell] * bool(cell))
            elif found.columns.setdefault(key, Column(k, unit)).number != k and key != "name":
                twice.append(f'{sheet.place(row, k)}: "{cell[:60]}" is a second column for the {key}. Keep one.')
        if all(key in found.columns for key in needed):
            if twice:
                raise InputError(twice[0])
            heads = (row.cells, under.cells) if has_units else (row.cells,)
            # The others are titles, notes, or the header again on a new page.
            rows = [
                r
                for r in sheet.rows[number + 1 :]
                if r.cells not in heads and any(found.text(r, key) for key in needed)
            ]
            if len(rows) > MOST_ITEMS:
                raise InputError(f"{sheet.name} has {len(rows)} rows; the limit is {MOST_ITEMS}. Sum them by group.")
            if not rows:
                raise InputError(f"{sheet.name} has nothing under its header. Add a row for each item.")
            _require_order(sheet, found._replace(rows=rows), len(row.cells))
            return found._replace(rows=rows)
        best = max(best, found, key=lambda listing: len(listing.columns))
    lacking = " and ".join(key for key in needed if key not in best.columns)
    lacking += f", and does not know {fold(best.unused)}" * bool(best.columns and best.unused)
    raise InputError(
        f"{sheet.name} has no column for {lacking}. Head the columns {', '.join(known)}; "
        f"{', '.join(needed)} are needed."
    )


def _require_order(sheet: Sheet, listing: Listing, width: int) -> None:
    """Refuse cells that have slipped sideways, and a point that may mark thousands among decimal commas."""
    numbers = [(row, c.number) for row in listing.rows for key, c in listing.columns.items() if key != "name"]
    for row in (row for row in listing.rows if len(row.cells) > width and is_number(row.cells[width])):
        raise InputError(
            f"{sheet.place(row, width)}: this number has no heading. If a name or a number in the row holds the "
            "separator, put it in quotes; if not, head the column."
        )
    if any(DECIMAL_COMMA.fullmatch(row.cell(column)) for row, column in numbers):
        for row, column in (each for each in numbers if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", each[0].cell(each[1]))):
            if not Numbers.of(sheet, listing.rows, None, None).thousands:
                raise InputError(
                    f"{sheet.place(row, column)}: other cells have a decimal comma, "
                    f'so the point in "{row.cell(column)}" '
                    "may mark thousands. Write it without the point, or with a comma."
                )
            break


def on_the_rest(
    sheet: Sheet, listing: Listing, code: str, known: Collection[str], *, may_matter: bool
) -> list[Finding]:
    """Findings on the columns and the sheets that were not read."""
    columns = (
        f"{sheet.name}: these columns were not read: {fold(listing.unused, 20)}. The known ones are {', '.join(known)}."
    )
    sheets = (
        f"{sheet.name}: only the sheet that it opens on was read, and not {fold(sheet.others)}. "
        "Put all items on that one."
    )
    return [
        *[Finding(code, "warning" if may_matter else "note", columns)] * bool(listing.unused),
        *[Finding(code, "warning", sheets)] * bool(sheet.others),
    ]


def amount_in(listing: Listing, numbers: Numbers, row: Row, column: int, text: str) -> float:
    """A mass or an area. In 1,250 the comma marks thousands if other cells have decimal points."""
    is_grouped = re.fullmatch(r"[1-9]\d{0,2},\d{3}", text) and not numbers.thousands
    if is_grouped and not any(DECIMAL_COMMA.fullmatch(cell) for each in listing.rows for cell in each.cells):
        if not numbers.has_points:
            raise InputError(
                f'{numbers.sheet.place(row, column)}: the comma in "{text}" may mark thousands or decimals. '
                "Write it with a point, or with neither."
            )
        text = text.replace(",", "")
    return numbers.number(row, column, text)[0]


def lengths_in(sheet: Sheet, listing: Listing, keys: Sequence[str]) -> Numbers:
    """How the columns of lengths are written. The first one's unit tells whether they may have thousands."""
    rows = [Row(row.number, [listing.text(row, key) for key in keys]) for row in listing.rows]
    return Numbers.of(sheet, rows, None, listing.columns[keys[0]].unit)
