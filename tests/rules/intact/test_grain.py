"""Grain: its heeling moments, its weight, and the criteria of the Grain Code."""

import json
from math import inf

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

import hullgeom
from booklet_reader import grids_in
from hullgeom.cli.terminal import as_text
from hullgeom.report.booklet.condition_pages import condition_chapter
from hullgeom.report.booklet.ship_results import ShipResults
from hullgeom.ship.loads import load_of
from shapes import codes, message, prism
from vessels import by_id, plain_gz, wet
from wall_sided import DEEP_BOX, KM, MASS, area, deep_box, heel_under, measured, weighing

HOLD = {"name": "hold", "x": [40, 60]}
TAN_15, TAN_25 = np.tan(np.radians([15, 25]))
SLACK = 20 * 20**3 * TAN_25 / 12
HALF = {"hold": {"percent": 50, "stowage": 1.25}}
ONLY_GRAIN = {"intact": ["grain"]}


def with_grain(hull, grain=HALF, spaces=(HOLD,), mass=8650, kg=6, **tables):
    tables = {"spaces": spaces, "conditions": [weighing(mass, kg, grain=grain)], "rules": ONLY_GRAIN} | tables
    return hullgeom.build_ship(tables, hull=hull)


def moments(hull, space=HOLD, **keys):
    """The volumetric heeling moments of one hold, to starboard and to port."""
    [grain] = load_of(with_grain(hull, {"hold": {"stowage": 1.25, **keys}}, [space]), "a").grain
    return [grain.volumetric_moment(side) for side in (1, -1)]


def plain_shift(section, grain, slope):
    """The moment of a section's grain as its surface tilts towards starboard."""
    if not 0 < grain.area < section.area * (1 - 1e-12):
        return 0.0
    height = brentq(lambda h: wet(section, slope, h).area - grain.area, -60, 60, xtol=1e-12)
    return grain.area * (grain.centroid.x - wet(section, slope, height).centroid.x)


def triangle(void, breadth, tangent):
    """The moment of a void that runs from under a flat top into its high corner."""
    return void * (breadth / 2 - np.sqrt(2 * void / tangent) / 3)


def test_the_worked_moments_of_a_box(barge):
    assert moments(barge, percent=50) == approx([6217.4] * 2, abs=0.05)
    assert moments(barge, percent=100, void=0.5) == approx([1424.0] * 2, abs=0.05)


@pytest.mark.parametrize("percent", [2, 10, 90, 98])
def test_a_surface_that_meets_the_top_or_the_bottom_leaves_a_triangle(barge, percent):
    assert moments(barge, percent=percent) == approx([20 * triangle(2 * min(percent, 100 - percent), 20, TAN_25)] * 2)


def test_a_surface_may_meet_both_the_top_and_the_bottom(barge):
    run = 4 / TAN_25
    assert moments(barge, HOLD | {"z": [0, 4]}, percent=50) == approx([20 * 4 * (20**2 / 8 - run**2 / 24)] * 2)


def test_a_nearly_full_hold_keeps_the_void_under_its_deck(barge):
    assert moments(barge, percent=99.5, void=0.5) == approx([20 * triangle(10, 20, TAN_25)] * 2)
    assert moments(barge, percent=90, void=0.5) == approx(moments(barge, percent=90))
    for percent in (99.5, 100):
        with pytest.raises(hullgeom.InputError, match=r'conditions\["a"\].grain.hold.void: the grain reaches the top'):
            moments(barge, percent=percent)


def test_a_topside_tank_at_30_degrees_has_no_void_under_it():
    knuckle = round(12 - 5 * np.tan(np.radians(30)), 3)
    corners = [(6, 0), (10, 3), (10, knuckle), (5, 12), (-5, 12), (-10, knuckle), (-10, 3), (-6, 0)]
    section, hull = shapely.Polygon(corners), prism([(0, corners), (100, corners)])
    grain = section - shapely.box(-5, 11.6, 5, 12)
    assert moments(hull, percent=100, void=0.4) == approx([20 * plain_shift(section, grain, 15)] * 2)


def test_a_division_halves_the_breadth_that_shifts(barge):
    halves = HOLD | {"y": [0.5, inf], "symmetric": True}
    assert moments(barge, halves, percent=50) == approx([2 * 20 * 9.5**3 * TAN_25 / 12] * 2)


def test_a_girder_holds_a_void_to_its_depth_and_the_rest_passes_under_it(barge):
    def girder(depth):
        return HOLD | {"subtract": [{"y": [-1e-4, 1e-4], "z": [10 - depth, inf]}]}

    assert moments(barge, girder(3), percent=100, void=0.5) == approx([2 * 20 * triangle(5, 10, TAN_15)] * 2, rel=1e-3)
    held = 0.6**2 / TAN_15 / 2
    moment = -held * 0.6 / TAN_15 / 3 + triangle(10 - held, 20, TAN_15)
    assert moments(barge, girder(0.6), percent=100, void=0.5) == approx([20 * moment] * 2, rel=1e-3)


def test_the_void_beside_a_tall_trunk_does_not_escape_into_it():
    trunk = HOLD | {"z": [0, 10], "add": [{"x": [40, 60], "y": [-4, 4], "z": [10, 16]}]}
    high_side, in_the_trunk = triangle(3, 6, TAN_15), triangle(7, 8, TAN_15) + 3 * 7
    assert moments(DEEP_BOX, trunk, percent=100, void=0.5) == approx([20 * (high_side + in_the_trunk)] * 2)


@settings(max_examples=12)
@given(
    seed=st.integers(0, 1000),
    percent=st.floats(2, 80),
    taper=st.floats(0.3, 1),
    rise=st.floats(0, 3),
)
def test_the_moments_of_any_tapering_convex_hold_are_those_of_its_sections(seed, percent, taper, rise):
    points = np.random.default_rng(seed).uniform((-10, 0), (10, 8), (7, 2))
    aft = shapely.MultiPoint([*points, (-7, 14), (6, 14)]).convex_hull

    def section(x):
        return shapely.transform(aft, lambda corners: corners * (1 + (taper - 1) * x / 100) + (0, rise * x / 100))

    hull = prism([(x, section(x).exterior.coords) for x in (0, 100)])
    grain = {"hold": {"percent": percent, "stowage": 1.25, "void": 0.1}}
    [found] = load_of(with_grain(hull, grain, [{"name": "hold", "x": [30, 60]}]), "a").grain

    def per_metre(x, side):
        top = min(found.level, section(x).bounds[3] - 0.1)
        filled = wet(section(x), 0, found.level) - shapely.box(
            -7 * (scale := 1 + (taper - 1) * x / 100), top, 6 * scale, 30
        )
        return side * plain_shift(section(x), filled, side * 25)

    stations = np.linspace(30, 60, 61)[1::2]
    fine = [np.array([per_metre(x + step, side) for x in stations for step in (-0.289, 0.289)]) for side in (1, -1)]
    assert [found.volumetric_moment(side) for side in (1, -1)] == approx([each.mean() * 30 for each in fine], rel=1e-3)
    assert sum(weight.mass for weight in found.weights) == approx(percent / 100 * found.hold.volume / 1.25)


def test_a_curved_hold_follows_the_wigley_formula(wigley):
    def per_metre(x, level):
        z = np.linspace(0, top, 200)
        y = 5 * (1 - (x / 50 - 1) ** 2) * (1 - np.clip(1 - z / 6.25, 0, 1) ** 2)
        section = shapely.Polygon(np.column_stack([[*y, *-y[:0:-1]], [*z, *z[:0:-1]]]))
        return plain_shift(section, wet(section, 0, level), 25)

    top, aft = wigley.bounds[1, 2], wigley.bounds[0, 0]
    ship = with_grain(wigley, spaces=[{"name": "hold", "x": [aft + 60, aft + 95]}], mass=1000)
    [grain] = load_of(ship, "a").grain
    assert grain.volumetric_moment(1) == approx(quad(per_metre, 60, 95, (grain.level,), epsrel=1e-5)[0], rel=1e-3)


def test_the_criteria_follow_the_closed_forms_of_a_wall_sided_box():
    solids = weighing(MASS - 3200, (MASS * (KM - 1.5) - 3200 * 5) / (MASS - 3200), grain=HALF)
    upright = 1.12 * SLACK / 1.25 / MASS
    heel = heel_under(lambda angle: upright * (1 - angle / 200), 1.5)
    for flooding, end in ((42, 40), (33, 33)):
        result = hullgeom.intact_stability(deep_box(solids, flooding=flooding, spaces=[HOLD], rules=ONLY_GRAIN))
        left = area(heel, end, 1.5) - upright * (1 - (heel + end) / 400) * np.radians(end - heel)
        actual, required = measured(result)
        assert actual == approx({"grain-heel": heel, "grain-area": left, "gm": 1.5}, abs=1e-5)
        assert (required, result.passed) == ({"grain-heel": 12, "grain-area": 0.075, "gm": 0.3}, True)


def test_the_heel_ends_at_the_deck_edge_and_the_area_at_the_widest_gap(barge):
    def left(heel):
        return plain_gz(heel, 16400, (0, 5.5)) - 1.12 * SLACK / 1.25 / 16400 * (1 - heel / 200)

    result = hullgeom.intact_stability(with_grain(barge, mass=14800, kg=(16400 * 5.5 - 1600 * 2.5) / 14800))
    heel = brentq(left, 0, 15)
    widest = minimize_scalar(lambda angle: -left(angle), bounds=(heel, 40), options={"xatol": 1e-7}).x
    found = by_id(result)
    assert (found["grain-heel"].actual, found["grain-heel"].required) == approx((heel, np.degrees(np.arctan(0.2))))
    assert (widest < 30, found["grain-area"].actual) == (
        True,
        approx(np.radians(quad(left, heel, widest)[0]), abs=1e-5),
    )


def test_holds_add_up_by_wildcard_and_each_is_reported(barge):
    spaces = [{"name": f"hold {k}", "x": [20 * k, 20 * k + 20]} for k in range(4)]
    grain = {"hold *": {"percent": 100, "stowage": 1.6, "void": 0.5}, "hold 1": {"mass": 1600, "stowage": 1.25}}
    grain |= {"hold 2": {"volume": 1000, "stowage": 2, "volumetric_moment": 900}, "hold 3": {"mass": 0, "stowage": 1}}
    ship = with_grain(barge, grain, spaces, mass=6000)
    result = hullgeom.intact_stability(ship)
    expected = [20 * triangle(10, 20, TAN_15) / 1.6, 1.12 * SLACK / 1.25, 1.12 * 900 / 2]
    holds = json.loads(json.dumps(result.to_dict()))["rows"][0]["grain"]
    assert {hold["name"]: hold["percent"] for hold in holds} == approx({"hold 0": 100, "hold 1": 50, "hold 2": 25})
    assert [hold["heeling_moment"] for hold in holds] == approx(expected)
    assert (result.grain_moment[0], result.displacement[0]) == approx((sum(expected), 10600))
    assert (result.vcg[0], result.trim[0] > 1) == (approx((36000 + 12500 + 4000 + 625) / 10600), True)
    assert "Total" in as_text(result)
    parts = list(condition_chapter(ShipResults(ship)))
    [weights], [table] = grids_in(parts, "Item"), grids_in(parts, "Name")
    assert weights["Item"] == ["ship", "grain in hold 0", "grain in hold 1", "grain in hold 2", "Displacement"]
    assert [float(cell) for cell in table["Heeling moment"]] == approx([*expected, sum(expected)], abs=0.1)


def test_a_hold_off_the_centreline_is_judged_to_the_side_that_it_lists_to(barge):
    result = hullgeom.intact_stability(with_grain(barge, spaces=[HOLD | {"y": [-6, inf]}]))
    assert (result.tcg[0], by_id(result)["grain-heel"].side) == (approx(2 * 1280 / 9930), "port")
    assert by_id(result)["grain-heel"].actual > -result.heel[0] > 1


def test_grain_is_spread_along_its_hold(barge):
    found = hullgeom.strength_curves(with_grain(barge), x=[30, 40, 45, 50])
    assert (found.weight[[0, 2]], found.shear[1]) == (approx([86.5, 166.5]), approx(-640))
    assert (found.moment[3], {"point-load", "spread"} & set(codes(found))) == (approx(-16000), set())


def test_grain_stays_in_a_breached_hold_which_floods_at_its_permeability(barge):
    ship = with_grain(barge, spaces=[HOLD | {"permeability": 0.6}])
    assert hullgeom.damage_stability(ship, damage="hold").draft_aft == approx([5 / 0.88])


def test_grain_never_passes_unchecked(barge):
    forgotten = hullgeom.intact_stability(with_grain(barge, rules={}))
    assert (forgotten.status, forgotten.passed) == (("pass",), False)
    assert "Add grain to intact" in message(forgotten, "not-applied")
    assert "Add grain to intact" in message(hullgeom.limit_kg_table(with_grain(barge, rules={}), 5), "not-applied")
    with pytest.raises(hullgeom.InputError, match=r"conditions\.grain: the rule set grain needs"):
        hullgeom.intact_stability(with_grain(barge, {}))


def test_a_condition_without_grain_is_judged_by_the_other_sets_or_not_at_all(barge):
    ship = with_grain(barge).with_condition(**weighing(9000, 6, "ballast"))
    alone, beside = (hullgeom.intact_stability(ship, rules=rules) for rules in ("grain", "is2008-general,grain"))
    assert (alone.status, beside.status) == (("pass", "not-evaluated"), ("pass", "pass"))
    assert '"ballast" has no grain' in message(beside, "grain")


def least_gm(draft):
    """For a heel of 12° on the barge with one slack hold."""
    sine, tangent = np.sin(np.radians(12)), np.tan(np.radians(12))
    return 1.12 * SLACK / 1.25 / (2050 * draft) * 0.94 / sine - 400 / 24 / draft * tangent**2


def test_the_limiting_kg_keeps_the_grain_s_moment_at_every_draft(barge):
    ship = with_grain(barge).with_condition(**weighing(9000, 6, "ballast"))
    found = hullgeom.limit_kg_table(ship, [3, 5, 5.5])
    assert (found.gm, found.criterion) == (approx(least_gm(found.draft), abs=1e-4), ("grain-heel",) * 3)
    assert 'largest grain heeling moment of "a"' in message(found, "limit-basis")


def test_beside_another_set_the_limiting_kg_has_grain_wherever_the_ship_can_carry_it(barge):
    found = hullgeom.limit_kg_table(with_grain(barge), [3.5, 5, 6.5], rules="is2008-general,grain")
    assert (found.gm[1:], found.condition) == (approx(least_gm(found.draft[1:]), abs=1e-4), (None, "a", "a"))
    assert found.kg[0] == hullgeom.limit_kg_table(with_grain(barge), 3.5, rules="is2008-general").kg[0]
    assert "grain" not in codes(found)
    assert "Below a displacement of 10250 t" in message(found, "limit-basis")


def test_a_filled_hold_without_a_flat_top_is_doubted():
    corners = [(10, 0), (10, 10), (0, 20), (-10, 10), (-10, 0)]
    grain, edge = {"hold": {"percent": 100, "stowage": 1.25, "void": 0.5}}, [[0, 10, 10], [100, 10, 10]]
    result = hullgeom.intact_stability(with_grain(prism([(0, corners), (100, corners)]), grain, deck={"edge": edge}))
    assert "no flat part" in message(result, "grain")


@pytest.mark.parametrize(
    ("grain", "words"),
    [
        ({"hold": {"percent": 50}}, "grain.hold.stowage: this key is needed"),
        ({"hold": {"percent": 50, "stowage": 45}}, "45 m³/t is not a stowage factor"),
        ({"hold": {"percent": 100, "stowage": 1.25, "void": 500}}, "Give it in metres"),
        ({"hold": {"percent": 100, "stowage": 1.25, "void": 0.05}}, "at least 0.1"),
        ({"hold": {"stowage": 1.25}}, "Give one of percent, mass, volume"),
        ({"hold": {"mass": 3300, "stowage": 1.25}}, "holds 4000 m³, or 3200 t"),
        ({"holt": HALF["hold"]}, 'no space "holt". Did you mean "hold"'),
    ],
)
def test_grain_that_cannot_be_is_refused(barge, grain, words):
    with pytest.raises(hullgeom.InputError, match=words):
        hullgeom.intact_stability(with_grain(barge).with_condition("a", grain=grain))


def test_a_hold_cannot_have_grain_and_a_liquid(barge):
    with pytest.raises(hullgeom.InputError, match="hold holds both grain and a liquid"):
        hullgeom.intact_stability(with_grain(barge).with_condition("a", fill={"*": 10}))
