"""The control nets and the edges of patches, drawn over a picture of the hull without their hidden parts.

A control point lies off the surface, and inside the hull where that is hollow. So it counts as in sight if its foot is:
the point of the surface that it pulls most, at its Greville parameters.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from numpy.lib.stride_tricks import sliding_window_view

from hullgeom.core.arrays import Bools, Floats
from hullgeom.geometry.nurbs.bezier import divided
from hullgeom.geometry.nurbs.outline import Outline
from hullgeom.geometry.nurbs.patch import Patch
from hullgeom.report.plots.camera import Raster
from hullgeom.report.plots.page_style import BLUE, RED

# A line of the net is tested for sight about so often in the hull's length, so that it ends near the outline.
SIGHTINGS = 600
# An edge is drawn through about so many arcs, however few its trims are, which is smooth on a page.
EDGE_ARCS = 120
# The size of a dot in points. A net with more control points than a sparse one gets smaller dots, which hide less.
DOT, SMALLEST_DOT, SPARSE = 3.0, 1.7, 500
NET_STYLE: dict[str, Any] = {"color": BLUE, "linewidth": 0.45}
POINT_STYLE: dict[str, Any] = {"color": RED, "linestyle": "", "marker": "o", "markersize": DOT, "markeredgewidth": 0}
EDGE_STYLE: dict[str, Any] = {"color": "black", "linewidth": 1.5}


class NetLine(NamedTuple):
    """Points to draw, and the feet on the surface that say whether each is in sight."""

    points: Floats
    feet: Floats


class ControlNet(NamedTuple):
    """The control points of the curved patches, the lines through them, and the edges of all patches."""

    points: list[NetLine]
    lines: list[NetLine]
    edges: list[NetLine]

    @classmethod
    def of(cls, patches: Sequence[Patch], length: float) -> "ControlNet":
        """The net of the patches of a hull of this length. A plane or a ruled deck shows only its edges."""
        net = cls([], [], [])
        for patch in patches:
            outline = Outline.of(patch)
            outline = outline.divided(np.full(len(outline.arcs), EDGE_ARCS // len(outline.arcs) + 1))
            for ring in outline.rings():
                edge = patch.at(np.vstack([ring, ring[:1]]))
                net.edges.append(NetLine(edge, edge))
            if min(patch.degrees) > 1:
                u, v = (
                    sliding_window_view(knots[1:-1], degree).mean(axis=1).clip(knots[degree], knots[-degree - 1])
                    for knots, degree in zip(patch.knots, patch.degrees, strict=True)
                )
                net.points.append(NetLine(patch.control.reshape(-1, 3), patch.evaluate(u, v).reshape(-1, 3)))
                spans = (np.linalg.norm(np.diff(patch.control, axis=axis), axis=2).mean() for axis in (0, 1))
                steps_u, steps_v = (int(SIGHTINGS * span / length) + 1 for span in spans)
                along_u, along_v = divided(u, steps_u), divided(v, steps_v)
                net.lines.extend(_lines(patch.control, patch.evaluate(along_u, v)))
                net.lines.extend(_lines(patch.control.swapaxes(0, 1), patch.evaluate(u, along_v).swapaxes(0, 1)))
        return net

    def point_count(self) -> int:
        """The number of control points."""
        return sum(len(line.points) for line in self.points)

    def draw(self, axes: Axes, raster: Raster, between: tuple[float, float]) -> None:
        """Draw what is in sight, and has its y between two values, on axes that count the raster's pixels."""
        size = max(DOT * (SPARSE / max(self.point_count(), SPARSE)) ** 0.5, SMALLEST_DOT)
        dots = POINT_STYLE | {"markersize": size}
        for lines, style in ((self.lines, NET_STYLE), (self.edges, EDGE_STYLE), (self.points, dots)):
            if not lines:
                continue
            points, feet = (np.concatenate(column) for column in zip(*lines, strict=True))
            is_drawn: Bools = raster.shows(feet) & (feet[:, 1] >= between[0]) & (feet[:, 1] <= between[1])
            # Matplotlib lifts the pen at a NaN, so all the lines are one, which is far quicker to draw.
            pixels = np.where(is_drawn[:, None], raster.camera.project(points)[:, :2], np.nan)
            pixels = np.insert(pixels, np.cumsum([len(line.points) for line in lines]), np.nan, axis=0)
            is_kept = ~np.isnan(pixels[:, 0])
            axes.plot(*pixels[is_kept | np.roll(is_kept, 1)].T, scalex=False, scaley=False, **style)


def _lines(control: Floats, feet: Floats) -> list[NetLine]:
    """The lines of a net along its first axis, with as many points on each as it has feet."""
    steps = np.linspace(control[:-1], control[1:], (len(feet) - 1) // (len(control) - 1), endpoint=False, axis=1)
    points = np.concatenate([steps.reshape(-1, *control.shape[1:]), control[-1:]])
    return [NetLine(points[:, k], feet[:, k]) for k in range(control.shape[1])]
