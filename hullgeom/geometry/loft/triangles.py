"""Closed triangles on the lofted surface.

Each lobe is sampled once, and both strips beside it use those very points, so the mesh has no seams to stitch.
"""

from typing import NamedTuple

import numpy as np
import shapely

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.loft.bicubic import BicubicPatch
from hullgeom.geometry.loft.guides import Y, Z
from hullgeom.geometry.loft.lobes import Lobe
from hullgeom.geometry.loft.strips import Rail, Strip
from hullgeom.geometry.mesh.topology import area_vectors, areas, weld
from hullgeom.geometry.mesh.volume_error import lumps_of
from hullgeom.geometry.nurbs.bezier import divided
from hullgeom.geometry.nurbs.cell_sag import TWIST, cell_sag, edge_sags
from hullgeom.geometry.nurbs.grids import SurfaceMesh, halves, slivers, spaced

PROBES_IN_A_SPAN = 4
# The twist of a strip is shared out so that it has this many times as many steps across it as along it.
ACROSS_TO_ALONG = 4
# Samples closer than this share of the girth are one: a binary STL could not keep them apart.
SAME_SAMPLE = 2e-5


class _PointRow(NamedTuple):
    """Points across a strip, and their u."""

    u: Floats
    points: Floats


class _StripGrid(NamedTuple):
    """A strip's points at its u and its v, and the triangles that join them to its rails, with x, y, z, u and v."""

    u: Floats
    v: Floats
    points: Floats
    ends: Floats


class LoftMesh(NamedTuple):
    """Both sides of the hull and their lumps, with each strip's area and its share of the volume."""

    vertices: Floats
    faces: Ints
    lumps: Floats
    strip_areas: Floats
    strip_volumes: Floats


class Mesher:
    """A mesher that measures how the surface bends, and then meshes it to any deviation."""

    def __init__(self, surfaces: dict[Strip, BicubicPatch], faces: list[tuple[Lobe, bool]]) -> None:
        self._surfaces, self._faces = surfaces, faces
        self._bends = {strip: _StripSpacing(surface, strip.u[strip.anchors]) for strip, surface in surfaces.items()}
        kept: dict[Lobe, list[Floats]] = {}
        for strip in surfaces:
            for rail in strip.rails:
                for lobe, start in rail.lobes.items():
                    kept.setdefault(lobe, []).append(rail.nodes[strip.anchors & rail.on(lobe)] - start)
        self._seams = {lobe: _SeamSpacing(lobe, np.concatenate(places)) for lobe, places in kept.items()}

    def triangles(self, deviation: float) -> float:
        """About how many triangles `mesh` would make."""
        steps = (bends.steps(deviation) for bends in self._bends.values())
        return sum(4 * float(along_u.sum() + 1) * float(along_v.sum() + 1) for along_u, along_v in steps)

    def area(self, deviation: float) -> float:
        """The area of the mesh that `mesh` would make."""
        seams = self._seam_rows(deviation)
        parts = []
        for strip, surface in self._surfaces.items():
            grid = self._grid(strip, seams, deviation)
            parts += [grid.ends[..., :3], _cells(surface, grid).corners]
        return 2 * float(areas(self._port_side(parts, seams)).sum())

    def mesh(self, deviation: float) -> LoftMesh:
        """The mesh with no chord further than about `deviation` from the surface."""
        seams = self._seam_rows(deviation)
        strips = []
        for strip, surface in self._surfaces.items():
            grid = self._grid(strip, seams, deviation)
            ends = SurfaceMesh(grid.ends[..., :3], slivers(surface, grid.ends[..., 3:]))
            strips.append(SurfaceMesh.joined([ends, _cells(surface, grid)]))
        parts = [strip.corners for strip in strips]
        lumps = lumps_of(np.concatenate(parts), np.concatenate([strip.slivers for strip in strips]), mirror=0.0)
        vertices, faces = _both_sides(self._port_side(parts, seams))
        strip_areas, strip_volumes = 2 * np.array([_area_and_volume(part) for part in parts]).T
        return LoftMesh(vertices, faces, lumps, strip_areas, strip_volumes)

    def _seam_rows(self, deviation: float) -> dict[Lobe, _PointRow]:
        return {lobe: seam.row(deviation) for lobe, seam in self._seams.items()}

    def _port_side(self, parts: list[Floats], seams: dict[Lobe, _PointRow]) -> Floats:
        port = np.concatenate(parts + [_flat_face(seams[lobe].points, forward) for lobe, forward in self._faces])
        return port.compress(port[..., Y].any(axis=1), axis=0)  # In the centreplane it would be a fin of no thickness.

    def _grid(self, strip: Strip, seams: dict[Lobe, _PointRow], deviation: float) -> _StripGrid:
        surface = self._surfaces[strip]
        u, v = self._bends[strip].samples(np.append(strip.u[strip.anchors], surface.knots[0][-1]), deviation)
        points = surface.evaluate(u, v)
        aft, fore = (_rail_row(strip, rail, u, seams) for rail in strip.rails)
        rows = [aft, *(_PointRow(u, points[:, k]) for k in range(1, len(v) - 1)), fore]
        beside_the_rails = sorted({0, len(v) - 2})
        ends = [_zipped(_placed(rows[k], v[k]), _placed(rows[k + 1], v[k + 1])) for k in beside_the_rails]
        return _StripGrid(u, v, points, np.concatenate(ends))


class _StripSpacing:
    """The spacing of the mesh on a strip, from the sag of a grid of probes."""

    def __init__(self, surface: BicubicPatch, edges: Floats) -> None:
        self._u, self._v = surface.breaks
        self._knots_v = self._v
        self._u, self._v = divided(self._u, PROBES_IN_A_SPAN), divided(self._v, max(2, 16 // (len(self._v) - 1)))
        cells = cell_sag(surface.evaluate(divided(self._u, 2), divided(self._v, 2)))
        self._twist, self._sag_u = cells.twists, cells.sags[0].max(axis=1)
        # Inside a smooth part, a line may wind within the surface at no cost. A crease or a flat's edge is followed.
        creases = edge_sags(surface.evaluate(edges, divided(self._v, 2)))
        self._sag_v = np.vstack([np.abs(cells.bulges[1]), creases]).max(axis=0)

    def samples(self, kept: Floats, deviation: float) -> tuple[Floats, Floats]:
        """The u and the v to mesh at."""
        along_u, along_v = self.steps(deviation)
        return spaced(self._u, along_u, kept), spaced(self._v, along_v, self._knots_v)

    def steps(self, deviation: float) -> tuple[Floats, Floats]:
        """The steps that each cell needs."""
        along_u, along_v = np.sqrt(self._sag_u / deviation), np.sqrt(self._sag_v / deviation)
        wanted = self._twist / (TWIST * deviation)
        # The rails have the sections' own points, whatever the twist, so steps along u alone would not resolve it.
        along_v = np.maximum(along_v, np.sqrt(wanted.sum(axis=0) * np.diff(self._v) / ACROSS_TO_ALONG))
        along_u = np.maximum(along_u, (wanted / np.maximum(along_v, np.diff(self._v))).max(axis=1))
        return along_u, along_v


class _SeamSpacing:
    """The spacing of a lobe's points for all who share it, among them the `kept` ones."""

    def __init__(self, lobe: Lobe, kept: Floats) -> None:
        self._lobe, curve = lobe, lobe.curve
        near = SAME_SAMPLE * curve.length
        kept = np.sort(kept[np.abs(kept[:, None] - curve.breaks).min(axis=1) > near])
        self._kept = np.concatenate([curve.breaks, kept[np.diff(kept, prepend=-np.inf) > near]])
        probes = curve.dense(2 * PROBES_IN_A_SPAN)
        self._probes, self._sags = probes[::2], edge_sags(curve.at(probes)[None])[0]

    def row(self, deviation: float) -> _PointRow:
        """The points to mesh at. Here `u` is the lobe's own parameter."""
        curve, places = self._lobe.curve, spaced(self._probes, np.sqrt(self._sags / deviation), self._kept)
        if not np.ptp(curve.points[:, Z]):  # A bottom and a deck that meet in an edge must share its points.
            out = places[places <= self._lobe.shell.length]
            return _PointRow(np.append(out, curve.length - out[-2::-1]), curve.at(np.append(out, out[-2::-1])))
        return _PointRow(places, curve.at(places))


def _both_sides(port: Floats) -> tuple[Floats, Ints]:
    """The vertices and the faces of the port side and its image, which share the centreline."""
    vertices, faces = weld(port + 0.0)
    is_aside = vertices[:, Y] != 0
    images = np.where(is_aside, len(vertices) + np.cumsum(is_aside) - 1, np.arange(len(vertices)))
    return np.concatenate([vertices, vertices[is_aside] * (1, -1, 1)]), np.concatenate([faces, images[faces[:, ::-1]]])


def _cells(surface: BicubicPatch, grid: _StripGrid) -> SurfaceMesh:
    """The triangles between a strip's inner rows."""
    if len(grid.v) < 4:
        return SurfaceMesh(np.empty((0, 3, 3)), np.empty(0))
    cells = halves(surface.evaluate(divided(grid.u, 2), divided(grid.v[1:-1], 2)), corners=grid.points[:, 1:-1])
    return SurfaceMesh(cells.corners.reshape(-1, 3, 3), cells.slivers.ravel())


def _placed(row: _PointRow, v: float) -> _PointRow:
    """The row with each point's u and v after its coordinates."""
    return _PointRow(row.u, np.column_stack([row.points, row.u, np.full(len(row.u), v)]))


def _area_and_volume(corners: Floats) -> tuple[float, float]:
    """The area of some triangles, and their share of the volume as `Patch.volume` counts it."""
    normals = area_vectors(corners)
    return float(np.linalg.norm(normals, axis=1).sum()), float(normals[:, Y] @ corners[..., Y].mean(axis=1))


def _rail_row(strip: Strip, rail: Rail, u: Floats, seams: dict[Lobe, _PointRow]) -> _PointRow:
    """A strip's first or last row: the seams of its lobes, and the strip's own samples along its arcs."""
    samples = np.union1d(u[u <= strip.u[-1]], strip.u[(rail.nodes[:, None] == rail.curve.breaks).any(axis=1)])
    places = np.interp(samples, strip.u, rail.nodes)
    keep = np.ones(len(samples), dtype=bool)
    rows = []
    for lobe, start in rail.lobes.items():
        seam, on = seams[lobe], rail.on(lobe)
        near = SAME_SAMPLE * lobe.curve.length
        keep &= (places < start - near) | (places > start + lobe.curve.length + near)
        nodes = strip.anchors & on
        nearest = np.abs(rail.nodes[nodes, None] - start - seam.u).argmin(axis=1)
        rest = np.bincount(nearest, minlength=len(seam.u)) == 0
        known = (rail.nodes - start, strip.u)
        if strip.has_deck and lobe.is_open:
            known = (np.append(known[0], lobe.curve.length), np.append(strip.u, u[-1]))
        rows += [
            _PointRow(strip.u[nodes], seam.points[nearest]),
            _PointRow(np.interp(seam.u[rest], *known), seam.points[rest]),
        ]
    rows.append(_PointRow(samples[keep], rail.curve.at(places[keep]) if keep.any() else np.empty((0, 3))))
    if strip.has_deck and rail.points[-1, Y] == 0:
        rows.append(_PointRow(u[-1:], rail.points[-1:]))
    every = _PointRow(*(np.concatenate(part) for part in zip(*rows, strict=True)))
    order = np.argsort(every.u, kind="stable")
    return _PointRow(every.u[order], every.points[order])


def _zipped(aft: _PointRow, fore: _PointRow) -> Floats:
    """Triangles between two rows of any lengths. Where both have the same u, an edge joins those two points."""
    middles = np.concatenate([(row.u[:-1] + row.u[1:]) / 2 for row in (aft, fore)])
    on_aft = np.argsort(middles, kind="stable") < len(aft.u) - 1
    i: Ints = np.cumsum(on_aft) - on_aft
    j = np.arange(len(on_aft)) - i
    third = np.where(on_aft[:, None], aft.points[i + on_aft], fore.points[j + ~on_aft])
    return np.stack([aft.points[i], third, fore.points[j]], axis=1)


def _flat_face(outline: Floats, forward: bool) -> Floats:
    """Triangles that fill a lobe, facing forward or aft."""
    found = shapely.constrained_delaunay_triangles(shapely.Polygon(outline[:, 1:]))
    number = {(y, z): k for k, (y, z) in enumerate(outline[:, 1:].tolist())}
    corners = outline[[number[y, z] for y, z in shapely.get_coordinates(found).tolist()]].reshape(-1, 4, 3)[:, :3]
    right_way = (area_vectors(corners)[:, 0].sum() > 0) == forward
    return corners if right_way else corners[:, ::-1]
