"""The deck edge, bulwarks and cambers, and the way along the profile."""

import numpy as np
from pytest import approx

from hullgeom.converters.lines_plan.read import edge_following, rails
from hullgeom.converters.lines_plan.read.edge_following import CostedLine, Top, followed, table_of
from hullgeom.converters.lines_plan.read.hull_lines import MOST_SECTIONS, thinned
from hullgeom.converters.lines_plan.read.routing import way_between
from hullgeom.converters.lines_plan.read.whole_sheet import doubtful_tops
from sketches import body_plan, line, quarter

X = np.linspace(0, 100, 401)
DEPTH, HALF_BREADTH = 10, 8


def level(z, start=0, end=100):
    return line((start, z), (end, z))


def tops(*heights):
    return [Top(x, z) for x, z in zip(np.linspace(10, 90, len(heights)), heights, strict=True)]


def edge(lines, heads, **more):
    return followed(lines, heads, X, DEPTH, 0.3, **more)


def at(values, *places):
    return np.interp(places, X, values)


def test_a_line_that_turns_back_has_a_row_for_each_run():
    assert table_of([line((0, 0), (100, 1), (50, 2))], X).values[:, 300] == approx([0.75, 1.5])


def test_the_edge_is_the_line_through_the_tops_and_goes_on_past_the_end_sections():
    assert edge([CostedLine(level(9), 0.2), CostedLine(level(10), 0.2)], tops(10, 10, 10)) == approx(
        np.full(len(X), 10)
    )


def test_the_edge_changes_lines_where_a_poop_ends_and_not_at_a_station():
    found = edge([CostedLine(level(10), 0.2), CostedLine(level(12.5, 0, 37), 0.2)], tops(12.5, 12.5, 10, 10, 10))
    assert (at(found, 36, 38), X[rails.breaks_in(found, DEPTH)]) == (approx([12.5, 10]), approx([37.25]))


def test_a_line_that_is_named_as_the_deck_outvotes_one_section():
    assert at(edge([CostedLine(level(10), 0.0)], tops(10, 10, 11, 10, 10)), 50) == 10


def test_the_edge_passes_above_a_section_that_may_have_stopped_short():
    heads = [Top(10, 10), Top(50, 9, is_doubtful=True), Top(90, 10)]
    assert at(edge([CostedLine(level(9), 0.2), CostedLine(level(10), 0.2)], heads), 50) == 10


def test_sections_that_end_on_the_flat_of_side_at_one_height_end_at_the_deck():
    def doubtful(*heights):
        curves = [np.vstack([quarter(4, top=1 + k / 5), (4, z)]) for k, z in enumerate(heights)]
        body = body_plan([quarter(-3), *curves])
        return doubtful_tops(dict(enumerate(body.sections)), body)

    assert (len(doubtful(3, 3, 3)), len(doubtful(2.5, 3, 3.5))) == (0, 3)


def test_past_an_end_section_the_edge_goes_on_along_a_line_that_starts_where_its_own_ends():
    found = edge([CostedLine(level(10, 0, 92), 0.2), CostedLine(line((92, 10), (100, 11)), 0.2)], tops(10, 10, 10))
    assert found[-1] == approx(11)


def test_an_edge_is_carried_across_a_gap_only_along_the_flat_of_side():
    for y, is_filled in ((8, True), (6, False)):
        drawn = np.where(np.abs(X - 50) < 20, np.nan, y)
        assert np.isfinite(rails.across_the_gaps(drawn, tops(5, 8, 5), X)).all() == is_filled


def test_the_rail_is_moved_onto_the_tops_but_not_onto_one_that_stands_out():
    found = rails.through_the_tops(np.full(len(X), 10.0), None, tops(10.1, 10.1, 10.4, 10.1, 10.1), X, DEPTH)
    assert found == approx(np.full(len(X), 10.1))


def test_one_tall_section_makes_no_hump_where_the_profile_is_left_open():
    rail = np.where(np.abs(X - 50) < 12, np.nan, 10.0)
    assert rails.through_the_tops(rail, None, tops(10, 10, 12, 10, 10), X, DEPTH) == approx(np.full(len(X), 10))


def test_a_small_leap_of_the_rail_is_spread_out_and_a_break_is_kept():
    for leap, step in ((0.1, 0.1 / 40), (2, 2)):
        found = rails.through_the_tops(np.where(X < 40, 10, 10.0 + leap), None, tops(10, 10 + leap), X, DEPTH)
        assert np.diff(found).max() == approx(step, rel=0.01)


def test_a_bulwark_stands_where_a_line_runs_a_little_below_the_rail():
    rail = np.full(len(X), 11.0)
    found = rails.bulwark_under(rail, [level(10, 20, 80)], X, DEPTH, HALF_BREADTH)
    assert (found.height, at(found.deck, 10, 50)) == (1, approx([11, 10]))
    for other in (level(8), level(10, 45, 50), line((0, 9.3), (100, 10.9))):
        assert rails.bulwark_under(rail, [other], X, DEPTH, HALF_BREADTH) is None


def test_the_deck_does_not_leap_to_a_rail_that_runs_a_little_further_into_a_gap():
    rail = np.where(np.abs(X - 50) < 10, np.nan, 11.0)
    found = rails.bulwark_under(rail, [level(10, 0, 39.7), level(10, 60, 100)], X, DEPTH, HALF_BREADTH)
    assert np.nanmax(found.deck) == 10


def test_a_deck_that_rises_where_no_line_is_drawn_is_a_hump():
    rail = np.where(np.abs(X - 50) < 10, np.nan, 10.0)
    assert not len(rails.humps_in_the_gaps(rail, np.full(len(X), 10.0), DEPTH))
    assert X[rails.humps_in_the_gaps(rail, np.where(X == 45, 11, 10.0), DEPTH)].tolist() == [45]


def test_a_bulwark_stands_on_the_deck_at_the_side_and_not_on_its_crown():
    found = rails.bulwark_under(np.full(len(X), 11.0), [level(10), level(10.3)], X, DEPTH, HALF_BREADTH)
    assert found.height == 1


def test_a_line_above_the_deck_edge_is_a_camber_if_it_comes_down_at_the_bow():
    side = np.full(len(X), 10.0)
    assert rails.crown_over(side, [line((0, 10.3), (70, 10.3), (100, 10))], X, HALF_BREADTH) == approx(0.3)
    assert rails.crown_over(side, [level(10.3)], X, HALF_BREADTH) == 0


def test_the_way_up_the_stem_takes_the_cheaper_line_and_bridges_only_a_small_gap():
    keel, buttock = CostedLine(level(0, 0, 90), 0.05), CostedLine(line((80, 0), (100, 10)), 3.0)

    def way(gap):
        stem = CostedLine(line((90 + gap, 0), (96, 2), (100, 10)), 0.05)
        return way_between([keel, stem, buttock], np.array([50.0, 0]), line((100, 10)), 0.15, 40).tolist()

    assert [96, 2] in way(0.1)
    assert way(1) == [[50, 0], [80, 0], [100, 10]]


def test_of_too_many_sections_those_at_a_step_are_kept():
    kept = thinned({float(x): [quarter(4, top=4 if x > 77 else 6)] for x in range(200)})
    assert len(kept) == MOST_SECTIONS
    assert {0, 77, 78, 199} <= set(kept)


def test_an_edge_is_the_same_however_many_steps_are_costed_together(monkeypatch):
    random = np.random.default_rng(0)
    for _ in range(20):
        ends = np.stack([np.sort(random.uniform(-20, 120, (25, 2))), random.uniform(8, 12, (25, 2))], axis=2)
        lines = [CostedLine(points, cost) for points, cost in zip(ends, random.choice([0, 0.5, 1], 25), strict=True)]
        heads, edges = tops(*random.uniform(9, 11, 6)), []
        for steps in (1, 24, 1000):
            monkeypatch.setattr(edge_following, "STEPS_AT_ONCE", steps)
            edges.append(edge(lines, heads, breaks=np.array([100, 201])))
        assert all(np.array_equal(edges[0], other, equal_nan=True) for other in edges[1:])
