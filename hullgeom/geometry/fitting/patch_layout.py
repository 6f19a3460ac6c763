"""Lay a body out in regions that each make one patch."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import GeometryError
from hullgeom.core.findings import near
from hullgeom.geometry.fitting.four_sides import FourSides, corners_for
from hullgeom.geometry.fitting.knuckle_cuts import cut_at_knuckle, longest_knuckle
from hullgeom.geometry.fitting.parting import FACES_UP, crease_turns, parted
from hullgeom.geometry.fitting.seams import CORNER, MIRROR, REACH, Seam, loops_of, path_of, seams_of
from hullgeom.geometry.fitting.skin import FlatPlane, Skin
from hullgeom.geometry.fitting.square_map import mapped
from hullgeom.geometry.mesh.nearest_points import NearestPoints
from hullgeom.geometry.mesh.topology import bounds_of, unit_vectors
from hullgeom.geometry.panelling.chains import girths, points_at

# A body is its own mirror image, or another's, if none of so many vertices misses by more than the first share of the
# length, and they miss by less than the second on average. That leaves room for sides that were meshed differently.
VERTICES_MIRRORED, MIRROR_MISS, MEAN_MIRROR_MISS = 5000, 2e-3, 1e-4
# A region wraps round if this share of its area is seen from each of two opposite sides. Unless those are port and
# starboard, its mean normal must also be shorter than that, as a tube's is and a half hull's is not.
SEEN_FROM_BOTH_SIDES, CLOSED = 0.2, 0.35
# A region is cut at most so often at knuckles that fade out, and all of them at most so often for other reasons.
MOST_KNUCKLES, MOST_CUTS = 3, 40
# A body with more regions than these has too much detail for a few patches.
MOST_CURVED, MOST_REGIONS = 60, 2000


class PatchLayout(NamedTuple):
    """A skin in its final regions, their seams, and the corners of each that is not flat, in the order of fitting."""

    skin: Skin
    seams: list[Seam]
    corners: dict[int, Ints]


def are_mirror_images(vertices: Floats, other: NearestPoints, plane: float, length: float) -> bool:
    """Whether some vertices lie on a mesh when they are mirrored in the plane y = `plane`."""
    mirrored = vertices[:: len(vertices) // VERTICES_MIRRORED + 1] * (1, -1, 1) + (0, 2 * plane, 0)
    misses = np.abs(other.to(mirrored, MIRROR_MISS * length).distances) / length
    return bool(misses.max() < MIRROR_MISS and misses.mean() < MEAN_MIRROR_MISS)


def laid_out(vertices: Floats, faces: Ints, body: NearestPoints, length: float) -> PatchLayout:
    """The layout of one closed body, or of its port half if it is symmetric."""
    skin = Skin(vertices, faces, np.zeros(len(faces), dtype=np.int64), np.arange(len(faces)), body, None, length)
    middle = float(bounds_of(vertices)[:, 1].mean())
    middle = 0.0 if abs(middle) < MEAN_MIRROR_MISS * length else middle
    if are_mirror_images(vertices, body, middle, length):
        centreplane = FlatPlane(np.array([0.0, 1.0, 0.0]), middle)
        skin, is_port = replace(skin, centreplane=centreplane).beside(centreplane, 0)
        skin = skin.only(is_port)
    skin = parted(skin)
    _require_few_regions(skin)
    for _ in range(MOST_CUTS):
        if (cut := _unwrapped(skin) or _cut_at_a_step(skin)) is None:
            break
        skin = cut
    skin = skin.subdivided()
    for _ in range(MOST_KNUCKLES):
        if (knuckle := longest_knuckle(skin, crease_turns(skin))) is None:
            break
        region, vertices_on_it = knuckle
        corners = _corners(skin, seams_of(skin), region)
        outline, *holes = loops_of(skin, seams_of(skin, corners), region)
        square = mapped(skin, region, FourSides.of(outline, corners), holes, {})
        skin = cut_at_knuckle(skin, region, square, vertices_on_it)
    chosen: dict[int, Ints] = {}
    seams = seams_of(skin)
    for region in _in_turn(skin, seams):
        chosen[region] = _corners(skin, seams, region)
        if not set(chosen[region]) <= {end for seam in seams for end in seam.vertices[[0, -1]]}:
            seams = seams_of(skin, np.concatenate(list(chosen.values())))
    return PatchLayout(skin, seams, chosen)


def _curved(skin: Skin) -> list[int]:
    """The regions that are not flat, from the largest down."""
    return [int(region) for region in np.argsort(-skin.areas) if skin.planes[region] is None]


def _in_turn(skin: Skin, seams: list[Seam]) -> list[int]:
    """The order of fitting: the largest region, and then outward from it, so that few lie between two fitted edges."""
    waiting, done = _curved(skin), list[int]()
    pairs = {(seam.left, seam.right) for seam in seams} | {(seam.right, seam.left) for seam in seams}
    is_deck = skin.is_ruled | (skin.facing[:, 2] > FACES_UP)
    while waiting:
        done.append(min(waiting, key=lambda region: (is_deck[region], not any((region, k) in pairs for k in done))))
        waiting.remove(done[-1])
    return done


def _require_few_regions(skin: Skin) -> None:
    if len(curved := _curved(skin)) > MOST_CURVED or len(skin.areas) > MOST_REGIONS:
        raise GeometryError(
            f"its sharp edges part it into {len(skin.areas)} faces, of which {len(curved)} are curved, and the limits "
            f"are {MOST_REGIONS} and {MOST_CURVED}"
        )


def _corners(skin: Skin, seams: list[Seam], region: int) -> Ints:
    """The corners of a region, which must be a disc, with or without holes."""
    loops, faces = loops_of(skin, seams, region), skin.faces[skin.regions == region]
    rims = [path_of(loop)[1:] for loop in loops]
    on_rims = sum(map(len, rims))
    euler = len(np.unique(faces)) - (3 * len(faces) + on_rims) // 2 + len(faces)
    if not loops or euler != 2 - len(loops) or len(np.unique(np.concatenate(rims))) < on_rims:
        place = near(skin.vertices[faces].mean(axis=(0, 1)))
        raise GeometryError(f"its surface round {place} joins itself with no sharp edge to part it at")
    return corners_for(skin, region, loops[0])


def _unwrapped(skin: Skin) -> Skin | None:
    """The skin with the first region that wraps round cut in two, as a rudder is into its sides; or None."""
    for region in _curved(skin):
        vectors = skin.vectors[skin.regions == region]
        corners = skin.vertices[skin.faces[skin.regions == region]]
        directions = [np.array([0.0, 1.0, 0.0])]
        if np.linalg.norm(skin.facing[region]) < CLOSED:
            directions.insert(0, np.linalg.eigh(unit_vectors(vectors).T @ vectors)[1][:, -1])
        for direction in directions:
            seen = vectors @ direction
            if min(seen[seen > 0].sum(), -seen[seen < 0].sum()) > SEEN_FROM_BOTH_SIDES * skin.areas[region]:
                # Midway between the two sides.
                offset = np.abs(seen) @ (corners.mean(axis=1) @ direction) / np.abs(seen).sum()
                cut, is_outside = skin.beside(FlatPlane(direction, float(offset)), region)
                return cut.divided(is_outside)
    return None


def _cut_at_a_step(skin: Skin) -> Skin | None:
    """The skin with the side of a forecastle or a poop cut off along the line of the deck below it; or None."""
    seams, reach = seams_of(skin), REACH * skin.length
    for region in (region for region in _curved(skin) if abs(skin.facing[region, 1]) > 1 - FACES_UP):
        for loop in loops_of(skin, seams, region)[:1]:
            for before, after in zip(loop, loop[1:] + loop[:1], strict=True):
                for deck, wall in ((before.reversed(), after), (after, before.reversed())):
                    level, rising = (_setting_out(skin.vertices[leg.vertices], reach) for leg in (deck, wall))
                    is_a_deck = deck.beyond != MIRROR and skin.facing[deck.beyond, 2] > FACES_UP and abs(level[0]) > FACES_UP
                    if is_a_deck and rising[2] > np.sin(CORNER) and abs(level[2]) < np.sin(CORNER) / 2:
                        if cut := _without_the_erection(skin, region, deck.vertices[0], wall.vertices[1], level):
                            return cut
    return None


def _setting_out(points: Floats, reach: float) -> Floats:
    """The direction in which a curve leaves its first point."""
    return unit_vectors(points_at(points, girths(points), np.array([reach]))[0] - points[0])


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
