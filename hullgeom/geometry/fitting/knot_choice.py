"""Space the knots anew, so that each row and column takes away about as much of the miss for each of its points."""

from itertools import pairwise

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.fitting.cubics import CUBIC, basis_matrix, clamped, inner_knots
from hullgeom.geometry.nurbs.patch import Patch

# The square of the miss falls with about this power of a span's width: the eighth on a smooth hull, less at its flaws.
POWER = 6
# In one round, a span becomes between so few and so many.
FEWEST, MOST = 0.85, 2.0
BISECTIONS = 30
# No span is more than about so many times as wide as its neighbour.
GRADING = 1.6


def spaced_anew(
    patch: Patch, needed: list[Floats], places: Floats, misses: list[Floats], growth: float, narrowest: float
) -> tuple[Floats, Floats]:
    """Knots for `growth` times as many points, with the needed ones among them, given weighted misses at places.

    `misses` has those that the knots of each direction could mend. No span is made narrower than about `narrowest`,
    which is in metres.
    """
    old, counts = patch.knots, patch.control.shape[:2]
    least = [narrowest / np.linalg.norm(np.diff(patch.control, axis=k), axis=2).sum(axis=k).max() for k in (0, 1)]
    breaks = [np.unique(knots) for knots in old]
    worth = [
        (_gains(old, axis, places, misses[axis]) / counts[1 - axis] + 1e-300) ** (1 / (POWER + 1)) for axis in (0, 1)
    ]
    low, high = FEWEST / max(map(np.max, worth)), MOST / min(map(np.min, worth))
    found = old
    for _ in range(BISECTIONS):
        scale = np.sqrt(low * high)
        knots = [_spread(breaks[k], needed[k], np.clip(scale * worth[k], FEWEST, MOST), least[k]) for k in (0, 1)]
        if (len(knots[0]) - CUBIC - 1) * (len(knots[1]) - CUBIC - 1) >= growth * counts[0] * counts[1]:
            high, found = scale, (knots[0], knots[1])
        else:
            low = scale
    return found


def _spread(breaks: Floats, needed: Floats, parts: Floats, least: float) -> Floats:
    """Knots that divide each old span into about so many parts."""
    middles, widths = (breaks[1:] + breaks[:-1]) / 2, np.maximum(np.diff(breaks) / parts, least)
    stops = np.unique([0, *needed, 1])
    # A short span between two needed knots says nothing of the shape, and must not draw its neighbours in.
    is_given = np.isin(breaks[:-1], stops) & np.isin(breaks[1:], stops) & (parts < 1.5)
    graded = np.where(is_given, np.inf, widths) + (GRADING - 1) * np.abs(middles[:, None] - middles)
    counts = np.concatenate([[0], np.cumsum(np.diff(breaks) / np.minimum(widths, graded.min(axis=1)))])
    added = [np.linspace(a, b, max(round(b - a), 1) + 1)[1:-1] for a, b in pairwise(np.interp(stops, breaks, counts))]
    return clamped(np.concatenate([needed, np.interp(np.concatenate(added), counts, breaks)]))


def _gains(both: tuple[Floats, Floats], axis: int, places: Floats, misses: Floats) -> Floats:
    """For each span along one axis, the sum of squares that a knot in its middle would take away."""
    knots = both[axis]
    breaks = np.unique(knots)
    middles = (breaks[1:] + breaks[:-1]) / 2
    # What a new knot adds is its B-spline, less the nearest spline on the old knots.
    probes = np.interp(np.arange(8 * len(middles)) / 8 + 1 / 16, np.arange(len(breaks)), breaks)
    old, new = basis_matrix(knots, probes), np.zeros((len(probes), len(middles)))
    for k, middle in enumerate(middles):
        with_it = clamped(np.append(inner_knots(knots), middle))
        new[:, k] = basis_matrix(with_it, probes)[:, np.searchsorted(with_it, middle) - 2]
    new -= old @ np.linalg.lstsq(old, new)[0]
    shapes = new[np.searchsorted((probes[1:] + probes[:-1]) / 2, places[:, axis])]
    other = basis_matrix(both[1 - axis], places[:, 1 - axis])
    squares = sum(((shapes * column[:, None]).T @ other) ** 2 for column in misses.T)
    gains: Floats = (squares / ((shapes**2).T @ other + 1e-300)).sum(axis=1)
    return gains
