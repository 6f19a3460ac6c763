"""The check of a hull against its sheet, and that it bites."""

import re
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import hullgeom
from hullgeom.converters.lines_plan.read import choosing
from hullgeom.converters.lines_plan.read.comparison import compared
from hullgeom.converters.lines_plan.read.hull_lines import wireframe_of
from hullgeom.converters.lines_plan.read.particulars import StatedFigures
from hullgeom.converters.lines_plan.read.reading import DrawnCurve, Hints, ViewKind
from hullgeom.converters.lines_plan.read.scale import FileUnit
from hullgeom.converters.lines_plan.read.verdict import on_the_comparison, on_the_particulars, on_the_views
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.geometry.loft.surface import loft
from hullgeom.geometry.wireframe.lofting import lofted
from hullgeom.geometry.wireframe.wires import Wireframe
from shapes import message, warnings_of
from sketches import (
    BODY,
    VOLUME,
    half_breadth,
    line,
    page,
    quarter,
    reading_of,
    saved,
    station_numbers,
    text,
    three_views,
)


def lofting(wires):
    return lofted("a.dxf", wires, lambda lines: loft(lines, 1e-3))


@pytest.fixture(scope="module")
def reading():
    return reading_of(three_views(), station_numbers())


@pytest.fixture(scope="module")
def wires(reading):
    return wireframe_of(reading)[0]


def verdict_on(reading, wires):
    hull = lofting(wires)
    comparison = compared(reading, hull.vertices, hull.faces)
    return comparison, on_the_comparison(comparison)


def worst_x(finding):
    return float(re.search(r"at x = ([-\d.]+)", finding.message)[1])


def with_stations(reading, moves):
    curves = [
        replace(curve, position=moves.get(round(curve.position), curve.position))
        if curve.role == Role.STATION
        else curve
        for curve in reading.curves
    ]
    return replace(reading, curves=tuple(curves))


def test_the_right_hull_explains_its_sheet_and_invents_nothing(reading, wires):
    comparison, finding = verdict_on(reading, wires)
    assert (comparison.explained, comparison.invented) == approx((1, 0), abs=0.005)
    assert finding.severity == "note"


def test_a_section_at_a_wrong_station_is_caught_with_its_place(reading):
    wrong = with_stations(reading, {32: 30.0})
    comparison, finding = verdict_on(wrong, wireframe_of(wrong)[0])
    assert (finding.severity, comparison.explained < 0.95) == ("warning", True)
    assert 28 < worst_x(finding) < 36


def test_a_lost_end_is_caught_with_its_place(reading, wires):
    comparison, finding = verdict_on(reading, Wireframe({x: own for x, own in wires.sections.items() if x < 39}))
    assert (finding.severity, comparison.explained < 0.95) == ("warning", True)
    assert "STATION 40" in finding.message
    assert worst_x(finding) == approx(40, abs=0.1)


def test_a_hump_in_the_deck_is_caught_with_its_place(reading, wires):
    sections = {x: [np.vstack([own[0], own[0][-1] + (0, 0.4 * (round(x) == 12))])] for x, own in wires.sections.items()}
    comparison, finding = verdict_on(reading, Wireframe(sections))
    assert (finding.severity, comparison.invented > 0.01) == ("warning", True)
    assert worst_x(finding) == approx(12, abs=1)


def test_an_end_that_nothing_drawn_supports_is_invented(reading, wires):
    comparison, finding = verdict_on(reading, Wireframe(wires.sections | {-6.0: [quarter(0.5)]}))
    assert (finding.severity, comparison.explained < 1) == ("warning", True)
    assert worst_x(finding) < 1


def test_a_slight_miss_is_caught_if_it_is_long(reading, wires):
    view = reading.of(Role.BUTTOCK, ViewKind.PROFILE)[0].view
    for end, severity in ((35, "warning"), (10, "note")):
        crown = DrawnCurve(Role.UNUSED, view.to_sheet(line((5, 4.08), (end, 4.08))), view)
        assert verdict_on(replace(reading, curves=(*reading.curves, crown)), wires)[1].severity == severity


@pytest.mark.long
def test_a_chine_that_the_hull_lacks_is_missed_except_where_it_fades_at_its_end(reading, wires):
    view = reading.of(Role.BUTTOCK, ViewKind.PROFILE)[0].view
    for start, severity in ((30, "warning"), (36.5, "note")):
        chine = DrawnCurve(Role.KNUCKLE, view.to_sheet(line((start, 2), (38, 2.2))), view)
        assert verdict_on(replace(reading, curves=(*reading.curves, chine)), wires)[1].severity == severity


def choice(monkeypatch, *readings):
    monkeypatch.setattr(choosing, "proposals", lambda *_: (lambda each=each: each for each in readings))
    return choosing.read_sheet(page(three_views()), FileUnit(1), Hints(), lofting, np.zeros(3))


def test_the_check_chooses_among_the_readings(monkeypatch, reading):
    assert choice(monkeypatch, with_stations(reading, {4: 1.0, 8: 5.0, 32: 35.0, 36: 39.0}), reading).reading is reading


def test_a_hull_that_is_far_from_its_sheet_is_refused(monkeypatch, reading):
    squeezed = with_stations(reading, {x: 12 + x / 3 for x in range(0, 41, 4)})
    with pytest.raises(hullgeom.InputError, match=r"does not match the drawing.*largest differences.*trace"):
        choice(monkeypatch, squeezed)


def test_a_section_is_added_in_a_bay_in_which_the_loft_strays_from_the_waterlines(reading, wires):
    assert choosing.places_to_mend(verdict_on(reading, wires)[0], sorted(wires.sections)) == ()
    straight = Wireframe({x: own for x, own in wires.sections.items() if round(x) in (0, 40)})
    assert choosing.places_to_mend(verdict_on(reading, straight)[0], sorted(straight.sections)) == approx((20,))


@pytest.mark.parametrize(
    ("odd", "fault"),
    [(quarter(2), "is smaller than both its neighbours"), (quarter(4, top=5), "ends far above or below")],
)
def test_a_section_that_is_out_of_line_gets_a_warning_though_no_view_contradicts_it(odd, fault):
    (finding,) = on_the_views(Wireframe({x: [odd if x == 20 else quarter(4)] for x in range(0, 41, 5)}))
    assert f"at x = 20 {fault}" in finding.message


def test_a_long_bay_without_sections_gets_a_warning(wires):
    few = replace(wires, sections={x: own for x, own in wires.sections.items() if not 25 < x < 39})
    assert "No section was found between x = 24 and 40 m" in on_the_views(few)[0].message


@pytest.mark.long
@pytest.mark.parametrize(
    ("stated", "wrong"),
    [
        (StatedFigures(length=40, lpp=40, breadth=8, depth=4, draft=4, volume=VOLUME), None),
        (StatedFigures(length=41), "length overall of 41 m, but the hull has 40 m"),
        (StatedFigures(breadth=8.2), "breadth of 8.2 m"),
        (StatedFigures(depth=4.2), "depth of 4.2 m"),
        (StatedFigures(lpp=40, breadth=8, draft=4, block=0.7), "volume at the draft of 4 m of 896 m³"),
    ],
)
def test_the_stated_particulars_are_compared_with_the_hull_s(reading, wires, stated, wrong):
    hull = lofting(wires)
    (finding,) = on_the_particulars(stated, reading, hull.vertices, hull.faces)
    assert finding.severity == ("warning" if wrong else "note")
    assert (wrong or "agrees with what the drawing states: length overall") in finding.message


@pytest.mark.long
def test_check_gives_the_two_shares_and_its_plot_marks_the_misses(tmp_path):
    curves = three_views()
    curves[8] = quarter(half_breadth(32), keel=0.4) + np.array([BODY, 0])
    labels = [*station_numbers(), *(text(f"WL {z} m", -7, z) for z in (1, 2, 3))]
    right, wrong = (
        hullgeom.load(saved(tmp_path / f"{k}.dxf", each, labels)) for k, each in enumerate((three_views(), curves))
    )
    assert (right.volume, warnings_of(right)) == (approx(VOLUME, rel=1e-3), [])
    assert hullgeom.check(wrong).explained < hullgeom.check(right).explained == approx(1, abs=0.005)
    assert "sheet-differs" in warnings_of(wrong)
    assert "`plot(hull)` marks the differences" in message(wrong, "sheet-differs")
    hullgeom.save_plot(wrong, tmp_path / "a.svg")
    for words in ("Sections", "Waterlines", "Buttocks", "The hull, redrawn", "Drawn, but not on the hull"):
        assert words in (tmp_path / "a.svg").read_text()


def test_the_comparison_is_the_same_on_one_core_and_in_threads(reading, wires, monkeypatch):
    made, misses = lofting(wires), []
    for count in (1, 3):
        monkeypatch.setattr("hullgeom.core.cores.usable_cores", lambda count=count: count)
        comparison = compared(reading, made.vertices, made.faces)
        misses.append([trail.misses.tolist() for trail in (*comparison.drawn, *comparison.redrawn)])
    assert misses[0] == misses[1]
