"""Plane sections of a closed mesh, square to one of the axes."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.topology import unique_rows


class Slicer:
    """Cuts one mesh at any level along one axis."""

    def __init__(self, vertices: Floats, faces: Ints, axis: int) -> None:
        self._vertices, self._faces, self._axis = vertices, faces, axis
        a, b, c = vertices[:, axis].take(faces.T)
        self._low, self._high = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)

    def segments(self, level: float, *, from_above: bool = False) -> Floats:
        """The outline, with the shape (n, 2, 3), anticlockwise seen from the positive end of the axis.

        Where faces lie in the plane, this is the limit from below, or with `from_above` from above.
        Neighbouring segments share their end points exactly.
        """
        return self.segments_and_faces(level, from_above=from_above)[0]

    def segments_and_faces(self, level: float, *, from_above: bool = False) -> tuple[Floats, Ints]:
        """The outline's segments, with the face that each segment crosses."""
        below = np.less_equal if from_above else np.less
        crossed = np.flatnonzero(below(self._low, level) & ~below(self._high, level))
        corners = self._faces.take(crossed, axis=0)
        under = below(self._vertices[corners, self._axis], level)
        following, next_under = corners[:, (1, 2, 0)], under[:, (1, 2, 0)]
        down, up = ~under & next_under, under & ~next_under
        start = self._crossing(following[down], corners[down], level)
        end = self._crossing(corners[up], following[up], level)
        has_length = (start != end).any(axis=1)
        return np.stack([start, end], axis=1)[has_length], crossed[has_length]

    def outline(self, level: float) -> Floats:
        """The larger of the two limits, so that a cut in a transom or a flat bottom gives that face's outline."""
        if not (self._vertices[:, self._axis] == level).any():  # The two are then the same.
            return self.segments(level)
        return max(self.segments(level), self.segments(level, from_above=True), key=self._area)

    def loops(self, level: float) -> list[Floats]:
        """The outline as closed curves, the largest first. One round solid runs anticlockwise, and a hole clockwise."""
        segments = self.outline(level) + 0.0
        if not len(segments):
            return []
        points, index = unique_rows(segments.reshape(-1, 3))
        loops = [points[chain] for chain in _closed_chains(index.reshape(-1, 2))]
        areas = [abs(self._area(np.stack([loop[:-1], loop[1:]], axis=1) - loop[0])) for loop in loops]
        return [loops[k] for k in np.argsort(areas, kind="stable")[::-1] if areas[k] > 0]

    def _crossing(self, lower: Ints, upper: Ints, level: float) -> Floats:
        under, over, k = self._vertices.take(lower, axis=0), self._vertices.take(upper, axis=0), self._axis
        share = ((level - under[:, k]) / (over[:, k] - under[:, k]))[:, None]
        points = np.where(share == 1, over, under + share * (over - under))
        points[:, k] = level
        return points

    def _area(self, segments: Floats) -> float:
        u, v = (self._axis + 1) % 3, (self._axis + 2) % 3
        return float((segments[:, 0, u] * segments[:, 1, v] - segments[:, 0, v] * segments[:, 1, u]).sum() / 2)


def _closed_chains(pairs: Ints) -> Iterator[list[int]]:
    """The cycles of directed pairs, of which as many leave each point as reach it. No cycle passes a point twice."""
    onward: defaultdict[int, list[int]] = defaultdict(list)
    for start, end in pairs.tolist():
        onward[start].append(end)
    for first in sorted(onward):
        chain, places = [first], {first: 0}
        while onward[chain[-1]]:
            point = onward[chain[-1]].pop()
            if point in places:
                yield [*chain[places[point] :], point]
                while chain[-1] != point:
                    del places[chain.pop()]
            else:
                places[point] = len(chain)
                chain.append(point)


def polylines(segments: Floats, tolerance: float) -> list[Floats]:
    """Join segments that share their ends exactly, and drop the points that add nothing."""
    if not len(segments):
        return []
    import shapely

    points, index = unique_rows(segments.reshape(-1, 3) + 0.0)
    pairs = unique_rows(np.sort(index.reshape(-1, 2), axis=1))[0]
    # Shapely joins in a plane, where curves in space may cross. Numbers in place of coordinates never do.
    merged = shapely.line_merge(shapely.multilinestrings(np.stack([pairs, np.zeros_like(pairs)], axis=2).astype(float)))
    chains = [shapely.get_coordinates(part)[:, 0].astype(np.int64) for part in shapely.get_parts(merged)]
    lines = [points[_thinned(points, chain, tolerance)] for chain in chains]
    return [line for line in lines if np.ptp(line, axis=0).max() > tolerance]


def _thinned(points: Floats, chain: Ints, tolerance: float) -> Ints:
    """The points that Douglas and Peucker's method keeps in any of the three views."""
    import shapely

    kept = []
    for view in ((0, 1), (0, 2), (1, 2)):
        line = shapely.LineString(np.column_stack([points[chain][:, view], np.arange(len(chain))]))
        kept.append(shapely.get_coordinates(line.simplify(tolerance, preserve_topology=False), include_z=True)[:, 2])
    return chain[np.unique(np.concatenate([*kept, [0, len(chain) - 1]])).astype(np.int64)]
