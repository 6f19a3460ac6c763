"""What a wet triangle adds to a cut: the cone from the body's centre to it, and a sector of the waterplane.

These have no branches, so they serve for whole arrays of triangles as well as for one.
"""

from typing import Any, NamedTuple

from hullgeom.buoyancy.kernels.tree import TRIANGLE_AREA, TRIANGLE_VOLUME
from hullgeom.buoyancy.kernels.vectors import Axes, Vector, between, dot, plus, times
from hullgeom.core.compiled import helper, summing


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
def listed_at(listed: Any, k: Any) -> Triangle:
    """The triangle in a column of the list that `gather` makes, or those in a slice of columns."""
    a, b = (listed[0, k], listed[1, k], listed[2, k]), (listed[3, k], listed[4, k], listed[5, k])
    return Triangle(
        a, b, (listed[6, k], listed[7, k], listed[8, k]), listed[TRIANGLE_VOLUME, k], listed[TRIANGLE_AREA, k]
    )


@summing
def add_solids(a: Solid, b: Solid) -> Solid:
    moment = (a.moment[0] + b.moment[0], a.moment[1] + b.moment[1], a.moment[2] + b.moment[2])
    return Solid(a.volume + b.volume, moment, a.wetted_area + b.wetted_area)


@summing
def add_planes(a: Waterplane, b: Waterplane) -> Waterplane:
    return Waterplane(a.area + b.area, a.x + b.x, a.y + b.y, a.xx + b.xx, a.xy + b.xy, a.yy + b.yy)


@helper
def cone(triangle: Triangle, share: float) -> Solid:
    """The cone from the body's centre to a triangle, times a share."""
    volume = share * triangle.volume
    return Solid(volume, times(volume / 4, plus(plus(triangle.a, triangle.b), triangle.c)), share * triangle.area)


@helper
def sector(level: Axes, start: Vector, end: Vector, sense: float) -> Waterplane:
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
def heights_of(triangle: Triangle, up: Vector, height: float) -> Vector:
    """How far each corner is above a plane."""
    return (dot(triangle.a, up) - height, dot(triangle.b, up) - height, dot(triangle.c, up) - height)


@helper
def capped(solid: Solid, plane: Waterplane, level: Axes, height: float) -> Cut:
    """Add the cone from the body's centre to the waterplane, whose centroid is three quarters of the way."""
    in_plane = plus(times(plane.x, level.ahead), times(plane.y, level.port))
    moment = times(height / 4, plus(in_plane, times(plane.area * height, level.up)))
    return Cut(add_solids(solid, Solid(plane.area * height / 3, moment, 0.0)), plane)


@helper
def tip_of(triangle: Triangle, along_b: float, along_c: float) -> Triangle:
    """The corner at a, out to these shares of the edges to b and to c."""
    a, b, c, volume, area = triangle
    share = along_b * along_c
    return Triangle(a, between(a, b, along_b), between(a, c, along_c), share * volume, share * area)
