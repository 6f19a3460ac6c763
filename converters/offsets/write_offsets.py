"""Tables of offsets as rows, and rows as CSV or XLSX."""

import io

import numpy as np

from hullgeom.converters.spreadsheet.write_cells import Tab, write_csv, write_workbook
from hullgeom.core.arrays import Floats
from hullgeom.geometry.lines import KNUCKLE
from hullgeom.geometry.wireframe.lofting import FOLLOWED, section_of
from hullgeom.geometry.wireframe.points import marked
from hullgeom.geometry.wireframe.sides import sides_of
from hullgeom.geometry.wireframe.wires import Wireframe

MOST_SECTIONS = 60
# Numbers are rounded to about this share of the hull's length.
ROUNDING = 1e-7

Rows = list[list[str | float | None]]


def long_table(wires: Wireframe, unit: str, metres: float) -> Rows:
    """Half sections if the hull is one symmetric body, and else whole ones, each curve ending where it starts."""
    sides, lost = sides_of(wires)
    is_simple = len(sides) == 1 and sides[0].plane == 0 and len(sides[0].senses) == 2 and max(lost.values()) < 1e-2
    digits = -int(np.floor(np.log10(ROUNDING * np.ptp(wires.extent(), axis=0).max() / metres)))
    rows: Rows = [[f"x [{unit}]", f"y [{unit}]", f"z [{unit}]", "knuckle"]]
    for x, lines in (sides[0].wires if is_simple else wires).sections.items():
        if is_simple:
            section = section_of(x, lines, is_exact=True)
            parts = [(section.points, section.marks)]
        else:
            parts = [marked(line, FOLLOWED * _size(lines), is_exact=True) for line in lines]
        for points, marks in parts:
            numbers = np.round(np.insert(points, 0, x, axis=1) / metres, digits) + 0.0
            rows += [[*point, int(mark == KNUCKLE)] for point, mark in zip(numbers.tolist(), marks, strict=True)]
    return rows


def _size(lines: list[Floats]) -> float:
    return float(np.ptp(np.concatenate(lines), axis=0).max())


def table_bytes(rows: Rows, suffix: str) -> bytes:
    """A table of offsets as the bytes of a CSV or XLSX file."""
    file = io.BytesIO()
    if suffix == ".csv":
        write_csv(file, rows)
    else:
        write_workbook(file, [Tab("Offsets", rows)])
    return file.getvalue()
