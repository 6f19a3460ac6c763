"""IS Code 2008, part A, 2.3: severe wind and rolling."""

import math
from typing import NamedTuple

import numpy as np

from hullgeom.core.constants import GRAVITY
from hullgeom.rules.case import Case
from hullgeom.rules.criterion import Criterion, Requirement, outside_its_range, to_both_sides
from hullgeom.ship.windage import SideArea, side_area
from hullgeom.stability.curve import LeverCurve

HEEL = Requirement("wind-heel", "IS 2008 A 2.3.1.2", "Angle of heel in a steady wind", "deg", "max", 16)
RATIO = Requirement("wind-area-ratio", "IS 2008 A 2.3.1.4", "Severe wind and rolling: area b / area a", "", "min", 1)
OF_THE_DECK_EDGE, GUST, LAST_ANGLE, SHARP_BILGE = 0.8, 1.5, 50.0, 0.7

# The tables of 2.3.4, by B/d, Cb, 100 Ak/(L B) and the period of roll.
X1 = (
    (2.4, 2.5, 2.6, 2.7, 2.8, 2.9, 3.0, 3.1, 3.2, 3.3, 3.4, 3.5),
    (1, 0.98, 0.96, 0.95, 0.93, 0.91, 0.9, 0.88, 0.86, 0.84, 0.82, 0.8),
)
X2 = (0.45, 0.5, 0.55, 0.6, 0.65, 0.7), (0.75, 0.82, 0.89, 0.95, 0.97, 1)
K = (0, 1, 1.5, 2, 2.5, 3, 3.5, 4), (1, 0.98, 0.95, 0.88, 0.79, 0.74, 0.72, 0.7)
S = (6, 7, 8, 12, 14, 16, 18, 20), (0.1, 0.098, 0.093, 0.065, 0.053, 0.044, 0.038, 0.035)


class Wind(NamedTuple):
    """The windage area, the steady wind's lever, and the roll with its period.

    The roll and its period are NaN without a positive GM.
    """

    side: SideArea
    lever: float
    roll: float
    period: float


class Gust(NamedTuple):
    """The steady heel; and the angles at which area a begins, a meets b, and b ends."""

    steady: float
    start: float
    middle: float
    end: float


def side_of(case: Case) -> SideArea:
    """The windage area of the upright ship, with the condition's deck cargo."""
    upright = case.afloat.at(0)
    return side_area(case.ship, case.afloat.load.windage, upright.pitch, upright.height)


def wind_on(case: Case) -> Wind:
    """The wind's lever and the roll, with a warning outside the range that the tables were made for."""
    afloat, hull, side, draft = case.afloat, case.ship.inner.tables.hull, side_of(case), case.draft
    lever = case.ship.inner.tables.rules.wind_pressure * side.area * side.lever / (1000 * GRAVITY * afloat.mass)
    breadth, gm = float(np.ptp(case.ship.hull.bounds[:, 1])), afloat.at(0).gm
    if gm <= 0 or draft <= 0:
        return Wind(side, lever, math.nan, math.nan)
    period = 2 * (0.373 + 0.023 * breadth / draft - 0.043 * side.waterline / 100) * breadth / math.sqrt(gm)
    block, height = afloat.mass / afloat.load.density / (side.waterline * breadth * draft), case.kg / draft - 1
    damping = (
        SHARP_BILGE if hull.bilge == "sharp" else np.interp(100 * hull.bilge_keel_area / side.waterline / breadth, *K)
    )
    steepness = max(0.73 + 0.6 * height, 0) * np.interp(period, *S)
    roll = 109 * damping * np.interp(breadth / draft, *X1) * np.interp(block, *X2) * math.sqrt(steepness)
    outside = []
    if breadth / draft >= 3.5:
        outside.append(f"B/d is {breadth / draft:.2f}, but should be below 3.5")
    if not -0.3 <= height <= 0.5:
        outside.append(f"KG/d − 1 is {height:.2f}, but should be from −0.3 to 0.5")
    if period >= 20:
        outside.append(f"the roll period is {period:.1f} s, but should be below 20 s")
    if outside:
        message = (
            f'In "{afloat.load.name}" the ship is outside the range of the weather criterion\'s formula for the angle '
            f"of roll: {'; '.join(outside)}. The formula was used all the same; a model test can give the angle "
            "instead."
        )
        case.findings.append(outside_its_range(message))
    return Wind(side, lever, float(roll), period)


def gust_on(case: Case, curve: LeverCurve, wind: Wind) -> Gust:
    """The angles of the weather criterion on one curve. An angle that the curve never gives is NaN."""
    steady = None if curve.rest is None else heel_under(case, curve, wind.lever)
    middle = None if steady is None else heel_under(case, curve, GUST * wind.lever)
    if steady is None or middle is None:
        return Gust(math.nan if steady is None else steady, math.nan, math.nan, math.nan)
    second = curve.falling_through(GUST * wind.lever, middle + 1e-3, LAST_ANGLE)
    end = min(LAST_ANGLE if second is None else second, case.flooding_angle(curve))
    return Gust(steady, steady - wind.roll, middle, max(end, middle))


def heel_under(case: Case, curve: LeverCurve, lever: float) -> float | None:
    """The heel at which the ship settles under a constant heeling lever, or None if it capsizes or floods first."""
    if curve.rest is None or lever <= curve.lever(curve.rest):
        return curve.rest
    return curve.rising_through(lever, curve.rest, case.end_of(curve))


def weather(case: Case) -> list[Criterion]:
    """The criteria for the heel in a steady wind, and the energy left after a roll and a gust."""
    wind, capsized = wind_on(case), ("The wind heeling lever exceeds GZ at every heel up to the end of the GZ curve.")

    def check(curve: LeverCurve) -> list[Criterion]:
        steady, start, middle, end = gust_on(case, curve, wind)
        heel = HEEL.met_by(steady, min(HEEL.required, OF_THE_DECK_EDGE * case.deck_edge_angle(curve)), capsized)
        if math.isnan(middle):
            return [heel, RATIO.met_by(None, lacking=capsized)]
        if math.isnan(start):
            return [heel, RATIO.unknown("Without a positive GM there is no roll period.")]
        a = GUST * wind.lever * math.radians(middle - start) - curve.area(start, middle)
        b = curve.area(middle, end) - GUST * wind.lever * math.radians(end - middle)
        return [
            heel,
            RATIO.met_by(b / a if a > 0 else None, lacking="The roll takes the ship past its range of stability."),
        ]

    return to_both_sides(case.curves, check)
