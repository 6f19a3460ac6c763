"""The members of a midship section, as CSV or XLSX."""

import re
from pathlib import Path

from hullgeom.converters.listing import TOTAL, amount_in, lengths_in, listing_of, on_the_rest
from hullgeom.converters.offsets.cells import read_sheet
from hullgeom.converters.offsets.numbers import LONGEST_CELL, UNIT, Numbers, heading, metres_per
from hullgeom.converters.weights import Item
from hullgeom.errors import InputError
from hullgeom.findings import Finding

COLUMNS = {
    "name": "name|item|element|member|description",
    "area": "area|a|totalarea|areatotal|areaeach",
    "z": "z|zg|vcg|height|lever",
    "inertia": "(own)?(i|inertia)(own|0|total)?|(own)?(i|inertia)each",
    "extent": "(vertical)?extent",
    "count": "count|qty|quantity|number|pcs",
}
POWERS = {"area": 2, "inertia": 4}
_POWER = re.compile(rf"(?P<name>.+?)[ _,/(\[]+(?:in )?(?P<unit>{UNIT})\^?(?P<power>[24])[)\]]?", re.I)


def read_members(path: Path) -> tuple[list[Item], list[Finding]]:
    """An area or an inertia is the whole row's, unless it is headed "each"; then the row's count multiplies it."""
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

    listing = listing_of(sheet, meaning, ("area", "z"), COLUMNS)
    columns, numbers, items = listing.columns, Numbers.of(sheet, listing.rows, None, None), []
    for key in (key for key in POWERS if key in columns and columns[key].unit is None):
        raise InputError(
            f"{sheet.name}: the column of the {key} names no unit. Head it such as {key} (cm{POWERS[key]})."
        )
    if "count" in columns and not is_each["area"] and "areaeach" not in headings:
        raise InputError(
            f'{sheet.name} has a count, and it is not clear whether the area includes it. Head it "area each", '
            "or delete the count."
        )
    lengths = lengths_in(sheet, listing, ("z", "extent"))
    for row in (row for row in listing.rows if not TOTAL.search(listing.text(row, "name"))):
        count = numbers.number(row, columns["count"].number)[0] if listing.text(row, "count") else 1.0
        area, inertia = (
            amount_in(listing, numbers, row, columns[key].number, row.cell(columns[key].number))
            * (columns[key].unit or 0)
            * (count if is_each[key] else 1)
            if key == "area" or listing.text(row, key)
            else None
            for key in POWERS
        )
        extent = lengths.length(row, *columns["extent"]) if listing.text(row, "extent") else 0.0
        assert area is not None
        keys = {"name": listing.name(row), "area": 1e4 * area, "z": lengths.length(row, *columns["z"])}
        items.append(
            Item(
                f"{sheet.name}, row {row.number}",
                keys | {"inertia": 1e8 * (area * extent**2 / 12 if inertia is None else inertia)},
            )
        )
    return items, on_the_rest(sheet, listing, "members", COLUMNS, may_matter=False)
