"""Trim a fitted patch round the root of an appendage, or at the mouth of a tunnel."""

from dataclasses import replace

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.fitting.cubics import CUBIC, basis_matrix, clamped, following
from hullgeom.geometry.fitting.notches import RegionEdges
from hullgeom.geometry.fitting.patch_edges import SharedEdges
from hullgeom.geometry.fitting.seams import SeamLeg, path_of, plane_of
from hullgeom.geometry.fitting.seating import Seats
from hullgeom.geometry.fitting.skin import FlatPlane, Skin
from hullgeom.geometry.mesh.edge_chains import girths, points_at
from hullgeom.geometry.nurbs.caps import UNIT_KNOTS
from hullgeom.geometry.nurbs.patch import Loop, Patch, Trim

# A trim and the edge of its neighbour are within this share of the length of each other.
TRIM_GAP = 4e-6
# The source's edge is followed at so many points, by a curve of up to so many spans.
POINTS, MOST_SPANS = 400, 48
# A point is moved into a plane in so many steps, if the surface crosses that at more than about this angle.
NEWTON_STEPS, GRAZING = 6, 0.05
SQUARE = np.array([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])


def trimmed(
    skin: Skin, patch: Patch, edges: RegionEdges, seats: Floats, shared: SharedEdges, tolerance: float
) -> Patch:
    """The patch with its notches and its holes, whose edges are settled for the neighbours.

    `seats` has the (u, v) of the skin's vertices.
    """
    runs = []
    for legs in edges.trimmed:
        planes = [plane_of(skin, leg.beyond) for leg in legs]
        joints = [
            _into_planes(patch, seats[leg.vertices[:1]], [planes[k - 1], planes[k]])[0] for k, leg in enumerate(legs)
        ]
        joints.append(joints[0])
        if (ends := path_of(legs)[[0, -1]])[0] != ends[1]:
            joints[0], joints[-1] = seats[ends]
        runs.append(
            [
                _settled(
                    skin, patch, leg, np.concatenate([[start], seats[leg.vertices[1:-1]], [end]]), shared, tolerance
                )
                for leg, start, end in zip(legs, joints, joints[1:], strict=False)
            ]
        )
    count = len(edges.notches)
    return replace(patch, trims=(_round_the_square(runs[:count]), *map(tuple, runs[count:]))) if runs else patch


def _settled(skin: Skin, patch: Patch, leg: SeamLeg, places: Floats, shared: SharedEdges, tolerance: float) -> Trim:
    """The trim along one leg. Its curve in space is kept for the neighbour."""
    along, gap = girths(skin.vertices[leg.vertices]), TRIM_GAP * skin.length
    depth = float(skin.depths[np.isin(skin.faces, leg.vertices).any(axis=1)].max())
    trim = _trim(patch, places, along / along[-1], plane_of(skin, leg.beyond), max(tolerance, depth), gap)
    curve = following(lambda at: patch.at(trim.evaluate(at)), gap, np.asarray)
    shared.junctions[int(leg.vertices[0])] = curve.control[0]
    shared.settle(leg, curve, along / along[-1], Seats.on(patch, places).normals)
    return trim


def _round_the_square(notches: list[list[Trim]]) -> Loop:
    """The outer loop of a patch, which follows its edge but for the trims of each notch."""

    def how_far_round(place: Floats) -> float:
        u, v = place
        return float(u + v if u > v else 4 - u - v) % 4

    stops = [(how_far_round(corner), corner, corner, list[Trim]()) for corner in SQUARE]
    stops += [(how_far_round(run[0].control[0]), run[0].control[0], run[-1].control[-1], run) for run in notches]
    stops.sort(key=lambda stop: stop[0])
    loop: list[Trim] = []
    for (_, _, leaving, run), (_, arriving, _, _) in zip(stops, stops[1:] + stops[:1], strict=True):
        loop += [*run, Trim(np.array([leaving, arriving]), UNIT_KNOTS, 1)]
    return tuple(loop)


def _trim(patch: Patch, places: Floats, along: Floats, plane: FlatPlane | None, tolerance: float, gap: float) -> Trim:
    """A fair curve through the first and the last of some places and near the rest, kept in any plane."""
    at = np.linspace(0, 1, POINTS)
    wanted = points_at(places, along, at)
    for spans in range(1, MOST_SPANS):
        knots = clamped(np.linspace(0, 1, spans + 1)[1:-1])
        shares = basis_matrix(knots, at)
        inner = np.linalg.lstsq(shares[:, 1:-1], wanted - shares[:, [0, -1]] @ places[[0, -1]])[0]
        curve = Trim(np.concatenate([places[:1], inner.clip(0, 1), places[-1:]]), knots, CUBIC)
        if np.linalg.norm(patch.at(curve.evaluate(at)) - patch.at(wanted), axis=1).max() <= tolerance:
            break
    return (
        curve
        if plane is None
        else following(lambda at: _into_planes(patch, curve.evaluate(at), [plane]), gap, patch.at)
    )


def _into_planes(patch: Patch, places: Floats, planes: list[FlatPlane | None]) -> Floats:
    """The places, moved as little as puts their points into some planes."""
    given = [plane for plane in planes if plane is not None]
    for _ in range(NEWTON_STEPS if given else 0):
        seats = Seats.on(patch, places)
        tangents = np.stack([seats.along_u, seats.along_v], axis=-1)
        sizes = np.linalg.norm(tangents, axis=1)
        slopes = np.array([plane.normal for plane in given]) @ tangents / sizes[:, None]
        heights = np.column_stack([plane.heights(seats.points) for plane in given])
        # A plane that the surface only grazes says nothing of where to go.
        squares = slopes @ slopes.swapaxes(1, 2) + GRAZING**2 * np.eye(len(given))
        places = places - (slopes.swapaxes(1, 2) @ np.linalg.solve(squares, heights[..., None]))[..., 0] / sizes
    return places
