"""B-splines at a few places, by de Boor's recurrence.

SciPy has this too, and is faster for many places. But importing it takes longer than reading a usual CAD file, and
setting up one of its surfaces takes longer than evaluating a small patch. The sums run in the same order as its own.
"""

import numpy as np

from hullgeom.core.arrays import Floats, Ints

# Beyond so many places, SciPy is much the faster, and needs less memory.
FEW_PLACES = 2500


def basis_at(knots: Floats, degree: int, places: Floats) -> tuple[Ints, Floats]:
    """The numbers and the values of the B-splines that count at each place, with the shape (degree + 1, places).

    Beyond the ends, the outer spans go on.
    """
    first, last = knots.searchsorted(knots[degree], side="right"), knots.searchsorted(knots[-degree - 1])
    span = knots[first:last].searchsorted(places, side="right")
    numbers = span + np.arange(first - degree - 1, first + degree)[:, None]
    around = knots[numbers[1:]]
    since, until = places - around[:degree], around[degree:] - places
    values = np.zeros((degree + 1, len(places)))
    values[0] = 1
    for order in range(1, degree + 1):
        shares = values[:order] / (around[degree : degree + order] - around[degree - order : degree])
        values[0] = 0
        np.multiply(shares, since[degree - order :], out=values[1 : order + 1])
        values[:order] += shares * until[:order]
    return numbers[: degree + 1], values


def curve_at(net: Floats, knots: Floats, degree: int, places: Floats) -> Floats:
    """The values of a spline at places of any shape. `net` has a row for each control point."""
    numbers, values = basis_at(knots, degree, places.ravel())
    points: Floats = (net.take(numbers, axis=0) * values[..., None]).sum(axis=0)
    return points.reshape(*places.shape, net.shape[-1])


def surface_at(net: Floats, knots: tuple[Floats, Floats], degrees: tuple[int, int], places: Floats) -> Floats:
    """The values of a spline surface at scattered (u, v), which lie along the last axis."""
    (rows, along_u), (columns, along_v) = map(basis_at, knots, degrees, places.reshape(-1, 2).T)
    terms = net.reshape(-1, net.shape[-1]).take(rows[:, None] * net.shape[1] + columns, axis=0)
    terms *= (along_u[:, None] * along_v)[..., None]
    points: Floats = terms.reshape(len(rows) * len(columns), *terms.shape[2:]).sum(axis=0)
    return points.reshape(*places.shape[:-1], net.shape[-1])
