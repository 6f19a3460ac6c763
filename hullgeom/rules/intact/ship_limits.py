"""The limits that a ship file sets for itself."""

from collections.abc import Iterable
from typing import Literal

from hullgeom.core.constants import OWN_CLAUSE
from hullgeom.rules.case import Case
from hullgeom.rules.criterion import Criterion, Requirement, to_both_sides
from hullgeom.rules.intact.general import peak_of
from hullgeom.ship.schema.conditions import OwnLimit
from hullgeom.stability.curve import BEAM_ENDS, LeverCurve

UNITS = {"displacement": "t", "area": "m·rad"} | dict.fromkeys(
    ("heel", "angle_of_max", "range", "flooding_angle", "deck_edge_angle"), "deg"
)


def own_limits(case: Case, limits: Iterable[OwnLimit]) -> list[Criterion]:
    """The criteria of the file's own limits, each with its limit's name as the id."""
    asked = [(limit, requirement) for limit in limits for requirement in _requirements(limit)]
    return to_both_sides(
        case.curves, lambda curve: [requirement.met_by(_value(case, curve, limit)) for limit, requirement in asked]
    )


def _requirements(limit: OwnLimit) -> list[Requirement]:
    description, unit = limit.quantity.replace("_", " "), UNITS.get(limit.quantity, "m")
    if limit.between:
        description += " from {:g}° to {:g}°".format(*limit.between)
        if limit.to_flooding:
            description += " or flooding"
    ends: dict[Literal["min", "max"], float | None] = {"min": limit.min, "max": limit.max}
    has_both_ends = None not in ends.values()
    return [
        Requirement(
            f"{limit.name} ({bound})" if has_both_ends else limit.name, OWN_CLAUSE, description, unit, bound, value
        )
        for bound, value in ends.items()
        if value is not None
    ]


def _value(case: Case, curve: LeverCurve, limit: OwnLimit) -> float | None:
    upright, (aft, fore) = case.afloat.at(0), case.afloat.drafts(case.position)
    last = min(case.flooding_angle(curve), BEAM_ENDS) if limit.to_flooding else BEAM_ENDS
    if limit.between:
        start, end = limit.between[0], min(limit.between[1], last)
        if limit.quantity == "area":
            return curve.area(start, end)
        return curve.peak(start, end)[1] if start <= end else 0.0
    if limit.quantity == "flooding_angle":
        return min(case.flooding_angle(curve), BEAM_ENDS)
    if limit.quantity == "deck_edge_angle":
        return min(case.deck_edge_angle(curve), BEAM_ENDS)
    if limit.quantity == "angle_of_max":
        return peak_of(curve, last)
    if limit.quantity == "range":
        return None if curve.rest is None else max(min(curve.vanishing, last) - max(curve.rest, 0), 0)
    values = {"displacement": case.afloat.mass, "kg": upright.z - case.afloat.rise, "gm": upright.gm}
    if case.heel is not None:
        values |= {
            "draft": (aft + fore) / 2,
            "draft_aft": aft,
            "draft_fwd": fore,
            "trim": aft - fore,
            "heel": abs(case.heel),
        }
    return values.get(limit.quantity)
