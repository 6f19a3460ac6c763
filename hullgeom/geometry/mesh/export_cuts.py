"""What is written of a hull's mesh: one half, the wetted part, and a form that any reader finds closed."""

from typing import Any

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.clipping import below
from hullgeom.geometry.mesh.solid import wedges
from hullgeom.geometry.mesh.topology import Edges, weld, without_folds

# A vertex within this share of the hull's size from a cutting plane is put into it, so that no sliver is left.
IN_THE_PLANE = 1e-7


def solid_of(vertices: Floats, faces: Ints) -> Any:
    """A closed mesh as manifold3d's solid, which is empty if the mesh is not closed."""
    from manifold3d import Manifold, Mesh64

    vertices, faces = unpinched(vertices, faces)
    return Manifold(Mesh64(np.array(vertices), np.array(faces, dtype=np.uint64)))


def mesh_of(solid: Any) -> tuple[Floats, Ints]:
    """The vertices and faces of such a solid."""
    mesh = solid.to_mesh64()
    return np.array(mesh.vert_properties[:, :3]), np.array(mesh.tri_verts, dtype=np.int64)


def port_half(vertices: Floats, faces: Ints, plane: float) -> tuple[Floats, Ints]:
    """What lies to port of y = `plane`, closed by a wall there."""
    vertices, faces = mesh_of(solid_of(_snapped(vertices, 1, plane), faces).trim_by_plane((0, 1, 0), plane))
    return without_folds(*weld(_snapped(vertices, 1, plane)[faces]))


def wetted(vertices: Floats, faces: Ints, on_water: Floats, pitch: float, plane: float | None) -> tuple[Floats, Ints]:
    """The open surface under water, pitched bow down and lowered until the water is z = 0; to port of any `plane`."""
    turn = np.array([[np.cos(pitch), 0, np.sin(pitch)], [0, 1, 0], [-np.sin(pitch), 0, np.cos(pitch)]])
    vertices = _snapped((vertices - on_water) @ turn.T + on_water * (1, 1, 0), 2, 0.0)
    corners = below((vertices if plane is None else _snapped(vertices, 1, plane))[faces], np.eye(3)[2], 0.0)[0]
    if plane is not None:
        corners = below(corners, -np.eye(3)[1], -plane)[0]
    return weld(_snapped(corners.reshape(-1, 3), 2, 0.0).reshape(-1, 3, 3) + 0.0)


def _snapped(points: Floats, axis: int, level: float) -> Floats:
    points = points.copy()
    if len(points):
        points[np.abs(points[:, axis] - level) <= IN_THE_PLANE * np.ptp(points, axis=0).max(), axis] = level
    return points


def in_single_precision(vertices: Floats, faces: Ints) -> tuple[Floats, Ints]:
    """With the corners merged that single precision cannot tell apart, so that the file is closed as it is read."""
    vertices, faces = without_folds(*weld(vertices.astype(np.float32).astype(float)[faces] + 0.0))
    vertices, faces = unpinched(vertices, faces) if len(faces) else (vertices, faces)
    return vertices.astype(np.float32).astype(float), faces


def unpinched(vertices: Floats, faces: Ints) -> tuple[Floats, Ints]:
    """With two faces at every edge. Where solids touch along one, all but the first get a vertex of their own on it."""
    while (edges := Edges(faces)).count.max() > 2:
        points, added, faces, changed, rank = [], [], faces.copy(), set[int](), dict[int, int]()
        for pair in wedges(vertices, faces, edges).tolist():
            edge = int(edges.index[pair[0]])
            rank[edge] = rank.get(edge, -1) + 1
            if (not rank[edge] and edges.count[edge] > 3) or changed & {side // 3 for side in pair}:
                continue
            a, b = vertices[np.sort(edges.ends(np.array(pair[:1]))[0])]
            points.append(a + (b - a) / edges.count[edge] * (rank[edge] + 1))
            for face, corner in (divmod(side, 3) for side in pair):
                added.append(faces[face].copy())
                added[-1][corner] = faces[face, (corner + 1) % 3] = len(vertices) + len(points) - 1
                changed.add(face)
        if not points:
            break
        vertices, faces = np.concatenate([vertices, points]), np.concatenate([faces, added])
    return vertices, faces
