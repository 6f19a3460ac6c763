import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

from hullgeom import InputError
from hullgeom.cli.failures import failing_with_2
from hullgeom.core.number_lists import parse_list
from hullgeom.core.wording import in_a_command
from shapes import ROOT

LOAD = "--displacement 10250 --cog 50,0,6"

# So many drafts are too many to do without the compiler.
LARGE_JOB = "hydrostatics barge.stl --draft 5:9:0.002 --json"


def run(words, folder, *flags, **environment):
    command = [sys.executable, *flags, "-m", "hullgeom", *words.split()]
    environment = os.environ | {"PYTHONIOENCODING": "utf-8"} | environment
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, encoding="utf-8", errors="replace")


def imported(done):
    return {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


@pytest.mark.long
@pytest.mark.parametrize(
    ("words", "first_row"),
    [
        ("hydrostatics barge.stl --draft 5 --trim 2 --density 1", {"displacement": 10000, "lcb": 140 / 3}),
        ("sections barge.stl --draft 5 --x 0:100:50", {"draft": 5, "x": 0, "area": 100, "moment": 250}),
        (f"gz barge.stl {LOAD} --heel -90,0", {"heel": -90, "gz": 1, "draft": None, "trim": None}),
        ("kn barge.stl --displacement 10250 --heel 90", {"displacement": 10250, "heel": 90, "kn": 5}),
    ],
)
def test_a_command_prints_one_json_object_and_writes_its_files(barge_stl, tmp_path, words, first_row):
    done = run(f"{words} --json -o new/a.json --plot a.svg", tmp_path)
    answer = json.loads(done.stdout)
    assert {key: answer["rows"][0][key] for key in first_row} == approx(first_row)
    assert answer["findings"] == []
    assert json.loads((tmp_path / "new/a.json").read_text()) == answer
    assert "<svg" in (tmp_path / "a.svg").read_text(encoding="utf-8")


def test_convert_writes_the_hull_in_the_new_frame(barge_stl, tmp_path):
    assert run("convert barge.stl half.stl --scale 0.5 --forward -x --origin -50,0,0", tmp_path).returncode == 0
    answer = json.loads(run("check half.stl --json", tmp_path).stdout)
    assert answer["bounds"] == [[0, -5, 0], [50, 5, 5]]
    assert [answer[key] for key in ("length", "breadth", "volume", "triangles", "patches")] == approx(
        [50, 10, 2500, 12, 0]
    )


def test_a_wide_table_is_folded_to_the_terminal_with_every_digit(barge_stl, tmp_path):
    done = run("hydrostatics barge.stl --draft 5,12", tmp_path, COLUMNS="60", PYTHONIOENCODING="ascii")
    assert max(map(len, done.stdout.splitlines())) <= 60
    assert {"10250.0", "166.667", "t/cm", "CWP", "[no-waterplane]:"} <= set(done.stdout.split())


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("gz barge.stl --displacement 30000 --cog 50,0,6", "20500 t"),
        ("gz barge.stl --displacement 300 --cog 50,0", "X,Y,Z"),
        ("hydrostatics barge.stl -o a.csv --plot a.bmp", ".png"),
        ("convert barge.stl barge.stl --scale 2", "would be lost"),
        ("check gone.csv", "gone.csv"),
    ],
)
def test_no_answer_is_exit_2_with_a_reason_and_no_files(barge_stl, tmp_path, words, said):
    before = barge_stl.read_bytes()
    done = run(words, tmp_path)
    assert (done.returncode, done.stdout) == (2, "")
    assert said in done.stderr
    assert "Traceback" not in done.stderr
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [before]


def test_help_loads_no_numerical_library(tmp_path):
    for_help = imported(run("gz --help", tmp_path, "-X", "importtime"))
    assert "click" in for_help
    assert not {"numpy", "numba", "scipy"} & for_help


@pytest.mark.parametrize(
    "command",
    [
        "hydrostatics",
        "sections",
        "gz --draft 5 --kg 6",
        "kn --displacement 5000,9000",
        "equilibrium --displacement 9000 --cog 48,0.2,6",
    ],
)
def test_a_small_job_loads_no_library_but_numpy(barge_stl, tmp_path, command):
    done = run(f"{command} barge.stl", tmp_path, "-X", "importtime")
    assert done.returncode == 0
    assert "numpy" in imported(done)
    assert not {"numba", "scipy", "matplotlib", "ezdxf", "shapely", "openpyxl", "pydantic", "rich"} & imported(done)


@pytest.mark.long
def test_only_the_first_run_says_that_it_compiles(barge_stl, tmp_path):
    first, second = (run(LARGE_JOB, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache")) for _ in range(2))
    assert (first.stderr.count("Compiling"), second.stderr) == (1, "")
    assert first.stdout == second.stdout


@pytest.mark.skipif(os.name == "nt", reason="The user's cache folder cannot be redirected there.")
def test_it_works_where_no_cache_can_be_written(barge_stl, tmp_path):
    shutil.copytree(ROOT / "hullgeom", tmp_path / "hullgeom", ignore=shutil.ignore_patterns("__pycache__"))
    # A file in a folder's place stops even root from writing there.
    for package in (tmp_path / "hullgeom").rglob("__init__.py"):
        package.with_name("__pycache__").touch()
    blocked = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(barge_stl))
    done = run(LARGE_JOB, tmp_path, **blocked)
    assert json.loads(done.stdout)["rows"][0]["volume"] == approx(10000)
    assert "Compiling" in done.stderr
    assert not list(tmp_path.rglob("*.nbi"))


@pytest.mark.parametrize(
    ("text", "values"),
    [("1,2.5", [1, 2.5]), ("0:0.3:0.1", [0, 0.1, 0.2, 0.3]), ("0:5:2,9", [0, 2, 4, 5, 9]), ("10:-10:10", [10, 0, -10])],
)
def test_a_list_includes_both_ends(text, values):
    assert parse_list("--heel", text) == values


@pytest.mark.parametrize("text", ["", "1,,2", "0:90", "0:90:0", "nan", "0:1:1e-9", "five"])
def test_a_bad_list_names_its_option(text):
    with in_a_command(), pytest.raises(InputError, match="--heel"):
        parse_list("--heel", text)


@pytest.mark.long
def test_a_damaged_cache_of_kernels_is_compiled_again(barge_stl, tmp_path):
    def volume():
        done = run(LARGE_JOB, tmp_path, NUMBA_CACHE_DIR=str(tmp_path / "cache"))
        return json.loads(done.stdout)["rows"][0]["volume"], "Compiling" in done.stderr

    volume()
    (index, *_), (*_, code) = (sorted((tmp_path / "cache").rglob(pattern)) for pattern in ("*.nbi", "*.nbc"))
    index.write_bytes(index.read_bytes()[:40])
    code.write_bytes(
        (content := code.read_bytes())[:3000] + bytes(b ^ 255 for b in content[3000:3008]) + content[3008:]
    )
    assert [volume(), volume()] == [(approx(10000), True), (approx(10000), False)]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="It needs a device that is always full.")
def test_a_full_standard_output_is_exit_2_with_one_line(barge_stl):
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            [sys.executable, "-m", "hullgeom", "check", barge_stl], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert (done.returncode, done.stderr.count("\n"), "standard output cannot be written" in done.stderr) == (
        2,
        1,
        True,
    )


@pytest.mark.parametrize("is_traced", [False, True])
def test_an_unforeseen_error_is_exit_2_with_one_line_on_how_to_report_it(monkeypatch, capsys, is_traced):
    monkeypatch.setenv("HULLGEOM_TRACEBACK", "1" if is_traced else "")
    with pytest.raises(SystemExit, match="2"), failing_with_2():
        raise KeyError("two\nlines")
    *trace, line = capsys.readouterr().err.splitlines()
    assert (bool(trace), "KeyError" in line, "report it" in line) == (is_traced, True, True)
