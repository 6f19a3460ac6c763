"""What all plots share."""

from typing import Any

from matplotlib.axes import Axes

A4_LANDSCAPE, A3_PORTRAIT = (11.69, 8.27), (11.69, 16.54)
RED, GREEN, BLUE, AMBER = "#b42318", "#067647", "#175cd3", "#b54708"


def dress(axes: Axes, across: str, up: str) -> None:
    """Name the axes, and rule a grid."""
    axes.set(xlabel=across, ylabel=up)
    axes.grid(color="0.88")
    axes.set_axisbelow(True)
    axes.ticklabel_format(useOffset=False)


def name_panel(axes: Axes, title: str, **style: Any) -> None:
    """Give a title to a panel with nothing else on its top. Without a height, matplotlib would search for one."""
    axes.set_title(title, y=1, **style)
