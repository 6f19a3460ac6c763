"""The baseline and the scale."""

import numpy as np
import pytest
from pytest import approx

import hullgeom
from hullgeom.converters.contents import Dimension
from hullgeom.converters.lines_plan.read.reading import Hints
from hullgeom.converters.lines_plan.read.scale import (
    LIKELY,
    POSSIBLE,
    SURE,
    Clue,
    FileUnit,
    baseline_of,
    dimension_clues,
    scale_of,
    stated_clues,
    usual_step,
)
from sketches import body_plan, half_breadth, sections, text


def baseline(labels, body=None, **hints):
    return baseline_of(body or body_plan(), [text(words, 5, z) for z, words in labels.items()], Hints(**hints))


def scale(clues=(), unit=None, body=None, **hints):
    metres, findings = scale_of(body or body_plan(), list(clues), unit or FileUnit(None), Hints(**hints))
    return metres, [finding.severity for finding in findings]


def test_a_label_names_the_baseline_though_the_keel_lies_below_it():
    assert baseline({1: "B.L."})[::2] == (1, [])
    assert baseline({1: "B.L."}, baseline=0.5).level == 0.5


def test_waterlines_with_heights_give_the_baseline_and_the_scale():
    found = baseline({2: "WL 500", 3: "WL 1000", 1: "WL 0"})
    assert (found.level, found.clues[0].metres, found.clues[0].weight) == (1, approx(0.5), SURE)


def test_waterlines_that_only_count_are_weak_evidence():
    assert baseline({1: "WL 1", 2: "WL 2", 3: "WL 3"}).clues[0].weight < POSSIBLE


def test_a_baseline_without_a_label_is_a_note_on_a_ruled_line_and_else_a_warning():
    assert [baseline({}, body).findings[0].severity for body in (None, body_plan(sections()))] == ["note", "warning"]


def test_the_stated_breadth_and_spacings_are_clues():
    texts = [text("Breadth 16 m", 0, 9), text("Waterline spacing 2 m", 0, 8), text("Buttock spacing 2 m", 0, 7)]
    assert [clue.metres for clue in stated_clues(body_plan(texts=texts))] == approx([8 / half_breadth(20), 2, 2])


def test_the_usual_step_passes_over_half_levels():
    assert usual_step(np.array([0, 0.5, 1, 2, 3, 4])) == 1
    assert usual_step(np.array([0, 1, 3, 7])) is None


def test_most_dimensions_give_the_scale_in_whichever_unit_makes_a_ship():
    dimensions = [
        Dimension(np.zeros(3), np.array([y, 0, 0]), words) for y, words in ((1, "2000"), (2, "4000"), (3, "5"))
    ]
    body = body_plan(dimensions=dimensions)
    assert dimension_clues(body.page, body, 1)[0].metres == approx(2)


def test_the_options_win_and_a_sure_statement_against_them_is_a_warning():
    assert scale([Clue(2, "labels", SURE)], unit=FileUnit(1)) == (2, ["note"])
    assert scale_of(body_plan(), [Clue(2, "labels", SURE)], FileUnit(1), Hints(unit=3))[1][0].severity == "warning"
    assert scale_of(body_plan(), [Clue(2, "breadth", LIKELY)], FileUnit(1), Hints(unit=3)) == (3, [])


def test_a_likely_statement_needs_another_to_bear_it_out():
    assert scale([Clue(2, "breadth", LIKELY)]) == (2, ["warning"])
    assert scale([Clue(2, "breadth", LIKELY), Clue(2.01, "spacing", LIKELY)]) == (2, ["note"])


def test_the_given_length_goes_before_all_that_the_sheet_says():
    assert scale([Clue(2, "labels"), Clue(2, "length"), Clue(3, "--lpp", is_given=True)]) == (3, ["warning"])


def test_a_scale_very_near_a_common_unit_is_that_unit():
    assert scale([Clue(1.0015, "labels"), Clue(1.0001, "length")]) == (1, ["note"])


def test_the_scale_of_the_print_counts_only_on_paper():
    body = body_plan(texts=[text("SCALE 1:500", 0, 9)])
    assert scale(unit=FileUnit(0.001, is_paper=True), body=body) == (0.5, ["warning"])
    assert scale(unit=FileUnit(1), body=body) == (1, ["warning"])


def test_with_no_statement_a_drawing_is_at_full_size_if_that_makes_a_ship():
    assert scale(body=body_plan([1000 * curve for curve in sections()])) == (0.001, ["warning"])
    with pytest.raises(hullgeom.InputError, match=r"gives no scale.*`units` and `scale`"):
        scale(body=body_plan([20 * curve for curve in sections()]))
