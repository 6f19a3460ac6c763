"""The curves of a lines plan, in space. They are cut from the mesh, so any hull has them."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from hullgeom.core.arguments import finite_list
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.creases import creases_of
from hullgeom.geometry.slicing import Slicer, polylines
from hullgeom.geometry.spacing import round_levels
from hullgeom.geometry.wireframe.cutting import STEP, beside_steps, section_at

WATERLINES, BUTTOCKS = 12, 8
MOST_CUTS = 500
# Twenty intervals, halved at the ends, where the form changes fastest.
STATIONS = (-1, -0.5, 0, 0.5, 1, 1.5, *range(2, 19), 18.5, 19, 19.5, 20, 20.5, 21)
# Faces that meet at more than this angle show as a line. A mesh from a file may be coarse, so it needs more.
CREASE, CREASE_IN_A_MESH = math.radians(20), math.radians(35)
# Creases shorter than this share of the length are facets of a coarse mesh, unless they bound a flat end.
SHORTEST_CREASE = 0.03
# The lowest waterline is cut this share of the depth above the keel, clear of the unevenness of a flat bottom.
ABOVE_THE_FLAT = 2e-4
# Curves are thinned to within this share of the length.
THINNING = 2e-6
# The two sides of a symmetric hull may differ by this share of each section's area, as their triangles differ.
SYMMETRY = 5e-3
# As shares of the depth: a deck is level within the first, and a keel deeper than the centreline's by the second is a
# multihull's.
LEVEL_DECK, OFF_CENTRE = 3e-4, 0.1
# A numbered station gives way to a step or an end within this share of the length.
CROWDED = 1e-3
# A station within this share of the length of an end of the hull is at that end.
AT_AN_END = 1e-4
# Over a flat bottom, a waterline four times as high is less than so many times as wide. Round a keel it is twice.
FLAT_WIDENS = 1.5


class Wanted(NamedTuple):
    """The x of the stations, the z of the waterlines, the y of the buttocks, and the z at which diagonals start."""

    stations: Iterable[float] | None = None
    waterlines: Iterable[float] | None = None
    buttocks: Iterable[float] | None = None
    diagonals: Iterable[float] | None = None


@dataclass(frozen=True)
class LinesPlan:
    """Polylines of the shape (n, 3), by the level that they were cut at. A symmetric hull has only its port side.

    Attributes:
        decks: The rest of each section, where the deck is not a straight line across.
        diagonals: By the z at which each leaves the centreplane. They fall to port with the slope `fall`.
        profile: The cut along the centreplane and, for a multihull, that through the keel to port.
    """

    symmetric: bool
    stations: dict[float, list[Floats]]
    decks: dict[float, list[Floats]]
    waterlines: dict[float, list[Floats]]
    buttocks: dict[float, list[Floats]]
    diagonals: dict[float, list[Floats]]
    fall: float
    profile: dict[float, list[Floats]]
    deck_edges: list[Floats]
    knuckles: list[Floats]


def lines_of(hull: Hull, wanted: Wanted) -> LinesPlan:
    """Cut the hull at the wanted levels, or at customary ones."""
    cutter = _Cutter(hull)
    (aft, starboard, keel), (fore, port, top) = hull.bounds.tolist()
    y = round_levels(0, port, BUTTOCKS) if cutter.symmetric else round_levels(starboard, port, 2 * BUTTOCKS)
    z = np.union1d(round_levels(keel, top, WATERLINES), [0.0] if abs(keel) < cutter.floor - keel else [])
    stations = cutter.cuts(0, cutter.levels(0, "stations", wanted.stations, _customary_stations(hull)))
    profile = _profile(hull, cutter.floor)
    side = np.median(cutter.creases[cutter.bounds_deck, :, 2]) if cutter.bounds_deck.any() else top
    start = float(round_levels(keel, side, WATERLINES)[-3:][0]) if cutter.symmetric and len(profile) == 1 else None
    fall = float(np.clip((top if start is None else start) - keel, port / 3, 2 * port) / port) if port > 0 else 1.0
    diagonals = cutter.levels(2, "diagonals", wanted.diagonals, np.array([] if start is None else [start]))
    return LinesPlan(
        symmetric=cutter.symmetric,
        stations=stations,
        decks=cutter.decks(stations),
        buttocks=cutter.cuts(1, cutter.levels(1, "buttocks", wanted.buttocks, y)),
        waterlines=cutter.cuts(2, cutter.levels(2, "waterlines", wanted.waterlines, z)),
        diagonals={level: cutter.diagonal(level, fall) for level in diagonals},
        fall=fall,
        profile={level: polylines(segments, THINNING * (fore - aft)) for level, segments in profile.items()},
        deck_edges=cutter.edges(cutter.creases[cutter.bounds_deck]),
        knuckles=cutter.edges(cutter.creases[~cutter.bounds_deck]),
    )


def _customary_stations(hull: Hull) -> Floats:
    """The numbered stations, the flat ends, and both sides of each step."""
    (aft, fore), needed = hull.bounds[:, 0], beside_steps(hull)
    x = hull.ap + np.array(STATIONS) / 20 * hull.lpp
    is_clear = (np.abs(x[:, None] - needed) > CROWDED * (fore - aft)).all(axis=1)
    return np.union1d(x[is_clear & (x > aft - 1e-6 * hull.lpp) & (x < fore + 1e-6 * hull.lpp)].clip(aft, fore), needed)


class _Cutter:
    def __init__(self, hull: Hull) -> None:
        (aft, _, keel), (fore, _, top) = hull.bounds.tolist()
        self._hull, self._length, self._tolerance = hull, fore - aft, THINNING * (fore - aft)
        self._whole = Slicer(hull.vertices, hull.faces, 0)
        self.symmetric = _is_symmetric(self._whole, np.linspace(aft, fore, 23)[1:-1])
        crease = CREASE if hull.patches else CREASE_IN_A_MESH
        self._is_deck, self.creases, self.bounds_deck = creases_of(hull.vertices, hull.faces, crease)
        self.floor = keel + ABOVE_THE_FLAT * (top - keel)

    def levels(self, axis: int, name: str, wanted: Iterable[float] | None, customary: Floats) -> list[float]:
        """The wanted levels, if they cut the hull."""
        if wanted is None:
            return [float(level) for level in customary]
        (low, high), levels = self._hull.bounds[:, axis], np.unique(finite_list(name, wanted))
        if len(levels) > MOST_CUTS or levels[0] < low - self._tolerance or levels[-1] > high + self._tolerance:
            raise InputError(
                f"{self._hull.name}: give at most {MOST_CUTS} {name}, "
                f"with {'xyz'[axis]} from {low:.6g} to {high:.6g} m."
            )
        return [float(level) for level in levels]

    def cuts(self, axis: int, levels: list[float]) -> dict[float, list[Floats]]:
        """The cuts of the shell, without its decks, by their level."""
        hull, found = self._hull, {}
        shell, (low, high) = Slicer(hull.vertices, hull.faces[~self._is_deck], axis), hull.bounds[:, axis]
        for level in levels:
            if axis == 0:
                segments = self._section(shell, level)
            else:
                inside = float(np.clip(level, self.floor if axis == 2 else low, high))
                segments = shell.segments(inside, from_above=inside < (low + high) / 2)
            if axis == 2 and level < self.floor and not _is_a_flat(segments, shell.segments(4 * self.floor - 3 * low)):
                segments = segments[:0]
            found[level] = self._joined(segments) if axis != 1 else polylines(segments, self._tolerance)
        return found

    def decks(self, stations: dict[float, list[Floats]]) -> dict[float, list[Floats]]:
        """The cut of the deck at each station, or none at all if each section is closed by one level line."""
        deck = Slicer(self._hull.vertices, self._hull.faces[self._is_deck], 0)
        found = {x: self._joined(self._section(deck, x)) if lines else [] for x, lines in stations.items()}
        heights = [np.concatenate(lines)[:, 2] for lines in found.values() if lines]
        is_flat = all(np.ptp(z) < LEVEL_DECK * np.ptp(self._hull.bounds[:, 2]) for z in heights)
        return {} if is_flat and all(len(lines) < 2 for lines in found.values()) else found

    def diagonal(self, start: float, fall: float) -> list[Floats]:
        """The port side's cut by a plane that falls outward from the centreplane."""
        shear = np.array([[1, 0, 0], [0, 1, fall], [0, 0, 1]])
        segments = Slicer(self._hull.vertices @ shear, self._hull.faces[~self._is_deck], 2).segments(start)
        return polylines(_port_side(segments @ np.linalg.inv(shear)), self._tolerance)

    def edges(self, segments: Floats) -> list[Floats]:
        """The creases that are more than facets."""
        (aft, fore), near = self._hull.bounds[:, 0], self._tolerance
        kept = segments[(np.abs(segments[..., 1]) > near).any(axis=1)] if self.symmetric else segments
        return [
            line
            for line in self._joined(kept)
            if np.linalg.norm(np.ptp(line, axis=0)) > SHORTEST_CREASE * self._length
            or line[:, 0].max() <= aft + near
            or line[:, 0].min() >= fore - near
        ]

    def _section(self, slicer: Slicer, x: float) -> Floats:
        """The segments of the section at an x, or none at an end that runs out."""
        at_an_end = np.abs(self._hull.bounds[:, 0] - x).min() < AT_AN_END * self._length
        whole = section_at(self._whole, self._hull, x)
        area = np.cross(whole[:, 0], whole[:, 1])[:, 0].sum() / 2
        return (
            whole[:0]
            if at_an_end and area < STEP * self._hull.volume / self._length
            else section_at(slicer, self._hull, x)
        )

    def _joined(self, segments: Floats) -> list[Floats]:
        return polylines(_port_side(segments) if self.symmetric else segments, self._tolerance)


def _is_a_flat(lowest: Floats, higher: Floats) -> bool:
    """Whether the lowest waterline bounds a flat bottom. Round a keel, one four times as high is twice as wide."""
    return len(lowest) > 0 and bool(np.ptp(higher[..., 1]) < FLAT_WIDENS * np.ptp(lowest[..., 1]))


def _profile(hull: Hull, floor: float) -> dict[float, Floats]:
    """The segments of the profile, by the y at which they are cut."""
    slicer, (aft, fore) = Slicer(hull.vertices, hull.faces, 1), hull.bounds[:, 0]
    centre = slicer.outline(0.0)
    if len(centre) and centre[..., 2].min() <= floor + OFF_CENTRE * np.ptp(hull.bounds[:, 2]):
        return {0.0: centre}
    deepest = hull.vertices[hull.vertices[:, 2] <= floor, 1]
    deepest = deepest[deepest > 0] if deepest.min() < 0 < deepest.max() else deepest
    keel = round(float(deepest.min() + deepest.max()) / 2, 7 - int(np.log10(fore - aft)))
    return {0.0: centre, keel: slicer.outline(keel)}


def _is_symmetric(slicer: Slicer, stations: Floats) -> bool:
    differing = total = 0.0
    for x in stations:
        section = shapely.make_valid(shapely.build_area(shapely.MultiLineString(list(slicer.segments(x)[..., 1:]))))
        differing += section.symmetric_difference(shapely.transform(section, lambda points: points * (-1, 1))).area
        total += section.area
    return total > 0 and differing <= SYMMETRY * total


def _port_side(segments: Floats) -> Floats:
    """The segments cut off at the centreplane."""
    kept = segments[(segments[..., 1] > 0).any(axis=1)]
    for k in (0, 1):
        outside = kept[:, k, 1] < 0
        here, there = kept[outside, k], kept[outside, 1 - k]
        kept[outside, k] = (here + (there - here) * (here[:, 1] / (here[:, 1] - there[:, 1]))[:, None]) * (1, 0, 1)
    return kept
