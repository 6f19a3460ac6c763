"""Wishes that keep a net orderly, and its surface free of ripples."""

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.fitting.cubics import greville
from hullgeom.geometry.fitting.least_squares import Wishes, along
from hullgeom.geometry.fitting.seating import Seats
from hullgeom.geometry.mesh.topology import dot
from hullgeom.geometry.nurbs.patch import Patch

# Against the source, which weighs 1 at each point: a bend of the net within the surface, and one out of it.
ORDER, STIFFNESS = 1.5e-4, 1e-5
# Points that are closer than so many times the tolerance could pass each other, and are held firmer, up to a limit.
CROWDED, MOST_CROWDED = 20, 50
# Each bend out of the surface also costs its size, times this share of the tolerance. A convex curve has the same sum
# of bends however it is shaped, so this irons out ripples and leaves a bilge as it is.
IRONING = 0.04
# A bend of less than this share of the tolerance is ironed as one of that size.
IRONED = 0.1


def fairing(patch: Patch, tolerance: float, may_crowd: bool = True) -> list[Wishes]:
    """That each point lie between its neighbours, in its row and in its column. No tolerance means no ironing."""
    places = [greville(knots) for knots in patch.knots]
    grid = np.stack(np.meshgrid(*places, indexing="ij"), axis=-1).reshape(-1, 2)
    normals, control = Seats.on(patch, grid).normals, patch.control.reshape(-1, 3)
    numbers = np.arange(len(control)).reshape(patch.control.shape[:2])
    wishes = []
    for lines, steps in ((numbers.T, np.diff(places[0])), (numbers, np.diff(places[1]))):
        points = np.lib.stride_tricks.sliding_window_view(lines, 3, axis=1).reshape(-1, 3)
        before, after = steps[:-1], steps[1:]
        shares = np.tile(
            np.column_stack([after, -before - after, before]) / (before + after)[:, None] * 2, (len(lines), 1)
        )
        across = normals[points[:, 1]]
        bends: Floats = np.abs(dot(np.einsum("ik,ikj->ij", shares, control[points]), across))
        spacing = np.linalg.norm(control[points[:, 2]] - control[points[:, 0]], axis=1) / 2
        crowding = np.minimum(CROWDED * tolerance / (spacing + 1e-300), 0 if may_crowd else MOST_CROWDED)
        order = ORDER * (1 + crowding**2)
        weights = along(
            across, STIFFNESS / ORDER * order + IRONING * tolerance / (bends + IRONED * tolerance + 1e-300), order
        )
        wishes.append(Wishes(points, shares, weights, np.zeros((len(points), 3))))
    return wishes
