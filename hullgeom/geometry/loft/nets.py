"""The control net of each strip: a cubic from each node of the aft rail to its match on the fore rail.

A line's slope at a station comes from the stations on both sides, so neighbouring strips meet smoothly. It is limited
so that the line stays between its ends in y and in z: flats stay flat, and nothing swells past the given points.
"""

from functools import partial
from itertools import pairwise

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.loft.edges import edge_guides
from hullgeom.geometry.loft.guides import Guides, X, Y, Z
from hullgeom.geometry.loft.lobes import Lobe
from hullgeom.geometry.loft.loft_findings import Notes
from hullgeom.geometry.loft.monotone import MonotoneSpline
from hullgeom.geometry.loft.slopes import FairedSlopes, chords_from, directed, limited, partners_of, sliding, slopes_of
from hullgeom.geometry.loft.strips import AFT, FORE, Strip
from hullgeom.geometry.mesh.topology import unit_vectors
from hullgeom.geometry.nurbs.bezier import chained

# Lines whose slopes differ by less than this are straight on, but for the rounding of offsets.
STRAIGHT = 5e-4
# Straight runs that meet at more than this slope meet in a crease.
CREASE = 0.03
# A strip shorter than this share of its neighbours, across which the shell moves further than it is long, is a step.
STEP = 0.05
# A strip shorter than this share of its neighbour does not set the slope between them alone.
SHORT = 0.15
# The handle of a quarter ellipse, as a share of its half-axis.
ROUND = 0.5523
# A lobe's slope is felt over this share of the arc beside it.
BLEND = 0.4
# A guide's slope is taken over this share of the strip.
NEARBY = 1e-3
# A joint is bridged over this share of its line's length to each side, but over no more than this share of the girth.
SOFTEN, SOFTEN_GIRTH = 0.35, 0.1


class NetMaker:
    """The maker of the control nets, which knows which strips lie on both sides of each lobe."""

    def __init__(self, strips: list[Strip], guides: Guides, notes: Notes) -> None:
        self._guides = guides
        self._beside = {(lobe, end): s for s in strips for end in (AFT, FORE) for lobe in s.rails[end].lobes}
        self._chords = {strip: directed(strip.rails[FORE].points - strip.rails[AFT].points) for strip in strips}
        self._next = {(strip, end): self._chords_beyond(strip, end) for strip in strips for end in (AFT, FORE)}
        self._lengths = {strip: float(np.fmax.reduce(self._chords[strip][:, X])) for strip in strips}
        self._steps = {strip for strip in strips if self._is_step(strip)}
        self._straight = {strip for strip in strips if self._is_straight(strip)} | self._steps
        self._straight |= {strip for strip in strips if self._is_lone(strip)}
        self._faired: dict[Lobe, FairedSlopes] = {}
        self._notes = notes

    def net(self, strip: Strip) -> Floats:
        """A strip's Bézier control points, with the shape (three a span and one more, 4, 3)."""
        aft, fore = (chained(rail.curve.between(rail.nodes)) for rail in strip.rails)
        third = (fore - aft) / 3
        net = np.stack([aft, aft + third, fore - third, fore], axis=1)
        if strip not in self._straight:
            chords = strip.rails[FORE].points - strip.rails[AFT].points
            leaving, arriving = self._handles(strip, chords)
            bowed = np.ones((len(chords), 1))
            if strip.steps:  # The face of a step has a straight edge.
                bowed[:, 0] = np.interp(strip.u, strip.u[[strip.shared - 1, -1]], (1, 0))
            net[:, 1] += _spread(strip, bowed * (leaving - chords / 3))
            net[:, 2] -= _spread(strip, bowed * (arriving - chords / 3))
            _soften_joints(strip, net)
        else:
            self._note_creases(strip)
        rails = np.concatenate([aft, fore])
        return np.clip(net, rails.min(axis=0), rails.max(axis=0))

    def _neighbours(self, strip: Strip, end: int) -> list[tuple[Lobe, Strip]]:
        return [
            (lobe, self._beside[lobe, 1 - end]) for lobe in strip.rails[end].lobes if (lobe, 1 - end) in self._beside
        ]

    def _chords_beyond(self, strip: Strip, end: int) -> Floats:
        """The chord of the line that carries on from each node in the next strip; or NaN."""
        rail = strip.rails[end]
        chords = np.full((len(rail.nodes), 3), np.nan)
        for lobe, other in self._neighbours(strip, end):
            on = rail.on(lobe)
            chords[on] = chords_from(lobe, rail.nodes[on] - rail.lobes[lobe], other, 1 - end)
        return chords

    def _bend(self, strip: Strip, end: int) -> float:
        """The greatest change of slope from this strip to the next; NaN where there is none."""
        change = slopes_of(self._chords[strip]) - slopes_of(self._next[strip, end])
        # Away from the creases, a line may turn within the shell without bending it.
        tangents = unit_vectors(np.gradient(strip.rails[end].points, axis=0))
        change -= ~strip.creases[:, None] * tangents * (change * tangents).sum(axis=1, keepdims=True)
        return float(np.fmax.reduce(np.abs(change), axis=None))

    def _is_parallel(self, strip: Strip) -> bool:
        return bool(np.fmax.reduce(np.abs(slopes_of(self._chords[strip])[:, 1:]), axis=None) <= STRAIGHT)

    def _is_tiny(self, strip: Strip) -> bool:
        beside = [self._lengths[other] for end in (AFT, FORE) for _, other in self._neighbours(strip, end)]
        return self._lengths[strip] < STEP * min(beside, default=0)

    def _is_straight(self, strip: Strip) -> bool:
        """Whether a strip is parallel or in line with a neighbour. A tiny strip can be so by mere rounding."""
        in_line = (
            self._bend(strip, end) <= STRAIGHT and not self._is_tiny(other)
            for end in (AFT, FORE)
            for _, other in self._neighbours(strip, end)
        )
        return not self._is_tiny(strip) and (self._is_parallel(strip) or any(in_line))

    def _is_step(self, strip: Strip) -> bool:
        length, *moves = np.fmax.reduce(np.abs(self._chords[strip][: strip.shared]))
        return self._is_tiny(strip) and bool(max(moves) > length)

    def _is_lone(self, strip: Strip) -> bool:
        """Whether a strip has only parallel body beside it, so that nothing tells of a curve: the rake of a barge."""
        beside = [other for end in (AFT, FORE) for _, other in self._neighbours(strip, end)]
        return all(self._is_parallel(other) or other in self._steps for other in beside)

    def _note_creases(self, strip: Strip) -> None:
        for lobe, other in self._neighbours(strip, FORE):
            if other in self._straight and self._bend(strip, FORE) > CREASE:
                self._notes.add("crease", f"{lobe.x:g}")

    def _handles(self, strip: Strip, chords: Floats) -> tuple[Floats, Floats]:
        """Each line's handles: from its first control point to its second, and from its third to its last."""
        handles = [self._slopes_at(strip, end) * chords[:, :1] / 3 for end in (AFT, FORE)]
        neither = np.isnan(handles[AFT][:, :1]) & np.isnan(handles[FORE][:, :1])
        known = [np.where(neither, chords / 3, handle) for handle in handles]
        aft, fore = (_with_free_ends(strip, end, chords, known[end], known[1 - end]) for end in (AFT, FORE))
        return aft, fore

    def _slopes_at(self, strip: Strip, end: int) -> Floats:
        """The slopes (1, dy/dx, dz/dx) of each line at one end; NaN where it does not carry on smoothly."""
        rail = strip.rails[end]
        within, beyond = slopes_of(self._chords[strip]), slopes_of(self._next[strip, end])
        slopes = np.full_like(within, np.nan)
        for lobe, other in self._neighbours(strip, end):
            on = rail.on(lobe)
            if other not in self._straight:
                places, chords_at = rail.nodes[on] - rail.lobes[lobe], partial(self._telling_chords, lobe)
                sides = (slopes_of(chords_at(places, side)) for side in (AFT, FORE))
                if lobe not in self._faired:  # The strips on both sides of it ask.
                    self._faired[lobe] = FairedSlopes(lobe, chords_at)
                shared = limited(self._faired[lobe].at(places), *sides)
                held = (within[on, Y] == beyond[on, Y])[[0, -1]]
                held[-1] |= lobe.is_open and not (strip.steps or other.steps)
                slopes[on] = shared + sliding(lobe, places, within[on] - shared, held)
            elif other not in self._steps:
                slopes[on] = beyond[on]
        return limited(slopes + self._towards_guides(strip, end, slopes), within, within)

    def _telling_chords(self, lobe: Lobe, places: Floats, end: int) -> Floats:
        """The chords from a lobe, run on through a very short strip, whose own slopes would be mostly rounding."""
        strip, other = self._beside[lobe, end], self._beside[lobe, 1 - end]
        chords = chords_from(lobe, places, strip, end)
        if self._lengths[strip] < SHORT * self._lengths[other] and list(strip.rails[1 - end].lobes.values()) == [0]:
            for far, onward in self._neighbours(strip, 1 - end)[:1]:
                if onward not in self._steps:
                    chords += np.nan_to_num(chords_from(far, partners_of(lobe, places, strip, end), onward, end))
        return chords

    def _towards_guides(self, strip: Strip, end: int, slopes: Floats) -> Floats:
        """The change that gives the edges the slopes of the given keel and deck edge, dying out away from them.

        It depends on the station alone, so the strips on both sides still meet smoothly.
        """
        rail, change = strip.rails[end], np.zeros_like(slopes)
        for row, guide in edge_guides(strip, self._guides):
            here, there = rail.points[row, X], strip.rails[1 - end].points[row, X]
            start, nearby = guide.along(np.array([here, here + NEARBY * (there - here)]))
            chord = nearby - start
            reach = np.fmin(abs(there - here), self._next[strip, end][row, X]) if not strip.steps else 0
            if chord[X] != 0 and reach > 0:
                heights = rail.points[:, Z]
                away = np.abs(heights - heights[row]) / min(reach, np.ptp(heights) / 2 or reach)
                change += np.outer(np.maximum(1 - away, 0) ** 2, np.nan_to_num(chord / chord[X] - slopes[row]))
        return change


def _with_free_ends(strip: Strip, end: int, chords: Floats, handles: Floats, other: Floats) -> Floats:
    """Fill in the handles that are NaN, ending each line as a circular arc would, or squarely round a nose."""
    free = np.isnan(handles[:, X])
    along = unit_vectors(chords)
    ends = 2 * (other * along).sum(axis=1, keepdims=True) * along - other
    rail = strip.rails[end]
    if not (rail.lobes or strip.has_deck or np.ptp(rail.points[:, X]) == 0):
        ends = chords * (0, ROUND, 0)
    # Beside a lobe that carries on, take over its handle, and let go of it gradually.
    fade = BLEND * np.diff(strip.u)[free[1:] | free[:-1]].sum()
    jumps = np.zeros_like(ends)
    for k in np.flatnonzero(free[1:] != free[:-1]):
        held = k + 1 if free[k] else k
        share = np.clip(1 - np.abs(strip.u - strip.u[held]) / fade, 0, 1)[:, None]
        jumps += np.nan_to_num(handles[held] - ends[held]) * share**2 * (3 - 2 * share)
    ends = np.clip(ends + jumps, np.minimum(chords, 0), np.maximum(chords, 0))
    return np.where(free[:, None], ends, handles)


def _soften_joints(strip: Strip, net: Floats) -> None:
    """Bridge the inner rows across each joint of a rail, so that its corner does not run on as a crease."""
    for end, joints in enumerate(rail.joints for rail in strip.rails):
        if not len(joints):
            continue
        places = np.interp(np.arange(len(net)) / 3, np.arange(len(strip.u)), strip.u)
        lengths = np.abs(net[3 * joints, 3, X] - net[3 * joints, 0, X])
        near = (
            np.abs(places[:, None] - strip.u[joints]) < np.minimum(SOFTEN * lengths, SOFTEN_GIRTH * strip.u[-1])
        ).any(axis=1)
        near[3 * np.setdiff1d(np.flatnonzero(strip.anchors), joints)] = False
        base = net[:, 0 if end == FORE else 3, None]
        offsets = net[:, 1:3] - base
        bridge = MonotoneSpline.through(places[~near], offsets[~near].reshape(-1, 6))
        net[near, 1:3] = base[near] + bridge.at(places[near]).reshape(-1, 2, 3)


def _spread(strip: Strip, values: Floats) -> Floats:
    """Control points of a monotone spline through values at the nodes, smooth except at the creases."""
    pieces = []
    ends = np.flatnonzero(strip.creases)
    for first, last in pairwise(ends):
        u, run = strip.u[first : last + 1], values[first : last + 1]
        rates, thirds = MonotoneSpline.through(u, run).rates, np.diff(u)[:, None] / 3
        pieces.append(np.stack([run[:-1], run[:-1] + rates[:-1] * thirds, run[1:] - rates[1:] * thirds, run[1:]], 1))
    return chained(np.concatenate(pieces))
