"""The sample coaster: its drawing is read back as the form that it was drawn from, and the ship is sound."""

import csv

import coaster_form as form
import coaster_sheet
import ezdxf
import numpy as np
import pytest
from pytest import approx

import hullgeom
from shapes import ROOT, shared_ship, warnings_of

FOLDER = ROOT / "samples" / "coaster"


@pytest.fixture(scope="module")
def ship():
    return shared_ship(FOLDER / "ship.toml")


def test_the_drawing_is_read_with_no_option_and_no_warning():
    summary = hullgeom.check(hullgeom.load(FOLDER / "lines.dxf"))
    assert not warnings_of(summary)
    assert (summary.ap, summary.fp, summary.breadth) == approx((0, form.LPP, form.BREADTH), abs=1e-3)
    assert summary.explained > 0.995
    assert summary.invented < 0.005


@pytest.mark.parametrize("draft", [2, 4, form.DRAFT, 6.5, 10])
def test_the_hull_has_the_volume_and_the_centre_of_the_designed_form(ship, draft):
    volume, lcb, kb = form.volume_and_centre(draft)
    read = hullgeom.hydrostatics(ship.hull, draft=draft)
    assert read.volume == approx(volume, rel=5e-4)
    assert (read.lcb, read.kb) == (approx(lcb, abs=0.01), approx(kb, abs=0.002))


def test_the_drawing_is_the_one_that_the_script_draws_and_has_no_marks_for_hullgeom(tmp_path):
    coaster_sheet.draw(tmp_path / "lines.dxf")
    kept, drawn = (ezdxf.readfile(folder / "lines.dxf").modelspace() for folder in (FOLDER, tmp_path))
    assert [text.dxf.text for text in kept.query("TEXT")] == [text.dxf.text for text in drawn.query("TEXT")]
    for one, other in zip(kept.query("LWPOLYLINE"), drawn.query("LWPOLYLINE"), strict=True):
        extents = [np.percentile(curve.get_points("xy"), [0, 100], axis=0) for curve in (one, other)]
        assert extents[0] == approx(extents[1], abs=2)
    assert {entity.dxf.layer for entity in kept} == set(coaster_sheet.LAYERS)
    assert not any(entity.xdata for entity in kept)


def test_the_table_of_offsets_has_the_flat_of_bottom_though_it_is_drawn_a_little_unevenly(ship, tmp_path):
    hullgeom.save_lines(ship, tmp_path / "offsets.csv")
    with (tmp_path / "offsets.csv").open(encoding="utf-8") as file:
        flat = {row["Station"]: row["WL 0 m"] for row in csv.DictReader(file)}
    for station in (3, 4, 5, 10, 16):
        section = np.concatenate(form.cut(0, station * form.LPP / 20))
        designed = section[section[:, 2] < 1e-3, 1].max()
        assert designed > 1 and float(flat[str(station)]) == approx(designed, abs=0.15)


def test_the_spaces_fill_the_hull_and_the_hatchways_once(ship):
    tanks = hullgeom.tank_table(ship)
    assert not warnings_of(tanks)
    # Each hatchway is 10.2 m wide, less the corners where the inner side tapers, and reaches from the deck to z = 8.5.
    x = np.linspace(19.2, 66.6, 4741)
    breadths = 2 * np.interp(x, [15, 22.2, 61.2, 68.4], [3.3, 5.1, 5.1, 2.8]) * ((x < 42) | (x > 44.4))
    hatchways = np.trapezoid(breadths * (8.5 - form.main_deck(x)), x)
    assert tanks.moulded_volume.sum() == approx(ship.hull.volume + hatchways, rel=5e-4)


def test_the_four_conditions_pass_with_no_warning_and_the_deepest_is_on_the_summer_load_line(ship):
    result = hullgeom.intact_stability(ship)
    assert result.passed
    assert not warnings_of(result)
    conditions = {row["name"]: row["displacement"] for row in result.to_records()}
    assert list(conditions) == ["loaded departure", "loaded arrival", "ballast departure", "ballast arrival"]
    assert conditions["loaded departure"] == approx(hullgeom.hydrostatics(ship, draft=form.DRAFT).displacement, abs=2)
