"""Whether a file whose format has y up really has. Many programs write a model with z up into it as it is."""

from dataclasses import replace

import numpy as np

from hullgeom.converters.contents import Contents
from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding
from hullgeom.core.options import LARGEST
from hullgeom.geometry.mesh.topology import Edges, areas, bounds_of, weld

Y, Z = 1, 2
# The skewness of a surface is below the first if it is its own mirror image but for some fittings, and below the
# second if it is so but for the way in which it was meshed. From keel to deck a ship's is 0.1 or more.
NEARLY_MIRRORED, MIRRORED = 0.03, 0.002
# One skewness is clearly the greater if it is so many times the other.
CLEARLY = 5
# A body is centred on a plane, or ends at it, within this share of its size across that plane.
ON_THE_PLANE = 1e-3
# The weights of a triangle's corners in seven points, and the weights of those, which integrate any cubic exactly.
POINTS = np.vstack([np.eye(3), (1 - np.eye(3)) / 2, np.full(3, 1 / 3)])
WEIGHTS = np.array([3, 3, 3, 8, 8, 8, 27]) / 60


def with_y_up(contents: Contents) -> Contents:
    """The contents with y up, unless their shape clearly has its centreplane square to y."""
    corners = np.concatenate([np.empty((0, 3, 3)), *(part.corners for part in contents.parts)])
    if not (np.abs(corners) < LARGEST).all() or not areas(corners).any() or not (sign := _sign_of_z_up(corners)):
        return replace(contents, up="y")
    message = (
        f"Files of this format usually have y up, but the body {sign}. So z was taken as up. "
        "If that is wrong, give --up."
    )
    return replace(contents, findings=(*contents.findings, Finding("axes", "note", message)))


def _sign_of_z_up(corners: Floats) -> str | None:
    bounds, skews = bounds_of(corners.reshape(-1, 3)), _skewness(corners)
    near = ON_THE_PLANE * np.ptp(bounds, axis=0)
    is_centred = np.abs(bounds.mean(axis=0)) <= near
    if skews[Y] < NEARLY_MIRRORED and skews[Z] > max(CLEARLY * skews[Y], MIRRORED):
        return "is symmetric about a plane of constant y, and not about one of constant z"
    if skews[Y] < NEARLY_MIRRORED and skews[Y] < max(CLEARLY * skews[Z], MIRRORED):
        return "is centred on y = 0, and not on z = 0" if is_centred[Y] and not is_centred[Z] else None
    if skews[Z] > NEARLY_MIRRORED and not is_centred[Z] and _open_sides(corners, bounds, near) == [Y]:
        return "is a half that is open at y = 0"
    return None


def _skewness(corners: Floats) -> Floats:
    """For each axis, the largest moment of the surface up to the third that a mirror image would cancel.

    Lengths are in units of the surface's own spread along each axis. The moments do not depend on the triangles.
    """
    shares = areas(corners) / areas(corners).sum()
    corners = corners - shares @ corners.mean(axis=1)
    second, third = np.zeros((3, 3)), np.zeros((3, 3, 3))
    for point, weight in zip(POINTS, WEIGHTS, strict=True):
        places = point @ corners
        weighted = places * (weight * shares)[:, None]
        second += weighted.T @ places
        third += [(weighted * places[:, [k]]).T @ places for k in range(3)]
    spread = np.sqrt(np.diag(second)) + np.finfo(float).eps * np.abs(corners).max()
    second, third = second / np.outer(spread, spread), third / np.einsum("i,j,k->ijk", spread, spread, spread)
    signs = 1 - 2 * np.eye(3)
    odd = ((second[np.outer(sign, sign) < 0], third[np.einsum("i,j,k->ijk", sign, sign, sign) < 0]) for sign in signs)
    return np.array([np.abs(np.concatenate(moments)).max() for moments in odd])


def _open_sides(corners: Floats, bounds: Floats, near: Floats) -> list[int]:
    """Which of y = 0 and z = 0 the body ends at with an open edge. A keel at z = 0 lies in the centreplane too."""
    vertices, faces = weld(corners)
    edges = Edges(faces)
    is_on = np.abs(vertices[edges.ends(edges.sides(edges.count == 1))]).max(axis=1) <= near
    ends_there = np.abs(bounds).min(axis=0) <= near
    return [axis for axis, other in ((Y, Z), (Z, Y)) if ends_there[axis] and (is_on[:, axis] & ~is_on[:, other]).any()]
