"""Curves made of cubic Bézier pieces, in any number of dimensions."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from hullgeom.core.arrays import Bools, Floats, Ints

BISECTIONS = 48


def mix(a: Floats, b: Floats, share: Floats) -> Floats:
    """The point at a share of the way from a to b.

    It is exact at both ends, and wherever a equals b, so that flats stay flat to the last bit.
    """
    points = share * (b - a)
    points += a
    np.copyto(points, b, where=share == 1)
    return points


def blossom(pieces: Floats, first: Floats, second: Floats, third: Floats) -> Floats:
    """The blossom of each piece: de Casteljau's steps with a parameter of its own for each.

    `pieces` has the shape (n, 4, ...).
    """
    points = pieces.T.swapaxes(0, -2).copy()  # numpy is fastest along the last axis, which is now that of the pieces.
    for share in (first, second, third):
        points = mix(points[:-1], points[1:], share)
    blossoms: Floats = points[:1].swapaxes(0, -2).T[:, 0].copy()
    return blossoms


def parts_of(pieces: Floats, start: Floats, end: Floats) -> Floats:
    """The part of each piece between two of its own parameters, as a piece again."""
    steps = ((start, start, start), (start, start, end), (start, end, end), (end, end, end))
    return np.stack([blossom(pieces, *shares) for shares in steps], axis=1)


def chained(pieces: Floats) -> Floats:
    """The control points of consecutive pieces, with each joint once."""
    return np.concatenate([pieces[:, :3].reshape(-1, *pieces.shape[2:]), pieces[-1:, 3]])


def divided(breaks: Floats, parts: int) -> Floats:
    """The breaks, with each span between them divided evenly."""
    return np.interp(np.arange((len(breaks) - 1) * parts + 1) / parts, np.arange(len(breaks)), breaks)


@dataclass(frozen=True, eq=False)
class BezierCurve:
    """A curve of cubic Bézier pieces.

    The pieces have the shape (n, 4, dimensions) and meet at the n + 1 `breaks`, with a flag for each sharp one.
    The parameter starts at zero and is close to the length along the curve.
    """

    pieces: Floats
    breaks: Floats
    corners: Bools

    @classmethod
    def of(cls, pieces: Floats, corners: Bools | None = None) -> "BezierCurve":
        """The curve made of these pieces, which are measured to find their breaks."""
        polygon = np.linalg.norm(np.diff(pieces, axis=1), axis=2).sum(axis=1)
        chord = np.linalg.norm(pieces[:, 3] - pieces[:, 0], axis=1)
        breaks = np.concatenate([[0.0], np.cumsum((polygon + chord) / 2)])
        return cls(pieces, breaks, np.zeros(len(breaks), dtype=bool) if corners is None else corners)

    @classmethod
    def line(cls, start: ArrayLike, end: ArrayLike) -> "BezierCurve":
        """A straight line, or a point."""
        shares = np.array([[0], [1 / 3], [2 / 3], [1]])
        return cls.of(mix(np.asarray(start, dtype=float), np.asarray(end, dtype=float), shares)[None])

    @classmethod
    def joined(cls, curves: Sequence["BezierCurve"]) -> "BezierCurve":
        """The curves one after the other, with a corner at each joint.

        Each keeps its parameter, shifted by those before.
        """
        curves = [curve for curve in curves if curve.length > 0] or curves[:1]
        starts = np.cumsum([0.0] + [curve.length for curve in curves])
        breaks = [start + curve.breaks[:-1] for start, curve in zip(starts, curves, strict=False)]
        corners = [np.concatenate([[k > 0], curve.corners[1:-1]]) for k, curve in enumerate(curves)]
        pieces = np.concatenate([curve.pieces for curve in curves])
        return cls(pieces, np.concatenate([*breaks, starts[-1:]]), np.concatenate([*corners, [False]]))

    @property
    def length(self) -> float:
        """The end of the parameter's range."""
        return float(self.breaks[-1])

    @property
    def points(self) -> Floats:
        """The points at the breaks."""
        return np.concatenate([self.pieces[:, 0], self.pieces[-1:, 3]])

    def at(self, where: ArrayLike) -> Floats:
        """The points at these parameters."""
        where = np.array(where, dtype=float, ndmin=1)
        piece = self._piece(where)
        share = self._share(piece, where)
        return blossom(self.pieces.take(piece, axis=0), share, share, share)

    def between(self, nodes: Floats) -> Floats:
        """The pieces between ascending nodes. No break may lie between two of them."""
        piece = self._piece((nodes[:-1] + nodes[1:]) / 2)
        return parts_of(self.pieces[piece], self._share(piece, nodes[:-1]), self._share(piece, nodes[1:]))

    def part(self, start: float, end: float) -> "BezierCurve":
        """The curve between two parameters."""
        inside = (self.breaks > start) & (self.breaks < end)
        nodes = np.concatenate([[start], self.breaks[inside], [end]])
        return BezierCurve(self.between(nodes), nodes - start, np.concatenate([[False], self.corners[inside], [False]]))

    def reversed(self) -> "BezierCurve":
        """The same curve from its other end."""
        return BezierCurve(self.pieces[::-1, ::-1], self.length - self.breaks[::-1], self.corners[::-1])

    def crossings(self, axis: int, value: float) -> Floats:
        """The parameters at which one coordinate has this value, for pieces that are monotone in it."""
        over = self.points[:, axis] - value
        found = self.breaks[over == 0].tolist()
        for piece in np.flatnonzero(over[:-1] * over[1:] < 0):
            a, b, c, d = ((self.pieces[piece, :, axis] - value) * np.sign(over[piece + 1])).tolist()
            low, high = 0.0, 1.0
            for _ in range(BISECTIONS):
                t = (low + high) / 2
                if (1 - t) ** 3 * a + 3 * t * (1 - t) * ((1 - t) * b + t * c) + t**3 * d < 0:
                    low = t
                else:
                    high = t
            found.append(self.breaks[piece] + t * (self.breaks[piece + 1] - self.breaks[piece]))
        return np.sort(found)

    def dense(self, in_a_piece: int) -> Floats:
        """Parameters that divide each piece evenly."""
        return divided(self.breaks, in_a_piece)

    def _piece(self, where: Floats) -> Ints:
        return self.breaks[1:-1].searchsorted(where, side="right")

    def _share(self, piece: Ints, where: Floats) -> Floats:
        start = self.breaks[piece]
        span = self.breaks[piece + 1] - start
        share: Floats = np.minimum(np.maximum((where - start) / np.where(span > 0, span, 1), 0), 1)
        return share
