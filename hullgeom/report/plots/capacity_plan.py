"""Sections through the ship and its spaces: the capacity plan."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from shapely.geometry.base import BaseGeometry
from shapely.plotting import patch_from_polygon

from hullgeom.core.output import printable
from hullgeom.geometry.mesh.booleans import outline
from hullgeom.geometry.plane_figures import polygons_in
from hullgeom.report.formatting import shortened
from hullgeom.report.plots.page_style import A3_PORTRAIT, name_panel
from hullgeom.report.plots.shape_labels import ShapeLabels
from hullgeom.ship.model import Ship
from hullgeom.ship.spaces import Space
from hullgeom.ship.tanks import TankTable

LEVELS_TRIED, MOST_SECTIONS = 60, 4
MOST_LISTED, LISTED_IN_A_COLUMN = 88, 22
NO_GROUP = "Other"


def draw_section(
    axes: Axes, ship: Ship, axis: int, level: float | None, *layers: Mapping[Space, Any]
) -> dict[Space, BaseGeometry]:
    """Draw the ship and some spaces, and return the spaces' shapes.

    They are cut square to an axis, or without a level are seen along it.
    """
    fill_shape(
        axes,
        whole := outline(ship.inner.outside.exposed, axis, level),
        facecolor="0.96",
        edgecolor="black",
        linewidth=0.9,
    )
    shapes = {}
    for fills in layers:
        cut = [space for space in fills if level is None or space.bounds[0, axis] <= level <= space.bounds[1, axis]]
        for space in sorted(cut, key=lambda space: -space.volume):
            shapes[space] = outline(space.inner.solid, axis, level)
            fill_shape(axes, shapes[space], facecolor=fills[space], edgecolor="0.25", linewidth=0.4)
    low, high = (np.delete(corner, axis) for corner in np.reshape(ship.inner.outside.exposed.bounding_box(), (2, 3)))
    high[1] = high[1] if axis or whole.is_empty else whole.bounds[3]
    spare = (high - low).max() / 60
    axes.set(xlim=(low[0] - spare, high[0] + spare), ylim=(low[1] - spare, high[1] + spare), aspect="equal")
    if axis == 0:
        axes.invert_xaxis()  # Seen from aft, with port on the left.
    axes.tick_params(labelsize=7)
    axes.spines[["top", "right"]].set_visible(False)
    return {space: shape for space, shape in shapes.items() if not shape.is_empty}


def fill_shape(axes: Axes, shape: BaseGeometry, **style: Any) -> None:
    """Draw a plane figure, with its holes."""
    for part in polygons_in(shape):
        axes.add_artist(patch_from_polygon(part, **style))  # `add_patch` would walk its corners for the limits.


def group_colours(ship: Ship) -> dict[str, Any]:
    """The colour of each group of spaces, which is the same in every picture of the ship."""
    groups = dict.fromkeys(space.inner.table.group or NO_GROUP for space in ship.spaces.values() if space.volume)
    return {group: colormaps["Set3"]((k + 2) % 12) for k, group in enumerate(groups)}


def draw_capacities(figure: Figure, table: TankTable) -> str:
    """Draw a profile, plans and sections, placed to show as many spaces as they can, and a numbered list."""
    ship = table.ship
    spaces = [space for space in ship.spaces.values() if space.volume]
    palette = group_colours(ship)
    fills = {space: palette[space.inner.table.group or NO_GROUP] for space in spaces}
    numbers = {name: number for number, name in enumerate(table.names, 1)}
    plans = sorted(_levels(ship, spaces, 2, 3), reverse=True)
    cuts = [(1, _levels(ship, spaces, 1, 1)[0]), *((2, z) for z in plans)]
    stations = sorted(_levels(ship, spaces, 0, MOST_SECTIONS))
    heights = [*[1.0] * len(cuts), 0.8, 0.3 + min(len(spaces), MOST_LISTED) / 70]
    figure.set_size_inches(A3_PORTRAIT[0], 1 + 2.45 * sum(heights))
    grid = figure.add_gridspec(len(cuts) + 2, len(stations), height_ratios=heights)
    panels = [(grid[k, :], *cut) for k, cut in enumerate(cuts)] + [(grid[-2, k], 0, x) for k, x in enumerate(stations)]
    for place, axis, level in panels:
        axes = figure.add_subplot(place)
        name_panel(axes, f"{'xyz'[axis]} = {level:.3g} m", size=8, loc="left")
        if axis == 1:  # A cut beside the centreline misses the stem and the stern, so the profile stands behind it.
            fill_shape(
                axes, outline(ship.inner.outside.exposed, axis), facecolor="none", edgecolor="0.5", linewidth=0.5
            )
        shapes = draw_section(axes, ship, axis, level, fills)
        axes.add_artist(ShapeLabels([(shapes[s], (printable(s.name), str(numbers[s.name]))) for s in shapes]))
    _list(figure.add_subplot(grid[-1, :]), table, palette)
    return "capacity plan"


def _levels(ship: Ship, spaces: list[Space], axis: int, most: int) -> list[float]:
    """The levels at which to cut along an axis. Each next cut passes through the most spaces that are not yet shown."""
    low, high = ship.hull.bounds[:, axis]
    levels = low + (high - low) * (np.arange(LEVELS_TRIED) + 0.437) / LEVELS_TRIED
    bounds = np.array([space.bounds[:, axis] for space in spaces]).reshape(-1, 2)
    inside = np.minimum(levels[:, None] - bounds[:, 0], bounds[:, 1] - levels[:, None]) / np.diff(bounds)[:, 0]
    chosen: list[float] = []
    weights = np.array([space.volume for space in spaces]) ** (0.5 if axis < 2 else 0.2)
    while len(chosen) < most and (not chosen or weights.any()):
        best = int((((inside > 0.05) + 0.2 * inside.clip(0)) @ weights).argmax())
        chosen.append(float(levels[best]))
        weights = weights * (inside[best] <= 0)
    return list(dict.fromkeys(chosen))


def _list(axes: Axes, table: TankTable, palette: Mapping[str, Any]) -> None:
    axes.set_axis_off()
    rows = list(enumerate(zip(table.names, table.volume, strict=True), 1))[:MOST_LISTED]
    depth = min(LISTED_IN_A_COLUMN, max(-(-len(rows) // 4), 4))
    for k, (number, (name, volume)) in enumerate(rows):
        x, y = 0.215 * (k // depth), 0.97 - (k % depth) * 0.97 / depth
        for shift, text, align in (
            (0.018, str(number), "right"),
            (0.024, shortened(printable(name), 30), "left"),
            (0.2, f"{volume:.1f} m³", "right"),
        ):
            axes.text(x + shift, y, text, size=7 if depth < 16 else 5.5, ha=align, va="top", in_layout=False)
    axes.legend(
        [Patch(facecolor=colour, edgecolor="0.25") for colour in palette.values()],
        [printable(f" {group}") for group in palette],
        loc="upper right",
        fontsize=7,
        frameon=False,
    )
