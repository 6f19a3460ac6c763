"""Tables with named columns: the long table of offsets, a profile and a deck edge."""

from typing import NamedTuple

import numpy as np

from hullgeom.converters.offsets.headings import line_of
from hullgeom.converters.offsets.station_positions import STATION_NAMES, StationReader, is_station
from hullgeom.converters.spreadsheet.cells import Row, Worksheet
from hullgeom.converters.spreadsheet.leftovers import beside_the_offsets
from hullgeom.converters.spreadsheet.numbers import (
    Heading,
    NumberReader,
    heading,
    is_length,
    is_number,
    on_a_borrowed_unit,
    unit_in_titles,
)
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.geometry.lines import KNUCKLE, SMOOTH, UNMARKED

# For each column, its names from the most to the least telling.
NAMES = {
    "x": ("x", "position", "distance", *STATION_NAMES),
    "y": ("y", "halfbreadth", "halfbeam", "halfwidth", "offset"),
    "z": ("z", "height"),
    "knuckle": ("knuckle", "knuckles", "chine", "corner"),
}
MARKS = {
    **dict.fromkeys(("", "-", "na", "n/a", "nan", "null", "none"), UNMARKED),
    **dict.fromkeys(("1", "x", "k", "y", "yes", "true", "knuckle", "chine", "*"), KNUCKLE),
    **dict.fromkeys(("0", "n", "no", "false"), SMOOTH),
}
ROWS_ABOVE_A_HEADER = 100


class Header(NamedTuple):
    """The header's place among the rows, and the column and the heading of each name that it has."""

    place: int
    columns: dict[str, tuple[int, Heading]]


class Points(NamedTuple):
    """The points of a table, as rows (x, y, z) in metres with a mark each. A column that the table lacks is NaN."""

    points: Floats
    marks: Ints
    findings: list[Finding]
    cells: list[str]


def find_header(sheet: Worksheet, needed: str) -> Header | None:
    """The first row that names all the `needed` columns."""
    for index, row in enumerate(sheet.rows[:ROWS_ABOVE_A_HEADER]):
        headings = [heading(cell) for cell in row.cells]
        names = [title.name for title in headings]
        columns = {}
        for key, spellings in NAMES.items():
            if found := [names.index(name) for name in spellings if name in names]:
                columns[key] = found[0], headings[found[0]]
        if set(needed) <= set(columns):
            for column, title in columns.values():
                if names.count(title.name) > 1:
                    raise InputError(f'{sheet.place(row, column)}: two columns are headed "{title.name}". Keep one.')
            return Header(index, columns)
    return None


def read_columns(sheet: Worksheet, header: Header, unit: float | None, lpp: float | None) -> Points:
    """The points in the rows below a header.

    Lines of text among them are passed over, and an empty x repeats the one above.
    """
    top = sheet.rows[header.place] if header.place >= 0 else sheet.rows[0]
    below = [row for row in sheet.rows[header.place + 1 :] if header.place < 0 or row.cells != top.cells]
    axes = {key: header.columns[key] for key in "xyz" if key in header.columns}
    titles = sheet.rows[: max(header.place, 0)]
    general = unit_in_titles(titles)
    units = {
        key: title.unit or (below and not (under := heading(below[0].cell(column))).name and under.unit) or None
        for key, (column, title) in axes.items()
    }
    named = set(units.values()) - {None}
    general = general or (named.pop() if len(named) == 1 else None)
    rows = [row for row in below if any(is_length(row.cell(column)) for column, _ in axes.values())]
    rows = [row for row in rows if line_of(row.cell(axes["x"][0]), "").kind != "total"]
    if not rows:
        raise InputError(f"{sheet.name} has no numbers below its header in row {top.number}. Save it again.")
    for row in rows:
        if any(map(is_number, row.cells[len(top.cells) :])):
            raise InputError(
                f"{sheet.place(row, len(top.cells))} lies past the last heading. "
                "If the numbers have decimal commas, separate the cells with semicolons."
            )

    numbers = NumberReader.of(sheet, rows, unit, units["z"] or general)
    numbers = numbers.needing_a_unit() if numbers.has_feet and not unit else numbers
    stations = StationReader(numbers, lpp)
    x_column, x_title = axes["x"]
    with_x = [row for row in rows if row.cell(x_column) or row is rows[0]]
    found = stations.positions([(row, x_column) for row in with_x], x_title, units["x"] or general)
    above = np.searchsorted([row.number for row in with_x], [row.number for row in rows], side="right") - 1
    others = [column for key, (column, _) in axes.items() if key != "x"]
    # A row with nothing but a station opens a section.
    kept = [k for k, row in enumerate(rows) if any(map(row.cell, others)) or not _opens(rows, k, x_column)]
    points = np.full((len(kept), 3), np.nan)
    points[:, 0] = np.array(found)[above[kept]]
    for axis, key in ((1, "y"), (2, "z")):
        if key in axes:
            points[:, axis] = [numbers.length(rows[k], axes[key][0], units[key] or general) for k in kept]
    read = [column for column, _ in header.columns.values()]
    labels = [column for column, cell in enumerate(top.cells) if heading(cell).name in STATION_NAMES]
    findings = stations.findings + beside_the_offsets(sheet, [(top, rows, [*read, *labels])])
    if not (unit or all(units.values())):
        findings += on_a_borrowed_unit(sheet, titles)
    return Points(
        points,
        np.array([_mark(numbers, rows[k], header) for k in kept]),
        findings,
        [f"row {rows[k].number}" for k in kept],
    )


def _opens(rows: list[Row], k: int, x_column: int) -> bool:
    return is_station(rows[k].cell(x_column)) and k + 1 < len(rows) and not rows[k + 1].cell(x_column)


def _mark(numbers: NumberReader, row: Row, header: Header) -> int:
    if "knuckle" not in header.columns:
        return UNMARKED
    column = header.columns["knuckle"][0]
    text = f"{numbers.number(row, column)[0]:g}" if is_number(row.cell(column)) else row.cell(column).lower()
    if text not in MARKS:
        raise InputError(
            f'{numbers.sheet.place(row, column)}: "{row.cell(column)[:60]}" is no knuckle mark. '
            "Put 1 for a knuckle, 0 for a smooth point, or nothing."
        )
    return MARKS[text]
