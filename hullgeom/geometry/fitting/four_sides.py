"""Choose the four corners of a region, so that its rows run along the ship and its columns round the sections."""

from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.fitting.seams import MIRROR, REACH, SeamLeg, path_of
from hullgeom.geometry.fitting.skin import FACES_UP, Skin
from hullgeom.geometry.mesh.edge_chains import girths, turns_along

# Besides its junctions, so many places on a region's profile are tried as corners.
PLACES_TRIED = 80
# What a choice costs, as so many girths of edge that run the wrong way: a corner where the edge runs straight on, a
# right angle that is left within a side, and a side that shrinks to a point.
STRAIGHT_CORNER, ANGLE_IN_A_SIDE, POINTED_END = 0.25, 0.5, 0.1
# A turn is measured over so many times the reach of a sharp corner, so that a tight forefoot counts.
WIDER = 3


class FourSides(NamedTuple):
    """The legs of a patch's sides, each from the low end of its parameter. An end that is a point has none.

    The `first` and the `last` row run along u, and `start` and `end` are the columns at u = 0 and u = 1.
    """

    first: list[SeamLeg]
    end: list[SeamLeg]
    last: list[SeamLeg]
    start: list[SeamLeg]

    @classmethod
    def of(cls, loop: list[SeamLeg], corners: Ints) -> "FourSides":
        """The sides between four junctions, in the order of the loop."""
        starts = [int(leg.vertices[0]) for leg in loop]
        places = [starts.index(corner) for corner in corners]
        first, end, last, start = (
            (loop + loop)[place : place + (following - place) % len(loop)]
            for place, following in zip(places, places[1:] + places[:1], strict=True)
        )
        return cls(first, end, [leg.reversed() for leg in last[::-1]], [leg.reversed() for leg in start[::-1]])

    @property
    def corners(self) -> Ints:
        """The vertices at u = 0 and u = 1, each for v = 0 and v = 1."""
        return np.array([path_of(self.first)[[0, -1]], path_of(self.last)[[0, -1]]]).T


def long_axis(points: Floats) -> int:
    """The axis along which the rows of a region run: x, unless it is short that way."""
    return int((np.ptp(points, axis=0) * (2, 1, 1)).argmax())


def corners_for(skin: Skin, region: int, loop: list[SeamLeg]) -> Ints:
    """The vertices at the four corners, in the order of the loop. Two are the same where the region ends in a point."""
    path = path_of(loop)
    axis = long_axis(skin.vertices[path])
    steps = np.diff(skin.shrunk[path], axis=0)
    lengths = np.linalg.norm(steps, axis=1)
    girth = np.linalg.norm(np.ptp(np.delete(skin.shrunk[path], axis, axis=1), axis=0))
    cosines = steps[:, axis] / np.maximum(lengths, 1e-300)
    # The first row runs one way along the axis and the last one back. Each end runs across it.
    wrong_ways = np.stack([1 - np.abs(cosines) + (cosines < 0), np.abs(cosines)] * 2) ** 2
    wrong_ways[2] = (1 - np.abs(cosines) + (cosines > 0)) ** 2
    places, is_junction = _places_tried(skin, region, loop)
    turns = _convex_turns(skin, region, path)[places] / (np.pi / 2)
    kept = ANGLE_IN_A_SIDE * np.abs(turns) * is_junction
    as_one = STRAIGHT_CORNER * np.abs(1 - turns) - kept
    as_two = POINTED_END + STRAIGHT_CORNER * np.abs(2 - turns) - kept - 2 * as_one

    sums = np.pad(np.cumsum(wrong_ways * lengths, axis=1), ((0, 0), (1, 0))) / girth
    ahead = sums[:, None, places] - sums[:, places, None] + sums[:, -1, None, None] * (places < places[:, None])
    count, best, choice = len(places), np.inf, np.zeros(4, dtype=np.int64)
    first_row, end, last_row, start = ahead + as_one
    for side in (first_row, last_row):
        np.fill_diagonal(side, np.inf)
    for side in (end, start):
        np.fill_diagonal(side, as_one + as_two)
    for a in range(count):
        order = (a + np.arange(count + 1)) % count
        backward = np.where(np.tri(count + 1, k=-1, dtype=bool), np.inf, 0.0)
        to_c = first_row[a, order][:-1, None] + (end[np.ix_(order, order)] + backward)[:-1, :-1]
        from_c = (last_row[np.ix_(order, order)] + backward)[:-1] + start[order, a]
        totals = to_c.min(axis=0) + from_c.min(axis=1)
        if totals[c := int(totals.argmin())] < best:
            best, choice = totals[c], order[[0, to_c[:, c].argmin(), c, from_c[c].argmin()]]
    corners: Ints = path[places[choice]]
    return corners


def _places_tried(skin: Skin, region: int, loop: list[SeamLeg]) -> tuple[Ints, Floats]:
    """Places along the loop's path that may be corners, and 1 for each that is a junction."""
    counts = [len(leg.vertices) - 1 for leg in loop]
    junctions = np.cumsum([0, *counts[:-1]])
    along = girths(skin.shrunk[path_of(loop)])
    spread = np.searchsorted(along, np.linspace(0, along[-1], PLACES_TRIED, endpoint=False)).clip(0, len(along) - 2)
    if len(loop) > 2 and skin.facing[region, 2] > FACES_UP:
        spread = spread[:0]
    elif len(loop) > 2:
        # A corner within a neighbour's edge would divide that edge, and the profile has no neighbour.
        spread = spread[np.repeat([leg.beyond == MIRROR for leg in loop], counts)[spread]]
    apart = np.abs(along[spread, None] - np.append(along[junctions], along[-1])).min(axis=1)
    places = np.union1d(junctions, spread[apart > along[-1] / PLACES_TRIED / 2])
    return places, np.isin(places, junctions).astype(float)


def _convex_turns(skin: Skin, region: int, path: Ints) -> Floats:
    """How much the edge turns at each vertex of a closed path; negative where the region is reflex."""
    faces = skin.faces[skin.regions == region]
    rays = np.diff(skin.vertices[faces[:, [2, 0, 1, 2, 0]]], axis=1)
    angles = np.arctan2(
        np.linalg.norm(np.cross(rays[:, :3], rays[:, 1:]), axis=2), -(rays[:, :3] * rays[:, 1:]).sum(axis=2)
    )
    inside = np.bincount(faces.ravel(), angles.ravel(), len(skin.vertices))[path]
    turns: Floats = turns_along(skin.vertices[path], WIDER * REACH * skin.length)
    return np.where(inside > 1.1 * np.pi, -turns, turns)
