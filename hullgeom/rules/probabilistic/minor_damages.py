"""SOLAS II-1/8: the damages that a passenger ship must survive, whatever its index."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Bools, Floats
from hullgeom.rules.criterion import Requirement
from hullgeom.rules.damage.bulkheads import Bulkheads
from hullgeom.rules.damage.extents import Extents, anywhere, load_line_stem
from hullgeom.rules.probabilistic.collisions import Opened
from hullgeom.ship.model import Ship
from hullgeom.ship.spaces import Space
from hullgeom.ship.zones import zones_of
from hullgeom.stability.reach import SAME

BOW = Requirement("bow-damage", "SOLAS II-1/8.1", "Factor s, forward 0.08 L flooded", "", "min", 1)
SIDE = Requirement("side-damage", "SOLAS II-1/8.2", "Lowest factor s in a minor side damage", "", "min", 0.9)
FEW_PERSONS, MANY_PERSONS = 36, 400
BOW_LENGTH = 0.08
# The side damage's length and depth with few and with many persons, as shares of L and B; and their least, in metres.
LENGTHS, DEPTHS, SHORTEST, SHALLOWEST = (0.015, 0.03), (0.05, 0.1), 3.0, 0.75


class MinorDamages(NamedTuple):
    """A requirement on s, and the damages that must each meet it at all three drafts."""

    requirement: Requirement
    damages: list[Opened]


def side_damage_size(persons: int, length: float, breadth: float) -> tuple[float, float]:
    """The length and the depth of the side damage, in metres."""
    run, depth = (float(np.interp(persons, (FEW_PERSONS, MANY_PERSONS), shares)) for shares in (LENGTHS, DEPTHS))
    return max(run * length, SHORTEST), max(depth * breadth, SHALLOWEST)


def minor_damages(
    ship: Ship, spaces: Sequence[Space], persons: int, length: float, breadth: float, deepest: float
) -> list[MinorDamages]:
    """The damages for so many persons on board a ship of a load line length, a breadth and a deepest draft."""
    found = []
    if persons >= MANY_PERSONS:
        stem = ship.inner.tables.freeboard.stem
        limit = (load_line_stem(ship) if stem is None else stem) - BOW_LENGTH * length
        bow = tuple(number for number, space in enumerate(spaces) if space.bounds[1, 0] > limit + SAME)
        found.append(MinorDamages(BOW, [bow]))
    if persons >= FEW_PERSONS:
        run, depth = side_damage_size(persons, length, breadth)

        def between_bulkheads(ends: Floats) -> list[Bools]:
            bulkheads = Bulkheads(zones_of(ship, deepest), ends)
            return bulkheads.groups(run, np.zeros(len(bulkheads.steps), bool))

        grouping = anywhere if persons >= MANY_PERSONS else between_bulkheads
        damages = Extents(ship, spaces, deepest).side(run, depth, grouping)
        found.append(MinorDamages(SIDE, sorted({tuple(sorted(damage)) for damage in damages})))
    return found
