"""A fair plane curve through given points, which keeps their shape.

Each piece stays inside the box of its two points, so nothing overshoots and a level or upright run is exactly flat.
A run that turns one way gives a curve that turns one way.
"""

import math
from itertools import pairwise

import numpy as np

from hullgeom.core.arrays import Bools, Floats
from hullgeom.geometry.nurbs.bezier import BezierCurve

# A point this close to the line through its neighbours, as a share of the curve's size, is on it but for rounding.
ON_THE_LINE = 4e-5
# A span this many times as long as the next was left so because it is straight or nearly.
LONG_SPAN = 3.0
# Keeping a span convex may shorten a handle, but not below this share of the chord, which would look like a corner.
SHORTEST_HANDLE = 1 / 12


def turns_of(points: Floats) -> tuple[Floats, Floats]:
    """The length of each chord, and the turn in radians at each point, which is zero at the ends."""
    chords = np.diff(points, axis=0)
    before, after = chords[:-1], chords[1:]
    turn = np.arctan2(before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0], (before * after).sum(axis=1))
    return np.hypot(*chords.T), np.concatenate([[0.0], turn, [0.0]])


def real_turns(points: Floats, size: float) -> Floats:
    """The size of each turn, fading to zero where rounding of the points could explain it."""
    lengths, turns = turns_of(points)
    lengths = np.maximum(lengths, 1e-30)
    noise = np.concatenate([[0.0], ON_THE_LINE * size * (1 / lengths[:-1] + 1 / lengths[1:]), [0.0]])
    real: Floats = np.sqrt(np.maximum(turns**2 - noise**2, 0))
    return real


def batten(points: Floats, corners: Bools, *, square_ends: tuple[bool, bool] = (False, False)) -> BezierCurve:
    """The curve through distinct points, sharp at the `corners` and smooth elsewhere.

    At a square end, a curve that arrives nearly along the first axis is made to arrive exactly so.
    """
    size = float(np.ptp(points, axis=0).max())
    ends = np.unique([0, *np.flatnonzero(corners), len(points) - 1])
    runs = [
        _smooth_run(points[a : b + 1], size, square_ends[0] and a == 0, square_ends[1] and b == len(points) - 1)
        for a, b in pairwise(ends)
    ]
    return BezierCurve.of(np.concatenate(runs), np.concatenate([[False], corners[1:-1], [False]]))


def _smooth_run(points: Floats, size: float, square_start: bool, square_end: bool) -> Floats:
    if len(points) == 2:
        return BezierCurve.line(*points).pieces
    chords = np.diff(points, axis=0)
    tangents = np.zeros_like(points)
    tangents[1:-1] = _inner_tangents(points, size)
    tangents[0] = _end_tangent(chords[0], tangents[1], square_start)
    tangents[-1] = _end_tangent(chords[-1], tangents[-2], square_end)
    leaving, arriving = _handles(chords, tangents[:-1], tangents[1:])
    pieces = np.stack([points[:-1], points[:-1] + leaving, points[1:] - arriving, points[1:]], axis=1)
    low, high = np.minimum(points[:-1], points[1:]), np.maximum(points[:-1], points[1:])
    return np.clip(pieces, low[:, None], high[:, None])


def _inner_tangents(points: Floats, size: float) -> Floats:
    """Share the turn at each point between the spans on its two sides."""
    chords = np.diff(points, axis=0)
    lengths, turns = turns_of(points)
    before, after, turn = lengths[:-1], lengths[1:], turns[1:-1]
    curvature = 2 * real_turns(points, size)[1:-1] / (before + after)
    behind, ahead = np.concatenate([curvature[:1], curvature[:-1]]), np.concatenate([curvature[1:], curvature[-1:]])

    # On a circle each span takes a share by its length. The cube roots correct that for a steady change of
    # curvature, and give a straight neighbour no share at all.
    weight_before, weight_after = before * np.cbrt(behind), after * np.cbrt(ahead)
    total = weight_before + weight_after
    share = np.where(total > 0, weight_before / np.where(total > 0, total, 1), before / (before + after))
    known = np.arange(len(turn))
    long_before = (before > LONG_SPAN * after) & (known < len(turn) - 1) & (total > 0)
    long_after = (after > LONG_SPAN * before) & (known > 0) & (total > 0)
    share = np.where(long_before, np.minimum(share, _left_over(turn, ahead * after / 2)), share)
    share = np.where(long_after, np.maximum(share, 1 - _left_over(turn, behind * before / 2)), share)

    angle = np.arctan2(chords[:-1, 1], chords[:-1, 0]) + share * turn
    tangents = np.column_stack([np.cos(angle), np.sin(angle)])
    tangents[chords[:-1] * chords[1:] <= 0] = 0  # A coordinate that turns back or stands still has its extreme here.
    return _unit(tangents)


def _left_over(turn: Floats, taken: Floats) -> Floats:
    """The share of a turn that the curvature of the short side does not explain. A small rest counts as none."""
    rest = np.maximum(np.abs(turn) - taken, 0)
    excess = np.minimum(rest / np.maximum(taken, 1e-12), 1)
    share: Floats = rest / np.maximum(np.abs(turn), 1e-12) * excess**2 * (3 - 2 * excess)
    return share


def _end_tangent(chord: Floats, other: Floats, square: bool) -> Floats:
    """End the span as a circular arc would, but within the quadrant of its chord."""
    along = chord / math.hypot(*chord)
    tangent = 2 * (other @ along) * along - other if other.any() else along.copy()
    tangent[tangent * chord <= 0] = 0
    if square and abs(tangent[1]) < abs(along[1]) / 2:
        tangent[1] = 0
    return _unit(tangent[None])[0] if tangent.any() else along


def _handles(chords: Floats, leaving: Floats, arriving: Floats) -> tuple[Floats, Floats]:
    lengths = np.hypot(*chords.T)
    start, end = (
        np.arctan2(chords[:, 0] * t[:, 1] - chords[:, 1] * t[:, 0], (chords * t).sum(axis=1))
        for t in (leaving, arriving)
    )
    natural = 1 / (3 * np.cos((np.abs(start) + np.abs(end)) / 4) ** 2)  # That of a circular arc.
    spread = np.maximum(np.sin(np.abs(start) + np.abs(end)), 1e-12)
    convex = (start * end <= 0) & (spread > 1e-9)
    handles = []
    for tangent, opposite in ((leaving, end), (arriving, start)):
        to_apex = np.maximum(np.sin(np.abs(opposite)) / spread, SHORTEST_HANDLE)
        length = lengths * np.where(convex, np.minimum(natural, to_apex), natural)
        to_box = np.where(tangent != 0, np.abs(chords) / np.maximum(np.abs(tangent), 1e-100), np.inf).min(axis=1)
        handles.append(tangent * np.minimum(length, to_box)[:, None])
    return handles[0], handles[1]


def _unit(vectors: Floats) -> Floats:
    lengths = np.hypot(*vectors.T)[:, None]
    return vectors / np.where(lengths > 0, lengths, 1)
