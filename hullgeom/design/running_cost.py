"""The cost of running a ship for a year."""

from hullgeom.design.cost_methods import SMALL_TANKER, CostItem, CostMethod, CostWork, customary, is_costed
from hullgeom.design.price_list import PriceList
from hullgeom.design.ship_figures import ShipFigures
from hullgeom.design.voyage import Voyage
from hullgeom.rules.statutory.tonnage import tonnage

# Papanaklis pays the crew only while the ship works, by months of so many days.
DAYS_IN_A_MONTH = 30
# The gross tonnage does not depend on these, so they need be neither measured nor known.
ONLY_GROSS = {"cargo_volume": 0, "berthed": 0, "unberthed": 0}


def running_items(
    work: CostWork, method: CostMethod, prices: PriceList, figures: ShipFigures, voyage: Voyage, building: float
) -> list[CostItem]:
    """A year's costs, without those of the capital."""
    work.clause = "Running"
    items = [*_consumables(prices, voyage), *_crew(work, method, prices, voyage)]
    if method is SMALL_TANKER:
        items += _upkeep_and_insurance_by_size(work, prices, figures, voyage)
    else:
        share = customary(work, method, "upkeep_share", "Upkeep, as a share of the building cost", "%")
        items.append(CostItem("upkeep", share / 100 * building, "share × building cost"))
        items.append(CostItem("insurance", prices.price("insurance", "Insurance", "$/year"), "a fixed sum"))
    calls = voyage.round_trips * customary(work, method, "port_calls", "Port calls with dues per round trip")
    dues = prices.price("port_dues", "Port dues", "$")
    dues += figures.cubic_number * prices.price("port_dues_by_size", "Port dues per unit of CN", "$")
    items.append(CostItem("ports", calls * dues, "N × calls × (dues + dues by size × CN)"))
    if is_costed(work, method, "overheads", "overheads_by_size"):
        overheads = prices.price("overheads", "Overheads", "$/year")
        overheads += figures.block * prices.price("overheads_by_size", "Overheads by L B D", "$/m³")
        items.append(CostItem("overheads", overheads, "a fixed sum + rate × L B D"))
    return items


def _consumables(prices: PriceList, voyage: Voyage) -> list[CostItem]:
    items = []
    for name, tonnes in (("fuel", voyage.fuel), ("lubricant", voyage.lubricant), ("water", voyage.water)):
        if tonnes:
            price = prices.price(f"{name}_price", name.capitalize(), "$/t")
            items.append(CostItem(name, voyage.round_trips * tonnes * price, "N × tonnes a round trip × price"))
    return items


def _crew(work: CostWork, method: CostMethod, prices: PriceList, voyage: Voyage) -> list[CostItem]:
    provisions = voyage.crew * voyage.working_days * prices.price("provisions_price", "Provisions per person", "$/day")
    usual = method.customs.get("paid_months", voyage.working_days / DAYS_IN_A_MONTH)
    months = work.input("paid_months", "Months' wages in a year", "", lambda: usual, "rule")
    wages = voyage.crew * months * prices.price("wages", "Wages per person", "$/month")
    return [
        CostItem("provisions", provisions, "crew × working days × price"),
        CostItem("wages", wages, "crew × months × wages"),
    ]


def _upkeep_and_insurance_by_size(
    work: CostWork, prices: PriceList, figures: ShipFigures, voyage: Voyage
) -> list[CostItem]:
    upkeep = figures.cubic_number ** (2 / 3) * prices.price("upkeep_coefficient", "Upkeep of the hull", "$/year")
    upkeep += figures.horsepower * prices.price("upkeep_per_hp", "Upkeep of machinery", "$/hp")
    gross = work.input("gt", "Gross tonnage, GT", "", lambda: tonnage(work.ship, given=ONLY_GROSS).gt)
    insurance = (voyage.crew + gross / 100) * prices.price("insurance_coefficient", "Insurance", "$/year")
    return [
        CostItem("upkeep", upkeep, "coefficient × CN^(2/3) + rate × hp"),
        CostItem("insurance", insurance, "coefficient × (crew + GT/100)"),
    ]
