"""The measures of one triangle, for kernels. Given an array for each coordinate, they measure many at once."""

from typing import Any, TypeAlias

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.compiled import helper

Point: TypeAlias = tuple[float, float, float]


@helper
def row_of(points: Floats, row: int) -> Point:
    at = np.uint64(row)  # An unsigned index spares the test for counting from the end.
    return (points[at, 0], points[at, 1], points[at, 2])


@helper
def corners_of(vertices: Floats, faces: Ints, face: int) -> tuple[Point, Point, Point]:
    at = np.uint64(face)
    return row_of(vertices, faces[at, 0]), row_of(vertices, faces[at, 1]), row_of(vertices, faces[at, 2])


@helper
def cone_volume(a: Any, b: Any, c: Any) -> Any:
    """The signed volume of the cone from the origin to a triangle."""
    (ax, ay, az), (bx, by, bz), (cx, cy, cz) = a, b, c
    return (ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx)) / 6


@helper
def area_vector(a: Any, b: Any, c: Any) -> tuple[Any, Any, Any]:
    """A triangle's outward normal, as long as its area."""
    (ax, ay, az), (bx, by, bz), (cx, cy, cz) = a, b, c
    ux, uy, uz, vx, vy, vz = bx - ax, by - ay, bz - az, cx - ax, cy - ay, cz - az
    return (uy * vz - uz * vy) / 2, (uz * vx - ux * vz) / 2, (ux * vy - uy * vx) / 2
