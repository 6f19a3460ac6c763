"""The foot of a lines plan: the title block, with the particulars beside it."""

import numpy as np

from hullgeom.converters.lines_plan.write.sheet import LETTER, SMALL, Sheet
from hullgeom.core.arrays import Floats
from hullgeom.core.version import VERSION
from hullgeom.geometry.hull import Hull

# In heights of the sheet's text: a row of the particulars, and the widths of the particulars and of the title block.
ROW, PARTICULARS, TITLE = 2.2, 38, 48
ROWS_AT_THE_FOOT = 7
FOOT = np.array([PARTICULARS + TITLE, ROWS_AT_THE_FOOT * ROW])
# The lettering of the drawing's title and of the ship's name, against the sheet's text.
TITLE_SIZE, NAME_SIZE = 2.0, 1.3


def draw_foot(sheet: Sheet, hull: Hull, corner: Floats, scales: str) -> None:
    """Draw the title block in the bottom right corner of the frame, and the particulars beside it."""
    gap, (right, bottom) = sheet.text_height, corner
    title, left, head = right - TITLE * gap, right - FOOT[0] * gap, bottom + FOOT[1] * gap
    sheet.rule((left, bottom), (left, head), (right, head), layer="FRAME")
    sheet.rule((title, bottom), (title, head), layer="FRAME")
    for k, (name, value) in enumerate({"PARTICULARS": "", **_particulars(hull)}.items()):
        sheet.label(name, left + gap, head - (k + 0.5) * ROW * gap, "left", SMALL)
        if value:
            sheet.label(value, title - gap, head - (k + 0.5) * ROW * gap, "right", SMALL)
    for rows_high, size, text in _title_rows(hull, scales):
        sheet.label(text, title + gap, head - rows_high * ROW * gap / 2, "left", size)
        if (head := head - rows_high * ROW * gap) > bottom + gap:
            sheet.rule((title, head), (right, head), layer="TABLES")


def _particulars(hull: Hull) -> dict[str, str]:
    length, breadth, depth = np.ptp(hull.bounds, axis=0)
    return {
        "Length overall": f"{length:.5g} m",
        "Length between perpendiculars" if hull.has_perpendiculars else "Stations 0 to 20": f"{hull.lpp:.5g} m",
        "Breadth overall": f"{breadth:.5g} m",
        "Depth overall": f"{depth:.5g} m",
        "Station spacing": f"{hull.lpp / 20:.5g} m",
        "Enclosed volume": f"{hull.volume:.6g} m³",
    }


def _title_rows(hull: Hull, scales: str) -> list[tuple[float, float, str]]:
    """For each row of the title block: its height in rows of the particulars, its lettering and its text."""
    most = int((TITLE - 2) / LETTER / NAME_SIZE)
    signature = f"hullgeom {VERSION}"
    if warnings := sum(finding.severity == "warning" for finding in hull.findings):
        signature += f". Hull warnings: {warnings}. Run check."
    return [
        (1.7, TITLE_SIZE, "LINES PLAN"),
        (1.3, NAME_SIZE, hull.name if len(hull.name) <= most else hull.name[: most - 3] + "..."),
        (1, SMALL, scales),
        (1, SMALL, "WL: waterline, by its z. B: buttock, by its y."),
        (1, SMALL, f"Station 0 is at x = {hull.ap:.5g}."),
        (1, SMALL, signature),
    ]
