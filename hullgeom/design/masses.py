"""The power and the masses of a transformed ship, by the parent-ship method: each is the parent's times a ratio."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from hullgeom.buoyancy.hydrostatics import hydrostatics
from hullgeom.core.errors import HullgeomError, InputError
from hullgeom.core.findings import Finding
from hullgeom.design.fates import DROPPED, fates_of
from hullgeom.design.lightship import weight_table
from hullgeom.design.moving import DECIMALS, Mover
from hullgeom.design.resistance import resistance_table
from hullgeom.geometry.hull import Hull
from hullgeom.ship.loads import load_of
from hullgeom.ship.model import Ship
from hullgeom.ship.plates import weights_of
from hullgeom.ship.schema.conditions import Weight
from hullgeom.ship.schema.estimates import WeightsTable
from hullgeom.ship.strip_weights import spread_over

# A few tonnes of stores cannot make up for a tanker's cargo. So the factor on a condition's weights stays within this
# factor of the ratio of the deadweights.
MOST_MADE_UP = 2.0
# A weight or a plate is followed in so many strips, which is several for each span of a shift.
STRIPS = 200
PARTS = ("lightship", "steel", "outfit")


class Ratio(NamedTuple):
    """A figure of the new ship over the parent's, what that figure is, and the warnings of its method."""

    value: float
    basis: str
    findings: tuple[Finding, ...] = ()


def power_ratio(parent: Ship, hull: Hull, mover: Mover) -> Ratio:
    """The ratio of the effective powers at the service speed, or else of the displacements to the power of 2/3."""
    if mover.drafts is None:
        return Ratio(float((hull.volume / parent.hull.volume) ** (2 / 3)), "the hull's volume to the power of 2/3")
    (old, new), speed = mover.drafts, parent.inner.tables.speed
    if speed is not None:
        before = _if_known(
            lambda: parent.inner.built(("power", old), lambda: resistance_table(parent.hull, speed, draft=old))
        )
        after = before and _if_known(lambda: resistance_table(hull, speed, draft=new))
        if before and after:
            ratio = float(after.power[0] / before.power[0])
            return Ratio(ratio, "the effective power by Holtrop and Mennen", _out_of_range(after.findings))
    ratio = hydrostatics(hull, new).volume / hydrostatics(parent.hull, old).volume
    return Ratio(float(ratio ** (2 / 3)), "the displacement to the power of 2/3")


def lightship_ratio(parent: Ship, new: Ship, mover: Mover) -> Ratio:
    """The ratio of the estimates of the lightship, or else of L B D. The mover is told it, and those of its parts."""
    mover.factors |= dict.fromkeys(PARTS, math.prod(mover.ratios))
    if mover.drafts is not None and parent.inner.tables.weights.type is not None:
        old = mover.drafts[0]
        before = _if_known(lambda: parent.inner.built(("weights", old), lambda: weight_table(_measured(parent, old))))
        after = before and _if_known(lambda: weight_table(new))
        if before and after:
            mover.factors |= {part: getattr(after, part) / mass for part in PARTS if (mass := getattr(before, part))}
            return Ratio(mover.factors["lightship"], "the estimate by [weights]", _out_of_range(after.findings))
    return Ratio(mover.factors["lightship"], "L B D")


def _measured(ship: Ship, draft: float) -> Ship:
    """The parent without the figures that the new ship loses, so that like is compared with like."""
    dropped = {key: None for key, fate in fates_of(WeightsTable).items() if fate == DROPPED}
    tables = ship.inner.tables
    tables = tables.model_copy(update={"weights": tables.weights.model_copy(update=dropped), "summer_draft": draft})
    return replace(ship, inner=replace(ship.inner.with_conditions(tables.conditions, ship.inner.source), tables=tables))


def _if_known(estimate: Callable[[], Any]) -> Any:
    """An estimate, or None if its method has no answer for this ship."""
    try:
        return estimate()
    except HullgeomError:
        return None


def _out_of_range(findings: tuple[Finding, ...]) -> tuple[Finding, ...]:
    return tuple(finding for finding in findings if finding.code == "out-of-range")


def deadweights(parent: Ship, new: Ship, mover: Mover, lightship: float) -> tuple[float, float]:
    """The old and the new displacement at the summer draft, less the lightship, which has grown by a factor.

    Without a summer draft, the parent is taken to float as deep as in its heaviest condition.
    """
    listed = sum(weight.mass for weight in parent.inner.tables.lightship.weights)
    has_plates = parent.inner.tables.lightship.plates
    light = listed + _plates(parent, has_plates), lightship * listed + _plates(new, has_plates)
    if mover.drafts is None:
        heaviest = max((load_of(parent, name).mass for name in parent.conditions), default=0.0)
        loaded = heaviest, heaviest * new.hull.volume / parent.hull.volume
    else:
        loaded = hydrostatics(parent, mover.drafts[0]).displacement, hydrostatics(new, mover.drafts[1]).displacement
    if loaded[0] <= light[0]:  # There is no deadweight to compare.
        return parent.hull.volume, new.hull.volume
    if loaded[1] <= light[1]:
        raise InputError(
            f"The new {parent.name} would weigh {light[1]:.6g} t as lightship, and displace only {loaded[1]:.6g} t "
            "loaded. Give a deeper draft, a fuller hull, or a size nearer the parent's."
        )
    return loaded[0] - light[0], loaded[1] - light[1]


def _plates(ship: Ship, are_aboard: bool) -> float:
    return sum(weight.mass for weight in weights_of(ship)) if are_aboard else 0.0


def condition_ratio(parent: Ship, new: Ship, number: int, old_and_new: tuple[float, float]) -> float:
    """The factor on a condition's own weights: the ratio of the deadweights, less what follows by itself.

    That is the liquids, the grain and the condition's plates.
    """
    table, (old, now) = parent.inner.tables.conditions[number], old_and_new
    load, has_plates = load_of(parent, table.name), table.plates and not parent.inner.tables.lightship.plates
    contents = [*((part.space, part.mass) for part in load.liquids), *((part.hold, part.mass) for part in load.grain)]
    left = old - sum(mass for _, mass in contents) - _plates(parent, has_plates)
    taken = sum(mass * new.spaces[space.name].volume / space.volume for space, mass in contents)
    if left <= 0:
        return now / old
    ratio = (now - taken - _plates(new, has_plates)) / left
    return float(np.clip(ratio, now / old / MOST_MADE_UP, now / old * MOST_MADE_UP))


def reweigh(tables: list[dict[str, Any]], weights: tuple[Weight, ...], mover: Mover, factor: float) -> None:
    """Give the moved tables of some weights their masses, whose sum grows by a factor.

    Each metre of a weight grows as it is stretched, so that the weight follows the buoyancy along the ship.
    """
    stretches, centres = np.reshape([_stretched(weight, mover) for weight in weights], (-1, 2)).T
    masses = np.array([weight.mass for weight in weights], dtype=float)
    for alike in (masses > 0, masses < 0):  # Apart, since what is added and what is taken off may nearly cancel.
        if alike.any():
            masses[alike] *= stretches[alike] / np.average(stretches[alike], weights=masses[alike])
    for k, (table, weight) in enumerate(zip(tables, weights, strict=True)):
        table["mass"] = round(float(factor * masses[k]), DECIMALS)
        if weight.extent:
            table["cog"][0] = round(float(centres[k]), DECIMALS)
        if weight.fsm:
            table["fsm"] = round(float(weight.fsm * stretches[k] * mover.ratios[1] ** 3), DECIMALS)


def _stretched(weight: Weight, mover: Mover) -> tuple[float, float]:
    """The factor by which a weight is stretched, and its new LCG. One with no extent goes with the whole ship."""
    if weight.extent is None:
        return mover.ratios[0], math.nan
    aft, fore = spread_over(*weight.extent, weight.cog[0])
    stations, middle = np.linspace(aft, fore, STRIPS + 1), (aft + fore) / 2
    arms, images = (stations[:-1] + stations[1:]) / 2 - middle, mover.warp.along(stations)
    # The mass per metre is linear, with the slope that gives the weight its centre.
    masses = (1 + arms * (weight.cog[0] - middle) / np.mean(arms**2)) * np.diff(images)
    return masses.sum() / (fore - aft), masses @ (images[:-1] + images[1:]) / 2 / masses.sum()
