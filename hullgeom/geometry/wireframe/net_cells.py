"""The cells into which the edges of a net divide the hull's side."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from hullgeom.core.errors import InputError
from hullgeom.core.findings import fold, near
from hullgeom.geometry.mesh.topology import components
from hullgeom.geometry.wireframe.net_edges import CurveNet, NetEdge
from hullgeom.geometry.wireframe.polylines import girths, points_along, swept_area

# The edges at a node are compared at this share of the shortest one's length. Nearer, they may still run together.
LOOK_AHEAD = 0.5

EdgeLoop = list[NetEdge]


class NetCells(NamedTuple):
    """The edges round each cell, anticlockwise in the side view, and those round the whole net."""

    cells: list[EdgeLoop]
    outline: EdgeLoop


def cells_of(net: CurveNet, edges: list[NetEdge]) -> NetCells:
    """The cells of a net that is one sheet."""
    _require_one_piece(net, edges)
    # Each edge is walked both ways, under two numbers that differ only in their last bit.
    ways = [way for edge in edges for way in (edge, edge.reversed())]
    following, loops = _following(net, ways), []
    while following:
        loop, k = [], min(following)
        while k in following:
            loop.append(ways[k])
            k = following.pop(k)
        loops.append(loop)
    areas = [swept_area(net.side_view(np.concatenate([edge.line for edge in loop]))) for loop in loops]
    outline = loops.pop(int(np.argmin(areas)))
    # A loop that passes a node twice is the sign of edges that are in the wrong order there, or of a pinched net.
    for loop in [*loops, outline]:
        starts = [edge.start for edge in loop]
        if twice := [edge for edge in loop if starts.count(edge.start) > 1]:
            raise _tangled(net, twice)
    if len({way.start for way in ways}) - len(edges) + len(loops) != 1:  # Euler's formula for one sheet.
        raise _tangled(net, max(loops, key=len, default=outline))
    return NetCells(loops, outline)


def _tangled(net: CurveNet, edges: EdgeLoop) -> InputError:
    return InputError(
        f"{net.name}: the curves do not divide the side into closed cells near {near(edges[0].line[0])}. "
        f"Look there for a mistyped point or a missing curve, at {fold(edge.curve.label for edge in edges)}. "
        "A side that is hidden behind itself in profile, as at a twin skeg, cannot be read."
    )


def _require_one_piece(net: CurveNet, edges: list[NetEdge]) -> None:
    pairs = np.array([(edge.start, edge.end) for edge in edges])
    pieces = components(int(pairs.max()) + 1, pairs[:, 0], pairs[:, 1])[pairs[:, 0]]
    main = np.bincount(pieces).argmax()
    if apart := [edge.curve.label for edge, piece in zip(edges, pieces, strict=True) if piece != main]:
        raise InputError(
            f"{net.name}: the curves form separate groups, because {fold(apart)} meet none of the others. "
            "Join the groups by curves, such as those of a parallel body, or leave those curves out of the surface."
        )


def _following(net: CurveNet, ways: list[NetEdge]) -> dict[int, int]:
    """For each way along an edge, the next one round the cell on its left."""
    leaving = defaultdict(list)
    for k, way in enumerate(ways):
        leaving[way.start].append(k)
    following = {}
    for numbers in leaving.values():
        lines = [(ways[k].line, girths(ways[k].line)) for k in numbers]
        reach = np.array([0, LOOK_AHEAD * min(along[-1] for _, along in lines)])
        rays = np.array([np.diff(net.side_view(points_along(*line, reach)), axis=0)[0] for line in lines])
        around = [numbers[k] for k in np.argsort(np.arctan2(rays[:, 1], rays[:, 0]))]
        following.update({k ^ 1: around[place - 1] for place, k in enumerate(around)})
    return following
