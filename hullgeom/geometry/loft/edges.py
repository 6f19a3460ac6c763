"""Bend the edges of a strip onto the given keel and deck edge between its stations, and add its deck."""

from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.geometry.curve import Curve, chained, parts_of
from hullgeom.geometry.loft.guides import EQUAL, Guides, X, Y, Z
from hullgeom.geometry.loft.lobes import Deck
from hullgeom.geometry.loft.strips import Strip
from hullgeom.geometry.patch import Patch, bezier_patch

# A move of the edge dies out over this share of the strip's height, or over so many times the move if that is more.
FADE, FADE_PER_MOVE = 0.4, 3.0
# A given point closer to a station than this share of the strip's length gets no knot of its own.
AT_THE_STATION = 1e-4

# From the values of a cubic at 0, 1/3, 2/3 and 1 to its Bézier control points.
_THROUGH_THIRDS = np.array([[6, 0, 0, 0], [-5, 18, -9, 2], [2, -9, 18, -5], [0, 0, 0, 6]]) / 6


class _Target(NamedTuple):
    row: int  # 0 for the keel, -1 for the top.
    stations: Floats
    at: Callable[[float], Floats]


def finish(strip: Strip, net: Floats, guides: Guides, deck: Deck) -> Patch:
    """The strip as one surface, from the keel round to the centreline."""
    targets = [_along(row, curve) for row, curve in ((0, strip.keel), (-1, strip.crown)) if curve is not None]
    if strip.has_deck and (edge := guides.deck_edge) is not None:
        if edge.stations[0] < net[-1, -1, X] and edge.stations[-1] > net[-1, 0, X]:
            targets.append(_Target(-1, edge.stations, edge.at))
    v = np.array([0.0, 1.0])
    if targets:
        net, v = _bent(net, targets, EQUAL * guides.depth)
    u = strip.u
    if strip.has_deck:
        net = np.concatenate([net, deck.across(net[-1])[1:]])
        u = np.append(u, u[-1] + net[-4, :, Y].mean())
    return bezier_patch(net, u, v)


def _along(row: int, curve: Curve) -> _Target:
    def at(x: float) -> Floats:
        nearest = float(np.clip(x, curve.points[:, X].min(), curve.points[:, X].max()))
        point: Floats = curve.at(curve.crossings(X, nearest)[:1])[0]
        return point

    return _Target(row, curve.points[:, X], at)


def _bent(net: Floats, targets: list[_Target], equal: float) -> tuple[Floats, Floats]:
    edges = {target.row: Curve(net[None, target.row], np.array([0.0, 1.0]), np.zeros(2, bool)) for target in targets}
    knots = np.sort([v for t in targets for x in t.stations for v in edges[t.row].crossings(X, x)])
    knots = knots[(np.diff(knots, prepend=0) > AT_THE_STATION) & (knots < 1 - AT_THE_STATION)]
    v = np.unique([np.linspace(a, b, 3) for a, b in pairwise([0, *knots, 1])])
    pieces = parts_of(np.broadcast_to(net.swapaxes(0, 1), (len(v) - 1, 4, len(net), 3)), v[:-1], v[1:])
    fine = chained(pieces).swapaxes(0, 1)

    bent = fine.copy()
    for target in targets:
        places = np.linspace(v[:-1], v[1:], 4, axis=1)
        points = edges[target.row].at(places.ravel())
        moves = np.nan_to_num(np.array([target.at(x) for x in points[:, X]]) - points) * (0, 1, 1)
        moves -= np.outer(1 - places.ravel(), moves[0]) + np.outer(places.ravel(), moves[-1])  # The sections stay.
        moves[np.abs(moves) < equal] = 0
        moves = chained(_THROUGH_THIRDS @ moves.reshape(-1, 4, 3))
        bent += _weights(fine, target.row, float(np.abs(moves).max()))[..., None] * moves
    if (bent == fine).all():
        return net, np.array([0.0, 1.0])
    bent[..., Y] = np.where(fine[..., Y] > 0, np.maximum(bent[..., Y], 0), 0)
    return bent, v


def _weights(net: Floats, row: int, move: float) -> Floats:
    """1 along the edge, falling with the height from it, so that whatever is level with the edge moves as one."""
    climbed = np.cumsum(np.abs(np.diff(net[..., Z], axis=0, prepend=net[:1, :, Z])), axis=0)
    fade = np.clip(FADE_PER_MOVE * move, FADE * climbed[-1], climbed[-1])
    weights: Floats = (1 - np.minimum(np.abs(climbed - climbed[row]) / np.maximum(fade, 1e-300), 1)) ** 2
    weights[-1 - row] = 0
    return weights
