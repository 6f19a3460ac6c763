"""The README's first picture: what goes in, the closed hull, and what comes out."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from PIL import Image, ImageOps

import hullgeom
from hullgeom.report.plots.control_net import ControlNet
from hullgeom.report.plots.page_style import BLUE, GREEN, RED
from pictures import pen
from pictures.booklet_pages import booklet_condition
from pictures.drawing_sheets import curves_by_layer
from pictures.images import image_of
from pictures.mesh_views import coarse_mesh
from pictures.sample_ships import COASTER_LINES, LOADED, SERIES_60_OFFSETS, coaster_hull, fitted_coaster, ship
from pictures.shading import camera_for, draw_in_sight, flat, shade

# The bearing and the elevation of the eye, in degrees: on the starboard bow.
EYE = (30, 10)
# In inches: the picture's height, and the middles of its four columns.
HEIGHT, IN, HULL, OUT, FURTHER_OUT = 3.15, 0.8, 3.42, 5.9, 7.3
PIXELS = 1800
SUMMER_DRAFT = 5.4


def in_and_out() -> Image.Image:
    """Three kinds of input on the left, the coaster's hull in the middle, and four results on the right."""
    figure = pen.sheet(HEIGHT)
    _draw_offsets(_thumbnail(figure, IN, 2.42, 1.5, 0.62, "A table of offsets"))
    _draw_sheet(_thumbnail(figure, IN, 1.25, 1.5, 0.82, "A lines plan"))
    _draw_mesh(_thumbnail(figure, IN, 0.25, 1.5, 0.68, "A CAD model or a mesh"))
    _draw_hull(pen.panel(figure, HULL - 1.4, 0.85, 2.8, 1.6))
    pen.heading(figure, HULL, 0.68, "One closed hull")
    page = ImageOps.expand(booklet_condition(), 6, pen.GREY)
    _thumbnail(figure, OUT, 1.72, 1.2, 1.36, "A stability booklet").imshow(page)
    _draw_gz(_thumbnail(figure, FURTHER_OUT, 1.72, 1.25, 1.15, "GZ and criteria"))
    _draw_net(_thumbnail(figure, OUT, 0.25, 1.3, 1.1, "A fair surface"))
    _draw_body_plan(_thumbnail(figure, FURTHER_OUT, 0.25, 1.25, 1.1, "A lines plan"))

    whole = pen.panel(figure, 0, 0, pen.INCHES, HEIGHT)
    whole.set(xlim=(0, pen.INCHES), ylim=(0, HEIGHT))
    for start in (1.66, 4.92):
        pen.arrow(whole, (start, 1.62), (start + 0.3, 1.62), pen.GREY, linewidth=2.2, mutation_scale=16)
    return image_of(figure, PIXELS)


def _thumbnail(figure: Figure, middle: float, bottom: float, width: float, height: float, caption: str) -> Axes:
    pen.heading(figure, middle, bottom - 0.12, caption, size=pen.SMALL, weight="normal")
    return pen.panel(figure, middle - width / 2, bottom, width, height)


def _draw_offsets(axes: Axes) -> None:
    table = np.genfromtxt(SERIES_60_OFFSETS, delimiter=",")[np.ix_([0, 2, 4, 6, 8], [0, 3, 4, 5, 6])]
    for (row, column), value in np.ndenumerate(table):
        cell = np.array([(0, 0), (1, 0), (1, 1), (0, 1)]) + np.array([column, -row])
        pen.area(axes, cell, "white" if row and column else pen.SEA, edgecolor=pen.RULING, linewidth=0.5)
        words = f"{value:.2f}" if row and column else "x" if np.isnan(value) else f"{value:g}"
        pen.label(axes, cell.mean(axis=0) - (0, 0.07), words, "on", size=6)
    axes.set_aspect("auto")


def _draw_sheet(axes: Axes) -> None:
    for layer, curves in curves_by_layer(COASTER_LINES).items():
        colour = pen.RULING if layer in ("GRID", "BORDER") else pen.INK
        axes.add_collection(LineCollection(curves, colors=colour, linewidths=0.3, zorder=2 if colour == pen.INK else 1))
    axes.autoscale_view()


def _draw_mesh(axes: Axes) -> None:
    hull = coarse_mesh(ship("ferry60").hull)
    raster = shade(axes, camera_for(axes, hull.vertices, 30, -8), hull, pen.STEEL, 0.2)
    draw_in_sight(axes, raster, list(hull.vertices[hull.faces[:, [0, 1, 2, 0]]]), linewidth=0.25)


def _draw_hull(axes: Axes) -> None:
    hull = coaster_hull()
    raster = shade(axes, camera_for(axes, hull.vertices, *EYE), hull, draft=SUMMER_DRAFT)
    sections = [curve for x in np.linspace(hull.ap, hull.fp, 21) for curve in hull.section(x)]
    draw_in_sight(axes, raster, sections, linewidth=0.3, alpha=0.5)
    draw_in_sight(axes, raster, hull.waterline(SUMMER_DRAFT), color="white", linewidth=0.8)


def _draw_gz(axes: Axes) -> None:
    curve = hullgeom.gz_curve(ship("coaster"), condition=LOADED, heels=np.arange(0, 71, 1.0))
    for low, high, colour in ((0, 30, BLUE), (30, 40, GREEN)):
        within = (curve.heel >= low) & (curve.heel <= high)
        axes.fill_between(curve.heel[within], curve.gz[within], color=colour, alpha=0.2, linewidth=0)
    axes.plot(curve.heel, curve.gz, color=pen.INK, linewidth=1.4)
    top = 1.1 * curve.gz.max()
    pen.line(axes, [(0, top), (0, 0), (curve.heel[-1] + 5, 0)], color=pen.GREY, linewidth=0.7)
    pen.label(axes, (0, top), "GZ", "below right", size=7, color=pen.GREY)
    pen.label(axes, (curve.heel[-1] - 5, 0), "Heel", "above left", gap=3, size=7, color=pen.GREY)
    axes.set_aspect("auto")


def _draw_net(axes: Axes) -> None:
    """The forebody of the fitted surface, with the control points of its near side."""
    hull = fitted_coaster().hull
    bow = hull.vertices[hull.vertices[:, 0] > hull.fp - 0.16 * hull.lpp]
    raster = shade(axes, camera_for(axes, bow, 62, -8), hull, pen.STEEL, 0.25)
    net = ControlNet.of(hull.patches, hull.lpp)
    dots = {"color": RED, "linestyle": "", "marker": "o", "markersize": 1.1, "markeredgewidth": 0}
    for lines, style in ((net.lines, {"color": BLUE, "linewidth": 0.25}), (net.points, dots)):
        for points, feet in lines:
            is_shown = raster.shows(feet) & (feet[:, 1] <= 0)
            pen.line(axes, np.where(is_shown[:, None], flat(raster.camera, points), np.nan), clip_on=True, **style)


def _draw_body_plan(axes: Axes) -> None:
    hull = coaster_hull()
    for z in range(10):
        pen.line(axes, [(-6.8, z), (6.8, z)], color=pen.RULING, linewidth=0.4)
    for x in np.linspace(hull.ap, hull.fp, 21):
        side = 1 if x > hull.midship else -1
        for curve in hull.section(x):
            is_the_side = (curve[:, 1] >= 0) & (np.gradient(curve[:, 2]) >= 0) & (curve[:, 2] < curve[:, 2].max())
            pen.line(axes, np.where(is_the_side[:, None], curve[:, 1:] * (side, 1), np.nan), linewidth=0.5)
    pen.line(axes, [(0, 0), (0, 10.2)], color=pen.GREY, linewidth=0.5)
