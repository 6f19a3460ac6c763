"""The diagram of the axes, the drafts, the trim and the heel."""

import numpy as np
from matplotlib.axes import Axes
from PIL import Image

import hullgeom
from hullgeom.report.plots.page_style import BLUE, RED
from pictures import pen
from pictures.heeled_sections import draw_afloat, from_aft, part_below
from pictures.images import image_of
from pictures.sample_ships import ship

DRAFT_AFT, DRAFT_FORWARD, HEEL = 3.9, 2.2, 14.0
# The profile's heights are drawn so many times too large, to make room for the drafts.
HEIGHTS = 2.0


def axes_and_signs() -> Image.Image:
    """The ferry in profile with a trim by the stern, from above, and from aft with a heel to starboard."""
    hull, figure = ship("ferry60").hull, pen.sheet(4.9)
    _draw_profile(pen.panel(figure, 0.1, 2.35, 7.8, 2.3), hull)
    _draw_plan(pen.panel(figure, 0.2, 0.3, 4.7, 1.65), hull)
    _draw_section(pen.panel(figure, 5.1, 0.05, 2.6, 1.9), hull)
    pen.heading(figure, 4.0, 4.7, "From starboard: a trim by the stern is positive")
    pen.heading(figure, 2.4, 2.15, "From above: y is positive to port")
    pen.heading(figure, 6.3, 2.15, "From aft: a heel to starboard is positive")
    return image_of(figure)


def _draw_profile(axes: Axes, hull: hullgeom.Hull) -> None:
    def water(x: float) -> tuple[float, float]:
        return x, HEIGHTS * (DRAFT_AFT + (DRAFT_FORWARD - DRAFT_AFT) * (x - hull.ap) / hull.lpp)

    outline = hull.buttock(0)[0][:, ::2] * (1, HEIGHTS)
    slope = np.degrees(np.arctan(HEIGHTS * (DRAFT_AFT - DRAFT_FORWARD) / hull.lpp))
    levelled = part_below(pen.turned(outline, -slope), pen.turned(water(0), -slope)[1])
    top = outline[:, 1].max() + 1
    pen.area(axes, outline, pen.STEEL)
    pen.area(axes, pen.turned(levelled, slope), pen.SEA)
    pen.line(axes, outline, linewidth=1.6)
    pen.line(axes, [water(hull.ap - 6), water(hull.fp + 9)], color=BLUE)
    for x, name in ((hull.ap, "AP"), (hull.midship, "Midships"), (hull.fp, "FP")):
        pen.line(axes, [(x, -4.4 if x != hull.midship else -1), (x, top)], **pen.CENTRELINE)
        pen.label(axes, (x, top), name, "above right" if x == hull.ap else "above", gap=7 if x == hull.ap else 3.5)
    pen.dimension(axes, (hull.ap, -3.8), (hull.fp, -3.8), "Lpp", "above")
    pen.line(axes, [(hull.ap - 6, 0), (hull.fp + 9, 0)], color=pen.GREY, linewidth=0.7)
    pen.label(axes, (hull.fp - 12, 0), "Baseline", "below", color=pen.GREY)
    for x, at, name, side in (
        (hull.ap, hull.ap - 1.5, "Draft\naft", "left"),
        (hull.midship, hull.midship, "Draft", "right"),
        (hull.fp, hull.fp + 1.5, "Draft\nforward", "right"),
    ):
        pen.dimension(axes, (at, 0), (at, water(x)[1]), name, side, BLUE)
    pen.line(axes, [water(hull.ap), (hull.fp + 3, water(hull.ap)[1])], color=BLUE, alpha=0.6, **pen.DASHED)
    pen.dimension(axes, (hull.fp + 1.5, water(hull.fp)[1]), (hull.fp + 1.5, water(hull.ap)[1]), "Trim", "right", BLUE)
    _draw_axis(axes, (11, 0), "x", "below")
    _draw_axis(axes, (0, top + 3), "z", "left")


def _draw_plan(axes: Axes, hull: hullgeom.Hull) -> None:
    outline = hull.waterline(4.5)[0][:, :2]
    pen.area(axes, outline, pen.STEEL)
    pen.line(axes, outline, linewidth=1.6)
    pen.line(axes, [(-3, 0), (hull.fp + 5, 0)], **pen.CENTRELINE)
    pen.label(axes, (hull.midship, outline[:, 1].max()), "Port", "above")
    pen.label(axes, (hull.midship, outline[:, 1].min()), "Starboard", "below")
    _draw_axis(axes, (14, 0), "x", "above")
    _draw_axis(axes, (0, 11), "y", "left")


def _draw_section(axes: Axes, hull: hullgeom.Hull) -> None:
    at_the_water = from_aft((0, (DRAFT_AFT + DRAFT_FORWARD) / 2), HEEL)
    draw_afloat(axes, from_aft(hull.section(hull.midship)[0][:, 1:], HEEL), at_the_water[1], 1.2)
    pen.line(axes, [(0, 0), (0, 8.6)], color=pen.GREY, linewidth=0.7)
    pen.heel_arc(axes, (0, 0), 7.3, HEEL, "φ")
    _draw_axis(axes, tuple(from_aft((7.6, 0), HEEL)), "y", "below")
    _draw_axis(axes, tuple(from_aft((0, 8.8), HEEL)), "z", "right")
    pen.label(axes, (-4.5, -0.6), "Port", "below")
    pen.label(axes, (4.2, -1.3), "Starboard", "below")
    axes.update_datalim([(0, -2.4)])


def _draw_axis(axes: Axes, end: tuple[float, ...], name: str, side: str) -> None:
    pen.arrow(axes, (0, 0), end, RED, linewidth=1.8, mutation_scale=14)
    pen.line(axes, [(0, 0)], marker="o", markersize=4, color=RED, zorder=5)
    pen.label(axes, end, name, side, gap=5, size=pen.SYMBOL, color=RED, style="italic")
