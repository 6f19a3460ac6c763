"""Part a skin into regions at its deck edge, its transom and its chines."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.fitting.flat_areas import planes_in
from hullgeom.geometry.fitting.sharp_edges import DEEPEST_FACET, SLIGHTEST, STEEPEST_FACET, crease_turns, facet_depths
from hullgeom.geometry.fitting.skin import FACES_UP, Skin
from hullgeom.geometry.mesh.edge_chains import angles_between
from hullgeom.geometry.mesh.topology import components

# A mild edge is faired away if it runs across the ship, or bounds a curved region with less than that share of the
# area.
MILD, SMALL = np.radians(30), 0.004
# A curved region with less than this share of the area is never worth a patch.
SCRAP = 2e-4
# In a coarse mesh, any region with less than this share is a stray facet.
SMALL_AMONG_FACETS = 5e-4
# As multiples of the slack: a region is a flaw if it is narrower than the first, or fits in a square of the second.
NARROWEST, SMALLEST = 1.3, 4.0
# A mesh is coarse if that share of it has facets deeper than this share of the length, or if its mild creases are more
# than so many times as long as the hull.
FACETED, COARSE, MOST_MILD_CREASES = 0.03, 1e-4, 3.5
# An island is a dent if its area is less than so many times that which it covers.
SHALLOW = 2.0
# A flat is a face of its own if its edge is sharp all round, but for this share of its width.
WIDEST_GAP = 0.5
# Flaws may lie within flaws, so regions are joined in rounds.
ROUNDS = 30


class Borders(NamedTuple):
    """For each pair of regions that touch: their numbers, the border's length, its mean turn, and its share along x."""

    one: Ints
    other: Ints
    lengths: Floats
    turns: Floats
    lengthwise: Floats


def parted(skin: Skin, is_bold: bool) -> Skin:
    """The skin in the regions that its sharp edges enclose, without those that are only flaws.

    A bold parting takes the mesh as coarse, and every small region as a flaw.
    """
    left, right = (sides // 3 for sides in skin.edges.pairs())
    turns = crease_turns(skin)
    skin = replace(skin, depths=facet_depths(skin, turns))
    skin = replace(skin, is_coarse=is_bold or _shows_facets(skin, turns))
    # One sliver must not open a deck edge, so a steep edge parts the regions whatever lies beside it.
    is_smooth = (turns == 0) & (angles_between(skin.vectors[left], skin.vectors[right]) < STEEPEST_FACET)
    skin = skin.with_regions(components(len(skin.faces), left[is_smooth], right[is_smooth]))
    share = SMALL if is_bold else SMALL_AMONG_FACETS if skin.is_coarse else 0.0
    flaws = partial(_flaws, smallest=share)
    skin = _joined(_with_flat_faces(_joined(skin, turns, (flaws, _needless, _dents))), turns, (flaws,))
    if skin.is_coarse:
        skin = replace(skin, depths=facet_depths(skin, turns * (skin.regions[left] != skin.regions[right])))
    return skin


def without_scraps(skin: Skin) -> Skin:
    """The skin without the tiny regions that a cut leaves where it grazes an edge."""
    return _joined(skin, np.zeros(len(skin.edges.pairs()[0])), (partial(_flaws, smallest=0.0),))


def _shows_facets(skin: Skin, turns: Floats) -> bool:
    areas = np.linalg.norm(skin.vectors, axis=1)
    mild = skin.edges.ends(skin.edges.pairs()[0][(turns > 0) & (turns < MILD)])
    has_many_creases = np.ptp(skin.vertices[mild, 0], axis=1).sum() > MOST_MILD_CREASES * skin.length
    return bool(has_many_creases or areas[skin.depths > COARSE * skin.length].sum() > FACETED * areas.sum())


def _joined(skin: Skin, turns: Floats, rules: tuple[Callable[[Skin, Borders], Bools], ...]) -> Skin:
    """The skin without the borders that some rules pick. A rule has its turn when those before it pick none."""
    for _ in range(ROUNDS):
        borders = _borders(skin, turns)
        picked = next((joins for rule in rules if (joins := rule(skin, borders)).any()), None)
        if picked is None:
            break
        skin = skin.with_regions(components(len(skin.areas), borders.one[picked], borders.other[picked])[skin.regions])
    return skin


def _with_flat_faces(skin: Skin) -> Skin:
    """The skin with each flat as a region if nearly all its edge is sharp, as a transom's is above a keel."""
    sides = np.stack(skin.edges.pairs())
    lengths = np.linalg.norm(np.diff(skin.vertices[skin.edges.ends(sides[0])], axis=1)[:, 0], axis=1)
    is_border, is_a_face = np.ptp(skin.regions[sides // 3], axis=0) > 0, np.zeros(len(skin.faces), dtype=bool)
    for region in (region for region in skin.curved if not skin.is_ruled[region]):
        faces = np.flatnonzero(skin.regions == region)
        for _, is_in in planes_in(skin, faces):
            is_flat = np.isin(np.arange(len(skin.faces)), faces[is_in])
            is_its_edge = is_flat[sides // 3].sum(axis=0) == 1
            area = np.linalg.norm(skin.vectors[is_flat], axis=1).sum()
            gaps, outline = lengths[is_its_edge & ~is_border].sum(), lengths[is_its_edge].sum()
            if area > SMALL * skin.areas.sum() and gaps * outline < WIDEST_GAP * 2 * area:
                is_a_face |= is_flat
    return skin.divided(is_a_face) if is_a_face.any() else skin


def _borders(skin: Skin, turns: Floats) -> Borders:
    one, other = skin.edges.pairs()
    pairs = np.sort(skin.regions[np.column_stack([one, other]) // 3], axis=1)
    is_border = pairs[:, 0] != pairs[:, 1]
    steps = np.diff(skin.vertices[skin.edges.ends(one[is_border])], axis=1)[:, 0]
    keys, border = np.unique(pairs[is_border] @ (len(skin.areas), 1), return_inverse=True)
    lengths = np.linalg.norm(steps, axis=1) + 1e-300
    total, turning, run = (
        np.bincount(border, values).astype(float)
        for values in (lengths, lengths * turns[is_border], np.abs(steps[:, 0]))
    )
    return Borders(*np.divmod(keys, len(skin.areas)), total, turning / total, run / total)


def _widths(skin: Skin) -> Floats:
    """Each region's area over half its outline, which is the width of a strip. One on the profile has two halves."""
    one, other = skin.edges.pairs()
    is_border = skin.regions[one // 3] != skin.regions[other // 3]
    sides = np.concatenate([one[is_border], other[is_border]])
    lengths = np.linalg.norm(np.diff(skin.vertices[skin.edges.ends(sides)], axis=1)[:, 0], axis=1)
    widths: Floats = (
        2 * skin.areas / np.maximum(np.bincount(skin.regions[sides // 3], lengths, len(skin.areas)), 1e-300)
    )
    return widths


def _flaws(skin: Skin, borders: Borders, smallest: float) -> Bools:
    """Which borders lie between a flaw and the neighbour that it continues best. `smallest` is a share of the area."""
    regions, lengths = np.concatenate([borders.one, borders.other]), np.tile(borders.lengths, 2)
    is_flaw = (_widths(skin) < NARROWEST * skin.slack) | (skin.areas < (SMALLEST * skin.slack) ** 2)
    # A small face that runs straight across is the end of a boss or of a keel.
    is_flaw |= (skin.areas < smallest * skin.areas.sum()) & ~skin.is_ruled
    is_flaw |= (skin.areas < SCRAP * skin.areas.sum()) & ~skin.is_flat
    order = np.argsort(-lengths / (np.tile(borders.turns, 2) + SLIGHTEST))
    touching, best = np.unique(regions[order], return_index=True)
    return np.isin(np.arange(len(borders.one)), order[best[is_flaw[touching]]] % max(len(borders.one), 1))


def _dents(skin: Skin, borders: Borders) -> Bools:
    """Which borders are those of small, shallow islands in one region. An appendage stands out, and is none."""
    is_small, sides = skin.areas < SMALL * skin.areas.sum(), np.stack([borders.one, borders.other])
    island = components(len(is_small), *sides[:, is_small[sides].all(axis=0)])
    on_shore = np.unique(island[sides[:, is_small[sides].sum(axis=0) == 1]].T, axis=0)
    is_dent = np.bincount(np.unique(np.sort(on_shore, axis=1), axis=0).ravel(), minlength=island.max() + 1) == 1
    covered = np.linalg.norm([np.bincount(island, skin.areas * column) for column in skin.facing.T], axis=0)
    is_dent &= np.bincount(island, skin.areas) < SHALLOW * covered
    is_dent[island[skin.regions[skin.edges.sides(skin.edges.count == 1) // 3]]] = False
    # A flat that meets its only neighbour steeply is the end of that, as a rudder's sole is.
    is_a_lone_flat = (np.bincount(island)[island] == 1) & skin.is_flat
    is_an_end = is_a_lone_flat[sides] & (borders.turns > STEEPEST_FACET)
    picked: Bools = ((is_dent[island] & is_small)[sides] & ~is_an_end).any(axis=0)
    return picked


def _needless(skin: Skin, borders: Borders) -> Bools:
    """Which borders are no chine, no transom's edge and no deck edge."""
    sides = np.stack([borders.one, borders.other])
    is_flat = skin.is_flat[sides]
    is_small = (skin.areas < SMALL * skin.areas.sum())[sides]
    is_one_deck = (skin.is_ruled & (skin.facing[:, 2] > FACES_UP))[sides].all(axis=0)
    is_across = (borders.lengthwise < 0.5) & ~is_flat.any(axis=0)
    is_of_a_scrap = is_small.any(axis=0) & ~is_flat.all(axis=0)
    # Two or more narrow strips in a row are the facets of a bend. One alone may be a chine flat.
    is_narrow = _widths(skin)[sides] * borders.turns / 8 < DEEPEST_FACET * skin.length
    in_a_row = sides[:, is_narrow.all(axis=0) & (borders.turns < MILD)]
    is_a_facet = skin.is_coarse & (np.isin(sides, in_a_row) & is_narrow).any(axis=0)
    is_no_chine = is_one_deck | is_across | is_of_a_scrap | is_a_facet
    is_a_stray_facet = skin.is_coarse & is_small.any(axis=0) & (borders.turns < STEEPEST_FACET)
    needless: Bools = (borders.turns < SLIGHTEST) | (borders.turns < MILD) & is_no_chine | is_a_stray_facet
    return needless
