"""46 CFR, subchapter S: weather (170.170), unusual proportion and form (170.173), and passenger heel (171.050)."""

import math
from collections.abc import Callable
from functools import partial

from hullgeom.core.findings import Finding
from hullgeom.rules.case import Case
from hullgeom.rules.criterion import (
    Criterion,
    Requirement,
    outside_its_range,
    reserve,
    to_both_sides,
    under_clause,
    verdict,
)
from hullgeom.rules.intact.general import ends_early, lever_past_30, peak_of
from hullgeom.rules.intact.heeled import half_freeboard_angle
from hullgeom.rules.intact.weather import side_of
from hullgeom.ship.model import Ship
from hullgeom.stability.curve import BEAM_ENDS, LeverCurve

WEATHER, FORM, PASSENGERS = "46 CFR 170.170", "46 CFR 170.173", "46 CFR 171.050"
# The wind's pressure in t/m² is that of the waters, plus the square of the length over the second figure.
PRESSURES, PRESSURE_LENGTH = {"exposed": 0.055, "partly-protected": 0.036, "protected": 0.028}, 1309.0
GREATEST_HEEL = 14.0
# The passengers are taken to move by this share of the distance to the centre of one side's deck.
CROWDING = 2 / 3
LONGEST, FOOT = 100.0, 0.3048

GM = Requirement("gm", FORM, "GM, corrected for free surfaces", "m", "min", 0.15)
GZ_30 = Requirement("gz-30", FORM, "Maximum GZ at 30° or more", "m", "min", 0.2)
PEAK = Requirement("angle-of-max", FORM, "Angle of maximum GZ", "deg", "min", 25)
AREA_30 = Requirement("area-0-30", FORM, "Area to 30° or downflooding", "m·deg", "min", 3.15)
AREA_40 = Requirement("area-0-40", FORM, "Area to 40° or downflooding", "m·deg", "min", 5.15)
AREA_30_40 = Requirement("area-30-40", FORM, "Area from 30° to 40° or downflooding", "m·deg", "min", 1.72)
AREA_TO_PEAK = Requirement("area-to-max", FORM, "Area to maximum GZ", "m·deg", "min", 3.15)
# Paragraph (c) is for a peak between these angles, and asks for so much more area for each degree below the second.
EARLIEST_PEAK, LATEST_PEAK, AREA_PER_DEGREE = 15.0, 30.0, 0.057
VANISHING = Requirement("vanishing-angle", FORM, "Angle of vanishing stability", "deg", "min", 35)
FLOODING = Requirement("flooding-angle", FORM, "Downflooding angle", "deg", "min", 20)
SHELTERED_AREA = Requirement("area-to-max", FORM, "Area to maximum GZ, 40° or downflooding", "m·deg", "min", 15 * FOOT)
# Paragraph (e): the least values of those three, by the waters.
SHELTERED = {"partly-protected": (35.0, 20.0, 15 * FOOT), "protected": (25.0, 15.0, 10 * FOOT)}


def cfr_weather(case: Case) -> list[Criterion]:
    """The GM that keeps the heel in a wind within 14° and half the freeboard, or all of it under sail."""
    rules = case.ship.inner.tables.rules
    angle = case.deck_edge_angle if rules.sailing else partial(half_freeboard_angle, case)
    return _gm_for(case, WEATHER, f"GM for wind, on {rules.waters} waters", wind_moment(case), angle)


def cfr_passengers(case: Case) -> list[Criterion]:
    """The GM that keeps the heel from passengers within 14° and the freeboard."""
    moment, passengers = passenger_moment(case.ship), case.ship.inner.tables.passengers
    if passengers and "mass" not in passengers.model_fields_set:
        message = (
            f"cfr-171.050 takes each person at the IS Code's {1000 * passengers.mass:g} kg, and 46 CFR 170.090 sets a "
            "different weight. Give that weight in tonnes, including personal effects, as mass under [passengers]."
        )
        case.findings.append(Finding("passenger-mass", "warning", message))
    return _gm_for(case, PASSENGERS, "GM for passenger heel", moment, case.deck_edge_angle)


def wind_moment(case: Case) -> float:
    """P A H of 170.170, in t·m."""
    side, waters = side_of(case), case.ship.inner.tables.rules.waters
    return (PRESSURES[waters] + (case.ship.hull.lpp / PRESSURE_LENGTH) ** 2) * side.area * side.lever


def passenger_moment(ship: Ship) -> float:
    """Two thirds of W b of 171.050, in t·m. Of the two sides, b is that of the deck that lies further out."""
    if (passengers := ship.inner.tables.passengers) is None:
        message = "cfr-171.050 needs the passengers. Add [passengers] with their count, and areas or a deck_centre."
        raise ship.inner.source.error(("passengers",), message)
    centres, middle = [], float(ship.hull.bounds[:, 1].mean())
    for side in (1, -1):
        area = moment = 0.0
        for deck in passengers.areas:
            inner, outer = sorted(max(side * (y - middle), 0.0) for y in deck.y)
            area += (deck.x[1] - deck.x[0]) * (outer - inner)
            moment += (deck.x[1] - deck.x[0]) * (outer**2 - inner**2) / 2
        if area:
            centres.append(moment / area)
    if passengers.deck_centre is None and not centres:
        message = (
            "cfr-171.050 needs the distance from the centreline to the centre of the passenger deck on one side. Give "
            "deck_centre, or the passenger areas."
        )
        raise ship.inner.source.error(("passengers", "deck_centre"), message)
    return CROWDING * passengers.count * passengers.mass * (passengers.deck_centre or max(centres))


def _gm_for(
    case: Case, clause: str, description: str, moment: float, limit: Callable[[LeverCurve], float]
) -> list[Criterion]:
    """The least GM under a moment; and the lever at the heel T, without which that formula does not hold."""
    gm = Requirement("gm", clause, description, "m", "min", 0)
    lever = Requirement("gz-at-t", clause, "GZ at the limiting heel angle T", "m", "min", 0)

    def check(curve: LeverCurve) -> list[Criterion]:
        if not (heel := min(GREATEST_HEEL, limit(curve))) > 0:
            return [
                each.met_by(None, lacking="The deck edge is under water, so no GM can meet this criterion.")
                for each in (gm, lever)
            ]
        least = moment / (case.afloat.mass * math.tan(math.radians(heel)))
        actual = curve.lever(heel) if heel <= case.flooding_angle(curve) else None
        return [
            gm.met_by(case.afloat.at(0).gm, least),
            lever.met_by(actual, least * math.sin(math.radians(heel)), ends_early(case, curve)),
        ]

    return to_both_sides(case.curves, check)


def cfr_form(case: Case) -> list[Criterion]:
    """The first of paragraphs (b), (c) and (e) that is open to the ship and met; or else the nearest to being met."""
    if (length := case.ship.hull.lpp) >= LONGEST:
        case.findings.append(
            outside_its_range(
                f"cfr-170.173 is for vessels of under {LONGEST:g} m, and this one is {length:.4g} m long. "
                "It was applied all the same."
            )
        )
    paragraphs = {"b": _usual}
    if all((peak_of(curve, case.flooding_angle(curve)) or 0) <= LATEST_PEAK for curve in case.curves):
        paragraphs["c"] = _early_peak
    if case.ship.inner.tables.rules.waters in SHELTERED:
        paragraphs["e"] = _sheltered
    tried = []
    for letter, check in paragraphs.items():
        tried.append(under_clause(f"{FORM}({letter})", to_both_sides(case.curves, partial(check, case))))
        if verdict(tried[-1]) == "pass":
            return tried[-1]
    return max(tried, key=lambda criteria: min(map(reserve, criteria)))


def _usual(case: Case, curve: LeverCurve) -> list[Criterion]:
    return [
        AREA_30.met_by(math.degrees(case.area(curve, 0, 30))),
        *_areas_to_40(case, curve),
        GZ_30.met_by(lever_past_30(case, curve), lacking=ends_early(case, curve)),
        PEAK.met_by(peak_of(curve, case.flooding_angle(curve))),
        GM.met_by(case.afloat.at(0).gm),
    ]


def _early_peak(case: Case, curve: LeverCurve) -> list[Criterion]:
    peak = peak_of(curve, case.flooding_angle(curve))
    least = AREA_TO_PEAK.required + AREA_PER_DEGREE * (LATEST_PEAK - (peak or 0))
    return [
        AREA_TO_PEAK.met_by(None if peak is None else math.degrees(curve.area(0, peak)), least),
        *_areas_to_40(case, curve),
        PEAK.met_by(peak, EARLIEST_PEAK),
        GM.met_by(case.afloat.at(0).gm),
    ]


def _areas_to_40(case: Case, curve: LeverCurve) -> list[Criterion]:
    return [
        AREA_40.met_by(math.degrees(case.area(curve, 0, 40))),
        AREA_30_40.met_by(math.degrees(case.area(curve, 30, 40))),
    ]


def _sheltered(case: Case, curve: LeverCurve) -> list[Criterion]:
    vanishing, flooding, area = SHELTERED[case.ship.inner.tables.rules.waters]
    peak, lolls = peak_of(curve, case.flooding_angle(curve)), case.afloat.at(0).gm <= 0
    return [
        VANISHING.met_by(
            None if lolls or curve.rest is None else curve.vanishing, vanishing, "GZ is not positive from upright."
        ),
        FLOODING.met_by(min(case.flooding_angle(curve), BEAM_ENDS), flooding),
        SHELTERED_AREA.met_by(None if peak is None else math.degrees(curve.area(0, min(peak, 40))), area),
    ]
