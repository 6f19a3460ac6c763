"""Which points of a plane curve are knuckles: those that are marked, and those that are plain to see."""

import math
from collections.abc import Sequence

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.lines import KNUCKLE, SMOOTH, UNMARKED, Section
from hullgeom.geometry.loft.batten import real_turns, turns_of

# Points closer than this share of the curve's size are one point, given twice.
SAME_POINT = 1e-4
# A point given twice is the customary mark of a knuckle, but below this turn it is only a seam between two curves.
SEAM_TURN = math.radians(3)
# Nobody who chooses the points of a curve lets it turn this far at one of them.
ALWAYS_SHARP = math.radians(60)
# A turn of at least this angle and so many times its neighbours' is a knuckle. Waterlines, which are not chosen to
# suit the section, often put a whole bilge into one turn, so they need stronger evidence. So does a turn with a
# neighbour on one side only.
CHOSEN, ONE_SIDED, SAMPLED = (math.radians(12), 5.0), (math.radians(15), 10.0), (math.radians(15), 12.0)
# Between crowded points, a knuckle must turn this many times as far as rounding could.
BEYOND_ROUNDING = 5.0
# A ledge is a span shorter than this share of both its neighbours, with at least this turn at each end.
LEDGE, LEDGE_TURN = 0.1, math.radians(25)
# A table whose sections have no more points than this, and mostly a turn this large, is of a hard-chine hull.
POLYGON_POINTS, POLYGON_TURN = 5, math.radians(30)
# Chords that differ by less than this share divide an arc evenly, which speaks against chines.
EVEN = 0.03
# An unmarked turn of this size that is rounded deserves a word to the user, unless a span beside it is shorter
# than this share of the girth, so that the rounding changes little.
DOUBTFUL_TURN, DOUBTFUL_SPAN = math.radians(40), 0.02


def distinct(points: Floats, marks: Ints) -> tuple[Floats, Ints]:
    """Merge neighbours that coincide, and mark them as a knuckle if the curve turns there."""
    same = np.linalg.norm(np.diff(points, axis=0), axis=1) <= SAME_POINT * np.ptp(points, axis=0).max()
    first = np.flatnonzero(np.concatenate([[True], ~same]))
    repeated = np.diff(first, append=len(points)) > 1
    merged, marks = points[first], np.maximum.reduceat(marks, first)
    if len(merged) > 1:
        merged[-1] = points[-1]
    if len(merged) > 2:
        marks[repeated & (marks == UNMARKED) & (np.abs(turns_of(merged)[1]) > SEAM_TURN)] = KNUCKLE
    return merged, marks


def is_hard_chine(sections: Sequence[Section]) -> bool:
    """Whether a table without marks gives only the corners of polygons."""
    if any(section.marks.any() or len(section.points) > POLYGON_POINTS for section in sections):
        return False
    if any(section.sampled and len(section.points) > 3 for section in sections):
        return False
    shapes = [distinct(section.points, section.marks)[0] for section in sections]
    sharpest = [np.abs(turns_of(points)[1]).max() for points in shapes if len(points) > 2 and points[:, 0].any()]
    arcs = sum(_has_an_arc(points) for points in shapes if len(points) > 3)
    return 2 * arcs < len(sharpest) and bool(np.median(sharpest) >= POLYGON_TURN)


def _has_an_arc(points: Floats) -> bool:
    """Whether two chords in a row are as long as each other, as where a bilge was divided evenly."""
    lengths, turns = turns_of(points)
    even = np.abs(np.diff(lengths)) < EVEN * lengths[1:]
    return bool((even & (np.abs(turns[1:-1]) > SEAM_TURN) & (np.abs(turns[1:-1]) < ALWAYS_SHARP)).any())


def find_knuckles(points: Floats, marks: Ints, *, sampled: bool = False, polygon: bool = False) -> Bools:
    """Which of the distinct points are knuckles. The two ends never are."""
    sharp = np.zeros(len(points), dtype=bool)
    if len(points) < 3:
        return sharp
    chords = np.diff(points, axis=0)
    lengths, signed = turns_of(points)
    turn, free = np.abs(signed), marks != SMOOTH
    size = float(np.ptp(points, axis=0).max())
    real, certain = real_turns(points, size), real_turns(points, BEYOND_ROUNDING * size)

    # Where both coordinates stand still or turn back, no smooth curve stays within the points.
    sharp[1:-1] = (chords[:-1] * chords[1:] <= 0).all(axis=1)
    sharp |= marks == KNUCKLE
    if polygon:
        sharp |= real > SEAM_TURN
    if not sampled:
        sharp |= free & (turn >= ALWAYS_SHARP)
        short = lengths[1:-1] < LEDGE * np.minimum(lengths[:-2], lengths[2:])
        ledge = short & (np.minimum(turn[1:-2], turn[2:-1]) >= LEDGE_TURN) & free[1:-2] & free[2:-1]
        sharp[1:-2] |= ledge
        sharp[2:-1] |= ledge

    sharp[[0, -1]] = True
    known = ~sharp[:-2] * 1 + ~sharp[2:] * 1
    beside = np.maximum(real[:-2] * ~sharp[:-2], real[2:] * ~sharp[2:])
    for count, (least, times) in ((2, CHOSEN), (1, ONE_SIDED)):
        least, times = SAMPLED if sampled else (least, times)
        sharp[1:-1] |= free[1:-1] & (known == count) & (certain[1:-1] >= np.maximum(least, times * beside))
    sharp[[0, -1]] = False
    return sharp


def doubtful(points: Floats, marks: Ints, sharp: Bools) -> Bools:
    """The unmarked points that turn a long way and are rounded all the same."""
    lengths, turns = turns_of(points)
    matters = np.minimum(np.append(lengths, 0), np.insert(lengths, 0, 0)) > DOUBTFUL_SPAN * lengths.sum()
    flags: Bools = ~sharp & (marks == UNMARKED) & (np.abs(turns) >= DOUBTFUL_TURN) & matters
    return flags


def with_hidden_chines(points: Floats, marks: Ints) -> tuple[Floats, Ints]:
    """Add the chine that falls between two waterlines, where a straight sloping bottom meets a straight side."""
    if len(points) < 6:
        return points, marks
    real, turn = real_turns(points, float(np.ptp(points, axis=0).max())), turns_of(points)[1]
    for k in range(len(points) - 4, 1, -1):
        below, above = points[k] - points[k - 1], points[k + 2] - points[k + 1]
        straight = real[k - 1] == 0 and real[k + 2] == 0 and below[1] > 0 and below[0] > 0
        if straight and min(real[k], real[k + 1]) > 0 and turn[k] * turn[k + 1] > 0:
            if abs(turn[k] + turn[k + 1]) < SAMPLED[0]:
                continue
            steps = np.linalg.lstsq(np.column_stack([below, above]), points[k + 1] - points[k])[0]
            points = np.insert(points, k + 1, points[k] + steps[0] * below, axis=0)
            marks = np.insert(marks, k + 1, KNUCKLE)
    return points, marks
