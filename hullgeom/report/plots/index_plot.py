"""The picture of the subdivision index: the triangle of zones, coloured by s."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import PolyCollection
from matplotlib.colors import Normalize
from matplotlib.figure import Figure

from hullgeom.report.plots.capacity_plan import draw_section
from hullgeom.report.plots.page_style import BLUE, name_panel
from hullgeom.rules.probabilistic.attained_index import PartialIndex, SubdivisionIndex, mean_survivals
from hullgeom.rules.probabilistic.probabilities import length_density
from hullgeom.rules.probabilistic.zoning import SIDES

COLOURS, SCALE = colormaps["RdYlGn"], Normalize(0, 1)
# A zone has room for a label if it is this share of the length.
LABELLED = 0.045


def draw_index(figure: Figure, index: SubdivisionIndex) -> str:
    """Draw the triangle for each draft and side, over the ship's profile.

    A damage is the point above its middle at the height of its length, so a group of zones is a parallelogram.
    """
    panels = figure.subplots(len(index.drafts) + 1, len(SIDES), sharex=True, height_ratios=(3, 3, 3, 2))
    for column, side in enumerate(SIDES):
        for row, draft in enumerate(index.drafts):
            _triangle(panels[row, column], index, draft, side)
        _profile(panels[-1, column], index)
    for axes in panels[:-1, 0]:
        axes.set_ylabel("Length of damage (m)", size=8)
    bar = figure.colorbar(ScalarMappable(SCALE, COLOURS), ax=panels[:-1], aspect=45, pad=0.015)
    bar.set_label("Probability of survival s, weighted over penetrations and heights", size=8)
    bar.ax.tick_params(labelsize=7)
    verdict = "pass" if index.passed else "does not pass"
    return f"subdivision index A = {index.attained:.4f}, R = {index.required:.4f}, {verdict}"


def _triangle(axes: Axes, index: SubdivisionIndex, draft: PartialIndex, side: str) -> None:
    mean_s = mean_survivals(index, draft.condition, [side])
    x, longest, shapes = index.zone_limits, length_density(index.length).jm * index.length, []
    for (first, last), s in mean_s.items():
        ends = [(x[first - 1], x[last - 1]), (x[first - 1], x[last]), (x[first], x[last]), (x[first], x[last - 1])]
        shapes.append(corners := np.array([((aft + fore) / 2, fore - aft) for aft, fore in ends if fore >= aft]))
        middle = np.unique(corners, axis=0).mean(axis=0)
        narrowest = min(x[first] - x[first - 1], x[last] - x[last - 1])
        if narrowest > LABELLED * index.length and middle[1] < 0.95 * longest:
            colour = "white" if abs(s - 0.5) > 0.35 else "black"
            axes.text(middle[0], middle[1], f"{round(s, 2) + 0.0:g}", size=6.5, ha="center", va="center", color=colour)
    fills = COLOURS(SCALE(np.clip(list(mean_s.values()), 0, 1)))
    axes.add_collection(PolyCollection(shapes, facecolors=fills, edgecolors="0.2", linewidths=0.4))
    axes.set_ylim(0, longest)
    axes.tick_params(labelsize=7)
    title = f"{draft.condition.capitalize()} draft {draft.draft:.4g} m, GM {draft.gm:.2f} m, {side}"
    name_panel(axes, f"{title}: {getattr(draft, side):.4f}", size=8.5, loc="left")


def _profile(axes: Axes, index: SubdivisionIndex) -> None:
    ship, x = index.ship, np.array(index.zone_limits)
    draw_section(axes, ship, 1, None, {space: "none" for space in ship.spaces.values() if space.volume})
    low, high = axes.get_ylim()
    axes.vlines(x, low, high, color="0.4", linewidth=0.5, linestyle=":")
    for draft in index.drafts:
        at = x[[0, -1]]
        axes.plot(at, draft.draft - draft.trim * (at - ship.hull.midship) / ship.hull.lpp, color=BLUE, linewidth=0.7)
    for number, (middle, length) in enumerate(zip((x[1:] + x[:-1]) / 2, np.diff(x), strict=True), 1):
        if length > LABELLED / 3 * index.length:
            axes.text(middle, high, str(number), size=7, ha="center", va="bottom")
    axes.set(aspect="auto", xlabel="x (m)")
    axes.set_ylabel("z (m)", size=8)
