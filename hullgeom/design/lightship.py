"""`weight_table`: an estimate of the lightship, from steel, outfit and machinery."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.results import Result, column, columns_of, given
from hullgeom.design.outfit import LightshipItem, MainDimensions, Work, outfit_of
from hullgeom.geometry.mesh.booleans import Solid, box, centre_of, mesh_of, outline, united
from hullgeom.geometry.mesh.topology import areas
from hullgeom.rules.ranges import label, on_ranges
from hullgeom.rules.working import Step, Working, at_draft, moulded, summer_draft
from hullgeom.ship.decks import Decks
from hullgeom.ship.houses import MOST_SET_IN, house_of
from hullgeom.ship.model import Ship, require_a_ship

WATSON = {"tanker": 0.032, "bulk-carrier": 0.031}
# The machinery has its centre at this share of its rooms' height.
MACHINERY_HEIGHT = 0.35


@dataclass(frozen=True, kw_only=True, eq=False)
class WeightTable(Result):
    """An estimate of the lightship, with a row for each item and its weight group.

    The result of a method that was not used is NaN. The attribute `names` holds the column `name`.
    """

    title = "Lightship (an estimate)"

    lightship: float = given("t", "Lightship")
    cog: tuple[float, float, float] = given("m", "Lightship LCG, TCG and VCG")
    steel: float = given("t", "Steel")
    outfit: float = given("t", "Outfit")
    machinery: float = given("t", "Machinery")
    margin: float = given("t", "Margin")
    schneekluth: float = given("t", "Steel of the hull by Schneekluth")
    watson: float = given("t", "Steel of the hull by Watson")
    steps: tuple[Step, ...] = given("", "Inputs")

    names: tuple[str, ...] = column("", "Item", key="name")
    group: tuple[str, ...] = column("", "Group")
    mass: Floats = column("t", "Mass")
    lcg: Floats = column("m", "LCG")
    tcg: Floats = column("m", "TCG")
    vcg: Floats = column("m", "VCG")
    method: tuple[str, ...] = column("", "Method")


def weight_table(ship: Ship, *, given: Mapping[str, Any] | None = None) -> WeightTable:
    """Estimate the lightship and its centre of gravity, by empirical formulas for concept design.

    The hull steel is the mean of the estimates by Schneekluth and by Watson, where both apply.

    Args:
        ship: A ship with its `type` under `[weights]`.
        given: Values that override the keys of `[weights]` in the ship file.

    Raises:
        InputError: An input is missing and cannot be measured.
    """
    require_a_ship(ship)
    work = Working(ship, "weights", ship.inner.tables.weights, given)
    decks, keel = work.decks, ship.inner.outside.keel
    if work.inputs.type is None:
        raise work.missing("type", '"tanker", "bulk-carrier", "general-cargo", "ro-ro" or "ro-pax"')
    work.clause, hull = "Hull", ship.hull
    size = MainDimensions(
        work.input("length", "Length between perpendiculars, L", "m", lambda: hull.lpp),
        work.input("breadth", "Moulded breadth, B", "m", lambda: np.ptp(hull.bounds[:, 1])),
        work.input("depth", "Moulded depth amidships, D", "m", lambda: decks.z(hull.midship) - keel),
        np.array([hull.midship, hull.bounds[:, 1].mean(), keel]),
    )
    draft = work.input(
        "draft", "Summer draft; by default the ship's summer_draft", "m", lambda: summer_draft(ship), "given"
    )
    work.require_afloat(draft, size.depth)
    steel, methods = _steel(work, decks, size, draft)
    items = [*steel, *outfit_of(work, size), *_machinery(work, size)]
    cog = np.average([item.cog for item in items], axis=0, weights=[item.mass for item in items])
    if share := work.inputs.margin:
        items.append(LightshipItem("Margin", "margin", share / 100 * sum(i.mass for i in items), cog, f"{share:g} %"))
    sums = {
        key: float(sum(i.mass for i in items if i.group == key)) for key in ("steel", "outfit", "machinery", "margin")
    }
    rows = [
        {"names": name, "group": group, "mass": float(mass), "method": method}
        | dict(zip(("lcg", "tcg", "vcg"), at.round(9).tolist(), strict=True))
        for name, group, mass, at, method in items
    ]
    return WeightTable(
        name=ship.name,
        findings=(
            *ship.findings,
            *work.findings,
            label("empirical formulas for concept design. The centre of gravity is only a rough figure"),
        ),
        lightship=sum(sums.values()),
        cog=tuple(cog.round(9).tolist()),
        steps=work.steps(),
        **dict[str, Any](sums | methods | columns_of(rows)),
    )


def _steel(
    work: Work, decks: Decks, size: MainDimensions, draft: float
) -> tuple[list[LightshipItem], dict[str, float]]:
    """The steel of the hull and the houses, and the hull's mass by each method.

    Each part has the centre of its surface.
    """
    ship, whole, (low, high) = work.ship, work.ship.inner.outside.solid("hull"), work.ship.hull.bounds
    raised = {
        house.name: whole
        ^ box(np.array([house.aft, low[1], decks.z((house.aft + house.fore) / 2)]), np.array([house.fore, *high[1:]]))
        for house in decks.raised
    }
    body = whole - united(raised.values())
    methods = {"schneekluth": _schneekluth(work, size, draft, body)}
    work.clause, (length, breadth, depth, _) = "Watson", size
    numeral = work.step(
        "numeral", "L (B + T) + 0.85 L (D − T)", length * (breadth + draft + 0.85 * (depth - draft)), "m²"
    )
    if (factor := work.inputs.watson or WATSON.get(str(work.inputs.type))) is None and np.isnan(methods["schneekluth"]):
        raise work.missing("watson", f"Watson's K for a {work.inputs.type}, of about 0.03")
    methods["watson"] = np.nan
    if factor:
        work.input("watson", "Watson's coefficient, K", "", lambda: factor, "rule")
        cb = work.input("cb_watson", "Block coefficient at 0.8 D", "", lambda: _block(work, size, 0.8 * depth))
        methods["watson"] = work.step(
            "watson_steel",
            "Steel by Watson, K E^1.36 (1 + 0.5 (Cb − 0.7))",
            factor * numeral**1.36 * (1 + 0.5 * (cb - 0.7)),
            "t",
        )
    used = " and ".join(name.capitalize() for name, value in methods.items() if value > 0)
    items = [LightshipItem("Hull", "steel", float(np.nanmean(list(methods.values()))), _centre_of_surface(body), used)]

    # Watson's numeral says by what share the houses add to the hull.
    terms, solids = {}, raised
    houses = (house_of(ship, decks, table.name) for table in ship.inner.tables.superstructures)
    for house in (*decks.raised, *filter(None, houses)):
        solid = solids[house.name] = raised.get(house.name) or ship.inner.outside.solid(house.name)
        weight = 0.85 if house.set_in <= MOST_SET_IN * breadth else 0.75
        description = f"{weight:g} l h of {house.name}"
        terms[house.name] = work.step(
            f"numeral.{house.name}", description, weight * outline(solid, 1).area, "m²", "measured"
        )
    if total := sum(terms.values()):
        added = items[0].mass * ((1 + total / numeral) ** 1.36 - 1)
        items += [
            LightshipItem(n, "steel", added * t / total, _centre_of_surface(solids[n]), "Watson")
            for n, t in terms.items()
            if t
        ]
    return items, methods


def _block(work: Work, size: MainDimensions, draft: float) -> float:
    return at_draft(work, moulded(work.ship), draft).volume / (size.length * size.breadth * draft)


def _schneekluth(work: Work, size: MainDimensions, draft: float, body: Solid) -> float:
    (length, breadth, depth, keel), work.clause = size, "Schneekluth"
    usual = {
        "tanker": 0.112 + 1e-4 * length,
        "bulk-carrier": 0.108 + 0.009 * (length - 150) / 150,
        "general-cargo": 0.103 * (1 + 17e-6 * (length - 110) ** 2),
    }
    if work.inputs.schneekluth is None and work.inputs.type not in usual:
        return np.nan
    factor = work.input(
        "schneekluth", "Schneekluth's coefficient, C", "t/m³", lambda: usual[str(work.inputs.type)], "rule"
    )
    volume = work.input("volume", "Volume under the deck", "m³", body.volume)
    tiers = work.input("decks", "Number of decks", "", lambda: 1, "rule")
    below = body.trim_by_plane((0, 0, -1), -keel[2] - depth)
    cb = work.input("cb_depth", "Block coefficient at D", "", lambda: below.volume() / (length * breadth * depth))
    section = outline(body.trim_by_plane((0, 0, -1), -keel[2] - draft), 0, keel[0])
    cm = work.input("cm", "Midship coefficient", "", lambda: section.area / (breadth * draft))
    corrections = (
        1 + 0.033 * (length / depth - 12),
        1 + 0.06 * (tiers - depth / 4),
        1 + 0.05 * (1.85 - breadth / depth),
        1 + 0.2 * (draft / depth - 0.85),
        0.92 + (1 - cb) ** 2,
        1 + 0.75 * cb * (cm - 0.98),
    )
    lengths = (60, 180) if work.inputs.type == "general-cargo" else (150, 350 if work.inputs.type == "tanker" else 300)
    work.findings += on_ranges("Schneekluth's formula", ("L", length, *lengths), ("L/D", length / depth, 9, 15))
    return work.step(
        "schneekluth_steel",
        "Steel by Schneekluth, C × volume × six corrections",
        factor * volume * np.prod(corrections),
        "t",
    )


def _centre_of_surface(solid: Solid) -> Floats:
    corners = np.take(*mesh_of(solid), axis=0)
    centre: Floats = np.average(corners.mean(axis=1), axis=0, weights=areas(corners))
    return centre


def _machinery(work: Work, size: MainDimensions) -> list[LightshipItem]:
    ship, work.clause = work.ship, "Machinery"
    if not (power := work.input("power", "Shaft power", "kW", lambda: None)):
        return []
    if work.inputs.machinery_cog is not None:
        cog = np.array(work.inputs.machinery_cog)
    elif rooms := [
        ship.inner.space(name).inner.solid for name in ship.spaces if ship.inner.space_table(name).machinery
    ]:
        _, _, floor, _, _, top = (room := united(rooms)).bounding_box()
        cog = np.append(centre_of(room)[:2], floor + MACHINERY_HEIGHT * (top - floor))
    else:
        raise work.missing(
            "machinery_cog", "the centre of gravity of the machinery, since no space has machinery = true"
        )
    rpm = work.inputs.engine_rpm
    description = "Mass of the main engines, or their engine_rpm"
    engines = work.input("engine_mass", description, "t", lambda: rpm and 12 * (power / rpm) ** 0.84, "rule")
    rest = ((12.5 * size.length * size.breadth * size.depth + 42.5 * power) / 2 + 7.5 * power) / 1000
    method = "Watson" if work.inputs.engine_mass is None else "given"
    return [
        LightshipItem("Main engines", "machinery", engines, cog, method),
        LightshipItem("Other machinery", "machinery", rest, cog, "L B D and power"),
    ]
