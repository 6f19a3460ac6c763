"""Part a region at a knuckle that fades out, by carrying the knuckle on along a row to the region's ends."""

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.fitting.skin import Skin
from hullgeom.geometry.fitting.square_map import SquareMap
from hullgeom.geometry.mesh.topology import unit_vectors
from hullgeom.geometry.panelling.chains import angles_between, chains_of, girths

# A knuckle is at least this share of the length long, and turns by this angle on average. Less is faired away.
SHORTEST, SLIGHTEST_KNUCKLE = 0.08, np.radians(8)
# It runs fore and aft for at least this share of its length, and bends by less than this from edge to edge.
LENGTHWISE, STRAIGHT_ON = 0.7, np.radians(20)
# It ends on the region's edge if it comes within this share of the girth.
ON_THE_EDGE = 0.02


def longest_knuckle(skin: Skin, turns: Floats) -> tuple[int, Ints] | None:
    """The region and the vertices of the weightiest knuckle that parts no regions yet, by the `crease_turns`."""
    one, other = skin.edges.pairs()
    steps = np.diff(skin.vertices[skin.edges.ends(one)], axis=1)[:, 0]
    is_inner = skin.regions[one // 3] == skin.regions[other // 3]
    chosen = np.flatnonzero((turns > 0) & is_inner & (np.abs(unit_vectors(steps)[:, 0]) > LENGTHWISE / 2))
    ends = skin.edges.ends(one[chosen])
    ends = np.where(steps[chosen, :1] > 0, ends, ends[:, ::-1])
    # Where creases branch, the sharpest edge that arrives from aft goes on into the sharpest that leaves forward.
    order = np.argsort(-turns[chosen])
    kept = np.intersect1d(*(order[np.unique(ends[order, k], return_index=True)[1]] for k in (0, 1)))
    chosen, ends = chosen[kept], ends[kept]
    arriving, leaving = np.zeros((2, *skin.vertices.shape))
    arriving[ends[:, 1]] = leaving[ends[:, 0]] = np.diff(skin.vertices[ends], axis=1)[:, 0]
    best, found = 0.0, None
    for chain in chains_of(ends, angles_between(arriving, leaving) > STRAIGHT_ON):
        points, regions = skin.vertices[chain.vertices], skin.regions[one[chosen[chain.edges]] // 3]
        along = girths(points)
        weight = float(np.diff(along) @ turns[chosen[chain.edges]])
        is_long = np.ptp(points[:, 0]) > max(SHORTEST * skin.length, LENGTHWISE * along[-1])
        if is_long and weight > max(best, SLIGHTEST_KNUCKLE * along[-1]) and not np.ptp(regions):
            best, found = weight, (int(regions[0]), chain.vertices)
    return found


def cut_at_knuckle(skin: Skin, region: int, square: SquareMap, knuckle: Ints) -> Skin:
    """The skin with the region in two, or more."""
    on_it = np.searchsorted(square.used, knuckle)
    u, v = square.places[on_it[np.argsort(square.places[on_it, 0])]].T
    aft, fore = (-1.0 if end < ON_THE_EDGE else 2.0 if end > 1 - ON_THE_EDGE else end for end in v[[0, -1]])
    over = np.full(len(skin.vertices), np.nan)
    over[square.used] = square.places[:, 1] - np.interp(square.places[:, 0], u, v, left=aft, right=fore)
    over[knuckle] = 0.0
    over[np.abs(over) < 1e-6] = 0.0
    skin, is_above = skin.cut(over)
    return skin.divided(is_above & (skin.regions == region))
