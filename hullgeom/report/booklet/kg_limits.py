"""The booklet's table of the maximum KG, by draft and by trim."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.errors import HullgeomError
from hullgeom.core.findings import Finding
from hullgeom.geometry.spacing import round_step
from hullgeom.report.booklet.document import Caution, Part
from hullgeom.report.booklet.parts import DECIMALS, cautions, picture, tabled
from hullgeom.report.formatting import Grid, GridColumn, fixed
from hullgeom.report.trade_words import rules_in_words
from hullgeom.rules.limit_kg import LimitKgTable, limit_kg_table
from hullgeom.rules.loadings import Floated, floated_conditions
from hullgeom.ship.model import Ship

# The table has about so many round drafts, up to this many times the summer draft. That covers the tropical and the
# fresh-water line together, each of which is about a forty-eighth deeper.
DRAFTS, PAST_THE_SUMMER_LINE = 10, 1.045
# Drafts that span less than this share of the depth do not show the range of service, so the whole depth is given.
NARROW_SERVICE = 0.1
# The trims are round multiples of about a hundredth of the length: one each way, and up to so many for a condition.
TRIM_STEPS, MOST_TRIM_STEPS = 100, 3
# A draft or a trim within so many metres of a row or a column is on it.
ON_IT = 5e-4
HOW_TO_READ = (
    "Between two drafts or two trims, take the lowest of the values around the ship's own. A dash in place of a value "
    "means that no KG is safe. The table does not hold outside its drafts and trims, or for a ship with a list."
)
INTACT_ONLY = (
    "The maximum KG in this booklet covers intact stability only. The damage rules may call for a lower KG, so a "
    "condition that is not in this booklet needs a damage calculation of its own."
)


class KgLimits(NamedTuple):
    """The tables at several trims by the stern, in order. All have the same drafts, and one is for an even keel."""

    by_trim: dict[float, LimitKgTable]

    @property
    def level(self) -> LimitKgTable:
        """The table for an even keel."""
        return self.by_trim[0]

    @property
    def findings(self) -> list[Finding]:
        """The findings of all the tables."""
        return [finding for table in (self.level, *self.by_trim.values()) for finding in table.findings]

    def of_a_condition(self, draft: float) -> float:
        """The limit at the draft of one of the ship's conditions. That row allows for its own trim and list."""
        return float(np.interp(draft, self.level.draft, self.level.kg, left=math.nan, right=math.nan))

    def lowest_around(self, draft: float, trim: float) -> float:
        """The limit as the master is told to read it; NaN outside the table, or beside a dash."""
        rows, columns = _around(self.level.draft, draft), _around(np.array([*self.by_trim]), trim)
        values = np.array([table.kg for table in self.by_trim.values()])[np.ix_(columns, rows)]
        return float(values.min()) if values.size else math.nan


def _around(levels: Floats, value: float) -> list[int]:
    """The places of the levels next below and next above a value; none if it lies outside them."""
    below, above = np.flatnonzero(levels <= value + ON_IT), np.flatnonzero(levels >= value - ON_IT)
    return [int(below[-1]), int(above[0])] if len(below) and len(above) else []


def kg_limits(ship: Ship, deepest: float) -> KgLimits:
    """The limits of the intact rules. `deepest` is the load line's draft, and infinite if there is none."""
    conditions = floated_conditions(ship)
    tables = {0.0: limit_kg_table(ship, _drafts_of_service(ship, conditions, deepest))}
    step, trims = round_step(ship.hull.lpp, TRIM_STEPS), [0, *(condition.trim for condition in conditions)]
    first, last = min(math.floor(min(trims) / step), -1), max(math.ceil(max(trims) / step), 1)
    for count in range(max(first, -MOST_TRIM_STEPS), min(last, MOST_TRIM_STEPS) + 1):
        with suppress(HullgeomError):  # A trim that has no column lies outside the table.
            if count:
                tables[count * step] = limit_kg_table(ship, tables[0].draft, trim=count * step)
    return KgLimits(dict(sorted(tables.items())))


def _drafts_of_service(ship: Ship, conditions: list[Floated], deepest: float) -> Floats | None:
    """Round drafts about those of the conditions and the load line, and the conditions' own; or else None."""
    keel, deck = ship.inner.outside.keel, float(ship.inner.outside.deck_edges[0][:, 2].min())
    loaded = [draft for condition in conditions if keel < (draft := round(condition.draft, 2)) < deck]
    served = [*loaded, keel + PAST_THE_SUMMER_LINE * (deepest - keel)] if deepest < deck else loaded
    if not loaded or np.ptp(served) < NARROW_SERVICE * (deck - keel):
        return None
    step = round_step(float(np.ptp(served)), DRAFTS)
    levels = step * np.arange(math.ceil(min(served) / step) - 1, math.floor(max(served) / step) + 2)
    return np.unique(np.round([*levels[(keel < levels) & (levels < deck)], *loaded], 9))


def limit_chapter(ship: Ship, limits: KgLimits, *, has_damage_rules: bool) -> Iterator[Part]:
    """The table by draft and trim, and then the table and the curves for an even keel."""
    level, own = limits.level, ", and the limits that are set for this ship" if ship.inner.tables.limits else ""
    yield (
        "The KG of a condition, corrected for free surfaces, must not be above the maximum KG at its draft amidships "
        f"and its trim. {HOW_TO_READ}"
    )
    yield (
        f"The criteria are: {rules_in_words(level.rules)}{own}. Each value holds with empty tanks, and with the tanks, "
        "the grain and the deck cargo of each loading condition in this booklet. It does not cover any other deck "
        "cargo or grain. Near the draft of a condition, it also allows for that condition's own trim and list."
    )
    if has_damage_rules:
        yield Caution(INTACT_ONLY)
    yield from cautions(
        (finding for finding in level.findings if finding.code in ("under-the-limit", "no-limit")), ship
    )
    grid = tabled(level)[0]
    columns = (
        GridColumn(_heads_for(trim), [fixed(row["kg"], DECIMALS) for row in table.to_records()])
        for trim, table in limits.by_trim.items()
    )
    yield Grid([GridColumn(("Draft", "m"), grid.columns[0].cells), *columns], 1, "Maximum KG in metres")
    yield grid._replace(caption="On an even keel, with the criterion and the condition's loading that set each limit")
    yield picture(level, 4.4)


def _heads_for(trim: float) -> tuple[str, str]:
    return (f"Trim {abs(trim):g} m", "by the stern" if trim > 0 else "by the bow") if trim else ("Even keel", "")
