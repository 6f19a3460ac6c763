"""Curves as polylines."""

from collections.abc import Callable

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.mesh.topology import sag
from hullgeom.geometry.nurbs.bezier import divided
from hullgeom.geometry.nurbs.patch import Trim

# A polyline strays from its curve by about this share of the curve's size.
STRAYS = 1e-5
MOST_HALVINGS = 10


def followed(at: Callable[[Floats], Floats], breaks: Floats) -> Floats:
    """Points of a curve that is smooth between its `breaks`, crowded where it bends."""
    points = at(places := divided(breaks, 3))
    allowed = STRAYS * np.ptp(points, axis=0).max()
    if (
        np.abs(np.diff(points, 2, axis=0)[::3]).max() <= allowed / 100
        and sag(points[:-3:3], points[2::3], points[3::3]).max() <= allowed
    ):
        return points[::3]
    bays = np.arange(len(places) - 1)
    for _ in range(MOST_HALVINGS):
        middles = at(between := (places[bays] + places[bays + 1]) / 2)
        if not (is_bent := sag(points[bays], middles, points[bays + 1]) > allowed).any():
            break
        bays = bays[is_bent]
        places, points = np.insert(places, bays + 1, between[is_bent]), np.insert(points, bays + 1, middles[is_bent], 0)
        bays = ((bays + np.arange(len(bays)))[:, None] + (0, 1)).ravel()
    return points


def flattened(curve: Trim) -> Floats:
    """Points of a NURBS curve."""
    return followed(curve.evaluate, np.unique(curve.knots[curve.degree : len(curve.control) + 1]))
