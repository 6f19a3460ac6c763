"""The index in the terminal, a table, a picture, a batch and the booklet."""

import csv
import json

from click.testing import CliRunner
from pytest import approx

import hullgeom
from hullgeom.cli.main import app
from hullgeom.report.booklet.chapters import Author
from hullgeom.report.formatting import Grid
from shapes import ROOT
from subdivided import barge_with, room

BOX = ROOT / "samples/box120/ship.toml"


def chapter(ship, *titles):
    """The author, and the columns of the last of some chapters by their headings."""
    writers = dict((author := Author(ship, None)).chapters())
    parts = [list(writers[title]()) for title in titles][-1]
    grids = (part for part in parts if isinstance(part, Grid))
    return author, {column.heads[0]: list(column.cells) for grid in grids for column in grid.columns if column.heads}


def test_the_terminal_has_the_summary_and_the_table_every_case(tmp_path):
    run = CliRunner().invoke(app, ["subdivision", str(BOX), "-o", str(tmp_path / "cases.csv")])
    assert (run.exit_code, len(run.stdout.splitlines()) < 70) == (0, True)
    assert all(words in run.stdout for words in ("0.7470", ">= 0.5294", "lose most of A", "capsizes"))
    with (tmp_path / "cases.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert (len(rows), 1 - sum(float(row["loss"]) for row in rows)) == (552, approx(0.746992, abs=1e-6))


def test_the_json_has_the_promised_keys():
    found = json.loads(CliRunner().invoke(app, ["subdivision", str(BOX), "--json"]).stdout)
    assert {"required", "attained", "deepest", "partial", "light", "passed"} <= found.keys()
    first = {key: found["rows"][0][key] for key in ("side", "draft", "zones", "b", "top", "r", "s")}
    assert first == {"side": "starboard", "draft": 6.5, "zones": [1, 1], "b": 10, "top": 7, "r": 1, "s": 1}


def test_the_triangle_has_a_cell_for_each_group_with_its_mean_s():
    index = hullgeom.subdivision_index(hullgeom.load_ship(BOX))
    deepest_to_starboard = hullgeom.plot(index).axes[0]
    [cells] = deepest_to_starboard.collections
    assert len(cells.get_paths()) == len(set(index.zones))
    assert [text.get_text() for text in deepest_to_starboard.texts[:2]] == ["1", "0.88"]
    assert cells.get_paths()[1].vertices[:3].tolist() == [[8, 0], [17, 18], [26, 0]]


def test_a_batch_has_a_row_for_each_draft():
    rows = hullgeom.run_batch("subdivision", [BOX], workers=1).to_records()
    assert [row["index"] for row in rows] == approx([0.579325, 0.794846, 0.986617], abs=1e-6)
    assert {(row["status"], round(row["attained"], 4)) for row in rows} == {("pass", 0.747)}


def test_the_booklet_has_the_index_and_what_each_group_adds():
    author, columns = chapter(hullgeom.load_ship(BOX), "Subdivision index")
    assert author.verdicts == {"Subdivision index": "pass"}
    added = sum(float(p) * float(s) for p, s in zip(columns["p"], columns["s, deepest"], strict=True))
    assert added == approx(0.579325, abs=5e-4)


def test_the_booklet_does_not_pass_an_index_that_a_condition_lies_outside():
    conditions = [{"name": "tender", "weights": [{"name": "all", "mass": 10250, "cog": [50, 0, 8]}]}]
    ship = barge_with(room("hold"), conditions=conditions)
    assert chapter(ship, "Subdivision index")[0].verdicts == {"Subdivision index": "not-evaluated"}


def test_the_booklet_names_the_duct_in_the_stage_before_equalising():
    ship = barge_with(
        room("port", y=[0, 10]),
        room("starboard", y=[-10, 0]),
        openings=[{"name": "duct", "kind": "duct", "joins": ["port", "starboard"], "at": [50, 0, 1], "time": 200}],
        conditions=[{"name": "a", "weights": [{"name": "all", "mass": 10250, "cog": [50, 0, 6]}]}],
        damages=[{"name": "side", "spaces": "port"}],
    )
    columns = chapter(ship, "Damage stability")[1]
    assert (columns["Flooding through"], columns["Flooded spaces"]) == (["duct", "-"], ["port, starboard"])
