"""Write a sheet as DXF or as a picture, and a lines plan's curves as a wireframe."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from hullgeom.converters.dxf.tags import APPLICATION, data_of
from hullgeom.converters.lines_plan.write.curves import LinesPlan
from hullgeom.converters.lines_plan.write.sheet import LAYERS, Sheet
from hullgeom.geometry.wires.joining import joined
from hullgeom.output import PICTURES, PathLike, replacing

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PIXELS_WIDE = 5000
CAPITAL_HEIGHT = 0.73  # Of the font's size.


def _document(layers: Iterable[str]) -> Any:
    from ezdxf import units
    from ezdxf.filemanagement import new

    document = new("R2010", units=units.M)
    for name in layers:
        document.layers.add(name, color=LAYERS[name].number, lineweight=round(100 * LAYERS[name].width))
    return document


def write_dxf(sheet: Sheet, path: PathLike) -> None:
    """DXF R2010 in metres, at full size, with a paper layout that shows it at the sheet's scale."""
    from ezdxf import zoom
    from ezdxf.enums import TextEntityAlignment

    document = _document(LAYERS)
    document.appids.add(APPLICATION)
    space, tagged = document.modelspace(), sum(bool(tag) for own in sheet.strokes.values() for _, tag in own)
    for name, strokes in sheet.strokes.items():
        for line, tag in strokes:
            closed = len(line) > 3 and np.array_equal(line[0], line[-1])
            entity = space.add_lwpolyline(
                line[: -1 if closed else None].tolist(), close=closed, dxfattribs={"layer": name}
            )
            if tag is not None:
                entity.set_xdata(APPLICATION, data_of(tag, line, tagged))
    for label in sheet.labels:
        # In DXF text, % and ^ begin codes, and a backslash may.
        plain = label.text.replace("%%", "% %").replace("^", "^ ").replace("\\", "/")
        text = space.add_text(plain, height=label.height, dxfattribs={"layer": "LABELS"})
        text.set_placement((label.x, label.y), align=TextEntityAlignment[f"MIDDLE_{label.align.upper()}"])
    low, high = sheet.bounds()
    space.reset_extents((*low, 0), (*high, 0))
    zoom.window(space, low.tolist(), high.tolist())

    document.layouts.rename("Layout1", "Lines plan")
    paper, (width, height) = document.layout("Lines plan"), sheet.paper
    paper.page_setup(size=sheet.paper, margins=(0, 0, 0, 0), units="mm")
    document.layers.add("VIEWPORT", plot=False)
    middle = ((low + high) / 2).tolist()
    paper.add_viewport(
        (width / 2, height / 2), sheet.paper, middle, float(high[1] - low[1]), dxfattribs={"layer": "VIEWPORT"}
    )
    with replacing(path) as partial:
        document.saveas(partial)


def write_wireframe(plan: LinesPlan, path: PathLike) -> None:
    """Both sides, as 3D polylines in the ship's own coordinates."""
    cuts = {"STATIONS": plan.stations, "DECK": plan.decks, "WATERLINES": plan.waterlines, "BUTTOCKS": plan.buttocks}
    layers = {name: list(own.values()) for name, own in (cuts | {"PROFILE": plan.profile}).items()}
    layers |= {"DECK_EDGE": [plan.deck_edges], "KNUCKLES": [plan.knuckles]}
    document = _document(layers)
    for name, groups in layers.items():
        for lines in filter(None, groups):
            images = [line * (1, -1, 1) for line in lines if plan.symmetric and line[:, 1].any()]
            for line in joined([*lines, *images], 1e-9 * float(np.ptp(np.concatenate(lines)))):
                document.modelspace().add_polyline3d(line.tolist(), dxfattribs={"layer": name})
    with replacing(path) as partial:
        document.saveas(partial)


def write_picture(sheet: Sheet, path: PathLike) -> None:
    """PDF, SVG or PNG, of the paper's size."""
    from hullgeom.converters.fonts import plain_text

    with replacing(path) as partial, plain_text():
        figure_of_sheet(sheet).savefig(partial, dpi=PIXELS_WIDE / (sheet.paper[0] / 25.4))


def figure_of_sheet(sheet: Sheet) -> "Figure":
    """To be drawn under `plain_text`."""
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
    for text, x, y, size, align in sheet.labels:
        points = 1000 * size / sheet.scale * 72 / 25.4 / CAPITAL_HEIGHT
        box = behind if size < 0.75 * sheet.text_height else None
        axes.text(x, y, text, size=points, ha=align, va="center_baseline", parse_math=False, bbox=box)
    return figure


WRITERS: dict[str, Callable[[Sheet, PathLike], None]] = {".dxf": write_dxf, **dict.fromkeys(PICTURES, write_picture)}
