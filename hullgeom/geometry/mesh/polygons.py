"""Triangles for polygons. They are the same whichever corner comes first, and whichever way the corners run."""

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.core.options import LARGEST
from hullgeom.geometry.mesh.bilinear import bilinear_triangles
from hullgeom.geometry.mesh.topology import area_vectors, bounds_of, dot, unit_vectors

# A polygon is flat if its corners leave its plane by less than this share of its own size, as rounding makes them.
FLAT = 1e-6
# A warped polygon of up to so many corners is a cell of a mesh, and is spanned from its centre. One of more is an
# outline, such as that of a deck with sheer, and is spanned from side to side.
MOST_CORNERS_OF_A_CELL = 8


def area_vector(ring: Floats) -> Floats:
    """The normal of a closed polygon in space, as long as the area that it encloses."""
    offsets = ring - ring[0]
    vector: Floats = np.cross(offsets[:-1], offsets[1:]).sum(axis=0) / 2
    return vector


def plane_axes(normal: Floats) -> Floats:
    """Two unit vectors square to each normal, anticlockwise about it. In a deck, the first runs along the ship."""
    is_lengthwise = np.abs(normal[..., 0]) > 0.9 * np.linalg.norm(normal, axis=-1)
    second = unit_vectors(np.cross(normal, np.eye(3)[is_lengthwise.astype(int)]))
    return np.stack([np.cross(second, unit_vectors(normal)), second], axis=-2)


def triangulated(ring: Floats) -> Ints:
    """Faces that fill an anticlockwise polygon in the plane and use all its points. They close it, even if it folds."""
    from manifold3d import triangulate

    faces = np.asarray(triangulate([np.ascontiguousarray(ring - ring.mean(axis=0))], allow_convex=False), np.int64)
    return faces if len(faces) == len(ring) - 2 else fan(len(ring))


def fan(count: int) -> Ints:
    """Faces from the first corner of a polygon to each of its other sides."""
    return np.column_stack([np.zeros(count - 2, dtype=np.int64), np.arange(1, count - 1), np.arange(2, count)])


def size_of(points: Floats) -> float:
    """The diagonal of the box round those of some points that are finite."""
    points = points.reshape(-1, 3)
    points = points[(np.abs(points) < LARGEST).all(axis=1)]
    return float(np.linalg.norm(np.ptp(bounds_of(points), axis=0))) if len(points) else 0.0


def triangles_of(polygons: Floats, size: float | None = None) -> Floats:
    """Triangles for polygons of the shape (n, corners, 3). No side is divided, so neighbours still meet.

    A warped quadrilateral is a bilinear surface, unless it is concave, where that would fold over. How closely it is
    followed depends on `size`, which is that of the whole model, or else that of these polygons.
    """
    count = polygons.shape[1]
    if count == 3 or not len(polygons) or not (np.abs(polygons) < LARGEST).all():
        return polygons[:, fan(count)].reshape(-1, 3, 3)
    size = size_of(polygons) if size is None else size
    is_repeat = (polygons == np.roll(polygons, 1, axis=1)).all(axis=2)
    distinct = count - is_repeat.sum(axis=1)
    triangles = [polygons[distinct < 3, :3]]
    for fewer in np.unique(distinct[(distinct >= 3) & (distinct < count)]):
        rows = distinct == fewer
        triangles.append(triangles_of(polygons[rows][~is_repeat[rows]].reshape(-1, fewer, 3), size))
    polygons = polygons[distinct == count]
    order, is_reversed = standard_order(polygons)
    polygons = np.take_along_axis(polygons, order[..., None], axis=1)
    triangles += [_spanned(polygons[~is_reversed], size), _spanned(polygons[is_reversed], size)[:, ::-1]]
    return np.concatenate(triangles)


def standard_order(polygons: Floats) -> tuple[Ints, Bools]:
    """Each polygon's corners from the least towards the lesser of its neighbours, and whether that reverses them.

    Two faces on the same corners then get the same triangles, to the last digit.
    """
    count, rows = polygons.shape[1], np.arange(len(polygons))
    rank = np.lexsort(polygons.transpose(2, 0, 1)[::-1]).argsort(axis=1)
    first = rank.argmin(axis=1)
    is_reversed = rank[rows, first - 1] < rank[rows, (first + 1) % count]
    return (first[:, None] + np.where(is_reversed[:, None], -1, 1) * np.arange(count)) % count, is_reversed


def _spanned(polygons: Floats, size: float) -> Floats:
    if not len(polygons):
        return np.empty((0, 3, 3))
    count = polygons.shape[1]
    centres = polygons[:, :1] + (polygons - polygons[:, :1]).mean(axis=1, keepdims=True)
    spokes = polygons - centres
    sectors = np.cross(spokes, np.roll(spokes, -1, axis=1))
    normals = unit_vectors(sectors.sum(axis=1, keepdims=True))
    is_warped = np.abs(dot(spokes, normals)).max(axis=1) > FLAT * np.sqrt(dot(spokes, spokes).max(axis=1))
    if count == 4:
        sides = np.roll(polygons, -1, axis=1) - polygons
        turns = dot(np.cross(np.roll(sides, 1, axis=1), sides), normals)
        is_warped &= (turns > 0).all(axis=1)
        halved = _halved(polygons[~is_warped], turns[~is_warped])
        return np.concatenate([halved, bilinear_triangles(polygons[is_warped], size)])
    is_warped &= (dot(sectors, normals) > 0).all(axis=1) & (count <= MOST_CORNERS_OF_A_CELL)
    cells = polygons[is_warped]
    fans = np.stack([cells, np.roll(cells, -1, axis=1), centres[is_warped].repeat(count, axis=1)], axis=2)
    return np.concatenate([_from_corners(polygons[~is_warped], normals[~is_warped]), fans.reshape(-1, 3, 3)])


def _halved(quadrilaterals: Floats, turns: Floats) -> Floats:
    """Two triangles each. The diagonal starts where the outline turns least, so it stays inside a concave one."""
    order = (turns.argmin(axis=1)[:, None] % 2 + fan(4).ravel()) % 4
    return np.take_along_axis(quadrilaterals, order[..., None], axis=1).reshape(-1, 3, 3)


def _from_corners(polygons: Floats, normals: Floats) -> Floats:
    """Triangles between the corners alone. A fan serves only where it lies flat and none of it is a sliver."""
    count = polygons.shape[1]
    triangles = polygons[:, fan(count)]
    vectors = area_vectors(triangles.reshape(-1, 3, 3)).reshape(-1, count - 2, 3)
    is_fit = dot(vectors, normals) > FLAT * np.linalg.norm(vectors.sum(axis=1, keepdims=True), axis=2)
    is_fit &= dot(unit_vectors(vectors), normals) > 1 - FLAT
    for k in np.flatnonzero(~is_fit.all(axis=1) & normals.any(axis=(1, 2))):
        triangles[k] = polygons[k, triangulated(polygons[k] @ plane_axes(normals[k, 0]).T)]
    return triangles.reshape(-1, 3, 3)
