"""The control net of each strip: a cubic from each node of the aft rail to its match on the fore rail.

A line's slope at a station comes from the stations on both sides, so neighbouring strips meet smoothly. It is limited
so that the line stays between its ends in y and in z: flats stay flat, and nothing swells past the given points.
"""

import numpy as np
from scipy.interpolate import PchipInterpolator

from hullgeom.arguments import Floats
from hullgeom.geometry.curve import chained
from hullgeom.geometry.loft.guides import X, Y, Z
from hullgeom.geometry.loft.lobes import Lobe
from hullgeom.geometry.loft.notes import Notes
from hullgeom.geometry.loft.strips import Strip

AFT, FORE = 0, 1

# Lines whose slopes differ by less than this are straight on, but for the rounding of offsets.
STRAIGHT = 5e-4
# Straight runs that meet at more than this slope meet in a crease.
CREASE = 0.03
# A strip shorter than this share of its neighbours, across which the shell moves further than it is long, is a step.
STEP = 0.05
# A line shorter than this share of its strip's longest has no direction of its own.
NO_LENGTH = 1e-7
# The handle of a quarter ellipse, as a share of its half-axis.
ROUND = 0.5523


class Skin:
    """Makes the nets, knowing which strips lie on both sides of each lobe."""

    def __init__(self, strips: list[Strip], notes: Notes) -> None:
        self._beside = {(lobe, end): s for s in strips for end in (AFT, FORE) for lobe in s.rails[end].lobes}
        self._chords = {strip: _directed(strip.rails[FORE].points - strip.rails[AFT].points) for strip in strips}
        self._next = {(strip, end): self._chords_beyond(strip, end) for strip in strips for end in (AFT, FORE)}
        self._steps = {strip for strip in strips if self._is_step(strip)}
        self._straight = {strip for strip in strips if self._is_straight(strip)} | self._steps
        self._straight |= {strip for strip in strips if self._is_lone(strip)}
        self._notes = notes

    def net(self, strip: Strip) -> Floats:
        """Bézier control points, with the shape (three a span and one more, 4, 3)."""
        aft, fore = (chained(rail.curve.between(rail.nodes)) for rail in strip.rails)
        third = (fore - aft) / 3
        net = np.stack([aft, aft + third, fore - third, fore], axis=1)
        if strip not in self._straight:
            chords = strip.rails[FORE].points - strip.rails[AFT].points
            leaving, arriving = self._handles(strip, chords)
            net[:, 1] += _spread(strip, leaving - chords / 3)
            net[:, 2] -= _spread(strip, arriving - chords / 3)
        else:
            self._note_creases(strip)
        rails = np.concatenate([aft, fore])
        return np.clip(net, rails.min(axis=0), rails.max(axis=0))

    def _neighbours(self, strip: Strip, end: int) -> list[tuple[Lobe, Strip]]:
        return [(lobe, self._beside[lobe, 1 - end]) for lobe in strip.rails[end].lobes if (lobe, 1 - end) in self._beside]

    def _chords_beyond(self, strip: Strip, end: int) -> Floats:
        """For each node, the chord of the line that carries on in the next strip, pointing forward; or NaN."""
        rail = strip.rails[end]
        chords = np.full((len(rail.nodes), 3), np.nan)
        for lobe, other in self._neighbours(strip, end):
            on = rail.on(lobe)
            near, far = other.rails[1 - end], other.rails[end]
            places = rail.nodes[on] - rail.lobes[lobe] + near.lobes[lobe]
            partners = np.where(places <= 0, 0, np.interp(places, near.nodes, far.nodes))
            chords[on] = (far.curve.at(partners) - near.curve.at(places)) * (1 if end == FORE else -1)
        return _directed(chords)

    def _bend(self, strip: Strip, end: int) -> float:
        """The greatest change of slope from this strip to the next; NaN where there is none."""
        change = np.abs(_slopes(self._chords[strip]) - _slopes(self._next[strip, end]))
        return float(np.fmax.reduce(change, axis=None))

    def _is_parallel(self, strip: Strip) -> bool:
        return bool(np.fmax.reduce(np.abs(_slopes(self._chords[strip])[:, 1:]), axis=None) <= STRAIGHT)

    def _is_straight(self, strip: Strip) -> bool:
        return self._is_parallel(strip) or any(self._bend(strip, end) <= STRAIGHT for end in (AFT, FORE))

    def _is_step(self, strip: Strip) -> bool:
        length, *moves = np.fmax.reduce(np.abs(self._chords[strip]))
        beside = [np.fmax.reduce(self._next[strip, end][:, X]) for end in (AFT, FORE)]
        return bool(length < STEP * np.fmin(*beside) and max(moves) > length)

    def _is_lone(self, strip: Strip) -> bool:
        """Whether it has only parallel body beside it, so that nothing tells of a curve: the rake of a barge."""
        beside = [other for end in (AFT, FORE) for _, other in self._neighbours(strip, end)]
        return all(self._is_parallel(other) or other in self._steps for other in beside)

    def _note_creases(self, strip: Strip) -> None:
        for lobe, other in self._neighbours(strip, FORE):
            if other in self._straight and self._bend(strip, FORE) > CREASE:
                self._notes.add("crease", f"{lobe.x:g}")

    def _handles(self, strip: Strip, chords: Floats) -> tuple[Floats, Floats]:
        """From each line's first point to its second control point, and from its third to its last point."""
        handles = [self._slopes_at(strip, end) * chords[:, :1] / 3 for end in (AFT, FORE)]
        neither = np.isnan(handles[AFT][:, :1]) & np.isnan(handles[FORE][:, :1])
        known = [np.where(neither, chords / 3, handle) for handle in handles]
        aft, fore = (
            np.where(np.isnan(known[end]), _free_end(strip, end, chords, known[1 - end]), known[end])
            for end in (AFT, FORE)
        )
        return aft, fore

    def _slopes_at(self, strip: Strip, end: int) -> Floats:
        """(1, dy/dx, dz/dx) for each line at one end; NaN where it does not carry on smoothly."""
        own, beyond = self._chords[strip], self._next[strip, end]
        # The tangent of the circle through three points, which suits a blunt end better than a parabola in x does.
        own_length, length_beyond = (np.linalg.norm(chords, axis=1, keepdims=True) for chords in (own, beyond))
        slopes = _slopes(own * length_beyond / own_length + beyond * own_length / length_beyond)
        own, beyond = _slopes(own), _slopes(beyond)
        for lobe, other in self._neighbours(strip, end):
            if other in self._straight:
                on = strip.rails[end].on(lobe)
                slopes[on] = np.nan if other in self._steps else beyond[on]
        # Fritsch and Carlson's condition for a monotone cubic, on both sides of the station.
        most = 3 * np.minimum(np.abs(own), np.abs(beyond)) * (own * beyond > 0)
        limited: Floats = np.clip(slopes, -most, most)
        return limited


def _directed(chords: Floats) -> Floats:
    """NaN for the chords that do not lead forward, as at a corner where the two rails meet."""
    return np.where(chords[:, :1] > NO_LENGTH * np.fmax.reduce(chords[:, X]), chords, np.nan)


def _slopes(chords: Floats) -> Floats:
    return chords / chords[:, :1]


def _free_end(strip: Strip, end: int, chords: Floats, other: Floats) -> Floats:
    """End each line as a circular arc would. Round a bulb or under a counter, it meets the centreplane squarely."""
    along = chords / np.maximum(np.linalg.norm(chords, axis=1, keepdims=True), 1e-300)
    handles = 2 * (other * along).sum(axis=1, keepdims=True) * along - other
    roundness = _roundness(strip, end)[:, None]
    handles = (1 - roundness) * handles + roundness * chords * (0, ROUND, 0)
    within: Floats = np.clip(handles, np.minimum(chords, 0), np.maximum(chords, 0))
    return within


def _roundness(strip: Strip, end: int) -> Floats:
    """From 0 where a line ends as it came, to 1 where it ends square to the centreplane."""
    rail, opposite = strip.rails[end], strip.rails[1 - end]
    if rail.lobes or strip.has_deck or np.ptp(rail.points[:, X]) == 0:
        return np.zeros(len(rail.nodes))
    return np.ones(len(opposite.nodes))


def _spread(strip: Strip, values: Floats) -> Floats:
    """Control points of a monotone spline through values at the nodes, smooth except at the creases."""
    pieces = []
    ends = np.flatnonzero(strip.creases)
    for first, last in zip(ends, ends[1:], strict=False):
        u, own = strip.u[first : last + 1], values[first : last + 1]
        rates, thirds = PchipInterpolator(u, own)(u, 1), np.diff(u)[:, None] / 3
        pieces.append(np.stack([own[:-1], own[:-1] + rates[:-1] * thirds, own[1:] - rates[1:] * thirds, own[1:]], 1))
    return chained(np.concatenate(pieces))
