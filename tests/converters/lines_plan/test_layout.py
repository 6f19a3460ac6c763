"""Where the parts of a lines plan lie on the paper, and how large they are."""

import numpy as np
import pytest
import shapely
from pytest import approx

import hullgeom
from hullgeom.converters.lines_plan.read.long_views import RATIOS
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.converters.lines_plan.write.curves import Wanted, lines_of
from hullgeom.converters.lines_plan.write.layout import ENLARGEMENTS, PAPERS, lay_out
from hullgeom.converters.lines_plan.write.sheet_files import write_picture
from shapes import box, box_mesh, hull_of

SHAPES = {
    "slender": lambda: box((0, -10, 0), (300, 10, 15)),
    "tubby": lambda: box((0, -6, 0), (24, 6, 6)),
    "flat": lambda: box((0, -8, 0), (30, 8, 2)),
    "deep": lambda: box((-1, -1.7, -2.2), (10, 1.7, 1.3)),
    "lopsided": lambda: box((0, -2, 0), (40, 6, 4)),
    "catamaran": lambda: hull_of(box_mesh((0, 4, 0), (40, 7, 4)), box_mesh((0, -7, 0), (40, -4, 4))),
}


def extent(sheet, layer):
    """The width and the height of a layer's curves on the paper, in mm."""
    return 1000 * np.ptp(np.concatenate([line for line, _ in sheet.strokes[layer]]), axis=0) / sheet.scale


@pytest.mark.parametrize("enlarged", [False, True])
@pytest.mark.parametrize("paper", [pytest.param(p, marks=[] if p == "A3" else pytest.mark.long) for p in PAPERS])
@pytest.mark.parametrize("shape", SHAPES)
def test_all_lies_within_the_frame_and_no_part_or_label_lies_on_another(shape, paper, enlarged):
    hull = SHAPES[shape]()
    sheet = lay_out(hull, lines_of(hull, Wanted()), paper, enlarge_body_plan=enlarged)
    frame, foot, _ = (shapely.LineString(line).envelope for line, _ in sheet.strokes["FRAME"])
    labels = np.array([shapely.box(*label.box()) for label in sheet.labels])
    lines = [shapely.LineString(line) for strokes in sheet.strokes.values() for line, _ in strokes]
    assert frame.within(shapely.box(*sheet.bounds().ravel()))
    assert shapely.covers(frame.buffer(1e-9), [*labels, *lines]).all()
    assert not shapely.STRtree(labels).query(labels, "overlaps").size
    assert {"PROFILE", "LINES PLAN", "Enclosed volume"} <= {label.text for label in sheet.labels}

    # A view is a net of grid lines, so views that touched would count as one.
    grid = shapely.MultiLineString([line for line, _ in sheet.strokes["GRID"]])
    views = shapely.envelope(shapely.get_parts(grid.buffer(sheet.text_height / 2)))
    assert len(views) == 3
    ruling = shapely.MultiLineString([line for line, _ in sheet.strokes["TABLES"]]) - foot.buffer(1e-9)
    parts = [*views, foot, ruling.envelope]
    assert shapely.union_all(parts).area == approx(shapely.area(parts).sum())
    beside_the_views = labels[[not label.names_a_curve for label in sheet.labels]]
    assert not shapely.intersects(grid, beside_the_views).any()


def test_a_tanker_fills_a3_with_a_large_body_plan_its_whole_table_and_readable_lettering(tanker37000):
    plan = lines_of(tanker37000, Wanted())
    sheet = lay_out(tanker37000, plan, "A3", enlarge_body_plan=True)
    texts = [label.text for label in sheet.labels]
    assert extent(sheet, "PROFILE")[0] > 0.8 * 420
    assert extent(sheet, "STATIONS")[0] == approx(31_000 / 250)
    assert {"BODY PLAN 1:250", "Scale 1:500, body plan 1:250, on A3. In metres."} <= set(texts)
    assert {f"{x:.3f}" for x in plan.stations} <= set(texts)
    assert 1000 * min(label.height for label in sheet.labels) / sheet.scale == approx(1.8)


def test_an_enlarged_body_plan_has_its_grid_at_its_own_scale(barge):
    sheet = lay_out(barge, lines_of(barge, Wanted(waterlines=[2, 5])), enlarge_body_plan=True)
    sections = np.concatenate([line for line, _ in sheet.strokes["STATIONS"]])
    (_, keel), (width, _) = sections.min(axis=0), np.ptp(sections, axis=0)
    marks = {m.positions[0]: line[0, 1] for line, m in sheet.strokes["GRID"] if m and m.role == Role.WATERLINE}
    assert width > 20
    assert marks == approx({z: keel + z * width / 20 for z in (2, 5)})


def test_the_reader_of_drawings_knows_every_enlargement():
    assert {1 / times for times in ENLARGEMENTS} <= set(RATIOS)


@pytest.mark.long
@pytest.mark.parametrize("suffix", [".pdf", ".svg"])
def test_a_print_with_an_enlarged_body_plan_reads_back_with_no_warning(tanker1450, tmp_path, suffix):
    sheet = lay_out(tanker1450, lines_of(tanker1450, Wanted()), enlarge_body_plan=True)
    assert extent(sheet, "STATIONS")[0] > 2 * 12_800 / sheet.scale
    write_picture(sheet, path := tmp_path / f"a{suffix}")
    back = hullgeom.load(path)
    assert back.volume == approx(tanker1450.volume, rel=1e-3)
    assert not [finding for finding in back.findings if finding.severity == "warning"]
