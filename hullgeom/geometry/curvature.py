"""The curvature of a hull: that of its NURBS surface if it has one, and else an estimate from its mesh."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.topology import Edges, area_vectors, components, dot, unit_vectors
from hullgeom.geometry.nurbs.outline import Outline, inside
from hullgeom.geometry.nurbs.patch import Patch

# Patches are sampled about every such share of the square root of the hull's area, within so many steps each way.
SPACING, MOST_STEPS = 1 / 250, 500
# In a bend, such as a stem, the normal turns by no more than about so many radians in a step.
TURN = 0.1
# Along the straight lines of a ruled patch little changes, so the steps are so many times as long.
ALONG_A_RULING = 8
# The length and the turn are measured at so many places along a patch, on so many lines across it.
PROBES_ALONG, PROBES_ACROSS = 257, 5
# Normals are taken this share of a step within the patch, since an edge that has shrunk to a point has none.
WITHIN = 1e-3
# An edge of a mesh that turns by more radians than this is a knuckle, and no part of the curvature.
KNUCKLE = 0.6
# So is one that turns by more than this, and by so many times as much as the edges beside it. The facets of a bend
# turn about as much as their neighbours.
SLIGHT_KNUCKLE, STANDS_OUT = 0.05, 3
SMOOTHINGS = 3


class Curvature(NamedTuple):
    """Triangles, with unit normals and shape operators: t·S·t is the curvature along t, positive if convex.

    `corner_normals` has the surface's unit normal at each corner. Triangles share these, except across a knuckle.
    """

    corners: Floats
    normals: Floats
    shapes: Floats
    corner_normals: Floats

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


def curvature_of(hull: Hull, share: float = SPACING) -> Curvature:
    """The curvature, sampled all over the hull: on patches, about every such share of the root of its area."""
    corners = hull.vertices[hull.faces]
    if not hull.patches:
        return Curvature(
            corners, unit_vectors(area_vectors(corners)), _of_the_mesh(hull), corner_normals_of_a_mesh(hull)
        )
    spacing = share * float(np.sqrt(np.linalg.norm(area_vectors(corners), axis=1).sum()))
    parts = [_of_a_patch(patch, spacing) for patch in hull.patches]
    return Curvature(*(np.concatenate(column) for column in zip(*parts, strict=True)))


def corner_normals_of_a_mesh(hull: Hull) -> Floats:
    """The normal at each corner: the mean of the faces round its vertex up to a knuckle, weighted by angle."""
    corners, (one, other) = hull.vertices[hull.faces], Edges(hull.faces).pairs()
    normals = unit_vectors(area_vectors(corners))
    is_smooth = ~_are_knuckles(hull.faces, normals, one, other)
    one, other = one[is_smooth], other[is_smooth]
    # Side k starts at corner k, and the two sides of an edge run opposite ways: each starts where the other ends.
    starts, partners = np.concatenate([one, other]), np.concatenate([other, one])
    fans = components(hull.faces.size, starts, partners - partners % 3 + (partners + 1) % 3)
    sides = unit_vectors(np.roll(corners, -1, axis=1) - corners)
    angles = np.arccos(np.clip(-dot(sides, np.roll(sides, 1, axis=1)), -1, 1))
    sums = np.column_stack([np.bincount(fans, (angles * part[:, None]).ravel()) for part in normals.T])
    return unit_vectors(sums.astype(float))[fans].reshape(-1, 3, 3)


def _are_knuckles(faces: Ints, normals: Floats, one: Ints, other: Ints) -> Bools:
    """Whether each edge, given by its two sides, is a knuckle. A face without area has knuckles all round."""
    turns = np.arccos(dot(normals[one // 3], normals[other // 3]).clip(-1, 1))
    vertex_of, greatest = faces.ravel(), np.zeros(faces.max() + 1)
    for sides in (one, other):
        np.maximum.at(greatest, vertex_of[sides], np.where(turns < KNUCKLE, turns, 0))
    opposite = np.roll(faces, 1, axis=1).ravel()
    beside = np.maximum(greatest[opposite[one]], greatest[opposite[other]])
    are_knuckles: Bools = (turns >= KNUCKLE) | (turns > np.maximum(SLIGHT_KNUCKLE, STANDS_OUT * beside))
    return are_knuckles


def _sample_lines(patch: Patch, spacing: float, axis: int) -> Floats:
    """The values of u or of v at which a patch is sampled."""
    counts = (PROBES_ALONG, PROBES_ACROSS) if axis == 0 else (PROBES_ACROSS, PROBES_ALONG)
    probes = [np.linspace(knots[0], knots[-1], count) for knots, count in zip(patch.knots, counts, strict=True)]
    normals = unit_vectors(np.cross(*patch.tangents(*(_within(places) for places in probes))))
    lengths, turns = (
        np.linalg.norm(np.diff(values, axis=axis), axis=2).max(axis=1 - axis)
        for values in (patch.evaluate(*probes), normals)
    )
    if patch.degrees[axis] == 1 and patch.control.shape[axis] == 2 and not patch.trims:
        spacing *= ALONG_A_RULING
    steps = np.concatenate([[0], np.cumsum(np.maximum(lengths / spacing, turns / TURN) + 1e-12)])
    even = np.interp(np.linspace(0, steps[-1], min(int(steps[-1]), MOST_STEPS) + 2), steps, probes[axis])
    return np.unique([probes[axis][0], *even[1:-1], probes[axis][-1]])


def _within(places: Floats) -> Floats:
    return places.clip(places[0] + WITHIN * (places[1] - places[0]), places[-1] - WITHIN * (places[-1] - places[-2]))


def _of_a_patch(patch: Patch, spacing: float) -> Curvature:
    lines = [_sample_lines(patch, spacing, axis) for axis in (0, 1)]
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
    grid_normals = unit_vectors(np.cross(*patch.tangents(*(_within(places) for places in lines))))
    kept = np.ones(normals.shape[:2], dtype=bool)
    if patch.trims:
        kept, is_moved, places = _trimmed(patch, lines)
        grid[is_moved], grid_normals[is_moved] = patch.at(places), _normals_at(patch, places, lines)
    corners, corner_normals = (
        _cells(nodes)[kept][:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3, 3) for nodes in (grid, grid_normals)
    )
    return Curvature(corners, normals[kept].repeat(2, 0), shapes[kept].repeat(2, 0), corner_normals)


def _cells(nodes: NDArray[Any]) -> NDArray[Any]:
    """What the four corners of each cell of a grid have."""
    return np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=2)


def _trimmed(patch: Patch, lines: list[Floats]) -> tuple[Bools, Bools, Floats]:
    """The cells that the trims leave, their nodes that lie outside, and the nearest (u, v) on a trim to each of those.

    Moved there, the nodes give the patch its true edge in place of a staircase.
    """
    counts = [np.arange(len(places), dtype=float) for places in lines]
    # Measured in cells, the nearest point is about the nearest in space too, however the parameters run.
    rings = [
        np.column_stack([np.interp(ring[:, k], lines[k], counts[k]) for k in (0, 1)])
        for ring in Outline.of(patch).cut_by((lines[0], lines[1])).rings()
    ]
    is_inside = inside(rings, counts[0][:, None], counts[1])
    kept = _cells(is_inside).any(axis=2) | inside(rings, counts[0][1:, None] - 0.5, counts[1][1:] - 0.5)
    is_moved = _cells(np.pad(kept, 1)).any(axis=2) & ~is_inside
    on_trims = np.concatenate(rings)
    nearest = on_trims[KDTree(on_trims).query(np.argwhere(is_moved))[1]]
    return kept, is_moved, np.column_stack([np.interp(nearest[:, k], counts[k], lines[k]) for k in (0, 1)])


def _normals_at(patch: Patch, places: Floats, lines: list[Floats]) -> Floats:
    """The unit normals at scattered (u, v), by central differences."""
    places = places.clip(*np.transpose([_within(line)[[0, -1]] for line in lines]))
    steps = np.diag([WITHIN * np.diff(line).min() for line in lines])
    along_u, along_v = (patch.at(places + step) - patch.at(places - step) for step in steps)
    return unit_vectors(np.cross(along_u, along_v))


def _of_the_mesh(hull: Hull) -> Floats:
    """The shape operators: each edge's turn, spread over the faces round it (Cohen-Steiner and Morvan, 2003)."""
    edges, vectors = Edges(hull.faces), area_vectors(hull.vertices[hull.faces])
    (one, other), normals = edges.pairs(), unit_vectors(vectors)
    along = np.diff(hull.vertices[edges.ends(one)], axis=1)[:, 0]
    left, right = normals[one // 3], normals[other // 3]
    turn = np.arctan2(dot(np.cross(left, right), unit_vectors(along)), dot(left, right))
    is_smooth = ~_are_knuckles(hull.faces, normals, one, other)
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
