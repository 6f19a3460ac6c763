"""Whole-array operations on triangle meshes."""

from typing import TypeVar

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.core.compiled import with_twin
from hullgeom.core.lazy import lazy
from hullgeom.geometry.mesh import topology_twins
from hullgeom.geometry.mesh.sorting_order import lexical_order, stable_order
from hullgeom.geometry.mesh.triangle import area_vector, cone_volume

Rows = TypeVar("Rows", Floats, Ints)


def weld(corners: Floats) -> tuple[Floats, Ints]:
    """Vertices and faces from triangles of the shape (n, 3, 3).

    Corners that are exactly equal become one vertex, and triangles that collapse thereby are dropped.
    """
    points = corners.reshape(-1, 3)
    vertices, index = unique_rows(points)
    faces = index.reshape(-1, 3)
    return compact(vertices, faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)])


def without_folds(vertices: Floats, faces: Ints) -> tuple[Floats, Ints]:
    """Drop the pairs of triangles that lie back to back, as merging close vertices can leave them."""
    _, same = unique_rows(np.sort(faces, axis=1))
    rising = (faces < np.roll(faces, -1, axis=1)).sum(axis=1) == 2
    return compact(vertices, faces[np.bincount(same, np.where(rising, 1, -1))[same] != 0])


def unique_rows(points: Rows) -> tuple[Rows, Ints]:
    """The distinct rows in rising order, and for each row its place among them. Far faster than `numpy.unique`."""
    # A quick first round finds most repeats, and leaves few rows for the slow sort on all columns.
    kept, first = _first_round(points)
    points = points.take(kept, axis=0)
    kept, second = _without_repeats(points, lexical_order(*points.T))
    return points.take(kept, axis=0), second.take(first)


@with_twin(topology_twins.distinct_rows)
def _first_round(points: Rows) -> tuple[Ints, Ints]:
    return _without_repeats(points, stable_order(points @ np.sqrt(np.arange(2.0, 2 + points.shape[1]) + 0.1)))


def _without_repeats(points: Rows, order: Ints) -> tuple[Ints, Ints]:
    """The rows that differ from the one before them in this order, and for each row its place among those."""
    is_new = np.arange(len(points)) == 0
    for column in points.take(order, axis=0).T:
        is_new[1:] |= column[1:] != column[:-1]
    index = np.empty(len(points), dtype=np.int64)
    index[order] = np.cumsum(is_new) - 1
    return order.compress(is_new), index


def compact(vertices: Floats, faces: Ints) -> tuple[Floats, Ints]:
    """The same mesh without the vertices that no face uses."""
    used = np.zeros(len(vertices), dtype=bool)
    used[faces] = True
    if used.all():
        return vertices.copy(), faces.copy()
    return vertices.compress(used, axis=0), (np.cumsum(used) - 1).take(faces)


def cone_volumes(corners: Floats) -> Floats:
    """The signed volume of the cone from the origin to each triangle."""
    volumes: Floats = cone_volume(*corners.transpose(1, 2, 0))
    return volumes


def area_vectors(corners: Floats) -> Floats:
    """Each triangle's outward normal, as long as the triangle's area."""
    return np.column_stack(area_vector(*corners.transpose(1, 2, 0)))


@with_twin(topology_twins.face_vectors)
def face_vectors(vertices: Floats, faces: Ints) -> Floats:
    """The `area_vectors` of a mesh's faces."""
    return np.column_stack(area_vector(*_by_corner(vertices, faces)))


@with_twin(topology_twins.face_cones)
def face_cones(vertices: Floats, faces: Ints, apex: Floats) -> Floats:
    """The signed volume of the cone from a point to each of a mesh's faces."""
    volumes: Floats = cone_volume(*_by_corner(vertices - apex, faces))
    return volumes


@with_twin(topology_twins.face_centres)
def face_centres(vertices: Floats, faces: Ints) -> Floats:
    """The centre of each of a mesh's faces."""
    a, b, c = vertices.take(faces.T, axis=0)
    centres: Floats = (a + b + c) / 3
    return centres


def _by_corner(vertices: Floats, faces: Ints) -> Floats:
    """The triangles with the shape (corner, axis, face). Sums run several times faster along rows than down columns."""
    return vertices.T.take(faces.T, axis=1).swapaxes(0, 1)


def areas(corners: Floats) -> Floats:
    """Each triangle's area."""
    vectors = area_vectors(corners)
    sizes: Floats = np.sqrt(dot(vectors, vectors))
    return sizes


def dot(a: Floats, b: Floats) -> Floats:
    """The dot products of vectors along the last axis."""
    products: Floats = np.einsum("...k,...k->...", a, b)
    return products


def unit_vectors(vectors: Floats) -> Floats:
    """The directions of vectors along the last axis. One of no length stays zero."""
    units: Floats = vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)
    return units


def sag(start: Floats, middle: Floats, end: Floats) -> Floats:
    """The distance of the middle points from their chords."""
    along, offset = unit_vectors(end - start), middle - start
    sags: Floats = np.linalg.norm(offset - along * dot(offset, along)[..., None], axis=-1)
    return sags


def enclosed_volume(vertices: Floats, faces: Ints) -> float:
    """The volume of a closed mesh, summed about its own centre to keep the digits."""
    return float(face_cones(vertices, faces, middle_of(vertices)).sum())


def bounds_of(points: Floats) -> Floats:
    """The low and the high corner of the box round some points. Along rows that is ten times faster."""
    columns = np.ascontiguousarray(points.T)
    return np.array([columns.min(axis=1), columns.max(axis=1)])


def middle_of(points: Floats) -> Floats:
    """The centre of the box round some points."""
    low, high = bounds_of(points)
    middle: Floats = (low + high) / 2
    return middle


def directed_edges(faces: Ints) -> tuple[Ints, Ints]:
    """The start and the end of every edge. Edge k belongs to face k // 3."""
    return faces.ravel(), faces.take([1, 2, 0], axis=1).ravel()


def edge_keys(start: Ints, end: Ints, vertex_count: int) -> Ints:
    """A number for each edge that is the same whichever way it runs."""
    keys: Ints = np.minimum(start, end) * vertex_count + np.maximum(start, end)
    return keys


@with_twin(topology_twins.sorted_sides)
def _sorted_sides(start: Ints, end: Ints) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """The `order`, `first`, `count`, `index` and `balance` of `Edges`."""
    keys = edge_keys(start, end, int(start.max(initial=0)) + 1)
    order = stable_order(keys)
    is_new = np.diff(keys.take(order), prepend=-1) != 0
    first = np.flatnonzero(is_new)
    count = np.diff(first, append=len(keys))
    index = np.empty(len(keys), dtype=np.int64)
    index[order] = np.cumsum(is_new) - 1
    return order, first, count, index, 2 * np.bincount(index.compress(start < end), minlength=len(first)) - count


class Edges:
    """The distinct edges of a mesh. Side k of the faces runs from `start[k]` to `end[k]`, and is edge `index[k]`.

    Attributes:
        count: How many faces share each edge.
        balance: How many more of them run along it towards its higher vertex than away from it.
        order, first: The sides sorted by edge, and where each edge begins among them.
    """

    def __init__(self, faces: Ints) -> None:
        self.start, self.end = directed_edges(faces)
        self.order, self.first, self.count, self.index, self.balance = _sorted_sides(self.start, self.end)

    def sides(self, edges: Bools) -> Ints:
        """All the sides that lie along the chosen edges."""
        return np.flatnonzero(edges.take(self.index) if edges.any() else ())

    def pairs(self) -> tuple[Ints, Ints]:
        """The two sides of each edge that exactly two faces share."""
        return self._pairs

    def sheets(self) -> Ints:
        """For each face, the number of its sheet: the faces that are joined across edges which exactly two share."""
        return self._sheets.copy()

    @lazy
    def _pairs(self) -> tuple[Ints, Ints]:
        first = self.first[self.count == 2]
        one, other = self.order.take(first), self.order.take(first + 1)
        one.flags.writeable = other.flags.writeable = False
        return one, other

    @lazy
    def _sheets(self) -> Ints:
        one, other = self.pairs()
        return components(len(self.start) // 3, one // 3, other // 3)

    def ends(self, sides: Ints) -> Ints:
        """The two vertices of each of the given sides."""
        return np.column_stack([self.start[sides], self.end[sides]])


def runs(counts: Ints) -> tuple[Ints, Ints]:
    """Each item's run, and its place in that run, for runs of the given lengths laid end to end."""
    run = np.repeat(np.arange(len(counts)), counts)
    return run, np.arange(len(run)) - (np.cumsum(counts) - counts)[run]


def split_edges(faces: Ints, ends: Ints, inserted: Ints, along: Floats) -> tuple[Ints, Ints]:
    """Put each vertex of `inserted` into the edge between its `ends`, at the share `along` from the first.

    Returns the faces, and for each the old face that it is a part of.
    """
    most = int(max(faces.max(), inserted.max(initial=0))) + 1
    keys = edge_keys(ends[:, 0], ends[:, 1], most)
    order = np.lexsort((np.where(ends[:, 0] < ends[:, 1], along, -along), keys))
    keys, inserted = keys[order], inserted[order]
    is_an_end = np.zeros(most, dtype=bool)
    is_an_end[ends] = True
    at_a, at_b, at_c = is_an_end.take(faces.T)
    may_split = (at_a & at_b) | (at_b & at_c) | (at_c & at_a)
    given, parent = faces, np.flatnonzero(may_split)
    faces = given.take(parent, axis=0)
    is_old, is_whole = np.ones(faces.shape, dtype=bool), np.ones(len(given), dtype=bool)
    for _ in range(3):
        side_keys = edge_keys(*directed_edges(faces), most).reshape(-1, 3)
        first = np.searchsorted(keys, side_keys)
        counts = (np.searchsorted(keys, side_keys, side="right") - first) * is_old
        if not len(split := np.flatnonzero(counts.any(axis=1))):
            break
        side = counts[split].argmax(axis=1)
        run, place = runs(counts[split, side] + 1)
        row, side = split[run], side[run]
        a, b, apex = (faces[row, (side + k) % 3] for k in range(3))
        count, base = counts[row, side], first[row, side]
        before, after = (
            inserted[base + np.clip(np.where(a < b, k, count - 1 - k), 0, count - 1)] for k in (place - 1, place)
        )
        begins, finishes = place == 0, place == count
        fan = np.column_stack([np.where(begins, a, before), np.where(finishes, b, after), apex])
        old = [np.zeros_like(begins), finishes & is_old[row, (side + 1) % 3], begins & is_old[row, (side + 2) % 3]]
        whole, is_whole[parent[split]] = ~counts.any(axis=1), False
        faces, parent = np.concatenate([faces[whole], fan]), np.concatenate([parent[whole], parent[row]])
        is_old = np.concatenate([is_old[whole], np.column_stack(old)])
    # The faces that were not split come first, as they were.
    kept, is_a_part = np.flatnonzero(is_whole), ~is_whole[parent]
    return np.concatenate([given.take(kept, axis=0), faces[is_a_part]]), np.concatenate([kept, parent[is_a_part]])


@with_twin(topology_twins.components)
def components(count: int, first: Ints, second: Ints) -> Ints:
    """Number the connected groups of `count` items, given the pairs that are joined.

    SciPy has this too, but importing its graph module takes longer than a whole run on a small mesh.
    """
    root = np.arange(count)
    while len(first):
        np.minimum.at(root, np.maximum(first, second), np.minimum(first, second))
        while (root != (jumped := root[root])).any():
            root = jumped
        first, second = root[first], root[second]
        apart = first != second
        first, second = first[apart], second[apart]
    group: Ints = (np.cumsum(root == np.arange(count)) - 1).take(root)
    return group
