"""A loading condition worked from the booklet's tables, as an officer does it, beside the direct calculation."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hullgeom.buoyancy.hydrostatics import HydrostaticTable
from hullgeom.core.output import printable
from hullgeom.report.booklet.condition_pages import corrected_kg
from hullgeom.report.booklet.document import Part, Subheading
from hullgeom.report.booklet.parts import DECIMALS, numbers
from hullgeom.report.booklet.ship_results import HEELS, ShipResults, WorkedCondition
from hullgeom.report.booklet.weight_lists import (
    Item,
    condensed,
    deadweight_items,
    length_decimals,
    lightship_items,
    mass_decimals,
    summed,
)
from hullgeom.report.formatting import Grid, GridColumn, fixed, formatted
from hullgeom.stability.levers import KnTable

EXAMPLE_HEELS = (10, 20, 30, 40, 50, 60)
READ_FROM_THE_TABLE = ("draft", "lcb", "lcf", "kmt", "mtc", "tcb")
# In degrees. A smaller list is below what a clinometer shows.
UPRIGHT = 0.5


class HandResult(NamedTuple):
    """What the tables give for one load.

    Attributes:
        total: The sum of the weights.
        entered: The displacement with which the tables are entered, which is that in the tables' own water.
        read: The values that are read from the hydrostatic table.
        kg: It is corrected for free surfaces.
        kn, gz: At `EXAMPLE_HEELS`, to starboard.
    """

    total: Item
    entered: float
    read: dict[str, float]
    kg: float
    gm: float
    trim: float
    draft_aft: float
    draft_fwd: float
    kn: list[float]
    gz: list[float]

    @property
    def amidships(self) -> float:
        """The draft amidships."""
        return (self.draft_aft + self.draft_fwd) / 2


class WorkedLine(NamedTuple):
    """A line of the example: its sum, its result, and that of the direct calculation."""

    step: str
    working: str
    by_hand: float | None = None
    direct: float | None = None


def by_hand(total: Item, density: float, upright: HydrostaticTable, cross: KnTable) -> HandResult | None:
    """The results from straight lines between the tables' rows; None for a displacement outside either table."""
    entered = total.mass * upright.density / density
    if not all(table.displacement.min() <= entered <= table.displacement.max() for table in (upright, cross)):
        return None
    read = {key: float(np.interp(entered, upright.displacement, getattr(upright, key))) for key in READ_FROM_THE_TABLE}
    kg, trim = total.vcg + total.fsm / total.mass, entered * (read["lcb"] - total.lcg) / (100 * read["mtc"])
    aft = read["draft"] + trim * (read["lcf"] - upright.ap) / (upright.fp - upright.ap)
    rows = [cross.heel == heel for heel in EXAMPLE_HEELS]
    kn = [float(np.interp(entered, cross.displacement[row], cross.kn[row])) for row in rows]
    angles = np.radians(EXAMPLE_HEELS)
    gz = (kn - kg * np.sin(angles) + total.tcg * np.cos(angles)).tolist()
    return HandResult(total, entered, read, kg, read["kmt"] - kg, trim, aft, aft - trim, kn, gz)


def example(results: ShipResults, upright: HydrostaticTable, cross: KnTable) -> Iterator[Part]:
    """A condition that the tables cover, step by step: the heaviest, and if possible one that passes."""
    ship, lightship = results.ship, lightship_items(results.ship)

    def rank(condition: WorkedCondition) -> tuple[bool, float]:
        return set(results.verdicts_on(condition).values()) != {"pass"}, -condition.load.mass

    for condition in sorted(results.conditions, key=rank):
        items = [summed("Lightship", lightship)] if lightship else []
        items += condensed(deadweight_items(ship, condition.load))
        found = by_hand(summed("Displacement", items), condition.load.density, upright, cross)
        if found and condition.table is not None and not math.isnan(condition.table.heel[0]):
            yield Subheading(printable(f"Example: {condition.load.name}"))
            yield _moments(items, found.total, length_decimals(ship))
            yield _steps(results, condition, found, upright)
            yield _levers(condition, found)
            yield (
                "The direct calculation floats the hull itself, and is the one on the condition's page. The hand "
                "calculation differs from it because the tables are for an even keel, are read on straight lines "
                "between their rows, and take each free surface as a fixed rise of G."
            )
            return


def _moments(items: list[Item], total: Item, of_length: int) -> Grid:
    rows, of_mass = [*items, total], mass_decimals(total.mass)
    columns = [GridColumn(("Item", ""), [printable(row.name) for row in rows], True)]
    columns.append(numbers("Mass", "t", [row.mass for row in rows], of_mass))
    for key in ("lcg", "tcg", "vcg"):
        columns.append(numbers(key.upper(), "m", [getattr(row, key) for row in rows], max(of_length, DECIMALS)))
        columns.append(numbers("Moment", "t·m", [row.mass * getattr(row, key) for row in rows], of_mass - 1))
    columns.append(numbers("FSM", "t·m", [row.fsm for row in rows], of_mass))
    return Grid(columns, 0, "Step 1: the weights and their moments", 1)


def _steps(results: ShipResults, condition: WorkedCondition, found: HandResult, upright: HydrostaticTable) -> Grid:
    assert condition.table is not None
    [direct] = condition.table.to_records()
    lines = [
        *_from_the_table(found, condition.load.density, upright),
        *_drafts(results, found, direct, upright),
        *_stability(results, found, direct),
    ]
    workings = [line.working.replace("+ -", "− ").replace("− -", "+ ") for line in lines]
    columns = [GridColumn(("Step",), [line.step for line in lines], True), GridColumn(("Working",), workings, True)]
    for head, values in (("By hand", [line.by_hand for line in lines]), ("Direct", [line.direct for line in lines])):
        columns.append(GridColumn((head,), ["" if value is None else _written(value) for value in values]))
    return Grid(columns, 0, "Steps 2 to 5: drafts, KG and GM")


def _written(value: float) -> str:
    return fixed(value, DECIMALS)


def _in_tonnes(value: float, found: HandResult) -> str:
    return fixed(value, mass_decimals(found.total.mass))


def _from_the_table(found: HandResult, density: float, upright: HydrostaticTable) -> Iterator[WorkedLine]:
    if density != upright.density:
        ratio = f"{_in_tonnes(found.total.mass, found)} × {upright.density:g} / {density:g}"
        yield WorkedLine("2. Displacement for the tables, t", ratio, found.entered)
    table = f"Hydrostatic table at {_in_tonnes(found.entered, found)} t"
    yield WorkedLine("2. Even-keel draft, m", table, found.read["draft"])
    yield from (WorkedLine(f"2. {key.upper()}, m", table, found.read[key]) for key in ("lcb", "lcf", "kmt"))
    yield WorkedLine("2. MTC, t·m/cm", table, found.read["mtc"])


def _drafts(
    results: ShipResults, found: HandResult, direct: dict[str, Any], upright: HydrostaticTable
) -> Iterator[WorkedLine]:
    draft, lcb, lcf = (_written(found.read[key]) for key in ("draft", "lcb", "lcf"))
    lcg, trim, aft, fore = map(_written, (found.total.lcg, found.trim, found.draft_aft, found.draft_fwd))
    [mtc] = formatted([found.read["mtc"]], "", DECIMALS)  # A model's has more decimals.
    working = f"{_in_tonnes(found.entered, found)} × ({lcb} − {lcg}) / (100 × {mtc})"
    yield WorkedLine("3. Trim by the stern, m", working, found.trim, direct["trim"])
    arm = f"({lcf} − {upright.ap:g})" if upright.ap else lcf
    working = f"{draft} + {trim} × {arm} / {upright.fp - upright.ap:g}"
    yield WorkedLine("3. Draft aft, m", working, found.draft_aft, direct["draft_aft"])
    yield WorkedLine("3. Draft forward, m", f"{aft} − {trim}", found.draft_fwd, direct["draft_fwd"])
    working = f"({aft} + {fore}) / 2"
    if results.deepest_draft < math.inf and math.isclose(found.entered, found.total.mass):
        working += ": within the load line" if found.amidships <= results.deepest_draft else ": PAST THE LOAD LINE"
    yield WorkedLine("3. Draft amidships, m", working, found.amidships, direct["draft_aft"] - direct["trim"] / 2)


def _stability(results: ShipResults, found: HandResult, direct: dict[str, Any]) -> Iterator[WorkedLine]:
    total, off_centre = found.total, found.total.tcg - found.read["tcb"]
    working = f"{_written(total.vcg)} + {_in_tonnes(total.fsm, found)} / {_in_tonnes(total.mass, found)}"
    yield WorkedLine("4. KG, corrected, m", working, found.kg, corrected_kg(direct))
    working = f"{_written(found.read['kmt'])} − {_written(found.kg)}"
    yield WorkedLine("4. GM, corrected, m", working, found.gm, direct["gm"])
    has_a_list = False
    if found.gm > 0:
        heel = math.degrees(math.atan(off_centre / found.gm))
        working = f"arctan({_written(off_centre)} / {_written(found.gm)})"
        if has_a_list := abs(heel) >= UPRIGHT:
            working += ": BRING HER UPRIGHT"
        yield WorkedLine("4. List to port, deg", working, heel, -direct["heel"])
    if results.known_limits is None:
        return
    limit = results.known_limits.lowest_around(found.amidships, found.trim)
    if math.isnan(limit) or has_a_list:
        yield WorkedLine("5. Maximum KG, m", "The table does not hold for this draft, trim or list")
    else:
        judged = "KG is within it" if found.kg <= limit else "KG IS TOO HIGH"
        yield WorkedLine("5. Maximum KG, m", f"The lowest value around this draft and trim: {judged}", limit)


def _levers(condition: WorkedCondition, found: HandResult) -> Grid:
    angles = np.radians(EXAMPLE_HEELS)
    direct = [float(condition.curves[0].gz[HEELS.index(heel)]) for heel in EXAMPLE_HEELS]
    columns = [
        numbers("Heel", "deg", EXAMPLE_HEELS, 0),
        numbers("KN", "m", found.kn, DECIMALS),
        numbers("KG sin(heel)", "m", (found.kg * np.sin(angles)).tolist(), DECIMALS),
        numbers("TCG cos(heel)", "m", (found.total.tcg * np.cos(angles)).tolist(), DECIMALS),
        numbers("GZ by hand", "m", found.gz, DECIMALS),
        numbers("GZ direct", "m", direct, DECIMALS),
    ]
    return Grid(columns, 0, "Step 6: the righting levers to starboard")
