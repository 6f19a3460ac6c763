"""Diagrams of a hull's surface: a mesh cut by the waterplane, a loft through offsets, and a panel code's mesh."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch
from PIL import Image

import hullgeom
from hullgeom.core.arrays import Floats
from hullgeom.geometry.mesh.topology import area_vectors, unit_vectors
from hullgeom.report.plots.camera import Raster
from hullgeom.report.plots.page_style import AMBER, BLUE, RED
from pictures import pen
from pictures.images import image_of
from pictures.sample_ships import SERIES_60_OFFSETS, series_60, ship
from pictures.shading import PAINT, camera_for, draw_in_sight, flat, paint, shade

# The mesh that is cut has so few stations, and points on each side of a station, that each triangle can be seen.
STATIONS, GIRTHS = 15, 8
# The bearing and the elevation from which the loft is seen, in degrees: on the starboard quarter.
LOFT_EYE = (157, 9)
PANELS = 1200
# A WAMIT file has so many lines before its corners.
WAMIT_HEADER = 4


def cut() -> Image.Image:
    """A coarse mesh of the ferry, with its triangles coloured as wet, cut or dry, and one cut triangle enlarged."""
    draft, hull = 2.8, coarse_mesh(ship("ferry60").hull)
    corners = hull.vertices[hull.faces]
    wet_corners = (corners[..., 2] < draft).sum(axis=1)
    kinds = {"Dry: left out": pen.STEEL, "Cut: clipped at the waterplane": pen.OIL, "Wet: counted whole": pen.WET}
    colours = np.array([*map(to_rgb, kinds.values())])[np.array([0, 1, 1, 2])[wet_corners]]

    figure = pen.sheet(3.0)
    axes = pen.panel(figure, 0.0, 0.4, 5.9, 2.6)
    raster = Raster(camera_for(axes, hull.vertices, 32, -9), corners)
    paint(axes, raster, raster.camera.lit(colours, unit_vectors(area_vectors(corners)), 0.15)[raster.faces])
    draw_in_sight(axes, raster, list(corners[:, [0, 1, 2, 0]]), color=pen.GREY, linewidth=0.5)
    draw_in_sight(axes, raster, hull.waterline(draft), color=BLUE, linewidth=2)
    keys = [Patch(facecolor=colour, edgecolor=pen.GREY, label=name) for name, colour in kinds.items()]
    figure.legend(handles=keys, loc="lower center", ncols=len(keys), frameon=False, fontsize=pen.TEXT)
    _draw_clipped_triangle(pen.panel(figure, 6.15, 0.75, 1.75, 1.7))
    pen.heading(figure, 7.0, 2.65, "A cut triangle")
    return image_of(figure)


def coarse_mesh(hull: hullgeom.Hull) -> hullgeom.Hull:
    """A mesh through a few points of each of a few sections, evenly spaced round the girth."""
    rings = []
    for x in np.linspace(hull.bounds[0, 0] + 0.05, hull.bounds[1, 0] - 2.6, STATIONS):
        ring = hull.section(x)[0][:-1]  # It runs up the port side.
        ring = np.roll(ring, -np.argmin(ring[:, 2] + np.abs(ring[:, 1])), axis=0)
        side = ring[: np.argmax(ring[:, 1] + ring[:, 2]) + 1]
        girth = np.append(0, np.cumsum(np.linalg.norm(np.diff(side, axis=0), axis=1)))
        port = np.column_stack([np.interp(np.linspace(0, girth[-1], GIRTHS), girth, values) for values in side.T])
        rings.append(np.vstack([port[:0:-1] * (1, -1, 1), port]))
    index = np.arange(STATIONS * len(rings[0])).reshape(STATIONS, -1)
    quads = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], axis=-1).reshape(-1, 4)
    return hullgeom.load((np.vstack(rings), np.vstack([quads[:, [0, 1, 2]], quads[:, [0, 2, 3]]])))


def _draw_clipped_triangle(axes: Axes) -> None:
    dry, aft, forward = np.array([(0.75, 0.6), (0.0, -0.55), (1.25, -0.8)])
    crossings = [corner + (dry - corner) * corner[1] / (corner[1] - dry[1]) for corner in (forward, aft)]
    pen.area(axes, [dry, aft, forward], pen.STEEL)
    pen.area(axes, [aft, forward, *crossings], pen.WET)
    pen.line(axes, [dry, aft, forward, dry], color=AMBER)
    pen.line(axes, [(-0.1, 0), (1.4, 0)], color=BLUE, linewidth=0.7)
    pen.line(axes, crossings, color=BLUE, linewidth=2.4, marker="o", markersize=5)
    pen.label(axes, (0.66, -0.35), "Wet part", "on")
    pen.label(axes, (1.25, 0), "WL", "above", color=BLUE)


def table_loft() -> Image.Image:
    """The offsets of Series 60 as points in space, and the closed hull with its sections through them."""
    hull, table = series_60(), np.genfromtxt(SERIES_60_OFFSETS, delimiter=",")
    stations, waterlines, half_breadths = table[1:, 0], table[0, 1:], table[1:, 1:]
    x, z = np.meshgrid(stations, waterlines, indexing="ij")
    offsets = np.stack([x, -half_breadths, z], axis=-1)
    dots: dict[str, Any] = {"color": RED, "linestyle": "", "marker": "o", "markersize": 2.4, "markeredgewidth": 0}

    figure = pen.sheet(2.6)
    left, right = (pen.panel(figure, place, 0.05, 3.9, 2.25) for place in (0.0, 4.1))
    camera = camera_for(left, hull.vertices, *LOFT_EYE)
    for section in offsets:
        whole = np.vstack([section[::-1], section * (1, -1, 1), section[-1:]])
        pen.line(left, flat(camera, whole), color=pen.RULING, linewidth=0.5, zorder=1)
        pen.line(left, flat(camera, section), color=pen.GREY, linewidth=0.8)
    pen.line(left, flat(camera, offsets.reshape(-1, 3)), **dots)
    raster = shade(right, camera_for(right, hull.vertices, *LOFT_EYE), hull)
    sections = [curve for station in stations[1:-1] for curve in hull.section(station)]
    draw_in_sight(right, raster, sections, color=pen.GREY, linewidth=0.6)
    on_the_hull = offsets[half_breadths > 0]
    pen.line(right, flat(camera, on_the_hull[raster.shows(on_the_hull)]), **dots)
    pen.heading(figure, 2.0, 2.42, f"The offsets: {len(stations)} stations, {len(waterlines)} waterlines")
    pen.heading(figure, 6.1, 2.42, "The lofted and closed hull")
    return image_of(figure)


def panel_mesh() -> Image.Image:
    """The panels that `convert` writes for the ferry's wetted surface, from below."""
    file = Path("ferry.gdf")
    hullgeom.save(ship("ferry60").hull, file, draft=2.45, panels=PANELS)
    panels: Floats = np.loadtxt(file, skiprows=WAMIT_HEADER).reshape(-1, 4, 3)
    corners = np.concatenate([panels[:, [0, 1, 2]], panels[:, [0, 2, 3]]])
    normals = unit_vectors(np.cross(panels[:, 2] - panels[:, 0], panels[:, 3] - panels[:, 1]))

    figure = pen.sheet(3.0)
    axes = pen.panel(figure, 0, 0, 8, 3)
    raster = Raster(camera_for(axes, panels.reshape(-1, 3), 55, -22), corners)
    paint(axes, raster, raster.camera.lit(np.array(to_rgb(PAINT)), normals, 0.3)[raster.faces % len(panels)])
    draw_in_sight(axes, raster, list(panels[:, [0, 1, 2, 3, 0]]), color=BLUE, linewidth=0.45)
    return image_of(figure)
