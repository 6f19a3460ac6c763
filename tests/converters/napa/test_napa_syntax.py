"""What each statement means for a curve, and how a faulty one is refused."""

import random
import re

import numpy as np
import pytest
from pytest import approx

from hullgeom import HullgeomError, InputError
from hullgeom.converters.napa.dependencies import MOST_DEPTH, curves_of_the_hull
from hullgeom.converters.napa.napa_statements import MOST_CURVES, MOST_POINTS_IN_A_ROW, definitions_of
from hullgeom.converters.napa.resolving import CurveResolver
from hullgeom.geometry.mesh.topology import enclosed_volume
from shapes import codes, message, warnings_of


def resolved(text):
    found = definitions_of("hull.def", text)
    resolver = CurveResolver(found)
    for name in curves_of_the_hull(found)[1]:
        resolver.add(name)
    return resolver


def line_of(text, name="A"):
    return resolved(text).curves[name].line


def heading(line, axes, k):
    """The direction in degrees of a polyline's segment."""
    along, across = np.diff(line[:, axes], axis=0)[k]
    return np.degrees(np.arctan2(across, along))


def test_references_give_the_points_where_curves_cross(bow_text):
    curves = resolved(bow_text).curves
    assert curves["DECK"].given == approx(np.array([(30, 5, 4), (36, 3.8, 4), (40, 0, 4)]))
    assert curves["F36"].given == approx(np.array([(36, 0, 0), (36, 3.2, 2), (36, 3.8, 4)]))


def test_a_bilge_between_two_straights_has_handles_of_half_the_radius(bow_text):
    _, y, z = line_of(bow_text, "MID").T
    # The cubic through (0, 0), (1/2, 0), (1, 1/2), (1, 1) cuts 19/80 off the unit square.
    assert np.trapezoid(y, z) == approx(20 - 19 / 80, abs=5e-5)
    assert (z[y <= 4] == 0).all() and (y[z >= 1] == 5).all()


def test_free_ends_give_the_natural_spline_on_chord_length():
    from scipy.interpolate import CubicSpline

    points = np.array([(0, 0), (3, 1), (4, 3), (9, 4)])
    along = np.append(0, np.cumsum(np.hypot(*np.diff(points, axis=0).T)))
    x, y = CubicSpline(along, points, bc_type="natural")(np.linspace(0, along[-1], 5000)).T
    line = line_of("CUR A; Z 0; XY (0,0) (3,1) (4,3) (9,4)")
    assert line[:, 1] == approx(np.interp(line[:, 0], x, y), abs=1e-5)


def test_angles_hold_at_the_point_that_they_stand_beside():
    line = line_of("CUR A; Z 0; XY (0,0), /30, -45/, (10,1)")
    assert [heading(line, [0, 1], k) for k in (0, -1)] == approx([30, -45], abs=0.5)


def test_pairs_are_in_the_order_of_the_axes_and_the_first_letter_sorts():
    assert resolved("CUR A; X 1; ZY (2,5) (1,0) (3,2)").curves["A"].given.tolist() == [[1, 1, 0], [1, 3, 2], [1, 2, 5]]
    assert resolved("CUR A; X 1; ZY * (2,5) (1,0) (3,2)").curves["A"].given[:, 2].tolist() == [5, 0, 2]


def test_points_that_sorting_would_tangle_stay_as_written():
    resolver = resolved("CUR A; X 1; YZ (0,0) (1.4,2) (1.1,4) (2,7) (9,9)")
    assert resolver.curves["A"].given[:, 2].tolist() == [0, 2, 4, 7, 9]
    assert "kept in the written order" in resolver.findings()[0].message


def test_a_free_side_stays_towards_its_neighbour_in_a_row_written_backwards():
    resolver = resolved("CUR A; Z 0; XY (20,5), -/, (10,5), (0,0)")
    x, y, _ = resolver.curves["A"].line.T
    assert (y[x >= 10] == 5).all() and resolver.findings()[0].severity == "warning"


def test_two_rows_give_a_curve_in_space():
    x, y, z = line_of("CUR A; XZ (0,0) (10,5); XY (0,0) (4,3) (10,4)").T
    assert z == approx(x / 2) and np.interp(4, x, y) == approx(3)


@pytest.mark.parametrize(
    ("item", "point"),
    [("MID/Z=3", (30, 5, 3)), ("MID/Z=#1.2", (30, 5, 1)), ("WL2/F36", (36, 3.2, 2)), ("STEM/X=38", (38, 0, 0))],
)
def test_a_reference_picks_a_point_and_a_plane_through_it(bow_text, item, point):
    text = bow_text + f" A\nCUR A; X {item}; YZ {item}, (9,9)"
    assert resolved(text).curves["A"].given == approx(np.array([point, (point[0], 9, 9)]))


@pytest.mark.parametrize(
    ("crossed", "angle"),
    [("Y 5; XZ (10,0) (10,4); SC , P", 0), ("X 10; YZ (5,0) (5,4); SC M", 0), ("Y 5; XZ (10,0) (10,4); SC *Z=-90", 90)],
)
def test_a_side_condition_turns_the_crossing_curve(crossed, angle):
    line = line_of(f"CUR B; {crossed}\nCUR A; Z 2; XY (0,0), B")
    assert heading(line, [0, 1], -1) == approx(angle, abs=1)


def test_a_knuckle_curve_breaks_the_crossing_curve():
    x, y, _ = line_of("CUR B; X 10; YZ (5,0) (5,4); SC , -//-\nCUR A; Z 2; XY (0,0), B, (20,0)").T
    assert y == approx(5 - np.abs(x - 10) / 2)


@pytest.mark.parametrize(
    "retyped",
    [
        str.lower,
        lambda text: text.replace("\n", "\r\n").encode("utf-16"),
        lambda text: text.replace(",", " "),
        lambda text: text.replace("\n", ";"),
        lambda text: text.replace(", ", ",\n\n"),
        lambda text: text.replace("CUR", "CURVE").replace("THR", "THROUGH"),
        lambda text: "** The hull\n" + text.replace("\n", " @@ checked\n"),
        lambda text: "".join(re.split(r"(?=CUR|SUR)", text)[::-1]),
    ],
)
def test_the_way_of_typing_does_not_matter(load_net, box_text, retyped):
    hull = load_net(retyped(box_text))
    assert enclosed_volume(hull.vertices, hull.faces) == approx(20000) and not warnings_of(hull)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("CUR WL2", "CUT WL2", 'line 8: "CUT WL2" is not understood'),
        (" XY MID, /0, (36,3.2)", " XQ MID, /0, (36,3.2)", 'line 9: "XQ MID.* is not understood'),
        ("SC , M", "SC , Q", 'line 3: "SC Q" is not understood'),
        ("SUR, BOW, P", "SUR, BOW, G", "line 12: .* is not understood"),
        ("X 36", "X 36,5", 'line 10: "X 36 5" is not understood'),
        ("F36\n", "F36\nPRE BOW\nMOVE 0 0 1\n", 'line 15: "MOVE 0 0 1" is not understood'),
        ("(36,3.8)", "(36,3,8)", r'line 7: "\(36,3,8\)" is not a point'),
        ("(36,3.8)", "(36,3.B)", "line 7: .* is not a point"),
        ("(36,3.8)", "(36,3.8", "line 7: the bracket .* is not closed"),
        ("(36,3.8)", "(36,1e99)", "line 7: .* is too large"),
        ("(36,3.8)", "(36,-3.8)", "line 6: DECK has the point .* on the other side"),
        ("MID, /0, (36,3.8)", "/0, MID, (36,3.8)", 'line 7: the angle "/0" belongs to no point'),
        ("ZY STEM, WL2", "ZY STEM, WL3", r'line 11: no curve "WL3" is defined.*\(to WL2\?\)'),
        ("(36,3.2)", "F36", r"depends on itself: F36 \(line 10\) needs WL2 \(line 8\), which needs F36"),
        ("CUR WL2", "CUR DECK", "line 8: DECK is already defined on line 6"),
        ("X 36", "X 46", "line 11: F36 cannot pass through STEM: it does not cross"),
        ("X 36", "X DECK/WL2", "line 10: .* DECK and WL2 do not meet"),
        ("ZY STEM", "ZX STEM", "line 11: the shape of F36 .* does not fit its location"),
        ("ZY STEM, WL2, DECK", "ZY STEM, (2,2), DECK", r"\(line \d+\) and .* do not meet.* m apart"),
        ("(36,3.2), STEM", "(36,3.2), (39,1)", r"WL2 \(line 8\) ends at \(39, 1, 2\), where it meets no other"),
        (" F36\n", "\n", "line 13: the file ends after a comma"),
        (" THR MID, STEM, DECK, WL2, F36\n", "", "line 12: the surface BOW is empty"),
        ("F36\n", "F36\nSUR HULL; COM BOW STERN", 'line 14: no surface "STERN" is defined'),
        ("F36\n", "F36\nSUR HULL; COM BOW HULL", "line 14: the surface HULL depends on itself"),
    ],
)
def test_a_fault_is_refused_with_its_line_and_its_cause(load_net, bow_text, old, new, words):
    assert bow_text.count(old) == 1
    with pytest.raises(InputError, match=f"^hull.def.*{words}"):
        load_net(bow_text.replace(old, new))


def test_statements_that_cannot_change_the_shape_are_named(load_net, box_text):
    assert "PRE on line 11, OK on line 12" in message(load_net(box_text + "PRE HULL SI TP=60\nOK\n"), "passed-over")


def test_curves_outside_the_surface_and_a_missing_surface_get_warnings(load_net, box_text):
    spare = load_net(box_text + "CUR SPARE; X 50; YZ (0,0) (3,3)")
    assert warnings_of(spare) == ["unused-curve"] and "SPARE (line 11)" in message(spare, "unused-curve")
    assert warnings_of(load_net(box_text.partition("SUR")[0])) == ["no-surface"]


def test_a_point_that_is_projected_onto_the_location_gets_a_warning(load_net, box_text):
    hull = load_net(box_text.replace("XY AFT, FORE", "XY AFT/Z=9, FORE"))
    assert warnings_of(hull) == ["curve-reading"] and "AFT/Z=9 in DECK (line 8)" in message(hull, "curve-reading")


def test_the_limits_are_named():
    first = "CUR C0; X 0; YZ (0,0) (1,1)\n"
    chain = [f"CUR C{k + 1}; X 0; YZ C{k}/Z=0 (1,1)\n" for k in range(MOST_CURVES)]
    with pytest.raises(InputError, match=f"line {MOST_CURVES + 1}: there are more than {MOST_CURVES} curves"):
        resolved(first + "".join(chain))
    with pytest.raises(InputError, match=f"line {MOST_DEPTH + 1}: .* chain of more than {MOST_DEPTH} curves"):
        resolved(first + "".join(chain[:MOST_DEPTH]))
    assert len(resolved(first + "".join(chain[: MOST_DEPTH - 1])).curves) == MOST_DEPTH
    with pytest.raises(InputError, match=f"more than {MOST_POINTS_IN_A_ROW} points"):
        resolved(first + "(1,1)" * MOST_POINTS_IN_A_ROW)


WORDS = [
    "",
    "\0",
    "\n",
    "0",
    "-1",
    "7",
    "1e308",
    "1e-320",
    "nan",
    "9999999",
    "CUR",
    "SC",
    "-/",
    "/-",
    "90/",
    *";X*()/#",
]


def damaged(text, chance):
    tokens = re.split(r"([-\w.]+)", text)
    for _ in range(chance.choice((1, 1, 2))):
        k, way = chance.randrange(1, len(tokens), 2), chance.random()
        if way < 0.9:
            tokens[k] = chance.choice(WORDS if way < 0.4 else tokens[1::2])
        else:
            tokens = tokens[: k + 1]
    return "".join(tokens)


@pytest.mark.parametrize(("name", "rounds"), [("box_text", 40), pytest.param("bow_text", 200, marks=pytest.mark.long)])
def test_damaged_text_gives_a_checked_hull_or_our_own_error(load_net, request, name, rounds):
    chance = random.Random(name)
    for _ in range(rounds):
        try:
            hull = load_net(damaged(request.getfixturevalue(name), chance), tolerance=0.01)
        except HullgeomError as error:
            assert "hull.def" in str(error)
        else:
            assert "curve-missed" in codes(hull) and enclosed_volume(hull.vertices, hull.faces) > 0
