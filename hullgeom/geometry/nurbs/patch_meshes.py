"""The meshes of all the patches of a model, in whole arrays."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.topology import area_vectors, dot
from hullgeom.geometry.nurbs.grids import SurfaceMesh

# A patch whose triangles miss the first share of the area inside its edge was not meshed whole, unless that is less
# than a square with the second share of the size for its side.
INCOMPLETE, SPECK = 1e-3, 1e-5


class Meshed(NamedTuple):
    """A patch's triangles, and for each open edge of these the points of the true edge, with the shape (n, 7, 3)."""

    mesh: SurfaceMesh
    rims: Floats


class PatchMeshes(NamedTuple):
    """The triangles and the rims of patches, one patch after the other, and the number of the patch of each."""

    mesh: SurfaceMesh
    rims: Floats
    owner: Ints
    rim_owner: Ints
    patch_count: int

    @classmethod
    def of(cls, meshes: Sequence[Meshed]) -> "PatchMeshes":
        """The meshes in their order."""
        numbers = np.arange(len(meshes))
        return cls(
            SurfaceMesh.joined(meshed.mesh for meshed in meshes),
            np.concatenate([meshed.rims for meshed in meshes]),
            numbers.repeat([len(meshed.mesh.corners) for meshed in meshes]),
            numbers.repeat([len(meshed.rims) for meshed in meshes]),
            len(meshes),
        )

    def sums(self, values: Floats) -> Floats:
        """Each patch's sum of the rows that are given for the triangles."""
        return _sums(self.owner, values, self.patch_count)

    def missing_areas(self, size: float) -> Floats:
        """The area that each patch's triangles lack to span its edge, as where trims cross; 0 if it is slight."""
        apex = self.rims[self.rim_owner.searchsorted(self.rim_owner), 0]
        spanned = _sums(self.rim_owner, np.cross(self.rims[:, 0] - apex, self.rims[:, -1] - apex) / 2, self.patch_count)
        vectors = area_vectors(self.mesh.corners)
        missing = np.linalg.norm(spanned - self.sums(vectors), axis=1)
        areas = np.bincount(self.owner, np.sqrt(dot(vectors, vectors)), self.patch_count)
        has_rims = np.bincount(self.rim_owner, minlength=self.patch_count) > 0
        return np.where(has_rims & (missing > INCOMPLETE * areas + (SPECK * size) ** 2), missing, 0.0)


def _sums(owner: Ints, values: Floats, count: int) -> Floats:
    return np.column_stack([np.bincount(owner, column, count) for column in values.T]).astype(float)
