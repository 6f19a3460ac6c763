"""A loaded ship from the side and from above: her tanks as they are filled, her other weights and her waterline."""

from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from shapely.geometry.base import BaseGeometry

from hullgeom.core.arrays import Floats
from hullgeom.core.output import printable
from hullgeom.geometry.mesh.booleans import outline
from hullgeom.report.formatting import shortened
from hullgeom.report.plots.capacity_plan import NO_GROUP, fill_shape, group_colours
from hullgeom.report.plots.page_style import BLUE, RED
from hullgeom.report.plots.shape_labels import ShapeLabels
from hullgeom.rules.intact.intact_stability import StabilityTable
from hullgeom.ship.loads import Load
from hullgeom.ship.model import Ship
from hullgeom.ship.schema.conditions import Weight
from hullgeom.ship.spaces import Space

SIDE, ABOVE = 1, 2
# In inches: the room for the legend and the scale, and the most that the picture may take of a page.
AROUND, TALLEST = 0.55, 3.2
# The views reach beyond the ship by this share of her length.
SPARE = 0.012
# A detail of less than this share of her length cannot be seen, and is left out of the outlines.
UNSEEN = 1e-4
MOST_IN_THE_LEGEND, LONGEST_NAME = 10, 22
WEIGHT: dict[str, Any] = {"marker": "s", "markersize": 4, "color": "0.25", "linestyle": ""}


def loading_height(ship: Ship, width: float) -> float:
    """The height in inches that the two views need at a width."""
    length, breadth, depth = np.diff(_box(ship), axis=0)[0]
    return min(float(width * (breadth + depth) / length) + AROUND, TALLEST)


def draw_loading(figure: Figure, table: StabilityTable, load: Load) -> None:
    """Draw the first condition of a table."""
    ship, (low, high) = table.ship, _box(table.ship)
    side, above = figure.subplots(2, 1, sharex=True, height_ratios=(high - low)[[2, 1]])
    contents = {liquid.space: (liquid.level, liquid.share) for liquid in load.liquids}
    contents |= {grain.hold: (grain.level, grain.share) for grain in load.grain}
    colours = group_colours(ship)
    for windage in (*ship.inner.tables.windage, *load.windage):
        side.fill(*np.transpose(windage.profile), facecolor="0.9", edgecolor="0.3", linewidth=0.6)
    weights = np.reshape([weight.cog for weight in _own_weights(ship, load)], (-1, 3))
    for axes, along, up in ((side, SIDE, 2), (above, ABOVE, 1)):
        _draw_view(axes, ship, along, contents)
        axes.plot(weights[:, 0], weights[:, up], **WEIGHT)
        axes.set(xlim=(low[0], high[0]), ylim=(low[up], high[up]), aspect="equal", yticks=[])
        axes.spines[["top", "left", "right"]].set_visible(False)
    side.set_axis_off()
    above.tick_params(labelsize=7)
    keys: list[Artist] = [Line2D([], [], **WEIGHT, label="Solid weight")] if len(weights) else []
    keys += side.plot(table.lcg[0], table.vcg[0], "o", color=RED, markersize=5, label="G")
    if not np.isnan(table.heel[0]):
        ends = np.array([low[0], high[0]])
        water = table.draft_aft[0] - table.trim[0] * (ends - ship.hull.ap) / ship.hull.lpp
        keys += side.plot(ends, water, color=BLUE, linewidth=1.1, label="Waterline")
    groups = list(dict.fromkeys(space.inner.table.group or NO_GROUP for space in contents))[:MOST_IN_THE_LEGEND]
    for group in groups:
        label = "Contents" if groups == [NO_GROUP] else shortened(printable(f" {group}"), LONGEST_NAME)
        keys.append(Patch(facecolor=colours[group], edgecolor="0.3", linewidth=0.4, label=label))
    figure.legend(handles=keys, loc="outside lower center", ncols=7, fontsize=7, frameon=False, borderpad=0)


def _draw_view(axes: Axes, ship: Ship, along: int, contents: dict[Space, tuple[float, float]]) -> None:
    """Draw the ship as seen along an axis, with all her spaces and, in front of them, what some of them hold."""
    fill_shape(axes, _seen(ship, None, along), facecolor="0.97", edgecolor="black", linewidth=0.9)
    for space in ship.spaces.values():
        if space.volume:
            fill_shape(axes, _seen(ship, space, along), facecolor="none", edgecolor="0.6", linewidth=0.35)
    colours, named = group_colours(ship), []
    for space in sorted(contents, key=lambda space: -_seen(ship, space, along).area):
        (level, share), shape = contents[space], _seen(ship, space, along)
        if along == SIDE:
            shape = shape & shapely.box(*shape.bounds[:3], level)
        colour = colours[space.inner.table.group or NO_GROUP]
        fill_shape(axes, shape, facecolor=colour, edgecolor="0.3", linewidth=0.4)
        percent = f"{100 * share:.0f} %"
        named.append((shape, (f"{printable(space.name)}, {percent}", printable(space.name), percent)))
    if along == ABOVE:
        axes.add_artist(ShapeLabels(named))


def _seen(ship: Ship, space: Space | None, along: int) -> BaseGeometry:
    """The silhouette of a space, or of the whole ship. It is the same in every condition."""
    solid = ship.inner.outside.exposed if space is None else space.inner.solid
    return ship.inner.built(
        ("silhouette", space and space.name, along), lambda: outline(solid, along).simplify(UNSEEN * ship.hull.lpp)
    )


def _own_weights(ship: Ship, load: Load) -> tuple[Weight, ...]:
    """The solid weights that the condition itself lists."""
    return ship.inner.tables.conditions[ship.conditions.index(load.name)].weights


def _box(ship: Ship) -> Floats:
    """The low and the high corner of what the views show."""
    box = np.reshape(ship.inner.outside.exposed.bounding_box(), (2, 3))
    tables = ship.inner.tables
    profiles = (*tables.windage, *(windage for condition in tables.conditions for windage in condition.windage))
    box[1, 2] = max([box[1, 2], *(z for windage in profiles for _, z in windage.profile)])
    widened: Floats = box + SPARE * np.ptp(box[:, 0]) * np.array([[-1.0], [1.0]])
    return widened
