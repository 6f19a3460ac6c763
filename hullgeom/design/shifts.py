"""How far each section moves: to lengthen the parallel body, and by Lackenby's method.

H. Lackenby, On the systematic geometrical variation of ship forms, Transactions of the INA 92, 1950.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline

from hullgeom.core.arrays import Floats
from hullgeom.core.roots import root
from hullgeom.design.warping import Shift

# Each shift is a cubic spline of so many spans, which keeps the curvature of the hull continuous.
SPANS = 16
# No part of the hull is shortened by more than this share.
MOST_SHORTENED = 0.8
# The parallel body has the greatest section within the first share, and at least the second of the hull's length.
PARALLEL, SHORTEST_BODY = 1e-3, 0.02
# The sums that the search runs on are solved to this.
SOLVED = 1e-10


class Strips(NamedTuple):
    """The immersed volume between rising stations."""

    stations: Floats
    volumes: Floats

    def after(self, shift: Shift) -> "Strips":
        """The strips after the sections have moved."""
        stations = shift(self.stations)
        return Strips(stations, self.volumes * np.diff(stations) / np.diff(self.stations))

    def parallel_body(self) -> tuple[float, float]:
        """The x of the parallel body's ends. A hull that has none gets a short one about its greatest section."""
        areas = self.volumes / np.diff(self.stations)
        greatest, smaller = int(areas.argmax()), np.flatnonzero(areas < (1 - PARALLEL) * areas.max())
        aft = self.stations[smaller[smaller < greatest].max(initial=-1) + 1]
        fore = self.stations[smaller[smaller > greatest].min(initial=len(areas))]
        spare = max(SHORTEST_BODY * np.ptp(self.stations) - (fore - aft), 0) / 2
        return float(aft - spare), float(fore + spare)


def _smooth(aft: float, fore: float, values: Floats) -> Shift:
    """A spline that follows evenly spaced values without overshoot. It goes on straight past the first and the last."""
    step = (fore - aft) / (len(values) - 1)
    knots, slopes = aft + step * np.arange(-3, len(values) + 3), np.diff(values)[[0, -1]] / step
    spline = BSpline.construct_fast(knots, np.pad(values, 1, mode="reflect", reflect_type="odd"), 3)

    def shift(x: Floats) -> Floats:
        inside = np.clip(x, aft, fore)
        return np.asarray(spline(inside) + (x - inside) * np.where(x < aft, *slopes), dtype=float)

    return shift


def lengthening(aft: float, fore: float, added: float) -> Shift:
    """The shift that stretches the hull between two stations, and moves all that is ahead of them."""
    share = _smooth(aft, fore, np.pad(np.linspace(0, 1, SPANS - 1), 1, mode="edge"))
    return lambda x: x + added * share(x)


def most_shortening(aft: float, fore: float) -> float:
    """The greatest length that `lengthening` can take out."""
    return MOST_SHORTENED * (fore - aft) * (SPANS - 2) / SPANS


class Lackenby:
    """Lackenby's shift of the sections, which changes the block coefficient and the LCB.

    In each half, the section at the share s of the way from the middle to the end moves out by c s (1 − s).

    A positive c makes that half fuller, and its parallel body longer. The two `ends` stay where they are. The block
    coefficient is `cb` at the start, and is taken on the length between the two x of `span`.
    """

    def __init__(self, strips: Strips, ends: tuple[float, float], span: tuple[float, float], cb: float) -> None:
        share = np.linspace(-1, 1, 2 * SPANS + 1)
        parabola = share * (1 - np.abs(share)) * (ends[1] - ends[0]) / 2
        self._strips, self._ends, self._cb = strips, ends, cb
        self._halves = np.array([parabola * (share < 0), parabola * (share > 0)])
        moves = [_smooth(*ends, half) for half in self._halves]
        self._moves = np.array([move(strips.stations) for move in moves])
        # The volume and the length, each over its first value, are linear in the two c with these slopes.
        self._fuller = np.diff(self._moves) @ (strips.volumes / np.diff(strips.stations)) / strips.volumes.sum()
        self._longer = np.diff([move(np.array(span)) for move in moves])[:, 0] / (span[1] - span[0])

    def shift(self, factors: Floats) -> Shift:
        """The shift of the sections, for the c of the aft and of the fore half."""
        move = _smooth(*self._ends, factors @ self._halves)
        return lambda x: x + move(x)

    def blocks(self) -> tuple[float, float]:
        """The least and the greatest block coefficient that can be reached."""
        corners = MOST_SHORTENED * np.array([[-1, -1], [-1, 1], [1, -1], [1, 1]])
        reached = self._cb * (1 + corners @ self._fuller) / (1 + corners @ self._longer)
        return float(reached.min()), float(reached.max())

    def centres(self, cb: float) -> tuple[float, float]:
        """The aftmost and the foremost centre of buoyancy that can be reached with a block coefficient."""
        aft, fore = sorted(map(self._centre, self._extremes(cb)))
        return aft, fore

    def factors(self, cb: float, centre: float) -> Floats:
        """The c of the two halves that give both a block coefficient and a centre of buoyancy, or come nearest."""
        one, other = self._extremes(cb)

        def miss(share: float) -> tuple[float, float]:
            return self._centre(one + share * (other - one)) - centre, math.nan

        low, high = sorted(((share, miss(share)[0]) for share in (0.0, 1.0)), key=lambda sample: sample[1])
        share = root(miss, low, high, SOLVED) if low[1] < 0 < high[1] else (low if low[1] >= 0 else high)[0]
        factors: Floats = one + share * (other - one)
        return factors

    def _centre(self, factors: Floats) -> float:
        stations, volumes = self._strips.after(lambda x: x + factors @ self._moves)
        return float(volumes @ (stations[:-1] + stations[1:]) / 2 / volumes.sum())

    def _extremes(self, cb: float) -> Floats:
        """The ends of the line of allowed factors that give a block coefficient."""
        gains, wanted = self._cb * self._fuller - cb * self._longer, cb - self._cb
        if (size := gains @ gains) < SOLVED**2:
            return np.zeros((2, 2))
        nearest, along = gains * wanted / size, np.array([-gains[1], gains[0]]) / math.sqrt(size)
        along[along == 0] = 1e-300
        steps = np.sort((np.array([[-MOST_SHORTENED], [MOST_SHORTENED]]) - nearest) / along, axis=0)
        ends: Floats = nearest + np.outer([steps[0].max(), steps[1].min()], along)
        return np.clip(ends, -MOST_SHORTENED, MOST_SHORTENED)
