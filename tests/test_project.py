"""The promises that the project makes about itself: its layers, its names and its wheel."""

import ast
import tomllib
from collections import Counter
from graphlib import TopologicalSorter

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
    "workbench",
    "cli",
]
SOURCES = [path for folder in ("hullgeom", "converters", "samples") for path in (ROOT / folder).rglob("*.py")]


def module_of(path):
    parts = [part for part in path.relative_to(ROOT).with_suffix("").parts if part not in ("hullgeom", "__init__")]
    return ".".join(["hullgeom", *parts])


TREES = {module_of(path): ast.parse(path.read_bytes()) for path in SOURCES}


def nodes(*kinds):
    return [(module, node) for module, tree in TREES.items() for node in ast.walk(tree) if isinstance(node, kinds)]


def imports():
    """For each module, those that it imports anywhere: at its top, in a function or for typing."""
    found = {module: set() for module in TREES}
    for module, node in nodes(ast.Import, ast.ImportFrom):
        for alias in node.names:
            name = alias.name if isinstance(node, ast.Import) else f"{node.module}.{alias.name}"
            name = name if name in TREES else name.rpartition(".")[0]
            if name in TREES:
                found[module].add(name)
    return found


def layer_of(module):
    """The package `hullgeom` itself offers what the library's layers make, so it stands just below the batch."""
    name = [*module.split("."), ""][1]
    return LAYERS.index(name) if name in LAYERS else LAYERS.index("batch") - 0.5 if not name else len(LAYERS)


def test_imports_run_one_way():
    for module, used in imports().items():
        assert all(layer_of(other) <= layer_of(module) for other in used), module
        if module.startswith("hullgeom.converters"):
            assert {other.split(".")[1] for other in used} <= {"core", "geometry", "converters"}, module


def test_no_modules_import_each_other_in_a_circle():
    assert len(list(TopologicalSorter(imports()).static_order())) == len(TREES)


def test_only_the_two_registries_and_the_child_import_by_name():
    callers = {module for module, node in nodes(ast.Name) if node.id in ("import_module", "__import__")}
    assert callers == {"hullgeom.commands.declaration", "hullgeom.converters.registry", "hullgeom.converters.child"}


def test_one_name_means_one_file_and_one_class():
    files = Counter(path.name for path in SOURCES if not path.name.startswith("__"))
    classes = Counter(node.name.lstrip("_") for _, node in nodes(ast.ClassDef))
    assert [name for name, count in (files + classes).items() if count > 1] == []


def test_no_module_reads_the_private_attributes_of_another():
    of_python_and_numba = {"_replace", "_asdict", "_make", "_fields", "_exit", "_cache"}
    for module, node in nodes(ast.Attribute):
        is_its_own = isinstance(node.value, ast.Name) and node.value.id in ("self", "cls")
        if node.attr[0] == "_" and node.attr[:2] != "__" and not is_its_own and node.attr not in of_python_and_numba:
            declared = {getattr(item, "name", None) or getattr(item, "id", None) for item in ast.walk(TREES[module])}
            assert node.attr in declared, f"{module}, line {node.lineno}"


def test_every_package_is_listed_for_the_wheel():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    folders = {".".join(path.parent.relative_to(ROOT).parts).removeprefix("hullgeom.") for path in SOURCES}
    assert {name.removeprefix("hullgeom.") for name in listed} == folders


def test_every_data_file_is_packed_into_the_wheel():
    packed = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["tool"]["setuptools"]["package-data"]
    folders = {name: ROOT / name.replace(".", "/") for name in packed}
    folders |= {name: ROOT / name.split(".", 1)[1].replace(".", "/") for name in packed if not folders[name].exists()}
    listed = {path for name, patterns in packed.items() for pattern in patterns for path in folders[name].glob(pattern)}
    files = (path for folder in ("hullgeom", "converters", "samples") for path in (ROOT / folder).rglob("*.*"))
    data = {path for path in files if path.suffix != ".py" and "__pycache__" not in path.parts}
    assert len(data) > 30 and data - listed == set()
