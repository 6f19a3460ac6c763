import dataclasses
from itertools import combinations

import ezdxf
import numpy as np
import pytest
import shapely
from pytest import approx

import hullgeom
from hullgeom.converters.lines_plan.write.curves import Wanted, lines_of
from hullgeom.converters.lines_plan.write.layout import lay_out
from shapes import box, box_mesh, hull_of


def test_the_dxf_has_its_units_layers_and_labels_and_passes_the_audit(tanker1450, tmp_path):
    hullgeom.save(tanker1450, tmp_path / "a.dxf")
    document = ezdxf.readfile(tmp_path / "a.dxf")
    space = document.modelspace()
    assert not document.audit().has_errors
    assert document.units == ezdxf.units.M
    layers = {entity.dxf.layer for entity in space}
    assert {"STATION 0", "STATION 9.6", "WATERLINE 3", "BUTTOCK 2", "PERPENDICULAR 64"} <= layers
    roles = {"STATION", "WATERLINE", "BUTTOCK", "PROFILE", "DECK", "KNUCKLE", "CENTRELINE", "BASELINE", "PERPENDICULAR"}
    assert {name.split()[0] for name in layers} == roles | {"GRID", "DIAGONALS", "LABELS", "TABLES", "FRAME"}
    assert {"BODY PLAN", "PROFILE", "HALF-BREADTH PLAN", "WL 3", "B 2", "20"} <= {
        t.dxf.text for t in space.query("TEXT")
    }
    (profile,) = space.query('LWPOLYLINE[layer=="PROFILE"]')
    assert profile.closed
    assert shapely.Polygon(profile.get_points("xy")).bounds == approx(tanker1450.bounds[:, ::2].ravel(), abs=1e-3)


def test_each_cut_is_one_joined_curve_on_the_hull(wigley):
    plan = lines_of(wigley, Wanted([25], [3.125], [2]))
    for (line,) in (plan.stations[25], plan.waterlines[3.125], plan.buttocks[2]):
        x, y, z = line.T
        assert y == approx(5 * (1 - (x / 50 - 1) ** 2) * (1 - (1 - np.minimum(z, 6.25) / 6.25) ** 2), abs=0.01)
    assert np.ptp(plan.waterlines[3.125][0][:, 0]) == approx(100)
    assert len(plan.deck_edges) == 1
    assert not plan.knuckles


def test_the_baseline_has_a_waterline_only_round_a_flat_bottom(series60, tanker1450):
    (flat,) = lines_of(series60, Wanted()).waterlines[0]
    assert flat[:, 1].max() == approx(8.5, abs=0.15)
    assert lines_of(tanker1450, Wanted()).waterlines[0] == []


def test_the_fore_body_is_on_the_right_and_the_aft_body_on_the_left(series60):
    sheet = lay_out(series60, lines_of(series60, Wanted([13, 117])))
    centre = next(label.x for label in sheet.labels if label.text == "CL" and label.align == "center")
    aft, fore = (line[:, 0] - centre for line, _ in sheet.strokes["STATIONS"])
    assert (aft.min(), aft.max(), fore.min(), fore.max()) == approx((-8.96, 0, 0, 8.9))


def test_an_asymmetric_hull_is_drawn_whole_and_a_catamaran_has_a_profile():
    (line,) = lines_of(box((0, -2, 0), (40, 6, 4)), Wanted(waterlines=[1])).waterlines[1]
    assert (line[:, 1].min(), line[:, 1].max()) == (-2, 6)
    plan = lines_of(hull_of(box_mesh((0, 4, 0), (40, 7, 4)), box_mesh((0, -7, 0), (40, -4, 4))), Wanted())
    assert plan.symmetric
    assert np.ptp(plan.profile[5.5][0], axis=0).tolist() == [40, 0, 4]


@pytest.mark.long
@pytest.mark.parametrize(("suffix", "start"), [(".pdf", b"%PDF"), (".png", b"\x89PNG"), (".svg", b"<?xml")])
def test_pictures_are_written_with_any_name(barge, tmp_path, suffix, start):
    hullgeom.save_lines(dataclasses.replace(barge, name="$\\frac$ <b>\n"), tmp_path / f"a{suffix}")
    assert (tmp_path / f"a{suffix}").read_bytes().startswith(start)


def test_a_cut_outside_the_hull_is_refused(barge, tmp_path):
    with pytest.raises(hullgeom.InputError, match="waterlines, with z from 0 to 10"):
        hullgeom.save_lines(barge, tmp_path / "a.dxf", waterlines=[5, 11])


def test_the_paper_layout_shows_the_frame_at_a_standard_scale(series60, tmp_path):
    hullgeom.save_lines(series60, tmp_path / "a.dxf", paper="a2")
    document = ezdxf.readfile(tmp_path / "a.dxf")
    paper = document.layout("Lines plan")
    window = paper.query("VIEWPORT")[-1].dxf
    assert (paper.dxf.paper_width, paper.dxf.paper_height, window.view_height / window.height) == (
        594,
        420,
        approx(0.25),
    )
    assert "Scale 1:250 on A2. Dimensions in metres." in {text.dxf.text for text in document.modelspace().query("TEXT")}
    with pytest.raises(hullgeom.InputError, match=r"does not fit A2 at 1:100.*`drawing_scale=250`"):
        hullgeom.save_lines(series60, tmp_path / "a.dxf", paper="A2", drawing_scale=100)


def test_no_curve_is_drawn_twice_and_each_section_is_named(tanker37000):
    sheet = lay_out(tanker37000, lines_of(tanker37000, Wanted()))
    for strokes in sheet.strokes.values():
        lines = [shapely.LineString(line) for line, _ in strokes]
        assert all(line.length > 0 for line in lines)
        assert not any(a.hausdorff_distance(b) < 1e-4 for a, b in combinations(lines, 2))
    names = [label.text for label in sheet.labels if label.names_a_curve]
    assert {"0", "0.5", "3", "18", "19.5", "20"} <= set(names)
    assert any(name.endswith("-10") for name in names)


def test_a_diagonal_has_its_true_length(barge):
    plan = lines_of(barge, Wanted(diagonals=[4]))
    sheet = lay_out(barge, plan)
    assert np.ptp(sheet.strokes["DIAGONALS"][0].line[:, 1]) == approx(np.hypot(4, 4 / plan.fall))
