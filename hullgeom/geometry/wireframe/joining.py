"""Join the pieces of curves that come broken, turned round and in any order."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.spatial import KDTree

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.topology import dot, unit_vectors
from hullgeom.geometry.wireframe.polylines import without_repeats

# Up to the first turn one piece carries on from another. Past the second it doubles back.
CARRIES_ON, DOUBLES_BACK = math.radians(35), math.radians(150)
# In a plane of its own, a section may have a keel as sharp as this.
FOLDS = math.radians(179)
# A diagonal that ends where a line of the grid does turns further than this.
ONTO_A_RULE = math.radians(115)
# Ends within this share of the widest gap are one point.
SAME_POINT = 0.02
# A piece that leaves a line along an axis by less than this share of its length may be a line of the grid.
ALONG_AN_AXIS = 1e-4
NEIGHBOURS = 32


def joined(pieces: Sequence[Floats], gap: float, *, is_a_sheet: bool = False) -> list[Floats]:
    """Chains of the pieces, across gaps of up to `gap`. Where several meet, the straightest way is taken.

    On a sheet, which has a grid and many curves to one point, sharp turns are joined less readily.
    """
    least = SAME_POINT * gap / 100
    lines = [without_repeats(piece, least) if len(piece) > 2 else piece for piece in pieces]
    lines = [line for line in lines if len(line) > 2 or math.dist(line[0].tolist(), line[-1].tolist()) > least]
    rings = [line for line in lines if len(line) > 3 and np.array_equal(line[0], line[-1])]
    lines = [line for line in lines if len(line) <= 3 or not np.array_equal(line[0], line[-1])]
    if not lines:
        return rings
    partner = [-1] * (2 * len(lines))
    for one, other in _pairs(lines, gap, is_a_sheet).tolist():
        if partner[one] < 0 and partner[other] < 0:
            partner[one], partner[other] = other, one
    chains, is_taken = [], [False] * len(lines)
    for start in sorted(range(len(partner)), key=lambda end: partner[end] >= 0):
        parts, end = [], start
        while end >= 0 and not is_taken[end // 2]:
            is_taken[end // 2] = True
            parts.append(lines[end // 2][::-1] if end % 2 else lines[end // 2])
            end = partner[end ^ 1]
        if parts:
            chains.append(_laid_end_to_end(parts, gap, is_ring=end >= 0))
    return rings + chains


def _pairs(lines: list[Floats], gap: float, is_a_sheet: bool) -> Ints:
    """The ends that may be joined, the best first. End 2k starts line k, and end 2k + 1 finishes it."""
    points, stops = np.concatenate(lines), np.cumsum([len(line) for line in lines])
    starts = np.append(0, stops[:-1])
    tips = points[np.column_stack([starts, starts + 1, stops - 1, stops - 2]).reshape(-1, 2)]
    ends, outward = tips[:, 0], unit_vectors(tips[:, 0] - tips[:, 1])
    extents = np.sort(np.maximum.reduceat(points, starts) - np.minimum.reduceat(points, starts), axis=1).repeat(
        2, axis=0
    )
    is_rule = (extents[:, -2] <= ALONG_AN_AXIS * extents[:, -1]) & is_a_sheet
    gaps, others = (np.asarray(array) for array in KDTree(ends).query(ends, NEIGHBOURS, distance_upper_bound=gap))
    is_crowded = (gaps <= SAME_POINT * gap).sum(axis=1) > 2
    one, column = np.nonzero(np.isfinite(gaps) & (others > np.arange(len(ends))[:, None]))
    other, width = others[one, column], gaps[one, column]
    turn = np.arccos(np.clip(-dot(outward[one], outward[other]), -1, 1))
    meets, is_smooth = width <= SAME_POINT * gap, turn < CARRIES_ON
    rules = is_rule[one].astype(int) + is_rule[other]
    fits = is_smooth | (
        (turn < (DOUBLES_BACK if is_a_sheet else FOLDS))
        & ((rules == 0) | (meets & ~is_crowded[one] & (turn < ONTO_A_RULE)))
    )
    fits &= meets | (width < np.minimum(extents[one, -1], extents[other, -1]))
    fits &= (one // 2 != other // 2) | (extents[one, -1] > 10 * gap)
    order = np.lexsort((turn + (rules == 1) * CARRIES_ON / 4 + width / gap, ~is_smooth, ~meets))
    pairs: Ints = np.column_stack([one, other])[order[fits[order]]]
    return pairs


def _laid_end_to_end(parts: list[Floats], gap: float, *, is_ring: bool) -> Floats:
    """The parts as one line. Each joint becomes one point, so that pieces which overlap a little leave no zigzag."""
    chain = np.concatenate([parts[0], *(part[1:] for part in parts[1:])])
    if is_ring:
        chain[-1] = chain[0]
    line = without_repeats(chain, SAME_POINT * gap / 100)
    return line if len(line) > 1 else chain
