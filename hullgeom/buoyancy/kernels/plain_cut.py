"""The routines of `cut` on whole arrays, so that a small job need not wait for the compiler.

The solvers are the same, and so are the sums for each triangle. Each cut looks at all triangles, so no tree is built.
"""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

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
from hullgeom.buoyancy.kernels.tree import BOX_SLACK, HALF_SIZE, NODE_AREA, TRIANGLE_AREA, Body, Tree, body_of
from hullgeom.buoyancy.kernels.vectors import Axes, Vector, dot
from hullgeom.core.compiled import quickest
from hullgeom.core.lazy import once_for_each
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.topology import areas, cone_volumes

Answer = TypeVar("Answer")

# About how many seconds a cut takes, and how many more for each triangle of the body.
SECONDS, SECONDS_A_TRIANGLE = 2.5e-4, 2e-8


def on_the_hull(solver: Callable[..., Answer], hull: Hull, cuts: int) -> Callable[..., Answer]:
    """A kernel that makes about so many cuts, with a hull's body for its first arguments. It may be uncompiled."""
    run = quickest(solver, cuts * (SECONDS + SECONDS_A_TRIANGLE * len(hull.faces)))
    return partial(run, *(body_of(hull) if run is solver else _unsorted_body(hull)))


def _unsorted_body(hull: Hull) -> Body:
    """A tree whose root is its only leaf, with room of its own."""
    nodes, triangles, centre = _unsorted_tree(hull)
    return Body(nodes, triangles, centre, np.empty(triangles.T.shape), np.empty(0, dtype=np.int64))


@once_for_each
def _unsorted_tree(hull: Hull) -> Tree:
    centre = hull.bounds.mean(axis=0)
    corners = (hull.vertices - centre)[hull.faces]
    triangles = np.asfortranarray(np.column_stack([corners.reshape(-1, 9), cone_volumes(corners), areas(corners)]))
    nodes = np.zeros((2, NODE_AREA + 1))
    nodes[1, HALF_SIZE : HALF_SIZE + 3] = hull.bounds[1] - centre + BOX_SLACK * (hull.bounds[1] - centre).max()
    nodes[1, NODE_AREA] = triangles[:, TRIANGLE_AREA].sum()
    return Tree(nodes, triangles, centre)


def gather(body: Body, up: Vector, height: float, half_width: float) -> Band:
    """Sum what lies below the band about the plane p · up = height, and list the triangles that reach into it."""
    triangles = listed_at(body.triangles.T, slice(None))
    over_a, over_b, over_c = heights_of(triangles, up, height)
    is_wet = (over_a < -half_width) & (over_b < -half_width) & (over_c < -half_width)
    is_dry = (over_a > half_width) & (over_b > half_width) & (over_c > half_width)
    near = np.flatnonzero(~(is_wet | is_dry))
    body.listed[:, : len(near)] = body.triangles.T[:, near]
    return Band(_summed(cone(triangles, 1.0 * is_wet)), len(near), up, height, half_width)


def cut(body: Body, band: Band, level: Axes, height: float) -> Cut:
    """The part of the body whose points p have p · up < height, for a plane inside the band."""
    triangles = listed_at(body.listed, slice(band.size))
    whole, tip, sense = _clip(triangles, level.up, height)
    solid = _summed(add_solids(cone(triangles, whole), cone(tip, sense)))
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


def _summed(cones: Solid) -> Solid:
    return Solid(np.sum(cones.volume), tuple(np.sum(cones.moment, axis=1)), np.sum(cones.wetted_area))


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
