"""The main job of start.py, run with the interpreter of the tests."""

import re
import runpy
import shutil
import sys
from pathlib import Path

import pytest
from pytest import approx

import hullgeom
from shapes import ROOT, shared_ship

START = runpy.run_path(str(ROOT / "start.py"))
FILES = ["booklet.html", "booklet.pdf", "hull.igs", "hull.stl", "lines.dxf", "lines.pdf"]


def run(ship, folder):
    return START["MainJob"](Path(sys.executable), ship, folder).run()


def changed(folder, old, new):
    """The sample's ship file, copied with one change."""
    ship = shutil.copytree(START["SHIP"].parent, folder / "coaster") / "ship.toml"
    ship.write_text(ship.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    return ship


@pytest.mark.long
def test_the_main_job_writes_its_files_with_no_warning_and_a_short_summary(tmp_path, capsys):
    assert run(START["SHIP"], tmp_path)
    summary, errors = capsys.readouterr()
    assert errors == ""
    assert "Warnings: none." in summary
    assert len([line for line in summary.splitlines() if line]) <= 20
    assert summary.isascii() or not f"{ROOT}{tmp_path}".isascii()
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == FILES
    ship = shared_ship(START["SHIP"])
    for row in hullgeom.intact_stability(ship).to_records():
        assert re.search(rf"{row['name']} +{row['displacement']:,.0f} t .* {row['gm']:.2f} m  pass", summary)
    for name in ("hull.igs", "hull.stl"):
        assert hullgeom.load(tmp_path / "out" / name).volume == approx(ship.hull.volume, rel=1e-3)


@pytest.mark.long
def test_an_overloaded_ship_shows_its_warning_once_and_does_not_pass(tmp_path, capsys):
    assert not run(changed(tmp_path, "summer_draft = 5.4", "summer_draft = 5.3"), tmp_path)
    summary, errors = capsys.readouterr()
    assert "A check was NOT passed" in summary
    assert "warning [too-deep]" in errors
    assert len(set(errors.splitlines())) == len(errors.splitlines())


def test_a_step_that_stops_shows_its_error_and_ends_the_job(tmp_path, capsys):
    with pytest.raises(SystemExit, match="`hullgeom check` stopped"):
        run(changed(tmp_path, '"lines.dxf"', '"missing.dxf"'), tmp_path)
    assert "missing.dxf" in capsys.readouterr().err
