"""The equipment number, which sizes anchors, cables and mooring lines."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from hullgeom.core.findings import Finding
from hullgeom.core.results import given
from hullgeom.geometry.mesh.booleans import outline, united
from hullgeom.rules.working import Calculation, Working, at_draft, moulded, summer_draft
from hullgeom.ship.decks import Decks
from hullgeom.ship.houses import Tier, tiers_of
from hullgeom.ship.model import Ship, require_a_ship

NOT_COVERED = (
    "Not covered: screens and bulwarks of 1.5 m or more, which count as parts of deckhouses, and the funnel's front "
    "area, which later editions of the rule add. Give house_height and side_area to allow for them."
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Equipment(Calculation):
    """The equipment number (IACS UR A1), with the steps of the calculation."""

    title = "Equipment number"

    number: float = given("", "Equipment number")
    height: float = given("m", "Effective height")
    side_area: float = given("m²", "Windage area")


def equipment(ship: Ship, *, given: Mapping[str, Any] | None = None) -> Equipment:
    """Compute the equipment number at the summer draft, by IACS UR A1.

    Tiers of superstructures and deckhouses count if they are wider than B/4.

    Args:
        ship: The ship.
        given: Values that override the keys of `[equipment]` in the ship file.

    Raises:
        InputError: No summer draft is given.
    """
    require_a_ship(ship)
    work = Working(ship, "equipment", ship.inner.tables.equipment, given)
    decks, keel = work.decks, ship.inner.outside.keel
    work.clause = "IACS UR A1"
    draft = work.input(
        "draft", "Summer draft; by default the ship's summer_draft", "m", lambda: summer_draft(ship), "given"
    )
    mass = work.input(
        "displacement", "Moulded displacement, Δ", "t", lambda: at_draft(work, moulded(ship), draft).displacement
    )
    breadth = work.input("breadth", "Moulded breadth, B", "m", lambda: np.ptp(ship.hull.bounds[:, 1]))
    side = work.input("freeboard", "Freeboard amidships, a", "m", lambda: decks.z(ship.hull.midship) - keel - draft)
    work.require_afloat(draft, draft + side)
    tiers = tiers_of(ship)
    wide = [tier for tier in tiers if tier.breadth > breadth / 4]
    for name in dict.fromkeys(tier.house for tier in tiers):
        if tops := [_above_the_deck(tier, decks) for tier in wide if tier.house == name]:
            work.step(f"top.{name}", f"Top of the tiers of {name} that are wider than B/4", max(tops), "m", "measured")
        else:
            widest = max(tier.breadth for tier in tiers if tier.house == name)
            work.step(f"breadth.{name}", f"{name} is no wider than B/4, and does not count", widest, "m", "measured")
    raised = [
        work.step(f"top.{house.name}", f"Top of {house.name}, above the deck", house.height, "m", "measured")
        for house in decks.raised
        if house.breadth > breadth / 4
    ]
    highest = max([0.0, *raised, *(_above_the_deck(tier, decks) - _narrow_below(tier, tiers, wide) for tier in wide)])
    houses = work.input("house_height", "Height of all tiers wider than B/4", "m", lambda: highest)
    height = work.step("height", "Effective height, h", side + houses, "m")

    def side_area() -> float:
        solid = united([ship.inner.outside.solid("hull"), *(tier.solid for tier in wide)])
        return shapely.clip_by_rect(outline(solid, 1), -1e9, keel + draft, 1e9, 1e9).area

    area = work.input("side_area", "Profile area above the waterline, with those tiers, A", "m²", side_area)
    terms = (
        ("displacement", "Δ^(2/3)", mass ** (2 / 3)),
        ("height", "2 B h", 2 * breadth * height),
        ("area", "0.1 A", area / 10),
    )
    number = work.step(
        "number", "Equipment number", sum(work.step(f"{key}_term", formula, value) for key, formula, value in terms)
    )
    work.findings.append(Finding("not-covered", "note", NOT_COVERED))
    return Equipment(**work.fields(), number=number, height=height, side_area=area)


def _above_the_deck(tier: Tier, decks: Decks) -> float:
    return tier.top - float(decks.z((tier.aft + tier.fore) / 2))


def _narrow_below(tier: Tier, tiers: list[Tier], wide: list[Tier]) -> float:
    """The height under a tier at which it stands on narrow ones, and the ship has no wide one."""
    under = [other for other in tiers if other.bottom < tier.bottom and other.aft < tier.fore and other.fore > tier.aft]
    carried, counted = (
        shapely.union_all([shapely.LineString([(0, one.bottom), (0, one.top)]) for one in some])
        for some in (under, wide)
    )
    return float(carried.difference(counted).length)
