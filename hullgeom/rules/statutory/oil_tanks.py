"""Which spaces of a tanker hold oil, and where each lies in the hull, as MARPOL I/23 measures it."""

import math
import re
from itertools import pairwise
from typing import Literal, TypeAlias

import numpy as np
import shapely

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding, fold
from hullgeom.geometry.mesh.booleans import Solid, outline
from hullgeom.geometry.mesh.topology import area_vectors, unit_vectors
from hullgeom.rules.statutory.breach_odds import TankerSize, TankLimits
from hullgeom.rules.statutory.shell_gaps import facing, least_gap, least_rise, profile_of
from hullgeom.rules.working import Working, moulded
from hullgeom.ship.loads import fill_keys
from hullgeom.ship.model import Ship
from hullgeom.ship.overlaps import overlaps
from hullgeom.ship.schema.measures import OutflowTable
from hullgeom.ship.schema.shapes import SpaceTable
from hullgeom.ship.spaces import Space
from hullgeom.ship.validation import matching, require_known

Below: TypeAlias = Literal["no oil", "oil", "shell"]

# Regulation 23.2.2: bottom damage is measured up to this share of the depth.
BOTTOM_WATERLINE = 0.3
# A liquid that is lighter than so many t/m³ is taken for oil. Fresh water is at least 0.995.
LIGHTER_THAN_WATER = 0.995
SLOP = re.compile(r"(?<![a-z])slops?(?![a-z])", re.I)
OIL = re.compile(r"(?<![a-z])(oil|fuel|diesel|bunkers?|sludge|[hl]?fo|v?lsfo|m?do|mgo)(?![a-z])", re.I)
# Plating that is nearer than so many metres is the same plating.
SAME_PLATE = 0.005
# The deck faces up, and the bottom down, within 45°. The side shell takes in the bilge, down to a slope of 10°.
LEVEL, FLAT = math.cos(math.radians(45)), math.cos(math.radians(10))
# A longitudinal bulkhead is continuous if it steps by less than this share of the breadth from tank to tank.
STEP = 0.01


def tanks_of(work: Working[OutflowTable]) -> tuple[list[Space], list[Space]]:
    """The cargo and slop tanks, and the other oil tanks that reach into their length."""
    ship, inputs = work.ship, work.inputs
    if inputs.cargo_tanks is None:
        names = [name for name in ship.spaces if _is_for_cargo(ship.inner.space_table(name))]
    else:
        names = _named(ship, "cargo_tanks", inputs.cargo_tanks)
    if not (cargo := [ship.inner.space(name) for name in names]):
        message = "the ship has no cargo tanks. Mark them with cargo = true, or name them here."
        raise ship.inner.source.error(("outflow", "cargo_tanks"), message)
    aft, fore = min(tank.bounds[0, 0] for tank in cargo), max(tank.bounds[1, 0] for tank in cargo)
    others = [
        space
        for space in ship.spaces.values()
        if space not in cargo and space.bounds[1, 0] > aft + SAME_PLATE and space.bounds[0, 0] < fore - SAME_PLATE
    ]
    oily = set(_holding_oil(ship)) - set(_named(ship, "no_oil", inputs.no_oil))
    oily |= set(_named(ship, "fuel_tanks", inputs.fuel_tanks))
    fuel = [space for space in others if space.name in oily]
    message = f"The cargo length runs from x = {aft:.5g} to {fore:.5g} m."
    if dry := [space.name for space in others if space not in fuel]:
        message += (
            f" These spaces within it were taken to hold no oil: {fold(dry, 30)}. If one of them holds oil, name it in "
            "fuel_tanks under [outflow]."
        )
    work.findings.append(Finding("oil-tanks", "note", message))
    work.findings += (finding for tank in (*cargo, *fuel) for finding in tank.findings)
    if shared := overlaps(ship, [*cargo, *fuel]):
        pairs = fold((f"{name} and {other}" for name, found in shared.items() for other in found), 3, "; ")
        volume = sum(sum(found.values()) for found in shared.values())
        message = (
            f"Oil tanks overlap by {volume:.4g} m³, which count twice in the outflow and once in the cargo volume C"
        )
        work.warn("overlap", f"{message}: {pairs}. Correct their limits.")
    return cargo, fuel


def _is_for_cargo(table: SpaceTable) -> bool:
    return table.cargo or table.use == "liquid-cargo" or bool(SLOP.search(table.name))


def _named(ship: Ship, key: str, patterns: tuple[str, ...]) -> list[str]:
    spaces = ship.inner.space_numbers
    unknown = (pattern for pattern in patterns if not matching(pattern, spaces))
    require_known(ship.inner.source, ((("outflow", key), pattern, "space", spaces) for pattern in unknown))
    return list(dict.fromkeys(name for pattern in patterns for name in matching(pattern, spaces)))


def _holding_oil(ship: Ship) -> list[str]:
    """The spaces that hold cargo or a liquid lighter than water, or whose name or group speaks of oil."""
    tables = [ship.inner.space_table(name) for name in ship.spaces]
    densities = [(table.name, table.density) for table in tables]
    for condition in ship.inner.tables.conditions:
        keys = fill_keys(condition.fill, ship.inner.space_numbers)
        densities += ((name, condition.fill[key].density) for name, key in keys.items())
    light = [name for name, density in densities if density and density < LIGHTER_THAN_WATER]
    return light + [t.name for t in tables if _is_for_cargo(t) or OIL.search(f"{t.name} {t.group}")]


def sides_below(solid: Solid, z: float) -> Floats | None:
    """The least and the greatest y of a solid up to a height, or None if it has nothing there."""
    part = solid.trim_by_plane((0, 0, -1), -z)
    return np.reshape(part.bounding_box(), (2, 3))[:, 1] if part.volume() > 0 else None


class TankSurveyor:
    """Measures oil tanks against the moulded shell, less its recesses."""

    def __init__(self, ship: Ship, size: TankerSize, tanks: list[Space]) -> None:
        hull, self._size = moulded(ship), size
        corners = hull.vertices[hull.faces]
        upward = unit_vectors(area_vectors(corners))[:, 2]
        self._sides = {sense: facing(corners[(upward < LEVEL) & (upward > -FLAT)], 1, sense) for sense in (1, -1)}
        self._bottom, self._profile = facing(corners, 2, -1, LEVEL), profile_of(ship.inner.outside.solid("hull"))
        self._tops = {tank: facing(tank.vertices[tank.faces], 2, 1, LEVEL) for tank in tanks}

    def limits(self, tank: Space) -> TankLimits:
        """A tank's boundaries. One that lies wholly above 0.3 Ds has Yp and Ys of its whole breadth."""
        size, (low, high) = self._size, tank.bounds.tolist()
        sides = sides_below(tank.inner.solid, size.keel + BOTTOM_WATERLINE * size.depth)
        ys, yp = ((tank.bounds[:, 1] if sides is None else sides) - size.middle + size.bottom_breadth / 2).tolist()
        return TankLimits(
            xa=low[0] - size.aft,
            xf=high[0] - size.aft,
            zl=low[2] - size.keel,
            zu=min(high[2] - size.keel, size.depth),
            y_port=self._from_the_side(tank, 1),
            y_starboard=self._from_the_side(tank, -1),
            yp=yp,
            ys=ys,
            z=least_rise(profile_of(tank.inner.solid), self._profile),
        )

    def below(self, tank: Space) -> Below:
        """What bounds a tank from below. The shell, or oil, counts if it bounds any part."""
        floor = facing(tank.vertices[tank.faces], 2, -1, LEVEL)
        if least_gap(floor, self._bottom, 2, -1) < SAME_PLATE:
            return "shell"
        tops = (tops for other, tops in self._tops.items() if other is not tank)
        return "oil" if any(least_gap(floor, faces, 2, -1) < SAME_PLATE for faces in tops) else "no oil"

    def _from_the_side(self, tank: Space, sense: int) -> float:
        gap = least_gap(facing(tank.vertices[tank.faces], 1, sense), self._sides[sense], 1, sense)
        if gap < math.inf:
            return gap
        # A tank on deck has no shell beside it, and is measured from the ship's greatest breadth.
        return max(self._size.breadth / 2 - float((sense * (tank.bounds[:, 1] - self._size.middle)).max()), 0.0)


def has_two_bulkheads(cargo: list[Space], size: TankerSize) -> bool:
    """Whether three cargo tanks lie side by side at half the depth all along, with no step in the middle one."""
    plans = [plan for tank in cargo if not (plan := outline(tank.inner.solid, 2, size.keel + size.depth / 2)).is_empty]
    ends, near = np.unique([plan.bounds[::2] for plan in plans]), STEP * size.breadth
    last: Floats | None = None
    for aft, fore in pairwise(ends.tolist()):
        if fore - aft < 2 * near:
            continue
        for end, x in enumerate((aft + near, fore - near)):
            across = shapely.LineString([(x, size.middle - size.breadth), (x, size.middle + size.breadth)])
            spans = sorted(cut.bounds[1::2] for plan in plans if not (cut := plan.intersection(across)).is_empty)
            if not spans:  # A cofferdam, or a pump room.
                continue
            if len(spans) < 3:
                return False
            bulkheads = np.array([spans[0][1], spans[-1][0]])
            if end == 0 and last is not None and np.abs(bulkheads - last).max() > near:
                return False
            last = bulkheads
    return last is not None
