"""Carry what closing did to the triangles over to the patches, and keep account of the difference.

The patches that come out face outward and include mirror images and lids. With the `Remainder` they bound a volume
exactly, whatever gaps the file has, so that integrals over them do not depend on where the origin is.
"""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hullgeom.core.arrays import Bools, Floats
from hullgeom.geometry.mesh.topology import area_vectors, areas, dot, sag, unit_vectors
from hullgeom.geometry.mesh.volume_error import lumps_of
from hullgeom.geometry.nurbs.caps import CapPlane, cubics, facets, flat_lid, ruled_lids
from hullgeom.geometry.nurbs.grids import SurfaceMesh
from hullgeom.geometry.nurbs.outline import bernstein
from hullgeom.geometry.nurbs.patch import Patch
from hullgeom.geometry.nurbs.patch_meshes import PatchMeshes
from hullgeom.geometry.nurbs.tessellation import RIM
from hullgeom.geometry.provenance import Remainder
from hullgeom.geometry.repair.filling import FilledLoop
from hullgeom.geometry.repair.soup import Soup
from hullgeom.geometry.repair.steps import Closed

# A triangle that changed by less than this share of the hull's size is as it was.
UNCHANGED = 1e-13
# Stitching collapses a few thin triangles. Only above this share of a patch is what went missing truly cut away.
CUT_AWAY = 0.01


class Assembled(NamedTuple):
    """The surface of a closed hull, and the lumps of volume between it and the hull's triangles."""

    patches: tuple[Patch, ...]
    remainder: Remainder
    lumps: Floats


def assembled(patches: list[Patch | None], meshes: PatchMeshes, closed: Closed) -> Assembled:
    """The surface of the closed hull. `closed` was made of the triangles of `meshes`, in their order.

    A mesh that has no patch becomes a flat one for each triangle.
    """
    given, rims, owner, rim_owner = meshes.mesh, meshes.rims, meshes.owner, meshes.rim_owner
    if (plane := closed.plane) is not None:
        owner, rim_owner = (np.append(numbers, numbers + len(patches)) for numbers in (owner, rim_owner))
        patches = patches + [patch and patch.mirrored(plane) for patch in patches]
        given, rims = (
            SurfaceMesh(_with_images(given.corners, plane), np.tile(given.slivers, 2)),
            _with_images(rims, plane),
        )
    faces = closed.soup.only(closed.soup.source >= 0)
    is_kept = np.bincount(owner[faces.source], minlength=len(patches)) > 0
    turn = np.bincount(owner[faces.source], faces.areas * np.where(faces.flipped, 1, -1), len(patches)) > 0
    given = given._replace(corners=_reversed(given.corners, turn[owner]))
    rims = _reversed(rims, turn[rim_owner])[is_kept[rim_owner]]

    ledger = _Ledger(float(np.ptp(closed.soup.bounds, axis=0).max()))
    for k in np.flatnonzero(is_kept):
        if (patch := patches[k]) is None:
            ledger.add_facets(given.corners[slice(*owner.searchsorted([k, k + 1]))])
        else:
            ledger.patches.append(patch.reversed() if turn[k] else patch)
    ledger.rims.append(rims)
    ledger.follow(given, is_kept[owner], faces)
    if closed.apart is not closed.soup:
        ledger.bury(closed.apart.only((closed.apart.source < 0) | is_kept[owner[closed.apart.source]]), closed.soup)
    sizes = areas(given.corners)
    gone = is_kept[owner] & ~np.isin(np.arange(len(owner)), closed.apart.source)
    if closed.tangled is not None:
        cut_out = closed.tangled.only(closed.tangled.source >= 0)
        ledger.buried.append(cut_out.corners()[is_kept[owner[cut_out.source]]])
        gone[cut_out.source] = False
    is_much = np.bincount(owner, sizes * gone) > CUT_AWAY * np.bincount(owner, sizes)
    is_flat = np.abs(given.slivers) <= 1e-9 * ledger.size * sizes
    ledger.buried.append(given.corners[gone & (is_much[owner] | is_flat)])

    fills = closed.apart.only(closed.apart.source < 0)
    order = np.argsort(fills.source, kind="stable")
    if not len(order):
        return ledger.result()
    edges = _TrueEdges(rims)
    for part in np.split(order, np.flatnonzero(np.diff(fills.source[order])) + 1):
        opening = closed.openings[-1 - fills.source[part[0]]]
        if fills.flipped[part[0]]:
            opening = opening._replace(ring=opening.ring[::-1], islands=tuple(ring[::-1] for ring in opening.islands))
        ledger.cover(opening, fills.vertices[fills.faces[part]], edges, closed.slack)
    return ledger.result()


def _with_images(rows: Floats, plane: float) -> Floats:
    """Triangles or rims, and then their images in the plane y = `plane`, which run the other way round."""
    return np.concatenate([rows, rows[:, ::-1] * (1, -1, 1) + (0, 2 * plane, 0)])


def _reversed(rows: Floats, chosen: Bools) -> Floats:
    """Triangles or rims, of which the chosen ones run the other way round."""
    return np.where(chosen[:, None, None], rows[:, ::-1], rows) if chosen.any() else rows


class _TrueEdges:
    """The patches' true edges, in which to find the curve beside each edge of an opening."""

    def __init__(self, rims: Floats) -> None:
        self._rims, self._tree = rims, KDTree(rims[:, [-1, 0]].reshape(-1, 6))

    def along(self, ring: Floats) -> Floats:
        """Points on the true edges beside a ring, as in a rim.

        Where stitching has cut up a patch's edge, they lie on the chord.
        """
        ends = np.stack([ring, np.roll(ring, -1, axis=0)], axis=1)
        distance, found = self._tree.query(ends.reshape(-1, 6))
        rims = self._rims[found, ::-1]
        fits = distance < np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1) / 4
        points: Floats = chords(ends) + (rims - chords(rims)) * fits[:, None, None]
        return points


def chords(rims: Floats) -> Floats:
    """Evenly spaced points on the straight lines between the ends of rims."""
    points: Floats = rims[:, :1] + RIM[:, None] * (rims[:, -1:] - rims[:, :1])
    points[:, -1] = rims[:, -1]
    return points


class _Ledger:
    """The parts of an `Assembled`, as they are collected."""

    def __init__(self, size: float) -> None:
        none = np.empty((0, 3, 3))
        self.size = size
        self.patches: list[Patch] = []
        self.rims: list[Floats] = []
        self.bridges, self.buried, self.bared = [none], [none], [none]
        self.doubts: list[SurfaceMesh] = []

    def follow(self, given: SurfaceMesh, counts: Bools, faces: Soup) -> None:
        """Bridge from the patches' own triangles to the faces that those became."""
        before = given.corners.take(faces.source, axis=0)
        normals = area_vectors(before)
        near = UNCHANGED * self.size
        centres = (before[:, 0] + before[:, 1] + before[:, 2]) / 3
        x, y, z = ((np.abs(faces.centres - centres) <= near) & (np.abs(faces.normals - normals) <= near * self.size)).T
        is_same = x & y & z
        is_same &= np.bincount(faces.source)[faces.source] == 1
        changed = counts.copy()
        changed[faces.source[is_same]] = False
        # A face that stitching tilted is laid back into its triangle's plane, and only a ribbon reaches out to it.
        tilted, up = faces.only(~is_same).corners(), unit_vectors(normals[~is_same])[:, None]
        heights = dot(tilted - before[~is_same, :1], up)
        laid = tilted - up * np.where(np.abs(heights) > near, heights, 0)[..., None]
        left = (np.abs(heights) > near).any(axis=1)
        self.bridges += [laid, _ribbons(tilted[left], laid[left]), given.corners[changed, ::-1]]
        self.doubts += [
            SurfaceMesh(given.corners[counts], given.slivers[counts]),
            SurfaceMesh(tilted, heights.mean(axis=1) * faces.areas[~is_same]),
        ]

    def bury(self, apart: Soup, united: Soup) -> None:
        """Take away what lies inside another body."""
        low = min(int(apart.source.min()), 0)
        count = int(apart.source.max()) + 1 - low
        before, after = (np.bincount(soup.source - low, soup.areas, count) for soup in (apart, united))
        is_cut = np.abs(before - after) > 1e-9 * before
        old, new = (soup.only(is_cut[soup.source - low]) for soup in (apart, united))
        self.buried.append(old.corners())
        self.bared.append(new.corners())
        self.bridges += [old.corners()[old.source < 0, ::-1], new.corners()[new.source < 0]]

    def cover(self, opening: FilledLoop, faces: Floats, edges: _TrueEdges, slack: float) -> None:
        """Put patches in the place of the faces that fill an opening, unless it is a crack or lies on patches."""
        ring, sizes = opening.ring, areas(faces)
        if opening.cause == "mend":
            self.bared.append(faces)
        if (
            opening.cause == "mend"
            or not len(ring)
            or sizes.sum() <= max(slack, 1e-9 * self.size) * np.linalg.norm(np.diff(ring, axis=0), axis=1).sum()
        ):
            self.bridges.append(faces)
            return
        pieces = cubics(edges.along(ring))
        if opening.way == "flat":
            plane = CapPlane.through(ring)
            loops = [plane.projected(pieces), *(plane.projected(cubics(edges.along(i))) for i in opening.islands)]
            self.patches.append(flat_lid(loops[0], plane, loops[1:]))
            pieces = np.concatenate(loops)
            self.bridges.append(_ribbons(faces, plane.projected(faces)))
        elif opening.way == "across" and (lids := ruled_lids(pieces, max(slack, 1e-7 * self.size))):
            self.patches += lids
            start, middle, end = (bernstein(3, RIM[::3]) @ pieces).swapaxes(0, 1)
            rungs = np.stack([start, end, end * (1, 0, 1) + (0, (ring[:, 1].min() + ring[:, 1].max()) / 2, 0)], axis=1)
            self.doubts.append(SurfaceMesh(rungs, 4 / 3 * dot(middle - (start + end) / 2, area_vectors(rungs))))
        else:
            self.add_facets(faces)
            return
        self.rims.append(bernstein(3, RIM) @ pieces)

    def add_facets(self, faces: Floats) -> None:
        """Add a flat patch for each triangle that has an area."""
        is_real = areas(faces) > (1e-7 * self.size) ** 2
        self.patches += facets(faces[is_real])
        self.bridges.append(faces[~is_real])

    def result(self) -> Assembled:
        """The assembled surface, without what has no area."""
        bridges, rims = np.concatenate(self.bridges), np.concatenate(self.rims)
        near = UNCHANGED * self.size
        remainder = Remainder(
            bridges[areas(bridges) > near * self.size / 1000],
            rims[sag(rims[:, :1], rims[:, 1:-1], rims[:, -1:]).max(axis=1) > near, ::-1],
            np.concatenate(self.buried),
            np.concatenate(self.bared),
        )
        return Assembled(tuple(self.patches), remainder, lumps_of(*SurfaceMesh.joined(self.doubts)))


def _ribbons(outer: Floats, inner: Floats) -> Floats:
    """Triangles which, added to each inner triangle, make a surface with the edge of the outer one."""
    a, b, c, d = outer, np.roll(outer, -1, axis=1), np.roll(inner, -1, axis=1), inner
    return np.concatenate([np.stack(corners, axis=2).reshape(-1, 3, 3) for corners in ((a, b, c), (a, c, d))])
