"""The cost of building, by group. The factors and exponents are the theses' own."""

import math

from hullgeom.design.cost_methods import SMALL_TANKER, CostItem, CostMethod, CostWork
from hullgeom.design.price_list import PriceList
from hullgeom.design.ship_figures import ShipFigures


def building_items(work: CostWork, method: CostMethod, prices: PriceList, figures: ShipFigures) -> list[CostItem]:
    """The material and the labour of the steel, the outfit and the machinery."""
    work.clause = "Building"
    if method is SMALL_TANKER:
        return _small_tanker(work, prices, figures)
    return _capesize(work, prices, figures)


def _small_tanker(work: CostWork, prices: PriceList, figures: ShipFigures) -> list[CostItem]:
    steel = 1.10 * figures.steel * prices.price("steel_price", "Steel", "$/t")
    steel_hours = work.step("steel_hours", "Steel labour, 420 Ws^0.765", 420 * figures.steel**0.765, "h")
    steel_labour = steel_hours * prices.price("steel_labour_rate", "Labour rate", "$/h")
    outfit = figures.outfit**0.95 * prices.price("outfit_coefficient", "Outfit", "$")
    outfit_hours = work.step("outfit_hours", "Outfit labour, 1625 √Wo", 1625 * math.sqrt(figures.outfit), "h")
    outfit_labour = outfit_hours * prices.price("outfit_labour_rate", "Labour rate", "$/h")
    machinery = figures.horsepower * prices.price("machinery_per_hp", "Machinery", "$/hp")
    machinery_hours = work.step(
        "machinery_hours", "Machinery labour, 12,000 (hp/1000)^0.3", 12_000 * (figures.horsepower / 1000) ** 0.3, "h"
    )
    machinery_labour = machinery_hours * prices.price("machinery_labour_rate", "Labour rate", "$/h")
    return [
        CostItem("steel", steel, "1.10 Ws × price"),
        CostItem("steel labour", steel_labour, "hours × rate"),
        CostItem("outfit", outfit, "coefficient × Wo^0.95"),
        CostItem("outfit labour", outfit_labour, "hours × rate"),
        CostItem("machinery", machinery, "hp × price"),
        CostItem("machinery labour", machinery_labour, "hours × rate"),
    ]


def _capesize(work: CostWork, prices: PriceList, figures: ShipFigures) -> list[CostItem]:
    steel = 1.12 * figures.steel * prices.price("steel_price", "Steel", "$/t")
    hours = work.step("steel_hours", "Steel labour, 175 Ws^0.9", 175 * figures.steel**0.9, "h")
    labour = hours * prices.price("steel_labour_rate", "Labour rate", "$/h")
    outfit = figures.outfit**0.95 / 0.79 * prices.price("outfit_coefficient", "Outfit", "$")
    first = figures.power**0.79 * prices.price("machinery_coefficient_1", "Machinery, c1", "$")
    second = figures.power**0.82 * prices.price("machinery_coefficient_2", "Machinery, c2", "$")
    return [
        CostItem("steel", steel, "1.12 Ws × price"),
        CostItem("steel labour", labour, "hours × rate"),
        CostItem("outfit", outfit, "coefficient × Wo^0.95/0.79, with labour"),
        CostItem("machinery", (first + second) / 2, "mean of c1 kW^0.79 and c2 kW^0.82"),
    ]
