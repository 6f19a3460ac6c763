"""From a drawn polyline to the few points, with their marks, that a loft needs to follow it."""

import math
from itertools import pairwise

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.lines import KNUCKLE, SMOOTH, UNMARKED
from hullgeom.geometry.loft.batten import batten, turns_of
from hullgeom.geometry.loft.knuckles import SEAM_TURN, find_knuckles
from hullgeom.geometry.wireframe.polylines import distances, girths, simplified, without_repeats

# A turn this large shows as a corner in a drawing.
CORNER = math.radians(25)
# A line that turns further than this has doubled back, as a cut through a fold of a mesh does.
SPIKE = math.radians(177)
# A span of this share of the line is meant to be straight, and keeps its two ends.
LONG_SPAN = 0.15
# In units of the tolerance: how near two points may be, and how far the curve through them may stray from a polyline
# that it is to follow.
CROWDED, STRAYS = 4.0, 2.0
REFINEMENTS, MOST_POINTS = 3, 80
# A span that is so many times as long as its neighbour is no chord of a curve.
UNEVEN = 3.0
# With this share of the line it is a panel and no facet of a mesh, and a turn of this size at its end is a knuckle.
PANEL, SLIGHT_KNUCKLE = 0.08, math.radians(6)


def marked(line: Floats, tolerance: float, *, is_exact: bool = False, corner: float = CORNER) -> tuple[Floats, Ints]:
    """Points of the line that give it within about `tolerance`, each marked as a knuckle or as smooth."""
    for factor in (1,) if is_exact else (1, 2, 4, 8, 16):  # A traced line wavers, and the loft is not to follow that.
        if len(points := _thinned(without_repeats(line), factor * tolerance)) <= MOST_POINTS:
            break
    lengths, turns = turns_of(points)
    is_long = np.concatenate([[False], lengths > LONG_SPAN * lengths.sum(), [False]])
    sharp = (np.abs(turns) >= corner) | (is_long[:-1] & is_long[1:] & (np.abs(turns) > SEAM_TURN))
    sharp = find_knuckles(points, np.where(sharp, KNUCKLE, UNMARKED))
    # Even chords stand for a curve through their ends. Any other segment is straight, as all of an exact cut's are.
    is_straight = np.ones(len(lengths), dtype=bool) if is_exact else _are_uneven(lengths)
    if len(points) <= 2:
        return points, np.where(sharp, KNUCKLE, SMOOTH)
    for refinement in range(REFINEMENTS):
        middles = batten(points, sharp).pieces.swapaxes(1, 2) @ np.array([1, 3, 3, 1]) / 8
        k = np.flatnonzero(is_straight & (distances(middles, [line]) > STRAYS * factor * tolerance))
        if not len(k):
            break
        if refinement == 0 and not is_exact:
            panels = k[lengths[k] > PANEL * lengths.sum()]
            ends = np.union1d(panels, panels + 1)
            sharp[ends] |= np.abs(turns[ends]) > SLIGHT_KNUCKLE
            continue
        points = np.insert(points, k + 1, (points[k] + points[k + 1]) / 2, axis=0)
        sharp, is_straight = np.insert(sharp, k + 1, False), np.insert(is_straight, k + 1, True)
    return points, np.where(sharp, KNUCKLE, SMOOTH)


def _are_uneven(lengths: Floats) -> Bools:
    """Which spans are far longer than one of their neighbours."""
    beside = np.pad(lengths, 1, constant_values=np.inf)
    return lengths > UNEVEN * np.minimum(beside[:-2], beside[2:])


def _thinned(line: Floats, tolerance: float) -> Floats:
    if len(line) < 3:
        return line
    line = simplified(line, tolerance / 100)
    while len(spikes := np.flatnonzero(np.abs(turns_of(line)[1]) > SPIKE)):
        line = without_repeats(np.delete(line, spikes[0], axis=0))
    along = girths(line)
    long_spans = np.flatnonzero(np.diff(along) > LONG_SPAN * along[-1])
    ends = np.unique([0, *long_spans, *(long_spans + 1), len(line) - 1])
    parts = [simplified(line[a : b + 1], tolerance)[:-1] for a, b in pairwise(ends)]
    points = np.concatenate([*parts, line[-1:]])
    kept, places = [0], points.tolist()
    for k in range(1, len(points) - 1):
        if min(math.dist(places[kept[-1]], places[k]), math.dist(places[-1], places[k])) > CROWDED * tolerance:
            kept.append(k)
    return points[[*kept, -1]]
