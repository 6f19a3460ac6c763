"""Lay a body out in regions that each make one patch."""

from collections import defaultdict
from itertools import chain
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import GeometryError
from hullgeom.core.findings import near
from hullgeom.geometry.fitting.four_sides import FourSides, corners_for
from hullgeom.geometry.fitting.halving import halved
from hullgeom.geometry.fitting.knuckle_cuts import cut_at_a_knuckle
from hullgeom.geometry.fitting.mesh_flaws import without_needles
from hullgeom.geometry.fitting.notches import edges_of, notches_in
from hullgeom.geometry.fitting.parting import parted, without_scraps
from hullgeom.geometry.fitting.region_cuts import cut_at_a_slit, cut_at_a_step, unwrapped
from hullgeom.geometry.fitting.seams import Seam, SeamLeg, loops_of, path_of, seams_of
from hullgeom.geometry.fitting.skin import FACES_UP, Skin
from hullgeom.geometry.fitting.square_map import mapped
from hullgeom.geometry.mesh.nearest_points import NearestPoints

# A body is cut at most so often at knuckles that fade out, and so often for other reasons.
MOST_KNUCKLES, MOST_CUTS = 4, 40
# Knuckles are looked for in the regions that have more than this share of the area.
KNUCKLED = 0.03
# A flaw is faired away if it is within this share of the worst distance, or of that share of the length if it is less.
SLACK, LARGEST_FLAW = 0.6, 1e-3
# A body with more regions than these has too much detail for a few patches.
MOST_CURVED, MOST_REGIONS = 60, 2000


class PatchLayout(NamedTuple):
    """A skin in its final regions, their seams, and each curved one's corners and notches, in the order of fitting."""

    skin: Skin
    seams: list[Seam]
    corners: dict[int, Ints]
    notches: dict[int, list[tuple[int, int]]]


def laid_out(
    vertices: Floats, faces: Ints, body: NearestPoints, length: float, worst: float, is_bold: bool
) -> PatchLayout:
    """The layout of one closed body, or of its port half if it is symmetric. A bold one fairs small regions away."""
    slack = SLACK * min(worst, LARGEST_FLAW * length)
    skin = Skin(vertices, faces, np.zeros(len(faces), dtype=np.int64), np.zeros(len(faces)), body, None, length, slack)
    skin = parted(halved(without_needles(skin)), is_bold)
    _require_few_regions(skin)
    for _ in range(MOST_CUTS):
        if (cut := unwrapped(skin) or cut_at_a_step(skin) or cut_at_a_slit(skin)) is None:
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
    for region in skin.curved:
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
        waiting = [region for region in skin.curved if is_shell[region] and skin.areas[region] not in without]
        if not waiting:
            break
        region, seams = waiting[0], seams_of(skin)
        notches = notches_in(skin, _loops_of_a_disc(skin, seams, region)[0], set())
        corners = corners_for(skin, region, edges_of(skin, seams, region, notches).around)
        edges = edges_of(skin, seams_of(skin, corners), region, notches)
        without.add(skin.areas[region])
        square = mapped(skin, region, FourSides.of(edges.around, corners), edges.trimmed, {})
        skin = cut_at_a_knuckle(skin, region, square) or skin
    return skin


def _in_turn(skin: Skin, seams: list[Seam], waits_for: dict[int, set[int]]) -> list[int]:
    """The order of fitting: the shell, the decks, the ends. Each takes its neighbours' knots, so plain ones come last.

    The shell is taken from its largest region outward, so that few lie between two fitted edges.
    """
    waiting, done = skin.curved, list[int]()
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
    if len(curved := skin.curved) > MOST_CURVED or len(skin.areas) > MOST_REGIONS:
        raise GeometryError(
            f"its sharp edges divide it into {len(skin.areas)} faces, of which {len(curved)} are curved, and the "
            f"limits are {MOST_REGIONS} and {MOST_CURVED}"
        )


def _loops_of_a_disc(skin: Skin, seams: list[Seam], region: int) -> list[list[SeamLeg]]:
    """The loops of a region, which must be a disc, with or without holes."""
    loops, faces = loops_of(skin, seams, region), skin.faces[skin.regions == region]
    rims = [path_of(loop)[1:] for loop in loops]
    on_rims = sum(map(len, rims))
    euler = len(np.unique(faces)) - (3 * len(faces) + on_rims) // 2 + len(faces)
    if not loops or euler != 2 - len(loops) or len(np.unique(np.concatenate(rims))) < on_rims:
        place = near(skin.vertices[faces].mean(axis=(0, 1)))
        raise GeometryError(f"its surface near {place} closes on itself, and has no sharp edge at which to divide it")
    return loops
