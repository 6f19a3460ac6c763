"""The cargo of one voyage, checked against what the ship can lift and what its spaces hold."""

import math
import re
from typing import NamedTuple

from hullgeom.design.cost_methods import CostWork
from hullgeom.design.ship_figures import ShipFigures
from hullgeom.design.voyage import Voyage
from hullgeom.rules.working import at_draft
from hullgeom.ship.spaces import Space

# In t, from Papanaklis's departure condition: a member of the crew with effects, and a day's provisions for one.
PERSON, PROVISIONS = 0.2, 0.017
# A deadweight or a capacity that is measured on a hull's lines is good to this share.
MEASURED_WITHIN = 0.02
# A fuel tank has one of these words in its group or its name. A tank without a density holds a diesel oil.
FUEL_WORDS = re.compile(r"fuel|diesel|bunker|(?<![a-z])(hfo|mdo|mgo)(?![a-z])", re.IGNORECASE)
FUEL_DENSITY = 0.9


class Lading(NamedTuple):
    """In t. The deadweight is NaN if the lightship is not known."""

    deadweight: float
    payload: float


def lading_of(work: CostWork, figures: ShipFigures, voyage: Voyage) -> Lading:
    """The deadweight at the voyage's draft, and the payload that the bunkers and the stores leave of it."""
    work.clause, inputs = "Payload", work.inputs
    afloat = at_draft(work, work.ship.envelope, figures.draft)
    displacement = work.step("displacement.loaded", "Displacement", afloat.volume * work.ship.density, "t", "measured")
    deadweight = displacement - figures.lightship
    bunkerings = work.input("bunkerings", "Bunkerings in a round trip", "", lambda: 1, "rule")
    bunkers = (voyage.fuel + voyage.lubricant + voyage.water) / bunkerings
    work.step("bunkers", "Fuel, lubricant and water aboard", bunkers, "t")
    stores = work.input(
        "stores", "Crew and provisions", "t", lambda: voyage.crew * (PERSON + PROVISIONS * voyage.days), "rule"
    )
    # Where the lightship is not known, it is at least its steel and its outfit.
    light = figures.steel + figures.outfit if math.isnan(deadweight) else figures.lightship
    lift = displacement - light - bunkers - stores
    account = (
        f"it displaces {displacement:.0f} t, of which {light:.0f} t are the ship itself and {bunkers + stores:.0f} t "
        "are bunkers and stores"
    )
    if lift <= 0:
        raise work.ship.inner.source.error(
            ("cost",),
            f"the ship can carry no cargo on this voyage: {account}. "
            "Check the draft and the lightship, or give a shorter distance, a lower speed or more bunkerings.",
        )
    payload = work.input("payload", "Payload", "t", lambda: lift)
    if inputs.cargo is not None:
        offered = work.step("cargo", "Cargo offered", inputs.cargo, "t", "given")
        payload = work.step("carried", "Cargo carried", min(payload, offered), "t")
    if payload > lift * (1 + MEASURED_WITHIN):
        work.warn(
            "overloaded",
            f"The payload of {payload:.0f} t is more than the {lift:.0f} t that the ship can carry: {account}. The "
            "freight rate is too low. Correct payload, or delete it.",
        )
    _check_deadweight(work, deadweight, payload + bunkers + stores)
    _check_cargo_spaces(work, payload)
    _check_fuel_tanks(work, voyage.fuel / bunkerings)
    return Lading(deadweight, payload)


def _check_deadweight(work: CostWork, deadweight: float, aboard: float) -> None:
    if (stated := work.ship.inner.tables.deadweight) is None:
        return
    if work.inputs.draft is None and abs(deadweight - stated) > MEASURED_WITHIN * stated:
        work.warn(
            "deadweight-differs",
            f"The file states a deadweight of {stated:.0f} t, but the displacement at the summer draft less the "
            f"lightship is {deadweight:.0f} t. The cost does not use the stated one. "
            "Check deadweight, summer_draft and the lightship.",
        )
    elif aboard > (1 + MEASURED_WITHIN) * stated:
        work.warn(
            "deadweight-differs",
            f"The payload, the bunkers and the stores come to {aboard:.0f} t, and the file states a deadweight of "
            f"{stated:.0f} t. Check payload, draft and deadweight.",
        )


def _check_cargo_spaces(work: CostWork, payload: float) -> None:
    ship, stowage = work.ship, work.inputs.stowage
    tables = [ship.inner.space_table(name) for name in ship.inner.cargo_names]
    if not tables or (stowage is None and not all(table.density for table in tables)):
        return
    spaces = [ship.spaces[table.name] for table in tables]
    if stowage is None:
        capacity, basis = sum(_tonnes(space, space.density) for space in spaces), "their own densities"
    else:
        work.step("stowage", "Stowage factor", stowage, "m³/t", "given")
        capacity, basis = sum(_tonnes(space, 1 / stowage) for space in spaces), f"{stowage:g} m³/t"
    work.step("capacity.cargo", "Capacity of the cargo spaces", capacity, "t", "measured")
    if payload > capacity * (1 + MEASURED_WITHIN):
        work.warn(
            "cargo-does-not-fit",
            f"At {basis} the cargo spaces hold {capacity:.0f} t, and the payload is {payload:.0f} t. "
            "The freight rate is too low. Give a payload that fits, or check stowage.",
        )


def _check_fuel_tanks(work: CostWork, fuel: float) -> None:
    ship = work.ship
    tanks = [
        table
        for table in map(ship.inner.space_table, ship.spaces)
        if FUEL_WORDS.search(f"{table.group} {table.name}") and not (table.cargo or table.machinery)
    ]
    if not tanks and work.inputs.fuel_capacity is None:
        return
    capacity = work.input(
        "fuel_capacity",
        "Capacity of the fuel tanks",
        "t",
        lambda: sum(_tonnes(ship.spaces[tank.name], tank.density or FUEL_DENSITY) for tank in tanks),
    )
    if fuel > capacity * (1 + MEASURED_WITHIN):
        work.warn(
            "fuel-does-not-fit",
            f"The ship burns {fuel:.0f} t of fuel between bunkerings, and its fuel tanks hold {capacity:.0f} t. "
            "Give more bunkerings or a lower speed, or give fuel_capacity if the file lacks some tanks.",
        )


def _tonnes(space: Space, density: float) -> float:
    return space.volume * space.net * density
