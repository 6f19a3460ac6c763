"""Gross and net tonnage, by annex I of the International Convention on Tonnage Measurement of Ships, 1969."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from hullgeom.core.results import given
from hullgeom.geometry.mesh.booleans import united
from hullgeom.rules.working import Calculation, Working, summer_draft
from hullgeom.ship.model import Ship, require_a_ship
from hullgeom.ship.schema.measures import TonnageTable

FEWEST_PASSENGERS = 13
# A tonnage that is a whole number but for rounding is not rounded down past it.
ROUNDING = 1e-7


@dataclass(frozen=True, kw_only=True, eq=False)
class Tonnage(Calculation):
    """The gross and the net tonnage, rounded down, with the steps of the calculation."""

    title = "Tonnage"

    volume: float = given("m³", "Enclosed volume")
    cargo_volume: float = given("m³", "Cargo volume")
    gt: int = given("", "Gross tonnage, rounded down")
    nt: int = given("", "Net tonnage, rounded down")


def tonnage(ship: Ship, *, given: Mapping[str, Any] | None = None) -> Tonnage:
    """Compute the gross and the net tonnage, by the Tonnage Convention of 1969.

    The moulded volumes of the hull, the superstructures and the cargo spaces are measured on the ship.

    Args:
        ship: A ship whose cargo spaces have `cargo = true`.
        given: Values that override the keys of `[tonnage]` in the ship file.
    """
    require_a_ship(ship)
    work = Working(ship, "tonnage", ship.inner.tables.tonnage, given)
    work.clause = "Tonnage 1969, reg. 3"
    volume = work.input("volume", "Total volume of enclosed spaces, V", "m³", lambda: _enclosed(work))
    gross = work.step(
        "gt", "GT = K1 V", volume * work.step("k1", "K1 = 0.2 + 0.02 log V", 0.2 + 0.02 * math.log10(volume))
    )

    work.clause = "Tonnage 1969, reg. 4"
    cargo = work.input("cargo_volume", "Total volume of cargo spaces, Vc", "m³", lambda: _cargo(work))
    if cargo > volume:
        raise work.ship.inner.source.error(
            ("tonnage", "cargo_volume"),
            f"{cargo:g} m³ of cargo spaces is more than the ship's enclosed volume of {volume:g} m³. Correct it.",
        )
    depth = work.input(
        "depth", "Moulded depth amidships, D", "m", lambda: work.decks.z(ship.hull.midship) - ship.inner.outside.keel
    )
    if (summer := summer_draft(ship)) is None:
        draft = work.input(
            "draft", "Draft d, taken as 0.75 D since none is assigned", "m", lambda: 0.75 * depth, "rule"
        )
    else:
        draft = work.input("draft", "Summer draft, d", "m", lambda: summer, "given")
    work.require_afloat(draft, depth)
    factor = work.step("draft_factor", "(4d/3D)², at most 1", min((4 * draft / (3 * depth)) ** 2, 1))
    k2 = work.step("k2", "K2 = 0.2 + 0.02 log Vc", 0.2 + 0.02 * math.log10(cargo) if cargo else 0)
    for_cargo = work.step("cargo_term", "K2 Vc (4d/3D)², at least 0.25 GT", max(k2 * cargo * factor, 0.25 * gross))
    count = ship.inner.tables.passengers.count if ship.inner.tables.passengers else 0
    few = (
        0
        if count < FEWEST_PASSENGERS
        else None
        if work.inputs.unberthed is None
        else max(count - work.inputs.unberthed, 0)
    )
    berthed = work.input("berthed", "Passengers in cabins of at most 8 berths, N1", "", lambda: few, "given")
    others = work.input("unberthed", "Other passengers, N2", "", lambda: max(count - berthed, 0), "given")
    k3 = work.step("k3", "K3 = 1.25 (GT + 10,000)/10,000", 1.25 * (gross + 1e4) / 1e4)
    for_people = k3 * (berthed + others / 10) if berthed + others >= FEWEST_PASSENGERS else 0.0
    work.step("passenger_term", "K3 (N1 + N2/10), for 13 passengers or more", for_people)
    net = work.step("nt", "NT, the sum of both terms and at least 0.30 GT", max(for_cargo + for_people, 0.3 * gross))
    return Tonnage(
        **work.fields(),
        volume=volume,
        cargo_volume=cargo,
        gt=math.floor(gross + ROUNDING),
        nt=math.floor(net + ROUNDING),
    )


def _enclosed(work: Working[TonnageTable]) -> float:
    """The volume of all enclosed spaces. Each body counts with what it adds to those before it."""
    outside, file = work.ship.inner.outside, work.ship.inner.tables
    so_far = [outside.solid("hull")]
    total = work.step("volume.hull", "The moulded hull, less its recesses", so_far[0].volume(), "m³", "measured")
    for name in (
        *(house.name for house in file.superstructures if house.enclosed),
        *(appendage.name for appendage in file.appendages),
    ):
        added = outside.solid(name) - united(so_far[1:])
        total += work.step(f"volume.{name}", name, added.volume(), "m³", "measured")
        so_far.append(added)
    return total


def _cargo(work: Working[TonnageTable]) -> float:
    ship, total = work.ship, 0.0
    spaces = [ship.spaces[name] for name in ship.inner.cargo_names]
    if not spaces and not ship.inner.tables.passengers:
        work.warn(
            "no-cargo",
            "No space is marked with cargo = true, so the net tonnage is the minimum that the convention allows. Mark "
            "the cargo spaces.",
        )
    for k, space in enumerate(spaces):
        near = [
            o.inner.solid
            for o in spaces[:k]
            if (o.bounds[0] < space.bounds[1]).all() and (o.bounds[1] > space.bounds[0]).all()
        ]
        total += work.step(
            f"cargo_volume.{space.name}", space.name, (space.inner.solid - united(near)).volume(), "m³", "measured"
        )
        work.findings += space.findings
    return total
