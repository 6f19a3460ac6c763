"""Find the parameters at which a patch comes nearest to some points."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import NdBSpline
from scipy.spatial import KDTree

from hullgeom.core.arrays import Floats
from hullgeom.geometry.mesh.topology import dot, unit_vectors
from hullgeom.geometry.nurbs.bezier import divided
from hullgeom.geometry.nurbs.patch import Patch

# A step in the parameters is no longer than this, so that a point does not leap onto another fold of the surface.
LONGEST_STEP = 0.03
# Where the two tangents are nearly one, this share of their squares keeps the step short.
STEADYING = 1e-4
# A point that is stuck starts again from the nearest of so many probes in each span, but stays this near its own place.
PROBES, FARTHEST_FROM_HOME = 4, 0.2


class Seats(NamedTuple):
    """Places on a patch, with its points and its two tangents there."""

    places: Floats
    points: Floats
    along_u: Floats
    along_v: Floats

    @classmethod
    def on(cls, patch: Patch, places: Floats) -> "Seats":
        """The seats at some (u, v)."""
        spline = NdBSpline(patch.knots, patch.control, patch.degrees)
        return cls(places, *(np.asarray(spline(places, nu=order), dtype=float) for order in ((0, 0), (1, 0), (0, 1))))

    @property
    def normals(self) -> Floats:
        """The unit normals."""
        return unit_vectors(np.cross(self.along_u, self.along_v))


def seated_afresh(patch: Patch, seats: Seats, targets: Floats, homes: Floats, limits: Floats, beyond: float) -> Seats:
    """The seats, with each that is farther than `beyond` from its target tried again from other places."""
    stuck = np.flatnonzero(np.linalg.norm(targets - seats.points, axis=1) > beyond)
    if not len(stuck):
        return seats
    lines = [divided(np.unique(knots), PROBES) for knots in patch.knots]
    nearest = KDTree(patch.evaluate(*lines).reshape(-1, 3)).query(targets[stuck])[1]
    probes = np.column_stack([line[k] for line, k in zip(lines, np.divmod(nearest, len(lines[1])), strict=True)])
    seats = Seats(*(column.copy() for column in seats))
    for starts in (homes[stuck], probes):
        tried = reseated(patch, starts.clip(limits[stuck, 0], limits[stuck, 1]), targets[stuck], limits[stuck], 3)
        old, new = (np.linalg.norm(points - targets[stuck], axis=1) for points in (seats.points[stuck], tried.points))
        is_better = (new < old) & (np.abs(tried.places - homes[stuck]).max(axis=1) < FARTHEST_FROM_HOME)
        for column, values in zip(seats, tried, strict=True):
            column[stuck[is_better]] = values[is_better]
    return seats


def reseated(patch: Patch, places: Floats, targets: Floats, limits: Floats, steps: int) -> Seats:
    """The seats after some steps towards the targets. `limits` has the least and the greatest (u, v) of each."""
    seats, is_free = Seats.on(patch, places), limits[:, 0] < limits[:, 1]
    lengths = np.ones(len(places))
    for _ in range(steps):
        misses = targets - seats.points
        along_u, along_v = seats.along_u * is_free[:, :1], seats.along_v * is_free[:, 1:]
        uu, uv, vv = dot(along_u, along_u), dot(along_u, along_v), dot(along_v, along_v)
        steady = STEADYING * np.sqrt(uu * vv) + 1e-12 * (uu + vv) + 1e-100
        uu, vv, to_u, to_v = uu + steady, vv + steady, dot(misses, along_u), dot(misses, along_v)
        step = np.column_stack([vv * to_u - uv * to_v, uu * to_v - uv * to_u]) / (uu * vv - uv**2)[:, None]
        step *= (lengths / np.maximum(np.abs(step).max(axis=1) / LONGEST_STEP, 1))[:, None]
        tried = Seats.on(patch, np.clip(seats.places + step, limits[:, 0], limits[:, 1]))
        is_nearer = dot(targets - tried.points, targets - tried.points) <= dot(misses, misses)
        seats = Seats(*(np.where(is_nearer[:, None], new, old) for new, old in zip(tried, seats, strict=True)))
        lengths = np.where(is_nearer, lengths, lengths / 4)
    return seats
