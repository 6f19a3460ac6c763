"""Plane sections of a closed mesh, square to one of the axes."""

import numpy as np

from hullgeom.arguments import Floats, Ints


class Slicer:
    """Cuts one mesh at any level along one axis."""

    def __init__(self, vertices: Floats, faces: Ints, axis: int) -> None:
        self._vertices, self._faces, self._axis = vertices, faces, axis
        levels = vertices[:, axis][faces]
        self._low, self._high = levels.min(axis=1), levels.max(axis=1)

    def segments(self, level: float, *, from_above: bool = False) -> Floats:
        """The outline, with the shape (n, 2, 3), anticlockwise seen from the positive end of the axis.

        Where faces lie in the plane, this is the limit from below, or with `from_above` from above.
        Neighbouring segments share their end points exactly.
        """
        below = np.less_equal if from_above else np.less
        corners = self._vertices[self._faces[below(self._low, level) & ~below(self._high, level)]]
        under = below(corners[..., self._axis], level)
        following, next_under = np.roll(corners, -1, axis=1), np.roll(under, -1, axis=1)
        down, up = ~under & next_under, under & ~next_under
        start = self._crossing(following[down], corners[down], level)
        end = self._crossing(corners[up], following[up], level)
        segments: Floats = np.stack([start, end], axis=1)[(start != end).any(axis=1)]
        return segments

    def outline(self, level: float) -> Floats:
        """The larger of the two limits, so that a cut in a transom or a flat bottom gives that face's outline."""
        return max(self.segments(level), self.segments(level, from_above=True), key=self._area)

    def _crossing(self, under: Floats, over: Floats, level: float) -> Floats:
        k = self._axis
        share = ((level - under[:, k]) / (over[:, k] - under[:, k]))[:, None]
        points = np.where(share == 1, over, under + share * (over - under))
        points[:, k] = level
        return points

    def _area(self, segments: Floats) -> float:
        return float(np.cross(segments[:, 0], segments[:, 1])[:, self._axis].sum() / 2)
