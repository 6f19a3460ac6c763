"""The given stem, stern and deck edge, as curves."""

from dataclasses import dataclass, field
from itertools import combinations_with_replacement, pairwise

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import GeometryError
from hullgeom.geometry.lines import UNMARKED, Guide, Lines, Section
from hullgeom.geometry.loft.batten import batten, turns_of
from hullgeom.geometry.loft.crossings import first_crossings
from hullgeom.geometry.loft.knuckles import distinct, find_knuckles
from hullgeom.geometry.nurbs.bezier import BezierCurve

X, Y, Z = range(3)

# A guide and a section that miss each other by less than this share of the hull's depth are taken to meet.
MEETS = 0.03
# However steep the guide, a miss in height counts at least this much.
STEEP = 0.3
# A keel rises at no more than this slope, and a profile that turns from it by more radians than this has a heel there.
RISING, HEEL = 0.5, 0.5
# Coordinates that differ by less than this share of the hull's depth are equal but for rounding.
EQUAL = 1e-6


def plane_curve(points: Floats, marks: Ints) -> BezierCurve:
    """A batten through points in a plane, sharp where marked or plain to see."""
    points, marks = distinct(points, marks)
    return batten(points, find_knuckles(points, marks))


def lifted(curve: BezierCurve, axis: int, value: float) -> BezierCurve:
    """A plane curve in space, with `value` as its coordinate along `axis`."""
    return BezierCurve(np.insert(curve.pieces, axis, value, axis=2), curve.breaks, curve.corners)


@dataclass(frozen=True, eq=False)
class DeckEdge:
    """The deck edge as its sheer line (x, z) and, if given, its plan (x, y)."""

    sheer: BezierCurve
    plan: BezierCurve | None

    @classmethod
    def of(cls, guide: Guide) -> "DeckEdge":
        """The deck edge along a guide, which is checked and may run either way."""
        step = 1 if guide.points[0, X] < guide.points[-1, X] else -1
        points, marks = guide.points[::step], guide.marks[::step]
        reversals = np.flatnonzero(np.diff(points[:, X]) <= 0)
        if len(reversals):
            k = reversals[0]
            raise GeometryError(
                f"{guide.name}: the deck edge repeats a position or turns back at x = {points[k + 1, X]:g}. "
                "List its points in order along the ship. At a step, put the two points a short distance apart."
            )
        plan = None if np.isnan(points[:, Y]).any() else plane_curve(points[:, :2], marks)
        return cls(plane_curve(points[:, ::2], marks), plan)

    @property
    def stations(self) -> Floats:
        """The x of the given points."""
        return self.sheer.points[:, 0]

    def at(self, x: float) -> Floats:
        """The point at x, or at the nearer end. Its y is NaN if the plan is not known."""
        point: Floats = self.along(np.array([x]))[0]
        return point

    def along(self, x: Floats) -> Floats:
        """The point at each x, as `at` gives it."""
        x = np.clip(x, *self.stations[[0, -1]])
        y, z = (np.nan * x if c is None else c.at(first_crossings(c, 0, x))[:, 1] for c in (self.plan, self.sheer))
        return np.column_stack([x, y, z])


@dataclass(eq=False)
class Guides:
    """The guides of one loft. It hands out the profile's arcs, and remembers which of them were taken."""

    profiles: list[BezierCurve]
    deck_edge: DeckEdge | None
    depth: float
    transoms: tuple[Section, ...] = ()
    _parts: dict[tuple[float, float], list[BezierCurve]] = field(default_factory=dict)

    @classmethod
    def of(cls, lines: Lines) -> "Guides":
        """The guides of some lines as curves, each profile running up from the keel."""
        depth = float(np.ptp(np.concatenate([section.points[:, 1] for section in lines.sections])))
        profiles, edge = [], None if lines.deck_edge is None else DeckEdge.of(lines.deck_edge)
        for guide in (lines.stern, lines.stem):
            if guide is not None:
                if not np.ptp(guide.points[:, ::2], axis=0).any():
                    raise GeometryError(f"{guide.name} has only one point. Give the profile from the keel to the deck.")
                step = 1 if guide.points[0, Z] <= guide.points[-1, Z] else -1
                points, marks = _led_in(guide.points[::step, ::2], guide.marks[::step], lines, MEETS * depth)
                curve = lifted(plane_curve(points, marks), Y, 0.0)
                profiles.append(_up_to_the_deck(curve, lines, edge, EQUAL * depth))
        return cls(profiles, edge, depth, lines.transoms)

    def transom(self, x: float, step: int) -> BezierCurve | None:
        """The outline of the transom that lies beyond a station, in the direction of `step`, if one is given."""
        for outline in self.transoms:
            if (outline.x - x) * step > 0:
                return lifted(plane_curve(outline.points, outline.marks), X, outline.x)
        return None

    def heights_at(self, x: float) -> Floats:
        """The heights at which the profiles cross a station."""
        found = [curve.at(curve.crossings(X, x))[:, Z] for curve in self.profiles]
        return np.sort(np.concatenate([np.empty(0), *found]))

    def take_arc(self, span: tuple[float, float], start: Floats, end: Floats | None) -> BezierCurve | None:
        """The arc of the profile within `span` of x that runs from `start` to `end`, moved to meet them exactly.

        Without an `end`, it is the arc that runs from `start` to the profile's top.
        """
        parts = self._parts_within(span)
        for first, last in combinations_with_replacement(range(len(parts)), 2):
            run = parts[first : last + 1]  # More than one where the profile touches a station or runs along it.
            if not all(np.array_equal(a.points[-1], b.points[0]) for a, b in pairwise(run)):
                continue
            for curve in (BezierCurve.joined(run), BezierCurve.joined(run).reversed()):
                if (arc := self._fitted(curve, start, end)) is not None:
                    del parts[first : last + 1]
                    return arc
        return None

    def left_over(self, span: tuple[float, float]) -> bool:
        """Whether any part of the profile that crosses this span of x was not taken."""
        return any(np.ptp(part.points[:, X]) > MEETS * self.depth for part in self._parts_within(span))

    def _fitted(self, curve: BezierCurve, start: Floats, end: Floats | None) -> BezierCurve | None:
        first, last = curve.points[[0, -1]]
        if end is None and any(np.array_equal(last, whole.points[-1]) for whole in self.profiles):
            end = last
        if end is None or not self._meets(curve.reversed(), end):
            return None
        if self._meets(curve, start):
            return _moved(curve, start, end)
        if self._is_keel_end(first, start):
            return BezierCurve.joined([BezierCurve.line(start, first), _moved(curve, first, end)])
        return None

    def _meets(self, curve: BezierCurve, point: Floats) -> bool:
        """Whether a curve starts at a point of a station. A steep one may miss by more in height."""
        start, near = curve.at([0, curve.length / 20])
        run = abs(near[X] - start[X]) / max(np.linalg.norm(near - start), 1e-300)
        miss = np.abs(start - point)
        return bool(miss[X] <= EQUAL * self.depth and miss[Z] * max(run, STEEP) <= MEETS * self.depth)

    def _is_keel_end(self, point: Floats, start: Floats) -> bool:
        """Whether a profile begins at this point, on about the level of the keel at the station before."""
        begins = any(np.array_equal(point, whole.points[0]) for whole in self.profiles)
        return begins and bool(abs(point[Z] - start[Z]) <= MEETS * self.depth + RISING * abs(point[X] - start[X]))

    def _parts_within(self, span: tuple[float, float]) -> list[BezierCurve]:
        aft, fore = sorted(span)
        if (aft, fore) not in self._parts:
            parts = []
            for curve in self.profiles:
                if curve.pieces[..., X].min() > fore or curve.pieces[..., X].max() < aft:
                    continue
                cuts = np.unique([0, curve.length, *curve.crossings(X, aft), *curve.crossings(X, fore)])
                middles = curve.at((cuts[:-1] + cuts[1:]) / 2)[:, X]
                parts += [
                    curve.part(*ends) for ends, x in zip(pairwise(cuts), middles, strict=True) if aft <= x <= fore
                ]
            self._parts[aft, fore] = parts
        return self._parts[aft, fore]


def _led_in(points: Floats, marks: Ints, lines: Lines, near: float) -> tuple[Floats, Ints]:
    """Start a profile at the keel of the station before it, so that it carries on a rising keel without a kink."""
    x, z = points[0]
    inward = np.sign(np.mean([lines.sections[0].x, lines.sections[-1].x]) - x)
    inner = min((s for s in lines.sections if (s.x - x) * inward > near), key=lambda s: abs(s.x - x), default=None)
    if inner is None or len(points) < 3 or not inner.points[:2, 0].any():
        return points, marks
    keel = np.array([inner.x, inner.points[0, 1]])
    if (
        not near / 10 < z - keel[1] < RISING * abs(x - inner.x)
        or abs(turns_of(np.vstack([keel, points[:2]]))[1][1]) > HEEL
    ):
        return points, marks
    return np.vstack([keel, points]), np.concatenate([[UNMARKED], marks])


def _up_to_the_deck(profile: BezierCurve, lines: Lines, edge: DeckEdge | None, equal: float) -> BezierCurve:
    """Cut or lengthen a profile to the deck edge or, without one, to a top that the nearest sections share."""
    top = profile.points[-1]
    if edge is not None:
        height = edge.at(top[X])[Z]
    else:
        tops = [s.points[:, 1].max() for s in sorted(lines.sections, key=lambda s: abs(s.x - top[X]))[:2]]
        height = tops[0] if np.ptp(tops) == 0 else max(tops[0], top[Z])
    if height > top[Z] + equal:
        return BezierCurve.joined([profile, BezierCurve.line(top, [top[X], 0, height])])
    crossings = profile.crossings(Z, height)
    return profile.part(0, crossings[-1]) if len(crossings) and crossings[-1] > 0 else profile


def _moved(curve: BezierCurve, start: Floats, end: Floats) -> BezierCurve:
    """Shear a curve so that it runs from `start` to `end`. A level keel does not sink with the stem above it."""
    share = np.linspace(curve.breaks[:-1], curve.breaks[1:], 4, axis=1)[..., None] / curve.length
    pieces = curve.pieces + (1 - share) * (start - curve.pieces[0, 0]) + share * (end - curve.pieces[-1, 3])
    pieces[..., Z] = np.maximum(pieces[..., Z], min(curve.pieces[..., Z].min(), start[Z], end[Z]))
    pieces[0, 0], pieces[-1, 3] = start, end
    return BezierCurve(pieces, curve.breaks, curve.corners)
