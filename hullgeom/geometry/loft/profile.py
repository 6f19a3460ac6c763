"""The profile between two stations, where a part of the hull ends: the given one, or else an estimate."""

from dataclasses import dataclass

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.loft.batten import batten
from hullgeom.geometry.loft.closures import closing
from hullgeom.geometry.loft.guides import MEETS, Guides, Y, Z, lifted
from hullgeom.geometry.loft.lobes import Lobe, flat_of_bottom
from hullgeom.geometry.loft.loft_findings import Notes
from hullgeom.geometry.loft.stations import Station
from hullgeom.geometry.nurbs.bezier import BezierCurve

# A waterline that would close beyond this share of the way to the next station closes at that station.
AT_THE_STATION = 0.85
# No estimated waterline is shorter than this share of the way, which would make it look cut off.
SHORTEST_REACH = 0.1
# A bulb or a boss that ends between stations is at most this many half-breadths longer.
LONGEST_NOSE = 1.5
LEVELS = (0.2, 0.5, 0.8)


@dataclass(frozen=True, eq=False)
class Profile:
    """The profile from `inner[0]`, which has the hull, towards the station at `outer`, which lacks a part of it.

    `inner` goes on with the stations further in. `outer` is infinite past the end of the table, and `beyond` is the
    station after it.
    """

    inner: list[Station]
    outer: float
    beyond: Station | None
    guides: Guides
    notes: Notes

    def given(self, start: Floats, end: Floats | None) -> BezierCurve | None:
        """The given arc between two points, or from one up to the stem head or the top of the stern."""
        return self.guides.take_arc((self.inner[0].x, self.outer), start, end)

    def stem(self, lobe: Lobe, end: Floats) -> BezierCurve:
        """The estimated profile from the keel of a lobe up to a point at the outer station."""
        levels = self._levels(lobe, end[Z])
        reach = np.maximum.accumulate(self._reach(levels))
        return self._through(lobe.keel, self._points(reach, levels), end)

    def notch(self, below: Lobe, above: Lobe) -> BezierCurve:
        """The estimated profile between two lobes of the outer station: over a bulb, or ahead of the propeller."""
        start, end = below.top, above.keel
        height, way = end[Z] - start[Z], self.inner[0].x - self.outer
        depth = min((1 - self._reach(np.array([(start[Z] + end[Z]) / 2]))[0]) * abs(way), height / 2)
        if height <= MEETS * self.guides.depth or depth == 0:
            return BezierCurve.line(start, end)
        # The notch leaves each lobe along the line on which that lobe's edge arrives.
        slopes = [0.0, 0.0]
        if self.beyond is not None:
            run = abs(self.beyond.x - self.outer)
            tops = [lobe.top[Z] for lobe in self.beyond.lobes if below.keel[Z] < lobe.top[Z] < end[Z]]
            keels = [lobe.keel[Z] for lobe in self.beyond.lobes if start[Z] < lobe.keel[Z] < above.top[Z]]
            slopes = [
                max(start[Z] - max(tops, default=np.inf), 0) / run,
                max(min(keels, default=-np.inf) - end[Z], 0) / run,
            ]
        runs = [min(4 * depth / 3, height / 2 / max(slope, 1e-9)) for slope in slopes]
        leaving, arriving = (
            np.array([np.sign(way), 0, up * slope]) * run for up, slope, run in zip((1, -1), slopes, runs, strict=True)
        )
        self._note()
        return BezierCurve.of(np.array([[start, start + leaving, end + arriving, end]]))

    def nose(self, lobe: Lobe, *, to_the_station: bool) -> BezierCurve:
        """The estimated profile round the end of a closed lobe."""
        length = self.outer - lobe.x
        if not to_the_station:
            reach = self._reach(np.array([np.mean(lobe.heights)]))[0]
            length *= min(reach, LONGEST_NOSE * lobe.half_breadth / abs(length))
        return self._half_ellipse(lobe.keel, lobe.top, length)

    def head(self, lobe: Lobe, start: Floats, *, to_the_station: bool) -> BezierCurve:
        """The estimated profile from a point up to the level of an open lobe's deck edge."""
        levels = np.append(self._levels(lobe, lobe.top[Z]) if to_the_station else [], lobe.top[Z])
        reach = self._reach(levels)
        points = self._points(reach / reach.max() if to_the_station else reach, levels)
        return self._through(start, points[:-1], points[-1])

    def _levels(self, lobe: Lobe, top: float) -> Floats:
        levels = np.interp(LEVELS, (0, 1), (lobe.keel[Z], top))
        upright = self._reach(levels).min() == 1
        return np.concatenate([lobe.keel[Z:], levels]) if upright or flat_of_bottom(lobe.shell) > 0 else levels

    def _reach(self, levels: Floats) -> Floats:
        """The share of the way to the outer station at which each waterline closes, if it goes on as it came."""
        places = np.array([station.x - self.inner[0].x for station in self.inner]) / (self.outer - self.inner[0].x)
        reach = []
        for z in levels:
            breadths = np.array([station.half_breadth_at(z) for station in self.inner])
            count = int(np.logical_and.accumulate(breadths > 0).sum())
            reach.append(min(closing(places[:known], breadths[:known]) for known in (min(count, 2), count)))
        shares: Floats = np.clip(np.array(reach) / AT_THE_STATION, SHORTEST_REACH, 1)
        return shares

    def _points(self, reach: Floats, levels: Floats) -> Floats:
        x = np.where(reach == 1, self.outer, self.inner[0].x + reach * (self.outer - self.inner[0].x))
        return np.column_stack([x, np.zeros(len(x)), levels])

    def _through(self, start: Floats, inside: Floats, end: Floats) -> BezierCurve:
        points = np.vstack([start, inside, end])[:, ::2]
        points = points[np.concatenate([[True], np.diff(points, axis=0).any(axis=1)])]
        if (points[1:, 0] != self.outer).any():
            self._note()
        corners = np.zeros(len(points), dtype=bool)
        corners[1] = points[1, 1] == points[0, 1]  # The heel, where a level keel ends.
        return lifted(batten(points, corners), Y, 0.0)

    def _half_ellipse(self, start: Floats, end: Floats, length: float) -> BezierCurve:
        if length == 0:
            return BezierCurve.line(start, end)
        self._note()
        handle = 4 * (np.sqrt(2) - 1) / 3  # That of a quarter circle.
        out, up = np.array([length, 0, 0]), (end - start) / 2
        tip = start + up + out
        pieces = [
            [start, start + handle * out, tip - handle * up, tip],
            [tip, tip + handle * up, end + handle * out, end],
        ]
        return BezierCurve.of(np.array(pieces))

    def _note(self) -> None:
        self.notes.add("estimated", "{:g} and {:g}".format(*sorted((self.inner[0].x, self.outer))))
