"""A tanker's mean oil outflow after a collision or a grounding, by MARPOL annex I, regulation 23."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.constants import GRAVITY, SEA_WATER
from hullgeom.core.findings import Finding
from hullgeom.core.results import Result, column, columns_of, given
from hullgeom.geometry.mesh.booleans import outline, united
from hullgeom.rules.criterion import ROUNDING, Status, not_applied
from hullgeom.rules.load_line import DEPTH_SHARE, WATERLINE_SHARE, least_depth
from hullgeom.rules.statutory.breach_odds import TankerSize, TankLimits, bottom_probability, side_probability
from hullgeom.rules.statutory.double_hull import SMALLEST
from hullgeom.rules.statutory.oil_tanks import (
    BOTTOM_WATERLINE,
    Below,
    TankSurveyor,
    has_two_bulkheads,
    sides_below,
    tanks_of,
)
from hullgeom.rules.working import Step, Working, at_draft, moulded, summer_draft
from hullgeom.ship.model import Ship, require_a_ship
from hullgeom.ship.schema.measures import OutflowTable
from hullgeom.ship.schema.values import Table
from hullgeom.ship.source import KeyPath
from hullgeom.ship.spaces import Space
from hullgeom.ship.validation import require_known

OutflowWork: TypeAlias = Working[OutflowTable]

# Regulation 23.3.1: the limit, against the cargo volume in m³.
LIMITS = (200_000, 400_000), (0.015, 0.012)
# 23.4: how full the tanks are, and their permeability.
FILLING, PERMEABILITY = 0.98, 0.99
# 23.5: the shares of collisions and of groundings; and each change of the tide in m, with its share.
COLLISIONS, GROUNDINGS = 0.4, 0.6
TIDES = {0.0: 0.7, -2.5: 0.3}
# 23.6: C3 with two longitudinal bulkheads.
TWO_BULKHEADS = 0.77
# 23.7: the least pressure of inert gas in kPa; the least share that a tank on the shell loses; and CDB over no oil.
INERT_GAS, LEAST_LOSS, NOT_CAPTURED = 5.0, 0.01, 0.6
# Tankers are built for cargoes between so many t/m³. Another nominal density points to a mistake.
USUAL_DENSITIES = 0.5, 1.3
# A given length may exceed the hull's by this factor, as that of a rule or of a model without its ends does.
ROOM_TO_SPARE = 1.1
# The two sides lose the same if they differ by less than this share.
ALIKE = 1e-4
NOT_COVERED = (
    "Not covered: the higher limit for combination carriers, the more detailed calculation of 23.10, and the piping of "
    "23.11."
)


@dataclass(frozen=True, kw_only=True, eq=False)
class OilOutflow(Result):
    """The mean oil outflow parameter and its limit, with a row for each oil tank."""

    title = "Oil outflow"

    outflow: float = given("", "Mean oil outflow parameter, OM")
    limit: float = given("", "Maximum allowed OM")
    capacity: float = given("m³", "Cargo volume at 98 %, C")
    side_outflow: float = given("m³", "Mean outflow from side damage, OMS")
    side: str = given("", "Side with the greater outflow")
    bottom_outflow: float = given("m³", "Mean outflow from bottom damage, OMB")
    status: Status = given("", "Status")
    passed: bool = given("", "Passed")
    steps: tuple[Step, ...] = given("", "Working")
    tank: tuple[str, ...] = column("", "Tank")
    kind: tuple[str, ...] = column("", "Cargo (with slops) or fuel")
    volume: Floats = column("m³", "Oil at 98 %")
    xa: Floats = column("m", "Aftmost point, from the aft end of L")
    xf: Floats = column("m", "Foremost point")
    zl: Floats = column("m", "Lowest point, above the baseline")
    zu: Floats = column("m", "Highest point, up to Ds")
    y_port: Floats = column("m", "Least distance to the port side shell")
    y_starboard: Floats = column("m", "Least distance to the starboard side shell")
    yp: Floats = column("m", "Port-most point up to 0.3 Ds, from BB/2 to starboard")
    ys: Floats = column("m", "Starboard-most point")
    z: Floats = column("m", "Least height above the bottom")
    below: tuple[Below, ...] = column("", "What lies below the tank")
    overridden: tuple[str, ...] = column("", "Values that the ship file gives for the tank")
    ps_port: Floats = column("", "Probability of a breach from port")
    ps_starboard: Floats = column("", "Probability of a breach from starboard")
    pb: Floats = column("", "Probability of a breach from the bottom")
    hc: Floats = column("m", "Height of the oil that stays, aground")
    hc_ebb: Floats = column("m", "Height of the oil after the tide has fallen by 2.5 m")
    ob: Floats = column("m³", "Outflow aground")
    ob_ebb: Floats = column("m³", "Outflow after the tide has fallen")
    cdb: Floats = column("", "Share of the outflow that the double bottom does not capture")
    from_side: Floats = column("%", "The tank's share of OM, from side damage")
    from_bottom: Floats = column("%", "The tank's share of OM, from bottom damage")
    ship: Ship = field(repr=False)


class _Oil(NamedTuple):
    """The nominal density in t/m³, the tanks' permeability, and the pressure over the oil in kPa."""

    density: float
    permeability: float
    pressure: float


def oil_outflow(ship: Ship, *, given: Mapping[str, Any] | None = None) -> OilOutflow:
    """Compute the mean oil outflow parameter of a tanker, by MARPOL I 23.

    Each cargo, slop and fuel tank within the cargo length is measured on the ship. The parameter has no limit for a
    ship below 5,000 t deadweight, so the result for such a ship does not pass.

    Args:
        ship: A ship with a deadweight and a summer draft, whose cargo tanks have `cargo = true`.
        given: Values that override the keys of `[outflow]` in the ship file.

    Raises:
        InputError: The ship has no cargo tanks, or an input is missing and cannot be measured.
    """
    require_a_ship(ship)
    work = Working(ship, "outflow", ship.inner.tables.outflow, given)
    cargo, fuel = tanks_of(work)
    work.clause = "MARPOL I 23.2"
    deadweight = work.input("deadweight", "Deadweight", "t", lambda: ship.inner.tables.deadweight, "given")
    _require_on_the_ship(work)
    size = _size(work)
    capacity, oil = _oil(work, cargo, deadweight)
    rows, surveyor = list[dict[str, Any]](), TankSurveyor(ship, size, tanks := [*cargo, *fuel])
    _require_known_tanks(work, tanks)
    for tank in tanks:
        rows.append({"tank": tank.name, "kind": "cargo" if tank in cargo else "fuel"})
        rows[-1] |= _row(work, surveyor, size, oil, tank)
    columns = columns_of(rows)

    work.clause, is_given = "MARPOL I 23.6", work.inputs.two_bulkheads is not None
    has_two = work.inputs.two_bulkheads if is_given else has_two_bulkheads(cargo, size)
    description = f"C3, {'with' if has_two else 'without'} two continuous longitudinal bulkheads"
    c3 = work.step(
        "two_bulkheads", description, TWO_BULKHEADS if has_two else 1, "", "given" if is_given else "measured"
    )
    sides = {side: c3 * columns[f"ps_{side}"] * columns["volume"] for side in ("starboard", "port")}
    sums = {
        side: work.step(f"oms_{side}", f"Mean outflow for side damage to {side}, OMS", sides[side].sum(), "m³")
        for side in sides
    }
    worse = max(sums, key=sums.__getitem__)
    work.clause, bottom = "MARPOL I 23.7", np.zeros(len(rows))
    for key, (tide, share) in zip(("ob", "ob_ebb"), TIDES.items(), strict=True):
        lost = columns["pb"] * columns[key] * columns["cdb"]
        work.step(f"omb_{-tide:g}", f"Mean outflow for bottom damage, with a tide of {tide:g} m", lost.sum(), "m³")
        bottom += share * lost
    work.clause = "MARPOL I 23.5"
    work.step("omb", "OMB = 0.7 OMB(0) + 0.3 OMB(2.5)", bottom.sum(), "m³")
    mean = COLLISIONS * sums[worse] + GROUNDINGS * bottom.sum()
    outflow = work.step("outflow", "OM = (0.4 OMS + 0.6 OMB)/C", mean / capacity)
    limit, status = _verdict(work, deadweight, capacity, outflow)
    for row, by_side, by_bottom in zip(rows, COLLISIONS * sides[worse], GROUNDINGS * bottom, strict=True):
        row |= {"from_side": 100 * by_side / (mean or 1), "from_bottom": 100 * by_bottom / (mean or 1)}
    return OilOutflow(
        name=ship.name,
        findings=(*ship.findings, *work.findings, Finding("not-covered", "note", NOT_COVERED)),
        outflow=outflow,
        limit=limit,
        capacity=capacity,
        side_outflow=sums[worse],
        side="either" if math.isclose(*sums.values(), rel_tol=ALIKE) else worse,
        bottom_outflow=float(bottom.sum()),
        status=status,
        passed=status == "pass",
        steps=work.steps(),
        **columns_of(rows),
        ship=ship,
    )


def _require_on_the_ship(work: OutflowWork) -> None:
    """Refuse a given length that the hull has no room for, as one in millimetres is. It would lower the outflow."""
    bounds = work.ship.envelope.bounds
    length, breadth, depth = (ROOM_TO_SPARE * np.ptp(bounds, axis=0)).tolist()
    greatest = dict.fromkeys(("length", "xa", "xf"), length) | dict.fromkeys(("depth", "zl", "zu", "z"), depth)
    greatest |= dict.fromkeys(("breadth", "bottom_breadth", "y_port", "y_starboard", "yp", "ys"), breadth)
    tables: list[tuple[KeyPath, Table]] = [(("outflow",), work.inputs)]
    tables += [(("outflow", "tanks", number), tank) for number, tank in enumerate(work.inputs.tanks)]
    for path, table in tables:
        for key, value in table:
            if key in greatest and value is not None and abs(value) > greatest[key]:
                raise work.ship.inner.source.error(
                    (*path, key), f"{value:g} m is larger than the ship. Give it in metres."
                )
    if work.inputs.stem is not None and not 0 < work.inputs.stem - bounds[:, 0].mean() < length / 2:
        message = (
            f"x = {work.inputs.stem:g} is not at the bow, which is at x = {bounds[1, 0]:.5g} m. Give it in metres."
        )
        raise work.ship.inner.source.error(("outflow", "stem"), message)


def _size(work: OutflowWork) -> TankerSize:
    ship = work.ship
    keel, hull = ship.inner.outside.keel, ship.inner.outside.solid("hull")
    if work.inputs.draft is None and summer_draft(ship) is None:
        message = (
            "this key is needed: the z of the summer load line. Add it, or give the draft above the keel as "
            "--set draft=VALUE."
        )
        raise ship.inner.source.error(("summer_draft",), message)
    draft = work.input("draft", "Summer draft, ds", "m", lambda: summer_draft(ship), "given")
    stem, length = _length(work)
    depth = work.input("depth", "Moulded depth at mid-length, Ds", "m", lambda: work.decks.z(stem - length / 2) - keel)
    work.require_afloat(draft, depth)
    deep, low = (sides_below(hull, keel + height) for height in (draft, BOTTOM_WATERLINE * depth))
    assert deep is not None and low is not None  # Both heights are above the keel.
    breadth = work.input("breadth", "Greatest breadth up to ds, Bs", "m", lambda: np.ptp(deep))
    bottom = work.input("bottom_breadth", "Greatest breadth up to 0.3 Ds, BB", "m", lambda: np.ptp(low))
    return TankerSize(length, depth, draft, breadth, bottom, stem - length, keel, float(deep.mean()))


def _length(work: OutflowWork) -> tuple[float, float]:
    """The x of the fore end of L, and L. Regulation 1.19 defines it as the load line convention does."""
    ship, load_line = work.ship, work.ship.inner.tables.freeboard

    def waterline() -> tuple[float, float]:
        keel, draft = ship.inner.outside.keel, DEPTH_SHARE * (load_line.least_depth or least_depth(ship, work.decks))
        at_draft(work, moulded(ship), draft)
        aft, _, fore, _ = outline(ship.inner.outside.solid("hull"), 2, keel + draft).bounds
        return aft, fore

    def rule_length() -> float:
        aft, fore = waterline()
        if load_line.rudder_stock is None and not ship.hull.has_perpendiculars:
            message = f"For the length L, the rudder stock was taken at x = {ship.hull.ap:.5g} m. Give ap under [hull]."
            work.findings.append(Finding("perpendiculars", "note", message))
        stock = ship.hull.ap if load_line.rudder_stock is None else load_line.rudder_stock
        return max(WATERLINE_SHARE * (load_line.waterline_length or fore - aft), stem - stock)

    if load_line.stem is None:
        stem = work.input("stem", "x of the stem at 85 % of the least depth", "m", lambda: waterline()[1])
    else:
        stem = work.input("stem", "x of the stem, as under [freeboard]", "m", lambda: load_line.stem, "given")
    if load_line.length is None:
        return stem, work.input(
            "length", "L: 96 % of that waterline, or stem to rudder stock if greater", "m", rule_length
        )
    return stem, work.input("length", "L, as under [freeboard]", "m", lambda: load_line.length, "given")


def _oil(work: OutflowWork, cargo: list[Space], deadweight: float) -> tuple[float, _Oil]:
    """The cargo volume C, and the oil that fills the tanks."""
    work.clause = "MARPOL I 23.4"
    permeability = work.input("permeability", "Permeability of the tanks", "", lambda: PERMEABILITY, "rule")
    moulded_volume = united(tank.inner.solid for tank in cargo).volume()
    capacity = work.step("capacity", "Cargo volume at 98 %, C", FILLING * permeability * moulded_volume, "m³")
    density = work.step("density", "Nominal density, deadweight/C", deadweight / capacity, "t/m³")
    if not USUAL_DENSITIES[0] <= density <= USUAL_DENSITIES[1]:
        work.warn(
            "density",
            f"The deadweight divided by the cargo volume is {density:.3g} t/m³, and the usual range for a tanker is "
            f"{USUAL_DENSITIES[0]:g} to {USUAL_DENSITIES[1]:g}. Check the deadweight, and that the ship file has all "
            "the cargo tanks.",
        )
    work.clause = "MARPOL I 23.7"
    pressure = work.input(
        "overpressure", "Inert gas overpressure, p; 0 if none is fitted", "kPa", lambda: INERT_GAS, "rule"
    )
    if 0 < pressure < INERT_GAS:
        message = (
            f"with an inert gas system the overpressure must be at least {INERT_GAS:g} kPa. Give that or more, or 0 "
            "for a ship that has none."
        )
        raise work.ship.inner.source.error(("outflow", "overpressure"), message)
    return capacity, _Oil(density, permeability, pressure)


def _require_known_tanks(work: OutflowWork, tanks: list[Space]) -> None:
    names, source = [tank.name for tank in tanks], work.ship.inner.source
    listed = [table.name for table in work.inputs.tanks]
    require_known(source, ((("outflow", "tanks", k), name, "oil tank", names) for k, name in enumerate(listed)))
    for number, name in enumerate(listed):
        if name in listed[:number]:
            raise source.error(("outflow", "tanks", number), f'"{name}" is listed twice. Combine the two entries.')


def _row(work: OutflowWork, surveyor: TankSurveyor, size: TankerSize, oil: _Oil, tank: Space) -> dict[str, Any]:
    tables = (table for table in work.inputs.tanks if table.name == tank.name)
    overrides = next((table.model_dump(exclude={"name"}, exclude_none=True) for table in tables), {})
    below = overrides.get("below") or surveyor.below(tank)
    limits = surveyor.limits(tank)._replace(**{key: overrides[key] for key in TankLimits._fields if key in overrides})
    for low, high in (("xa", "xf"), ("zl", "zu"), ("ys", "yp")):
        if {low, high} & set(overrides) and getattr(limits, low) >= getattr(limits, high):
            message = f"{tank.name} has {low} = {getattr(limits, low):g} and {high} = {getattr(limits, high):g}."
            raise work.ship.inner.source.error(
                ("outflow", "tanks"), f"{message} The first must be less than the second."
            )
    volume = FILLING * oil.permeability * tank.volume
    heights = [((size.draft + tide - limits.zl) * SEA_WATER - oil.pressure / GRAVITY) / oil.density for tide in TIDES]
    kept = oil.permeability * tank.inner.below(size.keel + limits.zl + np.array(heights)).volume
    lost = np.maximum(volume - kept, LEAST_LOSS * volume if below == "shell" else 0.0).tolist()
    return {
        "volume": volume,
        **limits._asdict(),
        "below": below,
        "overridden": " ".join(overrides),
        "ps_port": side_probability(size, limits, limits.y_port),
        "ps_starboard": side_probability(size, limits, limits.y_starboard),
        "pb": bottom_probability(size, limits),
        "hc": heights[0],
        "hc_ebb": heights[1],
        "ob": lost[0],
        "ob_ebb": lost[1],
        "cdb": NOT_CAPTURED if below == "no oil" else 1.0,
    }


def _verdict(work: OutflowWork, deadweight: float, capacity: float, outflow: float) -> tuple[float, Status]:
    if deadweight < SMALLEST:
        reason = (
            f"below {SMALLEST} t of deadweight the regulation limits the length of each cargo tank, and not the "
            f"outflow. This ship has {deadweight:g} t."
        )
        work.findings.append(not_applied("MARPOL I 23.3.2", reason))
        return math.nan, "not-evaluated"
    work.clause = "MARPOL I 23.3"
    limit = work.step(
        "limit", "Limit of OM: 0.015 up to 200,000 m³, 0.012 from 400,000 m³", np.interp(capacity, *LIMITS)
    )
    return limit, "pass" if outflow <= limit + ROUNDING else "fail"
