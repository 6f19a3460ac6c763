"""The compiled twin of `rays.hits`, for a batch of many hulls. It gives the same answer to the last bit."""

import math
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.compiled import helper, kernel, routine
from hullgeom.geometry.mesh.topology_twins import sorted_by
from hullgeom.geometry.mesh.triangle import Point, corners_of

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


class _Found(NamedTuple):
    """Room for the fields of `Hits`."""

    ray: Ints
    level: Floats
    sense: Floats
    face: Ints


@kernel
def hits(vertices: Floats, faces: Ints, points: Floats, axis: int) -> tuple[Ints, Floats, Floats, Ints]:
    """The hits on a mesh of the whole line through each point, parallel to an axis."""
    turned, grid = _turned(vertices, axis), _grid_of(_turned(points, axis))
    found = _room_for(4 * len(points))
    count = _pierce(turned, faces, grid, found)
    if count > len(found.ray):
        found = _room_for(count)
        _pierce(turned, faces, grid, found)
    order, begins = sorted_by(found.ray, np.arange(count), len(points))
    for ray in range(len(points)):
        _sort_by_level(order, begins[ray], begins[ray + 1], found.level)
    along = _room_for(count)
    for place, hit in enumerate(order):
        along.ray[place], along.level[place] = found.ray[hit], found.level[hit]
        along.sense[place], along.face[place] = found.sense[hit], found.face[hit]
    return along.ray, along.level, along.sense, along.face


@routine
def _room_for(count: int) -> _Found:
    return _Found(np.empty(count, dtype=np.int64), np.empty(count), np.empty(count), np.empty(count, dtype=np.int64))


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
    rows, cells = _divisions_of(points, 0, side), _divisions_of(points, 1, CELLS_TO_A_RAY * side)
    cell, places = np.empty(len(points), dtype=np.int64), np.empty((len(points), 2))
    for k in range(len(points)):
        cell[k] = _part_at(rows, points[k, 0]) * cells.parts + _part_at(cells, points[k, 1])
    ray, begins = sorted_by(cell, np.arange(len(points)), rows.parts * cells.parts)
    for k in range(len(points)):
        places[k, 0], places[k, 1] = points[ray[k], 0], points[ray[k], 1]
    return _RayGrid(rows, cells, begins, ray, places)


@routine
def _pierce(vertices: Floats, faces: Ints, grid: _RayGrid, found: _Found) -> int:
    """Try each triangle on the lines in its box. Return the number of hits, of which those that fit were written."""
    rows, cells, begins, ray, places = grid
    count = 0
    for face in range(len(faces)):
        a, b, c = corners_of(vertices, faces, face)
        least, most = min(a[0], b[0], c[0]), max(a[0], b[0], c[0])
        first, last = _part_at(cells, min(a[1], b[1], c[1])), _part_at(cells, max(a[1], b[1], c[1]))
        for row in range(_part_at(rows, least), _part_at(rows, most) + 1):
            for k in range(begins[row * cells.parts + first], begins[row * cells.parts + last + 1]):
                at_a, at_b, at_c = _weights(a, b, c, places[k, 0], places[k, 1])
                is_inside = (min(at_a, at_b, at_c) > 0) | (max(at_a, at_b, at_c) < 0)
                if is_inside & (least <= places[k, 0]) & (places[k, 0] <= most):
                    if count < len(found.ray):
                        total = at_a + at_b + at_c
                        found.ray[count], found.level[count] = ray[k], (at_a * a[2] + at_b * b[2] + at_c * c[2]) / total
                        found.sense[count], found.face[count] = -math.copysign(1.0, total), face
                    count += 1
    return count


@helper
def _weights(a: Point, b: Point, c: Point, u: float, v: float) -> Point:
    """Twice the signed area that a line makes with the side opposite each corner, as seen along the line."""
    au, bu, cu, av, bv, cv = a[0] - u, b[0] - u, c[0] - u, a[1] - v, b[1] - v, c[1] - v
    return bu * cv - bv * cu, cu * av - cv * au, au * bv - av * bu


@helper
def _sort_by_level(order: Ints, start: int, stop: int, level: Floats) -> None:
    """Shell's sort of some hits by their level, and then by their number. Most lines have only two."""
    gap = stop - start
    while gap > 1:
        gap = gap // 3 + 1
        for place in range(start + gap, stop):
            hit = order[place]
            while place >= start + gap and _is_before(hit, order[place - gap], level):
                order[place] = order[place - gap]
                place -= gap
            order[place] = hit


@helper
def _is_before(one: int, other: int, level: Floats) -> bool:
    return bool(level[one] < level[other] or (level[one] == level[other] and one < other))
