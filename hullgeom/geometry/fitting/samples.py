"""Points of the source for a patch to follow, about as many in each of its cells."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.fitting.cubics import greville
from hullgeom.geometry.fitting.patch_edges import PatchEdge
from hullgeom.geometry.fitting.square_map import SquareMap
from hullgeom.geometry.mesh.edge_chains import points_at
from hullgeom.geometry.mesh.nearest_points import blended, spread_over
from hullgeom.geometry.mesh.topology import area_vectors, unit_vectors

# So many samples are taken for each control point, in the surface and along an edge, but never fewer than so many.
IN_THE_SURFACE, ALONG_AN_EDGE, FEWEST = 16, 8, 3000
# This share of them is spread by area, and the rest by cells.
BY_AREA = 0.3
WHOLE_SQUARE = np.array([[0.0, 0.0], [1.0, 1.0]])


class Samples(NamedTuple):
    """Points of the source.

    Attributes:
        homes: The (u, v) that the map gives each.
        limits: The least and the greatest (u, v) that it may take.
        areas: The share of the region's area that it stands for. On an edge, that is the area of a ruled face beyond.
        depths: The depth of the facets round it.
        faces: Its face in the region, or its step along the edge.
    """

    points: Floats
    homes: Floats
    limits: Floats
    areas: Floats
    depths: Floats
    faces: Ints

    @classmethod
    def joined(cls, parts: list["Samples"]) -> "Samples":
        """Several sets as one."""
        return cls(*(np.concatenate(column) for column in zip(*parts, strict=True)))


@dataclass(frozen=True, eq=False)
class RegionSource:
    """A mapped region, with each face's unit normal, its area, its flat or -1, and the depth of its facet."""

    square: SquareMap
    normals: Floats
    areas: Floats
    flats: Ints
    depths: Floats

    @classmethod
    def of(cls, square: SquareMap, flats: Ints, depths: Floats) -> "RegionSource":
        """The source of a patch."""
        vectors = area_vectors(square.points[square.faces])
        return cls(square, unit_vectors(vectors), np.linalg.norm(vectors, axis=1), flats, depths)

    @cached_property
    def vertex_depths(self) -> Floats:
        """The depth of the deepest facet at each vertex."""
        depths = np.zeros(len(self.square.points))
        np.maximum.at(depths, self.square.faces, self.depths[:, None])
        return depths

    def samples(self, knots: tuple[Floats, Floats], edges: list[PatchEdge], vertices: Ints) -> list[Samples]:
        """The samples of the surface, with some vertices among them, and then those of each edge."""
        square, faces = self.square, np.empty(len(self.square.points), dtype=np.int64)
        faces[square.faces] = np.arange(len(square.faces))[:, None]
        points, homes, limits = square.points[vertices], square.places[vertices], self.limits(edges)[vertices]
        at_vertices = Samples(
            points, homes, limits, np.zeros(len(vertices)), self.vertex_depths[vertices], faces[vertices]
        )
        return [
            Samples.joined([self._inner(knots), at_vertices]),
            *(self._on_edge(knots[edge.axis], edge) for edge in edges),
        ]

    def _inner(self, knots: tuple[Floats, Floats]) -> Samples:
        points, faces, places = self.square.points, self.square.faces, self.square.places
        in_cells = np.column_stack([_in_cells(knots[axis], places[:, axis]) for axis in (0, 1)])[faces]
        (a, b), (c, d) = ((in_cells[:, k] - in_cells[:, 0]).T for k in (1, 2))
        cells = np.abs(a * d - b * c)
        shares = BY_AREA * self.areas / self.areas.sum() + (1 - BY_AREA) * cells / cells.sum()
        count = max(FEWEST, IN_THE_SURFACE * len(greville(knots[0])) * len(greville(knots[1])))
        chosen, weights = spread_over(shares, count)
        areas, limits = self.areas[chosen] / shares[chosen], np.broadcast_to(WHOLE_SQUARE, (count, 2, 2))
        points, homes = (blended(values[faces[chosen]], weights) for values in (points, places))
        # A pointed end has every v, so beside it only the other corners say which.
        weights = np.where(np.isin(faces[chosen], self.square.tips), 1e-9, weights)
        homes[:, 1] = blended(places[faces[chosen], 1], weights / weights.sum(axis=1, keepdims=True))
        return Samples(
            points, homes, limits, areas / areas.sum(), self.vertex_depths[faces[chosen]].mean(axis=1), chosen
        )

    def _on_edge(self, knots: Floats, edge: PatchEdge) -> Samples:
        cells, steps = _in_cells(knots, edge.parameters), np.arange(len(edge.points), dtype=float)
        count = int(ALONG_AN_EDGE * (np.ptp(cells) + 1))
        at = np.interp(cells[0] + np.ptp(cells) * (np.arange(count) + 0.5) / count, cells, steps)
        points, homes = points_at(edge.points, steps, at), edge.places(np.interp(at, steps, edge.parameters))
        limits = np.broadcast_to(edge.places(np.array(edge.span)), (count, 2, 2))
        depths = np.interp(at, steps, self.vertex_depths[np.searchsorted(self.square.used, edge.leg.vertices)])
        lengths = np.linalg.norm(np.gradient(points, axis=0), axis=1)
        areas = lengths / max(lengths.sum(), 1e-300) * edge.ruled_area / self.areas.sum()
        return Samples(points, homes, limits, areas, depths, at.astype(np.int64).clip(0, len(steps) - 2))

    def limits(self, edges: list[PatchEdge]) -> Floats:
        """The least and the greatest (u, v) of each vertex, which keep it on its edge."""
        limits = np.tile(WHOLE_SQUARE, (len(self.square.points), 1, 1))
        for edge in edges:
            numbers = np.searchsorted(self.square.used, edge.leg.vertices)
            limits[numbers] = edge.places(np.array(edge.span))
            limits[numbers[[0, -1]]] = self.square.places[numbers[[0, -1]], None]
        return limits


def mostly(points: Ints, shares: Floats, chosen: Bools, count: int) -> Floats:
    """For each control point, how much of what it shapes is among the chosen samples."""
    whole = np.bincount(points.ravel(), shares.ravel(), count)
    part: Floats = np.bincount(points[chosen].ravel(), shares[chosen].ravel(), count) / np.maximum(whole, 1e-300)
    return part


def _in_cells(knots: Floats, parameters: Floats) -> Floats:
    """Parameters as a count of control points."""
    places = greville(knots)
    counts: Floats = np.interp(parameters, places, np.arange(len(places), dtype=float))
    return counts
