"""What labels, layers and tables of particulars say."""

import numpy as np
import pytest
from pytest import approx

from hullgeom.converters.lines_plan.read import words
from hullgeom.converters.lines_plan.read.particulars import StatedFigures, particulars_of
from hullgeom.converters.lines_plan.roles import Role, layer_name, role_of_layer
from sketches import text


@pytest.mark.parametrize(
    ("label", "values"),
    [
        ("ST 1 1/2", [1.5]),
        ("9½", [9.5]),
        ("8-10", [8, 9, 10]),
        ("9,10", [9, 10]),
        ("9,5", [9.5]),
        ("WL 2", []),
        ("1:50", []),
    ],
)
def test_a_label_names_one_station_or_several(label, values):
    assert [station.value for station in words.stations_in(label)] == values


def test_perpendiculars_frames_and_distances_are_not_station_numbers():
    kinds = [words.stations_in(label)[0].kind for label in ("A.P.", "20 (FP)", "FR 12", "x=3 m")]
    assert kinds == ["AP", "FP", "frame", "x"]


def test_a_layer_that_is_only_numbered_names_no_station():
    assert [len(words.stations_in_a_name(name)) for name in ("STATION_2_5", "0", "STATIONS")] == [1, 0, 0]


def test_a_height_needs_a_unit_or_the_word_waterline():
    heights = [words.height_in(label) for label in ("WL 2 m", "2500 W.L.", "DWL 3,9", "12")]
    assert heights == [(2, 1), (2500, None), (3.9, None), None]


@pytest.mark.parametrize(
    ("pattern", "named", "other"),
    [
        (words.BASELINE, "B.L.", "BULKHEAD"),
        (words.CENTRELINE, "C.L.", "CLEAT"),
        (words.DECK, "DECK_SIDE_LINE", "WATERLINES"),
        (words.BULWARK, "Schanzkleid", "BULB"),
        (words.TRANSOM, "TRANSOM", "TRANSVERSE"),
        (words.SECTION_LAYER, "Stations2", "STEEL"),
        (words.ANNOTATION_LAYER, "A_DIMS", "DIMPLE"),
    ],
)
def test_a_name_is_known_by_its_whole_words(pattern, named, other):
    assert words.is_named(named, pattern)
    assert not words.is_named(other, pattern)


def test_the_even_scale_of_labels_outvotes_one_that_is_wrong():
    fit = words.line_through(np.array([5.0, 7, 9, 11, 13]), np.array([0.0, 1, 7, 3, 4]), 0.01)
    assert (fit.zero, fit.step, fit.agree.tolist()) == (approx(5), approx(2), [True, True, False, True, True])


def test_a_role_layer_is_read_as_it_is_written_and_as_dxf_r12_spells_it():
    assert layer_name(Role.STATION, 12.5) == "STATION 12.5"
    assert {role_of_layer(name) for name in ("STATION 12.5", "station_12_5", "STATION 12,5 m")} == {
        (Role.STATION, 12.5)
    }
    assert [role_of_layer(name) for name in ("STATIONS", "DECK 2")] == [None, None]


@pytest.mark.parametrize(
    ("statement", "stated"),
    [
        ("Length overall (LOA) [m] = 63.2", {"length": 63.2}),
        ("LBP: 58,50 m", {"lpp": 58.5}),
        ("Breadth moulded 10800", {"breadth": 10.8}),
        ("Draft 2' 6\"", {"draft": 0.762}),
        ("Stations spaced at 600", {"station_spacing": 0.6}),
        ("SCALE 1:50", {"print_scale": 50}),
        ("HALF-BREADTH 5.4", {}),
        ("Block coefficient 72", {}),
    ],
)
def test_a_particular_is_read_with_its_unit(statement, stated):
    assert vars(particulars_of([text(statement, 0, 0)])) == approx(vars(StatedFigures(**stated)))


def test_a_value_stands_in_its_name_s_row_before_or_after_its_unit():
    rows = [("Breadth", "m", "10.8"), ("Depth", "5050", "mm")]
    stated = particulars_of([text(cell, 2 * k, -j) for j, row in enumerate(rows) for k, cell in enumerate(row)])
    assert (stated.breadth, stated.depth) == approx((10.8, 5.05))


def test_a_spacing_may_be_wrapped_onto_the_next_line():
    assert particulars_of([text("STATIONS SPACED", 0, 0), text("AT 0.6 M", 0, -0.25)]).station_spacing == 0.6


def test_two_print_scales_say_nothing():
    assert particulars_of([text("1:50", 0, 0), text("1:100", 0, 5)]).print_scale is None
