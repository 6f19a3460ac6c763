"""The parts of triangles that lie below a plane, or between planes."""

import numpy as np

from hullgeom.core.arrays import Floats, Ints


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
    (a, b, c), (over_a, over_b, over_c) = (values[cut[:, None], turn].swapaxes(0, 1) for values in (corners, over))
    ab, ac = _crossing(a, b, over_a, over_b), _crossing(a, c, over_a, over_c)
    tips, one, other = (np.stack(triangle, axis=1) for triangle in ((a, ab, ac), (ab, b, c), (ab, c, ac)))
    parts = np.concatenate([corners[whole], tips[is_tip], one[~is_tip], other[~is_tip]])
    return parts, np.concatenate([whole, cut[is_tip], cut[~is_tip], cut[~is_tip]])


def split_at(corners: Floats, axis: int, levels: Floats) -> tuple[Floats, Ints]:
    """Triangles that none of the rising levels crosses, and the one that each came from."""
    direction, parent, done = np.eye(3)[axis], np.arange(len(corners)), [(corners[:0], np.arange(0))]
    while len(corners):
        along = corners[..., axis].T.copy()
        first, last = levels.searchsorted(along.min(axis=0) + 1e-9), levels.searchsorted(along.max(axis=0) - 1e-9)
        crossed = first < last
        done.append((corners[~crossed], parent[~crossed]))
        corners, parent, shift = (
            corners[crossed],
            parent[crossed],
            np.outer(levels[(first + last - 1)[crossed] // 2], direction),
        )
        halves = [below(corners - shift[:, None], sense * direction, 0.0) for sense in (1, -1)]
        corners = np.concatenate([parts + shift[source, None] for parts, source in halves])
        parent = np.concatenate([parent[source] for _, source in halves])
    return np.concatenate([parts for parts, _ in done]), np.concatenate([parents for _, parents in done])


def _crossing(a: Floats, b: Floats, over_a: Floats, over_b: Floats) -> Floats:
    swap = (over_a < 0)[:, None]
    dry, wet = np.where(swap, b, a), np.where(swap, a, b)
    points: Floats = dry + (wet - dry) * (np.maximum(over_a, over_b) / np.abs(over_a - over_b))[:, None]
    return points
