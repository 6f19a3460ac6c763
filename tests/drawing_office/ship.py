"""A ship as a formula for its half-breadth. Lengths are in metres; x runs forward from the AP, z up from the base."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np


@dataclass(frozen=True)
class Tier:
    """A deck or a bulwark's top that runs from `aft` to `fore`, `rise` above the sheer."""

    name: str
    aft: float
    fore: float
    rise: float


@dataclass(frozen=True)
class Ship:
    """`shell(x, z)` is the half-breadth, or 0 off the hull. It runs on past the deck and transom, which trim it."""

    name: str
    lpp: float
    breadth: float
    draft: float
    shell: Callable
    sheer: Callable
    limits: tuple  # The hull lies between these x. A shell that reaches the second ends there in a flat bow.
    stations: tuple  # Numbers; the last is at the FP.
    waterline_spacing: float
    buttock_spacing: float
    end_stations: tuple = ()  # Further numbers, for an office that draws the ends closely.
    transom: tuple = ()  # Corners (x, z) of its profile, rising.
    chines: tuple = ()  # The height of each, as a function of x.
    erections: tuple = ()
    bulwark: float = 0.0
    camber: float = 0.0
    propeller: tuple = ()  # x, z and diameter.
    is_merchant: bool = False

    def fitted(self, erections, bulwark, camber):
        """The same ship with only the named parts."""
        return replace(
            self,
            erections=self.erections if erections else (),
            bulwark=self.bulwark if bulwark else 0.0,
            camber=self.camber if camber else 0.0,
        )

    @property
    def depth(self):
        return float(self.sheer(self.lpp / 2))

    @property
    def bulwarks(self):
        """One along the open main deck and one round the forecastle. A poop has rails."""
        if not self.bulwark:
            return ()
        if not self.erections:
            return (Tier("BULWARK", -np.inf, np.inf, self.bulwark),)
        poop, forecastle = self.erections
        return (
            Tier("BULWARK", poop.fore, forecastle.aft, self.bulwark),
            replace(forecastle, name="BULWARK", rise=forecastle.rise + self.bulwark),
        )

    def station_x(self, number):
        return self.lpp * number / self.stations[-1]

    def transom_x(self, z):
        if not self.transom:
            return np.full(np.shape(z), self.limits[0])
        along, heights = np.transpose(self.transom)
        return np.interp(z, heights, along)

    def half_breadth(self, x, z):
        x, z = np.asarray(x, float), np.asarray(z, float)
        return np.where((z >= 0) & (x >= self.transom_x(z)) & (x <= self.limits[1]), self.shell(x, z), 0.0)

    def deck(self, x):
        """Height at the side of the highest deck."""
        return self._highest(x, self.erections)

    def top(self, x):
        """Height of the shell's upper edge."""
        return self._highest(x, self.erections + self.bulwarks)

    def crown(self, half_breadth):
        """Rise of a deck beam at the centreline. All beams are cut from one parabola."""
        return self.camber * (2 * half_breadth / self.breadth) ** 2

    def _highest(self, x, tiers):
        rise = np.zeros(np.shape(x))
        for tier in tiers:
            rise = np.maximum(rise, np.where((x >= tier.aft) & (x <= tier.fore), tier.rise, 0))
        return self.sheer(x) + rise
