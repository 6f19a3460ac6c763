"""Find whether a body is symmetric, and take its port half."""

from dataclasses import replace

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.fitting.mesh_flaws import without_pinholes
from hullgeom.geometry.fitting.skin import FlatPlane, Skin
from hullgeom.geometry.mesh.nearest_points import NearestPoints
from hullgeom.geometry.mesh.topology import bounds_of

# A body is its own mirror image, or another's, if none of so many vertices misses by more than the first share of the
# length, and they miss by less than the second on average. That leaves room for sides that were meshed differently.
VERTICES_MIRRORED, MIRROR_MISS, MEAN_MIRROR_MISS = 5000, 4e-3, 1e-4


def halved(skin: Skin) -> Skin:
    """The port half of a skin that has one region, or all of it if it is not symmetric."""
    middle = float(bounds_of(skin.vertices)[:, 1].mean())
    middle = 0.0 if abs(middle) < MEAN_MIRROR_MISS * skin.length else middle
    if not _are_mirror_images(skin.vertices, skin.body, middle, skin.length):
        return skin
    centreplane = FlatPlane(np.array([0.0, 1.0, 0.0]), middle)
    skin, is_port = replace(skin, centreplane=centreplane).beside(centreplane, 0)
    return without_pinholes(skin.only(is_port))


def are_twins(points: Floats, other: NearestPoints, middle: float, length: float) -> bool:
    """Whether two bodies mirror each other in the plane y = `middle`, as demihulls do."""
    boxes = bounds_of(points * (1, -1, 1) + (0, 2 * middle, 0)), bounds_of(other.corners.reshape(-1, 3))
    return bool(np.abs(boxes[0] - boxes[1]).max() < MIRROR_MISS * length) and _are_mirror_images(
        points, other, middle, length
    )


def _are_mirror_images(vertices: Floats, other: NearestPoints, plane: float, length: float) -> bool:
    """Whether some vertices lie on a mesh when they are mirrored in the plane y = `plane`."""
    mirrored = vertices[:: len(vertices) // VERTICES_MIRRORED + 1] * (1, -1, 1) + (0, 2 * plane, 0)
    misses = np.abs(other.to(mirrored, MIRROR_MISS * length).distances) / length
    return bool(misses.max() < MIRROR_MISS and misses.mean() < MEAN_MIRROR_MISS)
