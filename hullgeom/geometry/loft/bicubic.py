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

    def point_weights(self) -> Floats:
        """The weights of the nearer end and of the three steps from it, with the shape (4, places)."""
        t, s = self.shares, 1 - self.shares
        return np.array([np.ones(len(t)), 3 * t * s * s, 3 * t * t * s, t * t * t])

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
        weights = (u.point_weights()[:, None] * v.point_weights()).reshape(16, -1)
        points: Floats = np.einsum("kn,nck->nc", weights, self._quarters[u.halves, v.halves])
        return points.reshape(*places.shape[:-1], 3)

    def evaluate(self, u: ArrayLike, v: ArrayLike) -> Floats:
        """Points on the grid of the given parameters, with the shape (u, v, 3)."""
        on_u, on_v = _Places.among(self.breaks[0], u), _Places.among(self.breaks[1], v)
        return self._grid(on_u, on_u.point_weights(), on_v, on_v.point_weights())

    def tangents(self, u: ArrayLike, v: ArrayLike) -> tuple[Floats, Floats]:
        """The derivatives along u and along v on the grid of the given parameters."""
        on_u, on_v = _Places.among(self.breaks[0], u), _Places.among(self.breaks[1], v)
        return (
            self._grid(on_u, on_u.tangent_weights(), on_v, on_v.point_weights()),
            self._grid(on_u, on_u.point_weights(), on_v, on_v.tangent_weights()),
        )

    def _grid(self, u: _Places, weights_u: Floats, v: _Places, weights_v: Floats) -> Floats:
        rows = np.einsum("kn,nkvc->nvc", weights_u, self._halves[u.halves]).transpose(1, 2, 0).copy()
        # The values of a coordinate lie side by side, where numpy works several times as fast as on rows of three.
        grid: Floats = np.einsum("kn,nkcu->ncu", weights_v, _halves_of(rows)[v.halves]).transpose(2, 0, 1)
        return grid

    @cached_property
    def _halves(self) -> Floats:
        return _halves_of(self.control)

    @cached_property
    def _quarters(self) -> Floats:
        """The sixteen terms of each quarter of a piece, with the shape (halves along u, halves along v, 3, 16)."""
        terms = _halves_of(self._halves.transpose(2, 0, 3, 1)).transpose(2, 0, 3, 4, 1)
        return terms.reshape(*terms.shape[:3], 16)


def _halves_of(control: Floats) -> Floats:
    """For each half of a piece along the first axis: the point at its end, and the steps to the other three."""
    rows = np.arange(0, len(control) - 1, 3)[:, None, None] + _FROM_EACH_END
    terms = control[rows.reshape(-1, 4)]
    terms[:, 1:] -= terms[:, :1].copy()
    return terms
