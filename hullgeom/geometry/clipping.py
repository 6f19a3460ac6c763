"""The parts of triangles that lie below a plane."""

import numpy as np

from hullgeom.arguments import Floats, Ints


def below(corners: Floats, up: Floats, height: float) -> tuple[Floats, Ints]:
    """Triangles that cover the points with p · up < height, and for each the one that it was cut from.

    Neighbours are cut at exactly the same points, so what was closed is open only in the plane.
    """
    over = corners[..., 0] * up[0] + corners[..., 1] * up[1] + corners[..., 2] * up[2] - height
    wet = (over < 0).sum(axis=1)
    whole, cut = np.flatnonzero(wet == 3), np.flatnonzero((wet == 1) | (wet == 2))
    is_tip = wet[cut] == 1
    # The corner that is alone on its side comes first.
    turn = (((over[cut] < 0) == is_tip[:, None]).argmax(axis=1)[:, None] + np.arange(3)) % 3
    (a, b, c), (over_a, over_b, over_c) = (each[cut[:, None], turn].swapaxes(0, 1) for each in (corners, over))
    ab, ac = _crossing(a, b, over_a, over_b), _crossing(a, c, over_a, over_c)
    tips, one, other = (np.stack(each, axis=1) for each in ((a, ab, ac), (ab, b, c), (ab, c, ac)))
    parts = np.concatenate([corners[whole], tips[is_tip], one[~is_tip], other[~is_tip]])
    return parts, np.concatenate([whole, cut[is_tip], cut[~is_tip], cut[~is_tip]])


def _crossing(a: Floats, b: Floats, over_a: Floats, over_b: Floats) -> Floats:
    swap = (over_a < 0)[:, None]
    dry, wet = np.where(swap, b, a), np.where(swap, a, b)
    points: Floats = dry + (wet - dry) * (np.maximum(over_a, over_b) / np.abs(over_a - over_b))[:, None]
    return points
