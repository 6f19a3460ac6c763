"""A strip: the shell between two rails, with the points of one matched to the points of the other.

A rail is a lobe, or lobes and arcs of the profile one after the other.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.loft.appendages import match_sections
from hullgeom.geometry.loft.guides import X, Z
from hullgeom.geometry.loft.lobes import Lobe
from hullgeom.geometry.loft.matching import match, with_a_step
from hullgeom.geometry.nurbs.bezier import BezierCurve

AFT, FORE = 0, 1

# Nodes closer than this share of the girth are one node.
SAME_NODE = 1e-7
# A node gives way to a given point within this share of the girth, which saves a thin span.
NEAR_NODE = 4e-3
# An arc meets at least this share of the lobe opposite, and so does each lobe beside it.
LEAST_SHARE = 0.02
# A deck edge that is steeper than this is a step, if the lower deck lies between these shares of the taller girth.
STEP_SLOPE, STEP_BELOW, STEP_ABOVE = 0.35, 0.2, 0.97


class Stretch(NamedTuple):
    """A part of a rail: the shell of a lobe, or an arc of the profile."""

    curve: BezierCurve
    lobe: Lobe | None = None


@dataclass(frozen=True, eq=False)
class Rail:
    """One side of a strip: its curve, its nodes on that, and where on the curve each of its lobes starts.

    `joints` are the indices of the nodes at which it changes from one stretch to the next, or at which a step starts.
    `roots` has the start and the end on the curve of each part that an appendage of the other rail runs out into.
    """

    curve: BezierCurve
    nodes: Floats
    lobes: dict[Lobe, float]
    joints: Ints
    roots: Floats

    @cached_property
    def points(self) -> Floats:
        """The points at the nodes."""
        return self.curve.at(self.nodes)

    def on(self, lobe: Lobe) -> Bools:
        """Which nodes lie on one of its lobes."""
        slack = SAME_NODE * self.curve.length
        return (self.nodes >= self.lobes[lobe] - slack) & (self.nodes <= self.lobes[lobe] + lobe.shell.length + slack)


@dataclass(frozen=True, eq=False)
class Strip:
    """The shell between an aft and a fore rail, with as many nodes each. Node k of one runs to node k of the other.

    Attributes:
        u: The surface's parameter at the nodes.
        creases: The nodes along which the surface may be sharp.
        anchors: Those, and the nodes at the edges of the flats.
        shared: The number of nodes up to the lower rail's deck edge. Where the deck steps, the rest fan out from there.
        has_deck: Whether a deck is added from the last node to the centreline.
        keel, crown: The given profile that the first and the last node follow, if any.
    """

    rails: tuple[Rail, Rail]
    u: Floats
    creases: Bools
    anchors: Bools
    shared: int
    has_deck: bool
    keel: BezierCurve | None
    crown: BezierCurve | None

    @property
    def steps(self) -> bool:
        """Whether the deck steps between the rails."""
        return self.shared < len(self.u)

    @property
    def skeg_foot(self) -> int:
        """The node at which a skeg or another appendage on the keel that runs out here meets the shell, or zero."""
        ends = [(rail.nodes, stop) for rail in self.rails for start, stop in rail.roots if start == 0]
        slack = SAME_NODE * self.u[-1]
        return max((int(np.searchsorted(nodes, stop + slack)) - 1 for nodes, stop in ends), default=0)

    @property
    def span(self) -> tuple[float, float]:
        """The least and the greatest x of the rails."""
        x = np.concatenate([rail.points[:, X] for rail in self.rails])
        return float(x.min()), float(x.max())


def make_strip(
    lobe: Lobe,
    opposite: list[Stretch],
    *,
    forward: bool,
    keel: BezierCurve | None = None,
    crown: BezierCurve | None = None,
) -> Strip:
    """The strip from a lobe to the stretches opposite, which lie `forward` or aft of it."""
    last = opposite[-1]
    has_deck = lobe.is_open and (last.lobe is None or last.lobe.is_open)
    lobe_curve = lobe.shell if has_deck else lobe.curve
    curves = [s.curve if s.lobe is None or has_deck else s.lobe.curve for s in opposite]
    other = BezierCurve.joined(curves)
    starts = np.cumsum([0.0] + [curve.length for curve in curves])

    pairs, anchors, level = [], [], np.inf
    roots, other_roots = [], []
    for stretch, curve, start, (low, high) in zip(
        opposite, curves, starts, pairwise(_cuts(lobe_curve, curves)), strict=False
    ):
        part = lobe_curve.part(low, high)
        if stretch is last and has_deck and last.lobe is not None and (step := _deck_step(part, curve)) is not None:
            below = match_sections(part.part(0, step[0]), curve.part(0, step[1]))
            found, level = with_a_step(below, part, curve), step.sum() + low + start
        elif stretch.lobe is None:
            found = match(part, curve, by_height=True)
        else:
            found = match_sections(part, curve)
        pairs.append(np.column_stack(found[:2]) + np.array([low, start]))
        anchors.append(found.anchors + np.array([low, start]))
        roots.append(found.roots[0] + low)
        other_roots.append(found.roots[1] + start)
    nodes, creases, anchored = _nodes(lobe_curve, other, np.concatenate(pairs), np.concatenate(anchors))

    lobes = {s.lobe: float(start) for s, start in zip(opposite, starts, strict=False) if s.lobe is not None}
    shared = int((nodes.sum(axis=1) <= level * (1 + SAME_NODE)).sum())
    joints = [[], [int(np.abs(nodes[:, 1] - start).argmin()) for start in starts[1:-1] if 0 < start < starts[-1]]]
    if shared < len(nodes):
        lower_rail = 1 if nodes[shared - 1, 1] == nodes[-1, 1] else 0
        joints[lower_rail].append(shared - 1)
    rails = (
        Rail(lobe_curve, nodes[:, 0], {lobe: 0.0}, np.array(joints[0], dtype=np.int64), np.concatenate(roots)),
        Rail(other, nodes[:, 1], lobes, np.array(joints[1], dtype=np.int64), np.concatenate(other_roots)),
    )
    return Strip(
        rails if forward else rails[::-1], nodes.mean(axis=1), creases, anchored, shared, has_deck, keel, crown
    )


def _deck_step(first: BezierCurve, second: BezierCurve) -> Floats | None:
    """The parameter on each of two shells at the level of the lower deck edge, if the deck steps between them."""
    run, _, rise = second.points[-1] - first.points[-1]
    tall, low = (second, first) if rise > 0 else (first, second)
    level = tall.crossings(Z, low.points[-1, Z])
    if abs(rise) <= STEP_SLOPE * abs(run) or not len(level) or not STEP_BELOW < level[-1] / tall.length < STEP_ABOVE:
        return None
    return np.array([low.length, level[-1]])[:: 1 if rise > 0 else -1]


def _cuts(lobe_curve: BezierCurve, curves: list[BezierCurve]) -> Floats:
    """The places on a lobe that go with the joints of the rail opposite: those nearest to them in the body plan."""
    if len(curves) == 1:
        return np.array([0, lobe_curve.length])
    places = lobe_curve.dense(16)
    points = lobe_curve.at(places)[:, 1:]
    nearest = [places[np.linalg.norm(points - curve.points[-1, 1:], axis=1).argmin()] for curve in curves[:-1]]
    cuts = np.maximum.accumulate([0, *nearest, lobe_curve.length])
    shares = np.maximum(np.diff(cuts), [LEAST_SHARE * min(lobe_curve.length, 5 * curve.length) for curve in curves])
    cuts[1:-1] = np.cumsum(shares)[:-1] / max(shares.sum(), 1e-300) * lobe_curve.length
    return cuts


def _nodes(lobe_curve: BezierCurve, other: BezierCurve, pairs: Floats, anchors: Floats) -> tuple[Floats, Bools, Bools]:
    """The matched pairs at every break of both curves, with flags for the creases and for the anchors."""
    same = SAME_NODE * (lobe_curve.length + other.length)
    along = pairs.sum(axis=1)
    found = [anchors]
    for side, curve in enumerate((lobe_curve, other)):
        free = curve.breaks[np.abs(curve.breaks[:, None] - anchors[:, side]).min(axis=1) > same]
        partner = np.interp(free, pairs[:, side], pairs[:, 1 - side])
        found.append(np.column_stack([free, partner] if side == 0 else [partner, free]))
    needed = np.concatenate(found)
    spare = np.abs(along[:, None] - needed.sum(axis=1)).min(axis=1) > 2 * NEAR_NODE * along[-1]
    nodes = np.concatenate([needed, pairs[spare]])
    nodes = nodes[np.argsort(nodes.sum(axis=1), kind="stable")]
    nodes = nodes[np.diff(nodes.sum(axis=1), prepend=-np.inf) > 4 * same]

    creases = np.zeros(len(nodes), dtype=bool)
    for side, curve in enumerate((lobe_curve, other)):
        nearest = np.abs(nodes[:, side, None] - curve.breaks).argmin(axis=1)
        at_break = np.abs(nodes[:, side] - curve.breaks[nearest]) <= 4 * same
        nodes[at_break, side] = curve.breaks[nearest[at_break]]
        creases |= at_break & curve.corners[nearest]
    apart = np.diff(nodes.sum(axis=1), prepend=-np.inf) > 0
    nodes, creases = nodes[apart], creases[apart]
    anchored = np.abs(nodes.sum(axis=1)[:, None] - anchors.sum(axis=1)).min(axis=1) <= 8 * same
    creases[[0, -1]] = True
    return nodes, creases, anchored | creases
