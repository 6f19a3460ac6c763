"""The curvature of a hull: that of its NURBS surface if it has one, and else an estimate from its mesh."""

from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.topology import Edges, area_vectors, dot, unit_vectors
from hullgeom.geometry.nurbs.outline import Outline, inside
from hullgeom.geometry.nurbs.patch import Patch

# Patches are sampled about every such share of the square root of the hull's area, within so many steps each way.
SPACING, MOST_STEPS = 1 / 250, 500
# An edge of a mesh that turns by more radians than this is a knuckle, and no part of the curvature.
KNUCKLE = 0.6
SMOOTHINGS = 3


class Curvature(NamedTuple):
    """Triangles, with unit normals and shape operators: t·S·t is the curvature along t, positive if convex."""

    corners: Floats
    normals: Floats
    shapes: Floats

    def gaussian(self) -> Floats:
        """The product of the two principal curvatures."""
        values: Floats = (np.einsum("ikk->i", self.shapes) ** 2 - np.einsum("ijk,ikj->i", self.shapes, self.shapes)) / 2
        return values

    def cut(self, axis: int, level: float) -> tuple[Floats, Floats, Floats]:
        """The segments of a plane cut, the outward normal of each in that plane, and the cut's curvature there."""
        over = self.corners[..., axis] - level
        chosen = np.flatnonzero((over.min(axis=1) < 0) & (over.max(axis=1) >= 0))
        a, start = self.corners[chosen], over[chosen]
        b, end = np.roll(a, -1, axis=1), np.roll(start, -1, axis=1)
        crosses = (start < 0) != (end < 0)
        segments = (a[crosses] + (b - a)[crosses] * (start[crosses] / (start - end)[crosses])[:, None]).reshape(
            -1, 2, 3
        )
        within = self.normals[chosen] * (np.arange(3) != axis)
        along = unit_vectors(np.cross(within, np.eye(3)[axis]))
        bends = np.einsum("ij,ijk,ik->i", along, self.shapes[chosen], along)
        return segments, unit_vectors(within), bends / np.maximum(np.linalg.norm(within, axis=1), 0.05)


def curvature_of(hull: Hull) -> Curvature:
    """The curvature, sampled all over the hull."""
    corners = hull.vertices[hull.faces]
    if not hull.patches:
        return Curvature(corners, unit_vectors(area_vectors(corners)), _of_the_mesh(hull))
    spacing = SPACING * float(np.sqrt(np.linalg.norm(area_vectors(corners), axis=1).sum()))
    parts = [_of_a_patch(patch, spacing) for patch in hull.patches]
    return Curvature(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def _of_a_patch(patch: Patch, spacing: float) -> Curvature:
    lines = []
    for axis, knots in enumerate(patch.knots):
        probes = [np.linspace(vector[0], vector[-1], 65 if k == axis else 5) for k, vector in enumerate(patch.knots)]
        steps = np.linalg.norm(np.diff(patch.evaluate(*probes), axis=axis), axis=2).max(axis=1 - axis)
        along = np.concatenate([[0], np.cumsum(steps + 1e-12)])
        even = np.interp(np.linspace(0, along[-1], min(int(along[-1] / spacing), MOST_STEPS) + 2), along, probes[axis])
        lines.append(np.unique([knots[0], *even[1:-1], knots[-1]]))
    u, v = ((places[1:] + places[:-1]) / 2 for places in lines)
    step_u, step_v = (1e-4 * np.diff(places).min() for places in lines)
    tangents = np.stack(patch.tangents(u, v), axis=-1)
    normals = unit_vectors(np.cross(tangents[..., 0], tangents[..., 1]))
    turns = [
        (unit_vectors(np.cross(*patch.tangents(u + a, v + b))) - normals) / (a + b)
        for a, b in ((step_u, 0), (0, step_v))
    ]
    shapes = np.stack(turns, axis=-1) @ np.linalg.pinv(tangents, rcond=1e-9)
    grid = patch.evaluate(*lines)
    quads = np.stack([grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]], axis=2)
    kept = inside(Outline.of(patch).rings(), u[:, None], v) if patch.trims else np.ones(quads.shape[:2], dtype=bool)
    return Curvature(
        quads[kept][:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3), normals[kept].repeat(2, 0), shapes[kept].repeat(2, 0)
    )


def _of_the_mesh(hull: Hull) -> Floats:
    """The shape operators: each edge's turn, spread over the faces round it (Cohen-Steiner and Morvan, 2003)."""
    edges, vectors = Edges(hull.faces), area_vectors(hull.vertices[hull.faces])
    (one, other), normals = edges.pairs(), unit_vectors(vectors)
    along = np.diff(hull.vertices[edges.ends(one)], axis=1)[:, 0]
    left, right = normals[one // 3], normals[other // 3]
    turn = np.arctan2(dot(np.cross(left, right), unit_vectors(along)), dot(left, right))
    is_smooth = np.abs(turn) < KNUCKLE
    across = np.cross(unit_vectors(left + right), unit_vectors(along))
    bends = np.einsum("i,ij,ik->ijk", turn * is_smooth * np.linalg.norm(along, axis=1) / 2, across, across)
    sums = np.column_stack([np.zeros((len(vectors), 9)), np.linalg.norm(vectors, axis=1)])
    for sides in (one, other):
        np.add.at(sums[:, :9], sides // 3, bends.reshape(-1, 9))
    one, other = one[is_smooth] // 3, other[is_smooth] // 3
    for _ in range(SMOOTHINGS):
        before = sums.copy()
        np.add.at(sums, np.concatenate([one, other]), before[np.concatenate([other, one])])
    shapes: Floats = (sums[:, :9] / np.maximum(sums[:, 9:], 1e-300)).reshape(-1, 3, 3)
    return shapes
