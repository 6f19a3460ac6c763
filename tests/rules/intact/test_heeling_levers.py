"""Limits under a heeling lever of the user's own, against the closed forms of a wall-sided box."""

import re
import tomllib

import numpy as np
import pytest
from matplotlib.figure import Figure
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

import hullgeom
from hullgeom.report.plots.gz_plot import draw_conditions
from shapes import ROOT
from vessels import by_id, plain_gz
from wall_sided import KM, MASS, area, deep_box, gz, heel_under, loaded, measured, weighing

NO_RULES = {"intact": []}


def limits(heeling, *quantities, **keys):
    return [{"name": name, "quantity": name, "min": 0, "heeling": heeling, **keys} for name in quantities]


def checked(limits, *conditions, **tables):
    return hullgeom.intact_stability(deep_box(*conditions or [loaded(1)], limits=limits, rules=NO_RULES, **tables))


def under(lever, low, high):
    return np.radians(quad(lever, low, high, points=[10, 20] if low < 10 and high > 20 else None)[0])


def cosine(heel):
    return np.cos(np.radians(heel))


@pytest.mark.parametrize(
    ("heeling", "lever"),
    [
        ({"lever": 0.2}, lambda _: 0.2),
        ({"moment": 4100, "cosine": 1}, lambda heel: 0.2 * cosine(heel)),
        ({"lever": 0.2, "cosine": 1.3}, lambda heel: 0.2 * cosine(heel) ** 1.3),
        ({"lever": 0.1, "factors": [[10, 1], [20, 2]]}, lambda heel: np.clip(heel / 100, 0.1, 0.2)),
    ],
)
def test_each_quantity_under_a_lever_follows_its_closed_form(heeling, lever):
    heel = heel_under(lever, 1)
    between = area(heel, 42, 1) - under(lever, heel, 42)
    expected = {"heel": heel, "area": between, "gz": gz(42, 1) - lever(42), "range": 42 - heel, "angle_of_max": 42}
    expected["freeboard"] = 10 * cosine(heel) - 10 * np.sin(np.radians(heel))
    expected["area_ratio"] = area(heel, 42, 1) / under(lever, heel, 42)
    expected["reserve_ratio"] = between / (under(lever, 0, heel) - area(0, heel, 1))
    assert measured(checked(limits(heeling, *expected)))[0] == approx(expected, rel=1e-5)


def test_an_area_keeps_within_its_heels_and_may_start_upright():
    heel = heel_under(lambda _: 0.2, 1)
    escort = checked(limits({"lever": 0.2}, "area_ratio", between=[0, 20]))
    assert by_id(escort)["area_ratio"].actual == approx(area(heel, 20, 1) / (0.2 * np.radians(20 - heel)))
    upright = checked(limits({"lever": 0.2}, "area_ratio", between=[0, 20], starts_at="upright"))
    assert by_id(upright)["area_ratio"].actual == approx(area(0, 20, 1) / (0.2 * np.radians(20)))
    passed_by = checked(limits({"lever": 0.2}, "area_ratio", "gz", between=[0, 5]))
    assert [(each.status, each.note[:7]) for each in passed_by.criteria[0]] == [("fail", "No area")] * 2


def test_an_area_ends_at_the_second_crossing_or_the_widest_gap(barge):
    def left(heel):
        return plain_gz(heel, 16400, (0, 6)) - 0.2 * cosine(heel)

    first, second = brentq(left, 0, 20), brentq(left, 25, 80)
    widest = minimize_scalar(lambda heel: -left(heel), bounds=(first, second), options={"xatol": 1e-7}).x
    heeling = {"lever": 0.2, "cosine": 1}
    own = [*limits(heeling, "area", "range", "gz"), *limits(heeling, "area", name="gap", ends_at="widest_gap")]
    ship = hullgeom.build_ship({"conditions": [weighing(16400, 6)], "limits": own, "rules": NO_RULES}, hull=barge)
    expected = {"area": np.radians(quad(left, first, second)[0]), "gap": np.radians(quad(left, first, widest)[0])}
    expected |= {"range": second - first, "gz": left(widest)}
    assert measured(hullgeom.intact_stability(ship))[0] == approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("before", "angle"),
    [
        ("deck_edge", 45),
        ("flooding", 42),
        ("half_freeboard", np.degrees(np.arctan(0.5))),
        ("half_peak", heel_under(lambda _: gz(42, 1) / 2, 1)),
    ],
)
def test_the_heel_may_be_held_to_an_angle_of_the_ship(before, angle):
    limit = {"name": "heel", "quantity": "heel", "heeling": {"lever": 0.2}, "before": [before]}
    result = checked([limit, limit | {"name": "capped", "max": 10}])
    assert measured(result)[1] == approx({"heel": angle, "capped": 10}, abs=1e-4)
    assert [criterion.status for criterion in result.criteria[0]] == ["pass", "fail"]


def test_a_lever_acts_to_the_worse_side_unless_it_names_one():
    own = [*limits({"lever": 0.2}, "heel", min=None, max=20)]
    own += limits({"lever": 0.2, "side": "starboard"}, "heel", name="crane", min=None, max=20)
    found = by_id(checked(own, loaded(1, y=0.3)))
    assert (found["heel"].actual, found["heel"].side) == (
        approx(heel_under(lambda a: 0.2 + 0.3 * cosine(a), 1)),
        "port",
    )
    assert found["crane"].actual == approx(heel_under(lambda heel: 0.3 * cosine(heel) - 0.2, 1))


def test_a_ship_that_floods_before_it_comes_to_rest_fails():
    own = limits({"lever": 0.5}, "heel", "area", "gz", "range", "freeboard", "area_ratio", "reserve_ratio")
    assert {criterion.status for criterion in checked(own, flooding=15).criteria[0]} == {"fail"}
    assert checked(limits({"lever": 0.5}, "heel", to_flooding=False), flooding=15).passed
    away = limits({"lever": 0.01, "side": "starboard"}, "heel")
    assert not checked(away, loaded(1, y=0.5), flooding=15).passed


def test_a_lolling_ship_is_heeled_on_from_its_loll():
    found = by_id(checked(limits({"lever": 0.05}, "heel"), loaded(-0.1)))["heel"]
    assert found.actual == approx(heel_under(lambda _: 0.05, -0.1), abs=1e-4)


def test_a_lever_that_starts_from_nothing_holds_the_ship_only_if_gz_rises_faster():
    def heel(lever):
        return by_id(checked(limits({"lever": lever, "factors": [[0, 0], [5, 1]]}, "heel")))["heel"].actual

    assert (heel(0.05), heel(0.2)) == (0, approx(heel_under(lambda _: 0.2, 1)))


def test_the_picture_is_drawn_to_the_side_of_a_crane():
    ship = deep_box(loaded(1), limits=limits({"lever": 0.2, "side": "port"}, "heel", min=None, max=80))
    draw_conditions(figure := Figure(), hullgeom.intact_stability(ship))
    assert figure.axes[0].get_xlabel() == "Heel to port (°)"


def test_the_limiting_kg_holds_a_condition_s_lever_at_every_draft():
    own = limits({"moment": 4100, "cosine": 1}, "heel", min=None, max=10, conditions="tow*")
    ship = deep_box(weighing(8000, 6, "light"), weighing(9000, 6, "towing"), limits=own, rules=NO_RULES)
    found, tangent = hullgeom.limit_kg_table(ship, [8, 10]), np.tan(np.radians(10))
    bm = 400 / 12 / found.draft
    assert found.gm == approx(4100 / found.displacement / tangent - bm / 2 * tangent**2, abs=1e-4)
    assert (found.criterion, found.condition) == (("heel",) * 2, ("towing",) * 2)
    assert [len(criteria) for criteria in hullgeom.intact_stability(ship).criteria] == [0, 1]


def test_the_picture_draws_each_lever_once_with_its_area():
    own = limits({"lever": 0.2, "cosine": 1}, "heel", "area")
    rules = {"intact": ["is2008-pontoon", "is2008-passenger", "cfr-170.170"]}
    ship = deep_box(loaded(1), limits=own, rules=rules, speed=12, passengers={"count": 50, "crowding_moment": 410})
    draw_conditions(figure := Figure(), table := hullgeom.intact_stability(ship))
    lines = {line.get_label().partition(":")[0]: line for line in figure.axes[0].lines}
    assert {"Wind of 540 Pa", "Crowding", "Turning", "Wind, 46 CFR", "heel"} <= lines.keys() and "area" not in lines
    assert lines["heel"].get_ydata() == approx(0.2 * cosine(lines["heel"].get_xdata()))
    labels = figure.axes[0].get_legend_handles_labels()[1]
    assert any(label.endswith(f"to 42.0°, {by_id(table)['area'].actual:.4f} m·rad") for label in labels)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"quantity": "area_ratio", "between": [0, 20]}, "needs a heeling lever"),
        ({"quantity": "gm", "heeling": {"lever": 1}}, "does not change gm"),
        ({"quantity": "heel", "heeling": {"lever": 1, "moment": 1}}, "Give one of lever, moment"),
        ({"quantity": "heel", "heeling": {"lever": -1}}, "greater than 0"),
        ({"quantity": "heel", "heeling": {"lever": 1, "cosin": 1}}, 'Did you mean "cosine"'),
        ({"quantity": "heel", "heeling": {"lever": 1, "factors": [[9, 1], [3, 1]]}}, "3 follows 9"),
        ({"quantity": "area", "heeling": {"lever": 1}, "before": ["flooding"]}, "before applies only to the heel"),
        ({"quantity": "area", "between": [0, 30], "ends_at": "widest_gap"}, "ends_at applies only to"),
        ({"quantity": "heel", "heeling": {"lever": 1}, "between": [0, 30]}, "need a range of heel"),
    ],
)
def test_a_limit_that_cannot_be_measured_is_refused(keys, words):
    with pytest.raises(hullgeom.InputError, match=rf'limits\["mine"\].*{words}'):
        deep_box(limits=[{"name": "mine", "min": 1, **keys}])


def from_the_manual(heading):
    section = (ROOT / "docs/how-to/heeling-levers.md").read_text(encoding="utf-8").partition(f"## {heading}\n")[2]
    return tomllib.loads(re.search(r"```toml\n(.*?)```", section, re.S)[1])["limits"]


def test_the_manual_s_towing_limits_measure_what_it_says():
    result = checked(from_the_manual("Check a tug's stability in towing"), loaded(0.1, "towing"), loaded(0.1, "escort"))

    def lever(heel):
        return 600 * 0.7 * 5 / 9.81 / MASS * cosine(heel)

    heel, escort = heel_under(lever, 0.1), heel_under(lambda _: 250 / MASS, 0.1)
    ratio = (area(heel, 42, 0.1) - under(lever, heel, 42)) / (under(lever, 0, heel) - area(0, heel, 0.1))
    assert by_id(result)["self-tripping"].actual == approx(ratio, rel=1e-3)
    assert by_id(result)["tow-tripping"].required == approx(42)
    expected = {"escort heel": escort, "escort areas": area(escort, 20, 0.1) / (250 / MASS * np.radians(20 - escort))}
    assert measured(result, 1) == (approx(expected, rel=1e-5), {"escort heel": 15, "escort areas": 1.25})


def test_the_manual_s_lifting_limits_measure_what_it_says():
    result = checked(from_the_manual("Check a lift"), weighing(MASS, KM - 0.3, "lifting"))

    def lever(heel):
        return (40 * 18 - 200) / MASS * cosine(heel)

    heel = heel_under(lever, 0.3)
    expected = {"lifting heel": heel, "lifting area": area(heel, 40, 0.3) - under(lever, heel, 40)}
    expected["lifting freeboard"] = 10 * cosine(heel) - 10 * np.sin(np.radians(heel))
    assert measured(result) == (
        approx(expected, rel=1e-5),
        {"lifting heel": 10, "lifting area": 0.08, "lifting freeboard": 1},
    )
