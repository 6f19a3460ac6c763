"""Which patches bound one solid, where the file does not say; and which solids are mere copies."""

from collections.abc import Sequence

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.topology import area_vectors, dot, unique_rows
from hullgeom.geometry.nurbs.patch import Patch
from hullgeom.geometry.nurbs.patch_meshes import PatchMeshes

# Patches are closed if less than this share of their area is missing. Their meshes miss each other by less.
CLOSED = 2e-4
# Two solids are copies if their control points agree within this share of the model's size.
SAME = 1e-9


def consecutive_shells(meshes: PatchMeshes) -> Ints:
    """For each patch the number of its shell, from 1, if the patches are several closed ones in turn; else all 0.

    Programs write the faces of one solid after each other, even to a format that keeps no solids.
    """
    first_rims = meshes.rims[meshes.rim_owner == 0]
    middle = first_rims.mean(axis=(0, 1)) if len(first_rims) else np.zeros(3)
    fluxes, sizes = _fluxes(meshes, middle)
    shells, start = np.zeros(meshes.patch_count, dtype=np.int64), 0
    while start < meshes.patch_count:
        flux, area = np.cumsum(fluxes[start:], axis=0), np.cumsum(sizes[start:]) + 1e-300
        # Nothing flows out of a closed surface, and it holds the same volume along each axis.
        volume = np.trace(flux[:, :, 1:], axis1=1, axis2=2) / 3
        uneven = np.abs(flux[:, :, 1:] - volume[:, None, None] * np.eye(3)).max(axis=(1, 2))
        leak = np.maximum(np.abs(flux[:, :, 0]).max(axis=1), uneven / np.sqrt(area)) / area
        is_closed = (leak < CLOSED) & (np.abs(volume) > CLOSED * area**1.5)
        # A shell may seem closed while it still lacks a very small face.
        if not len(ends := np.flatnonzero(is_closed & (np.append(leak[1:], np.inf) >= leak / 2))):
            return np.zeros_like(shells)
        shells[start : start + ends[0] + 1] = shells.max() + 1
        start += ends[0] + 1
    return shells if shells.max() > 1 else np.zeros_like(shells)


def _fluxes(meshes: PatchMeshes, middle: Floats) -> tuple[Floats, Floats]:
    """Each patch's integrals of the normal times 1, x, y and z, with the shape (n, 3, 4), and its area."""
    corners = meshes.mesh.corners
    normals, centres = area_vectors(corners), (corners[:, 0] + corners[:, 1] + corners[:, 2]) / 3 - middle
    moments = [meshes.sums(normals * lever[:, None]) for lever in centres.T]
    sizes = meshes.sums(np.sqrt(dot(normals, normals))[:, None])[:, 0]
    return np.stack([meshes.sums(normals), *moments], axis=2), sizes


def in_copies(patches: Sequence[Patch], shells: Ints) -> Bools:
    """The patches of each closed shell that repeats an earlier one, as an assembly may hold a part twice."""
    if shells.max(initial=0) < 2:
        return np.zeros(len(patches), dtype=bool)
    step = SAME * max(float(np.abs(patch.control).max()) for patch in patches) + 1e-300
    marks = np.zeros((len(patches), 6), dtype=np.int64)
    for mark, patch in zip(marks, patches, strict=True):
        trims = [trim.control for loop in patch.trims for trim in loop]
        mark[:3] = np.rint(patch.control.mean(axis=(0, 1)) / step)
        mark[3] = np.rint(np.ptp(patch.control, axis=(0, 1)).sum() / step)
        mark[4:] = patch.control.size, np.rint(sum(float(np.abs(points).sum()) for points in trims) * 1e6)
    kind = unique_rows(marks)[1]
    first: dict[tuple[int, ...], int] = {}
    copies = [
        shell
        for shell in np.unique(shells[shells > 0]).tolist()
        if first.setdefault(tuple(np.sort(kind[shells == shell]).tolist()), shell) != shell
    ]
    return np.isin(shells, copies)
