"""Freeboards of types A and B, by the load line convention of 1966 as amended under its protocol of 1988.

freeboard.csv holds the two tables of its regulation 28.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from hullgeom.core.findings import Finding
from hullgeom.core.results import given
from hullgeom.geometry.mesh.booleans import outline
from hullgeom.rules.criterion import not_applied
from hullgeom.rules.load_line import DEPTH_SHARE, WATERLINE_SHARE, least_depth
from hullgeom.rules.statutory.bow import LoadLineDimensions, for_the_bow, for_the_reserve
from hullgeom.rules.statutory.erections import SHORTEST_FORECASTLE, Cover, cover_of, sheer_of
from hullgeom.rules.working import Calculation, Working, at_draft, breadth_at, moulded, summer_draft
from hullgeom.ship.decks import ON_THE_DECK, Decks
from hullgeom.ship.model import Ship, require_a_ship
from hullgeom.ship.schema.measures import FreeboardTable

Work: TypeAlias = Working[FreeboardTable]

# Regulation 37: the full deduction in mm by length, and its per cent for each tenth of the length that is covered.
FULL_DEDUCTION = (24, 85, 122), (350, 860, 1070)
PER_CENT = 0, 7, 14, 21, 31, 41, 52, 63, 75.3, 87.7, 100
LEAST = 50
# Regulation 27(3): up to this length, a ship of type A needs no check of flooding.
UNFLOODED = 150
NOT_COVERED = (
    "Not covered: trunks, sheathing of the freeboard deck, a rounded gunwale, a raked keel, timber freeboards, type "
    "B-100, portable hatch covers, unmanned barges, and the conditions of assignment. Strength or stability may "
    "require a smaller draft."
)


@dataclass(frozen=True, kw_only=True, eq=False)
class Freeboard(Calculation):
    """The load line freeboards, measured from the top of the deck at the side, with the steps of the calculation."""

    title = "Freeboard"

    type: str = given("", "Type")
    length: float = given("m", "Rule length")
    summer: float = given("mm", "Summer freeboard")
    tropical: float = given("mm", "Tropical freeboard")
    winter: float = given("mm", "Winter freeboard")
    winter_north_atlantic: float = given("mm", "Winter North Atlantic freeboard")
    fresh: float = given("mm", "Fresh-water freeboard")
    tropical_fresh: float = given("mm", "Tropical fresh-water freeboard")
    draft: float = given("m", "Maximum moulded summer draft")
    governs: str = given("", "The draft is limited by")
    bow_height: float = given("mm", "Bow height")
    required_bow_height: float = given("mm", "Required bow height")


def freeboard(ship: Ship, *, given: Mapping[str, Any] | None = None) -> Freeboard:
    """Compute the freeboards by the Load Line Convention.

    The length, the block coefficient, the sheer and the superstructures are measured on the ship. The keys `type` and
    `stringer` cannot be measured, so you must give them.

    Args:
        ship: The ship.
        given: Values that override the keys of `[freeboard]` in the ship file.

    Raises:
        InputError: An input is missing, or the ship's length is outside the convention's tables.
    """
    require_a_ship(ship)
    decks = (work := Working(ship, "freeboard", ship.inner.tables.freeboard, given)).decks
    if (kind := work.inputs.type) is None:
        raise work.missing("type", '"A" for a ship that carries only liquids in bulk, or "B"')
    size = _size(work, decks)
    cover = cover_of(work, decks, size.fore - size.length, size.fore, size.breadth)
    effective = work.step(
        "effective_length", "Effective length of the superstructures, E", cover.length(weights=cover.effective), "m"
    )
    basic = _tabular(work, kind, size, effective) + _for_depth(work, size, cover)
    deduction, sheer = _deduction(work, kind, size, cover, effective), sheer_of(work, decks, cover)
    work.clause = "Load lines, reg. 40"
    limits = {
        "corrections": work.step("corrected", "Freeboard with all corrections", basic - deduction + sheer, "mm"),
        "least freeboard": LEAST,
    }
    limits["bow height"] = (bow := for_the_bow(work, size, cover)).freeboard
    if kind == "B" and not work.inputs.tanker:
        limits["reserve buoyancy"] = for_the_reserve(work, size, cover, basic, max(limits.values()))

    work.clause, governs = "Load lines, reg. 40", max(limits, key=limits.__getitem__)
    summer = work.step("summer", f"Summer freeboard, set by the {governs}", limits[governs], "mm")
    if (draft := work.step("draft", "Maximum summer draft, moulded", size.depth - summer / 1000, "m")) <= 0:
        raise ship.inner.source.error(
            ("freeboard",), f"the freeboard of {summer:.0f} mm exceeds the depth. Check the depth and the units."
        )
    seasonal = work.step("seasonal", "Seasonal allowance, d/48", 1000 * draft / 48, "mm")
    mass = work.input(
        "displacement", "Displacement in sea water", "t", lambda: at_draft(work, ship.envelope, draft).displacement
    )
    tpc = work.input(
        "tpc", "Tonnes per centimetre immersion, TPC", "t/cm", lambda: at_draft(work, ship.envelope, draft).tpc
    )
    fresh, tropical = (
        work.step("fresh_water", "Fresh-water allowance, Δ/(40 TPC) cm", mass / (4 * tpc), "mm"),
        max(summer - seasonal, LEAST),
    )
    if (assigned := summer_draft(ship)) is not None and assigned > draft + 5e-4:
        work.warn(
            "too-deep",
            f"The ship's summer_draft of {assigned:g} m is more than the {draft:.3f} m that its freeboard allows. "
            "Reduce summer_draft, or check the inputs under [freeboard].",
        )
    work.findings += [*_not_applied(work, kind, size), Finding("not-covered", "note", NOT_COVERED)]
    return Freeboard(
        **work.fields(),
        type=kind,
        length=size.length,
        summer=summer,
        tropical=tropical,
        winter=summer + seasonal,
        winter_north_atlantic=summer + seasonal + (50 if size.length <= 100 else 0),
        fresh=summer - fresh,
        tropical_fresh=tropical - fresh,
        draft=draft,
        governs=governs,
        bow_height=1000 * (bow.deck - draft),
        required_bow_height=bow.least,
    )


def _size(work: Work, decks: Decks) -> LoadLineDimensions:
    ship, work.clause = work.ship, "Load lines, reg. 3"
    keel, hull = ship.inner.outside.keel, ship.inner.outside.solid("hull")
    draft = DEPTH_SHARE * work.input("least_depth", "Least moulded depth", "m", lambda: least_depth(ship, decks))
    at_draft(work, moulded(ship), work.step("d1", "Draft d1, 85 % of the least moulded depth", draft, "m"))
    waterline = outline(hull, 2, keel + draft)
    fore = work.input("stem", "x of the stem at d1, which is the FP", "m", lambda: waterline.bounds[2])

    def rule_length() -> float:
        whole = work.input(
            "waterline_length", "Length of the waterline at d1", "m", lambda: waterline.bounds[2] - waterline.bounds[0]
        )
        stock = ship.hull.ap if ship.hull.has_perpendiculars else None
        return max(
            WATERLINE_SHARE * whole,
            fore - work.input("rudder_stock", "x of the rudder stock, or of the AP", "m", lambda: stock, "given"),
        )

    length = work.input("length", "L: 96 % of the waterline, or stem to rudder stock if greater", "m", rule_length)
    middle = fore - length / 2
    breadth = work.input("breadth", "Moulded breadth amidships, B", "m", lambda: breadth_at(ship, middle))
    depth = work.input("depth", "Moulded depth amidships", "m", lambda: decks.z(middle) - keel)
    deck = work.input("stringer", "Thickness of the deck stringer plate", "mm", lambda: None)
    whole = work.step("freeboard_depth", "Depth for freeboard, D", depth + deck / 1000, "m")
    cb = work.input(
        "cb",
        "Block coefficient at d1",
        "",
        lambda: at_draft(work, moulded(ship), draft).volume / (length * breadth * draft),
    )
    return LoadLineDimensions(length, fore, breadth, depth, whole, draft, cb)


def _tabular(work: Work, kind: str, size: LoadLineDimensions, effective: float) -> float:
    """The tabular freeboard in mm, with the corrections for a short ship and for the block coefficient."""
    lengths, type_a, type_b = np.loadtxt(Path(__file__).with_name("freeboard.csv"), delimiter=",", skiprows=1).T
    if not lengths[0] <= size.length <= lengths[-1]:
        message = (
            f"the Load Line Convention's tables run from {lengths[0]:g} to {lengths[-1]:g} m, and L is "
            f"{size.length:.2f} m. National rules apply."
        )
        raise work.ship.inner.source.error(("freeboard", "length"), message)
    work.clause, (a, b) = (
        "Load lines, reg. 28",
        (float(np.interp(size.length, lengths, table)) for table in (type_a, type_b)),
    )
    found = work.step("tabular", f"Tabular freeboard, type {kind}", a if kind == "A" else b, "mm")
    if reduction := work.inputs.reduction:
        if kind == "A" or size.length <= 100:
            raise work.ship.inner.source.error(
                ("freeboard", "reduction"),
                "only a type B ship of over 100 m may have a reduced freeboard. Delete this key.",
            )
        work.clause = "Load lines, reg. 27"
        found -= work.step(
            "reduced",
            "Reduction towards type A",
            work.step("reduction", "Fraction of the difference between types B and A", reduction, "", "given")
            * (b - a),
            "mm",
        )
    if kind == "B" and size.length < 100:
        work.clause = "Load lines, reg. 29"
        found += work.step(
            "short_ship",
            "Addition under 100 m, 7.5 (100 − L)(0.35 − E/L)",
            7.5 * (100 - size.length) * max(0.35 - effective / size.length, 0),
            "mm",
        )
    work.clause = "Load lines, reg. 30"
    factor = work.step(
        "block_factor", "(Cb + 0.68)/1.36, for Cb from 0.68 to 1", (min(max(size.cb, 0.68), 1) + 0.68) / 1.36
    )
    return work.step("block_corrected", "Freeboard corrected for the block coefficient", found * factor, "mm")


def _for_depth(work: Work, size: LoadLineDimensions, cover: Cover) -> float:
    work.clause, middle, reach = "Load lines, reg. 31", size.fore - size.length / 2, 0.3 * size.length
    correction = (size.depth - size.length / 15) * min(size.length / 0.48, 250)
    if correction < 0:
        amidships = (cover.x[1:] > middle - reach + 1e-9) & (cover.x[:-1] < middle + reach - 1e-9)
        correction *= cover.of_the_height[amidships].min()
    return work.step(
        "depth_correction",
        "Depth correction, (D − L/15) R; a reduction needs 0.6 L of superstructure",
        correction,
        "mm",
    )


def _deduction(work: Work, kind: str, size: LoadLineDimensions, cover: Cover, effective: float) -> float:
    work.clause, forward = "Load lines, reg. 37", cover.at_the_end(-1)
    full = work.step("full_deduction", "Deduction for E = L", np.interp(size.length, *FULL_DEDUCTION), "mm")
    forecastle = work.step(
        "forecastle", "Effective length of the forecastle", np.diff(cover.x)[forward] @ cover.effective[forward], "m"
    )
    if kind == "B" and forecastle < SHORTEST_FORECASTLE * size.length:
        return work.step("deduction", "No deduction: type B, with a forecastle under 0.07 L", 0, "mm")
    share = work.step(
        "per_cent",
        "Percentage of that deduction, for E/L",
        np.interp(10 * effective / size.length, range(11), PER_CENT),
        "%",
    )
    return work.step("deduction", "Deduction for superstructures", full * share / 100, "mm")


def _not_applied(work: Work, kind: str, size: LoadLineDimensions) -> Iterator[Finding]:
    """Warnings of the clauses left out that this ship falls under, and that may call for a greater freeboard."""
    if work.inputs.reduction or (kind == "A" and size.length > UNFLOODED):
        reason = "this freeboard may be assigned only if the ship survives the damage that this regulation specifies."
        yield not_applied("Load lines regulation 27", reason)
    for name, bounds in work.ship.inner.outside.recess_bounds().items():
        if bounds[1, 2] > work.decks.z(bounds[:, 0]).min() - ON_THE_DECK:
            reason = f'the recess "{name}" reaches the freeboard deck, and its lost buoyancy adds to the freeboard.'
            yield not_applied("Load lines regulation 32-1", reason)
