"""SOLAS II-1/8 as it stood before 2009: the damages that a passenger ship must survive, and how."""

import math

import numpy as np

from hullgeom.core.arrays import Bools, Floats
from hullgeom.core.constants import GRAVITY
from hullgeom.rules.case import Case
from hullgeom.rules.criterion import Criterion, Requirement, not_applied, to_both_sides
from hullgeom.rules.damage.bulkheads import Bulkheads
from hullgeom.rules.damage.extents import Extents, Opened, anywhere, waterline_length
from hullgeom.rules.damage.survival import Casualty, DamageRules, dry_openings, on_permeabilities
from hullgeom.rules.intact.passenger import NO_CROWD, crowding_moment
from hullgeom.ship.loads import Load
from hullgeom.ship.model import Ship
from hullgeom.ship.windage import side_area
from hullgeom.ship.zones import compartments_in, on_the_bulkheads, zones_of
from hullgeom.stability.afloat import Afloat, clearances
from hullgeom.stability.curve import LeverCurve, is_symmetric
from hullgeom.stability.reach import SAME

HEEL = Requirement("solas-heel", "SOLAS II-1/8.6.2", "Angle of heel", "deg", "max", 7)
MARGIN_LINE = Requirement("solas-margin-line", "SOLAS II-1/8.6.3", "Height of margin line above water", "m", "min", 0)
OPENINGS = Requirement("solas-openings", "SOLAS II-1/8.6", "Height of openings above water", "m", "min", 0)
GM = Requirement("solas-gm", "SOLAS II-1/8.6.1", "GM in symmetrical flooding", "m", "min", 0.05)
RANGE = Requirement("solas-range", "SOLAS II-1/8.2.3.1", "Range of positive GZ, to downflooding", "deg", "min", 15)
AREA = Requirement("solas-area", "SOLAS II-1/8.2.3.2", "Area to 22°, 27° or downflooding", "m·rad", "min", 0.015)
LEVER = Requirement("solas-gz", "SOLAS II-1/8.2.3.3", "Maximum GZ in the range", "m", "min", 0.1)
STAGE_HEEL = Requirement("solas-heel", "SOLAS II-1/8.5", "Angle of heel during flooding", "deg", "max", 15)
STAGE_RANGE = Requirement("solas-range", "SOLAS II-1/8.2.4", "Range of positive GZ during flooding", "deg", "min", 7)
STAGE_LEVER = Requirement("solas-gz", "SOLAS II-1/8.2.4", "Maximum GZ during flooding", "m", "min", 0.05)
SEVERAL_HEEL, ONE_AREA_END, SEVERAL_AREA_END = 12, 22, 27
ABOVE_THE_HEELING_LEVER, WIND_PRESSURE = 0.04, 120
# Flooded spaces whose centre is within this share of the breadth from the centreline are symmetrical.
SYMMETRICAL = 0.02
# 8.1.2 counts any step. One below so many metres is shorter than a frame space, and is taken for a corrugation.
SHORTEST_STEP = 0.4
# 8-2 and 8-3: with so many persons, the damage may lie on a bulkhead.
MANY_PERSONS = 400
NOT_COVERED = (
    "SOLAS II-1/8 also covers the factor of subdivision and water on a ro-ro deck, which are not checked. The "
    "intermediate stages of flooding are checked only with --stages."
)


def _criteria(case: Case, casualty: Casualty) -> list[Criterion]:
    """The criteria of one damage case. The range ends where the levers vanish or an unprotected opening floods."""
    ship, breach = case.ship, casualty.breach
    if breach.compartments is None:
        case.findings += on_the_bulkheads(ship)
    is_one = (breach.compartments or compartments_in(ship, breach.spaces, _run(ship) - SAME)) == 1

    def check(curve: LeverCurve) -> list[Criterion]:
        if (rest := curve.rest) is None or case.heel is None:
            final, stage = (HEEL, MARGIN_LINE, RANGE, AREA, LEVER), (STAGE_HEEL, STAGE_RANGE, STAGE_LEVER)
            return [requirement.met_by(None) for requirement in (final if casualty.is_final else stage)]
        end = min(curve.vanishing, case.flooding_angle(curve, rest))
        greatest = curve.peak(rest, end)[1]
        if not casualty.is_final:
            return [STAGE_HEEL.met_by(abs(rest)), STAGE_RANGE.met_by(end - rest), STAGE_LEVER.met_by(greatest)]
        return [
            HEEL.met_by(abs(rest), None if is_one else SEVERAL_HEEL),
            MARGIN_LINE.met_by(clearances(curve.at(rest), ship.inner.outside.margin_line).min()),
            RANGE.met_by(end - rest),
            AREA.met_by(curve.area(rest, min(end, ONE_AREA_END if is_one else SEVERAL_AREA_END))),
            _against_the_moments(case, curve.side, greatest, _wind_moment(ship, casualty.intact)),
        ]

    case.findings += on_permeabilities(case, "SOLAS II-1/8.3")
    criteria = [*to_both_sides(case.curves, check), *dry_openings(case, OPENINGS)]
    if casualty.is_final and case.heel is not None and _floods_symmetrically(case):
        criteria.append(GM.met_by(case.afloat.at(0).gm))
    return criteria


def _floods_symmetrically(case: Case) -> bool:
    """Whether the flooding is symmetrical.

    It is the flooding that counts: the load is never quite on the centreline.
    """
    starboard, port = case.ship.hull.bounds[:, 1]
    volumes = [space.volume * space.permeability for space in case.afloat.flooded]
    moment = sum(
        volume * (space.centre[1] - (starboard + port) / 2)
        for volume, space in zip(volumes, case.afloat.flooded, strict=True)
    )
    return bool(abs(moment) <= SYMMETRICAL * (port - starboard) * sum(volumes)) or is_symmetric(case.afloat)


def _wind_moment(ship: Ship, intact: Load) -> float:
    """The wind's heeling moment on the intact ship, in t·m."""

    def make() -> float:
        upright = Afloat(ship, intact).at(0)
        side = side_area(ship, intact.windage, upright.pitch, upright.height)
        return WIND_PRESSURE * side.area * side.lever / (1000 * GRAVITY)

    return ship.inner.once(("wind", intact.name, intact.mass, intact.density), make)


def _against_the_moments(case: Case, side: int, greatest: float, wind: float) -> Criterion:
    passengers, crowd = case.ship.inner.tables.passengers, crowding_moment(case.ship, side)
    launching = passengers.launching_moment if passengers else None
    moment = max(crowd or 0, launching or 0, wind)
    found = LEVER.met_by(greatest, max(LEVER.required, moment / case.afloat.displacement + ABOVE_THE_HEELING_LEVER))
    if found.status == "pass" and (crowd is None or launching is None) and not math.isnan(greatest):
        return LEVER.unknown(
            NO_CROWD
            if crowd is None
            else "The heeling moment from launching survival craft is not known. Give launching_moment under "
            "[passengers], even if it is 0."
        )
    return found


def _length(ship: Ship) -> float:
    """The subdivision length: the file's, or else a measured one.

    That is the length of the deepest subdivision load line, and no less than that between the perpendiculars.
    """

    def measure() -> float:
        draft = ship.inner.tables.summer_draft
        return ship.hull.lpp if draft is None else max(ship.hull.lpp, waterline_length(ship, draft))

    return ship.inner.tables.subdivision.length or ship.inner.built("subdivision length", measure)


def _run(ship: Ship) -> float:
    """The length of the damage."""
    return min(3 + 0.03 * _length(ship), 11)


def _extents(extents: Extents) -> Opened:
    """The damages: side damage anywhere; or, by the file's standard, within so many adjacent compartments."""
    ship, run, depth = extents.ship, _run(extents.ship), extents.breadth / 5
    count, passengers = ship.inner.tables.subdivision.compartments, ship.inner.tables.passengers
    extents.note(f"SOLAS's damage extents are for L = {_length(ship):.5g} m and B = {extents.breadth:.5g} m.")

    def adjacent(ends: Floats) -> list[Bools]:
        zones = zones_of(ship)
        bulkheads = Bulkheads(zones, ends)
        is_stepped = (bulkheads.steps > SHORTEST_STEP) & (count == 1)
        for x in zones[1:-1][is_stepped]:
            extents.note(
                f"The bulkhead at x = {x:.5g} is stepped, so the compartments on both sides of it flood together "
                "(SOLAS II-1/8.1.2)."
            )
        return bulkheads.groups(run, is_stepped, count or 1)

    if count is not None:
        extents.findings += on_the_bulkheads(ship)
        yield from extents.side(np.inf, depth, adjacent)
    if count != 1:
        yield from extents.side(run, depth, anywhere)
    elif passengers and passengers.count >= MANY_PERSONS:
        reason = (
            f"with {passengers.count} passengers, the damage may lie on a bulkhead. Give compartments = 2 under "
            "[subdivision], or leave that key out."
        )
        extents.findings.append(not_applied("SOLAS II-1/8-2 or 8-3", reason))


SOLAS_90 = DamageRules(_criteria, _extents, NOT_COVERED)
