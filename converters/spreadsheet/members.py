"""The members of a midship section, as CSV or XLSX."""

import math
import re
from pathlib import Path

from hullgeom.converters.spreadsheet.cells import Row, read_sheet
from hullgeom.converters.spreadsheet.list_findings import on_the_rest, on_the_sums
from hullgeom.converters.spreadsheet.listing import (
    ListItem,
    amount_in,
    lengths_in,
    listing_of,
    with_title_lengths,
)
from hullgeom.converters.spreadsheet.numbers import LONGEST_CELL, UNIT, NumberReader, heading, is_length, metres_per
from hullgeom.converters.spreadsheet.sums import Entry, Naming, sums_among
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding

COLUMNS = {
    "name": "name|item|element|member|description",
    "area": "area|a|totalarea|areatotal|areaeach",
    "z": "z|zg|vcg|height|lever",
    "inertia": "(own)?(i|inertia)(own|0|total)?|(own)?(i|inertia)each",
    "extent": "(vertical)?extent",
    "count": "count|qty|quantity|number|pcs",
}
LENGTHS = ("z", "extent")
POWERS = {"area": 2, "inertia": 4}
_POWER = re.compile(rf"(?P<name>.+?)[ _,/(\[]+(?:in )?(?P<unit>{UNIT})\^?(?P<power>[24])[)\]]?", re.I)


def read_members(path: Path) -> tuple[list[ListItem], list[Finding]]:
    """The members in a list, and the findings on it.

    An area or an inertia is the whole row's, unless it is headed "each"; then the row's count multiplies it.
    """
    sheet = read_sheet(path)
    headings = {
        heading(found["name"]).name
        for row in sheet.rows[:50]
        for cell in row.cells
        if (found := _POWER.fullmatch(cell[:LONGEST_CELL]))
    }
    is_each: dict[str, bool] = {}

    def meaning(text: str) -> tuple[str | None, float | None]:
        found = _POWER.fullmatch(text[:LONGEST_CELL])
        name, unit = (heading(found["name"]).name, metres_per(found["unit"])) if found else heading(text)
        key = next((key for key, pattern in COLUMNS.items() if re.fullmatch(pattern, name)), None)
        if key in POWERS:
            if name.endswith("each") and name.removesuffix("each") in headings:
                return None, None  # The row's whole is given too.
            is_each[key] = name.endswith("each")
            unit = unit ** POWERS[key] if unit and found and int(found["power"]) == POWERS[key] else None
        return key, unit

    listing, findings = with_title_lengths(listing_of(sheet, meaning, ("area", "z"), COLUMNS), LENGTHS, "members")
    columns, numbers = listing.columns, NumberReader.of(sheet, listing.rows, None, None)
    if without_unit := [key for key in POWERS if key in columns and columns[key].unit is None]:
        key = without_unit[0]
        raise InputError(
            f"{sheet.name}: the column of the {key} names no unit. Use a heading such as {key} (cm{POWERS[key]})."
        )
    if "count" in columns and not is_each["area"] and "areaeach" not in headings:
        raise InputError(
            f"{sheet.name} has a count column, and it is not clear whether the area is that of one member or of all. "
            'Use the heading "area each" for the area of one member, or delete the count column.'
        )
    lengths = lengths_in(listing, LENGTHS)

    def whole(row: Row, key: str) -> float:
        """The row's area or inertia, in metres."""
        amount = amount_in(listing, numbers, row, columns[key].number, row.cell(columns[key].number))
        is_counted = is_each[key] and listing.text(row, "count") and listing.naming(row) != Naming.TOTAL
        count = numbers.number(row, columns["count"].number)[0] if is_counted else 1.0
        return amount * (columns[key].unit or 0) * count

    def entry(row: Row) -> Entry:
        is_blank_total = listing.naming(row) == Naming.TOTAL and not listing.text(row, "area")
        z = lengths.length(row, *columns["z"]) if is_length(listing.text(row, "z")) else math.nan
        return Entry(listing.naming(row), 0.0 if is_blank_total else whole(row, "area"), [z], listing.words(row))

    def item(row: Row) -> ListItem:
        area, extent = whole(row, "area"), lengths.length(row, *columns["extent"]) if listing.text(row, "extent") else 0
        inertia = whole(row, "inertia") if listing.text(row, "inertia") else area * extent**2 / 12
        keys = {"area": 1e4 * area, "z": lengths.length(row, *columns["z"]), "inertia": 1e8 * inertia}
        return ListItem(f"{sheet.name}, row {row.number}", {"name": listing.name(row), **keys})

    entries = [*map(entry, listing.rows)]
    summed = sums_among(entries)
    # Like plates often add up to a third, so a row is doubted only at their very centre, and if it names no scantling.
    doubts = {
        k: found
        for k, found in summed.doubts.items()
        if found.is_centred and not re.search(r"\d", listing.text(listing.rows[k], "name"))
    }
    summed = summed._replace(doubts=doubts)
    wrong = [k for k in range(len(entries)) if entries[k].naming == Naming.TOTAL and k not in summed.sums]
    if wrong:
        message = (
            f"{sheet.name}: these totals are not the sum of their rows, and were left out: {listing.labels(wrong)}."
        )
        findings.append(Finding("members", "warning", f"{message} Check them. If one of them is a member, rename it."))
    items = [
        item(row) for k, row in enumerate(listing.rows) if k not in summed.sums and entries[k].naming != Naming.TOTAL
    ]
    return items, [
        *findings,
        *on_the_rest(listing, "members", COLUMNS, "area"),
        *on_the_sums(listing, summed, "members"),
    ]
