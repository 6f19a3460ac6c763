"""Rays along the axes through a mesh. They see what its edges cannot tell: what lies inside what."""

from itertools import chain
from typing import NamedTuple, TypeAlias

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.core.compiled import with_twin
from hullgeom.core.cores import in_threads
from hullgeom.geometry.mesh import ray_twins
from hullgeom.geometry.mesh.ray_twins import CELLS_TO_A_RAY
from hullgeom.geometry.mesh.sorting_order import lexical_order
from hullgeom.geometry.mesh.topology import bounds_of, runs

RAYS_IN_A_SCAN = 4096
TRIANGLES_AT_ONCE = 20_000
PAIRS_AT_ONCE = 1_000_000
# Multiples of these two spread evenly over the unit square and never meet a round coordinate (the plastic number).
SPREAD = (0.7548776662466927, 0.5698402909980532)
_SHARES = np.outer(SPREAD, np.arange(1, RAYS_IN_A_SCAN + 1)) % 1

_Fields: TypeAlias = tuple[Ints, Floats, Floats, Ints]


class Hits(NamedTuple):
    """Where lines meet triangles, in order along each line. `sense` is 1 on the way in and -1 on the way out."""

    ray: Ints
    level: Floats
    sense: Floats
    face: Ints


def hits(vertices: Floats, faces: Ints, points: Floats, axis: int) -> Hits:
    """The hits on a mesh of the whole line through each point, parallel to an axis."""
    return Hits(*_hits(vertices, faces, points, axis))


@with_twin(ray_twins.hits)
def _hits(vertices: Floats, faces: Ints, points: Floats, axis: int) -> _Fields:
    order = [(axis + 1) % 3, (axis + 2) % 3, axis]
    columns, places = np.ascontiguousarray(vertices.T[order]), np.ascontiguousarray(points.T[order[:2]])
    # Cells that are mostly empty leave few pairs of a line and a triangle to be tried.
    rows, cells = (factor * (int(np.sqrt(len(points))) + 1) for factor in (1, CELLS_TO_A_RAY))
    low, step = places.min(axis=1), np.maximum(np.ptp(places, axis=1), 1e-9 * np.ptp(vertices)) / (rows, cells)

    def cell_of(values: Floats, k: int) -> Ints:
        return np.asarray(np.clip((values - low[k]) / step[k], 0, (rows, cells)[k] - 1), dtype=np.int64)

    keys = cell_of(places[0], 0) * cells + cell_of(places[1], 1)
    by_cell, starts = np.argsort(keys), np.append(0, np.cumsum(np.bincount(keys, minlength=rows * cells)))

    def in_a_block(block: int) -> list[_Fields]:
        corners = columns.take(faces[block : block + TRIANGLES_AT_ONCE].T, axis=1)
        least, most = corners[:2].min(axis=1), corners[:2].max(axis=1)
        first = cell_of(least[0], 0)
        owner, row = runs(cell_of(most[0], 0) - first + 1)
        row = (row + first.take(owner)) * cells
        begin = starts.take(row + cell_of(least[1], 1).take(owner))
        counts = starts.take(row + cell_of(most[1], 1).take(owner) + 1) - begin
        found = []
        for part in np.array_split(np.flatnonzero(counts > 0), counts.sum() // PAIRS_AT_ONCE + 1):
            run, place = runs(counts.take(part))
            face, ray = owner.take(part).take(run), by_cell.take(begin.take(part).take(run) + place)
            across = places[0].take(ray)
            boxed = np.flatnonzero((across >= least[0].take(face)) & (across <= most[0].take(face)))
            face, ray = face.take(boxed), ray.take(boxed)
            found.append(_pierced(corners.take(face, axis=2), places.take(ray, axis=1), ray, face + block))
        return found

    found = chain.from_iterable(in_threads(in_a_block, range(0, max(len(faces), 1), TRIANGLES_AT_ONCE)))
    ray, level, sense, face = (np.concatenate(column) for column in zip(*found, strict=True))
    along = lexical_order(ray, level)
    return ray[along], level[along], sense[along], face[along]


def _pierced(corners: Floats, places: Floats, ray: Ints, face: Ints) -> _Fields:
    """The fields of `Hits` for those pairs of a line and a triangle that meet.

    `corners` runs by coordinate, corner and pair.
    """
    (pu, qu, ru), (pv, qv, rv) = corners[:2] - places[:, None]
    weights = np.array([qu * rv - qv * ru, ru * pv - rv * pu, pu * qv - pv * qu])
    inside = np.flatnonzero((weights.min(axis=0) > 0) | (weights.max(axis=0) < 0))
    weights = weights.take(inside, axis=1)
    total = weights.sum(axis=0)
    return ray[inside], (weights * corners[2].take(inside, axis=1)).sum(axis=0) / total, -np.sign(total), face[inside]


def scan(vertices: Floats, faces: Ints, axis: int) -> tuple[Hits, Floats]:
    """The hits of lines spread evenly over the mesh as seen along an axis, and a point on each line."""
    low, high = bounds_of(vertices)
    points = np.empty((RAYS_IN_A_SCAN, 3))
    points[:, axis] = low[axis]
    for across, shares in zip((k for k in range(3) if k != axis), _SHARES, strict=True):
        points[:, across] = low[across] + shares * (high[across] - low[across])
    return hits(vertices, faces, points, axis), points


def miscounted(vertices: Floats, faces: Ints) -> tuple[float, Floats]:
    """About how much volume a closed mesh counts twice or counts as negative, and a point in the worst of it."""
    (ray, level, sense, _), points = scan(vertices, faces, 1)
    whole = (np.bincount(ray, sense) == 0).take(ray)  # A line that grazes an edge misses one of its hits.
    ray, level, times = ray[whole], level[whole], np.cumsum(sense[whole])[:-1]
    wrong = np.abs(times - np.clip(times, 0, 1)) * np.diff(level)
    if not wrong.any():
        return 0.0, points[0]
    worst, (length, _, depth) = wrong.argmax(), np.ptp(vertices, axis=0)
    place = np.array([points[ray[worst], 0], level[worst : worst + 2].mean(), points[ray[worst], 2]])
    return float(wrong.sum() * length * depth / len(points)), place


def blocked(vertices: Floats, faces: Ints, points: Floats, axis: int) -> tuple[Bools, Bools]:
    """Whether the mesh stands in the way of each point, towards the low and towards the high end of an axis."""
    ray, level, *_ = hits(vertices, faces, points, axis)
    before = level < points[ray, axis]
    return np.bincount(ray[before], minlength=len(points)) > 0, np.bincount(ray[~before], minlength=len(points)) > 0


def are_inside(vertices: Floats, faces: Ints, points: Floats) -> Bools:
    """Whether each point lies inside a closed mesh that faces outward."""
    ray, level, sense, _ = hits(vertices, faces, points, 1)
    return np.bincount(ray, sense * (level < points[ray, 1]), len(points)) > 0
