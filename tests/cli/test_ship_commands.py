import csv
import json

import openpyxl
import pytest
from click.testing import CliRunner
from pytest import approx

import hullgeom
from hullgeom.cli.main import app
from vessels import condition, space, table

ODD = "=1+$x^$ <b>Ω"


@pytest.fixture
def run(ship_file, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    path = ship_file(
        "[frames]\nspacing = 0.5\n[rules]\nintact = ['is2008-general', 'is2008-weather']\ndamage = ['marpol-28']",
        space(ODD, x=[40, 60], z=[0, 4], density=1, group=ODD),
        space("most", x=[0, 40]),
        table("openings", ODD, at=[50, 8, 11]),
        condition(fill='"=*" = 50'),
        condition(ODD, cog=(50, 0, 9.1)),
        *(table("damages", name, spaces=[name]) for name in (ODD, "most")),
        top="density = 1",
    )
    return lambda command, *words: CliRunner().invoke(app, [command, str(path), *words], catch_exceptions=False)


@pytest.mark.parametrize(
    ("words", "status", "first_row"),
    [
        (["tanks"], 0, {"name": ODD, "volume": 1600}),
        (["sounding", ODD, "--sounding", "1,2"], 0, {"volume": 400}),
        (["stability", "--condition", "a"], 0, {"displacement": 11050, "status": "pass"}),
        (["stability"], 1, {"name": "a"}),
        (["gz", "--condition", "a"], 0, {"draft": 5.525}),
        (["gz", "--condition", ODD, "--damage", "most"], 0, {"gz": None}),
        (["gz", "--displacement", "10000", "--cog", "#100,0,5"], 0, {"draft": 5, "trim": 0}),
        (["limit-kg", "--draft", "4,5"], 0, {"displacement": 8000}),
        (["strength", "--condition", "a", "--x", "#20+1:#40:5"], 0, {"x": 11}),
        (["damage"], 1, {"damage": ODD, "displacement": 10250}),
        (["floodable", "--condition", "a", "--x", "#0,50"], 0, {"length": 0}),
        (["hydrostatics", "--draft", "5"], 0, {"displacement": 10000}),
    ],
    ids=range(12),
)
def test_a_command_prints_and_draws_and_its_status_tells_the_verdict(run, tmp_path, words, status, first_row):
    done = run(*words, "-o", "a.json", "--plot", "a.svg")
    row = json.loads((tmp_path / "a.json").read_text())["rows"][0]
    assert (done.exit_code, {key: row[key] for key in first_row}) == (status, approx(first_row, abs=1e-6))
    assert "ship.toml" in done.stdout
    assert "<svg" in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_each_criterion_is_a_line_with_its_clause_and_its_margin(run):
    [line] = [line for line in run("stability", "--condition", ODD).stdout.splitlines() if "A 2.2.4" in line]
    assert line.split()[-6:] == [">=", "0.150", "-0.033", "-0.183", "m", "fail"]


def test_names_stay_text_in_a_table(run, tmp_path):
    for name in ("a.csv", "a.xlsx"):
        run("stability", "-o", name)
    with (tmp_path / "a.csv").open(encoding="utf-8") as file:
        row = list(csv.DictReader(file))[1]
    assert (row["name"], float(row["criteria.gm"])) == (f"'{ODD}", approx(float(row["gm"])))
    cell = openpyxl.load_workbook(tmp_path / "a.xlsx")["Criteria"]["A10"]
    assert (cell.value, cell.data_type) == (ODD, "s")


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["stability", "--condition", "A"], 'Did you mean "a"'),
        (["strength"], "several conditions"),
        (["check", "--units", "mm"], r"under \[hull\]"),
        (["gz", "--condition", "a", "--displacement", "5"], "--displacement and --cog; or"),
        (["stability", "--rules", "marpol-28"], "not a rule for this check"),
    ],
)
def test_a_wrong_option_is_refused(run, words, said):
    with pytest.raises(hullgeom.InputError, match=said):
        run(*words)


def test_the_hull_s_file_is_never_written_over(run, ship_file):
    with pytest.raises(hullgeom.OutputError, match="would be lost"):
        run("convert", str(ship_file().with_name("barge.stl")))


def test_set_gives_an_input_and_the_working_says_so(run):
    done = run("equipment", "--set", "draft=6", "--set", "side_area = 10")
    assert [line.split()[-5:] for line in done.stdout.splitlines() if "waterline, with" in line] == [
        ["given", "IACS", "UR", "A1", "side_area"]
    ]
