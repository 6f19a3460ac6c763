"""What is drawn on a sheet only to point or to measure: markers, arrowheads, leaders and dimension lines."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hullgeom.converters.contents import Text
from hullgeom.core.arrays import Bools, Floats
from hullgeom.geometry.wireframe.polylines import girths

# A marker is smaller than this share of the sheet, and is repeated so often. A boss or a bulb is drawn once or twice.
LARGEST_MARKER, FEWEST_MARKERS = 0.02, 4
# Copies of one marker have the same perimeter within this share.
SAME_SIZE = 0.01
# A leader has at most so many points, and an arrowhead is a triangle, which may be closed with a fourth.
LEADER_POINTS, ARROWHEAD_POINTS = 4, 4
# In heights of its text: a leader's level landing is shorter than the first, and ends within the second of the words.
LONGEST_LANDING, AT_THE_WORDS = 8.0, 3.0
# A leader points at an arrowhead's tip within so many radians of the arrow's own direction.
ALONG_THE_ARROW = 0.05
# A letter is about this share of its height wide.
LETTER = 0.8
# A landing is level within this share of its length.
LEVEL = 1e-3
# It lies less than this share of its text's height above or below the middle of the words.
IN_LINE = 0.7


class Clutter(NamedTuple):
    """Which strokes are clutter, and the texts with each leader's words moved to where it points."""

    flags: Bools
    texts: list[Text]


def clutter_in(strokes: Sequence[Floats], texts: Sequence[Text], size: float, gap: float) -> Clutter:
    """The clutter among the strokes of a sheet.

    `size` is that of the sheet, and ends within `gap` of each other meet.
    """
    flags, labels = markers(strokes, size, gap), list(texts)
    ends = np.array([stroke[[0, -1]] for stroke in strokes]).reshape(-1, 2)
    meeting = KDTree(ends)
    is_simple = np.array([len(stroke) <= LEADER_POINTS for stroke in strokes]) & ~flags
    for k in np.flatnonzero(flags).tolist():
        if len(strokes[k]) <= ARROWHEAD_POINTS:
            flags[_shafts(strokes[k], strokes, meeting, is_simple, gap)] = True
    for number, end in _landings(strokes, ends, is_simple, texts):
        leader = _leader(end, strokes, ends, meeting, is_simple, gap)
        if leader is not None:
            flags[leader.strokes] = True
            labels[number] = texts[number]._replace(anchor=leader.tip, middle=leader.tip)
    return Clutter(flags, labels)


def markers(strokes: Sequence[Floats], size: float, gap: float) -> Bools:
    """Which strokes are markers.

    Those are small closed shapes that are repeated, as at the offsets of a plotted section; and any small triangle.
    """
    flags, perimeters = np.zeros(len(strokes), dtype=bool), {}
    for k, stroke in enumerate(strokes):
        is_closed = len(stroke) > 3 and np.abs(stroke[0] - stroke[-1]).max() <= gap
        if is_closed and np.ptp(stroke, axis=0).max() < LARGEST_MARKER * size:
            perimeters[k] = girths(stroke)[-1]
            flags[k] = len(stroke) <= ARROWHEAD_POINTS
    lengths = np.array(list(perimeters.values()))
    low, high = (np.searchsorted(np.sort(lengths), lengths * (1 + sign * SAME_SIZE)) for sign in (-1, 1))
    flags[list(perimeters)] |= high - low >= FEWEST_MARKERS
    return flags


def _shafts(arrowhead: Floats, strokes: Sequence[Floats], meeting: KDTree, is_simple: Bools, gap: float) -> list[int]:
    """The strokes that leave a corner of an arrowhead through its middle."""
    middle, found = arrowhead[:3].mean(axis=0), []
    for corner in arrowhead[:3]:
        for end in meeting.query_ball_point(corner, gap):
            stroke = strokes[end // 2] if end % 2 == 0 else strokes[end // 2][::-1]
            shaft, arrow = complex(*(stroke[1] - stroke[0])), complex(*(middle - corner))
            if is_simple[end // 2] and arrow and shaft and abs(np.angle(shaft / arrow)) < ALONG_THE_ARROW:
                found.append(end // 2)
    return found


def _landings(
    strokes: Sequence[Floats], ends: Floats, is_simple: Bools, texts: Sequence[Text]
) -> list[tuple[int, int]]:
    """The number of each text that a short level line runs up to, and the number of that line's end."""
    numbers = np.flatnonzero(is_simple.repeat(2))
    if not len(numbers):
        return []
    inner = np.array([strokes[end // 2][1 if end % 2 == 0 else -2] for end in numbers.tolist()])
    run, rise = (ends[numbers] - inner).T
    is_level = np.abs(rise) < LEVEL * np.abs(run)
    numbers, run = numbers[is_level], run[is_level]
    tree, found = KDTree(ends[numbers]), []
    for number, text in enumerate(texts):
        reach = (LETTER * len(text.words) / 2 + AT_THE_WORDS) * text.height
        for k in tree.query_ball_point(text.middle, reach):
            across, up = text.middle - ends[numbers[k]]
            if abs(up) < IN_LINE * text.height and across * run[k] > 0 and abs(run[k]) < LONGEST_LANDING * text.height:
                found.append((number, int(numbers[k])))
    return found


class _Leader(NamedTuple):
    strokes: list[int]
    tip: Floats


def _leader(
    end: int, strokes: Sequence[Floats], ends: Floats, meeting: KDTree, is_simple: Bools, gap: float
) -> _Leader | None:
    """The leader whose landing has this end. That end is free, and the landing goes on in one line only."""
    if len(meeting.query_ball_point(ends[end], gap)) > 1:
        return None
    elbow = end ^ 1
    if len(strokes[end // 2]) == 3:
        return _Leader([end // 2], ends[elbow])
    others = [other for other in meeting.query_ball_point(ends[elbow], gap) if other != elbow]
    if len(others) != 1 or len(strokes[end // 2]) > 2 or len(strokes[others[0] // 2]) > 2:
        return None
    shaft, landing = (np.linalg.norm(ends[k] - ends[k ^ 1]) for k in (others[0], end))
    is_bent = abs(ends[others[0] ^ 1, 1] - ends[elbow, 1]) > shaft / 10
    if is_simple[others[0] // 2] and is_bent and shaft > landing:
        return _Leader([end // 2, others[0] // 2], ends[others[0] ^ 1])
    return None
