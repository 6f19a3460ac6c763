"""Write a sheet as DXF or as a picture, and a lines plan's curves as a wireframe."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from hullgeom.converters.lines_plan.roles import Role
from hullgeom.converters.lines_plan.write.curves import LinesPlan
from hullgeom.converters.lines_plan.write.dxf import RoleDrawing
from hullgeom.converters.lines_plan.write.sheet import LAYERS, Sheet
from hullgeom.core.output import PICTURES, PathLike, replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PIXELS_WIDE = 5000
CAPITAL_HEIGHT = 0.73  # Of the font's size.


def write_dxf(sheet: Sheet, path: PathLike) -> None:
    """Write a sheet as DXF R2010 in metres, at full size, with a paper layout that shows it at the sheet's scale.

    A curve that stands for several cuts is on the layer of each.
    """
    drawing = RoleDrawing(1.0)
    for name, strokes in sheet.strokes.items():
        pen = LAYERS[name].number, LAYERS[name].width
        for line, meaning in strokes:
            if meaning is None:
                drawing.add_line(line, drawing.plain_layer(name, *pen))
                continue
            for position in meaning.positions or (None,):
                drawing.add_line(line, drawing.layer(meaning.role, position), pen)
    lettering = drawing.plain_layer("LABELS", LAYERS["LABELS"].number, LAYERS["LABELS"].width)
    unnamed = dict(sheet.perpendiculars)
    for label in sheet.labels:
        x = sheet.perpendiculars.get(label.text)
        unnamed.pop(label.text, None)
        layer = lettering if x is None else drawing.layer(Role.PERPENDICULAR, x)
        drawing.add_text(label.text, (label.x, label.y), label.height, layer, align=label.align)
    for name, x in unnamed.items():  # It has no station of its own.
        drawing.add_text(name, (x, -sheet.text_height), sheet.text_height / 2, drawing.layer(Role.PERPENDICULAR, x))
    document, (low, high) = drawing.document, sheet.bounds()

    document.layouts.rename("Layout1", "Lines plan")
    paper, (width, height) = document.paperspace("Lines plan"), sheet.paper
    paper.page_setup(size=sheet.paper, margins=(0, 0, 0, 0), units="mm")
    document.layers.add("VIEWPORT", plot=False)
    middle = ((low + high) / 2).tolist()
    paper.add_viewport(
        (width / 2, height / 2), sheet.paper, middle, float(high[1] - low[1]), dxfattribs={"layer": "VIEWPORT"}
    )
    drawing.save(path, sheet.bounds())


def write_wireframe(plan: LinesPlan, path: PathLike) -> None:
    """Write the curves of both sides as DXF, in 3D polylines in the ship's own coordinates."""
    from hullgeom.geometry.wireframe.joining import joined

    cuts = {"STATIONS": plan.stations, "DECK": plan.decks, "WATERLINES": plan.waterlines, "BUTTOCKS": plan.buttocks}
    layers = {name: list(by_level.values()) for name, by_level in (cuts | {"PROFILE": plan.profile}).items()}
    layers |= {"DECK_EDGE": [plan.deck_edges], "KNUCKLES": [plan.knuckles]}
    drawing = RoleDrawing(1.0)
    for name, groups in layers.items():
        drawing.plain_layer(name, LAYERS[name].number, LAYERS[name].width)
        for lines in filter(None, groups):
            images = [line * (1, -1, 1) for line in lines if plan.symmetric and line[:, 1].any()]
            for line in joined([*lines, *images], 1e-9 * float(np.ptp(np.concatenate(lines)))):
                drawing.space.add_polyline3d(line.tolist(), dxfattribs={"layer": name})
    with replacing(path) as partial:
        drawing.document.saveas(partial)


def write_picture(sheet: Sheet, path: PathLike) -> None:
    """Write a sheet as PDF, SVG or PNG, of the paper's size."""
    from hullgeom.converters.fonts import plain_text

    with replacing(path) as partial, plain_text():
        figure_of_sheet(sheet).savefig(partial, dpi=PIXELS_WIDE / (sheet.paper[0] / 25.4))


def figure_of_sheet(sheet: Sheet) -> "Figure":
    """The Matplotlib figure of a sheet, to be drawn under `plain_text`."""
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure

    (low, high), (width, height) = sheet.bounds(), sheet.paper
    figure = Figure(figsize=(width / 25.4, height / 25.4))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.set_axis_off()
    for name, pen in LAYERS.items():
        lines = [line for line, _ in sheet.strokes[name]]
        axes.add_collection(LineCollection(lines, colors=pen.colour, linewidths=pen.width * 72 / 25.4))
    behind = {"facecolor": "white", "edgecolor": "none", "pad": 0.3, "alpha": 0.85}
    for text, x, y, size, align, names_a_curve in sheet.labels:
        points = 1000 * size / sheet.scale * 72 / 25.4 / CAPITAL_HEIGHT
        box = behind if names_a_curve else None
        axes.text(x, y, text, size=points, ha=align, va="center_baseline", parse_math=False, bbox=box)
    return figure


SHEET_WRITERS: dict[str, Callable[[Sheet, PathLike], None]] = {
    ".dxf": write_dxf,
    **dict.fromkeys(PICTURES, write_picture),
}
