"""The outside of the plating."""

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.topology import area_vectors, areas, dot, unit_vectors

# Directions in which the faces round a vertex have less than this share of their normals are left alone. That keeps
# a smooth vertex from sliding, and a knife edge from running away.
FAINT = 0.02
# A triangle below this share of the mean area has no reliable normal.
SLIVER = 1e-9


def plated(vertices: Floats, faces: Ints, thickness: float) -> Floats:
    """The vertices, each moved so that the faces round it move outward by the thickness, as nearly as can be."""
    corners = vertices[faces]
    normals, sizes = unit_vectors(area_vectors(corners)), areas(corners)
    onward, back = (unit_vectors(np.roll(corners, turn, axis=1) - corners) for turn in (-1, 1))
    angles = np.arccos(np.clip(dot(onward, back), -1, 1)) * (sizes > SLIVER * sizes.mean())[:, None]

    def gathered(values: Floats) -> Floats:
        sums = [np.bincount(faces.ravel(), (angles * column[:, None]).ravel(), len(vertices)) for column in values.T]
        return np.column_stack(sums)

    spread = gathered((normals[:, :, None] * normals[:, None]).reshape(-1, 9)).reshape(-1, 3, 3)
    moves = np.linalg.pinv(spread, rcond=FAINT, hermitian=True) @ gathered(normals)[..., None]
    moved: Floats = vertices + thickness * moves[..., 0]
    return moved
