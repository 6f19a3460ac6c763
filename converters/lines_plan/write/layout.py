"""Put the views, the table of offsets, the particulars and the title block on paper, at a standard scale."""

import numpy as np

from hullgeom.converters.lines_plan.write.curves import LinesPlan
from hullgeom.converters.lines_plan.write.offset_table import offsets_of
from hullgeom.converters.lines_plan.write.sheet import LETTER, Sheet
from hullgeom.converters.lines_plan.write.views import Views
from hullgeom.core.errors import InputError
from hullgeom.core.version import VERSION
from hullgeom.geometry.hull import Hull

# Width, height and the height of the text, in mm. The sizes are ISO 216's.
PAPERS = {
    "A0": (1189, 841, 3.5),
    "A1": (841, 594, 2.5),
    "A2": (594, 420, 2.0),
    "A3": (420, 297, 1.6),
    "A4": (297, 210, 1.2),
}
STEPS = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 7.5)
# In heights of the text: the margin of the frame, the height of a row, and the width of the two blocks at the foot.
MARGIN, ROW, TITLE, PARTICULARS = 4, 2.2, 64, 46
ROWS_AT_THE_FOOT = 7
SMALL = 0.8


def lay_out(hull: Hull, plan: LinesPlan, paper: str = "A1", scale: float | None = None) -> Sheet:
    """The sheet of a hull's lines plan.

    The model is at full size, and the frame round it is the paper times the scale.
    """
    if (size := str(paper).upper()) not in PAPERS:
        raise InputError(f'"{paper}" is not a size of paper. Give --paper one of {", ".join(PAPERS)}.')
    width, height, text = PAPERS[size]
    room = np.array([width, height]) - text * np.array([2 * MARGIN, 2 * MARGIN + ROW * (ROWS_AT_THE_FOOT + 1)])

    def fits(trial: float) -> bool:
        return bool((np.ptp(Views(hull, plan, text * trial / 1000).bounds(), axis=0) <= room * trial / 1000).all())

    least = next(filter(fits, (round(step * 10.0**power, 6) for power in range(-4, 16) for step in STEPS)))
    if scale is not None and not fits(scale):
        raise InputError(
            f"{hull.name} does not fit {size} at 1:{scale:g}. Give a larger --paper, or --drawing-scale {least:g}."
        )
    metres = (scale := scale or least) / 1000
    views = Views(hull, plan, gap := text * metres)
    low, high = views.bounds()
    table = _TableBlock(hull, plan, gap)
    spare = room * metres - (high - low)
    has_table = bool(table.cells) and table.size[0] < room[0] * metres and table.size[1] < spare[1]
    above = (spare[1] - table.size[1]) / 3 if has_table else spare[1] / 2
    corner = np.array([low[0] - spare[0] / 2 - MARGIN * gap, high[1] + above + MARGIN * gap - height * metres])
    sheet = Sheet((width, height), scale, corner, gap)
    views.draw(sheet)
    if has_table:
        table.draw(sheet, (low[0] + high[0] - table.size[0]) / 2, low[1] - above)
    _foot(sheet, hull, size)
    return sheet


class _TableBlock:
    def __init__(self, hull: Hull, plan: LinesPlan, gap: float) -> None:
        rows = offsets_of(hull, plan, required=False)
        decimals = max(
            (
                len(f"{cell:.9f}".rstrip("0").partition(".")[2])
                for row in rows
                for cell in row
                if isinstance(cell, float)
            ),
            default=0,
        )
        self.cells = [
            ["-" if cell is None else cell if isinstance(cell, str) else f"{cell:.{decimals}f}" for cell in row]
            for row in rows
        ]
        if self.cells:
            self.cells[0] = [
                cell.replace("Buttock", "B").replace("half-breadth", "y").replace("height", "z").removesuffix(" m")
                for cell in self.cells[0]
            ]
        self._row = 1.75 * SMALL * gap
        self._widths = [
            (max(map(len, column)) + 1.5) * LETTER * SMALL * gap for column in zip(*self.cells, strict=True)
        ]
        self.size = sum(self._widths), (len(self.cells) + 3) * self._row

    def draw(self, sheet: Sheet, left: float, top: float) -> None:
        sheet.label(
            "OFFSETS: half-breadths at the waterlines and heights at the buttocks", left, top - self._row, "left"
        )
        top -= 2 * self._row
        edges, bottom = left + np.cumsum([0, *self._widths]), top - len(self.cells) * self._row
        for x in edges:
            sheet.rule((x, top), (x, bottom), layer="TABLES")
        for y in (top, top - self._row, bottom):
            sheet.rule((left, y), (edges[-1], y), layer="TABLES")
        for k, row in enumerate(self.cells):
            for right, cell in zip(edges[1:], row, strict=True):
                sheet.label(cell, right - 0.7 * SMALL * sheet.text_height, top - (k + 0.5) * self._row, "right", SMALL)


def _foot(sheet: Sheet, hull: Hull, paper: str) -> None:
    """Draw the frame, the title block in its corner, and the particulars beside that."""
    gap = sheet.text_height
    (left, bottom), (right, top) = sheet.bounds() + MARGIN * gap * np.array([[1], [-1]])
    sheet.rule((left, bottom), (right, bottom), (right, top), (left, top), (left, bottom), layer="FRAME")
    title, particulars, head = (
        right - TITLE * gap,
        right - (TITLE + PARTICULARS) * gap,
        bottom + ROWS_AT_THE_FOOT * ROW * gap,
    )
    sheet.rule((particulars, bottom), (particulars, head), (right, head), layer="FRAME")
    sheet.rule((title, bottom), (title, head), layer="FRAME")
    length, breadth, depth = np.ptp(hull.bounds, axis=0)
    figures = {
        "Length overall": f"{length:.5g} m",
        "Length between perpendiculars" if hull.has_perpendiculars else "Stations 0 to 20": f"{hull.lpp:.5g} m",
        "Breadth overall": f"{breadth:.5g} m",
        "Depth overall": f"{depth:.5g} m",
        "Station spacing": f"{hull.lpp / 20:.5g} m",
        "Enclosed volume": f"{hull.volume:.6g} m³",
    }
    for k, (name, value) in enumerate({"PARTICULARS": "", **figures}.items()):
        sheet.label(name, particulars + gap, head - (k + 0.5) * ROW * gap, "left")
        if value:
            sheet.label(value, title - gap, head - (k + 0.5) * ROW * gap, "right")
    most, warnings = int((TITLE - 2) / LETTER / 1.4), sum(finding.severity == "warning" for finding in hull.findings)
    signature = f"hullgeom {VERSION}"
    if warnings:
        signature += f". The hull has warnings ({warnings}): run check."
    rows = (
        (2.0, 2.2, "LINES PLAN"),
        (1.6, 1.4, hull.name if len(hull.name) <= most else hull.name[: most - 3] + "..."),
        (1.2, 1.0, f"Scale 1:{sheet.scale:g} on {paper}. Dimensions in metres."),
        (1.1, SMALL, f"WL: waterline, by its z. B: buttock, by its y. Station 0 at x = {hull.ap:.5g}."),
        (1.1, SMALL, signature),
    )
    for rows_high, size, text in rows:
        sheet.label(text, title + gap, head - rows_high * ROW * gap / 2, "left", size)
        if (head := head - rows_high * ROW * gap) > bottom + gap:
            sheet.rule((title, head), (right, head), layer="TABLES")
