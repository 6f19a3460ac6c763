"""What the load line convention's length rests on. MARPOL and SOLAS define their length in the same way."""

import numpy as np

from hullgeom.ship.decks import Decks
from hullgeom.ship.model import Ship

# Regulation 3: the waterline lies at this share of the least depth, and the length is at least this share of it.
DEPTH_SHARE, WATERLINE_SHARE = 0.85, 0.96
# The least depth is sought at so many stations, but not within this share of the length from either perpendicular.
STATIONS, ENDS = 181, 0.05


def least_depth(ship: Ship, decks: Decks) -> float:
    """The least moulded depth to the freeboard deck, in metres."""
    along = ship.hull.ap + ship.hull.lpp * np.linspace(ENDS, 1 - ENDS, STATIONS)
    return float(decks.z(along).min()) - ship.inner.outside.keel
