"""`cost`: an estimate of the building cost, the yearly running cost and the required freight rate."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from hullgeom.core.arguments import positive
from hullgeom.core.arrays import Floats
from hullgeom.core.findings import fold
from hullgeom.core.results import Result, column, columns_of, given
from hullgeom.design.building_cost import building_items
from hullgeom.design.capital_cost import capital_items
from hullgeom.design.cost_methods import CostMethod, CostWork, method_of
from hullgeom.design.payload import lading_of
from hullgeom.design.price_list import PriceList
from hullgeom.design.running_cost import running_items
from hullgeom.design.ship_figures import figures_of
from hullgeom.design.voyage import voyage_of
from hullgeom.rules.ranges import label
from hullgeom.rules.working import Step, Working
from hullgeom.ship.model import Ship, require_a_ship

DAYS_IN_A_YEAR = 365
# Up to these values, a percentage is more likely a fraction that was typed in its place.
LIKELY_FRACTIONS = {
    "inflation": 0.2,
    "sea_margin": 0.9,
    "lubricant_share": 0.1,
    "upkeep_share": 0.1,
    "loan_share": 1,
    "interest": 0.4,
    "discount_rate": 0.4,
    "scrap_share": 0.9,
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Cost(Result):
    """An estimate of a ship's cost in US dollars, with a row for each cost item.

    The items of the group `building` are paid once. Those of `running` and `capital` are paid each year, and add up to
    the required `income`. `year` is None if prices of different years were added. The attribute `names` holds the
    column `name`.
    """

    title = "Cost (an estimate)"

    method: str = given("", "Method")
    year: int | None = given("", "Year of the prices")
    building: float = given("$", "Building cost, K")
    running: float = given("$/year", "Running cost")
    income: float = given("$/year", "Required income")
    freight_rate: float = given("$/t", "Required freight rate")
    daily_rate: float = given("$/day", "Required income per day of the year")
    speed: float = given("kn", "Speed")
    payload: float = given("t", "Cargo of one voyage")
    deadweight: float = given("t", "Displacement less lightship")
    round_trips: float = given("", "Round trips a year")
    service_power: float = given("kW", "Brake power at this speed")
    fuel: float = given("t/year", "Fuel")
    steps: tuple[Step, ...] = given("", "Inputs")

    names: tuple[str, ...] = column("", "Item", key="name")
    group: tuple[str, ...] = column("", "Group")
    amount: Floats = column("$", "Amount")
    paid: tuple[str, ...] = column("", "Paid once, or yearly")
    formula: tuple[str, ...] = column("", "Formula")


def cost(ship: Ship, *, speed: float | None = None, given: Mapping[str, Any] | None = None) -> Cost:
    """Estimate the building cost, the running cost and the required freight rate of a ship.

    The required freight rate is the rate at which the net present value is zero. The ship carries cargo one way, and
    the power in the loaded condition is used for both legs.

    Args:
        ship: The ship.
        speed: The speed on the voyage, in knots. By default it is the speed in the ship file.
        given: Values that override the keys of `[cost]` in the ship file.

    Raises:
        InputError: An input is missing and cannot be measured or estimated, or the ship can carry no cargo.
    """
    require_a_ship(ship)
    overrides = dict(given or {})
    if speed is not None:
        overrides["speed"] = positive("The speed", speed)
    work = Working(ship, "cost", ship.inner.tables.cost, overrides)
    method = method_of(work)
    prices = PriceList(work, method, overrides)
    figures = figures_of(work, method)
    voyage = voyage_of(work, method, figures)
    lading = lading_of(work, figures, voyage)

    groups = {"building": building_items(work, method, prices, figures)}
    building = sum(item.amount for item in groups["building"])
    groups["running"] = running_items(work, method, prices, figures, voyage, building)
    running = sum(item.amount for item in groups["running"])
    groups["capital"] = capital_items(work, method, building)
    income = work.step(
        "income",
        "Required income, F = running + capital costs",
        running + sum(i.amount for i in groups["capital"]),
        "$/year",
    )
    rate = work.step(
        "freight_rate", "Required freight rate, F/(N × cargo)", income / (voyage.round_trips * lading.payload), "$/t"
    )

    year = prices.settled_year()
    _check_percentages(work)
    _check_for_unused_keys(work, method)
    rows = [
        {"names": name, "group": group, "amount": float(amount), "formula": formula}
        | {"paid": "once" if group == "building" else "yearly"}
        for group, items in groups.items()
        for name, amount, formula in items
    ]
    note = label(
        f"{method.title}, from a diploma thesis. Cargo is carried one way, and the power in the loaded condition is "
        "used for both legs"
    )
    return Cost(
        name=ship.name,
        findings=tuple(dict.fromkeys((*ship.findings, *work.findings, note))),
        method=method.name,
        year=year,
        building=building,
        running=running,
        income=income,
        freight_rate=rate,
        daily_rate=income / DAYS_IN_A_YEAR,
        speed=voyage.speed,
        payload=lading.payload,
        deadweight=lading.deadweight,
        round_trips=voyage.round_trips,
        service_power=voyage.power,
        fuel=voyage.round_trips * voyage.fuel,
        steps=work.steps(),
        **columns_of(rows),
    )


def _check_percentages(work: CostWork) -> None:
    for key, most in LIKELY_FRACTIONS.items():
        if (value := getattr(work.inputs, key)) and abs(value) <= most:
            work.warn(
                "small-percentage",
                f"{key} is in per cent, so it was read as {value:g} %. For {100 * value:g} % give {100 * value:g}.",
            )


def _check_for_unused_keys(work: CostWork, method: CostMethod) -> None:
    used = {"method", "year", *(step.step for step in work.steps())}
    if unused := [key for key, value in work.inputs if value is not None and key not in used]:
        work.warn(
            "unused-keys",
            f"These keys of [cost] have no effect on this ship by the method {method.name}: {fold(unused, 12)}. Delete "
            "them, or check the method.",
        )
