"""A closed mesh of straight lines from each section to the next."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.polygons import triangulated
from hullgeom.geometry.wireframe.polylines import swept_area, without_repeats

# Matching weighs where points lie within their own section's box against where they lie in the ship, by this much.
BY_SHAPE = 0.5


def ruled(sections: Sequence[tuple[float, Floats]], *, is_half: bool) -> Floats:
    """Triangles through closed polygons (y, z) at rising x. Half ones start and end on y = 0, and are mirrored."""
    lines = [(x, _from_the_keel(line, is_half=is_half)) for x, line in sections]
    parts = [_strip(aft, fore) for aft, fore in pairwise(lines)]
    parts += [_end(*lines[0], is_half=is_half)[:, ::-1], _end(*lines[-1], is_half=is_half)]
    corners: Floats = np.concatenate(parts)
    corners = corners[(corners != np.roll(corners, 1, axis=1)).any(axis=2).all(axis=1)]
    if is_half:
        corners = corners[corners[..., 1].any(axis=1)]
        corners = np.concatenate([corners, corners[:, ::-1] * (1, -1, 1)])
    return np.asarray(corners)


def _from_the_keel(line: Floats, *, is_half: bool) -> Floats:
    """The line running anticlockwise, and for a whole polygon from the middle of its bottom round to there again."""
    line = without_repeats(line if is_half else np.vstack([line, line[:1]]))
    line = line[::-1] if swept_area(line) < 0 else line
    if is_half or len(line) < 3:
        return line
    middle = (line[:, 0].min() + line[:, 0].max()) / 2
    over = line[:, 0] - middle
    k = np.flatnonzero((over[:-1] <= 0) & (over[1:] > 0))
    if not len(k):
        return line
    starts = line[k] + (line[k + 1] - line[k]) * (over[k] / (over[k] - over[k + 1]))[:, None]
    lowest = starts[:, 1].argmin()
    return without_repeats(np.vstack([starts[lowest], line[k[lowest] + 1 :], line[1 : k[lowest] + 1], starts[lowest]]))


def _strip(aft: tuple[float, Floats], fore: tuple[float, Floats]) -> Floats:
    """The triangles between two sections.

    Each quadrilateral is four triangles about its centre, which hold the same volume as the twisted surface.
    """
    i, j = _matched(aft[1], fore[1]).T
    a, b = (np.insert(line[k], 0, x, axis=1) for (x, line), k in ((aft, i), (fore, j)))
    quads = np.stack([a[:-1], a[1:], b[1:], b[:-1]], axis=1)
    is_quad = (np.diff(i) > 0) & (np.diff(j) > 0)
    whole, thin = quads[is_quad], quads[~is_quad]
    centres = np.broadcast_to(whole.mean(axis=1, keepdims=True), whole.shape)
    fans = np.stack([whole, np.roll(whole, -1, axis=1), centres], axis=2).reshape(-1, 3, 3)
    return np.concatenate([fans, thin[:, :3], thin[:, [0, 2, 3]]])


def _matched(one: Floats, other: Floats) -> Ints:
    """Pairs of points from start to end whose summed distance is least, by dynamic programming."""
    size = np.maximum(np.ptp(np.vstack([one, other]), axis=0), 1e-300)
    a, b = (
        np.hstack([line / size, BY_SHAPE * (line - line.min(axis=0)) / np.maximum(np.ptp(line, axis=0), 1e-9 * size)])
        for line in (one, other)
    )
    cost = np.linalg.norm(a[:, None] - b, axis=2)
    total = np.cumsum(cost, axis=1)
    for i in range(1, len(a)):
        before = np.minimum(total[i - 1], np.append(np.inf, total[i - 1, :-1]))
        total[i] += np.minimum.accumulate(before + cost[i] - total[i])
    path = [(len(a) - 1, len(b) - 1)]
    while path[-1] != (0, 0):
        i, j = path[-1]
        path.append(min((step for step in ((i - 1, j - 1), (i - 1, j), (i, j - 1)) if min(step) >= 0), key=total.item))
    return np.array(path[::-1])


def _end(x: float, line: Floats, *, is_half: bool) -> Floats:
    """The flat face in a section, facing forward. Each lobe of a half section is filled by itself."""
    touches = np.flatnonzero(line[:, 0] == 0)
    rings = [line[a : b + 1] for a, b in pairwise(touches)] if is_half else [line[:-1]]
    faces = [np.insert(ring, 0, x, axis=1)[triangulated(ring)] for ring in rings if len(ring) > 2]
    return np.concatenate([np.empty((0, 3, 3)), *faces])
