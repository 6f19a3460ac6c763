"""The proof that a mesh bounds a solid. On any other mesh, sums over triangles give wrong numbers in silence."""

import numpy as np

from hullgeom.arguments import Floats, Ints
from hullgeom.errors import GeometryError
from hullgeom.geometry.mesh import area_vectors, compact, components, cone_volumes, directed_edges, edge_keys

# A body thinner than this share of the hull's size is a sheet with two sides.
THINNEST_BODY = 1e-9
# Bodies that only touch can share this much of the smaller one through the rounding of an STL's coordinates.
OVERLAP_BY_ROUNDING = 1e-6
MOST_BODIES = 2000


def require_solid(name: str, vertices: Floats, faces: Ints) -> None:
    """Raise unless the mesh is closed, faces outward, and encloses no space twice."""
    if len(faces) < 4:
        raise GeometryError(f"{name} has {len(faces)} triangles with an area, too few for a solid. Export it again.")
    body = components(len(faces), *_neighbours(name, vertices, faces))
    _require_outward(name, vertices, faces, body)
    if body.max() > 0:
        _require_apart(name, vertices, faces, body)


def _near(points: Floats) -> str:
    return "({:.5g}, {:.5g}, {:.5g})".format(*points.reshape(-1, 3).mean(axis=0) + 0.0)


def _require_single_faces(name: str, vertices: Floats, faces: Ints) -> None:
    corners = np.sort(faces, axis=1)
    corners = corners[np.lexsort(corners.T)]
    doubled = corners[1:][(corners[1:] == corners[:-1]).all(axis=1)]
    if len(doubled):
        raise GeometryError(
            f"{name} has {len(doubled)} doubled triangles, the first near {_near(vertices[doubled[0]])}. "
            "Remove the doubled faces, or unite the bodies that share them, and export it again."
        )


def _neighbours(name: str, vertices: Floats, faces: Ints) -> tuple[Ints, Ints]:
    """The pairs of faces that alone share an edge. Raises where an edge has no partner running the other way."""
    start, end = directed_edges(faces)
    key = edge_keys(start, end, len(vertices))
    order = np.argsort(key)
    first = np.flatnonzero(np.diff(key[order], prepend=-1))
    count = np.diff(first, append=len(key))
    balance = np.add.reduceat(np.where(start < end, 1, -1)[order], first)
    if (loose := order[first[count % 2 == 1]]).size:
        ends = vertices[np.column_stack([start[loose], end[loose]])]
        span = ", ".join(f"{a} {ends[..., k].min():.5g} to {ends[..., k].max():.5g}" for k, a in enumerate("xyz"))
        raise GeometryError(
            f"{name} is not closed: {len(loose)} edges are open, within {span}. "
            "Close the deck, the transom and any gaps, mirror a half hull, and export it again."
        )
    if (crossed := order[first[balance != 0]]).size:
        raise GeometryError(
            f"{name} has triangles that face inward next to ones that face outward, along {len(crossed)} edges, the "
            f"first near {_near(vertices[[start[crossed[0]], end[crossed[0]]]])}. "
            "Unify the normals and export it again."
        )
    paired = first[count == 2]
    if (count > 2).any():
        _require_single_faces(name, vertices, faces)
        return _with_fans(vertices, faces, order, paired, first[count > 2], count[count > 2])
    return order[paired] // 3, order[paired + 1] // 3


def _with_fans(vertices: Floats, faces: Ints, order: Ints, paired: Ints, first: Ints, count: Ints) -> tuple[Ints, Ints]:
    """Add the pairs at edges that more than two faces share: each face with the next one round the solid wedge."""
    start, end = directed_edges(faces)
    pairs = [np.column_stack([order[paired], order[paired + 1]])]
    for at, number in zip(first, count, strict=True):
        edges = order[at : at + number]
        low, high = sorted((start[edges[0]], end[edges[0]]))
        axis = vertices[high] - vertices[low]
        spokes = np.cross(axis, vertices[faces[edges // 3, (edges + 2) % 3]] - vertices[low])
        angle = np.arctan2(np.cross(spokes[0], spokes) @ axis / np.linalg.norm(axis), spokes @ spokes[0])
        edges = edges[np.argsort(angle)]
        falling = start[edges] == high
        pairs.append(np.column_stack([edges, np.roll(edges, -1)])[falling & ~np.roll(falling, -1)])
    joined = np.concatenate(pairs) // 3
    return joined[:, 0], joined[:, 1]


def _require_outward(name: str, vertices: Floats, faces: Ints, body: Ints) -> None:
    corners = (vertices - vertices.mean(axis=0))[faces]
    volumes = np.bincount(body, cone_volumes(corners))
    areas = np.bincount(body, np.linalg.norm(area_vectors(corners), axis=1))
    least = areas * THINNEST_BODY * np.ptp(vertices, axis=0).max()
    if (volumes < -least).all():
        raise GeometryError(
            f"{name} is inverted: its triangles face inward, so it encloses {volumes.sum():.6g} m³. "
            "Flip the normals and export it again."
        )
    for number in np.flatnonzero(volumes <= least)[:1]:
        fault = "is inverted, or is an inner skin" if volumes[number] < -least[number] else "encloses no volume"
        raise GeometryError(
            f"{name}: the body near {_near(vertices[faces[body == number]])} {fault}. "
            "Keep only the outer surface, with its normals outward, and export it again."
        )


def _require_apart(name: str, vertices: Floats, faces: Ints, body: Ints) -> None:
    count = int(body.max()) + 1
    if count > MOST_BODIES:
        raise GeometryError(f"{name} has {count} separate bodies; the limit is {MOST_BODIES}. Export the hull alone.")
    meshes = [compact(vertices, faces[body == number]) for number in range(count)]
    low = np.array([points.min(axis=0) for points, _ in meshes])
    high = np.array([points.max(axis=0) for points, _ in meshes])
    boxes_meet = ((low[:, None] < high) & (high[:, None] > low)).all(axis=2)
    suspects = np.argwhere(np.triu(boxes_meet, 1))
    if not len(suspects):
        return

    from manifold3d import Manifold, Mesh64

    solids = {k: Manifold(Mesh64(meshes[k][0], meshes[k][1].astype(np.uint64))) for k in np.unique(suspects)}
    for a, b in suspects:
        shared = (solids[a] ^ solids[b]).volume()
        if shared >= OVERLAP_BY_ROUNDING * min(solids[a].volume(), solids[b].volume()):
            place = _near(np.array([np.maximum(low[a], low[b]), np.minimum(high[a], high[b])]))
            raise GeometryError(
                f"{name}: two bodies overlap by {shared:.6g} m³ near {place}, which would count twice. "
                "Unite them, or keep only the outer one, and export it again."
            )
