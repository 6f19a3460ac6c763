"""What stands on the deck above a side damage, and so gives no buoyancy (MARPOL I 28.4.3)."""

from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.geometry.mesh.booleans import Solid, slab, united
from hullgeom.ship.decks import HIGHEST_CAMBER, decks_of, under_the_deck
from hullgeom.ship.model import Ship
from hullgeom.ship.schema.shapes import SpaceTable
from hullgeom.ship.spaces import Space

# Spaces that all lie in this lowest share of the depth make a bottom damage.
BOTTOM = 1 / 3
# Two bodies whose plans overlap by less than so many metres only meet at a bulkhead.
TOUCHING = 0.01
# One with less than this share of the hull's volume above that is the slope of a step.
NEGLIGIBLE = 1e-3


def reaches_up(ship: Ship, spaces: Sequence[Space]) -> bool:
    """Whether some flooded spaces are to be taken for a side damage."""
    keel, top = ship.hull.bounds[:, 2]
    with suppress(InputError):  # A hull that has no level top has no deck edge.
        top = ship.inner.outside.deck_edges[0][:, 2].min()
    return any(space.bounds[1, 2] > keel + BOTTOM * (top - keel) for space in spaces)


def overhead(ship: Ship, spaces: Sequence[Space]) -> list[Space]:
    """The superstructures above some flooded spaces, as spaces that flood wholly and do not overlap.

    Only a space is known to have watertight bulkheads. So a superstructure is lost but for its intact spaces that lie
    clear of the damage.
    """

    def is_above(body: Space) -> bool:
        return any(_overlap(body.bounds[:, :2], space.bounds[:, :2]) for space in spaces)

    lost: list[Space] = []
    for whole in filter(is_above, superstructures_of(ship)):
        clear = [room for room in ship.spaces.values() if _overlap(room.bounds, whole.bounds) and not is_above(room)]
        lost.append(_without(ship, whole, clear))
    return [part for part in lost if part.volume]


def _overlap(bounds: Floats, other: Floats) -> bool:
    return bool((np.minimum(bounds[1], other[1]) - np.maximum(bounds[0], other[0]) > TOUCHING).all())


def _without(ship: Ship, whole: Space, rooms: list[Space]) -> Space:
    def make() -> Space:
        return ship.inner.space_of(whole.inner.table, whole.inner.solid - united(room.inner.solid for room in rooms))

    return ship.inner.built(("overhead", whole, *rooms), make) if rooms else whole


def superstructures_of(ship: Ship) -> list[Space]:
    """The buoyant superstructures of the file and the raised parts of the hull, as spaces."""

    def make() -> list[Space]:
        solids = [
            (shape.name, ship.inner.outside.solid(shape.name))
            for shape in ship.inner.tables.superstructures
            if shape.buoyant
        ]
        solids += [(name, ship.inner.outside.solid("hull") ^ region) for name, region in raised_regions(ship)]
        bodies: list[Space] = []
        for name, solid in solids:
            added = solid - united(body.inner.solid for body in bodies)
            bodies.append(ship.inner.space_of(SpaceTable(name=name, permeability=1.0), added))
        return [body for body in bodies if body.volume]

    return ship.inner.built("superstructures", make)


def raised_regions(ship: Ship) -> list[tuple[str, Solid]]:
    """The regions of the deck edge's steps, and of the houses in the hull's file that the edge does not show."""

    def make() -> list[tuple[str, Solid]]:
        try:
            under, steps = under_the_deck(ship), decks_of(ship).raised
        except InputError:  # A hull that has no level top has no raised part.
            return []
        world = ship.inner.regions.world
        plans = [(step.name, slab(world, 0, step.aft, step.fore)) for step in steps]
        plans += _house_plans(ship, united([under, *(plan for _, plan in plans)]))
        return [(name, plan - under) for name, plan in plans]

    return ship.inner.built("raised regions", make)


def _house_plans(ship: Ship, known: Solid) -> list[tuple[str, Solid]]:
    """The upright boxes round what the hull has outside a known region, and higher than any camber."""
    hull, world = ship.inner.outside.solid("hull"), ship.inner.regions.world
    under, camber = under_the_deck(ship), HIGHEST_CAMBER * float(np.ptp(ship.hull.bounds[:, 1]))
    above, top_strake = hull - known, hull ^ (under - under.translate((0, 0, -2 * camber)))
    if above.volume() <= NEGLIGIBLE * ship.hull.volume:
        return []
    plans = []
    for top in (above - top_strake.translate((0, 0, camber))).decompose():
        (aft, starboard, _), (fore, port, _) = np.reshape(top.bounding_box(), (2, 3)).tolist()
        if top.volume() > NEGLIGIBLE * ship.hull.volume:
            plan = slab(world, 0, aft, fore) ^ slab(world, 1, starboard, port)
            plans.append((f"the hull's house at x = {aft:.4g} to {fore:.4g}", plan))
    return plans
