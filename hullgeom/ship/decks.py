"""The freeboard deck, and what stands on it."""

from typing import NamedTuple

import numpy as np
import shapely

from hullgeom.arguments import Floats
from hullgeom.geometry.booleans import outline
from hullgeom.ship.model import Ship

# A run of the deck edge that is steeper than this, and rises by more than so many metres, is a step and no sheer.
STEEP, LOWEST_STEP = 0.3, 0.3
STATIONS_IN_A_HOUSE = 9
# A house stands on the deck if its lowest point is within so many metres of the deck's highest.
ON_THE_DECK = 0.05


class House(NamedTuple):
    """A superstructure of the file, or a raised part of the hull.

    Attributes:
        height: The least above the freeboard deck at the side.
        breadth: The greatest.
        set_in: The most by which its side stands inboard of the deck edge.
        share: Its breadth over the deck's, at the middle of its length.
        is_enclosed: It is weathertight and stands on the freeboard deck.
    """

    name: str
    aft: float
    fore: float
    height: float
    breadth: float
    set_in: float = 0.0
    share: float = 1.0
    is_enclosed: bool = True


class Decks(NamedTuple):
    """The port edge of the freeboard deck, which runs on under the raised parts of the hull; and those parts."""

    edge: Floats
    raised: list[House]

    def z(self, x: float | Floats) -> Floats:
        """The height of the freeboard deck at the side."""
        return np.asarray(np.interp(x, self.edge[:, 0], self.edge[:, 2]))

    def y(self, x: float | Floats) -> Floats:
        """Its half-breadth."""
        return np.asarray(np.interp(x, self.edge[:, 0], self.edge[:, 1]))


def decks_of(ship: Ship) -> Decks:
    """The freeboard deck is the lowest that the deck edge steps down to."""
    edge = ship._outside.deck_edges[0].copy()
    run, rise = np.diff(edge[:, 0]), np.diff(edge[:, 2])
    is_steep = np.abs(rise) > STEEP * run
    runs = np.cumsum(is_steep & ~np.append(False, is_steep[:-1])) * is_steep
    is_step = is_steep & (np.abs(np.bincount(runs, rise))[runs] > LOWEST_STEP)
    above = np.append(0, np.cumsum(rise * is_step))
    # A step at the very end is the edge running down a transom or a stem.
    is_long = np.append(run * ~is_step, 0) + np.append(0, run * ~is_step) > 0
    above -= above[is_long].min()
    edge[:, 2] -= above
    raised = []
    for level in np.split(np.arange(len(edge)), np.flatnonzero(is_step) + 1):
        (aft, fore), height = edge[level[[0, -1]], 0].tolist(), float(above[level[0]])
        if fore > aft and height > LOWEST_STEP:
            name = "poop" if level[0] == 0 else "forecastle" if level[-1] == len(edge) - 1 else "raised deck"
            raised.append(House(f"{name} in the hull", aft, fore, height, 2 * float(edge[level, 1].max())))
    return Decks(edge, raised)


def houses_of(ship: Ship, decks: Decks) -> list[House]:
    """The superstructures of the file that add something to the hull."""
    houses = []
    for table in ship._file.superstructures:
        solid = ship._outside.addition(table.name)
        if not solid.volume():
            continue
        (aft, starboard, bottom), (fore, port, _) = np.reshape(solid.bounding_box(), (2, 3)).tolist()
        x = aft + (fore - aft) * (np.arange(STATIONS_IN_A_HOUSE) + 0.5) / STATIONS_IN_A_HOUSE
        sections = shapely.bounds([outline(solid, 0, station) for station in x.tolist()])
        x, (right, _, left, top) = x[np.isfinite(sections[:, 0])], sections[np.isfinite(sections[:, 0])].T
        if len(x):
            crown = outline(ship._outside.solid("hull"), 0, float(x[len(x) // 2])).bounds[3]
            set_in, share = (
                (decks.y(x) - np.minimum(left, -right)).max(),
                ((left - right) / 2 / decks.y(x))[len(x) // 2],
            )
            is_enclosed = table.buoyant and bottom < max(crown, decks.z(x).max()) + ON_THE_DECK
            height = float((top - decks.z(x)).min())
            houses.append(
                House(table.name, aft, fore, height, port - starboard, float(set_in), min(float(share), 1), is_enclosed)
            )
    return houses
