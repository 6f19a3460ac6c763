"""The damages that the rules' extents give, and the compartments that they count."""

from itertools import pairwise, product
from math import inf

import numpy as np
import pytest

import hullgeom
from shapes import codes, message
from vessels import MARPOL, SOLAS, Raw, by_id, condition, generated, house, space

ENDS = space("aft", x=[0, 40]), space("fore", x=[78, 100])
ONE_COMPARTMENT = "[subdivision]\ncompartments = 1\n"


def stepped(length, y=(-inf, inf), z=(-inf, 5)):
    """Two holds, of which C reaches forward into D from x = 56."""
    part = Raw(f"[{{ x = [56, {56 + length}], y = {list(y)}, z = {list(z)} }}]")
    return space("C", x=[40, 56], add=part), space("D", x=[56, 78], subtract=["C"])


def test_generated_damages_are_those_of_every_box_that_the_rule_allows(ship):
    ends, boxes = [0, 30, 34, 50, 100], {}
    for k, x in enumerate(pairwise(ends)):
        wing = 3 if k < 2 else 5
        boxes |= {f"bottom{k}": (x, (-10, 10), (0, 1)), f"centre{k}": (x, (wing - 10, 10 - wing), (1, 10))}
        boxes |= {f"port{k}": (x, (10 - wing, 10), (1, 10)), f"starboard{k}": (x, (-10, wing - 10), (1, 10))}
    expected, heights = set(), (0, 0.5, 2, 10)
    for aft, length, depth, low, high, side in product(
        np.arange(0.25, 100), (0.1, 2, 6), (0.1, 4), heights, heights, (1, -1)
    ):
        damage = ((aft, aft + length), sorted((10 * side, (10 - depth) * side)), (low, high))
        hit = (
            all(min(a[1], b[1]) > max(a[0], b[0]) for a, b in zip(box, damage, strict=True)) for box in boxes.values()
        )
        expected.add(frozenset(name for name, is_hit in zip(boxes, hit, strict=True) if is_hit))
    spaces = [
        space(name, **{axis: list(span) for axis, span in zip("xyz", box, strict=True)}) for name, box in boxes.items()
    ]
    found, result = generated(ship, SOLAS, *spaces)
    assert found == expected - {frozenset()}
    assert "unassigned" not in codes(result)


@pytest.mark.parametrize(
    ("length", "pairs", "engine"), [(100, set(), False), (200, {"bc", "cd"}, True), (230, {"ab", "bc", "cd"}, True)]
)
def test_marpol_spares_bulkheads_and_the_engine_room_of_smaller_ships(ship, length, pairs, engine):
    spaces = [space(name, x=[20 * k, 20 * k + 20], machinery=name == "a") for k, name in enumerate("abcd")]
    found, result = generated(ship, MARPOL, f"[subdivision]\nlength = {length}\n", *spaces)
    assert found == {*map(frozenset, {*"bcd", *pairs, *"a" * engine})}
    assert "4000 m³" in message(result, "unassigned")


def test_raking_opens_only_the_outer_bottom_from_forward(ship):
    spaces = [
        space(f"{name}{k}", x=[10 * k, 10 * k + 10], z=z)
        for k in range(10)
        for name, z in (("b", [0, 1]), ("t", [1, 10]))
    ]
    plain, raked = (generated(ship, MARPOL, *spaces, top=f"deadweight = {mass}")[0] for mass in (19000, 20000))
    assert raked - plain == {frozenset(f"b{k}" for k in range(first, 10)) for first in (6, 7, 8)}
    assert frozenset({"b4", "t4"}) in plain


@pytest.mark.long
@pytest.mark.parametrize("subdivision", ["", "[subdivision]\nbulkheads = [40, 56, 78]\n"])
@pytest.mark.parametrize(
    ("step", "is_breached"),
    [
        (stepped(3.9), True),
        (stepped(3.1), True),
        (stepped(9), True),
        (stepped(3.05), False),
        (stepped(3.9, y=(7, inf), z=(3, 6)), True),
        (stepped(3.9, y=(-2, 2), z=(-inf, 3)), True),
        (stepped(9, y=(-5, 5), z=(2, 8)), False),
    ],
    ids=["step", "just over", "long", "just under", "in the side", "in the bottom", "out of reach"],
)
def test_a_step_of_over_3_05_m_within_reach_is_breached(ship, subdivision, step, is_breached):
    found, _ = generated(ship, MARPOL, subdivision, *ENDS, *step)
    assert found - {frozenset("CD")} == {frozenset([name]) for name in ("aft", "C", "D", "fore")}
    assert (frozenset("CD") in found) == is_breached


def test_a_ship_that_cannot_survive_its_stepped_bulkhead_fails(ship):
    ends = [space(f"{aft}", x=[aft, fore]) for aft, fore in ((0, 8), (8, 22), (22, 40), (78, 92), (92, 100))]
    deep = condition(mass=12300, cog=(50, 0, 6.5))
    breached, spared = (hullgeom.damage_stability(ship(MARPOL, *ends, *stepped(step), deep)) for step in (3.9, 3))
    assert (breached.passed, breached.worst_damage, spared.passed) == (False, "C+D", True)
    assert "a step or a recess of 3.9 m" in message(breached, "generated")


def test_a_small_tank_in_a_step_is_damaged_with_either_hold(ship):
    found, _ = generated(ship, MARPOL, *ENDS, *stepped(3), space("t", x=[57.6, 59], y=[9, inf], z=[1, 2]))
    assert {frozenset("Ct"), frozenset("Dt")} <= found


def test_a_tank_under_two_whole_holds_makes_no_step(ship):
    holds = space("C", x=[40, 60], z=[2, inf]), space("D", x=[60, 78], z=[2, inf]), space("b", x=[40, 78], z=[0, 2])
    found, _ = generated(ship, MARPOL, "[subdivision]\nbulkheads = [40, 60, 78]\n", *ENDS, *holds)
    assert (frozenset("Cb") in found, any({"C", "D"} <= flooded for flooded in found)) == (True, False)


@pytest.mark.parametrize(("step", "is_breached"), [(stepped(1), True), (stepped(2, y=(-5, 5)), False)])
def test_solas_floods_both_sides_of_any_step_in_the_side(ship, step, is_breached):
    assert (frozenset("CD") in generated(ship, SOLAS, ONE_COMPARTMENT, *ENDS, *step)[0]) == is_breached


def test_only_the_engine_room_itself_is_spared(ship):
    rooms = [
        space("peak", x=[0, 6]),
        space("engine", x=[6, 20], z=[1, inf], machinery=True),
        space("sump", x=[6, 20], z=[0, 1]),
        space("cargo 2", x=[20, 55]),
        space("cargo 1", x=[55, 86]),
        space("thruster", x=[86, 94], machinery=True),
        space("bow", x=[94, 100]),
    ]
    found = hullgeom.damage_stability(ship(MARPOL, *rooms, condition(mass=12300, cog=(50, 0, 6.5))))
    assert found.damage == ("peak", "sump", "cargo 2", "cargo 1", "thruster", "bow")
    assert (found.sinks[3], found.passed) == (True, False)


def engine_room_with_a_step(aft, fore, step):
    """Its lower half ends `step` further forward, and the after peak's upper half reaches 4 m into it."""
    peak = Raw(f"[{{ x = [{aft}, {aft + 4}], z = [5, inf] }}]")
    low = Raw(f"[{{ x = [{fore - 1}, {fore + step}], z = [-inf, 5] }}]")
    return (
        space("peak", x=[0, aft], add=peak),
        space("engine", x=[aft, fore], add=low, subtract=["peak"], machinery=True),
        space("hold", x=[fore, fore + 18], subtract=["engine"]),
        space("bow", x=[fore + 18, 100]),
    )


@pytest.mark.parametrize("subdivision", ["", "[subdivision]\nbulkheads = [8, 22, 40]\n"])
@pytest.mark.parametrize(("step", "flooded"), [(3, set()), (4, {frozenset(["engine", "hold"])})])
def test_a_spared_engine_room_floods_through_a_step_but_not_the_after_peak_s(ship, subdivision, step, flooded):
    damages, found = generated(ship, MARPOL, subdivision, *engine_room_with_a_step(8, 22, step))
    assert {damage for damage in damages if "engine" in damage} == flooded
    assert any("taken as undamaged (MARPOL I 28.1): engine" in finding.message for finding in found.findings)


def test_an_engine_room_amidships_floods_through_a_step_in_its_aft_bulkhead(ship):
    damages, _ = generated(ship, MARPOL, *engine_room_with_a_step(40, 60, 0))
    assert {damage for damage in damages if "engine" in damage} == {frozenset(["peak", "engine"])}


def test_from_150_m_an_engine_room_aft_floods_whole_and_a_thruster_room_spares_nothing(ship):
    halves = [space(name, x=[10, 25], y=y, machinery=True) for name, y in (("p", [0, inf]), ("s", [-inf, 0]))]
    rooms = (
        space("a", x=[0, 10]),
        space("c", x=[25, 70]),
        space("t", x=[70, 85], machinery=True),
        space("f", x=[85, 100]),
    )
    found, _ = generated(ship, MARPOL, "[subdivision]\nlength = 160\n", *halves, *rooms)
    assert found == {*map(frozenset, ("a", "p", "s", "ps", "c", "t", "f", "ct", "tf"))}


def test_an_engine_room_amidships_is_not_spared_from_150_m(ship):
    rooms = space("a", x=[0, 35]), space("e", x=[35, 55], machinery=True), space("f", x=[55, 100])
    assert {frozenset("ae"), frozenset("ef")} <= generated(ship, MARPOL, "[subdivision]\nlength = 160\n", *rooms)[0]


@pytest.mark.parametrize(
    ("others", "damage", "heel"),
    [
        ([space("centre", x=[40, 60], y=[-5.8, inf])], "a+b", 7),
        ([], "a+b", 7),
        ([space(name, x=x, y=[-5.8, inf]) for name, x in (("c", [40, 50]), ("d", [50, 60]))], "a+b", 12),
        ([space("c", x=[40, 50], y=[-5.8, inf]), space("cofferdam", x=[37, 40]), *ENDS[1:]], "a+cofferdam", 7),
        (["[subdivision]\nbulkheads = [40, 50, 60]\n", space("bottom", x=[40, 60], z=[0, 1])], "b+bottom", 7),
    ],
    ids=["one compartment", "wings alone", "two compartments", "too short to count", "a tank under both"],
)
def test_solas_counts_main_compartments_and_not_spaces(ship, others, damage, heel):
    wings = [space(name, x=x, y=[-inf, -5.8]) for name, x in (("a", [40, 50]), ("b", [50, 60]))]
    found = hullgeom.damage_stability(ship(SOLAS, *others, *wings, condition()), damage=damage)
    assert by_id(found)["solas-heel"].required == heel


def test_two_compartments_with_a_short_one_between_them_are_adjacent(ship):
    rooms = [space(name, x=x) for name, x in zip("abcde", map(list, pairwise([0, 30, 45, 48, 63, 100])), strict=True)]
    wing = space("w", x=[60, 63], y=[9, inf])
    assert frozenset("bcdw") in generated(ship, SOLAS, "[subdivision]\ncompartments = 2\n", *rooms, wing)[0]


@pytest.mark.parametrize(("count", "is_complete"), [(399, True), (400, False)])
def test_one_compartment_is_no_complete_check_for_400_passengers(ship, count, is_complete):
    rooms = [space(f"{x}", x=[x, x + 10]) for x in range(0, 100, 10)]
    people = f"[passengers]\ncount = {count}\ncrowding_moment = 100\nlaunching_moment = 0\n"
    found = generated(ship, SOLAS, ONE_COMPARTMENT, people, *rooms)[1]
    assert (set(found.status), found.passed) == ({"pass"}, is_complete)


@pytest.mark.parametrize(
    ("gap", "passed"), [({}, False), ({"y": [-3, 3], "z": [3, 8]}, True)], ids=["at the shell", "out of reach"]
)
def test_a_ship_does_not_pass_while_a_damage_can_reach_what_is_in_no_space(ship, gap, passed):
    void = ", ".join(f"{axis} = {limits}" for axis, limits in ({"x": [40, 55]} | gap).items())
    rooms = [space(f"{x}", x=[x, x + 20], subtract=Raw(f"[{{ {void} }}]")) for x in range(20, 80, 20)]
    ends = [space(f"{x}", x=[x, x + 10]) for x in (0, 10, 80, 90)]
    found = generated(ship, MARPOL, house("poop", [0, 20], 13), *rooms, *ends)[1]
    assert (set(found.status), "unassigned" in codes(found), found.passed) == ({"pass"}, True, passed)


@pytest.mark.parametrize("bulkhead", [28, 40])
def test_an_inboard_recess_of_the_engine_room_moves_none_of_its_bulkheads(ship, bulkhead):
    recess = Raw("[{ x = [5, 27], y = [-3, 3], z = [3, 8] }]")
    holds = [
        space(name, x=x, subtract=["e"]) for name, x in (("a", [0, 8]), ("s", [20, bulkhead]), ("c", [bulkhead, 100]))
    ]
    engine = space("e", x=[8, 20], add=recess, machinery=True)
    found, _ = generated(ship, MARPOL, "[subdivision]\nlength = 180\n", engine, *holds)
    assert found == {*map(frozenset, ("a", "e", "s", "c", "sc"))}
