"""The members of the shell in a section: keel, bottom, bilge, side, sheer strake and deck."""

import math
from typing import NamedTuple

import numpy as np
import shapely

from hullgeom.core.arrays import Floats
from hullgeom.rules.structure.plate_lines import edges_of, lengths_of, split_at_levels
from hullgeom.ship.decks import HIGHEST_CAMBER
from hullgeom.ship.schema.steel import MemberName

# A line's slope is 0° on a flat bottom, 90° on an upright side and 180° on a flat deck. From this one on it is deck.
DECK_SLOPE = 150
# The bilge begins and ends where the shell has turned by so many degrees from the bottom and from the side.
TURNED = 4
# A bilge with a greater radius than this share of the breadth is too flat to stiffen itself.
FLATTEST_BILGE = 0.25
# A part of the deck that rises more steeply than the first, by more metres than the second, is the side of a trunk.
CAMBER_SLOPE, LOWEST_TRUNK = 0.25, 0.1


class ShellSection(NamedTuple):
    """A hull's section, and its lines by member. Each has the ship on its left.

    Attributes:
        keel, deck: The z of the lowest point, and of the deck at the side.
        bilge_radius: It is NaN if the bilge is sharp or flat.
    """

    region: shapely.Polygon
    breadth: float
    keel: float
    deck: float
    bilge_radius: float
    lines: list[tuple[MemberName, Floats]]

    @property
    def depth(self) -> float:
        """The height of the deck at the side above the keel."""
        return self.deck - self.keel

    @property
    def girder_top(self) -> float:
        """The z at which the deck's modulus is taken: the deck at the side, or the top of a trunk, which bears more."""
        crown, deck = self.region.bounds[3], np.array([ends for member, ends in self.lines if member == "deck"])
        run, rise = np.abs(np.diff(deck.reshape(-1, 2, 2), axis=1)[:, 0]).T
        walls = rise[rise > CAMBER_SLOPE * run].max(initial=0)
        is_a_trunk = walls > LOWEST_TRUNK or crown - self.deck > HIGHEST_CAMBER * self.breadth
        return crown if is_a_trunk else self.deck


def shell_of(region: shapely.Polygon, deck: float, strake_width: float) -> ShellSection:
    """The shell of a section, whose keel and sheer strake are `strake_width` metres wide."""
    (starboard, keel, port, _), edges = region.bounds, edges_of(region)
    breadth, half_depth = port - starboard, (keel + deck) / 2
    (run, rise), (y, z) = (edges[:, 1] - edges[:, 0]).T, edges.mean(axis=1).T
    slopes = np.degrees(np.abs(np.arctan2(rise, run)))
    is_deck = ((slopes > DECK_SLOPE) & (z > half_depth)) | (z > deck)

    def slope_near(y: float, z: float) -> float:
        return float(slopes[shapely.distance(shapely.linestrings(edges), shapely.Point(y, z)).argmin()])

    floor, wall = slope_near(breadth / 8, keel), slope_near(port, half_depth)
    is_bilge = (floor + TURNED < slopes) & (slopes < wall - TURNED) & (np.abs(y) > breadth / 8) & (z < half_depth)
    radius = max(_radius(edges[is_bilge & (side * y > 0)]) for side in (1, -1))
    if radius > FLATTEST_BILGE * breadth:
        is_bilge[:], radius = False, math.nan

    lines: list[tuple[MemberName, Floats]] = []
    for k, edge in enumerate(edges):
        if is_deck[k] or is_bilge[k]:
            lines.append(("deck" if is_deck[k] else "bilge", edge))
        elif slopes[k] < (floor + wall) / 2 and z[k] < half_depth:
            parts = split_at_levels(edge, 0, (-strake_width / 2, strake_width / 2))
            lines += [("keel" if abs(part[:, 0].mean()) < strake_width / 2 else "bottom", part) for part in parts]
        else:
            parts = split_at_levels(edge, 1, [deck - strake_width])
            lines += [("sheer strake" if part[:, 1].mean() > deck - strake_width else "side", part) for part in parts]
    return ShellSection(region, breadth, keel, deck, radius, lines)


def _radius(bilge: Floats) -> float:
    """The radius of the circle through the two ends of a bilge and its middle. A straight one's is infinite."""
    if len(bilge) < 2:
        return math.inf
    points = bilge.reshape(-1, 2)
    outward = np.abs(points[:, 0]) + points[:, 1]
    ends = points[[outward.argmin(), outward.argmax()]]
    (run, rise), chord = ends[1] - ends[0], float(lengths_of(ends))
    heights = np.abs((points - ends[0]) @ np.array([-rise, run])) / chord
    if not (height := float(heights.max())):
        return math.inf
    return float(np.linalg.norm(ends - points[heights.argmax()], axis=1).prod() / (2 * height))
