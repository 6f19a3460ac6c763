"""The buoyant body is what the sea cannot reach. A well that opens only upward is dry up to its rim, unless it drains.

It drains if its floor is high enough to be a deck: counting the space inside bulwarks as dry would flatter the levers.
"""

from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.findings import counted, fold, near
from hullgeom.geometry.mesh.clipping import below
from hullgeom.geometry.mesh.polygons import area_vector
from hullgeom.geometry.mesh.topology import areas, bounds_of, components, enclosed_volume, unit_vectors
from hullgeom.geometry.provenance import Cap
from hullgeom.geometry.repair.exposure import (
    BOTTOM,
    IN_THE_OPEN,
    NUDGE,
    UP,
    exposure,
    levels_holding,
    lowest_deck,
    walls_round_the_sea,
)
from hullgeom.geometry.repair.filling import FilledLoop
from hullgeom.geometry.repair.leaks import plugged
from hullgeom.geometry.repair.lids import lidded
from hullgeom.geometry.repair.pools import Pool, Terrain
from hullgeom.geometry.repair.soup import Log, Soup

# A hollow that holds less than this share of the hull's volume is a socket or a tray, and no well.
LEAST_WELL = 1e-3
# A deck's normal has this much of the vertical, and it covers this share of its well. A stringer is narrower.
LEVEL, WIDE_DECK = 0.9, 0.15
# As shares of the height from which a floor drains. One below the first is the bottom of a boat, in which a hole is a
# leak and no drain. One above the second might drain too, and gets a warning.
LOW_FLOOR, DOUBTFUL_FLOOR = 0.5, 0.7
# A deck outside a well is level with its floor within the first share of the depth, and has the second of its area.
SAME_DECK, DECK_OUTSIDE = 0.05, 0.02
# A body's mean thickness, as a share of its breadth and of its depth: it is plating below the first, and may be thick
# walls below the second.
PLATING, WALLS = 0.06, 0.2


class Wells(NamedTuple):
    """The solid with its dry wells closed, their rims, and the floors of those that were left to the sea."""

    soup: Soup
    rims: tuple[Cap, ...] = ()
    floors: tuple[Cap, ...] = ()


def with_dry_wells(soup: Soup, log: Log, openings: list[FilledLoop]) -> Wells:
    """Close each dry well of a solid, and report every well."""
    rims: list[Cap] = []
    if log.wells != "wet":
        soup = _without_leaks(soup, log, openings)
    terrain = Terrain(soup)
    wet = _wells_among(terrain, soup)
    if wet and log.wells != "wet":
        soup, rims = _closed(soup, terrain, wet, log, openings)
        wet = _wells_among(Terrain(soup), soup) if rims else wet
    if log.wells != "wet":
        _doubt_bare_walls(soup, log, sum(pool.volume for pool in wet))
    floors = [_left_wet(soup, pool, log) for pool in wet]
    return Wells(soup, tuple(rims), tuple(floors) if log.wells is None else ())


def _wells_among(terrain: Terrain, soup: Soup) -> list[Pool]:
    volume = soup.volume
    pools = terrain.pools(LEAST_WELL * volume)
    whole = volume + sum(pool.volume for pool in pools)
    return [pool for pool in pools if pool.volume > LEAST_WELL * whole]


def _floor_of(pool: Pool) -> float:
    return float(levels_holding(pool.wetted, (BOTTOM,))[0])


def _is_dry(soup: Soup, pool: Pool, log: Log) -> bool:
    if log.wells is not None:
        return log.wells == "dry"
    return _height_of_floor(soup, pool) <= 1 and not _is_on_a_deck(soup, pool)


def _height_of_floor(soup: Soup, pool: Pool) -> float:
    """The height of a well's floor above the hull's bottom, as a share of that from which a floor drains."""
    bottom = levels_holding(below(soup.corners(), UP, pool.level)[0], (BOTTOM,))[0]
    return float((_floor_of(pool) - bottom) / max(lowest_deck(soup, pool.level) - bottom, 1e-300))


def _is_on_a_deck(soup: Soup, pool: Pool) -> bool:
    """Whether the floor goes on outside the walls as an open deck, as it does round a bin on a barge."""
    floor = _floor_of(pool)
    is_deck = unit_vectors(soup.normals)[:, 2] > LEVEL
    is_deck &= np.abs(soup.centres[:, 2] - floor) < SAME_DECK * (pool.level - soup.bounds[0, 2])
    is_deck[pool.faces] = False
    if soup.areas[is_deck].sum() < DECK_OUTSIDE * pool.area or _height_of_floor(soup, pool) < LOW_FLOOR:
        return False
    deck = np.flatnonzero(is_deck)
    is_open = exposure(soup, deck, NUDGE * float(np.ptp(soup.bounds, axis=0).max())) == IN_THE_OPEN
    return bool(soup.areas[deck[is_open]].sum() >= DECK_OUTSIDE * pool.area)


def _without_leaks(soup: Soup, log: Log, openings: list[FilledLoop]) -> Soup:
    """The solid with its small holes plugged, if they alone keep a well with a low floor from being dry."""
    tight, leaks = plugged(soup, log, openings)
    if not leaks:
        return soup
    lowest = min(ring[:, 2].min() for ring in leaks)
    held = [pool for pool in _wells_among(Terrain(tight), tight) if pool.level > lowest + log.crack]
    if log.wells is None:
        held = [pool for pool in held if _height_of_floor(tight, pool) < LOW_FLOOR]
    if not held:
        return soup
    places = fold(f"{np.linalg.norm(area_vector(ring)):.2g} m² near {near(ring.mean(axis=0))}" for ring in leaks)
    message = (
        f"The sea would reach the inside through {counted(len(leaks), 'small hole')}, which "
        f"{'was' if len(leaks) == 1 else 'were'} plugged: {places}. If the inside does flood, give --wells wet."
    )
    log.add("hole", "warning", message)
    return tight


def _closed(
    soup: Soup, terrain: Terrain, pools: list[Pool], log: Log, openings: list[FilledLoop]
) -> tuple[Soup, list[Cap]]:
    dry, given = [pool for pool in pools if _is_dry(soup, pool, log)], soup
    if dry and log.wells is None and len(drains := np.concatenate([_deck_round(soup, pool) for pool in dry])):
        terrain = Terrain(soup, drains)
        dry = [pool for pool in _wells_among(terrain, soup) if _is_dry(soup, pool, log)]
    rims = []
    for pool in dry:
        first = len(openings)
        if pool.floor not in soup.faces:  # It lay under the lid of a larger well.
            continue
        if (closed := lidded(soup, pool, terrain.rim(pool), log, openings)) is None:
            continue
        volume = closed.volume - soup.volume
        soup, lids = closed, np.unique(-1 - closed.source[closed.source < -first])
        if not len(lids):  # It was open only along an edge.
            continue
        edge = np.concatenate([ring for k in lids for ring in (openings[k].ring, *openings[k].islands)])
        is_in_doubt = log.wells is None and _height_of_floor(given, pool) > DOUBTFUL_FLOOR
        rims.append(dry_well(edge, f"{volume:.5g} m³", pool.wetted.reshape(-1, 3), log, is_in_doubt=is_in_doubt))
    return soup, rims


def dry_well(edge: Floats, volume: str, inside: Floats, log: Log, *, is_in_doubt: bool = False) -> Cap:
    """Report a well that was closed along an edge, and return its rim. `inside` has points on its floor and walls."""
    low, high = bounds_of(np.concatenate([inside, edge]))
    message = (
        f"A well of {volume} between {near(low)} and {near(high)} is open only at the top, and counts as dry and "
        f"buoyant. It floods over its rim, which is lowest near {near(edge[edge[:, 2].argmin()])}."
    )
    if is_in_doubt:
        message += (
            " Its floor is high enough to be a deck. If it drains or is open to the sea, give --wells wet. "
            "Otherwise give --wells dry."
        )
    elif log.wells is None:
        message += " If it is open to the sea, give --wells wet."
    log.add("well", "warning" if is_in_doubt else "note", message)
    remedy = "The well floods once its rim is under water, but these results still count it as dry."
    return Cap(f"The rim of the well near {near((low + high) / 2)}", edge, remedy, is_an_opening=True)


def _deck_round(soup: Soup, pool: Pool) -> Ints:
    """The vertices of a deck that lies all round the deep part of a pool, as one does round a hopper."""
    one, other = (sides // 3 for sides in soup.edges.pairs())
    is_level = (unit_vectors(soup.normals)[:, 2] > LEVEL) & (soup.centres[:, 2] > lowest_deck(soup, pool.level))
    alike = is_level[one] == is_level[other]
    plate = components(len(soup.faces), one[alike], other[alike])
    is_wide = np.bincount(plate, soup.normals[:, 2] * is_level) > WIDE_DECK * pool.area
    # A plate over which the pool spills is the top of its wall, however wide that is.
    spilling = pool.faces[(soup.vertices[soup.faces[pool.faces], 2] == pool.level).any(axis=1)]
    is_deck = is_wide[plate] & np.isin(plate, np.setdiff1d(plate[pool.faces], plate[spilling]))
    part = soup.groups(~is_deck)
    deep = part[(soup.faces == pool.floor).any(axis=1).argmax()]
    reaches_the_sea = soup.vertices[soup.faces[part == deep], 2].min() < soup.vertices[pool.floor, 2]
    return np.unique(soup.faces[is_deck & ~reaches_the_sea])


def _left_wet(soup: Soup, pool: Pool, log: Log) -> Cap:
    """Report a well that counts as sea, and return its floor."""
    low, high = bounds_of(pool.wetted.reshape(-1, 3))
    well = f"A well of {pool.volume:.5g} m³ between {near(low)} and {near(high)}"
    if log.wells == "wet":
        log.add("well", "note", f"{well} counts as open to the sea.")
    elif _is_dry(soup, pool, log):
        message = (
            f"{well} should be dry, but could not be closed at its rim, so it counts as open to the sea. "
            "Close it in the model."
        )
        log.add("well", "warning", message)
    else:
        message = (
            f"{well} has a deck for its floor, so it was taken to drain and gives no buoyancy. "
            "If it is watertight, give --wells dry."
        )
        log.add("well", "note", message)
    remedy = (
        "The well cannot drain at that draft, and counts as flooded. "
        "Give --wells dry if it is watertight, or --wells wet if it is not."
    )
    middle = (low + high) / 2
    return Cap(f"The floor of the well near {near(middle)}", np.array([[*middle[:2], _floor_of(pool)]]), remedy)


def is_plating(vertices: Floats, faces: Ints) -> bool:
    """Whether a closed mesh is so thin that it must be the plating of a body, and not the body."""
    corners = vertices[faces]
    thickness = 2 * abs(enclosed_volume(vertices, faces)) / areas(corners).sum()
    return bool(thickness < PLATING * np.ptp(corners, axis=(0, 1))[1:].min())


def has_wells(vertices: Floats, faces: Ints) -> bool:
    """Whether a closed mesh that faces outward has a hollow that closing would take for a well."""
    soup = Soup(vertices, faces, np.arange(len(faces)), np.zeros(len(faces), dtype=bool))
    return bool(_wells_among(Terrain(soup), soup))


def _doubt_bare_walls(soup: Soup, log: Log, in_wells: float) -> None:
    """Warn of a body that is only the walls of a hollow which is no well, as a boat is that lies keel up."""
    volume = soup.volume
    thickness, least = 2 * volume / soup.areas.sum(), np.ptp(soup.bounds, axis=0)[1:].min()
    if thickness > WALLS * least:
        return
    # Plating is doubted even if it is open both below and aft. Thicker walls may be a platform's pontoons.
    walls, share = walls_round_the_sea(soup)
    open_ways = 2 if thickness < PLATING * least else 1
    hollow = share * np.count_nonzero((~walls).sum(axis=(0, 1)) <= open_ways) - in_wells
    if hollow > volume:
        message = (
            f"The body is only {1000 * thickness:.3g} mm thick on average, and the sea reaches about {hollow:.2g} m³ "
            "inside it from the side or from below. If it is a hollow shell, the results count only the volume of its "
            "walls. Check --up, and close its openings, or export the outer surface alone."
        )
        log.add("thin", "warning", message)
