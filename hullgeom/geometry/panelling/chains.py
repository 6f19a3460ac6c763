"""The corners of a curve along the edges of a mesh, and how many panels it needs."""

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.mesh.edge_chains import angles_between, girths, points_at, turns_along
from hullgeom.geometry.mesh.topology import unit_vectors

# A curve's turn is measured over this share of a panel to each side, so that the mesh's own noise is no corner.
CORNER_REACH = 1 / 6
# A curve has a corner where it turns by the first angle at one point, or by the second within that reach.
KINK, TIP = np.radians(25), np.radians(70)
# In a bend, panels are up to this many times narrower than on a flat. More would make them slender.
NARROWEST = 2.4
# A curve's bends are sampled this often along a panel, and blurred so that the facets of a coarse mesh do not show.
SAMPLES_A_PANEL, BLUR = 8, np.array([1, 2, 3, 3, 2, 1]) / 12


def corners_of(points: Floats, size: float) -> list[int]:
    """The points at which a curve has a corner that panels of this size must keep. Its ends are not among them."""
    along, reach = girths(points), CORNER_REACH * size
    if len(points) < 3 or along[-1] < reach:
        return []
    is_closed = bool((points[0] == points[-1]).all())

    wide, close = turns_along(points, reach), turns_along(points, reach / 8)
    is_corner = (np.minimum(wide, close) > KINK) | (wide > TIP)
    if not is_closed:
        is_corner &= np.minimum(along, along[-1] - along) > reach / 2
    candidates, kept = np.flatnonzero(is_corner), list[int]()
    for k in candidates[np.argsort(-(wide + close)[candidates])].tolist():
        if (np.linalg.norm(points[kept] - points[k], axis=1) > (reach if close[k] > KINK else 2 * reach)).all():
            kept.append(k)
    return sorted(kept)


def panels_along(points: Floats, size: float, turn: float) -> tuple[Floats, Floats]:
    """Distances along a curve, and the number of panels that it needs up to each.

    A panel spans about `size` on a flat, and about the angle `turn` in a bend.
    """
    along = girths(points)
    places = np.linspace(0, along[-1], max(4, round(SAMPLES_A_PANEL * along[-1] / size)) + 1)
    directions = unit_vectors(np.diff(points_at(points, along, places), axis=0))
    bends = np.pad(angles_between(directions[:-1], directions[1:]), len(BLUR) // 2, mode="symmetric")
    step = places[1] / size
    shares = np.minimum(np.hypot(step, np.convolve(bends, BLUR, mode="valid") / turn), NARROWEST * step)
    return places, np.concatenate([[0.0], np.cumsum(shares)])
