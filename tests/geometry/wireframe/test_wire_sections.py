"""Sections from drawn lines: the marks of their points, and those that are made from waterlines or from chines."""

import numpy as np
import pytest
from pytest import approx

from hullgeom.geometry.lines import KNUCKLE
from hullgeom.geometry.loft.batten import batten
from hullgeom.geometry.wireframe.bays import Bay, Boundary, half_breadths
from hullgeom.geometry.wireframe.chines import chine_section
from hullgeom.geometry.wireframe.points import marked
from hullgeom.geometry.wireframe.polylines import distances
from hullgeom.geometry.wireframe.wires import Wireframe
from sketches import line

TOLERANCE = 1e-3
NO_DECK_LINE = np.array([np.nan, 4])


def arc(count, radius=4):
    angles = np.linspace(0, np.pi / 2, count)
    return radius * np.column_stack([np.sin(angles), 1 - np.cos(angles)])


def faired(drawn, **options):
    """Points of the curve that the loft lays through a polyline."""
    points, marks = marked(drawn, TOLERANCE, **options)
    curve = batten(points, marks == KNUCKLE)
    return curve.at(curve.dense(8))


def test_the_uneven_facets_of_a_coarse_mesh_are_no_knuckles():
    angles = np.cumsum([0, *[0.11, 0.005, 0.11] * 7])
    _, marks = marked(4 * np.column_stack([np.sin(angles), 1 - np.cos(angles)]), 1e-4)
    assert (marks != KNUCKLE).all()


def test_a_long_span_beside_short_chords_stays_straight():
    bilge = arc(7, radius=1)[1:] @ line((np.cos(0.2), np.sin(0.2)), (-np.sin(0.2), np.cos(0.2)))
    drawn = np.vstack([(0, 0), (4, 0.4), bilge + np.array([4, 0.4])])
    points = faired(drawn)
    bottom = points[points[:, 0] <= 4]
    assert bottom[:, 1] == approx(bottom[:, 0] / 10, abs=2 * TOLERANCE)


def test_even_chords_stand_for_a_curve_unless_they_are_an_exact_cut():
    drawn = arc(9)
    assert np.linalg.norm(faired(drawn) - (0, 4), axis=1) == approx(4, abs=3e-3)
    # The arc lies 19 mm outside its chords.
    assert distances(faired(drawn, is_exact=True), [drawn]).max() < 3 * TOLERANCE


def test_a_spike_that_doubles_back_is_left_out():
    points, _ = marked(line((0, 0), (4, 0), (4, 2), (4.5, 2), (4, 2.001), (4, 4)), TOLERANCE)
    assert points[:, 0].max() == 4


def test_a_spray_rail_is_no_spike():
    points, marks = marked(line((0, 0), (4, 0), (4, 2), (4.5, 2), (4, 2.2), (4, 4)), TOLERANCE)
    assert [4.5, 2] in points[marks == KNUCKLE].tolist()


def test_a_wavering_line_is_followed_by_few_points():
    drawn = arc(600) + np.random.default_rng(0).uniform(-2, 2, (600, 2)) * TOLERANCE
    points, marks = marked(drawn, TOLERANCE)
    assert len(points) < 100
    assert not (marks[1:-1] == KNUCKLE).any()
    assert np.linalg.norm(points - (0, 4), axis=1) == approx(4, abs=3 * TOLERANCE)


def test_a_knuckle_above_the_keel_is_a_chine_but_the_edge_of_a_flat_keel_is_none():
    assert Boundary(0, [line((0, 0), (4, 1), (5, 4))]).has_a_chine
    assert not Boundary(0, [line((0, 0), (0.3, 0), (5, 4))]).has_a_chine
    assert not Boundary(0, [arc(20)]).has_a_chine


def test_an_open_section_keeps_its_flare_above_its_top_and_a_closed_one_ends():
    heights = np.array([-1, 2, 6.0])
    assert half_breadths([line((0, 0), (2, 4))], heights) == approx([0, 1, 3])
    assert half_breadths([line((0, 0), (6, 2), (5, 4))], heights) == approx([0, 6, 5])
    assert half_breadths([line((0, 0), (5, 4), (0, 4))], heights) == approx([0, 2.5, 0])


def waterlines(breadth, length=lambda z: 10):
    """At 1, 2 and 3 m, from a V section at x = 0. `breadth` is the share of its breadth at a share of the length."""
    shares = np.linspace(0, 1, 101)
    return [(z, np.column_stack([length(z) * shares, 1.25 * z * breadth(shares)])) for z in (1.0, 2.0, 3.0)]


VEE = Boundary(0.0, [line((0, 0), (5, 4))])
UPRIGHT_STEM = [line((0, 0), (10, 0), (10, 4))]


def test_a_section_in_the_bow_lies_on_the_waterlines_and_keeps_its_neighbours_shape():
    (section,) = Bay(VEE, None, 1, UPRIGHT_STEM, waterlines(lambda t: 1 - t**2)).section(5, NO_DECK_LINE)
    heights = np.array([0.5, 1, 2, 2.5, 3, 4])
    assert half_breadths([section], heights) == approx(0.75 * 1.25 * heights, abs=5e-3)


def test_under_a_raked_stem_each_waterline_runs_its_own_length():
    bay = Bay(VEE, None, 1, [line((0, 0), (6, 0), (10, 4))], waterlines(lambda t: 1 - t**2, lambda z: 6 + z))
    (section,) = bay.section(7.5, NO_DECK_LINE)
    heights = np.array([2, 2.5, 3, 4])
    assert section[0] == approx([0, 1.5])
    assert half_breadths([section], heights) == approx(1.25 * heights * (1 - (7.5 / (6 + heights)) ** 2), abs=5e-3)


def test_a_section_between_two_others_lies_on_the_waterlines_and_not_halfway():
    outer = Boundary(10.0, [line((0, 0), (2.5, 4))])
    (section,) = Bay(VEE, outer, 1, [], waterlines(lambda t: 1 - t**2 / 2)).section(5, NO_DECK_LINE)
    heights = np.array([1, 2, 3.0])
    assert half_breadths([section], heights) == approx(0.875 * 1.25 * heights, abs=5e-3)


def test_a_section_is_led_to_the_drawn_deck_edge_above_its_waterlines():
    (section,) = Bay(VEE, None, 1, UPRIGHT_STEM, waterlines(lambda t: 1 - t**2)).section(5, np.array([4.5, 4]))
    assert section[-1] == approx([4.5, 4])
    assert half_breadths([section], np.array([2.0])) == approx(0.75 * 2.5, abs=5e-3)


@pytest.mark.parametrize(("length", "belongs"), [(9.8, True), (5, False), (15, False)])
def test_a_waterline_belongs_to_a_bay_only_if_it_ends_near_the_profile(length, belongs):
    assert Bay(VEE, None, 1, UPRIGHT_STEM, waterlines(lambda t: 1 - t**2, lambda z: length)).has_waterlines == belongs


def test_a_waterline_that_is_drawn_over_half_the_bay_gives_no_shape():
    halves = [(z, points[50:]) for z, points in waterlines(lambda t: 1 - t**2)]
    assert not Bay(VEE, None, 1, UPRIGHT_STEM, halves).has_waterlines


@pytest.mark.parametrize(("left", "is_blunt"), [(0.6, True), (0.1, False)], ids=["transom", "rounded stem"])
def test_waterlines_that_keep_much_of_their_breadth_end_at_a_transom(left, is_blunt):
    bay = Bay(VEE, None, 1, UPRIGHT_STEM, waterlines(lambda t: 1 - (1 - left) * t))
    assert bay.is_blunt(0, 4) == is_blunt
    assert bay.half_breadths_at(np.ones(1), np.array([2.0])) == approx(2.5 * left * is_blunt, abs=1e-3)


def test_a_waterline_swells_over_a_bulb_but_no_wing_grows_from_the_keel():
    bay = Bay(VEE, None, 1, UPRIGHT_STEM, waterlines(lambda t: (1 - t) * (1 + 4 * t)))
    at_the_waterline, at_the_keel = bay.half_breadths_at(np.full(2, 0.4), np.array([1, 0.01]))
    assert at_the_waterline == approx(1.25 * 0.6 * 2.6, abs=5e-3)
    assert at_the_keel < 0.1


CHINED = Boundary(0.0, [line((0, 0), (2, 0.5), (4, 1), (5, 4))])
KEEL, DECK = [line((0, 0), (10, 1))], np.array([3.5, 4.5])


def chines(plan=((0, 4), (10, 0)), sheer=((0, 1), (10, 3))):
    return Wireframe({}, plans=[line((0, 5), (10, 2)), line(*plan)], sheers=[line((0, 4), (10, 5)), line(*sheer)])


def test_straight_panels_are_laid_straight_from_the_keel_over_the_chine_to_the_deck_edge():
    (section,) = chine_section(CHINED, 5, chines(), KEEL, DECK)
    assert section == approx(line((0, 0.5), (1, 1.25), (2, 2), (3.5, 4.5)))


def test_a_curved_panel_keeps_its_round():
    like = Boundary(0.0, [line((0, 0), (2, -0.1), (4, 0), (5, 4))])
    (section,) = chine_section(like, 5, chines(sheer=((0, 0), (10, 2))), KEEL, DECK)
    (run, rise), (y, z) = section[2] - section[0], section[1] - section[0]
    assert (y * rise - z * run) / (run**2 + rise**2) == approx(0.1 / 4)


@pytest.mark.parametrize(
    "wires",
    [chines(plan=((0, 3.7), (10, 0))), chines(sheer=((0, 1), (4, 2))), chines(plan=((0, 4), (5, 0.05), (10, 0)))],
    ids=["misses the knuckle", "stops short", "has run out on the stem"],
)
def test_no_section_is_made_without_a_chine_in_both_views(wires):
    assert chine_section(CHINED, 5, wires, KEEL, DECK) == []
