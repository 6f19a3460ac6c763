"""Lists of weights, as CSV or XLSX."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hullgeom.converters.listing import TOTAL, Listing, amount_in, lengths_in, listing_of, on_the_rest
from hullgeom.converters.offsets.cells import Row, Sheet, read_sheet
from hullgeom.converters.offsets.numbers import LONGEST_CELL, Numbers, heading
from hullgeom.errors import InputError
from hullgeom.findings import Finding, fold

COLUMNS = {
    "name": "name|item|items|description|weightitem|designation|component|label",
    "mass": "mass|weight|wt|w|totalweight|totalmass|tonnes",
    "lcg": "lcg|x|xg|cgx|xcg|cogx|lcg(m|mm|ft)?(from)?ap",
    "tcg": "tcg|y|yg|cgy|ycg|cogy|tcg(m|mm|ft)?(from)?cl",
    "vcg": "vcg|z|zg|kg|cgz|zcg|cogz|vcg(m|mm|ft)?(from|above)?bl",
    "aft": "aft|from|xaft|xfrom|xmin|start|aftend",
    "fore": "fore|fwd|to|xfore|xfwd|xto|xmax|end|foreend|fwdend",
    "fsm": "fsm|fsmt|freesurfacemoment",
}
LENGTHS = ("lcg", "tcg", "vcg", "aft", "fore")
TONNES_PER = {"t": 1.0, "te": 1.0, "mt": 1.0, "tonne": 1.0, "tonnes": 1.0, "kg": 1e-3, "lb": 0.45359237e-3}
TONNES_PER |= {"lbs": TONNES_PER["lb"], "lt": 2240 * TONNES_PER["lb"]}
# A sum that was typed or rounded agrees with its items within this share.
SUM_AGREES = 2e-3

_MASS_UNIT = "|".join(sorted(TONNES_PER, key=len, reverse=True))
_WITH_MASS_UNIT = re.compile(rf"(?P<name>.+?)[ _,/(\[]+(?:in )?(?P<unit>{_MASS_UNIT})(?P<arm>[ .·*×-]?m)?[)\]]?", re.I)
_MASS = re.compile(rf"(?P<number>.*\d) ?(?P<unit>{_MASS_UNIT})", re.I)
_QUANTITY = re.compile(r"qty|quantity|count|pcs|pieces")


class Item(NamedTuple):
    """A row's place for messages, and its keys as a ship file has them. An x may be a frame."""

    place: str
    keys: dict[str, Any]


def read_weights(path: Path) -> tuple[list[Item], list[Finding]]:
    """The items under the first row that names a mass and its centre. Rows that sum others are left out."""
    sheet = read_sheet(path)
    listing = listing_of(sheet, _meaning, ("mass", "lcg", "vcg"), COLUMNS)
    columns, findings = listing.columns, _on_the_columns(sheet, listing)
    reader = _Reader(sheet, listing, Numbers.of(sheet, listing.rows, None, None), lengths_in(sheet, listing, LENGTHS))
    items: list[Item] = []
    masses, sums = [0.0], []
    for row in listing.rows:
        mass, is_called_a_sum = (
            reader.mass(row, "mass"),
            bool(TOTAL.search(listing.text(row, "name") or " ".join(row.cells))),
        )
        may_be_a_sum = is_called_a_sum or ("name" in columns and not listing.text(row, "name"))
        # Without a name, a row is no sum of just one other.
        starts = np.array(masses[: -1 if is_called_a_sum else -2]) if may_be_a_sum else np.empty(0)
        if (np.abs(masses[-1] - starts - mass) <= SUM_AGREES * abs(mass)).any():
            sums.append(f"row {row.number}")
        elif is_called_a_sum:
            raise InputError(
                f"{sheet.place(row, columns['mass'].number)}: this total of {mass:g} t is not the sum of the rows "
                f"above it, which is {masses[-1]:g} t. Correct it, delete it, or rename it if it is an item."
            )
        elif mass:
            items.append(reader.item(row, mass))
            masses.append(masses[-1] + mass)
    if sums:
        findings.append(Finding("weights", "note", f"{sheet.name}: totals were left out, in {fold(sums)}."))
    return items, findings + _unnamed_sums(items, masses)


def _on_the_columns(sheet: Sheet, listing: Listing) -> list[Finding]:
    for cell in (cell for cell in listing.unused if _QUANTITY.fullmatch(heading(cell).name)):
        raise InputError(f'{sheet.name}: "{cell}" is not read. Give each row its whole mass, and delete that column.')
    if ("aft" in listing.columns) != ("fore" in listing.columns):
        raise InputError(f"{sheet.name}: an extent needs both the columns aft and fore. Add the other.")
    is_near = any(re.search("tcg|trans|free|fs[mc]", cell, re.I) for cell in listing.unused)
    return on_the_rest(sheet, listing, "weights", COLUMNS, may_matter=is_near)


def _unnamed_sums(items: list[Item], masses: list[float]) -> list[Finding]:
    """An item that weighs as much as three or more just above it, and lies at their centre, is probably their sum."""
    centres = np.array([item.keys["cog"][1:] for item in items]).reshape(-1, 2)
    running, doubts = np.array(masses), []
    moments = np.concatenate([[0], np.cumsum(np.diff(running) * centres[:, 1])])
    for k in range(2, len(items)):
        mass = running[k + 1] - running[k]
        first = int(np.searchsorted(running[:k], running[k] - (1 + SUM_AGREES) * mass))
        if first < k - 1 and abs(running[k] - running[first] - mass) <= SUM_AGREES * mass:
            is_centred = abs((moments[k] - moments[first]) / mass - centres[k, 1]) <= 0.01 * abs(centres[k, 1])
            doubts += [f"{items[k].place} ({items[k].keys['name']})"] * bool(
                is_centred and np.ptp(centres[first:k, 1]) > 0
            )
    said = (
        f"{fold(doubts)} has the mass and the height of the rows above it. It was counted: if it is their sum, "
        "call it Total."
    )
    return [Finding("weights", "warning", said)] * bool(doubts)


def _meaning(text: str) -> tuple[str | None, float | None]:
    """A heading's key, and its unit in tonnes or in metres."""
    if found := _WITH_MASS_UNIT.fullmatch(text[:LONGEST_CELL]):
        key = "fsm" if found["arm"] else "mass"
        if re.fullmatch(COLUMNS[key], heading(found["name"]).name):
            return key, TONNES_PER[found["unit"].lower()]
    name, unit = heading(text)
    key_found = next((key for key, pattern in COLUMNS.items() if re.fullmatch(pattern, name)), None)
    if inner := re.fullmatch(r".cg(mm|ft).+", name):
        unit = heading(inner[1]).unit
    return key_found, None if key_found in ("mass", "fsm") else unit


class _Reader(NamedTuple):
    sheet: Sheet
    listing: Listing
    numbers: Numbers
    lengths: Numbers

    def mass(self, row: Row, key: str) -> float:
        (column, unit), found = self.listing.columns[key], _MASS.fullmatch(row.cell(self.listing.columns[key].number))
        text = found["number"] if found else row.cell(column)
        unit = TONNES_PER[found["unit"].lower()] if found else unit
        return amount_in(self.listing, self.numbers, row, column, text) * (unit or 1.0)

    def _length(self, row: Row, key: str) -> float | str:
        column, unit = self.listing.columns[key]
        is_a_frame = row.cell(column).startswith("#") and key in ("lcg", "aft", "fore")
        return row.cell(column).replace(",", ".") if is_a_frame else self.lengths.length(row, column, unit)

    def item(self, row: Row, mass: float) -> Item:
        cog = [
            self._length(row, "lcg"),
            self._length(row, "tcg") if self.listing.text(row, "tcg") else 0.0,
            self._length(row, "vcg"),
        ]
        keys: dict[str, Any] = {"name": self.listing.name(row), "mass": mass, "cog": cog}
        if self.listing.text(row, "aft") or self.listing.text(row, "fore"):
            keys["extent"] = [self._length(row, "aft"), self._length(row, "fore")]
        if self.listing.text(row, "fsm"):
            keys["fsm"] = self.mass(row, "fsm")
        return Item(f"{self.sheet.name}, row {row.number}", keys)
