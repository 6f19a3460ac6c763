"""The faces that need no fit, since their edges say all: flat ones, and those that run straight across the ship."""

from dataclasses import replace
from itertools import pairwise

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.fitting.cubics import CUBIC, inner_knots, joined, straight
from hullgeom.geometry.fitting.patch_edges import SharedEdges
from hullgeom.geometry.fitting.seams import MIRROR, SeamLeg
from hullgeom.geometry.fitting.skin import FLAT, FlatPlane, Skin
from hullgeom.geometry.mesh.edge_chains import girths
from hullgeom.geometry.mesh.polygons import plane_axes
from hullgeom.geometry.mesh.topology import sag
from hullgeom.geometry.nurbs.caps import UNIT_KNOTS, CapPlane
from hullgeom.geometry.nurbs.patch import Patch, Trim

# A ruled face is taken for a region if their areas differ by less than this share.
SAME_AREA = 0.02
# Curves that are within this share of their size of a line are that line.
ON_A_LINE = 1e-9


def flat_faces(skin: Skin, plane: FlatPlane, loops: list[list[SeamLeg]], shared: SharedEdges) -> list[Patch]:
    """A flat region and its mirror image, which are one face if they meet in one plane."""
    mirror = skin.centreplane
    is_one_face = mirror is not None and plane.normal[1] == 0 and any(leg.beyond == MIRROR for leg in loops[0])
    rings = []
    for loop in loops:
        if mirror is None or not is_one_face:
            rings.append([_curve(leg, shared) for leg in loop])
            continue
        for run in _runs_off_the_profile(loop):
            port = [_curve(leg, shared) for leg in run]
            starboard = [_mirrored(curve, mirror).reversed() for curve in port[::-1]]
            rings += [port, starboard] if len(run) == len(loop) else [port + starboard]
    rings = sorted(map(_with_long_lines, rings), key=lambda ring: -_size(ring))
    frame = CapPlane(plane.normal * plane.offset, plane_axes(plane.normal))
    trims = (tuple(replace(curve, control=frame.flattened(curve.control)) for curve in ring) for ring in rings)
    face = (_four_sided(rings[0], frame) if len(rings) == 1 else None) or frame.patch(*trims)
    return [face] if mirror is None or is_one_face else [face, face.mirrored(mirror.offset)]


def ruled_face(skin: Skin, region: int, loops: list[list[SeamLeg]], shared: SharedEdges) -> Patch | None:
    """The face that runs straight across from a region's outer edge to its image, if it is such a region."""
    if skin.centreplane is None or not skin.is_ruled[region] or len(loops) > 1:
        return None
    if len(runs := _runs_off_the_profile(loops[0])) > 1 or len(runs[0]) == len(loops[0]):
        return None
    outer = [leg for leg in runs[0] if not is_straight_across(skin, leg)]
    if not outer or not all(shared.curve_of(leg) or is_straight(skin, leg) for leg in outer):
        return None
    if any(before.vertices[-1] != after.vertices[0] for before, after in pairwise(outer)):
        return None
    path = np.concatenate([skin.vertices[leg.vertices] for leg in outer])
    area = np.diff(girths(path[:, ::2])) @ skin.centreplane.heights((path[1:] + path[:-1]) / 2)
    if abs(area / skin.areas[region] - 1) > SAME_AREA:
        return None
    for leg in (leg for leg in outer if shared.curve_of(leg) is None):
        settle_as_a_line(skin, leg, shared)
    edge = joined([_curve(leg, shared) for leg in outer])
    net = np.stack([edge.control, _mirrored(edge, skin.centreplane).control], axis=1)
    return Patch(net, (edge.knots, UNIT_KNOTS), (CUBIC, 1))


def with_its_image(patch: Patch, axis: int, level: int, centreplane: FlatPlane) -> Patch:
    """A patch and its mirror image as one, given the side that lies in the centreplane."""
    net, inner = np.moveaxis(patch.control, 1 - axis, 0), inner_knots(patch.knots[1 - axis])
    if not level:
        net, inner = net[::-1], 1 - inner[::-1]
    image = net[-2::-1] * (1, -1, 1) + (0, 2 * centreplane.offset, 0)
    # Where the two run smoothly into each other, the points on the centreline say nothing that their neighbours do not.
    is_smooth = np.abs(net[-1] - net[-2])[:, ::2].max() <= ON_A_LINE * np.ptp(net)
    whole = np.concatenate([net[:-1] if is_smooth else net, image])
    knots = np.concatenate([[0.0] * 4, inner / 2, [0.5] * (2 if is_smooth else 3), 1 - inner[::-1] / 2, [1.0] * 4])
    control = np.moveaxis(whole if level else whole[::-1], 0, 1 - axis)
    return Patch(
        np.ascontiguousarray(control), (knots, patch.knots[1]) if axis else (patch.knots[0], knots), patch.degrees
    )


def is_straight(skin: Skin, leg: SeamLeg) -> bool:
    """Whether a leg is a straight line."""
    points = skin.vertices[leg.vertices]
    return bool(sag(points[:1], points, points[-1:]).max() <= FLAT * skin.length)


def is_straight_across(skin: Skin, leg: SeamLeg) -> bool:
    """Whether a leg runs straight across the ship."""
    return bool(np.ptp(skin.vertices[leg.vertices, ::2], axis=0).max() <= 10 * FLAT * skin.length)


def settle_as_a_line(skin: Skin, leg: SeamLeg, shared: SharedEdges) -> None:
    """Make a leg the straight line between its junctions."""
    distances = np.maximum.accumulate(
        np.linalg.norm(skin.vertices[leg.vertices] - skin.vertices[leg.vertices[0]], axis=1)
    )
    shared.settle(leg, _curve(leg, shared), distances / distances[-1])


def _curve(leg: SeamLeg, shared: SharedEdges) -> Trim:
    """A leg's curve. One that has none lies between two planes, and is straight."""
    return shared.curve_of(leg) or straight(*(shared.junctions[int(end)] for end in leg.vertices[[0, -1]]))


def _mirrored(curve: Trim, centreplane: FlatPlane) -> Trim:
    return replace(curve, control=curve.control * (1, -1, 1) + (0, 2 * centreplane.offset, 0))


def _runs_off_the_profile(loop: list[SeamLeg]) -> list[list[SeamLeg]]:
    """The runs of legs that are left of a loop without those in the centreplane."""
    first = next((k for k, leg in enumerate(loop) if leg.beyond == MIRROR), 0)
    runs: list[list[SeamLeg]] = [[]]
    for leg in loop[first:] + loop[:first]:
        if leg.beyond == MIRROR:
            runs.append([])
        else:
            runs[-1].append(leg)
    return [run for run in runs if run]


def _size(ring: list[Trim]) -> float:
    return float(np.linalg.norm(np.ptp(np.concatenate([curve.control for curve in ring]), axis=0)))


def _is_a_line(points: Floats) -> bool:
    return bool(sag(points[:1], points, points[-1:]).max() <= ON_A_LINE * np.linalg.norm(points[-1] - points[0]))


def _with_long_lines(ring: list[Trim]) -> list[Trim]:
    """A closed ring in which each run of curves along one line is that line."""
    merged: list[Trim] = []
    for curve in ring:
        if merged and _is_a_line(np.concatenate([merged[-1].control, curve.control])):
            curve = Trim(np.array([merged.pop().control[0], curve.control[-1]]), UNIT_KNOTS, 1)
        merged.append(Trim(curve.control[[0, -1]], UNIT_KNOTS, 1) if _is_a_line(curve.control) else curve)
    if len(merged) > 2 and _is_a_line(np.concatenate([merged[-1].control, merged[0].control])):
        merged[0] = Trim(np.array([merged.pop().control[0], merged[0].control[-1]]), UNIT_KNOTS, 1)
    return merged


def _four_sided(ring: list[Trim], frame: CapPlane) -> Patch | None:
    """A convex face with four straight edges, which needs no trims."""
    corners = np.array([curve.control[0] for curve in ring])
    if len(ring) != 4 or any(curve.degree > 1 for curve in ring):
        return None
    sides = np.roll(corners, -1, axis=0) - corners
    if (np.cross(sides, np.roll(sides, -1, axis=0)) @ np.cross(*frame.axes) <= 0).any():
        return None
    return Patch(frame.projected(corners)[[[0, 3], [1, 2]]], (UNIT_KNOTS, UNIT_KNOTS), (1, 1))
