"""What was aboard at an inclining test, and how the lightship that remains compares with the ship file's."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding, fold
from hullgeom.ship.loads import Liquid, fill_keys, share_of
from hullgeom.ship.model import Ship
from hullgeom.ship.overlaps import on_filled
from hullgeom.ship.plates import weights_of
from hullgeom.ship.schema.conditions import Weight
from hullgeom.ship.schema.surveys import IncliningTable
from hullgeom.ship.slips import on_weights
from hullgeom.ship.spaces import FILM, Attitude
from hullgeom.ship.validation import matching, require_known
from hullgeom.stability.read_waterline import ReadWaterline

# SOLAS II-1/5.2: by how many per cent the lightship may differ, against the length; and the LCG, of the length.
MASS_LIMITS, LCG_LIMIT = ((50, 160), (2.0, 1.0)), 0.5
# The explanatory notes to regulation 5.4 allow the VCG so many per cent. Only a rise counts here.
VCG_LIMIT = 1.0
# SOLAS names no limit for the TCG. It gets the LCG's, in per cent of the breadth.
TCG_LIMIT = LCG_LIMIT


@dataclass(frozen=True, slots=True)
class AccountRow:
    """A line of the account that leads from the ship as inclined to the lightship. What comes off is negative."""

    name: str
    action: str
    mass: float
    lcg: float
    tcg: float
    vcg: float
    fsm: float = 0.0


class LightshipDeviation(NamedTuple):
    """By how many per cent the test's lightship exceeds the file's: in mass, LCG over L, TCG over B, and KG."""

    mass: float
    lcg: float
    tcg: float
    vcg: float
    mass_limit: float

    @property
    def is_within_the_limits(self) -> bool:
        """Whether the file's lightship may stand for the test's."""
        is_in_place = abs(self.lcg) <= LCG_LIMIT and abs(self.tcg) <= TCG_LIMIT and self.vcg <= VCG_LIMIT
        return abs(self.mass) <= self.mass_limit and is_in_place


def liquids_of(ship: Ship, table: IncliningTable, water: ReadWaterline) -> tuple[tuple[Liquid, ...], list[Finding]]:
    """The liquids that were aboard. Each has its real surface, since the rules for a condition's do not hold here."""
    spaces = ship.inner.space_numbers
    unknown = (key for key in table.fill if not matching(key, spaces))
    require_known(ship.inner.source, ((("inclining", "fill", key), key, "space", spaces) for key in unknown))
    liquids, findings = [], list[Finding]()
    for name, key in fill_keys(table.fill, spaces).items():
        space, fill, path = ship.inner.space(name), table.fill[key], ("inclining", "fill", key)
        if fill.free_surface:
            message = (
                "an inclining test always uses the actual free surfaces. Delete this key, or state the moment as fsm."
            )
            raise ship.inner.source.error((*path, "free_surface"), message)
        if (density := fill.density or space.inner.table.density) is None:
            message = f"this key is needed, since {name} has no density of its own. Give that of its liquid."
            raise ship.inner.source.error((*path, "density"), message)
        afloat = {"heel": math.degrees(water.attitude.heel), "trim": water.trim}
        as_read = fill.model_copy(update={key: afloat[key] for key in afloat if key not in fill.model_fields_set})
        if (share := share_of(ship, path, space, as_read, density)) > FILM:
            liquids.append(Liquid(space, 1.0 if share > 1 - FILM else share, density, "shift", fill.fsm))
            findings += space.findings
    return tuple(liquids), findings + on_filled(ship, "the inclining test", (liquid.space for liquid in liquids))


def liquid_row(liquid: Liquid, attitude: Attitude) -> AccountRow:
    """The line that takes a liquid off, from where it lay."""
    centre, fsm = liquid.space.centre, 0.0
    if liquid.share < 1:
        below = liquid.space.inner.below([liquid.space.inner.height_at(liquid.share, attitude)], attitude)
        centre, fsm = below.moment[0] / below.volume[0], float(below.inertia[0]) * liquid.weight
    x, y, z = centre.tolist()
    fsm = fsm if liquid.stated_fsm is None else liquid.stated_fsm
    return AccountRow(liquid.space.name, "liquid", -liquid.mass, x, y, z, fsm)


def weight_rows(ship: Ship, table: IncliningTable) -> tuple[list[AccountRow], list[Finding]]:
    """The lines of the test weights, and of the weights to take off, to add and to move."""
    rows = []
    for key, action, sign in (("test_weights", "test weight", -1), ("take_off", "take off", -1), ("add", "add", 1)):
        for number, weight in enumerate(getattr(table, key)):
            if weight.mass < 0:
                message = (
                    "the mass is negative. Give a positive mass: the list that holds it decides whether it is added or "
                    "taken off."
                )
                raise ship.inner.source.error(("inclining", key, number, "mass"), message)
            x, y, z = weight.cog
            rows.append(AccountRow(weight.name, action, sign * weight.mass, x, y, z, weight.fsm if sign < 0 else 0.0))
    for item in table.move:
        rows.append(AccountRow(item.name, "move from", -item.mass, *item.cog))
        rows.append(AccountRow(item.name, "move to", item.mass, *item.to))
    places = [Weight(name=row.name, mass=row.mass, cog=(row.lcg, row.tcg, row.vcg)) for row in rows]
    for number, movement in enumerate(table.movements, 1):
        moved = (weight for weight in table.test_weights if weight.name in movement.weights)
        places += (
            Weight(name=f"movement {number}", mass=weight.mass, cog=(weight.cog[0], movement.y, weight.cog[2]))
            for weight in moved
        )
    return rows, on_weights(ship.envelope, places)


def summed(rows: list[AccountRow]) -> tuple[float, Floats]:
    """The mass and the moment of some lines."""
    masses = np.array([row.mass for row in rows])
    return float(masses.sum()), masses @ np.reshape([(row.lcg, row.tcg, row.vcg) for row in rows], (-1, 3))


def lightship_in_the_file(ship: Ship) -> AccountRow | None:
    """The sum of the weights under [lightship], if there are any."""
    table = ship.inner.tables.lightship
    weights = [*table.weights, *(weights_of(ship) if table.plates else ())]
    mass, moment = summed([AccountRow(weight.name, "", weight.mass, *weight.cog) for weight in weights])
    return AccountRow("Lightship in the file", "", mass, *(moment / mass).tolist()) if mass > 0 else None


def deviation_of(ship: Ship, found: AccountRow, listed: AccountRow) -> tuple[LightshipDeviation, list[Finding]]:
    """How the test's lightship differs from the file's, and a warning if that is by more than the limits."""
    length, kg = ship.hull.lpp, listed.vcg - ship.inner.outside.keel
    deviation = LightshipDeviation(
        100 * (found.mass / listed.mass - 1),
        100 * (found.lcg - listed.lcg) / length,
        100 * (found.tcg - listed.tcg) / float(np.ptp(ship.hull.bounds[:, 1])),
        100 * (found.vcg - listed.vcg) / abs(kg) if kg else math.inf,
        float(np.interp(length, *MASS_LIMITS)),
    )
    faults = []
    if abs(deviation.mass) > deviation.mass_limit:
        faults.append(f"its mass by {deviation.mass:+.2f} %, where {deviation.mass_limit:.2f} % is allowed")
    if abs(deviation.lcg) > LCG_LIMIT:
        faults.append(f"its LCG by {deviation.lcg:+.2f} % of the length, where {LCG_LIMIT:g} % is allowed")
    if abs(deviation.tcg) > TCG_LIMIT:
        faults.append(f"its TCG by {deviation.tcg:+.2f} % of the breadth, where {TCG_LIMIT:g} % is allowed")
    if deviation.vcg > VCG_LIMIT:
        faults.append(f"its KG by {deviation.vcg:+.2f} %, where {VCG_LIMIT:g} % is allowed")
    remedy = (
        f"The loading conditions still use the ship file's lightship. To use the test's, put mass = {found.mass:.6g} "
        f"and cog = [{found.lcg:.3f}, {round(found.tcg, 3) + 0.0:.3f}, {found.vcg:.3f}] under [lightship]."
    )
    if faults:
        message = (
            f"The lightship from the inclining test differs from the ship file's: {fold(faults, separator='; ')}. "
            f"{remedy}"
        )
        return deviation, [Finding("lightship-differs", "warning", message)]
    if (rise := round(found.vcg - listed.vcg, 3)) > 0:
        message = (
            f"The lightship from the inclining test is within the limits, but its KG is {rise:g} m above the ship "
            f"file's. {remedy}"
        )
        return deviation, [Finding("lightship-differs", "note", message)]
    return deviation, []
