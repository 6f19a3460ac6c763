"""Water that goes on through openings and ducts, under the deterministic rules and in the index."""

import math

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import brentq

import hullgeom
from hullgeom.workbench.ship_afloat import loaded
from shapes import codes, message, warnings_of
from subdivided import barge_with, cases, room
from vessels import SEA, by_id, filled, plain_gz

WINGS = [room("wing S", y=[-10, -5]), room("wing P", y=[5, 10]), room("hold", y=[-5, 5])]
STARBOARD, PORT = (shapely.box(y, 0, y + 5, 10) for y in (-10, 5))
TONNES = 20 * 0.95 * SEA
LOADED = [{"name": "a", "weights": [{"name": "ship", "mass": 10250, "cog": [50, 0, 6]}]}]
PASSENGERS = {"count": 15, "crowding_moment": 0, "launching_moment": 0}


def duct(**keys):
    return {"name": "duct", "kind": "duct", "joins": ["wing S", "wing P"], "at": [50, 0, 0.5], **keys}


def door(z, joins=("hold", "4"), **keys):
    return {"name": f"door to {joins[1]}", "joins": list(joins), "at": [60, -4, z], **keys}


def damaged(*openings, damage="wing S", rules="marpol-28", stages=1):
    ship = barge_with(*WINGS, openings=list(openings), conditions=LOADED, passengers=PASSENGERS)
    return hullgeom.damage_stability(ship, damage=damage, rules=rules, stages=stages)


def list_with_one_wing(kg=6):
    return brentq(lambda heel: plain_gz(heel, 10250, (0, kg), flooded=[(STARBOARD, TONNES)]), 0, 25)


def test_a_duct_levels_the_ship_and_the_stage_before_is_judged_too():
    found = damaged(duct(time=300), rules="solas90-passenger")
    assert found.spaces == (("wing S",), ("wing S", "wing P"))
    assert (found.flooding_through, found.stage.tolist()) == ((("duct",), ()), [0.5, 1])
    assert found.heel == approx([list_with_one_wing(), 0], abs=1e-4)
    assert found.draft_aft[1] == approx(5 / (1 - 0.95 / 10))
    assert [by_id(found, row)["solas-heel"].required for row in (0, 1)] == [15, 7]
    assert found.passed
    assert not damaged(rules="solas90-passenger").passed


def test_a_duct_that_equalises_within_a_minute_makes_one_space_of_two():
    found = damaged(duct(time=60))
    assert (found.spaces, found.heel[0]) == ((("wing S", "wing P"),), approx(0, abs=1e-6))


def test_a_duct_that_takes_over_ten_minutes_gets_no_credit():
    found = damaged(duct(time=601), rules="solas90-passenger")
    assert (by_id(found)["solas-heel"].required, found.status) == (7, ("fail", "pass"))
    assert "slow-duct" in warnings_of(found)


def test_a_duct_that_rises_out_of_the_water_gets_no_credit():
    found = damaged(duct(time=20, at=[50, -5, 5.9]), rules="solas90-passenger")
    assert (found.heel[0], found.status) == (approx(list_with_one_wing(), abs=1e-4), ("fail", "pass"))
    assert "rises out of the water" in message(found, "slow-duct")


@pytest.mark.parametrize(("each", "limits"), [(30, [7]), (55, [15, 15, 7]), (550, [7, 7, 7])])
def test_the_times_of_ducts_in_series_add_up(each, limits):
    series = duct(time=each, joins=["wing S", "hold"]), duct(time=each, name="on", joins=["hold", "wing P"])
    found = damaged(*series, rules="solas90-passenger")
    assert [by_id(found, row)["solas-heel"].required for row in range(len(found.stage))] == limits
    assert found.equalising[:-1].tolist() == [2 * each] * (len(limits) - 1)


def test_a_quick_duct_stays_instantaneous_beside_a_slow_one():
    found = damaged(duct(time=30), duct(time=300, name="slow", joins=["wing S", "hold"]))
    assert (found.spaces, found.equalising[0]) == ((("wing S", "wing P"), ("wing S", "wing P", "hold")), 300)


@pytest.mark.parametrize(("time", "floods"), [(300, True), (30, False)])
def test_a_door_that_dips_only_before_equalising_lets_water_on_unless_that_is_instantaneous(time, floods):
    dipping = door(6.2, ("wing S", "4")) | {"at": [60, -9, 6.2]}
    onward = duct(time=10, name="on", joins=["wing P", "hold"])
    assert ("4" in damaged(duct(time=time), onward, dipping).spaces[-1]) == floods


def test_a_wide_duct_saves_a_ship_that_would_capsize_without_it():
    assert index_case(kg=8.4)["cause"] in ("capsizes", "heel")
    assert index_case(duct(area=15, friction=0), kg=8.4)["s"] == index_case(duct(time=20), kg=8.4)["s"] > 0.5


def test_tanks_that_a_duct_joins_flood_together_or_not_at_all():
    tanks = [space | {"use": "liquid"} for space in WINGS[:2]]
    keys = {"subdivision": {"ship": "passenger", "persons": 20}, "passengers": PASSENGERS}
    ship = barge_with(*tanks, WINGS[2], kg=7.8, openings=[duct(time=20)], **keys)
    [case] = cases(hullgeom.subdivision_index(ship), b=5)
    assert list_with_one_wing(7.8) > 15
    assert (case["s"], case["spaces"]) == (1, ["wing S", "wing P"])


def test_the_time_of_a_duct_follows_from_its_area():
    heel = list_with_one_wing()
    sea = filled([(shapely.box(-10, 0, 10, 10), 100 * SEA), (STARBOARD, -TONNES)], heel, 10250)[0]
    head, water = sea - 0.5 * math.cos(math.radians(heel)), 20 * 5 * 0.95 * 5 / 0.905
    flow = 0.5 / math.sqrt(1 + 3)
    time = quad(lambda passed: 1 / (flow * math.sqrt(2 * 9.81 * head * (1 - passed / water))), 0, water)[0]
    assert damaged(duct(area=0.5, friction=3)).equalising[0] == approx(time, rel=1e-5)
    twin = duct(area=0.25, friction=3)
    assert damaged(twin, twin | {"name": "other"}).equalising[0] == approx(time, rel=1e-5)


def test_in_a_partial_stage_the_far_wing_holds_a_share_of_its_water_as_a_liquid():
    found = damaged(duct(time=300), stages=2)
    water = TONNES * 5 * 5 / 0.905 / 2
    expected = brentq(lambda h: plain_gz(h, 10250, (0, 6), [(PORT, TONNES, water)], [(STARBOARD, TONNES)]), 0, 25)
    assert found.stage.tolist() == [0.25, 0.5, 0.75, 1]
    assert (found.heel[2], found.displacement[2]) == (approx(expected, abs=1e-4), approx(10250))


def test_water_passes_an_immersed_door_and_the_next_one_that_this_brings_under():
    second = door(5.9, ("4", "2")) | {"at": [50, 0, 5.9]}
    found = damaged(door(5), second, damage="hold")
    assert found.spaces == (("hold",), ("hold", "4"), ("hold", "4", "2"))
    assert found.draft_aft[2] == approx(5 / (1 - 0.95 / 2))
    assert 'Water passes "door to 4", and floods 4.' in [finding.message for finding in found.findings]


@pytest.mark.parametrize(("kind", "ends_the_range"), [("unprotected", True), ("weathertight", False)])
def test_a_dry_door_holds_the_water_but_an_open_one_ends_the_range(kind, ends_the_range):
    found = damaged(door(6.5, kind=kind), damage="hold")
    assert found.spaces == (("hold",),)
    assert ("marpol-flooding" in by_id(found)) == ends_the_range
    if ends_the_range:
        expected = math.degrees(math.atan((6.5 - 5 / 0.905) / 4))
        assert (by_id(found)["marpol-flooding"].actual, found.passed) == (approx(expected, abs=1e-3), False)


def test_a_door_between_two_dry_spaces_is_no_opening():
    ship = barge_with(*WINGS, openings=[door(1)], conditions=LOADED)
    intact = hullgeom.intact_stability(ship)
    assert (math.isnan(intact.flooding_angle[0]), "no-openings" in codes(intact)) == (True, True)
    assert damaged(door(1)).openings == ((),)


def test_gz_of_a_damage_is_that_after_the_water_has_spread():
    ship = barge_with(*WINGS, openings=[duct(time=300)], conditions=LOADED)
    found = hullgeom.gz_curve(ship, damage="wing P", heels=[0, 20])
    assert found.gz == approx([0, plain_gz(20, 10250, (0, 6), flooded=[(STARBOARD, TONNES), (PORT, TONNES)])], abs=1e-6)
    assert "floods wing S" in message(found, "flooding-goes-on")


def test_the_limiting_kg_holds_before_equalising():
    ship = barge_with(
        *WINGS, openings=[duct(time=300)], passengers=PASSENGERS, damages=[{"name": "d", "spaces": "wing S"}]
    )
    found = hullgeom.limit_kg_table(ship, 5, rules="solas90-passenger")
    assert (found.criterion, list_with_one_wing(found.kg[0])) == (("solas-heel",), approx(15, abs=1e-2))


def index_case(*openings, kg=6):
    subdivision = {"ship": "passenger", "persons": 20}
    ship = barge_with(*WINGS, kg=kg, openings=list(openings), subdivision=subdivision, passengers=PASSENGERS)
    return cases(hullgeom.subdivision_index(ship), b=5)[0]


def test_cross_flooding_raises_s_unless_the_ship_heels_too_far_before_it():
    assert index_case()["s"] == approx(math.sqrt((15 - list_with_one_wing()) / 8), abs=1e-5)
    assert index_case(duct(time=300))["s"] == 1
    assert index_case(duct(time=700))["s"] == index_case()["s"]
    assert list_with_one_wing(7.8) > 15
    before = index_case(duct(time=300), kg=7.8)
    assert (before["s"], before["cause"]) == (0, 'heel while water passes "duct"')
    assert index_case(duct(time=30), kg=7.8)["s"] == 1


@pytest.mark.parametrize(("kind", "s"), [("escape-hatch", 0), ("control", 0), ("escape-route", 1), ("weathertight", 1)])
def test_some_points_must_be_dry_before_equalising_too(kind, s):
    assert index_case(duct(time=300), {"name": "it", "kind": kind, "at": [50, -10, 6.2]})["s"] == s


def test_progressive_flooding_keeps_the_lesser_s_of_before_and_after():
    levelling = {"name": "hole", "joins": ["wing S", "wing P"], "at": [50, 0, 1]}
    assert index_case(levelling)["s"] == index_case()["s"] < 1
    worsening = door(1, ("wing S", "4"))
    assert index_case(worsening)["s"] < index_case()["s"]
    assert index_case(worsening)["spaces"] == ["wing S", "4"]


def test_the_picture_shows_the_worst_stage():
    found = damaged(duct(time=601), rules="solas90-passenger", stages=2)
    assert f"at stage 0.5: heel {list_with_one_wing():.1f}°" in hullgeom.plot(found).get_suptitle()
    assert np.isnan(found.equalising).tolist() == [True, False, True, True]


def test_the_workbench_shows_the_final_stage_and_what_fails_before_it():
    rules = {"damage": ["solas90-passenger"]}
    ship = barge_with(*WINGS, openings=[duct(time=601)], conditions=LOADED, passengers=PASSENGERS, rules=rules)
    case = loaded(ship, "a", "wing S")
    assert (case.row["spaces"], case.status) == (["wing S", "wing P"], "fail")
    assert [c.description for c in case.criteria if c.status == "fail"] == [
        "Angle of heel, before progressive flooding"
    ]


def test_a_door_that_is_not_at_its_spaces_is_warned_of():
    assert 'The opening "door to 1" does not lie at 1' in message(damaged(door(5, ("hold", "1"))), "outside")


@pytest.mark.parametrize(
    ("opening", "words"),
    [
        (duct(), "Give one of time, area"),
        (duct(area=1), "area and friction go together"),
        (duct(time=5, joins=None), "a duct needs the key joins"),
        (door(5, time=5), "are for a duct"),
        (door(5, ("hold", "hold")), "to itself"),
        (door(5, ("hold", "hld")), r'joins: there is no space "hld"'),
        (door(5, symmetric=True), "cannot have space or symmetric"),
        (door(5, kind="control"), "no water passes"),
    ],
)
def test_an_opening_that_makes_no_sense_is_refused(opening, words):
    with pytest.raises(hullgeom.InputError, match=words):
        damaged(opening)
