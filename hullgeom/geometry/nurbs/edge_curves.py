"""The edges of a patch as curves in space, each with the parameter of its trim, so that both can be cut alike."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import BSpline

from hullgeom.core.arrays import Floats
from hullgeom.geometry.nurbs.bezier import divided
from hullgeom.geometry.nurbs.outline import DEGREE, bernstein, interpolation
from hullgeom.geometry.nurbs.patch import Patch, Trim, bezier_knots, weighted

# Lengths and parameters that differ by less than this share of their range differ by rounding alone.
ROUNDING = 1e-12
# An edge that has no exact form follows its patch within this share of the patch's size, if so many halvings of its
# spans reach that.
FOLLOWED, MOST_HALVINGS = 1e-9, 12
# The search for a nearest point starts from so many places in each span. Each step narrows it eightfold, to rounding.
PLACES_IN_A_SPAN, SEARCH_PLACES, SEARCH_STEPS = 8, 17, 13


def edge_of(patch: Patch, trim: Trim) -> Trim:
    """The curve that a trim draws on a patch. It is exact on a plane and along a line of constant u or v."""
    if _is_a_parallelogram(patch):
        return replace(trim, control=patch.at(trim.control))
    if len(trim.control) == 2 and trim.weights is None:
        for axis, knots in enumerate(patch.knots):
            is_on_the_patch = knots[0] <= trim.control[:, axis].min() and trim.control[:, axis].max() <= knots[-1]
            if is_on_the_patch and np.ptp(trim.control[:, 1 - axis]) == 0:
                return _along_a_parameter(patch, trim, axis)
    return _interpolated(patch, trim)


def between(curve: Trim, start: float, end: float) -> Trim:
    """The part of a curve between two rising parameters, which it keeps."""
    spline = BSpline(curve.knots, weighted(curve.control, curve.weights), curve.degree)
    cuts = []
    for cut in (start, end):
        nearest_knot = spline.t[np.abs(spline.t - cut).argmin()]
        cuts.append(nearest_knot if abs(nearest_knot - cut) <= ROUNDING * np.ptp(curve.knots) else cut)
        if (lacking := curve.degree - int((spline.t == cuts[-1]).sum())) > 0:
            spline = spline.insert_knot(cuts[-1], lacking)
    inner = spline.t[(spline.t > cuts[0]) & (spline.t < cuts[1])]
    knots = np.concatenate([np.full(curve.degree + 1, cuts[0]), inner, np.full(curve.degree + 1, cuts[1])])
    first = int(np.searchsorted(spline.t, cuts[0], side="right")) - curve.degree - 1
    net = np.asarray(spline.c[first : first + len(inner) + curve.degree + 1])
    return _curve(net, knots, curve.degree, has_weights=curve.weights is not None)


def places_on(curve: Trim) -> Floats:
    """Parameters that are close enough to show a curve's shape."""
    return divided(np.unique(curve.knots), PLACES_IN_A_SPAN)


def nearest_on(curve: Trim, points: Floats) -> tuple[Floats, Floats]:
    """For each point, the parameter at which the curve is nearest to it, and the distance.

    The search needs no tangent, so it also works where control points coincide.
    """
    rows, first = np.arange(len(points)), places_on(curve)
    places = np.broadcast_to(first, (len(points), len(first)))
    for _ in range(SEARCH_STEPS):
        distances = np.linalg.norm(curve.evaluate(places) - points[:, None], axis=2)
        best = distances.argmin(axis=1)
        found = places[rows, best]
        low, high = (places[rows, (best + step).clip(0, places.shape[1] - 1)] for step in (-1, 1))
        places = np.linspace(low, high, SEARCH_PLACES, axis=1)
    return found, distances.min(axis=1)


def _is_a_parallelogram(patch: Patch) -> bool:
    if patch.control.shape[:2] != (2, 2) or patch.weights is not None:
        return False
    (a, b), (c, d) = patch.control
    return bool(np.abs(a - b - c + d).max() <= ROUNDING * np.abs(patch.control).max())


def _curve(net: Floats, knots: Floats, degree: int, *, has_weights: bool) -> Trim:
    """The curve of control points as `weighted` gives them."""
    return Trim(net[:, :-1] / net[:, -1:], knots, degree, net[:, -1]) if has_weights else Trim(net, knots, degree)


def _along_a_parameter(patch: Patch, trim: Trim, axis: int) -> Trim:
    across = 1 - axis
    net = weighted(patch.control, patch.weights)
    row = BSpline(patch.knots[across], net, patch.degrees[across], axis=across)(trim.control[0, across])
    curve = _curve(np.asarray(row), patch.knots[axis], patch.degrees[axis], has_weights=patch.weights is not None)
    start, end = trim.control[:, axis].tolist()
    curve = between(curve, start, end) if start < end else between(curve, end, start).reversed()
    return replace(curve, knots=np.interp(curve.knots, curve.knots[[0, -1]], trim.knots[[0, -1]]))


def _interpolated(patch: Patch, trim: Trim) -> Trim:
    allowed = FOLLOWED * np.ptp(patch.control, axis=(0, 1)).max()
    nodes, matrix = interpolation(DEGREE)
    checks, breaks = (nodes[:-1] + nodes[1:]) / 2, np.unique(trim.knots)
    for halvings in range(MOST_HALVINGS + 1):
        start, width = breaks[:-1, None], np.diff(breaks)[:, None]
        pieces = matrix @ patch.at(trim.evaluate(start + width * nodes))
        misses = np.abs(bernstein(DEGREE, checks) @ pieces - patch.at(trim.evaluate(start + width * checks)))
        is_off = misses.max(axis=(1, 2)) > allowed
        if halvings == MOST_HALVINGS or not is_off.any():
            break
        breaks = np.union1d(breaks, (start + width / 2)[is_off])
    control = np.concatenate([pieces[:, :-1].reshape(-1, 3), pieces[-1:, -1]])
    return Trim(control, bezier_knots(breaks, DEGREE), DEGREE)
