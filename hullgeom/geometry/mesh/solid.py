"""What makes a mesh the boundary of a solid. On any other mesh, sums over triangles give wrong numbers in silence."""

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import GeometryError
from hullgeom.core.findings import near
from hullgeom.geometry.mesh.rays import miscounted
from hullgeom.geometry.mesh.topology import Edges, about_the_middle, areas, bounds_of, components, cone_volumes

# A body thinner than this share of the hull's size is a sheet with two sides.
THINNEST_BODY = 1e-9
# Bodies that only touch can share this much of their volume through the rounding of an STL's coordinates.
OVERLAP_BY_ROUNDING = 1e-6


def require_solid(vertices: Floats, faces: Ints) -> None:
    """Raise unless the mesh is closed, and its bodies face outward and lie apart. The error gives only the fault."""
    if len(faces) < 4:
        raise GeometryError("too few triangles have an area")
    edges = Edges(faces)
    for side in edges.sides(edges.balance != 0)[:1]:
        raise GeometryError(f"the surface is open near {near(vertices[edges.start[side]])}")
    body = bodies_of(vertices, faces, edges)
    volumes, least = body_volumes(vertices, faces, body)
    for number in np.flatnonzero(volumes <= least)[:1]:
        raise GeometryError(f"the body near {near(vertices[faces[body == number]].mean(axis=(0, 1)))} has no volume")
    if body.max() > 0:
        volume, place = miscounted(vertices, faces)
        if volume > OVERLAP_BY_ROUNDING * volumes.sum():
            raise GeometryError(f"two bodies overlap near {near(place)}")


def wedges(vertices: Floats, faces: Ints, edges: Edges) -> Ints:
    """At the edges that more than two faces share, the pairs of sides that have solid between them."""
    pairs = [np.empty((0, 2), dtype=np.int64)]
    for at, number in zip(edges.first[edges.count > 2], edges.count[edges.count > 2], strict=True):
        sides = edges.order[at : at + number]
        low, high = sorted((edges.start[sides[0]], edges.end[sides[0]]))
        axis = vertices[high] - vertices[low]
        spokes = np.cross(axis, vertices[faces[sides // 3, (sides + 2) % 3]] - vertices[low])
        angle = np.arctan2(np.cross(spokes[0], spokes) @ axis, spokes @ spokes[0] * np.linalg.norm(axis))
        sides = sides[np.lexsort((edges.start[sides] == high, angle))]
        falling = edges.start[sides] == high
        # Like brackets, so that every side finds a partner even where the solids overlap.
        depth = np.cumsum(np.where(falling, 1, -1))
        sides, level = (np.roll(each, -1 - depth.argmin()) for each in (sides, depth + ~falling))
        pairs.append(sides[np.argsort(level, kind="stable")][: number // 2 * 2].reshape(-1, 2))
    return np.concatenate(pairs)


def bodies_of(vertices: Floats, faces: Ints, edges: Edges) -> Ints:
    """For each face of a closed mesh, the number of its body. Bodies that only touch along an edge are separate."""
    joined = np.concatenate([np.column_stack(edges.pairs()), wedges(vertices, faces, edges)]) // 3
    return components(len(faces), joined[:, 0], joined[:, 1])


def body_volumes(vertices: Floats, faces: Ints, body: Ints) -> tuple[Floats, Floats]:
    """Each body's signed volume, and the volume below which it would be a mere sheet."""
    corners = about_the_middle(vertices, faces)
    least = np.bincount(body, areas(corners)) * THINNEST_BODY * np.ptp(bounds_of(vertices), axis=0).max()
    return np.bincount(body, cone_volumes(corners)).astype(float), least
