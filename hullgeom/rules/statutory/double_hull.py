"""A tanker's double bottom and wing tanks, by MARPOL annex I, regulation 19.3."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, cast

import numpy as np
import shapely

from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.core.results import given
from hullgeom.geometry.mesh.topology import area_vectors, unit_vectors
from hullgeom.geometry.slicing import Slicer
from hullgeom.rules.criterion import ROUNDING
from hullgeom.rules.working import Calculation, Working, moulded
from hullgeom.ship.model import Ship, require_a_ship
from hullgeom.ship.spaces import Space

SMALLEST = 5_000
# At the turn of the bilge, the wing's width holds from so many times the double bottom's height.
BILGE = 1.5
# A tank is cut at so many even stations, and at its corners and the shell's; then so often again about its narrowest.
STATIONS, ROUNDS = 12, 2
# Of the corners on a smooth surface, one in each so many metres is enough.
SMOOTH_SPACING = 0.25
# A face whose normal has more than this share along the ship begins or ends a recess. All its corners are taken.
ABRUPT = 0.7
# A station lies this share of the tank's length to each side of such a corner.
BESIDE = 1e-6
# The wall of a recess in the bottom leans by less than this.
UPRIGHT = 0.1
NOT_COVERED = (
    "Not covered: suction wells, which count here as a part of their tank, the mid-deck design, and the protection of "
    "pump rooms and fuel tanks."
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Arrangement(Calculation):
    """The smallest distances from the cargo tanks to the shell (MARPOL I 19), with the steps of the calculation."""

    title = "Double hull"

    double_bottom: float = given("m", "Least height of the double bottom")
    required_double_bottom: float = given("m", "Required height of the double bottom")
    wing: float = given("m", "Least width of the wing tanks")
    required_wing: float = given("m", "Required width of the wing tanks")
    passed: bool = given("", "Passed")


def arrangement(ship: Ship, *, given: Mapping[str, Any] | None = None) -> Arrangement:
    """Check the height of a tanker's double bottom and the width of its wing tanks, by MARPOL I 19.3.

    The distances are measured in transverse sections, at right angles to the moulded shell.

    Args:
        ship: A ship with a deadweight, whose cargo tanks have `cargo = true`.
        given: Values that override the keys of `[arrangement]` in the ship file.

    Raises:
        InputError: The deadweight is not given, or the ship has no cargo tanks.
    """
    require_a_ship(ship)
    work = Working(ship, "arrangement", ship.inner.tables.arrangement, given)
    work.clause = "MARPOL I 19.3"
    deadweight = work.input("deadweight", "Deadweight", "t", lambda: ship.inner.tables.deadweight, "given")
    if deadweight < SMALLEST:
        work.warn(
            "rule-range",
            f"Regulation 19.3 is for {SMALLEST} t of deadweight or more, and this ship has {deadweight:g} t. "
            "Regulation 19.6 requires less, and is not checked. A ship that passes here meets 19.6 too, and a ship "
            "that fails here may still meet it.",
        )
    breadth = work.input("breadth", "Moulded breadth, B", "m", lambda: np.ptp(ship.hull.bounds[:, 1]))
    height = work.step(
        "required_double_bottom", "Required double bottom: B/15, from 1 to 2 m", np.clip(breadth / 15, 1, 2), "m"
    )
    width = work.step(
        "required_wing",
        "Required wing width: 0.5 + DWT/20,000, from 1 to 2 m",
        np.clip(0.5 + deadweight / 20_000, 1, 2),
        "m",
    )
    shell = _Shell(ship, ship.inner.outside.keel + BILGE * height)

    def least(kind: int, key: str, required: float) -> float:
        if not (tanks := [ship.inner.space(name) for name in ship.inner.cargo_names]):
            raise InputError(f"{ship.inner.source.name} has no cargo tanks to measure. Mark them with cargo = true.")
        found = []
        for tank in tanks:
            distance, x = shell.nearest(tank, kind)
            if distance < math.inf:
                description = f"{tank.name}, at x = {x:.5g} m"
                if distance < required - ROUNDING:
                    description += ": below the minimum"
                found.append(work.step(f"{key}.{tank.name}", description, distance, "m", "measured"))
        return min(found, default=math.nan)

    bottom = work.input(
        "double_bottom", "Smallest height of the double bottom", "m", partial(least, 0, "double_bottom", height)
    )
    wing = work.input("wing", "Smallest width of the wing tanks", "m", partial(least, 1, "wing", width))
    work.findings.append(Finding("not-covered", "note", NOT_COVERED))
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
    """The moulded shell, as bottom and side, to which the distances from a tank are measured.

    The bottom is what faces down within 45°, low or under the tank, with the walls of its recesses. The side is
    the rest but for the deck.
    """

    def __init__(self, ship: Ship, bilge: float) -> None:
        self._hull, self._bilge = moulded(ship), bilge
        self._segments = cache(Slicer(self._hull.vertices, self._hull.faces, 0).outline)
        self._distances, self._stations = cache(self._distances_at), cache(self._stations_of)
        self._slicers = cache(lambda tank: Slicer(tank.vertices, tank.faces, 0))

    def nearest(self, tank: Space, kind: int) -> tuple[float, float]:
        """A tank's least height above the bottom (`kind` 0) or distance from the side (1), and its x."""
        x, best = self._stations(tank), (math.inf, math.nan)
        for _ in range(ROUNDS + 1):
            distances = [self._distances(tank, station)[kind] for station in x.tolist()]
            k = int(np.argmin(distances))
            best = min(best, (distances[k], float(x[k])))
            x = np.linspace(x[max(k - 1, 0)], x[min(k + 1, len(x) - 1)], 7)
        return best

    def _stations_of(self, tank: Space) -> Floats:
        """The stations at which a tank is cut.

        Between two corners a section changes steadily, so a recess of any length has a station.
        """
        aft, fore = tank.bounds[:, 0]
        corners = np.concatenate([tank.vertices[tank.faces], self._hull.vertices[self._hull.faces]])
        corners = corners[(corners[..., 0].max(axis=1) > aft) & (corners[..., 0].min(axis=1) < fore)]
        abrupt = np.unique(corners[np.abs(unit_vectors(area_vectors(corners))[:, 0]) > ABRUPT, :, 0].round(6))
        smooth = np.unique(corners[..., 0])
        smooth = smooth[np.unique(smooth // SMOOTH_SPACING, return_index=True)[1]]
        beside = BESIDE * (fore - aft)
        x = np.concatenate([np.linspace(aft, fore, STATIONS), smooth, abrupt - beside, abrupt + beside])
        return np.unique(np.clip(x, aft + beside, fore - beside))

    def _distances_at(self, tank: Space, x: float) -> tuple[float, float]:
        section, shell = self._slicers(tank).outline(x)[..., 1:], self._segments(x)[..., 1:]
        if not len(section):
            return math.inf, math.inf
        run, rise = (shell[:, 1] - shell[:, 0]).T  # Anticlockwise from ahead, so the bottom runs to port.
        y, z = shell[..., 0], shell[..., 1]
        is_under = (y.max(axis=1) > section[..., 0].min()) & (y.min(axis=1) < section[..., 0].max())
        is_wall = is_under & (z.max(axis=1) < self._bilge) & (np.abs(run) < UPRIGHT * np.abs(rise))
        is_low = z.min(axis=1) < self._bilge
        is_bottom = ((run > np.abs(rise)) & (is_low | is_under)) | is_wall
        bottom, side = _joined(shell[is_bottom]), _joined(shell[(run > -np.abs(rise)) & ~(is_bottom & is_low)])
        edges = _joined(section)
        low, high = (shapely.clip_by_rect(edges, -1e9, z, 1e9, z + 1e9) for z in (self._bilge - 1e9, self._bilge))
        heights = shapely.distance([edges, low], [bottom, side])
        return float(np.nanmin([*heights, math.inf])), float(np.nanmin([shapely.distance(high, side), math.inf]))


def _joined(segments: Floats) -> shapely.Geometry:
    return cast(shapely.Geometry, shapely.multilinestrings(segments)) if len(segments) else shapely.MultiLineString()
