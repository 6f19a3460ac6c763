"""The superstructures of a ship file, as the rules measure them."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hullgeom.core.arrays import Floats
from hullgeom.geometry.mesh.booleans import Solid, mesh_of, outline, slab, united
from hullgeom.ship.decks import ON_THE_DECK, Decks, House
from hullgeom.ship.model import Ship

# A superstructure's side stands no further in than this share of the breadth: load lines, regulation 3(10).
MOST_SET_IN = 0.04
# A house is cut at so many even stations, and between any two of its corners that are this share of the length apart.
STATIONS, SHORTEST_PART = 9, 0.01
# A change in the outline of less than so many metres begins no new tier.
LEAST_CHANGE = 0.02
# A tier is cut so many metres inside its levels, so that no film of the next one clings to it.
FILM = 1e-9
# A house's foot is this lowest share of its section.
FOOT = 0.2


class Tier(NamedTuple):
    """A connected part of the superstructures, between two levels at which the outline of one from ahead changes."""

    house: str
    solid: Solid
    aft: float
    fore: float
    bottom: float
    top: float
    breadth: float


def houses_of(ship: Ship, decks: Decks) -> list[House]:
    """A house for each length of each superstructure that stands on the hull.

    Those of a superstructure that has several are numbered from aft.

    What overhangs is left out. A superstructure that stands nowhere on the hull is one house, and is not enclosed.
    """
    houses, lifted = [], ship.inner.outside.solid("hull").translate((0, 0, ON_THE_DECK))
    for table in ship.inner.tables.superstructures:
        solid, bodies = ship.inner.outside.addition(table.name), []
        for aft, fore in _lengths_of(solid ^ lifted):
            bodies += _bodies_of(solid ^ slab(ship.inner.regions.world, 0, aft, fore))
        for number, body in enumerate(bodies, 1):
            house = _measured(ship, decks, body, f"{table.name} {number}" if len(bodies) > 1 else table.name)
            houses.append(
                house._replace(is_enclosed=table.buoyant and table.enclosed and bool((body ^ lifted).volume()))
            )
        if not bodies and (aloft := house_of(ship, decks, table.name)):
            houses.append(aloft._replace(is_enclosed=False))
    return houses


def house_of(ship: Ship, decks: Decks, name: str) -> House | None:
    """A superstructure as a whole, or None if it is empty."""
    solid = ship.inner.outside.addition(name)
    return _measured(ship, decks, solid, name) if solid.volume() else None


def _bodies_of(solid: Solid) -> list[Solid]:
    return [body for body in solid.decompose() if body.volume() > LEAST_CHANGE**3]


def _lengths_of(solid: Solid) -> list[list[float]]:
    """The ranges of x in which a solid has some part, from aft."""
    lengths: list[list[float]] = []
    for aft, fore in sorted(body.bounding_box()[::3] for body in _bodies_of(solid)):
        if lengths and aft <= lengths[-1][1]:
            lengths[-1][1] = max(lengths[-1][1], fore)
        else:
            lengths.append([aft, fore])
    return lengths


def _measured(ship: Ship, decks: Decks, solid: Solid, name: str) -> House:
    (aft, starboard, _), (fore, port, _) = np.reshape(solid.bounding_box(), (2, 3)).tolist()
    corners = np.unique(mesh_of(solid).vertices[:, 0])
    between = ((corners[:-1] + corners[1:]) / 2)[np.diff(corners) > SHORTEST_PART * ship.hull.lpp]
    even = aft + (fore - aft) * (np.arange(STATIONS) + 0.5) / STATIONS
    cuts = {x: outline(solid, 0, x) for x in sorted([*even.tolist(), *between.tolist()])}
    sections = {x: section for x, section in cuts.items() if not section.is_empty}
    if not sections:
        return House(name, aft, fore, 0.0, port - starboard)
    x, limit = np.array(list(sections)), MOST_SET_IN * float(np.ptp(ship.hull.bounds[:, 1]))
    right, left, top = np.array([_sides(section, limit) for section in sections.values()]).T
    middle = int(np.abs(x - (aft + fore) / 2).argmin())
    set_in, share = (decks.y(x) - np.minimum(left, -right)).max(), (left - right)[middle] / 2 / decks.y(x[middle])
    return House(
        name, aft, fore, float((top - decks.z(x)).min()), port - starboard, float(set_in), min(float(share), 1)
    )


def _sides(section: BaseGeometry, limit: float) -> tuple[float, float, float]:
    """The y of a section's two sides at its widest foot, and the z that both reach before they stand in by `limit`.

    So neither a wider tier above nor a narrower one counts.
    """
    starboard, bottom, port, top = section.bounds
    feet = shapely.get_parts(section & shapely.box(starboard, bottom, port, bottom + FOOT * (top - bottom)))
    right, _, left, _ = max(feet, key=lambda foot: foot.area).bounds
    inboard = min(limit, (left - right) / 2)
    walls = [section & shapely.LineString([(y, bottom), (y, top)]) for y in (right + inboard, left - inboard)]
    return right, left, min(_top_of_the_lowest(wall, bottom) for wall in walls)


def _top_of_the_lowest(lines: BaseGeometry, bottom: float) -> float:
    spans: Floats = shapely.bounds(shapely.get_parts(shapely.line_merge(lines)))
    return float(spans[spans[:, 1].argmin(), 3]) if len(spans) else bottom


def tiers_of(ship: Ship) -> list[Tier]:
    """The tiers of the superstructures, from the deck up.

    Superstructures that touch make one tier, which is named after its largest part.
    """
    solids = {table.name: ship.inner.outside.addition(table.name) for table in ship.inner.tables.superstructures}
    outlines = [outline(solid, 0).simplify(LEAST_CHANGE) for solid in solids.values()]
    whole, tiers = united(solids.values()), []
    for bottom, top in pairwise(np.unique(shapely.get_coordinates(outlines)[:, 1]).tolist()):
        for body in _bodies_of(whole ^ slab(ship.inner.regions.world, 2, bottom + FILM, top - FILM)):
            (aft, starboard, low), (fore, port, high) = np.reshape(body.bounding_box(), (2, 3)).tolist()
            shares = {name: (body ^ solid).volume() for name, solid in solids.items()}
            tiers.append(
                Tier(max(shares, key=shares.__getitem__), body, aft, fore, low - FILM, high + FILM, port - starboard)
            )
    return tiers
