"""The smooth match of two curves between their anchors, which keeps matched points near and their tangents alike.

A run is the part of both curves between two anchors. The share t + d of the first curve's run goes with the share
t − d of the second's, and Gauss-Newton finds the shift d at even steps of t. All the runs are fitted side by side.
"""

from functools import cache

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.loft.guides import Z
from hullgeom.geometry.mesh.topology import dot, runs, unit_vectors
from hullgeom.geometry.nurbs.bezier import BezierCurve

# The match has this many steps over a whole girth, and this many at least between two anchors.
STEPS, FEWEST_STEPS = 48, 4
# The curves are sampled so many times in each step.
SAMPLES = 4
# Weights of the squared distance between matched points, in girths, against the turn between their tangents, the
# stretch of one section against the other, and the change of that stretch.
TURN, STRETCH, BEND = 0.015, 0.008, 2e-4
# A run bends no more stiffly than one with this share of the girth.
STIFFEST_RUN = 0.1
# Where the height is all that is compared, it counts so many times.
HEIGHT = 3
# There are so many rounds, and each takes this share of its step.
ROUNDS, DAMPING = 8, 0.7
# One section's steps are at least this share of the mean.
LEAST_STEP = 0.08


def matched_between(
    first: BezierCurve, second: BezierCurve, starts: Floats, ends: Floats, *, by_height: bool
) -> Floats:
    """The matched pairs of parameters in some runs, without their starts. `starts` and `ends` have a pair for each."""
    girth, lengths = max((first.length + second.length) / 2, 1e-300), ends - starts
    means = lengths.mean(axis=1)
    steps = np.maximum(FEWEST_STEPS, np.ceil(STEPS * means / girth).astype(np.int64))
    shifts = np.zeros((len(steps), steps.max(initial=0) + 1))
    if (is_free := lengths.min(axis=1) > 0).any():  # Other runs fan out from a point.
        samples = _RunSamples(steps[is_free])
        places = starts[is_free][samples.run] + samples.shares[:, None] * lengths[is_free][samples.run]
        points = np.stack([first.at(places[:, 0]), second.at(places[:, 1])], axis=1)
        traits = _heights(points, samples, girth) if by_height else _places_and_tangents(points, samples, girth)
        fitted = _fit(traits, samples, means[is_free] / girth)
        shifts[is_free, : fitted.shape[1]] = fitted
    run, step = runs(steps)
    even, shift = (step + 1) / steps[run], shifts[run, step + 1]
    pairs: Floats = starts[run] + np.column_stack([even + shift, even - shift]) * lengths[run]
    pairs[np.cumsum(steps) - 1] = ends
    return pairs


class _RunSamples:
    """Even samples of some runs, one run after the other.

    Attributes:
        run, shares: The run of each sample, and its place along that.
        firsts, lasts: The first and the last sample of each run.
    """

    def __init__(self, steps: Ints) -> None:
        self.steps, spans = steps, SAMPLES * steps
        self.run, number = runs(spans + 1)
        self._spans = spans[self.run]
        self.shares, self.lasts = number / self._spans, np.cumsum(spans + 1) - 1
        self.firsts = self.lasts - spans
        every = np.arange(len(number))
        self._behind, self._ahead = every - (number > 0), every + (number < self._spans)

    def rates(self, values: Floats) -> Floats:
        """How values of the shape (samples, 2, n) change with the share of their run."""
        spans = self._spans / (self._ahead - self._behind)
        rates: Floats = (values[self._ahead] - values[self._behind]) * spans[:, None, None]
        return rates


def _places_and_tangents(points: Floats, samples: _RunSamples, girth: float) -> Floats:
    """What matched points of two sections should have in common."""
    tangents = unit_vectors(samples.rates(points[..., 1:]))
    return np.concatenate([points[..., 1:] / girth, np.sqrt(TURN) * tangents], axis=2)


def _heights(points: Floats, samples: _RunSamples, girth: float) -> Floats:
    """The heights of both curves. The second's are fitted to the first's, in case the two do not span the same."""
    heights = HEIGHT * points[..., Z] / girth
    gaps = heights[:, 0] - heights[:, 1]
    at_the_start, at_the_end = gaps[samples.firsts][samples.run], gaps[samples.lasts][samples.run]
    heights[:, 1] += (1 - samples.shares) * at_the_start + samples.shares * at_the_end
    return heights[..., None]


def _fit(traits: Floats, samples: _RunSamples, girths: Floats) -> Floats:
    """The shifts of each run, from its start to its end and then zeros. `girths` has its share of the whole."""
    steps, count, inner = samples.steps[:, None], traits.shape[2], np.arange(1, samples.steps.max())
    is_inner = inner < steps
    stiffness = np.tile(np.eye(len(inner)), (len(steps), 1, 1))
    for run, (size, girth) in enumerate(zip(samples.steps.tolist(), girths.tolist(), strict=True)):
        stretch, bend = _stiffnesses(size)
        stiffness[run, : size - 1, : size - 1] = STRETCH * stretch + BEND / max(girth, STIFFEST_RUN) ** 2 * bend
    # The traits and their rates, of the first curve and then of the second.
    rows = np.concatenate([traits, samples.rates(traits)], axis=2).swapaxes(0, 1).reshape(-1, 2 * count)
    rises = rows[1:] - rows[:-1]
    unshifted = samples.firsts[:, None] + SAMPLES * inner * is_inner + np.array([0, len(traits)])[:, None, None]
    senses = SAMPLES * steps * np.array([1.0, -1.0])[:, None, None]
    shifts, diagonal = np.zeros((len(steps), len(inner) + 2)), np.eye(len(inner))
    for _ in range(ROUNDS):
        places = unshifted + senses * shifts[:, 1:-1]
        below = places.astype(np.int64)
        one, other = rows.take(below, axis=0) + (places - below)[..., None] * rises.take(below, axis=0)
        misfit, rate = (one - other)[..., :count], (one + other)[..., count:] * is_inner[..., None]
        gradient = dot(rate, misfit)[..., None] + stiffness @ shifts[:, 1:-1, None]
        curvature = stiffness + diagonal * dot(rate, rate)[..., None]
        shifts[:, 1:-1] -= DAMPING * np.linalg.solve(curvature, gradient)[..., 0]
        steepest = np.abs(shifts[:, 1:] - shifts[:, :-1]).max(axis=1, keepdims=True) * steps
        shifts *= (1 - LEAST_STEP) / np.maximum(steepest, 1 - LEAST_STEP)
    return shifts


@cache
def _stiffnesses(steps: int) -> tuple[Floats, Floats]:
    """The matrices of the squared first and second derivatives of a shift that is held at both ends."""
    first, second = np.diff(np.eye(steps + 1), axis=0) * steps, np.diff(np.eye(steps + 1), 2, axis=0) * steps**2
    return (first.T @ first)[1:-1, 1:-1], (second.T @ second)[1:-1, 1:-1]
