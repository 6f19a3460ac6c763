"""Water that goes on from a flooded space, through the openings and the ducts that join it to others.

A space that the water reaches is open to the sea from then on, like a breached one.
"""

import math
from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from hullgeom.buoyancy.kernels.liquids import ShipPosition
from hullgeom.core.constants import GRAVITY
from hullgeom.core.findings import Finding
from hullgeom.ship.model import Ship
from hullgeom.ship.schema.shapes import Opening
from hullgeom.ship.spaces import Attitude
from hullgeom.stability.afloat import Afloat, clearances
from hullgeom.stability.curve import LeverCurve, is_symmetric, settled_heel

# From the names of the spaces that are open to the sea, the ship afloat and the findings on it.
Flood: TypeAlias = Callable[[tuple[str, ...]], tuple[Afloat, Sequence[Finding]]]

# SOLAS II-1/7-2 and its notes: equalising within the first of these times is instantaneous, and it may take the
# second at most. They are in seconds.
AT_ONCE, LONGEST = 60.0, 600.0


class Phase(NamedTuple):
    """The ship at rest with some spaces open to the sea.

    Attributes:
        passing: The openings and the ducts that water runs through from here on. The last phase has none.
        equalising: The seconds until the ducts among them have equalised, with those in series; or NaN if they do not.
    """

    afloat: Afloat
    spaces: tuple[str, ...]
    findings: tuple[Finding, ...]
    passing: tuple[Opening, ...] = ()
    equalising: float = math.nan

    @property
    def is_lasting(self) -> bool:
        """Whether the ship must be able to stay so. Only ducts are relied on to end a phase, and only in good time."""
        return not self.equalising <= LONGEST


def dry_side(opening: Opening, flooded: Collection[str]) -> str | None:
    """The space that an opening joins to a flooded one, if that space is dry."""
    dry = [name for name in opening.joins or () if name not in flooded]
    return dry[0] if len(dry) == 1 else None


def curves_from_rest(afloat: Afloat) -> list[LeverCurve]:
    """The curve towards the list, or both curves if the ship is upright or can loll to either side.

    There is none if it sinks or capsizes.
    """
    if settled_heel(afloat) is None:
        return []
    curves = [LeverCurve(afloat, 1), LeverCurve(afloat, -1)]
    if is_symmetric(afloat):
        return [curve for curve in curves if curve.rest is not None]
    return [curve for curve in curves if curve.rest is not None and curve.rest >= 0]


def spread(ship: Ship, breached: tuple[str, ...], flood: Flood) -> list[Phase]:
    """The phases of a flooding, from the breached spaces alone to all that the water reaches.

    Ducts act first, and the quick ones before the others. An opening that was under water in a phase that takes some
    time lets the water on, even if it has risen since.
    """
    joining = [opening for opening in ship.inner.tables.openings if opening.joins]
    now, phases, notes = _flooded(flood, breached), list[Phase](), list[Finding]()
    running: set[Opening] = set()
    in_series = 0  # How many of the last phases belong to ducts that feed each other.
    while ahead := [opening for opening in joining if dry_side(opening, now.spaces)]:
        positions = _rests(now.afloat)
        passing = [opening for opening in ahead if opening in running or _head(opening, positions) > 0]
        if not passing:
            break
        ducts = [opening for opening in passing if opening.kind == "duct"]
        if ducts:
            entered, after, time = _equalised(flood, now, ducts)
        else:
            entered, time = _entered(passing, now), math.nan
            after = _flooded(flood, (*now.spaces, *entered.values()))
        if ducts and (risen := _risen(entered, after.afloat)):
            time = math.nan
            notes.append(_on_a_risen_duct(risen[0]))
        if time <= AT_ONCE:
            passing = ducts
        phases.append(now._replace(passing=tuple(passing), equalising=time))
        if in_series and ducts and not running.issuperset(entered):
            in_series, time = in_series + 1, time + phases[-2].equalising
            phases[-in_series:] = [phase._replace(equalising=time) for phase in phases[-in_series:]]
        else:
            in_series = 1 if ducts else 0
        notes += [_on_the_passage(opening, name, time) for opening, name in entered.items()]
        running.update(passing)
        now = after
    taking_time = [phase for phase in phases if not phase.equalising <= AT_ONCE]
    return [*taking_time, now._replace(findings=(*now.findings, *notes))]


def _flooded(flood: Flood, names: Iterable[str]) -> Phase:
    spaces = tuple(dict.fromkeys(names))
    afloat, findings = flood(spaces)
    return Phase(afloat, spaces, tuple(findings))


def _entered(openings: Iterable[Opening], before: Phase) -> dict[Opening, str]:
    """The dry space that each opening leads into."""
    return {opening: name for opening in openings if (name := dry_side(opening, before.spaces))}


def _equalised(flood: Flood, before: Phase, ducts: list[Opening]) -> tuple[dict[Opening, str], Phase, float]:
    """The ducts that act next with the spaces that they fill, the ship after that, and the seconds that it takes."""
    entered = _entered(ducts, before)
    after = _flooded(flood, (*before.spaces, *entered.values()))
    times = {name: _time_to_fill(name, entered, before.afloat, after.afloat) for name in entered.values()}
    quick = {duct: name for duct, name in entered.items() if times[name] <= AT_ONCE}
    if quick and quick != entered:
        entered, after = quick, _flooded(flood, (*before.spaces, *quick.values()))
    return entered, after, float(np.max([times[name] for name in entered.values()]))


def _rests(afloat: Afloat) -> list[ShipPosition]:
    """Where the ship can lie at rest. If it capsizes, the water still runs while it is upright."""
    return [curve.at(curve.rest or 0.0) for curve in curves_from_rest(afloat)] or [afloat.at(0)]


def _head(opening: Opening, positions: Sequence[ShipPosition]) -> float:
    """The greatest depth of an opening under the sea; NaN if the ship has sunk."""
    return max(-float(clearances(position, np.array([opening.at]))[0]) for position in positions)


def _risen(entered: dict[Opening, str], after: Afloat) -> list[Opening]:
    """The ducts into a space that would all be above the water once it had filled, and so cannot fill it."""
    positions = _rests(after)
    reached = {name for duct, name in entered.items() if not _head(duct, positions) <= 0}
    return [duct for duct, name in entered.items() if name not in reached]


def _time_to_fill(name: str, entered: dict[Opening, str], before: Afloat, after: Afloat) -> float:
    """The seconds in which ducts side by side fill a space; NaN if that is not known.

    It is the least of their stated times, and of that which their areas give by resolution MSC.362(92). There the
    head falls evenly with the water that has passed, from its first value to its last.
    """
    ducts = [duct for duct, space in entered.items() if space == name]
    times = [duct.time for duct in ducts if duct.time is not None]
    sized = {duct: duct.area / math.sqrt(1 + (duct.friction or 0)) for duct in ducts if duct.area is not None}
    if not (parts := [part for part in after.flooded if part.name == name]):
        return 0.0
    if sized and (heel := settled_heel(after)) is not None:
        final, space, positions = after.at(heel), parts[0], _rests(before)
        attitude = Attitude(final.heel, final.pitch)
        water = space.permeability * float(space.inner.below([final.height], attitude).volume[0])
        last_head = max(final.height - float((space.vertices @ attitude.up).max()), 0.0)
        speeds = (math.sqrt(max(_head(duct, positions), 0.0)) + math.sqrt(last_head) for duct in sized)
        if (mean_flow := math.sqrt(2 * GRAVITY) / 2 * float(np.dot([*sized.values()], [*speeds]))) > 0:
            times.append(water / mean_flow)
    return min(times, default=math.nan)


def _on_a_risen_duct(duct: Opening) -> Finding:
    message = (
        f'"{duct.name}" rises out of the water before the ship has equalised, so the stage before equalisation must '
        "meet the criteria of the final stage. Place the duct lower."
    )
    return Finding("slow-duct", "warning", message)


def _on_the_passage(opening: Opening, name: str, time: float) -> Finding:
    if time > LONGEST:
        message = (
            f'Equalising {name} through "{opening.name}" takes over {LONGEST / 60:g} minutes, so the stage before '
            "equalisation must meet the criteria of the final stage. Give the duct a larger area."
        )
        return Finding("slow-duct", "warning", message)
    return Finding("flooding-goes-on", "note", f'Water passes "{opening.name}", and floods {name}.')
