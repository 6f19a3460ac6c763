"""Cut a region where no sharp edge does, if one net could not cover it in good order."""

from collections.abc import Iterator

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.fitting.parting import SMALLEST
from hullgeom.geometry.fitting.seams import CORNER, MIRROR, REACH, SeamLeg, loops_of, seams_of
from hullgeom.geometry.fitting.skin import FACES_UP, FlatPlane, Skin
from hullgeom.geometry.mesh.edge_chains import setting_out
from hullgeom.geometry.mesh.topology import unit_vectors

# A region wraps round if this share of its area is seen from each of two opposite sides. Unless those are port and
# starboard, its mean normal must also be shorter than that, as a tube's is and a half hull's is not.
SEEN_FROM_BOTH_SIDES, CLOSED = 0.2, 0.35
# The tip of a region is this share of its length.
TIP = 1e-4
# The side of a forecastle or a poop is less than the first share of the shell, and a tongue less than the second.
ERECTION, TONGUE = 0.5, 0.03


def unwrapped(skin: Skin) -> Skin | None:
    """The skin with the first region that wraps round cut in two, as a rudder is into its sides; or None."""
    for region in skin.curved:
        vectors = skin.vectors[skin.regions == region]
        directions = [np.array([0.0, 1.0, 0.0])]
        if np.linalg.norm(skin.facing[region]) < CLOSED:
            directions.insert(0, np.linalg.eigh(unit_vectors(vectors).T @ vectors)[1][:, -1])
        for direction in directions:
            seen = vectors @ direction
            if min(seen[seen > 0].sum(), -seen[seen < 0].sum()) > SEEN_FROM_BOTH_SIDES * skin.areas[region]:
                offset = _through_the_tip(skin.vertices[np.unique(skin.faces[skin.regions == region])], direction)
                cut, is_outside = skin.beside(FlatPlane(direction, offset), region)
                return cut.divided(is_outside)
    return None


def _through_the_tip(points: Floats, direction: Floats) -> float:
    """The place along a direction of the middle of the finer end of some points, such as a demihull's stem."""
    along, across = points[:, np.argmax(np.ptp(points, axis=0) * (1 - direction**2))], points @ direction
    ends = (across[np.abs(along - end) <= TIP * np.ptp(along)] for end in (along.min(), along.max()))
    finer = min(ends, key=np.ptp)
    return float(finer.min() + finer.max()) / 2


def cut_at_a_step(skin: Skin) -> Skin | None:
    """The skin with the side of a forecastle or a poop cut off along the line of the deck below it; or None."""
    seams, reach = seams_of(skin), REACH * skin.length
    for region in (region for region in skin.curved if abs(skin.facing[region, 1]) > 1 - FACES_UP):
        for deck, wall in _from_each_junction(loops_of(skin, seams, region)[:1]):
            level, rising = (setting_out(skin.vertices[leg.vertices], reach) for leg in (deck, wall))
            is_a_deck = deck.beyond != MIRROR and skin.facing[deck.beyond, 2] > FACES_UP
            is_a_step = abs(level[0]) > FACES_UP and abs(level[2]) < np.sin(CORNER) / 2 and rising[2] > np.sin(CORNER)
            if is_a_deck and is_a_step:
                up = unit_vectors(np.array([-level[2] / level[0], 0.0, 1.0]))
                if cut := _cut_off(skin, region, wall, up, ERECTION):
                    return cut
    return None


def _from_each_junction(loops: list[list[SeamLeg]]) -> Iterator[tuple[SeamLeg, SeamLeg]]:
    """The two legs that leave each junction, in both orders."""
    for loop in loops:
        for before, after in zip(loop, loop[1:] + loop[:1], strict=True):
            yield before.reversed(), after
            yield after, before.reversed()


def cut_at_a_slit(skin: Skin) -> Skin | None:
    """The skin with a tongue cut off where it leaves its region, as the sole of a skeg leaves the bottom; or None."""
    seams, reach = seams_of(skin), REACH * skin.length
    for region in skin.curved:
        for one, other in _from_each_junction(loops_of(skin, seams, region)[:1]):
            way, other_way = (setting_out(skin.vertices[leg.vertices], reach) for leg in (one, other))
            if way @ other_way > np.cos(CORNER) and (cut := _cut_off(skin, region, one, way, TONGUE)):
                return cut
    return None


def _cut_off(skin: Skin, region: int, leg: SeamLeg, direction: Floats, largest: float) -> Skin | None:
    """The skin with the part of a region cut off that lies along a leg, beyond a plane through that leg's start.

    It is None if that part has more than the `largest` share of the region.
    """
    cut, is_beyond = skin.beside(FlatPlane(direction, float(skin.vertices[leg.vertices[0]] @ direction)), region)
    at_the_leg = np.isin(cut.faces, leg.vertices[len(leg.vertices) // 2]).any(axis=1) & is_beyond
    if not at_the_leg.any():
        return None
    parts = cut.divided(is_beyond).regions
    is_cut_off = parts == parts[at_the_leg.argmax()]
    area = np.linalg.norm(cut.vectors[is_cut_off], axis=1).sum()
    return cut.divided(is_cut_off) if (SMALLEST * skin.slack) ** 2 < area < largest * skin.areas[region] else None
