"""The surface of a strip: bicubic Bézier pieces, evaluated so that flats stay flat to the last bit.

A point is measured from the nearer end of its piece. So it is exact at both ends, and in any coordinate that the
piece's control points share, which a plain sum over basis functions is not.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.nurbs.patch import Patch, bezier_knots

# The control points of a piece, counted from its start and from its end.
_FROM_EACH_END = np.array([[0, 1, 2, 3], [3, 2, 1, 0]])
# A flux has the degree 8 on each piece, for which five points are enough.
_GAUSS_NODES, _GAUSS_WEIGHTS = np.polynomial.legendre.leggauss(5)


class _Places(NamedTuple):
    """Places along one parameter.

    Attributes:
        halves: The half of a piece that each lies in, counted along the whole.
        shares: How far it lies from that half's end of the piece, as a share of the piece.
        spans: The change of the parameter from that end of the piece to the other.
    """

    halves: Ints
    shares: Floats
    spans: Floats

    @classmethod
    def among(cls, breaks: Floats, places: ArrayLike) -> "_Places":
        places = np.asarray(places, dtype=float).ravel()
        piece = breaks[1:-1].searchsorted(places, side="right")
        start, span = breaks[piece], breaks[piece + 1] - breaks[piece]
        share = np.minimum(np.maximum((places - start) / span, 0), 1)
        is_late = share > 0.5
        return cls(2 * piece + is_late, np.minimum(share, 1 - share), np.where(is_late, -span, span))

    def bernstein(self) -> Floats:
        """The weights of the four control points, from the nearer end on, with the shape (4, places)."""
        t, s = self.shares, 1 - self.shares
        return np.array([s * s * s, 3 * t * s * s, 3 * t * t * s, t * t * t])

    def point_weights(self) -> Floats:
        """The weights of the nearer end and of the three steps from it."""
        weights = self.bernstein()
        weights[0] = 1
        return weights

    def tangent_weights(self) -> Floats:
        """The derivatives of those weights."""
        t, s = self.shares, 1 - self.shares
        weights: Floats = np.array([np.zeros(len(t)), s * (s - 2 * t), t * (2 * s - t), t * t]) * (3 / self.spans)
        return weights


class BicubicPatch(Patch):
    """A patch of bicubic Bézier pieces."""

    @classmethod
    def of(cls, control: Floats, breaks_u: Floats, breaks_v: Floats) -> "BicubicPatch":
        """The patch of a net whose pieces meet at the given parameters."""
        return cls(control, (bezier_knots(breaks_u, 3), bezier_knots(breaks_v, 3)), (3, 3))

    @cached_property
    def breaks(self) -> tuple[Floats, Floats]:
        """The u and the v at which the pieces meet."""
        return np.unique(self.knots[0]), np.unique(self.knots[1])

    def at(self, places: Floats) -> Floats:
        """The points at scattered (u, v), which lie along the last axis."""
        u, v = _Places.among(self.breaks[0], places[..., 0]), _Places.among(self.breaks[1], places[..., 1])
        rows, columns = _control_numbers(u.halves), _control_numbers(v.halves)
        numbers = (rows.T[:, None] * self.control.shape[1] + columns.T).reshape(16, -1)
        net = self.control.reshape(-1, 3).T.take(numbers, axis=1)
        weights = (u.bernstein()[:, None] * v.bernstein()).reshape(16, -1)
        points: Floats = (net[:, 0] + np.einsum("kn,ckn->cn", weights, net - net[:, :1])).T
        return points.reshape(*places.shape[:-1], 3)

    def evaluate(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """Points on the grid of the given parameters, with the shape (u, v, 3)."""
        on_u, on_v = _Places.among(self.breaks[0], u), _Places.among(self.breaks[1], v)
        # The values of a coordinate lie side by side, where numpy works several times as fast as on rows of three.
        return _across(self._rows(on_u, on_u.point_weights()), on_v, on_v.point_weights()).transpose(2, 0, 1)

    def volume(self) -> float:
        """The flux of (0, y, 0) through the patch, which Gauss's rule on each piece gives exactly."""
        (u, weights_u), (v, weights_v) = (_gauss_points(breaks) for breaks in self.breaks)
        rows, rates = self._rows(u, u.point_weights()), self._rows(u, u.tangent_weights())
        y = _across(rows[:, :, 1:2], v, v.point_weights())[:, 0]
        x_u, z_u = _across(rates[:, :, ::2], v, v.point_weights()).swapaxes(0, 1)
        x_v, z_v = _across(rows[:, :, ::2], v, v.tangent_weights()).swapaxes(0, 1)
        return float(weights_v @ (y * (z_u * x_v - x_u * z_v)) @ weights_u)

    def _rows(self, u: _Places, weights: Floats) -> Floats:
        """The halves of the curves along v at each u, with the shape (halves, 4, 3, u)."""
        return _halves_of(np.einsum("kn,nkvc->nvc", weights, self._halves[u.halves]).transpose(1, 2, 0))

    @cached_property
    def _halves(self) -> Floats:
        return _halves_of(self.control)


def _across(rows: Floats, v: _Places, weights: Floats) -> Floats:
    """The values of some curves along v, with the shape (v, coordinates, u)."""
    values: Floats = np.einsum("kn,nkcu->ncu", weights, rows[v.halves])
    return values


def _gauss_points(breaks: Floats) -> tuple[_Places, Floats]:
    half = np.diff(breaks)[:, None] / 2
    return _Places.among(breaks, breaks[:-1, None] + half * (_GAUSS_NODES + 1)), (half * _GAUSS_WEIGHTS).ravel()


def _control_numbers(halves: Ints) -> Ints:
    """The four control points of each half's piece, counted from the nearer end."""
    numbers: Ints = 3 * (halves // 2)[:, None] + _FROM_EACH_END[halves % 2]
    return numbers


def _halves_of(control: Floats) -> Floats:
    """For each half of a piece along the first axis: the point at its end, and the steps to the other three."""
    terms = control.take(_control_numbers(np.arange(len(control) // 3 * 2)), axis=0)
    for k in (1, 2, 3):
        terms[:, k] -= terms[:, 0]
    return terms
