"""A map of a hull's Gaussian curvature, and combs on its sections and waterlines."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from hullgeom.core.arrays import Floats
from hullgeom.geometry.curvature import Curvature, curvature_of
from hullgeom.geometry.hull import Hull
from hullgeom.report.plots.curvature_scale import curvature_colours, mark_powers_of_ten
from hullgeom.report.plots.hull_views import VIEWS, rendered

SECTIONS, WATERLINES = (0.05, 0.12, 0.25, 0.5, 0.75, 0.88, 0.95), (0.12, 0.3, 0.6)
HAIRS = 110
# A hair at the curvature that this share of a cut stays below is this share of the half-breadth long. None is more than
# twice as long.
USUAL, LENGTH = 0.85, 0.2


def draw_fairness(figure: Figure, hull: Hull) -> str:
    """Draw the map of curvature and the combs, and return the figure's title."""
    curvature, (low, high) = curvature_of(hull), hull.bounds
    side, _, below, stern, bow = VIEWS
    count = len(SECTIONS)
    mosaic: list[Any] = [[side] * 2 * count, [below] * 2 * count, [stern] * count + [bow] * count]
    mosaic += [[f"x{k // 2}" for k in range(2 * count)], *([f"z{k}"] * 2 * count for k in range(len(WATERLINES)))]
    panels = figure.subplot_mosaic(mosaic, height_ratios=[1, 1.1, 1.6, 1.4, *[0.8] * len(WATERLINES)])
    colours = curvature_colours(hull.bounds)
    painted = colours.to_rgba(curvature.gaussian())[:, :3]
    for name in (side, below, stern, bow):
        panels[name].imshow(rendered(curvature.corners, curvature.normals, painted, name, contrast=0.35)[0])
        panels[name].set_title(name, size=9)
        panels[name].set_axis_off()
    label = "Gaussian curvature (1/m²): blue for a saddle, red for a dome"
    maps = [panels[name] for name in (side, below, stern, bow)]
    mark_powers_of_ten(figure.colorbar(colours, ax=maps, label=label, shrink=0.9))
    for axis, letter, shares in ((0, "x", SECTIONS), (2, "z", WATERLINES)):
        for k, share in enumerate(shares):
            level = float(low[axis] + share * (high - low)[axis])
            _comb(panels[f"{letter}{k}"], curvature, axis, level, hull.bounds)
            panels[f"{letter}{k}"].set_title(f"{letter} = {level:.4g}", size=8)
    return "curvature of the surface" if hull.patches else "curvature, estimated from the mesh"


def _comb(axes: Axes, curvature: Curvature, axis: int, level: float, bounds: Floats) -> None:
    """Draw the port side of a cut, with hairs as long as the curvature: outward where the cut is convex."""
    segments, normals, bends = curvature.cut(axis, level)
    middle, seen, (length, breadth, _) = bounds[:, 1].mean(), np.delete(np.arange(3), axis), np.ptp(bounds, axis=0)
    to_port = segments[..., 1].mean(axis=1) > middle
    segments, normals, bends = segments[to_port][..., seen], normals[to_port][:, seen], bends[to_port]
    axes.set(aspect="equal")
    axes.set_axis_off()
    if len(segments):
        sizes = np.linalg.norm(np.diff(segments, axis=1)[:, 0], axis=1)
        usual = max(
            float(np.quantile(np.abs(bends), USUAL, weights=sizes + 1e-300, method="inverted_cdf")), 0.1 / length
        )
        feet = segments.mean(axis=1)
        chosen = np.unique(np.round(feet * HAIRS * (1 + axis) / sizes.sum()), axis=0, return_index=True)[1]
        tips = feet + normals * (np.clip(bends / usual, -2, 2) * LENGTH * breadth / 2)[:, None]
        axes.add_collection(
            LineCollection(list(np.stack([feet, tips], axis=1)[chosen]), colors="#d9480f", linewidths=0.4)
        )
        axes.add_collection(LineCollection(list(segments), colors="black", linewidths=0.9))
    box = np.where(np.arange(3) == 1, np.maximum(bounds, middle), bounds)[:, seen]
    axes.update_datalim(box + LENGTH * breadth / 2 * np.array([[-1], [1]]))
    axes.autoscale_view()
