"""Operations on polylines, which have the shape (n, 2). Lengths along one may also be measured in space."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import shapely
from numpy.typing import NDArray

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.topology import dot, runs


def girths(line: Floats) -> Floats:
    """The length along the line at each of its points."""
    steps, along = line[1:] - line[:-1], np.zeros(max(len(line), 1))
    np.sqrt(dot(steps, steps)).cumsum(out=along[1:])
    return along


def points_along(line: Floats, along: Floats, places: Floats) -> Floats:
    """The points of a polyline at some places, where its own points are at the places `along`."""
    return np.column_stack([np.interp(places, along, column) for column in line.T])


def nearest_place(line: Floats, point: Floats) -> tuple[float, float]:
    """The distance of a point from a polyline, and the girth at which that is."""
    chords, rays = np.diff(line, axis=0), point - line[:-1]
    squares = np.maximum(dot(chords, chords), np.finfo(float).tiny)
    shares = np.clip(dot(rays, chords), 0, squares) / squares
    k = int((distances := np.linalg.norm(rays - shares[:, None] * chords, axis=1)).argmin())
    along = girths(line[: k + 2])
    return float(distances[k]), float(along[k] + shares[k] * (along[k + 1] - along[k]))


def resampled(line: Floats, count: int) -> Floats:
    """The line as `count` evenly spaced points."""
    along = girths(line)
    return points_along(line, along, np.linspace(0, along[-1], count))


def without_repeats(line: Floats, near: float = 0.0) -> Floats:
    """The line without the points that lie within `near` of the one before."""
    kept: Floats = line[np.concatenate([[True], np.abs(line[1:] - line[:-1]).max(axis=1) > near])]
    return kept


def simplified(line: Floats, tolerance: float) -> Floats:
    """The points that Douglas and Peucker's method keeps."""
    return shapely.get_coordinates(shapely.LineString(line).simplify(tolerance, preserve_topology=False))


def extent_of(line: Floats) -> tuple[float, float]:
    """The width and the height of the box round a line."""
    first, second = line.T
    return first.max() - first.min(), second.max() - second.min()


def swept_area(line: Floats) -> float:
    """The area between the line and the second axis; positive if the line rises on its right."""
    return float((line[1:, 0] + line[:-1, 0]) @ (line[1:, 1] - line[:-1, 1]) / 2)


def crossings(line: Floats, axis: int, level: float, reach: float = 0.0) -> Floats:
    """The other coordinate wherever the line passes a level, or ends within `reach` of it."""
    over, other = line[:, axis] - level, line[:, 1 - axis]
    k = np.flatnonzero(over[:-1] * over[1:] < 0)
    passing = other[k] + (other[k + 1] - other[k]) * over[k] / (over[k] - over[k + 1])
    found = np.concatenate([passing, other[over == 0]])
    ends: Floats = other[[0, -1]][np.abs(over[[0, -1]]) <= reach]
    return found if len(found) else ends


def crossings_at_levels(line: Floats, axis: int, levels: Floats, reach: float = 0.0) -> tuple[Ints, Floats]:
    """The `crossings` with one level after the other: the number of each one's level, and its other coordinate."""
    over, other = line[:, axis] - levels[:, None], line[:, 1 - axis]
    passes, touches = over[:, :-1] * over[:, 1:] < 0, over == 0
    is_missed = ~(passes.any(axis=1) | touches.any(axis=1))
    for end in (0, -1):
        touches[:, end] |= is_missed & (np.abs(over[:, end]) <= reach)
    (level, k), (touched, at) = passes.nonzero(), touches.nonzero()
    passing = other[k] + (other[k + 1] - other[k]) * over[level, k] / (over[level, k] - over[level, k + 1])
    level = np.concatenate([level, touched])
    order = level.argsort(kind="stable")
    return level[order], np.concatenate([passing, other[at]])[order]


def crossings_of(lines: Sequence[Floats], axis: int, level: float, reach: float = 0.0) -> Floats:
    """The `crossings` of several lines with a level, in rising order."""
    return np.sort(np.concatenate([np.empty(0), *(crossings(line, axis, level, reach) for line in lines)]))


def passing(lines: Sequence[Floats], x: Floats) -> tuple[Ints, Floats]:
    """Where lines pass rising values of the first coordinate: the number of each value, and the second coordinate."""
    starts, ends = (
        np.concatenate([np.empty((0, 2)), *(line[part] for line in lines)]) for part in (np.s_[:-1], np.s_[1:])
    )
    first, stop = np.sort([np.searchsorted(x, points[:, 0]) for points in (starts, ends)], axis=0)
    k, place = runs(stop - first)
    slopes = (ends - starts)[k, 1] / (ends - starts)[k, 0]
    return first[k] + place, starts[k, 1] + (x[first[k] + place] - starts[k, 0]) * slopes


def beyond(line: Floats, axis: int, level: float, sense: float, near: float = 0.0) -> list[Floats]:
    """The parts on one side of a level. Points within `near` of it are moved onto it, and runs along it left out."""
    over = (line[:, axis] - level) * sense
    if over.min() > near:
        return [line]
    if over.max() <= near:
        return []
    over = np.where(np.abs(over) <= near, 0, over)
    copies = np.ones(len(line), dtype=np.int64)
    k = (over[:-1] * over[1:] < 0).nonzero()[0]
    copies[k] = 2  # The second becomes the point at which the line passes the level.
    passing = line[k] + (line[k + 1] - line[k]) * (over[k] / (over[k] - over[k + 1]))[:, None]
    line, over, added = line.repeat(copies, axis=0), over.repeat(copies), k + np.arange(1, len(k) + 1)
    line[added], over[added] = passing, 0
    line[over == 0, axis] = level
    if over[0] > 0 and np.array_equal(line[0], line[-1]):  # A ring is opened on the level.
        order = np.roll(np.arange(len(line) - 1), -int((over <= 0).argmax()))
        line, over = line[[*order, order[0]]], over[[*order, order[0]]]
    is_beyond = np.concatenate([[False], over > 0, [False]])
    parts = (is_beyond[1:] != is_beyond[:-1]).nonzero()[0].reshape(-1, 2).tolist()
    return [line[max(start - 1, 0) : stop + 1] for start, stop in parts]


def line_strings(lines: Sequence[Floats]) -> NDArray[np.object_]:
    """The lines as shapely's."""
    if not len(lines):
        return np.empty(0, dtype=object)
    owners = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    return np.asarray(shapely.linestrings(np.concatenate(lines), indices=owners))


def distances(points: Floats, lines: Sequence[Floats]) -> Floats:
    """The distance from each point to the nearest of the lines."""
    if not len(lines):
        return np.full(len(points), np.inf)
    every = shapely.linestrings(lines[0]) if len(lines) == 1 else shapely.multilinestrings(line_strings(lines))
    return np.asarray(shapely.distance(shapely.points(points), every), dtype=float)


def is_straight(line: Floats, share: float) -> bool:
    """Whether the line stays within this share of its chord's length from it."""
    chord, offsets = line[-1] - line[0], line - line[0]
    aside = np.abs(offsets[:, 0] * chord[1] - offsets[:, 1] * chord[0]).max()
    return bool(chord.any() and aside <= share * (chord @ chord))


def onward(line: Floats, start: Floats, sense: float, near: float) -> list[Floats]:
    """The ways along the line from its point near `start`, for as long as the first coordinate goes in `sense`."""
    curve, point = shapely.LineString(line), shapely.Point(start)
    if curve.distance(point) > near:
        return []
    along, place = girths(line), curve.project(point)
    ways = []
    for rest in (line[along > place], line[along < place][::-1]):
        way = np.vstack([shapely.get_coordinates(curve.interpolate(place)), rest])
        ahead = way[:, 0] * sense
        way = way[: np.append(np.flatnonzero(ahead < np.maximum.accumulate(ahead) - near / 4), len(way))[0]]
        if (way[-1, 0] - way[0, 0]) * sense > near:
            ways.append(way)
    return ways


def segments_of(lines: Sequence[Floats]) -> Floats:
    """The segments of all the lines, with the shape (n, 2, 2)."""
    if not len(lines):
        return np.empty((0, 2, 2))
    points = np.concatenate(lines)
    starts = np.delete(np.arange(len(points)), np.cumsum([len(line) for line in lines]) - 1)
    return np.stack([points[starts], points[starts + 1]], axis=1)


def boxes_of(lines: Sequence[Floats]) -> Floats:
    """The low and the high corner of each line, with the shape (n, 2, 2)."""
    if not len(lines):
        return np.empty((0, 2, 2))
    points, starts = np.concatenate(lines), np.cumsum([0] + [len(line) for line in lines[:-1]])
    return np.stack([np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)], axis=1)


def spaced(line: Floats, step: float) -> Floats:
    """Evenly spaced points along the line, at most `step` apart."""
    return resampled(line, int(girths(line)[-1] / step) + 2)


def corners_of(line: Floats, least: float) -> Ints:
    """The inner points at which the line turns by more than so many radians."""
    places = line[:, 0] + 1j * line[:, 1]
    steps = places[1:] - places[:-1]
    turns = steps[1:] * steps[:-1].conj()
    corners: Ints = (np.abs(np.arctan2(turns.imag, turns.real)) > least).nonzero()[0] + 1
    return corners


def legs_of(line: Floats, least: float) -> list[Floats]:
    """The line, cut at its corners."""
    ends = [0, *corners_of(line, least).tolist(), len(line) - 1]
    return [line[start : stop + 1] for start, stop in pairwise(ends)]
