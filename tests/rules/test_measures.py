"""Tonnage, freeboard, equipment number and double hull. The worked values are A. Papanaklis's, NTUA, 2007."""

from math import inf, log10

import pytest
import trimesh
from pytest import approx

import hullgeom
from shapes import box_mesh, codes, hull_of, message
from vessels import SEA, space, steps, table

PERPENDICULARS = "ap = 0\nfp = 100"
TYPE_A = {"type": "A", "stringer": 10}


def house(name, x, top, half=inf, **keys):
    return table("superstructures", name, x=x, y=[-half, half], z=[-inf, top], **keys)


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
        ((-1, -10, 0), (1, 10, 7), 10, "short deck"),
        ((10, -7, 9), (30, 7, 22), 10, "not measured as a house"),
        ((0, -0.2, -1.5), (60, 0.2, 1), 11.5, "narrow keel"),
    ],
)
def test_a_hull_whose_depth_is_open_to_doubt_is_pointed_out(tmp_path, low, high, depth, said):
    body = trimesh.boolean.union([box_mesh((0, -10, 0), (100, 10, 10)), box_mesh(low, high)])
    hullgeom.save(hull_of(body), tmp_path / "a.stl")
    (tmp_path / "a.toml").write_text('format = 1\n[hull]\nfile = "a.stl"')
    found = hullgeom.tonnage(hullgeom.load_ship(tmp_path / "a.toml"))
    assert (steps(found)["depth"], said in message(found, "deck-line")) == (approx(depth), True)
