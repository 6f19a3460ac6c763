"""Triangles for polygons."""

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.topology import unit_vectors


def area_vector(ring: Floats) -> Floats:
    """The normal of a closed polygon in space, as long as the area that it encloses."""
    offsets = ring - ring[0]
    vector: Floats = np.cross(offsets[:-1], offsets[1:]).sum(axis=0) / 2
    return vector


def plane_axes(normal: Floats) -> Floats:
    """Two unit vectors square to a normal, anticlockwise about it. In a deck, the first runs along the ship."""
    second = unit_vectors(np.cross(normal, np.eye(3)[1 if abs(normal[0]) > 0.9 * np.linalg.norm(normal) else 0]))
    return np.array([np.cross(second, unit_vectors(normal)), second])


def triangulated(ring: Floats) -> Ints:
    """Faces that fill an anticlockwise polygon in the plane and use all its points. They close it, even if it folds."""
    from manifold3d import triangulate

    faces = np.asarray(triangulate([np.ascontiguousarray(ring - ring.mean(axis=0))], allow_convex=False), np.int64)
    return faces if len(faces) == len(ring) - 2 else fan(len(ring))


def fan(count: int) -> Ints:
    """Faces from the first corner of a polygon to each of its other sides."""
    return np.column_stack([np.zeros(count - 2, dtype=np.int64), np.arange(1, count - 1), np.arange(2, count)])


def triangles_of(polygons: Floats) -> Floats:
    """Triangles for polygons of the shape (n, corners, 3). A fan would count a concave one's area twice in places."""
    count = polygons.shape[1]
    triangles = polygons[:, fan(count)]
    if count > 3:
        parts = np.cross(triangles[:, :, 1] - triangles[:, :, 0], triangles[:, :, 2] - triangles[:, :, 0])
        normals = parts.sum(axis=1)
        for k in np.flatnonzero((np.einsum("ijk,ik->ij", parts, normals) < 0).any(axis=1)):
            triangles[k] = polygons[k, triangulated(polygons[k] @ plane_axes(normals[k]).T)]
    return triangles.reshape(-1, 3, 3)
