"""Sections as DXF entities, in space and in a body plan, and as IGES and Rhino curves."""

import math
from itertools import product

import ezdxf
import numpy as np
import pytest
import rhino3dm
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom.converters.cad.occ import OCP
from hullgeom.geometry.wireframe.joining import joined
from shapes import codes, message, warnings_of

ARC = np.linspace(-math.pi / 2, 0, 13)
HALF_CIRCLE = np.column_stack([2 * np.cos(ARC), 2 + 2 * np.sin(ARC)])
ROOT_HALF = math.sqrt(0.5)
# Each draws a quarter of a circle of radius 2 from (0, 0) to (2, 2), at an elevation.
QUARTERS = {
    "arc": lambda space, z: space.add_arc((0, 2, z), 2, 270, 360),
    "arc seen from behind": lambda space, z: space.add_arc(
        (0, 2, -z), 2, 180, 270, dxfattribs={"extrusion": (0, 0, -1)}
    ),
    "ellipse": lambda space, z: space.add_ellipse((0, 2, z), (0, -2, 0), 1, 0, math.pi / 2),
    "bulge": lambda space, z: space.add_lwpolyline(
        [(0, 0, math.tan(math.pi / 8)), (2, 2, 0)], "xyb", dxfattribs={"elevation": z}
    ),
    "old bulge": lambda space, z: space.add_polyline2d(
        [(2, 2, -math.tan(math.pi / 8)), (0, 0, 0)], "xyb", dxfattribs={"elevation": (0, 0, z)}
    ),
    "control points": lambda space, z: space.add_rational_spline(
        [(0, 0, z), (2, 0, z), (2, 2, z)], [1, ROOT_HALF, 1], 2
    ),
    "fit points": lambda space, z: space.add_spline([(*point, z) for point in HALF_CIRCLE]),
    "lines": lambda space, z: [
        space.add_line((*HALF_CIRCLE[k], z), (*HALF_CIRCLE[k + 1], z)) for k in np.random.default_rng(1).permutation(12)
    ],
}


@pytest.fixture
def drawing(tmp_path):
    document = ezdxf.new(units=6)

    def load(**options):
        document.saveas(tmp_path / "a.dxf")
        return hullgeom.load(tmp_path / "a.dxf", **options)

    load.document, load.space = document, document.modelspace()
    return load


@pytest.mark.parametrize("kind", QUARTERS)
def test_each_kind_of_entity_gives_a_half_cylinder_when_stacked(drawing, kind):
    for z in (30, 0, 15):
        QUARTERS[kind](drawing.space, z)
    assert drawing().volume == approx(60 * math.pi, rel=2e-4)


@pytest.mark.long
def test_elevations_are_station_numbers_if_a_length_is_given(drawing):
    for z in range(11):
        QUARTERS["arc"](drawing.space, z)
    assert (drawing().lpp, warnings_of(drawing())) == (approx(10), ["stations"])
    assert drawing(lpp=50).volume == approx(100 * math.pi, rel=2e-4)
    assert drawing(stations_at=range(0, 31, 3)).volume == approx(60 * math.pi, rel=2e-4)


def test_sections_in_nested_and_mirrored_blocks_come_out_in_their_places(drawing):
    QUARTERS["arc"](drawing.document.blocks.new("A"), 0)
    drawing.document.blocks.new("B").add_blockref("A", (0, 0, 10), dxfattribs={"xscale": -1})
    for z in (-10, 5, 20):
        drawing.space.add_blockref("B", (0, 0, z))
    assert drawing().bounds.ravel() == approx([0, -2, 0, 30, 2, 2], abs=1e-6)


def test_blocks_that_nest_too_deep_or_expand_too_far_are_refused(drawing):
    QUARTERS["arc"](drawing.document.blocks.new("0"), 0)
    for k in range(1, 60):
        block = drawing.document.blocks.new(str(k))
        for _ in range(2):
            block.add_blockref(str(k - 1), (0, 0))
    drawing.space.add_blockref("30", (0, 0))
    with pytest.raises(hullgeom.InputError, match="objects in its blocks; the limit"):
        drawing()
    drawing.space.add_blockref("59", (0, 0))
    with pytest.raises(hullgeom.InputError, match="more than 50 deep"):
        drawing()


def body_plan(space, at=0.0, layer="ST {}"):
    """Half ellipses about a centreline, whose areas give a volume of 100π/3 for a length of 20."""
    for k in range(11):
        y = 2 * (1 - (k / 5 - 1) ** 2 / 2) * (1 if k > 4 else -1)
        points = HALF_CIRCLE * (y / 2, 1) + (at, 7)
        space.add_lwpolyline(points.tolist(), dxfattribs={"layer": layer.format(k)})


def test_layers_name_the_stations_of_a_body_plan(drawing):
    body_plan(drawing.space)
    found = drawing(lpp=20, units="m", baseline=6)
    assert (found.volume, found.bounds[0, 2], warnings_of(found)) == (
        approx(100 * math.pi / 3, rel=1e-3),
        1,
        ["overhang"],
    )


def test_a_drawing_whose_lines_are_padded_with_spaces_reads_like_a_clean_one(drawing, tmp_path):
    body_plan(drawing.space)
    clean = drawing(lpp=20, units="m")
    (tmp_path / "b.dxf").write_text((tmp_path / "a.dxf").read_text().replace("\n", "  \n"))
    assert hullgeom.load(tmp_path / "b.dxf", lpp=20, units="m").volume == clean.volume


@pytest.mark.long
def test_of_two_body_plans_the_options_choose_one(drawing):
    body_plan(drawing.space)
    body_plan(drawing.space, 30)
    assert "`window`" in message(drawing(lpp=20, units="m"), "views")
    for option in ({"window": (20, 0, 40, 20)}, {"centreline": 30}):
        assert "x = 30 " in message(drawing(lpp=20, units="m", **option), "views")


@pytest.mark.long
def test_a_deck_line_that_starts_at_a_section_s_top_and_a_camber_are_no_part_of_the_shell(drawing):
    tops = [(4 - (k / 5) ** 2, 4 + (k / 5) ** 2) for k in range(6)]
    for side, k in [(-1, 0), *product((-1, 1), range(1, 6))]:
        drawing.space.add_lwpolyline([(0, 0), (side * tops[k][0], 0.5), (side * tops[k][0], tops[k][1])])
    plain = drawing(lpp=20, units="m").volume
    drawing.space.add_lwpolyline([(-y, z) for y, z in tops])
    assert drawing(lpp=20, units="m").volume == approx(plain)
    drawing.space.delete_entity(drawing.space[-1])
    cambered = drawing(lpp=20, units="m", camber=0.16).volume
    drawing.space.add_lwpolyline([(-y, 4.16 - y**2 / 100) for y in np.linspace(4, 0, 9)])
    assert drawing(lpp=20, units="m").volume == approx(cambered)


def test_stations_that_do_not_match_the_sections_are_refused(drawing):
    body_plan(drawing.space, layer="0")
    assert drawing(stations_at=range(0, 21, 2), units="m").volume == approx(100 * math.pi / 3, rel=1e-3)
    with pytest.raises(hullgeom.InputError, match="has 6 sections, but `stations_at` gives 3"):
        drawing(stations_at=[0, 1, 2], units="m")


def test_a_drawing_without_sections_and_a_damaged_curve_are_named(drawing):
    drawing.space.add_circle((0, 0), 3)
    with pytest.raises(hullgeom.InputError, match=r"no body plan was found.*`centreline`"):
        drawing()
    body_plan(drawing.space, 30)
    drawing.space.add_line((0, 0), (math.inf, 0))
    assert "lost-curve" in codes(drawing(lpp=20, units="m"))


@pytest.mark.long
def test_section_curves_in_iges_and_rhino_files_are_lofted(tmp_path):
    writer, model = OCP.IGESControl.IGESControl_Writer("MM", 0), rhino3dm.File3dm()
    model.Settings.ModelUnitSystem = rhino3dm.UnitSystem.Millimeters
    for x in (0, 15000, 30000):
        points = [(x, 0, 0), (x, 2000 * ROOT_HALF, 2000 * (1 - ROOT_HALF)), (x, 2000, 2000)]
        arc = OCP.GC.GC_MakeArcOfCircle(*(OCP.gp.gp_Pnt(*point) for point in points)).Value()
        writer.AddShape(OCP.BRepBuilderAPI.BRepBuilderAPI_MakeEdge(arc).Edge())
        model.Objects.AddArc(rhino3dm.Arc(*(rhino3dm.Point3d(*point) for point in points)))
    writer.Write(str(tmp_path / "a.igs"))
    model.Write(str(tmp_path / "a.3dm"))
    assert [hullgeom.load(tmp_path / name).volume for name in ("a.igs", "a.3dm")] == approx(
        [60 * math.pi] * 2, rel=2e-4
    )


@given(st.integers(0, 1000))
def test_curves_that_share_an_end_are_joined_again_from_shuffled_pieces(seed):
    random = np.random.default_rng(seed)
    curves = [HALF_CIRCLE * (width, 1) for width in (1, 1.5, 2)]
    pieces = []
    for curve in curves:
        ends = np.unique([0, *random.integers(1, 12, 4), 12])
        pieces += [curve[ends[k] : ends[k + 1] + 1][:: random.choice([1, -1])] for k in range(len(ends) - 1)]
    chains = joined(
        [pieces[k] + random.uniform(-1e-4, 1e-4, 2) for k in random.permutation(len(pieces))], 1e-3, is_a_sheet=True
    )
    assert sorted(round(chain[:, 0].max(), 2) for chain in chains) == [2, 3, 4]
    assert [len(chain) for chain in chains] == [13] * 3
