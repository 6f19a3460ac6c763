import dataclasses
from itertools import combinations

import ezdxf
import numpy as np
import pytest
import shapely
from pytest import approx

import hullgeom
from hullgeom.converters.lines_plan.curves import lines_of
from hullgeom.converters.lines_plan.sheet import lay_out
from shapes import box, box_mesh, hull_of


def test_the_dxf_has_its_units_layers_and_labels_and_passes_the_audit(tanker1450, tmp_path):
    hullgeom.save(tanker1450, tmp_path / "a.dxf")
    document = ezdxf.readfile(tmp_path / "a.dxf")
    space = document.modelspace()
    assert not document.audit().has_errors
    assert document.units == ezdxf.units.M
    layers = {"GRID", "STATIONS", "WATERLINES", "BUTTOCKS", "KNUCKLES", "DECK_EDGE", "PROFILE", "LABELS"}
    assert {entity.dxf.layer for entity in space} == layers
    assert {"BODY PLAN", "PROFILE", "HALF-BREADTH PLAN", "WL 3", "B 2", "20"} <= {
        t.dxf.text for t in space.query("TEXT")
    }
    (profile,) = space.query('LWPOLYLINE[layer=="PROFILE"]')
    assert profile.closed
    assert shapely.Polygon(profile.get_points("xy")).bounds == approx(tanker1450.bounds[:, ::2].ravel(), abs=1e-3)


def test_each_cut_is_one_joined_curve_on_the_hull(wigley):
    plan = lines_of(wigley, [25], [3.125], [2])
    for (line,) in (plan.stations[25], plan.waterlines[3.125], plan.buttocks[2]):
        x, y, z = line.T
        assert y == approx(5 * (1 - (x / 50 - 1) ** 2) * (1 - (1 - np.minimum(z, 6.25) / 6.25) ** 2), abs=0.01)
    assert np.ptp(plan.waterlines[3.125][0][:, 0]) == approx(100)
    assert len(plan.deck_edges) == 1
    assert not plan.knuckles


def test_the_baseline_has_a_waterline_only_round_a_flat_bottom(series60, tanker1450):
    (flat,) = lines_of(series60, None, None, None).waterlines[0]
    assert flat[:, 1].max() == approx(8.5, abs=0.15)
    assert lines_of(tanker1450, None, None, None).waterlines[0] == []


def test_the_fore_body_is_on_the_right_and_the_aft_body_on_the_left(series60):
    sheet = lay_out(series60, lines_of(series60, [13, 117], None, None))
    centre = next(label.x for label in sheet.labels if label.text == "CL" and label.y > -5)
    aft, fore = (line[:, 0] - centre for line in sheet.lines["STATIONS"])
    assert (aft.min(), aft.max(), fore.min(), fore.max()) == approx((-8.96, 0, 0, 8.9))


def test_labels_do_not_lie_on_each_other(series60):
    boxes = [shapely.box(*label.box()) for label in lay_out(series60, lines_of(series60, None, None, None)).labels]
    assert len(boxes) > 100
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


def test_an_asymmetric_hull_is_drawn_whole_and_a_catamaran_has_a_profile():
    (line,) = lines_of(box((0, -2, 0), (40, 6, 4)), None, [1], None).waterlines[1]
    assert (line[:, 1].min(), line[:, 1].max()) == (-2, 6)
    plan = lines_of(hull_of(box_mesh((0, 4, 0), (40, 7, 4)), box_mesh((0, -7, 0), (40, -4, 4))), None, None, None)
    assert plan.symmetric
    assert np.ptp(plan.profile[0], axis=0).tolist() == [40, 0, 4]


@pytest.mark.parametrize(("suffix", "start"), [(".pdf", b"%PDF"), (".png", b"\x89PNG"), (".svg", b"<?xml")])
def test_pictures_are_written_with_any_name(barge, tmp_path, suffix, start):
    hullgeom.save_lines(dataclasses.replace(barge, name="$\\frac$ <b>\n"), tmp_path / f"a{suffix}")
    assert (tmp_path / f"a{suffix}").read_bytes().startswith(start)


def test_a_cut_outside_the_hull_is_refused(barge, tmp_path):
    with pytest.raises(hullgeom.InputError, match="waterlines, with z from 0 to 10"):
        hullgeom.save_lines(barge, tmp_path / "a.dxf", waterlines=[5, 11])
