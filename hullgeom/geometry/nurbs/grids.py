"""Grids of points on a surface: where to put their lines, their triangles, and what volume those miss."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Bools, Floats
from hullgeom.geometry.mesh.topology import area_vectors, dot
from hullgeom.geometry.nurbs.patch import Patch


class SurfaceMesh(NamedTuple):
    """Triangles, and for each the signed volume between it and the surface."""

    corners: Floats
    slivers: Floats

    @classmethod
    def joined(cls, meshes: Iterable["SurfaceMesh"]) -> "SurfaceMesh":
        """All the triangles of several meshes."""
        corners, volumes = zip(*meshes, strict=True)
        return cls(np.concatenate(corners), np.concatenate(volumes))


def cross(a: Floats, b: Floats) -> Floats:
    """The cross products of two arrays of one shape. On a small grid, `numpy.cross` takes three times as long."""
    products = np.empty(a.shape)
    for x, y, z in ((0, 1, 2), (1, 2, 0), (2, 0, 1)):
        np.subtract(a[..., y] * b[..., z], a[..., z] * b[..., y], out=products[..., x])
    return products


def spaced(probes: Floats, steps: Floats, kept: Floats) -> Floats:
    """The `kept` parameters, and between them as many as the cells between the probes ask for in `steps`."""
    # A slight even share keeps the sum rising, so that it can be inverted.
    total = np.concatenate([[0], np.cumsum(steps + 0.01 * np.diff(probes) / (probes[-1] - probes[0]))])
    kept = np.unique(kept)
    ends = np.interp(kept, probes, total)
    samples = [kept]
    for start, end in pairwise(ends.tolist()):
        if (count := math.ceil(end - start)) > 1:
            samples.append(np.interp(np.arange(1, count) * ((end - start) / count) + start, total, probes))
    return np.unique(np.concatenate(samples))


def slivers(patch: Patch, places: Floats) -> Floats:
    """The volume between the surface and each triangle, which is given by its (u, v)."""
    points = patch.at(np.concatenate([places, (places + places[:, [2, 0, 1]]) / 2], axis=1))
    return slivers_under(points[:, :3], points[:, 3:])


def slivers_under(corners: Floats, middles: Floats) -> Floats:
    """The same, from the surface's points over the middles of the sides. It is exact where the surface is quadratic."""
    return dot(area_vectors(corners), middles.sum(axis=1) - corners.sum(axis=1)) / 3


def halves(fine: Floats, corners: Floats | None = None, inner_corners: Bools | None = None) -> SurfaceMesh:
    """Two triangles for each cell, across the diagonal that passes nearer the surface, in arrays of (u, v, 2).

    `fine` has the points at the cells' corners and at the middles between them. Where `inner_corners` marks three of
    a cell's corners as on the patch's edge, those make no triangle: at a stem's foot it would lie in the centreplane.
    """
    grid = fine[::2, ::2] if corners is None else corners
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    centre, normals = fine[1::2, 1::2], cross(c - a, d - b)
    along_ac = np.abs(dot(a + c - 2 * centre, normals)) <= np.abs(dot(b + d - 2 * centre, normals))
    if inner_corners is not None:
        on_ac, on_bd = inner_corners[:-1, :-1] | inner_corners[1:, 1:], inner_corners[1:, :-1] | inner_corners[:-1, 1:]
        along_ac = np.where(on_ac == on_bd, along_ac, on_ac)
    along_ac = along_ac[..., None]
    ab, bc, cd, da = fine[1::2, :-2:2], fine[2::2, 1::2], fine[1::2, 2::2], fine[:-2:2, 1::2]
    triangles, volumes = [], []
    for p, q, r, middles in (
        (a, b, np.where(along_ac, c, d), ab + np.where(along_ac, bc, da)),
        (c, d, np.where(along_ac, a, b), cd + np.where(along_ac, da, bc)),
    ):
        triangles.append(np.stack([p, q, r], axis=2))
        volumes.append(dot(cross(q - p, r - p), middles + centre - p - q - r) / 6)
    return SurfaceMesh(np.stack(triangles, axis=2), np.stack(volumes, axis=2))
