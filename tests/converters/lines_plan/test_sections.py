"""Which curves about a centreline are sections."""

import numpy as np
from pytest import approx

from hullgeom.converters.lines_plan.read import not_sections, tops
from hullgeom.converters.lines_plan.read.copies import distinct
from hullgeom.converters.lines_plan.read.sections import (
    halves_of,
    on_its_own_bottom,
    rooted,
    sections_about,
    with_upper_pieces,
    without_a_hook,
)
from hullgeom.converters.lines_plan.read.skins import skins_of
from sketches import DEPTH, line, page, quarter, section, sections

CURVED = [section(quarter(breadth)) for breadth in (2, 3, 4)]


def found_among(*more):
    return sections_about(page([*sections(), *more]), 0.0, 0.0, DEPTH)


def test_a_whole_section_gives_two_halves_that_run_up_from_the_keel():
    whole = np.vstack([quarter(-3)[::-1], quarter(3)[1:]]) + np.array([10, 0])
    (right, first), (left, second) = halves_of(whole, 10)
    assert (right, left) == (1, -1)
    assert first == approx(quarter(3)) == second


def test_two_sections_that_were_joined_at_their_tops_are_parted():
    assert len(list(halves_of(np.vstack([quarter(3), quarter(3, keel=1)[-2::-1]]), 0))) == 2


def test_a_spline_s_hook_at_the_top_is_cut_off_but_a_deck_is_not():
    assert len(without_a_hook(np.vstack([quarter(3), (2.98, 3.99)]), DEPTH)) == 25
    assert len(without_a_hook(np.vstack([quarter(3), (0, 3.99)]), DEPTH)) == 26


def test_a_side_is_led_in_along_a_ruled_bottom_that_ends_where_it_starts():
    side = section(line((2, 1), (3, 4)))
    assert on_its_own_bottom(side, page([line((0, 1), (2, 1))]), 0, DEPTH).line.tolist() == [[0, 1], [2, 1], [3, 4]]
    assert on_its_own_bottom(side, page([line((0, 1), (4, 1))]), 0, DEPTH) is side


def test_a_section_may_start_on_the_flat_of_bottom_but_not_outside_the_others():
    bilge, outside = (section(quarter(1) + np.array([y, 0])) for y in (3, 6))
    assert [each.line[0, 0] for each in rooted([*CURVED, bilge, outside], DEPTH).sections] == [0, 0, 0, 3]


def test_a_section_that_starts_on_the_rise_of_floor_is_led_in_along_it():
    floor, bilge = section(line((0, 0), (3, 0.3), (4, 1), (4, 4))), section(line((2, 0.2), (3, 1), (3.5, 4)))
    assert rooted([floor, bilge], DEPTH).sections[1].line[:2].tolist() == [[0, 0], [2, 0.2]]


def test_a_short_straight_line_is_a_v_section_and_a_long_one_a_diagonal():
    vee, diagonal = section(line((0, 1), (1, 4))), section(line((0, 0), (3.9, 3)))
    found = rooted([*CURVED, vee, diagonal], DEPTH)
    assert (vee in found.sections, diagonal in found.others) == (True, True)


def test_a_curve_that_rises_towards_the_centreline_is_no_section():
    chine = section(line((3, 0), (1.5, 0.5), (0, 2)))
    assert chine in rooted([*CURVED, chine], DEPTH).others


def test_a_section_in_two_pieces_is_one_but_a_level_line_at_its_top_is_no_piece():
    lower, upper, level = section(quarter(3)[:15]), section(quarter(3)[14:] + 0.02), section(line((3, 4), (1, 4.1)))
    found = with_upper_pieces([lower], [upper, level], DEPTH)
    assert (found.sections[0].top, found.others) == (approx(upper.top), [level])


def test_a_shape_counts_once_however_often_and_on_whichever_side_it_is_drawn():
    drawn = [section(quarter(3)), section(quarter(3)), section(quarter(3), side=-1), section(quarter(2.99))]
    assert [(each.side, each.copies) for each in distinct(drawn, DEPTH)] == [(0, 2), (1, 1)]


def test_inner_skins_run_at_one_distance_inside_the_outer_ones():
    outer = [section(quarter(breadth)) for breadth in (1.5, 2.5, 3.2, 4)]
    inner = [section(quarter(each.top[0] - 0.05, keel=0.05)) for each in outer]
    assert skins_of([*outer, *inner], 4) == (outer, inner, approx(0.05, rel=0.1))


def test_the_sections_of_an_evenly_tapered_hull_are_no_skins():
    assert not skins_of([section(quarter(4 - 0.1 * k, keel=0.1 * k)) for k in range(8)], 4).inner


def test_a_large_circle_is_a_propeller_and_a_small_one_a_boss():
    angles = np.linspace(-np.pi / 2, np.pi / 2, 30)
    half = np.column_stack([np.cos(angles), 1 + np.sin(angles)])
    assert not_sections.is_a_propeller(half, DEPTH)
    assert not not_sections.is_a_propeller(half / 4, DEPTH)
    assert not not_sections.is_a_propeller(half * (0.6, 1), DEPTH)


def test_a_buttock_of_the_profile_behind_is_far_wider_than_the_sections():
    assert len(found_among(quarter(9, keel=0.3)).sections) == 11


def test_the_line_through_the_tops_of_the_sections_is_the_deck_edge():
    shells = [section(quarter(y, top=5 - y / 4)) for y in (1, 2, 3, 4)]
    edge = section(line(*(each.top for each in shells[::-1]), (0, 5)))
    found = not_sections.without_deck_lines([*shells, edge], 0, 5)
    assert (len(found.sections), found.others[0].line.tolist()) == (4, edge.line.tolist())


def test_an_end_section_that_was_joined_to_the_deck_edge_at_its_top_is_kept():
    shells = [quarter(y, top=5 - y / 4) for y in (2, 3, 3.5, 4)]
    last = quarter(0.3, keel=3.8, top=5 - 0.3 / 4)
    joined = np.vstack([last, *(each[-1] for each in shells)])
    assert len(sections_about(page([*shells, ("joined", joined)]), 0.0, 0.0, 5).sections) == 5
    with_the_midship_section = np.vstack([joined, shells[-1][-2::-1]])[::-1]
    assert len(sections_about(page([*shells[:-1], ("joined", with_the_midship_section)]), 0.0, 0.0, 5).sections) == 5


def test_the_deck_edge_of_a_nearly_parallel_aft_body_is_no_section():
    along = np.linspace(0, 1, 21)
    edge = np.column_stack([1.28 - 0.077 * (along - 0.8) ** 2, 1.15 + 0.058 * along**2.5])
    shells = [line((0, 0), (1.05 + k / 200, 0.3), top) for k, top in enumerate(edge[::4])]
    assert len(sections_about(page([*shells, ("edge", edge)]), 0.0, 0.0, 1.47).sections) == len(shells)


def test_one_box_among_curved_sections_is_the_frame_and_many_are_a_barge():
    boxes = [section(line((0, z), (4, z), (4, 4))) for z in (0, 1, 2)]
    assert not_sections.without_the_frame([*CURVED, boxes[0]]).others == boxes[:1]
    assert not_sections.without_the_frame([*CURVED, *boxes]).others == []


def test_a_curve_that_ends_far_below_the_deck_inside_the_others_is_a_stub():
    stub = section(quarter(2, top=1))
    assert not_sections.without_stubs([*CURVED, stub], 0, DEPTH).others == [stub]


def test_a_closed_curve_low_down_is_a_bulb_unless_it_is_as_wide_as_the_ship():
    bulb = np.vstack([quarter(0.3, top=0.7), (quarter(0.3, top=0.7) * (1, -1) + (0, 1.4))[-2::-1]])
    assert [each.is_lobe for each in found_among(bulb).sections].count(True) == 1
    assert not any(each.is_lobe for each in found_among(np.vstack([quarter(3.5, top=2.5), (0, 2.6)])).sections)


def test_a_ruled_waterline_that_was_joined_to_a_section_s_top_is_no_deck():
    found = found_among(("joined", np.vstack([quarter(4, top=2), (0, 2)])))
    assert [each.top.tolist() for each in found.sections if each.layer == "joined"] == [approx([4, 2])]


def test_the_deck_edge_of_a_decked_section_is_its_last_corner():
    assert tops.deck_point(line((0, 0), (4, 0), (4, 4), (0, 4.2))).tolist() == [4, 4]


def test_a_section_is_led_up_to_the_deck_or_cut_off_at_it():
    shell = line((0, 1), (4, 3))
    assert (tops.led_to(shell, 4)[-1].tolist(), tops.led_to(shell, 2)[-1].tolist()) == ([4, 4], [2, 2])
    assert tops.led_to(shell, 0.5) is None


def test_a_section_that_stops_at_the_flat_of_side_ends_with_its_neighbours():
    assert tops.stopping_short({0: quarter(3), 10: quarter(4, top=1.5), 20: quarter(3, top=4.5)}) == {10: approx(4)}
    assert tops.stopping_short({0: quarter(4), 10: quarter(3, top=1.5), 20: quarter(4)}) == {}


def test_a_round_line_across_the_ship_is_a_camber_and_a_hollow_one_a_sheer():
    y, heads = np.linspace(4, 0, 9), line((4, 4))
    assert tops.camber_of(np.column_stack([y, 4.16 - y**2 / 100]), heads, 4) == approx(0.16)
    assert tops.camber_of(np.column_stack([y, 4 + (4 - y) ** 2 / 100]), heads, 4) == 0


def test_the_deck_edge_of_a_wide_stern_and_the_top_of_its_transom_are_no_camber():
    edge = line((4, 4), (3.8, 4.05), (3.6, 4.1), (3.4, 4.15), (3, 4.25), (0, 4.25))
    assert (tops.camber_of(edge, edge[:1], 4), tops.camber_of(edge, edge[:4], 4)) == (approx(0.25), 0)


def test_a_line_that_meets_the_sections_at_the_heights_of_the_sheer_runs_along_the_ship():
    edge, shells = line((4, 4), (0, 4.4)), {x: quarter(y, top=4.4 - y / 10) for x, y in ((0, 4), (8, 2), (10, 1))}
    assert tops.is_an_edge(edge, shells, [line((0, 4), (8, 4.2), (10, 4.3))])
    assert not tops.is_an_edge(edge, shells, [line((0, 4), (10, 4))])
