"""Rays along the axes through a mesh. They see what its edges cannot tell: what lies inside what."""

from typing import NamedTuple

import numpy as np

from hullgeom.arguments import Bools, Floats, Ints
from hullgeom.geometry.mesh import runs

RAYS_IN_A_SCAN = 4096
TRIANGLES_AT_ONCE = 20_000
PAIRS_AT_ONCE = 1_000_000
# Multiples of these two spread evenly over the unit square and never meet a round coordinate (the plastic number).
SPREAD = (0.7548776662466927, 0.5698402909980532)


class Hits(NamedTuple):
    """Where lines meet triangles, in order along each line. `sense` is 1 on the way in and -1 on the way out."""

    ray: Ints
    level: Floats
    sense: Floats
    face: Ints


def hits(vertices: Floats, faces: Ints, points: Floats, axis: int) -> Hits:
    """Follow the whole line through each point, parallel to an axis."""
    order = [(axis + 1) % 3, (axis + 2) % 3, axis]
    vertices, points = vertices[:, order], points[:, order[:2]]
    cells = int(np.sqrt(len(points))) + 1
    low, step = points.min(axis=0), np.maximum(np.ptp(points, axis=0), 1e-9 * np.ptp(vertices)) / cells

    def cell_of(places: Floats) -> Ints:
        return np.asarray(np.clip((places - low) / step, 0, cells - 1), dtype=np.int64)

    keys = cell_of(points) @ (cells, 1)
    by_cell = np.argsort(keys)
    starts = np.searchsorted(keys[by_cell], np.arange(cells * cells + 1))
    found = [(np.empty(0, dtype=np.int64), np.empty(0), np.empty(0), np.empty(0, dtype=np.int64))]
    for block in range(0, len(faces), TRIANGLES_AT_ONCE):
        a, b, c = vertices[faces[block : block + TRIANGLES_AT_ONCE].T]
        least, most = (pick(pick(a[:, :2], b[:, :2]), c[:, :2]) for pick in (np.minimum, np.maximum))
        first, last = cell_of(least), cell_of(most)
        owner, row = runs(last[:, 0] - first[:, 0] + 1)
        row = (row + first[owner, 0]) * cells
        begin = starts[row + first[owner, 1]]
        counts = starts[row + last[owner, 1] + 1] - begin
        for part in np.array_split(np.arange(len(counts)), counts.sum() // PAIRS_AT_ONCE + 1):
            run, place = runs(counts[part])
            face, ray = owner[part][run], by_cell[begin[part][run] + place]
            boxed = ((points[ray] >= least[face]) & (points[ray] <= most[face])).all(axis=1)
            face, ray = face[boxed], ray[boxed]
            found.append(_pierced(a[face], b[face], c[face], points[ray], ray, face + block))
    ray, level, sense, face = (np.concatenate(column) for column in zip(*found, strict=True))
    along = np.lexsort((level, ray))
    return Hits(ray[along], level[along], sense[along], face[along])


def _pierced(
    a: Floats, b: Floats, c: Floats, points: Floats, ray: Ints, face: Ints
) -> tuple[Ints, Floats, Floats, Ints]:
    p, q, r = (corner[:, :2] - points for corner in (a, b, c))
    weights = np.array([s[:, 0] * t[:, 1] - s[:, 1] * t[:, 0] for s, t in ((q, r), (r, p), (p, q))])
    inside = (weights > 0).all(axis=0) | (weights < 0).all(axis=0)
    weights = weights[:, inside]
    total = weights.sum(axis=0)
    return (
        ray[inside],
        (weights * [corner[inside, 2] for corner in (a, b, c)]).sum(axis=0) / total,
        -np.sign(total),
        face[inside],
    )


def scan(vertices: Floats, faces: Ints, axis: int) -> tuple[Hits, Floats]:
    """Lines spread evenly over the mesh as seen along an axis, and a point on each."""
    shares = np.insert(np.outer(np.arange(1, RAYS_IN_A_SCAN + 1), SPREAD) % 1, axis, 0, axis=1)
    points = vertices.min(axis=0) + shares * np.ptp(vertices, axis=0)
    return hits(vertices, faces, points, axis), points


def miscounted(vertices: Floats, faces: Ints) -> tuple[float, Floats]:
    """About how much volume a closed mesh counts twice or counts as negative, and a point in the worst of it."""
    (ray, level, sense, _), points = scan(vertices, faces, 1)
    whole = (np.bincount(ray, sense) == 0)[ray]  # A line that grazes an edge misses one of its hits.
    ray, level, times = ray[whole], level[whole], np.cumsum(sense[whole])[:-1]
    wrong = np.abs(times - np.clip(times, 0, 1)) * np.diff(level)
    if not wrong.any():
        return 0.0, points[0]
    worst, (length, _, depth) = wrong.argmax(), np.ptp(vertices, axis=0)
    place = np.array([points[ray[worst], 0], level[worst : worst + 2].mean(), points[ray[worst], 2]])
    return float(wrong.sum() * length * depth / len(points)), place


def blocked(vertices: Floats, faces: Ints, points: Floats, axis: int) -> tuple[Bools, Bools]:
    """Whether the mesh stands in the way of each point, towards the low and towards the high end of an axis."""
    ray, level, *_ = hits(vertices, faces, points, axis)
    before = level < points[ray, axis]
    return np.bincount(ray[before], minlength=len(points)) > 0, np.bincount(ray[~before], minlength=len(points)) > 0
