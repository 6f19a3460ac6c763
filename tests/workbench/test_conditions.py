"""Changing a ship, and saving its file."""

import shutil
import tomllib

import pytest
from pytest import approx

import hullgeom
from hullgeom.workbench.condition_edits import with_a_copy, with_density, with_percent, with_weight
from hullgeom.workbench.desk import Desk
from hullgeom.workbench.open_file import OpenFile, Whereabouts, read
from hullgeom.workbench.ship_afloat import loaded
from hullgeom.workbench.uploads import Uploads
from vessels import condition, space, table

TANKS = space("oil 1", x=[40, 50], y=[-5, 5], z=[0, 4]), space("oil 2", x=[50, 60], y=[-5, 5], z=[0, 4])
FILL = '"oil *" = { volume = 100, density = 0.8, fsm = 0 }'


@pytest.fixture
def opening(ship_file, tmp_path):
    def open_a_copy(*pieces, line_end="\n"):
        path = shutil.copytree(ship_file(*pieces).parent, tmp_path / "ship") / "ship.toml"
        path.write_text(path.read_text(), newline=line_end)
        return read(OpenFile(where=Whereabouts(str(path), is_the_users=True)))

    return open_a_copy


@pytest.fixture
def desk(tmp_path):
    return Desk(tmp_path, Uploads(tmp_path))


def test_a_tank_keeps_the_density_of_its_pattern_and_loses_the_moment_of_its_old_level(opening):
    opened = with_percent(opening(*TANKS, condition(mass=9000, fill=FILL)), "a", "oil 1", 50.0)
    row = loaded(opened.model, "a", None).row
    assert (row["displacement"], row["fsm"]) == approx((9000 + 0.8 * (200 + 100), 0.8 * 10**4 / 12), rel=1e-4)
    assert loaded(with_density(opened, "a", "oil 2", 0.9).model, "a", None).row["displacement"] == approx(9250)


def test_the_saved_file_gives_the_figures_of_the_page_and_keeps_its_line_ends(opening, desk):
    opened = opening(*TANKS, condition(fill=FILL), line_end="\r\n")
    opened = with_weight(
        with_percent(opened, "a", "oil 2", 80), "a", 1, {"name": "crane", "mass": 90, "cog": [9, 3, 12]}
    )
    assert desk.is_unsaved(opened)
    desk.save_in_place(opened)
    assert not desk.is_unsaved(opened)
    assert hullgeom.intact_stability(hullgeom.load_ship(opened.file)).to_records() == [
        loaded(opened.model, "a", None).row
    ]
    assert opened.file.read_bytes().count(b"\n") == opened.file.read_bytes().count(b"\r\n")
    desk.save_in_place(with_weight(opened, "a", 1, None))
    assert "crane" not in opened.file.read_text()


def test_a_file_that_was_edited_meanwhile_is_not_saved_over(opening, desk):
    opened = with_percent(opening(*TANKS, condition()), "a", "oil 1", 10)
    opened.file.write_text(edited := opened.file.read_text() + "# Checked.\n")
    with pytest.raises(hullgeom.OutputError, match="changed by another program"):
        desk.save_in_place(opened)
    assert opened.file.read_text() == edited


def test_one_page_does_not_save_over_another(opening, desk):
    opened, other = opening(*TANKS, condition()), desk.copy()
    desk.save_in_place(with_percent(opened, "a", "oil 1", 10))
    with pytest.raises(hullgeom.OutputError, match="changed by another program or page"):
        other.save_in_place(with_percent(opened, "a", "oil 2", 10))


def test_a_copy_of_a_condition_is_held_to_the_same_limits(opening):
    opened = opening(condition(), table("limits", "shallow", quantity="draft", max=4, conditions=["a"]))
    assert loaded(read(with_a_copy(opened, "a", "b")).model, "b", None).status == "fail"
    with pytest.raises(hullgeom.InputError, match="a name of its own"):
        with_a_copy(opened, "a", " a ")


def test_an_option_of_the_hull_goes_into_the_file_and_keeps_the_changed_fill(opening):
    opened = read(with_percent(opening(*TANKS, condition()), "a", "oil 1", 100).with_options({"ap": 4.0, "up": None}))
    assert (opened.model.hull.ap, loaded(opened.model, "a", None).row["displacement"]) == approx((4, 10250 + 410))
    assert tomllib.loads(opened.ship_text)["hull"] == {"file": "barge.stl", "ap": 4}


def test_a_check_that_is_not_complete_is_no_pass_though_its_criteria_are_met(opening):
    case = loaded(opening(condition(), "[passengers]\ncount = 100\ncrowding_moment = 10").model, "a", None)
    assert ({criterion.status for criterion in case.criteria}, case.status) == ({"pass"}, "not-evaluated")


def test_a_ship_that_sinks_has_no_water_to_draw_and_fails(opening):
    case = loaded(opening(space("hold", x=[0, 100]), condition()).model, "a", "hold")
    assert (case.water, case.status, case.row["sinks"]) == (None, "fail", True)


def test_a_dragged_slider_is_one_step_to_undo(opening, desk):
    desk.add(opened := opening(*TANKS, condition()), "opening")
    for tank, percent in (("oil 1", 10), ("oil 1", 20), ("oil 2", 5)):
        desk.add(opened := with_percent(opened, "a", tank, percent), tank, continues=True)
    fills = [step.opened.tables["conditions"][0]["fill"] for step in desk.steps]
    assert fills == [{}, {"oil 1": 20}, {"oil 1": 20, "oil 2": 5}]
