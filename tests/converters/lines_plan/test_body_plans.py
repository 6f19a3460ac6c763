"""Where the body plans are, and whether one can be read alone."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from hullgeom.converters.lines_plan.read import body_plan as finding
from hullgeom.converters.lines_plan.read.body_curves import findings_on, is_on_another_layer, labelled_transom
from hullgeom.converters.lines_plan.read.lone_body_plan import stands_alone
from hullgeom.converters.lines_plan.read.reading import Hints, UnreadError, ViewKind
from hullgeom.converters.lines_plan.roles import Role
from sketches import (
    BODY,
    STATIONS,
    body_grid,
    body_plan,
    half_breadth,
    line,
    page,
    plan,
    profile,
    quarter,
    reading_of,
    sections,
    text,
    three_views,
)


def whole(stations, centre, rise=0):
    return [quarter(side * half_breadth(x)) + np.array([centre, rise]) for x in stations for side in (1, -1)]


def test_the_centreline_is_where_the_sections_start_and_not_a_buttock_or_a_station():
    body = body_plan(three_views())
    assert (body.centre, len(body.sections)) == (BODY, 11)
    assert (body.heights.tolist(), body.breadths.tolist()) == ([0, 1, 2, 3], [1, 2, 3])


def test_two_sections_are_no_body_plan():
    assert not finding.body_plans(page([quarter(3), quarter(-4)]), None)


@pytest.mark.parametrize(
    ("curves", "texts", "factor"),
    [
        (sections(), [text("BODY PLAN", 0, 5)], finding.TITLED),
        ([*sections(), line((0, 0), (0, 4))], [], finding.RULED),
        (sections(), [text("C.L.", 0, 4.3)], finding.LABELLED),
        ([("SECTIONS", curve) for curve in sections()], [], finding.ON_ITS_LAYER),
    ],
    ids=["title", "ruled centreline", "label", "layer"],
)
def test_what_the_sheet_says_of_a_body_plan_counts_for_it(curves, texts, factor):
    assert body_plan(curves, texts).score == approx(factor * body_plan(sections()).score)


def test_the_aft_and_the_fore_body_drawn_apart_are_one_ship_on_one_baseline():
    body = body_plan([*whole(STATIONS[:5], 0), *whole(STATIONS[5:], 20, rise=0.5)])
    assert (len(body.sections), len(body.axes), body.height) == (11, 2, approx(4))


def test_a_copy_of_a_body_plan_is_no_second_body_and_gets_a_warning():
    bodies = finding.body_plans(page([*sections(), *sections(centre=20)]), None)
    assert [len(body.axes) for body in bodies[:2]] == [1, 1]
    assert "there seems to be another" in findings_on(bodies[0], bodies, 1)[0].message


def test_a_body_plan_of_another_breadth_is_another_ship():
    assert not finding.are_two_bodies(body_plan(sections()), body_plan([curve / 2 for curve in sections()]))


@pytest.mark.long
def test_among_scribbles_no_line_is_tried_as_a_centreline():
    random = np.random.default_rng(0)
    arches = [quarter(1, top=1)[::8] * random.normal(0, 6, 2) + random.uniform(0, 20, 2) for _ in range(1500)]
    with pytest.raises(UnreadError, match="no body plan was found"):
        reading_of(arches, lpp=40)


@pytest.mark.parametrize("views", [profile(), plan(), [*profile(), *plan()]], ids=["profile", "plan", "both"])
def test_long_views_without_a_body_plan_are_refused(views):
    with pytest.raises(UnreadError, match="no body plan was found"):
        reading_of(views, lpp=40)


def test_curves_whose_waterlines_run_on_are_the_end_of_a_profile_unless_a_title_says_otherwise():
    curves = [*(quarter(breadth) for breadth in (2, 3, 4)), *(line((0, z), (40, z)) for z in (1, 2, 3))]
    assert not stands_alone(body_plan(curves), Hints())
    assert stands_alone(body_plan(curves, [text("BODY PLAN", 0, 5)]), Hints())
    assert stands_alone(body_plan(curves), Hints(centreline=0))


def test_hollow_curves_that_fill_little_of_their_box_are_no_ship():
    assert not stands_alone(body_plan([quarter(4, top=y)[:, ::-1] for y in (2, 3, 4)]), Hints())


def test_a_few_curves_that_zigzag_are_no_ship():
    zigzag = line((0, 0), (3, 0.5), (0.5, 2), (3.5, 4))
    assert not stands_alone(body_plan([quarter(3), quarter(4), quarter(-4), zigzag]), Hints())


def test_a_curve_on_the_waterlines_layer_is_no_section_where_the_sections_have_their_own():
    body = body_plan([("SECTIONS", curve) for curve in sections()])
    assert is_on_another_layer(replace(body.sections[0], layer="WATERLINES"), body)
    assert not is_on_another_layer(replace(body.sections[0], layer="WATERLINES"), body_plan())


def test_a_label_or_a_layer_names_the_transom():
    outline = quarter(-1, keel=2)
    assert labelled_transom(body_plan([*sections(), outline])) is None
    assert labelled_transom(body_plan([*sections(), ("TRANSOM", outline)])).line[0, 1] == approx(2)
    assert labelled_transom(body_plan([*sections(), outline], [text("Transom", *outline[12])])).line[0, 1] == approx(2)


def test_a_lone_body_plan_warns_of_blunt_ends_and_of_long_curves_that_it_does_not_fit():
    strangers = [quarter(30, keel=-20, top=-20 + k) for k in (3, 5, 7, 9)]
    for more, severity in (([], "note"), (strangers, "warning")):
        findings = reading_of([*sections(), *body_grid(), *more], lpp=40).findings
        assert [(each.code, each.severity) for each in findings[:2]] == [("views", severity), ("overhang", "warning")]


def test_only_a_parabola_is_taken_for_a_camber_where_no_profile_can_tell():
    y = np.linspace(half_breadth(20), 0, 9)
    for power, count in ((2, 1), (5, 0)):
        deck = ("deck", np.column_stack([y, 4.2 - 0.2 * (y / y[0]) ** power]))
        assert len(reading_of([*sections(), deck], lpp=40).of(Role.DECK, ViewKind.BODY)) == count
