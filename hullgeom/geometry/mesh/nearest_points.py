"""The nearest points of a closed mesh.

A search starts at the triangle of the nearest of many marks, and walks from triangle to triangle towards the point.
What it finds is always on the mesh, so a distance can be too great, and never too small. The distances that
matter, which are the great ones, are then made sure of.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.topology import Edges, area_vectors, dot, unit_vectors

# So many marks are spread over the area, besides one in each triangle.
MARKS = 60_000
# A walk crosses at most so many triangles. Only a fan of slivers is longer.
MOST_STEPS = 40
# A search of all the triangles takes so many points at once, and first tries the boxes round groups of so many.
POINTS_AT_ONCE, IN_A_GROUP = 200, 128
# Multiples of these two numbers fill a square evenly (Roberts's sequence, from the plastic number).
EVEN_STEPS = np.array([0.7548776662466927, 0.5698402909980532])


class Feet(NamedTuple):
    """For each of some points: the nearest point of the mesh, its triangle, and the distance, positive outside."""

    points: Floats
    faces: Ints
    distances: Floats


def spread_over(shares: Floats, count: int) -> tuple[Ints, Floats]:
    """Places that are spread over triangles by their shares: each one's triangle, and its corners' weights."""
    steps, total = np.arange(count) + 0.5, np.cumsum(shares)
    faces = np.searchsorted(total, steps * total[-1] / count)
    a, b = (steps[:, None] * EVEN_STEPS % 1).T
    is_beyond = a + b > 1
    a, b = np.where(is_beyond, 1 - a, a), np.where(is_beyond, 1 - b, b)
    return faces, np.column_stack([1 - a - b, a, b])


def blended(values: Floats, weights: Floats) -> Floats:
    """The values at places in triangles, from those at their corners, with the shape (n, 3, ...)."""
    blend: Floats = np.einsum("ik,ik...->i...", weights, values)
    return blend


class NearestPoints:
    """A mesh that is ready for searches, with each triangle's corners, its unit normal and its area."""

    def __init__(self, vertices: Floats, faces: Ints) -> None:
        self.corners: Floats = vertices[faces]
        vectors = area_vectors(self.corners)
        self.normals, self.areas = unit_vectors(vectors), np.linalg.norm(vectors, axis=1)
        one, other = Edges(faces).pairs()
        across = np.arange(faces.size) // 3
        across[one], across[other] = other // 3, one // 3
        self._across = across.reshape(-1, 3)
        marked, weights = spread_over(self.areas, MARKS)
        self._marked = np.concatenate([marked, np.arange(len(faces))])
        marks = np.concatenate([blended(self.corners[marked], weights), self.corners.mean(axis=1)])
        self._marks = KDTree(marks, balanced_tree=False)

    def to(self, points: Floats, sure_beyond: float = np.inf) -> Feet:
        """The feet of some points. Each that is farther away than `sure_beyond` is tried against all the triangles."""
        feet, faces = self._walk(points, self._marked[self._marks.query(points)[1]])
        gaps = np.linalg.norm(points - feet, axis=1)
        doubtful = np.flatnonzero(gaps > sure_beyond)
        for some in np.array_split(doubtful, len(doubtful) // POINTS_AT_ONCE + 1):
            point, face = self._within(points[some], gaps[some])
            found = _on_triangles(points[some[point]], self.corners[face], self.normals[face])[0]
            distances = np.linalg.norm(found - points[some[point]], axis=1)
            order = np.argsort(-distances)  # Of the values for one point, the last is kept.
            nearest = some[point[order]]
            feet[nearest], faces[nearest], gaps[nearest] = found[order], face[order], distances[order]
        return Feet(feet, faces, np.copysign(gaps, dot(points - feet, self.normals[faces])))

    @cached_property
    def _boxes(self) -> tuple[Ints, Floats, Floats]:
        """Groups of triangles that lie together, and the low and the high corner of each triangle's box."""
        order = KDTree(self.corners.mean(axis=1), IN_A_GROUP).indices
        groups = np.pad(order, (0, -len(order) % IN_A_GROUP), mode="edge").reshape(-1, IN_A_GROUP)
        return groups, self.corners.min(axis=1)[groups], self.corners.max(axis=1)[groups]

    @cached_property
    def _group_boxes(self) -> tuple[Floats, Floats]:
        return self._boxes[1].min(axis=1), self._boxes[2].max(axis=1)

    def _within(self, points: Floats, reach: Floats) -> tuple[Ints, Ints]:
        """The pairs of a point and a triangle whose box is within that point's reach."""
        groups, low, high = self._boxes
        point, group = np.nonzero(_are_near(points[:, None], *self._group_boxes, reach[:, None]))
        pair, member = np.nonzero(_are_near(points[point, None], low[group], high[group], reach[point, None]))
        return point[pair], groups[group[pair], member]

    def _walk(self, points: Floats, here: Ints) -> tuple[Floats, Ints]:
        feet, faces, least = np.empty_like(points), here.copy(), np.full(len(points), np.inf)
        walking, before = np.arange(len(points)), here
        for _ in range(MOST_STEPS):
            found, exits = _on_triangles(points[walking], self.corners[here], self.normals[here])
            gaps = np.linalg.norm(found - points[walking], axis=1)
            is_nearer = gaps < least[walking]
            nearer = walking[is_nearer]
            feet[nearer], faces[nearer], least[nearer] = found[is_nearer], here[is_nearer], gaps[is_nearer]
            following = self._across[here, exits]
            goes_on = (exits >= 0) & (following != before)
            walking, before, here = walking[goes_on], here[goes_on], following[goes_on]
            if not len(walking):
                break
        return feet, faces


def _are_near(points: Floats, low: Floats, high: Floats, reach: Floats) -> Bools:
    outside = np.maximum(np.maximum(low - points, points - high), 0)
    return dot(outside, outside) <= (reach * (1 + 1e-9)) ** 2


def _on_triangles(points: Floats, corners: Floats, normals: Floats) -> tuple[Floats, Ints]:
    """Each triangle's nearest point, and the side that the point lies farthest beyond, or -1 if it lies over it."""
    sides, rays = np.roll(corners, -1, axis=1) - corners, points[:, None] - corners
    squares = np.maximum(dot(sides, sides), 1e-300)
    beyond = dot(np.cross(sides, normals[:, None]), rays) / np.sqrt(squares)
    misses = rays - sides * np.clip(dot(rays, sides) / squares, 0, 1)[..., None]
    to_an_edge = misses[np.arange(len(points)), dot(misses, misses).argmin(axis=1)]
    is_over = beyond.max(axis=1) < 0
    feet = points - np.where(is_over[:, None], normals * dot(rays[:, 0], normals)[:, None], to_an_edge)
    return feet, np.where(is_over, -1, beyond.argmax(axis=1))
