"""Part a skin into regions at its deck edge, its transom and its chines."""

from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.fitting.sharp_edges import STEEPEST_FACET, turns_at
from hullgeom.geometry.fitting.skin import Skin
from hullgeom.geometry.mesh.topology import components
from hullgeom.geometry.panelling.chains import angles_between

# A slighter edge than this is no knuckle, unless it lies between flats.
SLIGHTEST = np.radians(4)
# A mild edge is faired away if it runs across the ship, or bounds a curved region with less than that share of the area.
MILD, SMALL = np.radians(30), 0.004
# As shares of the length: a region is a flaw if it is narrower than the first, or fits in a square of the second.
NARROWEST, SMALLEST = 4e-4, 2.5e-3
# A deck has at least this much of the vertical in its normal.
FACES_UP = 0.7
# Flaws may lie within flaws, so regions are joined in rounds.
ROUNDS = 30


class Borders(NamedTuple):
    """For each pair of regions that touch: their numbers, the border's length, its mean turn, and its share along x."""

    one: Ints
    other: Ints
    lengths: Floats
    turns: Floats
    lengthwise: Floats


def crease_turns(skin: Skin) -> Floats:
    """The turn at each of the skin's `edges.pairs`, or 0 where it is smooth."""
    one, other = skin.edges.pairs()
    angles = angles_between(skin.vectors[one // 3], skin.vectors[other // 3])
    turns, doubtful = np.zeros(len(one)), np.flatnonzero(angles > SLIGHTEST)
    turns[doubtful] = turns_at(skin, one[doubtful])
    return np.where(turns > SLIGHTEST, turns, 0.0)


def parted(skin: Skin) -> Skin:
    """The skin in the regions that its sharp edges enclose, without those that are only flaws."""
    left, right = (sides // 3 for sides in skin.edges.pairs())
    turns = crease_turns(skin)
    # One sliver must not open a deck edge, so a steep edge parts the regions whatever lies beside it.
    is_smooth = (turns == 0) & (angles_between(skin.vectors[left], skin.vectors[right]) < STEEPEST_FACET)
    skin = skin.with_regions(components(len(skin.faces), left[is_smooth], right[is_smooth]))
    for _ in range(ROUNDS):
        borders = _borders(skin, turns)
        if not (joins := _flaws(skin, borders)).any() and not (joins := _needless(skin, borders)).any():
            break
        skin = skin.with_regions(components(len(skin.areas), borders.one[joins], borders.other[joins])[skin.regions])
    return skin


def _borders(skin: Skin, turns: Floats) -> Borders:
    one, other = skin.edges.pairs()
    pairs = np.sort(skin.regions[np.column_stack([one, other]) // 3], axis=1)
    is_border = pairs[:, 0] != pairs[:, 1]
    steps = np.diff(skin.vertices[skin.edges.ends(one[is_border])], axis=1)[:, 0]
    keys, border = np.unique(pairs[is_border] @ (len(skin.areas), 1), return_inverse=True)
    lengths = np.linalg.norm(steps, axis=1) + 1e-300
    total, turning, run = (
        np.bincount(border, values).astype(float) for values in (lengths, lengths * turns[is_border], np.abs(steps[:, 0]))
    )
    return Borders(*np.divmod(keys, len(skin.areas)), total, turning / total, run / total)


def _flaws(skin: Skin, borders: Borders) -> Bools:
    """Which borders lie between a flaw and the neighbour that it continues best."""
    regions, lengths = np.concatenate([borders.one, borders.other]), np.tile(borders.lengths, 2)
    outlines = np.bincount(regions, lengths, len(skin.areas))
    is_flaw = (2 * skin.areas < NARROWEST * skin.length * outlines) | (skin.areas < (SMALLEST * skin.length) ** 2)
    order = np.argsort(-lengths / (np.tile(borders.turns, 2) + SLIGHTEST))
    touching, best = np.unique(regions[order], return_index=True)
    return np.isin(np.arange(len(borders.one)), order[best[is_flaw[touching]]] % max(len(borders.one), 1))


def _needless(skin: Skin, borders: Borders) -> Bools:
    """Which borders are no chine, no transom's edge and no deck edge."""
    sides = np.stack([borders.one, borders.other])
    is_flat = np.array([plane is not None for plane in skin.planes])[sides]
    is_small = (skin.areas < SMALL * skin.areas.sum())[sides]
    is_one_deck = (skin.is_ruled & (skin.facing[:, 2] > FACES_UP))[sides].all(axis=0)
    is_across = (borders.lengthwise < 0.5) & ~is_flat.any(axis=0)
    is_of_a_scrap = is_small.any(axis=0) & ~is_flat.all(axis=0)
    needless: Bools = (borders.turns < SLIGHTEST) | (borders.turns < MILD) & (is_one_deck | is_across | is_of_a_scrap)
    return needless
