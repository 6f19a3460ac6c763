"""What lies below a plane: volume, moments, wetted area and the waterplane.

A cut has two steps. `gather` walks the tree, sums what is wholly wet and lists the triangles in a thin band about
the plane. `cut` clips those. One band serves every plane that stays inside it, such as the next in a Newton solve.

A corner exactly in the plane counts as dry. Every result is therefore the limit as the water rises to the plane,
and a plane through a vertex or a face needs no special case.

Uncompiled, the four routines are those of `plain_cut`.
"""

import math

import numpy as np

from hullgeom.buoyancy.kernels import plain_cut
from hullgeom.buoyancy.kernels.cones import (
    Band,
    Clip,
    Cut,
    Solid,
    Triangle,
    Waterplane,
    add_planes,
    add_solids,
    capped,
    cone,
    heights_of,
    listed_at,
    sector,
    tip_of,
)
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
from hullgeom.buoyancy.kernels.vectors import Axes, Vector, dot, minus, reach
from hullgeom.core.arrays import Floats
from hullgeom.core.compiled import helper, prefetch, routine_for

# How many places ahead in the queue the memory is asked for.
NODES_AHEAD, LEAVES_AHEAD = 12, 4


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
def _clip(triangle: Triangle, up: Vector, height: float) -> Clip:
    a, b, c, volume, area = triangle
    over_a, over_b, over_c = heights_of(triangle, up, height)
    wet = int(over_a < 0) + int(over_b < 0) + int(over_c < 0)
    if (over_a < 0) == (over_c < 0):
        a, b, c, over_a, over_b, over_c = b, c, a, over_b, over_c, over_a
    elif (over_a < 0) == (over_b < 0):
        a, b, c, over_a, over_b, over_c = c, a, b, over_c, over_a, over_b
    sense = 1.0 if wet == 1 else -1.0 if wet == 2 else 0.0
    along_b = over_a / (over_a - over_b if sense else math.inf)
    along_c = over_a / (over_a - over_c if sense else math.inf)
    return Clip(1.0 if wet >= 2 else 0.0, tip_of(Triangle(a, b, c, volume, area), along_b, along_c), sense)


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
                    below = add_solids(below, Solid(nodes[node, NODE_VOLUME], moment, nodes[node, NODE_AREA]))
        start, stop, width = stop, end, 2 * width
    return below, start, stop


@helper
def _sift(body: Body, start: int, stop: int, up: Vector, height: float, half_width: float) -> tuple[int, int]:
    """Queue the rows of the queued leaves, and count them.

    Those that reach into the band follow the leaves, and the wet ones come at the queue's end.
    """
    nodes, triangles, _, _, queue = body
    leaves = len(nodes) // 2
    in_a_leaf = len(triangles) // leaves
    near, wet = np.uint64(stop), np.uint64(len(queue) - 1)
    for place in range(start, stop):
        if place + LEAVES_AHEAD < stop:
            _fetch_rows(triangles, (queue[place + LEAVES_AHEAD] - leaves) * in_a_leaf, in_a_leaf)
        first = (queue[place] - leaves) * in_a_leaf
        # Whether a triangle is wet is anybody's guess, so the loop counts and overwrites in place of branching.
        for row in range(first, first + in_a_leaf):
            over = heights_of(_stored(triangles, row), up, height)
            is_wet, is_dry = max(over) < -half_width, min(over) > half_width
            queue[near] = queue[wet] = row
            near, wet = near + np.uint64(not (is_wet | is_dry)), wet - np.uint64(is_wet)
    return int(np.int64(near)) - stop, len(queue) - 1 - int(np.int64(wet))


@routine_for(plain_cut.gather)
def gather(body: Body, up: Vector, height: float, half_width: float) -> Band:
    """Sum what lies below the band about the plane p · up = height, and list the triangles that reach into it."""
    _, triangles, _, listed, queue = body
    below, start, stop = _walk(body, up, height, half_width)
    near, wet = _sift(body, start, stop, up, height, half_width)
    for row in queue[len(queue) - wet :]:
        below = add_solids(below, cone(_stored(triangles, row), 1.0))
    for place, row in enumerate(queue[stop : stop + near]):
        for column in range(TRIANGLE_AREA + 1):
            listed[column, np.uint64(place)] = triangles[np.uint64(row), column]
    return Band(below, near, up, height, half_width)


@helper
def covers(body: Body, band: Band, up: Vector, height: float) -> bool:
    """Whether a plane stays inside the band all over the body."""
    return abs(height - band.height) + reach(half_size(body), minus(up, band.up)) < band.half_width


@routine_for(plain_cut.cut)
def cut(body: Body, band: Band, level: Axes, height: float) -> Cut:
    """The part of the body whose points p have p · up < height, for a plane inside the band."""
    listed = body.listed
    solid, plane = band.below, Waterplane(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
    for place in range(band.size):  # Free of branches, so that the processor takes several triangles at once.
        triangle = listed_at(listed, place)
        whole, tip, sense = _clip(triangle, level.up, height)
        solid = add_solids(solid, add_solids(cone(triangle, whole), cone(tip, sense)))
        plane = add_planes(plane, sector(level, tip.c, tip.b, sense))
    return capped(solid, plane, level, height)


@routine_for(plain_cut.lowest_of_flats)
def lowest_of_flats(body: Body, band: Band) -> float:
    """The lowest corner of the triangles that lie wholly inside the band, if that is below its middle."""
    lowest = band.height
    for place in range(band.size):
        over_a, over_b, over_c = heights_of(listed_at(body.listed, place), band.up, 0.0)
        low, high = min(over_a, over_b, over_c), max(over_a, over_b, over_c)
        if band.height - band.half_width <= low and high <= band.height + band.half_width:
            lowest = min(lowest, low)
    return lowest


@routine_for(plain_cut.waterline_extent)
def waterline_extent(body: Body, band: Band, level: Axes, height: float) -> tuple[float, float]:
    """The level length and breadth of the waterline, for a plane inside the band that meets the body."""
    aft = starboard = math.inf
    fore = port = -math.inf
    for place in range(band.size):
        _, tip, sense = _clip(listed_at(body.listed, place), level.up, height)
        if sense:
            end = tip.b if sense > 0 else tip.c  # Each point of the waterline ends one segment.
            x, y = dot(end, level.ahead), dot(end, level.port)
            aft, fore, starboard, port = min(aft, x), max(fore, x), min(starboard, y), max(port, y)
    return fore - aft, port - starboard
