"""Sheets as offices draw them, against the figures of the ships' own formulas.

A few habits are tried on every run. `-m long` tries the others, and random mixes of them.
"""

import ast
import os
import re
import subprocess
import sys
from pathlib import Path

import ezdxf
import numpy as np
import pytest
from pytest import approx
from validation_page import section

import hullgeom
from drawing_office import SHIPS, SINGLE_HABITS, Habits, ship_for, write_sheet
from hullgeom.geometry.slicing import Slicer
from shapes import ROOT, codes, message, warnings_of

# Eleven to thirty sections give the volumes, the length, the breadth and the LCB within this share.
WITHIN = 5e-3
QUICK = ("plain_launch", "plain_pontoon")
MIXES = list(range(30))
# In these, a deck edge hides an end section or looks like a camber.
MIXES += [206, 215, 242, 326, 353]
# In this one, the rail runs further than the deck into the gap for the body plan.
MIXES += [460]
# These are not read within that share. Each must say so, with the finding that is named here.
SHORTFALLS = {"no_profile": "views", 3: "sheet-differs", 10: "particulars", 27: "views", 28: "capped"}
REFUSED = (23,)


def errors_of(hull, truth):
    afloat, (length, breadth, _) = hullgeom.hydrostatics(hull, truth.draft), np.ptp(hull.bounds, axis=0)
    return {
        "volume": afloat.volume / truth.volume - 1,
        "total volume": hull.volume / truth.total_volume - 1,
        "LCB": (afloat.lcb - hull.bounds[0, 0] - truth.lcb) / truth.length,
        "length": length / truth.length - 1,
        "breadth": breadth / truth.breadth - 1,
    }


def check_sheet(folder, name, ship, habits, seed=0):
    path = folder / f"a.{habits.output}"
    truth = write_sheet(SHIPS[ship], path, habits, seed)
    if name in REFUSED:
        with pytest.raises(hullgeom.InputError, match="the hull that was read does not match the drawing"):
            hullgeom.load(path, **truth.options)
        return
    hull = hullgeom.load(path, **truth.options)
    if name in SHORTFALLS:
        assert SHORTFALLS[name] in warnings_of(hull)
    else:
        errors = errors_of(hull, truth)
        assert errors == approx(dict.fromkeys(errors, 0), abs=WITHIN)
    if name in ("plain_launch", "plain_pontoon", "plain_tanker", "plain_yacht", "plain_canoe"):
        assert warnings_of(hull) == []


@pytest.mark.parametrize(
    "name", [name if name in QUICK else pytest.param(name, marks=pytest.mark.long) for name in SINGLE_HABITS]
)
def test_a_sheet_with_one_habit_gives_its_ship(tmp_path, name):
    check_sheet(tmp_path, name, *SINGLE_HABITS[name])


@pytest.mark.long
@pytest.mark.parametrize("seed", MIXES)
def test_a_sheet_with_many_habits_gives_its_ship_or_says_that_it_does_not(tmp_path, seed):
    ship = ship_for(seed)
    check_sheet(tmp_path, seed, ship, Habits.drawn(seed, SHIPS[ship]), seed)


@pytest.fixture
def drawn(tmp_path):
    def draw(ship, **habits):
        return tmp_path / "a.dxf", write_sheet(SHIPS[ship], tmp_path / "a.dxf", Habits(**habits))

    return draw


@pytest.mark.long
def test_labels_give_the_scale_and_a_length_that_contradicts_them_gets_a_warning(drawn):
    path, _ = drawn("pontoon", units="paper", title_block=True)
    hull = hullgeom.load(path)
    assert (hull.ap, hull.fp, hull.has_perpendiculars, warnings_of(hull)) == (0, approx(50), True, [])
    assert "scale" in warnings_of(hullgeom.load(path, lpp=46))


@pytest.mark.long
def test_a_sheet_without_a_scale_is_refused_and_the_options_settle_it(drawn):
    path, truth = drawn("pontoon", units="paper", declares_units=False, waterline_labels="none")
    with pytest.raises(hullgeom.InputError, match=r"gives no scale.*`units` and `scale`"):
        hullgeom.load(path)
    assert hullgeom.load(path, **truth.options).volume == approx(truth.total_volume, rel=1e-3)


@pytest.mark.long
def test_the_deck_follows_the_poop_the_forecastle_and_the_sheer_between_the_stations(drawn):
    hull = hullgeom.load(drawn("tanker", erections=True)[0])
    slicer, x = Slicer(hull.vertices, hull.faces, 0), np.arange(1.0, 80, 1.7)
    tops = np.array([slicer.outline(at)[..., 2].max() for at in x])
    assert tops == approx(SHIPS["tanker"].fitted(True, False, False).deck(x), abs=0.02)


@pytest.mark.long
def test_a_body_plan_alone_is_cut_at_the_deck_line_that_crosses_its_sections(drawn):
    path, truth = drawn("tanker", body_at="alone", bulwark=True, has_text=False, layers="one")
    assert hullgeom.load(path, **truth.options).volume == approx(truth.total_volume, rel=3e-3)
    assert "give `bulwarks`" in message(hullgeom.load(path, **truth.options | {"bulwarks": None}), "bulwark")
    path, truth = drawn("tanker", body_at="alone")
    assert "`bulwarks` was not used" in message(hullgeom.load(path, bulwarks=True, **truth.options), "bulwark")


@pytest.mark.long
def test_a_bulwark_that_nothing_names_gets_a_warning_and_is_cut_off_on_request(drawn):
    path, truth = drawn("tanker", bulwark=True, layers="one")
    document = ezdxf.readfile(path)
    for label in document.modelspace().query("TEXT MTEXT"):
        if "BULWARK" in label.plain_text().upper():
            label.destroy()
    document.save()
    assert "give `bulwarks`" in message(hullgeom.load(path), "bulwark")
    assert hullgeom.load(path, bulwarks=True).volume == approx(truth.total_volume, rel=2e-3)
    assert "bulwark" not in codes(hullgeom.load(path, bulwarks=False))


@pytest.mark.skipif("HULLGEOM_TRIAL" not in os.environ, reason="It takes five minutes on two cores.")
def test_the_validation_page_gives_the_outcomes_of_the_trial(tmp_path):
    command = [sys.executable, Path(__file__).with_name("trial.py"), "500", "100"]
    environment = os.environ | {"PYTHONPATH": str(ROOT / "tests")}
    *lines, last = subprocess.run(
        command, env=environment, capture_output=True, text=True, check=True
    ).stdout.splitlines()
    outcomes = ast.literal_eval(last)

    def worst(wrong):
        return max(abs(float(error)) for line in wrong for error in re.findall(r" ([-+][\d.]+)%", line))

    ship, habits = SINGLE_HABITS["no_profile"]
    truth = write_sheet(SHIPS[ship], tmp_path / "a.dxf", habits, 0)
    short = -100 * min(errors_of(hullgeom.load(tmp_path / "a.dxf", **truth.options), truth).values())
    with section("Generated sheets") as page:
        page.says("A sheet counts as right", 100 * WITHIN)
        page.says("Of", len(SINGLE_HABITS), len(SINGLE_HABITS.keys() - SHORTFALLS.keys()), short)
        page.says("This reads", sum(outcomes.values()))
        for outcome, count in outcomes.items():
            page.row(outcome.capitalize(), count)
        page.says("Those that are wrong without a warning", worst(line for line in lines if line.endswith("[]")))
        page.says("The worst of the others", worst(lines))
