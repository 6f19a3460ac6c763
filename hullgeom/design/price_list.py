"""The prices of an estimate: each with its year, and all brought to one year if the inflation is known."""

from collections.abc import Collection
from typing import NamedTuple

from hullgeom.core.findings import fold
from hullgeom.design.cost_methods import CostMethod, CostWork
from hullgeom.ship.schema.prices import DatedPrice

# Markets have not moved a price by this factor since either thesis, but a wrong unit does.
FARTHEST_PRICE = 20


class UsedPrice(NamedTuple):
    """A price as it was given, before any inflation."""

    key: str
    value: float
    year: int


class PriceList:
    """Hands out prices, and notes each as a step. `overridden` are the keys that the caller gave over the file's."""

    def __init__(self, work: CostWork, method: CostMethod, overridden: Collection[str]) -> None:
        self._work, self._method, self._overridden = work, method, overridden
        self._used: list[UsedPrice] = []
        if work.inputs.inflation is not None:
            if work.inputs.year is None:
                raise work.missing("year", "the year to which inflation should adjust the prices")
            work.clause = "Prices"
            work.step("inflation", f"Inflation, up to {work.inputs.year}", work.inputs.inflation, "%", "given")

    def price(self, key: str, description: str, unit: str) -> float:
        """The price that was given, or else the thesis's, with any inflation."""
        work, given = self._work, getattr(self._work.inputs, key)
        if given is None:
            if key not in self._method.prices:
                raise work.missing(key, f"{self._method.author} has no such price, so give yours, in {unit}")
            used = UsedPrice(key, self._method.prices[key], self._method.year)
            work.step(key, f"{description}, {self._method.author}'s of {used.year}", used.value, unit, "rule")
        else:
            if isinstance(given, DatedPrice):
                used = UsedPrice(key, given.value, given.year)
            else:
                used = UsedPrice(key, given, self._year_of_a_plain_price(key, given))
            work.step(key, f"{description}, of {used.year}", used.value, unit, "given")
        self._used.append(used)
        year, inflation = work.inputs.year, work.inputs.inflation
        if inflation is None or year is None or year == used.year:
            return used.value
        inflated = used.value * (1 + inflation / 100) ** (year - used.year)
        return work.step(f"{key}.inflated", f"The same in {year}", inflated, unit)

    def settled_year(self) -> int | None:
        """The year of the dollars, or None if years are mixed. Call it last: it warns of all that is in doubt."""
        work, asked = self._work, self._work.inputs.year
        self._check_against_the_thesis()
        years = sorted({used.year for used in self._used if used.value})
        if work.inputs.inflation is not None or not years:
            return asked
        if len(years) > 1:
            listed = "; ".join(
                f"of {year}: {fold(used.key for used in self._used if used.value and used.year == year)}"
                for year in years
            )
            work.warn(
                "mixed-years",
                f"Prices of different years were added without adjustment ({listed}). Give year and inflation under "
                "[cost] to bring them to one year, or give every price.",
            )
            return None
        if asked not in (None, years[0]):
            work.warn(
                "other-year",
                f"All prices are of {years[0]}, and so is the result. To have it in {asked}, give inflation too.",
            )
        return years[0]

    def _year_of_a_plain_price(self, key: str, value: float) -> int:
        """A price in the file keeps the file's year, even if the caller asks for another."""
        year, in_the_file = self._work.inputs.year, self._work.ship.inner.tables.cost.year
        if key not in self._overridden and in_the_file is not None:
            return in_the_file
        if year is None:
            raise self._work.missing("year", f"the year of the price {key} = {value:g}")
        return year

    def _check_against_the_thesis(self) -> None:
        published, author = self._method.prices, self._method.author
        comparable = [used for used in self._used if used.value and used.key in published]
        for key, value, _ in comparable:
            if not 1 / FARTHEST_PRICE <= value / published[key] <= FARTHEST_PRICE:
                self._work.warn(
                    "odd-price",
                    f"{key} is {value:g}, where {author} has {published[key]:g}. Check its unit and its currency.",
                )
        redated = [used for used in comparable if used.value == published[used.key] and used.year != self._method.year]
        if 2 * len(redated) > len(comparable):
            self._work.warn(
                "redated-prices",
                f"{len(redated)} prices are {author}'s of {self._method.year}, but are given as of {redated[0].year}, "
                "so they are not adjusted for inflation from their true year. Delete them from [cost] to use them with "
                "that year.",
            )
