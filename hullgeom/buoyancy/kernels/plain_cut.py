"""The routines of `cut` on whole arrays, so that a small job need not wait for the compiler.

The solvers are the same, and so are the sums for each triangle. Of the tree, only the leaves are used.
"""

from typing import Any

import numpy as np

from hullgeom.buoyancy.kernels.cones import (
    Band,
    Clip,
    Cut,
    Solid,
    Triangle,
    Waterplane,
    add_solids,
    capped,
    cone,
    heights_of,
    listed_at,
    sector,
    tip_of,
)
from hullgeom.buoyancy.kernels.tree import CENTRE, HALF_SIZE, NODE_AREA, NODE_MOMENT, NODE_VOLUME, Body
from hullgeom.buoyancy.kernels.vectors import Axes, Vector, dot

# About how many seconds a cut takes, and how many more for each triangle of the body.
SECONDS, SECONDS_A_TRIANGLE = 3e-4, 6e-9


def seconds_for(cuts: int, body: Body) -> float:
    """About how long so many cuts take."""
    return cuts * (SECONDS + SECONDS_A_TRIANGLE * len(body.triangles))


def gather(body: Body, up: Vector, height: float, half_width: float) -> Band:
    """Sum the leaves below the band about the plane p · up = height, and list those that reach into it."""
    leaves = body.nodes[len(body.nodes) // 2 :]
    over = leaves[:, CENTRE : CENTRE + 3] @ up - height
    is_near = np.abs(over) <= leaves[:, HALF_SIZE : HALF_SIZE + 3] @ np.abs(up) + half_width
    sums = leaves[~is_near & (over < 0)].sum(axis=0)
    near = body.triangles[is_near.repeat(len(body.triangles) // len(leaves))]
    body.listed[:, : len(near)] = near.T
    below = Solid(sums[NODE_VOLUME], tuple(sums[NODE_MOMENT : NODE_MOMENT + 3]), sums[NODE_AREA])
    return Band(below, len(near), up, height, half_width)


def cut(body: Body, band: Band, level: Axes, height: float) -> Cut:
    """The part of the body whose points p have p · up < height, for a plane inside the band."""
    triangles = listed_at(body.listed, slice(band.size))
    whole, tip, sense = _clip(triangles, level.up, height)
    volume, moment, area = add_solids(cone(triangles, whole), cone(tip, sense))
    solid = Solid(np.sum(volume), tuple(np.sum(moment, axis=1)), np.sum(area))
    plane = Waterplane(*np.sum(sector(level, tip.c, tip.b, sense), axis=1))
    return capped(add_solids(band.below, solid), plane, level, height)


def lowest_of_flats(body: Body, band: Band) -> float:
    """The lowest corner of the triangles that lie wholly inside the band, if that is below its middle."""
    heights = heights_of(listed_at(body.listed, slice(band.size)), band.up, 0.0)
    low, high = np.min(heights, axis=0), np.max(heights, axis=0)
    is_inside = (band.height - band.half_width <= low) & (high <= band.height + band.half_width)
    return float(low[is_inside].min(initial=band.height))


def waterline_extent(body: Body, band: Band, level: Axes, height: float) -> tuple[float, float]:
    """The level length and breadth of the waterline, for a plane inside the band that meets the body."""
    _, tip, sense = _clip(listed_at(body.listed, slice(band.size)), level.up, height)
    x, y, z = np.where(sense > 0, tip.b, tip.c)[:, sense != 0]
    return np.ptp(dot((x, y, z), level.ahead)), np.ptp(dot((x, y, z), level.port))


def _clip(triangles: Triangle, up: Vector, height: float) -> Clip:
    over = np.array(heights_of(triangles, up, height))
    is_wet = over < 0
    wet = is_wet.sum(axis=0)
    sense = np.array([0.0, 1.0, -1.0, 0.0])[wet]
    # The corners are turned so that the one which is alone on its side of the plane comes first.
    alone = np.where(is_wet[0] == is_wet[2], 1, np.where(is_wet[0] == is_wet[1], 2, 0))
    turned, each = (alone + np.arange(3)[:, None]) % 3, np.arange(len(wet))
    over_a, over_b, over_c = over[turned, each]
    a, b, c = np.array([triangles.a, triangles.b, triangles.c])[turned, :, each].transpose(0, 2, 1)
    along_b: Any = over_a / np.where(sense, over_a - over_b, np.inf)
    along_c: Any = over_a / np.where(sense, over_a - over_c, np.inf)
    return Clip(1.0 * (wet >= 2), tip_of(triangles._replace(a=a, b=b, c=c), along_b, along_c), sense)
