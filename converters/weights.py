"""Lists of weights, as CSV or XLSX."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hullgeom.converters.offsets.cells import Row, Sheet, read_sheet
from hullgeom.converters.offsets.numbers import LONGEST_CELL, UNIT, Numbers, heading
from hullgeom.errors import InputError
from hullgeom.findings import Finding, fold

MOST_WEIGHTS = 50_000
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
NEEDED = ("mass", "lcg", "vcg")
TONNES_PER = {"t": 1.0, "te": 1.0, "mt": 1.0, "tonne": 1.0, "tonnes": 1.0, "kg": 1e-3, "lb": 0.45359237e-3}
TONNES_PER |= {"lbs": TONNES_PER["lb"], "lt": 2240 * TONNES_PER["lb"]}
# A sum that was typed or rounded agrees with its items within this share.
SUM_AGREES = 2e-3

_MASS_UNIT = "|".join(sorted(TONNES_PER, key=len, reverse=True))
_WITH_MASS_UNIT = re.compile(rf"(?P<name>.+?)[ _,/(\[]+(?:in )?(?P<unit>{_MASS_UNIT})(?P<arm>[ .·*×-]?m)?[)\]]?", re.I)
_MASS = re.compile(rf"(?P<number>.*\d) ?(?P<unit>{_MASS_UNIT})", re.I)
_TOTAL = re.compile(r"\b((sub|grand)?.?totals?|sum|summe|σύνολο)\b|^[Σ∑]", re.I)
_QUANTITY = re.compile(r"qty|quantity|count|pcs|pieces")
_A_UNIT = re.compile(rf"[(\[]?(?:{UNIT}|(?:{_MASS_UNIT})(?:[ .·*×-]?m)?|-|%|)[)\]]?", re.I)
_BLANK = ("", "-", "–", "—", "n/a")


class Item(NamedTuple):
    """A row's place for messages, and its keys as a ship file has them. An x may be a frame."""

    place: str
    keys: dict[str, Any]


class _Column(NamedTuple):
    number: int
    unit: float | None


def read_weights(path: Path) -> tuple[list[Item], list[Finding]]:
    """The items under the first row that names a mass and its centre. Rows that sum others are left out."""
    sheet = read_sheet(path)
    start, columns, findings = _header(sheet)
    rows = sheet.rows[start:]
    if len(rows) > MOST_WEIGHTS:
        raise InputError(
            f"{sheet.name} has {len(rows)} rows; the limit for weights is {MOST_WEIGHTS}. Sum them by group."
        )
    lengths = [
        Row(row.number, [row.cell(c.number) for key, c in columns.items() if key not in ("name", "mass", "fsm")])
        for row in rows
    ]
    reader = _Reader(
        sheet, columns, Numbers.of(sheet, rows, None, None), Numbers.of(sheet, lengths, None, columns["lcg"].unit)
    )
    items: list[Item] = []
    masses, sums, header = [0.0], [], sheet.rows[start - 1].cells
    for row in rows:
        if row.cells == header or all(row.cell(columns[key].number).lower() in _BLANK for key in NEEDED):
            continue  # A heading, a note, or the header again on a new page.
        name, mass = reader.name(row), reader.mass(row, "mass")
        is_a_sum = (
            (np.abs(masses[-1] - np.array(masses[:-1]) - mass) <= SUM_AGREES * abs(mass))
            if _is_named_a_sum(row, columns)
            else None
        )
        if is_a_sum is None:
            if mass:
                items.append(reader.item(row, name, mass))
                masses.append(masses[-1] + mass)
        elif is_a_sum.any():
            sums.append(f"row {row.number}")
        elif _TOTAL.search(" ".join(row.cells)):
            raise InputError(
                f"{sheet.place(row, columns['mass'].number)}: "
                f"this total of {mass:g} t is not the sum of the rows above it, "
                f"which is {masses[-1]:g} t. Correct it, delete it, or rename it if it is an item."
            )
        else:
            items.append(reader.item(row, name, mass))
            masses.append(masses[-1] + mass)
    if not items:
        raise InputError(f"{sheet.name} has no weights under its header. Add a row for each.")
    if sums:
        findings.append(Finding("weights", "note", f"{sheet.name}: totals were left out, in {fold(sums)}."))
    return items, findings + _unnamed_sums(items, masses)


def _is_named_a_sum(row: Row, columns: dict[str, _Column]) -> bool:
    return bool(_TOTAL.search(" ".join(row.cells))) or ("name" in columns and not row.cell(columns["name"].number))


def _unnamed_sums(items: list[Item], masses: list[float]) -> list[Finding]:
    """An item that weighs as much as three or more just above it, and lies at their centre, is probably their sum."""
    centres = np.array([item.keys["cog"][1:] for item in items])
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


def _header(sheet: Sheet) -> tuple[int, dict[str, _Column], list[Finding]]:
    """The first row of items, and the columns. Units may stand in a row of their own."""
    best: dict[str, _Column] = {}
    for number, row in enumerate(sheet.rows[:50]):
        under = sheet.rows[number + 1] if number + 1 < len(sheet.rows) else Row(0, [])
        has_units = any(under.cells) and all(map(_A_UNIT.fullmatch, under.cells))
        columns: dict[str | None, _Column] = {}
        unused: list[str] = []
        for k, cell in enumerate(row.cells):
            key, unit = _meaning(f"{cell} {under.cell(k)}".strip() if has_units and under.cell(k) != "-" else cell)
            if key in columns and key not in ("name", None):
                raise InputError(f'{sheet.place(row, k)}: "{cell[:60]}" is a second column for the {key}. Keep one.')
            if key is None:
                unused += [cell] * bool(cell)
            columns.setdefault(key, _Column(k, unit))
        found = {key: column for key, column in columns.items() if key}
        if all(key in found for key in NEEDED):
            if counts := [cell for cell in unused if _QUANTITY.fullmatch(heading(cell).name)]:
                raise InputError(
                    f'{sheet.name}, row {row.number}: "{counts[0]}" is not read. Give each row its whole mass, '
                    "and delete that column."
                )
            if ("aft" in found) != ("fore" in found):
                raise InputError(
                    f"{sheet.name}, row {row.number}: an extent needs both the columns aft and fore. Add the other."
                )
            said = (
                f"{sheet.name}: these columns were not read: {fold(unused, 20)}. "
                f"The known ones are {', '.join(COLUMNS)}."
            )
            is_near = any(re.search("tcg|trans|free|fs[mc]", cell, re.I) for cell in unused)
            return (
                number + 1 + has_units,
                found,
                [Finding("weights", "warning" if is_near else "note", said)] * bool(unused),
            )
        best = max(best, found, key=len)
    lacking = " and ".join(key for key in NEEDED if key not in best)
    raise InputError(
        f"{sheet.name} has no column for {lacking}. Head the columns {', '.join(COLUMNS)}; "
        f"only {', '.join(NEEDED)} are needed."
    )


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
    columns: dict[str, _Column]
    numbers: Numbers
    lengths: Numbers

    def name(self, row: Row) -> str:
        return (row.cell(self.columns["name"].number)[:200] if "name" in self.columns else "") or f"row {row.number}"

    def mass(self, row: Row, key: str) -> float:
        (column, unit), found = self.columns[key], _MASS.fullmatch(row.cell(self.columns[key].number))
        text = found["number"] if found else row.cell(column)
        unit = TONNES_PER[found["unit"].lower()] if found else unit
        if (
            re.fullmatch(r"[1-9]\d{0,2},\d{3}", text)
            and not self.numbers.thousands
            and not self._has_decimal_commas(column)
        ):
            if not self.numbers.has_points:
                raise InputError(
                    f'{self.sheet.place(row, column)}: the comma in "{text}" may mark thousands or decimals. '
                    "Write it with a point, or with neither."
                )
            text = text.replace(",", "")
        return self.numbers.number(row, column, text)[0] * (unit or 1.0)

    def _has_decimal_commas(self, column: int) -> bool:
        return any(
            re.fullmatch(r"-?(\d+,(\d{1,2}|\d{4,})|0,\d+|\d{4,},\d+)", cell)
            for row in self.sheet.rows
            for cell in row.cells
        )

    def _has(self, row: Row, key: str) -> bool:
        return key in self.columns and row.cell(self.columns[key].number).lower() not in _BLANK

    def _length(self, row: Row, key: str) -> float | str:
        column, unit = self.columns[key]
        is_a_frame = row.cell(column).startswith("#") and key in ("lcg", "aft", "fore")
        return row.cell(column).replace(",", ".") if is_a_frame else self.lengths.length(row, column, unit)

    def item(self, row: Row, name: str, mass: float) -> Item:
        cog = [
            self._length(row, "lcg"),
            self._length(row, "tcg") if self._has(row, "tcg") else 0.0,
            self._length(row, "vcg"),
        ]
        keys: dict[str, Any] = {"name": name, "mass": mass, "cog": cog}
        if self._has(row, "aft") or self._has(row, "fore"):
            keys["extent"] = [self._length(row, "aft"), self._length(row, "fore")]
        if self._has(row, "fsm"):
            keys["fsm"] = self.mass(row, "fsm")
        return Item(f"{self.sheet.name}, row {row.number}", keys)
