"""What programs may rely on. A release may add to interface.txt, and may never take anything from it.

To write that file anew, run this one.
"""

import dataclasses
import inspect
import json
from pathlib import Path

from pytest import approx

import hullgeom
from hullgeom.cli.main import app
from hullgeom.io.new_ship import schema_text

HERE = Path(__file__).parent


def described(name, member):
    if inspect.isfunction(member):
        parameters = inspect.signature(member).parameters.values()
        return f"{name}{inspect.Signature([each.replace(annotation=each.empty) for each in parameters])}"
    names = {key for key in dir(member) if not hasattr(Exception, key)}
    names |= {each.name for each in dataclasses.fields(member)} if dataclasses.is_dataclass(member) else set()
    return f"{name}: {' '.join(sorted(key for key in names if key[0] != '_'))}".rstrip()


def interface():
    for name in hullgeom.__all__:
        yield described(name, member := getattr(hullgeom, name))
        if hasattr(member, "to_records"):
            keys = [each for each in dataclasses.fields(member) if each.metadata]
            words = (
                f"{'rows.' * k.metadata['column']}{k.metadata.get('key') or k.name}[{k.metadata['unit']}]" for k in keys
            )
            yield f"{name} as JSON: {' '.join(words)}"
    for name, command in sorted(app.commands.items()):
        yield f"hullgeom {name} {' '.join('/'.join(each.opts + each.secondary_opts) for each in command.params)}"
    schema = json.loads(schema_text())
    for name, table in {"ShipFile": schema, **schema["$defs"]}.items():
        yield f"[{name}] {' '.join(table['properties'])}"


def test_the_names_the_flags_and_the_keys_are_those_that_were_promised():
    assert list(interface()) == (HERE / "interface.txt").read_text(encoding="utf-8").splitlines()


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
    (HERE / "interface.txt").write_text("\n".join(interface()) + "\n", encoding="utf-8")
