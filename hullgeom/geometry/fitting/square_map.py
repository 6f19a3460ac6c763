"""Map a region onto the unit square, with mean-value weights (Floater, 2003), which cannot fold."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.interpolate import PchipInterpolator
from scipy.sparse import coo_array, csr_array, diags_array
from scipy.sparse.linalg import splu

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.fitting.four_sides import FourSides, long_axis
from hullgeom.geometry.fitting.seams import Seam, SeamLeg, path_of
from hullgeom.geometry.fitting.skin import Skin
from hullgeom.geometry.mesh.edge_chains import girths, turns_along
from hullgeom.geometry.mesh.polygons import area_vector, plane_axes, triangulated
from hullgeom.geometry.mesh.topology import areas, compact, dot

# The first and the last row have the same parameter at these shares of their length, so that columns are sections.
STATIONS = np.linspace(0.2, 0.8, 7)
# Of so many slices, a row runs steadily in those where it is less than so many times as long as the slice. Columns are
# sections from this share of the length away from any other.
SLICES, STEADY, FADING = 100, 1.5, 0.2
# The map is eased up to so often, where it stretches the surface by more than that, and by at most this factor a time.
EASINGS, STRETCHED, MOST_EASED = 3, 3.0, 30
# An end is plain if it is at most so many times as long as its chord.
PLAIN = 1.05
# A bend in an edge counts as this share of the hull's length for each radian, which gives a bulb or a boss more room.
ROOM_FOR_A_BEND = 4e-3


@dataclass(frozen=True, eq=False)
class SquareMap:
    """A region's own mesh, and the (u, v) of its vertices.

    Attributes:
        used: The skin's number of each vertex.
        tips: The vertices at which it ends in a point.
        along: For each of the sides, and each of its legs, the parameter at the leg's vertices.
    """

    points: Floats
    faces: Ints
    used: Ints
    tips: Ints
    places: Floats
    sides: FourSides
    along: tuple[list[Floats], ...]


def mapped(
    skin: Skin, region: int, sides: FourSides, trimmed: list[list[SeamLeg]], known: Mapping[Seam, Floats]
) -> SquareMap:
    """The map of a region. `known` has a parameter from 0 to 1 at the vertices of each seam that has its curve."""
    used = np.unique(skin.faces[skin.regions == region])
    points, faces = compact(skin.vertices, skin.faces[skin.regions == region])
    values = [_parameters(skin, legs, known) for legs in sides]
    is_free = [not any(leg.seam in known for leg in legs) for legs in (sides.first, sides.last)]
    rows = [skin.vertices[path_of(legs)] for legs in (sides.first, sides.last)]
    shrunk = skin.shrunk[used]
    if all(is_free) and not len(_unsteady(rows)) and all(_is_plain(skin, legs) for legs in (sides.start, sides.end)):
        # A hull that is a polynomial in x is then one in u too, and needs no knots for the map's sake.
        values[::2] = [_evenly(row, reached) for row, reached in zip(rows, _advance(rows)[1], strict=True)]
        shrunk = points * (np.ptp(skin.shrunk[:, 0]) / np.ptp(skin.vertices[:, 0]), 1, 1)
    elif sum(is_free) == 1 and not (sides.start and sides.end and len(_unsteady(rows))):
        # The free row keeps step with the fitted one all along, so that a narrow strip is not sheared.
        evenly = [_evenly(row, reached) for row, reached in zip(rows, _advance(rows)[1], strict=True)]
        free = is_free.index(True)
        values[2 * free] = np.interp(evenly[free], evenly[1 - free], values[2 - 2 * free])
    if any(is_free):
        values[::2] = _with_common_stations(rows, values[::2], is_free)
    places = np.full((len(skin.vertices), 2), np.nan)
    for legs, at, (axis, level) in zip(sides, values, SIDES, strict=True):
        if legs:
            places[path_of(legs), axis], places[path_of(legs), 1 - axis] = at, level
    tips = sides.corners[sides.corners[:, 0] == sides.corners[:, 1], 0]
    places[tips, 1], tips = 0.5, np.searchsorted(used, tips)
    is_inner = np.isnan(places[used, 0])
    covers = [_cover(points, np.searchsorted(used, path_of(legs)[::-1])) for legs in trimmed]
    places = _filled(shrunk, np.concatenate([faces, *covers]), places[used], tips)
    places[is_inner, 0] = _on_sections(points[is_inner], places[is_inner], rows, values[::2])
    along = []
    for legs, at in zip(sides, values, strict=True):
        joints = np.cumsum([0, *(len(leg.vertices) - 1 for leg in legs)])
        along.append([at[a : b + 1] for a, b in pairwise(joints)])
    return SquareMap(points, faces, used, tips, places, sides, tuple(along))


# For each of the four sides, the parameter that runs along it, and the value of the other one.
SIDES = ((0, 0), (1, 1), (0, 1), (1, 0))


def _parameters(skin: Skin, legs: list[SeamLeg], known: Mapping[Seam, Floats]) -> Floats:
    """A parameter from 0 to 1 at the vertices of a side."""
    if not legs:
        return np.zeros(1)
    values = [np.zeros(1)]
    for leg in legs:
        own = _measure(skin, leg.vertices)
        if leg.seam in known:
            own = own[-1] * (known[leg.seam] if leg.is_forward else 1 - known[leg.seam][::-1])
        values.append(values[-1][-1] + own[1:])
    whole = np.concatenate(values)
    parameters: Floats = whole / whole[-1]
    return parameters


def _measure(skin: Skin, path: Ints) -> Floats:
    """The distance along an edge, with the midbody shrunk and with room for its bends."""
    steps, reach = np.diff(girths(skin.shrunk[path])), ROOM_FOR_A_BEND * skin.length
    turns = turns_along(skin.vertices[path], reach)
    return np.concatenate([[0.0], np.cumsum(steps * (1 + (turns[1:] + turns[:-1]) / 2) + 1e-12 * skin.length)])


def _advance(rows: list[Floats]) -> tuple[Floats, list[Floats]]:
    """The direction in which the rows run, and how far each has come that way at each of its vertices."""
    axis = long_axis(np.concatenate(rows))
    direction = np.eye(3)[axis] * np.sign(rows[0][-1, axis] - rows[0][0, axis])
    return direction, [np.maximum.accumulate(row @ direction) for row in rows]


def _is_plain(skin: Skin, end: list[SeamLeg]) -> bool:
    """Whether an end is a point, or is nearly straight when it is seen from the side."""
    if not end:
        return True
    profile = skin.vertices[path_of(end), ::2]
    return bool(girths(profile)[-1] <= PLAIN * np.linalg.norm(profile[-1] - profile[0]))


def _evenly(row: Floats, reached: Floats) -> Floats:
    """A parameter that is nearly a row's advance, and always rises."""
    advance = reached - reached[0] + 1e-3 * girths(row)
    parameters: Floats = advance / advance[-1]
    return parameters


def _unsteady(rows: list[Floats]) -> Floats:
    """How far the rows have come at each place where one of them runs steeply, or turns back."""
    reached = _advance(rows)[1]
    low, high = min(row[0] for row in reached), max(row[-1] for row in reached)
    stations = np.linspace(low, high, SLICES + 1)
    run = np.max([np.diff(np.interp(stations, at, girths(row))) for at, row in zip(reached, rows, strict=True)], axis=0)
    unsteady: Floats = stations[1:][run > STEADY * (high - low) / SLICES]
    return unsteady


def _with_common_stations(rows: list[Floats], values: list[Floats], is_free: list[bool]) -> list[Floats]:
    """The parameters of the first and the last row, bent to agree at some stations. A fitted edge keeps its own."""
    reached = _advance(rows)[1]
    low, high = max(row[0] for row in reached), min(row[-1] for row in reached)
    own = np.array([np.interp(low + STATIONS * (high - low), x, at) for x, at in zip(reached, values, strict=True)])
    own = np.pad(own, ((0, 0), (1, 1)), constant_values=((0, 0), (0, 1)))
    if high - low < 0.5 * max(np.ptp(row) for row in reached) or (np.diff(own) <= 0).any():
        return values
    common = np.cumsum(np.diff(own, prepend=0).max(axis=0)) if all(is_free) else own[is_free.index(False)]
    bent = [PchipInterpolator(old, common / common[-1])(at[1:-1]) for old, at in zip(own, values, strict=True)]
    return [np.concatenate([[0.0], inner, [1.0]]) for inner in bent]


def _on_sections(points: Floats, places: Floats, rows: list[Floats], values: list[Floats]) -> Floats:
    """The u of some points, made that of their station wherever both rows run steadily along."""
    direction, reached = _advance(rows)
    x, (u, v) = points @ direction, places.T
    low, high = max(row[0] for row in reached), min(row[-1] for row in reached)
    if high <= low:
        return places[:, 0]
    stations = np.linspace(low, high, SLICES + 1)
    unsteady = np.concatenate([[low, high], _unsteady(rows)])
    clear = np.interp(x, stations, np.abs(stations[:, None] - unsteady).min(axis=1)) / (FADING * (high - low))
    share = np.sin(np.pi / 2 * clear.clip(0, 1)) ** 2
    first, last = (np.interp(x, at, own) for at, own in zip(reached, values, strict=True))
    blend: Floats = u + share * (first + v * (last - first) - u)
    return blend


def _cover(points: Floats, ring: Ints) -> Ints:
    """Faces over a hole or a notch, so that the rows and columns run on across it."""
    ring = ring[:-1] if ring[0] == ring[-1] else ring
    faces: Ints = ring[triangulated(points[ring] @ plane_axes(area_vector(points[ring])).T)]
    return faces


def _filled(points: Floats, faces: Ints, places: Floats, tips: Ints) -> Floats:
    """The places, with each one that is NaN made the weighted mean of its neighbours.

    A boss would get almost none of the square. So a neighbour weighs less where the surface is stretched, and the
    places are found again (Yoshizawa, Belyaev and Seidel, 2004).
    """
    is_inner = np.isnan(places[:, 0])
    if not is_inner.any():
        return places
    places, weights = places.copy(), _mean_value_weights(points, faces)
    # A pointed end has every v, and must not draw the rows towards one of them.
    weights = (weights @ diags_array(np.where(np.isin(np.arange(len(points)), tips), 1e-3, 1.0))).tocsr()
    for _ in range(EASINGS + 1):
        shares = (diags_array(1 / weights.sum(axis=1)) @ weights)[is_inner]
        system = (diags_array(np.ones(is_inner.sum())) - shares[:, is_inner]).tocsc()
        solver = splu(system, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options={"SymmetricMode": True})
        places[is_inner] = solver.solve(shares[:, ~is_inner] @ places[~is_inner]).clip(0, 1)
        excess = np.clip(_stretches(points, faces, places) / STRETCHED, 1, MOST_EASED)
        if np.quantile(excess, 0.998) < 2:
            break
        weights = (weights @ diags_array(1 / excess)).tocsr()
    return places


def _mean_value_weights(points: Floats, faces: Ints) -> csr_array:
    ahead, behind = (np.roll(faces, step, axis=1) for step in (-1, 1))
    to_ahead, to_behind = points[ahead] - points[faces], points[behind] - points[faces]
    shortest = 1e-7 * np.ptp(points)
    a, b = (np.maximum(np.linalg.norm(ray, axis=2), shortest) for ray in (to_ahead, to_behind))
    cosines = np.clip(dot(to_ahead, to_behind) / (a * b), -1 + 1e-9, 1 - 1e-12)
    tangents = np.sqrt((1 - cosines) / (1 + cosines))
    pairs = np.tile(faces.ravel(), 2), np.concatenate([ahead.ravel(), behind.ravel()])
    return coo_array((np.concatenate([(tangents / a).ravel(), (tangents / b).ravel()]), pairs)).tocsr()


def _stretches(points: Floats, faces: Ints, places: Floats) -> Floats:
    """How many times more of the surface than on average each vertex's share of the square must cover."""
    in_the_square = areas(np.pad(places, ((0, 0), (0, 1)))[faces])
    on_the_hull, mapped_on = (
        np.bincount(faces.ravel(), part.repeat(3)) for part in (areas(points[faces]), in_the_square)
    )
    stretches: Floats = on_the_hull / on_the_hull.sum() / np.maximum(mapped_on, 1e-12)
    return stretches
