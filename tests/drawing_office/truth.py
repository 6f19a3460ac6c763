"""A ship's true figures, by the midpoint rule on its formula. The drawn curves play no part."""

from dataclasses import dataclass, field
from functools import cache

import numpy as np

STRIPS, LAYERS = 1000, 300


@dataclass(frozen=True)
class Truth:
    """Metres, with z = 0 at the baseline. Bulwarks are in none of the figures."""

    draft: float
    volume: float
    lcb: float  # From the hull's aft end.
    total_volume: float  # Up to the deck, with the poop, forecastle and camber that the sheet shows.
    length: float
    breadth: float
    options: dict = field(default_factory=dict)  # What an owner must tell hullgeom.load.


def _midpoints(count):
    return (np.arange(count) + 0.5) / count


def _areas(ship, x, heights):
    return 2 * heights * ship.half_breadth(x[:, None], heights[:, None] * _midpoints(LAYERS)).mean(axis=1)


def _half_breadths(ship, x):
    """Rows of half-breadths from the baseline to the deck, both included."""
    return ship.half_breadth(x[:, None], ship.deck(x)[:, None] * np.linspace(0, 1, LAYERS))


@cache
def ends_of(ship):
    """The least and greatest x of the hull below its deck."""
    ends = []
    for outside in (ship.limits[0] - 1, ship.limits[1] + 1):
        inside = ship.lpp / 2
        for _ in range(5):
            x = np.linspace(inside, outside, 40)
            last = np.flatnonzero(_half_breadths(ship, x).any(axis=1))[-1]
            inside, outside = x[last], x[last + 1]
        ends.append(float(inside))
    return tuple(ends)


@cache
def figures_of(ship, aft, fore):
    """The figures of the part of the hull between two x."""
    length = fore - aft
    x = aft + length * _midpoints(STRIPS)
    deck = ship.deck(x)
    immersed = _areas(ship, x, np.minimum(deck, ship.draft))
    at_deck = ship.half_breadth(x, deck)
    whole = _areas(ship, x, deck) + 4 / 3 * at_deck * ship.crown(at_deck)
    return Truth(
        draft=float(ship.draft),
        volume=float(length * immersed.mean()),
        lcb=float(np.average(x - aft, weights=immersed)),
        total_volume=float(length * whole.mean()),
        length=float(length),
        breadth=float(2 * _half_breadths(ship, x[::4]).max()),
    )
