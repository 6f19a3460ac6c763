"""The curves of a lines plan, in space. They are cut from the mesh, so any hull has them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import shapely

from hullgeom.arguments import Bools, Floats, Ints, finite_list
from hullgeom.errors import InputError
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh import area_vectors, components, directed_edges, edge_keys, unique_rows
from hullgeom.geometry.slicing import Slicer
from hullgeom.geometry.spacing import round_levels

WATERLINES, BUTTOCKS = 12, 8
MOST_CUTS = 500
# Twenty intervals, halved at the ends, where the form changes fastest.
STATIONS = (-1, -0.5, 0, 0.5, 1, 1.5, *range(2, 19), 18.5, 19, 19.5, 20, 20.5, 21)
# Faces that meet at more than this angle show as a line. A mesh from a file may be coarse, so it needs more.
CREASE, CREASE_IN_A_MESH = math.radians(20), math.radians(35)
# Creases shorter than this share of the length are facets of a coarse mesh, unless they bound a flat end.
SHORTEST_CREASE = 0.03
# A smooth part of the hull whose normals have on average this much of the vertical is a deck.
FACES_UP = 0.9
# The lowest waterline is cut this share of the depth above the keel, clear of the unevenness of a flat bottom.
ABOVE_THE_FLAT = 2e-4
# Curves are thinned to within this share of the length.
THINNING = 2e-6
# The two sides of a symmetric hull may differ by this share of each section's area, as their triangles differ.
SYMMETRY = 5e-3


@dataclass(frozen=True)
class LinesPlan:
    """Polylines of the shape (n, 3), by the level that they were cut at. A symmetric hull has only its port side."""

    symmetric: bool
    stations: dict[float, list[Floats]]
    waterlines: dict[float, list[Floats]]
    buttocks: dict[float, list[Floats]]
    profile: list[Floats]
    deck_edges: list[Floats]
    knuckles: list[Floats]


def lines_of(
    hull: Hull, stations: Iterable[float] | None, waterlines: Iterable[float] | None, buttocks: Iterable[float] | None
) -> LinesPlan:
    """Cut the hull at the given x, z and y, or at customary ones."""
    (aft, starboard, keel), (fore, port, top) = hull.bounds.tolist()
    symmetric = _is_symmetric(Slicer(hull.vertices, hull.faces, 0), np.linspace(aft, fore, 23)[1:-1])
    is_deck, creases, bounds_deck = _creases(hull)
    tolerance = THINNING * (fore - aft)
    floor = keel + ABOVE_THE_FLAT * (top - keel)

    def cuts(axis: int, name: str, wanted: Iterable[float] | None, customary: Floats) -> dict[float, list[Floats]]:
        low, high = hull.bounds[:, axis]
        levels = customary if wanted is None else np.unique(finite_list(name, wanted))
        if wanted is not None and (
            len(levels) > MOST_CUTS or levels[0] < low - tolerance or levels[-1] > high + tolerance
        ):
            raise InputError(
                f"{hull.name}: give at most {MOST_CUTS} {name}, with {'xyz'[axis]} from {low:.6g} to {high:.6g} m."
            )
        shell, found = Slicer(hull.vertices, hull.faces[~is_deck], axis), {}
        for level in levels.tolist():
            inside = float(np.clip(level, floor if axis == 2 else low, high))
            segments = shell.segments(inside, from_above=inside < (low + high) / 2)
            if axis == 2 and level < floor and not _is_a_flat(segments, shell.segments(keel + 4 * (floor - keel))):
                segments = segments[:0]
            found[level] = _polylines(_port_side(segments) if symmetric and axis != 1 else segments, tolerance)
        return found

    x = hull.ap + np.array(STATIONS) / 20 * hull.lpp
    y = round_levels(0, port, BUTTOCKS) if symmetric else round_levels(starboard, port, 2 * BUTTOCKS)
    z = np.union1d(round_levels(keel, top, WATERLINES), [0.0] if abs(keel) < floor - keel else [])

    def edges(segments: Floats) -> list[Floats]:
        kept = _port_side(segments[(np.abs(segments[..., 1]) > tolerance).any(axis=1)]) if symmetric else segments
        return [
            line
            for line in _polylines(kept, tolerance)
            if np.linalg.norm(np.ptp(line, axis=0)) > SHORTEST_CREASE * (fore - aft)
            or line[:, 0].max() <= aft + tolerance
            or line[:, 0].min() >= fore - tolerance
        ]

    return LinesPlan(
        symmetric=symmetric,
        stations=cuts(0, "stations", stations, x[(x >= aft - tolerance) & (x <= fore + tolerance)]),
        buttocks=cuts(1, "buttocks", buttocks, y),
        waterlines=cuts(2, "waterlines", waterlines, z),
        profile=_polylines(_profile(hull, floor), tolerance),
        deck_edges=edges(creases[bounds_deck]),
        knuckles=edges(creases[~bounds_deck]),
    )


def _is_a_flat(lowest: Floats, higher: Floats) -> bool:
    """Whether the lowest waterline bounds a flat bottom. Round a keel, one four times as high is twice as wide."""
    return len(lowest) > 0 and bool(np.ptp(higher[..., 1]) < 1.5 * np.ptp(lowest[..., 1]))


def _profile(hull: Hull, floor: float) -> Floats:
    """The cut along the centreplane and, for a multihull, that through the keel to port."""
    slicer = Slicer(hull.vertices, hull.faces, 1)
    centre = slicer.outline(0.0)
    if len(centre) and centre[..., 2].min() <= floor:
        return centre
    deepest = hull.vertices[hull.vertices[:, 2] <= floor, 1]
    return np.concatenate([centre, slicer.outline(float(deepest[deepest >= np.median(deepest)].mean()))])


def _is_symmetric(slicer: Slicer, stations: Floats) -> bool:
    differing = total = 0.0
    for x in stations:
        section = shapely.make_valid(shapely.build_area(shapely.MultiLineString(list(slicer.segments(x)[..., 1:]))))
        differing += section.symmetric_difference(shapely.transform(section, lambda points: points * (-1, 1))).area
        total += section.area
    return total > 0 and differing <= SYMMETRY * total


def _creases(hull: Hull) -> tuple[Bools, Floats, Bools]:
    """Which faces are deck, the sharp edges as segments, and which of these bound a deck."""
    start, end = directed_edges(hull.faces)
    order = np.argsort(edge_keys(start, end, len(hull.vertices)))
    left, right = order[::2] // 3, order[1::2] // 3
    vectors = area_vectors(hull.vertices[hull.faces])
    areas = np.linalg.norm(vectors, axis=1)
    crease = CREASE if hull.patches else CREASE_IN_A_MESH
    sharp = (vectors[left] * vectors[right]).sum(axis=1) <= math.cos(crease) * areas[left] * areas[right]
    part = components(len(hull.faces), left[~sharp], right[~sharp])
    is_deck = (np.bincount(part, vectors[:, 2]) > FACES_UP * np.bincount(part, areas))[part]
    segments = hull.vertices[np.column_stack([start, end])[order[::2]]]
    drawn = sharp & ~(is_deck[left] & is_deck[right])
    return is_deck, segments[drawn], (is_deck[left] | is_deck[right])[drawn]


def _port_side(segments: Floats) -> Floats:
    """The segments cut off at the centreplane."""
    kept = segments[(segments[..., 1] > 0).any(axis=1)]
    for k in (0, 1):
        outside = kept[:, k, 1] < 0
        here, there = kept[outside, k], kept[outside, 1 - k]
        kept[outside, k] = (here + (there - here) * (here[:, 1] / (here[:, 1] - there[:, 1]))[:, None]) * (1, 0, 1)
    return kept


def _polylines(segments: Floats, tolerance: float) -> list[Floats]:
    """Join segments that share their ends exactly, and drop the points that add nothing."""
    if not len(segments):
        return []
    points, index = unique_rows(segments.reshape(-1, 3) + 0.0)
    pairs = unique_rows(np.sort(index.reshape(-1, 2), axis=1))[0]
    # Shapely joins in a plane, where curves in space may cross. Numbers in place of coordinates never do.
    merged = shapely.line_merge(shapely.multilinestrings(np.stack([pairs, np.zeros_like(pairs)], axis=2).astype(float)))
    chains = [shapely.get_coordinates(part)[:, 0].astype(np.int64) for part in shapely.get_parts(merged)]
    lines = [points[_thinned(points, chain, tolerance)] for chain in chains]
    return [line for line in lines if np.ptp(line, axis=0).max() > tolerance]


def _thinned(points: Floats, chain: Ints, tolerance: float) -> Ints:
    """The points that Douglas and Peucker's method keeps in any of the three views."""
    kept = []
    for view in ((0, 1), (0, 2), (1, 2)):
        line = shapely.LineString(np.column_stack([points[chain][:, view], np.arange(len(chain))]))
        kept.append(shapely.get_coordinates(line.simplify(tolerance, preserve_topology=False), include_z=True)[:, 2])
    return chain[np.unique(np.concatenate([*kept, [0, len(chain) - 1]])).astype(np.int64)]
