"""Straight lines in a section, and where one runs along another. A line is its two ends (y, z)."""

from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hullgeom.core.arrays import Floats

# Lines that meet at less than the angle with this cosine, which is 25°, may run along each other.
PARALLEL = 0.9
# An outline's points may be moved by so many metres, to make one line of many in a row.
STRAIGHT = 1e-4


def edges_of(region: BaseGeometry) -> Floats:
    """The lines round a region, with the shape (n, 2, 2). Each has the region on its left."""
    polygons = [part for part in shapely.get_parts(region.simplify(STRAIGHT)) if isinstance(part, shapely.Polygon)]
    rings = [ring for polygon in polygons for ring in shapely.get_rings(shapely.geometry.polygon.orient(polygon))]
    return np.array([pair for ring in rings for pair in pairwise(ring.coords)]).reshape(-1, 2, 2)


def straightened(lines: Floats) -> Floats:
    """The same lines, with those that continue each other joined."""
    pairs = (pair for chain in chains_of(lines) for pair in pairwise(chain.simplify(STRAIGHT).coords))
    return np.array([*pairs]).reshape(-1, 2, 2)


def chains_of(lines: Floats) -> list[shapely.LineString]:
    """The lines joined end to end."""
    rounded = lines.round(6)
    merged = shapely.line_merge(shapely.MultiLineString([*rounded[lengths_of(rounded) > 0]]))
    return [*shapely.get_parts(merged)]


def lengths_of(lines: Floats) -> Floats:
    """The length of a line, or of each of several."""
    return np.asarray(np.linalg.norm(lines[..., 1, :] - lines[..., 0, :], axis=-1))


def left_of(line: Floats) -> Floats:
    """The unit vector square to a line, to its left."""
    run, rise = (line[1] - line[0]) / lengths_of(line)
    return np.array([-rise, run])


def split_at_levels(line: Floats, axis: int, levels: Iterable[float]) -> list[Floats]:
    """The parts of a line between some values of y or of z."""
    start, end = line[:, axis]
    shares = [(level - start) / (end - start) for level in levels if min(start, end) < level < max(start, end)]
    return [part for _, part in _parts(line, shares) if lengths_of(part) > STRAIGHT]


def beside(line: Floats, others: Floats, gap: float) -> Iterator[tuple[Floats, list[int]]]:
    """The parts of a line, each with the numbers of those other lines that run along it within a gap."""
    length, normal = float(lengths_of(line)), left_of(line)
    along, across = (others - line[0]) @ (line[1] - line[0]) / length**2, (others - line[0]) @ normal
    run = along[:, 1] - along[:, 0]
    parallel = np.flatnonzero(np.abs(run) * length > PARALLEL * lengths_of(others))
    shared = np.sort(along[parallel], axis=1).clip(0, 1)
    slope = (across[parallel, 1] - across[parallel, 0]) / run[parallel]
    apart = across[parallel, :1] + (shared - along[parallel, :1]) * slope[:, None]
    is_near = (np.abs(apart) <= gap).all(axis=1) & (shared[:, 1] > shared[:, 0])
    near, shared = parallel[is_near], shared[is_near]
    for middle, part in _parts(line, shared.ravel().tolist()):
        if lengths_of(part) > STRAIGHT:
            yield part, near[(shared[:, 0] <= middle) & (middle <= shared[:, 1])].tolist()


def clear_of(lines: Floats, others: Floats, gap: float) -> Floats:
    """Those parts of some lines that run along none of the others. A remnant shorter than the gap is left out."""
    kept = []
    for line in lines:
        parts = list(beside(line, others, gap))
        kept += [part for part, near in parts if not near and (len(parts) == 1 or lengths_of(part) > gap)]
    return np.array(kept).reshape(-1, 2, 2)


def _parts(line: Floats, shares: Iterable[float]) -> Iterator[tuple[float, Floats]]:
    """The parts of a line between shares of its length, each with the share at its middle."""
    for low, high in pairwise(sorted({0.0, 1.0, *shares})):
        yield (low + high) / 2, line[0] + np.outer([low, high], line[1] - line[0])
