"""The monotone cubic spline of Fritsch and Butland, which never overshoots its values.

It is scipy's `PchipInterpolator`, which takes longer to import than a table takes to loft.
"""

from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats


class MonotoneSpline(NamedTuple):
    """Rows of values at rising places, with the spline's rate of change at each."""

    places: Floats
    values: Floats
    rates: Floats

    @classmethod
    def through(cls, places: Floats, values: Floats) -> "MonotoneSpline":
        """The spline through two or more rows."""
        steps = (places[1:] - places[:-1])[:, None]
        slopes = (values[1:] - values[:-1]) / steps
        if len(slopes) == 1:
            return cls(places, values, slopes[[0, 0]])
        behind, ahead = slopes[:-1], slopes[1:]
        weight_behind, weight_ahead = 2 * steps[1:] + steps[:-1], steps[1:] + 2 * steps[:-1]
        rates = np.empty_like(values)
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            harmonic_mean = (weight_behind + weight_ahead) / (weight_behind / behind + weight_ahead / ahead)
        rates[1:-1] = np.where(np.sign(behind) * np.sign(ahead) > 0, harmonic_mean, 0)
        outer, inner = [0, -1], [1, -2]
        rates[outer] = _end_rates(steps[outer], steps[inner], slopes[outer], slopes[inner])
        return cls(places, values, rates)

    def at(self, places: Floats) -> Floats:
        """The rows at these places. Beyond an end, the last cubic carries on."""
        k = self.places[1:-1].searchsorted(places, side="right")
        step = (self.places[k + 1] - self.places[k])[:, None]
        t = (places - self.places[k])[:, None] / step
        start, leaving, arriving = self.values[k], self.rates[k] * step, self.rates[k + 1] * step
        rise = self.values[k + 1] - start
        cubic = leaving + arriving - 2 * rise
        rows: Floats = start + t * (leaving + t * (rise - leaving - cubic + t * cubic))
        return rows


def _end_rates(step: Floats, next_step: Floats, slope: Floats, next_slope: Floats) -> Floats:
    """The rate of the parabola through the three values at an end, limited to what keeps the last span monotone."""
    rates = ((2 * step + next_step) * slope - step * next_slope) / (step + next_step)
    return np.minimum(np.maximum(rates, np.minimum(3 * slope, 0)), np.maximum(3 * slope, 0))
