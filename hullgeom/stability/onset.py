"""The angle from which a cap is under water."""

from collections.abc import Callable

import numpy as np

from hullgeom.core.arrays import Floats

# The angle is reported to a tenth of a degree.
CLOSE_ENOUGH = 0.01
STEPS = 30


def immersion_angle(heels: Floats, clear: Floats, clearance_at: Callable[[float], float]) -> float:
    """The least heel at which the clearance is used up, on the side of the first wet row. Zero if it is so upright.

    `clear` is known at `heels`, and `clearance_at` gives it at any other, or NaN where the ship does not float.
    """
    first = np.flatnonzero(clear < 0)[np.abs(heels[clear < 0]).argmin()]
    wet, depth = float(heels[first]), float(clear[first])
    before = np.flatnonzero((heels * wet >= 0) & (np.abs(heels) < abs(wet)))
    last = before[np.abs(heels[before]).argmax()] if len(before) else None
    dry, height = (0.0, clearance_at(0.0)) if last is None else (float(heels[last]), float(clear[last]))
    if height < 0:
        return 0.0
    angle = wet
    for _ in range(STEPS):
        guess = dry + (wet - dry) * height / (height - depth)
        if not abs(guess - angle) > CLOSE_ENOUGH:
            break
        angle, found = guess, clearance_at(guess)
        # Halving the far end's value keeps it from standing still (the Illinois rule).
        dry, height, wet, depth = (dry, height / 2, angle, found) if found < 0 else (angle, found, wet, depth / 2)
    return angle
