"""Write a sheet as DXF, or as a picture."""

from collections.abc import Callable

import numpy as np

from hullgeom.converters.lines_plan.sheet import LAYERS, Sheet
from hullgeom.output import PICTURES, PathLike, replacing

PAPER_WIDTH = 594 / 25.4  # A2, in inches.
DOTS_PER_INCH = 150
CAPITAL_HEIGHT = 0.73  # Of the font's size.


def write_dxf(sheet: Sheet, path: PathLike) -> None:
    """DXF R2010 in metres, at full size."""
    from ezdxf import units, zoom
    from ezdxf.enums import TextEntityAlignment
    from ezdxf.filemanagement import new

    document = new("R2010", units=units.M)
    space = document.modelspace()
    for name, pen in LAYERS.items():
        document.layers.add(name, color=pen.number, lineweight=round(100 * pen.width))
        for line in sheet.lines[name]:
            if not np.ptp(line, axis=0).any():
                continue  # A straight line seen end on.
            closed = len(line) > 3 and np.array_equal(line[0], line[-1])
            space.add_lwpolyline(line[: -1 if closed else None].tolist(), close=closed, dxfattribs={"layer": name})
    for label in sheet.labels:
        # In DXF text, % and ^ begin codes, and a backslash may.
        plain = label.text.replace("%%", "% %").replace("^", "^ ").replace("\\", "/")
        text = space.add_text(plain, height=label.height, dxfattribs={"layer": "LABELS"})
        text.set_placement((label.x, label.y), align=TextEntityAlignment[f"MIDDLE_{label.align.upper()}"])
    low, high = sheet.bounds().tolist()
    space.reset_extents((*low, 0), (*high, 0))
    zoom.window(space, low, high)
    with replacing(path) as partial:
        document.saveas(partial)


def write_picture(sheet: Sheet, path: PathLike) -> None:
    """PDF, SVG or PNG."""
    from matplotlib.collections import LineCollection
    from matplotlib.figure import Figure

    low, high = sheet.bounds()
    inches = PAPER_WIDTH / (high - low).max()
    figure = Figure(figsize=tuple((high - low) * inches))
    axes = figure.add_axes((0, 0, 1, 1), xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    axes.set_axis_off()
    for name, pen in LAYERS.items():
        axes.add_collection(LineCollection(sheet.lines[name], colors=pen.colour, linewidths=pen.width * 72 / 25.4))
    behind = {"facecolor": "white", "edgecolor": "none", "pad": 0.3, "alpha": 0.8}
    for text, x, y, height, align in sheet.labels:
        size = height * inches * 72 / CAPITAL_HEIGHT
        axes.text(x, y, text, size=size, ha=align, va="center_baseline", parse_math=False, bbox=behind)
    with replacing(path) as partial:
        figure.savefig(partial, dpi=DOTS_PER_INCH)


WRITERS: dict[str, Callable[[Sheet, PathLike], None]] = {".dxf": write_dxf, **dict.fromkeys(PICTURES, write_picture)}
