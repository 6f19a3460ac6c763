"""The curves of a bare hull: a result's own chart, the Bonjean curves and the cross curves."""

import math
import textwrap

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullgeom.buoyancy.bonjean import SectionTable
from hullgeom.core.arrays import Floats
from hullgeom.core.output import printable
from hullgeom.core.results import Chart, Result
from hullgeom.report.plots.page_style import dress
from hullgeom.report.trade_words import SYMBOLS, heading
from hullgeom.stability.levers import KnTable

MOST_IN_A_LEGEND, MOST_PANELS_IN_A_ROW = 45, 5
LONGEST_LABEL = 26
# An axis spans at least this share of its values, so that a constant does not show its rounding as a curve.
NARROWEST = 0.01
# Values that all lie within the first of zero are rounding too, and their axis spans the second.
NOTHING, ABOUT_ZERO = 1e-3, 0.1


def draw_chart(figure: Figure, result: Result, chart: Chart) -> str:
    """Draw the panels that a result declares."""
    records = result.to_records()
    keys = (chart.against, *(key for panel in chart.panels for key in panel))
    columns = {key: np.array([record[key] for record in records], dtype=float) for key in keys}
    order, rows = np.argsort(columns[chart.against]), math.ceil(len(chart.panels) / MOST_PANELS_IN_A_ROW)
    in_a_row = math.ceil(len(chart.panels) / rows)
    shared, shared_label = columns[chart.against][order], _label(result, chart.against)
    for k, panel in enumerate(chart.panels):
        axes = figure.add_subplot(rows, in_a_row, k + 1)
        label = _label(result, *panel)
        for key in panel:
            curve = (columns[key][order], shared) if chart.is_upright else (shared, columns[key][order])
            axes.plot(*curve, ".-", markersize=4, label=heading(key))
        if len(panel) > 1:
            axes.legend(fontsize=8)
        if chart.is_upright:
            dress(axes, label, "" if k % in_a_row else shared_label)
            _widen(axes)
            if k:
                axes.sharey(figure.axes[0])
            axes.tick_params(labelleft=k % in_a_row == 0)
        else:
            dress(axes, shared_label, label)
            axes.axhline(0, color="black", linewidth=0.8)
    return printable(chart.title)


def _label(result: Result, *keys: str) -> str:
    """The label of an axis that has the curves of some keys."""
    unit = ",\N{NO-BREAK SPACE}".join(dict.fromkeys(result.units[key] for key in keys)).replace("deg", "°")
    label = ", ".join(SYMBOLS.get(key) or (heading(key) if len(keys) > 1 else result.labels[key]) for key in keys)
    return textwrap.fill(f"{label} ({unit})" if unit else label, LONGEST_LABEL)


def _widen(axes: Axes) -> None:
    low, high = axes.get_xlim()
    least = ABOUT_ZERO if max(-low, high) < NOTHING else NARROWEST * abs(low + high) / 2
    spare = max(least - (high - low), 0) / 2
    axes.set_xlim(low - spare, high + spare)
    axes.locator_params(axis="x", nbins=2 if spare else 4)


def _family(axes: Axes, by: Floats, across: Floats, up: Floats, label: str, title: str) -> None:
    """One curve for each value of `by`."""
    values = np.unique(by)
    for k, value in enumerate(values):
        rows = np.flatnonzero(by == value)
        rows = rows[np.argsort(across[rows], kind="stable")]
        colour = colormaps["turbo"](0.05 + 0.9 * k / max(len(values) - 1, 1))
        axes.plot(across[rows], up[rows], ".-", color=colour, linewidth=1.1, markersize=3, label=label.format(value))
    if len(values) <= MOST_IN_A_LEGEND:
        axes.legend(title=title, loc="upper left", bbox_to_anchor=(1, 1), fontsize=7, ncols=1 + len(values) // 23)


def draw_sections(figure: Figure, table: SectionTable) -> str:
    """Draw the sectional areas and the Bonjean curves."""
    along, bonjean = figure.subplots(2, 1)
    _family(along, table.draft, table.x, table.area, "{:.4g}", "Draft (m)")
    dress(along, "x (m)", "Immersed area (m²)")
    stations = np.unique(table.x)
    spacing = np.ptp(stations) / max(len(stations) - 1, 1) or 1.0
    metres = 1.8 * spacing / (table.area.max() or 1.0)
    for x in stations:
        rows = np.flatnonzero(table.x == x)
        rows = rows[np.argsort(table.draft[rows])]
        bonjean.axvline(x, color="0.6", linewidth=0.6)
        bonjean.plot(x + metres * table.area[rows], table.draft[rows], ".-", color="C0", linewidth=1.1, markersize=2)
    dress(
        bonjean, f"x (m). Each curve gives the area from its station, at {1 / metres:.4g} m² to the metre", "Draft (m)"
    )
    bonjean.grid(visible=False, axis="x")
    return "sectional areas and Bonjean curves"


def draw_cross_curves(figure: Figure, table: KnTable) -> str:
    """Draw KN against the displacement, or against the heel if there is only one displacement."""
    axes = figure.subplots()
    if len(np.unique(table.displacement)) > 1:
        _family(axes, table.heel, table.displacement, table.kn, "{:g}°", "Heel")
        dress(axes, "Displacement (t)", "KN (m)")
    else:
        _family(axes, table.displacement, table.heel, table.kn, "{:g} t", "Displacement")
        dress(axes, "Heel to starboard (°)", "KN (m)")
    return f"cross curves, {'free' if table.free_trim else 'fixed'} trim, density {table.density:g} t/m³"
