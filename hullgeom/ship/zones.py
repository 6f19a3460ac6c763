"""The main compartments, between transverse bulkheads."""

from collections.abc import Iterable

import numpy as np

from hullgeom.arguments import Bools, Floats
from hullgeom.ship.model import Ship
from hullgeom.ship.spaces import Space

# A space may reach past a bulkhead by this share of its length or of its neighbour's, as corrugations and stools do.
RECESS = 0.2


def bulkheads_between(spaces: Iterable[Space]) -> list[float]:
    """The x at which spaces meet and none reaches across."""
    found: list[float] = []
    aft = fore = -np.inf
    for low, high in sorted(space.bounds[:, 0].tolist() for space in spaces if space.volume):
        if fore - low > RECESS * min(high - low, fore - aft):
            aft, fore = (low, high) if high > fore else (aft, fore)
        else:
            found += [(low + min(fore, high)) / 2] * bool(fore > -np.inf)
            aft, fore = low, max(high, fore)
    return found


def zones_of(ship: Ship) -> Floats:
    """The ends of the main compartments, from the hull's aft end to its fore end."""
    given = ship._file.subdivision.bulkheads
    bulkheads = np.unique(bulkheads_between(ship.spaces.values()) if given is None else given)
    aft, fore = ship.hull.bounds[:, 0]
    return np.array([aft, *bulkheads[(bulkheads > aft) & (bulkheads < fore)], fore])


def lies_in(space: Space, zones: Floats) -> Bools:
    """For each main compartment, whether more of the space than a recess is in it."""
    aft, fore = space.bounds[:, 0]
    common = np.minimum(zones[1:], fore) - np.maximum(zones[:-1], aft)
    inside: Bools = (common > RECESS * np.minimum(np.diff(zones), fore - aft)) | (common == common.max())
    return inside


def compartments_in(ship: Ship, names: Iterable[str]) -> int:
    """How many main compartments some spaces are in."""
    spaces = [ship.spaces[name] for name in names]
    if ship._file.subdivision.bulkheads is None:
        return len(bulkheads_between(spaces)) + 1
    return int(np.any([lies_in(space, zones_of(ship)) for space in spaces], axis=0).sum())
