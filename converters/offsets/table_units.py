"""The units of a table. Lengths, breadths and heights may each have their own."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from hullgeom.converters.offsets.cell_kinds import ALONG
from hullgeom.converters.offsets.vocabulary import BREADTHS, METRES_PER, WATERLINES, clauses_with_units
from hullgeom.converters.spreadsheet.cells import Row, Worksheet
from hullgeom.core.findings import Finding

MM, CM, M = (METRES_PER[unit] for unit in ("mm", "cm", "m"))
# The usual breadth of a hull as a share of its length. As shares of its breadth, its depth and its outermost buttock.
USUAL_BREADTH, USUAL_DEPTH, USUAL_BUTTOCK = (0.04, 0.7), (0.05, 2.0), (0.05, 0.6)
# What lies this many times outside those is in another unit.
FAR_OUT = 7.0
# No hull is so few millimetres or centimetres across.
FEWEST_SMALL_UNITS = 100

_THEN_A_FIGURE = re.compile(r"[)\]]?[ :=]+\d[\d.,]*(e[-+]\d+)?( |$)")


class TableUnits(NamedTuple):
    """The metres in each unit that a table names. `general` is for whatever has none of its own."""

    general: float | None = None
    along: float | None = None
    across: float | None = None
    up: float | None = None
    waterlines: float | None = None

    def over(self, other: "TableUnits") -> "TableUnits":
        """These units, and the other's where these name none. A general unit sets all of the other's aside."""
        return self if self.general else TableUnits(*(own or rest for own, rest in zip(self, other, strict=True)))

    def with_a_general_unit(self, others: Iterable[float | None] = ()) -> "TableUnits":
        """The units, with a general one if all that the table names are the same."""
        named = {unit for unit in (*self, *others) if unit}
        return self._replace(general=self.general or (named.pop() if len(named) == 1 else None))


def units_in_titles(titles: list[Row]) -> TableUnits:
    """The units that the lines above a table name, as in `All dimensions in mm` or `Heights in m, breadths in mm`."""
    found: dict[str, set[float | None]] = {field: set() for field in TableUnits._fields}
    clauses = [clause for row in titles for clause in clauses_with_units(row.text)]
    of_the_table = [(phrase, after) for phrase, after in clauses if not _THEN_A_FIGURE.match(after)]
    for phrase, _ in of_the_table:
        subjects = {"along": ALONG, "across": BREADTHS, "up": {"height"}, "waterlines": WATERLINES}
        fields = [field for field, terms in subjects.items() if phrase.terms & terms]
        if "across" in fields or "offsets" in phrase.terms:  # As in `Half-breadths at each station`.
            fields = [field for field in fields if field in ("across", "up")]
        for field in fields or ["general"]:
            found[field].add(phrase.unit)
    if not of_the_table:
        found["general"] = {phrase.unit for phrase, _ in clauses}
    return TableUnits(*(units.pop() if len(units) == 1 else None for units in found.values()))


def on_a_borrowed_unit(sheet: Worksheet, titles: list[Row]) -> list[Finding]:
    """A warning if the titles name their unit only for single figures, as in `Frame spacing (mm): 600`."""
    named = [(row, after) for row in titles for _, after in clauses_with_units(row.text)]
    unit = units_in_titles(titles).general
    if unit in (None, M) or not all(_THEN_A_FIGURE.match(after) for _, after in named):
        return []
    message = (
        f"{sheet.name}, row {named[0][0].number} gives one figure in {name_of(unit)}, and the offsets were read in "
        "that unit too. Give --units to confirm or change the unit."
    )
    return [Finding("units", "warning", message)]


class Proportioner:
    """Finds the factors that give a table a ship's proportions, where a unit that it does not name is far off."""

    def __init__(self, *, is_forced: bool) -> None:
        self._is_forced = is_forced  # The user has given the unit, which then holds at least for the breadths.
        self.findings: list[Finding] = []
        self._breadth = 0.0

    def of_the_plan(
        self, length: float, length_unit: float | None, breadth: float, breadth_unit: float | None
    ) -> tuple[float, float]:
        """The factors for x and y. `length_unit` is None if the length is sure, and `breadth_unit` if none is named."""
        along = across = 1.0
        if not self._is_forced and (breadth_unit is None or length_unit is None):
            across = self._factor("The half-breadths", breadth, breadth_unit or M, length, USUAL_BREADTH, "units")
        if length_unit is not None and across == 1:
            usual = 1 / USUAL_BREADTH[1], 1 / USUAL_BREADTH[0]
            along = self._factor("The stations' positions", length, length_unit, breadth, usual, "units")
        self._breadth = across * breadth
        return along, across

    def against_the_breadth(
        self, what: str, size: float, unit: float, usual: tuple[float, float], code: str = "units"
    ) -> float:
        """The factor for some heights or levels, of which the largest was read as `size` in `unit`."""
        return self._factor(what, size, unit, self._breadth, usual, code)

    def _factor(self, what: str, size: float, unit: float, base: float, usual: tuple[float, float], code: str) -> float:
        if not (size > 0 and base > 0) or usual[0] / FAR_OUT <= size / base <= usual[1] * FAR_OUT:
            return 1.0
        others = [M] if unit in (MM, CM) else [MM, CM] if unit == M and size >= FEWEST_SMALL_UNITS else []
        for other in others:
            if usual[0] <= size / unit * other / base <= usual[1]:
                message = (
                    f"{what} were taken as {'metres' if other == M else name_of(other)}, because only that unit gives "
                    "the hull a ship's proportions. Name their unit in the table to confirm it."
                )
                self.findings.append(Finding(code, "warning", message))
                return other / unit
        return 1.0


def name_of(unit: float | None) -> str:
    """A unit's symbol."""
    return next(name for name, metres in METRES_PER.items() if metres == unit)
