import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

import hullgeom
from shapes import codes, message
from vessels import Raw, by_id, condition, house, intact_rules, plain_gz, table

VENT = table("openings", "vent", at=[50, 8, 11])
FLOODING = np.degrees(np.arctan(6 / 8))


def area(low, high, kg=6):
    return quad(lambda heel: plain_gz(heel, 10250, (0, kg)), low, high, points=[-26.565051, 26.565051])[0] * np.pi / 180


def heel_under(lever, kg=6):
    return brentq(lambda heel: plain_gz(heel, 10250, (0, kg)) - lever, 0, 25)


def test_the_general_criteria_are_solved_for_on_the_worse_side(ship):
    result = hullgeom.intact_stability(
        ship(VENT, table("openings", "door", at=[50, -10, 10], kind="weathertight"), condition())
    )
    found, peak = by_id(result), minimize_scalar(lambda heel: -plain_gz(heel, 10250, (0, 6)), (30, 35, 40))
    expected = {"area-0-30": area(0, 30), "area-0-40": area(0, FLOODING), "area-30-40": area(30, FLOODING)}
    expected |= {"gz-30": -peak.fun, "gm": 19 / 6}
    assert {key: found[key].actual for key in expected} == approx(expected, abs=1e-6)
    assert (found["angle-of-max"].actual, result.flooding_angle[0]) == approx((peak.x, FLOODING), abs=1e-3)
    assert (found["area-0-40"].side, found["area-0-30"].side, result.passed) == ("port", None, True)
    assert found["gm"].margin == approx(19 / 6 - 0.15)


def test_an_opening_that_floods_before_30_degrees_fails(ship):
    result = hullgeom.intact_stability(ship(table("openings", "a", at=[50, 10, 8]), condition()))
    assert (by_id(result)["area-30-40"].actual, result.status) == (0, ("fail",))


def test_the_weather_criterion_follows_the_rule_step_by_step(ship):
    cargo = Raw('[{ name = "boxes", profile = [[10, 10], [40, 10], [40, 15], [10, 15]] }]')
    result = hullgeom.intact_stability(
        ship(
            intact_rules("weather"),
            VENT,
            house("house", [0, 20], 15, buoyant=False),
            condition(windage=cargo),
            hull="bilge_keel_area = 35",
        )
    )
    lever = 504 * (500 * 5 + 200 * 10) / (9810 * 10250)
    period = 2 * (0.373 + 0.023 * 4 - 0.043) * 20 / np.sqrt(19 / 6)
    roll = 109 * 0.915 * 0.8 * np.sqrt(0.85 * np.interp(period, (8, 12), (0.093, 0.065)))
    steady, gust = heel_under(lever), heel_under(1.5 * lever)
    a = 1.5 * lever * np.radians(gust - steady + roll) - area(steady - roll, gust)
    b = area(gust, FLOODING) - 1.5 * lever * np.radians(FLOODING - gust)
    assert [*result.wind_area, *result.wind_lever, *result.roll_angle] == approx([700, lever, roll])
    assert [each.actual for each in result.criteria[0]] == approx([steady, b / a], rel=1e-5)
    assert "rule-range" in codes(result)


def test_a_low_deck_edge_tightens_the_heel_in_wind(ship):
    found = by_id(hullgeom.intact_stability(ship(intact_rules("weather"), condition(mass=18450))))
    assert found["wind-heel"].required == approx(0.8 * np.degrees(np.arctan(0.1)))


def test_passengers_crowd_to_one_side_and_the_ship_turns(ship):
    crowd = "[passengers]\ncount = 2400\nareas = [{ x = [0, 100], y = [-10, 10] }, { x = [0, 100], y = [-8, 6] }]\n"
    found = by_id(hullgeom.intact_stability(ship(intact_rules("passenger"), crowd, condition(), top="speed = 20")))
    assert (found["crowding-heel"].actual, found["crowding-heel"].side) == (
        approx(heel_under((120 * 8 + 60 * 7) / 10250)),
        "starboard",
    )
    assert found["turning-heel"].actual == approx(heel_under(0.2 * (20 * 1852 / 3600) ** 2 * 3.5 / 100 / 9.81))


@pytest.mark.parametrize("names", [("general", "passenger"), ()])
def test_what_is_not_evaluated_is_no_pass(ship, names):
    result = hullgeom.intact_stability(ship(intact_rules(*names), condition()))
    assert (result.status, result.passed) == (("not-evaluated",), False)
    assert "no-openings" in codes(result)


def test_a_wide_ship_may_peak_early(ship):
    loaded = ship(condition(mass=16400, cog=(50, 0, 6.5)))
    found = by_id(hullgeom.intact_stability(loaded, rules="is2008-wide"))
    peak = found["angle-of-max"].actual
    assert (15 < peak < 25, found["area-to-max"].required) == (True, approx(0.055 + 0.001 * (30 - peak)))
    assert not hullgeom.intact_stability(loaded).passed


def test_own_limits_hold_beside_the_rules(ship):
    limits = [
        table("limits", "deep", quantity="draft_aft", max=4.9, conditions=["b"]),
        table("limits", "early", quantity="area", between=[10, 45], to_flooding=True, min=0.1),
        table("limits", "range", quantity="range", min=60, to_flooding=False),
    ]
    result = hullgeom.intact_stability(ship(VENT, condition(), condition("b"), *limits))
    assert (result.status, by_id(result, 1)["deep"].margin) == (("pass", "fail"), approx(-0.1))
    assert by_id(result)["early"].actual == approx(area(10, FLOODING))
    assert by_id(result)["range"].actual == approx(brentq(lambda heel: plain_gz(heel, 10250, (0, 6)), 40, 89))


def test_a_peak_beyond_the_downflooding_angle_does_not_count(ship):
    pieces = house("house", [20, 80], 20, 5), condition(mass=15375, cog=(50, 0, 6.9))
    door = table("openings", "door", at=[50, 5, 13], symmetric=True)
    tight, flooding = (hullgeom.intact_stability(ship(*pieces, *more)) for more in ([], [door]))
    first_peak = minimize_scalar(lambda heel: -plain_gz(heel, 15375, (0, 6.9)), (15, 19, 24))
    assert (tight.passed, flooding.passed) == (True, False)
    assert (by_id(flooding)["angle-of-max"].actual, first_peak.x) == (
        approx(first_peak.x, abs=0.01),
        approx(19, abs=0.6),
    )
    assert by_id(flooding)["gz-30"].actual < by_id(tight)["gz-30"].actual / 2


def test_no_criterion_is_met_beyond_the_downflooding_angle(ship):
    flooding = np.degrees(np.arctan(0.1))
    limits = [
        table("limits", "range", quantity="range", min=30),
        table("limits", "peak", quantity="angle_of_max", min=20),
        table("limits", "lever", quantity="gz", between=[10, 40], min=0.5),
    ]
    pieces = intact_rules("general", "passenger"), "[passengers]\ncount = 100\ncrowding_moment = 4500\n", *limits
    assert hullgeom.intact_stability(ship(*pieces, condition(), top="speed = 1")).passed
    low = table("openings", "scuttle", at=[50, 10, 6], symmetric=True)
    found = by_id(hullgeom.intact_stability(ship(*pieces, low, condition(), top="speed = 1")))
    assert [key for key, criterion in found.items() if criterion.status == "pass"] == ["gm", "turning-heel"]
    assert [found[key].actual for key in ("area-0-30", "angle-of-max", "range", "peak")] == approx(
        [area(0, flooding), flooding, flooding, flooding], abs=1e-4
    )
    assert "downflooding angle of 5.7°" in found["gz-30"].note


def test_the_wide_ship_s_rule_does_not_pass_a_narrow_ship(ship):
    found = hullgeom.intact_stability(ship(condition()), rules="is2008-wide")
    assert (found.status, found.passed, "2.2.3" in message(found, "not-applied")) == (("pass",), False, True)


@pytest.mark.parametrize(("count", "named", "passed"), [(12, "", True), (13, "", False), (13, "general", True)])
def test_a_passenger_ship_does_not_pass_by_the_default_rules(ship, count, named, passed):
    loaded = ship(intact_rules(named) if named else "", f"[passengers]\ncount = {count}\n", condition())
    assert hullgeom.intact_stability(loaded).passed == passed


@pytest.mark.parametrize(("lcg", "is_past"), [(50, False), (55, True), (45, False)])
def test_a_trim_that_sinks_the_load_line_mark_is_too_deep(barge, lcg, is_past):
    # With the perpendiculars at 20 and 100 m, the mark is 10 m forward of the centre of flotation.
    hull = hullgeom.Hull(name="barge", vertices=barge.vertices, faces=barge.faces, ap=20.0, fp=100.0)
    weights = [{"name": "all", "mass": 10250, "cog": [lcg, 0, 4]}]
    found = hullgeom.intact_stability(
        hullgeom.build_ship({"summer_draft": 5, "conditions": [{"name": "a", "weights": weights}]}, hull=hull)
    )
    assert (found.draft_aft[0] + found.draft_fwd[0]) / 2 == approx(5 + (lcg - 50) * 0.06, abs=0.01)
    assert ("too-deep" in codes(found)) == is_past
