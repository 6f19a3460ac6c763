"""A round trip, loaded one way: how long it takes, and what it uses up."""

from typing import NamedTuple

from hullgeom.design.cost_methods import CostMethod, CostWork, customary, is_costed
from hullgeom.design.fuel_at_sea import steaming_at
from hullgeom.design.resistance import SLOWEST
from hullgeom.design.ship_figures import ShipFigures


class Voyage(NamedTuple):
    """One round trip. Its fuel, lubricant and water are in t, and its brake power at sea is in kW."""

    speed: float
    power: float
    days: float
    working_days: float
    crew: float
    fuel: float
    lubricant: float
    water: float

    @property
    def round_trips(self) -> float:
        """How many are made in a year."""
        return self.working_days / self.days


def voyage_of(work: CostWork, method: CostMethod, figures: ShipFigures) -> Voyage:
    """The round trip at the speed that was given, or else at the ship's service speed."""
    work.clause = "Voyage"
    distance = work.input("distance", "Distance one way", "nautical miles", lambda: None)
    speed = work.input("speed", "Speed", "kn", lambda: work.ship.inner.tables.speed, "given")
    if speed < SLOWEST:
        raise work.ship.inner.source.error(
            ("cost", "speed"), f"{speed:g} kn is too slow for a voyage. Give the speed in knots."
        )
    sea_days = work.step("sea_days", "Time at sea in a round trip", 2 * distance / (24 * speed), "days")
    port_days = customary(work, method, "port_days", "Time in port in a round trip", "days")
    working_days = customary(work, method, "working_days", "Working time in a year", "days")
    days = sea_days + port_days
    work.step("round_trips", "Round trips a year, N", working_days / days)
    crew = customary(work, method, "crew", "Crew")

    steaming = steaming_at(work, method, figures, speed)
    work.clause, lubricant, water = "Round trip", 0.0, 0.0
    in_port = work.input("port_fuel", "Fuel in port", "t/day", lambda: 0, "rule")
    fuel = work.step("trip_fuel", "Fuel", steaming.daily_fuel * sea_days + in_port * port_days, "t")
    if is_costed(work, method, "lubricant_share", "lubricant_price"):
        share = customary(work, method, "lubricant_share", "Lubricant, as a share of the fuel", "%")
        lubricant = work.step("trip_lubricant", "Lubricant", share / 100 * fuel, "t")
    if is_costed(work, method, "water", "water_price"):
        ration = customary(work, method, "water", "Fresh water per person", "t/day")
        water = work.step("trip_water", "Fresh water", ration * crew * days, "t")
    return Voyage(speed, steaming.power, days, working_days, crew, fuel, lubricant, water)
