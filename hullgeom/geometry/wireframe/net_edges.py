"""A net of curves in space, divided into edges at the nodes where its curves meet.

The net covers the port side of a hull. Which edge follows which round a node is read in a side view.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold, near
from hullgeom.geometry.mesh.topology import components
from hullgeom.geometry.wireframe.polylines import girths, nearest_place, points_along

X, Y, Z = range(3)
# As shares of the net's size: points this close are one point that was typed with few decimals,
SAME_NODE = 2e-4
# and curves that miss each other by no more than this were meant to meet.
NEAR_MISS = 1e-2
# The side view shrinks by this share at the greatest breadth, so that a flat bottom or a transom has an area in it.
# It shrinks towards a point at this share of the height, which is below a deck and above a counter.
SHRINKAGE, CENTRE_HEIGHT = 0.05, 0.9
# A ship's net has about five hundred.
MOST_EDGES = 20_000


class NetCurve(NamedTuple):
    """A close polyline in space, with a label for messages. The `given` points define it, and are among its own.

    The surface has a crease along a knuckle, and runs along x where the parallel body ends.
    """

    label: str
    line: Floats
    given: Floats
    is_knuckle: bool = False
    ends_the_parallel_body: bool = False


class NetEdge(NamedTuple):
    """The part of a curve between two nodes, which go by their numbers."""

    curve: NetCurve
    start: int
    end: int
    line: Floats

    def reversed(self) -> "NetEdge":
        """The edge from its other end."""
        return NetEdge(self.curve, self.end, self.start, self.line[::-1])


@dataclass(frozen=True, eq=False)
class CurveNet:
    """The curves of a file, and the box round them."""

    name: str
    curves: Sequence[NetCurve]
    low: Floats
    high: Floats

    @classmethod
    def of(cls, name: str, curves: Sequence[NetCurve]) -> "CurveNet":
        """The net of some curves, if they span a length, a breadth and a depth."""
        points = np.concatenate([curve.line for curve in curves])
        net = cls(name, curves, points.min(axis=0), points.max(axis=0))
        if not (net.high - net.low).min() > SAME_NODE * net.size:
            lacking = ("length", "breadth", "depth")[int((net.high - net.low).argmin())]
            raise InputError(f"{name}: the curves have no {lacking}. Give the rest of them; the file may be cut off.")
        return net

    @property
    def size(self) -> float:
        """The depth or the half-breadth, whichever is greater."""
        return float((self.high - self.low)[Y:].max())

    def side_view(self, points: Floats) -> Floats:
        """The points (x, z) in a view from the side, in which those further out are drawn a little to the middle."""
        centre = (self.low + (self.high - self.low) * (0.5, 0, CENTRE_HEIGHT))[::2]
        seen: Floats = (points[..., ::2] - centre) * (1 - SHRINKAGE * points[..., Y : Y + 1] / self.high[Y])
        return seen


class _Stop(NamedTuple):
    """A node's place on a curve: the number of the curve, the girth along it, and the node's point."""

    curve: int
    girth: float
    point: Floats


def edges_of(net: CurveNet) -> tuple[list[NetEdge], list[Finding]]:
    """The edges of a net, each of whose ends meets another edge."""
    stops = _shared_points(net)
    edges = _divided(net, stops)
    if missed := _near_ends(net, edges):
        edges = _divided(net, stops := stops + missed)
    if crossed := _crossings(net, edges):
        edges = _divided(net, stops + crossed)
    return _without_overhangs(net, edges)


def _shared_points(net: CurveNet) -> list[_Stop]:
    """Every given point, on each curve that passes through it."""
    points, reach = np.unique(np.concatenate([curve.given for curve in net.curves]), axis=0), SAME_NODE * net.size
    tree, stops = shapely.STRtree(np.asarray(shapely.points(net.side_view(points)))), []
    # The side view may draw two points further apart than they are, most of all near the ends of a slender hull.
    in_the_view = reach * (1 + SHRINKAGE * np.linalg.norm(net.high - net.low) / net.high[Y])
    for number, curve in enumerate(net.curves):
        seen = shapely.LineString(net.side_view(curve.line))
        for point in points[np.sort(tree.query(seen, "dwithin", distance=in_the_view))]:
            distance, girth = nearest_place(curve.line, point)
            if distance <= reach:
                stops.append(_Stop(number, girth, point))
        stops.append(_Stop(number, float(girths(curve.line)[-1]), curve.line[-1]))  # That of a closed curve.
        _require_few(net, len(stops))
    return stops


def _require_few(net: CurveNet, count: int) -> None:
    if count > 2 * MOST_EDGES:
        raise InputError(f"{net.name}: the curves meet in more than {MOST_EDGES} points, the limit. Give fewer curves.")


def _divided(net: CurveNet, stops: list[_Stop]) -> list[NetEdge]:
    """The curves cut at their stops, and bent to pass exactly through those. A stretch that two share is one edge."""
    points, reach = np.array([stop.point for stop in stops]), SAME_NODE * net.size
    pairs = KDTree(points).query_pairs(2 * reach, output_type="ndarray")
    nodes = components(len(points), pairs[:, 0], pairs[:, 1])
    places = points[np.unique(nodes, return_index=True)[1]]
    on_curves = defaultdict(list)
    for stop, node in zip(stops, nodes.tolist(), strict=True):
        on_curves[stop.curve].append((stop.girth, node))
    between: defaultdict[frozenset[int], list[NetEdge]] = defaultdict(list)
    for number, curve in enumerate(net.curves):
        along = girths(curve.line)
        for (first, start), (last, end) in pairwise(sorted(on_curves[number])):
            if start == end:
                continue
            inside = along[(along > first + reach) & (along < last - reach)]
            line = points_along(curve.line, along, at := np.concatenate([[first], inside, [last]]))
            share = ((at - first) / max(last - first, reach))[:, None]
            line += (1 - share) * (places[start] - line[0]) + share * (places[end] - line[-1])
            line[[0, -1]] = places[[start, end]]
            line = line.clip(net.low, net.high)
            twins = between[frozenset((start, end))]
            middle = points_along(line, at, np.array([(first + last) / 2]))[0]
            if all(nearest_place(twin.line, middle)[0] > 2 * reach for twin in twins):
                twins.append(NetEdge(curve, start, end, line))
    return [edge for twins in between.values() for edge in twins]


def _loose_ends(edges: list[NetEdge]) -> list[NetEdge]:
    """The edges whose end meets no other, each running towards that end."""
    counts = np.bincount([node for edge in edges for node in (edge.start, edge.end)])
    return [way for edge in edges for way in (edge, edge.reversed()) if counts[way.end] == 1]


def _near_ends(net: CurveNet, edges: list[NetEdge]) -> list[_Stop]:
    """The stops that lead loose ends to the curves that they nearly meet."""
    stops, reach = [], NEAR_MISS * net.size
    boxes = np.array([(curve.line.min(axis=0) - reach, curve.line.max(axis=0) + reach) for curve in net.curves])
    for edge in _loose_ends(edges):
        point = edge.line[-1]
        others = np.flatnonzero(((boxes[:, 0] <= point) & (point <= boxes[:, 1])).all(axis=1)).tolist()
        misses = [(*nearest_place(net.curves[k].line, point), k) for k in others if net.curves[k] is not edge.curve]
        stops += [_Stop(k, girth, point) for distance, girth, k in misses if distance <= reach]
    return stops


def _crossings(net: CurveNet, edges: list[NetEdge]) -> list[_Stop]:
    """The stops where edges cross between their nodes. The node lies half way between the two curves."""
    seen = [shapely.LineString(net.side_view(edge.line)) for edge in edges]
    numbers, stops = {id(curve): k for k, curve in enumerate(net.curves)}, []
    pairs = shapely.STRtree(seen).query(seen, "intersects")
    for a, b in pairs.T[pairs[0] < pairs[1]].tolist():
        first, second = edges[a], edges[b]
        # Edges that leave one node square to the centreplane may seem to cross beside it.
        if {first.start, first.end} & {second.start, second.end}:
            continue
        place = shapely.Point(shapely.get_coordinates(seen[a].intersection(seen[b]))[0])
        one, other = (
            points_along(edges[k].line, girths(shapely.get_coordinates(seen[k])), np.array([seen[k].project(place)]))[0]
            for k in (a, b)
        )
        if (gap := float(np.linalg.norm(one - other))) > NEAR_MISS * net.size:
            raise InputError(
                f"{net.name}: {first.curve.label} and {second.curve.label} do not meet. "
                f"Where they cross, near {near(one)}, they are {gap:.3g} m apart. "
                "Make one curve pass through the other, or look for a mistyped point."
            )
        for edge, point in ((first, one), (second, other)):
            stops.append(_Stop(numbers[id(edge.curve)], nearest_place(edge.curve.line, point)[1], (one + other) / 2))
        _require_few(net, len(stops) + len(edges))
    return stops


def _without_overhangs(net: CurveNet, edges: list[NetEdge]) -> tuple[list[NetEdge], list[Finding]]:
    """The edges without the tops of frames that stand above the net. Any other loose end is a fault."""
    tops: dict[str, Floats] = {}
    while edges and (loose := _loose_ends(edges)):
        for edge in loose:
            is_a_frame = np.ptp(edge.curve.line[:, X]) <= SAME_NODE * net.size
            if not is_a_frame or edge.line[-1, Z] <= edge.line[0, Z]:
                raise InputError(
                    f"{net.name}: {edge.curve.label} ends at {near(edge.line[-1])}, where it meets no other curve of "
                    "the surface. End it on a curve, and check that the surface names that curve."
                )
            tops[edge.curve.label] = edge.line[0]
        ends = {edge.end for edge in loose}
        edges = [edge for edge in edges if edge.start not in ends and edge.end not in ends]
    if not edges:
        raise InputError(f"{net.name}: the curves enclose no surface. Join the frames by a profile and a deck edge.")
    if not tops:
        return edges, []
    places = fold(f"{label} above z = {point[Z]:.5g} m" for label, point in tops.items())
    message = f"No curve joins these frames further up, so the hull ends below their tops: {places}. Add the deck edge."
    return edges, [Finding("left-out", "warning", message)]
