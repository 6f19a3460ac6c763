"""Which point of one section runs to which point of the next.

Knuckles run to knuckles, and the edges of the flats to each other. Between these anchors the match is the smooth
one that keeps matched points near each other and their tangents alike, so that bilge runs to bilge.
"""

from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.loft.guides import Y, Z
from hullgeom.geometry.loft.lobes import ON_THE_FLAT, flat_of_bottom, flat_of_side
from hullgeom.geometry.loft.run_matching import matched_between
from hullgeom.geometry.nurbs.bezier import BezierCurve

# Features further apart than this share of the girth are not the same line.
FARTHEST = 0.5
# So many points are matched up the face of a step in the deck.
UP_A_STEP = 8


class PointMatch(NamedTuple):
    """The matched parameters on two curves, ascending. Where a run of one meets a point of the other, that repeats."""

    first: Floats
    second: Floats
    anchors: Floats  # The pairs that the rest was fitted between, with the shape (n, 2).
    # For each curve, the start and the end of each part that an appendage of the other runs out into.
    roots: tuple[Floats, Floats] = (np.empty((0, 2)), np.empty((0, 2)))

    def swapped(self) -> "PointMatch":
        """The match of the second curve to the first."""
        return PointMatch(self.second, self.first, self.anchors[:, ::-1], self.roots[::-1])


def match(first: BezierCurve, second: BezierCurve, *, by_height: bool) -> PointMatch:
    """Match two curves from end to end. `by_height` is for a section and an arc of the profile: as waterlines run."""
    anchors = np.array([(0.0, 0.0), *_inner_anchors(first, second, by_height), (first.length, second.length)])
    is_a_run = (anchors[1:] > anchors[:-1]).any(axis=1)
    pairs = matched_between(first, second, anchors[:-1][is_a_run], anchors[1:][is_a_run], by_height=by_height)
    return PointMatch(np.append(0.0, pairs[:, 0]), np.append(0.0, pairs[:, 1]), anchors)


def with_a_step(below: PointMatch, first: BezierCurve, second: BezierCurve) -> PointMatch:
    """Carry on a match that stops where one of two curves ends. The rest of the other runs to that end."""
    above = np.linspace((below.first[-1], below.second[-1]), (first.length, second.length), UP_A_STEP + 1)[1:]
    anchors = np.vstack([below.anchors, above[-1]])
    return PointMatch(np.append(below.first, above[:, 0]), np.append(below.second, above[:, 1]), anchors, below.roots)


def _features(curve: BezierCurve) -> list[tuple[float, set[str]]]:
    """The places along a curve that are worth an anchor, each with the kinds that it is of."""
    kinds: dict[float, set[str]] = {}
    for k in np.flatnonzero(curve.corners):
        before, after = curve.pieces[k - 1, 3] - curve.pieces[k - 1, 1], curve.pieces[k, 2] - curve.pieces[k, 0]
        kinds[float(curve.breaks[k])] = {"convex" if before[Y] * after[Z] > before[Z] * after[Y] else "hollow"}
    kinds.setdefault(flat_of_bottom(curve), set()).add("bottom")
    for place, kind in zip(flat_of_side(curve), ("side starts", "side ends"), strict=False):
        kinds.setdefault(place, set()).add(kind)
    return sorted(item for item in kinds.items() if 0 < item[0] < curve.length)


def _inner_anchors(first: BezierCurve, second: BezierCurve, by_height: bool) -> list[tuple[float, float]]:
    if first.length == 0 or second.length == 0:
        return []
    flats = flat_of_bottom(first), flat_of_bottom(second)
    if all(flats) and (flats[0] == first.length) != (flats[1] == second.length):
        return [flats]  # A bottom rises to the deck, and the side beside it runs out to a point.
    level = abs(first.points[0, Z] - second.points[0, Z]) <= ON_THE_FLAT * first.length
    bottom = [flats] if level and any(flats) and flats[0] < first.length and flats[1] < second.length else []
    if by_height:
        return bottom
    anchors = _paired(_features(first), _features(second), first.length, second.length)
    if bottom and not all(flats) and all(a > flats[0] and b > flats[1] for a, b in anchors):
        return bottom + anchors  # The flat of bottom runs out to a point on the keel.
    return anchors


def _paired(
    first: list[tuple[float, set[str]]], second: list[tuple[float, set[str]]], first_girth: float, second_girth: float
) -> list[tuple[float, float]]:
    """The best pairing of like features that keeps their order."""
    best: list[list[tuple[float, list[tuple[float, float]]]]] = [[(0.0, [])] * (len(second) + 1)]
    for a, kinds_a in first:
        row = best[-1][:1]
        for j, (b, kinds_b) in enumerate(second):
            options = [best[-1][j + 1], row[j]]
            shared, gain = kinds_a & kinds_b, FARTHEST - abs(a / first_girth - b / second_girth)
            knuckles = bool(shared & {"convex", "hollow"})
            if shared and (gain > 0 or (knuckles and len(first) == len(second))):
                options.append((best[-1][j][0] + gain + (2 if knuckles else 0), [*best[-1][j][1], (a, b)]))
            row.append(max(options, key=lambda option: option[0]))
        best.append(row)
    return best[-1][-1][1]
