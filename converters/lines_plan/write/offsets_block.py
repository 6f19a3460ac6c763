"""The table of offsets as it is drawn on a lines plan."""

import numpy as np

from hullgeom.converters.lines_plan.write.curves import LinesPlan
from hullgeom.converters.lines_plan.write.offset_table import offsets_of
from hullgeom.converters.lines_plan.write.sheet import LETTER, Sheet
from hullgeom.core.arrays import Floats
from hullgeom.geometry.hull import Hull

# In heights of the table's own text: a row, the room beside the text of a cell, and the room round the table.
TABLE_ROW, BESIDE_A_CELL, ROUND_THE_TABLE = 1.7, 0.4, 1.5
# The heading takes the room of so many rows.
HEADING_ROWS = 2
HEADING = "OFFSETS: half-breadths at the waterlines and heights at the buttocks"


class OffsetsBlock:
    """The table of offsets. `size` is in heights of the table's own text, and is zero if the hull has no table."""

    def __init__(self, hull: Hull, plan: LinesPlan) -> None:
        rows = offsets_of(hull, plan, required=False)
        numbers = [cell for row in rows for cell in row if isinstance(cell, float)]
        decimals = max((len(f"{number:.9f}".rstrip("0").partition(".")[2]) for number in numbers), default=0)
        self._cells = [
            ["-" if cell is None else cell if isinstance(cell, str) else f"{cell:.{decimals}f}" for cell in row]
            for row in rows
        ]
        self.size: Floats = np.zeros(2)
        if rows:
            self._cells[0] = [_short(heading) for heading in self._cells[0]]
            columns = zip(*self._cells, strict=True)
            self._widths = [max(map(len, column)) * LETTER + 2 * BESIDE_A_CELL for column in columns]
            width = max(sum(self._widths), LETTER * len(HEADING))
            self.size = np.array([width, (len(rows) + HEADING_ROWS) * TABLE_ROW]) + 2 * ROUND_THE_TABLE

    def draw(self, sheet: Sheet, corner: Floats, lettering: float) -> None:
        """Draw the table from the top left corner of its room. `lettering` is its text against the sheet's."""
        height = lettering * sheet.text_height
        left, top, row = corner[0] + ROUND_THE_TABLE * height, corner[1] - ROUND_THE_TABLE * height, TABLE_ROW * height
        sheet.label(HEADING, left, top - row, "left", lettering)
        top -= HEADING_ROWS * row
        edges, bottom = left + height * np.cumsum([0, *self._widths]), top - len(self._cells) * row
        for x in edges:
            sheet.rule((x, top), (x, bottom), layer="TABLES")
        for y in (top, top - row, bottom):
            sheet.rule((left, y), (edges[-1], y), layer="TABLES")
        for k, cells in enumerate(self._cells):
            for right, cell in zip(edges[1:], cells, strict=True):
                sheet.label(cell, right - BESIDE_A_CELL * height, top - (k + 0.5) * row, "right", lettering)


def _short(heading: str) -> str:
    return heading.replace("Buttock", "B").replace("half-breadth", "y").replace("height", "z").removesuffix(" m")
