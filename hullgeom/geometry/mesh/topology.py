"""Whole-array operations on triangle meshes."""

from typing import TypeVar

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints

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
    # A sort on one mixture of the columns brings most repeats together, and leaves few rows for the slow sort on all.
    points, first = _without_repeats(points, np.argsort(points @ np.sqrt(np.arange(2.0, 2 + points.shape[1]) + 0.1)))
    points, second = _without_repeats(points, np.lexsort(points.T[::-1]))
    return points, second[first]


def _without_repeats(points: Rows, order: Ints) -> tuple[Rows, Ints]:
    ordered, is_new = points.take(order, axis=0), np.arange(len(points)) == 0
    for column in ordered.T:
        is_new[1:] |= column[1:] != column[:-1]
    index = np.empty(len(points), dtype=np.int64)
    index[order] = np.cumsum(is_new) - 1
    return ordered.compress(is_new, axis=0), index


def compact(vertices: Floats, faces: Ints) -> tuple[Floats, Ints]:
    """The same mesh without the vertices that no face uses."""
    used = np.zeros(len(vertices), dtype=bool)
    used[faces] = True
    return vertices.compress(used, axis=0), (np.cumsum(used) - 1).take(faces)


def cone_volumes(corners: Floats) -> Floats:
    """The signed volume of the cone from the origin to each triangle."""
    (ax, ay, az), (bx, by, bz), (cx, cy, cz) = corners.transpose(1, 2, 0)
    volumes: Floats = (ax * (by * cz - bz * cy) + ay * (bz * cx - bx * cz) + az * (bx * cy - by * cx)) / 6
    return volumes


def area_vectors(corners: Floats) -> Floats:
    """Each triangle's outward normal, as long as the triangle's area."""
    (ax, ay, az), (bx, by, bz), (cx, cy, cz) = corners.transpose(1, 2, 0)
    ux, uy, uz, vx, vy, vz = bx - ax, by - ay, bz - az, cx - ax, cy - ay, cz - az
    vectors: Floats = np.column_stack([uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx]) / 2
    return vectors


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
    return float(cone_volumes(about_the_middle(vertices, faces)).sum())


def bounds_of(points: Floats) -> Floats:
    """The low and the high corner of the box round some points. Column by column is ten times faster."""
    return np.array([(column.min(), column.max()) for column in points.T]).T.copy()


def about_the_middle(vertices: Floats, faces: Ints) -> Floats:
    """The triangles, moved so that their box is centred on the origin."""
    corners: Floats = (vertices - bounds_of(vertices).mean(axis=0)).take(faces, axis=0)
    return corners


def directed_edges(faces: Ints) -> tuple[Ints, Ints]:
    """The start and the end of every edge. Edge k belongs to face k // 3."""
    return faces.ravel(), np.roll(faces, -1, axis=1).ravel()


def edge_keys(start: Ints, end: Ints, vertex_count: int) -> Ints:
    """A number for each edge that is the same whichever way it runs."""
    keys: Ints = np.minimum(start, end) * vertex_count + np.maximum(start, end)
    return keys


class Edges:
    """The distinct edges of a mesh. Side k of the faces runs from `start[k]` to `end[k]`, and is edge `index[k]`.

    Attributes:
        count: How many faces share each edge.
        balance: How many more of them run along it towards its higher vertex than away from it.
        order, first: The sides sorted by edge, and where each edge begins among them.
    """

    def __init__(self, faces: Ints) -> None:
        self.start, self.end = directed_edges(faces)
        keys = edge_keys(self.start, self.end, int(faces.max(initial=0)) + 1)
        self.order: Ints = np.argsort(keys)
        is_new = np.diff(keys[self.order], prepend=-1) != 0
        self.first: Ints = np.flatnonzero(is_new)
        self.count: Ints = np.diff(self.first, append=len(keys))
        self.index: Ints = np.empty(len(keys), dtype=np.int64)
        self.index[self.order] = np.cumsum(is_new) - 1
        self.balance: Ints = 2 * np.bincount(self.index[self.start < self.end], minlength=len(self.first)) - self.count

    def sides(self, edges: Bools) -> Ints:
        """All the sides that lie along the chosen edges."""
        return np.flatnonzero(edges[self.index])

    def pairs(self) -> tuple[Ints, Ints]:
        """The two sides of each edge that exactly two faces share."""
        first = self.first[self.count == 2]
        return self.order[first], self.order[first + 1]

    def sheets(self) -> Ints:
        """For each face, the number of its sheet: the faces that are joined across edges which exactly two share."""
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
    parent = np.arange(len(faces))
    is_old = np.ones(faces.shape, dtype=bool)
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
        whole = ~counts.any(axis=1)
        faces, parent = np.concatenate([faces[whole], fan]), np.concatenate([parent[whole], parent[row]])
        is_old = np.concatenate([is_old[whole], np.column_stack(old)])
    return faces, parent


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
    return np.unique(root, return_inverse=True)[1]
