"""The stations of a body plan that stands alone."""

import numpy as np
import pytest
from pytest import approx

import hullgeom
from hullgeom.converters.lines_plan.read.lone_stations import stations_of
from hullgeom.converters.lines_plan.read.nesting import likeliest_spacing
from hullgeom.converters.lines_plan.read.numbering import grid_labels, shapes_of, waist
from hullgeom.converters.lines_plan.read.perpendiculars import finer_end
from hullgeom.converters.lines_plan.read.reading import Hints
from sketches import STATIONS, body_grid, body_plan, half_breadth, quarter, section, sections, text

RIGHT = dict(zip(STATIONS, half_breadth(STATIONS), strict=True))


def labels(names=range(11)):
    return [text(str(name), *curve[-1], 0.05) for name, curve in zip(names, sections(), strict=True) if name != ""]


def stations(curves=None, texts=(), **hints):
    body = body_plan(curves, texts)
    return stations_of(body, body.sections, Hints(**{"lpp": 40} | hints))


def breadths(found):
    return {round(x, 6): stack[-1].top[0] for x, stack in found.places.items()}


def warnings(found):
    return " ".join(finding.message for finding in found.findings if finding.severity == "warning")


def shuffled(curves):
    return [curves[k] for k in np.random.default_rng(0).permutation(len(curves))]


@pytest.mark.parametrize("names", [range(11), ["AP", *range(1, 10), "FP"], [f"x={x:g}" for x in STATIONS]])
def test_labels_on_the_curves_give_the_stations(names):
    found = stations(texts=labels(names))
    assert (breadths(found), warnings(found)) == (approx(RIGHT), "")


def test_layers_give_the_stations():
    assert breadths(stations(shuffled([(f"ST {k}", curve) for k, curve in enumerate(sections())]))) == approx(RIGHT)


def test_station_zero_is_the_bow_where_it_is_the_finer_end_on_the_right():
    found = stations(texts=labels(range(10, -1, -1)))
    assert breadths(found) == approx(RIGHT)
    assert "Station 10 was taken as the aft perpendicular" in warnings(found)


def test_labels_in_a_pile_go_to_the_sections_of_their_side_in_order_of_size():
    pile = [text(str(k), (1 if k > 4 else -1) * (2 + k / 100), 5 + k / 100) for k in range(11)]
    assert breadths(stations(shuffled(sections()), pile)) == approx(RIGHT)


def test_labels_between_close_sections_take_the_fairer_order():
    swapped = labels()
    swapped[5], swapped[6] = (text(str(k), y, 4, 0.5) for k, y in ((5, 3.8), (6, 3.9)))
    assert breadths(stations(shuffled(sections()), swapped)) == approx(RIGHT)


def test_a_section_without_a_label_goes_to_the_free_station_that_suits_it():
    found = stations(texts=labels([*range(8), "", 9, 10]))
    assert breadths(found) == approx(RIGHT)
    assert "put at the stations 8, judging by their shape" in warnings(found)


def test_the_numbers_of_the_grid_are_no_stations():
    texts = [*(text(str(z), 5, z) for z in (1, 2, 3)), text("7", 3, 3.5)]
    assert grid_labels(texts, body_plan(texts=texts)).tolist() == [True, True, True, False]


def test_frame_numbers_are_refused_since_their_spacing_is_not_known():
    with pytest.raises(hullgeom.InputError, match=r"frame numbers.*`stations_at`"):
        stations(texts=labels([f"FR {6 * k}" for k in range(11)]))


def test_the_length_comes_from_the_user_or_the_sheet_and_is_never_guessed():
    for statement in ("Lpp 40 m", "Stations spaced at 4 m"):
        assert breadths(stations(texts=[*labels(), text(statement, 0, 9)], lpp=None)) == approx(RIGHT)
    with pytest.raises(hullgeom.InputError, match=r"not give the ship's length\. Give `lpp`"):
        stations(texts=labels(), lpp=None)


def test_sections_without_labels_nest_with_the_aft_body_on_the_left():
    found = stations([*shuffled(sections()), *body_grid()])
    assert breadths(found) == approx(RIGHT)
    assert "have no labels" in warnings(found)


def test_sections_on_one_side_keep_the_order_of_the_file_with_the_finer_end_forward():
    found = stations([np.abs(curve) for curve in sections()][::-1])
    assert breadths(found) == approx(RIGHT)
    assert "the order of the file" in warnings(found)


def test_sections_on_one_side_in_no_order_fall_into_two_runs_of_like_shapes():
    aft = [quarter(4 - k / 2, keel=k / 1.5) for k in (1, 2, 3, 4)]
    fore = [quarter(breadth) for breadth in (4, 3.4, 2.4, 1.4, 0.5)]
    tops = breadths(stations(shuffled([*aft, *fore]), stations=tuple(range(9))))
    assert list(tops.values()) == approx([2, 2.5, 3, 3.5, 4, 3.4, 2.4, 1.4, 0.5])


def test_mirrored_sections_are_the_two_bodies_of_a_double_ender_if_that_makes_the_count():
    halves = [1.0, 2, 2.8, 3.4, 3.8, 4]
    found = stations([quarter(side * y) for y in halves for side in (1, -1)])
    assert list(breadths(found).values()) == approx(halves + halves[-2::-1])


def test_the_midship_section_stands_for_the_stations_that_are_missing():
    curves = [quarter(breadth) for breadth in (-2, -3.2, -3.99, 4, 3.5, 2.5, 1.5, 0.5)]
    assert list(breadths(stations(curves)).values())[2:8] == approx([3.99, 4, 4, 4, 4, 3.5])


def test_half_stations_at_the_ends_are_known_by_the_fairer_curve_of_areas():
    halves = np.array([0, 0.5, *range(1, 10), 9.5, 10])
    body = body_plan()
    assert likeliest_spacing(shapes_of([section(quarter(half_breadth(4 * k))) for k in halves], body)) == approx(halves)


def test_many_sections_without_labels_are_refused_since_their_spacing_is_not_known():
    with pytest.raises(hullgeom.InputError, match=r"37 sections have no labels.*`stations_at`"):
        stations(sections(np.linspace(0, 40, 37)))


def test_a_bulb_goes_under_the_section_that_starts_closest_above_it():
    bulb = np.vstack([quarter(0.2, top=0.7), (quarter(0.2, top=0.7) * (1, -1) + (0, 1.4))[-2::-1]])
    found = stations([*sections(STATIONS[:-1]), quarter(0.34, keel=1.6), bulb])
    assert [x for x, stack in found.places.items() if stack[0].is_lobe] == [40]


def test_a_hull_has_no_waist():
    assert (waist(np.array([[1.0], [4], [3], [1]])), waist(np.array([[1.0], [4], [2], [3], [1]]))) == (0, 0.25)


def test_the_bow_is_the_end_that_is_plainly_the_narrower_for_its_depth():
    assert [finer_end([section(quarter(y)) for y in (2, 4, last)]) for last in (1, 1.9, 3.5)] == [1, 0, -1]
