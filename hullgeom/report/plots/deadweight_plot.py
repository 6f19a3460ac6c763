"""The deadweight scale: upright scales side by side, which are read across at the ship's draft."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hullgeom.core.arrays import Floats
from hullgeom.report.plots.page_style import BLUE, RED

MOST_NUMBERS = 24
# Across a scale of width 1: the length of a numbered mark and of one between, and where the number starts.
LONG_MARK, SHORT_MARK, NUMBER_AT = 0.2, 0.1, 0.26
# Two numbers are at least this share of the scale's height apart.
CLEAR = 0.018
# A quantity that changes by less than this share is constant, as is the TPC of a box.
CONSTANT = 1e-3


class ScaleColumn(NamedTuple):
    """A quantity at each of many drafts."""

    title: str
    values: Floats


def draw_scales(figure: Figure, drafts: Floats, scales: Sequence[ScaleColumn], levels: Mapping[str, float]) -> None:
    """Draw the scales between two of the draft, with a named line across them at each level."""
    of_draft = ScaleColumn("Draft\n\nm", drafts)
    scales, axes = [of_draft, *scales, of_draft], figure.subplots()
    for place, scale in enumerate(scales):
        axes.axvspan(place, place + 1, color="white" if place % 2 else "#eef2f7", linewidth=0)
        axes.axvline(place, color="black", linewidth=0.8)
        axes.text(place + 0.5, 1.008, scale.title, transform=axes.get_xaxis_transform(), ha="center", size=8)
        _draw_marks(axes, place, drafts, scale.values)
    for (name, level), colour in zip(levels.items(), (RED, BLUE), strict=False):
        axes.axhline(level, color=colour, linewidth=0.9, label=name)
    if levels:
        figure.legend(loc="outside lower center", ncols=2, fontsize=9, frameon=False)
    axes.set(xlim=(0, len(scales)), ylim=(drafts[0], drafts[-1]), xticks=[], yticks=[])


def marks_of(drafts: Floats, values: Floats, wanted: Floats) -> list[tuple[float, float]]:
    """The draft and the value at each place where a quantity passes one of the wanted values, from the bottom up."""
    below, above = values[:-1, None] - wanted, values[1:, None] - wanted
    rows, columns = np.nonzero((below < 0) != (above < 0))
    shares = below[rows, columns] / (below - above)[rows, columns]
    return sorted(zip((drafts[rows] + shares * np.diff(drafts)[rows]).tolist(), wanted[columns].tolist(), strict=True))


def _draw_marks(axes: Axes, place: int, drafts: Floats, values: Floats) -> None:
    least = -np.inf if values is drafts else 0  # A draft may be negative, and a deadweight may not.
    if np.ptp(values) <= CONSTANT * np.abs(values).max():
        axes.text(place + 0.5, float(drafts.mean()), f"{values.mean():.4g}", ha="center", size=8)
        return
    numbered = np.array(MaxNLocator(MOST_NUMBERS, steps=[1, 2, 5, 10]).tick_values(values.min(), values.max()))
    step, last = numbered[1] - numbered[0], -np.inf
    between = np.linspace(numbered[0], numbered[-1], (4 if f"{step:.0e}"[0] == "2" else 5) * (len(numbered) - 1) + 1)
    lines = [[(place, z), (place + SHORT_MARK, z)] for z, _ in marks_of(drafts, values, between[between >= least])]
    for z, value in marks_of(drafts, values, numbered[numbered >= least]):
        lines.append([(place, z), (place + LONG_MARK, z)])
        if min(z - last, 2 * (z - drafts[0]), 2 * (drafts[-1] - z)) > CLEAR * np.ptp(drafts):
            axes.text(place + NUMBER_AT, last := z, f"{round(value, 9) + 0.0:.10g}", va="center", size=8)
    axes.plot(*np.reshape([[*line, (np.nan, np.nan)] for line in lines], (-1, 2)).T, color="black", linewidth=0.5)
