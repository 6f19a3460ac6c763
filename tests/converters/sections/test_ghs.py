import pytest
from pytest import approx

import hullgeom
from shapes import message, warnings_of

CUBIC_FOOT = 0.3048**3
HALF = ("0,0", "10,0", "10,10,0,", "0,10")


def shape(name, sections, shell="0,0,0"):
    lines = [line for x, points in sections.items() for line in (f"{x},{len(points)}", *points)]
    return ["*", name, str(len(sections)), *lines, shell]


def file_of(shapes, components, tank=()):
    lines = ["Barge", "\\A comment", "P:M", *shapes]
    for name, (side, effectiveness, shift, own) in components.items():
        lines += ["**", name, str(side), str(effectiveness), shift, own]
    for name, kind, members in (("HULL", 1, [each for each in components if each not in tank]), ("FUEL.P", 4, tank)):
        if members:
            lines += ["***", f"{name}\\Its name", "WATER", str(kind), "1.025", "0,0,0", str(len(members)), *members]
    return "\r\n".join([*lines, "*CRT", "1,Vent", "0,0,0", "****"])


BARGE = shape("S", {-100: HALF, 0: HALF})
WHOLE = {"HULL": (0, 1, "0,0,0", "S")}
BOX = shape("B", dict.fromkeys((0, 10), ("-2,-5", "2,-5", "2,5", "-2,5")))


def test_a_half_shape_in_feet_is_mirrored_and_turned_to_run_forward(table):
    hull = hullgeom.load(table(file_of(BARGE, WHOLE), "a.gf"))
    assert hull.bounds.ravel() / 0.3048 == approx([0, -10, 0, 100, 10, 10])
    assert (hull.volume, warnings_of(hull)) == (approx(20000 * CUBIC_FOOT), [])


def test_straight_lines_join_sections_of_any_number_of_points(table):
    hull = hullgeom.load(table(file_of(shape("S", {-30: ["0,10"], 0: HALF}), WHOLE), "a.gf"))
    assert hull.volume == approx(200 * 30 / 3 * CUBIC_FOOT)


def test_components_are_added_and_deducted_and_tanks_left_out(table):
    more = {"KEEL": (1, 1, "-50,5,0", "B"), "WELL": (1, -1, "-20,0,10", "B"), "TANK": (1, 0.98, "0,0,0", "B")}
    hull = hullgeom.load(table(file_of(BARGE + BOX, WHOLE | more, ["TANK"]), "a.gf"))
    assert hull.volume == approx(20000 * CUBIC_FOOT)
    assert hull.vertices[hull.vertices[:, 2] < -1, 1].max() == approx(-3 * 0.3048)
    assert '"FUEL.P"' in message(hull, "ghs")


def test_what_is_not_applied_gets_a_warning(table):
    hull = hullgeom.load(table(file_of(BARGE, {"H": (0, 0.9, "0,0,0", "S")}), "a.gf"))
    assert (warnings_of(hull), "effectiveness is 0.9" in message(hull, "ghs")) == (["ghs"], True)


def test_the_shell_is_in_the_shape_already(table):
    hull = hullgeom.load(table(file_of(shape("S", {-100: HALF, 0: HALF}, "0.05,0.05,0"), WHOLE), "a.gf"))
    assert (hull.volume, warnings_of(hull)) == (approx(20000 * CUBIC_FOOT), [])
    assert "includes its shell (0.05,0.05,0 ft)" in message(hull, "ghs")


def with_a_second_part(name, kind, shape_name):
    house = shape(shape_name, {10: HALF, 20: HALF})
    part = ["**", "HULL", "0", "1", "0,0,0", shape_name, "***", name, "WATER", str(kind), "1.025", "0,0,0", "1", "HULL"]
    return file_of(BARGE, WHOLE).replace("*CRT", "\r\n".join([*house, *part, "*CRT"]))


@pytest.mark.parametrize(
    ("name", "kind", "shape_name", "volume", "warnings"),
    [
        ("SAIL", 10, "T", 20000, []),
        ("SAIL", 10, "S", 20000, []),
        ("HULL", 4, "S", 20000, []),
        ("FLOAT", 1, "S", 22000, []),
        ("HULL", 1, "S", 22000, ["ghs"]),
    ],
)
def test_a_name_means_its_latest_definition_before_it(table, name, kind, shape_name, volume, warnings):
    hull = hullgeom.load(table(with_a_second_part(name, kind, shape_name), "a.gf"))
    assert hull.volume == approx(volume * CUBIC_FOOT)
    assert [code for code in warnings_of(hull) if code == "ghs"] == warnings


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda text: text[:-30], "truncated"),
        (lambda text: text.replace("10,0\r", "1O,0\r", 1), 'line 9: "1O,0" is not a point'),
        (lambda text: text.replace("0,0,0\r\nS\r", "0,0,0\r\nT\r"), 'the shape "T" is not defined'),
        (lambda text: "x,y,z\n1,2,3\n", "not a GHS geometry file"),
    ],
)
def test_a_damaged_file_is_refused_with_the_line(table, change, said):
    with pytest.raises(hullgeom.InputError, match=said):
        hullgeom.load(table(change(file_of(BARGE, WHOLE)), "a.gf"))
