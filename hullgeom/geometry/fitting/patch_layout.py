"""Lay a body out in regions that each make one patch."""

from collections import defaultdict
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import GeometryError
from hullgeom.core.findings import near
from hullgeom.geometry.fitting.four_sides import FourSides, corners_for
from hullgeom.geometry.fitting.knuckle_cuts import cut_at_a_knuckle
from hullgeom.geometry.fitting.notches import edges_of, notches_in
from hullgeom.geometry.fitting.parting import FACES_UP, parted, without_scraps
from hullgeom.geometry.fitting.seams import CORNER, MIRROR, REACH, Leg, Seam, loops_of, path_of, seams_of, setting_out
from hullgeom.geometry.fitting.skin import FlatPlane, Skin
from hullgeom.geometry.fitting.square_map import mapped
from hullgeom.geometry.mesh.nearest_points import NearestPoints
from hullgeom.geometry.mesh.topology import bounds_of, unit_vectors

# A body is its own mirror image, or another's, if none of so many vertices misses by more than the first share of the
# length, and they miss by less than the second on average. That leaves room for sides that were meshed differently.
VERTICES_MIRRORED, MIRROR_MISS, MEAN_MIRROR_MISS = 5000, 4e-3, 1e-4
# A region wraps round if this share of its area is seen from each of two opposite sides. Unless those are port and
# starboard, its mean normal must also be shorter than that, as a tube's is and a half hull's is not.
SEEN_FROM_BOTH_SIDES, CLOSED = 0.2, 0.35
# The tip of a region is this share of its length.
TIP = 1e-4
# A body is cut at most so often at knuckles that fade out, and so often for other reasons.
MOST_KNUCKLES, MOST_CUTS = 4, 40
# Knuckles are looked for in the regions that have more than this share of the area.
KNUCKLED = 0.03
# A flaw is faired away if it is within this share of the worst distance, or of that share of the length if it is less.
SLACK, LARGEST_FLAW = 0.6, 1e-3
# A body with more regions than these has too much detail for a few patches.
MOST_CURVED, MOST_REGIONS = 60, 2000


class PatchLayout(NamedTuple):
    """A skin in its final regions, their seams, and the corners and notches of each that is not flat, in the order of fitting."""

    skin: Skin
    seams: list[Seam]
    corners: dict[int, Ints]
    notches: dict[int, list[tuple[int, int]]]


def are_mirror_images(vertices: Floats, other: NearestPoints, plane: float, length: float) -> bool:
    """Whether some vertices lie on a mesh when they are mirrored in the plane y = `plane`."""
    mirrored = vertices[:: len(vertices) // VERTICES_MIRRORED + 1] * (1, -1, 1) + (0, 2 * plane, 0)
    misses = np.abs(other.to(mirrored, MIRROR_MISS * length).distances) / length
    return bool(misses.max() < MIRROR_MISS and misses.mean() < MEAN_MIRROR_MISS)


def laid_out(
    vertices: Floats, faces: Ints, body: NearestPoints, length: float, worst: float, is_bold: bool
) -> PatchLayout:
    """The layout of one closed body, or of its port half if it is symmetric. A bold one fairs small regions away."""
    slack = SLACK * min(worst, LARGEST_FLAW * length)
    skin = Skin(vertices, faces, np.zeros(len(faces), dtype=np.int64), np.zeros(len(faces)), body, None, length, slack)
    skin = skin.without_needles()
    middle = float(bounds_of(vertices)[:, 1].mean())
    middle = 0.0 if abs(middle) < MEAN_MIRROR_MISS * length else middle
    if are_mirror_images(vertices, body, middle, length):
        centreplane = FlatPlane(np.array([0.0, 1.0, 0.0]), middle)
        skin, is_port = replace(skin, centreplane=centreplane).beside(centreplane, 0)
        skin = skin.only(is_port).without_pinholes()
    skin = parted(skin, is_bold)
    _require_few_regions(skin)
    for _ in range(MOST_CUTS):
        if (cut := _unwrapped(skin) or _cut_at_a_step(skin)) is None:
            break
        skin = without_scraps(cut)
    skin = without_scraps(_cut_at_knuckles(skin.subdivided()))
    seams, corners = seams_of(skin), dict[int, Ints]()
    notches, waits_for = _notches(skin, seams)
    for region in _in_turn(skin, seams, waits_for):
        corners[region] = corners_for(skin, region, edges_of(skin, seams, region, notches[region]).around)
        if not set(corners[region]) <= {end for seam in seams for end in seam.vertices[[0, -1]]}:
            seams = seams_of(skin, np.concatenate(list(corners.values())))
    return PatchLayout(skin, seams, corners, notches)


def _notches(skin: Skin, seams: list[Seam]) -> tuple[dict[int, list[tuple[int, int]]], dict[int, set[int]]]:
    """Each curved region's notches, and the regions that must be fitted and trimmed before it."""
    notches, waits_for, taken = {}, defaultdict[int, set[int]](set), set[Seam]()
    for region in _curved(skin):
        around, *holes = _loops_of_a_disc(skin, seams, region)
        if any(leg.seam in taken for hole in holes for leg in hole):
            raise GeometryError(
                f"two of its faces are cut into each other near {near(skin.vertices[holes[0][0].vertices[0]])}"
            )
        notches[region] = notches_in(skin, around, taken)
        for leg in chain(*edges_of(skin, seams, region, notches[region]).trimmed):
            taken.add(leg.seam)
            waits_for[leg.beyond].add(region)
    return notches, waits_for


def _cut_at_knuckles(skin: Skin) -> Skin:
    """The skin with its shell parted at the knuckles that fade out."""
    without: set[float] = set()
    while len(skin.knuckles) < MOST_KNUCKLES:
        is_shell = ~skin.is_ruled & (skin.facing[:, 2] < FACES_UP) & (skin.areas > KNUCKLED * skin.areas.sum())
        # A cut renumbers the regions, so one that has no knuckle is known by its area.
        waiting = [region for region in _curved(skin) if is_shell[region] and skin.areas[region] not in without]
        if not waiting:
            break
        region, seams = waiting[0], seams_of(skin)
        notches = notches_in(skin, _loops_of_a_disc(skin, seams, region)[0], set())
        corners = corners_for(skin, region, edges_of(skin, seams, region, notches).around)
        edges = edges_of(skin, seams_of(skin, corners), region, notches)
        without.add(skin.areas[region])
        skin = (
            cut_at_a_knuckle(skin, region, mapped(skin, region, FourSides.of(edges.around, corners), edges.trimmed, {}))
            or skin
        )
    return skin


def _curved(skin: Skin) -> list[int]:
    """The regions that are not flat, from the largest down."""
    return [int(region) for region in np.argsort(-skin.areas) if skin.planes[region] is None]


def _in_turn(skin: Skin, seams: list[Seam], waits_for: dict[int, set[int]]) -> list[int]:
    """The order of fitting: the shell, the decks and the ends. Each takes its neighbours' knots, so the plainer come later.

    The shell is taken from its largest region outward, so that few lie between two fitted edges.
    """
    waiting, done = _curved(skin), list[int]()
    pairs = {(seam.left, seam.right) for seam in seams} | {(seam.right, seam.left) for seam in seams}
    ahead, _, up = skin.facing.T
    is_an_end, is_a_deck = np.abs(ahead) > FACES_UP, skin.is_ruled | (up > FACES_UP)
    ranks = np.where(is_an_end & ~skin.is_ruled, 2, is_a_deck)
    while waiting:
        ready = [region for region in waiting if waits_for[region] <= set(done)] or waiting
        done.append(min(ready, key=lambda region: (ranks[region], not any((region, k) in pairs for k in done))))
        waiting.remove(done[-1])
    return done


def _require_few_regions(skin: Skin) -> None:
    if len(curved := _curved(skin)) > MOST_CURVED or len(skin.areas) > MOST_REGIONS:
        raise GeometryError(
            f"its sharp edges part it into {len(skin.areas)} faces, of which {len(curved)} are curved, and the limits "
            f"are {MOST_REGIONS} and {MOST_CURVED}"
        )


def _loops_of_a_disc(skin: Skin, seams: list[Seam], region: int) -> list[list[Leg]]:
    """The loops of a region, which must be a disc, with or without holes."""
    loops, faces = loops_of(skin, seams, region), skin.faces[skin.regions == region]
    rims = [path_of(loop)[1:] for loop in loops]
    on_rims = sum(map(len, rims))
    euler = len(np.unique(faces)) - (3 * len(faces) + on_rims) // 2 + len(faces)
    if not loops or euler != 2 - len(loops) or len(np.unique(np.concatenate(rims))) < on_rims:
        place = near(skin.vertices[faces].mean(axis=(0, 1)))
        raise GeometryError(f"its surface round {place} joins itself with no sharp edge to part it at")
    return loops


def _unwrapped(skin: Skin) -> Skin | None:
    """The skin with the first region that wraps round cut in two, as a rudder is into its sides; or None."""
    for region in _curved(skin):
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


def _cut_at_a_step(skin: Skin) -> Skin | None:
    """The skin with the side of a forecastle or a poop cut off along the line of the deck below it; or None."""
    seams, reach = seams_of(skin), REACH * skin.length
    for region in (region for region in _curved(skin) if abs(skin.facing[region, 1]) > 1 - FACES_UP):
        for loop in loops_of(skin, seams, region)[:1]:
            for before, after in zip(loop, loop[1:] + loop[:1], strict=True):
                for deck, wall in ((before.reversed(), after), (after, before.reversed())):
                    level, rising = (setting_out(skin.vertices[leg.vertices], reach) for leg in (deck, wall))
                    is_a_deck = (
                        deck.beyond != MIRROR and skin.facing[deck.beyond, 2] > FACES_UP and abs(level[0]) > FACES_UP
                    )
                    if is_a_deck and rising[2] > np.sin(CORNER) and abs(level[2]) < np.sin(CORNER) / 2:
                        if cut := _without_the_erection(skin, region, deck.vertices[0], wall.vertices[1], level):
                            return cut
    return None


def _without_the_erection(skin: Skin, region: int, foot: int, on_the_wall: int, level: Floats) -> Skin | None:
    corner, up = skin.vertices[foot], unit_vectors(np.array([-level[2] / level[0], 0.0, 1.0]))
    heights, used = np.full(len(skin.vertices), np.nan), np.unique(skin.faces[skin.regions == region])
    heights[used] = (skin.vertices[used] - corner) @ up
    cut, is_above = skin.cut(np.where(np.abs(heights) < 1e-6 * skin.length, 0.0, heights))
    parts = cut.divided(is_above & (cut.regions == region))
    at_the_wall = (cut.faces == on_the_wall).any(axis=1) & is_above & (cut.regions == region)
    if not at_the_wall.any():
        return None
    is_erection = parts.regions == parts.regions[at_the_wall.argmax()]
    share = np.linalg.norm(cut.vectors[is_erection], axis=1).sum() / skin.areas[region]
    return cut.divided(is_erection) if share < 0.5 else None
