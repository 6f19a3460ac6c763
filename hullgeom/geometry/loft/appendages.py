"""Skegs, keels, tunnels and rails that one section has and the next has not.

Such an appendage has nothing to run to. Matched with the rest, it would spread over the shell beside it and drag that
along. So it is cut off, the bare sections are matched, and it runs out into the place where it stood.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.loft.batten import turns_of
from hullgeom.geometry.loft.closures import runs_of
from hullgeom.geometry.loft.guides import Y, Z
from hullgeom.geometry.loft.knuckles import SEAM_TURN
from hullgeom.geometry.loft.matching import PointMatch, match
from hullgeom.geometry.loft.run_matching import TURN
from hullgeom.geometry.mesh.topology import unit_vectors
from hullgeom.geometry.nurbs.bezier import BezierCurve

# An appendage leaves the shell at a knuckle, or at a given point where the section turns this far.
FOOT_TURN = math.radians(25)
# Or it leaves it in a fillet, which is at most this share of the girth.
LONGEST_FILLET = 0.12
# It has at most this many such points between its feet: a fin with a bulb has four.
MOST_CORNERS = 4
# It has a hollow knuckle or turns hollow by this much, which a bilge, a chine or a flared side does not.
HOLLOW_TURN = math.radians(30)
# Between two feet, it is at least this many times as long as its root.
STANDS_OUT = 1.1
# Its root is at most this share of the girth.
WIDEST_ROOT = 0.35
# A ledge is at most this share of the girth, and this steep. Between two waterlines of a grid it is not level.
WIDEST_LEDGE, STEEPEST_LEDGE = 0.1, 2.0
# A bottom is carried on over a keel to the centreline at no more than this slope.
STEEPEST_BOTTOM = 2.0
# Where the root meets the shell at less than this angle, the bare section has no knuckle.
FLUSH = math.radians(15)
# Were the other section just like the bare one, cutting off would gain a known amount. It must gain this share of it.
LEAST_GAIN = 0.3
# The appendage has dragged the shell beside it if that is this many times as far from its match, in the mean square.
DRAGGED = 4.0
# Of the cuts that gain this share of what the best one does, the one with the narrowest root is taken.
AS_GOOD = 0.8
# An appendage runs out to a given point within this share of the girth, as that was most likely given for it.
NEAR_POINT = 4e-3
# Curves are measured at this many steps in each piece.
PROBES = 4
# A hull is lofted again with sections added, and then most of its bays are as they were. So many matches are kept.
MATCHES_KEPT = 512


class _Appendage(NamedTuple):
    """A part of a section, and the section without it.

    Attributes:
        breaks: Those of the part, from one foot to the other.
        bare: The section with a straight root in place of the part. A ledge's root has no length.
        footing: The place on that root which each of the breaks stands on.
    """

    breaks: Floats
    bare: BezierCurve
    footing: Floats

    @property
    def girth(self) -> float:
        return float(np.ptp(self.breaks))

    @property
    def root_length(self) -> float:
        return float(np.ptp(self.footing))


class _Misfit(NamedTuple):
    """How unlike two sections are in each step of their match: in their tangents, and in their places."""

    middles: Floats  # The parameter of each step on both sections, with the shape (2, n).
    turns: Floats
    distances: Floats

    def distance_beside(self, side: int, part: Floats) -> float:
        """The sum of the distances outside a part of one section."""
        return float(self.distances[(self.middles[side] < part[0]) | (self.middles[side] > part[-1])].sum())


class _CutSection(NamedTuple):
    """An appendage of the first (0) or the second (1) section, and how much more alike they are without it."""

    side: int
    appendage: _Appendage
    gain: float


@dataclass(frozen=True)
class _SectionKey:
    """A section that is equal to any other with the same numbers."""

    curve: BezierCurve = field(compare=False)
    numbers: tuple[bytes, ...]

    @classmethod
    def of(cls, curve: BezierCurve) -> "_SectionKey":
        return cls(curve, (curve.pieces.tobytes(), curve.breaks.tobytes(), curve.corners.tobytes()))


def match_sections(first: BezierCurve, second: BezierCurve) -> PointMatch:
    """Match two sections, and let each appendage that only one of them has run out. The match is not to be changed."""
    return _match_shapes(_SectionKey.of(first), _SectionKey.of(second))


@lru_cache(MATCHES_KEPT)
def _match_shapes(one: _SectionKey, other: _SectionKey) -> PointMatch:
    first, second = one.curve, other.curve
    matched = match(first, second, by_height=False)
    if not (cuts := list(_cuts(first, second, matched))):
        return matched
    # A cut that takes some straight shell along gains as much as one that does not.
    enough = AS_GOOD * max(cut.gain for cut in cuts)
    side, appendage, _ = min((cut for cut in cuts if cut.gain >= enough), key=lambda cut: cut.appendage.root_length)
    if side == 0:
        return _run_out(first, appendage, second, match_sections(appendage.bare, second))
    return _run_out(second, appendage, first, match_sections(first, appendage.bare).swapped()).swapped()


def _cuts(first: BezierCurve, second: BezierCurve, matched: PointMatch) -> Iterator[_CutSection]:
    """The parts of either section without which the two are plainly more alike."""
    found = [(side, appendage) for side, curve in enumerate((first, second)) for appendage in _appendages(curve)]
    if not found or min(first.length, second.length) == 0:
        return
    girth = (first.length + second.length) / 2
    before = _misfit(first, second, matched, girth)
    for side, appendage in found:
        pair = (appendage.bare, second) if side == 0 else (first, appendage.bare)
        after = _misfit(*pair, match(*pair, by_height=False), girth)
        gain = float(before.turns.sum() - after.turns.sum())
        dragged, free = before.distance_beside(side, appendage.breaks), after.distance_beside(side, appendage.footing)
        if dragged > DRAGGED * free:
            gain += dragged - free
        loss = max(after.distances.sum() - before.distances.sum(), 0)
        if gain - loss > LEAST_GAIN * TURN * abs(appendage.girth - appendage.root_length):
            yield _CutSection(side, appendage, gain)


def _appendages(curve: BezierCurve) -> Iterator[_Appendage]:
    """The parts of a section that could be an appendage: from the keel to a foot, or between two feet."""
    points = curve.points
    turns = turns_of(points[:, 1:])[1]
    feet = _feet(curve, turns)
    for k, first in enumerate(feet):
        for last in feet[k + 1 : k + MOST_CORNERS + 2]:
            hollow, is_sharp = np.maximum(-turns[first : last + 1], 0), curve.corners[first : last + 1]
            if hollow.sum() < HOLLOW_TURN and not (hollow[is_sharp] > SEAM_TURN).any():
                continue
            start = points[first] if first else _bare_keel(curve, last)
            if start is None or not 0 < (width := np.linalg.norm(points[last] - start)) <= WIDEST_ROOT * curve.length:
                continue
            _, out, up = np.abs(points[last] - start)
            girth = curve.breaks[last] - curve.breaks[first]
            is_a_step = turns[first] * turns[last] < 0 and up < STEEPEST_LEDGE * out
            if not first or (girth >= STANDS_OUT * width and is_sharp.any()):
                yield _on_a_root(curve, first, last, start)
            elif is_a_step and last == feet[k + 1] and girth <= WIDEST_LEDGE * curve.length:
                yield _ledge(curve, first, last)


def _feet(curve: BezierCurve, turns: Floats) -> list[int]:
    """The numbers of the breaks at which an appendage may start or end: the keel, the corners and a fillet's ends."""
    is_foot = curve.corners | (np.abs(turns) >= FOOT_TURN)
    for first, stop in runs_of((turns < -SEAM_TURN) & ~is_foot):
        length = curve.breaks[stop - 1] - curve.breaks[first]
        if -turns[first:stop].sum() >= HOLLOW_TURN and length <= LONGEST_FILLET * curve.length:
            is_foot[[first, stop - 1]] = True
    return [0, *np.flatnonzero(is_foot).tolist()]


def _bare_keel(curve: BezierCurve, foot: int) -> Floats | None:
    """Where the shell outside a foot, carried on, meets the centreline, if it does so as a bottom would."""
    point, along = curve.points[foot], curve.pieces[foot, 3] - curve.pieces[foot, 0]
    if not abs(along[Z]) < STEEPEST_BOTTOM * along[Y]:
        return None
    keel: Floats = point - along / along[Y] * point[Y]
    keel[Y] = 0
    return keel


def _on_a_root(curve: BezierCurve, first: int, last: int, start: Floats) -> _Appendage:
    """The part between two breaks, which stands on a straight root from `start` to its second foot."""
    root = BezierCurve.line(start, curve.points[last])
    pieces = np.concatenate([curve.pieces[:first], root.pieces, curve.pieces[last:]])
    corners = np.concatenate([curve.corners[: first + 1], curve.corners[last:]])
    # In these coordinates the root runs from 0 to 1, and the imaginary part is the distance from it.
    plane = np.array([0, 1, 1j])
    along = (curve.points[last] - start) @ plane
    points = (curve.points[first : last + 1] - start) @ plane / along
    outward = (points - 0.5).sum() if first else 1j / along
    lean = np.clip(outward.real / (outward.imag or np.inf), -STEEPEST_BOTTOM, STEEPEST_BOTTOM)
    shares = np.maximum.accumulate(np.clip(points.real - lean * points.imag, 0, 1))
    shares[[0, -1]] = 0, 1
    bare = _flush(BezierCurve.of(pieces, corners), [first, first + 1])
    return _Appendage(curve.breaks[first : last + 1], bare, np.interp(shares, (0, 1), bare.breaks[first : first + 2]))


def _ledge(curve: BezierCurve, first: int, last: int) -> _Appendage:
    """The ledge between two breaks. Without it, the shell above moves in to the shell below."""
    above = curve.pieces[last:] - curve.points[last] + curve.points[first]
    corners = np.concatenate([curve.corners[: first + 1], curve.corners[last + 1 :]])
    bare = _flush(BezierCurve.of(np.concatenate([curve.pieces[:first], above]), corners), [first])
    return _Appendage(curve.breaks[first : last + 1], bare, np.full(last - first + 1, bare.breaks[first]))


def _flush(bare: BezierCurve, feet: list[int]) -> BezierCurve:
    """A bare section without the knuckles that only its appendage made."""
    corners = bare.corners.copy()
    corners[feet] &= np.abs(turns_of(bare.points[:, 1:])[1][feet]) >= FLUSH
    return replace(bare, corners=corners)


def _misfit(first: BezierCurve, second: BezierCurve, matched: PointMatch, girth: float) -> _Misfit:
    along = matched.first + matched.second
    places = np.unique(
        [
            *along,
            *np.interp(first.dense(PROBES), matched.first, along),
            *np.interp(second.dense(PROBES), matched.second, along),
        ]
    )
    pairs = np.array([np.interp(places, along, matched.first), np.interp(places, along, matched.second)])
    one, other = first.at(pairs[0])[:, 1:], second.at(pairs[1])[:, 1:]
    turns = unit_vectors(np.diff(one, axis=0)) - unit_vectors(np.diff(other, axis=0))
    steps, distances = np.diff(places) / 2, (((one - other) / girth) ** 2).sum(axis=1)
    return _Misfit((pairs[:, 1:] + pairs[:, :-1]) / 2, TURN * steps * (turns**2).sum(axis=1), steps * distances[1:])


def _run_out(curve: BezierCurve, appendage: _Appendage, other: BezierCurve, matched: PointMatch) -> PointMatch:
    """The match of a whole section, from that of the bare one."""
    breaks, bare, footing = appendage
    start, end = footing[[0, -1]]
    places = np.where(footing > 0, np.interp(footing, matched.first, matched.second), 0)
    nearest = other.breaks[np.abs(places[:, None] - other.breaks).argmin(axis=1)]
    is_near = np.abs(places - nearest) <= min(NEAR_POINT * other.length, np.ptp(places) / 4 or np.inf)
    places = np.where(is_near, nearest, places)
    inside = np.column_stack([breaks, places])

    def with_the_shell(pairs: Floats) -> Floats:
        below = pairs[(pairs <= (start, places[0])).all(axis=1) & (pairs.sum(axis=1) < start + places[0])]
        above = pairs[(pairs >= (end, places[-1])).all(axis=1) & (pairs.sum(axis=1) > end + places[-1])]
        above[:, 0] = np.interp(above[:, 0], (end, bare.length), (breaks[-1], curve.length))
        return np.concatenate([below, inside, above])

    pairs = with_the_shell(np.column_stack([matched.first, matched.second]))
    earlier = (matched.roots[0] + np.where(matched.roots[0] > start, breaks[-1] - end, 0), matched.roots[1])
    roots = (earlier[0], np.vstack([earlier[1], places[[0, -1]]]))
    return PointMatch(pairs[:, 0], pairs[:, 1], with_the_shell(matched.anchors), roots)
