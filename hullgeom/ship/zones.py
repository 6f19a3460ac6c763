"""The main compartments, between transverse bulkheads."""

from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from hullgeom.arguments import Bools, Floats
from hullgeom.ship.model import Ship
from hullgeom.ship.spaces import Space

# A space may reach past a bulkhead by this share of its length or of its neighbour's, as corrugations and stools do.
RECESS = 0.2
# A gap between spaces of less than this share of the length is one bulkhead.
COFFERDAM = 0.02


def runs_of(spaces: Iterable[Space]) -> list[list[float]]:
    """The ends of each run of spaces that no bulkhead divides, from aft."""
    runs: list[list[float]] = []
    for aft, fore in sorted(space.bounds[:, 0].tolist() for space in spaces if space.volume):
        if runs and runs[-1][1] - aft > RECESS * min(fore - aft, runs[-1][1] - runs[-1][0]):
            runs[-1][1] = max(runs[-1][1], fore)
        else:
            runs.append([aft, fore])
    return runs


def _bulkheads_of(ship: Ship) -> list[float]:
    """Where two runs meet, and at each end of a length that has no spaces."""
    (aft, fore), found = ship.hull.bounds[:, 0].tolist(), []
    for (_, end), (start, _) in pairwise([[aft, aft], *runs_of(ship.spaces.values()), [fore, fore]]):
        found += (
            [end, start]
            if start - end > COFFERDAM * ship.hull.lpp
            else [(end + start) / 2] * (aft < end and start < fore)
        )
    return found


def zones_of(ship: Ship) -> Floats:
    """The ends of the main compartments, from the hull's aft end to its fore end."""
    given = ship._file.subdivision.bulkheads
    bulkheads = np.unique(_bulkheads_of(ship) if given is None else given)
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
        return len(runs_of(spaces))
    return int(np.any([lies_in(space, zones_of(ship)) for space in spaces], axis=0).sum())
