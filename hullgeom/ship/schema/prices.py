"""The table that gives the prices and the voyage, for `cost`."""

from typing import Annotated, Any, Literal, TypeAlias

from pydantic import AfterValidator, Field, TypeAdapter, ValidatorFunctionWrapHandler, WrapValidator

from hullgeom.ship.schema.values import Amount, Count, Number, Positive, Table

# No ship's engine burns less or more, in g/kWh. A figure outside is in another unit.
LEAST_CONSUMPTION, MOST_CONSUMPTION = 100, 600
# No propeller and shafting do worse or better. A figure outside is a percentage, or a loss.
LEAST_EFFICIENCY, MOST_EFFICIENCY = 0.2, 0.9

Year: TypeAlias = Annotated[int, Field(strict=True, ge=1900, le=2200)]
Percent: TypeAlias = Annotated[Amount, Field(le=100)]


class DatedPrice(Table):
    """A price in US dollars, with the year that it is of."""

    value: Amount
    year: Year


def _plain_or_dated(value: Any, _: ValidatorFunctionWrapHandler) -> float | DatedPrice:
    """Check a price as the one form that it has, so that an error does not speak of the other."""
    if isinstance(value, dict):
        return DatedPrice.model_validate(value)
    amount: float = TypeAdapter(Amount).validate_python(value)
    return amount


def _in_grams(consumption: float) -> float:
    if not LEAST_CONSUMPTION <= consumption <= MOST_CONSUMPTION:
        raise ValueError(
            f"{consumption:g} g/kWh is not a realistic fuel consumption. Give it in grams per kWh, for example 170"
        )
    return consumption


def _as_a_fraction(efficiency: float) -> float:
    if not LEAST_EFFICIENCY <= efficiency <= MOST_EFFICIENCY:
        raise ValueError(
            f"{efficiency:g} is not a realistic propulsive efficiency. Give a fraction from {LEAST_EFFICIENCY:g} to "
            f"{MOST_EFFICIENCY:g}, for example 0.7"
        )
    return efficiency


Price: TypeAlias = Annotated[Amount | DatedPrice, WrapValidator(_plain_or_dated)]


class CostTable(Table):
    """For the estimate of the cost. A price is in US dollars: a number, or { value = 600, year = 2026 }."""

    method: Literal["small-tanker", "capesize"] | None = None
    """Whose formulas and prices are used. By default it follows the type under [weights]."""
    year: Year | None = None
    """The year of every price that is a plain number, and the year that `inflation` brings all prices to."""
    inflation: Annotated[Number, Field(ge=-20, le=50)] | None = None
    """In per cent a year."""

    length: Positive | None = None
    breadth: Positive | None = None
    depth: Positive | None = None
    draft: Positive | None = None
    """On the voyage, above the keel. By default the summer draft."""
    steel: Positive | None = None
    """The mass of the steel, in t."""
    outfit: Amount | None = None
    """The mass of the outfit, in t."""
    lightship: Positive | None = None
    """In t."""
    power: Positive | None = None
    """The installed power, in kW. By default that under [weights]."""
    gt: Positive | None = None
    """The gross tonnage."""
    payload: Positive | None = None
    """The cargo that the ship carries on one voyage, in t."""
    fuel_capacity: Positive | None = None
    """What the fuel tanks hold, in t."""

    distance: Positive | None = None
    """One way, in nautical miles."""
    speed: Positive | None = None
    """On this voyage, in knots. By default the ship's service speed."""
    port_days: Annotated[Amount, Field(le=366)] | None = None
    """In one round trip."""
    port_calls: Count | None = None
    """The calls in one round trip that pay dues."""
    working_days: Annotated[Positive, Field(le=366)] | None = None
    """In a year, at sea and in port."""
    bunkerings: Annotated[Count, Field(ge=1)] | None = None
    """How often fuel, lubricant and water are taken in one round trip."""
    cargo: Positive | None = None
    """The most cargo that is offered for one voyage, in t."""
    stowage: Annotated[Positive, Field(le=10)] | None = None
    """The cargo's stowage factor, in m³/t."""
    crew: Count | None = None
    paid_months: Annotated[Amount, Field(le=24)] | None = None
    """The months' wages that are paid in a year."""
    water: Annotated[Amount, Field(le=2)] | None = None
    """Fresh water, in t a head a day."""
    stores: Amount | None = None
    """The mass of the crew and the provisions, in t."""

    propulsive_efficiency: Annotated[Number, AfterValidator(_as_a_fraction)] | None = None
    """The effective power over the brake power."""
    sea_margin: Percent | None = None
    """In per cent of the power in calm water."""
    consumption: Annotated[Number, AfterValidator(_in_grams)] | None = None
    """The specific fuel consumption, in g/kWh."""
    service_power: Positive | None = None
    """The known brake power at the ship's service speed and summer draft, with its sea margin, in kW."""
    daily_fuel: Positive | None = None
    """The known fuel at the ship's service speed and summer draft, in t a day."""
    port_fuel: Amount | None = None
    """In t a day."""
    lubricant_share: Annotated[Amount, Field(le=20)] | None = None
    """In per cent of the fuel's mass."""

    steel_price: Price | None = None
    """For a tonne."""
    steel_labour_rate: Price | None = None
    """For an hour."""
    outfit_coefficient: Price | None = None
    """The factor on the outfit's mass to the power of 0.95."""
    outfit_labour_rate: Price | None = None
    """For an hour. Only for small-tanker."""
    machinery_per_hp: Price | None = None
    """For a metric horsepower. Only for small-tanker."""
    machinery_labour_rate: Price | None = None
    """For an hour. Only for small-tanker."""
    machinery_coefficient_1: Price | None = None
    """The factor on the kW to the power of 0.79. Only for capesize."""
    machinery_coefficient_2: Price | None = None
    """The factor on the kW to the power of 0.82. Only for capesize."""

    fuel_price: Price | None = None
    """For a tonne."""
    lubricant_price: Price | None = None
    """For a tonne."""
    water_price: Price | None = None
    """For a tonne."""
    provisions_price: Price | None = None
    """For a head a day."""
    wages: Price | None = None
    """For a head a month."""
    upkeep_coefficient: Price | None = None
    """A year's factor on the cubic number to the power of 2/3. Only for small-tanker."""
    upkeep_per_hp: Price | None = None
    """A year, for a metric horsepower. Only for small-tanker."""
    upkeep_share: Percent | None = None
    """A year, in per cent of the building cost. Only for capesize."""
    insurance_coefficient: Price | None = None
    """A year, for each of the crew and for each 100 of gross tonnage. Only for small-tanker."""
    insurance: Price | None = None
    """A year. Only for capesize."""
    port_dues: Price | None = None
    """For a call."""
    port_dues_by_size: Price | None = None
    """For a call, for each 100,000 ft³ of L B D."""
    overheads: Price | None = None
    """A year."""
    overheads_by_size: Price | None = None
    """A year, for each m³ of L B D."""

    life: Annotated[Count, Field(ge=1, le=100)] | None = None
    """Of the ship and of the loan, in years."""
    loan_share: Percent | None = None
    """In per cent of the building cost."""
    interest: Percent | None = None
    """On the loan, in per cent a year."""
    discount_rate: Percent | None = None
    """In per cent a year."""
    scrap_share: Percent | None = None
    """What the ship is worth at the end of its life, in per cent of the building cost."""
