"""What lies below a plane: volume, moments, wetted area and the waterplane.

A corner exactly in the plane counts as dry. Every result is therefore the limit as the water rises to the plane,
and a plane through a vertex or a face needs no special case.
"""

import math
from typing import NamedTuple

from hullgeom.arguments import Floats
from hullgeom.buoyancy.compiled import helper, routine
from hullgeom.buoyancy.tree import (
    CENTRE,
    HALF_SIZE,
    NODE_AREA,
    NODE_MOMENT,
    NODE_VOLUME,
    TRIANGLE_AREA,
    TRIANGLE_VOLUME,
)
from hullgeom.buoyancy.vectors import Axes, Vector, between, dot, plus, reach, times


class Solid(NamedTuple):
    """Volume, its first moment about the body's centre, and the area of hull round it."""

    volume: float
    moment: Vector
    wetted_area: float


class Waterplane(NamedTuple):
    """Integrals over the waterplane, and its extent. x is level ahead and y level to port, from the body's centre."""

    area: float
    x: float
    y: float
    xx: float
    xy: float
    yy: float
    least_x: float
    most_x: float
    least_y: float
    most_y: float


class Cut(NamedTuple):
    """The part of a body below a plane."""

    solid: Solid
    plane: Waterplane


@helper
def vector_at(table: Floats, row: int, column: int) -> Vector:
    return (table[row, column], table[row, column + 1], table[row, column + 2])


@helper
def _add(solid: Solid, volume: float, moment: Vector, area: float) -> Solid:
    return Solid(solid.volume + volume, plus(solid.moment, moment), solid.wetted_area + area)


@helper
def _add_cone(solid: Solid, a: Vector, b: Vector, c: Vector, volume: float, area: float) -> Solid:
    return _add(solid, volume, times(volume / 4, plus(plus(a, b), c)), area)


@helper
def _add_edge(plane: Waterplane, level: Axes, start: Vector, end: Vector, sense: float) -> Waterplane:
    """Green's theorem for one segment of the waterline, which runs anticlockwise from above where `sense` is 1."""
    x0, y0, x1, y1 = dot(start, level.ahead), dot(start, level.port), dot(end, level.ahead), dot(end, level.port)
    area = sense * (x0 * y1 - x1 * y0) / 2
    x, y = x0 + x1, y0 + y1
    return Waterplane(
        plane.area + area,
        plane.x + area * x * (1 / 3),
        plane.y + area * y * (1 / 3),
        plane.xx + area * (x * x - x0 * x1) * (1 / 6),
        plane.xy + area * (x * y + x0 * y0 + x1 * y1) * (1 / 12),
        plane.yy + area * (y * y - y0 * y1) * (1 / 6),
        min(plane.least_x, x0, x1),
        max(plane.most_x, x0, x1),
        min(plane.least_y, y0, y1),
        max(plane.most_y, y0, y1),
    )


@helper
def _add_triangle(total: Cut, triangles: Floats, row: int, level: Axes, height: float) -> Cut:
    a, b, c = vector_at(triangles, row, 0), vector_at(triangles, row, 3), vector_at(triangles, row, 6)
    over_a, over_b, over_c = dot(a, level.up) - height, dot(b, level.up) - height, dot(c, level.up) - height
    wet = int(over_a < 0) + int(over_b < 0) + int(over_c < 0)
    if wet == 0:
        return total
    volume, area = triangles[row, TRIANGLE_VOLUME], triangles[row, TRIANGLE_AREA]
    solid = total.solid if wet == 1 else _add_cone(total.solid, a, b, c, volume, area)
    if wet == 3:
        return Cut(solid, total.plane)

    # Turn the corners until `a` is alone on its side. Its tip is then added if wet, and taken off if dry.
    if (over_a < 0) == (over_c < 0):
        a, b, c, over_a, over_b, over_c = b, c, a, over_b, over_c, over_a
    elif (over_a < 0) == (over_b < 0):
        a, b, c, over_a, over_b, over_c = c, a, b, over_c, over_a, over_b
    share_b, share_c = over_a / (over_a - over_b), over_a / (over_a - over_c)
    on_ab, on_ac = between(a, b, share_b), between(a, c, share_c)
    sense = 1.0 if wet == 1 else -1.0
    tip = sense * share_b * share_c
    return Cut(
        _add_cone(solid, a, on_ab, on_ac, tip * volume, tip * area), _add_edge(total.plane, level, on_ac, on_ab, sense)
    )


@helper
def _capped(total: Cut, level: Axes, height: float) -> Cut:
    """Add the cone from the body's centre to the waterplane, whose centroid is three quarters of the way."""
    plane = total.plane
    in_plane = plus(times(plane.x, level.ahead), times(plane.y, level.port))
    moment = times(height / 4, plus(in_plane, times(plane.area * height, level.up)))
    return Cut(_add(total.solid, plane.area * height / 3, moment, 0.0), plane)


@routine
def cut(nodes: Floats, triangles: Floats, level: Axes, height: float) -> Cut:
    """The part of the body whose points p have p · up < height."""
    leaves = len(nodes) // 2
    in_a_leaf = len(triangles) // leaves
    total = Cut(
        Solid(0.0, (0.0, 0.0, 0.0), 0.0),
        Waterplane(0.0, 0.0, 0.0, 0.0, 0.0, 0.0, math.inf, -math.inf, math.inf, -math.inf),
    )
    node = 1
    while node:
        over = dot(vector_at(nodes, node, CENTRE), level.up) - height
        if abs(over) <= reach(vector_at(nodes, node, HALF_SIZE), level.up):
            if node < leaves:
                node *= 2
                continue
            first = (node - leaves) * in_a_leaf
            for row in range(first, first + in_a_leaf):
                total = _add_triangle(total, triangles, row, level, height)
        elif over < 0:
            moment = vector_at(nodes, node, NODE_MOMENT)
            total = Cut(_add(total.solid, nodes[node, NODE_VOLUME], moment, nodes[node, NODE_AREA]), total.plane)
        while node & 1:  # Climb out of every subtree that is finished, then take the next one.
            node >>= 1
        if node:
            node += 1
    return _capped(total, level, height)
