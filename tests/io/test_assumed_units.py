"""A file with no unit says how it was read, and how large that makes it."""

import pytest
import trimesh
from hull_forms import boat, mesh_of

import hullgeom
from hullgeom.converters.contents import Contents, ModelPart
from hullgeom.core.findings import Finding
from hullgeom.core.load_options import LoadOptions
from hullgeom.io.models import close_model
from hullgeom.io.size_findings import with_the_size
from shapes import ROOT, codes, message, warnings_of

BOX = [(x, y, z) for x in (0, 80) for y, z in ((0, 0), (6, 0), (6, 5))]


@pytest.fixture
def boat_file(tmp_path):
    def write(factor):
        trimesh.Trimesh(*mesh_of(boat())).apply_scale(factor).export(tmp_path / "boat.stl")
        return tmp_path / "boat.stl"

    return write


@pytest.mark.parametrize(
    ("factor", "options", "code", "said"),
    [
        (1, {}, "no-unit", "read in metres. That makes the hull 10 m long, 3 m wide and 1.9 m deep."),
        (20, {}, "units", "200 m long, 60 m wide and 38 m deep. If it is a model for 3D printing, of 200 mm"),
        (1, {"scale": 20}, "no-unit", "in metres and scaled by 20. That makes the hull 200 m long"),
    ],
)
def test_a_mesh_without_a_unit_has_one_note_of_its_size(boat_file, factor, options, code, said):
    hull = hullgeom.load(boat_file(factor), **options)
    assert (codes(hull), warnings_of(hull), said in message(hull, code)) == ([code], [], True)


def test_a_given_unit_a_signed_file_and_arrays_need_no_note(boat_file, barge_stl):
    for hull in (hullgeom.load(boat_file(20), units="m"), hullgeom.load(barge_stl), hullgeom.load(mesh_of(boat()))):
        assert codes(hull) == []


@pytest.mark.parametrize("options", [{}, {"units": "ft"}])
def test_an_impossible_size_names_the_units_that_would_fit(boat_file, options):
    hull = hullgeom.load(boat_file(1000), **options)
    assert codes(hull) == warnings_of(hull) == ["units"]
    assert '100 m with `units="cm"`, 10 m with `units="mm"`, 254 m with `units="in"`.' in message(hull, "units")


def test_a_reader_s_own_finding_gains_the_size_and_is_not_repeated(barge):
    doubt, options = Finding("units", "warning", "Metres were assumed."), LoadOptions()
    model = close_model("a", Contents((ModelPart(corners=barge.vertices[barge.faces]),), findings=(doubt,)), options)
    [found] = with_the_size(barge, model, options, is_a_file=True)
    assert found.message == "Metres were assumed. As read, the hull is 100 m long, 20 m wide and 10 m deep."


def test_a_drawing_gives_its_size_with_its_scale():
    hull = hullgeom.load(ROOT / "samples" / "ferry60" / "body_plan.dxf", lpp=60, tolerance=0.01)
    assert "11.5 m wide" in message(hull, "scale") and "no-unit" not in codes(hull)


def test_a_table_has_the_note_unless_a_heading_or_its_cells_name_a_unit(table):
    assert "80 m long, 12 m wide and 5 m deep" in message(hullgeom.load(table(BOX)), "no-unit")
    assert "no-unit" in codes(hullgeom.load(table("x,0,5\n0,6,6\n80,6,6\n")))
    for text in (
        "x [m],y [m],z [m]\n" + "".join(f"{x},{y},{z}\n" for x, y, z in BOX),
        "x,y,z\n" + "".join(f"{x} m,{y} m,{z} m\n" for x, y, z in BOX),
        "x,y,z\n" + "".join(f"{x}-0-0,{y}-0-0,{z}-0-0\n" for x, y, z in BOX),
        "All dimensions in m\nx,0,5\n0,6,6\n80,6,6\n",
    ):
        assert "no-unit" not in codes(hullgeom.load(table(text)))
