"""MARPOL annex I, regulation 28: the damages that an oil tanker must survive, and how."""

from collections.abc import Callable
from itertools import chain

import numpy as np

from hullgeom.core.arrays import Bools, Floats
from hullgeom.core.findings import fold
from hullgeom.geometry.mesh.booleans import mesh_of, united
from hullgeom.rules.case import Case
from hullgeom.rules.criterion import Criterion, Requirement, to_both_sides
from hullgeom.rules.damage.bulkheads import Bulkheads
from hullgeom.rules.damage.extents import Extents, Grouping, Opened, anywhere, load_line_length
from hullgeom.rules.damage.survival import Casualty, DamageRules, dry_openings, on_permeabilities
from hullgeom.ship.loads import load_of
from hullgeom.ship.model import Ship
from hullgeom.ship.zones import COFFERDAM, LONGEST_STEP, main_ends, on_the_bulkheads, zones_between, zones_of
from hullgeom.stability.afloat import clearances
from hullgeom.stability.curve import BEAM_ENDS, LeverCurve
from hullgeom.stability.reach import SAME

OPENINGS = Requirement("marpol-openings", "MARPOL I 28.3.1", "Height of openings above water", "m", "min", 0)
HEEL = Requirement("marpol-heel", "MARPOL I 28.3.2", "Angle of heel", "deg", "max", 25)
RANGE = Requirement("marpol-range", "MARPOL I 28.3.3", "Range of positive stability", "deg", "min", 20)
LEVER = Requirement("marpol-gz", "MARPOL I 28.3.3", "Maximum GZ in the 20° range", "m", "min", 0.1)
AREA = Requirement("marpol-area", "MARPOL I 28.3.3", "Area in the 20° range", "m·rad", "min", 0.0175)
DRY = Requirement("marpol-flooding", "MARPOL I 28.3.3", "Range to downflooding", "deg", "min", 20)
HEEL_WITH_A_DRY_DECK = 30
# 28.1: up to the first length no main bulkhead is damaged, and up to the second none of an engine room aft.
SMALL, MEDIUM = 150, 225
# An engine room is aft if its middle is within this share of the length from the aft perpendicular.
AFT = 1 / 3
# 28.2.3: the deadweights from which raking damage applies, and from which it is longer.
RAKING, LONG_RAKING = 20_000, 75_000
NOT_COVERED = (
    "MARPOL I 28 also covers pipes and ducts within the damage, which are not checked. The intermediate stages of "
    "flooding are checked only with --stages."
)


def _criteria(case: Case, _: Casualty) -> list[Criterion]:
    """The criteria of one damage case. Intermediate stages are held to the same figures."""

    def check(curve: LeverCurve) -> list[Criterion]:
        if (rest := curve.rest) is None or case.heel is None:
            return [requirement.met_by(None) for requirement in (HEEL, RANGE, LEVER, AREA)]
        end, is_dry = rest + RANGE.required, clearances(curve.at(rest), case.deck_edge).min() > 0
        return [
            HEEL.met_by(abs(rest), HEEL_WITH_A_DRY_DECK if is_dry else None),
            RANGE.met_by(curve.vanishing - rest),
            LEVER.met_by(curve.peak(rest, min(end, curve.vanishing))[1]),
            AREA.met_by(curve.area(rest, min(end, curve.vanishing))),
        ]

    def until_flooding(curve: LeverCurve) -> list[Criterion]:
        if (rest := curve.rest) is None or case.heel is None:
            return [DRY.met_by(None)]
        return [DRY.met_by(min(case.flooding_angle(curve, rest), BEAM_ENDS) - rest)]

    case.findings += on_permeabilities(case, "MARPOL I 28.4.2")
    criteria = [*dry_openings(case, OPENINGS), *to_both_sides(case.curves, check)]
    return [*criteria, *to_both_sides(case.curves, until_flooding)] if len(case.unprotected) else criteria


def _extents(extents: Extents) -> Opened:
    """Side, bottom and raking damage, where 28.1 puts them."""
    length = extents.ship.inner.tables.subdivision.length or load_line_length(extents.ship)
    breadth, fp = extents.breadth, extents.ship.hull.fp
    extents.note(f"MARPOL's damage extents are for L = {length:.5g} m and B = {breadth:.5g} m.")
    run, height = min(length ** (2 / 3) / 3, 14.5), min(breadth / 15, 6)
    engine_room = _engine_room(extents) if length <= MEDIUM else frozenset()

    def placed(grouping: Grouping) -> Opened:
        return chain(
            extents.side(run, min(breadth / 5, 11.5), grouping),
            extents.bottom(run, min(breadth / 6, 10), height, grouping, fp - 0.3 * length),
            extents.bottom(min(run, 5), min(breadth / 6, 5), height, grouping),
        )

    if length <= SMALL:
        damages = placed(_between_bulkheads(extents, run, engine_room))
        if engine_room:
            damages = chain(damages, _into_the_engine_room(extents, run, engine_room, placed))
    elif engine_room and _is_aft(extents.ship, *(ends := _ends_of(extents, engine_room))):
        damages = placed(_around_the_engine_room(extents, run, *ends))
    else:
        damages, engine_room = placed(anywhere), frozenset()
    for damage in damages:
        yield damage
        if damage & engine_room:  # 28.1.2: it is one floodable compartment.
            yield damage | engine_room
    if (deadweight := _deadweight(extents)) >= RAKING:
        yield from extents.raking(fp - (0.6 if deadweight >= LONG_RAKING else 0.4) * length, run, breadth / 3, height)


def _deadweight(extents: Extents) -> float:
    ship = extents.ship
    if ship.inner.tables.deadweight is not None:
        return ship.inner.tables.deadweight
    most = max((load_of(ship, name).mass for name in ship.conditions), default=ship.hull.volume)
    if (deadweight := most - sum(weight.mass for weight in ship.inner.tables.lightship.weights)) >= RAKING:
        extents.note(
            f"Bottom raking damage was included, since the deadweight seems to be {deadweight:.0f} t. To set the "
            "deadweight, give the key deadweight."
        )
    return deadweight


def _engine_room(extents: Extents) -> frozenset[int]:
    """The machinery spaces that adjoin along the ship. Of several such rooms, the largest."""
    spaces, rooms = extents.spaces, list[frozenset[int]]()
    marked = [number for number, space in enumerate(spaces) if space.inner.table.machinery]
    if not marked:
        extents.note(
            "No space is marked as machinery, so the engine room is damaged like any other space. Give the engine room "
            "machinery = true."
        )
        return frozenset()
    for number in sorted(marked, key=lambda number: spaces[number].bounds[0, 0]):
        gap = spaces[number].bounds[0, 0] - max(spaces[k].bounds[1, 0] for k in rooms[-1]) if rooms else np.inf
        if gap < COFFERDAM * extents.ship.hull.lpp:
            rooms[-1] |= {number}
        else:
            rooms.append(frozenset([number]))
    largest = max(rooms, key=lambda room: sum(spaces[number].volume for number in room))
    if others := [spaces[number].name for number in marked if number not in largest]:
        extents.note(
            f"Machinery spaces that do not adjoin the engine room are damaged like any other space: {fold(others)}."
        )
    return largest


def _ends_of(extents: Extents, room: frozenset[int]) -> tuple[float, float]:
    """The x of a room's two bulkheads."""
    return main_ends(*mesh_of(united(extents.spaces[number].inner.solid for number in room)))


def _is_aft(ship: Ship, aft: float, fore: float) -> bool:
    return (aft + fore) / 2 < ship.hull.ap + AFT * ship.hull.lpp


def _between_bulkheads(extents: Extents, run: float, engine_room: frozenset[int]) -> Grouping:
    """The grouping of a damage between main bulkheads.

    28.1.3 spares the engine room itself, and not the tanks beside and under it.
    """
    zones, is_spared = zones_of(extents.ship), np.isin(np.arange(len(extents.spaces)), list(engine_room))
    extents.findings += on_the_bulkheads(extents.ship)

    def grouping(ends: Floats) -> list[Bools]:
        bulkheads = Bulkheads(zones, ends)
        return [group & ~is_spared for group in bulkheads.groups(run, _stepped(extents, zones, bulkheads.steps))]

    return grouping


def _into_the_engine_room(
    extents: Extents, run: float, engine_room: frozenset[int], placed: Callable[[Grouping], Opened]
) -> Opened:
    """The damages that flood the engine room from next door, through a step in a bulkhead, though 28.1.3 spares it.

    If it is aft, a step in its aft bulkhead is taken for the after peak's top, and is no step.
    """
    ship, spaces, (aft, fore) = extents.ship, extents.spaces, _ends_of(extents, engine_room)
    extents.note(
        "The engine room is taken as undamaged (MARPOL I 28.1): "
        f"{fold(spaces[number].name for number in sorted(engine_room))}."
    )
    # A stepped bulkhead may have been found at another x than the room's end, or not at all.
    reach, gap = np.array([spaces[number].bounds[:, 0] for number in engine_room]), COFFERDAM * ship.hull.lpp
    others = [x for x in zones_of(ship) if not reach.min() - gap < x < reach.max() + gap]
    zones = zones_between(ship, (*others, aft, fore))
    behind = -np.inf if _is_aft(ship, aft, fore) else aft
    counts = np.isin(zones[1:-1], (behind, fore))
    next_door = {number for number, space in enumerate(spaces) if not behind < space.centre[0] < fore} - engine_room

    def grouping(ends: Floats) -> list[Bools]:
        bulkheads = Bulkheads(zones, ends)
        return bulkheads.groups_across(run, _stepped(extents, zones, np.where(counts, bulkheads.steps, 0)))

    return (damage for damage in placed(grouping) if damage & engine_room and damage & next_door)


def _around_the_engine_room(extents: Extents, run: float, aft: float, fore: float) -> Grouping:
    """The grouping of a damage that only the engine room's bulkheads stop.

    28.1.2 spares these two bulkheads. A step in the aft one is taken for the after peak's top, and is no step.
    """
    zones = zones_between(extents.ship, (aft, fore))

    def grouping(ends: Floats) -> list[Bools]:
        bulkheads = Bulkheads(zones, ends)
        return bulkheads.groups(run, _stepped(extents, zones, np.where(zones[1:-1] == aft, 0, bulkheads.steps)))

    return grouping


def _stepped(extents: Extents, zones: Floats, steps: Floats) -> Bools:
    is_stepped: Bools = steps > LONGEST_STEP + SAME
    for x, step in zip(zones[1:-1][is_stepped], steps[is_stepped], strict=True):
        extents.note(
            f"The bulkhead at x = {x:.5g} has a step or a recess of {step:.3g} m within reach of a damage, "
            "so it is breached (MARPOL I 28.2.5.2)."
        )
    return is_stepped


MARPOL_28 = DamageRules(_criteria, _extents, NOT_COVERED)
