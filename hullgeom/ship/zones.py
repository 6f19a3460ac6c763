"""The main compartments, between transverse bulkheads."""

import math
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.core.findings import Finding
from hullgeom.geometry.mesh.booleans import slab
from hullgeom.geometry.mesh.topology import area_vectors
from hullgeom.ship.model import Ship
from hullgeom.ship.spaces import Space

# A space may reach past a bulkhead by this share of its length or of its neighbour's, as corrugations and stools do.
RECESS = 0.2
# It may also do so by the longest step that MARPOL I 28.2.5.2 passes over, in m, if that is under this share of it.
LONGEST_STEP, LARGEST_RECESS = 3.05, 0.4
# A gap between spaces of less than this share of the length is one bulkhead.
COFFERDAM = 0.02
# A main bulkhead ends spaces that fill this share of the hull over their length. Wing tanks alone fill less.
FILLED = 2 / 3
# A face is square to the ship if its corners differ in x by less than so many metres.
SQUARE = 1e-6
# A plane holds most of an end if it has this share of it, which a step at half the height leaves to neither part.
MOST = 0.55


class SpaceRun(NamedTuple):
    """Spaces that no bulkhead divides, with their ends and their whole volume."""

    aft: float
    fore: float
    volume: float


def main_ends(vertices: Floats, faces: Ints) -> tuple[float, float]:
    """The x of a body's two end walls: the planes that hold most of each, or else its least and its greatest x.

    So a recess does not move an end.
    """
    corners, ends = vertices[faces], []
    areas, x = area_vectors(corners)[:, 0], corners[..., 0]
    is_square = np.ptp(x, axis=1) < SQUARE
    for sense in (-1, 1):
        facing = np.maximum(sense * areas, 0)
        planes, which = np.unique(x[is_square, 0].round(6), return_inverse=True)
        shares = np.bincount(which, facing[is_square], len(planes)) / facing.sum()
        ends.append(float(planes[shares.argmax()] if shares.max(initial=0) > MOST else sense * (sense * x).max()))
    return (ends[0], ends[1]) if ends[0] < ends[1] else (float(x.min()), float(x.max()))


def runs_of(spaces: Iterable[Space], top: float = math.inf) -> list[SpaceRun]:
    """The runs of spaces that no bulkhead divides, from aft. Only what lies below the z `top` counts."""
    runs: list[SpaceRun] = []
    volumes = {space: _volume_below(space, top) for space in spaces if space.volume and space.bounds[0, 2] < top}
    for aft, fore, volume in sorted((*main_ends(s.vertices, s.faces), volume) for s, volume in volumes.items()):
        if runs and (last := runs[-1]).fore - aft > _recess(min(fore - aft, last.fore - last.aft)):
            runs[-1] = SpaceRun(last.aft, max(last.fore, fore), last.volume + volume)
        else:
            runs.append(SpaceRun(aft, fore, volume))
    return runs


def _volume_below(space: Space, top: float) -> float:
    return space.volume if space.bounds[1, 2] <= top else float(space.inner.below([top]).volume[0])


def _recess(length: float | Floats) -> Floats:
    """How far a space of some length may reach past a bulkhead, and still lie on one side of it."""
    return np.asarray(np.clip(LONGEST_STEP, RECESS * length, LARGEST_RECESS * length))


def _bulkheads_of(ship: Ship, top: float) -> list[float]:
    """The x of the main bulkheads, as the spaces show them.

    They stand where two runs meet, and at each end of a length that has no spaces. One of the runs must fill the hull.
    """
    (aft, fore), found = ship.hull.bounds[:, 0].tolist(), []
    runs = [SpaceRun(aft, aft, 0), *runs_of(ship.spaces.values(), top), SpaceRun(fore, fore, 0)]
    filling = [run for run in runs if run.volume > FILLED * _hull_volume(ship, run, top)]
    for behind, ahead in pairwise(runs):
        if ahead.aft - behind.fore > COFFERDAM * ship.hull.lpp:
            found += [x for x, run in ((behind.fore, behind), (ahead.aft, ahead)) if run in filling]
        elif behind.volume and ahead.volume and (behind in filling or ahead in filling):
            found.append((behind.fore + ahead.aft) / 2)
    return found


def _hull_volume(ship: Ship, run: SpaceRun, top: float) -> float:
    if not run.volume:
        return math.inf
    corners = np.minimum(ship.hull.bounds, (math.inf, math.inf, top))
    return float((ship.inner.outside.solid("hull") ^ slab(corners, 0, run.aft, run.fore)).volume())


def zones_of(ship: Ship, top: float = math.inf) -> Floats:
    """The ends of the main compartments, from the hull's aft end to its fore end.

    Unless the file gives the bulkheads, they are those that the spaces below the z `top` show.
    """
    if (given := ship.inner.tables.subdivision.bulkheads) is not None:
        return zones_between(ship, given)
    return zones_between(ship, ship.inner.built(("bulkheads", top), lambda: _bulkheads_of(ship, top)))


def zones_between(ship: Ship, bulkheads: Iterable[float]) -> Floats:
    """The ends of the compartments between some bulkheads, from the hull's aft end to its fore end."""
    aft, fore = ship.hull.bounds[:, 0]
    return np.array([aft, *sorted({x for x in bulkheads if aft < x < fore}), fore])


def on_the_bulkheads(ship: Ship, top: float = math.inf) -> list[Finding]:
    """A note of where the main bulkheads were found, unless the file gives them."""
    if ship.inner.tables.subdivision.bulkheads is not None:
        return []
    places = ", ".join(f"{x:.5g}" for x in zones_of(ship, top)[1:-1])
    taken = (
        f"The main bulkheads were taken at x = {places}."
        if places
        else "No main bulkhead was found between the spaces."
    )
    return [Finding("generated", "note", f"{taken} To set them yourself, give bulkheads under [subdivision].")]


def lies_in(ends: Floats, zones: Floats) -> Bools:
    """For each main compartment, whether it holds more than a recess of a space that has these ends."""
    aft, fore = ends
    common = np.minimum(zones[1:], fore) - np.maximum(zones[:-1], aft)
    inside: Bools = (common > _recess(np.minimum(np.diff(zones), fore - aft))) | (common == common.max())
    return inside


def are_short(lengths: Floats, shortest: float) -> Bools:
    """Which compartments are too short for both their bulkheads to count. The peaks may have any length."""
    is_short: Bools = lengths < shortest
    is_short[[0, -1]] = False
    return is_short


def compartments_in(ship: Ship, names: Iterable[str], shortest: float) -> int:
    """The fewest main compartments that hold a part of each space. A short one belongs to either neighbour."""
    zones, spans = zones_of(ship), []
    long_ones = np.flatnonzero(~are_short(np.diff(zones), shortest))
    for name in names:
        inside = np.flatnonzero(lies_in(ship.spaces[name].bounds[:, 0], zones))
        spans.append((long_ones[long_ones >= inside[-1]][0], long_ones[long_ones <= inside[0]][-1]))
    count, taken = 0, -1
    for last, first in sorted(spans):
        if first > taken:
            count, taken = count + 1, last
    return count
