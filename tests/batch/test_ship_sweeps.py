"""Ships and sized bulk carriers in a batch."""

import shutil
from pathlib import Path

import pytest
from pytest import approx

import hullgeom
from hullgeom.batch import variants
from hullgeom.batch.jobs import jobs_of
from hullgeom.batch.work import answer_to
from shapes import ROOT
from vessels import condition, space

SERIES60 = {"file": ROOT / "samples/series60/offsets.csv", "lpp": 130, "tolerance": 2e-3}


def column(table, key):
    return [row[key] for row in table.to_records()]


@pytest.fixture
def barge_ship(ship_file, tmp_path, monkeypatch):
    """ship.toml and barge.stl in the current folder."""
    monkeypatch.chdir(tmp_path)
    path = ship_file(space("tank", x=[40, 60]), condition(), top="summer_draft = 5", hull="shell_thickness = 100")
    for name in ("ship.toml", "barge.stl"):
        shutil.copy(path.with_name(name), name)
    return "ship.toml"


def test_a_ship_command_runs_on_the_ship_that_followed_and_a_hull_command_on_its_moulded_hull(barge_ship):
    jobs = [
        {"file": barge_ship, "breadth": [20, 40]},
        {"file": barge_ship, "breadth": 40, "command": "gz", "condition": "a", "heel": 0},
        {"file": barge_ship, "breadth": 40, "command": "hydrostatics", "draft": 5},
        {"file": barge_ship, "design_draft": 2.45, "breadth": 20},
        {"file": barge_ship, "design_draft": 2.45},
    ]
    wider = 10250 * 40.2 / 20.2
    table = hullgeom.run_batch("stability", jobs, workers=1)
    assert column(table, "displacement") == approx([10250, wider, wider, 20500, 10250 / 2, 10250])
    assert "unused-keys in 1 job" in str(table.findings[-1])


def test_the_jobs_of_a_variant_come_together_and_build_it_once(barge_ship, monkeypatch):
    jobs, made = jobs_of("stability,damage", [barge_ship], {"length": [110, 120], "damage": "tank"}), []
    assert [(job.command, job.shown["variant"], job.shown["length"]) for job in jobs] == [
        ("stability", 1, 110),
        ("damage", 1, 110),
        ("stability", 3, 120),
        ("damage", 3, 120),
    ]
    transform = hullgeom.transform
    monkeypatch.setattr(variants.hullgeom, "transform", lambda *a, **k: made.append(k) or transform(*a, **k))
    for job in jobs:
        answer_to(job, "a digest", {})
    assert [form["length"] for form in made] == [110, 120]


def test_a_ship_is_written_again_if_its_hull_has_gone(barge_ship):
    def run():
        return hullgeom.run_batch("transform", barge_ship, length=[100, 150], write="{length}/a.toml", output="t.csv")

    run()
    assert [hullgeom.load_ship(f"{k}/a.toml").spaces["tank"].volume for k in (100, 150)] == approx([4000, 6000])
    Path("150/a_hull.obj").unlink()
    assert (run().resumed, Path("150/a_hull.obj").exists()) == (1, True)


def test_size_needs_no_file():
    table = hullgeom.run_batch("size", dwt="30000:50000:10000", workers=1)
    assert column(table, "lpp") == [hullgeom.size(mass).lpp for mass in (30_000, 40_000, 50_000)]


@pytest.mark.parametrize(
    ("command", "files", "options", "said"),
    [
        ("size", [], {}, "needs `deadweight`"),
        ("size", [], {"dwt": 50_000, "write": "a.toml"}, "needs a parent hull"),
        ("size", "barge.stl", {"dwt": 50_000, "length": 100}, "works out the dimensions itself"),
        ("cost", [], {"dwt": 50_000}, "no jobs"),
        ("cost,price", "ship.toml", {}, 'cannot run the command "price"'),
        ("transform", "ship.toml", {"length": 90, "write": "barge.stl"}, "would be lost"),
        ("transform", ["ship.toml", "a1_hull.obj"], {"length": 90, "write": "a{job}.toml"}, "would be lost"),
    ],
)
def test_a_senseless_sweep_is_refused(barge_ship, command, files, options, said):
    with pytest.raises(hullgeom.HullgeomError, match=said):
        hullgeom.run_batch(command, files, **options)


@pytest.mark.long
def test_a_sized_ship_gives_one_flat_row_for_each_job_as_its_file_would(tmp_path):
    hullgeom.run_batch("size", SERIES60, dwt=170_000, write=tmp_path / "{dwt}/ship.toml")
    ship = hullgeom.transform(hullgeom.load_ship(tmp_path / "170000/ship.toml"), depth=26).meshed_ship
    table = hullgeom.run_batch("weights,cost,resistance", SERIES60, dwt=170_000, depth=26, speed=[12, 13])
    weights, slow, fast, *powers = rows = table.to_records()
    assert not [value for row in rows for value in row.values() if isinstance(value, str) and value.startswith("[")]
    estimate, cost = hullgeom.weight_table(ship), hullgeom.cost(ship, speed=13)
    assert (weights["lightship"], weights["vcg"]) == approx((estimate.lightship, estimate.cog[2]), rel=2e-3)
    items = [value for key, value in weights.items() if key.startswith("items.") and value]
    assert sum(items) == approx(weights["lightship"])
    assert (slow["job.speed"], slow["speed"], table.units["items.fuel"]) == (12, 12, "$")
    fuel = cost.amount[cost.names.index("fuel")]
    assert (fast["freight_rate"], fast["items.fuel"]) == approx((cost.freight_rate, fuel), rel=5e-3)
    assert [row["draft"] for row in powers] == approx([ship.inner.tables.summer_draft] * 2)


def test_one_commands_draft_does_not_unload_the_ship_of_another(barge_ship):
    jobs = jobs_of("gz,stability", [barge_ship], {"draft": 2, "kg": 6, "breadth": 20})
    assert [job.options.get("design_draft") for job in jobs] == [None, None]


def test_a_variant_is_written_once_for_all_its_commands(barge_ship):
    jobs = jobs_of("stability,cost", [barge_ship], {"breadth": [21, 22], "speed": [9, 10], "write": "{breadth}/a.toml"})
    assert [job.options.get("write") for job in jobs] == ["21/a.toml", None, None, "22/a.toml", None, None]


def test_a_figure_that_is_set_for_all_variants_is_warned_of():
    ship = ROOT / "samples/tanker1450/ship.toml"
    table = hullgeom.run_batch("cost", ship, length=70, given={"steel": 500, "fuel_price": 300}, workers=1)
    assert "every variant the same steel." in str(column(table, "findings"))
