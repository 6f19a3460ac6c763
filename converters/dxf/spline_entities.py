"""The NURBS curve of a DXF spline, from its control points or through its fit points."""

from itertools import accumulate, pairwise
from typing import Any

import numpy as np
from ezdxf.math import Vec3, open_uniform_knot_vector

from hullgeom.geometry.nurbs.patch import Trim
from hullgeom.geometry.nurbs.trimming import require_spline

# The pull of a fit point at least halves at each next one, so after so many a closed spline forgets where it began.
OVERLAP = 30


def spline_of(entity: Any) -> Trim:
    """The NURBS curve of a SPLINE."""
    dxf = entity.dxf
    if not entity.control_point_count():
        points = Vec3.list(np.array(entity.fit_points).tolist())
        return _through(points, dxf.get("start_tangent"), dxf.get("end_tangent"), is_closed=entity.closed)
    control, degree = np.array(entity.control_points.values, dtype=float).reshape(-1, 3), dxf.degree
    if not 0 < degree < len(control):
        raise ValueError("the degree does not fit the control points")
    knots = np.array(entity.knots or open_uniform_knot_vector(len(control), degree + 1), dtype=float)
    # Knots that are meant to be equal may fall by a rounding error.
    if len(knots) and ((rising := np.maximum.accumulate(knots)) - knots).max() <= dxf.knot_tolerance:
        knots = rising
    weights = np.array(entity.weights, dtype=float) if len(entity.weights) else None
    require_spline(control, [knots], [degree], weights)
    return Trim(control, knots, degree, weights)


def _through(points: list[Vec3], start: Vec3 | None, end: Vec3 | None, *, is_closed: bool) -> Trim:
    """The cubic that CAD programs draw through fit points, with the length of the chords as its parameter."""
    if is_closed:
        points = [*points, points[0]]
    points = [points[0], *(point for before, point in pairwise(points) if point.xyz != before.xyz)]
    if len(points) == 1:
        return Trim(np.array([points[0].xyz] * 2), np.array([0.0, 0, 1, 1]), 1)
    if is_closed and not (start or end):
        around = [points[k % (len(points) - 1)] for k in range(-OVERLAP, len(points) + OVERLAP)]
        slopes = _slopes(around, None, None)[OVERLAP:-OVERLAP]
    else:
        slopes = _slopes(points, start, end)
    chords = [first.distance(second) for first, second in pairwise(points)]
    control = [points[0].xyz]
    for k, chord in enumerate(chords):
        handles = points[k] + slopes[k] * (chord / 3), points[k + 1] - slopes[k + 1] * (chord / 3)
        control += [handles[0].xyz, handles[1].xyz, points[k + 1].xyz]
    knots = [place for place in accumulate(chords, initial=0.0) for _ in range(3)]
    return Trim(np.array(control), np.array([0.0, *knots, knots[-1]]), 3)


def _slopes(points: list[Vec3], start: Vec3 | None, end: Vec3 | None) -> list[Vec3]:
    """The derivatives that make curvature continuous. An end follows its tangent, or else has no curvature."""
    chords = [first.distance(second) for first, second in pairwise(points)]
    along = [(second - first) / chord for (first, second), chord in zip(pairwise(points), chords, strict=True)]
    # Each row of the tridiagonal system holds the factors below, on and above the diagonal, and the right side.
    rows = [(0.0, 1.0, 0.0, start.normalize()) if start else (0.0, 2.0, 1.0, along[0] * 3)]
    for k, (before, after) in enumerate(pairwise(chords)):
        rows.append((after, 2 * (before + after), before, (along[k] * after + along[k + 1] * before) * 3))
    rows.append((0.0, 1.0, 0.0, end.normalize()) if end else (1.0, 2.0, 0.0, along[-1] * 3))
    ratios, slopes = [0.0], [Vec3()]
    for below, on, above, side in rows:
        pivot = on - below * ratios[-1]
        ratios.append(above / pivot)
        slopes.append((side - slopes[-1] * below) / pivot)
    for k in range(len(rows) - 1, 0, -1):
        slopes[k] -= slopes[k + 1] * ratios[k]
    return slopes[1:]
