"""The style that all diagrams share: their colours, their lettering and their arrows."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch
from numpy.typing import ArrayLike

from hullgeom.core.arrays import Floats

INK, GREY, RULING = "#1d2939", "#667085", "#c8ccd2"
STEEL, SEA, WET, OIL = "#f2f4f7", "#e6f0fc", "#bcd6f7", "#fbdfb1"
# At this width in inches, lettering of 10 points is 13 pixels high on a page that is 750 pixels wide.
INCHES = 8.0
SMALL, TEXT, SYMBOL = 9, 10, 12
# For each side of a point on which a label may stand: the direction to it, and its alignment.
SIDES = {
    "above": ((0, 1), "center", "bottom"),
    "below": ((0, -1), "center", "top"),
    "left": ((-1, 0), "right", "center"),
    "right": ((1, 0), "left", "center"),
    "above left": ((-0.7, 0.5), "right", "bottom"),
    "above right": ((0.7, 0.5), "left", "bottom"),
    "below left": ((-0.7, -0.5), "right", "top"),
    "below right": ((0.7, -0.5), "left", "top"),
    "on": ((0, 0), "center", "center"),
}
CENTRELINE: dict[str, Any] = {"color": GREY, "linewidth": 0.7, "linestyle": (0, (10, 3, 1.5, 3))}
DASHED: dict[str, Any] = {"linewidth": 0.9, "linestyle": (0, (4, 3))}


def sheet(height: float) -> Figure:
    """An empty diagram of this height in inches."""
    return Figure(figsize=(INCHES, height))


def panel(figure: Figure, left: float, bottom: float, width: float, height: float) -> Axes:
    """Bare axes with one scale both ways. Their place is in inches."""
    inches = np.tile(figure.get_size_inches(), 2)
    axes = figure.add_axes(tuple(np.divide((left, bottom, width, height), inches)), aspect="equal")
    axes.set_axis_off()
    axes.margins(0.01)
    return axes


def heading(figure: Figure, x: float, y: float, words: str, **style: Any) -> None:
    """Write a panel's title, centred on a place in inches."""
    style = {"size": TEXT, "weight": "bold", "color": INK, **style}
    figure.text(x / figure.get_figwidth(), y / figure.get_figheight(), words, ha="center", va="center", **style)


def note(figure: Figure, x: float, y: float, words: str) -> None:
    """Write a remark in small lettering, centred on a place in inches."""
    heading(figure, x, y, words, size=SMALL, weight="normal", color=GREY)


def line(axes: Axes, points: ArrayLike, **style: Any) -> None:
    """Draw a line through points."""
    style = {"color": INK, "linewidth": 1.3, "clip_on": False, **style}
    axes.plot(*np.transpose(points), **style)


def area(axes: Axes, points: ArrayLike, colour: str, **style: Any) -> None:
    """Fill an outline."""
    style = {"facecolor": colour, "linewidth": 0, **style}
    axes.fill(*np.transpose(points), **style)


def label(axes: Axes, point: ArrayLike, words: str, side: str, gap: float = 4, **style: Any) -> None:
    """Write beside a point. The gap is in points."""
    (across, up), ha, va = SIDES[side]
    style = {"size": TEXT, "color": INK, "ha": ha, "va": va, "zorder": 6, "annotation_clip": False, **style}
    axes.annotate(words, _pair(point), (gap * across, gap * up), textcoords="offset points", **style)


def spot(axes: Axes, point: ArrayLike, symbol: str, side: str, colour: str = INK, is_open: bool = False) -> None:
    """Mark a point with a dot and its symbol. An open dot is a place that the point has left."""
    line(axes, [_pair(point)], marker="o", markersize=5, color=colour, mfc="white" if is_open else colour, zorder=5)
    label(axes, point, symbol, side, gap=6, size=SYMBOL, color=colour)


def arrow(axes: Axes, start: ArrayLike, end: ArrayLike, colour: str = INK, **style: Any) -> None:
    """Draw an arrow."""
    style = {"arrowstyle": "-|>", "mutation_scale": 12, "linewidth": 1.3, "shrinkA": 0, "shrinkB": 0, **style}
    axes.add_patch(FancyArrowPatch(_pair(start), _pair(end), color=colour, zorder=4, clip_on=False, **style))


def dimension(axes: Axes, start: ArrayLike, end: ArrayLike, words: str, side: str, colour: str = INK) -> None:
    """Draw a dimension line, with its name beside its middle."""
    arrow(axes, start, end, colour, arrowstyle="<|-|>", mutation_scale=8, linewidth=0.8)
    label(axes, np.add(start, end) / 2, words, side, color=colour)


def heel_arc(axes: Axes, centre: ArrayLike, radius: float, heel: float, words: str, colour: str = INK) -> None:
    """Mark the angle in degrees from the vertical through a point to the heeled centreline."""
    arc = np.add(centre, [turned((0, radius), angle) for angle in np.linspace(0, heel, 21)])
    line(axes, arc[:-2], color=colour, linewidth=0.9)
    arrow(axes, arc[-4], arc[-1], colour, mutation_scale=9, linewidth=0.9)
    label(axes, arc[len(arc) // 2], words, "above", size=SYMBOL, color=colour)


def turned(points: ArrayLike, angle: float) -> Floats:
    """Points on the paper, turned clockwise about the origin by an angle in degrees."""
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))
    moved: Floats = np.asarray(points, dtype=float) @ np.array([[cos, -sin], [sin, cos]])
    return moved


def _pair(point: ArrayLike) -> tuple[float, float]:
    x, y = np.asarray(point, dtype=float)
    return x, y
