"""A lobe: one closed part of a section, from the centreline round the port side and back to it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.loft.guides import EQUAL, X, Y, Z
from hullgeom.geometry.nurbs.bezier import BezierCurve

# Points within this share of the lobe's size of its bottom or its side are on that flat.
ON_THE_FLAT = 1e-4
# An upright run shorter than this share of the lobe's height is only where a curve is widest.
SHORTEST_SIDE = 0.1


@dataclass(frozen=True)
class CamberedDeck:
    """The deck that closes open sections: one parabola for the whole ship, `camber` high at `half_breadth`.

    `rakes` holds the x of each raked transom's top, with its run for a unit of rise. The deck ends in that plane.
    """

    camber: float
    half_breadth: float
    rakes: tuple[tuple[float, float], ...] = ()

    def across(self, edge: Floats) -> Floats:
        """The four control points from each point of the edge to the centreline, with the shape (4, n, 3)."""
        rise = self.camber * (edge[:, Y] / self.half_breadth) ** 2
        rows = np.stack([edge] * 4)
        rows[..., Y] *= np.array([[1], [2 / 3], [1 / 3], [0]])
        rows[..., Z] += np.array([[0], [2 / 3], [1], [1]]) * rise
        for x, run in self.rakes:
            is_there = np.abs(edge[:, X] - x) <= EQUAL * self.half_breadth
            rows[..., X] += (rows[..., Z] - edge[:, Z]) * np.where(is_there, run, 0)
        return rows


@dataclass(frozen=True, eq=False)
class Lobe:
    """One closed part of a section.

    It has the `shell` as given, in space, and the whole `curve`, which goes on over the deck if one was added.
    """

    shell: BezierCurve
    curve: BezierCurve

    @classmethod
    def of(cls, shell: BezierCurve, deck: CamberedDeck) -> "Lobe":
        """The lobe of a shell, closed with the deck if it ends off the centreline."""
        edge = shell.points[-1:]
        if edge[0, Y] == 0:
            return cls(shell, shell)
        return cls(shell, BezierCurve.joined([shell, BezierCurve.of(deck.across(edge).swapaxes(0, 1))]))

    @property
    def is_open(self) -> bool:
        """Whether the shell ends at a deck edge."""
        return self.curve is not self.shell

    @property
    def keel(self) -> Floats:
        """Where the shell starts."""
        start: Floats = self.shell.pieces[0, 0]
        return start

    @property
    def top(self) -> Floats:
        """Where the shell ends."""
        end: Floats = self.shell.pieces[-1, 3]
        return end

    @property
    def x(self) -> float:
        """The x of its station."""
        return float(self.keel[X])

    @cached_property
    def heights(self) -> tuple[float, float]:
        """The lowest and the highest z of the shell."""
        return float(self.shell.points[:, Z].min()), float(self.shell.points[:, Z].max())

    @cached_property
    def half_breadth(self) -> float:
        """The greatest y of the shell."""
        return float(self.shell.points[:, Y].max())

    def half_breadth_at(self, z: float) -> float:
        """The outermost y at a height, or zero."""
        return float(self.shell.at(self.shell.crossings(Z, z))[:, Y].max(initial=0))


def flat_of_bottom(curve: BezierCurve) -> float:
    """The parameter up to which a curve stays level from its start."""
    points = curve.points
    level = np.abs(points[:, Z] - points[0, Z]) <= ON_THE_FLAT * np.ptp(points, axis=0).max()
    return float(curve.breaks[np.logical_and.accumulate(level)][-1])


def flat_of_side(curve: BezierCurve) -> tuple[float, ...]:
    """The parameters between which a curve is upright at its greatest breadth, or nothing."""
    points = curve.points
    widest = np.flatnonzero(points[:, Y] >= points[:, Y].max() - ON_THE_FLAT * np.ptp(points, axis=0).max())
    first, last = widest[[0, -1]]
    if last - first >= len(widest) or points[last, Z] - points[first, Z] <= SHORTEST_SIDE * np.ptp(points[:, Z]):
        return ()
    return float(curve.breaks[first]), float(curve.breaks[last])
