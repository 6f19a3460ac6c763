"""Cut many splines into polylines at once."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.topology import sag
from hullgeom.geometry.nurbs.patch import Trim

# A polyline strays from its spline by about this share of the spline's size.
STRAYS = 1e-5
# A span is sampled in so many steps to see how it bends, which is enough to find both bends of an S.
TRIAL_STEPS = 8
# Thousands of splines share so many points, and are cut more coarsely, so that memory stays within bounds.
MOST_SPLINE_POINTS = 1_500_000
POINTS_AT_ONCE = 50_000


def flattened(splines: Sequence[Trim]) -> list[Floats]:
    """A polyline for each spline. Those of one degree are evaluated together, which is many times faster."""
    by_degree = defaultdict(list)
    for k, spline in enumerate(splines):
        by_degree[spline.degree].append(k)
    lines: dict[int, Floats] = {}
    for numbers in by_degree.values():
        spans = _Spans([splines[k] for k in numbers])
        lines.update(zip(numbers, spans.polylines(MOST_SPLINE_POINTS * len(numbers) / len(splines)), strict=True))
    return [lines[k] for k in range(len(splines))]


class _Spans:
    """The knot spans of splines of one degree."""

    def __init__(self, splines: Sequence[Trim]) -> None:
        self._degree = degree = splines[0].degree
        counts = np.array([len(spline.control) for spline in splines])
        firsts, owners = np.cumsum(counts) - counts, np.repeat(np.arange(len(splines)), counts)
        control = np.concatenate([spline.control for spline in splines])
        self._sizes = (np.maximum.reduceat(control, firsts) - np.minimum.reduceat(control, firsts)).max(axis=1)
        # Measured from its first control point, a spline in a plane of constant x, y or z stays exactly in it.
        self._origins = control[firsts]
        weights = np.concatenate([np.ones(len(s.control)) if s.weights is None else s.weights for s in splines])
        self._net = np.column_stack([(control - self._origins[owners]) * weights[:, None], weights])
        self._knots = np.concatenate([spline.knots for spline in splines])
        # A span is known by its last control point, and by the knot at which it starts.
        lasts = np.arange(len(control))
        starts = lasts + owners * (degree + 1)
        is_span = (lasts - firsts[owners] >= degree) & (self._knots[starts + 1] != self._knots[starts])
        self._lasts, self._starts, self._owners = lasts[is_span], starts[is_span], owners[is_span]

    def polylines(self, most_points: float) -> list[Floats]:
        """A polyline for each spline. Each span is cut into equal steps, as many as its sharpest bend needs."""
        spans, shares = np.arange(len(self._owners)), np.linspace(0, 1, TRIAL_STEPS + 1)
        trial = np.stack([self._at(spans, np.full(len(spans), share)) for share in shares])
        sags = np.max([sag(*trial[k : k + 3]) for k in range(TRIAL_STEPS - 1)], axis=0)
        # A sag grows with the square of the step, and those measured are over two trial steps.
        needed = np.nan_to_num(TRIAL_STEPS / 2 * np.sqrt(sags / (STRAYS * self._sizes[self._owners])), posinf=0)
        steps = np.maximum(np.ceil(needed * most_points / max(needed.sum(), most_points)), 1).astype(np.int64)
        is_last = np.diff(self._owners, append=-1) != 0
        ends = np.cumsum(counts := steps + is_last)
        spans = np.repeat(spans, counts)
        points = self._at(spans, (np.arange(ends[-1]) - (ends - counts)[spans]) / steps[spans])
        return [points[start:end] for start, end in pairwise([0, *ends[is_last].tolist()])]

    def _at(self, spans: Ints, shares: Floats) -> Floats:
        chunks = (slice(k, k + POINTS_AT_ONCE) for k in range(0, len(spans), POINTS_AT_ONCE))
        return np.concatenate([self._de_boor(spans[chunk], shares[chunk]) for chunk in chunks])

    def _de_boor(self, spans: Ints, shares: Floats) -> Floats:
        degree, starts, lasts = self._degree, self._starts[spans], self._lasts[spans]
        knots = {k: self._knots[starts + k] for k in range(1 - degree, degree + 1)}
        places = knots[0] + shares * (knots[1] - knots[0])
        net = [self._net[lasts - degree + k] for k in range(degree + 1)]
        for level in range(1, degree + 1):
            for k in range(degree, level - 1, -1):
                low, high = knots[k - degree], knots[k + 1 - level]
                net[k] = net[k - 1] + ((places - low) / (high - low))[:, None] * (net[k] - net[k - 1])
        points: Floats = self._origins[self._owners[spans]] + net[-1][:, :3] / net[-1][:, 3:]
        return points
