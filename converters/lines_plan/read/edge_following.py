"""Follow an edge of the hull, such as the deck edge, along drawn lines from one section to the next."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints

# An edge is followed at so many places along the ship.
SAMPLES = 1500
# What a way costs. Missing the top of a section costs most, and a line that passes above one that may have stopped
# short costs little. So the edge changes lines only where it must, and prefers to do so where one ends.
MISS, BELOW_A_DOUBTFUL_TOP, ABOVE_A_DOUBTFUL_TOP, UNDRAWN_AT_A_TOP = 2.0, 0.8, 0.02, 0.2
# A line that is known to be the edge outvotes one section that misses it, but not a row of them.
OUTVOTED = 0.45
CHANGE, CHANGE_AT_AN_END, INTO_THE_UNDRAWN = 0.25, 0.03, 0.15
# These are for the whole length, and for a leap of the whole depth.
UNDRAWN, LEAP, LEAP_AT_AN_END = 3.0, 2.0, 0.2
# In a gap, an unknown line costs so many times that, since it is likely to be the grid's or the body plan's own.
IN_A_GAP = 1.0
# Between two sections the edge stays within this share of the depth of their tops.
BETWEEN = 0.15
# The costs of so many steps are worked out together. Over more, too many lines would take part.
STEPS_AT_ONCE = 24


class CostedLine(NamedTuple):
    """A drawn line, and what it costs to follow it for the whole length."""

    points: Floats
    cost: float


class Top(NamedTuple):
    """Where the edge passes a station. A doubtful one only says that it lies no lower."""

    x: float
    value: float
    is_doubtful: bool = False


class SampledLines(NamedTuple):
    """Each line's value at each x, or NaN; and which of the given lines each row is a part of."""

    x: Floats
    values: Floats
    source: Ints


def table_of(lines: list[Floats], x: Floats) -> SampledLines:
    """The lines sampled at each x. A line that turns back has a row for each run."""
    rows, source, slack = [], [], (x[1] - x[0]) / 2
    for number, line in enumerate(lines):
        senses = np.sign(np.round(np.diff(line[:, 0]) / slack, 6))
        for start, stop in pairwise([0, *(np.flatnonzero(np.diff(senses)) + 1).tolist(), len(senses)]):
            run = line[start : stop + 1][:: -1 if senses[start] < 0 else 1]
            is_passed = (x >= run[0, 0] - slack) & (x <= run[-1, 0] + slack)
            if senses[start] and is_passed.sum() > 1:
                rows.append(np.where(is_passed, np.interp(x, *run.T), np.nan))
                source.append(number)
    return SampledLines(x, np.array(rows).reshape(-1, len(x)), np.array(source, dtype=int))


def followed(
    lines: list[CostedLine],
    tops: list[Top],
    x: Floats,
    depth: float,
    near: float,
    breaks: Ints | None = None,
    gap: Bools | None = None,
) -> Floats:
    """The edge's value at each x, or NaN where no line shows it. At the `breaks` it may change lines freely.

    In a `gap` of the view, where the body plan stands, no line is expected.
    """
    table = table_of([line.points for line in lines], x)
    places = np.array([np.abs(x - top.x).argmin() for top in tops])
    heights = np.array([top.value for top in tops])
    first, last = int(places[0]), int(places[-1])
    bay = np.searchsorted(places, np.arange(len(x))).clip(1, len(tops) - 1)
    certain = [top.value for top in tops if not top.is_doubtful] or heights
    ceilings = np.where([top.is_doubtful for top in tops], np.maximum(heights, max(certain)), heights)
    low = np.minimum(heights[bay - 1], heights[bay]) - BETWEEN * depth
    high = np.maximum(ceilings[bay - 1], ceilings[bay]) + BETWEEN * depth
    is_allowed = (table.values > low) & (table.values < high)
    costs = np.where(is_allowed, np.array([line.cost for line in lines])[table.source, None] / len(x), np.inf)
    costs = np.vstack([costs, np.full(len(x), UNDRAWN / len(x))])
    is_known = np.array([line.cost == 0 for line in lines], dtype=bool)[table.source]
    for top, place in zip(tops, places, strict=True):
        at_the_top = _cost_at(top, table.values[:, place], near)
        costs[:, place] += np.append(np.where(is_known, at_the_top.clip(max=OUTVOTED), at_the_top), UNDRAWN_AT_A_TOP)
    if gap is not None:
        costs[-1, gap] = 0
        costs[:-1, gap] += UNDRAWN / len(x) * np.where(is_known, 0, IN_A_GAP)[:, None]
    is_free = np.isin(np.arange(len(x)), [] if breaks is None else breaks)
    rows = _cheapest(table.values, costs, is_free, (first, last), depth)
    values = np.vstack([table.values, np.full(len(x), np.nan)])
    edge = np.full(len(x), np.nan)
    edge[first : last + 1] = values[rows, np.arange(first, last + 1)]
    for row, place, step in ((rows[0], first, -1), (rows[-1], last, 1)):
        _carry_on(edge, values, int(row), place, step, near)
    return edge


def _cost_at(top: Top, values: Floats, near: float) -> Floats:
    over = np.nan_to_num(values - top.value)
    passing = np.abs(over) / near * ABOVE_A_DOUBTFUL_TOP
    if top.is_doubtful:
        return np.where(np.abs(over) < near, passing, np.where(over > 0, ABOVE_A_DOUBTFUL_TOP, BELOW_A_DOUBTFUL_TOP))
    return np.where(np.abs(over) < near, 5 * passing, MISS)


def _cheapest(values: Floats, costs: Floats, is_free: Bools, span: tuple[int, int], depth: float) -> Ints:
    """The row at each place, by dynamic programming. The row after the last stands for no line."""
    values = np.vstack([values, np.zeros(values.shape[1])])
    total, trail = costs[:, span[0]].copy(), []
    for start in range(span[0], span[1], STEPS_AT_ONCE):
        places = slice(start, min(start + STEPS_AT_ONCE, span[1]) + 1)
        active = np.flatnonzero(np.isfinite(costs[:, places]).any(axis=1))
        changes = _changes(values[active, places].T, is_free[places], depth)
        reached, every = total[active], np.arange(len(active))
        for change, cost in zip(changes, costs[active, places].T[1:], strict=True):
            ways = change + reached
            best = ways.argmin(axis=1)
            reached = ways[every, best] + cost
            trail.append((active, best))
        total[active] = reached
    rows = [total.argmin()]
    for active, best in reversed(trail):
        rows.append(active[best[active.searchsorted(rows[-1])]])
    return np.array(rows[::-1])


def _changes(values: Floats, is_free: Bools, depth: float) -> Floats:
    """For each step between some places, the cost of coming to each line from each other. The last is no line."""
    is_absent, known = np.isnan(values), np.nan_to_num(values)
    leap = np.abs(known[1:, :, None] - known[:-1, None]) / depth
    is_an_end = is_absent[:-1, :, None] | is_absent[1:, None] | is_free[1:, None, None]
    changes = np.where(is_an_end, CHANGE_AT_AN_END + LEAP_AT_AN_END * leap, CHANGE + LEAP * leap)
    changes[:, -1] = changes[:, :, -1] = INTO_THE_UNDRAWN
    every = np.arange(values.shape[1])
    changes[:, every, every] = 0
    return changes


def _carry_on(edge: Floats, values: Floats, row: int, place: int, step: int, near: float) -> None:
    """Carry the edge on past an end section: along its line, and then along any that starts where that ends."""
    for k in range(place + step, len(edge) if step > 0 else -1, step):
        if np.isnan(values[row, k]):
            is_new = np.isnan(values[:, int(np.clip(k - 3 * step, 0, len(edge) - 1))])
            gaps = np.nan_to_num(np.where(is_new, np.abs(values[:, k] - edge[k - step]), np.nan), nan=np.inf)
            if gaps.min() > near:
                return
            row = int(gaps.argmin())
        edge[k] = values[row, k]


def stretches_of(x: Floats, edge: Floats) -> list[Floats]:
    """The polylines along which an edge is known."""
    change = np.diff(np.concatenate([[0], ~np.isnan(edge), [0]]))
    spans = zip(np.flatnonzero(change == 1), np.flatnonzero(change == -1), strict=True)
    return [np.column_stack([x[start:stop], edge[start:stop]]) for start, stop in spans if stop - start > 1]
