"""The two published ways to cost a ship: each with its ship, its prices and its customs."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

from hullgeom.core.errors import InputError
from hullgeom.rules.working import Working
from hullgeom.ship.schema.prices import CostTable
from hullgeom.ship.source import nearest

CostWork: TypeAlias = Working[CostTable]

# In kW. Papanaklis works out his resistance in metric horsepower, so his engine is taken to be rated in it too.
HORSEPOWER = 0.73549875


@dataclass(frozen=True, kw_only=True)
class CostMethod:
    """A thesis's way to cost a ship.

    Attributes:
        year: That of its prices.
        steel, power: Those of the one ship that it was made for, in t and kW.
        prices: By their keys under `[cost]`.
        customs: The values of the keys that are no prices, where the file gives none.
        voyage: The published voyage.
    """

    name: str
    author: str
    year: int
    steel: float
    power: float
    prices: Mapping[str, float]
    customs: Mapping[str, float]
    voyage: Mapping[str, float]

    @property
    def title(self) -> str:
        """The method's name in a message."""
        return f"{self.author}'s {self.name} formulas of {self.year}"


class CostItem(NamedTuple):
    """A row of the result. The amount is in dollars: once for building, and else each year."""

    name: str
    amount: float
    formula: str


_FINANCE = {"life": 20, "loan_share": 60, "interest": 8, "discount_rate": 12}

SMALL_TANKER = CostMethod(
    name="small-tanker",
    author="Papanaklis",
    year=2007,
    steel=499.3,
    power=3285 * HORSEPOWER,
    prices={
        "steel_price": 1000,
        "steel_labour_rate": 26,
        "outfit_coefficient": 6000,
        "outfit_labour_rate": 19,
        "machinery_per_hp": 400,
        "machinery_labour_rate": 15,
        "fuel_price": 220,
        "lubricant_price": 1200,
        "water_price": 0.5,
        "provisions_price": 10,
        "wages": 1000,
        "upkeep_coefficient": 25_000,
        "upkeep_per_hp": 5.44,
        "insurance_coefficient": 770,
        "port_dues": 600,
        "port_dues_by_size": 50,
        "overheads": 6500,
        "overheads_by_size": 0.7,
    },
    customs=_FINANCE
    | {
        "scrap_share": 2.5,
        "crew": 14,
        "working_days": 253.04,  # 20 trips of 12.652 days.
        "port_calls": 1,
        "consumption": 200,  # Ours, for a medium-speed engine: he gives only tonnes a day.
        "lubricant_share": 100 * 0.571 / 15.94,  # His tonnes a day of each.
        "water": 0.2,  # 2.8 t a day for 14.
    },
    voyage={},
)
CAPESIZE = CostMethod(
    name="capesize",
    author="Karalis",
    year=2016,
    steel=22_332.8,
    power=19_150.586,
    prices={
        "steel_price": 250,
        "steel_labour_rate": 5,
        "outfit_coefficient": 5000,
        "machinery_coefficient_1": 9375.44,
        "machinery_coefficient_2": 6046,
        "fuel_price": 123.5,
        "provisions_price": 10,
        "wages": 2500,
        "insurance": 140_000,
        "port_dues": 600,
        "port_dues_by_size": 50,
    },
    customs=_FINANCE
    | {
        "scrap_share": 18,
        "crew": 28,
        "working_days": 355,
        "port_days": 12,
        "port_calls": 2,
        "consumption": 169,
        "paid_months": 14,
        "upkeep_share": 0.5,
    },
    voyage={"distance": 4481, "port_days": 12},
)
COST_METHODS = {method.name: method for method in (SMALL_TANKER, CAPESIZE)}
METHOD_BY_TYPE = {"tanker": SMALL_TANKER, "bulk-carrier": CAPESIZE}


def method_of(work: CostWork) -> CostMethod:
    """The method that was given, or else that for the ship's type."""
    if work.inputs.method is not None:
        return COST_METHODS[work.inputs.method]
    if (kind := work.ship.inner.tables.weights.type) not in METHOD_BY_TYPE:
        cause = "[weights] gives no type" if kind is None else f"no formulas were made for a {kind} ship"
        raise work.missing("method", f'{cause}, so choose "small-tanker" or "capesize"')
    return METHOD_BY_TYPE[kind]


def customary(work: CostWork, method: CostMethod, key: str, description: str, unit: str = "") -> float:
    """The value that was given, or else the method's. If the method has none, it is an error."""
    return work.input(key, description, unit, lambda: method.customs.get(key), "rule")


def is_costed(work: CostWork, method: CostMethod, *keys: str) -> bool:
    """Whether an item counts: the method has it, or one of its keys was given."""
    return any(key in method.prices or key in method.customs or getattr(work.inputs, key) is not None for key in keys)


def published_inputs(method: str) -> dict[str, Any]:
    """A `[cost]` table with a method's year, its prices and its published voyage, and no figure of any ship."""
    if method not in COST_METHODS:
        raise InputError(f'There is no cost method "{method}". {nearest(method, COST_METHODS)}')
    found = COST_METHODS[method]
    return {"method": found.name, "year": found.year, **found.voyage, **found.prices}
