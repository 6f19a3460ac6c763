"""The rule sets for special ships, against the closed forms of a wall-sided box."""

import re
from typing import get_args

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

import hullgeom
from hullgeom.rules.intact.intact_stability import INTACT_RULES
from hullgeom.ship.schema.conditions import IntactRule
from shapes import box, codes, message
from vessels import by_id, plain_gz
from wall_sided import KM, MASS, area, deep_box, gz, heel_under, loaded, measured, vent, weighing

CARGO = [{"name": "cargo", "profile": [[10, 20], [90, 20], [90, 25], [10, 25]]}]
BALLAST = {"name": "wing", "group": "Water ballast", "x": [40, 60], "z": [0, 2]}
PASSENGERS = {"count": 1000, "mass": 0.084, "areas": [{"x": [0, 100], "y": [-8, 8]}]}


def checked(rule, *conditions, flooding=42, rules=None, **tables):
    ship = deep_box(*conditions, flooding=flooding, rules={"intact": [rule], **(rules or {})}, **tables)
    return hullgeom.intact_stability(ship)


def on_the_barge(barge, rule, mass, kg, rules=None, **tables):
    tables |= {"conditions": [weighing(mass, kg)], "rules": {"intact": [rule], **(rules or {})}}
    return hullgeom.intact_stability(hullgeom.build_ship(tables, hull=barge))


def peak_of_the_barge(mass, kg):
    return minimize_scalar(lambda heel: -plain_gz(heel, mass, (0, kg)), bounds=(5, 60), options={"xatol": 1e-7}).x


def area_of_the_barge(low, high, mass, kg):
    """In m·deg."""
    return quad(lambda heel: plain_gz(heel, mass, (0, kg)), low, high)[0]


def usual(gm, flooding=42):
    areas = {"area-0-30": area(0, 30, gm), "area-0-40": area(0, 40, gm), "area-30-40": area(30, 40, gm)}
    return areas | {"gz-30": gz(flooding, gm), "angle-of-max": flooding, "gm": gm}


def test_the_ship_file_can_name_every_set():
    assert set(get_args(IntactRule)) == set(INTACT_RULES)


def test_timber_asks_for_less_gm_and_more_lever():
    result = checked("is2008-timber", loaded(0.12, windage=CARGO), loaded(0.7, "stiff"), flooding=36)
    actual, required = measured(result)
    assert actual == approx({"area-0-40": area(0, 36, 0.12), "gz-max": gz(36, 0.12), "gm": 0.12}, abs=1e-5)
    assert (required, result.status) == ({"area-0-40": 0.08, "gz-max": 0.25, "gm": 0.1}, ("pass", "pass"))
    assert '"stiff" has no deck cargo' in message(result, "rule-range")
    assert "at most 0.60 m" in message(result, "stiff")
    assert '"a"' not in message(result, "rule-range") + message(result, "stiff")


def test_a_timber_carrier_without_its_timber_is_held_to_the_general_criteria():
    result = checked("is2008-timber", loaded(0.12, timber=True), loaded(0.12, "ballast"))
    assert ([by_id(result, row)["gm"].required for row in (0, 1)], result.status) == ([0.1, 0.15], ("pass", "fail"))
    assert "rule-range" not in codes(result)


def test_a_deck_cargo_that_is_said_to_be_no_timber_is_held_to_the_general_criteria():
    result = checked("is2008-timber", loaded(0.12, timber=False, windage=CARGO))
    assert (by_id(result)["gm"].required, result.passed) == (0.15, False)


def test_the_limiting_kg_is_that_for_timber_only_if_every_condition_has_it():
    def least_gm(rule, *conditions):
        ship = checked(rule, loaded(0.12, timber=True), *conditions).ship
        return hullgeom.limit_kg_table(ship, 10).gm[0]

    assert least_gm("is2008-timber") == approx(0.1, abs=1e-4)
    assert least_gm("is2008-timber", loaded(1, "ballast")) == approx(least_gm("is2008-general"), abs=1e-4)


def test_a_fishing_vessel_needs_more_gm_unless_it_is_lowered():
    result = checked("is2008-fishing", loaded(0.3))
    actual, required = measured(result)
    assert (actual, required["gm"], result.status) == (approx(usual(0.3), abs=1e-4), 0.35, ("fail",))
    assert checked("is2008-fishing", loaded(0.3), rules={"fishing_gm": 0.15}).passed


def test_a_short_fishing_vessel_may_lower_its_gm_only_with_a_complete_superstructure():
    short = {"hull": box((20, -10, 0), (80, 10, 20))}
    with pytest.raises(hullgeom.InputError, match=r"rules.fishing_gm: .* 60 m long"):
        checked("is2008-fishing", weighing(12300, 8), rules={"fishing_gm": 0.2}, **short)
    rules = {"fishing_gm": 0.2, "complete_superstructure": True}
    assert by_id(checked("is2008-fishing", weighing(12300, 8), rules=rules, **short))["gm"].required == 0.2


@pytest.mark.parametrize(("angle", "status"), [(19, "fail"), (21, "pass")])
def test_an_open_fish_hatch_stays_dry_to_20_degrees(angle, status):
    openings = [vent(42), vent(angle, "hatch 1", kind="weathertight")]
    result = checked("is2008-fishing", loaded(1), rules={"fish_hatches": "hatch*"}, openings=openings)
    assert (by_id(result)["hatch-angle"].actual, result.status) == (approx(angle, abs=1e-4), (status,))


def test_a_pontoon_may_lose_half_its_freeboard_to_the_wind():
    result = checked("is2008-pontoon", loaded(0.5, windage=CARGO), speed=8)
    lever = 540 * (1000 * 10 + 400 * 17.5) / (9810 * MASS)
    actual, required = measured(result)
    expected = {"area-to-max": area(0, 42, 0.5), "pontoon-heel": heel_under(lambda _: lever, 0.5), "range": 42}
    assert actual == approx(expected, abs=1e-4)
    assert required == approx({"area-to-max": 0.08, "pontoon-heel": np.degrees(np.arctan(10 / 20)), "range": 20})
    assert "without propulsion" in message(result, "rule-range")


def test_a_pontoon_s_area_ends_at_its_peak_and_its_range_where_gz_vanishes(barge):
    actual, required = measured(on_the_barge(barge, "is2008-pontoon", 16400, 7.5))
    vanishing = brentq(lambda heel: plain_gz(heel, 16400, (0, 7.5)), 15, 80)
    to_the_peak = np.radians(area_of_the_barge(0, peak_of_the_barge(16400, 7.5), 16400, 7.5))
    assert (actual["area-to-max"], actual["range"]) == (approx(to_the_peak, abs=1e-5), approx(vanishing, abs=1e-3))
    assert required["pontoon-heel"] == approx(np.degrees(np.arctan(2 / 20)))


def test_a_container_ship_s_limits_are_divided_by_its_form_factor():
    conditions = loaded(0.5), loaded(0.5, "own", form_factor=0.05)
    result = checked("is2008-container", *conditions, rules={"form_factor": [[8, 0.08], [12, 0.12]]})
    actual, required = measured(result)
    expected = {key: value for key, value in usual(0.5).items() if key not in ("gm", "angle-of-max")}
    assert actual == approx(expected | {"gz-max": gz(42, 0.5), "area-to-flooding": area(0, 42, 0.5)}, abs=1e-5)
    assert [*required.values()] == approx([0.09, 0.16, 0.06, 0.33, 0.42, 0.29])
    assert [*measured(result, 1)[1].values()] == approx([0.18, 0.32, 0.12, 0.66, 0.84, 0.58])
    assert "over 100 m" in message(result, "rule-range")


def test_a_container_ship_never_passes_without_its_form_factor():
    with pytest.raises(hullgeom.InputError, match=r"rules\.form_factor: is2008-container needs"):
        checked("is2008-container", loaded(2))
    beyond = checked("is2008-container", loaded(2), rules={"form_factor": [[4, 0.08], [9, 0.12]]})
    assert (beyond.status, beyond.passed) == (("not-evaluated",), False)


def test_a_limiting_kg_does_not_take_a_condition_s_form_factor_to_another_draft():
    def limits(**keys):
        rules = {"intact": ["is2008-container"], "form_factor": 0.1}
        lightship = {"weights": [{"name": "steel", "mass": 500, "cog": [50, 0, 8]}]}
        ship = deep_box(weighing(MASS - 500, 7, windage=CARGO, **keys), rules=rules, lightship=lightship)
        return hullgeom.limit_kg_table(ship, [7, 10])

    plain, own = limits(), limits(form_factor=0.05)
    assert (own.kg[0], own.kg[1] < plain.kg[1] - 0.5) == (plain.kg[0], True)
    assert area(0, 42, KM - plain.kg[1]) == approx(0.29, abs=1e-4)
    assert "taken as it is given" in message(plain, "limit-basis")


def test_a_supply_vessel_needs_more_area_the_earlier_its_peak(barge):
    result, peak = on_the_barge(barge, "is2008-supply", 16400, 6), peak_of_the_barge(16400, 6)
    actual, required = measured(result)
    assert 15 < peak < 30
    assert actual["area-to-max"] == approx(np.radians(area_of_the_barge(0, peak, 16400, 6)), abs=1e-5)
    least = {"area-to-max": 0.055 + 0.001 * (30 - peak), "area-30-40": 0.03, "gz-30": 0.2, "angle-of-max": 15}
    assert required == approx(least | {"gm": 0.15}, abs=1e-5)
    assert (result.passed, "rule-range" in codes(result)) == (True, False)
    assert "120 m long" in message(
        checked("is2008-supply", loaded(1), hull=box((-10, -9, 0), (110, 9, 20))), "rule-range"
    )


def test_marpol_takes_every_ballast_tank_to_be_slack():
    rise = 1.025 * 20 * 20**3 / 12 / MASS
    ballast = weighing(MASS - 820, (MASS * (KM - 1) - 820) / (MASS - 820), "full", fill={"wing": 100})
    result = checked("marpol-27", loaded(1), ballast, loaded(0.8, "port", in_port=True), spaces=[BALLAST])
    assert [measured(result, row)[0] for row in (0, 1)] == [approx(usual(1 - rise), abs=1e-4)] * 2
    assert (measured(result, 2), result.gm[0]) == ((approx({"gm": 0.8 - rise}), {"gm": 0.15}), approx(1))
    assert result.status == ("pass", "pass", "fail")


def test_marpol_counts_no_free_surface_twice_and_takes_a_full_tank_s_upright():
    tanks = [BALLAST, {"name": "oil", "x": [40, 60], "z": [2, 7], "cargo": True, "density": 0.9}]
    load = weighing(18000, 6, fill={"wing": 50, "oil": 99}, free_surface="moment")
    result = checked("marpol-27", load, spaces=tanks, deadweight=4000)
    surfaces = (1.025 + 0.9) * 20 * 20**3 / 12 / result.displacement[0]
    assert by_id(result)["gm"].actual == approx(result.gm_solid[0] - surfaces)
    assert by_id(result)["gm"].actual < result.gm[0] - 0.1
    assert "4000 t" in message(result, "rule-range")


@pytest.mark.parametrize("percent", [2, 99])
def test_marpol_gives_no_credit_for_a_surface_that_meets_the_top_or_the_bottom(percent):
    rise, water = 1.025 * 20 * 20**3 / 12 / MASS, 8.2 * percent
    load = weighing(MASS - water, (MASS * (KM - 1) - water * percent / 100) / (MASS - water), fill={"wing": percent})
    assert measured(checked("marpol-27", load, spaces=[BALLAST]))[0] == approx(usual(1 - rise), abs=1e-4)


def test_marpol_warns_if_it_finds_no_ballast_tank():
    assert "ballast_tanks" in message(checked("marpol-27", loaded(1)), "slack-ballast")
    assert "slack-ballast" not in codes(checked("marpol-27", loaded(1), rules={"ballast_tanks": []}))


def test_the_worked_weather_criterion_of_the_cfr(barge):
    """Lpp 100 m, exposed, A 600 m², H 5 m, 8200 t and T 14°."""
    actual, required = measured(on_the_barge(barge, "cfr-170.170", 8200, 6))
    assert required == approx({"gm": 0.0893, "gz-at-t": 0.0893 * np.sin(np.radians(14))}, abs=5e-5)
    assert actual == approx({"gm": 2 + 400 / 48 - 6, "gz-at-t": plain_gz(14, 8200, (0, 6))})


@pytest.mark.parametrize(
    ("rules", "pressure", "tangent"),
    [({"waters": "partly-protected"}, 0.036, 0.1), ({"waters": "protected", "sailing": True}, 0.028, 0.2)],
)
def test_the_cfr_s_wind_may_use_half_the_freeboard_or_all_under_sail(barge, rules, pressure, tangent):
    required = by_id(on_the_barge(barge, "cfr-170.170", 16400, 6, rules))["gm"].required
    assert required == approx((pressure + (100 / 1309) ** 2) * 200 * 5 / (16400 * tangent))


def test_the_cfr_s_gm_is_not_enough_if_the_lever_at_t_falls_short():
    listing = checked("cfr-170.170", loaded(0.5, y=0.15))
    lever = by_id(listing)["gz-at-t"]
    assert (by_id(listing)["gm"].status, lever.status, lever.side) == ("pass", "fail", "port")
    assert lever.actual == approx(gz(14, 0.5) - 0.15 * np.cos(np.radians(14)))
    assert "downflooding angle of 10.0°" in by_id(checked("cfr-170.170", loaded(1), flooding=10))["gz-at-t"].note


def test_the_cfr_s_passengers_stand_at_two_thirds_of_one_side_s_centre(barge):
    result = checked("cfr-171.050", loaded(0.5), passengers=PASSENGERS)
    least = 84 / MASS * 2 / 3 * 4 / np.tan(np.radians(14))
    assert measured(result) == (
        approx({"gm": 0.5, "gz-at-t": gz(14, 0.5)}),
        approx({"gm": least, "gz-at-t": least * np.sin(np.radians(14))}),
    )
    deep = on_the_barge(barge, "cfr-171.050", 16400, 6, passengers={"count": 1000, "deck_centre": 5})
    assert by_id(deep)["gm"].required == approx(75 / 16400 * 2 / 3 * 5 / 0.2)
    assert ("passenger-mass" in codes(deep), "passenger-mass" in codes(result)) == (True, False)


@pytest.mark.parametrize(
    ("tables", "key"), [({}, "passengers"), ({"passengers": {"count": 9}}, "passengers.deck_centre")]
)
def test_the_cfr_s_passengers_must_be_given(tables, key):
    with pytest.raises(hullgeom.InputError, match=re.escape(f"{key}: cfr-171.050 needs")):
        checked("cfr-171.050", loaded(1), **tables)


def test_the_cfr_s_usual_form_is_measured_in_metre_degrees():
    result = checked("cfr-170.173", loaded(0.5))
    actual, required = measured(result)
    assert actual == approx({k: np.degrees(v) if "area" in k else v for k, v in usual(0.5).items()}, abs=1e-4)
    assert [*required.values()] == [3.15, 5.15, 1.72, 0.2, 25, 0.15]
    assert {criterion.clause for criterion in result.criteria[0]} == {"46 CFR 170.173(b)"}
    assert "under 100 m" in message(result, "rule-range")


def test_the_cfr_lets_an_early_peak_make_up_with_area(barge):
    result, peak = on_the_barge(barge, "cfr-170.173", 16400, 6), peak_of_the_barge(16400, 6)
    found = by_id(result)["area-to-max"]
    assert (peak < 25, result.passed, found.clause) == (True, True, "46 CFR 170.173(c)")
    expected = area_of_the_barge(0, peak, 16400, 6), 3.15 + 0.057 * (30 - peak)
    assert (found.actual, found.required) == approx(expected, abs=1e-3)


@pytest.mark.parametrize(("waters", "least"), [("partly-protected", [35, 20, 4.572]), ("protected", [25, 15, 3.048])])
def test_the_cfr_asks_less_in_sheltered_waters(waters, least):
    result = checked("cfr-170.173", loaded(1.5), flooding=22, rules={"waters": waters})
    actual, required = measured(result)
    assert ([*required.values()], result.passed) == (approx(least), True)
    assert [*actual.values()] == approx([90, 22, np.degrees(area(0, 22, 1.5))], abs=1e-4)
    assert not checked("cfr-170.173", loaded(1.5), flooding=22).passed
    assert not checked("cfr-170.173", loaded(-0.01), flooding=25, rules={"waters": waters}).passed


@pytest.mark.parametrize("order", [1, -1])
def test_of_two_criteria_with_one_id_the_worse_keeps_it(order):
    result = hullgeom.intact_stability(deep_box(loaded(0.3)), rules=["is2008-general", "is2008-fishing"][::order])
    found = by_id(result)
    assert len(found) == len(result.criteria[0]) == 12
    assert (found["gm"].required, found["gm"].status, found["gm (is2008-general)"].status) == (0.35, "fail", "pass")


NEW_SETS = [rule for rule in get_args(IntactRule)[4:] if rule != "grain"]
INPUTS = {"rules": {"form_factor": 0.1}, "spaces": [BALLAST], "passengers": PASSENGERS}


@pytest.mark.parametrize("rule", NEW_SETS)
def test_a_condition_passes_just_below_the_limiting_kg_and_fails_just_above(rule):
    kg = hullgeom.limit_kg_table(deep_box(flooding=36, **INPUTS), 10, rules=rule).kg.item()
    ship = deep_box(weighing(MASS, kg - 1e-4), weighing(MASS, kg + 1e-3, "above"), flooding=36, **INPUTS)
    if kg < KM - 1e-6:
        assert hullgeom.intact_stability(ship, rules=rule).status == ("pass", "fail")
    else:  # The set has no limit on GM, and the limiting KG stops at the metacentre.
        assert (rule, hullgeom.intact_stability(ship, rules=rule).status[0]) == ("is2008-pontoon", "pass")


@pytest.mark.parametrize("rule", NEW_SETS)
def test_a_ship_that_capsizes_passes_no_set(barge, rule):
    tables = {key: value for key, value in INPUTS.items() if key != "rules"}
    result = on_the_barge(barge, rule, 16400, 12, INPUTS["rules"], **tables)
    assert (result.status, "fail" in {criterion.status for criterion in result.criteria[0]}) == (("fail",), True)
