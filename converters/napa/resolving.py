"""From the definitions to curves in space, in the file's own units."""

import math
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from hullgeom.converters.napa.chord_spline import ChordSpline, SplinePoint, SplineSide
from hullgeom.converters.napa.definitions import (
    CurveDefinition,
    Definitions,
    Free,
    PlaneRow,
    ProjectionRow,
    RowItem,
    SideCondition,
    Tangent,
)
from hullgeom.converters.napa.locations import EQUAL, TYPED, CurveLocation, distances_to, distinct_points, sampled
from hullgeom.converters.napa.reading_doubts import ReadingDoubts
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold, near

X, Y, Z = range(3)
# Curves that pass each other within this share of the hull's size have a point A/B.
MEETS = 2e-3
# A written angle that points back along its span, within 45°, was meant for the other direction of travel.
BACKWARD = -math.sqrt(0.5)


@dataclass(frozen=True, eq=False)
class ResolvedCurve:
    """A curve as a close polyline in space, with the points that define it and the surface that it lies in."""

    definition: CurveDefinition
    location: CurveLocation
    line: Floats
    given: Floats


class CurveResolver:
    """Works out curves, each after those that it names."""

    def __init__(self, found: Definitions) -> None:
        self._found, self._size = found, _size_of(found)
        self.curves: dict[str, ResolvedCurve] = {}
        self._doubts = ReadingDoubts()

    def add(self, name: str) -> None:
        """Work out one more curve."""
        curve = self._found.curves[name]
        if len(curve.rows) != 2 or not isinstance(shape := curve.rows[1], ProjectionRow):
            raise self._found.error(
                curve.rows[2].line if len(curve.rows) > 2 else curve.line,
                f"{name} needs one location, such as X 10 or a row XZ, and then one shape, such as a row YZ. "
                + ("Look for a missing CUR." if len(curve.rows) > 2 else "Complete it; the file may be cut off."),
            )
        location = self._location(name, curve.rows[0], shape)
        if curve.condition is SideCondition.FLAT and not location.is_plane:
            raise self._found.error(
                curve.line,
                f"{name} has SC P, but does not lie in a plane of constant X, Y or Z. "
                "Give it such a location, or remove SC P.",
            )

        def placed(pairs: Floats) -> Floats:
            points = _in_space(pairs, shape.axes)
            points[:, location.axis] = location.levels(points)
            return points

        spline, _ = self._spline(name, shape, location)
        self.curves[name] = ResolvedCurve(curve, location, *sampled(spline, placed, self._size))

    def findings(self) -> list[Finding]:
        """What was chosen where the definitions left a choice."""
        return self._doubts.findings()

    def _location(self, name: str, row: PlaneRow | ProjectionRow, shape: ProjectionRow) -> CurveLocation:
        axis = 3 - sum(shape.axes)
        if axis not in ((row.axis,) if isinstance(row, PlaneRow) else row.axes):
            raise self._found.error(
                shape.line,
                f"the shape of {name} is given in a view that does not fit its location on line {row.line}. "
                f"With this shape, the location must give {'xyz'[axis]}. Check both keywords.",
            )
        if isinstance(row, PlaneRow):
            if not isinstance(row.level, RowItem):
                return CurveLocation.plane(axis, row.level)
            points = self._candidates(name, row.level, None)
            if np.ptp(points[:, axis]) > TYPED * self._size:
                places = fold(map(near, points))
                raise self._found.error(row.line, f"{row.level.text} may be {places}. Choose one, as in A/B/Z=5.")
            return CurveLocation.plane(axis, float(points[0, axis]))
        spline, anchors = self._spline(name, row, None)
        over = sum(row.axes) - axis
        table = sampled(spline, lambda pairs: _in_space(pairs, row.axes), self._size)[0][:, [axis, over]]
        table = table if table[0, 1] <= table[-1, 1] else table[::-1]
        reached = np.maximum.accumulate(table[:, 1])
        if (reached - table[:, 1]).max() > MEETS * self._size or np.ptp(reached) <= TYPED * self._size:
            raise self._found.error(
                row.line,
                f"the location of {name} is constant or turns back along {'xyz'[over]}, so the shape row does not fix "
                "where the curve lies. Exchange the two rows, or divide the curve.",
            )
        return CurveLocation(axis, over, table[np.diff(reached, prepend=-np.inf) > 0], anchors)

    def _candidates(self, name: str, item: RowItem, location: CurveLocation | None) -> Floats:
        """The points that a reference may mean."""
        first, *others = (self.curves[other] for other in item.curves)
        picked, size = item.coordinate, self._size
        if others:
            points, lack = self._meetings(first, others[0]), f"{' and '.join(item.curves)} do not meet"
        elif picked is not None and picked.is_nearest:
            points, lack = first.given, ""
        elif picked is not None:
            points = CurveLocation.plane(picked.axis, picked.value).crossings(first.line, size)
            low, high = np.sort(first.line[:, picked.axis])[[0, -1]]
            lack = (
                f"{item.curves[0]} has {'xyz'[picked.axis]} from {low:.6g} to {high:.6g}, and no single point at the "
                "given value"
            )
        elif location is not None:
            points, lack = location.crossings(first.line, size), f"it does not cross the location of {name}"
        else:
            points, lack = np.empty((0, 3)), "a location needs one point of that curve, such as A/Z=5 or A/B"
        if not len(points):
            raise self._found.error(item.line, f"{name} cannot pass through {item.text}: {lack}. Check both curves.")
        if picked is not None:
            misses = np.abs(points[:, picked.axis] - picked.value)
            points = points[misses <= misses.min() + TYPED * size]
        if location is not None and len(inside := location.holds(points, size)):
            return inside
        return points

    def _meetings(self, first: ResolvedCurve, second: ResolvedCurve) -> Floats:
        """Where two curves meet: at points that define either, or else where they pass through each other."""
        size = self._size
        shared = [a.given[distances_to(b.line, a.given) <= TYPED * size] for a, b in ((first, second), (second, first))]
        if len(points := np.concatenate(shared)):
            return distinct_points(points, size)
        points = second.location.crossings(first.line, size)
        close: Floats = points[distances_to(second.line, points) <= MEETS * size]
        return close

    def _spline(self, name: str, row: ProjectionRow, location: CurveLocation | None) -> tuple[ChordSpline, Floats]:
        """The spline of a row, and the points in space that it takes from other curves."""
        choices = [
            _in_space(np.array([item.pair]), row.axes) if item.pair else self._candidates(name, item, location)
            for item in row.items
        ]
        points = _shortest_path(choices, row.axes)
        for item, choice, point in zip(row.items, choices, points, strict=True):
            where = f"{item.text} in {name} (line {item.line}), at {near(point)}"
            if np.ptp(choice[:, row.axes], axis=0).max() > TYPED * self._size:
                self._doubts.chosen.append(where)
            if location is not None and item.curves and abs(location.offsets(point[None])[0]) > MEETS * self._size:
                self._doubts.projected.append(where)
        groups: list[tuple[Floats, list[RowItem]]] = []
        for point, item in self._in_order(name, row, points):
            if groups and math.dist(point[list(row.axes)], groups[-1][0]) <= TYPED * self._size:
                groups[-1][1].append(item)
            else:
                groups.append((point[list(row.axes)], [item]))
        if len(groups) < 2:
            raise self._found.error(row.line, f"all points of this row of {name} coincide. Check its references.")
        chords = [(b - a) / math.dist(a, b) for (a, _), (b, _) in pairwise(groups)]
        nodes = [
            self._conditioned(place, items, row, location, sides)
            for (place, items), sides in zip(groups, pairwise([None, *chords, None]), strict=True)
        ]
        return ChordSpline(nodes), points[[bool(item.curves) for item in row.items]]

    def _in_order(self, name: str, row: ProjectionRow, points: Floats) -> list[tuple[Floats, RowItem]]:
        written = list(zip(points, row.items, strict=True))
        if row.sorted_along is None:
            return written
        values = points[:, row.sorted_along]
        # Points that are level but for rounding are a tie, and keep their order.
        ranks = np.searchsorted(np.sort(values), values - EQUAL * self._size)
        order = np.argsort(ranks, kind="stable")
        if _length(points[order][:, row.axes]) > _length(points[:, row.axes]) + TYPED * self._size:
            self._doubts.unsorted.append(f"{name} (line {row.line})")
            order = np.arange(len(points))[:: 1 if values[0] <= values[-1] else -1]
        elif (np.abs(np.diff(order)) > 1).any():
            self._doubts.shuffled.append(f"{name} (line {row.line})")
        place, ordered = np.argsort(order), []
        for k in order:
            item = row.items[k]
            if place[min(k + 1, len(order) - 1)] < place[max(k - 1, 0)]:
                item = replace(item, before=item.after, after=item.before)
                is_one_angle = None in (item.before, item.after) and Free.SIDE not in (item.before, item.after)
                if item.before != item.after and not is_one_angle:
                    self._doubts.turned.append(f"{name} (line {row.line})")
            ordered.append((points[k], item))
        return ordered

    def _conditioned(
        self,
        place: Floats,
        items: list[RowItem],
        row: ProjectionRow,
        location: CurveLocation | None,
        chords: tuple[Floats | None, Floats | None],
    ) -> SplinePoint:
        """A point with what is written at it, or else with what the curves through it ask for."""
        before = next((item.before for item in items if item.before is not None), None)
        after = next((item.after for item in items if item.after is not None), None)
        crossed = [self.curves[other] for item in items for other in item.curves]
        if location is not None and any(curve.definition.condition is SideCondition.KNUCKLE for curve in crossed):
            before, after = (Free.SIDE if side is None else side for side in (before, after))
        if before is not None or after is not None or location is None:
            sides = ((before, after, chords[0]), (after, before, chords[1]))
            return SplinePoint(place, *(_written_side(*side) for side in sides))
        asked = (_asked_direction(curve, row.axes, location, self._size) for curve in crossed)
        if (direction := next((one for one in asked if one is not None), None)) is None:
            return SplinePoint(place)
        return SplinePoint(place, *(_asked_side(direction, chord) for chord in chords))


def _written_side(side: Tangent, other: Tangent, chord: Floats | None) -> SplineSide:
    if chord is None:
        return Free.SIDE
    if isinstance(angle := other if side is None else side, float):
        direction = _direction(angle)
        return -direction if direction @ chord < BACKWARD else direction
    return None if side is None else Free.SIDE


def _asked_side(direction: Floats, chord: Floats | None) -> SplineSide:
    """The direction in the sense of the span. A span that is square to it has no such sense, and is left free."""
    if chord is None or abs(along := float(direction @ chord)) < TYPED:
        return Free.SIDE
    return direction if along > 0 else -direction


def _asked_direction(
    crossed: ResolvedCurve, axes: tuple[int, int], location: CurveLocation, size: float
) -> Floats | None:
    """The tangent, in a shape's projection, that the side condition of a crossed curve asks for."""
    condition = crossed.definition.condition
    if condition is SideCondition.FLAT and crossed.location.axis in axes:
        return _direction(90 if crossed.location.axis == axes[0] else 0)
    if condition is SideCondition.PARALLEL_BODY and X in axes:
        return _direction(0)
    if condition is SideCondition.WATERLINE_ANGLE and location.axis == Z and location.is_plane:
        # Where the keel runs in the waterline's own plane, that is the edge of a flat, which ends in a point.
        is_along_the_keel = (np.abs(crossed.line[:, Z] - location.table[0, 0]) <= EQUAL * size).sum() > 1
        return None if is_along_the_keel else _direction(crossed.definition.angle)
    return None


def _direction(degrees: float) -> Floats:
    """A direction, which along an axis is exactly that."""
    return np.round([math.cos(math.radians(degrees)), math.sin(math.radians(degrees))], 14)


def _in_space(pairs: Floats, axes: tuple[int, int]) -> Floats:
    return np.insert(pairs, 3 - sum(axes), 0.0, axis=1)


def _length(points: Floats) -> float:
    return float(np.linalg.norm(np.diff(points, axis=0), axis=1).sum())


def _shortest_path(choices: list[Floats], axes: tuple[int, int]) -> Floats:
    """One point of each choice, such that the polygon through them is as short as can be."""
    lengths, steps = np.zeros(len(choices[0])), []
    for last, this in pairwise(choices):
        totals = lengths + np.linalg.norm((this[:, None] - last)[..., axes], axis=2)
        lengths = totals.min(axis=1)
        steps.append(totals.argmin(axis=1))
    picks = [int(lengths.argmin())]
    for step in reversed(steps):
        picks.append(int(step[picks[-1]]))
    return np.array([choice[k] for choice, k in zip(choices, reversed(picks), strict=True)])


def _size_of(found: Definitions) -> float:
    """The depth or the half-breadth, whichever is greater, as far as the written numbers show it."""
    values: list[list[float]] = [[], [0.0], []]
    for row in (row for curve in found.curves.values() for row in curve.rows):
        if isinstance(row, ProjectionRow):
            for pair in (item.pair for item in row.items if item.pair):
                values[row.axes[0]].append(pair[0])
                values[row.axes[1]].append(pair[1])
        elif not isinstance(row.level, RowItem):
            values[row.axis].append(row.level)
    if not (size := max(max(numbers) - min(numbers) for numbers in values[Y:] if numbers)) > EQUAL:
        raise InputError(f"{found.file}: the curves have no breadth and no depth. Give their points in numbers.")
    return size
