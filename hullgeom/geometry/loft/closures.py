"""Where a section that was read off at waterlines really meets the centreline.

A zero next to a half-breadth only says that the hull ends somewhere between those two waterlines. Taking every such
zero as a point of the hull would turn a rising keel into a flight of stairs.
"""

from dataclasses import dataclass, replace

import numpy as np

from hullgeom.core.arrays import Bools, Floats
from hullgeom.geometry.lines import SMOOTH, Section
from hullgeom.geometry.loft.bounded_fit import bounded_fit
from hullgeom.geometry.loft.guides import Guides

# A section continued to the centreline is trusted to within these shares of the waterline spacing: the first, plus
# the second times the distance that it had to be continued.
DOUBT, DOUBT_PER_REACH = 0.01, 0.3
# A keel is expected to change its slope from one station to the next by the first, plus the second times its slope.
BEND, BEND_PER_SLOPE = 0.01, 0.5
# Ends that are steeper apart than this do not lie on one fair line.
STEEPEST = 3.0
# A section stays this share of the spacing clear of the waterline at which it has a breadth.
CLEAR = 0.02
# A section that, continued, does not close within this many spacings tells nothing, and the guess is this share.
NEARLY, UNKNOWN = 1.3, 0.6


@dataclass(eq=False)
class _LobeEnd:
    """The lower or the upper end of a lobe, at the height `z`, between the heights of a zero and of a breadth."""

    x: float
    zero: float
    wet: float
    z: float
    doubt: float
    is_keel: bool


def runs_of(flags: Bools) -> list[tuple[int, int]]:
    """The start and the end, exclusive, of each run of set flags."""
    change = np.diff(np.concatenate([[0], flags, [0]]))
    return list(zip(np.flatnonzero(change == 1).tolist(), np.flatnonzero(change == -1).tolist(), strict=True))


def closing(places: Floats, values: Floats) -> float:
    """Where a line or a parabola through values at places from zero down first reaches nothing, if ever."""
    if len(np.unique(places)) < max(len(places), 2):
        return np.inf
    roots = np.roots(np.polyfit(places, values, len(places) - 1))
    return float(roots.real[(roots.imag == 0) & (roots.real > 0)].min(initial=np.inf))


def closed_between_waterlines(sections: list[Section], guides: Guides) -> list[Section]:
    """The sections with each lobe's ends moved to the given profile, or else to a fair estimate of it."""
    ends = [_ends(section, guides) if section.sampled else {} for section in sections]
    _fair([list(lobe_ends.values()) for lobe_ends in ends])
    return [_moved(section, lobe_ends) for section, lobe_ends in zip(sections, ends, strict=True)]


def _ends(section: Section, guides: Guides) -> dict[tuple[int, int], _LobeEnd]:
    """The lobes' ends, by the index of the first point with a breadth and the step from there to the zero."""
    y, z = section.points.T
    crossings = guides.heights_at(section.x)
    ends = {}
    for first, stop in runs_of(y > 0):
        for wet, step in ((first, -1), (stop - 1, 1)):
            if not 0 <= wet + step < len(y):
                if step < 0:
                    ends[wet, step] = _LobeEnd(section.x, z[wet], z[wet], z[wet], 0.0, True)
                continue
            end = ends[wet, step] = _LobeEnd(section.x, z[wet + step], z[wet], z[wet + step], 0.0, step < 0)
            spacing = end.zero - end.wet
            shares = (crossings - end.wet) / (spacing or np.inf)
            if spacing and len(given := shares[(shares > -CLEAR) & (shares < 1 + CLEAR)]):
                end.z = end.zero if given.min() >= 1 else end.wet + spacing * max(given.min(), CLEAR)
            elif spacing and 0 <= wet + 2 * step < len(y) and y[wet + 2 * step] == 0:  # A lone zero is on the hull.
                inward = np.arange(first, stop)[::-step][:3]
                reach = _reach((z[inward] - end.wet) / spacing, y[inward])
                end.z, end.doubt = (
                    end.wet + spacing * max(reach, CLEAR),
                    abs(spacing) * (DOUBT + DOUBT_PER_REACH * reach),
                )
    return ends


def _reach(places: Floats, half_breadths: Floats) -> float:
    """The share of the waterline spacing at which a section, continued, reaches the centreline.

    A parabola in y² is exact for a V, a circle and an ellipse. A straight line takes over where that misses.
    """
    conic = closing(places, half_breadths**2) if len(places) == 3 else np.inf
    reach = conic if conic <= NEARLY else closing(places[:2], half_breadths[:2])
    return min(reach, 1.0) if reach <= NEARLY else UNKNOWN


def _fair(stations: list[list[_LobeEnd]]) -> None:
    """Move the doubtful ends, each within its two waterlines, towards a fair line through their neighbours."""
    free = {end: k for k, end in enumerate(end for ends in stations for end in ends if end.doubt > 0)}
    if not free:
        return
    rows, targets = [np.diag([1 / end.doubt for end in free])], [end.z / end.doubt for end in free]
    for aft, middle, fore in zip(stations, stations[1:], stations[2:], strict=False):
        for end in middle:
            before, after = _neighbour(end, aft), _neighbour(end, fore)
            if before is None or after is None:
                continue
            first, second = 1 / (end.x - before.x), 1 / (after.x - end.x)
            steepest = max(abs(end.z - before.z) * first, abs(after.z - end.z) * second)
            row, known = np.zeros((1, len(free))), 0.0
            for point, factor in ((before, first), (end, -first - second), (after, second)):
                factor /= BEND + BEND_PER_SLOPE * steepest
                if point in free:
                    row[0, free[point]] = factor
                else:
                    known -= factor * point.z
            rows.append(row)
            targets.append(known)
    limits = np.sort([(end.zero, end.wet + CLEAR * (end.zero - end.wet)) for end in free], axis=1)
    heights = bounded_fit(np.vstack(rows), np.array(targets), limits[:, 0], limits[:, 1])
    for end, z in zip(free, heights, strict=True):
        end.z = float(z)


def _neighbour(end: _LobeEnd, others: list[_LobeEnd]) -> _LobeEnd | None:
    alike = [o for o in others if o.is_keel == end.is_keel and abs(o.z - end.z) < STEEPEST * abs(o.x - end.x)]
    return min(alike, key=lambda other: abs(other.z - end.z), default=None)


def _moved(section: Section, ends: dict[tuple[int, int], _LobeEnd]) -> Section:
    points, marks = section.points, section.marks.copy()
    for (wet, step), end in sorted(ends.items(), reverse=True):
        if end.z != end.zero:
            marks[np.clip([wet, wet - step], 0, len(marks) - 1)] = SMOOTH  # A run of our making shows no knuckle.
            at = wet + max(step, 0)
            points, marks = np.insert(points, at, [0, end.z], axis=0), np.insert(marks, at, SMOOTH)
    return replace(section, points=points, marks=marks)
