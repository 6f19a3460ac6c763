"""The root of a function of one variable, where each value costs a solve."""

import math
from collections.abc import Callable
from typing import TypeAlias

from hullgeom.core.errors import EquilibriumError

# A function's value and its slope, which is NaN if it is not known.
Sloped: TypeAlias = Callable[[float], tuple[float, float]]
Sample: TypeAlias = tuple[float, float]

MOST_STEPS = 200


def root(function: Sloped, negative: Sample, positive: Sample, tolerance: float, start: float = math.nan) -> float:
    """Where a function changes sign between two samples (place, value). A value of NaN counts as negative.

    Newton's method is used, or else the secant's, and the bracket is halved where a step leaves it or does not shrink.
    """
    (low, value_low), (high, value_high) = negative, positive
    share = value_low / (value_low - value_high) if value_low != value_high else math.nan
    at = (
        start if min(low, high) <= start <= max(low, high) else low + (share if 0 <= share <= 1 else 0.5) * (high - low)
    )
    before, value_before = negative if share > 0.5 else positive
    last_step = step_before = math.inf
    for _ in range(MOST_STEPS):
        value, slope = function(at)
        if value == 0:
            return at
        low, high = (low, at) if value > 0 else (at, high)
        if math.isnan(slope) and at != before:
            slope = (value - value_before) / (at - before)
        step = -value / slope if 0 < slope * (high - low) < math.inf else math.nan
        if not (min(low, high) <= at + step <= max(low, high) and abs(step) < step_before / 2):
            step = (low + high) / 2 - at
        if abs(step) <= tolerance:
            return at + step
        before, value_before, at, last_step, step_before = at, value, at + step, abs(step), last_step
    raise EquilibriumError(
        f"The search for a solution did not converge between {low:.6g} and {high:.6g}. "
        "Change the displacement or the centre of gravity slightly, and try again."
    )
