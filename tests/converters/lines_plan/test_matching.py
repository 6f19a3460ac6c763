"""The long views: where they lie, what their curves are, and the stations that they give the sections."""

import numpy as np
import pytest
from pytest import approx

from hullgeom.converters.lines_plan.read.long_views import (
    AGREES,
    STEPS,
    LongViewSearch,
    _WantedOffsets,
    crossings_at,
    offsets_of,
)
from hullgeom.converters.lines_plan.read.reading import ViewKind
from hullgeom.converters.lines_plan.roles import Role
from sketches import (
    BODY,
    LENGTH,
    PLAN,
    STATIONS,
    WIDEST,
    body_grid,
    body_plan,
    half_breadth,
    line,
    plan,
    profile,
    quarter,
    reading_of,
    sections,
    station_numbers,
    text,
    three_views,
    waterline,
)

BODY_PLAN = [*sections(centre=BODY), *body_grid(BODY)]
RIGHT = dict(zip(STATIONS, half_breadth(STATIONS), strict=True))


def breadths(reading):
    return {round(c.position, 2): np.abs(c.in_ship[:, 0]).max() for c in reading.of(Role.STATION, ViewKind.BODY)}


def levels(reading, role, kind):
    return sorted({round(curve.position, 2) for curve in reading.of(role, kind)})


def warnings(reading, code):
    return " ".join(f.message for f in reading.findings if f.severity == "warning" and f.code == code)


def turned_round(curves):
    return [curve * (-1, 1) + (LENGTH, 0) for curve in curves]


def test_a_line_that_ends_just_short_of_a_station_passes_it():
    table = crossings_at([line((0.01, 1), (5, 2))], np.array([0, 2.505, 6]), reach=0.02)
    assert (table.place.tolist(), table.value) == ([0, 1], approx([1, 1.5]))


def test_a_view_lies_where_its_curves_cross_the_stations_at_the_sections_offsets():
    search = LongViewSearch(body_plan(three_views()))
    assert [search.views(kind)[0].origin[1] for kind in (ViewKind.PLAN, ViewKind.PROFILE)] == approx([PLAN, 0])


@pytest.mark.long
@pytest.mark.parametrize(
    "views",
    [
        [*plan(), *profile()],
        [curve / 2 for curve in (*plan(), *profile())],
        [*(curve * (1, -1) + (0, -12) for curve in plan()), *profile()],
        [*(curve + np.array([60, 20]) for curve in plan()), *profile()],
        [*plan(), *(curve * (1, -1) + (0, 2 * PLAN) for curve in plan()[12:]), *profile()],
    ],
    ids=["one over the other", "at half the scale", "plan downward", "side by side", "whole plan"],
)
def test_the_long_views_give_each_section_its_station_and_each_curve_its_level(views):
    ratio = np.ptp(views[0][:, 0]) / LENGTH
    reading = reading_of([*BODY_PLAN, *views], unit=1 / ratio)
    assert breadths(reading) == approx(RIGHT)
    assert (
        levels(reading, Role.WATERLINE, ViewKind.PLAN)[:3]
        == levels(reading, Role.BUTTOCK, ViewKind.PROFILE)
        == [1, 2, 3]
    )


@pytest.mark.parametrize(("view", "missing"), [(plan(), "No profile"), (profile(), "No half-breadth plan")])
def test_one_long_view_is_enough_and_the_missing_one_is_named(view, missing):
    reading = reading_of([*BODY_PLAN, *view])
    found = breadths(reading)
    assert [found[x] for x in STATIONS[:-1]] == approx(half_breadth(STATIONS[:-1]))  # No buttock reaches the last.
    assert missing in warnings(reading, "views")


def test_a_section_between_the_ruled_stations_goes_where_the_curves_pass_through_it():
    found = breadths(reading_of([*three_views(), *sections([38.5], BODY)]))
    assert [x for x in found if x not in RIGHT] == approx([38.5], abs=0.02)


def test_a_section_that_the_other_views_contradict_is_outvoted_and_counts_against_the_reading():
    reading = reading_of([*three_views(), quarter(3.3, keel=1.5) + np.array([BODY, 0])])
    assert breadths(reading) == approx(RIGHT)
    assert len(reading.of(Role.UNUSED, ViewKind.BODY)) == 1


def test_a_section_stands_for_its_twin_in_a_hull_whose_ends_are_alike():
    x, along = WIDEST + np.linspace(-20, 20, 11), WIDEST + np.linspace(-20, 20, 81)
    views = [*plan((), x), *(waterline(z, along) + np.array([0, PLAN]) for z in (1, 2, 3, 4))]
    found = breadths(reading_of([*sections(x[5:], BODY), *body_grid(BODY), *views]))
    assert list(found.values()) == approx(half_breadth(x))


def test_a_waterline_that_the_body_plan_does_not_rule_gets_its_height_from_the_sections():
    reading = reading_of([*BODY_PLAN, *plan((0.5, 1, 2, 3, 4)), *profile()])
    assert levels(reading, Role.WATERLINE, ViewKind.PLAN)[:2] == approx([0.5, 1], abs=0.011)


def test_a_long_curve_that_fits_no_level_counts_against_the_reading():
    x = np.linspace(0, LENGTH, 50)
    stranger = np.column_stack([x, PLAN + 1.5 + np.sin(x / 5)])
    assert not reading_of(three_views()).of(Role.UNUSED, ViewKind.PLAN)
    assert reading_of([*three_views(), stranger]).of(Role.UNUSED, ViewKind.PLAN)


def test_numbered_stations_give_the_perpendiculars_and_without_them_the_origin_is_a_warning():
    assert reading_of(three_views(), station_numbers()).perpendiculars == approx((0, 40))
    assert "No label names the aft perpendicular" in warnings(reading_of(three_views()), "stations")


def test_ap_and_fp_go_before_the_numbers():
    reading = reading_of(three_views(), [*station_numbers(), text("AP", 4, PLAN - 1), text("FP", 36, PLAN - 1)])
    assert (reading.perpendiculars, min(breadths(reading))) == (approx((0, 32)), -4)


def test_ten_equal_intervals_are_the_length_though_a_station_lies_beyond_them():
    x = np.array([0, *np.linspace(2, 40, 11)])
    assert min(breadths(reading_of([*sections(x, BODY), *body_grid(BODY), *plan(stations=x), *profile(x)]))) == -2


@pytest.mark.parametrize(
    ("texts", "hints"),
    [([text("FP", 0, PLAN - 1), text("AP", 40, PLAN - 1)], {}), ([], {"is_backward": True})],
    ids=["labels", "option"],
)
def test_a_label_or_the_option_puts_the_bow_to_the_left(texts, hints):
    assert breadths(reading_of([*BODY_PLAN, *turned_round([*plan(), *profile()])], texts, **hints)) == approx(RIGHT)


def test_shape_and_the_body_plan_s_sides_together_outvote_the_custom_and_say_so():
    reading = reading_of([*BODY_PLAN, *turned_round([*plan(), *profile()])])
    assert breadths(reading) == approx(RIGHT)
    assert "The bow was taken to be on the left" in warnings(reading, "stations")


def test_station_zero_may_be_at_the_bow():
    reading = reading_of(three_views(), station_numbers(range(10, -1, -1)))
    assert breadths(reading) == approx(RIGHT)
    assert "station 0 at the forward perpendicular" in warnings(reading, "stations")


def test_a_stated_length_gives_the_scale_between_numbered_stations():
    reading = reading_of(three_views(), [*station_numbers(), text("Lpp = 80 m", 0, 9)], unit=None)
    assert (max(breadths(reading)), warnings(reading, "scale")) == (80, "")


def test_a_fit_counts_the_nearest_crossing_at_each_offset_beyond_chance():
    body, random = body_plan(three_views()), np.random.default_rng(0)
    wanted = _WantedOffsets(body, ViewKind.PLAN)
    place, values = random.integers(0, 5, 60), random.uniform(0, body.width, 60)
    step = wanted.steps[1] - wanted.steps[0]
    width = round(AGREES * body.size / step) + 1
    apart = np.arange(STEPS)[:, None] - np.rint((values - wanted.steps[0]) / step)
    closeness = np.column_stack([(1 - (apart[:, place == k] / width) ** 2).max(axis=1, initial=0) for k in range(6)])
    offsets = np.array([offsets_of(section, body, ViewKind.PLAN, wanted.steps) for section in body.sections])
    counts, chance = offsets.sum(axis=1, keepdims=True), closeness.mean(axis=0)
    agreed = (offsets @ closeness - counts * chance) / (1 - chance)
    drawn = closeness.sum(axis=0) / (4 * width / 3)
    assert wanted.fits(place, values, 6) == approx(agreed / np.maximum(counts, (counts + drawn) / 2).clip(min=1))
