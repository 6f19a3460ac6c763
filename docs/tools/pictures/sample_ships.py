"""The sample ships, as the manual's examples find them: in the folder `ships` of the working folder."""

from functools import cache
from pathlib import Path

import hullgeom

SHIPS = Path("ships")
COASTER_LINES = SHIPS / "coaster" / "lines.dxf"
SERIES_60_OFFSETS = SHIPS / "series60" / "offsets.csv"
LOADED = "loaded departure"


def ship_file(name: str) -> Path:
    """The ship file of a sample."""
    return SHIPS / name / "ship.toml"


@cache
def ship(name: str) -> hullgeom.Ship:
    """A sample that has a ship file."""
    return hullgeom.load_ship(ship_file(name))


@cache
def coaster_hull() -> hullgeom.Hull:
    """The coaster's hull, as it is read from its lines plan."""
    return hullgeom.load(COASTER_LINES)


@cache
def series_60() -> hullgeom.Hull:
    """The hull that is lofted through the offsets of Series 60."""
    return hullgeom.load(SERIES_60_OFFSETS, lpp=130)


@cache
def fitted_coaster() -> hullgeom.SurfaceFit:
    """The fair surface that is fitted to the coaster's hull."""
    return hullgeom.fit(coaster_hull())
