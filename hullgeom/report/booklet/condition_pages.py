"""The chapter on the loading conditions: a summary, and one page for each."""

import math
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from hullgeom.core.output import printable
from hullgeom.report import formatting
from hullgeom.report.booklet.document import Beside, OnePage, Part, Subheading, Verdicts
from hullgeom.report.booklet.parts import DECIMALS, WIDTH, cautions, drawn, numbers
from hullgeom.report.booklet.ship_results import HEELS, ShipResults, WorkedCondition
from hullgeom.report.booklet.weight_lists import condensed, deadweight_items, mass_decimals, totals_of, weight_table
from hullgeom.report.formatting import Grid, GridColumn, fixed
from hullgeom.report.plots.gz_plot import draw_row
from hullgeom.report.plots.loading_plan import draw_loading, loading_height
from hullgeom.report.trade_words import rules_in_words, status_in_words
from hullgeom.rules.intact.intact_stability import StabilityTable
from hullgeom.ship.icing import ON_DECKS, ON_EACH_SIDE, RIGGING_AREA, RIGGING_MOMENT
from hullgeom.ship.loads import Load

FREE_SURFACES = {
    "shift": "as liquid that stays level at each heel and trim",
    "moment": "by their upright moment",
    "maximum": "by each tank's maximum moment",
    "full cargo": "for a full cargo tank at 98 %",
    "stated": "by a stated moment",
}
# The shares of the page's width that the weights and the GZ curve take, and the curve's height in inches.
WEIGHTS_SHARE, CURVE_SHARE, CURVE_HEIGHT = 0.64, 0.81, 2.9


def condition_chapter(results: ShipResults) -> Iterator[Part]:
    """The summary of all conditions, and then the pages of each."""
    conditions, rules = results.conditions, results.ship.inner.tables.rules.intact
    yield (
        f"Each condition has a page of its own. The intact criteria are: {rules_in_words(rules) or 'none'}. "
        "In each list of weights the liquids lie as on an even keel, so its centre of gravity and its free-surface "
        "moment may differ a little from those of the floating ship."
    )
    yield _summary(results)
    for condition in conditions:
        yield from pages_of(results, condition)


def corrected_kg(row: dict[str, Any]) -> float:
    """A condition's KG with the free-surface correction, as it is compared with the maximum KG."""
    return float(row["vcg"] + row["fsm"] / row["displacement"])


def _summary(results: ShipResults) -> Grid:
    conditions = results.conditions
    rows = [{} if condition.table is None else condition.table.to_records()[0] for condition in conditions]
    masses, verdicts = [c.load.mass for c in conditions], [*map(results.verdicts_on, conditions)]
    columns = [
        GridColumn(("Condition", ""), [printable(condition.load.name) for condition in conditions], True),
        numbers("Displacement", "t", masses, mass_decimals(max(masses))),
        numbers("Draft aft", "m", [row.get("draft_aft") for row in rows], DECIMALS),
        numbers("Draft fwd", "m", [row.get("draft_fwd") for row in rows], DECIMALS),
        numbers("Heel", "deg", [row.get("heel") for row in rows], 1),
        numbers("KG", "m", [corrected_kg(row) if row else None for row in rows], DECIMALS),
        numbers("GM", "m", [row.get("gm") for row in rows], DECIMALS),
    ]
    for check in verdicts[0]:
        first, _, rest = check.partition(" ")
        columns.append(GridColumn((first, rest), [status_in_words(found[check]) for found in verdicts], True))
    return Grid(columns, 0, "The conditions, with KG and GM corrected for free surfaces")


def pages_of(results: ShipResults, condition: WorkedCondition) -> Iterator[Part]:
    """The page of a condition, and after it those lists that are too long for the page.

    A condition that the ship cannot float in has its weights, and says why it has no more.
    """
    ship, load, table = results.ship, condition.load, condition.table
    name, items = printable(load.name), deadweight_items(ship, load)
    shown, totals = condensed(items), totals_of(ship, items)
    weights = weight_table(ship, shown, totals, "Weights")
    parts: list[Part] = [Verdicts(results.verdicts_on(condition))]
    if table is None:
        parts.append(weights)
    else:
        [row] = table.to_records()
        plan = drawn(
            f"The ship in {name}", lambda figure: draw_loading(figure, table, load), loading_height(ship, WIDTH)
        )
        curve = drawn(f"GZ in {name}", partial(_draw_curve, table), CURVE_HEIGHT, CURVE_SHARE * WIDTH)
        parts += [plan, Beside([weights], [_position(results, row)], WEIGHTS_SHARE)]
        parts.append(Beside([curve], [_levers(condition)], CURVE_SHARE))
        if row["criteria"]:
            parts += [formatting.criteria_table(row["criteria"]), *formatting.notes_on(row["criteria"])]
    yield OnePage(Subheading(name), [*parts, _assumed(results, load), *cautions(condition.findings, ship)])
    if shown != items:
        yield Subheading(f"{name}: the weights in full", is_listed=False)
        yield weight_table(ship, items, totals)
    if table is not None and row["grain"]:
        yield from (formatting.grain_holds(row, DECIMALS), _grain_assumed(load))


def _draw_curve(table: StabilityTable, figure: Figure) -> None:
    draw_row(axes := figure.subplots(), table, 0)
    axes.legend(fontsize=7.5, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)


def _position(results: ShipResults, row: dict[str, Any]) -> Grid:
    """How the ship floats, and her initial stability. A value that does not exist has no line."""
    afloat, kg = row["heel"] is not None, corrected_kg(row)
    draft = (row["draft_aft"] + row["draft_fwd"]) / 2 if afloat else math.nan
    trim, heel = (row["trim"], row["heel"]) if afloat else (math.nan, math.nan)
    side = "Heel to port" if round(heel, 1) < 0 else "Heel to starboard" if round(heel, 1) else "Heel"
    lines = [
        ("Draft aft", row["draft_aft"], "m"),
        ("Draft amidships", draft, "m"),
        ("Draft forward", row["draft_fwd"], "m"),
        ("Trim by the bow" if round(trim, DECIMALS) < 0 else "Trim by the stern", abs(trim), "m"),
        ("Angle of loll" if row["gm"] < 0 else side, abs(heel), "deg"),
        ("KG, solid", row["vcg"], "m"),
        ("Free-surface correction", kg - row["vcg"], "m"),
        ("KG, corrected", kg, "m"),
        ("Maximum KG, intact", results.known_limits and results.known_limits.of_a_condition(draft), "m"),
        ("GM, solid", row["gm_solid"], "m"),
        ("GM, corrected", row["gm"], "m"),
        ("Downflooding angle", row["flooding_angle"], "deg"),
        ("Deck-edge angle", row["deck_edge_angle"], "deg"),
        ("Windage area", row["wind_area"], "m²"),
        ("Roll to windward", row["roll_angle"], "deg"),
        ("Roll period", row["roll_period"], "s"),
    ]
    known = [(label, value, unit) for label, value, unit in lines if value is not None and not math.isnan(value)]
    cells = [(label, fixed(value, DECIMALS if unit == "m" else 1), unit) for label, value, unit in known]
    return formatting.listed(cells, "Drafts and stability")


def _levers(condition: WorkedCondition) -> Grid:
    """The table of GZ to both sides, since the criteria take the worse. A lever that rights the ship is positive."""
    starboard, port = condition.curves
    cells = np.reshape(formatting.formatted([*starboard.gz.tolist(), *(-port.gz).tolist()], "m", DECIMALS), (2, -1))
    heads = ["GZ"] if (cells[0] == cells[1]).all() else ["Stbd", "Port"]
    columns = (GridColumn((head, "m"), levers.tolist()) for head, levers in zip(heads, cells, strict=False))
    return Grid([GridColumn(("Heel", "deg"), [*map(str, HEELS)]), *columns], 0, "Righting levers")


def _assumed(results: ShipResults, load: Load) -> str:
    """The water, the free surfaces and the ice that the results rest on."""
    slack = (liquid for liquid in load.liquids if liquid.share < 1 or liquid.stated_fsm is not None)
    methods = {liquid.free_surface if liquid.stated_fsm is None else "stated" for liquid in slack}
    methods |= {"full cargo" for liquid in load.liquids if liquid.is_full_cargo}
    methods |= {"stated" for weight in load.weights if weight.fsm}
    ways = ", or ".join(words for method, words in FREE_SURFACES.items() if method in methods)
    sentences = [f"The water has a density of {load.density:g} t/m³."]
    if load.density < results.ship.density and results.deepest_draft < math.inf:
        sentences.append(f"The load line is checked at the draft that she would have at {results.ship.density:g} t/m³.")
    if ways:
        sentences.append(f"Free surfaces count {ways}.")
    if "marpol-27" in results.ship.inner.tables.rules.intact and not load.in_port:
        sentences.append(
            "The criteria of MARPOL I 27 take every ballast tank as slack, so their GM and their levers may be lower "
            "than those of the ship as she is loaded."
        )
    if (ice := load.ice) is not None:
        sentences.append(
            f"Ice lies at {1000 * ice.factor * ON_DECKS:g} kg/m² on {ice.deck_area:.1f} m² of deck, and at "
            f"{1000 * ice.factor * ON_EACH_SIDE:g} kg/m² on {ice.side_area:.1f} m² of each side. For rails and "
            f"rigging, the windage area is taken {RIGGING_AREA:g} times and its moment {RIGGING_MOMENT:g} times."
        )
    return " ".join(sentences)


def _grain_assumed(load: Load) -> str:
    """What the heeling moments of the holds rest on."""
    holds = defaultdict[str, list[str]](list)
    for grain in load.grain:
        if grain.table.volumetric_moment is not None:
            basis = "the moment is stated"
        else:
            void = "" if grain.table.void is None else f", with a void of {grain.table.void:g} m under the flat top"
            basis = f"the surface shifts to {grain.slope:g}°{void}"
        holds[basis].append(grain.hold.name)
    return printable(" ".join(f"In {', '.join(names)} {basis}." for basis, names in holds.items()))
