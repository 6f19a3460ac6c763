"""Solids from CAD programs: open boats, solids that touch, and faces that give no patch."""

import numpy as np
import OCP
import pytest
from pytest import approx

import hullgeom
from hullgeom.converters.cad import faces
from hullgeom.converters.cad.occ import compound_of, explored, set_options
from hullgeom.converters.contents import Contents
from hullgeom.converters.packing import pack
from hullgeom.core.load_options import LoadOptions
from hullgeom.geometry.hull import closed_hull
from hullgeom.geometry.nurbs.patch import Trim
from hullgeom.geometry.nurbs.trimming import BadPatch, in_order
from hullgeom.io.models import close_model
from shapes import codes, message, warnings_of
from surfaces import whole

MAKE, POINT = OCP.BRepPrimAPI, OCP.gp.gp_Pnt


def block(x, y, z):
    return MAKE.BRepPrimAPI_MakeBox(POINT(x[0], -y, z[0]), POINT(x[1], y, z[1])).Shape()


def tube(x, radius, z=0.0):
    axis = OCP.gp.gp_Ax2(POINT(x[0], 0, z), OCP.gp.gp_Dir(1, 0, 0), OCP.gp.gp_Dir(0, 0, 1))
    return MAKE.BRepPrimAPI_MakeCylinder(axis, radius, x[1] - x[0]).Shape()


def cut(shape, tool):
    return OCP.BRepAlgoAPI.BRepAlgoAPI_Cut(shape, tool).Shape()


def together(*shapes):
    return compound_of(shapes)


def load_shapes(*shapes, **options):
    """The hull of shapes in metres, as a reader hands them on."""
    parts = tuple(faces.part_of([], explored(shape, "Face"), 1.0, "a face") for shape in shapes)
    model = close_model("model", Contents(parts, 1.0), LoadOptions(**options))
    kept = {key: getattr(model, key) for key in ("patches", "findings", "provenance")}
    return closed_hull(model.vertices, model.faces, name="model", ap=0.0, fp=1.0, **kept)


def trough(wall=0.1):
    """Half a cylinder of radius 1 and length 6, hollowed out from above."""
    return cut(cut(tube((0, 6), 1), block((-1, 7), 2, (0, 2))), tube((wall, 6 - wall), 1 - wall))


def with_a_mast():
    axis = OCP.gp.gp_Ax2(POINT(3, 0, -0.95), OCP.gp.gp_Dir(0, 0, 1))
    return OCP.BRepAlgoAPI.BRepAlgoAPI_Fuse(trough(), MAKE.BRepPrimAPI_MakeCylinder(axis, 0.1, 4.95).Shape()).Shape()


def test_an_open_boat_is_exact_and_goes_out_as_one_solid(tmp_path):
    hull = load_shapes(trough())
    result = hullgeom.hydrostatics(hull, -0.5, exact=True)
    segment = np.pi / 3 - np.sqrt(3) / 4
    assert (result.volume, result.wetted_area) == approx((6 * segment, 4 * np.pi + 2 * segment), rel=1e-9)
    assert (whole(hull).volume, whole(hull).wetted_area) == approx((3 * np.pi, 7 * np.pi + 12), rel=1e-9)
    assert [finding.code for finding in hullgeom.save(hull, tmp_path / "a.step")] == ["left-out"]
    again = hullgeom.load(tmp_path / "a.step")
    assert (whole(again).volume, "well" in codes(again)) == (approx(3 * np.pi, rel=1e-7), False)


def test_an_open_boat_with_a_mast_has_an_exact_answer_and_reads_back(tmp_path):
    hull, volume = load_shapes(with_a_mast()), 3 * np.pi + 0.04 * np.pi
    assert (hull.volume, whole(hull).volume) == approx((volume, volume), rel=1e-4)
    hullgeom.save(hull, tmp_path / "a.igs")
    assert hullgeom.load(tmp_path / "a.igs").volume == approx(volume, rel=2e-4)


@pytest.mark.parametrize("miss", [-0.002, -1e-5, 0, 1e-5, 0.002])
def test_a_casing_that_nearly_matches_its_hull_is_united_with_it(miss):
    hull = load_shapes(tube((0, 40), 3), cut(block((0, 40), 1.8, (2, 4)), tube((-1, 41), 3 + miss)))
    angle = np.arcsin(0.6)
    section = 9 * np.pi + 3.6 * 4 - 9 * angle - 1.8 * 2.4
    girth = 3 * (2 * np.pi - 2 * angle) + 3.6 + 2 * 1.6
    result = hullgeom.hydrostatics(hull, 5)
    assert (result.volume, result.wetted_area) == approx((40 * section, 40 * girth + 2 * section), rel=2e-4)
    assert (warnings_of(hull), "united" in codes(hull)) == ([], True)


def test_blocks_of_one_hull_are_united_when_read_from_step(tmp_path):
    writer = OCP.STEPControl.STEPControl_Writer()
    set_options({"write.step.unit": "MM"})
    blocks = together(tube((0, 20000), 3000), tube((20000.4, 30000), 3000.2), tube((30000, 40000), 3000))
    writer.Transfer(blocks, OCP.STEPControl.STEPControl_AsIs)
    writer.Write(str(tmp_path / "a.step"))
    result = hullgeom.hydrostatics(hullgeom.load(tmp_path / "a.step"), 0)
    assert (result.volume, result.wetted_area) == approx((180 * np.pi, 129 * np.pi), rel=2e-4)


def test_the_instances_of_a_face_are_read_once_and_as_each_would_be_alone(monkeypatch):
    shape, move = with_a_mast(), OCP.gp.gp_Trsf()
    move.SetRotation(OCP.gp.gp_Ax1(POINT(1, 9, 2), OCP.gp.gp_Dir(1, 2, 3)), 1.0)
    instances = [shape, shape.Moved(OCP.TopLoc.TopLoc_Location(move)), shape.Reversed()]
    alone = [faces.part_of([], explored(instance, "Face"), 1.0, "a face") for instance in instances]
    known, read, patch_of = {}, [], faces.patch_of
    monkeypatch.setattr(faces, "patch_of", lambda face: read.append(face) or patch_of(face))
    shared = [faces.part_of([], explored(instance, "Face"), 1.0, "a face", known=known) for instance in instances]
    assert (pack(shared), len(read)) == (pack(alone), 2 * len(alone[0].patches))


def test_a_long_flat_face_is_meshed_from_side_to_side():
    ellipse = OCP.gp.gp_Elips(OCP.gp.gp_Ax2(), 20, 2)
    wire = OCP.BRepBuilderAPI.BRepBuilderAPI_MakeWire(OCP.BRepBuilderAPI.BRepBuilderAPI_MakeEdge(ellipse).Edge()).Wire()
    bottom = OCP.BRepBuilderAPI.BRepBuilderAPI_MakeFace(wire).Face()
    hull = load_shapes(MAKE.BRepPrimAPI_MakePrism(bottom, OCP.gp.gp_Vec(0, 0, 3)).Shape())
    assert hull.volume == approx(120 * np.pi, rel=1e-4)
    assert np.ptp(hull.vertices[hull.faces][..., 0], axis=1).max() < 2


def test_a_patch_inside_another_body_is_no_part_of_the_exact_area():
    hull = load_shapes(block((0, 100), 10, (0, 10)), block((40, 60), 1, (-2, 3)))
    assert hullgeom.hydrostatics(hull, 5, exact=True).wetted_area == approx(3200 + 88)


def test_a_turn_that_starts_a_hair_past_zero_is_a_whole_turn():
    surface = OCP.Geom.Geom_CylindricalSurface(OCP.gp.gp_Ax3(), 3150)
    face = OCP.BRepBuilderAPI.BRepBuilderAPI_MakeFace(surface, 4.1389e-13, 6.28318530718, -500, 0, 1e-7).Face()
    patch = faces.patch_of(face)
    points = patch.evaluate(*(np.linspace(knots[0], knots[-1], 41) for knots in patch.knots))
    assert np.ptp(points, axis=(0, 1)) == approx((6300, 6300, 500), rel=5e-3)


def line(start, end):
    return Trim(np.array([start, end], dtype=float), np.array([0.0, 0.0, 1.0, 1.0]), 1)


@pytest.mark.parametrize(
    "top",
    [
        [((1, 1), (0.5, 1)), ((0.5, 1 + 1e-7), (0.5, 0.9)), ((0.5, 0.9), (0.5, 1)), ((0.5, 1), (0, 1))],
        [((0, 1), (1, 1))],
    ],
    ids=["spike", "backward"],
)
def test_a_loop_may_have_a_spike_or_an_edge_that_runs_backward(top):
    loop = in_order([line(*ends) for ends in (((0, 0), (1, 0)), ((1, 0), (1, 1)), *top, ((0, 1), (0, 0)))])
    starts, ends = (np.array([trim.control[k] for trim in loop]) for k in (0, -1))
    assert (len(loop), np.roll(starts, -1, axis=0)) == (3 + len(top), approx(ends, abs=1e-6))


class TestAStubbornFace:
    @pytest.fixture(params=["no patch", "a part of it"])
    def stubborn(self, request, monkeypatch):
        """Makes our reading of every cylinder fail, with an error or in silence."""
        patch_of = faces.patch_of

        def failing(face):
            surface = OCP.BRep.BRep_Tool.Surface_s(face)
            if not isinstance(surface, OCP.Geom.Geom_CylindricalSurface):
                return patch_of(face)
            if request.param == "no patch":
                raise BadPatch("trimming curves do not form a closed loop")
            return patch_of(OCP.BRepBuilderAPI.BRepBuilderAPI_MakeFace(surface, 0, 2, 0, 10, 1e-7).Face())

        monkeypatch.setattr(faces, "patch_of", failing)

    def test_is_meshed_by_open_cascade_with_a_note(self, stubborn):
        hull = load_shapes(tube((0, 10), 3))
        assert (hull.volume, whole(hull).volume) == approx((90 * np.pi, 90 * np.pi), rel=2e-4)
        assert "Open CASCADE meshed 1 face" in message(hull, "faceted")
        assert warnings_of(hull) == []

    def test_is_named_first_if_that_fails_too(self, monkeypatch):
        patch_of = faces.patch_of

        def failing(face):
            if isinstance(OCP.BRep.BRep_Tool.Surface_s(face), OCP.Geom.Geom_CylindricalSurface):
                raise BadPatch("surface has no NURBS form")
            return patch_of(face)

        monkeypatch.setattr(faces, "patch_of", failing)
        monkeypatch.setattr(faces, "faceted", lambda *_: None)
        with pytest.raises(
            hullgeom.GeometryError, match=r"^model cannot be closed: 1 face could not be read.*As a result"
        ):
            load_shapes(cut(tube((0, 10), 3), block((-1, 11), 4, (0, 4))))
