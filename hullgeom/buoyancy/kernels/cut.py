"""What lies below a plane: volume, moments, wetted area and the waterplane.

A cut has two steps. `gather` walks the tree, sums what is wholly wet and lists the triangles in a thin band about
the plane. `cut` clips those. One band serves every plane that stays inside it, such as the next in a Newton solve.

A corner exactly in the plane counts as dry. Every result is therefore the limit as the water rises to the plane,
and a plane through a vertex or a face needs no special case.
"""

import math
from typing import NamedTuple

import numpy as np

from hullgeom.buoyancy.kernels.compiled import helper, prefetch, routine, summing
from hullgeom.buoyancy.kernels.tree import (
    CENTRE,
    HALF_SIZE,
    NODE_AREA,
    NODE_MOMENT,
    NODE_VOLUME,
    TRIANGLE_AREA,
    TRIANGLE_VOLUME,
    Body,
)
from hullgeom.buoyancy.kernels.vectors import Axes, Vector, between, dot, minus, plus, reach, times
from hullgeom.core.arrays import Floats

# How many places ahead in the queue the memory is asked for.
NODES_AHEAD, LEAVES_AHEAD = 12, 4


class Solid(NamedTuple):
    """Volume, its first moment about the body's centre, and the area of hull round it."""

    volume: float
    moment: Vector
    wetted_area: float


class Waterplane(NamedTuple):
    """Integrals over the waterplane. x is level ahead and y level to port, from the body's centre."""

    area: float
    x: float
    y: float
    xx: float
    xy: float
    yy: float


class Cut(NamedTuple):
    """The part of a body below a plane."""

    solid: Solid
    plane: Waterplane


class Band(NamedTuple):
    """The sums below a slab, and the number of listed triangles that reach into it. The next `gather` ends it."""

    below: Solid
    size: int
    up: Vector
    height: float
    half_width: float


class Triangle(NamedTuple):
    """Three corners, the volume of the cone from the body's centre to them, and the area between them."""

    a: Vector
    b: Vector
    c: Vector
    volume: float
    area: float


class Clip(NamedTuple):
    """The wet part of a triangle: `whole` times the triangle, plus `sense` times its tip.

    The tip is the corner that is alone on its side of the plane, and its edge from b to c is the waterline.
    """

    whole: float
    tip: Triangle
    sense: float


@helper
def vector_at(table: Floats, row: int, column: int) -> Vector:
    at = np.uint64(row)  # An unsigned index spares the test for counting from the end.
    return (table[at, column], table[at, column + 1], table[at, column + 2])


@helper
def half_size(body: Body) -> Vector:
    return vector_at(body.nodes, 1, HALF_SIZE)


@helper
def _stored(triangles: Floats, row: int) -> Triangle:
    a, b, c = vector_at(triangles, row, 0), vector_at(triangles, row, 3), vector_at(triangles, row, 6)
    return Triangle(a, b, c, triangles[np.uint64(row), TRIANGLE_VOLUME], triangles[np.uint64(row), TRIANGLE_AREA])


@helper
def _listed(listed: Floats, k: int) -> Triangle:
    a, b = (listed[0, k], listed[1, k], listed[2, k]), (listed[3, k], listed[4, k], listed[5, k])
    return Triangle(
        a, b, (listed[6, k], listed[7, k], listed[8, k]), listed[TRIANGLE_VOLUME, k], listed[TRIANGLE_AREA, k]
    )


@summing
def _add(a: Solid, b: Solid) -> Solid:
    moment = (a.moment[0] + b.moment[0], a.moment[1] + b.moment[1], a.moment[2] + b.moment[2])
    return Solid(a.volume + b.volume, moment, a.wetted_area + b.wetted_area)


@summing
def _add_planes(a: Waterplane, b: Waterplane) -> Waterplane:
    return Waterplane(a.area + b.area, a.x + b.x, a.y + b.y, a.xx + b.xx, a.xy + b.xy, a.yy + b.yy)


@helper
def _cone(triangle: Triangle, share: float) -> Solid:
    """The cone from the body's centre to a triangle, times a share."""
    volume = share * triangle.volume
    return Solid(volume, times(volume / 4, plus(plus(triangle.a, triangle.b), triangle.c)), share * triangle.area)


@helper
def _sector(level: Axes, start: Vector, end: Vector, sense: float) -> Waterplane:
    """Green's theorem for one segment of the waterline, which runs anticlockwise from above where `sense` is 1."""
    x0, y0, x1, y1 = dot(start, level.ahead), dot(start, level.port), dot(end, level.ahead), dot(end, level.port)
    area = sense * (x0 * y1 - x1 * y0) / 2
    x, y = x0 + x1, y0 + y1
    return Waterplane(
        area,
        area * x * (1 / 3),
        area * y * (1 / 3),
        area * (x * x - x0 * x1) * (1 / 6),
        area * (x * y + x0 * y0 + x1 * y1) * (1 / 12),
        area * (y * y - y0 * y1) * (1 / 6),
    )


@helper
def _heights(triangle: Triangle, up: Vector, height: float) -> Vector:
    return (dot(triangle.a, up) - height, dot(triangle.b, up) - height, dot(triangle.c, up) - height)


@helper
def _clip(triangle: Triangle, up: Vector, height: float) -> Clip:
    a, b, c, volume, area = triangle
    over_a, over_b, over_c = _heights(triangle, up, height)
    wet = int(over_a < 0) + int(over_b < 0) + int(over_c < 0)
    if (over_a < 0) == (over_c < 0):
        a, b, c, over_a, over_b, over_c = b, c, a, over_b, over_c, over_a
    elif (over_a < 0) == (over_b < 0):
        a, b, c, over_a, over_b, over_c = c, a, b, over_c, over_a, over_b
    sense = 1.0 if wet == 1 else -1.0 if wet == 2 else 0.0
    along_b = over_a / (over_a - over_b if sense else math.inf)
    along_c = over_a / (over_a - over_c if sense else math.inf)
    share = along_b * along_c
    tip = Triangle(a, between(a, b, along_b), between(a, c, along_c), share * volume, share * area)
    return Clip(1.0 if wet >= 2 else 0.0, tip, sense)


@helper
def _capped(solid: Solid, plane: Waterplane, level: Axes, height: float) -> Cut:
    """Add the cone from the body's centre to the waterplane, whose centroid is three quarters of the way."""
    in_plane = plus(times(plane.x, level.ahead), times(plane.y, level.port))
    moment = times(height / 4, plus(in_plane, times(plane.area * height, level.up)))
    return Cut(_add(solid, Solid(plane.area * height / 3, moment, 0.0)), plane)


@helper
def _fetch_rows(table: Floats, first: int, count: int) -> None:
    for place in range(first * table.shape[1], (first + count) * table.shape[1] + 7, 8):
        prefetch(table, place)


@helper
def _walk(body: Body, up: Vector, height: float, half_width: float) -> tuple[Solid, int, int]:
    """Sum the nodes below the band, and queue the leaves that reach into it between the two places returned.

    It goes a level at a time, so that the nodes of the next level can be fetched while this one is looked at.
    A large tree does not fit the cache, and waiting for each node in turn would take most of the time.
    """
    nodes, queue = body.nodes, body.queue
    below = Solid(0.0, (0.0, 0.0, 0.0), 0.0)
    queue[0] = 1
    start, stop, width = 0, 1, 2
    while width < len(nodes):
        end = stop
        for place in range(start, stop):
            if place + NODES_AHEAD < stop:
                _fetch_rows(nodes, 2 * queue[place + NODES_AHEAD], 2)
            for node in (2 * queue[place], 2 * queue[place] + 1):
                over = dot(vector_at(nodes, node, CENTRE), up) - height
                if abs(over) <= reach(vector_at(nodes, node, HALF_SIZE), up) + half_width:
                    queue[end] = node
                    end += 1
                elif over < 0:
                    moment = vector_at(nodes, node, NODE_MOMENT)
                    below = _add(below, Solid(nodes[node, NODE_VOLUME], moment, nodes[node, NODE_AREA]))
        start, stop, width = stop, end, 2 * width
    return below, start, stop


@routine
def gather(body: Body, up: Vector, height: float, half_width: float) -> Band:
    """Sum what lies below the band about the plane p · up = height, and list the triangles that reach into it."""
    nodes, triangles, _, listed, queue = body
    leaves = len(nodes) // 2
    in_a_leaf = len(triangles) // leaves
    below, start, stop = _walk(body, up, height, half_width)
    size = 0
    # Whether a triangle is wet is anybody's guess, so the loop multiplies and overwrites in place of branching.
    for place in range(start, stop):
        if place + LEAVES_AHEAD < stop:
            _fetch_rows(triangles, (queue[place + LEAVES_AHEAD] - leaves) * in_a_leaf, in_a_leaf)
        first = (queue[place] - leaves) * in_a_leaf
        for row in range(first, first + in_a_leaf):
            triangle = _stored(triangles, row)
            over_a, over_b, over_c = _heights(triangle, up, height)
            wet = (over_a < -half_width) & (over_b < -half_width) & (over_c < -half_width)
            dry = (over_a > half_width) & (over_b > half_width) & (over_c > half_width)
            below = _add(below, _cone(triangle, 1.0 * wet))
            queue[np.uint64(stop + size)] = row
            size += 1 - (wet | dry)
    for place in range(size):
        for column in range(TRIANGLE_AREA + 1):
            listed[column, place] = triangles[np.uint64(queue[stop + place]), column]
    return Band(below, size, up, height, half_width)


@helper
def covers(body: Body, band: Band, up: Vector, height: float) -> bool:
    """Whether a plane stays inside the band all over the body."""
    return abs(height - band.height) + reach(half_size(body), minus(up, band.up)) < band.half_width


@routine
def cut(body: Body, band: Band, level: Axes, height: float) -> Cut:
    """The part of the body whose points p have p · up < height, for a plane inside the band."""
    listed = body.listed
    solid, plane = band.below, Waterplane(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for place in range(band.size):  # Free of branches, so that the processor takes several triangles at once.
        triangle = _listed(listed, place)
        whole, tip, sense = _clip(triangle, level.up, height)
        solid = _add(solid, _add(_cone(triangle, whole), _cone(tip, sense)))
        plane = _add_planes(plane, _sector(level, tip.c, tip.b, sense))
    return _capped(solid, plane, level, height)


@routine
def lowest_of_flats(body: Body, band: Band) -> float:
    """The lowest corner of the triangles that lie wholly inside the band, if that is below its middle."""
    lowest = band.height
    for place in range(band.size):
        over_a, over_b, over_c = _heights(_listed(body.listed, place), band.up, 0.0)
        low, high = min(over_a, over_b, over_c), max(over_a, over_b, over_c)
        if band.height - band.half_width <= low and high <= band.height + band.half_width:
            lowest = min(lowest, low)
    return lowest


@routine
def waterline_extent(body: Body, band: Band, level: Axes, height: float) -> tuple[float, float]:
    """The level length and breadth of the waterline, for a plane inside the band that meets the body."""
    aft = starboard = math.inf
    fore = port = -math.inf
    for place in range(band.size):
        _, tip, sense = _clip(_listed(body.listed, place), level.up, height)
        if sense:
            end = tip.b if sense > 0 else tip.c  # Each point of the waterline ends one segment.
            x, y = dot(end, level.ahead), dot(end, level.port)
            aft, fore, starboard, port = min(aft, x), max(fore, x), min(starboard, y), max(port, y)
    return fore - aft, port - starboard
