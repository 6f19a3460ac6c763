"""From strokes to joined curves and ruled lines, without what only points or measures."""

import numpy as np
import pytest
from pytest import approx

import hullgeom
from hullgeom.converters.lines_plan.read import page as pages
from hullgeom.converters.lines_plan.read.clutter import clutter_in, markers
from sketches import body_grid, line, page, quarter, sections, text, three_views

SQUARE = line((0, 0), (1, 0), (1, 1), (0, 1), (0, 0))


def turned(points, angle):
    return points @ np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])


def test_a_small_closed_shape_is_a_marker_only_if_it_is_repeated():
    assert markers([SQUARE + k for k in range(4)], 100, 0.01).all()
    assert not markers([SQUARE + k for k in range(3)], 100, 0.01).any()
    assert not markers([10 * SQUARE + k for k in range(4)], 100, 0.01).any()


def test_an_arrowhead_takes_its_shaft_with_it_but_not_the_line_that_it_points_at():
    head, shaft, across = line((0, 0), (1, 0.2), (1, -0.2), (0, 0)), line((0, 0), (20, 0)), line((0, 0), (0, 20))
    assert clutter_in([head, shaft, across], [], 100, 0.01).flags.tolist() == [True, True, False]


@pytest.mark.parametrize("leader", [[line((0, 0), (5, 5), (6, 5))], [line((0, 0), (5, 5)), line((5, 5), (6, 5))]])
def test_a_leader_is_left_out_and_its_words_stand_where_it_points(leader):
    clutter = clutter_in(leader, [text("7", 6.5, 5, height=0.5)], 100, 0.01)
    assert clutter.flags.all()
    assert clutter.texts[0].middle[:2] == approx([0, 0])


def test_a_layer_that_is_named_for_annotation_gives_no_curves():
    assert [curve.layer for curve in page([quarter(4), ("DIMENSIONS", quarter(3))]).curves] == ["0"]


def test_pieces_are_joined_across_a_slight_gap_but_not_across_layers():
    lower, upper = quarter(4)[:13], quarter(4)[12:] + 1e-4
    assert len(page([lower, upper]).curves) == 1
    assert len(page([lower, ("other", upper)]).curves) == 2


def test_a_speck_is_a_letter_and_no_curve():
    assert len(page([quarter(4), quarter(4) / 1000 + 2]).curves) == 1


def test_a_frame_is_ruled_but_a_barge_s_section_is_a_curve():
    found = page([line((0, 0), (4, 0), (4, 3)), 10 * SQUARE - 2])
    assert [len(curve.line) for curve in found.curves] == [3]
    assert (found.levels.level.tolist(), found.uprights.level.tolist()) == ([-2, 8], [-2, 8])


def test_the_dashes_of_a_line_are_one_rule():
    dashes = [line((x, 1), (x + 0.09, 1)) for x in np.arange(0, 40, 0.1)]
    assert np.ravel(page(dashes).levels) == approx([1, 0, 39.99])


def test_a_stray_far_off_does_not_change_the_size_of_the_sheet():
    assert page([*three_views(), line((1e5, 0), (1e5, 1))]).size == approx(page(three_views()).size, rel=0.01)


def test_a_window_cuts_ruled_lines_off_and_takes_curves_whole_or_not_at_all():
    found = page([*sections(), *body_grid()], window=(-0.1, -1, 2.5, 5))
    assert len(found.curves) == 2
    assert found.levels.end.max() == 2.5
    with pytest.raises(hullgeom.InputError, match="no curves in the window"):
        page(sections(), window=(50, 50, 60, 60))


def test_a_sheet_is_turned_so_that_its_text_is_level():
    found = page([turned(quarter(4), np.pi / 2)], [text("A", k, 0, angle=np.pi / 2) for k in range(5)])
    assert found.curves[0].line == approx(quarter(4), abs=1e-5)


def test_a_sheet_that_lies_slightly_askew_is_turned_so_that_its_grid_is_level():
    assert page([turned(curve, 0.01) for curve in three_views()]).levels.level == approx(
        page(three_views()).levels.level, abs=1e-9
    )


def test_too_many_curves_are_refused(monkeypatch):
    monkeypatch.setattr(pages, "MOST_CURVES", 10)
    with pytest.raises(hullgeom.InputError, match=r"11 curves; the limit is 10\. Give `layers` or `window`"):
        page(sections())
