"""Bend the edges of a strip onto the given keel and deck edge between its stations, and add its deck."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.loft.bicubic import BicubicPatch
from hullgeom.geometry.loft.crossings import first_crossings
from hullgeom.geometry.loft.guides import EQUAL, DeckEdge, Guides, X, Y, Z
from hullgeom.geometry.loft.lobes import CamberedDeck
from hullgeom.geometry.loft.strips import Strip
from hullgeom.geometry.nurbs.bezier import BezierCurve, chained, parts_of

# A move of the edge dies out over this share of the strip's length, or over so many times the move if that is more.
FADE, FADE_PER_MOVE = 0.7, 3.0
# A given point closer to a station than this share of the strip's length gets no knot of its own.
AT_THE_STATION = 1e-4

# From the values of a cubic at 0, 1/3, 2/3 and 1 to its Bézier control points.
_THROUGH_THIRDS = np.array([[6, 0, 0, 0], [-5, 18, -9, 2], [2, -9, 18, -5], [0, 0, 0, 6]]) / 6


class _ProfileArc(NamedTuple):
    """An arc of the profile that has one point for each x."""

    curve: BezierCurve

    @property
    def stations(self) -> Floats:
        return self.curve.points[:, X]

    def along(self, x: Floats) -> Floats:
        return self.curve.at(first_crossings(self.curve, X, np.clip(x, self.stations.min(), self.stations.max())))


Target = tuple[int, DeckEdge | _ProfileArc]


def edge_guides(strip: Strip, guides: Guides) -> list[Target]:
    """The given curves that a strip's edges follow, each with its row: 0 for the keel and -1 for the top."""
    targets: list[Target] = [(row, _ProfileArc(c)) for row, c in ((0, strip.keel), (-1, strip.crown)) if c is not None]
    aft, fore = (rail.points[-1, X] for rail in strip.rails)
    if (
        strip.has_deck
        and (edge := guides.deck_edge) is not None
        and edge.stations[0] < fore
        and edge.stations[-1] > aft
    ):
        targets.append((-1, edge))
    return targets


def finish(strip: Strip, net: Floats, guides: Guides, deck: CamberedDeck) -> BicubicPatch:
    """The strip as one surface, from the keel round to the centreline."""
    targets = edge_guides(strip, guides)
    v = np.array([0.0, 1.0])
    if targets:
        net, v = _bent(net, targets, EQUAL * guides.depth, strip.skeg_foot)
    u = strip.u
    if strip.has_deck:
        net = np.concatenate([net, deck.across(net[-1])[1:]])
        u = np.append(u, u[-1] + net[-4, :, Y].mean())
    return BicubicPatch.of(net, u, v)


def _bent(net: Floats, targets: list[Target], equal: float, skeg_foot: int) -> tuple[Floats, Floats]:
    edges = {row: BezierCurve(net[None, row], np.array([0.0, 1.0]), np.zeros(2, bool)) for row, _ in targets}
    knots = np.sort(np.concatenate([_passing(edges[row], guide.stations) for row, guide in targets]))
    knots = knots[(np.diff(knots, prepend=0) > AT_THE_STATION) & (knots < 1 - AT_THE_STATION)]
    v = np.unique([np.linspace(a, b, 3) for a, b in pairwise([0, *knots, 1])])
    pieces = parts_of(np.broadcast_to(net.swapaxes(0, 1), (len(v) - 1, 4, len(net), 3)), v[:-1], v[1:])
    fine = chained(pieces).swapaxes(0, 1)

    bent = fine.copy()
    for row, guide in targets:
        places = np.linspace(v[:-1], v[1:], 4, axis=1)
        points = edges[row].at(places.ravel())
        moves = np.nan_to_num(guide.along(points[:, X]) - points) * (0, 1, 1)
        moves -= np.outer(1 - places.ravel(), moves[0]) + np.outer(places.ravel(), moves[-1])  # The sections stay.
        moves[np.abs(moves) < equal] = 0
        moves = chained(_THROUGH_THIRDS @ moves.reshape(-1, 4, 3))
        if row == 0 and skeg_foot:
            bent += _weights_on_a_skeg(fine, 3 * skeg_foot)[..., None] * moves
        else:
            bent += _weights(fine, row, float(np.abs(moves).max()))[..., None] * moves
    if (bent == fine).all():
        return net, np.array([0.0, 1.0])
    bent[..., Y] = np.where(fine[..., Y] > 0, np.maximum(bent[..., Y], 0), 0)
    return bent, v


def _passing(edge: BezierCurve, stations: Floats) -> Floats:
    """The parameters at which an edge passes those of the stations that lie between its ends."""
    ends = edge.points[:, X]
    return first_crossings(edge, X, stations[(stations > ends.min()) & (stations < ends.max())])


def _climbed(net: Floats) -> Floats:
    """How far each control point is from the keel, counting only the way up and down."""
    climbed: Floats = np.cumsum(np.abs(np.diff(net[..., Z], axis=0, prepend=net[:1, :, Z])), axis=0)
    return climbed


def _weights_on_a_skeg(net: Floats, foot: int) -> Floats:
    """The share of the keel's move that each control point takes, where only the skeg below the row `foot` follows."""
    climbed = _climbed(net).sum(axis=1, keepdims=True)
    weights: Floats = np.maximum(1 - climbed / max(climbed[foot, 0], 1e-300), 0)
    return weights


def _weights(net: Floats, row: int, move: float) -> Floats:
    """The share of the edge's move that each control point takes.

    It is 1 along the edge and falls with the height from it, so that whatever is level with the edge moves as one.
    """
    climbed = _climbed(net)
    fade = np.minimum(max(FADE_PER_MOVE * move, FADE * np.ptp(net[row, :, X])), climbed[-1])
    weights: Floats = (1 - np.minimum(np.abs(climbed - climbed[row]) / np.maximum(fade, 1e-300), 1)) ** 2
    weights[-1 - row] = 0
    return weights
