"""Part a region at a knuckle that fades out, by carrying the knuckle on along a row to the region's ends.

A knuckle is found as a designer finds it, in the sections, so the triangles need not follow it.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.signal import find_peaks, savgol_filter
from scipy.spatial import KDTree

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.fitting.sharp_edges import GOES_ON, crease_turns, facet_depths
from hullgeom.geometry.fitting.skin import Skin
from hullgeom.geometry.fitting.square_map import SquareMap
from hullgeom.geometry.mesh.edge_chains import angles_between, girths, points_at
from hullgeom.geometry.mesh.topology import area_vectors, dot, unit_vectors

# So many columns are looked at. In each, the turn is taken over these shares of the length to each side of a point:
# the first tells two close knuckles apart, and the second sees one that large triangles have blurred.
COLUMNS, WINDOWS, STEPS_A_WINDOW = 160, (1e-3, 2.5e-3), 4
# A column has a kink where it turns by this angle, and by less than that share of it in the windows on both sides.
FAINTEST, BESIDE = np.radians(3), 0.45
# A kink is the facet of a bend if it has two like it within this share of the length, or one in a coarse mesh.
FACETS_WITHIN = 0.015
# Kinks are one knuckle if they are within this share of the girth, or a window and a half, and so many columns.
SAME_KNUCKLE, LONGEST_GAP = 0.02, 5
# A knuckle is at least this share of the length long, and turns by this angle on average. Less is faired away.
SHORTEST, SLIGHTEST_KNUCKLE = 0.08, np.radians(7)
# In a coarse mesh, it needs this length and this turn.
AMONG_FACETS = 0.3, np.radians(15)
# It runs along edges of the mesh if these cover between such shares of it. If not, it is smoothed over so many columns.
COVERED, SMOOTHED_OVER = (0.6, 1.1), 25
# If it fades within this share of the girth from the region's edge, it runs out into that edge, within that share of u.
ON_THE_EDGE, RUN_OUT = 0.12, 0.05
# Unless it is within this share of u from the region's end.
LONG_SLIVER = 0.15


class Kink(NamedTuple):
    """A kink in a column: its u and v, its point, its turn, and the change of v over a window."""

    u: float
    v: float
    point: Floats
    turn: float
    window: float


def cut_at_a_knuckle(skin: Skin, region: int, square: SquareMap) -> Skin | None:
    """The skin with the region parted at its weightiest knuckle, or None if it has none."""
    shortest, slightest = AMONG_FACETS if skin.is_coarse else (SHORTEST, SLIGHTEST_KNUCKLE)
    knuckles = [
        row
        for window in (WINDOWS[:1] if skin.is_coarse else WINDOWS)
        for row in _in_rows(skin, square, window * skin.length)
        if abs(row[-1].point[0] - row[0].point[0]) > shortest * skin.length
        and np.mean([kink.turn for kink in row]) > slightest
        and _is_new(skin, row)
    ]
    if not knuckles:
        return None
    kinks = max(knuckles, key=lambda row: sum(kink.turn for kink in row))
    places = np.full((len(skin.vertices), 2), np.nan)
    places[square.used] = square.places
    u, v, on_it = _course(skin, places, kinks)
    aft, fore = _carried_on(v[0], u[0]), _carried_on(v[-1], 1 - u[-1])
    over = places[:, 1] - np.interp(places[:, 0], [u[0] - RUN_OUT, *u, u[-1] + RUN_OUT], [aft, *v, fore])
    over[on_it] = 0.0
    over[np.abs(over) < 1e-6] = 0.0
    if not len(on_it):
        # The triangles that cut across the knuckle are facets, whatever they looked like before.
        is_across = np.abs(over) < 2 * np.interp(places[:, 0], *np.array([(kink.u, kink.window) for kink in kinks]).T)
        blurred = facet_depths(skin, np.zeros(len(skin.edges.pairs()[0])))
        skin = replace(skin, depths=np.where(is_across[skin.faces].any(axis=1), blurred, skin.depths))
    cut, is_above = skin.cut(over)
    points = np.array([kink.point for kink in kinks])
    parts = replace(cut, knuckles=(*cut.knuckles, points)).divided(is_above & (cut.regions == region))
    return parts if len(parts.areas) > len(skin.areas) else None


def _carried_on(v: float, left: float) -> float:
    """The v at which a knuckle goes on beyond an end that has some u left. It leaves no long sliver beside an edge."""
    if left < LONG_SLIVER or ON_THE_EDGE < v < 1 - ON_THE_EDGE:
        return v
    return -ON_THE_EDGE if v < ON_THE_EDGE else 1 + ON_THE_EDGE


def _is_new(skin: Skin, row: list[Kink]) -> bool:
    """Whether a row of kinks is more than the blur of a knuckle that is an edge already."""
    points = np.array([kink.point for kink in row])
    return all(np.median(KDTree(known).query(points)[0]) > 3 * WINDOWS[-1] * skin.length for known in skin.knuckles)


def _course(skin: Skin, places: Floats, kinks: list[Kink]) -> tuple[Floats, Floats, Ints]:
    """The u and the v along a knuckle, and the vertices on it if the mesh has edges there."""
    u, v, turns, windows = np.array([(kink.u, kink.v, kink.turn, kink.window) for kink in kinks]).T
    ends = skin.edges.ends(skin.edges.pairs()[0])
    is_near = (
        np.abs(places[:, 1] - np.interp(places[:, 0], u, v, np.nan, np.nan)) < np.interp(places[:, 0], u, windows) / 2
    )
    ends = ends[is_near[ends].all(axis=1) & (crease_turns(skin) > np.interp(places[ends[:, 0], 0], u, turns) / 2)]
    spans = np.sort(places[ends, 0], axis=1)
    if COVERED[0] < np.ptp(spans, axis=1).sum() / np.ptp(u) < COVERED[1]:
        on_it = np.unique(ends)
        is_beyond = ~((u[:, None] >= spans[:, 0]) & (u[:, None] <= spans[:, 1])).any(axis=1)
        u, v = np.append(u[is_beyond], places[on_it, 0]), np.append(v[is_beyond], places[on_it, 1])
        return np.sort(u), v[np.argsort(u)], on_it
    even = np.linspace(u[0], u[-1], round(np.ptp(u) * COLUMNS) + 1)
    return even, savgol_filter(np.interp(even, u, v), min(SMOOTHED_OVER, len(even)), 2), np.arange(0)


def _in_rows(skin: Skin, square: SquareMap, window: float) -> list[list[Kink]]:
    """The kinks of all the columns, joined into rows."""
    rows: list[list[Kink]] = []
    corners, places = square.points[square.faces], square.places[square.faces]
    normals, low, high = unit_vectors(area_vectors(corners)), places[..., 0].min(axis=1), places[..., 0].max(axis=1)
    for u in (np.arange(COLUMNS) + 0.5 + 1e-6) / COLUMNS:
        crossed = (low < u) & (high >= u)
        for kink in _without_facets(skin, _kinks(u, corners[crossed], places[crossed], normals[crossed], window)):
            open_rows = [row for row in rows if 0 < u - row[-1].u < LONGEST_GAP / COLUMNS]
            nearest = min(open_rows, key=lambda row: abs(row[-1].v - kink.v), default=None)
            if nearest is not None and abs(nearest[-1].v - kink.v) < max(SAME_KNUCKLE, 1.5 * kink.window):
                nearest.append(kink)
            else:
                rows.append([kink])
    return [row for row in rows if len(row) > LONGEST_GAP]


def _without_facets(skin: Skin, kinks: list[Kink]) -> list[Kink]:
    """The kinks of one column that do not have others like them close by."""

    def like_it(kink: Kink) -> int:
        near = (other for other in kinks if np.linalg.norm(other.point - kink.point) < FACETS_WITHIN * skin.length)
        return sum(other is not kink and other.turn > GOES_ON * kink.turn for other in near)

    return [kink for kink in kinks if like_it(kink) < (1 if skin.is_coarse else 2)]


def _kinks(u: float, corners: Floats, places: Floats, normals: Floats, window: float) -> list[Kink]:
    """The kinks of the column that crosses some triangles."""
    values = np.concatenate([corners, places[..., 1:]], axis=2)
    start, end = places[..., 0] - u, np.roll(places[..., 0], -1, axis=1) - u
    crosses = (start < 0) != (end < 0)
    shares = start[crosses] / (start - end)[crosses]
    segments = (values[crosses] + (np.roll(values, -1, axis=1) - values)[crosses] * shares[:, None]).reshape(-1, 2, 4)
    segments = np.where((segments[:, :1, 3:] > segments[:, 1:, 3:]), segments[:, ::-1], segments)
    order = np.argsort(segments[..., 3].sum(axis=1))
    column = np.concatenate([segments[order[:1], 0], segments[order, 1]])
    along = girths(column[:, :3])
    at = np.arange(3 * window, along[-1] - 3 * window, window / STEPS_A_WINDOW)
    # A column is broken where it crosses a hole.
    is_broken = np.linalg.norm(segments[order, 0, :3] - column[:-1, :3], axis=1) > window
    breaks = np.append(along[:-1][is_broken], along[1:][is_broken])
    sums = np.concatenate([np.zeros((1, 3)), np.cumsum(normals[order] * np.diff(along)[:, None], axis=0)])

    def facing(places: Floats, windows: float) -> Floats:
        """The mean normal over half a window, so many windows beyond some places."""
        middles = places + windows * window
        return unit_vectors(points_at(sums, along, middles + window / 4) - points_at(sums, along, middles - window / 4))

    before, after = facing(at, -1), facing(at, 1)
    turns = angles_between(before, after)
    beside = angles_between(facing(at, -2.75), before) + angles_between(after, facing(at, 2.75))
    peaks = find_peaks(turns - beside, FAINTEST / 2, distance=2 * STEPS_A_WINDOW)[0]
    peaks = peaks[(turns[peaks] > FAINTEST) & (beside[peaks] < BESIDE * turns[peaks])]
    peaks = peaks[(np.abs(at[peaks, None] - breaks) > 4 * window).all(axis=1)]
    # The kink is where a sudden turn from one normal to the other would give the same mean normal between them.
    change = (after - before)[peaks]
    mean = (points_at(sums, along, at[peaks] + window) - points_at(sums, along, at[peaks] - window)) / (2 * window)
    exact = at[peaks] + window * (1 - 2 * (dot(mean - before[peaks], change) / dot(change, change)).clip(0, 1))
    found, beyond = points_at(column, along, exact), np.interp(exact + window, along, column[:, 3])
    return [
        Kink(u, row[3], row[:3], turn, far - row[3]) for row, turn, far in zip(found, turns[peaks], beyond, strict=True)
    ]
