"""The diagram of three hollows in a hull. Each model is closed by hullgeom, and its buoyant body is shaded."""

import numpy as np
from manifold3d import CrossSection, Manifold
from matplotlib.patches import Patch
from PIL import Image

import hullgeom
from hullgeom.core.arrays import Floats
from hullgeom.report.plots.page_style import BLUE, GREEN, RED
from pictures import pen
from pictures.images import image_of

LENGTH, DRAFT = 30.0, 1.7
SECTION = [(-3.2, 0), (3.2, 0), (4, 0.8), (4, 4), (-4, 4), (-4, 0.8)]
BUOYANT = "#d1f0dc"
# For each hollow: its half-breadth, the height of its floor, and what becomes of it.
HOLLOWS = {
    "Dry well": (3.3, 0.9, "The floor is low, so the well\nis dry up to its rim"),
    "Draining deck": (3.75, 3.0, "The floor is high, so the sea\ncan fill it and drain away"),
    "Moonpool": (1.3, -1.0, "It opens below,\nso it is part of the sea"),
}


def wells() -> Image.Image:
    """The section of each model, with the body that hullgeom floats."""
    figure = pen.sheet(2.75)
    for number, (title, (half_breadth, floor, remark)) in enumerate(HOLLOWS.items()):
        left = 0.05 + 2.65 * number
        axes = pen.panel(figure, left, 0.8, 2.55, 1.6)
        model = _model(half_breadth, floor)
        mesh = model.to_mesh()
        hull = hullgeom.load((np.array(mesh.vert_properties, dtype=float)[:, [2, 0, 1]], np.array(mesh.tri_verts)))
        pen.area(axes, [(-5, -0.7), (5, -0.7), (5, DRAFT), (-5, DRAFT)], pen.SEA)
        pen.line(axes, [(-5, DRAFT), (5, DRAFT)], color=BLUE, zorder=1)
        for curve in hull.section(LENGTH / 2):
            pen.area(axes, curve[:, 1:], BUOYANT)
            pen.line(axes, curve[:, 1:], color=GREEN, **pen.DASHED)
        outlines: list[Floats] = model.slice(LENGTH / 2).to_polygons()
        for outline in outlines:
            pen.line(axes, np.vstack([outline, outline[:1]]), linewidth=1.6)
        if hull.volume > 1.01 * model.volume():
            pen.line(axes, [(-half_breadth, 4), (half_breadth, 4)], color=RED, linestyle="", marker="o", markersize=5)
            pen.label(axes, (0, 4), "The rim is an opening", "above", size=pen.SMALL, color=RED)
        axes.set_ylim(-0.7, 4.9)
        pen.heading(figure, left + 1.275, 2.55, title)
        pen.note(figure, left + 1.275, 0.62, remark)
    key = Patch(facecolor=BUOYANT, edgecolor=GREEN, linestyle="--", label="The buoyant body")
    figure.legend(handles=[key], loc="lower center", frameon=False, fontsize=pen.TEXT)
    return image_of(figure)


def _model(half_breadth: float, floor: float) -> Manifold:
    """A barge with a hollow that is open at the top. Its axes are the ship's y, z and x."""
    hollow = Manifold.cube((2 * half_breadth, 10, LENGTH - 6)).translate((-half_breadth, floor, 3))
    return CrossSection([SECTION]).extrude(LENGTH) - hollow
