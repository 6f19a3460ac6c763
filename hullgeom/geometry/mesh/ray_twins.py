"""The compiled twin of `rays.hits`, for a batch of many hulls. It gives the same answer to the last bit."""

import math
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.compiled import helper, kernel, routine
from hullgeom.geometry.mesh.topology_twins import sorted_by
from hullgeom.geometry.mesh.triangle import Point, corners_of, row_of

# A row of the grid has so many cells for each line. Mostly empty cells leave few lines to be tried on a triangle.
CELLS_TO_A_RAY = 8


class _Divisions(NamedTuple):
    """Equal parts of the range that the lines have in one direction."""

    low: float
    to_the_metre: float
    parts: int


class _RayGrid(NamedTuple):
    """The lines, sorted into cells across their direction. Those of cell k lie from `begins[k]` to `begins[k + 1]`."""

    rows: _Divisions
    cells: _Divisions
    begins: Ints
    ray: Ints
    places: Floats


@kernel
def hits(vertices: Floats, faces: Ints, points: Floats, axis: int) -> tuple[Ints, Floats, Floats, Ints]:
    """The hits on a mesh of the whole line through each point, parallel to an axis."""
    turned, places = _turned(vertices, axis), _turned(points, axis)
    grid, room = _grid_of(places), 4 * len(points)
    rays, hit_faces, count = _pairs_that_meet(turned, faces, grid, room)
    if count >= room:
        rays, hit_faces, count = _pairs_that_meet(turned, faces, grid, count + 1)
    order, begins = sorted_by(rays, np.arange(count), len(points))
    ray, face = np.empty(count, dtype=np.int64), np.empty(count, dtype=np.int64)
    level, sense = np.empty(count), np.empty(count)
    for place, pair in enumerate(order):
        ray[place], face[place] = rays[pair], hit_faces[pair]
        a, b, c = corners_of(turned, faces, face[place])
        at_a, at_b, at_c = _weights(a, b, c, row_of(places, ray[place]))
        total = at_a + at_b + at_c
        level[place], sense[place] = (at_a * a[2] + at_b * b[2] + at_c * c[2]) / total, -math.copysign(1.0, total)
    for line in range(len(points)):
        _sort_by_level(level, sense, face, begins[line], begins[line + 1])
    return ray, level, sense, face


@routine
def _turned(points: Floats, axis: int) -> Floats:
    """The points with the two directions across the lines first, and the one along them last."""
    turned, first, second = np.empty((len(points), 3)), (axis + 1) % 3, (axis + 2) % 3
    for k in range(len(points)):
        turned[k, 0], turned[k, 1], turned[k, 2] = points[k, first], points[k, second], points[k, axis]
    return turned


@helper
def _divisions_of(points: Floats, direction: int, count: int) -> _Divisions:
    low, high = math.inf, -math.inf
    for k in range(len(points)):
        low, high = min(low, points[k, direction]), max(high, points[k, direction])
    return _Divisions(low, count / (high - low) if high > low else 0.0, count)


@helper
def _part_at(divisions: _Divisions, value: float) -> int:
    return int(min(max(0.0, (value - divisions.low) * divisions.to_the_metre), divisions.parts - 1.0))


@helper
def _grid_of(points: Floats) -> _RayGrid:
    side = int(math.sqrt(len(points))) + 1
    rows, cells = _divisions_of(points, 0, side // 2 + 1), _divisions_of(points, 1, CELLS_TO_A_RAY * side)
    cell, places = np.empty(len(points), dtype=np.int64), np.empty((len(points), 3))
    for k in range(len(points)):
        cell[k] = _part_at(rows, points[k, 0]) * cells.parts + _part_at(cells, points[k, 1])
    ray, begins = sorted_by(cell, np.arange(len(points)), rows.parts * cells.parts)
    for k in range(len(points)):
        places[k, 0], places[k, 1], places[k, 2] = row_of(points, ray[k])
    return _RayGrid(rows, cells, begins, ray, places)


@routine
def _pairs_that_meet(vertices: Floats, faces: Ints, grid: _RayGrid, room: int) -> tuple[Ints, Ints, int]:
    """The line and the face of each hit, and their number. They are whole only if that is less than `room`."""
    rows, cells, begins, ray, places = grid
    rays, hit_faces, count = np.empty(room, dtype=np.int64), np.empty(room, dtype=np.int64), 0
    for face in range(len(faces)):
        a, b, c = corners_of(vertices, faces, face)
        least, most = min(a[0], b[0], c[0]), max(a[0], b[0], c[0])
        first, last = _part_at(cells, min(a[1], b[1], c[1])), _part_at(cells, max(a[1], b[1], c[1]))
        for row in range(_part_at(rows, least), _part_at(rows, most) + 1):
            start = row * cells.parts
            # Whether a line meets the triangle is anybody's guess, so the loop counts and overwrites.
            for k in range(begins[np.uint64(start + first)], begins[np.uint64(start + last + 1)]):
                place, pair = row_of(places, k), np.uint64(min(count, room - 1))
                weights = _weights(a, b, c, place)
                rays[pair], hit_faces[pair] = ray[np.uint64(k)], face
                count += ((min(weights) > 0) | (max(weights) < 0)) & (least <= place[0]) & (place[0] <= most)
    return rays, hit_faces, count


@helper
def _weights(a: Point, b: Point, c: Point, place: Point) -> Point:
    """Twice the signed area that a line makes with the side opposite each corner, as seen along the line."""
    u, v, _ = place
    au, bu, cu, av, bv, cv = a[0] - u, b[0] - u, c[0] - u, a[1] - v, b[1] - v, c[1] - v
    return bu * cv - bv * cu, cu * av - cv * au, au * bv - av * bu


@helper
def _sort_by_level(level: Floats, sense: Floats, face: Ints, start: int, stop: int) -> None:
    """Shell's sort of one line's hits by their level, and then by their face. Most lines have only two."""
    gap = stop - start
    while gap > 1:
        gap = gap // 3 + 1
        for last in range(start + gap, stop):
            for later in range(last, start + gap - 1, -gap):
                earlier = later - gap
                if (level[earlier], face[earlier]) < (level[later], face[later]):
                    break
                level[earlier], level[later] = level[later], level[earlier]
                sense[earlier], sense[later] = sense[later], sense[earlier]
                face[earlier], face[later] = face[later], face[earlier]
