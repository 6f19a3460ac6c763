"""The criteria for a damaged ship: MARPOL annex I, regulation 28, and SOLAS II-1/8 as it stood before 2009."""

import math
from collections.abc import Callable
from typing import NamedTuple

from hullgeom.rules.case import GRAVITY, Case, points_of
from hullgeom.rules.criterion import Criterion, Requirement, to_both_sides
from hullgeom.rules.passenger import NO_CROWD, crowding_moment
from hullgeom.ship.windage import SideArea
from hullgeom.stability.afloat import clearances
from hullgeom.stability.curve import BEAM_ENDS, Curve, is_symmetric

OPENINGS = Requirement("marpol-openings", "MARPOL I 28.3.1", "Openings above water", "m", "min", 0)
HEEL = Requirement("marpol-heel", "MARPOL I 28.3.2", "Heel", "deg", "max", 25)
RANGE = Requirement("marpol-range", "MARPOL I 28.3.3", "Range of stability", "deg", "min", 20)
LEVER = Requirement("marpol-gz", "MARPOL I 28.3.3", "Greatest GZ within 20°", "m", "min", 0.1)
AREA = Requirement("marpol-area", "MARPOL I 28.3.3", "Area within 20°", "m·rad", "min", 0.0175)
DRY = Requirement("marpol-flooding", "MARPOL I 28.3.3", "Range until an opening floods", "deg", "min", 20)
HEEL_WITH_A_DRY_DECK = 30

SOLAS_HEEL = Requirement("solas-heel", "SOLAS II-1/8.6.2", "Heel", "deg", "max", 7)
MARGIN_LINE = Requirement("solas-margin-line", "SOLAS II-1/8.6.3", "Margin line above water", "m", "min", 0)
SOLAS_OPENINGS = Requirement("solas-openings", "SOLAS II-1/8.6", "Openings above water", "m", "min", 0)
GM = Requirement("solas-gm", "SOLAS II-1/8.6.1", "GM in symmetrical flooding", "m", "min", 0.05)
SOLAS_RANGE = Requirement("solas-range", "SOLAS II-1/8.2.3.1", "Range to vanishing or flooding", "deg", "min", 15)
SOLAS_AREA = Requirement("solas-area", "SOLAS II-1/8.2.3.2", "Area to 22°, 27° or flooding", "m·rad", "min", 0.015)
SOLAS_LEVER = Requirement("solas-gz", "SOLAS II-1/8.2.3.3", "Greatest GZ in the range", "m", "min", 0.1)
STAGE_HEEL = Requirement("solas-heel", "SOLAS II-1/8.5", "Heel while flooding", "deg", "max", 15)
STAGE_RANGE = Requirement("solas-range", "SOLAS II-1/8.2.4", "Range while flooding", "deg", "min", 7)
STAGE_LEVER = Requirement("solas-gz", "SOLAS II-1/8.2.4", "Greatest GZ while flooding", "m", "min", 0.05)
SEVERAL_HEEL, ONE_AREA_END, SEVERAL_AREA_END = 12, 22, 27
ABOVE_THE_HEELING_LEVER, WIND_PRESSURE = 0.04, 120
# Flooded spaces whose centre is within this share of the breadth from the centreline are symmetrical.
SYMMETRICAL = 0.02


class Context(NamedTuple):
    """What the rules need to know besides the damaged ship. These cost time, so they are asked for when needed."""

    is_final: bool
    compartments: Callable[[], int]
    intact_side: Callable[[], SideArea]


def marpol(case: Case, _: Context) -> list[Criterion]:
    """Intermediate stages are held to the same figures."""

    def check(curve: Curve) -> list[Criterion]:
        if (rest := curve.rest) is None or case.heel is None:
            return [each.met_by(None) for each in (HEEL, RANGE, LEVER, AREA, *[DRY] * bool(len(case.unprotected)))]
        end, is_dry = rest + RANGE.required, clearances(curve.at(rest), case.deck_edge).min() > 0
        return [
            HEEL.met_by(abs(rest), HEEL_WITH_A_DRY_DECK if is_dry else None),
            RANGE.met_by(curve.vanishing - rest),
            LEVER.met_by(curve.peak(rest, min(end, curve.vanishing))[1]),
            AREA.met_by(curve.area(rest, min(end, curve.vanishing))),
            *[DRY.met_by(min(case.flooding_angle(curve, rest), BEAM_ENDS) - rest) for _ in case.unprotected[:1]],
        ]

    return [*_openings(case, OPENINGS), *to_both_sides(case.curves, check)]


def solas(case: Case, context: Context) -> list[Criterion]:
    """The range ends where the levers vanish or an unprotected opening floods."""
    is_one = context.compartments() == 1

    def check(curve: Curve) -> list[Criterion]:
        if (rest := curve.rest) is None or case.heel is None:
            final = (SOLAS_HEEL, MARGIN_LINE, SOLAS_RANGE, SOLAS_AREA, SOLAS_LEVER)
            return [
                each.met_by(None) for each in (final if context.is_final else (STAGE_HEEL, STAGE_RANGE, STAGE_LEVER))
            ]
        end = min(curve.vanishing, case.flooding_angle(curve, rest))
        greatest = curve.peak(rest, end)[1]
        if not context.is_final:
            return [STAGE_HEEL.met_by(abs(rest)), STAGE_RANGE.met_by(end - rest), STAGE_LEVER.met_by(greatest)]
        return [
            SOLAS_HEEL.met_by(abs(rest), None if is_one else SEVERAL_HEEL),
            MARGIN_LINE.met_by(clearances(curve.at(rest), case.ship._outside.margin_line).min()),
            SOLAS_RANGE.met_by(end - rest),
            SOLAS_AREA.met_by(curve.area(rest, min(end, ONE_AREA_END if is_one else SEVERAL_AREA_END))),
            _against_the_moments(case, curve.side, greatest, context.intact_side()),
        ]

    is_upright = context.is_final and case.heel is not None and _floods_symmetrically(case)
    return [
        *to_both_sides(case.curves, check),
        *_openings(case, SOLAS_OPENINGS),
        *([GM.met_by(case.afloat.at(0).gm)] if is_upright else []),
    ]


def _openings(case: Case, requirement: Requirement) -> list[Criterion]:
    def check(curve: Curve) -> list[Criterion]:
        if curve.rest is None or case.heel is None:
            return [requirement.met_by(None)]
        return [requirement.met_by(clearances(curve.at(curve.rest), points_of(case.openings)).min())]

    return to_both_sides(case.curves, check) if case.openings else []


def _floods_symmetrically(case: Case) -> bool:
    """It is the flooding that counts: the load is never quite on the centreline."""
    starboard, port = case.ship.hull.bounds[:, 1]
    volumes = [space.volume * space.permeability for space in case.afloat.flooded]
    moment = sum(
        volume * (space.centre[1] - (starboard + port) / 2)
        for volume, space in zip(volumes, case.afloat.flooded, strict=True)
    )
    return bool(abs(moment) <= SYMMETRICAL * (port - starboard) * sum(volumes)) or is_symmetric(case.afloat)


def _against_the_moments(case: Case, side: int, greatest: float, exposed: SideArea) -> Criterion:
    passengers, crowd = case.ship._file.passengers, crowding_moment(case.ship, side)
    launching = passengers.launching_moment if passengers else None
    moment = max(crowd or 0, launching or 0, WIND_PRESSURE * exposed.area * exposed.lever / (1000 * GRAVITY))
    found = SOLAS_LEVER.met_by(
        greatest, max(SOLAS_LEVER.required, moment / case.afloat.displacement + ABOVE_THE_HEELING_LEVER)
    )
    if found.status == "pass" and (crowd is None or launching is None) and not math.isnan(greatest):
        return SOLAS_LEVER.unknown(NO_CROWD if crowd is None else "Give [passengers] a launching_moment, even of 0.")
    return found


DAMAGE_RULES: dict[str, Callable[[Case, Context], list[Criterion]]] = {"marpol-28": marpol, "solas90-passenger": solas}
