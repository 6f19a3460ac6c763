"""The commands that the page shows give what it shows."""

import json
import math
import shlex

import numpy as np
import pytest
from click.testing import CliRunner
from pytest import approx

import hullgeom
from hullgeom.cli.main import app
from hullgeom.converters.registry import WRITERS
from hullgeom.workbench.command_lines import as_typed, command_line
from hullgeom.workbench.exports import EXPORTS, write_export
from hullgeom.workbench.hull_afloat import Sliders, commands_for, floated, sliders_of, spans_of
from hullgeom.workbench.open_file import OpenFile, Whereabouts, read
from hullgeom.workbench.sample_choice import SAMPLES
from shapes import box


def run(line):
    return json.loads(CliRunner().invoke(app, [*shlex.split(line)[1:], "--json"], catch_exceptions=False).stdout)


@pytest.fixture
def opened(barge, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    hullgeom.save(barge, name := "-it's a $barge.stl")
    options = {"forward": "-x", "origin": [-100.0, 0.0, 0.0], "ap": 1 / 3}
    return read(OpenFile(where=Whereabouts(name, is_the_users=True), options=options))


def test_a_number_of_numpy_is_typed_as_any_other():
    assert as_typed([np.float64(122.645), -0.0, 3.0]) == "122.645,0,3"


def test_the_options_and_an_odd_name_survive_the_shell(opened):
    assert run(command_line(opened, "check")) == opened.summary.to_dict()


@pytest.mark.parametrize("sliders", [Sliders(5, 0, 0, 6, 1.025), Sliders(4.2, -1.3, -33, 7.5, 1.0)])
def test_the_sliders_give_the_very_figures_of_their_commands(opened, sliders):
    found = floated(opened.model, sliders)
    results = [*dict.fromkeys((found.upright, found.heeled)), found.curve]
    assert [run(line)["rows"] for line in commands_for(opened, found, 1.025)] == [r.to_records() for r in results]
    assert found.heeled.displacement == approx(found.upright.displacement, rel=1e-7)
    assert found.curve.trim[found.curve.heel == 0] == approx(sliders.trim, abs=1e-5)


def test_the_lever_at_the_slider_s_heel_is_that_of_a_wall_sided_hull(barge):
    heel, radius = math.radians(-12.5), 20**2 / 12 / 5
    expected = math.sin(heel) * (2.5 + radius - 6 + radius / 2 * math.tan(heel) ** 2)
    assert floated(barge, Sliders(5, 0, -12.5, 6, 1.025)).lever == approx(expected)


@pytest.mark.parametrize("size", [0.013, 1, 37])
def test_any_hull_floats_at_the_start_and_at_both_ends_of_its_draft_slider(size):
    hull = box((0, -size, -0.7 * size), (9 * size, size, 0.4 * size))
    start, (low, high, _) = sliders_of({}, hull), spans_of(hull)["draft"]
    for draft in (low, start.draft, high):
        assert floated(hull, start._replace(draft=draft)).upright.volume == approx(18 * size**2 * (draft + 0.7 * size))


def test_every_format_is_offered_and_is_what_its_command_writes(opened, tmp_path):
    export, values = EXPORTS[0], {"ascii": True, "out_units": "mm", "draft": 4.0, "trim": -1.0}
    assert export.formats.keys() == WRITERS.keys()
    write_export(export, opened.model, tmp_path / "page.stl", values, print)
    run(export.command_for(opened, ".stl", values))
    assert (tmp_path / export.name_for(opened, ".stl")).read_bytes() == (tmp_path / "page.stl").read_bytes()


@pytest.mark.long
@pytest.mark.parametrize(("export", "suffix"), [(EXPORTS[1], ".json"), (EXPORTS[2], ".csv"), (EXPORTS[3], ".html")])
def test_the_other_exports_give_the_results_of_their_commands(opened, tmp_path, export, suffix):
    result = write_export(export, opened.model, tmp_path / f"page{suffix}", {}, lambda *_: None)
    assert run(export.command_for(opened, suffix, {})) == result.to_dict()
    written = tmp_path / export.name_for(opened, suffix)
    assert written.stat().st_size == approx((tmp_path / f"page{suffix}").stat().st_size, rel=1e-3)


def test_each_sample_is_where_its_commands_say(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for number, sample in enumerate(SAMPLES):
        opened = sample.opened_in(tmp_path / str(number))
        assert CliRunner().invoke(app, shlex.split(opened.where.preparation)[1:]).exit_code == 0
        assert opened.file.read_bytes() == opened.where.finder()(opened.file).read_bytes()
