"""The equipment number, which sizes anchors, cables and mooring lines."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from hullgeom.geometry.booleans import outline, united
from hullgeom.results import given
from hullgeom.rules.working import Working, Worksheet, at_draft, moulded, summer_draft
from hullgeom.ship.decks import houses_of
from hullgeom.ship.model import Ship


@dataclass(frozen=True, kw_only=True, eq=False)
class Equipment(Worksheet):
    """The equipment number, with its working."""

    title = "Equipment number"

    number: float = given("", "Equipment number")
    height: float = given("m", "Effective height")
    side_area: float = given("m²", "Side area")


def equipment(ship: Ship, *, given: Mapping[str, Any] | None = None) -> Equipment:
    """At the summer draft, with the houses that are wider than B/4. `given` overrides keys of `[equipment]`."""
    work = Working(ship, "equipment", ship._file.equipment, given)
    decks, keel = work.decks, ship._outside.keel
    work.clause = "IACS UR A1"
    draft = work.input("draft", "Summer draft, or the ship's summer_draft", "m", lambda: summer_draft(ship), "given")
    mass = work.input(
        "displacement", "Moulded displacement, Δ", "t", lambda: at_draft(work, moulded(ship), draft).displacement
    )
    breadth = work.input("breadth", "Moulded breadth, B", "m", lambda: np.ptp(ship.hull.bounds[:, 1]))
    side = work.input(
        "freeboard", "From the waterline to the deck amidships", "m", lambda: decks.z(ship.hull.midship) - keel - draft
    )
    work.require_afloat(draft, draft + side)
    houses = houses_of(ship, decks)
    wide = [house for house in houses if house.breadth > breadth / 4]
    for house in (*decks.raised, *houses):
        if house.breadth > breadth / 4:
            work.step(f"top.{house.name}", f"Top of {house.name}, above the deck", house.height, "m", "measured")
        else:
            work.step(
                f"breadth.{house.name}",
                f"{house.name} is no wider than B/4, and does not count",
                house.breadth,
                "m",
                "measured",
            )
    highest = max((house.height for house in (*decks.raised, *wide) if house.breadth > breadth / 4), default=0.0)
    tiers = work.input("house_height", "Height of all tiers wider than B/4", "m", lambda: highest)
    height = work.step("height", "Effective height, h", side + tiers, "m")

    def side_area() -> float:
        solid = united([ship._outside.solid("hull"), *(ship._outside.addition(house.name) for house in wide)])
        return shapely.clip_by_rect(outline(solid, 1), -1e9, keel + draft, 1e9, 1e9).area

    area = work.input("side_area", "Side area above the waterline, with those houses, A", "m²", side_area)
    terms = (
        ("displacement", "Δ^(2/3)", mass ** (2 / 3)),
        ("height", "2 B h", 2 * breadth * height),
        ("area", "0.1 A", area / 10),
    )
    number = work.step(
        "number", "Equipment number", sum(work.step(f"{key}_term", said, value) for key, said, value in terms)
    )
    return Equipment(**work.fields(), number=number, height=height, side_area=area)
