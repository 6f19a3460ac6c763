"""Where a curve passes many stations or heights."""

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.nurbs.bezier import BezierCurve

# Newton's steps end when the parameter moves by less than this share of its piece. Halving alone gets there in these.
SETTLED, MOST_STEPS = 1e-14, 60


def first_crossings(curve: BezierCurve, axis: int, values: Floats) -> Floats:
    """The first parameter at which a coordinate has each of the values, all of which the curve must reach.

    The pieces are monotone in that coordinate.
    """
    cubics = curve.pieces[:, :, axis].copy()
    cubics[:, 3] = curve.points[1:, axis]  # Rounding may leave a gap at a joint, and no value must fall into that.
    over = cubics - values[:, None, None]
    piece = (over[..., 0] * over[..., 3] <= 0).argmax(axis=1)
    shares = np.array([_root(*cubic) for cubic in over[np.arange(len(values)), piece].tolist()])
    start, end = curve.breaks[piece], curve.breaks[piece + 1]
    places: Floats = np.where(shares == 1, end, start + shares * (end - start))
    return places


def _root(a: float, b: float, c: float, d: float) -> float:
    """Where a Bézier cubic with ends of unlike sign is zero, by Newton's steps that stay within a bracket."""
    if a == 0 or d == 0:
        return 0.0 if a == 0 else 1.0
    low, high, t = 0.0, 1.0, a / (a - d)
    for _ in range(MOST_STEPS):
        s = 1 - t
        value = s * s * (s * a + 3 * t * b) + t * t * (3 * s * c + t * d)
        rate = 3 * (s * s * (b - a) + 2 * s * t * (c - b) + t * t * (d - c))
        low, high = (t, high) if (value < 0) == (a < 0) else (low, t)
        before, t = t, t - value / rate if rate else np.nan
        if not low <= t <= high:
            t = (low + high) / 2
        if abs(t - before) < SETTLED:
            break
    return t
