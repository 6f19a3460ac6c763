"""Drawings: the coaster's lines plan as it goes in, as `trace` marks it, and as `lines` draws it again."""

from pathlib import Path

import numpy as np
from ezdxf.addons.drawing.config import BackgroundPolicy, ColorPolicy, Configuration
from ezdxf.addons.drawing.frontend import Frontend
from ezdxf.addons.drawing.matplotlib import MatplotlibBackend
from ezdxf.addons.drawing.properties import RenderContext
from ezdxf.filemanagement import readfile
from ezdxf.path import make_path
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

import hullgeom
from hullgeom.core.arrays import Floats
from hullgeom.report.plots.traced_sheet import ROLES
from pictures import pen
from pictures.images import image_of, page_of, trimmed
from pictures.sample_ships import COASTER_LINES, coaster_hull

# In pixels. A whole sheet has small lettering, so it is wider than the other pictures.
SHEET_WIDTH = 2000
# For each role layer, its name in the legend, and the role whose colour `check --plot` gives it.
LAYERS = {
    "UNUSED": ("UNUSED", "Not used"),
    "STATION": ("STATION x", "Sections"),
    "WATERLINE": ("WATERLINE z", "Waterlines"),
    "BUTTOCK": ("BUTTOCK y", "Buttocks"),
    "PROFILE": ("PROFILE", "Profile"),
    "DECK": ("DECK", "Deck edge"),
    "CENTRELINE": ("CENTRELINE", "Centreline and baseline"),
    "BASELINE": ("BASELINE", "Centreline and baseline"),
}


def curves_by_layer(drawing: Path) -> dict[str, list[Floats]]:
    """The lines and polylines of a DXF, by the first word of their layer's name."""
    curves: dict[str, list[Floats]] = {}
    for entity in readfile(drawing).modelspace().query("LINE LWPOLYLINE"):
        points = np.array([(point.x, point.y) for point in make_path(entity).flattening(1)])
        curves.setdefault(entity.dxf.layer.split()[0], []).append(points)
    return curves


def drawing_sheet() -> Image.Image:
    """The coaster's DXF, as a CAD program prints it in black."""
    document, figure = readfile(COASTER_LINES), Figure()
    printing = Configuration(
        background_policy=BackgroundPolicy.WHITE, color_policy=ColorPolicy.MONOCHROME_LIGHT_BG, lineweight_scaling=0.6
    )
    backend = MatplotlibBackend(figure.add_axes((0, 0, 1, 1)))
    Frontend(RenderContext(document), backend, printing).draw_layout(document.modelspace())
    return image_of(figure, SHEET_WIDTH)


def drawing_traced() -> Image.Image:
    """The DXF that `trace` writes of the coaster's, with a colour for each kind of layer."""
    hullgeom.trace(COASTER_LINES, marked := Path("marked.dxf"))
    curves, figure = curves_by_layer(marked), pen.sheet(5.7)
    axes, keys = pen.panel(figure, 0, 0.6, 8, 5.1), []
    for layer, (name, role) in LAYERS.items():
        colour, width = ROLES[role]
        axes.add_collection(LineCollection(curves[layer], colors=colour, linewidths=1.4 * width))
        keys.append(Line2D([], [], color=colour, linewidth=2.5, label=name))
    axes.autoscale_view()
    figure.legend(handles=[*keys[1:], keys[0]], loc="lower center", ncols=4, frameon=False, fontsize=pen.SMALL)
    return image_of(figure)


def lines_plan() -> Image.Image:
    """The sheet that `lines` draws of the coaster."""
    hullgeom.save_lines(coaster_hull(), sheet := Path("lines.pdf"), paper="A3")
    return trimmed(page_of(sheet, 0, SHEET_WIDTH))
