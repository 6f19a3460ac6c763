"""Which point of one section runs to which point of the next.

Knuckles run to knuckles, and the edges of the flats to each other. Between these anchors the match is the smooth
one that keeps matched points near each other and their tangents alike, so that bilge runs to bilge.
"""

from functools import cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.loft.guides import Y, Z
from hullgeom.geometry.loft.lobes import ON_THE_FLAT, flat_of_bottom, flat_of_side
from hullgeom.geometry.mesh.topology import dot, unit_vectors
from hullgeom.geometry.nurbs.bezier import BezierCurve

# Features further apart than this share of the girth are not the same line.
FARTHEST = 0.5
# The match has this many steps over a whole girth, and this many at least between two anchors.
STEPS, FEWEST_STEPS = 48, 4
# Weights of the squared distance between matched points, in girths, against the turn between their tangents, the
# stretch of one section against the other, and the change of that stretch.
TURN, STRETCH, BEND = 0.015, 0.008, 2e-4
ROUNDS = 8
# One section's steps are at least this share of the mean.
LEAST_STEP = 0.08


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
    anchors = [(0.0, 0.0), *_inner_anchors(first, second, by_height), (first.length, second.length)]
    girth = max((first.length + second.length) / 2, 1e-300)
    pairs = [np.zeros((1, 2))]
    for start, end in pairwise(np.array(anchors)):
        if (end > start).any():
            pairs.append(_between(first, second, start, end, girth, by_height)[1:])
    both = np.concatenate(pairs)
    return PointMatch(both[:, 0], both[:, 1], np.array(anchors))


def with_a_step(below: PointMatch, first: BezierCurve, second: BezierCurve) -> PointMatch:
    """Carry on a match that stops where one of two curves ends. The rest of the other runs to that end."""
    above = np.linspace((below.first[-1], below.second[-1]), (first.length, second.length), 2 * FEWEST_STEPS + 1)[1:]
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


def _between(
    first: BezierCurve, second: BezierCurve, start: Floats, end: Floats, girth: float, by_height: bool
) -> Floats:
    """The matched pairs of parameters between two anchors.

    They come from Gauss-Newton on the shift d: the share t + d of the first run goes with the share t − d of the
    second.
    """
    lengths = end - start
    steps = max(FEWEST_STEPS, int(np.ceil(STEPS * lengths.mean() / girth)))
    even = np.linspace(0, 1, steps + 1)
    shift = np.zeros(steps + 1)
    if lengths.min() > 0:
        fine = np.linspace(0, 1, 4 * steps + 1)
        tables = [
            _traits(curve.at(a + fine * length), girth, by_height)
            for curve, a, length in zip((first, second), start, lengths, strict=True)
        ]
        if by_height:  # Compare the shares of the height, in case the two do not span the same.
            tables[1] += np.outer(1 - fine, tables[0][0] - tables[1][0]) + np.outer(fine, tables[0][-1] - tables[1][-1])
        shift = _fit(tables, fine, even, float(lengths.mean()) / girth)
    pairs: Floats = start + np.column_stack([even + shift, even - shift]) * lengths
    pairs[-1] = end
    return pairs


def _traits(points: Floats, girth: float, by_height: bool) -> Floats:
    """What matched points should have in common."""
    if by_height:
        return 3 * points[:, Z:] / girth
    tangents = unit_vectors(np.gradient(points[:, 1:], axis=0))
    return np.column_stack([points[:, 1:] / girth, np.sqrt(TURN) * tangents])


def _fit(tables: list[Floats], fine: Floats, even: Floats, share: float) -> Floats:
    steps, count = len(even) - 1, tables[0].shape[1]
    stretch, bend = _stiffnesses(steps)
    stiffness = STRETCH * stretch + BEND / max(share, 0.1) ** 2 * bend
    # The traits and their rates, of the first curve and then of the second.
    traits = np.array(tables)
    rows = np.concatenate([traits, np.gradient(traits, fine[1], axis=1)], axis=2).reshape(-1, 2 * count)
    rises, senses = np.diff(rows, axis=0), np.array([[1], [-1]]) / fine[1]
    unshifted = even[1:-1] / fine[1] + np.array([[0], [len(fine)]])
    shift = np.zeros(steps + 1)
    for _ in range(ROUNDS):
        places = unshifted + senses * shift[1:-1]
        below = places.astype(np.int64)
        one, other = rows[below] + (places - below)[..., None] * rises[below]
        misfit, rate = one[:, :count] - other[:, :count], one[:, count:] + other[:, count:]
        gradient = dot(rate, misfit) + stiffness @ shift[1:-1]
        shift[1:-1] -= 0.7 * np.linalg.solve(stiffness + np.diag(dot(rate, rate)), gradient)
        shift *= min(1, (1 - LEAST_STEP) / max(np.abs(shift[1:] - shift[:-1]).max() * steps, 1e-300))
    return shift


@cache
def _stiffnesses(steps: int) -> tuple[Floats, Floats]:
    """The matrices of the squared first and second derivatives of a shift that is held at both ends."""
    first, second = np.diff(np.eye(steps + 1), axis=0) * steps, np.diff(np.eye(steps + 1), 2, axis=0) * steps**2
    return (first.T @ first)[1:-1, 1:-1], (second.T @ second)[1:-1, 1:-1]
