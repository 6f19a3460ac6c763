"""Find where a patch folds back on itself."""

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.mesh.topology import dot, unit_vectors
from hullgeom.geometry.nurbs.bezier import divided
from hullgeom.geometry.nurbs.outline import Outline, inside
from hullgeom.geometry.nurbs.patch import Patch

# The normal is taken so often in each span. At a fold, its cosine with the next one is below this.
PROBES, TURNED_OVER = 6, -0.5


def fold_in(patch: Patch, least: float) -> Floats | None:
    """A point on a fold, or None. A corner has no normal, so folds count only if they spread over more than `least`."""
    u, v = (divided(np.unique(knots), 2 * PROBES)[1::2] for knots in patch.knots)
    normals = unit_vectors(np.cross(*patch.tangents(u, v)))
    is_fold = np.zeros(normals.shape[:2], dtype=bool)
    is_fold[1:] |= dot(normals[1:], normals[:-1]) < TURNED_OVER
    is_fold[:, 1:] |= dot(normals[:, 1:], normals[:, :-1]) < TURNED_OVER
    if patch.trims and is_fold.any():
        is_fold &= inside(Outline.of(patch).rings(), u[:, None], v)
    points: Floats = patch.evaluate(u, v)[is_fold]
    return points[len(points) // 2] if len(points) and np.ptp(points, axis=0).max() > least else None
