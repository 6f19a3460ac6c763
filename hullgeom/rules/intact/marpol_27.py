"""MARPOL annex I, regulation 27: the intact stability of an oil tanker, with all its ballast tanks slack."""

from dataclasses import replace

from hullgeom.core.findings import Finding, fold
from hullgeom.rules.case import Case
from hullgeom.rules.criterion import ROUNDING, Criterion, outside_its_range, under_clause
from hullgeom.rules.intact.general import GM, general
from hullgeom.ship.model import Ship
from hullgeom.ship.schema.conditions import Weight
from hullgeom.ship.spaces import UPRIGHT
from hullgeom.ship.validation import matching
from hullgeom.stability.afloat import Afloat

IN_PORT, AT_SEA = "MARPOL I 27.1.1", "MARPOL I 27.1.2"
LEAST_DEADWEIGHT = 5000.0


def marpol_27(case: Case) -> list[Criterion]:
    """GM in port, and the six general criteria at sea."""
    ship, load = case.ship, case.afloat.load
    if (deadweight := ship.inner.tables.deadweight) is not None and deadweight < LEAST_DEADWEIGHT:
        case.findings.append(
            outside_its_range(
                f"marpol-27 is for oil tankers of {LEAST_DEADWEIGHT:g} t deadweight or more, and this one has "
                f"{deadweight:.6g} t. It was applied all the same."
            )
        )
    if not ballast_tanks(ship) and ship.inner.tables.rules.ballast_tanks is None:
        message = (
            'marpol-27 takes every ballast tank to be slack, and no space has "ballast" in its name or its group. '
            "Name them as ballast_tanks under [rules], or give ballast_tanks = [] if there are none."
        )
        case.findings.append(Finding("slack-ballast", "warning", message))
    if (moment := further_moment(case)) and load.is_trial:
        message = (
            "The maximum KG for marpol-27 already allows for slack ballast tanks. Compare it with the condition's VCG "
            "+ FSM / displacement."
        )
        case.findings.append(Finding("limit-basis", "note", message))
    elif moment:
        message = (
            "For marpol-27, slack ballast tanks and free surfaces taken at 0° of heel add a free-surface moment of "
            f'{moment:.6g} t·m in "{load.name}", which raises G by {moment / load.mass:.3f} m. The ballast tanks are: '
            f"{fold(ballast_tanks(ship)) or 'none'}."
        )
        case.findings.append(Finding("slack-ballast", "note", message))
    slack = with_slack_ballast(case)
    if load.in_port:
        return under_clause(IN_PORT, [GM.met_by(slack.afloat.at(0).gm)])
    return under_clause(AT_SEA, general(slack))


def ballast_tanks(ship: Ship) -> list[str]:
    """The names of the ballast tanks."""

    def make() -> list[str]:
        names, given = ship.inner.space_numbers, ship.inner.tables.rules.ballast_tanks
        if given is None:
            return [name for name in names if "ballast" in f"{name} {ship.inner.space_table(name).group}".casefold()]
        return list(dict.fromkeys(name for pattern in given for name in matching(pattern, names)))

    return ship.inner.built("ballast tanks", make)


def further_moment(case: Case) -> float:
    """The free-surface moment that the regulation counts and the condition does not, in t·m.

    Each ballast tank has its greatest moment, whatever it holds. Any other slack tank has at least that of its
    upright surface, unless its moment is stated.
    """
    liquids, moment = {liquid.space.name: liquid for liquid in case.afloat.load.liquids}, 0.0
    for space in map(case.ship.inner.space, ballast_tanks(case.ship)):
        liquid = liquids.pop(space.name, None)
        weight, counted = (space.density * space.net, 0.0) if liquid is None else (liquid.weight, liquid.fsm)
        moment += max(space.inner.greatest_inertia * weight - counted, 0.0)
    slack = (liquid for liquid in liquids.values() if liquid.share < 1 and liquid.stated_fsm is None)
    moment += sum(max(liquid.surface_moment(UPRIGHT) - liquid.fsm, 0.0) for liquid in slack)
    return moment if moment > ROUNDING * case.afloat.mass else 0.0


def with_slack_ballast(case: Case) -> Case:
    """The same case with every liquid held, and G raised by all the moments.

    A liquid that shifts loses its surface where that meets the top or the bottom, and that gets no credit here.
    """
    load, moment = case.afloat.load, further_moment(case)
    if not (moment or any(liquid.shifts for liquid in load.liquids)):
        return case
    held = tuple(replace(liquid, stated_fsm=liquid.fsm, is_full_cargo=False) for liquid in load.liquids)
    slack = Weight.model_construct(name="slack ballast", mass=0.0, cog=(0, 0, 0), fsm=moment)
    return Case(Afloat(case.ship, replace(load, weights=(*load.weights, slack), liquids=held)))
