"""Find what lies near the open edges of a mesh."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.topology import area_vectors, dot, runs


class Rim(NamedTuple):
    """The open sides: their vertices, their faces, their directions, and the directions in which the surface ends."""

    ends: Ints
    face: Ints
    along: Floats
    outward: Floats


class Matches(NamedTuple):
    """Open vertices, each with an open side, the share along it of the nearest point, and the way to that point."""

    vertex: Ints
    side: Ints
    share: Floats
    offset: Floats

    def only(self, chosen: Bools | Ints) -> "Matches":
        """The chosen matches."""
        return Matches(self.vertex[chosen], self.side[chosen], self.share[chosen], self.offset[chosen])

    @property
    def gap(self) -> Floats:
        """The length of each offset."""
        gaps: Floats = np.linalg.norm(self.offset, axis=1)
        return gaps


def is_over(points: Floats, corners: Floats) -> Bools:
    """Whether each point lies strictly over its triangle."""
    normals = area_vectors(corners)
    rays = corners - points[:, None]
    parts = np.einsum("ijk,ik->ij", np.cross(rays, np.roll(rays, -1, axis=1)), normals)
    over: Bools = parts.min(axis=1) > 1e-9 * dot(normals, normals)
    return over


def sides_at(rim: Rim, vertices: Ints) -> tuple[Ints, Ints]:
    """Two of the open sides that meet at each of the vertices."""
    order = np.argsort(rim.ends.ravel(), kind="stable")
    listed = rim.ends.ravel()[order]
    return order[np.searchsorted(listed, vertices)] // 2, order[np.searchsorted(listed, vertices, "right") - 1] // 2


def _distinct(numbers: Ints) -> Ints:
    """The numbers in rising order, each once. `numpy.unique` hashes them, which takes several times as long."""
    ordered = np.sort(numbers)
    return ordered.compress(np.diff(ordered, prepend=-1) != 0)


def _tree_of(points: Floats) -> KDTree:
    """A tree for one search, which is not worth balancing."""
    return KDTree(points, balanced_tree=False, compact_nodes=False)


def candidates(vertices: Floats, rim: Rim, reach: float) -> Matches:
    """Every open vertex with every open side that comes within reach of it."""
    chosen = _distinct(rim.ends.ravel())
    tree = _tree_of(vertices[chosen])
    start, span = vertices[rim.ends[:, 0]], vertices[rim.ends[:, 1]] - vertices[rim.ends[:, 0]]
    length = np.maximum(np.linalg.norm(span, axis=1), 1e-300)
    # Long sides are searched in parts, and short ones with a smaller radius, so that each finds only its neighbours.
    longest = max(length.mean(), reach)
    parts = np.ceil(length / longest).astype(np.int64)
    side, place = runs(parts)
    middles = start[side] + span[side] * ((place + 0.5) / parts[side])[:, None]
    grade = np.floor(np.log(longest / np.maximum(length / parts, reach))[side] / np.log(3)).clip(0)
    keys = []
    for step in np.unique(grade):
        graded = np.flatnonzero(grade == step)
        pairs = _tree_of(middles[graded]).sparse_distance_matrix(
            tree, longest / 3**step / 2 + reach, output_type="ndarray"
        )
        keys.append(side[graded[pairs["i"]]] * len(chosen) + pairs["j"])
    side, place = np.divmod(_distinct(np.concatenate(keys)), len(chosen))
    vertex = chosen[place]
    share = np.clip(dot(vertices[vertex] - start[side], span[side]) / length[side] / length[side], 0, 1)
    found = Matches(vertex, side, share, start[side] + share[:, None] * span[side] - vertices[vertex])
    return found.only(found.gap <= reach)


def off_the_curve(vertices: Floats, rim: Rim, found: Matches, curves: Floats) -> Floats:
    """How far each vertex is from the true edge beside its side. `curves` has evenly spaced points on those edges."""
    curves = np.concatenate([curves, curves[:, ::-1]])
    beside = KDTree(curves[:, [0, -1]].reshape(-1, 6)).query(vertices[rim.ends[found.side]].reshape(-1, 6))[1]
    degree = curves.shape[1] - 1
    powers = np.linalg.inv(np.vander(np.linspace(0, 1, degree + 1), increasing=True))
    terms = powers @ (curves[np.asarray(beside)] - vertices[found.vertex, None])
    share = found.share
    for _ in range(4):
        basis = np.vander(share, degree + 1, increasing=True)
        offset = np.einsum("ik,ikj->ij", basis, terms)
        along = np.einsum("ik,ikj->ij", basis[:, :-1] * np.arange(1, degree + 1), terms[:, 1:])
        share = np.clip(share - dot(offset, along) / np.maximum(dot(along, along), 1e-300), 0, 1)
    distances: Floats = np.linalg.norm(offset, axis=1)
    return distances
