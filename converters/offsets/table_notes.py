"""What the titles, footnotes and remarks of a sheet say of its whole table."""

import re
from collections.abc import Collection
from functools import cached_property
from itertools import islice

from hullgeom.converters.offsets.table_options import TableOptions
from hullgeom.converters.offsets.table_units import TableUnits, name_of, units_in_titles
from hullgeom.converters.offsets.vocabulary import Phrase, is_of_the_bow, phrase_of
from hullgeom.converters.spreadsheet.cells import Row, Worksheet, quoted
from hullgeom.converters.spreadsheet.numbers import has_figures
from hullgeom.core.findings import Finding

MOST_NOTES = 500

FULL_BREADTHS = Finding("table-layout", "note", "The table says that it holds full breadths, so they were halved.")
BEAMS = Finding(
    "table-layout",
    "warning",
    "The table mentions the beam, but its numbers were read as half-breadths. "
    'Put the title "Half-breadths" or "Full breadths" above it.',
)


class TableNotes:
    """The words of a sheet outside its offsets.

    `titles` are the rows above the table. `of_blocks` are the numbers of the rows that head something else.
    """

    def __init__(self, sheet: Worksheet, titles: list[Row], of_blocks: Collection[int] = ()) -> None:
        self._sheet = sheet
        first = {row.number for row in titles}
        rest = (
            row for row in (*sheet.comments, *sheet.rows) if row.number not in first and row.number not in of_blocks
        )
        worded = (row for row in rest if re.search(r"[^\W\de]", "".join(row.cells)))
        remarks = [_after_its_offsets(row) for row in islice(worded, MOST_NOTES)]
        self._titles, self._remarks = titles, [Row(0, [sheet.title]), *remarks]
        self._phrases = [(row, phrase_of(row.text)) for row in (*titles[-MOST_NOTES:], *self._remarks)]

    def units(self) -> tuple[TableUnits, list[Finding]]:
        """The units of the titles or, if those name none, of a remark on all lengths."""
        if any(units := units_in_titles(self._titles)):
            return units, []
        general = [row for row in self._remarks if phrase_of(row.text).terms & {"all_lengths", "offsets"}]
        general = [row for row in general if not re.search(r"\d", row.text) and any(units_in_titles([row]))]
        if not (general and (unit := units_in_titles(general).general)):
            return units_in_titles(general), []
        message = (
            f"{self._place(general[0])} gives the unit as {name_of(unit)}, which was used wherever the table names no "
            "unit."
        )
        return TableUnits(unit), [Finding("table-layout", "note", message)]

    @cached_property
    def has_full_breadths(self) -> bool:
        """Whether they say that the table holds full breadths, and nowhere that it holds half-breadths."""
        terms = {term for _, phrase in self._phrases for term in phrase.terms}
        return "full_breadth" in terms and "half_breadth" not in terms

    def doubts(self, options: TableOptions, *, was_reversed: bool) -> list[Finding]:
        """Warnings of what they say and the reading has not followed."""
        findings = []
        if (row := next((row for row, phrase in self._phrases if "ratio" in phrase.terms), None)) is not None:
            findings.append(on_ratios(f"{self._place(row)} ({quoted(row.text)})"))
        row = next((row for row, phrase in self._phrases if _counts_from_the_bow(phrase)), None)
        if row is not None and options.forward > 0 and not was_reversed:
            message = (
                f"{self._place(row)} ({quoted(row.text)}) seems to count from the bow, but the table was read with "
                "x forward. If the hull is the wrong way round, give --forward -x."
            )
            findings.append(Finding("stations", "warning", message))
        return findings

    def _place(self, row: Row) -> str:
        return f"{self._sheet.name}, row {row.number}" if row.number else f"The name of the sheet in {self._sheet.name}"


def on_ratios(place: str) -> Finding:
    """The warning that a table may hold shares of the main dimensions."""
    message = (
        f"{place} mentions fractions, but the numbers were read as lengths. Give the true positions with "
        "--stations-at and --waterlines-at. If the offsets are fractions, multiply them by the ship's half-breadth."
    )
    return Finding("units", "warning", message)


def _counts_from_the_bow(phrase: Phrase) -> bool:
    """As in `x is measured aft from the stem` and `Station 0 is at the bow`."""
    terms = phrase.terms
    if "runs_aft" in terms and terms & {"station", "position"}:
        return not re.search(r"[1-9]", phrase.rest)  # With a figure, it places something else, such as the LCB.
    return is_of_the_bow(terms) and "station" in terms and re.findall(r"[\d.]+", phrase.rest) == ["0"]


def _after_its_offsets(row: Row) -> Row:
    """The cells of a row past a run of figures, as a remark beside the table stands."""
    figures = [k for k, cell in enumerate(row.cells) if cell and has_figures(cell)]
    return Row(row.number, row.cells[figures[-1] + 1 :]) if len(figures) > 2 else row
