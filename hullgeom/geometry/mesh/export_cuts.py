"""What is written of a hull's mesh: one half, the wetted part, and a form that any reader finds closed."""

import math

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import GeometryError
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.clipping import below
from hullgeom.geometry.mesh.solid import unpinched
from hullgeom.geometry.mesh.topology import weld, without_folds

# A vertex within this share of the hull's size from a cutting plane is put into it, so that no sliver is left.
IN_THE_PLANE = 1e-7


def port_half(vertices: Floats, faces: Ints, plane: float) -> tuple[Floats, Ints]:
    """What lies to port of y = `plane`, closed by a wall there."""
    from hullgeom.geometry.mesh.booleans import mesh_of, solid_of

    vertices, faces = mesh_of(solid_of(_snapped(vertices, 1, plane), faces).trim_by_plane((0, 1, 0), plane))
    return without_folds(*weld(_snapped(vertices, 1, plane)[faces]))


def pitched(points: Floats, pitch: float) -> Floats:
    """The points turned about the y axis, bow down."""
    turn = np.array([[np.cos(pitch), 0, np.sin(pitch)], [0, 1, 0], [-np.sin(pitch), 0, np.cos(pitch)]])
    turned: Floats = points @ turn.T
    return turned


def wetted(vertices: Floats, faces: Ints, on_water: Floats, pitch: float, plane: float | None) -> tuple[Floats, Ints]:
    """The open surface under water, pitched bow down and lowered until the water is z = 0; to port of any `plane`."""
    vertices = _snapped(pitched(vertices - on_water, pitch) + on_water * (1, 1, 0), 2, 0.0)
    corners = below((vertices if plane is None else _snapped(vertices, 1, plane))[faces], np.eye(3)[2], 0.0)[0]
    if plane is not None:
        corners = _snapped(below(corners, -np.eye(3)[1], -plane)[0].reshape(-1, 3), 1, plane)
    return weld(_snapped(corners.reshape(-1, 3), 2, 0.0).reshape(-1, 3, 3) + 0.0)


def wetted_at(
    hull: Hull, draft: float, trim: float, plane: float | None, *, is_mirrored: bool = False
) -> tuple[Floats, Ints]:
    """What `wetted` gives of a hull at a draft and a trim, or of its mirror image in y = 0. A dry hull is refused."""
    mesh = (hull.vertices * (1, -1, 1), hull.faces[:, ::-1]) if is_mirrored else (hull.vertices, hull.faces)
    vertices, faces = wetted(*mesh, np.array([hull.midship, 0, draft]), -math.atan(trim / hull.lpp), plane)
    if not len(faces):
        raise GeometryError(
            f"{hull.name} is out of the water at a draft of {draft:g} m: its keel is at z = {hull.bounds[0, 2]:.5g}. "
            "Give a greater draft."
        )
    return vertices, faces


def _snapped(points: Floats, axis: int, level: float) -> Floats:
    points = points.copy()
    if len(points):
        points[np.abs(points[:, axis] - level) <= IN_THE_PLANE * np.ptp(points, axis=0).max(), axis] = level
    return points


def in_single_precision(vertices: Floats, faces: Ints) -> tuple[Floats, Ints]:
    """The mesh with the corners merged that single precision cannot tell apart, so that its file is closed."""
    vertices, faces = without_folds(*weld(vertices.astype(np.float32).astype(float)[faces] + 0.0))
    vertices, faces = unpinched(vertices, faces) if len(faces) else (vertices, faces)
    return vertices.astype(np.float32).astype(float), faces
