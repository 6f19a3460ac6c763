"""Which curves of a drawing were taken for what, and where the hull misses them."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D

from hullgeom.core.arrays import Floats
from hullgeom.geometry.provenance import Tracing

# In the order of drawing: each role's colour and line width.
ROLES = {
    "Not used": ("#d0d0d0", 0.4),
    "Centreline and baseline": ("#e8a800", 0.8),
    "Waterlines": ("#1b5fb4", 0.5),
    "Buttocks": ("#1c7c3c", 0.5),
    "Knuckles and transom": ("#00868c", 0.8),
    "Deck edge": ("#a0682c", 1.0),
    "Profile": ("#8e3ca8", 1.0),
    "Sections": ("#000000", 0.5),
    "Without a role": ("#e01010", 0.8),
}
# The redrawn hull lies under the curves, like a highlighter's stroke, and the misses over them.
MARKS: dict[str, dict[str, Any]] = {
    "The hull, redrawn": {"color": "#b8ecf4", "markersize": 2.2, "zorder": 0.5},
    "Drawn, but not on the hull": {"color": "#e01010", "markersize": 2.0, "zorder": 3},
    "On the hull, but not drawn": {"color": "#ff8c00", "markersize": 2.0, "zorder": 3},
}
# The room round what is shown, as a share of its size; and the share of the length that an end's picture shows.
MARGIN, END = 0.05, 0.24
LEGEND_COLUMNS = 6


def draw_tracing(figure: SubFigure, tracing: Tracing) -> None:
    """Draw a flat drawing whole, with its body plan and its ends enlarged; or curves in space from three sides."""
    if tracing.roles["Sections"][0].shape[1] == 2:
        _draw_a_sheet(figure, tracing)
    else:
        mosaic: list[Any] = [["From the side", "From ahead"], ["From above", "From ahead"]]
        panels = figure.subplot_mosaic(mosaic, width_ratios=[2.2, 1])
        for (title, axes), seen in zip(panels.items(), ([0, 2], [1, 2], [0, 1]), strict=True):
            _draw(axes, tracing, seen, title)
    keys = [Line2D([], [], color=ROLES[role][0], linewidth=2, label=role) for role in ROLES if role in tracing.roles]
    keys += [Line2D([], [], color=MARKS[name]["color"], marker="o", linestyle="", label=name) for name in tracing.marks]
    figure.legend(handles=keys, loc="outside lower center", ncols=LEGEND_COLUMNS, fontsize=7, frameon=False)


def _draw_a_sheet(figure: SubFigure, tracing: Tracing) -> None:
    shares = f"{tracing.explained:.1%} of its curves are reproduced, {tracing.invented:.1%} of the hull's are not drawn"
    sections = np.concatenate(tracing.roles["Sections"])
    long = [line for role in ("Waterlines", "Buttocks", "Profile") for line in tracing.roles.get(role, ())]
    if long:
        mosaic: list[Any] = [["sheet"] * 3, ["left", "body", "right"]]
        panels = figure.subplot_mosaic(mosaic, width_ratios=[1, 1.3, 1], height_ratios=[1, 1.2])
        used = np.concatenate([line for role, lines in tracing.roles.items() if role != "Not used" for line in lines])
        _show(panels["sheet"], tracing, used, f"The drawing: {shares}")
        along = np.concatenate(long)
        low, high = along[:, 0].min(), along[:, 0].max()
        _show(panels["left"], tracing, along[along[:, 0] < low + END * (high - low)], "Left end")
        _show(panels["right"], tracing, along[along[:, 0] > high - END * (high - low)], "Right end")
        body = panels["body"]
        _show(body, tracing, sections, "Body plan, with the x of each section")
    else:
        body = figure.subplots()
        _show(body, tracing, sections, f"Body plan, with the x of each section:\n{shares}")
    behind = {"facecolor": "white", "edgecolor": "none", "pad": 0.4}
    for words, x, y in tracing.labels:
        body.text(x, y, words, size=5, ha="center", va="center", color="#7a3b00", bbox=behind)


def _show(axes: Axes, tracing: Tracing, points: Floats, title: str) -> None:
    """Draw the part of the sheet round some points."""
    _draw(axes, tracing, [0, 1], title)
    for name, marks in tracing.marks.items():
        axes.plot(*marks.T, linestyle="", marker="o", markeredgewidth=0, rasterized=True, **MARKS[name])
    extent = np.ptp(points, axis=0)
    margin = MARGIN * extent.clip(min=MARGIN * extent.max() or 1.0)  # A level line has no height of its own.
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))


def _draw(axes: Axes, tracing: Tracing, seen: list[int], title: str) -> None:
    for role, (colour, width) in ROLES.items():
        lines = [line[:, seen] for line in tracing.roles.get(role, ())]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width))
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_title(title, size=9)
    axes.tick_params(labelsize=6)
    axes.ticklabel_format(useOffset=False)
