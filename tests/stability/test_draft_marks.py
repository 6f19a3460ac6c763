"""Draft marks, and the displacement from their readings."""

import json
import math

import numpy as np
import pytest
import trimesh
from click.testing import CliRunner
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom.cli.main import app
from hullgeom.ship.loads import load_of
from hullgeom.stability.afloat import Afloat
from hullgeom.stability.draft_marks import mark_readings
from shapes import codes, message, prism, rectangle, warnings_of
from vessels import SEA, condition, table

STATIONS = {"aft": 5, "mid": 50, "fore": 92}


def marked(hull, stations=STATIONS, **keys):
    marks = [{"name": name, "x": x, **keys} for name, x in stations.items()]
    return hullgeom.build_ship({"draft_marks": marks}, hull=hull)


def floated(ship, mass, cog, heel=0.0):
    loaded = ship.with_condition("a", weights=[{"name": "all", "mass": mass, "cog": cog}])
    position = Afloat(loaded, load_of(loaded, "a")).at(heel)
    return {mark.name: mark.reading for mark in mark_readings(ship, position)}


def test_a_mark_reads_the_draft_at_its_own_place_plus_the_keel(barge):
    marks = [
        {"name": "stem", "x": 100, "keel_thickness": 30},
        {"name": "mid", "x": 50, "side": "both"},
        {"name": "skeg", "x": 10, "y": -4, "keel": -0.5},
    ]
    rise = math.tan(math.radians(3))
    found = floated(hullgeom.build_ship({"draft_marks": marks}, hull=barge), 10250, (50, 0, 6), 3)
    assert found == approx(
        {"stem": 5.03, "mid port": 5 - 10 * rise, "mid starboard": 5 + 10 * rise, "skeg": 5.5 + 4 * rise}
    )


def test_the_keel_is_as_thick_as_the_shell_unless_it_is_given(ship):
    plated = ship(*(table("draft_marks", name, x=x) for name, x in STATIONS.items()), hull="shell_thickness = 20")
    found = hullgeom.draft_survey(plated, dict.fromkeys(STATIONS, 5.02), density=1.0)
    assert (found.draft, found.displacement) == approx((5, 100.04 * 20.04 * 5.02))


def test_marks_count_from_a_raked_keel():
    raked = prism([(0, [(y, z - 2 * (z == 0)) for y, z in rectangle(10, 10)]), (100, rectangle(10, 10))])
    found = hullgeom.draft_survey(marked(raked), {"aft": 6.9, "mid": 6, "fore": 5.16}, density=1.0)
    assert (found.draft, found.trim, found.hog, found.displacement) == approx((5, 0, 0, 12_000), abs=1e-6)


def test_a_curved_keel_needs_the_zero_of_each_mark():
    ends = [(y, z or 2) for y, z in rectangle(10, 10)]
    rockered = prism([(0, ends), (50, rectangle(10, 10)), (100, ends)])
    with pytest.raises(hullgeom.InputError, match=r'draft_marks\["aft"\].keel: this key is needed'):
        hullgeom.draft_survey(marked(rockered), {"aft": 5, "fore": 5})
    assert hullgeom.draft_survey(marked(rockered, keel=0), {"aft": 5, "fore": 5}).displacement == approx(8000 * SEA)


def test_a_scale_on_a_flared_side_follows_the_shell_and_has_no_reading_when_it_is_dry():
    vee = [(0, 0), (-10, 10), (10, 10)]
    ship = marked(prism([(0, vee), (100, vee)]), side="both")
    found, slope = floated(ship, 2500 * SEA, (50, 0, 3), 10), math.tan(math.radians(10))
    draft = 5 * math.sqrt(1 - slope**2)
    assert (found["mid port"], found["mid starboard"]) == approx((draft / (1 + slope), draft / (1 - slope)))
    assert math.isnan(floated(ship, 100, (85, 0, 1))["aft port"])


@given(st.floats(3, 7), st.floats(-2, 2), st.floats(-4, 4), st.floats(-0.2, 0.2))
def test_a_bent_barge_displaces_what_its_parabola_encloses(barge, draft, trim, heel, hog):
    def water(x, y):
        return draft + trim * (0.5 - x / 100) - y * math.tan(math.radians(heel)) - hog * (1 - (x / 50 - 1) ** 2)

    readings = {name: (water(x, 10), water(x, -10)) for name, x in STATIONS.items()}
    found, mean = hullgeom.draft_survey(marked(barge, side="both"), readings, density=1.01), draft - 2 * hog / 3
    assert (found.displacement, found.hog_correction) == approx((2020 * mean, -2020 * 2 * hog / 3), abs=1e-6)
    assert (found.trim, found.heel, found.hog) == approx((trim, heel, hog), abs=1e-8)
    assert found.lcb == approx(50 - 100 * trim / (12 * mean)) and found.residual == approx(0, abs=1e-5)


def test_the_sag_of_a_curved_hull_agrees_with_bending_its_mesh(series60):
    ship, sag = marked(series60, {"aft": 0, "mid": 65, "fore": 130}, keel=0), 0.12
    found = hullgeom.draft_survey(ship, {"aft": 6.5, "mid": 6 + sag, "fore": 5.5}, density=SEA)
    vertices, faces = trimesh.remesh.subdivide(series60.vertices, series60.faces)
    vertices[:, 2] -= sag * (1 - (vertices[:, 0] / 65 - 1) ** 2)
    bent = hullgeom.hydrostatics(hullgeom.Hull(name="bent", vertices=vertices, faces=faces, ap=0, fp=130), 6, trim=1)
    assert found.displacement == approx(bent.displacement, rel=1e-4) and found.hog_correction > 0.01 * bent.displacement
    assert found.lcb == approx(bent.lcb, abs=0.003) and "sag of 0.120 m" in message(found, "hog")


@pytest.mark.parametrize("name", ["tanker1450", "tanker37000"])
def test_the_readings_of_a_condition_give_it_back(ships, name):
    ship = ships[name]
    row = hullgeom.intact_stability(ship, condition=ship.conditions[-1], rules=[]).to_records()[0]
    position = Afloat(ship, load_of(ship, ship.conditions[-1])).at(row["heel"])
    readings = {mark.name: mark.reading for mark in mark_readings(ship, position)}
    found = hullgeom.draft_survey(ship, readings, density=ship.density, kg=position.z)
    assert (found.displacement, found.trim) == approx((row["displacement"], row["trim"]), rel=1e-6)
    assert (found.lcg, found.tcg, found.heel, found.hog) == approx((position.x, position.y, row["heel"], 0), abs=1e-4)


def test_what_the_readings_cannot_show_is_said(barge):
    ends = hullgeom.draft_survey(marked(barge), {"aft": 6, "fore": 4})
    assert warnings_of(ends) == ["hog", "density", "no-kg"] and "heel-not-read" in codes(ends)
    assert np.isnan([ends.hog, ends.hog_correction, ends.tcg]).all() and ends.lcg == ends.lcb
    one_side = hullgeom.draft_survey(marked(barge, side="port"), dict.fromkeys(STATIONS, 5), density=SEA)
    assert warnings_of(one_side) == ["heel-not-read"]
    twisted = {"aft": (5, 5), "mid": (5, 5), "fore": (5.06, 4.94)}
    assert '"fore' in message(hullgeom.draft_survey(marked(barge, side="both"), twisted), "waterline-misfit")
    broken = hullgeom.draft_survey(marked(barge), {"aft": 5, "mid": 6, "fore": 5})
    assert "more than a hull can bend" in message(broken, "waterline-misfit")


@pytest.mark.parametrize(
    ("readings", "words"),
    [
        ({"atf": (5, 5)}, 'Did you mean "aft"'),
        ({"aft": 5}, "on both sides"),
        ({"aft port": (5, 5)}, "takes one reading"),
        ({"aft": (5, 5), "aft port": 5}, "read twice"),
        ({"aft": (5, 5)}, "near each end"),
        ({}, "near each end"),
        ({"aft": (500, 500), "fore": (5, 5)}, "in metres"),
        ({"aft": (5, math.nan)}, "finite"),
        ([5, 5], "names of the draft marks"),
    ],
)
def test_bad_readings_are_refused(barge, readings, words):
    with pytest.raises(hullgeom.InputError, match=words):
        hullgeom.draft_survey(marked(barge, side="both"), readings)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"x": 5000}, "Give a position on the ship"),
        ({"x": 102, "side": "port"}, "no shell"),
        ({"side": "port", "y": 1}, "both"),
    ],
)
def test_a_mark_must_stand_on_the_ship(barge, keys, words):
    with pytest.raises(hullgeom.InputError, match=words):
        hullgeom.draft_survey(marked(barge, **keys), {"aft": 5})


def test_the_command_takes_one_reading_or_two_for_a_mark(ship_file, tmp_path):
    marks = table("draft_marks", "aft", x=0, side="both"), table("draft_marks", "fore", x=100)
    start = ["draft-survey", str(ship_file(*marks, condition())), "--json", "--density", "1", "--read"]
    found = CliRunner().invoke(app, [*start, "aft=5.9,6.1", "--read", "fore=4", "--plot", str(tmp_path / "a.png")])
    assert json.loads(found.stdout)["displacement"] == approx(10_000) and (tmp_path / "a.png").exists()
    assert "MARK=READING" in str(CliRunner().invoke(app, [*start, "5.9"]).exception)
    assert "twice" in str(CliRunner().invoke(app, [*start, "fore=4", "--read", "fore=5"]).exception)


def test_a_kg_in_millimetres_is_refused(barge):
    with pytest.raises(hullgeom.InputError, match="above the baseline, in metres"):
        hullgeom.draft_survey(marked(barge), {"aft": 5, "fore": 5}, kg=6000)
