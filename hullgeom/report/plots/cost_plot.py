"""The picture of an estimate of the cost."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hullgeom.design.costing import Cost
from hullgeom.report.plots.page_style import AMBER, BLUE, GREEN, dress, name_panel

GROUP_COLOURS = {"building": BLUE, "running": AMBER, "capital": GREEN}
# This share of the axis is left free for the figures at the bars' ends.
ROOM_FOR_FIGURES = 0.15


def draw_cost(figure: Figure, result: Cost) -> str:
    """Draw the building cost by item, and beside it what each item adds to the freight rate."""
    left, right = figure.subplots(1, 2)
    _draw_bars(left, result, ("building",), 1e6, "Building cost (million US$)")
    name_panel(left, f"Building: {result.building / 1e6:.4g} million US$")
    _draw_bars(right, result, ("running", "capital"), result.round_trips * result.payload, "US$ for a tonne of cargo")
    name_panel(right, f"Required freight rate: {result.freight_rate:.2f} US$/t")
    right.legend()
    return f"an estimate of the cost at {result.speed:g} kn, in prices of {result.year or 'mixed years'}"


def _draw_bars(axes: Axes, result: Cost, groups: tuple[str, ...], divisor: float, quantity: str) -> None:
    shown = [row for row, group in enumerate(result.group) if group in groups]
    for group in groups:
        rows = [row for row in shown if result.group[row] == group]
        places, values = [shown.index(row) for row in rows], result.amount[rows] / divisor
        axes.bar_label(axes.barh(places, values, color=GROUP_COLOURS[group], label=group), fmt="%.2f", padding=3)
    dress(axes, quantity, "")
    axes.set_yticks(range(len(shown)), [result.names[row] for row in shown])
    axes.margins(x=ROOM_FOR_FIGURES)
    axes.invert_yaxis()
