"""Cubic B-splines on knots from 0 to 1: their basis, new knots, and parts of curves."""

from collections.abc import Callable

import numpy as np
from scipy.interpolate import BSpline

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.nurbs.bezier import divided
from hullgeom.geometry.nurbs.patch import Trim

CUBIC = 3
# Knots that are closer than this are one.
SAME_KNOT = 1e-7
# A span of a curve that follows another is halved at most so often.
MOST_HALVINGS = 9


def clamped(inner: Floats) -> Floats:
    """The knots of a spline with these inner ones."""
    return np.concatenate([np.zeros(CUBIC + 1), np.sort(inner), np.ones(CUBIC + 1)])


def inner_knots(knots: Floats) -> Floats:
    """The knots without those at the ends."""
    return knots[CUBIC + 1 : -CUBIC - 1]


def united(one: Floats, other: Floats) -> Floats:
    """Inner knots that hold both sets, each as often as either has it."""
    values, counts = np.unique(other, return_counts=True)
    for value, count in zip(values, counts, strict=True):
        same = one[np.abs(one - value) <= SAME_KNOT]
        one = np.append(one, np.full(max(count - len(same), 0), same[0] if len(same) else value))
    return np.sort(one)


def greville(knots: Floats, degree: int = CUBIC) -> Floats:
    """The parameter that belongs to each control point."""
    means: Floats = np.lib.stride_tricks.sliding_window_view(knots[1:-1], degree).mean(axis=1)
    return np.clip(means, knots[0], knots[-1])


def basis(knots: Floats, places: Floats) -> tuple[Ints, Floats]:
    """At each parameter, the first of the four control points that count, and their shares."""
    matrix = BSpline.design_matrix(places.clip(0, 1), knots, CUBIC, extrapolate=True)
    return matrix.indices[:: CUBIC + 1].astype(np.int64), matrix.data.reshape(-1, CUBIC + 1)


def basis_matrix(knots: Floats, places: Floats) -> Floats:
    """The share of every control point at each parameter."""
    matrix: Floats = BSpline.design_matrix(places.clip(0, 1), knots, CUBIC).toarray()
    return matrix


def straight(start: Floats, end: Floats) -> Trim:
    """A straight line as a cubic."""
    return Trim(start + np.outer(np.arange(CUBIC + 1) / CUBIC, end - start), clamped(np.empty(0)), CUBIC)


def through(function: Callable[[Floats], Floats], knots: Floats) -> Trim:
    """The curve on some knots that passes through a function's points, one for each control point."""
    places = greville(knots)
    points = function(places)
    return Trim(points[0] + np.linalg.solve(basis_matrix(knots, places), points - points[0]), knots, CUBIC)


def following(function: Callable[[Floats], Floats], allowed: float, onto: Callable[[Floats], Floats]) -> Trim:
    """A curve whose points, when both are taken `onto` something, are within an allowed distance of a function's."""
    breaks = np.array([0.0, 1.0])
    for _ in range(MOST_HALVINGS):
        curve, probes = through(function, clamped(breaks[1:-1])), divided(breaks, 5)[1:]
        misses = np.linalg.norm(onto(curve.evaluate(probes)) - onto(function(probes)), axis=1)
        if not (is_missed := misses.reshape(-1, 5).max(axis=1) > allowed).any():
            break
        breaks = np.union1d(breaks, (breaks[1:] + breaks[:-1])[is_missed] / 2)
    return curve


def part_of(curve: Trim, start: float, end: float) -> Trim:
    """The same curve between two of its parameters, with a new one from 0 to 1."""
    inner = inner_knots(curve.knots)
    inner = inner[(inner > start + SAME_KNOT) & (inner < end - SAME_KNOT)]
    if (start, end) == (0, 1):
        return curve
    return through(
        lambda places: curve.evaluate(start + places * (end - start)), clamped((inner - start) / (end - start))
    )


def joined(curves: list[Trim]) -> Trim:
    """Consecutive curves as one, which has a triple knot at each joint."""
    lengths = [np.linalg.norm(np.diff(curve.control, axis=0), axis=1).sum() for curve in curves]
    joints = np.cumsum([0, *lengths]) / sum(lengths)
    inner = [joints[k] + inner_knots(curve.knots) * (joints[k + 1] - joints[k]) for k, curve in enumerate(curves)]
    control = np.concatenate([curves[0].control[:1], *(curve.control[1:] for curve in curves)])
    return Trim(control, clamped(np.concatenate([*inner, joints[1:-1].repeat(CUBIC)])), CUBIC)
