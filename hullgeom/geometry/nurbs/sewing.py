"""From loose patches to one closed hull: mesh each, close the triangles, and keep the patches in step."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import ConvexHull, QhullError

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import GeometryError
from hullgeom.core.findings import Finding, counted, fold, near
from hullgeom.geometry.mesh.topology import enclosed_volume
from hullgeom.geometry.nurbs.assembly import Assembled, assembled
from hullgeom.geometry.nurbs.bends import Bends
from hullgeom.geometry.nurbs.patch import FacetedFace, Patch
from hullgeom.geometry.nurbs.patch_meshes import PatchMeshes
from hullgeom.geometry.nurbs.solids import consecutive_shells, in_copies
from hullgeom.geometry.nurbs.tessellation import Mesher, mesh_in_turn, meshed_as_given
from hullgeom.geometry.repair.steps import Closed, FromPatches, Mirror, after_its_causes, close

MOST_TRIANGLES = 5_000_000
ATTEMPTS = 4
# The slivers aim at the first share of tolerance × volume, and their signed sum must stay within the second. The
# immersed part of a hull is the more curved one, and a file that goes out and back in is meshed twice.
AIM, MARGIN = 0.4, 0.5
# As shares of the hull's size: the most that a triangle may stray, and the most for an edge that is to be stitched.
COARSEST, COARSEST_RIM = 2e-3, 5e-5
POINTS_FOR_THE_ENVELOPE = 20_000


class SewnSurface(NamedTuple):
    """The closed triangles, the surface that they follow, and findings on patches that were of no use."""

    closed: Closed
    surface: Assembled
    findings: list[Finding]


class SurfaceModel(NamedTuple):
    """Patches, the faces that have none, and for each of both the number of its closed shell, or 0."""

    patches: Sequence[Patch]
    faceted: Sequence[FacetedFace]
    shells: Ints


def sew_patches(
    name: str, model: SurfaceModel, mirror: Mirror, wells: str | None, tolerance: float, mesher: Mesher = mesh_in_turn
) -> SewnSurface:
    """Close the patches, with a mesh whose volume is within the share `tolerance` of theirs."""
    model, on_copies = _without_copies(model)
    stand_ins = [meshed_as_given(face) for face in model.faceted]
    probes = [Bends.probing(patch) for patch in model.patches]
    facets = [face.corners.reshape(-1, 3) for face in model.faceted]
    points = np.concatenate([*(probe.fine[1::2, 1::2][probe.counts] for probe in probes), *facets])
    nodes = np.concatenate([*(probe.fine[::2, ::2].reshape(-1, 3) for probe in probes), *facets])
    size = float(np.linalg.norm(np.ptp(nodes, axis=0)))
    budget = AIM * tolerance * _envelope(points)
    deviation = _deviation(probes, budget, size)
    for _ in range(ATTEMPTS):
        at_the_rim = min(2 * deviation, COARSEST_RIM * size)
        if not sum(probe.triangles(deviation, at_the_rim) for probe in probes) <= MOST_TRIANGLES:
            break
        meshes = PatchMeshes.of(mesher(probes, deviation, at_the_rim) + stand_ins)
        given, rims, owner = meshes.mesh, meshes.rims, meshes.owner
        if not len(given.corners):
            raise GeometryError(f"{name}: none of its surfaces could be meshed. Export them again, or export a mesh.")
        shells = model.shells if model.shells.any() else consecutive_shells(meshes)
        findings = _incomplete(meshes, size)
        try:
            closed = close(name, given.corners, mirror, wells, FromPatches(owner, rims, shells[owner]))
        except GeometryError as error:
            raise after_its_causes(name, error, findings) from error
        if (excess := _excess(given.slivers, closed, tolerance)) <= 1:
            return SewnSurface(
                closed, assembled([*model.patches, *[None] * len(stand_ins)], meshes, closed), on_copies + findings
            )
        deviation *= 0.7 / excess
    raise GeometryError(
        f"{name}: no mesh of up to about {MOST_TRIANGLES} triangles comes within {tolerance:g} of the surfaces' "
        "volume. Give a larger --tolerance, or choose the hull alone (--layer)."
    )


def _without_copies(model: SurfaceModel) -> tuple[SurfaceModel, list[Finding]]:
    """The model with each solid once."""
    of_patches, of_faceted = np.split(model.shells, [len(model.patches)])
    is_copy = in_copies(model.patches, np.where(np.isin(of_patches, of_faceted), 0, of_patches))
    if not is_copy.any():
        return model, []
    kept = [patch for patch, is_spare in zip(model.patches, is_copy, strict=True) if not is_spare]
    message = (
        f"Duplicate solids were left out: {counted(len(np.unique(of_patches[is_copy])), 'body')}, the first near "
        f"{near(model.patches[int(is_copy.argmax())].control.mean(axis=(0, 1)))}."
    )
    single = SurfaceModel(kept, model.faceted, np.concatenate([of_patches[~is_copy], of_faceted]))
    return single, [Finding("doubled", "note", message)]


def _envelope(points: Floats) -> float:
    """A first guess at the volume, before it is known what is inside."""
    try:
        return float(ConvexHull(points[:: len(points) // POINTS_FOR_THE_ENVELOPE + 1]).volume)
    except (QhullError, ValueError):
        return np.inf


def _deviation(probes: list[Bends], budget: float, size: float) -> float:
    coarsest = max(COARSEST * size, 1e-300)
    deviation = min(2 * budget / max(sum(float(probe.areas.sum()) for probe in probes), 1e-300), coarsest)
    missed = sum(probe.missed(deviation, min(2 * deviation, COARSEST_RIM * size)) for probe in probes)
    return min(deviation * budget / max(missed, budget / 4), coarsest) if budget < np.inf else coarsest


def _excess(slivers: Floats, closed: Closed, tolerance: float) -> float:
    """How many times too coarse the mesh is."""
    soup = closed.soup
    source, first = np.unique(soup.source, return_index=True)
    signed = (slivers[source % len(slivers)] * np.where(soup.flipped[first], -1, 1))[source >= 0]
    return float(
        max(abs(signed.sum()) / MARGIN, np.abs(signed).sum()) / tolerance / enclosed_volume(soup.vertices, soup.faces)
    )


def _incomplete(meshes: PatchMeshes, size: float) -> list[Finding]:
    """A warning for the patches that were not meshed whole, if there are any."""
    missing = meshes.missing_areas(size)
    places = [
        f"{missing[k]:.3g} m² near {near(meshes.rims[meshes.rim_owner == k, 0].mean(axis=0))}"
        for k in np.flatnonzero(missing)
    ]
    if not places:
        return []
    message = (
        f"{counted(len(places), 'patch')} could not be meshed completely: {fold(places)}. "
        "Repair the trimming curves there."
    )
    return [Finding("lost-face", "warning", message)]
