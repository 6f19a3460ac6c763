"""The planes in which a closed body is its own mirror image.

Such a plane passes through the centre of the volume, square to a principal axis. So the second moments propose the
planes, and lines drawn through the body confirm them. Neither depends on how the surface was cut into triangles.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.rays import SPREAD, hits
from hullgeom.geometry.mesh.topology import bounds_of, face_centres, face_cones, face_vectors, middle_of

# A side view has so many stations and waterlines. That shows a propeller aperture, and takes about a millisecond.
STATIONS, WATERLINES = 60, 16
# It reaches so many standard deviations from the centre: to the ends of a fine hull, but not up its mast.
REACH = 3.0
# A body is its own mirror image if its middle strays from the plane by less than this share of its half-breadth, on
# average. That leaves room for a coarse mesh whose sides were cut differently, and for a small house on one side.
MIRROR_MISFIT = 0.02
# At least this share of a ship's side view is its hull.
SHARE_OF_THE_HULL = 0.75
# A centreline is fitted in so many rounds. In each, a point counts for less the farther it lay from the last line.
FITTING_ROUNDS = 20
# A share of a length that changes no result.
HAIR = 1e-6
# So many faces, taken evenly from a larger mesh, show which ways its surface looks.
MOST_FACES_LOOKED_AT = 100_000


@dataclass(frozen=True, eq=False)
class SideView:
    """What lines through a body find, in a grid with a row for each station and a column for each waterline.

    Attributes:
        along, up: The places of the stations and of the waterlines, from the centre of the volume.
        breadth: The distance between the outermost two points on each line, or 0 where it misses the body.
        middle: The place midway between those points, from the centre of the volume.
        thickness: The length of each line within the body, which leaves out the water between two hulls.
    """

    along: Floats
    up: Floats
    breadth: Floats
    middle: Floats
    thickness: Floats

    @cached_property
    def centreplane(self) -> float:
        """The place of the plane, square to the lines, that halves the body best: the median of the middles."""
        middles = np.sort(self.middle[self.breadth > 0])
        return float(middles[len(middles) // 2] + middles[(len(middles) - 1) // 2]) / 2 if len(middles) else 0.0

    @cached_property
    def misfit(self) -> float:
        """The mean distance of the body's middle from that plane, over its mean half-breadth."""
        return self._misfit_of(1.0)

    @cached_property
    def misfit_of_the_hull(self) -> float:
        """The same without the lines that stray the most, which may cross a house or a crane on one side."""
        return self._misfit_of(SHARE_OF_THE_HULL)

    @property
    def is_symmetric(self) -> bool:
        """Whether the body is its own mirror image in that plane."""
        return self.misfit < MIRROR_MISFIT

    def drift(self) -> float:
        """The angle in degrees by which the body's middle runs to port as it runs ahead.

        The line is that with the least sum of distances, which a house on one side does not pull aside.
        """
        station, waterline = np.nonzero(self.breadth)
        places = np.column_stack([self.along[station], np.ones(len(station))])
        middles, weights = self.middle[station, waterline], np.ones(len(station))
        for _ in range(FITTING_ROUNDS):
            line = np.linalg.lstsq((places.T * weights) @ places, (places.T * weights) @ middles)[0]
            weights = 1 / np.maximum(np.abs(places @ line - middles), HAIR * self.breadth.max())
        return float(np.degrees(np.arctan(line[0])))

    def _misfit_of(self, share: float) -> float:
        if not (is_hit := self.breadth > 0).any():
            return np.inf
        strays = np.sort(np.abs(self.middle[is_hit] - self.centreplane))
        return float(2 * strays[: math.ceil(share * len(strays))].mean() / self.breadth[is_hit].mean())


@dataclass(frozen=True, eq=False)
class Bulk:
    """A closed mesh about the centre of its volume. `spread` holds its second moments there, over the volume.

    The `axes` that its methods take are three rows: the directions ahead, to port and up.
    """

    vertices: Floats
    faces: Ints
    centre: Floats
    volume: float
    spread: Floats

    @classmethod
    def of(cls, vertices: Floats, faces: Ints) -> "Bulk":
        """The bulk of a closed mesh that faces outward."""
        middle = middle_of(vertices)
        cones, centres = face_cones(vertices, faces, middle), face_centres(vertices, faces).T.copy() - middle[:, None]
        points = np.ascontiguousarray(vertices.T) - middle[:, None]
        # A cone's second moments are a twentieth of its volume times the squares of its corners and of their sum.
        at_the_corners = np.bincount(faces.ravel(), cones.repeat(3), len(vertices))
        volume = float(cones.sum())
        second = ((points * at_the_corners) @ points.T + 9 * (centres * cones) @ centres.T) / 20
        centre = 3 / 4 * (centres @ cones) / volume
        return cls(
            (points - centre[:, None]).T, faces, middle + centre, volume, second / volume - np.outer(centre, centre)
        )

    @cached_property
    def facets(self) -> tuple[Floats, Floats]:
        """The centres and the area vectors of the faces, as columns. Of a large mesh, some stand for all."""
        step = len(self.faces) // MOST_FACES_LOOKED_AT + 1
        faces = self.faces[::step]
        return face_centres(self.vertices, faces).T, step * face_vectors(self.vertices, faces).T

    def deviations(self, axes: Floats) -> Floats:
        """The standard deviation of the volume along each axis. Masts and fins add little to it."""
        deviations: Floats = np.sqrt(np.abs((axes @ self.spread @ axes.T).diagonal()))
        return deviations

    def fill(self, axes: Floats) -> float:
        """The share of the box round the body that it fills."""
        return self.volume / float(self.extents(axes).prod())

    def extents(self, axes: Floats) -> Floats:
        """The size over all along each axis."""
        turned = axes @ self.vertices.T
        extents: Floats = turned.max(axis=1) - turned.min(axis=1)
        return extents

    def side_view(self, axes: Floats) -> SideView:
        """What lines along the second of the axes find."""
        vertices, reach = self.vertices @ axes.T, REACH * self.deviations(axes)
        low, high = np.clip(bounds_of(vertices), -reach, reach)
        # The grid is a hair off the middles of its cells, since a line along an edge of the mesh misses both faces.
        along = low[0] + (high - low)[0] * (np.arange(STATIONS) + 0.5 + HAIR * SPREAD[0]) / STATIONS
        up = low[2] + (high - low)[2] * (np.arange(WATERLINES) + 0.5 + HAIR * SPREAD[1]) / WATERLINES
        points = np.column_stack([along.repeat(WATERLINES), np.zeros(STATIONS * WATERLINES), np.tile(up, STATIONS)])
        ray, level, sense, _ = hits(vertices, self.faces, points, 1)
        port, starboard = np.zeros((2, STATIONS, WATERLINES))
        port.flat[ray], starboard.flat[ray[::-1]] = level, level[::-1]  # Of the hits on one line, the last is kept.
        thickness = np.bincount(ray, -sense * level, len(points)).reshape(port.shape)
        return SideView(along, up, port - starboard, (port + starboard) / 2, np.clip(thickness, 0, port - starboard))
