"""What each edge of a patch must do: repeat a neighbour's curve, or follow the source and stay in a plane."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.fitting.cubics import CUBIC, clamped, inner_knots, united
from hullgeom.geometry.fitting.flat_areas import Flats
from hullgeom.geometry.fitting.seams import CORNER, MIRROR, REACH, Seam, SeamLeg, path_of, plane_of
from hullgeom.geometry.fitting.sharp_edges import turns_at
from hullgeom.geometry.fitting.skin import FACES_UP, FlatPlane, Skin
from hullgeom.geometry.fitting.square_map import SIDES, SquareMap
from hullgeom.geometry.mesh.edge_chains import girths, turns_along
from hullgeom.geometry.nurbs.patch import Patch, Trim

# The surface goes smoothly over a seam where the source turns by less than this.
SMOOTH = np.radians(1.5)
# An edge between facets that are deeper than this share of the length is a polygon, and is not followed closely.
POLYGON = 1e-4


@dataclass(frozen=True, eq=False)
class SharedEdges:
    """What the patches of a body have settled so far.

    Attributes:
        junctions: The point at each vertex where seams end.
        curves: The curve of each seam that is fitted, from its first vertex to its last.
        parameters, normals: At that seam's vertices, the curve's parameter, and the normal of its patch.
    """

    junctions: dict[int, Floats]
    curves: dict[Seam, Trim] = field(default_factory=dict)
    parameters: dict[Seam, Floats] = field(default_factory=dict)
    normals: dict[Seam, Floats] = field(default_factory=dict)

    def curve_of(self, leg: SeamLeg) -> Trim | None:
        """The curve of a leg, running its way."""
        curve = self.curves.get(leg.seam)
        return curve if curve is None or leg.is_forward else curve.reversed()

    def settle(self, leg: SeamLeg, curve: Trim, parameters: Floats, normals: Floats | None = None) -> None:
        """Keep the curve of a leg for the neighbour."""
        self.curves[leg.seam] = curve if leg.is_forward else curve.reversed()
        self.parameters[leg.seam] = parameters if leg.is_forward else 1 - parameters[::-1]
        if normals is not None:
            self.normals[leg.seam] = normals if leg.is_forward else normals[::-1]


class PatchEdge(NamedTuple):
    """One leg on a side of a patch.

    Attributes:
        axis, level: The parameter that runs along it, and the value of the other one.
        points, parameters: Its vertices, and their places along the side.
        curve, plane: What it must repeat, or else what it must lie in, if anything.
        is_smooth, flats: For each of its steps, whether the surface goes on smoothly beyond it, and the flat on each
            hand, or -1.
        normals: At each vertex, that of the patch beyond, if that is fitted.
        ruled_area: The area of any ruled face that it will shape, which misses wherever the edge does.
    """

    leg: SeamLeg
    axis: int
    level: int
    points: Floats
    parameters: Floats
    curve: Trim | None
    plane: FlatPlane | None
    is_smooth: Bools
    flats: Ints
    normals: Floats | None
    ruled_area: float

    @property
    def span(self) -> tuple[float, float]:
        """The parameter at its ends."""
        return float(self.parameters[0]), float(self.parameters[-1])

    def places(self, parameters: Floats) -> Floats:
        """The (u, v) of some of its parameters."""
        places = np.full((len(parameters), 2), float(self.level))
        places[:, self.axis] = parameters
        return places

    def row(self, patch: Patch, inward: int = 0) -> Ints:
        """The numbers of the control points along its side, or of those so many rows further in."""
        numbers = np.arange(patch.control[..., 0].size).reshape(patch.control.shape[:2])
        row: Ints = np.moveaxis(numbers, self.axis, 1)[-1 - inward if self.level else inward]
        return row


class Joint(NamedTuple):
    """Where two edges of one side meet. At a sharp joint, three control points lie together."""

    edge: PatchEdge
    parameter: float
    point: Floats
    is_sharp: bool


class PatchOutline(NamedTuple):
    """A patch's edges, the bridges over its notches, their joints, and its corners, as [u][v]."""

    edges: list[PatchEdge]
    bridges: list[PatchEdge]
    joints: list[Joint]
    corners: Floats
    is_pointed: tuple[bool, bool]
    is_a_deck: bool

    def knots(self, axis: int) -> Floats:
        """The inner knots that the edges need."""
        knots = np.empty(0)
        for edge in (edge for edge in self.edges if edge.axis == axis):
            start, end = edge.span
            ends = np.array([place for place in edge.span if 0 < place < 1])
            if edge.curve is not None:
                ends = np.concatenate([ends.repeat(CUBIC), start + (end - start) * inner_knots(edge.curve.knots)])
            knots = united(knots, ends)
        return knots

    def first_knots(self, axis: int) -> Floats:
        """The knots to start from: three spans between any two sharp joints, so that each has points of its own."""
        needed = self.knots(axis)
        stops = np.unique(
            [0, 1, *(joint.parameter for joint in self.joints if joint.is_sharp and joint.edge.axis == axis)]
        )
        if len(stops) == 2 and self.is_a_deck:
            return clamped(needed)  # A camber needs no knots of its own.
        for start, end in pairwise(stops):
            while len(breaks := np.unique([start, end, *needed[(needed > start) & (needed < end)]])) <= CUBIC:
                low, high = breaks[np.diff(breaks).argmax() :][:2]
                needed = np.append(needed, np.linspace(low, high, CUBIC + 3 - len(breaks))[1:-1])
        return clamped(needed)


def outline_of(skin: Skin, region: int, square: SquareMap, flats: Flats, shared: SharedEdges) -> PatchOutline:
    """The outline of a region that is mapped."""
    edges, joints = [], []
    for legs, along, (axis, level) in zip(square.sides, square.along, SIDES, strict=True):
        side = [_edge(skin, leg, axis, level, at, flats, shared) for leg, at in zip(legs, along, strict=True)]
        for before, after in pairwise(side):
            if before.curve is None and after.curve is None:
                turn = turns_along(skin.vertices[path_of([before.leg, after.leg])], REACH * skin.length)
                has_two_planes = (
                    before.plane is not None and after.plane is not None and before.plane is not after.plane
                )
                is_sharp = has_two_planes or bool(turn[len(before.points) - 1] > CORNER)
                joints.append(Joint(after, after.span[0], shared.junctions[int(after.leg.vertices[0])], is_sharp))
        edges += side
    corners = np.array([[shared.junctions[vertex] for vertex in pair] for pair in square.sides.corners.tolist()])
    is_a_deck = bool(skin.facing[region, 2] > FACES_UP)
    real, bridges = ([edge for edge in edges if bool(len(edge.leg.seam.sides)) == has] for has in (True, False))
    return PatchOutline(real, bridges, joints, corners, (not square.sides.start, not square.sides.end), is_a_deck)


def _edge(
    skin: Skin, leg: SeamLeg, axis: int, level: int, parameters: Floats, flats: Flats, shared: SharedEdges
) -> PatchEdge:
    order = slice(None, None, 1 if leg.is_forward else -1)
    sides, plane = leg.seam.sides[order], plane_of(skin, leg.beyond)
    both = np.column_stack([sides, np.where(skin.opposite[sides] < 0, sides, skin.opposite[sides])])
    normals = shared.normals[leg.seam][order] if leg.seam in shared.normals else None
    if plane is not None and leg.beyond != MIRROR:
        normals = np.tile(plane.normal, (len(parameters), 1))
    is_smooth = turns_at(skin, sides) < SMOOTH
    for knuckle in skin.knuckles if plane is None else ():
        # The triangles may cut across a knuckle, and then hide it.
        is_smooth &= (
            KDTree(knuckle).query(skin.vertices[leg.vertices[1 : len(sides) + 1]])[0]
            > np.diff(girths(knuckle)).max() / 2
        )
    in_flats = flats.of_face[both // 3]
    points = skin.vertices[leg.vertices]
    curve, ruled_area = shared.curve_of(leg), 0.0
    is_ruled = curve is None and plane is None and leg.beyond != MIRROR and skin.is_ruled[leg.beyond]
    is_fine = len(sides) and np.median(skin.depths[both // 3].max(axis=1)) < POLYGON * skin.length
    if is_ruled and is_fine and skin.centreplane:
        ruled_area = float(np.diff(girths(points[:, ::2])) @ skin.centreplane.heights(points[1:]))
    return PatchEdge(leg, axis, level, points, parameters, curve, plane, is_smooth, in_flats, normals, ruled_area)
