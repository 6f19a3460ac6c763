"""The notes for the master: precautions, symbols, the criteria in words, and how to work a condition by hand."""

import math
from collections.abc import Iterator
from typing import Any

from hullgeom.buoyancy.hydrostatics import HydrostaticTable, hydrostatics
from hullgeom.core.constants import OWN_CLAUSE
from hullgeom.core.findings import fold
from hullgeom.report.booklet.by_hand import example
from hullgeom.report.booklet.document import Caution, Part, Subheading
from hullgeom.report.booklet.kg_limits import HOW_TO_READ, INTACT_ONLY
from hullgeom.report.booklet.parts import prose
from hullgeom.report.booklet.ship_results import ShipResults
from hullgeom.report.booklet.weight_lists import mass_decimals
from hullgeom.report.formatting import Grid, name_of
from hullgeom.report.trade_words import plain_id, rules_in_words
from hullgeom.stability.levers import KnTable

PRECAUTIONS = (
    "A ship that meets the criteria can still capsize. They do not replace good seamanship, or care for the weather, "
    "the speed and the course.",
    "The results hold only while the hull and the buoyant superstructures are closed weathertight, and while the cargo "
    "cannot move. Keep as few tanks slack as you can, and check the arrival condition as well as the departure.",
)
TERMS = {
    "AP, FP, Lpp": "The aft and the forward perpendicular, and the length between them.",
    "Draft": "The moulded draft, above z = 0. A draft mark reads from the underside of the keel, and so may read more.",
    "Trim": "The draft aft less the draft forward. It is positive by the stern.",
    "Heel": "It is positive to starboard.",
    "Displacement": "The mass of the ship with all that is aboard. The deadweight is this less the lightship.",
    "LCG, TCG, VCG": "The centre of gravity: forward of x = 0, to port of y = 0, and above z = 0.",
    "FSM": "The free-surface moment of a slack tank. The sum, divided by the displacement, is the free-surface "
    "correction.",
    "KG": "The VCG of the ship. The solid KG takes the liquids as frozen, and the corrected KG has the free-surface "
    "correction added.",
    "LCB, KB": "The centre of buoyancy: forward of x = 0, and above z = 0.",
    "LCF": "The centre of flotation, forward of x = 0. The ship trims about it.",
    "KMT, GM": "The height of the transverse metacentre above z = 0, and above the solid or the corrected KG.",
    "TPC, MTC": "The mass that sinks the ship by one centimetre, and the moment that changes her trim by one.",
    "GZ, KN": "The righting lever, and the lever that the ship would have with her centre of gravity at z = 0.",
    "Downflooding angle": "The heel at which water enters an opening that cannot be closed weathertight. The GZ curve "
    "counts only up to this angle. It is given for the worse side.",
    "Deck-edge angle": "The heel at which the edge of the deck reaches the water, for the worse side.",
    "Roll to windward": "The angle through which the weather criterion takes the ship to roll against the wind.",
}
# What each intact criterion measures. Its limit comes from the results, so that no figure is written twice.
MEANINGS = {
    "area-0-30": "The area under the GZ curve from upright to 30°, or to the downflooding angle if that is less.",
    "area-0-40": "The area under the GZ curve from upright to 40°, or to the downflooding angle if that is less.",
    "area-30-40": "The area under the GZ curve from 30° to 40°, or to the downflooding angle if that is less.",
    "area-to-max": "The area under the GZ curve from upright to its maximum, or to the angle that the rule sets.",
    "area-to-flooding": "The area under the GZ curve from upright to the downflooding angle.",
    "gz-30": "The maximum righting lever at a heel of 30° or more.",
    "gz-max": "The maximum righting lever.",
    "gz-at-t": "The righting lever at the greatest heel that the rule allows.",
    "angle-of-max": "The heel at which the righting lever is greatest.",
    "gm": "The metacentric height of the upright ship, corrected for free surfaces.",
    "range": "The range of heel over which the righting lever is positive.",
    "vanishing-angle": "The heel at which the righting lever falls to zero.",
    "flooding-angle": "The heel at which water enters an opening that cannot be closed weathertight.",
    "hatch-angle": "The heel at which water reaches a hatch that stays open while fishing.",
    "wind-heel": "The heel that a steady beam wind causes.",
    "wind-area-ratio": "The ship rolls to windward and is struck by a gust. Area b is the energy that she can absorb, "
    "and area a is the energy that she receives.",
    "pontoon-heel": "The heel that a steady beam wind causes. It may take half the freeboard at most.",
    "crowding-heel": "The heel when all passengers crowd to one side.",
    "turning-heel": "The heel in a turn at the service speed.",
    "grain-heel": "The heel after the grain has shifted.",
    "grain-area": "The area between the GZ curve and the heeling lever of the shifted grain.",
}
METHOD = (
    "1. List the lightship and every weight aboard, with its centre. Take each tank's mass, centre and FSM from its "
    "sounding table; between two rows, take the greater FSM. Add the masses to find the displacement. Add the moments, "
    "and divide each sum by the displacement to find LCG, TCG and VCG.",
    "2. Enter the hydrostatic table with the displacement, and read the even-keel draft, LCB, LCF, KMT and MTC. In "
    "water of another density, first multiply the displacement by {density:g} and divide it by that density. Use the "
    "result in place of the displacement in the formula for the trim, and for the cross curves.",
    "3. Trim = displacement × (LCB − LCG) / (100 × MTC). Draft aft = even-keel draft + trim × (LCF − AP) / Lpp. Draft "
    "forward = draft aft − trim. The draft amidships is the mean of the two.{load_line}",
    "4. Corrected KG = VCG + FSM / displacement, and corrected GM = KMT − corrected KG. The tangent of the list to "
    "port is {off_centre} / GM. If the ship would have a list, move weight across until she is upright, and start "
    "again. A list of a few degrees can make her fail the criteria.",
    "5. {limit}",
    "6. To draw the GZ curve, read KN from the cross curves at the displacement. For a heel to starboard, GZ = KN − "
    "corrected KG × sin(heel) + TCG × cos(heel). For a heel to port, subtract the last term instead. The curve ends "
    "at the downflooding angle, which stands beside KN if the ship has one.",
)
WITH_LIMITS = (
    "Read the maximum KG at the draft amidships and the trim from the chapter Limiting KG. The corrected KG must not "
    f"be above it. {HOW_TO_READ}"
)
WITHOUT_LIMITS = "This booklet has no table of the maximum KG, so check each criterion on the GZ curve of step 6."
FULL_CARGO = (
    "A cargo tank that is 98 % full or more still has a free-surface moment. Take it from a loading condition in which "
    "that tank is full."
)


def notes_chapter(
    results: ShipResults, upright: HydrostaticTable, cross: KnTable, *, is_symmetric: bool
) -> Iterator[Part]:
    """The notes, with an example from the ship's own conditions and the booklet's own tables."""
    ship, rules = results.ship, results.ship.inner.tables.rules
    yield from PRECAUTIONS
    yield Subheading("Symbols")
    yield (
        f"Lengths are in metres, masses in tonnes and angles in degrees. x runs forward, y to port and z up. The aft "
        f"perpendicular is at x = {ship.hull.ap:g} m, and the forward one at x = {ship.hull.fp:g} m."
    )
    yield prose({"Symbol": TERMS, "Meaning": TERMS.values()})
    if criteria := {
        table.names[0]: table.to_records()[0]["criteria"] for table in results.floated if table.criteria[0]
    }:
        yield Subheading("The criteria in words")
        yield (
            f"The criteria come from: {rules_in_words(rules.intact) or 'the limits that are set for this ship'}. Each "
            "is checked for a heel to both sides, unless it is for one side only, and the worse side counts."
        )
        yield _in_words(criteria)
    yield Subheading("How to work a condition by hand")
    words = {"density": upright.density, "limit": WITH_LIMITS if results.known_limits else WITHOUT_LIMITS}
    words |= {"load_line": _load_line(results), "off_centre": "TCG" if is_symmetric else "(TCG − TCB)"}
    yield from (step.format_map(words) for step in METHOD)
    if any(liquid.is_full_cargo for condition in results.conditions for liquid in condition.load.liquids):
        yield FULL_CARGO
    if results.known_limits and results.has_damage_rules:
        yield Caution(INTACT_ONLY)
    yield from example(results, upright, cross)


def _load_line(results: ShipResults) -> str:
    if results.deepest_draft == math.inf:
        return ""
    most = hydrostatics(results.ship, results.deepest_draft).displacement
    return (
        f" In a summer zone, in water of {results.ship.density:g} t/m³, it must not be more than the "
        f"{results.name_of_the_deepest_draft}, which is {results.deepest_draft:.3f} m. In lighter water the ship may "
        f"lie deeper, but she must not displace more than {most:.{mass_decimals(most)}f} t."
    )


def _in_words(criteria: dict[str, list[dict[str, Any]]]) -> Grid:
    """A row for each criterion of any condition, with its limit. One that only some conditions have names these."""
    alike: dict[tuple[str, str, str], dict[str, dict[str, Any]]] = {}
    for condition, found in criteria.items():
        for criterion in found:
            alike.setdefault((name_of(criterion), criterion["clause"], criterion["bound"]), {})[condition] = criterion
    firsts = [next(iter(found.values())) for found in alike.values()]
    only = ["" if len(found) == len(criteria) else f" It applies to: {fold(found)}." for found in alike.values()]
    return prose(
        {
            "Criterion": map(name_of, firsts),
            "Limit": (_limit([*found.values()]) for found in alike.values()),
            "Clause": (criterion["clause"] for criterion in firsts),
            "What it measures": (_meaning(criterion) + rest for criterion, rest in zip(firsts, only, strict=True)),
        }
    )


def _meaning(criterion: dict[str, Any]) -> str:
    """What a criterion measures. A limit of the ship file that cites a clause has only its name as its description."""
    if criterion["clause"] == OWN_CLAUSE:
        return f"{criterion['description']}. The limit is set for this ship."
    if criterion["id"].startswith(criterion["description"]):
        return "The limit is set for this ship."
    return MEANINGS[plain_id(criterion["id"])]


def _limit(criteria: list[dict[str, Any]]) -> str:
    limits = {f"{criterion['required']:.6g}" for criterion in criteria if criterion["required"] is not None}
    if len(limits) != 1:
        return "See each condition"
    bound, unit = "At least" if criteria[0]["bound"] == "min" else "At most", criteria[0]["unit"]
    return f"{bound} {limits.pop()}{'°' if unit == 'deg' else f' {unit}'}".strip()
