"""The fair surface of a whole hull, body by body."""

from collections.abc import Callable

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import GeometryError
from hullgeom.core.findings import near
from hullgeom.geometry.fitting.body_fit import BodyFit, Target
from hullgeom.geometry.fitting.patch_layout import MIRROR_MISS, are_mirror_images, laid_out
from hullgeom.geometry.mesh.nearest_points import NearestPoints
from hullgeom.geometry.mesh.solid import bodies_of, unpinched
from hullgeom.geometry.mesh.topology import Edges, areas, bounds_of, compact
from hullgeom.geometry.nurbs.patch import Patch

MOST_BODIES = 50


def fair_patches(
    vertices: Floats, faces: Ints, whole: NearestPoints, target: Target, tell: Callable[[float], None]
) -> list[list[Patch]]:
    """The patches of each body of a closed mesh. `tell` is told the share of the work that is done."""
    length, middle = float(np.ptp(vertices, axis=0).max()), float(bounds_of(vertices)[:, 1].mean())
    count = len(faces)
    vertices, faces = unpinched(vertices, faces)
    numbers = bodies_of(vertices, faces, Edges(faces))
    shares = np.bincount(numbers, areas(vertices[faces])) / areas(vertices[faces]).sum()
    if len(shares) > MOST_BODIES:
        raise GeometryError(f"it has {len(shares)} separate bodies, and the limit is {MOST_BODIES}")
    fitted: list[tuple[NearestPoints, list[Patch]]] = []
    for number in np.argsort(-shares):
        points, own = compact(vertices, faces[numbers == number])
        body = whole if len(shares) == 1 and len(own) == count else NearestPoints(points, own)
        twin = next((patches for other, patches in fitted if _are_twins(points, other, middle, length)), None)
        done = float(np.sort(shares)[::-1][: len(fitted)].sum())
        try:
            if twin is None:
                layout = laid_out(points, own, body, length)
                patches = BodyFit(layout, target, lambda part, a=done, b=shares[number]: tell(a + part * b)).patches()
            else:
                patches = [patch.mirrored(middle) for patch in twin]
        except GeometryError as fault:
            if len(shares) == 1:
                raise
            raise GeometryError(f"of the body round {near(bounds_of(points).mean(axis=0))}, {fault}") from fault
        fitted.append((body, patches))
    return [patches for _, patches in fitted]


def _are_twins(points: Floats, other: NearestPoints, middle: float, length: float) -> bool:
    boxes = bounds_of(points * (1, -1, 1) + (0, 2 * middle, 0)), bounds_of(other.corners.reshape(-1, 3))
    return bool(np.abs(boxes[0] - boxes[1]).max() < MIRROR_MISS * length) and are_mirror_images(points, other, middle, length)
