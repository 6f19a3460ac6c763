"""Make a patch of a surface and loops as files give them: in any order, either way round, and not always valid."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.options import LARGEST
from hullgeom.geometry.nurbs.outline import Outline, inside
from hullgeom.geometry.nurbs.patch import Loop, Patch, Trim, weighted

HIGHEST_DEGREE = 25
# Trims within this share of a parameter's range from the sides of a rectangle are those sides.
ON_THE_SIDE = 1e-9
# A loop may be open, or leave its surface, by this share of the patch's size.
WIDEST_GAP = 0.02


class BadPatch(ValueError):
    """A face that is of no use. The text completes "its ..."."""


def require_spline(control: Floats, knots: Sequence[Floats], degrees: Sequence[int], weights: Floats | None) -> None:
    """Raise unless these make a NURBS curve or surface."""
    if not (np.abs(control) < LARGEST).all():
        raise BadPatch("control points are not all finite")
    if weights is not None and (weights.shape != control.shape[:-1] or not ((weights > 0) & (weights < LARGEST)).all()):
        raise BadPatch("weights are not one positive number for each control point")
    for count, vector, degree in zip(control.shape, knots, degrees, strict=False):
        if not 1 <= degree <= min(HIGHEST_DEGREE, count - 1):
            raise BadPatch(f"degree of {degree} does not fit {count} control points, or exceeds {HIGHEST_DEGREE}")
        if vector.shape != (count + degree + 1,):
            raise BadPatch(
                f"{count} control points of degree {degree} need {count + degree + 1} knots, not {vector.size}"
            )
        is_rising = (vector[1:] >= vector[:-1]).all() and vector[degree] < vector[count]
        if not (is_rising and max(-vector[0], vector[-1]) < LARGEST):
            raise BadPatch("knots are not in increasing order")


def spline_of(
    control: Floats, knots: Sequence[Floats], degrees: Sequence[int], weights: Floats | None
) -> tuple[Floats, list[Floats], Floats | None]:
    """A checked curve or surface that ends at its outer control points, and has weights only if they differ."""
    require_spline(control, knots, degrees, weights)
    weights = weights if weights is not None and np.ptp(weights) else None
    net, ends = weighted(control, weights), []
    for axis, (vector, degree) in enumerate(zip(knots, degrees, strict=True)):
        if np.unique(vector[1:-1], return_counts=True)[1][1:-1].max(initial=0) > degree:
            raise BadPatch("knots repeat more often than the degree, which leaves a gap")
        net, vector = _clamped(net.swapaxes(0, axis), vector, degree)
        net = net.swapaxes(0, axis)
        ends.append(vector)
    return (net, ends, None) if weights is None else (net[..., :-1] / net[..., -1:], ends, net[..., -1])


def _clamped(net: Floats, knots: Floats, degree: int) -> tuple[Floats, Floats]:
    """The spline along the first axis of `net`, unchanged but with each of its end knots repeated degree + 1 times."""
    start, end = knots[degree], knots[len(net)]
    if (knots == start).sum() == (knots == end).sum() == degree + 1 and (knots[0], knots[-1]) == (start, end):
        return net, knots
    from scipy.interpolate import BSpline

    inner = knots[(knots > start) & (knots < end)]
    wanted = np.concatenate([np.full(degree + 1, start), inner, np.full(degree + 1, end)])
    # A spline is fixed by its values at the means of its knots.
    places = np.lib.stride_tricks.sliding_window_view(wanted[1:-1], degree).mean(axis=1).clip(start, end)
    values = BSpline.construct_fast(knots, net, degree)(places.clip(max=np.nextafter(end, start)))
    solved = np.linalg.solve(BSpline.design_matrix(places, wanted, degree).toarray(), values.reshape(len(places), -1))
    return solved.reshape(-1, *net.shape[1:]).astype(float), wanted


def in_order(trims: Sequence[Trim]) -> Loop:
    """The trims as the loop that has the least gap: as they are given, chained, or chained with some turned round.

    Chaining alone would pass by a spike, whose two ends are one point.
    """
    size = np.maximum(np.ptp(np.concatenate([trim.control for trim in trims]), axis=0), 1e-300)
    loops = [tuple(trims)]
    if _widest_gap(loops[0], size) <= ON_THE_SIDE:
        return loops[0]
    loops.append(_chained(trims, len(trims), size))
    if _widest_gap(loops[1], size) > ON_THE_SIDE:
        loops.append(_chained([*trims, *backward(loops[0])[::-1]], len(trims), size))
    return min(loops, key=lambda loop: _widest_gap(loop, size))


def _chained(choices: Sequence[Trim], count: int, size: Floats) -> Loop:
    """Each trim followed by the one that starts nearest to its end. Choices that are `count` apart are one trim."""
    starts, ends = (np.array([trim.control[k] for trim in choices]) for k in (0, -1))
    order = [0]
    while len(order) < count:
        starts[order[-1] % count :: count] = np.inf
        order.append(int(np.abs((starts - ends[order[-1]]) / size).sum(axis=1).argmin()))
    return tuple(choices[k] for k in order)


def _joints(loop: Loop) -> tuple[Floats, Floats]:
    """Where each trim ends, and where the next one starts."""
    return np.array([trim.control[-1] for trim in loop]), np.array([trim.control[0] for trim in (*loop[1:], loop[0])])


def _widest_gap(loop: Loop, size: Floats) -> float:
    ends, starts = _joints(loop)
    return float(np.abs((starts - ends) / size).sum(axis=1).max())


def backward(loop: Loop) -> Loop:
    """The same loop the other way round."""
    return tuple(trim.reversed() for trim in loop[::-1])


def is_rectangle(loops: Sequence[Loop]) -> bool:
    """Whether there is one loop, and it runs round a rectangle of constant u and v."""
    if len(loops) != 1 or len(loops[0]) < 4:
        return False
    points = np.concatenate([trim.control for trim in loops[0]])
    low, size = points.min(axis=0), np.maximum(np.ptp(points, axis=0), 1e-300)
    for trim in loops[0]:
        shares = (trim.control - low) / size
        if not ((shares.max(axis=0) <= ON_THE_SIDE) | (shares.min(axis=0) >= 1 - ON_THE_SIDE)).any():
            return False
    u, v = ((points - low) / size).T
    return bool(abs(u @ np.roll(v, -1) - v @ np.roll(u, -1)) > 2 - 1e-6)


def trimmed(surface: Patch, loops: Sequence[Loop], slack: float = 0.0) -> Patch:
    """The part of a surface that lies inside an odd number of the loops, which the file allows to err by `slack`."""
    low, high = np.array([knots[[0, -1]] for knots in surface.knots]).T
    widest = max(WIDEST_GAP * float(np.linalg.norm(np.ptp(surface.control, axis=(0, 1)))), slack)
    for loop in loops:
        ends, starts = _joints(loop)
        if (np.abs(ends - starts) > 1e-4 * (high - low)).any():
            gaps = np.linalg.norm(np.ptp(surface.at(np.linspace(ends, starts, 5)), axis=0), axis=1)
            if gaps.max() > widest:
                raise BadPatch("trimming curves do not form a closed loop")
    outline = Outline.of(replace(surface, trims=tuple(loops)))
    areas = np.append(outline.areas() if len(outline.arcs) else [], np.zeros(len(loops)))[: len(loops)]
    if not (is_real := np.abs(areas) > 1e-12 * np.prod(high - low)).any():
        raise BadPatch("trimming curves enclose nothing")
    beyond = outline.samples[(np.abs(outline.samples - (low + high) / 2) > 0.501 * (high - low)).any(axis=2)]
    if len(beyond) and np.abs(surface.at(beyond) - surface.at(beyond.clip(low, high))).max() > widest:
        raise BadPatch("trimming curves leave its surface")
    rings = {k: ring for k, ring in zip(np.unique(outline.loop), outline.rings(), strict=True) if is_real[k]}
    oriented = []
    for k, ring in rings.items():
        others = [other for other in rings.values() if other is not ring]
        is_hole = bool(others) and inside(others, *ring.T).mean() > 0.5
        oriented.append((is_hole, backward(loops[k]) if (areas[k] > 0) == is_hole else loops[k]))
    return replace(surface, trims=tuple(loop for _, loop in sorted(oriented, key=lambda pair: bool(pair[0]))))
