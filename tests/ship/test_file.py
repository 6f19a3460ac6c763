import inspect
import json
import re

import pytest
from pytest import approx

import hullgeom
from shapes import ROOT, codes
from vessels import Raw, condition, space, table

FRAMES = "[frames]\norigin = 2\nspacing = { 0 = 0.5, 10 = 1, 30 = 0.25 }\n"
TANK = space("tank", x=[40, 60], density=1)


@pytest.mark.parametrize(("text", "x"), [("#0", 2), ("#-2", 1), ("#10+0.3", 7.3), ("# 12.5 - 1", 8.5), ("#34", 28)])
def test_a_frame_is_an_x(ship, text, x):
    found = ship(FRAMES, space("a", x=[text, 50]), table("openings", "vent", at=[text, 0, 11]))
    assert (found.x(text)[0], found.spaces["a"].bounds[0, 0]) == approx((x, x))


@pytest.mark.parametrize(
    ("pieces", "said"),
    [
        ([TANK, space("b", densty=1)], r'line 13, spaces\["b"\].densty: .*Did you mean "density"'),
        (["[[space]]"], 'line 6, space: .*Did you mean "spaces"'),
        ([space("a", density=1025)], "line 8.*t/m³"),
        ([space("a", density=0)], "density: 0 is not valid. Give a value greater than 0"),
        ([space("a", net=98)], "net: 98 is not valid"),
        ([space("a", density="1")], "without quotes"),
        ([space("a", x=[60, 40])], "60.0 is not below 40.0"),
        ([space("a", x=Raw("[nan, 4]"))], r"x\[1\]: a limit must be a number"),
        ([space("a", x=["#4", 50])], "no frame table"),
        ([FRAMES, space("a", z=["#4", 50])], "used only for x"),
        ([TANK, TANK], 'line 12.*"tank" is already used'),
        ([table("surfaces", "deck", z=5), space("a", z=[0, "dek"])], 'no surface "dek". Did you mean "deck"'),
        ([space("a", add=["b"]), space("b", subtract=["c"]), space("c", mirror="a")], "a → b → c → a"),
        ([table("surfaces", "a", mirror="a")], "defined by itself"),
        ([table("surfaces", "a", x=1, z=2)], "table has x and z"),
        ([space(f"s{k}", mirror=f"s{k + 1}") for k in range(101)] + [space("s101")], "more than 100 others"),
        ([TANK, condition(fill="tnak = 50")], 'line 14.*Did you mean "tank"'),
        ([TANK, condition(fill="tank = 150")], "less than or equal to 100"),
        ([TANK, condition(fill="tank = { mas = 5 }")], 'Did you mean "mass"'),
        ([condition(free_surface="shifts")], 'Did you mean "shift"'),
        ([condition(cog=(50, 0, 6, 5))], "has 4 values, and at most 3"),
        ([condition(cog=(50, 6))], "too few values"),
        ([condition(cog=(150, 0, 6))], "not inside its extent"),
        (
            ['[lightship]\nweights = [\n  # "x" [\n  { name = "a", mass = 1, cog = [1, 0, 1] },\n  { name = "b" },\n]'],
            r'line 10, lightship.weights\["b"\].mass',
        ),
        (["[rules]\nintact = ['is2008-wether']"], 'line 7.*Did you mean "is2008-weather"'),
        ([table("damages", "a", spaces=["hold"]), TANK], 'no space "hold"'),
        ([space("a", file="gone.stl")], "line 8.*no file"),
        ([space("a", density=Raw("1,025"))], "line 8 is not TOML.*with a point"),
        ([space("a", x=Raw("[#4, #8]"))], "is not TOML"),
        (["a = " + "[" * 100_000], "too deeply"),
    ],
    ids=range(30),
)
def test_a_fault_is_named_with_its_line_its_key_and_its_remedy(ship, pieces, said):
    with pytest.raises(hullgeom.InputError, match=f"ship.toml.*{said}"):
        ship(*pieces)


def test_a_later_format_asks_for_an_upgrade(table):
    with pytest.raises(hullgeom.InputError, match=r"line 1, format.*Upgrade"):
        hullgeom.load_ship(table("format = 2\nnovelty = 1", "a.toml"))


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("cp1252"),
        lambda text: re.sub(r'"(.*?)"', "\u201c\\1\u201d", text).replace(" = ", "\u00a0= ").encode(),
    ],
)
def test_a_file_as_people_save_it_reads_like_a_clean_one(ship_file, saved):
    path = ship_file(space("Öl", x=[40, 60]))
    path.write_bytes(saved(path.read_text(encoding="utf-8")))
    assert hullgeom.load_ship(path).spaces["Öl"].volume == approx(4000)


def test_a_new_file_runs_as_it_is_and_is_never_overwritten(tmp_path):
    started = hullgeom.load_ship(hullgeom.new_ship(tmp_path))
    assert hullgeom.intact_stability(started).passed
    assert not {"overlap", "empty-space", "outside"} & set(codes(hullgeom.check(started)))
    assert json.loads((tmp_path / "ship.schema.json").read_text()) == json.loads(
        (ROOT / "docs/ship.schema.json").read_text()
    )
    with pytest.raises(hullgeom.OutputError, match="exists already"):
        hullgeom.new_ship(tmp_path)


def test_a_new_file_is_scaled_to_its_hull(barge_stl, tmp_path):
    started = hullgeom.load_ship(hullgeom.new_ship(tmp_path / "a" / "b", hull=barge_stl))
    assert started.spaces["fore peak"].volume == approx(1600)


def reference_page(name):
    return (ROOT / "docs/reference" / name).read_text(encoding="utf-8")


def test_the_manual_s_ship_file_is_read(tmp_path):
    keys, criteria = (
        re.findall(r"```toml\n(.*?)```", reference_page(name), re.S) for name in ("ship-file.md", "criteria.md")
    )
    limits = [block for block in criteria if block.startswith("[[limits]]")]
    hullgeom.new_ship(tmp_path).write_text("\n".join(keys + limits))
    result = hullgeom.intact_stability(hullgeom.load_ship(tmp_path / "ship.toml"))
    assert result.names == ("ballast", "wheat")
    assert [criterion.id for criterion in result.criteria[0][-2:]] == ["area to 15", "crane"]


def keys_under(schema, definitions):
    """Every key of the tables in a part of the JSON Schema, at any depth."""
    if isinstance(schema, list):
        return {key for part in schema for key in keys_under(part, definitions)}
    if not isinstance(schema, dict):
        return set()
    if "$ref" in schema:
        return keys_under(definitions[schema["$ref"].rpartition("/")[2]], definitions)
    return {*schema.get("properties", ()), *keys_under(list(schema.values()), definitions)}


def test_the_manual_names_every_key_of_the_ship_file():
    schema = json.loads((ROOT / "docs/ship.schema.json").read_text(encoding="utf-8"))
    # The design estimates and the options of `load` have pages of their own.
    tables = [table for name, table in schema["properties"].items() if name not in ("weights", "scantlings", "cost")]
    keys = {*schema["properties"], *keys_under(tables, schema["$defs"])}
    keys -= set(inspect.signature(hullgeom.load).parameters)
    named = re.findall(r"`\[*(\w+)[]` ]", reference_page("ship-file.md") + reference_page("criteria.md"))
    assert {"keel_thickness", "volumetric_moment", "y_port", "cosine"} <= keys
    assert keys - set(named) == set()


@pytest.mark.parametrize(
    ("points", "said"),
    [("[[20, 10, 9], [100, 10, 9]]", "whole length"), ("[[0, 10, 99], [100, 10, 9]]", "not on the hull")],
)
def test_a_margin_line_that_does_not_fit_the_hull_is_refused(ship, points, said):
    with pytest.raises(hullgeom.InputError, match=said):
        ship(f"[deck]\nmargin_line = {points}")


@pytest.mark.parametrize("value", ['"1"', "0"])
def test_a_format_that_is_no_format_s_number_says_what_to_write(ship_file, value):
    path = ship_file()
    path.write_text(path.read_text().replace("format = 1", f"format = {value}"))
    with pytest.raises(hullgeom.InputError, match="Write format = 1"):
        hullgeom.load_ship(path)
