"""The diagram of the three layouts of a table of offsets. Each table is read, and its body plan is drawn below it."""

from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from PIL import Image

import hullgeom
from pictures import pen
from pictures.images import image_of

MEANINGS = {
    "x": ("Position of a station, x", pen.OIL),
    "y": ("Half-breadth, y", "#d6e6fb"),
    "z": ("Height, z", "#d1f0dc"),
}
ROW_HEIGHT, TOP = 0.235, 4.25


class Layout(NamedTuple):
    """A table. For each of its cells, `meanings` has a key of MEANINGS or a dot. Lengths are in inches."""

    title: str
    remark: str
    rows: list[str]
    meanings: list[str]
    left: float
    widths: list[float]

    def values(self, meaning: str) -> set[float]:
        """The numbers in the cells that have this meaning."""
        cells = zip(",".join(self.rows).split(","), "".join(self.meanings), strict=True)
        return {float(words.removeprefix("WL")) for words, its_meaning in cells if its_meaning == meaning}


LAYOUTS = [
    Layout(
        "Grid",
        "A row for each station, and\na column for each waterline",
        [
            "x,WL 0.0,WL 0.5,WL 1.5,WL 3.0",
            "0,0.3,1.2,2.0,2.4",
            "5,0.8,2.0,2.7,2.9",
            "10,1.4,2.5,2.9,3.0",
            "15,0.4,1.3,1.9,2.3",
            "20,0,0,0,0",
        ],
        [".zzzz", *["xyyyy"] * 5],
        0.05,
        [0.36, 0.6, 0.6, 0.6, 0.6],
    ),
    Layout(
        "Long table",
        "A row for each point, from\nthe keel to the deck edge",
        [
            "x,y,z",
            *("0,0,1.0", "0,1.8,1.6", "0,2.4,3.0"),
            *("10,0,0", "10,2.5,0.7", "10,3.0,3.0"),
            *("20,0,0.5", "20,0.3,3.0"),
        ],
        ["...", *["xyz"] * 8],
        3.15,
        [0.5, 0.5, 0.5],
    ),
    Layout(
        "Named lines",
        "A row for each named line, and\na column for each station",
        [
            "x,0,7,14,20",
            *("Heights,,,,", "Sheer,2.8,2.7,2.9,3.2", "Chine,1.0,0.8,1.1,2.0", "Keel,0.6,0,0,1.2"),
            *("Half-breadths,,,,", "Sheer,2.5,3.0,2.3,0.2", "Chine,2.2,2.6,1.6,0.1"),
        ],
        [".xxxx", ".....", *[".zzzz"] * 3, ".....", *[".yyyy"] * 2],
        5.0,
        [1.1, 0.46, 0.46, 0.46, 0.46],
    ),
]


def hull_of(layout: Layout) -> hullgeom.Hull:
    """The hull of a table, which must be read without a warning."""
    file = Path("layout.csv")
    file.write_text("\n".join(layout.rows) + "\n", encoding="utf-8")
    hull = hullgeom.load(file)
    if warnings := [finding.message for finding in hull.findings if finding.severity == "warning"]:
        raise ValueError(f'The table "{layout.title}" is read with a warning: {warnings[0]}')
    return hull


def table_layouts() -> Image.Image:
    """Three tables with their cells coloured by meaning."""
    figure = pen.sheet(5.1)
    for layout in LAYOUTS:
        middle = layout.left + sum(layout.widths) / 2
        pen.heading(figure, middle, TOP + 0.65, layout.title)
        pen.note(figure, middle, TOP + 0.3, layout.remark)
        _draw_table(figure, layout)
        _draw_body_plan(pen.panel(figure, middle - 1.1, 0.65, 2.2, 1.2), layout)
    keys = [Patch(facecolor=colour, edgecolor=pen.RULING, label=name) for name, colour in MEANINGS.values()]
    figure.legend(handles=keys, loc="lower center", ncols=len(keys), frameon=False, fontsize=pen.TEXT)
    return image_of(figure)


def _draw_table(figure: Figure, layout: Layout) -> None:
    edges, inches = layout.left + np.cumsum([0, *layout.widths]), figure.dpi_scale_trans
    for number, (row, meanings) in enumerate(zip(layout.rows, layout.meanings, strict=True), start=1):
        bottom = TOP - number * ROW_HEIGHT
        for left, width, words, meaning in zip(edges[:-1], layout.widths, row.split(","), meanings, strict=True):
            colour = MEANINGS[meaning][1] if meaning in MEANINGS else "white"
            cell = Rectangle((left, bottom), width, ROW_HEIGHT, fc=colour, ec=pen.RULING, lw=0.6, transform=inches)
            figure.add_artist(cell)
            pen.heading(figure, left + width / 2, bottom + 0.45 * ROW_HEIGHT, words, size=pen.SMALL, weight="normal")


def _draw_body_plan(axes: Axes, layout: Layout) -> None:
    hull = hull_of(layout)
    for x in sorted(layout.values("x")):
        # A plane in an end face has no section, so the cut lies a millimetre inside.
        for curve in hull.section(np.clip(x, hull.ap + 0.001, hull.fp - 0.001)):
            pen.line(axes, curve[:, 1:], linewidth=0.9)
    pen.line(axes, [(0, -0.2), (0, 3.4)], **pen.CENTRELINE)
