"""IS Code 2008, part A, 3.1: crowding and turning."""

import math

import numpy as np
import shapely

from hullgeom.core.constants import GRAVITY, KNOT
from hullgeom.core.roots import root
from hullgeom.rules.case import Case
from hullgeom.rules.criterion import Criterion, Requirement, to_both_sides
from hullgeom.rules.intact.heeled import OVERCOME
from hullgeom.rules.intact.weather import heel_under, side_of
from hullgeom.ship.model import Ship
from hullgeom.stability.curve import LeverCurve

CROWDING = Requirement("crowding-heel", "IS 2008 A 3.1.1", "Angle of heel from passenger crowding", "deg", "max", 10)
TURNING = Requirement("turning-heel", "IS 2008 A 3.1.2", "Angle of heel in a turn", "deg", "max", 10)
PER_SQUARE_METRE = 4
NO_CROWD = "The crowding moment is not known. Give [passengers] with areas or a crowding_moment."


def crowding_moment(ship: Ship, side: int) -> float | None:
    """The heeling moment from crowding, in t·m about the hull's middle.

    It is taken with all passengers as far to one side as they fit. None without the data.
    """
    if (
        (passengers := ship.inner.tables.passengers) is None
        or passengers.crowding_moment is not None
        or not passengers.areas
    ):
        return passengers.crowding_moment if passengers else None

    def make() -> float:
        # Each rectangle may lie on another deck, so they are not united.
        decks = [shapely.box(area.x[0], -side * area.y[0], area.x[1], -side * area.y[1]) for area in passengers.areas]
        aft, inner, fore, outer = shapely.total_bounds(decks)
        needed, room = passengers.count / PER_SQUARE_METRE, shapely.area(decks).sum()
        if needed > room * (1 + 1e-9):
            message = (
                f"{passengers.count} passengers need {needed:g} m² at four persons per square metre, and the areas "
                f"have only {room:g} m². Add an area."
            )
            raise ship.inner.source.error(("passengers", "areas"), message)

        def spare(edge: float) -> tuple[float, float]:
            return shapely.area(
                shapely.intersection(decks, shapely.box(aft, edge, fore, outer))
            ).sum() - needed, math.nan

        edge = root(spare, (outer, -needed), (inner, max(room - needed, 0)), 1e-9)
        middle = -side * ship.hull.bounds[:, 1].mean()
        taken = [part for part in shapely.intersection(decks, shapely.box(aft, edge, fore, outer)) if part.area]
        return (
            PER_SQUARE_METRE
            * passengers.mass
            * float(np.sum([part.area * (part.centroid.y - middle) for part in taken]))
        )

    return ship.inner.built(("crowd", side), make)


def turning_lever(case: Case) -> float | None:
    """The heeling lever in a turn at the service speed, in metres. None without the speed."""
    if (speed := case.ship.inner.tables.speed) is None:
        return None
    # With G below half the draft the ship heels inward, and just as far.
    arm = abs(case.kg - case.draft / 2) / side_of(case).waterline
    return 0.2 * (speed * KNOT) ** 2 * arm / GRAVITY


def passenger(case: Case) -> list[Criterion]:
    """The criteria for the heel from crowding and in a turn. Both levers are constant with heel."""
    mass, turning = case.afloat.mass, turning_lever(case)

    def check(curve: LeverCurve) -> list[Criterion]:
        crowd = crowding_moment(case.ship, curve.side)
        return [
            CROWDING.unknown(NO_CROWD)
            if crowd is None
            else CROWDING.met_by(heel_under(case, curve, crowd / mass), None, OVERCOME),
            TURNING.unknown("The service speed is not known. Give speed in the ship file.")
            if turning is None
            else TURNING.met_by(heel_under(case, curve, turning), None, OVERCOME),
        ]

    return to_both_sides(case.curves, check)
