"""The designed form of the sample coaster: one cubic B-spline surface for the port side, cut off at the decks.

`coaster_sheet.py` draws its lines. Nothing here uses hullgeom, so the form is an independent check of what is read.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
from contourpy import contour_generator
from numpy.typing import NDArray
from scipy.interpolate import BSpline
from scipy.ndimage import map_coordinates

Array = NDArray[np.float64]

LPP, BREADTH, DEPTH, DRAFT = 78.0, 12.8, 6.8, 5.4
TRANSOM, POOP_FRONT, FORECASTLE_END = -2.6, 15.0, 68.4
TIER_HEIGHT = 2.3  # Of the poop and of the forecastle.
SHEER_STARTS, SHEER_AT_FP = 45.0, 0.7
MIDSHIP_HEIGHTS = (0, 0, 0.55, 2.1, 3.7, 5.6, 8.0, 10.5)
SAMPLES = (1600, 500)  # Along the ship and round the girth.


class Column(NamedTuple):
    """The control points of one column of the net, from the edge of the flat of bottom upward."""

    x: float | tuple[float, ...]
    y: tuple[float, ...]
    z: tuple[float, ...]


def midship(x: float) -> Column:
    """A column of the parallel body, whose bilge has a radius of about 1.4 m."""
    return Column(x, (5.0, 5.65, 6.4, 6.4, 6.4, 6.4, 6.4, 6.4), MIDSHIP_HEIGHTS)


# Aft, the lower rows pass through the centreplane. The line where they do so is the sternpost and the counter.
NET = (
    Column(TRANSOM, (-0.55, -0.8, -1.1, -1.5, 1.4, 4.9, 5.1, 5.2), (0, 0, 1.3, 4.5, 5.2, 6.05, 8.4, 10.5)),
    Column(-0.2, (-0.3, -0.43, -0.6, -0.8, 2.0, 5.3, 5.5, 5.6), (0, 0, 1.25, 4.1, 4.8, 5.85, 8.3, 10.5)),
    Column(4.4, (0.2, 0.3, 0.42, 0.5, 3.1, 5.9, 6.05, 6.1), (0, 0, 1.1, 3.3, 4.15, 5.6, 8.2, 10.5)),
    Column(10.4, (0.9, 1.45, 2.1, 2.9, 4.9, 6.35, 6.4, 6.4), (0, 0, 0.85, 2.55, 3.75, 5.5, 8.0, 10.5)),
    Column(17.0, (2.5, 3.5, 4.6, 5.5, 6.2, 6.4, 6.4, 6.4), (0, 0, 0.65, 2.15, 3.7, 5.55, 8.0, 10.5)),
    Column(23.5, (4.4, 5.2, 6.15, 6.4, 6.4, 6.4, 6.4, 6.4), (0, 0, 0.55, 2.1, 3.7, 5.6, 8.0, 10.5)),
    *(midship(x) for x in (29.5, 35.2, 40.9, 46.6, 52.3, 57.8)),
    Column(
        (62.8, 62.9, 63.2, 63.5, 63.8, 64.1, 64.5, 64.9),
        (3.8, 4.8, 5.85, 6.1, 6.25, 6.4, 6.4, 6.4),
        MIDSHIP_HEIGHTS,
    ),
    Column(
        (67.4, 67.7, 68.5, 69.1, 69.6, 70.2, 71.0, 71.8),
        (1.7, 2.7, 3.9, 4.35, 4.65, 5.0, 5.55, 6.15),
        MIDSHIP_HEIGHTS,
    ),
    Column(
        (71.0, 71.8, 73.3, 74.1, 74.8, 75.7, 76.9, 78.1),
        (0.4, 0.9, 1.55, 1.8, 1.95, 2.15, 2.7, 3.5),
        MIDSHIP_HEIGHTS,
    ),
    Column((72.8, 74.0, 75.575, 76.35, 77.15, 78.1, 79.3, 80.55), (0,) * 8, MIDSHIP_HEIGHTS),  # The stem, raked 1 in 2.
)


def basis(points: int, samples: int) -> Array:
    """The weights of a clamped, uniform cubic B-spline's control points at even steps of its parameter."""
    knots = np.r_[0, 0, 0, np.linspace(0, 1, points - 2), 1, 1, 1]
    return np.asarray(BSpline(knots, np.eye(points), 3)(np.linspace(0, 1, samples)))


@cache
def surface() -> Array:
    """The x, the y and the z of a fine grid on the untrimmed surface."""
    net = np.array([np.broadcast_arrays(*column) for column in NET], dtype=float).transpose(1, 0, 2)
    return np.asarray(basis(net.shape[1], SAMPLES[0]) @ net @ basis(net.shape[2], SAMPLES[1]).T)


def main_deck(x: Array) -> Array:
    """The height of the main deck, which is level aft and has a parabolic sheer forward. It has no camber."""
    return DEPTH + SHEER_AT_FP * (np.maximum(x - SHEER_STARTS, 0) / (LPP - SHEER_STARTS)) ** 2


def inside(x: Array, y: Array, z: Array) -> Array:
    """A measure that is positive where the surface is a part of the hull, and passes through zero at its edges."""
    in_an_end = np.minimum(np.maximum(POOP_FRONT - x, x - FORECASTLE_END), main_deck(x) + TIER_HEIGHT - z)
    return np.minimum(y, np.maximum(main_deck(x) - z, in_an_end))


def contours(values: Array) -> list[Array]:
    """The curves on the untrimmed surface along which the values are zero, as rows of x, y and z."""
    lines = contour_generator(z=values).lines(0.0)
    return [
        np.column_stack([map_coordinates(c, np.asarray(line).T[::-1], order=1, mode="nearest") for c in surface()])
        for line in lines
    ]


def clipped(curve: Array, measure: Array) -> list[Array]:
    """The pieces of a curve along which a measure is positive, each ending where the measure is zero."""
    changes = np.flatnonzero((measure[:-1] > 0) != (measure[1:] > 0))
    shares = measure[changes] / (measure[changes] - measure[changes + 1])
    ends = curve[changes] + shares[:, None] * (curve[changes + 1] - curve[changes])
    points = np.insert(curve, changes + 1, ends, axis=0)
    bounds = [0, *(changes + 1 + np.arange(len(changes))), len(points) - 1]
    first = 0 if measure[0] > 0 else 1
    return [points[bounds[k] : bounds[k + 1] + 1] for k in range(first, len(bounds) - 1, 2)]


def trimmed(curve: Array) -> list[Array]:
    """The pieces of a curve on the surface that lie on the hull."""
    return clipped(curve, inside(*curve.T))


def cut(axis: int, level: float) -> list[Array]:
    """A section (axis 0), a buttock (1) or a waterline (2) of the hull's side."""
    return [piece for curve in contours(surface()[axis] - level) for piece in trimmed(curve)]


def volume_and_centre(draft: float) -> tuple[float, float, float]:
    """The volume, the LCB and the KB below a draft, by summing y dx dz over the cells of the grid."""
    corners = surface()
    x, y, z = (corners[:, :-1, :-1] + corners[:, 1:, :-1] + corners[:, :-1, 1:] + corners[:, 1:, 1:]) / 4
    one, other = corners[:, 1:, 1:] - corners[:, :-1, :-1], corners[:, :-1, 1:] - corners[:, 1:, :-1]
    areas = (one[0] * other[2] - one[2] * other[0]) / 2
    immersed = np.clip(0.5 + 2 * (draft - z) / (one[2] + other[2]), 0, 1)
    volumes = 2 * y * areas * immersed * (inside(x, y, z) > 0)
    return float(volumes.sum()), float(np.average(x, weights=volumes)), float(np.average(z, weights=volumes))
