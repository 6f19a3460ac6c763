"""The header of a list of items, such as weights or the members of a section."""

import re
from collections.abc import Callable, Collection
from typing import NamedTuple

from hullgeom.converters.offsets.cells import Row, Sheet
from hullgeom.converters.offsets.numbers import UNIT
from hullgeom.errors import InputError

MOST_ITEMS = 50_000
HEADER_WITHIN = 50
BLANK = ("", "-", "–", "—", "n/a")
TOTAL = re.compile(r"\b((sub|grand)?.?totals?|sum|summe|σύνολο)\b|^[Σ∑]", re.I)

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
    best: dict[str, Column] = {}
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
            return found._replace(rows=rows)
        best = max(best, found.columns, key=len)
    lacking = " and ".join(key for key in needed if key not in best)
    raise InputError(
        f"{sheet.name} has no column for {lacking}. Head the columns {', '.join(known)}; "
        f"{', '.join(needed)} are needed."
    )
