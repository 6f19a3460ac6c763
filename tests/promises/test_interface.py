"""What programs may rely on. A release may add to interface.txt, and may never take anything from it.

To add new names to that file, run this one. It refuses to drop a name, unless `--before-release` says that the name was
never released.
"""

import dataclasses
import inspect
import json
import re
import shlex
import sys
import tomllib
import typing
from pathlib import Path

import pytest
from click.testing import CliRunner
from pytest import approx

import hullgeom
from hullgeom.batch.table import WRITERS as BATCH_WRITERS
from hullgeom.cli.main import app
from hullgeom.converters.registry import OFFSET_TABLES, READERS, WRITERS
from hullgeom.core.results import Result
from hullgeom.geometry.nurbs.patch import Patch, Trim
from hullgeom.io.new_ship import schema_text

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
PROMISED = (HERE / "interface.txt").read_text(encoding="utf-8").splitlines()

# Classes that a program meets without importing them, with the members that the manual names.
UNEXPORTED = {
    Result: ("particulars", "to_records", "to_frame", "to_dict"),
    Patch: ("control", "knots", "degrees", "weights", "trims", "evaluate"),
    Trim: ("control", "knots", "degree", "weights", "evaluate"),
}
# Names that stand only in the source's text.
WRITTEN = {
    "finding codes": r'"([a-z-]+)",\s+"(?:note|warning)",(?! "notes")|\.warn\(\s*"([a-z-]+)"',
    "criterion ids": r'Requirement\(\s*f?"([^"]+)"',
    "environment variables": r'"(HULLGEOM_[A-Z_]+)"',
}


def signature(name, function):
    parameters = inspect.signature(function).parameters.values()
    return f"{name}{inspect.Signature([each.replace(annotation=each.empty) for each in parameters])}"


def methods(kind, names):
    members = {name: getattr(kind, name, None) for name in names}
    return [signature(f"{kind.__name__}.{name}", each) for name, each in members.items() if inspect.isfunction(each)]


def attributes(kind):
    names = {key for key in dir(kind) if not hasattr(Exception, key)}
    names |= {each.name for each in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()
    return sorted(key for key in names if key[0] != "_")


def inner_keys(path, kind):
    """The keys of the objects that a field of this type holds, and the words that it may hold."""
    if typing.get_origin(kind) is typing.Literal:
        return [f"{path}={word.replace(' ', '_')}" for word in typing.get_args(kind)]
    if dataclasses.is_dataclass(kind):
        fields = {f"{path}.{each.name}": each.type for each in dataclasses.fields(kind)}
        return [key for name, each in fields.items() for key in (name, *inner_keys(name, each))]
    return [key for each in typing.get_args(kind) for key in inner_keys(path, each)]


def json_keys(result):
    fields = {
        ("rows." if each.metadata["column"] else "") + (each.metadata.get("key") or each.name): each
        for each in dataclasses.fields(result)
        if each.metadata
    }
    keys = [f"{path}[{each.metadata['unit']}]" for path, each in fields.items()]
    yield f"{result.__name__} as JSON: {' '.join(keys)}"
    if inner := [key for path, each in fields.items() for key in inner_keys(path, each.type)]:
        yield f"{result.__name__} within its JSON: {' '.join(inner)}"


def python_names():
    for name in hullgeom.__all__:
        member = getattr(hullgeom, name)
        if inspect.isfunction(member):
            yield signature(name, member)
            continue
        yield f"{name}: {' '.join(attributes(member))}".rstrip()
        yield from json_keys(member) if issubclass(member, Result) else methods(member, attributes(member))
    for kind, names in UNEXPORTED.items():
        yield f"{kind.__name__}: {' '.join(name for name in names if name in attributes(kind))}"
        yield from methods(kind, names)


def words_allowed(schema):
    """The words that a key of the ship file may have for its value, at any depth of its schema."""
    if isinstance(schema, list):
        return [word for each in schema for word in words_allowed(each)]
    if not isinstance(schema, dict):
        return []
    words = [schema["const"]] if "const" in schema else schema.get("enum", [])
    return [str(word).replace(" ", "_") for word in words] + words_allowed(list(schema.values()))


def ship_file_keys():
    schema = json.loads(schema_text())
    for name, table in {"ShipFile": schema, **schema["$defs"]}.items():
        keys = table["properties"]
        yield f"[{name}] {' '.join(keys)}"
        if values := [f"{key}={word}" for key in keys for word in words_allowed(keys[key])]:
            yield f"[{name}] values: {' '.join(values)}"


def other_names():
    files = [path for folder in ("hullgeom", "converters") for path in (ROOT / folder).rglob("*.py")]
    source = "\n".join(path.read_text(encoding="utf-8") for path in files)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    lists = {what: {"".join(found) for found in re.findall(pattern, source)} for what, pattern in WRITTEN.items()}
    # The pattern misses a code that reaches its finding through a variable. The manual lists those too.
    manual = (ROOT / "docs/reference/findings.md").read_text(encoding="utf-8")
    listed = re.findall("`([a-z-]+)`", "".join(re.findall(r"^\| `[^|]*", manual, re.M)))
    lists["finding codes"] |= {code for code in listed if f'"{code}"' in source}
    lists |= {
        "hulls read": {*OFFSET_TABLES, *(key for key, reader in READERS.items() if "refuse" not in reader.function)},
        "hulls written": WRITERS,
        "batches written": BATCH_WRITERS,
        "extras": project["optional-dependencies"],
    }
    return [f"{what}: {' '.join(sorted(names))}" for what, names in lists.items()]


def interface():
    yield from python_names()
    for name, command in sorted(app.commands.items()):
        yield f"hullgeom {name} {' '.join('/'.join(each.opts + each.secondary_opts) for each in command.params)}"
    yield from ship_file_keys()
    yield from other_names()


def names_in(lines):
    """Each name of the interface by itself, after what it belongs to."""
    parts = (re.match(r"(hullgeom \S+|\[\w+\]|[^:(]+)[:( ]?(.*?)\)?$", line).groups() for line in lines)
    return {f"{owner} {name}".rstrip() for owner, names in parts for name in ["", *re.split(",? ", names)]}


def test_no_promised_name_is_gone():
    assert sorted(names_in(PROMISED) - names_in(interface())) == []


def test_every_name_is_promised_and_the_arguments_keep_their_order():
    assert list(interface()) == PROMISED, "If names were only added, run: python tests/promises/test_interface.py"


HULL, SHIP, FORMAT_1 = "wigley/offsets.csv", "tanker1450/ship.toml", shlex.quote(str(HERE / "format1"))
INCLINING = """
[inclining]
density = 1.018
drafts = { aft = [2.24, 2.24], fore = [1.52, 1.52] }
pendulums = [{ name = "aft", length = 4 }]
test_weights = [{ name = "A", mass = 12, cog = [30, 0, 6] }]
movements = [
  { weights = "A", y = -5, readings = [0.06] },
  { weights = "A", y = 0, readings = [0] },
  { weights = "A", y = 5, readings = [-0.06] },
]
"""
# For each command, the result whose keys it prints.
PRINTED = {
    f"arrangement {SHIP} --set deadweight=6000": "Arrangement",
    f"batch check {HULL} -o batch.csv --workers 1": "BatchTable",
    f"check {HULL}": "Summary",
    f"convert {HULL} hull.stl": "Summary",
    f"cost {SHIP}": "Cost",
    "damage ferry60/ship.toml --condition arrival --damage 'engine room'": "DamageTable",
    f"draft-survey {SHIP} --read aft=3.3,3.3 --read fore=2.8,2.8": "DraftSurvey",
    f"equilibrium {HULL} --displacement 2000 --cog 50,0,3": "Equilibrium",
    f"equipment {SHIP}": "Equipment",
    f"fit {HULL} fitted.obj --within 0.2": "SurfaceFit",
    "floodable ferry60/ship.toml --condition arrival --x 30": "FloodableLengths",
    f"freeboard {SHIP}": "Freeboard",
    f"gz {HULL} --draft 5 --kg 3 --heel 10": "GzCurve",
    f"gz {HULL} --draft 5 --kg 3 --heel 10 --wave hogging": "WaveGzCurve",
    f"hydrostatics {HULL} --draft 5": "HydrostaticTable",
    f"inclining {SHIP}": "IncliningTest",
    f"kn {HULL} --displacement 2000 --heel 10": "KnTable",
    f"limit-kg {SHIP} --draft 3 --rules is2008-general": "LimitKgTable",
    f"lines {HULL} lines.dxf": "Summary",
    f"midship {SHIP}": "MidshipSection",
    f"outflow {SHIP}": "OilOutflow",
    f"plates {FORMAT_1}/ship.toml": "PlateTable",
    f"report {HULL} booklet.html": "Booklet",
    f"resistance {SHIP} --speed 10": "ResistanceTable",
    f"scantlings {SHIP}": "Scantlings",
    f"sections {HULL} --draft 5": "SectionTable",
    "size --dwt 80000": "Sizing",
    f"sounding {SHIP} FOREPEAK": "SoundingTable",
    "stability ferry60/ship.toml --condition arrival": "StabilityTable",
    "strength ferry60/ship.toml --condition arrival": "StrengthCurves",
    "subdivision box120/ship.toml": "SubdivisionIndex",
    f"tanks {SHIP}": "TankTable",
    f"tonnage {SHIP}": "Tonnage",
    f"trace {FORMAT_1}/lines.dxf traced.dxf": "Trace",
    f"transform {HULL} longer.obj --length 110": "Transformation",
    f"weights {SHIP}": "WeightTable",
}


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    hullgeom.copy_samples(folder)
    with (folder / SHIP).open("a", encoding="utf-8") as file:
        file.write(INCLINING)
    return folder


def test_every_command_that_prints_json_has_its_keys_checked():
    printing = {name for name, command in app.commands.items() if any("--json" in each.opts for each in command.params)}
    assert {command.split()[0] for command in PRINTED} == printing


@pytest.mark.long
@pytest.mark.parametrize(("command", "result"), PRINTED.items(), ids=[command.split()[0] for command in PRINTED])
def test_a_command_prints_the_promised_keys(command, result, samples, monkeypatch):
    monkeypatch.chdir(samples)
    printed = json.loads(CliRunner().invoke(app, [*shlex.split(command), "--json"], catch_exceptions=False).stdout)
    (promised,) = (line for line in PROMISED if line.startswith(f"{result} as JSON:"))
    keys = {*printed, *(f"rows.{key}" for row in printed.get("rows", ()) for key in row)} - {"rows"}
    if result == "BatchTable":  # Its rows also have the keys of the command that it runs.
        assert {"job", "file", "status", "error", "findings", "volume"} <= set(printed["rows"][0])
        keys = set(printed) - {"rows"}
    assert keys == {"name", "units", "findings", *re.findall(r"([\w.]+)\[", promised)}
    assert all(list(finding) == ["code", "severity", "message"] for finding in printed["findings"])


def test_a_ship_file_of_format_1_opens_whole():
    ship = hullgeom.load_ship(HERE / "format1" / "ship.toml")
    tanks = hullgeom.tank_table(ship)
    assert dict(zip(tanks.names, tanks.volume, strict=True)) == approx(
        {"engine": 3900, "port": 490, "starboard": 490, "hold": 8700, "saloon": 600}
    )
    assert ship.envelope.volume == approx(20_000 + 600 + 20 - 80)
    assert hullgeom.intact_stability(ship).displacement == approx([5000 + 157 + 40 + 245 + 100 + 3000])
    assert hullgeom.damage_stability(ship).damage == ("side",)
    for measure in ("tonnage", "freeboard", "equipment", "arrangement", "midship_section", "weight_table"):
        assert getattr(hullgeom, measure)(ship).to_records()


def test_a_lines_plan_of_the_first_release_opens_whole():
    hull = hullgeom.load(HERE / "format1" / "lines.dxf")
    assert hull.volume == approx(736.83, rel=1e-3)  # As that release read it.
    assert hull.bounds.ravel() == approx([0, -3, 0, 40, 3, 4], abs=1e-3)


if __name__ == "__main__":
    lines = list(interface())
    if (gone := sorted(names_in(PROMISED) - names_in(lines))) and "--before-release" not in sys.argv:
        sys.exit("These promised names are gone:\n" + "\n".join(gone))
    (HERE / "interface.txt").write_text("\n".join(lines) + "\n", encoding="utf-8")
