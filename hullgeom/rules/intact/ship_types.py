"""IS Code 2008: timber carriers (A 3.3), and the fishing vessels, pontoons, container and supply ships of B 2."""

import math
from dataclasses import replace

import numpy as np

from hullgeom.core.constants import GRAVITY
from hullgeom.core.findings import Finding
from hullgeom.rules.case import Case, points_of
from hullgeom.rules.criterion import Criterion, Requirement, outside_its_range, to_both_sides, under_clause
from hullgeom.rules.intact import general
from hullgeom.rules.intact.heeled import OVERCOME, Heeled, half_freeboard_angle, heeled_by
from hullgeom.rules.intact.weather import side_of
from hullgeom.ship.schema.conditions import FISHING_GM
from hullgeom.ship.validation import matching
from hullgeom.stability.curve import BEAM_ENDS, LeverCurve
from hullgeom.stability.heeling import HeelingLever

TIMBER, FISHING, PONTOON = "IS 2008 A 3.3.2", "IS 2008 B 2.1.3", "IS 2008 B 2.2.4"
CONTAINER, SUPPLY = "IS 2008 B 2.3.2", "IS 2008 B 2.4.5"

TIMBER_AREA = replace(general.AREA_40, clause=TIMBER, required=0.08)
TIMBER_GZ = Requirement("gz-max", TIMBER, "Maximum GZ", "m", "min", 0.25)
TIMBER_GM = replace(general.GM, clause=TIMBER, required=0.1)
# With a GM above this share of the breadth, the roll is hard on the lashings of the timber.
STIFF = 0.03

FISH_HATCHES = Requirement("hatch-angle", "IS 2008 B 2.1", "Immersion angle of the fish hatches", "deg", "min", 20)
# From this length on, a fishing vessel's least GM may be lowered.
LONG_FISHING_VESSEL = 70.0

PONTOON_AREA = Requirement("area-to-max", PONTOON, "Area to maximum GZ", "m·rad", "min", 0.08)
PONTOON_HEEL = Requirement("pontoon-heel", PONTOON, "Angle of heel in a wind of 540 Pa", "deg", "max", BEAM_ENDS)
PONTOON_RANGE = Requirement("range", PONTOON, "Range of positive stability", "deg", "min", 20)
PONTOON_WIND = 540.0

# Each of these is divided by the form factor.
CONTAINER_LIMITS = (
    replace(general.AREA_30, clause=CONTAINER, required=0.009),
    replace(general.AREA_40, clause=CONTAINER, required=0.016),
    replace(general.AREA_30_40, clause=CONTAINER, required=0.006),
    replace(general.GZ_30, clause=CONTAINER, required=0.033),
    Requirement("gz-max", CONTAINER, "Maximum GZ", "m", "min", 0.042),
    Requirement("area-to-flooding", CONTAINER, "Area to downflooding", "m·rad", "min", 0.029),
)
SHORTEST_CONTAINER_SHIP = 100.0
# A draft that is typed to the centimetre is within the table of form factors.
ROUNDED_DRAFT = 0.005
SUPPLY_LENGTHS = 24.0, 100.0


def timber(case: Case) -> list[Criterion]:
    """The criteria for a ship with a secured deck cargo of timber, in place of the general ones.

    If the file says of any condition whether it has timber, those that do not say so get the general criteria.
    """
    load, gm, conditions = case.afloat.load, case.afloat.at(0).gm, case.ship.inner.tables.conditions
    is_stated = any("timber" in condition.model_fields_set for condition in conditions)
    without = [condition.name for condition in conditions if is_stated and not condition.timber]
    if without and not load.timber:
        if load.is_bare:
            message = (
                f'The maximum KG also meets is2008-general, since "{without[0]}" has no timber. For the maximum KG '
                "with timber only, use a ship file in which every condition has timber."
            )
            case.findings.append(Finding("limit-basis", "note", message))
        return general.general(case)

    def check(curve: LeverCurve) -> list[Criterion]:
        return [TIMBER_AREA.met_by(case.area(curve, 0, 40)), TIMBER_GZ.met_by(general.greatest_lever(case, curve))]

    if load.is_bare:
        message = "is2008-timber holds only with timber on deck. For the ship without it, use is2008-general."
        case.findings.append(Finding("limit-basis", "warning", message))
    elif not load.is_trial:
        if not (load.timber or load.windage):
            case.findings.append(
                outside_its_range(
                    f'is2008-timber is for a ship with timber on deck, and "{load.name}" has no deck cargo. Give '
                    "timber = true in the conditions that carry timber; the others are then checked by the general "
                    "criteria."
                )
            )
        if gm > (advised := STIFF * np.ptp(case.ship.hull.bounds[:, 1])):
            message = (
                f'In "{load.name}" GM is {gm:.2f} m. With timber on deck the IS Code advises at most {advised:.2f} m, '
                "which is 3 % of the breadth, to limit the loads on the lashings."
            )
            case.findings.append(Finding("stiff", "note", message))
    return [*to_both_sides(case.curves, check), TIMBER_GM.met_by(gm)]


def fishing(case: Case) -> list[Criterion]:
    """The general criteria with a greater GM, and the angle at which the open fish hatches dip."""
    ship, rules = case.ship, case.ship.inner.tables.rules
    if rules.fishing_gm < FISHING_GM and ship.hull.lpp < LONG_FISHING_VESSEL and not rules.complete_superstructure:
        message = (
            f"a GM below {FISHING_GM:g} m needs a length of {LONG_FISHING_VESSEL:g} m or a complete superstructure, "
            f"and the ship is {ship.hull.lpp:.4g} m long. Delete fishing_gm, or give complete_superstructure = true."
        )
        raise ship.inner.source.error(("rules", "fishing_gm"), message)
    criteria = under_clause(FISHING, general.general(case, least_gm=rules.fishing_gm))
    if not rules.fish_hatches:
        return criteria
    openings = {opening.name: opening for opening in ship.inner.tables.openings}
    hatches = [openings[name] for pattern in rules.fish_hatches for name in matching(pattern, openings)]
    points = np.concatenate([points_of(hatches), points_of([h for h in hatches if h.symmetric]) * (1, -1, 1)])

    def check(curve: LeverCurve) -> list[Criterion]:
        angle = curve.immersion(points)
        return [FISH_HATCHES.met_by(BEAM_ENDS if angle is None else angle)]

    return [*criteria, *to_both_sides(case.curves, check)]


def pontoon_wind(case: Case, curve: LeverCurve) -> Heeled:
    """A pontoon under its wind, whose lever runs from the centre of the windage area to half the draft."""
    side = side_of(case)
    lever = PONTOON_WIND * side.area * (side.height + case.draft / 2) / (1000 * GRAVITY * case.afloat.mass)
    return heeled_by(case, curve, f"Wind of {PONTOON_WIND:g} Pa", HeelingLever(lever))


def pontoon(case: Case) -> list[Criterion]:
    """The criteria for an unmanned pontoon without propulsion."""

    def check(curve: LeverCurve) -> list[Criterion]:
        peak = general.peak_of(curve, case.flooding_angle(curve))
        return [
            PONTOON_AREA.met_by(None if peak is None else curve.area(0, peak)),
            PONTOON_HEEL.met_by(pontoon_wind(case, curve).heel, half_freeboard_angle(case, curve), OVERCOME),
            PONTOON_RANGE.met_by(None if curve.rest is None else max(case.end_of(curve) - max(curve.rest, 0), 0)),
        ]

    tables = case.ship.inner.tables
    if tables.speed is not None or (tables.passengers and tables.passengers.count):
        case.findings.append(
            outside_its_range(
                "is2008-pontoon is for an unmanned pontoon without propulsion, and this ship has a speed or "
                "passengers. If it is manned or self-propelled, use is2008-general or is2008-wide."
            )
        )
    return to_both_sides(case.curves, check)


def container(case: Case) -> list[Criterion]:
    """The criteria for a container ship of over 100 m, in place of the general ones."""
    if (length := case.ship.hull.lpp) <= SHORTEST_CONTAINER_SHIP:
        case.findings.append(
            outside_its_range(
                f"is2008-container is for ships of over {SHORTEST_CONTAINER_SHIP:g} m, and this one is {length:.4g} m "
                "long. Use is2008-general."
            )
        )
    if math.isnan(factor := _form_factor(case)):
        why = "The draft is outside the table of form_factor under [rules]. Extend that table."
        return [limit.unknown(why) for limit in CONTAINER_LIMITS]

    def check(curve: LeverCurve) -> list[Criterion]:
        values = (
            *(case.area(curve, *span) for span in ((0, 30), (0, 40), (30, 40))),
            general.lever_past_30(case, curve),
            general.greatest_lever(case, curve),
            None if curve.rest is None else curve.area(0, case.end_of(curve)),
        )
        return [
            limit.met_by(value, limit.required / factor, general.ends_early(case, curve))
            for limit, value in zip(CONTAINER_LIMITS, values, strict=True)
        ]

    return to_both_sides(case.curves, check)


def _form_factor(case: Case) -> float:
    """The condition's own form factor, or that of its draft; NaN if the table does not reach it."""
    load, table = case.afloat.load, case.ship.inner.tables.rules.form_factor
    if load.form_factor is not None:
        return load.form_factor
    if not table:
        message = (
            "is2008-container needs the form factor C of the IS Code's B 2.3.2.6. "
            "Give it as one number, or as pairs of a draft and C."
        )
        raise case.ship.inner.source.error(("rules", "form_factor"), message)
    if load.is_bare:
        message = (
            "The form factor of is2008-container is taken as it is given, though it changes with the draft and KG. "
            "Give form_factor for each draft, and recalculate it with the maximum KG in this table."
        )
        case.findings.append(Finding("limit-basis", "warning", message))
    (drafts, factors), draft = np.transpose(table), sum(case.afloat.drafts(case.afloat.at(0))) / 2
    is_covered = len(table) == 1 or drafts[0] - ROUNDED_DRAFT <= draft <= drafts[-1] + ROUNDED_DRAFT
    return float(np.interp(draft, drafts, factors)) if is_covered else math.nan


def supply(case: Case) -> list[Criterion]:
    """The equivalent criteria for an offshore supply vessel, whose curve may peak from 15° on."""
    if not SUPPLY_LENGTHS[0] <= (length := case.ship.hull.lpp) <= SUPPLY_LENGTHS[1]:
        case.findings.append(
            outside_its_range(
                f"is2008-supply is for ships from {SUPPLY_LENGTHS[0]:g} to {SUPPLY_LENGTHS[1]:g} m, and this one is "
                f"{length:.4g} m long. Ask the flag state whether it applies."
            )
        )
    return under_clause(SUPPLY, general.early_peak(case))
