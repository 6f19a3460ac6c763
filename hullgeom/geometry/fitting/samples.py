"""Points of the source for a patch to follow, about as many in each of its cells."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.fitting.cubics import greville
from hullgeom.geometry.fitting.patch_edges import PatchEdge
from hullgeom.geometry.fitting.square_map import SquareMap
from hullgeom.geometry.mesh.nearest_points import blended, spread_over
from hullgeom.geometry.mesh.topology import area_vectors, unit_vectors
from hullgeom.geometry.nurbs.patch import Patch

# So many samples are taken for each control point, in the surface and along an edge, but never fewer than so many.
IN_THE_SURFACE, ALONG_AN_EDGE, FEWEST = 16, 8, 3000
# This share of them is spread by area, and the rest by cells.
BY_AREA = 0.3
WHOLE_SQUARE = np.array([[0.0, 0.0], [1.0, 1.0]])


class Samples(NamedTuple):
    """Points of the source.

    Attributes:
        homes, places: The (u, v) that the map gives each, and where it was last seated on the patch.
        limits: The least and the greatest (u, v) that it may take.
        areas: The share of the region's area that it stands for; none on an edge.
        faces: Its face in the region, or its step along the edge.
    """

    points: Floats
    homes: Floats
    places: Floats
    limits: Floats
    areas: Floats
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

    def inner(self, patch: Patch, seats: Floats) -> Samples:
        """Samples of the surface, given where its vertices are seated."""
        faces = self.square.faces
        in_cells = np.column_stack([_in_cells(knots, seats[:, k]) for k, knots in enumerate(patch.knots)])[faces]
        (a, b), (c, d) = ((in_cells[:, k] - in_cells[:, 0]).T for k in (1, 2))
        cells = np.abs(a * d - b * c)
        shares = BY_AREA * self.areas / self.areas.sum() + (1 - BY_AREA) * cells / cells.sum()
        count = max(FEWEST, IN_THE_SURFACE * patch.control[..., 0].size)
        chosen, weights = spread_over(shares, count)
        points, homes, places = (
            blended(values[faces[chosen]], weights) for values in (self.square.points, self.square.places, seats)
        )
        areas = self.areas[chosen] / shares[chosen]
        return Samples(points, homes, places, np.broadcast_to(WHOLE_SQUARE, (count, 2, 2)), areas / areas.sum(), chosen)

    def on_edge(self, patch: Patch, edge: PatchEdge, seats: Floats) -> Samples:
        """Samples of one edge."""
        seated = np.maximum.accumulate(seats[np.searchsorted(self.square.used, edge.leg.vertices), edge.axis])
        cells = _in_cells(patch.knots[edge.axis], seated) + _in_cells(patch.knots[edge.axis], edge.parameters)
        count = int(ALONG_AN_EDGE * np.ptp(cells) / 2) + ALONG_AN_EDGE
        steps = np.arange(len(cells))
        at = np.interp(cells[0] + np.ptp(cells) * (np.arange(count) + 0.5) / count, cells, steps)
        points = np.column_stack([np.interp(at, steps, column) for column in edge.points.T])
        homes, places = (edge.places(np.interp(at, steps, values)) for values in (edge.parameters, seated))
        limits = np.broadcast_to(edge.places(np.array(edge.span)), (count, 2, 2))
        return Samples(points, homes, places, limits, np.zeros(count), at.astype(np.int64).clip(0, len(cells) - 2))

    def at_vertices(self, chosen: Ints, seats: Floats, limits: Floats) -> Samples:
        """Some of the vertices as samples, which stand for no area."""
        faces = np.empty(len(seats), dtype=np.int64)
        faces[self.square.faces] = np.arange(len(self.square.faces))[:, None]
        points, homes = self.square.points[chosen], self.square.places[chosen]
        return Samples(points, homes, seats[chosen], limits[chosen], np.zeros(len(chosen)), faces[chosen])

    def vertex_limits(self, edges: list[PatchEdge]) -> Floats:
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
    return np.interp(parameters, places, np.arange(len(places), dtype=float))
