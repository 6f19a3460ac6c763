"""Trimmed patches as a sum of simple regions, each in one Bézier cell.

By Green's theorem, an integral over a patch is one round its outline of the integral from the least v up to there. Each
arc therefore gives the region below it in its own cell, and a rectangle in each cell below that. Most of those cancel.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.topology import runs, unique_rows
from hullgeom.geometry.nurbs.outline import DEGREE, Outline
from hullgeom.geometry.nurbs.patch import Patch, weighted

# Places in a cell that agree to so many decimals are one.
DECIMALS = 12


class CellRegions(NamedTuple):
    """The regions that add up to some patches.

    Each region lies between v = 0 and an arc, in a cell whose parameters run from 0 to 1.

    Attributes:
        points: The homogeneous control points of all cells, with v running fastest.
        cells: For each region, its cell's first point and two degrees.
        arcs: Bézier arcs. Where one runs towards lower u, its region counts as negative.
        times: How many times each region counts.
    """

    points: Floats
    cells: Ints
    arcs: Floats
    times: Floats


def regions_of(patches: Sequence[Patch], centre: Floats, size: float) -> CellRegions:
    """The regions of all the patches, with their points measured from `centre` in units of `size`."""
    parts, first = [], 0
    for patch in patches:
        weights = np.ones(patch.control.shape[:2]) if patch.weights is None else patch.weights / patch.weights.max()
        nets = _bezier(weighted((patch.control - centre) / size, weights), patch.knots[0], patch.degrees[0])
        nets = _bezier(nets.transpose(2, 0, 1, 3), patch.knots[1], patch.degrees[1]).transpose(2, 0, 3, 1, 4)
        cell, arcs, times = _in_cells(patch)
        starts = first + cell * nets.shape[2] * nets.shape[3]
        parts.append(
            (nets.reshape(-1, 4), np.column_stack([starts, np.tile(patch.degrees, (len(cell), 1))]), arcs, times)
        )
        first += nets.size // 4
    points, cells, arcs, times = (np.concatenate(column) for column in zip(*parts, strict=True))
    return CellRegions(points, cells, arcs, times)


def _bezier(net: Floats, knots: Floats, degree: int) -> Floats:
    """The Bézier points of each span along the first axis, as blossoms of its two ends."""
    span, order = np.flatnonzero(np.diff(knots) > 0), np.arange(degree + 1)
    shares = np.broadcast_to(np.eye(degree + 1), (len(span), degree + 1, degree + 1, degree + 1))
    for level in range(degree):
        place = knots[span[:, None] + (order > level)][..., None]
        low = knots[span[:, None] - degree + order[level + 1 :]][:, None]
        high = knots[span[:, None] + order[1 : degree - level + 1]][:, None]
        shares = shares[:, :, :-1] + ((place - low) / (high - low))[..., None] * np.diff(shares, axis=2)
    pieces: Floats = np.einsum("nab,nb...->na...", shares[:, :, 0], net[span[:, None] - degree + order])
    return pieces


def _in_cells(patch: Patch) -> tuple[Ints, Floats, Floats]:
    u, v = (np.unique(knots) for knots in patch.knots)
    rows = len(v) - 1
    if not patch.trims:
        ones = np.ones((len(u) - 1) * rows)
        return np.arange(len(ones)), _tops(ones), ones
    outline = Outline.of(patch).cut_by((u, v))
    middles = outline.at(np.array([0.5]))[:, 0]
    i, j = np.searchsorted(u[1:-1], middles[:, 0]), np.searchsorted(v[1:-1], middles[:, 1])
    low, high = np.column_stack([u[i], v[j]])[:, None], np.column_stack([u[i + 1], v[j + 1]])[:, None]
    arcs = ((outline.arcs - low) / (high - low))[:, ::-1]

    arc, row = runs(j)
    below = np.tile(i[arc] * rows + row, 2)
    marks, index = unique_rows(np.column_stack([below, arcs[arc][:, [-1, 0], 0].T.ravel().round(DECIMALS)]))
    times = np.bincount(index, np.repeat([1.0, -1.0], len(arc)), len(marks))
    counts = (times != 0) & (marks[:, 1] != 0)
    has_area = (np.ptp(arcs[..., 0], axis=1) > 10.0**-DECIMALS) & arcs[..., 1].round(DECIMALS).any(axis=1)
    return (
        np.concatenate([(i * rows + j)[has_area], marks[counts, 0].astype(np.int64)]),
        np.concatenate([arcs[has_area], _tops(marks[counts, 1])]),
        np.concatenate([np.ones(has_area.sum()), times[counts]]),
    )


def _tops(widths: Floats) -> Floats:
    """Arcs along the top of a cell, from u = 0."""
    u = np.outer(widths, np.linspace(0, 1, DEGREE + 1))
    return np.stack([u, np.ones_like(u)], axis=2)
