"""IS Code 2008, part A, 2.2: the properties of the righting lever curve, which ends at the downflooding angle."""

import numpy as np

from hullgeom.rules.case import Case
from hullgeom.rules.criterion import Criterion, Requirement, not_applied, to_both_sides
from hullgeom.stability.curve import LeverCurve

AREA_30 = Requirement("area-0-30", "IS 2008 A 2.2.1", "Area to 30° or downflooding", "m·rad", "min", 0.055)
AREA_40 = Requirement("area-0-40", "IS 2008 A 2.2.1", "Area to 40° or downflooding", "m·rad", "min", 0.09)
AREA_30_40 = Requirement("area-30-40", "IS 2008 A 2.2.1", "Area from 30° to 40° or downflooding", "m·rad", "min", 0.03)
GZ_30 = Requirement("gz-30", "IS 2008 A 2.2.2", "Maximum GZ at 30° or more", "m", "min", 0.2)
PEAK = Requirement("angle-of-max", "IS 2008 A 2.2.3", "Angle of maximum GZ", "deg", "min", 25)
GM = Requirement("gm", "IS 2008 A 2.2.4", "GM, corrected for free surfaces", "m", "min", 0.15)
EARLY_PEAK = Requirement("angle-of-max", "IS 2008 A 2.2.3, wide", "Angle of maximum GZ", "deg", "min", 15)
AREA_TO_PEAK = Requirement("area-to-max", "IS 2008 A 2.2.3, wide", "Area to maximum GZ or 30°", "m·rad", "min", 0.07)
WIDE = 2.5


def general(case: Case, least_gm: float = GM.required) -> list[Criterion]:
    """The six usual criteria."""

    def check(curve: LeverCurve) -> list[Criterion]:
        areas = [AREA_30.met_by(case.area(curve, 0, 30)), AREA_40.met_by(case.area(curve, 0, 40))]
        return [*areas, *_past_30(case, curve), PEAK.met_by(peak_of(curve, case.flooding_angle(curve)))]

    return [*to_both_sides(case.curves, check), GM.met_by(case.afloat.at(0).gm, least_gm)]


def early_peak(case: Case) -> list[Criterion]:
    """The five equivalent criteria for a curve that may peak from 15° on."""

    def check(curve: LeverCurve) -> list[Criterion]:
        peak = peak_of(curve, case.flooding_angle(curve))
        end = min(max(peak or 0, EARLY_PEAK.required), 30)
        area = AREA_TO_PEAK.met_by(case.area(curve, 0, end), 0.055 + 0.001 * (30 - end))
        return [area, *_past_30(case, curve), EARLY_PEAK.met_by(peak)]

    return [*to_both_sides(case.curves, check), GM.met_by(case.afloat.at(0).gm)]


def wide(case: Case) -> list[Criterion]:
    """The equivalent criteria for a wide and shallow ship."""
    ship, deck = case.ship, case.ship.inner.outside.deck_edges[0]
    ratio = np.ptp(ship.hull.bounds[:, 1]) / (
        np.interp(ship.hull.midship, deck[:, 0], deck[:, 2]) - ship.inner.outside.keel
    )
    if ratio < WIDE:
        message = (
            f"is2008-wide is for ships with B/D of {WIDE:g} or more, and this ship has {ratio:.2f}. Use is2008-general."
        )
        case.findings.append(not_applied("IS Code A 2.2.3", message))
    return early_peak(case)


def peak_of(curve: LeverCurve, last: float) -> float | None:
    """The angle of the greatest lever within the range of stability, and up to the angle `last`."""
    return None if curve.rest is None else curve.peak(min(curve.rest, last), min(curve.vanishing, last))[0]


def greatest_lever(case: Case, curve: LeverCurve) -> float | None:
    """The greatest lever before the curve ends; None for a ship that capsizes."""
    peak = peak_of(curve, case.flooding_angle(curve))
    return None if peak is None else curve.lever(peak)


def lever_past_30(case: Case, curve: LeverCurve) -> float | None:
    """The greatest lever from 30° on; None if an opening floods before that."""
    if case.flooding_angle(curve) < 30:
        return None
    return curve.peak(30, 30 if curve.rest is None else case.end_of(curve))[1]


def ends_early(case: Case, curve: LeverCurve) -> str:
    """Why a lever has no value, if an opening floods before 30°; and otherwise nothing."""
    flooding = case.flooding_angle(curve)
    return f"The GZ curve ends at the downflooding angle of {flooding:.1f}°." if flooding < 30 else ""


def _past_30(case: Case, curve: LeverCurve) -> list[Criterion]:
    lever = GZ_30.met_by(lever_past_30(case, curve), lacking=ends_early(case, curve))
    return [AREA_30_40.met_by(case.area(curve, 30, 40)), lever]
