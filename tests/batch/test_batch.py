import csv
import json
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import openpyxl
import pandas
import psutil
import pytest
from pytest import approx

import hullgeom
from hullgeom.batch.jobs import jobs_of
from hullgeom.batch.listed import listed_jobs
from hullgeom.batch.work import JOBS_BEFORE_TWINS
from shapes import ROOT, box, codes
from vessels import condition, space

SERIES60 = ROOT / "samples/series60/offsets.csv"


def column(table, key):
    return [row[key] for row in table.to_records()]


def test_a_bad_file_costs_only_its_job_and_the_order_is_kept(boxes):
    Path("box4.stl").write_text("solid")
    table = hullgeom.run_batch("hydrostatics", ["box*.stl", "=gone.stl"], draft="1,2", output="a.csv", workers=2)
    with Path("a.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert [(row["job"], row["status"], row["volume"] and round(float(row["volume"]))) for row in rows] == [
        *[("1", "ok", 80), ("1", "ok", 160), ("2", "ok", 120), ("2", "ok", 240), ("3", "error", "")],
        *[("4", "ok", 400), ("4", "ok", 800), ("5", "error", "")],
    ]
    assert ("box4.stl is truncated" in rows[4]["error"], rows[7]["file"]) == (True, "'=gone.stl")
    assert (table.errors, table.passed, codes(table).count("job-error")) == (2, False, 2)


@pytest.mark.long
def test_only_what_changed_is_done_again(boxes):
    def resumed(**options):
        table = hullgeom.run_batch(
            "convert", "box*.stl", output="a.jsonl", write="out/{name}.obj", workers=1, **options
        )
        return table.resumed, column(table, "volume")[0]

    assert [resumed(), resumed()] == [(0, approx(240)), (3, approx(240))]
    hullgeom.save(box((0, -2, 0), (20, 2, 6)), "box2.stl")
    Path("out/box3.obj").unlink()
    assert [resumed(), resumed(scale=2)] == [(1, approx(480)), (0, approx(3840))]
    assert hullgeom.load("out/box3.obj").volume == approx(2880)


@pytest.mark.long
def test_every_format_holds_the_same_table(boxes, ship_file):
    ship = ship_file(space("hold", x=[40, 60]), condition("=a"), condition("b", cog=(50, 0, 9.1)))
    jobs = [ship, {"file": "box2.stl", "command": "gz", "draft": 1, "kg": 1, "heel": [10]}]
    frames = []
    for name, read in (("xlsx", pandas.read_excel), ("parquet", pandas.read_parquet)):
        table = hullgeom.run_batch("stability", jobs, output=f"a.{name}", workers=1)
        frames.append(read(f"a.{name}"))
    lever = (0.5 + 16 / 12 - 1 + 16 / 24 * 0.176327**2) * 0.173648
    for frame in (*frames, table.to_frame()):
        assert list(frame["status"]) == ["pass", "fail", "ok"]
        assert (frame["name"][0], frame["criteria.gm"][0], frame["gz"][2]) == (
            "=a",
            approx(19 / 6),
            approx(lever, 1e-5),
        )
    assert "=a" in [cell.value for cell in openpyxl.load_workbook("a.xlsx").active[2] if cell.data_type == "s"]
    assert (table.failed, table.errors, table.units["gz"]) == (1, 0, "m")


@pytest.mark.long
def test_a_sweep_makes_each_combination_and_writes_no_hull(boxes):
    before = set(boxes.iterdir())
    table = hullgeom.run_batch("hydrostatics", SERIES60, lpp=130, tolerance=2e-3, draft=8, cb="0.78,0.99", lcb=[67, 68])
    assert column(table, "job.cb") == [0.78, 0.78, 0.99, 0.99]
    assert [*column(table, "cb")[:2], *column(table, "lcb")[:2]] == approx([0.78, 0.78, 67, 68], abs=1e-3)
    assert ("`cb` may be from" in column(table, "error")[2], set(boxes.iterdir())) == (True, before)


@pytest.mark.long
@pytest.mark.skipif(os.name != "posix", reason="It needs a named pipe.")
def test_a_hang_and_a_crash_cost_only_their_jobs(boxes):
    for name in ("hangs.stl", "crashes.stl"):
        os.mkfifo(name)

    def kill_the_reader():
        with Path("crashes.stl").open("wb"):
            for child in psutil.Process().children():
                if "hullgeom.batch" in child.cmdline():
                    child.kill()

    threading.Thread(target=kill_the_reader, daemon=True).start()
    table = hullgeom.run_batch("check", ["hangs.stl", "box2.stl", "crashes.stl", "box3.stl"], timeout=2, workers=1)
    assert column(table, "status") == ["timeout", "ok", "crashed", "ok"]


@pytest.mark.long
@pytest.mark.skipif(os.name != "posix", reason="It needs a named pipe.")
@pytest.mark.parametrize("how", ["SIGINT", "SIGKILL"])
def test_a_batch_resumes_after_an_interruption_and_leaves_no_worker(boxes, how):
    pipes = Path("a.stl"), Path("b.stl")
    for pipe in pipes:
        os.mkfifo(pipe)
    words = ["batch", "check", "box2.stl", "box3.stl", *pipes, "-o", "a.csv", "--workers", "1", "--json"]
    command = [sys.executable, "-m", "hullgeom", *words]
    first = subprocess.Popen(command, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL))
    pipes[0].write_bytes(b"")
    with pipes[1].open("wb"):  # The fourth job is handed out only when two are stored.
        [worker] = psutil.Process(first.pid).children()
        first.send_signal(getattr(signal, how))
        assert first.wait() == {"SIGINT": 130, "SIGKILL": -9}[how]
        with suppress(psutil.NoSuchProcess):
            while worker.status() != "zombie":
                time.sleep(0.05)
    assert not Path("a.csv").exists()
    for pipe in pipes:
        pipe.unlink()
        shutil.copy("box10.stl", pipe)
    found = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert (found["resumed"], [row["length"] for row in found["rows"]]) == (2, [20, 30, 100, 100])


@pytest.mark.parametrize(
    ("text", "drafts"),
    [
        ('name,file,Draft (m),trim\n#1,box2.stl,"1,2,3",0.5\n', [1, 2, 3]),
        ("Variants\n\nFile;draft;--trim\nbox2.stl;1,5 2;0,5\n", [1.5, 2]),
        ("model\tdraft\ttrim\nbox2.*\t1 : 2 : 1\t0.5\n", [1, 2]),
    ],
)
def test_a_table_of_jobs_reads_as_people_save_it(boxes, table, text, drafts):
    [job] = jobs_of("hydrostatics", listed_jobs(table(text, "jobs.csv"), "hydrostatics")[0], {"trim": 9, "density": 1})
    assert (job.file, job.options) == (str(boxes / "box2.stl"), {"draft": drafts, "trim": 0.5, "density": 1})


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("file;draft\nbox2.stl;1,5\n", "row 2, column B: a comma"),
        ('file,draft\nbox2.stl,"4,25"\n', "row 2, column B: a comma"),
        ("file,draught\nbox2.stl,1\n", "column B.*not an option"),
        ("file,draft\nbox2.stl,1,2\n", "column C has no heading"),
        ("file,draft\nbox2.stl,l.5\n", "row 2: `draft="),
        ("file,cog\nbox2.stl,1 2 3\n", "row 2: hydrostatics takes no `cog`"),
    ],
)
def test_a_fault_in_a_table_of_jobs_is_named_before_any_job_runs(boxes, table, text, said):
    with pytest.raises(hullgeom.InputError, match=said):
        hullgeom.run_batch("hydrostatics", jobs=table(text, "jobs.csv"))


@pytest.mark.parametrize(
    ("command", "files", "options", "said"),
    [
        ("check", "*.igs", {}, "No file matches"),
        ("check", "*.stl", {"draft": 1}, "takes no `draft`"),
        ("convert", "*.stl", {"write": "a.obj"}, "would both write"),
        ("convert", "*.stl", {"write": "{name}.stl"}, "would be lost"),
        ("convert", "box2.stl", {"write": "a.csv", "output": "a.csv"}, "would both write"),
        ("check", "old.csv", {"output": "old.csv"}, "would be lost"),
        ("hydrostatics", "*.stl", {"cb": 0.7, "draft": "1,2"}, "`design_draft`"),
        ("check", "*.stl", {"output": "a.txt"}, "suffix"),
    ],
)
def test_a_senseless_batch_is_refused(boxes, command, files, options, said):
    Path("old.csv").write_text("x,y,z\n")
    with pytest.raises(hullgeom.HullgeomError, match=said):
        hullgeom.run_batch(command, files, **options)


def test_a_file_that_changes_during_its_jobs_gives_no_answer(boxes):
    table = hullgeom.run_batch(
        "check", "box2.stl", length="20:25:1", workers=1, progress=lambda *_: os.utime("box2.stl", (1, 1))
    )
    assert column(table, "status") == ["ok", *["crashed"] * 5]


def test_a_sweep_keeps_a_ship_s_water(ship_file):
    table = hullgeom.run_batch("hydrostatics", ship_file(top="density = 1"), draft=5, length=200)
    assert column(table, "displacement") == approx([20_000])


def test_a_truncated_journal_costs_only_the_answers_that_were_cut(boxes):
    def run():
        return hullgeom.run_batch("hydrostatics", "box*.stl", draft="1,2", output="a.csv", workers=1).resumed

    run()
    table, journal = Path("a.csv").read_text(encoding="utf-8"), Path("a.csv.resume").read_bytes()
    assert journal.count(b'"rows":[[') == 3
    Path("a.csv.resume").write_bytes(journal.replace(b'"rows":[[', b'"rows":[\0', 1))
    assert (run(), Path("a.csv").read_text(encoding="utf-8")) == (2, table)
    Path("a.csv.resume").write_bytes(journal[:5000])
    with pytest.raises(hullgeom.OutputError, match=r"a\.csv\.resume is damaged.*Delete it"):
        run()


@pytest.mark.long
def test_a_hull_s_answer_is_the_same_before_and_after_the_worker_takes_to_its_twins(series60, tmp_path):
    files = [tmp_path / f"{k:02}.stl" for k in range(JOBS_BEFORE_TWINS + 2)]
    for file in files:
        hullgeom.save(series60, file)
    rows = hullgeom.run_batch("hydrostatics", files, draft=6, workers=1).to_records()
    assert rows[0]["status"] == "ok"
    assert [row | {"job": 0, "file": ""} for row in rows] == [rows[0] | {"job": 0, "file": ""}] * len(files)
