"""The mass of the outfit, from the main dimensions and from the spaces that are tagged with `outfit`.

The rates for ro-ro ships are G. Kartelias's (diploma thesis, NTUA, 2007), from five ships of one yard.
"""

from typing import NamedTuple, TypeAlias

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.mesh.booleans import centre_of, outline
from hullgeom.rules.ranges import on_ranges
from hullgeom.rules.statutory.equipment import equipment
from hullgeom.rules.working import Working
from hullgeom.ship.overlaps import shared_volume
from hullgeom.ship.schema.estimates import WeightsTable

Work: TypeAlias = Working[WeightsTable]

PER_VOLUME = {"accommodation": 0.0525, "vehicles": 0.005255}
PER_AREA = {
    "night-ferry": 0.136,
    "day-ferry": 0.090,
    "alleyway": 0.085,
    "galley": 0.25,
    "lounge": 0.12,
    "shop": 0.086,
    "outdoor-seating": 0.02,
    "officers": 0.125,
}
# By key: its name, the tonnes for each, and its unit.
COUNTED = {
    "hoistable_ramps": ("Hoistable ramps", 0.17, "m²"),
    "hoistable_decks": ("Hoistable decks", 0.2, "m²"),
    "single_cabins": ("Cabins of one bed", 1.82, ""),
    "double_cabins": ("Cabins of two beds", 2.01, ""),
    "officer_cabins": ("Officers' cabins", 2.9, ""),
    "thruster_power": ("Bow thrusters", 0.01065, "kW"),
}
ANCHORING = 0.045
BULK_CARRIERS = (140, 250, 300), (0.25, 0.17, 0.15)
SMALL_TANKER = 100
# Without a place of its own, outfit lies amidships, so many metres above the deck.
ABOVE_THE_DECK = 1.25


class LightshipItem(NamedTuple):
    """A mass of the lightship."""

    name: str
    group: str
    mass: float
    cog: Floats
    method: str


class MainDimensions(NamedTuple):
    """The main dimensions, and the point of the keel amidships."""

    length: float
    breadth: float
    depth: float
    keel: Floats


def outfit_of(work: Work, size: MainDimensions) -> list[LightshipItem]:
    """The items of the outfit.

    They are each tagged space and counted item; and the rest, if the whole is given or has a formula.
    """
    work.clause, on_deck = "Outfit", size.keel + np.array([0, 0, size.depth + ABOVE_THE_DECK])
    items = _of_the_rooms(work)
    rooms = np.average([i.cog for i in items], axis=0, weights=[i.mass for i in items]) if items else on_deck
    bow = size.keel + np.array([0.45 * size.length, 0, 0])
    for key, (name, rate, unit) in COUNTED.items():
        if count := getattr(work.inputs, key):
            cog = bow + np.array([0, 0, size.depth / 5]) if key == "thruster_power" else rooms
            items.append(
                LightshipItem(
                    name, "outfit", rate * work.step(key, name, count, unit, "given"), cog, f"{rate:g} t each"
                )
            )
    if work.inputs.outfit is None and work.inputs.type in ("ro-ro", "ro-pax"):
        number = work.input("equipment_number", "Equipment number", "", lambda: _equipment_number(work))
        items.append(
            LightshipItem("Anchoring", "outfit", ANCHORING * number, bow + on_deck - size.keel, f"{ANCHORING} × number")
        )
        work.warn(
            "not-covered",
            "The outfit is too light, because it includes only the spaces with an outfit key, the counted items and "
            "the anchoring equipment. Give the total as outfit under [weights], or add the rest to the lightship.",
        )
        return items
    whole = work.input("outfit", "Total outfit", "t", lambda: _by_formula(work, size), "rule")
    if (rest := whole - sum(item.mass for item in items)) < 0:
        work.warn(
            "out-of-range",
            f"The listed outfit items weigh {-rest:.4g} t more than the total outfit, and their sum was used. Check "
            "the items and the total.",
        )
    method = "given" if work.inputs.outfit is not None else "main dimensions"
    if rest > 0:
        items.append(LightshipItem("Other outfit" if items else "Outfit", "outfit", rest, on_deck, method))
    return items


def _equipment_number(work: Work) -> float:
    return equipment(work.ship, given={"draft": work.inputs.draft} if work.inputs.draft else None).number


def _by_formula(work: Work, size: MainDimensions) -> float | None:
    length, breadth, depth, _ = size
    if work.inputs.type == "bulk-carrier":
        work.findings += on_ranges("the formula for a bulk carrier's outfit", ("the length", length, 140, 300))
        return float(np.interp(length, *BULK_CARRIERS)) * length * breadth
    if work.inputs.type != "tanker":
        return None
    work.findings += on_ranges("the formula for a tanker's outfit", ("the length", length, 40, SMALL_TANKER))
    # The term in the depth grows too fast for a large ship, so there the other stands alone.
    return length * breadth * ((0.045 * depth + 0.24) / 2 if length <= SMALL_TANKER else 0.24)


def _of_the_rooms(work: Work) -> list[LightshipItem]:
    ship, items = work.ship, []
    spaces = [ship.inner.space(name) for name in ship.spaces if ship.inner.space_table(name).outfit]
    houses = [
        (house, ship.inner.outside.solid(house.name)) for house in ship.inner.tables.superstructures if house.outfit
    ]
    for k, space in enumerate(spaces):
        within = [table.name for table, _ in houses if table.name in space.inner.table.within]
        for other in (*within, *(other.name for other in spaces[:k] if shared_volume(ship, space, other))):
            work.warn(
                "overlap",
                f"{space.name} and {other} share a volume, and both have an outfit. Delete the key outfit from one of "
                "them.",
            )
    for table, solid in (*((space.inner.table, space.inner.solid) for space in spaces), *houses):
        if not solid.volume():
            continue
        if table.outfit in PER_VOLUME:
            rate, unit, amount = PER_VOLUME[table.outfit], "m³", solid.volume()
        else:
            _, _, bottom, _, _, top = solid.bounding_box()
            levels = bottom + (top - bottom) * (np.arange(table.tiers) + 0.5) / table.tiers
            rate, unit, amount = PER_AREA[str(table.outfit)], "m²", sum(outline(solid, 2, z).area for z in levels)
        mass = rate * work.step(f"outfit.{table.name}", f"{table.name}, as {table.outfit}", amount, unit, "measured")
        items.append(LightshipItem(table.name, "outfit", mass, centre_of(solid), f"{rate:g} t/{unit}"))
    return items
