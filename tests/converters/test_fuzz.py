"""Damaged files give a result or our own error. HULLGEOM_FUZZ sets how many are tried of each kind."""

import os
import random
import re
import shutil

import pytest

import hullgeom
from hullgeom.batch.jobs import jobs_of
from hullgeom.batch.listed import listed_jobs
from shapes import ROOT, message

ROUNDS = int(os.environ.get("HULLGEOM_FUZZ", 40))
WORDS = [
    b"",
    b"\0",
    b"\xff",
    b"\n",
    *b'0 -1 1e308 1e-320 nan inf 99999999999999999999 x " , [ #3 true [] {} null'.split(),
]
GRID = "x,0,1,2,3\n0,0,1,2,2\n10,2,3,4,4\n20,2,3,4,4\n30,0,1,1.5,2\n"
JOBS = "file,draft,trim,units,cb,design_draft\na.stl,1:3:1,0.5,m,0.7 0.8,2\nb.stl,2,0,mm,,\n"


def damaged(content, chance):
    tokens = re.split(rb"([-\w.]+)", content)
    for _ in range(chance.choice((1, 1, 2, 4))):
        k, other, way = chance.randrange(len(tokens)), chance.choice(tokens), chance.random()
        if way < 0.55:
            tokens[min(k | 1, len(tokens) - 1)] = chance.choice(WORDS)
        elif way < 0.8:
            tokens[k] = other
        elif way < 0.95:
            tokens[k : k + 8] = chance.choice(([b""], tokens[k : k + 8] * 2))
        else:
            tokens = tokens[: k + 1]
    return b"".join(tokens)


def read_ship(path):
    ship = hullgeom.load_ship(path.with_name("ship.toml"))
    for use in ("check", "intact_stability", "midship_section", "freeboard", "weight_table"):
        getattr(hullgeom, use)(ship).to_dict()


def read_hull(path):
    hullgeom.hydrostatic_table(hullgeom.load(path, tolerance=0.01)).to_dict()


@pytest.mark.long
@pytest.mark.parametrize(
    "name",
    [
        "a.stl",
        "text.stl",
        "a.obj",
        "a.gf",
        "a.json",
        "a.dxf",
        "grid.csv",
        "offsets.csv",
        "ship.toml",
        "weights.csv",
        "members.csv",
        "jobs.csv",
    ],
)
def test_a_damaged_file_gives_a_result_or_our_own_error(name, tmp_path, barge):
    shutil.copytree(ROOT / "tests/promises/format1", tmp_path, dirs_exist_ok=True)
    path, chance = tmp_path / name, random.Random(name)
    if name in ("grid.csv", "jobs.csv"):
        path.write_text(GRID if name == "grid.csv" else JOBS)
    elif name == "a.dxf":
        hullgeom.save_lines(barge, path, wireframe=True, stations=[0, 50, 100], waterlines=[5], buttocks=[5])
    elif not path.exists():
        hullgeom.save(barge, path, ascii=name == "text.stl")
    read = read_ship if name in ("ship.toml", "weights.csv", "members.csv") else read_hull
    read = (
        (lambda path: jobs_of("hydrostatics", listed_jobs(path, "hydrostatics")[0], {})) if name == "jobs.csv" else read
    )
    read(path)
    content, refused = path.read_bytes(), 0
    start = content.index(b"ENTITIES") if name == "a.dxf" else 0
    for _ in range(ROUNDS):
        path.write_bytes(content[:start] + damaged(content[start:], chance))
        try:
            read(path)
        except hullgeom.HullgeomError:
            refused += 1
    assert refused


def test_a_number_that_ezdxf_repairs_is_pointed_out(tmp_path, barge):
    hullgeom.save_lines(barge, path := tmp_path / "a.dxf", wireframe=True)
    start, mark, rest = path.read_text().partition("ENTITIES")
    path.write_text(start + mark + rest.replace("\n 30\n10.0\n", "\n 30\n10,5\n", 1))
    assert '"10,5"' in message(hullgeom.load(path), "damaged")
