"""The mean oil outflow of MARPOL I/23."""

import json
import math

import numpy as np
import pytest
import trimesh
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.optimize import linprog
from scipy.spatial import ConvexHull

import hullgeom
from hullgeom.cli.main import app
from hullgeom.rules.statutory.breach_odds import TankerSize, TankLimits, bottom_probability, side_probability
from hullgeom.rules.statutory.shell_gaps import facing, least_gap
from shapes import box, convex_body, message, prism, rectangle, warnings_of
from vessels import space

HULL = box((0, -16, 0), (200, 16, 18))
FULL = 0.98 * 0.99


def tank(name="T", x=(80, 110), y=(-14, 0), z=(2, 18), **keys):
    return {"name": name, "x": x, "y": y, "z": z, "cargo": True} | keys


def outflow(*spaces, hull=HULL, more=(), **given):
    tables = {"summer_draft": 12, "deadweight": 50_000, "spaces": spaces, **dict(more)}
    return hullgeom.oil_outflow(hullgeom.build_ship(tables, hull=hull), given=given)


def across(*sides, count=8):
    ends = np.linspace(30, 190, count + 1)
    return [tank(f"{k}.{j}", ends[k : k + 2], sides[j : j + 2]) for k in range(count) for j in range(len(sides) - 1)]


def step(result, key):
    return next(row for row in result.steps if row.step == key)


def test_the_worked_tank():
    volume = FULL * 30 * 14 * 16
    found = outflow(tank(), deadweight=0.9 * volume)
    [row] = found.to_records()
    assert (row["ps_starboard"], row["pb"]) == approx((0.042154, 0.036507), abs=5e-7)
    assert (row["hc"], row["hc_ebb"]) == approx((10.823, 7.975), abs=5e-4)
    lost = volume - 0.99 * 420 * (0.7 * row["hc"] + 0.3 * row["hc_ebb"])
    assert found.outflow == approx(0.4 * 0.042154 + 0.6 * 0.036507 * 0.6 * lost / volume, rel=1e-5)
    assert (found.side, found.capacity, found.limit, found.status) == ("starboard", approx(volume), 0.015, "fail")
    assert row["ps_port"] == 0 and row["from_side"] + row["from_bottom"] == approx(100)


def test_a_ship_and_its_mirror_image_lose_the_same_wherever_their_origin_is():
    moved = box((-100, -11, 3), (100, 21, 21))
    image = outflow(tank(x=(-20, 10), y=(5, 19), z=(5, 21)), hull=moved, more={"summer_draft": 15})
    assert image.outflow == approx(outflow(tank()).outflow) and image.side == "port"


def test_the_whole_ship_is_breached_for_certain_and_the_formulas_join():
    size = TankerSize(200, 18, 12, 32, 32)
    whole = TankLimits(0, 200, 0, 18, 0, 0, 32, 0, 0)
    assert (side_probability(size, whole, 0), bottom_probability(size, whole)) == (1, 1)
    for share, outboard in ((0.05, 0.749), (0.1, 0.888), (0.3, 1)):
        assert [1 - side_probability(size, whole, 32 * share + d) for d in (-1e-9, 1e-9)] == approx([outboard] * 2)
    assert [1 - bottom_probability(size, whole._replace(z=1.8 + d)) for d in (-1e-9, 1e-9)] == approx([0.78] * 2)


def test_a_double_hull_passes_and_a_single_one_fails():
    double = outflow(*across(-13.5, 0, 13.5))
    assert double.passed and double.side == "either" and warnings_of(double) == []
    single = outflow(*(item | {"z": (0, 18)} for item in across(-16, 0, 16)))
    assert single.status == "fail" and set(single.below) == {"shell"} and (single.cdb == 1).all()
    assert single.z == approx(0) and np.minimum(single.y_port, single.y_starboard) == approx(0)


def test_a_tank_on_the_shell_loses_one_per_cent_though_the_sea_holds_its_oil_in():
    found = outflow(tank(z=(0, 6)), tank("dry", x=(120, 150), z=(2, 6)), deadweight=4000)
    assert found.ob == approx([0.01 * found.volume[0], 0])


@pytest.mark.parametrize(("scale", "limit"), [(1, 0.015), (2, 0.012)])
def test_the_limit_falls_with_the_cargo_volume(scale, limit):
    hull, size = box((0, -16 * scale, 0), (200 * scale, 16 * scale, 18 * scale)), {"z": (2, 18 * scale)}
    found = outflow(tank(x=(20, 190 * scale), y=(-15 * scale, 15 * scale), **size), hull=hull)
    assert found.limit == limit
    if scale == 2:
        between = outflow(tank(x=(20, 380), y=(-30, 30), **size), hull=hull, permeability=300_000 / 0.98 / 734_400)
        assert between.limit == approx(0.0135)


def test_two_bulkheads_count_only_if_they_run_through_the_cargo_length():
    three = across(-14, -5, 5, 14)
    assert step(outflow(*three), "two_bulkheads").value == 0.77
    assert outflow(*three).side_outflow == approx(0.77 * outflow(*three, two_bulkheads=False).side_outflow)
    for last in (across(-14, 0, 14)[-2:], across(-14, -7, 7, 14)[-3:]):
        assert step(outflow(*three[:-3], *last), "two_bulkheads").value == 1


def test_slop_and_fuel_tanks_count_within_the_cargo_length_and_only_slops_are_cargo():
    others = [
        tank("SLOP_P", x=(70, 80), cargo=False),
        tank("under", z=(0, 2), cargo=False, density=0.95),
        tank("HFO 2", x=(105, 120), y=(0, 5), cargo=False),
        tank("light", y=(5, 9), cargo=False),
        tank("ballast", y=(9, 16), cargo=False, density=1.025),
        tank("FUEL aft", x=(60, 70), cargo=False, density=0.9),
    ]
    more = {"conditions": [{"name": "a", "fill": {"light": {"percent": 50, "density": 0.85}}}]}
    found = outflow(tank(), *others, more=more)
    assert dict(zip(found.tank, found.kind, strict=True)) == {"T": "cargo", "SLOP_P": "cargo"} | dict.fromkeys(
        ("under", "HFO 2", "light"), "fuel"
    )
    assert found.capacity == approx(FULL * 40 * 14 * 16) and "no oil: ballast." in message(found, "oil-tanks")
    assert found.below[:3] == ("oil", "no oil", "shell") and found.cdb[:3] == approx([1, 0.6, 1])
    named = outflow(tank(), *others, cargo_tanks="T", fuel_tanks=["ball*"], no_oil="under")
    assert named.tank == ("T", "HFO 2", "ballast")


def test_tanks_that_overlap_do_not_dilute_the_outflow():
    safe = tank("safe", x=(120, 180), y=(-5, 5), z=(6, 18))
    once, twice = outflow(tank(), safe), outflow(tank(), safe, safe | {"name": "again"})
    assert twice.capacity == approx(once.capacity) and twice.outflow >= once.outflow and "overlap" in warnings_of(twice)


def test_distances_are_horizontal_to_a_flared_and_tapered_side_and_vertical_to_a_rising_keel():
    def section(half, keel):
        return [(-half + 4, keel), (half - 4, keel), (-half, 18), (half, 18)]

    hull = prism([(0, section(16, 0)), (120, section(16, 0)), (200, section(8, 0))])
    [row] = outflow(tank(x=(100, 150), y=(-8, 2), z=(4.5, 18)), hull=hull).to_records()
    assert (row["y_starboard"], row["y_port"]) == approx((13 - 3 - 8, 13 - 3 - 2))
    assert (row["ys"], row["yp"]) == approx((13.2 - 8, 13.2 + 2))
    raised = [(y, z or 4) for y, z in rectangle(16, 18)]
    hull = prism([(0, rectangle(16, 18)), (120, rectangle(16, 18)), (200, raised)])
    assert outflow(tank(x=(100, 150)), hull=hull).z == approx([0.5], abs=1e-5)


def test_a_short_recess_and_a_well_are_not_missed_and_a_cambered_deck_is_no_side():
    chest = {"recesses": [{"name": "chest", "x": (93.01, 93.05), "y": (-17, -14.7), "z": (7, 7.05)}]}
    well = {"add": [{"x": (85, 85.1), "y": (-3, -2), "z": (1.2, 2)}]}
    [row] = outflow(tank(**well), more=chest).to_records()
    assert (row["y_starboard"], row["z"], row["zl"]) == approx((0.7, 1.2, 1.2))
    cambered = [*rectangle(16, 18), (0, 18.6)]
    found = outflow(tank(z=(2, math.inf)), hull=prism([(0, cambered), (200, cambered)]))
    assert (found.y_starboard[0], found.y_port[0], found.zu[0]) == approx((2, 16, 18))


@given(st.integers(0, 1000), st.integers(0, 2), st.sampled_from([1, -1]))
def test_the_gap_to_a_convex_shell_is_as_far_as_the_body_can_slide(seed, axis, sense):
    shell, random = convex_body(seed), np.random.default_rng(seed)
    inner = trimesh.convex.convex_hull(shell.vertices.mean(axis=0) + random.uniform(-1, 1, (12, 3)) * (15, 3, 2))
    planes = ConvexHull(shell.vertices).equations
    room = -(inner.vertices @ planes[:, :3].T + planes[:, 3]).max(axis=0)
    slide = linprog([-1], A_ub=sense * planes[:, [axis]], b_ub=room).x[0]
    near, far = (facing(np.array(body.vertices[body.faces]), axis, sense) for body in (inner, shell))
    assert least_gap(near, far, axis, sense) == approx(slide, abs=1e-6)


def test_below_5000_t_nothing_passes():
    found = outflow(*across(-6, 0, 6), deadweight=4999)
    assert found.outflow < 0.015 and math.isnan(found.limit)
    assert (found.status, found.passed) == ("not-evaluated", False) and "23.3.2" in message(found, "not-applied")


def test_what_is_given_takes_the_place_of_what_is_measured():
    tanks = [{"name": "T", "y_starboard": 1.6, "below": "shell"}]
    found = outflow(tank(), more={"outflow": {"tanks": tanks, "length": 180}}, overpressure=0, deadweight=6000)
    [row] = found.to_records()
    assert (row["xa"], row["y_starboard"], row["cdb"], row["overridden"]) == (60, 1.6, 1, "y_starboard below")
    assert row["hc"] == approx(10 * 1.025 * found.capacity / 6000) and step(found, "length").source == "given"
    assert step(outflow(tank(), more={"freeboard": {"length": 190}}), "length").value == 190


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"more": {"deadweight": None}}, "outflow.deadweight: this key is needed"),
        ({"more": {"summer_draft": None}}, "summer_draft: this key is needed"),
        ({"cargo_tanks": []}, "no cargo tanks"),
        ({"fuel_tanks": "X*"}, 'no space "X'),
        ({"length": 200_000}, "outflow.length: 200000 m is larger than the ship"),
        ({"stem": 200_000}, "is not at the bow"),
        ({"tanks": [{"name": "T", "z": 2000}]}, "z: 2000 m is larger than the ship"),
        ({"overpressure": 2}, "at least 5 kPa"),
        ({"draft": 19}, "more than the depth"),
        ({"tanks": [{"name": "U"}]}, 'no oil tank "U"'),
        ({"tanks": [{"name": "T"}] * 2}, "twice"),
        ({"tanks": [{"name": "T", "xa": 120}]}, "xa = 120 and xf = 110"),
    ],
)
def test_bad_input_names_its_key(keys, words):
    with pytest.raises(hullgeom.InputError, match=words):
        outflow(tank(), **keys)


def test_the_samples_are_measured_as_their_files_lay_them_out(ships):
    found = hullgeom.oil_outflow(ships["tanker37000"])
    rows = {row["tank"]: row for row in found.to_records()}
    assert (rows["COT4P"]["y_port"], rows["COT4P"]["z"], rows["SLOP_TS"]["y_starboard"]) == approx(
        (2, 2.115, 0), abs=1e-3
    )
    assert len(rows) == 15 and found.status == "fail" and found.outflow == approx(0.0164, abs=5e-5)
    small = hullgeom.oil_outflow(ships["tanker1450"])
    assert small.tank[-1] == "DO STOR TK No1" and small.kind[-1] == "fuel" and not small.passed


def test_the_command_exits_by_its_verdict_and_draws(ship_file, tmp_path):
    tanks = (space(f"T{k}", x=[10 * k, 10 * k + 10], y=[-7.5, 7.5], z=[2, 10], cargo=True) for k in range(1, 9))
    start = ["outflow", str(ship_file(*tanks, top="summer_draft = 7\ndeadweight = 8000")), "--json"]
    run = CliRunner().invoke(app, [*start, "--plot", str(tmp_path / "outflow.png")])
    found = json.loads(run.stdout)
    assert run.exit_code == 0 and found["outflow"] < found["limit"] and (tmp_path / "outflow.png").exists()
    assert CliRunner().invoke(app, [*start, "--set", "deadweight=4000"]).exit_code == 1
