"""Pictures of damage: the matrix of cases, the worst of them, and the floodable length."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import Normalize
from matplotlib.figure import Figure, SubFigure

from hullgeom.core.output import printable
from hullgeom.report.formatting import shortened
from hullgeom.report.plots.capacity_plan import draw_section
from hullgeom.report.plots.gz_plot import draw_damaged
from hullgeom.report.plots.page_style import A3_PORTRAIT, BLUE, RED, dress, name_panel
from hullgeom.report.plots.shape_labels import ShapeLabels
from hullgeom.report.trade_words import criterion_in_words, status_in_words
from hullgeom.rules.case import Case, points_of
from hullgeom.rules.criterion import governing
from hullgeom.rules.damage.damage_stability import DamageTable, judged
from hullgeom.ship.loads import load_of
from hullgeom.ship.spaces import Attitude
from hullgeom.ship.zones import zones_of
from hullgeom.stability.floodable import FloodableLengths

MOST_DAMAGES, MOST_CONDITIONS = 24, 12
FLOODED, DISREGARDED = "#f9a8a0", "#fde2c0"


def draw_damages(figure: Figure, table: DamageTable) -> str:
    """Draw the worst case, under a matrix of the worst damages if there are several cases."""
    ship, k, below = table.ship, table.worst_row, figure.subfigures(1, 1, squeeze=False)[0, 0]
    if (count := len(set(zip(table.condition, table.damage, strict=True)))) > 1:
        rows = 1.2 + 0.22 * min(len(set(table.damage)), MOST_DAMAGES)
        figure.set_size_inches(A3_PORTRAIT[0], 9 + rows)
        figure.clear()
        above, below = figure.subfigures(2, 1, squeeze=False, height_ratios=(rows, 9))[:, 0]
        _matrix(above.subplots(), table)
    stages = judged(ship, load_of(ship, table.condition[k]), table.worst_breach, (), table.steps)
    case = stages[round(table.stage[k] * len(stages)) - 1][0].case
    worst, heel = governing(table.criteria[k]), case.heel or 0.0
    to_port = worst.side == "port" if worst and worst.side else heel < 0
    _case(below, case, table.spaces[k], -1 if to_port else 1, table.rules)
    afloat = f"heel {heel:.1f}°, {status_in_words(table.status[k])}"
    fate = "sinks" if table.sinks[k] else "capsizes" if table.capsizes[k] else afloat
    stage = f" at stage {table.stage[k]:.3g}" if table.stage[k] < 1 else ""
    title = printable(f"{table.condition[k]} with {shortened(table.damage[k], 70)}{stage}: {fate}")
    if count == 1:  # A second title would stand in the place of the figure's.
        return f"damage stability, {title}"
    below.suptitle(f"The worst case: {title}", size=11)
    return "damage stability"


def _case(figure: SubFigure, case: Case, names: tuple[str, ...], side: int, rules: tuple[str, ...]) -> None:
    ship, position = case.ship, case.position
    panels = figure.subplot_mosaic("PP;DD;SG", height_ratios=(1, 1, 1.7), width_ratios=(1, 1.5))
    fills = dict.fromkeys((ship.spaces[name] for name in names), FLOODED)
    x = float(max(fills, key=lambda space: space.volume).centre[0])
    others = {space: "white" for space in ship.spaces.values() if space.volume}
    overhead = dict.fromkeys(case.afloat.disregarded, DISREGARDED)
    draw_section(panels["P"], ship, 1, None, fills | overhead)
    shapes = draw_section(panels["D"], ship, 2, None, fills)
    draw_section(panels["S"], ship, 0, x, others, fills | overhead)
    for key, title in (
        ("P", "From starboard, with the water at the centreline"),
        ("D", "From above"),
        ("S", f"From aft, at x = {x:.4g} m"),
    ):
        name_panel(panels[key], title, size=8, loc="left")
    deck = ship.inner.outside.deck_edges[0]
    panels["P"].plot(deck[:, 0], deck[:, 2], color="0.3", linewidth=0.6)
    for bulkhead in zones_of(ship)[1:-1]:
        panels["P"].plot(
            [bulkhead] * 2,
            [ship.inner.outside.keel, np.interp(bulkhead, deck[:, 0], deck[:, 2])],
            color="0.5",
            linewidth=0.5,
        )
    points = points_of(case.openings)
    for key, columns in (("P", [0, 2]), ("D", [0, 1])):
        panels[key].plot(*points[:, columns].T, "^", color=RED, markersize=4, clip_on=False, label="Openings")
    if len(points):
        panels["D"].legend(fontsize=7, frameon=False, loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0)
    if case.heel is not None:
        up = Attitude(position.heel, position.pitch).up
        along, across = np.array(panels["P"].get_xlim()), np.array(panels["S"].get_xlim())
        for axes, at, z in ((panels["P"], along, up[0] * along), (panels["S"], across, up[0] * x + up[1] * across)):
            axes.plot(at, (position.height - z) / up[2], color=BLUE, linewidth=1.2)
            axes.fill_between(at, axes.get_ylim()[0], (position.height - z) / up[2], color=BLUE, alpha=0.1, linewidth=0)
    if np.isnan(position.lever):
        panels["G"].set_axis_off()
    else:
        heel = side * (case.heel or 0.0)
        draw_damaged(panels["G"], case, side, rules, (min(0.0, heel), max(60.0, abs(heel) + 20)))
    panels["D"].add_artist(ShapeLabels([(shape, [printable(space.name)]) for space, shape in shapes.items()]))


def _matrix(axes: Axes, table: DamageTable) -> None:
    conditions, damages = (
        {name: k for k, name in enumerate(dict.fromkeys(names))} for names in (table.condition, table.damage)
    )
    least = np.full((len(damages), len(conditions)), np.inf)
    words = np.full(least.shape, "", dtype=object)
    for k, (damage, condition) in enumerate(zip(table.damage, table.condition, strict=True)):
        cell, value = (
            (damages[damage], conditions[condition]),
            table.reserve[k] if np.isfinite(table.reserve[k]) else -1e9,
        )
        if value < least[cell]:
            lost = "sinks" if table.sinks[k] else "capsizes" if table.capsizes[k] else status_in_words(table.status[k])
            governs = f"{value:.0f} % ({criterion_in_words(table.criterion[k] or '')})"
            least[cell], words[cell] = value, printable(governs) if value > -1e9 else lost
    rows = np.argsort(least.min(axis=1), kind="stable")[:MOST_DAMAGES]
    columns = np.sort(np.argsort(least.min(axis=0), kind="stable")[:MOST_CONDITIONS])
    shown = least[np.ix_(rows, columns)]
    axes.imshow(
        np.where(shown < 0, np.maximum(shown / 2 - 45, -90), np.minimum(shown / 2 + 20, 70)),
        cmap=colormaps["RdYlGn"],
        norm=Normalize(-130, 130),
        aspect="auto",
    )
    for (row, column), word in np.ndenumerate(words[np.ix_(rows, columns)]):
        axes.text(column, row, word if len(columns) < 7 else word.split(" %")[0], size=7, ha="center", va="center")
    axes.set_yticks(range(len(rows)), [shortened(printable(list(damages)[row]), 60) for row in rows], size=7)
    axes.set_xticks(
        range(len(columns)), [shortened(printable(list(conditions)[column]), 24) for column in columns], size=8
    )
    title = "The smallest margin, and the criterion that has it"
    if len(rows) < len(damages):
        title += f", for the worst {len(rows)} of {len(damages)} damages"
    axes.set_xlabel(title, size=10)


def draw_floodable(figure: Figure, table: FloodableLengths) -> str:
    """Draw the floodable length, with a triangle on each main compartment and on each pair.

    One whose top is under a curve may flood.
    """
    ship = table.ship
    axes, below = figure.subplots(2, 1, sharex=True, height_ratios=(3, 1))
    for share in np.unique(table.permeability):
        rows = np.flatnonzero(table.permeability == share)
        rows = rows[np.argsort(table.x[rows])]
        axes.plot(table.x[rows], table.length[rows], ".-", markersize=3, label=f"Permeability {share:g}")
    zones, top = zones_of(ship), 1.15 * table.length.max()
    if len(zones) > 2:
        for count, style, name in ((1, "-", "One compartment"), (2, ":", "Two compartments")):
            for k, (aft, fore) in enumerate(zip(zones, zones[count:], strict=False)):
                axes.plot(
                    [aft, (aft + fore) / 2, fore],
                    [0, fore - aft, 0],
                    style,
                    color="0.3",
                    linewidth=0.8,
                    label=None if k else name,
                )
    axes.plot(
        [zones[0], zones[0] + top / 2, np.nan, zones[-1] - top / 2, zones[-1]],
        [0, top, np.nan, top, 0],
        "--",
        color=RED,
        linewidth=0.8,
        label="End limits",
    )
    axes.set_ylim(0, top or None)
    dress(axes, "", "Floodable length (m)")
    axes.legend(fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
    draw_section(below, ship, 1, None)
    margin = ship.inner.outside.margin_line[ship.inner.outside.margin_line[:, 1] >= 0]
    margin = margin[np.argsort(margin[:, 0], kind="stable")]
    below.plot(margin[:, 0], margin[:, 2], color=RED, linewidth=0.8, label="Margin line")
    below.vlines(
        zones[1:-1],
        ship.inner.outside.keel,
        np.interp(zones[1:-1], margin[:, 0], margin[:, 2]),
        color="black",
        linewidth=0.8,
    )
    below.set(aspect="auto", xlabel="x (m)", ylabel="z (m)")
    below.legend(fontsize=8, loc="upper left", bbox_to_anchor=(1, 1))
    return printable(f"floodable length in {table.condition}")
