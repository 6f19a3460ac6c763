"""What makes a mesh the boundary of a solid. On any other mesh, sums over triangles give wrong numbers in silence."""

import numpy as np
from numpy.typing import ArrayLike

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import GeometryError, InputError
from hullgeom.core.findings import near
from hullgeom.core.options import LARGEST
from hullgeom.geometry.mesh.rays import miscounted
from hullgeom.geometry.mesh.topology import Edges, bounds_of, components, dot, face_cones, face_vectors, weld

# A body thinner than this share of the hull's size is a sheet with two sides.
THINNEST_BODY = 1e-9
# Bodies that only touch can share this much of their volume through the rounding of an STL's coordinates.
OVERLAP_BY_ROUNDING = 1e-6
# The thin ends of one meshed body may fold through each other by this share of its volume, the default tolerance.
SLIGHT_FOLD = 1e-4


def require_solid(vertices: Floats, faces: Ints) -> None:
    """Raise unless the mesh is closed, and its bodies face outward and lie apart. The error gives only the fault."""
    if len(faces) < 4:
        raise GeometryError("too few triangles have an area")
    body = bodies_of(vertices, faces, _closed_edges(vertices, faces))
    volumes, least = body_volumes(vertices, faces, body)
    if len(sheets := np.flatnonzero(volumes <= least)):
        raise GeometryError(f"the body near {near(vertices[faces[body == sheets[0]]].mean(axis=(0, 1)))} has no volume")
    if body.max() > 0:
        volume, place = miscounted(vertices, faces)
        if volume > OVERLAP_BY_ROUNDING * volumes.sum():
            raise GeometryError(f"two bodies overlap near {near(place)}")


def require_a_boundary(vertices: Floats, faces: Ints) -> None:
    """Raise unless sums over a caller's triangles are those of a solid. The error gives only the fault.

    Unlike `require_solid`, this lets triangles repeat their corners, and a body have a cavity.
    """
    vertices, faces = weld(vertices[faces] + 0.0)
    if len(faces) < 4:
        raise GeometryError("too few triangles have an area")
    volumes, least = body_volumes(vertices, faces, bodies_of(vertices, faces, _closed_edges(vertices, faces)))
    if volumes.sum() < -least.sum():
        raise GeometryError("its triangles face inward")
    if volumes.sum() <= least.sum():
        raise GeometryError("it has no volume")
    volume, place = miscounted(vertices, faces)
    if volume > (OVERLAP_BY_ROUNDING if len(volumes) > 1 else SLIGHT_FOLD) * volumes.sum():
        raise GeometryError(f"it overlaps itself or faces inward near {near(place)}")


def mesh_arrays(name: str, vertices: ArrayLike, faces: ArrayLike, *, most_corners: int = 3) -> tuple[Floats, Ints]:
    """Copies of a caller's vertices and faces, once their shapes, their numbers and their indices are checked."""
    try:
        points, corners = np.array(vertices, dtype=float, order="C"), np.array(faces, dtype=float, order="C")
    except (TypeError, ValueError):
        raise InputError(f"{name}: vertices and faces must each be rows of numbers, all of one length.") from None
    if points.ndim != 2 or points.shape[1] != 3:
        raise InputError(f"{name}: vertices has the shape {points.shape}. Give (n, 3), with x, y and z in each row.")
    if corners.ndim != 2 or not 3 <= corners.shape[1] <= most_corners:
        raise InputError(f"{name}: faces has the shape {corners.shape}. Give (n, 3), with a triangle in each row.")
    if len(rows := np.flatnonzero(~(np.abs(points) < LARGEST).all(axis=1))):
        raise InputError(f"{name}: vertices[{rows[0]}] is {points[rows[0]].tolist()}. Give finite coordinates.")
    if len(
        rows := np.flatnonzero(~((corners >= 0) & (corners < len(points)) & (corners == corners.round())).all(axis=1))
    ):
        raise InputError(
            f"{name}: faces[{rows[0]}] is [{', '.join(f'{index:.10g}' for index in corners[rows[0]])}], but there "
            f"are {len(points)} vertices. Pass the vertices before the faces, and count the indices from 0."
        )
    return points, corners.astype(np.int64)


def _closed_edges(vertices: Floats, faces: Ints) -> Edges:
    edges = Edges(faces)
    if len(sides := edges.sides(edges.balance != 0)):
        place = near(vertices[edges.start[sides[0]]])
        if (edges.count[edges.balance != 0] % 2 == 0).all():
            raise GeometryError(f"neighbouring triangles face opposite ways near {place}")
        raise GeometryError(f"the surface is open near {place}")
    return edges


def wedges(vertices: Floats, faces: Ints, edges: Edges, touching: float = 0.0) -> Ints:
    """The pairs of sides that have solid between them, at the edges that more than two faces share.

    Faces that meet at less than `touching` radians lie against each other, whichever way rounding has turned them.
    """
    pairs = [np.empty((0, 2), dtype=np.int64)]
    for at, number in zip(edges.first[edges.count > 2], edges.count[edges.count > 2], strict=True):
        sides = edges.order[at : at + number]
        low, high = sorted((edges.start[sides[0]], edges.end[sides[0]]))
        axis = vertices[high] - vertices[low]
        spokes = np.cross(axis, vertices[faces[sides // 3, (sides + 2) % 3]] - vertices[low])
        angle = np.arctan2(np.cross(spokes[0], spokes) @ axis, spokes @ spokes[0] * np.linalg.norm(axis))
        if touching:
            apart = np.abs((angle[:, None] - angle + np.pi) % (2 * np.pi) - np.pi)
            angle = angle[(apart < touching).argmax(axis=1)]
        sides = sides[np.lexsort((edges.start[sides] == high, angle))]
        falling = edges.start[sides] == high
        # Like brackets, so that every side finds a partner even where the solids overlap.
        depth = np.cumsum(np.where(falling, 1, -1))
        sides, level = (np.roll(row, -1 - depth.argmin()) for row in (sides, depth + ~falling))
        pairs.append(sides[np.argsort(level, kind="stable")][: number // 2 * 2].reshape(-1, 2))
    return np.concatenate(pairs)


def bodies_of(vertices: Floats, faces: Ints, edges: Edges) -> Ints:
    """The number of the body of each face of a closed mesh. Bodies that only touch along an edge are separate."""
    if edges.count.max(initial=0) <= 2:
        return edges.sheets()
    joined = np.concatenate([np.column_stack(edges.pairs()), wedges(vertices, faces, edges)]) // 3
    return components(len(faces), joined[:, 0], joined[:, 1])


def body_volumes(vertices: Floats, faces: Ints, body: Ints) -> tuple[Floats, Floats]:
    """Each body's signed volume, and the volume below which it would be a mere sheet."""
    (low, high), normals = bounds_of(vertices), face_vectors(vertices, faces)
    least = np.bincount(body, np.sqrt(dot(normals, normals))) * THINNEST_BODY * (high - low).max()
    return np.bincount(body, face_cones(vertices, faces, (low + high) / 2)).astype(float), least


def unpinched(vertices: Floats, faces: Ints) -> tuple[Floats, Ints]:
    """The mesh with two faces at every edge.

    Where solids touch along one, all but the first get a vertex of their own on it.
    """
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
