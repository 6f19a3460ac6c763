"""The stations, waterlines, buttocks and diagonals that an office rules, and their names."""

from dataclasses import dataclass

import numpy as np

from . import cuts

FRACTIONS = {0.25: "1/4", 0.5: "1/2", 0.75: "3/4"}


@dataclass(frozen=True)
class Grid:
    stations: dict  # x: name, from aft.
    waterlines: dict  # z: name, without the baseline.
    buttocks: dict  # y: name, without the centreline.
    diagonals: dict  # (height on the centreline, half-breadth on the baseline): name.
    aft: float
    fore: float
    top: float


def grid_of(ship, habits):
    numbers = sorted(ship.stations + ship.end_stations) if habits.end_stations else ship.stations
    stations = {ship.station_x(number): _station_name(ship, habits, number) for number in numbers}
    heights = np.arange(ship.waterline_spacing, 0.96 * ship.depth, ship.waterline_spacing).round(6).tolist()
    breadths = np.arange(ship.buttock_spacing, 0.49 * ship.breadth, ship.buttock_spacing).round(6).tolist()
    diagonals = {(ship.draft, ship.breadth / 2): "DIAG A"}
    if not ship.is_merchant:
        diagonals = {(0.9 * ship.depth, 0.3 * ship.breadth): "DIAG A", (0.9 * ship.depth, ship.breadth / 2): "DIAG B"}
    aft, _, fore, top = cuts.silhouette(ship).bounds
    return Grid(
        stations={x: name for x, name in stations.items() if cuts.section(ship, x)},
        waterlines={z: _waterline_name(ship, habits, number, z) for number, z in enumerate(heights, 1)},
        buttocks={y: f"B{number}" for number, y in enumerate(breadths, 1)},
        diagonals=diagonals if habits.diagonals else {},
        aft=aft,
        fore=fore,
        top=top,
    )


def _station_name(ship, habits, number):
    if ship.is_merchant and number in (0, ship.stations[-1]):
        return "AP" if number == 0 else "FP"
    if habits.station_zero_at_bow:
        number = ship.stations[-1] - number
    whole, part = divmod(abs(number), 1)
    if not (habits.fractions and part):
        return f"{number:g}"
    sign = "-" if number < 0 else ""
    return f"{sign}{whole:g} {FRACTIONS[part]}" if whole else f"{sign}{FRACTIONS[part]}"


def _waterline_name(ship, habits, number, z):
    return {
        "m": f"WL {z:g} m",
        "mm": f"{1000 * z:.0f} WL",
        "numbered": "DWL" if z == ship.draft else f"WL{number}",
        "none": "",
    }[habits.waterline_labels]
