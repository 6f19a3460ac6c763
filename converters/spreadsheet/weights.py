"""Lists of weights, as CSV or XLSX."""

import math
import re
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from hullgeom.converters.spreadsheet.cells import Row, read_sheet
from hullgeom.converters.spreadsheet.leftovers import MOST_NAMED
from hullgeom.converters.spreadsheet.list_findings import on_the_rest, on_the_sums
from hullgeom.converters.spreadsheet.listing import (
    Listing,
    ListItem,
    amount_in,
    lengths_in,
    listing_of,
    unit_in_the_titles,
    with_title_lengths,
)
from hullgeom.converters.spreadsheet.numbers import LONGEST_CELL, UNIT, NumberReader, heading, is_length, metres_per
from hullgeom.converters.spreadsheet.sums import SUM_AGREES, Entry, Naming, Sums, sums_among
from hullgeom.converters.spreadsheet.titles import (
    MASS_UNIT,
    mentions_a_mass,
    mentions_a_mass_unit,
    not_followed,
    tonnes_per,
    units_in,
)
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding

COLUMNS = {
    "name": "name|item|items|description|weightitem|designation|component|label",
    "mass": "mass|weight|wt|w|totalweight|totalmass|tonnes",
    "lcg": "lcg|x|xg|cgx|xcg|cogx|lcg(m|mm|ft)?(from)?ap",
    "tcg": "tcg|y|yg|cgy|ycg|cogy|tcg(m|mm|ft)?(from)?cl",
    "vcg": "vcg|z|zg|kg|cgz|zcg|cogz|vcg(m|mm|ft)?(from|above)?bl",
    "aft": "aft|from|xaft|xfrom|xmin|start|aftend",
    "fore": "fore|fwd|to|xfore|xfwd|xto|xmax|end|foreend|fwdend",
    "fsm": "(max|total)?(mfs|(fs|frs|freesurf(ace)?)(m|mt|mmt|mom|moments?))(t|max)?",
}
LENGTHS = ("lcg", "tcg", "vcg", "aft", "fore")
CODE = "weights"

# With the unit of a moment, these headings are plain too.
_FREE_SURFACE = re.compile("fs|fse|freesurf(ace)?s?(effect)?")
_LIGHTSHIP = re.compile(r"light.?(ship|weight)|lwt", re.I)
_DEADWEIGHT, _DISPLACEMENT = re.compile(r"dead.?weight|dwt", re.I), re.compile(r"(total )?displacement", re.I)
_GROUP = re.compile(rf"\b({_LIGHTSHIP.pattern}|{_DEADWEIGHT.pattern}|displacement|consumables|payload)\b", re.I)
_THE_TOTAL = re.compile(r"(grand )?total|sum", re.I)
_MOMENT_UNIT = rf"(?P<unit>{MASS_UNIT})(?:[ .·*×-]?(?P<arm>{UNIT}))?|(?P<first_arm>{UNIT})[ .·*×-](?P<last>{MASS_UNIT})"
_WITH_MASS_UNIT = re.compile(rf"(?P<name>.+?)[ _,/(\[]+(?:in )?(?:{_MOMENT_UNIT})[)\]]?", re.I)
_MASS = re.compile(rf"(?P<number>.*\d) ?(?P<unit>{MASS_UNIT})", re.I)
_QUANTITY = re.compile(r"qty|quantity|count|pcs|pieces")


def read_weights(path: Path) -> tuple[list[ListItem], list[Finding]]:
    """The items under the first row that names a mass and its centre. Rows that sum others are left out."""
    listing = listing_of(read_sheet(path), _meaning, ("mass", "lcg", "vcg"), COLUMNS, alone="fsm")
    _require_usable_columns(listing)
    listing, on_lengths = with_title_lengths(listing, LENGTHS, CODE)
    listing, on_masses = _with_title_masses(listing)
    reader = _WeightReader(
        listing, NumberReader.of(listing.sheet, listing.rows, None, None), lengths_in(listing, LENGTHS)
    )
    entries = [*map(reader.entry, listing.rows)]
    found = sums_among(entries)
    _require_right_totals(listing, entries, found)
    moments, on_moments = _moments(reader, found)
    items = [
        reader.item(row, 0.0 if number in found.sums else entries[number].amount, moments[number])
        for number, row in enumerate(listing.rows)
        if moments[number] or (entries[number].amount and number not in found.sums)
    ]
    findings = [
        *on_masses,
        *on_lengths,
        *on_the_rest(listing, CODE, COLUMNS, "mass"),
        *on_the_sums(listing, found, CODE),
    ]
    findings += [*_against_the_whole(listing, entries, found), *_on_the_remarks(listing)]
    if blank := [k for k, row in enumerate(listing.rows) if listing.text(row, "vcg") and not listing.text(row, "mass")]:
        message = (
            f"these rows have a centre but no mass, so only their free-surface moment counts: {listing.labels(blank)}"
        )
        findings.append(Finding(CODE, "warning", f"{listing.sheet.name}: {message}. Give the mass, even if it is 0."))
    return items, findings + on_moments


def _require_usable_columns(listing: Listing) -> None:
    name = listing.sheet.name
    if quantities := [cell for cell in listing.unused if _QUANTITY.fullmatch(heading(cell).name)]:
        raise InputError(
            f'{name}: the column "{quantities[0]}" is not read. '
            "Give the total mass in each row, and delete that column."
        )
    if ("aft" in listing.columns) != ("fore" in listing.columns):
        raise InputError(f"{name}: an extent needs both the columns aft and fore. Add the missing column.")


def _with_title_masses(listing: Listing) -> tuple[Listing, list[Finding]]:
    """The list with the unit of mass that its titles name, and the findings on that.

    A heading's unit goes before a title's. A moment without a unit is in those of the titles.
    """
    columns, name, findings = dict(listing.columns), listing.sheet.name, list[Finding]()
    title_unit, unit = None, columns["mass"].unit
    if unit is None:
        title_unit, findings = unit_in_the_titles(listing, CODE, is_mass=True)
        columns["mass"] = columns["mass"]._replace(unit=(unit := title_unit))
    for row in listing.titles:
        named = {size for word in units_in(row) if (size := tonnes_per(word))}
        if (named and (unit or 1.0) not in named) or (unit is None and mentions_a_mass_unit(row)):
            message = (
                f"{name}, row {row.number} names a unit of mass, but the masses were not read in that unit. "
                "Check the unit in their heading."
            )
            findings.append(Finding(CODE, "warning", message))
    if "fsm" in columns and columns["fsm"].unit is None and {unit, columns["vcg"].unit} - {None, 1.0}:
        columns["fsm"] = columns["fsm"]._replace(unit=title_unit)
        taken = "the unit of the masses times metres" if title_unit else "t·m"
        message = (
            f"{name}: the free-surface moments name no unit, and were read in {taken}. Use a heading such as fsm (t.m)."
        )
        findings.append(Finding(CODE, "warning", message))
    return listing._replace(columns=columns), findings


def _require_right_totals(listing: Listing, entries: list[Entry], found: Sums) -> None:
    above = 0.0
    for number, (row, entry) in enumerate(zip(listing.rows, entries, strict=True)):
        if number in found.sums:
            continue
        if entry.naming == Naming.TOTAL:
            raise InputError(
                f"{listing.sheet.place(row, listing.columns['mass'].number)}: this total of {entry.amount:g} t is not "
                f"the sum of the rows above it, which is {above:g} t. "
                "Correct it, delete it, or rename it if it is an item."
            )
        above += entry.amount


def _against_the_whole(listing: Listing, entries: list[Entry], found: Sums) -> list[Finding]:
    """A warning if what was counted is not what a row gives for the whole, or a deadweight is in it twice."""

    def named(pattern: re.Pattern[str]) -> list[int]:
        return [k for k, row in enumerate(listing.rows) if pattern.fullmatch(listing.text(row, "name").strip(": "))]

    def agrees(number: int, mass: float) -> bool:
        return abs(entries[number].amount - mass) <= SUM_AGREES * abs(mass)

    counted = {k: entry.amount for k, entry in enumerate(entries) if k not in found.sums}
    mass, totals = sum(counted.values()), named(_THE_TOTAL)
    wholes = [*named(_DISPLACEMENT), *(totals if len(totals) == 1 else ())]
    messages = [
        f"the items weigh {mass:g} t, but {listing.label(listing.rows[k])} gives {entries[k].amount:g} t"
        for k in wholes
        if not agrees(k, mass)
    ]
    aboard = mass - sum(counted.get(k, 0) for k in named(_LIGHTSHIP))
    messages += [
        f"{listing.label(listing.rows[k])} was counted as an item, but seems to be the sum of all other items except "
        "the lightship"
        for k in named(_DEADWEIGHT)
        if k in counted and agrees(k, aboard / 2)
    ]
    remedy = "Delete any row that repeats or sums other rows."
    return [Finding(CODE, "warning", f"{listing.sheet.name}: {message}. {remedy}") for message in messages]


def _on_the_remarks(listing: Listing) -> list[Finding]:
    """A warning of the titles and the remarks that would change the numbers, and are not followed."""
    read = listing.read
    remarks = [Row(row.number, [cell for k, cell in enumerate(row.cells) if k not in read]) for row in listing.rows]
    faults = {
        row.number: "gives a mass in its text, which was left out. "
        "If it is an item, put its mass and centre in the columns."
        for row in listing.titles
        if row.number > listing.header.number and mentions_a_mass(row)
    }
    faults |= {
        row.number: fault for row in (*listing.titles, *remarks) if any(row.cells) and (fault := not_followed(row))
    }
    return [
        Finding(CODE, "warning", f"{listing.sheet.name}, row {number} {fault}")
        for number, fault in sorted(faults.items())[:MOST_NAMED]
    ]


def _moments(reader: "_WeightReader", found: Sums) -> tuple[list[float], list[Finding]]:
    """Each row's free-surface moment. A sum keeps what it has more than its items, as when it alone states one."""
    listing = reader.listing
    stated = np.array([reader.mass(row, "fsm") if listing.text(row, "fsm") else 0.0 for row in listing.rows])
    moments, kept = stated.copy(), []
    moments[list(found.sums)] = 0
    for number, total in sorted(found.sums.items(), key=lambda pair: len(pair[1].items)):
        spanned = [number, *total.items]
        excess = stated[number] - moments[min(spanned) : max(spanned) + 1].sum()
        if excess > SUM_AGREES * abs(stated[number]):
            moments[number] = excess
            kept.append(number)
    message = (
        f"{listing.sheet.name}: these sums have more free-surface moment than their items, and the difference was "
        f"counted: {listing.labels(kept)}. Give each item its own free-surface moment."
    )
    return moments.tolist(), [Finding(CODE, "warning", message)] if kept else []


def _meaning(text: str) -> tuple[str | None, float | None]:
    """A heading's key, and its unit in tonnes, in metres or in t·m."""
    if found := _WITH_MASS_UNIT.fullmatch(text[:LONGEST_CELL]):
        name, tonnes = heading(found["name"]).name, tonnes_per(found["unit"] or found["last"]) or 1.0
        arm = metres_per(found["arm"] or found["first_arm"])
        if arm is None and re.fullmatch(COLUMNS["mass"], name):
            return "mass", tonnes
        if re.fullmatch(COLUMNS["fsm"], name) and (arm or tonnes == 1):  # With no arm, it is "mt" or "t".
            return "fsm", tonnes * (arm or 1.0)
        if arm and _FREE_SURFACE.fullmatch(name):
            return "fsm", tonnes * arm
    name, unit = heading(text)
    key = next((key for key, pattern in COLUMNS.items() if re.fullmatch(pattern, name)), None)
    if inner := re.fullmatch(r".cg(mm|ft).+", name):
        unit = heading(inner[1]).unit
    if key in ("mass", "fsm") and unit is not None:  # With a length for its unit, it is something else.
        return None, None
    return key, unit


class _WeightReader(NamedTuple):
    listing: Listing
    numbers: NumberReader
    lengths: NumberReader

    def mass(self, row: Row, key: str) -> float:
        column, unit = self.listing.columns[key]
        text = row.cell(column)
        if found := _MASS.fullmatch(text[:LONGEST_CELL]):
            text, unit = found["number"], tonnes_per(found["unit"])
        return amount_in(self.listing, self.numbers, row, column, text) * (unit or 1.0)

    def entry(self, row: Row) -> Entry:
        """A row as an entry for the search for sums. A row may go without a mass if it states a free-surface moment."""
        listing, naming = self.listing, self.listing.naming(row)
        if naming == Naming.PLAIN and _GROUP.search(listing.text(row, "name")):
            naming = Naming.GROUP
        is_massless = (
            not listing.text(row, "mass")
            and listing.text(row, "fsm")
            and (not listing.text(row, "vcg") or self.mass(row, "fsm"))
        )
        centre = [
            self.lengths.length(row, *listing.columns[key]) if is_length(listing.text(row, key)) else math.nan
            for key in ("lcg", "tcg", "vcg")
        ]
        return Entry(naming, 0.0 if is_massless else self.mass(row, "mass"), centre, listing.words(row))

    def item(self, row: Row, mass: float, fsm: float) -> ListItem:
        keys: dict[str, Any] = {"name": self.listing.name(row), "mass": mass, "cog": [0.0, 0.0, 0.0], "fsm": fsm}
        if mass or (self.listing.text(row, "lcg") and self.listing.text(row, "vcg")):
            tcg = self._length(row, "tcg") if self.listing.text(row, "tcg") else 0.0
            keys["cog"] = [self._length(row, "lcg"), tcg, self._length(row, "vcg")]
            if self.listing.text(row, "aft") or self.listing.text(row, "fore"):
                keys["extent"] = [self._length(row, "aft"), self._length(row, "fore")]
        return ListItem(f"{self.listing.sheet.name}, row {row.number}", keys)

    def _length(self, row: Row, key: str) -> float | str:
        column, unit = self.listing.columns[key]
        is_a_frame = row.cell(column).startswith("#") and key in ("lcg", "aft", "fore")
        return row.cell(column).replace(",", ".") if is_a_frame else self.lengths.length(row, column, unit)
