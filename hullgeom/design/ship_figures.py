"""What the cost rests on: the ship's dimensions, masses and installed power."""

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.design.cost_methods import HORSEPOWER, SMALL_TANKER, CostMethod, CostWork
from hullgeom.design.lightship import WeightTable, weight_table
from hullgeom.rules.ranges import on_ranges
from hullgeom.rules.statutory.inclining_weights import lightship_in_the_file
from hullgeom.rules.working import summer_draft

FEET_IN_A_METRE = 3.2808  # Rounded as the theses' results need it.
# Each method comes from one ship. It is trusted up to this factor from that ship's steel and power.
NEAR = 2
# The formulas for the lightship are good to about a tenth. An estimate farther from the file's is in doubt.
LIGHTSHIP_AGREES = 0.15
# Steel and outfit are at least this share of a cargo ship's lightship.
LEAST_HULL_SHARE = 0.6
# The installed power and the shaft power differ by less than this share. Horsepower for kW would be more.
POWER_AGREES = 0.2
# A main dimension may be defined in several ways, which differ by less than this share.
DIMENSION_AGREES = 0.1
ROUNDED_DRAFT = 1e-3  # A draft is given to the millimetre.


class ShipFigures(NamedTuple):
    """In m, t and kW. The lightship is NaN if it is neither known nor needed."""

    length: float
    breadth: float
    depth: float
    draft: float
    steel: float
    outfit: float
    lightship: float
    power: float

    @property
    def block(self) -> float:
        """L B D, in m³."""
        return self.length * self.breadth * self.depth

    @property
    def cubic_number(self) -> float:
        """L B D, in units of 100,000 ft³."""
        return self.block * FEET_IN_A_METRE**3 / 1e5

    @property
    def horsepower(self) -> float:
        """The installed power, in metric horsepower."""
        return self.power / HORSEPOWER


def figures_of(work: CostWork, method: CostMethod) -> ShipFigures:
    """The figures that were given, or else those measured and estimated."""
    ship, hull, work.clause = work.ship, work.ship.hull, "Ship"
    length = _dimension(work, "length", "Length between perpendiculars, L", hull.lpp)
    breadth = _dimension(work, "breadth", "Moulded breadth, B", float(np.ptp(hull.bounds[:, 1])))
    deck = float(work.decks.z(hull.midship))
    depth = _dimension(work, "depth", "Moulded depth amidships, D", deck - ship.inner.outside.keel)
    draft = work.input("draft", "Draft; by default the ship's summer_draft", "m", lambda: summer_draft(ship), "given")
    work.require_afloat(draft, depth)
    if (summer := summer_draft(ship)) is not None and draft > summer + ROUNDED_DRAFT:
        work.warn("overloaded", f"A draft of {draft:g} m is deeper than the summer draft of {summer:g} m. Correct it.")
    power = _installed_power(work)
    figures = ShipFigures(length, breadth, depth, draft, *_masses(work), power)
    if method is SMALL_TANKER:
        work.step("horsepower", "Installed power in metric horsepower", figures.horsepower, "hp")
    work.step("cubic_number", "Cubic number, CN = L B D in 100,000 ft³", figures.cubic_number)
    work.findings += on_ranges(
        f"{method.title}, which come from one ship",
        ("the steel in t", figures.steel, round(method.steel / NEAR), round(method.steel * NEAR)),
        ("the installed power in kW", power, round(method.power / NEAR), round(method.power * NEAR)),
    )
    return figures


def _dimension(work: CostWork, key: str, description: str, measured: float) -> float:
    value = work.input(key, description, "m", lambda: measured)
    if abs(value - measured) > DIMENSION_AGREES * measured:
        work.warn(
            "dimension-differs",
            f"The {key} is given as {value:g} m, and the hull's is {measured:.5g} m. Correct it, or delete it.",
        )
    return value


def _installed_power(work: CostWork) -> float:
    listed = work.ship.inner.tables.weights.power or None
    power = work.input("power", "Installed power", "kW", lambda: listed, "given")
    if listed is not None and abs(power / listed - 1) > POWER_AGREES:
        message = f"The cost is for {power:.0f} kW, and [weights] has {listed:.0f} kW. Check that both are in kW."
        work.findings.append(Finding("power-differs", "note", message))
    return power


def _masses(work: CostWork) -> tuple[float, float, float]:
    """The steel, the outfit and the lightship."""
    estimate, inputs = cache(lambda: _estimate(work)), work.inputs
    is_estimated = inputs.steel is None or inputs.outfit is None
    steel = work.input("steel", _described("Steel, Ws", inputs.steel), "t", lambda: estimate().steel)
    outfit = work.input("outfit", _described("Outfit, Wo", inputs.outfit), "t", lambda: estimate().outfit)
    listed = lightship_in_the_file(work.ship)
    if inputs.lightship is None and listed is None:
        if inputs.payload is not None and not (is_estimated and estimate().machinery):
            return steel, outfit, math.nan
        if not estimate().machinery:
            raise work.missing("lightship", "the file has no [lightship], and [weights] has no power to estimate it by")
        lightship = work.input("lightship", _described("Lightship", None), "t", lambda: estimate().lightship)
    else:
        lightship = work.input("lightship", "Lightship", "t", lambda: listed and listed.mass, "given")
        if is_estimated and estimate().machinery and abs(estimate().lightship / lightship - 1) > LIGHTSHIP_AGREES:
            work.warn(
                "masses-differ",
                f"The steel or the outfit is from an estimate whose lightship is {estimate().lightship:.0f} t, and the "
                f"ship's own is {lightship:.0f} t. The building cost may be wrong in the same proportion. Give steel "
                "and outfit under [cost].",
            )
            return steel, outfit, lightship
    if not LEAST_HULL_SHARE * lightship <= steel + outfit <= lightship:
        work.warn(
            "masses-differ",
            f"Steel and outfit come to {steel + outfit:.0f} t, which is not consistent with a lightship of "
            f"{lightship:.0f} t. Check steel, outfit and the lightship.",
        )
    return steel, outfit, lightship


def _described(mass: str, given: float | None) -> str:
    return f"{mass}, as `weights` estimates it" if given is None else mass


def _estimate(work: CostWork) -> WeightTable:
    """The estimate of the lightship. Where `[weights]` has no power, it leaves out the machinery."""
    ship = work.ship
    given = {"power": ship.inner.tables.weights.power or 0}
    if ship.inner.tables.summer_draft is None and ship.inner.tables.weights.draft is None:
        given["draft"] = work.inputs.draft or 0
    try:
        estimate = weight_table(ship, given=given)
    except InputError as error:
        raise ship.inner.source.error(
            ("cost",),
            "the masses cannot be estimated. Give steel, outfit and, if the file has none, lightship under [cost]; "
            f"or make `hullgeom weights` run, which says: {error}",
        ) from None
    work.findings += [finding for finding in estimate.findings if finding.code != "estimate"]
    return estimate
