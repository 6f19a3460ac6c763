"""The limits that a ship file sets for itself."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Literal

from hullgeom.core.constants import OWN_CLAUSE
from hullgeom.rules.case import Case
from hullgeom.rules.criterion import Criterion, Requirement, to_both_sides
from hullgeom.rules.intact.general import peak_of
from hullgeom.rules.intact.heeled import OVERCOME, Heeled, half_freeboard_angle, half_peak_angle, heeled_by, opposite
from hullgeom.ship.schema.conditions import OVER_A_RANGE, OwnLimit
from hullgeom.stability.afloat import clearances
from hullgeom.stability.curve import BEAM_ENDS, LeverCurve
from hullgeom.stability.heeling import HeelingLever

UNITS = {"displacement": "t", "area": "m·rad", "area_ratio": "", "reserve_ratio": ""} | dict.fromkeys(
    ("heel", "angle_of_max", "range", "flooding_angle", "deck_edge_angle"), "deg"
)
# The trade's words for those quantities whose keys are not the words themselves.
QUANTITIES = {
    **{key: key.upper() for key in ("gm", "gz", "kg")},
    "draft_fwd": "Draft forward",
    "angle_of_max": "Angle of maximum GZ",
    "flooding_angle": "Downflooding angle",
    "deck_edge_angle": "Angle of deck-edge immersion",
}
SIDES = {1: "starboard", -1: "port"}


def own_limits(case: Case, limits: Iterable[OwnLimit]) -> list[Criterion]:
    """The criteria of the file's own limits, each with its limit's name as the id."""
    criteria = []
    for limit in limits:
        if limit.heeling is None or limit.heeling.side == "both":
            criteria += to_both_sides(case.curves, partial(_checked, case, limit))
        else:
            curve = case.curves[0 if limit.heeling.side == "starboard" else 1]
            criteria += [replace(criterion, side=limit.heeling.side) for criterion in _checked(case, limit, curve)]
    return criteria


def own_levers(case: Case, curve: LeverCurve, limits: Iterable[OwnLimit]) -> Iterator[Heeled]:
    """The ship under each of the limits' heeling levers that act to the side of a curve."""
    for limit in limits:
        if limit.heeling is not None and limit.heeling.side in ("both", SIDES[curve.side]):
            yield _heeled(case, curve, limit)


def _checked(case: Case, limit: OwnLimit, curve: LeverCurve) -> list[Criterion]:
    ends: dict[Literal["min", "max"], float | None] = {"min": limit.min, "max": limit.max}
    if limit.heeling is None:
        value, lacking = _value(case, curve, limit), ""
    else:
        heeled = _heeled(case, curve, limit)
        value = _value_under_a_lever(case, heeled, limit)
        lacking = OVERCOME if heeled.heel is None else "No area lies between the angles of this limit."
        if limit.before:
            ends["max"] = _greatest_heel(case, opposite(case, curve) if (heeled.heel or 0) < 0 else curve, limit)
    criteria, unit = [], UNITS.get(limit.quantity, "m")
    for bound, required in ends.items():
        if required is not None:
            name = limit.name if None in ends.values() else f"{limit.name} ({bound})"
            # A table shows the name of a limit in the ship file, and the description of one with any other clause.
            clause, description = (OWN_CLAUSE, _description(limit)) if limit.clause is None else (limit.clause, name)
            criteria.append(Requirement(name, clause, description, unit, bound, required).met_by(value, None, lacking))
    return criteria


def _description(limit: OwnLimit) -> str:
    description = QUANTITIES.get(limit.quantity) or limit.quantity.replace("_", " ").capitalize()
    if limit.heeling is not None and limit.quantity in ("area", "gz"):
        description = f"Residual {'area' if limit.quantity == 'area' else 'GZ'}"
    if limit.between:
        description += " from {:g}° to {:g}°".format(*limit.between)
        if limit.to_flooding:
            description += " or downflooding"
    return description if limit.heeling is None else f"{description}, under a heeling lever"


def _last_angle(case: Case, curve: LeverCurve, limit: OwnLimit) -> float:
    return min(case.flooding_angle(curve), BEAM_ENDS) if limit.to_flooding else BEAM_ENDS


def _freeboard(case: Case, curve: LeverCurve, angle: float) -> float:
    """The least height of the deck edge above the water."""
    return float(clearances(curve.at(angle), case.deck_edge).min())


def _value(case: Case, curve: LeverCurve, limit: OwnLimit) -> float | None:
    upright, (aft, fore) = case.afloat.at(0), case.afloat.drafts(case.position)
    last = _last_angle(case, curve, limit)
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
    if limit.quantity == "freeboard":
        return None if curve.rest is None else _freeboard(case, curve, curve.rest)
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


def _heeled(case: Case, curve: LeverCurve, limit: OwnLimit) -> Heeled:
    """The ship under a limit's lever, with the angles between which the limit is measured."""
    table = limit.heeling
    assert table is not None
    lever = HeelingLever(table.lever or (table.moment or 0) / case.afloat.mass, table.cosine, table.factors)
    heeled = heeled_by(case, curve, limit.name, lever, to_flooding=limit.to_flooding)
    if heeled.heel is None or limit.quantity not in OVER_A_RANGE:
        return heeled
    start = heeled.heel if limit.starts_at == "rest" else 0.0
    end = heeled.curve.second_crossing(heeled.heel, _last_angle(case, curve, limit))
    if limit.ends_at == "widest_gap":
        end = heeled.curve.peak(heeled.heel, end)[0]
    if limit.between:
        start, end = max(start, limit.between[0]), min(end, limit.between[1])
    return heeled._replace(span=(start, end))


def _value_under_a_lever(case: Case, heeled: Heeled, limit: OwnLimit) -> float | None:
    _, residual, heel, span = heeled
    righting = residual.righting
    if heel is None:
        return None
    if limit.quantity == "heel":
        return abs(heel)
    if limit.quantity == "freeboard":
        return _freeboard(case, righting, heel)
    if span is None:
        end = residual.second_crossing(heel, _last_angle(case, righting, limit))
        return max(end - max(heel, 0), 0) if limit.quantity == "range" else residual.peak(heel, end)[0]
    if limit.quantity == "gz":
        return residual.peak(*span)[1] if span[0] <= span[1] else None
    if limit.quantity == "area":
        return residual.area(*span)
    if limit.quantity == "area_ratio":
        gained, spent = righting.area(*span), residual.heeling.area(*span)
    else:  # A ship that lists away from the lever swings from there, and not from upright.
        gained, spent = residual.area(*span), -residual.area(min(righting.rest or 0.0, 0.0), heel)
    return gained / spent if spent > 0 else None


def _greatest_heel(case: Case, curve: LeverCurve, limit: OwnLimit) -> float:
    """The least of a limit's max and the angles that it names."""
    angles = {
        "deck_edge": lambda: case.deck_edge_angle(curve),
        "half_freeboard": lambda: half_freeboard_angle(case, curve),
        "flooding": lambda: case.flooding_angle(curve),
        "half_peak": lambda: half_peak_angle(curve, _last_angle(case, curve, limit)),
    }
    return min(BEAM_ENDS, math.inf if limit.max is None else limit.max, *(angles[name]() for name in limit.before))
