"""The slopes with which the lines of two strips pass through the station between them."""

from collections.abc import Callable
from functools import cache
from itertools import pairwise

import numpy as np

from hullgeom.core.arrays import Bools, Floats
from hullgeom.geometry.loft.guides import X
from hullgeom.geometry.loft.lobes import Lobe, flat_of_bottom
from hullgeom.geometry.loft.monotone import MonotoneSpline
from hullgeom.geometry.loft.strips import AFT, FORE, SAME_NODE, Strip
from hullgeom.geometry.mesh.topology import unit_vectors

# A line shorter than this share of its strip's longest has no direction of its own.
NO_LENGTH = 1e-7
# Slopes are taken at this many places along a girth, and smoothed over this share of it.
PROBES, SMOOTHING = 160, 0.02
# Lines within this share of the girth from a knuckle run as smoothly through a station as it does.
HELD = 0.1


def partners_of(lobe: Lobe, places: Floats, strip: Strip, end: int) -> Floats:
    """Where on the far rail the lines arrive that have this end at these places on a lobe."""
    near, far = strip.rails[end], strip.rails[1 - end]
    places = places + near.lobes[lobe]
    return np.where(places <= 0, 0, np.interp(places, near.nodes[: strip.shared], far.nodes[: strip.shared]))


def chords_from(lobe: Lobe, places: Floats, strip: Strip, end: int) -> Floats:
    """The chords, pointing forward, of the lines that have this end at these places on a lobe."""
    near, far = strip.rails[end], strip.rails[1 - end]
    slack = SAME_NODE * near.curve.length
    for start, stop in near.roots - near.lobes[lobe]:  # Where an appendage ends, the shell beside it sets the slope.
        places = np.where((places >= start - slack) & (places <= stop + slack), stop + slack, places)
    partners, places = partners_of(lobe, places, strip, end), places + near.lobes[lobe]
    chords = (far.curve.at(partners) - near.curve.at(places)) * (1 if end == AFT else -1)
    if strip.steps:
        chords[places > near.nodes[strip.shared - 1] * (1 + SAME_NODE)] = np.nan
    return directed(chords)


class FairedSlopes:
    """The slopes along a lobe, smoothed between its knuckles: a jump in them would draw a streak along the hull.

    `chords_at` gives the chords of the lines that have their aft or their fore end at given places on the lobe.
    """

    def __init__(self, lobe: Lobe, chords_at: Callable[[Floats, int], Floats]) -> None:
        shell = lobe.shell
        self._length, self._runs = shell.length, list[MonotoneSpline]()
        for start, end in pairwise([0, *shell.breaks[shell.corners], shell.length]):
            even = np.linspace(start, end, 2 + int(PROBES * (end - start) / shell.length))
            rough = _mean_slopes(chords_at(even, FORE), chords_at(even, AFT))
            if (known := ~np.isnan(rough[:, X])).any():
                rough = np.column_stack([np.interp(even, even[known], column[known]) for column in rough.T])
                self._runs.append(MonotoneSpline.through(even, _smoothed(rough)))

    def at(self, places: Floats) -> Floats:
        """The slopes at these places on the lobe; NaN where no line carries on."""
        slopes, on_the_shell = np.full((len(places), 3), np.nan), np.clip(places, 0, self._length)
        for run in self._runs:
            inside = (on_the_shell >= run.places[0]) & (on_the_shell <= run.places[-1])
            slopes[inside] = run.at(places[inside])
        return slopes


def _mean_slopes(behind: Floats, ahead: Floats) -> Floats:
    """The tangent of the circle through three points, which suits a blunt end better than a parabola in x does."""
    # A line that ends early on the profile turns quickly there, so it counts as if it were as long as the rest.
    behind, ahead = (slopes_of(chords) * np.fmax.reduce(chords[:, X]) for chords in (behind, ahead))
    ratio = np.linalg.norm(ahead, axis=1, keepdims=True) / np.linalg.norm(behind, axis=1, keepdims=True)
    return limited(slopes_of(behind * ratio + ahead / ratio), slopes_of(behind), slopes_of(ahead))


def sliding(lobe: Lobe, places: Floats, wanted: Floats, held_ends: Bools) -> Floats:
    """The part of a wanted change of slope that runs along the lobe, and so leaves the tangent plane as it is.

    It lets each strip's lines head for their own far ends. Knuckles, the flat of bottom's edge, the deck edge and a
    keel that carries on get none, as they must run smoothly through the station.
    """
    shell = lobe.shell
    step = shell.length / PROBES / 10
    ahead, behind = shell.at(np.concatenate([places + step, places - step])).reshape(2, -1, 3)
    tangents = unit_vectors(ahead - behind)
    held = [flat_of_bottom(shell) or np.inf, *shell.breaks[shell.corners]]
    held += np.array([0, shell.length])[held_ends].tolist()
    share = np.minimum(np.abs(places[:, None] - held).min(axis=1, keepdims=True) / (HELD * shell.length), 1)
    slide: Floats = share**2 * (3 - 2 * share) * tangents * (wanted * tangents).sum(axis=1, keepdims=True)
    return np.nan_to_num(slide)


def _smoothed(values: Floats) -> Floats:
    """The values after Whittaker's smoother, with the two ends held. It leaves a cubic nearly as it is."""
    if len(values) < 3:
        return values
    smooth = values.copy()
    smooth[1:-1] -= _moves_by_bends(len(values) - 2) @ np.diff(values, 2, axis=0)
    return smooth


@cache
def _moves_by_bends(count: int) -> Floats:
    """The matrix that gives the smoother's moves of so many inner values from their second differences."""
    # Sines are the eigenvectors of second differences between held ends, so each wave is damped on its own.
    waves = np.arange(1, count + 1)
    angles = np.pi * waves / (count + 1)
    sines, bends = np.sin(np.outer(waves, angles)), 2 * np.cos(angles) - 2
    stiffness = (SMOOTHING * PROBES) ** 4
    moves: Floats = (sines * (stiffness * bends / (1 + stiffness * bends**2))) @ sines * (2 / (count + 1))
    return moves


def limited(slopes: Floats, behind: Floats, ahead: Floats) -> Floats:
    """The slopes, limited by Fritsch and Carlson's condition for a monotone cubic, on both sides of the station."""
    behind, ahead = np.where(np.isnan(behind), ahead, behind), np.where(np.isnan(ahead), behind, ahead)
    bound = 3 * np.sign(behind) * np.minimum(np.abs(behind), np.abs(ahead)) * (behind * ahead > 0)
    within: Floats = np.clip(slopes, np.minimum(bound, 0), np.maximum(bound, 0))
    return within


def directed(chords: Floats) -> Floats:
    """The chords, with NaN for those that do not lead forward, as at a corner where the two rails meet."""
    return np.where(chords[:, :1] > NO_LENGTH * np.fmax.reduce(chords[:, X]), chords, np.nan)


def slopes_of(chords: Floats) -> Floats:
    """The slopes (1, dy/dx, dz/dx) of each chord."""
    return chords / chords[:, :1]
