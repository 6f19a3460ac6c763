"""The GZ curve of a loaded ship, with the areas, levers and angles that the rules look at."""

import math
from collections.abc import Collection, Iterable
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullgeom.core.findings import fold
from hullgeom.core.output import printable
from hullgeom.report.plots.page_style import A3_PORTRAIT, AMBER, BLUE, GREEN, RED, dress, name_panel
from hullgeom.report.trade_words import criterion_in_words, status_in_words
from hullgeom.rules.case import Case
from hullgeom.rules.criterion import governing
from hullgeom.rules.damage.damage_stability import judged
from hullgeom.rules.intact.heeled import Heeled
from hullgeom.rules.intact.intact_stability import StabilityTable
from hullgeom.rules.intact.marpol_27 import with_slack_ballast
from hullgeom.rules.intact.rule_levers import levers_of
from hullgeom.rules.intact.ship_limits import own_levers
from hullgeom.rules.intact.weather import GUST, gust_on, wind_on
from hullgeom.rules.loadings import limits_for
from hullgeom.ship.loads import load_of
from hullgeom.stability.afloat import Afloat
from hullgeom.stability.curve import LeverCurve
from hullgeom.stability.flooding import breach_of
from hullgeom.stability.heeling import HeelingLever
from hullgeom.stability.levers import GzCurve

MOST_CONDITIONS, MOST_NAMED = 12, 2
RESIDUAL_RANGE, LISTING = 20, 0.05
# These sets ask for no area to 30° or from there to 40°, so alone they have neither shaded.
WITHOUT_THE_USUAL_AREAS = {"grain", "is2008-pontoon", "cfr-170.170", "cfr-171.050"}
LEVER_COLOURS, HATCHES = ("#6938ef", "#0e7090", "#c11574", "#854a0e"), ("//", "\\\\", "||", "--")


def draw_condition(figure: Figure, curve: GzCurve) -> str:
    """Draw the levers that were asked for, on the whole curve. With a fixed trim there are only those."""
    assert curve.ship is not None
    ship, axes, side = curve.ship, figure.subplots(), -1 if curve.heel.max() <= 0 > curve.heel.min() else 1
    load, angles = load_of(ship, curve.condition), side * curve.heel
    if curve.free_trim and curve.damage is None:
        draw_intact(axes, Case(Afloat(ship, load)), side, ship.inner.tables.rules.intact, (angles.min(), angles.max()))
    elif curve.free_trim and curve.damage is not None:
        final, _ = judged(ship, load, breach_of(ship, curve.damage), ())[-1]
        draw_damaged(axes, final.case, side, ship.inner.tables.rules.damage, (angles.min(), angles.max()))
    else:
        dress(axes, f"Heel to {'starboard' if side > 0 else 'port'} (°)", "GZ (m)")
    order = np.argsort(angles)
    axes.plot(angles[order], side * curve.gz[order], "." if curve.free_trim else ".-", color="black")
    damage = f" with {curve.damage}" if curve.damage is not None else ""
    return printable(
        f"GZ in {curve.condition}{damage}, {curve.displacement:.6g} t, {'free' if curve.free_trim else 'fixed'} trim"
    )


def draw_conditions(figure: Figure, table: StabilityTable) -> str:
    """Draw a GZ curve for each condition."""
    names = table.names[:MOST_CONDITIONS]
    columns = 1 if len(names) < 3 else 2
    if len(names) > 1:
        figure.set_size_inches(A3_PORTRAIT[0], min(A3_PORTRAIT[1], 1 + 4.2 * math.ceil(len(names) / columns)))
    for k, name in enumerate(names):
        axes = figure.add_subplot(math.ceil(len(names) / columns), columns, k + 1)
        draw_row(axes, table, k)
        unmet = [criterion_in_words(criterion.id) for criterion in table.criteria[k] if criterion.status != "pass"]
        title = f"{name}: {status_in_words(table.status[k])}"
        if unmet:
            title += f" ({fold(unmet, MOST_NAMED)})"
        name_panel(axes, printable(title), size=10, color=GREEN if table.status[k] == "pass" else RED)
    if len(names) < len(table.names):
        return f"intact stability, the first {len(names)} conditions"
    return "intact stability"


def draw_row(axes: Axes, table: StabilityTable, row: int) -> None:
    """Draw the GZ curve of one condition, to the side of its governing criterion.

    For one that passes, it is drawn to the side of its own heeling levers, or else to the side that the ship lists to.
    """
    name, worst, passes = table.names[row], governing(table.criteria[row]), table.status[row] == "pass"
    sides = {limit.heeling.side for limit in limits_for(table.ship, name) if limit.heeling} - {"both"}
    if passes and len(sides) == 1:
        to_port = sides == {"port"}
    elif passes and abs(table.heel[row]) > LISTING:
        to_port = bool(table.heel[row] < 0)
    else:
        to_port = worst is not None and worst.side == "port"
    case = Case(Afloat(table.ship, load_of(table.ship, name)))
    draw_intact(axes, case, -1 if to_port else 1, table.rules, (0, 70))


def draw_intact(axes: Axes, case: Case, side: int, rules: Collection[str], span: tuple[float, float]) -> None:
    """Draw an intact GZ curve, with the areas and the heeling levers of the rules and of the file's own limits."""
    number = 1 if side < 0 else 0
    curve = case.curves[number]
    flooding, start = case.flooding_angle(curve), span[0]
    slack = (with_slack_ballast(case) if "marpol-27" in rules and not case.afloat.load.in_port else case).curves[number]
    if not (rules and set(rules) <= WITHOUT_THE_USUAL_AREAS):
        for low, high, colour in ((0.0, min(30, flooding), BLUE), (30.0, min(40, flooding), GREEN)):
            _shade(axes, slack, low, high, 0, f"{low:g}° to {high:.3g}°", facecolor=colour, alpha=0.16)
    if slack is not curve:
        angles = np.linspace(span[0], max(min(span[1], flooding), span[0]), 71).tolist()
        axes.plot(angles, [*map(slack.lever, angles)], color=BLUE, linewidth=1.2, label="GZ with slack ballast tanks")
    if "is2008-weather" in rules:
        wind = wind_on(case)
        gust = gust_on(case, curve, wind)
        axes.axhline(wind.lever, color=AMBER, linewidth=0.9, linestyle=":", label=f"Steady wind, {wind.lever:.3f} m")
        axes.axhline(GUST * wind.lever, color=AMBER, linewidth=0.9, label=f"Gust, {GUST * wind.lever:.3f} m")
        for name, low, high, hatch in (("a", gust.start, gust.middle, "\\\\\\"), ("b", gust.middle, gust.end, "///")):
            _shade(
                axes,
                curve,
                low,
                high,
                GUST * wind.lever,
                name,
                facecolor="none",
                edgecolor=AMBER,
                hatch=hatch,
                alpha=0.45,
            )
        start = float(np.nanmin([start, gust.start - 2]))
    _draw(axes, case, curve, (start, span[1]), flooding)
    limits = limits_for(case.ship, case.afloat.load.name)
    _draw_levers(axes, [*levers_of(case, curve, rules), *own_levers(case, curve, limits)], span)
    gm = case.afloat.at(0).gm
    axes.plot(
        [0, 15],
        curve.lever(0) + gm * np.radians([0, 15]),
        color="0.35",
        linewidth=0.8,
        linestyle="--",
        label=f"GM {gm:.3f} m",
    )
    if (deck := case.deck_edge_angle(curve)) < span[1]:
        axes.axvline(deck, color="0.45", linewidth=0.9, linestyle="-.", label=f"Deck edge, {deck:.1f}°")
    axes.legend(fontsize=7, loc="best")


def draw_damaged(axes: Axes, case: Case, side: int, rules: Collection[str], span: tuple[float, float]) -> None:
    """Draw a damaged GZ curve. For MARPOL, the area over the first 20° of its range is shaded."""
    curve = case.curves[1 if side < 0 else 0]
    if curve.rest is not None and "marpol-28" in rules:
        end = min(curve.rest + RESIDUAL_RANGE, curve.vanishing)
        _shade(axes, curve, curve.rest, end, 0, f"{curve.rest:.1f}° to {end:.1f}°", facecolor=BLUE, alpha=0.16)
    _draw(axes, case, curve, span, math.inf if curve.rest is None else case.flooding_angle(curve, curve.rest))
    axes.legend(fontsize=7, loc="best")


def _draw(axes: Axes, case: Case, curve: LeverCurve, span: tuple[float, float], flooding: float) -> None:
    angles = np.linspace(*span, 141)
    axes.axhline(0, color="black", linewidth=0.6)
    counted, beyond = np.minimum(angles, flooding).tolist(), np.maximum(angles, flooding).tolist()
    axes.plot(counted, [*map(curve.lever, counted)], color="black", linewidth=1.4, label="GZ")
    if flooding <= span[1]:
        axes.plot(beyond, [*map(curve.lever, beyond)], color="0.55", linewidth=1, linestyle="--")
        axes.axvline(flooding, color=RED, linewidth=1.2, label=f"Downflooding, {flooding:.1f}°")
    if curve.rest is not None and abs(curve.rest) > LISTING:
        axes.plot(curve.rest, 0, "o", color=RED, label=f"At rest, {curve.rest:.1f}°")
    if case.heel is None:
        axes.text(0.5, 0.5, "No floating position", transform=axes.transAxes, ha="center", color=RED)
    dress(axes, f"Heel to {'starboard' if curve.side > 0 else 'port'} (°)", "GZ (m)")


def _draw_levers(axes: Axes, levers: Iterable[Heeled], span: tuple[float, float]) -> None:
    """Draw each heeling lever once, with the heel that it gives and the areas that criteria take over it."""
    uses: dict[HeelingLever, list[Heeled]] = {}
    for heeled in levers:
        uses.setdefault(heeled.curve.heeling, []).append(heeled)
    angles, hatches = np.linspace(*span, 141).tolist(), cycle(HATCHES)
    for (lever, users), colour in zip(uses.items(), cycle(LEVER_COLOURS), strict=False):
        name, residual, heel, _ = users[0]
        rest = "no rest" if heel is None else f"heel {heel:.1f}°"
        label = printable(f"{name}: lever {lever.at(0):.3f} m, {rest}")
        axes.plot(angles, [*map(lever.at, angles)], color=colour, linewidth=1.1, label=label)
        if heel is not None:
            axes.plot(heel, lever.at(heel), "o", color=colour, markersize=4)
        for low, high in dict.fromkeys(user.span for user in users if user.span and user.span[0] < user.span[1]):
            between = np.linspace(low, high, 41).tolist()
            axes.fill_between(
                between,
                [*map(lever.at, between)],
                [*map(residual.righting.lever, between)],
                label=f"Area over it, {low:.1f}° to {high:.1f}°, {residual.area(low, high):.4f} m·rad",
                facecolor="none",
                edgecolor=colour,
                hatch=next(hatches),
                linewidth=0,
                alpha=0.45,
            )


def _shade(axes: Axes, curve: LeverCurve, low: float, high: float, level: float, name: str, **style: object) -> None:
    if high > low:
        angles, area = np.linspace(low, high, 41), curve.area(low, high) - level * math.radians(high - low)
        label = f"Area {name}, {abs(area) if name == 'a' else area:.4f} m·rad"
        axes.fill_between(angles, level, [curve.lever(a) for a in angles.tolist()], label=label, linewidth=0, **style)  # type: ignore[arg-type]
