"""Tonnage, freeboard, equipment number and double hull. The worked values are A. Papanaklis's, NTUA, 2007."""

from math import inf, log10

import pytest
import trimesh
from hypothesis import given as for_any
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from shapes import box_mesh, codes, hull_of, message, prism, rectangle
from vessels import SEA, Raw, house, space, steps, table

PERPENDICULARS = "ap = 0\nfp = 100"
TYPE_A = {"type": "A", "stringer": 10}


def test_enclosed_and_cargo_volumes_are_moulded_and_count_once(ship):
    houses = house("a", [0, 20], 13), house("b", [10, 30], 13), house("open", [50, 60], 13, enclosed=False)
    holds = (space(name, x=x, cargo=True, net=0.9) for name, x in (("c", [30, 60]), ("d", [50, 80])))
    found = hullgeom.tonnage(ship(*houses, *holds, hull="shell_thickness = 20", top="summer_draft = 7"))
    assert (found.volume, found.cargo_volume) == approx((21_800, 10_000))
    assert (found.gt, found.nt) == (int((0.2 + 0.02 * log10(21_800)) * 21_800), int(2800 * (28 / 30) ** 2))


def test_the_worked_tonnages(ship):
    given = {"volume": 4175.69, "cargo_volume": 1365.812, "depth": 5.1, "draft": 3.9}
    found = hullgeom.tonnage(ship(), given=given)
    assert (steps(found)["gt"], steps(found)["nt"]) == approx((1137.52, 358.81), abs=0.006)
    assert (found.gt, found.nt, found.source[0]) == (1137, 358, "given")


def test_passengers_count_from_thirteen_and_their_berths_must_be_given(ship):
    ferry = ship("[passengers]\ncount = 900")
    found = steps(hullgeom.tonnage(ferry, given={"berthed": 500}))
    assert found["nt"] == approx(found["gt"] / 4 + 1.25 * (1 + found["gt"] / 1e4) * 540)
    assert steps(hullgeom.tonnage(ship("[passengers]\ncount = 12")))["passenger_term"] == 0
    with pytest.raises(hullgeom.InputError, match="berthed"):
        hullgeom.tonnage(ferry)


def test_the_worked_freeboard(ship):
    given = TYPE_A | {"length": 64.6, "cb": 0.71, "depth": 5.1, "stringer": 12, "stem": 64.6, "bow_deck": 9}
    poop = [{"name": "poop", "x": [0, 0.332 * 64.6], "height": 1.8}]
    found = steps(hullgeom.freeboard(ship(), given=given | {"superstructures": poop}))
    for key, worked in {
        "depth_correction": 108.38,
        "full_deduction": 689.44,
        "deduction": 166.844,
    }.items():
        assert found[key] == approx(worked, abs=0.011), key
    # The thesis has 633.72 and 647.70, since it interpolates from 60 to 65 m. The table has a row for each metre.
    assert (found["tabular"], found["block_corrected"]) == approx((626 + 0.6 * 13, 633.8 * 1.39 / 1.36))


def test_a_flush_barge_has_every_correction_by_hand(ship):
    found = hullgeom.freeboard(ship(hull=PERPENDICULARS), given=TYPE_A | {"bow_deck": 15})
    sheer = 0.75 * (100 / 3 + 10) * (25 + 3 * 11.1 + 3 * 2.8 + 3 * 5.6 + 3 * 22.2 + 50) / 16
    summer = 1135 * 1.68 / 1.36 + (10.01 - 100 / 15) * 100 / 0.48 + sheer
    draft = 10.01 - summer / 1000
    assert (found.length, found.summer, found.draft, found.governs) == approx((100, summer, draft, "corrections"))
    assert (found.tropical, found.winter) == approx((summer - draft / 0.048, summer + draft / 0.048))
    assert (found.winter_north_atlantic - found.winter, found.fresh) == approx((50, summer - 25 * draft))
    assert "not-covered" in codes(found)


def test_a_low_bow_sets_the_freeboard_and_a_deeper_draft_is_pointed_out(ship):
    found = hullgeom.freeboard(ship(hull=PERPENDICULARS, top="summer_draft = 7"), given=TYPE_A)
    least = 4400 * (2.08 + 0.609 - 1.603 - 0.0129 * 100 / 8.5)
    assert (found.governs, found.bow_height, found.summer) == approx(("bow height", least, least + 10))
    assert "too-deep" in codes(found)


@pytest.mark.parametrize(("half", "effective"), [(inf, 20), (9.25, 18.5), (9.15, 0)])
def test_a_house_set_in_by_more_than_four_per_cent_is_no_superstructure(ship, half, effective):
    found = hullgeom.freeboard(ship(house("bridge", [40, 60], 12.5, half), hull=PERPENDICULARS), given=TYPE_A)
    assert steps(found)["effective_length"] == approx(effective)


def test_type_b_has_no_deduction_without_a_forecastle(ship):
    def deduction(*houses):
        found = hullgeom.freeboard(ship(*houses, hull=PERPENDICULARS), given=TYPE_A | {"type": "B"})
        return steps(found)["deduction"]

    assert deduction(house("poop", [0, 20], 12.5)) == 0
    assert deduction(house("bow", [80, 100], 12.5)) == approx(0.14 * (860 + 210 * 15 / 37))


def test_the_equipment_number_counts_the_wide_houses(ship):
    houses = house("wide", [10, 30], 15, 4), house("funnel", [40, 50], 25, 2)
    found = hullgeom.equipment(ship(*houses, top="summer_draft = 6"))
    assert (found.height, found.side_area) == approx((9, 500))
    assert found.number == approx((12_000 * SEA) ** (2 / 3) + 2 * 20 * 9 + 50)


def test_the_worked_equipment_number(ship):
    given = {"draft": 3.9, "displacement": 2588, "breadth": 12.8, "freeboard": 1.2, "house_height": 7.113}
    assert hullgeom.equipment(ship(), given=given | {"side_area": 190.7781}).number == approx(420.3898, abs=1e-4)


@pytest.mark.parametrize(("side", "floor", "passed"), [(8.5, 1.4, True), (8.6, 1.4, False), (8.5, 1.3, False)])
def test_the_double_hull_is_measured_to_the_shell(ship, side, floor, passed):
    tank = space("cargo", x=[20, 80], y=[-7, side], z=[floor, inf], cargo=True)
    found = hullgeom.arrangement(ship(tank, top="deadweight = 20000"))
    assert (found.required_double_bottom, found.required_wing) == approx((20 / 15, 1.5))
    assert (found.double_bottom, found.wing, found.passed) == approx((floor, 10 - side, passed))


@pytest.mark.parametrize(
    ("measure", "given", "said"),
    [
        (hullgeom.freeboard, {}, "freeboard.type"),
        (hullgeom.freeboard, {"type": "A"}, "rudder_stock"),
        (hullgeom.freeboard, {"type": "A", "length": 99}, "stringer"),
        (hullgeom.freeboard, TYPE_A | {"length": 20}, "tables run from 24"),
        (hullgeom.tonnage, {"draft": 60}, "more than the depth"),
        (hullgeom.equipment, {}, "summer_draft"),
        (hullgeom.equipment, {"drafts": 5}, 'Did you mean "draft"'),
        (hullgeom.arrangement, {}, "deadweight"),
        (hullgeom.arrangement, {"deadweight": 9000}, "cargo = true"),
        (hullgeom.midship_section, {}, "members"),
    ],
)
def test_missing_data_is_an_error_that_names_the_key(ship, measure, given, said):
    with pytest.raises(hullgeom.InputError, match=said):
        measure(ship(), given=given)


def test_an_open_house_earns_no_deduction(ship):
    found = hullgeom.freeboard(ship(house("bow", [80, 100], 12.5, enclosed=False), hull=PERPENDICULARS), given=TYPE_A)
    assert steps(found)["effective_length"] == 0


@pytest.mark.parametrize(
    ("low", "high", "depth", "said"),
    [
        ((-1, -10, 0), (1, 10, 7), 10, "short part of the deck"),
        ((10, -7, 9), (30, 7, 22), 10, "not measured as a superstructure"),
        ((0, -0.2, -1.5), (60, 0.2, 1), 11.5, "narrow keel"),
    ],
)
def test_a_hull_whose_depth_is_open_to_doubt_is_pointed_out(tmp_path, low, high, depth, said):
    body = trimesh.boolean.union([box_mesh((0, -10, 0), (100, 10, 10)), box_mesh(low, high)])
    hullgeom.save(hull_of(body), tmp_path / "a.stl")
    (tmp_path / "a.toml").write_text('format = 1\n[hull]\nfile = "a.stl"')
    found = hullgeom.tonnage(hullgeom.load_ship(tmp_path / "a.toml"))
    assert (steps(found)["depth"], said in message(found, "deck-line")) == (approx(depth), True)


LEAST_BOW = 4400 * (2.08 + 0.609 - 1.603 - 0.0129 * 100 / 8.5)


@pytest.mark.parametrize(
    ("start", "houses", "counted"),
    [
        (90, [], 0),
        (85, [], 1.1),
        (60, [], 1.1),
        (90, [house("forecastle", [92, 100], 12.6)], 1.1 + 1.5 + 0.11 * 8 / 18),
        (90, [house("too short", [95, 100], 13)], 0),
    ],
)
def test_sheer_counts_for_the_bow_height_only_if_it_runs_over_0_15_l(ship, start, houses, counted):
    body = prism([(0, rectangle(10, 10)), (start, rectangle(10, 10)), (100, rectangle(10, 11.1))])
    found = hullgeom.freeboard(ship(*houses, body=body, hull=PERPENDICULARS), given={"type": "A", "stringer": 0})
    assert steps(found)["for_bow_height"] == approx(LEAST_BOW - 1000 * counted, abs=0.5)
    assert counted or found.summer == approx(4111, abs=2)


def test_a_forecastle_counts_with_its_least_height_over_0_07_l(ship):
    parts = [{"name": "low", "x": [90, 99], "height": 1.5}, {"name": "high", "x": [99, 100], "height": 3}]
    found = hullgeom.freeboard(ship(hull=PERPENDICULARS), given=TYPE_A | {"superstructures": parts})
    assert steps(found)["bow_deck"] == approx(11.5)


def test_a_quarterdeck_counts_up_to_0_6_l_from_the_aft_perpendicular(ship):
    parts = [
        {"name": "poop", "x": [0, 25], "height": 2.05},
        {"name": "quarterdeck", "x": [25, 85], "height": 1.5, "raised_quarterdeck": True},
    ]
    given = {"type": "A", "stringer": 0, "bow_deck": 20, "superstructures": parts}
    found = hullgeom.freeboard(ship(hull=PERPENDICULARS), given=given)
    sheer = (0.75 - 0.85 / 2) * (100 / 3 + 10) * (25 + 3 * 11.1 + 3 * 2.8 + 3 * 5.6 + 3 * 22.2 + 50) / 16
    summer = 1135 * 1.68 / 1.36 + (10 - 100 / 15) * 100 / 0.48 - 0.52 * (860 + 210 * 15 / 37) + sheer
    assert (steps(found)["effective_length"], found.summer) == approx((60, summer))


@pytest.mark.parametrize(
    ("crown", "more"),
    [(18, []), (18.64, []), (18, [house("narrow", [170, 185], 26, 3)])],
    ids=["flat", "camber", "house"],
)
def test_camber_and_deckhouses_are_no_reserve_of_buoyancy(ship, crown, more):
    body = prism([(x, [*rectangle(16, 18), (0, crown)]) for x in (0, 200)])
    loaded = ship(house("forecastle", [185, 200], 20.3), *more, body=body, hull="ap = 0\nfp = 200")
    found = hullgeom.freeboard(loaded, given={"type": "B", "stringer": 0})
    assert found.summer == approx(1000 * (steps(found)["required_reserve"] - 15 * 2.3) / 30, abs=0.01)
    assert (found.governs, found.summer) == ("reserve buoyancy", approx(6093, abs=3))


@pytest.mark.parametrize(
    ("top", "keys", "effective"),
    [
        (11.025, {"add": Raw("[{ x = [40, 60], y = [-4, 4], z = [11, 15] }]")}, 10),
        (12.05, {"subtract": Raw("[{ x = [47.5, 49.5] }]")}, 18),
        (12.05, {"subtract": Raw("[{ y = [5, inf], z = [9, 11.5] }]")}, 0),
        (12.05, {"subtract": Raw("[{ x = [40, 55], z = [9, 11.8] }]")}, 5),
    ],
    ids=["a narrow tier on top", "a gap", "an overhang at the side", "open below"],
)
def test_a_superstructure_is_measured_at_its_sides(ship, top, keys, effective):
    found = hullgeom.freeboard(ship(house("bridge", [40, 60], top, **keys), hull=PERPENDICULARS), given=TYPE_A)
    assert steps(found)["effective_length"] == approx(effective)


def test_a_given_house_that_is_set_in_is_no_superstructure(ship):
    given = TYPE_A | {"superstructures": [{"name": "house", "x": [40, 60], "height": 3, "breadth": 0.8}]}
    assert steps(hullgeom.freeboard(ship(hull=PERPENDICULARS), given=given))["effective_length"] == 0


@pytest.mark.parametrize(
    ("recess", "given", "clause"),
    [([8, inf], {}, "32-1"), ([0, 1], {"length": 151}, "regulation 27"), ([0, 1], {}, "")],
)
def test_a_freeboard_says_which_clause_it_has_not_applied(ship, recess, given, clause):
    well = table("recesses", "well", x=[45, 50], y=[-2, 2], z=recess)
    said = message(hullgeom.freeboard(ship(well, hull=PERPENDICULARS), given=TYPE_A | given), "not-applied")
    assert (clause in said, bool(said)) == (True, bool(clause))


@pytest.mark.parametrize(
    ("tiers", "height", "area"),
    [
        ([(8, 12.8, 24)], 17, 384 + 15 * 11.2),
        ([(8, 12.8, 18), (2, 18, 30)], 11, 384 + 15 * 5.2),
        ([(2, 12.8, 16), (8, 16, 19)], 8.8, 384 + 15 * 3),
    ],
    ids=["two wide", "a narrow one on top", "a narrow one between"],
)
def test_each_tier_that_is_wider_than_a_quarter_counts_for_the_equipment_number(ship, tiers, height, area):
    added = ", ".join(f"{{ x = [10, 25], y = [{-half}, {half}], z = [{low}, {high}] }}" for half, low, high in tiers)
    found = hullgeom.equipment(ship(house("house", [5, 35], 12.8, add=Raw(f"[{added}]")), top="summer_draft = 7"))
    assert (found.height, found.side_area) == approx((height, area))
    assert found.number == approx(14350 ** (2 / 3) + 40 * height + area / 10)


@pytest.mark.long
@for_any(st.floats(20.5, 77), st.floats(0.02, 2), st.floats(0.2, 1.4))
def test_a_recess_of_any_length_and_place_lowers_the_double_bottom(ship, aft, length, height):
    chest = table("recesses", "sea chest", x=[aft, aft + length], y=[2, 4], z=[-inf, height])
    tank = space("cargo", x=[20, 80], y=[-8.5, 8.5], z=[1.5, 10], cargo=True)
    found = hullgeom.arrangement(ship(chest, tank, top="deadweight = 10000"))
    assert (found.double_bottom, found.wing, found.passed) == (approx(1.5 - height), approx(1.5), False)


@pytest.mark.parametrize(
    ("recesses", "well", "expected"),
    [
        ([table("recesses", "door", x=[43, 43.1], y=[9, inf], z=[5, 7])], {}, (1.5, 0.5)),
        ([], {"add": Raw("[{ x = [31, 31.1], y = [0, 1], z = [0.4, 2] }]")}, (0.4, 1.5)),
    ],
)
def test_a_short_recess_in_the_side_and_a_short_well_are_found(ship, recesses, well, expected):
    tank = space("cargo", x=[20, 80], y=[-8.5, 8.5], z=[1.5, 10], cargo=True, **well)
    found = hullgeom.arrangement(ship(*recesses, tank, top="deadweight = 10000"))
    assert (found.double_bottom, found.wing) == approx(expected)


def test_two_narrow_houses_that_touch_are_one_wide_house(ship):
    halves = [table("superstructures", f"{y}", x=[10, 20], y=y, z=[-inf, 20]) for y in ([-4.5, 0], [0, 4.5])]
    assert hullgeom.equipment(ship(*halves, top="summer_draft = 7")).height == approx(13)
