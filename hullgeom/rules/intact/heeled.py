"""A ship under a heeling lever, and the angles that limit its heel."""

import math
from typing import NamedTuple

from hullgeom.rules.case import Case
from hullgeom.stability.afloat import clearances
from hullgeom.stability.curve import BEAM_ENDS, LeverCurve
from hullgeom.stability.heeling import HeelingLever, ResidualCurve

OVERCOME = "The heeling lever exceeds GZ at every heel up to the end of the GZ curve."


class Heeled(NamedTuple):
    """What a heeling lever does on one side.

    Attributes:
        name: The lever's, for a picture.
        heel: At which the ship settles, or None if it capsizes or floods first.
        span: The angles between which a criterion takes the area, if one does.
    """

    name: str
    curve: ResidualCurve
    heel: float | None
    span: tuple[float, float] | None = None


def heeled_by(case: Case, curve: LeverCurve, name: str, lever: HeelingLever, *, to_flooding: bool = True) -> Heeled:
    """The ship at rest under a lever."""
    residual = ResidualCurve(curve, lever)
    heel = residual.first_crossing(case.flooding_angle(curve) if to_flooding else math.inf)
    # A list can keep the ship on the other side, and flood it there.
    if to_flooding and heel is not None and heel < 0 and -heel > case.flooding_angle(opposite(case, curve)):
        heel = None
    return Heeled(name, residual, heel)


def opposite(case: Case, curve: LeverCurve) -> LeverCurve:
    """The curve to the other side."""
    return case.curves[1 if curve.side > 0 else 0]


def half_freeboard_angle(case: Case, curve: LeverCurve) -> float:
    """The heel at which a point of the deck edge first loses half of its upright freeboard; 90° at most."""
    upright, halfway = case.afloat.at(0), case.deck_edge.copy()
    halfway[:, 2] -= clearances(upright, halfway) / 2 / math.cos(upright.pitch)
    angle = curve.immersion(halfway)
    return BEAM_ENDS if angle is None else angle


def half_peak_angle(curve: LeverCurve, last: float) -> float:
    """The heel at which GZ first reaches half of its greatest value up to `last`; 0 if it has none."""
    if curve.rest is None:
        return 0.0
    peak, greatest = curve.peak(min(curve.rest, last), min(curve.vanishing, last))
    return curve.rising_through(greatest / 2, curve.rest, peak) or 0.0
