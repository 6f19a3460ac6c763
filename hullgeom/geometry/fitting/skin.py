"""The triangles of one body, or of its port half, in the regions that become patches."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.nearest_points import NearestPoints
from hullgeom.geometry.mesh.station_strips import divided_at_stations
from hullgeom.geometry.mesh.topology import (
    Edges,
    area_vectors,
    compact,
    components,
    dot,
    split_edges,
    unit_vectors,
)

# As shares of the length: a face that is within the first of a plane lies in it, and a vertex that is within the second
# of a cut lies on it. Single precision rounds to about 1e-7.
FLAT, ON_THE_CUT = 1e-5, 1e-6
# A region is taken as flat if it is within the slack of a plane, and all but this share of it within that share of the
# slack.
FLAWS, NEARLY_FLAT = 0.1, 0.05
# A deck has at least this much of the vertical in its normal.
FACES_UP = 0.7
# A normal that is within this angle of an axis, or of a plane of two axes, lies in it.
SQUARE = 1e-4
# A surface whose normals have on average less than this to port is made of straight lines across the ship.
ACROSS = 1e-3
# Amidships, where the shape changes slowly, x counts for this much. Within about that share of the length from each end
# it counts fully, so the ends get most of the net.
MIDBODY, ENDS = 0.2, 0.12
# No edge is longer than this share of the shrunk length, so that a coarse mesh maps as smoothly as a fine one.
LONGEST_EDGE = 1 / 25
# A fine mesh of slivers would grow without need, so the halving stops when it has added so many faces.
MOST_FACES_ADDED = 15_000


class FlatPlane(NamedTuple):
    """The points p with normal · p = offset."""

    normal: Floats
    offset: float

    @classmethod
    def of(cls, corners: Floats) -> "FlatPlane":
        """The mean plane of some triangles, made square to the axes if it nearly is."""
        vectors = area_vectors(corners)
        normal = unit_vectors(vectors.sum(axis=0))
        cosines, areas = unit_vectors(vectors) @ normal, np.linalg.norm(vectors, axis=1) + 1e-300
        # The faces that lie most askew may be flaws.
        is_true = cosines >= np.quantile(cosines, 0.3, weights=areas, method="inverted_cdf") - SQUARE**2
        normal = unit_vectors(vectors[is_true].sum(axis=0))
        normal = unit_vectors(np.where(np.abs(normal) < SQUARE, 0.0, normal))
        heights = (corners @ normal).mean(axis=1)
        return cls(normal, float(np.quantile(heights, 0.5, weights=areas, method="inverted_cdf")))

    def heights(self, points: Floats) -> Floats:
        """How far points lie outside the plane."""
        heights: Floats = points @ self.normal - self.offset
        return heights


@dataclass(frozen=True, eq=False)
class Skin:
    """A mesh with a region for each face.

    Attributes:
        depths: How far each face, as a facet of a bend, lies from the smooth surface that it stands for.
        body: The whole body as it was given, to measure on.
        centreplane: The plane at which a symmetric body was halved.
        length: The hull's, of which all tolerances are shares.
        slack: The size of a flaw that may be faired away.
        is_coarse: Whether the facets of the mesh show.
        knuckles: Points along each knuckle at which a region was cut.
    """

    vertices: Floats
    faces: Ints
    regions: Ints
    depths: Floats
    body: NearestPoints
    centreplane: FlatPlane | None
    length: float
    slack: float
    is_coarse: bool = False
    knuckles: tuple[Floats, ...] = ()

    @cached_property
    def edges(self) -> Edges:
        """The edges of the mesh."""
        return Edges(self.faces)

    @cached_property
    def opposite(self) -> Ints:
        """For each side of a face, that of its neighbour along the same edge, or -1."""
        opposite, (one, other) = np.full(self.faces.size, -1), self.edges.pairs()
        opposite[one], opposite[other] = other, one
        return opposite

    @cached_property
    def vectors(self) -> Floats:
        """Each face's normal, as long as its area."""
        return area_vectors(self.vertices[self.faces])

    @cached_property
    def areas(self) -> Floats:
        """The area of each region."""
        return np.bincount(self.regions, np.linalg.norm(self.vectors, axis=1)).astype(float)

    @cached_property
    def planes(self) -> list[FlatPlane | None]:
        """The plane of each region that is flat."""
        order = np.argsort(self.regions, kind="stable")
        found: list[FlatPlane | None] = []
        for corners in np.split(self.vertices[self.faces[order]], np.cumsum(np.bincount(self.regions))[:-1]):
            plane = FlatPlane.of(corners)
            heights, areas = np.abs(plane.heights(corners)).max(axis=1), np.linalg.norm(area_vectors(corners), axis=1)
            is_mostly_in = areas[heights > NEARLY_FLAT * self.slack].sum() <= FLAWS * areas.sum()
            is_flat = plane.normal.any() and is_mostly_in and heights.max() <= self.slack
            found.append(plane if is_flat else None)
        return found

    @property
    def curved(self) -> list[int]:
        """The regions that are not flat, from the largest down."""
        return [int(region) for region in np.argsort(-self.areas) if self.planes[region] is None]

    @cached_property
    def is_flat(self) -> Bools:
        """Which regions have a plane."""
        return np.array([plane is not None for plane in self.planes])

    @cached_property
    def is_ruled(self) -> Bools:
        """Which regions run straight across the ship, as a deck without camber does."""
        is_ruled: Bools = np.bincount(self.regions, np.abs(self.vectors[:, 1])) < ACROSS * self.areas
        return is_ruled

    @cached_property
    def facing(self) -> Floats:
        """The mean normal of each region."""
        sums = np.column_stack([np.bincount(self.regions, column) for column in self.vectors.T])
        facing: Floats = sums / np.maximum(self.areas, 1e-300)[:, None]
        return facing

    @cached_property
    def shrunk(self) -> Floats:
        """The vertices, with the midbody shortened."""
        return np.column_stack([np.interp(self.vertices[:, 0], *self._shrinking), self.vertices[:, 1:]])

    @cached_property
    def _shrinking(self) -> tuple[Floats, Floats]:
        """Some x, and the shrunk distance of each from the stern."""
        x, shares = self.vertices[:, 0], np.linspace(0, 1, 201)
        scales = MIDBODY + (1 - MIDBODY) * np.exp(-((np.minimum(shares, 1 - shares) / ENDS) ** 2))
        return x.min() + shares * np.ptp(x), cumulative_trapezoid(scales, shares, initial=0) * np.ptp(x)

    def with_regions(self, labels: Ints) -> "Skin":
        """The same mesh, with the faces that have one label as one region."""
        return replace(self, regions=np.unique(labels, return_inverse=True)[1])

    def divided(self, chosen: Bools) -> "Skin":
        """The same mesh, with each connected part of some faces as a region of its own."""
        labels, (left, right) = 2 * self.regions + chosen, (sides // 3 for sides in self.edges.pairs())
        is_joined = labels[left] == labels[right]
        return self.with_regions(components(len(labels), left[is_joined], right[is_joined]))

    def cut(self, values: Floats) -> tuple["Skin", Bools]:
        """The skin with edges along the zero of some values at its vertices, and which faces are on the positive side.

        Where the values are NaN, nothing is cut.
        """
        ends = self._distinct_edges()
        ends = ends[values[ends].prod(axis=1) < 0]
        first, second = values[ends].T
        skin = self._split(ends, first / (first - second))
        return skin, np.concatenate([values, np.zeros(len(ends))])[skin.faces].sum(axis=1) > 0

    def beside(self, plane: FlatPlane, region: int) -> tuple["Skin", Bools]:
        """The skin with edges where a plane cuts one region, and which faces of that lie outside the plane."""
        used, heights = self.faces[self.regions == region], np.full(len(self.vertices), np.nan)
        heights[used] = plane.heights(self.vertices[used])
        skin, is_outside = self.cut(np.where(np.abs(heights) <= ON_THE_CUT * self.length, 0.0, heights))
        return skin, is_outside & (skin.regions == region)

    def only(self, chosen: Bools) -> "Skin":
        """Some of the faces."""
        vertices, faces = compact(self.vertices, self.faces[chosen])
        return replace(self, vertices=vertices, faces=faces, depths=self.depths[chosen]).with_regions(
            self.regions[chosen]
        )

    def subdivided(self) -> "Skin":
        """The same surface, with its long edges divided at stations, and then halved if they are still long."""
        is_curved = ~self.is_flat
        if not is_curved.any():
            return self
        longest = LONGEST_EDGE * np.ptp(self.shrunk, axis=0).max()
        along = np.linspace(0, np.ptp(self.shrunk[:, 0]), int(1.3 * np.ptp(self.shrunk[:, 0]) / longest) + 2)
        vertices, faces, parents = divided_at_stations(
            self.vertices, self.faces, np.interp(along, *self._shrinking[::-1])
        )
        skin = replace(self, vertices=vertices, faces=faces, regions=self.regions[parents], depths=self.depths[parents])
        while len(skin.faces) < len(faces) + MOST_FACES_ADDED:
            sides = np.diff(skin.shrunk[skin.faces[:, [0, 1, 2, 0]]], axis=1)
            lengths = np.sqrt(dot(sides, sides))
            is_long = (
                (lengths > longest) & (lengths == lengths.max(axis=1, keepdims=True)) & is_curved[skin.regions, None]
            )
            if not is_long.any():
                break
            ends = skin._distinct_edges()[np.unique(skin.edges.index[is_long.ravel()])]
            skin = skin._split(ends, np.full(len(ends), 0.5))
        return skin

    def _distinct_edges(self) -> Ints:
        return self.edges.ends(self.edges.order[self.edges.first])

    def _split(self, ends: Ints, shares: Floats) -> "Skin":
        if not len(ends):
            return self
        start, end = self.vertices[ends].swapaxes(0, 1)
        faces, parents = split_edges(self.faces, ends, len(self.vertices) + np.arange(len(ends)), shares)
        vertices = np.concatenate([self.vertices, start + (end - start) * shares[:, None]])
        return replace(self, vertices=vertices, faces=faces, regions=self.regions[parents], depths=self.depths[parents])
