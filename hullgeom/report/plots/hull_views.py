"""Shaded views of a hull, to judge its fairness by, with its repairs marked."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure, SubFigure
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from hullgeom.core.arrays import Floats
from hullgeom.core.cores import in_threads
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.topology import area_vectors, unit_vectors
from hullgeom.geometry.provenance import FaceOrigin
from hullgeom.report.plots.camera import Camera, Raster
from hullgeom.report.plots.page_style import name_panel

# For each view: the eye's bearing from the bow towards starboard and its elevation, in degrees; the part of the
# length to show; and the picture's width and height in pixels.
VIEWS = {
    "From starboard": (90, 0, (0, 1), (3000, 480)),
    "From above, to port": (-80, 35, (0, 1), (3000, 700)),
    "From below": (90, -89.99, (0, 1), (3000, 560)),
    "Stern": (130, -14, (0, 0.22), (1500, 800)),
    "Bow": (50, -12, (0.78, 1), (1500, 800)),
}
COLOURS = {
    FaceOrigin.GIVEN: ("As given", (0.62, 0.76, 0.92)),
    FaceOrigin.FLIPPED: ("Turned over", (0.78, 0.62, 0.95)),
    FaceOrigin.MIRRORED: ("Mirrored", (0.8, 0.82, 0.82)),
    FaceOrigin.DECK: ("Deck added", (1.0, 0.88, 0.4)),
    FaceOrigin.END: ("End added", (1.0, 0.6, 0.2)),
    FaceOrigin.HOLE: ("Hole filled", (1.0, 0.15, 0.15)),
    FaceOrigin.LID: ("Lid of a dry well", (0.55, 0.88, 0.6)),
}
# Marks show through the hull, since what was left out often lay inside it.
MARKS: dict[str, dict[str, Any]] = {
    "Seam stitched": {"marker": ".", "markersize": 2.5, "color": "#067647"},
    "Left out": {"marker": "x", "markersize": 2.5, "markeredgewidth": 0.5, "color": "black"},
    "Hole filled": {"marker": "o", "markersize": 7, "markerfacecolor": "none", "color": "red"},
    "Suspect offset": {"marker": "s", "markersize": 8, "markerfacecolor": "none", "color": "red"},
}
MOST_HOLES_RINGED = 300


def draw_hull(figure: Figure | SubFigure, hull: Hull) -> str:
    """Draw the shaded views of a hull, and return the figure's title."""
    side, above, below, stern, bow = VIEWS
    mosaic: list[Any] = [[side, side], [above, above], [below, below], [stern, bow]]
    panels = figure.subplot_mosaic(mosaic, height_ratios=[VIEWS[row[0]][3][1] for row in mosaic])
    repairs, corners = hull.provenance.repairs, hull.vertices[hull.faces]
    kinds = repairs.kinds if len(repairs.kinds) else np.zeros(len(corners), dtype=np.int64)
    holes = corners[kinds == FaceOrigin.HOLE].mean(axis=1)
    places = (
        repairs.stitched,
        repairs.dropped,
        holes[:: len(holes) // MOST_HOLES_RINGED + 1],
        hull.provenance.tracing.suspects,
    )
    marks = {name: points for name, points in zip(MARKS, places, strict=True) if len(points)}
    colours = np.array([colour for _, colour in COLOURS.values()])[kinds]
    normals = unit_vectors(area_vectors(corners))
    views = in_threads(lambda name: rendered(corners, normals, colours, name), panels)
    for (name, axes), (image, project) in zip(panels.items(), views, strict=True):
        # Matplotlib gives each pixel a mask, which is as large as the picture and slows all that is done with it.
        np.ma.asarray(axes.imshow(image).get_array()).shrink_mask()
        axes.autoscale(False)
        for label, points in marks.items():
            axes.plot(*project(points).T[:2], linestyle="", **MARKS[label])
        name_panel(axes, name, size=9)
        axes.set_axis_off()
    if kinds.any() or marks:
        shown = [COLOURS[FaceOrigin(kind)] for kind in np.unique(kinds) if kind != FaceOrigin.HOLE]
        keys = [Line2D([], [], linewidth=7, color=colour, label=label) for label, colour in shown]
        keys += [Line2D([], [], linestyle="", label=label, **MARKS[label]) for label in marks]
        figure.legend(handles=keys, loc="outside right upper", fontsize=8, frameon=False)
    return "{:.5g} × {:.5g} × {:.5g} m".format(*hull.bounds[1] - hull.bounds[0])


def rendered(
    corners: Floats, normals: Floats, colours: Floats, view: str, contrast: float = 1.0
) -> tuple[NDArray[np.uint8], Callable[[Floats], Floats]]:
    """The picture of some triangles, and the function that gives a point's pixel and nearness."""
    bearing, elevation, part, size = VIEWS[view]
    shown = corners.reshape(-1, 3).copy()
    shown[:, 0] = np.clip(shown[:, 0], *np.interp(part, (0, 1), (shown[:, 0].min(), shown[:, 0].max())))
    camera = Camera.framing(shown, bearing, elevation, size)
    raster = Raster(camera, corners)
    return raster.flat_image(camera.lit(colours, normals, contrast)), camera.project
