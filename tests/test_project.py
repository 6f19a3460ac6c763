"""The promises that the project makes about itself: its layers and its wheel."""

import ast
import tomllib

from shapes import ROOT

LAYERS = [
    "core",
    "geometry",
    "buoyancy",
    "ship",
    "stability",
    "rules",
    "design",
    "converters",
    "samples",
    "io",
    "report",
    "commands",
    "batch",
    "cli",
]
SOURCES = [path for folder in ("hullgeom", "converters", "samples") for path in (ROOT / folder).rglob("*.py")]


def test_imports_run_one_way():
    for path in SOURCES:
        own = next(part.removesuffix(".py") for part in path.relative_to(ROOT).parts if part != "hullgeom")
        modules = [n.module for n in ast.walk(ast.parse(path.read_bytes())) if isinstance(n, ast.ImportFrom)]
        used = {module.split(".")[1] for module in modules if module.startswith("hullgeom.")} - {own}
        allowed = LAYERS[: LAYERS.index(own)] if own in LAYERS else LAYERS
        assert used <= set(["core", "geometry"] if own == "converters" else allowed), path


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {".".join(path.parent.relative_to(ROOT).parts).removeprefix("hullgeom.") for path in SOURCES}
    assert {name.removeprefix("hullgeom.") for name in listed} == folders
