"""The edges between the regions of a skin, and each region's way round them."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.fitting.skin import FlatPlane, Skin
from hullgeom.geometry.mesh.edge_chains import chains_of, girths, turns_along

# What lies beyond the profile of a halved body.
MIRROR = -1
# An edge's turn is measured over this share of the length to each side. It has a corner if that is more than the angle,
# and nearly all of it is at one point.
REACH, CORNER, AT_ONE_POINT = 4e-3, np.radians(35), 0.7
# Between flat or ruled regions nothing needs fairing, so an edge keeps a corner as slight as this.
SLIGHT_CORNER = np.radians(5)


@dataclass(frozen=True, eq=False)
class Seam:
    """Vertices from one junction to the next, the sides of the faces on their left, and the regions on each hand."""

    vertices: Ints
    sides: Ints
    left: int
    right: int


class SeamLeg(NamedTuple):
    """A seam as an edge of one region, running its own way or against it, and the region beyond it."""

    seam: Seam
    is_forward: bool
    beyond: int

    @property
    def vertices(self) -> Ints:
        """Its vertices, in the order of the way."""
        return self.seam.vertices if self.is_forward else self.seam.vertices[::-1]

    def own_sides(self, skin: Skin) -> Ints:
        """The sides along it of the faces of its own region."""
        return self.seam.sides if self.beyond == self.seam.right else skin.opposite[self.seam.sides]

    def reversed(self) -> "SeamLeg":
        """The same seam the other way."""
        return self._replace(is_forward=not self.is_forward)


def seams_of(skin: Skin, stops: Iterable[int] = ()) -> list[Seam]:
    """The borders of the regions, divided where they branch, at their corners and at the given vertices."""
    edges, opposite = skin.edges, skin.opposite
    own = skin.regions.repeat(3)
    beyond = np.where(opposite < 0, MIRROR, own[opposite])
    sides = np.flatnonzero(own > beyond)
    is_stop = np.zeros(len(skin.vertices), dtype=bool)
    is_plain = [
        *(is_ruled or plane is not None for is_ruled, plane in zip(skin.is_ruled, skin.planes, strict=True)),
        True,
    ]
    for chain in chains_of(edges.ends(sides), is_stop):
        first = sides[chain.edges[0]]
        angle = SLIGHT_CORNER if is_plain[own[first]] and is_plain[beyond[first]] else CORNER
        is_stop[chain.vertices[_corners(skin.vertices[chain.vertices], REACH * skin.length, angle)]] = True
    is_stop[list(stops)] = True
    seams = []
    for chain in chains_of(edges.ends(sides), is_stop):
        along = sides[chain.edges]
        order = slice(None, None, 1 if edges.start[along[0]] == chain.vertices[0] else -1)
        seams.append(Seam(chain.vertices[order], along[order], int(own[along[0]]), int(beyond[along[0]])))
    return seams


def _corners(points: Floats, reach: float, angle: float) -> list[int]:
    wide, close, along = turns_along(points, reach), turns_along(points, reach / 12), girths(points)
    is_corner = (np.minimum(np.minimum(wide, close), turns_along(points, 3 * reach)) > angle) & (
        close > AT_ONE_POINT * wide
    )
    if (points[0] != points[-1]).any():
        is_corner &= np.minimum(along, along[-1] - along) > reach / 2
    candidates, kept = np.flatnonzero(is_corner), list[int]()
    for k in candidates[np.argsort(-(wide + close)[candidates])].tolist():
        if (np.linalg.norm(points[kept] - points[k], axis=1) > reach / 2).all():
            kept.append(k)
    return kept


def loops_of(skin: Skin, seams: list[Seam], region: int) -> list[list[SeamLeg]]:
    """The closed ways that have a region on their left: first its outline, which reaches farthest, then its holes."""
    legs = [SeamLeg(seam, True, seam.right) for seam in seams if seam.left == region]
    legs += [SeamLeg(seam, False, seam.left) for seam in seams if seam.right == region]
    leaving: defaultdict[int, list[SeamLeg]] = defaultdict(list)
    for leg in legs:
        leaving[int(leg.vertices[0])].append(leg)
    loops = []
    for start, waiting in leaving.items():
        while waiting:
            loop = [waiting.pop()]
            while (end := int(loop[-1].vertices[-1])) != start:
                loop.append(leaving[end].pop())
            loops.append(loop)
    return sorted(loops, key=lambda loop: -np.linalg.norm(np.ptp(skin.vertices[path_of(loop)], axis=0)))


def path_of(legs: list[SeamLeg]) -> Ints:
    """The vertices of consecutive legs, with each junction once."""
    return np.concatenate([legs[0].vertices[:1], *(leg.vertices[1:] for leg in legs)])


def plane_of(skin: Skin, region: int) -> FlatPlane | None:
    """The plane that a region's seams must lie in, if it is flat or is the mirror."""
    return skin.centreplane if region == MIRROR else skin.planes[region]
