"""A tanker's double bottom and wing tanks, by MARPOL annex I, regulation 19.3."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
import shapely

from hullgeom.arguments import Floats
from hullgeom.errors import InputError
from hullgeom.geometry.slicing import Slicer
from hullgeom.results import given
from hullgeom.rules.criterion import ROUNDING
from hullgeom.rules.working import Working, Worksheet, moulded
from hullgeom.ship.model import Ship
from hullgeom.ship.spaces import Space

SMALLEST = 5_000
# At the turn of the bilge, the wing's width holds from so many times the double bottom's height.
BILGE = 1.5
# A tank is cut at so many even stations and at as many of its corners, and then again about its narrowest.
STATIONS, ROUNDS = 12, 2
# A station lies this share of the tank's length inside a corner.
INSIDE = 1e-6


@dataclass(frozen=True, kw_only=True, eq=False)
class Arrangement(Worksheet):
    """The least distances from the cargo tanks to the shell, with their working."""

    title = "Double hull"

    double_bottom: float = given("m", "Least height of the double bottom")
    required_double_bottom: float = given("m", "Required")
    wing: float = given("m", "Least width of the wings")
    required_wing: float = given("m", "Required")
    passed: bool = given("", "Both pass")


def arrangement(ship: Ship, *, given: Mapping[str, Any] | None = None) -> Arrangement:
    """Measured in cross-sections, square to the moulded shell. `given` overrides keys of `[arrangement]`."""
    work = Working(ship, "arrangement", ship._file.arrangement, given)
    work.clause = "MARPOL I 19.3"
    deadweight = work.input("deadweight", "Deadweight", "t", lambda: ship._file.deadweight, "given")
    if deadweight < SMALLEST:
        work.warn(
            "rule-range",
            f"Regulation 19.3 is for {SMALLEST} t of deadweight or more, and this ship has {deadweight:g}. "
            "Regulation 19.6 asks less, and is not covered.",
        )
    breadth = work.input("breadth", "Moulded breadth, B", "m", lambda: np.ptp(ship.hull.bounds[:, 1]))
    height = work.step("required_double_bottom", "B/15, from 1 to 2 m", np.clip(breadth / 15, 1, 2), "m")
    width = work.step("required_wing", "0.5 + DWT/20,000, from 1 to 2 m", np.clip(0.5 + deadweight / 20_000, 1, 2), "m")
    shell = _Shell(ship, ship._outside.keel + BILGE * height)

    def least(kind: int, key: str, required: float) -> float:
        if not (tanks := [ship._space(name) for name in ship.spaces if ship._table(name).cargo]):
            raise InputError(f"{ship._source.name} has no cargo tanks to measure. Mark them with cargo = true.")
        found = []
        for tank in tanks:
            distance, x = shell.nearest(tank, kind)
            if distance < math.inf:
                said = f"{tank.name}, at x = {x:.5g} m" + ": too little" * (distance < required - ROUNDING)
                found.append(work.step(f"{key}.{tank.name}", said, distance, "m", "measured"))
        return min(found, default=math.nan)

    bottom = work.input(
        "double_bottom", "Least height of the double bottom", "m", partial(least, 0, "double_bottom", height)
    )
    wing = work.input("wing", "Least width of the wings", "m", partial(least, 1, "wing", width))
    passed = bottom >= height - ROUNDING and wing >= width - ROUNDING
    return Arrangement(
        **work.fields(),
        double_bottom=bottom,
        required_double_bottom=height,
        wing=wing,
        required_wing=width,
        passed=passed,
    )


class _Shell:
    """The bottom is what faces down within 45°, and the side is the rest but for the deck."""

    def __init__(self, ship: Ship, bilge: float) -> None:
        self._slicer, self._bilge = Slicer(moulded(ship).vertices, moulded(ship).faces, 0), bilge
        self._lines, self._distances = cache(self._lines_at), cache(self._distances_at)
        self._slicers = cache(lambda tank: Slicer(tank.vertices, tank.faces, 0))

    def nearest(self, tank: Space, kind: int) -> tuple[float, float]:
        """The least height (0) or width (1), and its x."""
        (aft, fore), corners = tank.bounds[:, 0], np.unique(tank.vertices[:, 0].round(6))
        x = np.unique([*np.linspace(aft, fore, STATIONS), *corners[:: len(corners) // STATIONS + 1]])
        best = math.inf, math.nan
        for _ in range(ROUNDS + 1):
            x = np.clip(x, aft + INSIDE * (fore - aft), fore - INSIDE * (fore - aft))
            distances = [self._distances(tank, station)[kind] for station in x.tolist()]
            k = int(np.argmin(distances))
            best, x = (
                min(best, (distances[k], float(x[k]))),
                np.linspace(x[max(k - 1, 0)], x[min(k + 1, len(x) - 1)], 7),
            )
        return best

    def _lines_at(self, x: float) -> tuple[shapely.Geometry, shapely.Geometry]:
        segments = self._slicer.outline(x)[..., 1:]
        run, rise = (segments[:, 1] - segments[:, 0]).T  # Anticlockwise from ahead, so the bottom runs to port.
        is_bottom, is_low = run > np.abs(rise), segments[..., 1].min(axis=1) < self._bilge
        return _joined(segments[is_bottom]), _joined(segments[(run > -np.abs(rise)) & ~(is_bottom & is_low)])

    def _distances_at(self, tank: Space, x: float) -> tuple[float, float]:
        (bottom, side), edges = self._lines(x), _joined(self._slicers(tank).outline(x)[..., 1:])
        low, high = (shapely.clip_by_rect(edges, -1e9, z, 1e9, z + 1e9) for z in (self._bilge - 1e9, self._bilge))
        heights = shapely.distance([edges, low], [bottom, side])
        return float(np.nanmin([*heights, math.inf])), float(np.nanmin([shapely.distance(high, side), math.inf]))


def _joined(segments: Floats) -> shapely.Geometry:
    return shapely.MultiLineString(
        list(np.atleast_1d(np.asarray(shapely.linestrings(segments)))) if len(segments) else []
    )
