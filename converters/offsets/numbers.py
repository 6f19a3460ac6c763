"""Lengths as people write them, and the units that headings name."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from hullgeom.arguments import LARGEST
from hullgeom.converters.offsets.cells import Row, Sheet
from hullgeom.errors import InputError
from hullgeom.geometry.frame import METRES_PER

_SPELT_OUT = {
    "mm": "millimet(?:re|er)s?",
    "cm": "centimet(?:re|er)s?",
    "m": "met(?:re|er)s?",
    "ft": "feet|foot",
    "in": "inch(?:es)?",
}
UNIT = "|".join(f"{long}|{short}" for short, long in _SPELT_OUT.items())
_LENGTH = re.compile(rf"(?P<number>[-+]?(?:\d[\d.,' ]*|[.,]\d+)(?:e[-+]?\d+)?) ?(?P<unit>{UNIT})?", re.I)
_HEADING = re.compile(rf"(?P<name>.*?)(?:(?:^|[ _,/(\[]+)(?:in )?(?P<unit>{UNIT})[)\]]?)?", re.I | re.S)
_IN_A_TITLE = re.compile(rf"(?:\bin |\bunits?\W+|[(\[])(?P<unit>{UNIT})\b", re.I)
LONGEST_CELL = 200


class Heading(NamedTuple):
    """A heading in lower case without its punctuation, and the metres in the unit that it names."""

    name: str
    unit: float | None


def metres_per(unit: str | None) -> float | None:
    """The size of a unit, by any of its spellings."""
    names = (short for short, long in _SPELT_OUT.items() if re.fullmatch(f"{long}|{short}", unit or "", re.I))
    return METRES_PER.get(next(names, ""))


def heading(text: str) -> Heading:
    """Split `Half breadth [mm]` or `x_m` into a name and a unit."""
    found = _HEADING.fullmatch(text[:LONGEST_CELL])
    assert found is not None
    return Heading(re.sub(r"[\W_]+", "", found["name"]).lower(), metres_per(found["unit"]))


def unit_in_titles(rows: list[Row]) -> float | None:
    """The unit that the lines above a table name, as in `All dimensions in mm`, if they name just one."""
    units = {metres_per(found["unit"]) for row in rows for found in _IN_A_TITLE.finditer(" ".join(row.cells))}
    return units.pop() if len(units) == 1 else None


def is_number(text: str) -> bool:
    """Whether a cell holds a number, with or without a unit."""
    return len(text) <= LONGEST_CELL and _LENGTH.fullmatch(text) is not None


@dataclass(frozen=True)
class Numbers:
    """Reads the cells of one table. `forced` is the unit that the user gave, which overrides the file's."""

    sheet: Sheet
    forced: float | None
    thousands: str

    @classmethod
    def of(cls, sheet: Sheet, rows: list[Row], forced: float | None, named: float | None) -> "Numbers":
        """Find out from all the cells together whether a point or a comma separates thousands."""
        texts = [m["number"] for row in rows for c in row.cells if is_number(c) and (m := _LENGTH.fullmatch(c))]
        grouped = []
        for mark, other in (",.", ".,"):
            marked = [text for text in texts if mark in text]
            pattern = re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+(\{other}\d*)? ?")
            if marked and all(map(pattern.fullmatch, marked)):
                certain = any(other in text or text.count(mark) > 1 for text in marked)
                grouped += [mark] * (certain or (forced or named) == METRES_PER["mm"])
        return cls(sheet, forced, "".join(grouped[:1]))

    def length(self, row: Row, column: int, unit: float | None, text: str | None = None) -> float:
        """The metres in a cell, or in `text` taken from it. `unit` holds unless the cell names its own."""
        number, own = self.number(row, column, text)
        return number * (self.forced or own or unit or 1.0)

    def number(self, row: Row, column: int, text: str | None = None) -> tuple[float, float | None]:
        """The number in a cell, and its own unit if it has one."""
        text = row.cell(column) if text is None else text
        if is_number(text) and (found := _LENGTH.fullmatch(text)):
            digits = re.sub(r"(?<=\d)[ '](?=\d{3}(?!\d))", "", found["number"])
            try:
                number = float(digits.replace(self.thousands, "").replace(",", "."))
                if abs(number) < LARGEST:
                    return number, metres_per(found["unit"]) if found["unit"] else None
            except ValueError:
                pass
        if not row.cell(column):
            raise InputError(f"{self.sheet.place(row, column)} is empty, and needs a number. Fill it in.")
        raise InputError(
            f'{self.sheet.place(row, column)}: "{row.cell(column)[:60]}" is not a number. Correct that cell.'
        )
