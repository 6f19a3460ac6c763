"""Find the deck edge among a wireframe's curves: it runs through the tops of the sections."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.lines import KNUCKLE, SMOOTH, Guide
from hullgeom.geometry.wireframe.points import marked
from hullgeom.geometry.wireframe.polylines import beyond, onward
from hullgeom.geometry.wireframe.wires import Wireframe

# As shares of the depth: how near a curve must pass the top of a section, how closely it is followed, and the least
# length of a step.
PASSES, FOLLOWED, STEP = 0.008, 5e-4, 2e-3
# Past the end sections, a deck edge that turns up or down more steeply than this has become the stem or the transom.
STEEPEST = 0.7
# A sheer line that turns by so many radians at one point has a break there.
BREAK = 0.15
# A deck edge that ends within this share of the half-breadth from the centreline ends on it.
POINTED = 0.04


def deck_edge(name: str, wires: Wireframe, limits: tuple[float, float]) -> Guide | None:
    """The deck edge between the `limits` of x, if any curve shows more of it than the sections do."""
    tops = np.array([(x, *curves[-1][-1]) for x, curves in sorted(wires.sections.items()) if curves[-1][-1, 0] > 0])
    depth = float(np.ptp(wires.extent()[:, 2]))
    if len(tops) < 2 or (sheer := traced(wires.sheers, tops[:, ::2], depth, limits, STEEPEST)[0]) is None:
        return None
    plan, is_whole = traced(wires.plans, tops[:, :2], depth, (sheer[0, 0], sheer[-1, 0]), np.inf)
    views = [marked(sheer, FOLLOWED * depth, corner=BREAK)]
    if plan is not None and is_whole:
        views.append(marked(plan, FOLLOWED * depth))
    knuckles = np.concatenate([points[marks == KNUCKLE, 0] for points, marks in views])
    x = np.unique([*knuckles, *tops[:, 0], *sheer[[0, -1], 0]])
    for more in np.concatenate([points[:, 0] for points, _ in views]):
        x = np.append(x, more) if np.abs(x - more).min() > 50 * FOLLOWED * depth else x
    x = np.sort(x)
    x = x[np.diff(x, prepend=-np.inf) > STEP * depth / 4]
    reaches = plan is not None and is_whole and np.abs(plan[[0, -1], 0] - x[[0, -1]]).max() < 3 * PASSES * depth
    y = np.interp(x, *plan.T) if plan is not None and reaches else np.full(len(x), np.nan)
    y[[0, -1]] *= (y[[0, -1]] > POINTED * tops[:, 1].max()) | np.isin(x[[0, -1]], tops[:, 0])
    is_sharp = (np.abs(x[:, None] - knuckles) <= STEP * depth / 4).any(axis=1)
    return Guide(name, np.column_stack([x, y, np.interp(x, *sheer.T)]), np.where(is_sharp, KNUCKLE, SMOOTH))


def traced(
    lines: Sequence[Floats], tops: Floats, depth: float, limits: tuple[float, float], steepest: float
) -> tuple[Floats | None, bool]:
    """A line through the points that follows the curves between them, and whether it always found one to follow."""
    near = PASSES * depth
    boxes = np.array([(*line.min(axis=0), *line.max(axis=0)) for line in lines]).reshape(-1, 4)

    def ways(start: Floats, stop: float) -> list[Floats]:
        sense = np.sign(stop - start[0])
        close = np.flatnonzero(((boxes[:, :2] <= start + near) & (boxes[:, 2:] >= start - near)).all(axis=1))
        found = [way for k in close.tolist() for way in onward(lines[k], start, sense, near)]
        found = [part for way in found for part in beyond(way, 0, stop, -sense)[:1]]
        return sorted(found, key=lambda way: float(np.abs(way[0] - start).max()))

    bays = [_between(aft, fore, ways(aft, fore[0]), ways(fore, aft[0]), near) for aft, fore in pairwise(tops)]
    aft, fore = (_past(tops[k], ways(tops[k], limits[k]), steepest) for k in (0, -1))
    if all(bay is None for bay in bays):
        return None, False
    inner = [
        part for top, bay in zip(tops, [*bays, None], strict=True) for part in (top[None], bay) if part is not None
    ]
    line = np.concatenate([aft[::-1], *inner, fore])
    is_top = np.isin(line[:, 0], tops[:, 0]) & np.isin(line[:, 1], tops[:, 1])
    line = line[is_top | (np.abs(line[:, :1] - tops[:, 0]).min(axis=1) > STEP * depth / 2)]
    for k in np.flatnonzero(np.diff(line[:, 0]) < STEP * depth):  # An upright step is given a short length.
        is_step = abs(line[k + 1, 1] - line[k, 1]) > near
        line[k + 1, 0] = max(line[k + 1, 0], line[k, 0] + (STEP * depth if is_step else 0))
    line[:, 0] = np.maximum.accumulate(line[:, 0])
    return line, all(bay is not None for bay in bays)


def _between(aft: Floats, fore: Floats, forward: list[Floats], backward: list[Floats], near: float) -> Floats | None:
    """The points between two tops: on a curve through both, or else on two that a step parts."""
    for way in forward:
        if np.abs(way[-1] - fore).max() <= near:
            share = ((way[:, 0] - way[0, 0]) / (way[-1, 0] - way[0, 0]))[:, None]
            inner: Floats = (way + (1 - share) * (aft - way[0]) + share * (fore - way[-1]))[1:-1]
            return inner
    sense, high, low, upper, lower = (
        (1, aft, fore, forward, backward) if aft[1] > fore[1] else (-1, fore, aft, backward, forward)
    )
    ending = [way for way in upper if abs(way[-1, 0] - low[0]) > near and way[:, 1].min() > low[1] - (high - low)[1]]
    if high[1] - low[1] < 4 * near or not ending:
        return None
    raised = max(ending, key=lambda way: abs(way[-1, 0] - high[0]))
    deck = max(lower, key=lambda way: abs(way[-1, 0] - low[0]), default=low[None])[::-1]
    foot = [raised[-1, 0], np.interp(raised[-1, 0] * sense, deck[:, 0] * sense, deck[:, 1])]
    is_down = abs(raised[-1, 1] - foot[1]) < near
    step = [] if is_down else [foot]
    return np.vstack([raised[1:], *step, deck[(deck[:, 0] - foot[0]) * sense > near][:-1]])[::sense]


def _past(top: Floats, ways: list[Floats], steepest: float) -> Floats:
    """The points beyond an end section, on the curve that goes furthest."""
    parts = [np.empty((0, 2))]
    for way in ways:
        run, rise = np.abs(np.diff(way, axis=0)).T
        is_steep = rise / max(min(steepest, 1e3), 1e-9) > run
        parts.append((way + top - way[0])[1 : np.append(np.flatnonzero(is_steep), len(way))[0] + 1])
    return max(parts, key=lambda part: float(np.abs(part[:, 0] - top[0]).max(initial=0)))
