"""How far a fitted hull is from its source. It is measured on the two closed meshes, and trusts nothing of the fit."""

from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.mesh.clipping import below
from hullgeom.geometry.mesh.nearest_points import NearestPoints, blended, spread_over
from hullgeom.geometry.mesh.topology import area_vectors

# Each surface is measured at its vertices, and at so many points that are spread evenly over its area.
SPREAD_POINTS = 25_000
# The distances above this quantile are made sure of, but not those below this share of the size; so many at a time.
GREATEST, ROUNDING, MOST_AT_ONCE, ROUNDS = 0.988, 1e-12, 2500, 2
# The displacement is compared at these shares of the depth.
DRAFTS = (0.5, 0.75)


class Deviation(NamedTuple):
    """The distances between two hulls, taken both ways.

    Attributes:
        usual, worst, place: The distance that 99 % of the area keeps, the greatest one, and where that is.
        volume, displacement: The change of the whole volume as a share of it, and the greatest one at the `DRAFTS`.
        at_vertices: The distance of each vertex of the fitted hull, positive outside the source.
    """

    usual: float
    worst: float
    place: Floats
    volume: float
    displacement: float
    at_vertices: Floats


def deviation_of(
    source: NearestPoints, source_vertices: Floats, fitted: NearestPoints, fitted_vertices: Floats
) -> Deviation:
    """The deviation between two hulls."""
    points, distances, even = [], [], []
    for one, vertices, other in ((source, source_vertices, fitted), (fitted, fitted_vertices, source)):
        faces, weights = spread_over(one.areas, SPREAD_POINTS)
        points.append(np.concatenate([blended(one.corners[faces], weights), vertices]))
        distances.append(_distances(other, points[-1]))
        even.append(np.abs(distances[-1][:SPREAD_POINTS]))
    gaps = np.abs(np.concatenate(distances))
    keel, top = source_vertices[:, 2].min(), source_vertices[:, 2].max()
    levels = [keel + share * (top - keel) for share in DRAFTS] + [2 * top - keel]
    before, after = (np.array([_volume_below(hull.corners, level) for level in levels]) for hull in (source, fitted))
    *afloat, whole = (after / before - 1).tolist()
    place = np.concatenate(points)[gaps.argmax()]
    usual = float(np.quantile(even, 0.99))
    return Deviation(usual, float(gaps.max()), place, whole, max(afloat, key=abs), distances[1][SPREAD_POINTS:])


def _distances(mesh: NearestPoints, points: Floats) -> Floats:
    """The distances of points from a mesh. The quick search may overstate some, so the greatest are made sure of."""
    distances, is_sure = mesh.to(points).distances, np.zeros(len(points), dtype=bool)
    for _ in range(ROUNDS):
        gaps = np.abs(distances)
        least = min(np.quantile(gaps[:SPREAD_POINTS], GREATEST), np.quantile(gaps, GREATEST))
        doubtful = np.flatnonzero(~is_sure & (gaps > max(least, ROUNDING * np.ptp(points))))
        doubtful = doubtful[np.argsort(-gaps[doubtful])[:MOST_AT_ONCE]]
        distances[doubtful], is_sure[doubtful] = mesh.to(points[doubtful], 0.0).distances, True
    return distances


def _volume_below(corners: Floats, level: float) -> float:
    wet = below(corners, np.array([0.0, 0.0, 1.0]), level)[0]
    return float((wet[..., 2].mean(axis=1) - level) @ area_vectors(wet)[:, 2])
