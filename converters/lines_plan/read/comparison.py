"""Lay a hull's redrawn lines over the sheet that it was read from, and measure what does not agree."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from hullgeom.converters.lines_plan.read.reading import DrawnCurve, Reading, ViewKind
from hullgeom.converters.lines_plan.read.redrawing import Redrawer, Redrawn
from hullgeom.converters.lines_plan.read.section import tree_of
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.core.cores import in_threads
from hullgeom.geometry.mesh.topology import bounds_of
from hullgeom.geometry.wireframe.polylines import crossings_of, passing, spaced

# A line is reproduced within this share of the hull's breadth, or of its depth if that is more. It is about twice the
# width of a pen on a printed sheet.
TOLERANCE = 0.005
# Lines are compared at points this share of the tolerance apart, but at no more than so many along the hull.
STEP, MOST_ALONG = 0.5, 6000
# A part of the length counts as not drawn in a view if no curve crosses it. There are so many parts.
PARTS = 200
# A chine is drawn on to the stem, but over this share of the length it is too slight to be found on the hull.
FADES = 0.05


class Trail(NamedTuple):
    """Points along a drawn curve or along one of the hull's own lines, each with its distance from the other kind."""

    role: Role
    position: float | None
    kind: ViewKind
    points: Floats
    misses: Floats
    curve: DrawnCurve | None = None


@dataclass(frozen=True, eq=False)
class Comparison:
    """The drawn curves and the redrawn lines, in metres, with y to port."""

    drawn: list[Trail]
    redrawn: list[Trail]
    tolerance: float

    @property
    def explained(self) -> float:
        """The share of the drawn hull curves that the hull reproduces."""
        return 1 - self._share_missed(self.drawn)

    @property
    def invented(self) -> float:
        """The share of the hull's own lines that nothing drawn supports."""
        return self._share_missed(self.redrawn)

    def _share_missed(self, trails: list[Trail]) -> float:
        """The share of the trails' points that miss by more than the tolerance.

        Each view counts alike, though the sections are far shorter than the waterlines.
        """
        shares = [
            (np.concatenate(misses) > self.tolerance).mean()
            for kind in ViewKind
            if (misses := [trail.misses for trail in trails if trail.kind == kind and len(trail.misses)])
        ]
        return float(np.mean(shares)) if shares else 0.0


def compared(reading: Reading, vertices: Floats, faces: Ints) -> Comparison:
    """The comparison of a reading's curves with the lines of a mesh. The mesh is in the reading's own coordinates."""
    length, breadth, depth = np.ptp(bounds_of(vertices), axis=0)
    drawn_size = np.ptp(np.concatenate([np.abs(line) for line in reading.lines(Role.STATION, ViewKind.BODY)]), axis=0)
    tolerance = TOLERANCE * max(2 * drawn_size[0], drawn_size[1])
    step = max(STEP * tolerance, max(length, breadth, depth) / MOST_ALONG)
    overlay = _Overlay(reading, Redrawer(vertices, faces, step), step, tolerance)
    views = list(in_threads(lambda kind: (overlay.drawn(kind), overlay.redrawn(kind)), ViewKind))
    drawn, redrawn = (
        [trail for trails in of_each_view for trail in trails] for of_each_view in zip(*views, strict=True)
    )
    return Comparison(drawn, redrawn, max(tolerance, step))


def _folded(points: Floats, kind: ViewKind) -> Floats:
    if kind == ViewKind.PROFILE:
        return points
    axis = 0 if kind == ViewKind.BODY else 1
    folded = points.copy()
    folded[:, axis] = np.abs(folded[:, axis])
    return folded


class _Reference:
    """Points that others are held against. A distance from one is shortened by its slant."""

    def __init__(self, points: Floats, slant: Floats | None = None) -> None:
        self._tree = tree_of(points) if len(points) else None
        self._slant = slant

    def gaps(self, points: Floats) -> Floats:
        """The distance from each point to the nearest point of the reference."""
        if self._tree is None:
            return np.full(len(points), np.inf)
        gaps, nearest = self._tree.query(points)
        return np.asarray(gaps if self._slant is None else gaps * self._slant[nearest])


def _target_of(lines: list[Redrawn]) -> _Reference:
    return _Reference(np.concatenate([line.points for line in lines]), np.concatenate([line.slant for line in lines]))


class _Overlay:
    """The sheet and the hull. Each view has cuts of its own, so the views can be compared in threads."""

    def __init__(self, reading: Reading, hull: Redrawer, step: float, tolerance: float) -> None:
        self._reading, self._hull, self._step, self._tolerance = reading, hull, step, tolerance
        self._cut, self._lines = cache(hull.cut), cache(self._own_lines)
        self._target_at = cache(lambda kind, level: _target_of([self._cut(kind, level)]))
        self._sheers = reading.lines(Role.DECK, ViewKind.PROFILE)
        self._points = {
            curve: _folded(spaced(curve.in_ship, step), curve.view.kind)
            for curve in reading.curves
            if curve.view is not None and not curve.is_ruled
        }

    def _curves(self, kind: ViewKind) -> list[DrawnCurve]:
        return [curve for curve in self._reading.in_view(kind) if not curve.is_ruled]

    def _levels(self, kind: ViewKind) -> dict[tuple[Role, float | None], list[DrawnCurve]]:
        """The cuts that a view shows."""
        levels = defaultdict(list)
        for curve in self._curves(kind):
            if curve.position is not None or curve.role == Role.PROFILE:
                levels[curve.role, curve.position].append(curve)
        return levels

    def drawn(self, kind: ViewKind) -> list[Trail]:
        """The trails of the curves that are drawn in a view.

        A cut is held against the hull's own at that level, and any other curve against all the hull's lines.
        """
        trails, seen = [], set()
        for curve in self._curves(kind):
            points = self._points[curve]
            points = points[~self._is_bulwark(curve, points, kind) & ~self._is_faded(curve, points, kind)]
            key = (
                curve.role,
                curve.position,
                len(points),
                *np.round(points.sum(axis=0) / self._step / max(len(points), 1)),
            )
            if not len(points) or key in seen:  # The other side of a whole section says nothing new.
                continue
            seen.add(key)
            if curve.position is not None or curve.role == Role.PROFILE:
                targets = self._targets_about(kind, curve.position or 0.0)
            elif curve.role == Role.DECK and kind == ViewKind.BODY:
                continue  # It stands for no one station.
            else:
                targets = iter(self._lines(kind, with_cuts=curve.role in (Role.UNUSED, Role.TRANSOM)))
            misses = np.full(len(points), np.inf)
            for target in targets:
                is_missed = misses > self._tolerance
                misses[is_missed] = np.minimum(misses[is_missed], target.gaps(points[is_missed]))
                if misses.max() <= self._tolerance:
                    break
            trails.append(
                Trail(curve.role, curve.position, kind, points, misses.clip(max=np.ptp(self._hull.bounds)), curve)
            )
        return trails

    def _targets_about(self, kind: ViewKind, level: float) -> Iterator[_Reference]:
        """The hull's cuts at a level, and just to each side of it.

        A curve in a face of the hull, such as a level deck, shows on either side of it.
        """
        return (self._target_at(kind, level + shift * self._tolerance / 4) for shift in (0, -1, 1))

    def _own_lines(self, kind: ViewKind, *, with_cuts: bool) -> list[_Reference]:
        """The knuckles and the profile, and on request the cuts at all the sheet's levels."""
        if with_cuts:
            cuts = [self._cut(kind, position or 0.0) for _, position in self._levels(kind)]
            return [*self._lines(kind, with_cuts=False), *([_target_of(cuts)] if cuts else [])]
        lines = [self._hull.knuckles(kind), *([self._cut(kind, 0.0)] if kind == ViewKind.PROFILE else [])]
        return [_target_of([line]) for line in lines]

    def _is_faded(self, curve: DrawnCurve, points: Floats, kind: ViewKind) -> Bools:
        """Which points are the outer end of a chine, where its panels come into one plane."""
        if curve.role != Role.KNUCKLE or kind == ViewKind.BODY:
            return np.zeros(len(points), dtype=bool)
        aft, fore = self._hull.bounds[:, 0]
        outward = np.abs(points[:, 0] - (aft + fore) / 2)
        return np.asarray(outward > outward.max() - FADES * (fore - aft))

    def _is_bulwark(self, curve: DrawnCurve, points: Floats, kind: ViewKind) -> Bools:
        """Which points lie above the deck line, where the reading has cut the hull off."""
        if not self._sheers or curve.role == Role.DECK:
            return np.zeros(len(points), dtype=bool)
        if kind == ViewKind.BODY:
            if curve.position is None:
                return np.zeros(len(points), dtype=bool)
            deck = crossings_of(self._sheers, 0, curve.position, 4 * self._tolerance).max(initial=-np.inf)
            over = points[:, 1] - deck
            # A section may have been joined to the ruled line at the greatest breadth.
            is_ruled = points[:, 0] > self._hull.bounds[1, 1] - self._tolerance / 4
            is_cut_off = is_ruled | (over < self._reading.bulwark + self._tolerance)
            return np.asarray((over > 0) & np.isfinite(over) & is_cut_off)
        if kind == ViewKind.PROFILE:
            over = points[:, 1] - self._deck_at(points[:, 0])
        elif curve.position is not None:
            over = curve.position - self._deck_at(points[:, 0])
        else:  # The rail itself, in the plan.
            return np.full(len(points), curve.role == Role.UNUSED and self._reading.bulwark > 0)
        return (over > self._tolerance / 4) & (over < self._reading.bulwark + self._tolerance)

    def _deck_at(self, x: Floats) -> Floats:
        """The height of the deck line, which is taken as level past its ends."""
        along = np.concatenate(self._sheers)[:, 0]
        places, back = np.unique(x.clip(along.min() + self._step, along.max() - self._step), return_inverse=True)
        heights = np.full(len(places), -np.inf)
        np.maximum.at(heights, *passing(self._sheers, places))
        known = np.isfinite(heights)
        return np.interp(places, places[known], heights[known])[back] if known.any() else heights[back]

    def redrawn(self, kind: ViewKind) -> list[Trail]:
        """The trails of the hull's own cuts at the sheet's levels, and of its deck edge.

        They are held against all the curves of the view.
        """
        curves = self._curves(kind)
        if not curves:
            return []
        drawn = _Reference(np.concatenate([self._points[curve] for curve in curves]))
        is_in_a_gap = _gaps_in_a_view(self._cut_points(curves), kind)
        trails = []
        for (role, position), cuts in self._levels(kind).items():
            line = self._cut(kind, position or 0.0)
            support = (
                _Reference(np.concatenate([self._points[curve] for curve in cuts])) if kind == ViewKind.BODY else drawn
            )
            counts = ~is_in_a_gap(line.points)
            misses, is_asked = np.zeros(len(counts)), counts & ~line.is_implied
            misses[is_asked] = support.gaps(line.points[is_asked]) * line.slant[is_asked]
            trails.append(Trail(role, position, kind, line.points[counts], misses[counts]))
        decks = [self._points[curve] for curve in curves if curve.role == Role.DECK]
        if decks and kind != ViewKind.BODY:
            edge = self._hull.deck_edge(kind).points
            edge = edge[_Reference(np.concatenate(decks)[:, :1]).gaps(edge[:, :1]) < self._step]
            trails.append(Trail(Role.DECK, None, kind, edge, drawn.gaps(edge)))
        return trails

    def _cut_points(self, curves: list[DrawnCurve]) -> Floats:
        """The points of the waterlines or the buttocks, or else of all the curves."""
        cuts = [curve for curve in curves if curve.position is not None] or curves
        return np.concatenate([self._points[curve] for curve in cuts])


def _gaps_in_a_view(drawn: Floats, kind: ViewKind) -> Callable[[Floats], Bools]:
    """A test of which points lie where a long view is left open, as for a body plan that stands in it."""
    counts, edges = np.histogram(drawn[:, 0], PARTS)
    is_open = (np.convolve(counts == 0, np.ones(3), "same") > 0) & (kind != ViewKind.BODY)
    return lambda points: np.pad(is_open, 1)[np.searchsorted(edges, points[:, 0])]
