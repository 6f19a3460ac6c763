"""How far a lofted hull lies from the curves that define it."""

from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.findings import Finding, fold, near
from hullgeom.core.load_options import LoadOptions, Scope
from hullgeom.geometry.mesh.topology import area_vectors, dot, enclosed_volume, unit_vectors

# A miss gets a warning if it is more than this share of the hull's depth or half-breadth, whichever is greater,
LARGE = 3e-3
# and more than this share of its length, by which a mesh may cut the corner of a thin stem.
ALONG_THE_SHIP = 4e-4
# So does a volume that is off by this share. The mesh's own tolerance is added to the first and to this.
VOLUME_OFF = 1e-3
MOST_LISTED = 4
# So many points are measured at once, which keeps their pairs with triangles few.
POINTS_AT_ONCE = 1000


class NetCheck(NamedTuple):
    """What a hull must agree with: the points of a net's curves and cells, by their labels, and the net's volume."""

    points: dict[str, Floats]
    volume: float

    def measure(self, vertices: Floats, faces: Ints, options: LoadOptions) -> tuple[float, list[Finding]]:
        """A mesh's greatest distance from the net, and findings. Options that reshape a hull take it further."""
        reshaping = set(options.given(Scope.LOFTS))
        distances = distances_from_mesh(np.concatenate(list(self.points.values())), vertices, faces)
        findings = [self._on_distances(distances, options.tolerance, is_reshaped=bool(reshaping - {"camber"}))]
        volume = enclosed_volume(vertices, faces)
        if not reshaping and abs(volume - self.volume) > (VOLUME_OFF + options.tolerance) * volume:
            message = (
                f"The hull encloses {volume:.6g} m³, but the surface through its curves encloses {self.volume:.6g} "
                "m³. Look for a mistyped point or tangent with `hullgeom check --plot`."
            )
            findings.append(Finding("curve-missed", "warning", message))
        return float(distances.max()), findings

    def _on_distances(self, distances: Floats, tolerance: float, *, is_reshaped: bool) -> Finding:
        every = np.concatenate(list(self.points.values()))
        parts = np.split(distances, np.cumsum([len(points) for points in self.points.values()])[:-1])
        misses = [
            (float(part.max()), label, near(points[part.argmax()]))
            for (label, points), part in zip(self.points.items(), parts, strict=True)
        ]
        misses.sort(key=lambda miss: -miss[0])
        length, half_breadth, depth = np.ptp(every, axis=0)
        limit = max((LARGE + tolerance) * max(half_breadth, depth), ALONG_THE_SHIP * length)
        large = [f"{label} by {1000 * miss:.0f} mm near {place}" for miss, label, place in misses if miss > limit]
        if not large:
            miss, label, place = misses[0]
            message = (
                f"The hull lies within {1000 * miss:.1f} mm of its curves and of the surface through them, and within "
                f"{1000 * distances.mean():.1f} mm on average. It is furthest from {label}, near {place}."
            )
            return Finding("curve-missed", "note", message)
        listed = fold(large, MOST_LISTED, "; ")
        if is_reshaped:
            return Finding(
                "curve-missed", "note", f"The options have changed the shape of the hull, so it misses {listed}."
            )
        remedy = "Look there for a mistyped point or tangent with `hullgeom check --plot`."
        return Finding("curve-missed", "warning", f"The hull misses {listed}. {remedy}")


def distances_from_mesh(points: Floats, vertices: Floats, faces: Ints) -> Floats:
    """The distance of each point from the nearest triangle."""
    corners = vertices[faces]
    low, high = corners.min(axis=1), corners.max(axis=1)
    tree = shapely.STRtree(shapely.box(*low[:, ::2].T, *high[:, ::2].T))
    # No triangle is further than the nearest vertex. Most are far nearer, so the search widens by steps.
    distances = np.asarray(KDTree(vertices).query(points)[0], dtype=float)
    reach, waiting = LARGE * float(np.ptp(vertices[:, 2])), np.arange(len(points))
    while len(waiting):
        for block in np.array_split(waiting, len(waiting) // POINTS_AT_ONCE + 1):
            seen = points[block, ::2]
            k, face = tree.query(shapely.box(*(seen - reach).T, *(seen + reach).T))
            k = block[k]
            is_near = (low[face, 1] - reach <= points[k, 1]) & (points[k, 1] <= high[face, 1] + reach)
            np.minimum.at(distances, k[is_near], _from_triangles(points[k[is_near]], corners[face[is_near]]))
        waiting, reach = waiting[distances[waiting] > reach], 3 * reach
    return distances


def _from_triangles(points: Floats, corners: Floats) -> Floats:
    """The distance of each point from its own triangle."""
    sides, rays = np.roll(corners, -1, axis=1) - corners, points[:, None] - corners
    squares = np.maximum(dot(sides, sides), np.finfo(float).tiny)
    shares = np.clip(dot(rays, sides), 0, squares) / squares
    from_the_rim = np.linalg.norm(rays - shares[..., None] * sides, axis=2).min(axis=1)
    normals = unit_vectors(area_vectors(corners))
    is_over = (dot(np.cross(sides, rays), normals[:, None]) > 0).all(axis=1)
    return np.where(is_over, np.abs(dot(rays[:, 0], normals)), from_the_rim)
