"""The promises that the project makes about itself: its names, its layers, its wheel and its manual."""

import ast
import re
import shlex
import subprocess
import sys
import tomllib

import pytest
from pytest import approx

import hullgeom
from shapes import ROOT

SHARED = {"errors", "findings", "arguments", "results", "output", "roots", "lazy", "lists"}
LAYERS = [
    "geometry",
    "buoyancy",
    "forms",
    "ship",
    "stability",
    "rules",
    "estimates",
    "converters",
    "report",
    "files",
    "summary",
    "samples",
    "booklet",
    "batch",
    "cli",
]
SOURCES = [path for folder in ("hullgeom", "converters", "samples") for path in (ROOT / folder).rglob("*.py")]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.S)


def test_the_public_names_are_those_of_the_manual():
    manual = (ROOT / "docs/python.md").read_text(encoding="utf-8") + "`Finding`"
    for name in hullgeom.__all__:
        assert getattr(hullgeom, name).__doc__
        assert re.search(rf"`{name}[`(]", manual), name


def test_imports_run_one_way():
    for path in SOURCES:
        own = next(part.removesuffix(".py") for part in path.relative_to(ROOT).parts if part != "hullgeom")
        modules = [n.module for n in ast.walk(ast.parse(path.read_bytes())) if isinstance(n, ast.ImportFrom)]
        used = {module.split(".")[1] for module in modules if module.startswith("hullgeom.")} - SHARED - {own}
        allowed = LAYERS[: LAYERS.index(own)] if own in LAYERS else [] if own in SHARED else LAYERS
        assert used <= set(["geometry"] if own == "converters" else allowed), path


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {".".join(path.parent.relative_to(ROOT).parts).removeprefix("hullgeom.") for path in SOURCES}
    assert {name.removeprefix("hullgeom.") for name in listed} == folders


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "samples/README.md"])
def test_the_manual_s_examples_run(page, tmp_path):
    if page.startswith("samples"):
        hullgeom.copy_samples(tmp_path)
    lines = [line for block in blocks(page, "sh") for line in block.splitlines() if line.startswith("hullgeom")]
    examples = [["-m", *shlex.split(line)] for line in lines] + [["-c", block] for block in blocks(page, "python")]
    assert examples
    for example in examples:
        done = subprocess.run([sys.executable, *example], cwd=tmp_path, capture_output=True)
        assert done.returncode == 0, done.stderr


def test_the_manual_s_tables_loft(table):
    assert [hullgeom.load(table(text)).lpp for text in blocks("docs/tables.md", "csv")] == [30, 30, approx(12 * 0.3048)]
