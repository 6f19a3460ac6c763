"""Which curves of a drawing were taken for what."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import SubFigure
from matplotlib.lines import Line2D

from hullgeom.geometry.repairs import Tracing

# In the order of drawing: each role's colour and line width.
ROLES = {
    "Not used": ("#c8c8c8", 0.4),
    "Deck and other lines": ("#a0682c", 0.7),
    "Centreline and baseline": ("#e8a800", 1.0),
    "Waterlines": ("#1b5fb4", 0.6),
    "Buttocks": ("#1c7c3c", 0.6),
    "Profile": ("#8e3ca8", 1.1),
    "Sections": ("#000000", 0.6),
    "Sections without a station": ("#e01010", 1.2),
}


def draw_tracing(figure: SubFigure, tracing: Tracing) -> None:
    """A flat drawing whole and its body plan enlarged, or curves in space from three sides."""
    sections = np.concatenate(tracing.roles["Sections"])
    if sections.shape[1] == 2:
        whole, body = figure.subplots(2, 1, height_ratios=[1, 1])
        used = np.concatenate([line for role, lines in tracing.roles.items() if role != "Not used" for line in lines])
        for axes, title, shown in (
            (whole, "The drawing", used),
            (body, "Its body plan, with each section's x", sections),
        ):
            _draw(axes, tracing, [0, 1], title)
            low, high = np.array([shown.min(axis=0), shown.max(axis=0)]) + 0.06 * np.ptp(shown, axis=0) * [[-1], [1]]
            axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
        for text, x, y in tracing.labels:
            body.text(
                x,
                y,
                text,
                size=5.5,
                ha="center",
                va="center",
                color="#b42318",
                bbox={"fc": "w", "ec": "none", "pad": 0.4},
            )
    else:
        mosaic: list[Any] = [["From the side", "From ahead"], ["From above", "From ahead"]]
        panels = figure.subplot_mosaic(mosaic, width_ratios=[2.2, 1])
        for (title, axes), seen in zip(panels.items(), ([0, 2], [1, 2], [0, 1]), strict=True):
            _draw(axes, tracing, seen, title)
    keys = [Line2D([], [], color=ROLES[role][0], linewidth=2, label=role) for role in ROLES if role in tracing.roles]
    figure.legend(handles=keys, loc="outside lower center", ncols=len(keys), fontsize=7, frameon=False)


def _draw(axes: Axes, tracing: Tracing, seen: list[int], title: str) -> None:
    for role, (colour, width) in ROLES.items():
        lines = [line[:, seen] for line in tracing.roles.get(role, ())]
        axes.add_collection(LineCollection(lines, colors=colour, linewidths=width))
    axes.autoscale_view()
    axes.set_aspect("equal")
    axes.set_title(title, size=9)
    axes.tick_params(labelsize=6)
    axes.ticklabel_format(useOffset=False)
