"""The outside of the plating."""

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.topology import area_vectors, areas, dot, unit_vectors

# Directions in which the faces round a vertex have less than this share of their normals are left alone. That keeps
# a smooth vertex from sliding, and a knife edge from running away.
FAINT = 0.02
# A triangle below this share of the mean area has no reliable normal.
SLIVER = 1e-9
# Each round of the power method leaves FAINT of the error, so this many reach the last digit.
ROUNDS = 9


def plated(vertices: Floats, faces: Ints, thickness: float) -> Floats:
    """The vertices, each moved so that the faces round it move outward by the thickness, as nearly as can be."""
    corners = vertices.take(faces, axis=0)
    normals, sizes = unit_vectors(area_vectors(corners)), areas(corners)
    sides = unit_vectors(np.roll(corners, -1, axis=1) - corners)
    angles = (
        np.arccos(np.clip(-dot(sides, np.roll(sides, 1, axis=1)), -1, 1)) * (sizes > SLIVER * sizes.mean())[:, None]
    )

    def gathered(values: Floats) -> Floats:
        sums = [np.bincount(faces.ravel(), (angles * column[:, None]).ravel(), len(vertices)) for column in values.T]
        return np.column_stack(sums)

    spread = gathered((normals[:, :, None] * normals[:, None]).reshape(-1, 9)).reshape(-1, 3, 3)
    moved: Floats = vertices + thickness * _solved(spread, gathered(normals))
    return moved


def _solved(spread: Floats, pull: Floats) -> Floats:
    """The move that each vertex's spread of normals turns into its pull, without the faint directions.

    At a smooth vertex only one direction is left, and the power method finds it sooner than a decomposition does.
    """
    direction = unit_vectors(pull)
    for _ in range(ROUNDS):
        direction = unit_vectors(np.einsum("nij,nj->ni", spread, direction))
    strength = np.einsum("ni,nij,nj->n", direction, spread, direction)
    is_smooth = np.einsum("nii->n", spread) < (1 + FAINT) * strength
    moves: Floats = direction * (dot(direction, pull) / np.where(is_smooth, strength, 1))[:, None]
    sharp = np.linalg.pinv(spread[~is_smooth], rcond=FAINT, hermitian=True)
    moves[~is_smooth] = np.einsum("nij,nj->ni", sharp, pull[~is_smooth])
    return moves
