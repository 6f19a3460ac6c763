"""Trim a fitted patch round the root of an appendage, or at the mouth of a tunnel."""

from dataclasses import replace

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.fitting.cubics import basis_matrix, clamped, following
from hullgeom.geometry.fitting.patch_edges import SharedEdges
from hullgeom.geometry.fitting.seams import Leg, plane_of
from hullgeom.geometry.fitting.seating import Seats
from hullgeom.geometry.fitting.skin import FlatPlane, Skin
from hullgeom.geometry.nurbs.patch import Patch, Trim, polygon_loop
from hullgeom.geometry.panelling.chains import girths, points_at

# A trim and the edge of its neighbour are within this share of the length of each other.
TRIM_GAP = 5e-7
# The source's edge is followed at so many points, by a curve of up to so many spans.
POINTS, MOST_SPANS = 400, 48
NEWTON_STEPS = 4
WHOLE_PATCH = polygon_loop(np.array([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]]))


def trimmed(skin: Skin, patch: Patch, holes: list[list[Leg]], seats: Floats, shared: SharedEdges, tolerance: float) -> Patch:
    """The patch with its holes, whose edges are settled for the neighbours. `seats` has the (u, v) of the skin's vertices."""
    loops = []
    for hole in holes:
        planes = [plane_of(skin, leg.beyond) for leg in hole]
        starts = [
            _into_planes(patch, seats[leg.vertices[:1]], [planes[k - 1], planes[k]])[0] for k, leg in enumerate(hole)
        ]
        loop = []
        for leg, plane, start, end in zip(hole, planes, starts, starts[1:] + starts[:1], strict=True):
            places = np.concatenate([[start], seats[leg.vertices[1:-1]], [end]])
            along = girths(skin.vertices[leg.vertices])
            loop.append(trim := _trim(patch, places, along / along[-1], plane, tolerance, TRIM_GAP * skin.length))
            curve = following(lambda at, trim=trim: patch.at(trim.evaluate(at)), TRIM_GAP * skin.length, np.asarray)
            shared.junctions[int(leg.vertices[0])] = curve.control[0]
            shared.settle(leg, curve, along / along[-1], Seats.on(patch, places).normals)
        loops.append(tuple(loop))
    return replace(patch, trims=(WHOLE_PATCH, *loops)) if loops else patch


def _trim(patch: Patch, places: Floats, along: Floats, plane: FlatPlane | None, tolerance: float, gap: float) -> Trim:
    """A fair curve through the first and the last of some places and near the rest, kept in any plane."""
    at = np.linspace(0, 1, POINTS)
    wanted = points_at(places, along, at)
    for spans in range(1, MOST_SPANS):
        knots = clamped(np.linspace(0, 1, spans + 1)[1:-1])
        shares = basis_matrix(knots, at)
        inner = np.linalg.lstsq(shares[:, 1:-1], wanted - shares[:, [0, -1]] @ places[[0, -1]])[0]
        curve = Trim(np.concatenate([places[:1], inner, places[-1:]]), knots, 3)
        if np.linalg.norm(patch.at(curve.evaluate(at)) - patch.at(wanted), axis=1).max() <= tolerance:
            break
    return curve if plane is None else following(lambda at: _into_planes(patch, curve.evaluate(at), [plane]), gap, patch.at)


def _into_planes(patch: Patch, places: Floats, planes: list[FlatPlane | None]) -> Floats:
    """The places, moved as little as puts their points into some planes."""
    given = [plane for plane in planes if plane is not None]
    for _ in range(NEWTON_STEPS if given else 0):
        seats = Seats.on(patch, places)
        tangents = np.stack([seats.along_u, seats.along_v], axis=-1)
        sizes = np.linalg.norm(tangents, axis=1)
        slopes = np.array([plane.normal for plane in given]) @ tangents / sizes[:, None]
        heights = np.column_stack([plane.heights(seats.points) for plane in given])
        places = places - np.einsum("ijk,ik->ij", np.linalg.pinv(slopes, rcond=1e-2), heights) / sizes
    return places
