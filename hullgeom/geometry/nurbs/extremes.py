"""How far patches reach in a direction, in all or along a waterline. Each search closes in from a grid of probes."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.nurbs.bends import probe_lines
from hullgeom.geometry.nurbs.bezier import divided
from hullgeom.geometry.nurbs.outline import DEGREE, Outline, bernstein, inside
from hullgeom.geometry.nurbs.patch import Patch

# Each round looks at a finer grid round the best point. The reach errs by the square of the last spacing.
ROUNDS, WINDOW = 6, np.linspace(-1.5, 1.5, 19)
SHRINK = WINDOW[1] - WINDOW[0]
SECANT_STEPS = 30
# A waterline that meets fewer lines than this is small beside the grid, which is then made finer by each factor.
FEW_CROSSINGS, FINER = 24, (1, 4, 16)
PATCHES_SEARCHED = 3
STEPS_ON_AN_ARC = 8


class Level(NamedTuple):
    """The plane p · up = height."""

    up: Floats
    height: float


class Extremes:
    """The probes of all the patches."""

    def __init__(self, patches: Sequence[Patch]) -> None:
        self._probed = [_Probed(patch) for patch in patches]

    def reach(self, directions: Floats, level: Level | None = None) -> Floats:
        """The greatest p · direction for each of the directions, or -inf where no patch meets the plane."""
        met = [probed for probed in self._probed if level is None or probed.may_meet(level)]
        for factor in FINER:
            starts = [(probed.on_finer_grid(factor, level), probed.on_edge(probed.along, level)) for probed in met]
            if sum(len(within.points) for within, _ in starts) >= FEW_CROSSINGS:
                break
        reaches = np.full(len(directions), -np.inf)
        for k, direction in enumerate(directions):
            best = np.array([[(found.points @ direction).max(initial=-np.inf) for found in pair] for pair in starts])
            for number in np.argsort(-best.reshape(-1, 2).max(axis=1))[:PATCHES_SEARCHED]:
                closer = met[number].closed_in(*starts[number], direction, level)
                reaches[k] = max(reaches[k], *best[number], closer)
        return reaches


class _Candidates(NamedTuple):
    """Points, and the parameters that they are at."""

    places: Floats
    points: Floats


class _Probed:
    def __init__(self, patch: Patch) -> None:
        self._patch, outline = patch, Outline.of(patch)
        self._rings, self._same = outline.rings(), 1e-10 * np.ptp(patch.control, axis=(0, 1)).max()
        self.lines = probe_lines(patch, outline)
        self._arcs = outline.cut_by(self.lines).arcs
        self.along = np.linspace(0, 1, STEPS_ON_AN_ARC + 1) * (1 - 1e-12) + np.arange(len(self._arcs))[:, None]
        if patch.trims:  # So close to the true trims that a point between the two is as good as on them.
            self._rings = outline.cut_by(self.lines).divided(np.full(len(self._arcs), 8)).rings()

    def may_meet(self, level: Level) -> bool:
        heights = self._patch.control @ level.up
        return bool(heights.min() < level.height <= heights.max())

    def on_finer_grid(self, factor: int, level: Level | None) -> _Candidates:
        """The points that `on_grid` finds on the probes, with the spans of a small grid divided."""
        u, v = (divided(lines, min(factor, 200 // len(lines) + 1)) for lines in self.lines)
        return self.on_grid(u, v, level)

    def on_grid(self, u: Floats, v: Floats, level: Level | None) -> _Candidates:
        """The points of a grid that lie within the trims, or those where its lines cross the plane."""
        places, points = np.stack(np.meshgrid(u, v, indexing="ij"), axis=2), self._patch.evaluate(u, v)
        found = _Candidates(places.reshape(-1, 2), points.reshape(-1, 3))
        if level is not None:
            number = np.arange(len(found.places)).reshape(len(u), len(v))
            pairs = [np.append(number[:-1], number[:, :-1]), np.append(number[1:], number[:, 1:])]
            found = _crossings(self._patch.at, found.places[pairs], found.points[pairs], level)
        if not self._patch.trims:
            return found
        counts = inside(self._rings, *found.places.T)
        return _Candidates(found.places[counts], found.points[counts])

    def on_edge(self, along: Floats, level: Level | None) -> _Candidates:
        """The points at rows of places on the outline, or those where the rows cross the plane.

        Each whole number in `along` begins an arc.
        """
        places = along[..., None]
        points = self._edge_at(places)
        if level is None:
            return _Candidates(places.reshape(-1, 1), points.reshape(-1, 3))
        ends = (np.stack([rows[:, :-1], rows[:, 1:]]).reshape(2, -1, rows.shape[2]) for rows in (places, points))
        return _crossings(self._edge_at, next(ends), next(ends), level)

    def closed_in(self, within: _Candidates, on_edge: _Candidates, direction: Floats, level: Level | None) -> float:
        """The greatest reach near the best of these points."""
        reach, first = -np.inf, np.array([np.diff(lines).max() for lines in self.lines])
        rounds = np.zeros(2)
        for _ in range(3 * ROUNDS):
            if not len(within.points) or rounds.min() >= ROUNDS:
                break
            # A point on a seam has two places, and a pole has a whole row. The way on may lead from any of them.
            best = within.points[(within.points @ direction).argmax()]
            places = within.places[np.abs(within.points - best).max(axis=1) <= self._same]
            centres, steps = [np.unique(column) for column in places.T], first * SHRINK**rounds
            within = self.on_grid(self._window(0, centres[0], steps[0]), self._window(1, centres[1], steps[1]), level)
            reach = max(reach, (within.points @ direction).max(initial=-np.inf))
            rounds += [np.count_nonzero(np.diff(c) > s / 100) < 3 for c, s in zip(centres, steps, strict=True)]
        if level is not None:
            return float(reach)
        step = 1 / STEPS_ON_AN_ARC
        for _ in range(ROUNDS):
            on_edge = self.on_edge(on_edge.places[(on_edge.points @ direction).argmax()] + step * WINDOW[None], None)
            reach, step = max(reach, (on_edge.points @ direction).max()), step * SHRINK
        return float(reach)

    def _window(self, axis: int, centres: Floats, step: float) -> Floats:
        """Parameters round a few centres, with the knots among them, where a crease may be."""
        lines, knots = self.lines[axis], self._patch.knots[axis]
        if np.count_nonzero(np.diff(centres) > step / 100) >= 3:
            return lines
        centres = centres[np.diff(centres, prepend=-np.inf) > step / 100]
        near = knots[np.abs(knots - centres[:, None]).min(axis=0) < step * WINDOW[-1]]
        return np.unique(np.append(centres[:, None] + step * WINDOW, near).clip(*lines[[0, -1]]))

    def _edge_at(self, places: Floats) -> Floats:
        arc, t = np.divmod(places[..., 0], 1)
        arcs = self._arcs[arc.astype(np.int64) % len(self._arcs)]
        return self._patch.at(np.einsum("...k,...kj->...j", bernstein(DEGREE, t), arcs))


def _crossings(at: Callable[[Floats], Floats], places: Floats, points: Floats, level: Level) -> _Candidates:
    """Where the plane is met between pairs of places, which lie along the first axis."""
    over = points @ level.up - level.height
    crosses = (over[0] < 0) != (over[1] < 0)
    (a, b), (over_a, over_b), found = places[:, crosses], over[:, crosses], points[0, crosses]
    if not len(a):
        return _Candidates(b, found)
    for _ in range(SECANT_STEPS):
        place = a + (b - a) * (over_a / (over_a - over_b))[:, None]
        found = at(place)
        now = found @ level.up - level.height
        # Anderson and Björck's rule: the end that stays is given less weight.
        stays = (now < 0) == (over_b < 0)
        weight = 1 - now / np.where(over_b == 0, 1, over_b)
        a = np.where(stays[:, None], a, b)
        over_a = np.where(stays, over_a * np.where(weight > 0, weight, 0.5), over_b)
        b, over_b = place, now
        if np.abs(now).max() <= 1e-13 * np.abs(points).max():
            break
    return _Candidates(b, found)
