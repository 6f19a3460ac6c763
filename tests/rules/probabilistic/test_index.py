"""The attained index: against a worked box, and against a plain calculation on the barge's section."""

import csv
import math
from collections import Counter, defaultdict
from math import inf
from pathlib import Path

import numpy as np
import pytest
import shapely
from pytest import approx
from scipy.optimize import brentq

import hullgeom
from hullgeom.rules.probabilistic.minor_damages import minor_damages
from shapes import ROOT, box, box_mesh, codes, hull_of, message, warnings_of
from subdivided import barge_with, cases, on_the_box, room, worked_box
from vessels import SEA, plain_gz

PASSENGER_SHIP = {"ship": "passenger", "persons": 20}


@pytest.fixture(scope="module")
def box_index():
    return hullgeom.subdivision_index(hullgeom.load_ship(ROOT / "samples/box120/ship.toml"))


def plain_survival(lost, kg, start=0.0):
    """The heel at rest, the range and the greatest lever of the barge at 5 m, with parts (y, z, y, z, share) lost."""
    flooded = [(shapely.box(*corners), 20 * share * SEA) for *corners, share in lost]

    def lever(heel):
        return plain_gz(heel, 10250, (0, kg), flooded=flooded)

    heels = np.arange(start + 0.01, 90, 0.5)
    levers = np.array([lever(heel) for heel in heels])
    first = np.flatnonzero(levers > 0)[0]
    last = first + np.flatnonzero(np.append(levers[first:], -1) < 0)[0]
    rest = brentq(lever, heels[first - 1], heels[first]) if first else 0.0
    end = brentq(lever, heels[last - 1], heels[last]) if last < len(heels) else 90
    return rest, end - rest, levers[first:last].max()


def sums_of_chances(index):
    sums = defaultdict(float)
    for side, condition, chance in zip(index.side, index.condition, index.p * index.r * index.v, strict=True):
        sums[side, condition] += chance
    return list(sums.values())


def test_the_worked_box_has_its_indices(box_index):
    found = box_index
    assert [found.required, found.attained] == approx([0.529412, 0.746992], abs=1e-6)
    assert [found.deepest, found.partial, found.light] == approx([0.579325, 0.794846, 0.986617], abs=1e-6)
    assert [draft.starboard for draft in found.drafts] == approx([0.575413, 0.789087, 0.985927], abs=1e-6)
    assert [draft.port for draft in found.drafts] == approx([0.583237, 0.800604, 0.987306], abs=1e-6)
    assert [value for d in found.drafts for value in (d.draft, d.gm)] == approx(
        [6.5, 0.978, 5.3, 1.239, 3.5, 2.474], abs=5e-4
    )
    assert Counter(np.sign(found.s) + np.floor(found.s)) == {2: 251, 1: 91, 0: 210}
    assert (found.cases, found.passed, warnings_of(found)) == (552, True, [])
    assert sums_of_chances(found) == approx([1] * 6, abs=1e-12)


@pytest.mark.parametrize(
    ("condition", "zones", "b", "top", "p", "r", "v", "heel", "extent", "lever", "s"),
    [
        ("deepest", [1, 1], 10, 10, 0.043942, 1, 0.948718, 0, 20.51, 0.3215, 1),
        ("deepest", [2, 2], 10, 10, 0.086996, 1, 0.948718, 0, 11.11, 0.1000, 0.8722),
        ("deepest", [3, 3], 3, 7, 0.079420, 0.531465, 0.051282, 9.40, 17.54, 0.3493, 1),
        ("deepest", [3, 3], 10, 10, 0.079420, 0.468535, 0.948718, 11.27, 9.65, 0.1234, 0.8811),
        ("deepest", [3, 4], 3, 10, 0.057163, 0.431304, 0.948718, None, None, None, 0),
        ("partial", [3, 5], 3, 10, 0.005075, 0.426000, 0.825641, 27.08, 3.68, 0.0754, 0.4713),
    ],
)
def test_the_worked_box_has_its_cases(box_index, condition, zones, b, top, p, r, v, heel, extent, lever, s):
    [case] = cases(box_index, condition=condition, zones=zones, b=b, top=top)
    assert [case["p"], case["r"], case["v"]] == approx([p, r, v], abs=1e-6)
    assert [case["heel"], case["range"]] == approx([heel, extent], abs=0.005)
    assert [case["gz_max"], case["s"]] == approx([lever, s], abs=5e-5)


def test_each_case_of_the_box_is_that_of_a_separate_calculation(box_index):
    """The table comes from a script that cuts boxes, and shares no code with hullgeom."""
    with Path(__file__).with_name("box_cases.csv").open(encoding="utf-8") as file:
        theirs = {
            (side, condition, int(first), int(last), float(b), float(top)): [*map(float, values)]
            for side, condition, first, last, b, top, *values in list(csv.reader(file))[1:]
        }
    ours = {(r["side"], r["condition"], *r["zones"], r["b"], r["top"]): r for r in box_index.to_records()}
    assert ours.keys() == theirs.keys()
    for case, (p, r, v, s) in theirs.items():
        assert [ours[case][key] for key in "prv"] == approx([p, r, v], abs=1e-8)
        assert ours[case]["s"] == approx(s, abs=1e-6)


def test_the_losses_make_up_what_the_index_lacks_and_the_greatest_come_first(box_index):
    assert box_index.loss.sum() == approx(1 - box_index.attained)
    first = box_index.losses[0]
    rows = [row for side in ("port", "starboard") for row in cases(box_index, side=side, zones=list(first.zones))]
    assert (first.condition, first.loss) == ("deepest", approx(sum(row["loss"] for row in rows)))
    assert [each.loss for each in box_index.losses] == sorted((each.loss for each in box_index.losses), reverse=True)
    assert cases(box_index, zones=[3, 4], b=3, top=10)[0]["cause"] == "capsizes"
    assert cases(box_index, b=10, top=10)[0]["cause"] == 'range to "vent aft"'


def test_the_chances_sum_to_one_on_a_curved_hull_with_wings_and_decks(series60):
    (aft, _, _), (fore, half, top) = series60.bounds
    limits, spaces = np.linspace(aft, fore, 8).tolist(), []
    for k in range(7):
        x = limits[k : k + 2]
        spaces += [
            room(f"bottom {k}", "liquid", x=x, z=[-inf, 0.1 * top]),
            room(f"hold {k}", "dry-cargo", x=x, y=[-0.6 * half, 0.7 * half], z=[0.1 * top, (0.8 + 0.02 * k) * top]),
            room(f"round {k}", x=x, z=[0.1 * top, inf], subtract=[f"hold {k}"]),
        ]
    drafts = {"deepest": {"draft": 0.6 * top, "gm": 1}, "partial": {"gm": 1}, "light": {"draft": 0.3 * top, "gm": 2}}
    tables = {"format": 1, "spaces": spaces, "subdivision": {"ship": "cargo", **drafts}}
    found = hullgeom.subdivision_index(hullgeom.build_ship(tables, hull=series60))
    assert sums_of_chances(found) == approx([1] * 6, abs=1e-12)
    [middle] = [k for k, x in enumerate(found.zone_limits, 1) if x == approx(limits[3])]
    for side, wing in (("starboard", 0.4 * half), ("port", 0.3 * half)):
        depths = {row["b"] for row in cases(found, side=side, zones=[middle, middle]) if "hold 3" not in row["spaces"]}
        assert min(depths, key=lambda b: abs(b - wing)) == approx(wing, abs=0.003 * half)


def test_the_ferry_has_its_index(ships):
    found = hullgeom.subdivision_index(ships["ferry60"])
    assert (found.passed, found.required, warnings_of(found)) == (True, 0.722, [])
    assert [check.id for check in found.criteria] == ["attained", "deepest", "partial", "light", "side-damage"]
    assert sums_of_chances(found) == approx([1] * 6, abs=1e-12)
    assert [d.port for d in found.drafts] == approx([d.starboard for d in found.drafts])


def test_a_damage_that_spares_the_double_bottom_can_be_the_worse():
    found = hullgeom.subdivision_index(barge_with(room("bottom", z=[0, 2]), room("hold", z=[2, 10]), kg=8.6))
    [case] = cases(found)
    whole, lesser = (plain_survival([(-10, low, 10, 10, 0.95)], 8.6) for low in (0, 2))
    assert (case["bottom"], case["spaces"]) == (2, ["hold"])
    assert [abs(case["heel"]), case["range"], case["gz_max"]] == approx(lesser, abs=2e-4)
    assert whole[1] > 16
    assert whole[2] > 0.12
    assert case["s"] == approx((min(lesser[1] / 16, 1) * min(lesser[2] / 0.12, 1)) ** 0.25, abs=1e-3)
    assert case["s"] < 0.99


def test_a_hold_over_its_wing_tank_opens_only_to_a_damage_above_the_tank():
    wing = room("wing", y=[-10, -8], z=[0, 7])
    found = hullgeom.subdivision_index(barge_with(wing, room("hold", subtract=["wing"])))
    opened = {(row["b"], row["top"]): row["spaces"] for row in cases(found)}
    assert opened == {(2, 7): ["wing"], (2, 10): ["wing", "hold"], (10, 10): ["wing", "hold"]}
    assert cases(found, b=2, top=7)[0]["v"] == approx(0.8 * 2 / 7.8)
    assert [(row["b"], row["spaces"]) for row in cases(found, side="port")] == [(10, ["hold"])]


def test_a_deck_counts_at_its_least_height_over_the_group_and_only_above_the_water():
    tiers = [room("3 low", x=[40, 50], z=[0, 4.5]), room("3 high", x=[40, 50], z=[4.5, 10])]
    tiers += [room("4 low", x=[50, 60], z=[0, 8]), room("4 high", x=[50, 60], z=[8, 10])]
    found = hullgeom.subdivision_index(barge_with(*tiers))
    tops = {name: [row["top"] for row in cases(found, condition=name, zones=[3, 4])] for name in ("deepest", "light")}
    assert tops == {"deepest": [8, 10], "light": [4.5, 10]}


def test_a_recess_floods_with_the_zone_that_it_lies_in():
    aft = room("aft", x=[40, 50], add=[{"x": [50, 52], "z": [0, 3]}])
    stepped = [aft, room("fore", x=[50, 60], subtract=["aft"])]
    by_bulkheads = barge_with(*stepped, subdivision={"bulkheads": [20, 40, 50, 60, 80]})
    assert cases(hullgeom.subdivision_index(by_bulkheads), zones=[4, 4])[0]["spaces"] == ["aft", "fore"]
    found = hullgeom.subdivision_index(barge_with(*stepped))
    assert found.zone_limits == approx((0, 20, 40, 50, 52, 60, 80, 100))
    assert cases(found, zones=[5, 5])[0]["spaces"] == ["fore"]


@pytest.mark.parametrize(
    ("keys", "shares"),
    [
        ({"use": "dry-cargo"}, (0.7, 0.8, 0.95)),
        ({"use": "ro-ro"}, (0.9, 0.9, 0.95)),
        ({"use": "stores"}, (0.6, 0.6, 0.6)),
        ({"use": "machinery"}, (0.85, 0.85, 0.85)),
        ({"use": "dry-cargo", "permeability": 0.5}, (0.5, 0.5, 0.5)),
    ],
)
def test_a_space_floods_by_its_use_and_the_draft(keys, shares):
    vent = {"name": "vent", "at": [50, -10, 6.5]}
    found = hullgeom.subdivision_index(barge_with(room("hold", **keys), openings=[vent]))
    for draft, share in zip(found.drafts, shares, strict=True):
        [case] = cases(found, condition=draft.condition)
        assert case["range"] == approx(math.degrees(math.atan((6.5 - draft.draft / (1 - share / 5)) / 10)), abs=1e-3)
    assert ("permeability" in codes(found)) == ("permeability" in keys)


def test_a_tank_for_liquids_floods_or_not_whichever_is_worse():
    def heels(use):
        spaces = room("wing", y=[-10, -5]), room("tank", use, y=[-5, 10])
        ship = barge_with(*spaces, subdivision=PASSENGER_SHIP, passengers={"count": 15, "launching_moment": 0})
        return [case["heel"] for case in cases(hullgeom.subdivision_index(ship))]

    with_the_wing_alone = plain_survival([(-10, 0, -5, 10, 0.95)], 6)[0]
    assert heels("void") == approx([with_the_wing_alone, 0], abs=1e-4)
    assert heels("liquid") == approx([with_the_wing_alone] * 2, abs=1e-4)


@pytest.mark.parametrize(
    ("opening", "s", "cause"),
    [
        ({"at": [50, 10, 6], "kind": "weathertight"}, 0, '"it" under water'),
        ({"at": [50, 10, 6], "kind": "escape-route"}, 0, '"it" under water'),
        ({"at": [50, 10, 6], "space": "hold"}, 1, None),
        ({"at": [50, 10, 6.5], "kind": "weathertight"}, 1, None),
        ({"at": [50, 10, 7.5]}, (math.degrees(math.atan((7.5 - 5 / 0.81) / 10)) / 16) ** 0.25, 'range to "it"'),
    ],
)
def test_an_opening_on_the_far_side_limits_an_upright_ship_by_its_kind(opening, s, cause):
    [case] = cases(hullgeom.subdivision_index(barge_with(room("hold"), openings=[{"name": "it", **opening}])))
    assert (case["s"], case["cause"]) == (approx(s, abs=1e-5), cause)


@pytest.mark.parametrize(
    ("passengers", "windage", "moment"),
    [
        ({"count": 15, "launching_moment": 20000}, [], 20000),
        ({"count": 15, "launching_moment": 0, "crowding_moment": 15000}, [], 15000),
        ({"count": 30000, "launching_moment": 0}, [], 0.075 * 30000 * 0.45 * 20),
        ({"count": 15, "launching_moment": 0}, [[0, 10], [100, 10], [100, 205], [0, 205]], 120 * 2e4 * 102.5 / 9806),
    ],
)
def test_a_passenger_ship_must_withstand_the_greatest_heeling_moment(passengers, windage, moment):
    persons = {"ship": "passenger", "persons": passengers["count"] + 5}
    sails = [{"name": "sail", "profile": windage}] if windage else []
    ship = barge_with(room("hold"), subdivision=persons, passengers=passengers, windage=sails)
    [case] = cases(hullgeom.subdivision_index(ship))
    lever = plain_survival([(-10, 0, 10, 10, 0.95)], 6)[2]
    assert (case["s"], case["cause"]) == (approx((lever - 0.04) * 10250 / moment, abs=1e-4), "heeling moment")


@pytest.mark.parametrize(("use", "enough"), [("ro-ro", 20), ("accommodation", 16)])
def test_a_damaged_ro_ro_space_of_a_passenger_ship_needs_more_range(use, enough):
    ship = barge_with(
        room("hold", use, permeability=0.95),
        subdivision=PASSENGER_SHIP,
        passengers={"count": 15, "launching_moment": 0},
        openings=[{"name": "vent", "at": [50, -10, 8]}],
    )
    extent = math.degrees(math.atan((8 - 5 / 0.81) / 10))
    assert cases(hullgeom.subdivision_index(ship))[0]["s"] == approx((extent / enough) ** 0.25, abs=1e-5)


@pytest.mark.parametrize(("persons", "ids"), [(35, []), (399, ["side-damage"]), (400, ["bow-damage", "side-damage"])])
def test_regulation_8_lays_the_damage_on_a_bulkhead_from_400_persons(persons, ids):
    ship = barge_with(
        room("hold"),
        kg=5,
        subdivision={"ship": "passenger", "persons": persons},
        passengers={"count": 30, "launching_moment": 0},
    )
    found = hullgeom.subdivision_index(ship)
    checks = {check.id: check for check in found.criteria[4:]}
    assert list(checks) == ids
    if persons == 399:
        assert checks["side-damage"].actual == min(s for s, (a, b) in zip(found.s, found.zones, strict=True) if a == b)
    if persons == 400:
        assert (checks["side-damage"].actual, checks["side-damage"].status, found.passed) == (0, "fail", False)
        assert "deepest draft with 1, 2 flooded" in checks["side-damage"].note
        assert checks["bow-damage"].actual == cases(found, zones=[5, 5])[0]["s"]


def test_a_ship_with_a_good_mean_fails_by_one_partial_index():
    tables = worked_box()
    tables["subdivision"] |= {
        "deepest": {"draft": 7.5, "gm": 0.3},
        "partial": {"gm": 4},
        "light": {"draft": 1, "gm": 9},
    }
    found = hullgeom.subdivision_index(on_the_box(tables))
    assert [check.status for check in found.criteria] == ["pass", "fail", "pass", "pass"]
    assert (found.criteria[1].required, found.passed) == (approx(0.5 * found.required), False)


def test_a_buoyant_superstructure_without_spaces_floods_when_the_damage_reaches_it():
    poop = {"name": "poop", "x": [40, 60], "z": [-inf, 14]}
    found = hullgeom.subdivision_index(barge_with(room("hold"), superstructures=[poop]))
    opened = {round(row["top"], 6): row["spaces"] for row in cases(found)}
    assert opened == {10: ["hold"], 14: ["hold", "void 1 in the superstructures"]}
    assert ("unassigned" in warnings_of(found), "not-applied" in codes(found)) == (True, False)


def test_superstructures_that_touch_have_no_bulkhead_between_them():
    houses = [{"name": str(x), "x": [x, x + 20], "z": [-inf, 14]} for x in (20, 40, 60)]
    whole, pieces = (
        hullgeom.subdivision_index(barge_with(room("hold"), superstructures=given))
        for given in ([houses[0] | {"x": [20, 80]}], houses)
    )
    assert (pieces.attained, set(pieces.spaces)) == (approx(whole.attained), set(whole.spaces))


def test_appendages_count_in_the_length_and_the_breadth_and_flood_even_without_spaces():
    sponson = {"name": "sponson", "x": [40, 60], "y": [10, 12], "z": [2, 8]}
    ducktail = {"name": "ducktail", "x": [-5, 0], "y": [-10, 10], "z": [4, 8]}
    found = hullgeom.subdivision_index(barge_with(room("hold"), appendages=[sponson, ducktail]))
    assert (found.length, found.breadth) == approx((105, 22))
    shallowest = cases(found, side="port", zones=[4, 4])[0]
    assert (shallowest["b"], [name.split(" in ")[1] for name in shallowest["spaces"]]) == (2, ["the appendages"])


def test_a_deck_over_the_whole_length_hides_no_bulkhead_from_regulation_8():
    spaces = [room(str(x), x=[x, x + 20], z=[0, 7]) for x in range(0, 100, 20)]
    tables = barge_with(subdivision={"ship": "passenger", "persons": 100}).to_dict()
    tables |= {"spaces": [*spaces, room("cars", "ro-ro", x=[0, 100], z=[7, 10])]}
    tables["passengers"] = {"count": 90, "launching_moment": 0}
    tables.pop("hull", None)
    found = hullgeom.subdivision_index(hullgeom.build_ship(tables, hull=box((0, -10, 0), (100, 10, 10))))
    assert "at x = 20, 40, 60, 80" in message(found, "generated")
    assert found.criteria[-1].actual == min(s for s, (a, b) in zip(found.s, found.zones, strict=True) if a == b)


def test_the_bow_damage_is_measured_from_the_stem_and_not_from_the_bulb():
    hull = hull_of(box_mesh((0, -10, 0), (100, 10, 10)).union(box_mesh((99, -2, 0), (105, 2, 3))))
    spaces = [{"name": "aft", "x": [0, 94]}, {"name": "peak", "x": [94, inf]}]
    ship = hullgeom.build_ship({"format": 1, "spaces": spaces}, hull=hull)
    bow, _ = minor_damages(ship, list(ship.spaces.values()), 400, 100, 20, 5)
    assert (ship.hull.fp, bow.damages) == (105, [(0, 1)])


def test_a_part_of_the_hull_in_no_space_floods_as_a_void_and_the_ship_does_not_pass():
    whole, lacking = (hullgeom.subdivision_index(barge_with(*middle)) for middle in ([room("hold")], []))
    assert (lacking.attained, lacking.passed, whole.passed) == (approx(whole.attained), False, True)
    assert "4000 m³ under the deck belong to no space" in message(lacking, "not-applied")


def test_the_index_does_not_depend_on_where_the_origin_lies():
    tables, shift = worked_box(), np.array([-60, 0, 2.5])
    tables["spaces"] = [
        space | {axis: (space[axis] + shift[k]).tolist() for k, axis in enumerate("xyz") if axis in space}
        for space in tables["spaces"]
    ]
    tables["openings"] = [opening | {"at": (opening["at"] + shift).tolist()} for opening in tables["openings"]]
    tables["subdivision"] |= {
        "deepest": {"draft": 9, "kg": 9.9},
        "partial": {"kg": 10.2},
        "light": {"draft": 6, "kg": 11.3},
    }
    moved = hullgeom.build_ship({"format": 1, **tables}, hull=box((-60, -10, 2.5), (60, 10, 12.5)))
    assert hullgeom.subdivision_index(moved).attained == approx(0.746992, abs=1e-6)


def test_with_the_least_gm_the_ship_just_passes_and_limit_kg_runs_straight_between():
    ship = barge_with(room("hold"), kg=6)
    found = hullgeom.subdivision_index(ship, min_gm=True)
    least = np.array([draft.min_gm for draft in found.drafts])
    assert least / [draft.gm for draft in found.drafts] == approx([least[0] / found.drafts[0].gm] * 3)

    def with_gm(values):
        deepest, partial, light = ({"gm": gm} for gm in values.tolist())
        keys = {"deepest": deepest | {"draft": 5}, "partial": partial, "light": light | {"draft": 3}}
        return hullgeom.subdivision_index(barge_with(room("hold"), subdivision=keys))

    below = with_gm(least * (1 - 0.002 / least.max()))
    assert (with_gm(least).passed, below.passed) == (True, False)
    assert [check.id for check in below.criteria if check.status == "fail"] == [found.min_gm_criterion]
    limits = hullgeom.limit_kg_table(ship, [3, 4.6, 5.5], rules="subdivision")
    assert limits.gm == approx([least[2], least[:2].mean(), np.nan], nan_ok=True)
    assert limits.kg[1] == approx(2.3 + 400 / 12 / 4.6 - least[:2].mean())
    assert "only for drafts from 3 to 5 m" in message(limits, "no-limit")
    assert "does not take account of subdivision" in " ".join(map(str, hullgeom.limit_kg_table(ship, 4).findings))


def test_no_gm_helps_a_ship_that_sinks():
    tables = worked_box() | {"spaces": [{"name": "all", "use": "void"}]}
    found = hullgeom.subdivision_index(on_the_box(tables), min_gm=True)
    assert (found.attained, found.cases, set(found.cause), found.passed) == (0, 6, {"sinks"}, False)
    assert math.isnan(found.drafts[0].min_gm)
    assert "No GM meets" in message(found, "no-limit")


@pytest.mark.parametrize(
    ("mass", "cog", "words", "passes"),
    [
        (10250, [50, 0, 6.5], "its GM is 2.667", False),
        (12000, [50, 0, 5], "its draft", False),
        (8000, [48, 0, 5], "its trim", False),
        (4000, [50, 0, 5], "its draft", True),
    ],
)
def test_a_condition_at_sea_that_the_index_does_not_cover_keeps_it_from_passing(mass, cog, words, passes):
    conditions = [{"name": "a", "weights": [{"name": "all", "mass": mass, "cog": cog}]}]
    found = hullgeom.subdivision_index(barge_with(room("hold"), conditions=conditions))
    assert (words in message(found, "outside-the-index"), found.passed) == (True, passes)


def test_a_length_that_is_not_the_hulls_is_warned_of():
    found = hullgeom.subdivision_index(barge_with(room("hold"), subdivision={"length": 96, "aft_terminal": 1}))
    assert (found.length, found.zone_limits[0], found.zone_limits[-1]) == (96, 1, 97)
    assert "subdivision-length" in warnings_of(found)


@pytest.mark.parametrize(
    ("keys", "tables", "words"),
    [
        ({"ship": None}, {}, "subdivision.ship: the subdivision index needs this key"),
        ({"partial": None}, {}, "subdivision.partial: the subdivision index needs this key"),
        ({"deepest": {"kg": 6}}, {}, "subdivision.deepest.draft: this key is needed"),
        ({"light": {"kg": 6}}, {}, "subdivision.light.draft: this key is needed"),
        ({"light": {"draft": 3}}, {}, "Give one of kg, gm"),
        ({"light": {"draft": 6, "kg": 6}}, {}, "deeper than the deepest"),
        ({"deepest": {"draft": 5000, "kg": 6}}, {}, "subdivision.deepest.draft: the hull has no waterline"),
        ({"partial": {"kg": 60}}, {}, "subdivision.partial.kg: GM is not positive"),
        ({"zones": [50, 5000]}, {}, "subdivision.zones: x = 5000 lies outside the ship"),
        ({"ship": "passenger"}, {}, "subdivision.persons: the subdivision index of a passenger ship needs"),
        (PASSENGER_SHIP, {}, "passengers: the subdivision index of a passenger ship needs this table"),
        (PASSENGER_SHIP, {"passengers": {"count": 15}}, "passengers.launching_moment"),
        (PASSENGER_SHIP, {"passengers": {"count": 50}}, "fewer than the 50 passengers"),
        ({}, {"passengers": {"count": 50}}, "is not a cargo ship"),
    ],
)
def test_missing_or_wrong_data_is_an_error_that_names_the_key(keys, tables, words):
    with pytest.raises(hullgeom.InputError, match=words):
        hullgeom.subdivision_index(barge_with(room("hold"), subdivision=keys, **tables))


def test_a_space_without_a_use_is_an_error_that_names_it():
    with pytest.raises(hullgeom.InputError, match=r'spaces\["hold"\].use: the subdivision index needs this key'):
        hullgeom.subdivision_index(barge_with(room("hold", None)))


def test_the_progress_runs_to_its_end():
    calls = []
    hullgeom.subdivision_index(on_the_box(worked_box()), progress=lambda *call: calls.append(call))
    assert [done for done, _ in calls[:-1]] == list(range(1, calls[-1][1] + 1))
    assert all(done <= count for done, count in calls)
