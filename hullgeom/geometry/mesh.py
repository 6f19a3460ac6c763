"""Whole-array operations on triangle meshes."""

from typing import TypeVar

import numpy as np

from hullgeom.arguments import Floats, Ints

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
    """The distinct rows, and for each row its place among them. Several times faster than `numpy.unique`."""
    order = np.lexsort(points.T[::-1])
    ordered = points[order]
    is_new = np.concatenate([[True], (ordered[1:] != ordered[:-1]).any(axis=1)])[: len(points)]
    index = np.empty(len(points), dtype=np.int64)
    index[order] = np.cumsum(is_new) - 1
    return ordered[is_new], index


def compact(vertices: Floats, faces: Ints) -> tuple[Floats, Ints]:
    """The same mesh without the vertices that no face uses."""
    used = np.zeros(len(vertices), dtype=bool)
    used[faces] = True
    return vertices[used], (np.cumsum(used) - 1)[faces]


def cone_volumes(corners: Floats) -> Floats:
    """The signed volume of the cone from the origin to each triangle."""
    volumes: Floats = np.einsum("ij,ij->i", corners[:, 0], np.cross(corners[:, 1], corners[:, 2])) / 6
    return volumes


def area_vectors(corners: Floats) -> Floats:
    """Each triangle's outward normal, as long as the triangle's area."""
    return np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]) / 2


def unit_vectors(vectors: Floats) -> Floats:
    """The directions of vectors along the last axis. One of no length stays zero."""
    units: Floats = vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-300)
    return units


def enclosed_volume(vertices: Floats, faces: Ints) -> float:
    """The volume of a closed mesh, summed about its own centre to keep the digits."""
    return float(cone_volumes((vertices - vertices.mean(axis=0))[faces]).sum())


def directed_edges(faces: Ints) -> tuple[Ints, Ints]:
    """The start and the end of every edge. Edge k belongs to face k // 3."""
    return faces.ravel(), np.roll(faces, -1, axis=1).ravel()


def edge_keys(start: Ints, end: Ints, vertex_count: int) -> Ints:
    """A number for each edge that is the same whichever way it runs."""
    keys: Ints = np.minimum(start, end) * vertex_count + np.maximum(start, end)
    return keys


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
