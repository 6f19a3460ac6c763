from math import inf
from typing import get_args

import numpy as np
import pytest
import shapely
import trimesh
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import brentq

import hullgeom
from hullgeom.rules.damage.damage_stability import DAMAGE_RULES
from hullgeom.rules.intact.intact_stability import INTACT_RULES
from hullgeom.ship.schema.conditions import DamageRule, IntactRule
from shapes import box_mesh, codes, hull_of, message
from vessels import MARPOL, SEA, SECTION, SOLAS, by_id, condition, house, plain_gz, space, table

WING = space("wing", x=[40, 60], y=[-inf, -4], permeability=0.9, density=1)
WING_LOST = [(shapely.box(-10, 0, -4, 10), 20 * 0.9 * SEA)]
PASSENGERS = "[passengers]\ncount = 100\ncrowding_moment = 2050\nlaunching_moment = 0\n"


def test_a_flooded_hold_amidships_has_the_textbook_draft_and_gm(ship):
    found = hullgeom.damage_stability(ship(space("hold", x=[40, 60], permeability=0.8), condition()), damage="hold")
    draft = 5 / 0.84
    assert [*found.draft_aft, *found.draft_fwd, *found.margin_line] == approx([draft, draft, 9.924 - draft])
    assert found.gm[0] == approx(draft / 2 + 84 * 20**3 / 12 / 10000 - 6)
    assert (found.status, found.passed, "no-rules" in codes(found)) == (("not-evaluated",), False, True)


@given(st.floats(-120, 120))
def test_a_breached_tank_loses_its_contents_and_the_others_shift(ship, heel):
    tank = space("tank", x=[30, 70], y=[0, 8], z=[0, 3], density=1)
    found = hullgeom.gz_curve(ship(WING, tank, condition(fill="wing = 80, tank = 50")), damage="wing", heels=heel)
    assert found.displacement == approx(10730)
    assert found.gz[0] == approx(
        plain_gz(heel, 10250, (0, 6), [(shapely.box(0, 0, 8, 3), 40, 480)], WING_LOST), abs=1e-6
    )


@pytest.mark.parametrize("heel", [0, 8, 25, 50])
def test_added_weight_and_lost_buoyancy_give_one_waterline_and_one_righting_moment(ship, heel):
    room = space("room", x=[65, 85], y=[-inf, 2], z=[1, inf], permeability=0.9, net=0.9, density=SEA)
    lost = hullgeom.gz_curve(ship(room, condition()), damage="room", heels=heel)
    probe = ship(room).spaces["room"]
    inside = hullgeom.Hull(name="room", vertices=probe.vertices, faces=probe.faces, ap=0, fp=100)
    water = 0.9 * hullgeom.hydrostatics(inside, lost.draft[0], trim=lost.trim[0], heel=heel).displacement
    added = hullgeom.gz_curve(ship(room, condition(fill=f"room = {{ mass = {water} }}")), heels=heel)
    assert [*added.draft, *added.trim] == approx([*lost.draft, *lost.trim], abs=1e-6)
    assert added.gz * added.displacement == approx(lost.gz * lost.displacement, abs=0.01)


def test_the_marpol_criteria_are_measured_from_the_final_heel(ship):
    openings = [
        table("openings", "vent", at=[50, -8, 11]),
        table("openings", "door", at=[50, -10, 8], kind="weathertight"),
    ]
    leads_in = table("openings", "pipe", at=[50, -10, 5], space="wing")
    result = hullgeom.damage_stability(ship(MARPOL, WING, condition(), *openings, leads_in), damage="wing")
    found = by_id(result)
    heel, vanishing = (brentq(plain_gz, *span, (10250, (0, 6), (), WING_LOST)) for span in ((0, 30), (40, 89)))
    assert (result.heel[0], found["marpol-heel"].required, result.passed) == (approx(heel), 30, True)
    assert found["marpol-range"].actual == approx(vanishing - heel)
    assert found["marpol-gz"].actual == approx(-plain_gz(heel - 20, 10250, (0, 6), (), WING_LOST))
    clear = (8 - result.draft_aft[0]) * np.cos(np.radians(heel)) - 10 * np.sin(np.radians(heel))
    assert [(each.name, each.clearance) for each in result.openings[0]][1:] == [("door", approx(clear))]
    assert found["marpol-openings"].actual == approx(clear)


def test_an_opening_within_the_range_fails(ship):
    result = hullgeom.damage_stability(
        ship(MARPOL, WING, condition(), table("openings", "a", at=[50, -10, 9])), damage="wing"
    )
    assert [each.id for each in result.criteria[0] if each.status == "fail"] == ["marpol-flooding"]


def test_solas_counts_compartments_and_heeling_moments(ship):
    pieces = [SOLAS, space("a", x=[40, 50]), space("b", x=[50, 60]), space("c", x=[40, 50], y=[8, inf]), condition()]
    result = hullgeom.damage_stability(ship(PASSENGERS, *pieces), damage=["a", "a+b", "c"])
    assert [by_id(result, k)["solas-heel"].required for k in range(3)] == [7, 12, 7]
    assert ["solas-gm" in by_id(result, k) for k in range(3)] == [True, True, False]
    assert (by_id(result)["solas-gz"].required, result.passed) == (approx(0.24), True)
    assert hullgeom.damage_stability(ship(*pieces), damage="a").status == ("not-evaluated",)


@pytest.mark.parametrize(
    ("limits", "kg", "fate"),
    [({"x": [10, 90]}, 6, "sinks"), ({"x": [55, inf]}, 6, "sinks"), ({"y": [-inf, -4]}, 8, "capsizes")],
)
def test_sinking_and_capsizing_are_results(ship, limits, kg, fate):
    loaded = ship(MARPOL, space("a", **limits), condition(cog=(50, 0, kg)))
    [row] = hullgeom.damage_stability(loaded, damage="a").to_records()
    assert (row[fate], row["sinks"] == row["capsizes"], row["status"], row["heel"], row["draft_aft"]) == (
        True,
        False,
        "fail",
        None,
        None,
    )
    assert ("sinks" in codes(hullgeom.gz_curve(loaded, damage="a", heels=0))) == (fate == "sinks")


def test_a_stage_holds_its_share_of_the_floodwater_with_a_free_surface(ship):
    found = hullgeom.damage_stability(
        ship(space("hold", x=[40, 60], permeability=1), condition()), damage="hold", stages=2
    )
    assert [*found.stage, *found.draft_aft] == approx([0.5, 1, 5.625, 6.25])
    volume, water = 11250, 1250
    assert found.gm[0] == approx((volume * 5.625 / 2 + 80 * 20**3 / 12 - 60000 - water * 3.125 / 2) / 10000)


def test_no_volume_floods_twice_or_inside_an_intact_tank(ship):
    pieces = [
        space("a", x=[40, 55], permeability=1),
        space("b", x=[45, 60], permeability=1),
        space("t", x=[48, 52], density=1),
    ]
    loaded = ship(*pieces, condition(), condition("full", mass=9450, fill="t = 100"))
    found = hullgeom.damage_stability(loaded, damage="a+b")
    assert found.draft_aft == approx([5 / 0.8, 5 / 0.84])
    assert "counts once" in message(found, "overlap")


@pytest.mark.parametrize(
    ("name", "said"), [("wing+hlod", 'no space "hlod"'), ("sied", 'no damage "sied". Did you mean "side"')]
)
def test_an_unknown_name_is_refused(ship, name, said):
    with pytest.raises(hullgeom.InputError, match=said):
        hullgeom.damage_stability(ship(WING, condition(), table("damages", "side", spaces=["w*"])), damage=name)


def test_progress_is_told_of_every_case(ship):
    told = []
    hullgeom.damage_stability(
        ship(WING, condition(), condition("b")), damage="wing", progress=lambda *now: told.append(now)
    )
    assert told == [(1, 2), (2, 2)]


@pytest.mark.long
def test_the_floodable_length_amidships_and_at_the_ends(ship):
    found = hullgeom.floodable_lengths(ship(condition()), permeability=[0.6, 1], x=[0, 3, 50])
    assert found.length == approx([0, 6, 100 * (1 - 5 / 9.924) / 0.6, 0, 6, 100 * (1 - 5 / 9.924)])
    assert found.limit[:3] == ("end", "end", "margin-line")


@given(st.floats(15, 85), st.floats(0.6, 1))
def test_a_compartment_of_the_floodable_length_just_wets_the_margin_line(ship, x, permeability):
    found = hullgeom.floodable_lengths(ship(condition(cog=(49, 0, 4))), permeability=permeability, x=x)
    hold = space("hold", x=[x - found.length.item() / 2, x + found.length.item() / 2], permeability=permeability)
    clear = hullgeom.damage_stability(ship(hold, condition(cog=(49, 0, 4))), damage="hold").margin_line[0]
    assert clear == approx(0, abs=1e-4) if found.limit == ("margin-line",) else clear > 0


def test_a_floodable_length_does_not_depend_on_the_station_before(ship):
    loaded, stations = ship(house("poop", [0, 20], 13), condition(cog=(47, 0, 4))), [15, 20, 50, 85, 97, 30, 3, 45]
    alone = [hullgeom.floodable_lengths(loaded, x=x) for x in stations]
    together = hullgeom.floodable_lengths(loaded, x=stations)
    assert together.length == approx([row.length[0] for row in alone], abs=1e-5)
    assert together.limit == tuple(row.limit[0] for row in alone)


def test_a_load_just_off_the_centreline_does_not_hide_the_gm_criterion(ship):
    loaded = ship(SOLAS, PASSENGERS, space("hold", x=[45, 55]), condition(cog=(50, 0.001, 6)))
    assert "solas-gm" in by_id(hullgeom.damage_stability(loaded, damage="hold"))


def test_a_weathertight_opening_under_water_fails_solas(ship):
    door = table("openings", "door", at=[80, 10, 5.2], kind="weathertight")
    found = hullgeom.damage_stability(ship(SOLAS, door, space("hold", x=[45, 55]), condition()), damage="hold")
    assert by_id(found)["solas-openings"].actual == approx(5.2 - 5 / 0.905)


def test_a_house_that_gave_no_buoyancy_has_none_to_lose(ship):
    loaded = ship(house("house", [40, 60], 15, buoyant=False), space("room", x=[40, 60], within=["house"]), condition())
    assert hullgeom.gz_curve(loaded, damage="room", heels=60).gz == approx(hullgeom.gz_curve(loaded, heels=60).gz)


HOLD = space("hold", x=[40, 60], permeability=0.95)
DEEP = condition(mass=15375, cog=(50, 0, 6.85))


def levers(loaded, damage):
    return hullgeom.gz_curve(loaded, damage=damage, heels=[10, 30]).gz


def test_a_superstructure_over_a_side_damage_gives_no_buoyancy(ship):
    found = hullgeom.damage_stability(ship(MARPOL, house("bridge", [40, 60], 13), HOLD, DEEP), damage="hold", stages=2)
    flush = hullgeom.damage_stability(ship(MARPOL, HOLD, DEEP), damage="hold", stages=2)
    vanishing = brentq(plain_gz, 5, 30, (15375, (0, 6.85), (), [(SECTION, 20 * 0.95 * SEA)]))
    assert (by_id(found, 1)["marpol-range"].actual, vanishing) == (approx(vanishing), approx(12.8, abs=0.1))
    assert by_id(found)["marpol-range"].actual == approx(by_id(flush)["marpol-range"].actual)
    assert (found.passed, "buoyancy of bridge is not counted" in message(found, "superstructure")) == (False, True)


def test_a_superstructure_keeps_the_buoyancy_of_its_spaces_that_lie_clear_of_the_damage(ship):
    long, short = house("bridge", [20, 60], 13), house("bridge", [20, 40], 13)
    cabins, saloon = space("cabins", x=[20, 40], within=["bridge"]), space("saloon", x=[40, 60], within=["bridge"])
    flush, beside = levers(ship(HOLD, DEEP), "hold"), levers(ship(short, HOLD, DEEP), "hold")
    assert (beside > flush + 0.01).all()
    assert levers(ship(long, HOLD, DEEP), "hold") == approx(flush)
    for damage in ("hold", "hold+saloon"):
        assert levers(ship(long, HOLD, cabins, saloon, DEEP), damage) == approx(beside)


@pytest.mark.parametrize(("half", "deck"), [(10, ""), (10, "[deck]\nedge = [[0, 10, 10], [100, 10, 10]]"), (6, "")])
def test_a_raised_part_of_the_hull_is_lost_like_a_superstructure(ship, half, deck):
    body = hull_of(
        trimesh.boolean.union([box_mesh((0, -10, 0), (100, 10, 10)), box_mesh((40, -half, 0), (60, half, 13))])
    )
    hold = space("hold", x=[40, 60], z=[-inf, 10], permeability=0.95)
    assert levers(ship(deck, hold, DEEP, body=body), "hold") == approx(levers(ship(hold, DEEP), "hold"))


@pytest.mark.parametrize(
    ("limits", "keys", "is_lost"),
    [
        ({"z": [0, 2]}, {}, False),
        ({"z": [0, 2]}, {"kind": "side"}, True),
        ({}, {"kind": "bottom"}, False),
        ({"y": [-inf, -6]}, {}, False),
        ({"y": [-inf, -4]}, {}, True),
    ],
)
def test_a_bottom_damage_and_one_outboard_of_a_house_leave_it_buoyant(ship, limits, keys, is_lost):
    pieces = (
        house("house", [40, 60], 13, 5),
        space("a", x=[40, 60], **limits),
        table("damages", "d", spaces="a", **keys),
    )
    assert ("superstructure" in codes(hullgeom.damage_stability(ship(*pieces, condition())))) == is_lost


@pytest.mark.parametrize("named", ["wing P", "wing S"])
@pytest.mark.parametrize("y", [9.5, -9.5])
@pytest.mark.parametrize("starboard", [{"mirror": "wing P"}, {"x": [40, 60], "y": [-inf, -5], "density": SEA}])
def test_of_a_symmetric_opening_only_the_one_into_the_flooded_tank_is_passed_over(ship, named, y, starboard):
    tanks = space("wing P", x=[40, 60], y=[5, inf], density=SEA, permeability=0.95), space("wing S", **starboard)
    pipe = table("openings", "pipe", at=[50, y, 8], symmetric=True, space=named)
    loaded = ship(MARPOL, *tanks, pipe, condition(mass=6150, cog=(50, 0, 7.2), fill='"wing *" = 100'))
    found = hullgeom.damage_stability(loaded, damage=["wing P", "wing S", "wing P+wing S"])
    assert [[opening.name for opening in row] for row in found.openings] == [["pipe (starboard)"], ["pipe (port)"], []]
    assert (by_id(found)["marpol-flooding"].actual, found.status[0]) == (approx(15.4, abs=0.1), "fail")


def test_both_of_a_symmetric_opening_lead_into_a_space_that_spans_the_ship(ship):
    vent = table("openings", "vent", at=[50, 9, 8], symmetric=True, space="hold")
    assert hullgeom.damage_stability(ship(HOLD, vent, condition()), damage="hold").openings == ((),)


def test_a_machinery_space_that_floods_too_little_does_not_pass(ship):
    loaded = ship(MARPOL, space("engine", x=[45, 55], machinery=True, permeability=0.5), condition())
    found = hullgeom.damage_stability(loaded, damage="engine")
    assert (found.status, found.passed, "28.4.2" in message(found, "not-applied")) == (("pass",), False, True)


def test_every_rule_set_of_the_ship_file_has_one_record():
    assert (tuple(DAMAGE_RULES), tuple(INTACT_RULES)) == (get_args(DamageRule), get_args(IntactRule))


def test_a_use_gives_the_permeability_and_a_lower_one_does_not_pass(ship):
    def store(**keys):
        pieces = MARPOL, space("store", x=[40, 60], use="stores", **keys), condition()
        return hullgeom.damage_stability(ship(*pieces), damage="store")

    assert (store().draft_aft[0], store().passed) == (approx(5 / 0.88), True)
    assert "permeability" not in codes(store())
    assert "requires 0.6 for a store" in message(store(permeability=0.5), "not-applied")
