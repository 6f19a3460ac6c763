import gzip
import re
import subprocess
import sys

import numpy as np
import OCP
import pytest
import rhino3dm
from pytest import approx

import hullgeom
from hullgeom.converters.cad import read_cad
from hullgeom.converters.cad.occ import explored, set_options
from hullgeom.converters.cad.projection import trimmed_by_edges
from hullgeom.converters.cad.read_cad import _regular_iges
from hullgeom.converters.packing import pack
from hullgeom.converters.registry import WRITERS
from hullgeom.geometry.nurbs.patch import Trim, bezier_knots
from shapes import codes
from surfaces import cylinder, load_patches, plates, whole, wigley_side

MAKE, POINT = OCP.BRepPrimAPI, OCP.gp.gp_Pnt
WIGLEY = 25000 / 9


def across(x, z):
    return OCP.gp.gp_Ax2(POINT(x, -9000, z), OCP.gp.gp_Dir(0, 1, 0))


def barge_with_a_tunnel():
    """In mm. The tunnel is pierced by a shaft from above, which leaves trimmed cylinders and a cone."""
    shape = MAKE.BRepPrimAPI_MakeBox(POINT(0, -3000, 0), POINT(20000, 3000, 4000)).Shape()
    shaft = OCP.gp.gp_Ax2(POINT(15000, 0, 2000), OCP.gp.gp_Dir(0, 0, 1))
    for tool in (
        MAKE.BRepPrimAPI_MakeCylinder(across(15000, 2000), 1000, 18000),
        MAKE.BRepPrimAPI_MakeCone(shaft, 400, 700, 3000),
    ):
        shape = OCP.BRepAlgoAPI.BRepAlgoAPI_Cut(shape, tool.Shape()).Shape()
    return shape


def volume_of(shape):
    properties = OCP.GProp.GProp_GProps()
    OCP.BRepGProp.BRepGProp.VolumePropertiesGK_s(shape, properties, 1e-8, False, True)
    return properties.Mass() / 1e9


def read_by_occ(path):
    reader = OCP.IGESControl.IGESControl_Reader() if path.suffix == ".igs" else OCP.STEPControl.STEPControl_Reader()
    reader.ReadFile(str(path))
    reader.TransferRoots()
    return reader.OneShape()


def write_by_occ(shape, path, mode=0):
    if path.suffix == ".igs":
        writer = OCP.IGESControl.IGESControl_Writer("MM", mode)
        writer.AddShape(shape)
    else:
        writer = OCP.STEPControl.STEPControl_Writer()
        set_options({"write.step.unit": "MM"})
        writer.Transfer(shape, OCP.STEPControl.STEPControl_AsIs)
    writer.Write(str(path))
    return path


@pytest.fixture(scope="module")
def iges(tmp_path_factory):
    """A Wigley hull of trimmed plates, in feet."""
    folder = tmp_path_factory.mktemp("iges")
    hullgeom.save(
        load_patches(folder, plates(wigley_side(), 3, 2, 0), tolerance=1e-3), folder / "a.igs", out_units="ft"
    )
    return (folder / "a.igs").read_bytes()


@pytest.mark.parametrize(
    ("name", "mode"),
    [("a.igs", 0), pytest.param("b.igs", 1, marks=pytest.mark.long), pytest.param("a.step", 0, marks=pytest.mark.long)],
)
def test_trimmed_analytic_faces_give_open_cascade_s_volume_and_it_prints_nothing(tmp_path, capfd, name, mode):
    shape = barge_with_a_tunnel()
    path = write_by_occ(shape, tmp_path / name, mode)
    capfd.readouterr()
    hull = hullgeom.load(path)
    assert capfd.readouterr() == ("", "")
    assert codes(hull) == []
    assert whole(hull).volume == approx(volume_of(shape), rel=1e-7)


@pytest.mark.long
@pytest.mark.parametrize(("name", "unit"), [("a.igs", "in"), ("a.step", "m"), ("b.step", "ft")])
def test_written_surfaces_are_valid_in_open_cascade_and_read_back(tmp_path, name, unit):
    hull = load_patches(tmp_path, cylinder() if unit == "ft" else plates(wigley_side(), 2, 2, 0), tolerance=1e-3)
    assert hullgeom.save(hull, tmp_path / name, out_units=unit) == ()
    shape, volume = read_by_occ(tmp_path / name), whole(hull).volume
    assert OCP.BRepCheck.BRepCheck_Analyzer(shape).IsValid()
    assert (volume_of(shape), len(list(explored(shape, "Solid")))) == (approx(volume, rel=1e-6), name.endswith("step"))
    again = hullgeom.load(tmp_path / name)
    assert (codes(again), again.volume, whole(again).volume) == ([], approx(volume, rel=1e-4), approx(volume, rel=1e-7))


@pytest.mark.long
def test_units_overrides_the_flag_and_a_second_load_starts_no_child(table, iges, monkeypatch):
    path = table(gzip.compress(iges), "a.IGES.gz")
    first = hullgeom.load(path, tolerance=1e-3)
    monkeypatch.setattr("subprocess.Popen", None)
    assert hullgeom.load(path, units="m", tolerance=1e-2).lpp == approx(100 / 0.3048)
    monkeypatch.setattr("hullgeom.geometry.nurbs.sewing.sew_patches", None)
    again = hullgeom.load(path, tolerance=1e-3)
    assert (again.vertices == first.vertices).all()
    assert whole(again).volume == approx(WIGLEY, rel=1e-7)


@pytest.mark.parametrize(
    "change",
    [
        lambda text: text.replace(b"\n", b"\r\n\r\n") + b"\x1a",
        lambda text: text.replace(b"\n", b"\r"),
        lambda text: text.replace(b"\n", b""),
        lambda text: text.replace(b"\n", b"  \n"),
        lambda text: b"\xef\xbb\xbf" + text,
        lambda text: text.decode().encode("utf-16"),
    ],
)
def test_iges_as_editors_and_transfers_leave_it_reads_alike(iges, change):
    assert _regular_iges("a.igs", change(iges)) == _regular_iges("a.igs", iges)


@pytest.mark.parametrize(
    ("name", "change", "said"),
    [
        ("a.igs", lambda text: text[: len(text) // 2], "is truncated"),
        ("a.igs", lambda text: text[: 81 * 300] + text[81 * 302 :], "line 301: lines before it are missing"),
        ("a.igs", lambda text: b"", "is empty"),
        ("a.igs", lambda text: b"ISO-10303-21;\nHEADER;\n", "is not an IGES file. It looks like a STEP file"),
        ("a.stp", lambda text: text, "is not a STEP file. It looks like an IGES file"),
        ("a.stp", lambda text: b"ISO-10303-21;\nHEADER;\n", "is truncated"),
        ("a.3dm", lambda text: b"<!DOCTYPE html><html>", "is not a Rhino file. It looks like a web page"),
        ("a.3dm", lambda text: b"3D Geometry File Format       80" + bytes(99), "is truncated"),
    ],
)
def test_a_bad_cad_file_is_refused_by_name_and_cause(table, iges, name, change, said):
    with pytest.raises(hullgeom.InputError, match=f"{name}.*{said}"):
        hullgeom.load(table(change(iges), name))


@pytest.mark.long
def test_a_face_that_is_lost_in_reading_is_reported(tmp_path, table):
    text = write_by_occ(barge_with_a_tunnel(), tmp_path / "a.step").read_text()
    broken = re.sub(r"(#\d+) = CONICAL_SURFACE\(.*?\);", r"\1 = CARTESIAN_POINT('',(0.,0.,0.));", text, flags=re.S)
    assert "lost-face" in codes(hullgeom.load(table(broken, "b.step"), tolerance=1e-2))


def test_a_step_assembly_is_put_together_and_its_parts_can_be_chosen(tmp_path):
    text = OCP.TCollection.TCollection_ExtendedString
    document = OCP.TDocStd.TDocStd_Document(text("XmlXCAF"))
    shapes = OCP.XCAFDoc.XCAFDoc_DocumentTool.ShapeTool_s(document.Main())
    ship = shapes.NewShape()
    for name, size, places in (("Rümpf", (20000, 2000, 3000), (-5000, 3000)), ("Mast", (500, 500, 9000), (-250,))):
        part = shapes.AddShape(MAKE.BRepPrimAPI_MakeBox(*size).Shape(), False)
        OCP.TDataStd.TDataStd_Name.Set_s(part, text(name, True))
        for y in places:
            move = OCP.gp.gp_Trsf()
            move.SetTranslation(OCP.gp.gp_Vec(0, y, 0))
            shapes.AddComponent(ship, part, OCP.TopLoc.TopLoc_Location(move))
    shapes.UpdateAssemblies()
    writer = OCP.STEPCAFControl.STEPCAFControl_Writer()
    set_options({"write.step.unit": "MM"})
    writer.Transfer(document)
    writer.Write(str(tmp_path / "a.step"))
    assert hullgeom.load(tmp_path / "a.step").volume == approx(242.25)
    assert hullgeom.load(tmp_path / "a.step", layers="rümpf").bounds.ravel() == approx([0, -5, 0, 20, 5, 3])


@pytest.mark.long
def test_rhino_s_trimmed_faces_blocks_layers_and_units(tmp_path):
    model = rhino3dm.File3dm()
    model.Settings.ModelUnitSystem = rhino3dm.UnitSystem.Centimeters
    attributes = [rhino3dm.ObjectAttributes(), rhino3dm.ObjectAttributes()]
    for own, name in zip(attributes, ("Hull", "Sketch"), strict=True):
        layer = rhino3dm.Layer()
        layer.Name, layer.Visible = name, name == "Hull"
        own.LayerIndex = model.Layers.Add(layer)
    drum = rhino3dm.Brep.CreateFromCylinder(rhino3dm.Cylinder(rhino3dm.Circle(400), 300), True, True)
    block = model.InstanceDefinitions.Add("Drum", "", "", "", rhino3dm.Point3d(0, 0, 0), (drum,), (attributes[0],))
    for x in (0, 1000):
        placed = rhino3dm.InstanceReference(
            model.InstanceDefinitions[block].Id, rhino3dm.Transform.Translation(x, 0, 0)
        )
        model.Objects.AddInstanceObject(placed, attributes[0])
    model.Objects.AddSphere(rhino3dm.Sphere(rhino3dm.Point3d(0, 0, 2000), 100), attributes[1])
    model.Write(str(tmp_path / "a.3dm"))
    hull = hullgeom.load(tmp_path / "a.3dm", tolerance=1e-3)
    assert (codes(hull), whole(hull).volume) == (["left-out", "bodies"], approx(2 * 16 * 3 * np.pi, rel=1e-7))
    assert hullgeom.load(tmp_path / "a.3dm", layers="sketch", tolerance=1e-2).volume == approx(4 / 3 * np.pi, rel=1e-2)


def test_edges_in_space_trim_a_curved_surface(tmp_path):
    side, patches, nodes = wigley_side(), [], np.linspace(0, 1, 5)
    to_control = np.linalg.inv([[c * t**k * (1 - t) ** (4 - k) for k, c in enumerate((1, 4, 6, 4, 1))] for t in nodes])
    for plate in plates(side, 2, 2, 3):
        edges = [
            Trim(to_control @ side.at(t.evaluate(nodes)), bezier_knots(nodes[[0, -1]], 4), 4) for t in plate.trims[0]
        ]
        patches += trimmed_by_edges(side, [[(k, False) for k in range(4)]], dict(enumerate(edges)))
    assert whole(load_patches(tmp_path, patches, tolerance=1e-3)).volume == approx(WIGLEY, rel=1e-7)


@pytest.mark.long
def test_a_sphere_cut_across_its_seam_and_a_whole_cone_go_out_and_back_in(tmp_path):
    along = OCP.gp.gp_Dir(1, 0, 0)
    shape = MAKE.BRepPrimAPI_MakeSphere(POINT(2500, 0, 0), 2500).Shape()
    for part in (
        MAKE.BRepPrimAPI_MakeCylinder(OCP.gp.gp_Ax2(POINT(3000, 0, 0), along), 2000, 25000),
        MAKE.BRepPrimAPI_MakeCone(OCP.gp.gp_Ax2(POINT(28000, 0, 0), along), 2000, 0, 6000),
    ):
        shape = OCP.BRepAlgoAPI.BRepAlgoAPI_Fuse(shape, part.Shape()).Shape()
    hull = hullgeom.load(write_by_occ(shape, tmp_path / "a.step"))
    hullgeom.save(hull, tmp_path / "b.igs")
    volumes = [each.volume for each in (hull, hullgeom.load(tmp_path / "b.igs"))]
    assert (codes(hull), volumes) == ([], approx([volume_of(shape)] * 2, rel=1e-4))


def test_a_house_that_stands_on_the_deck_is_united_with_the_hull(tmp_path):
    builder, both = OCP.BRep.BRep_Builder(), OCP.TopoDS.TopoDS_Compound()
    builder.MakeCompound(both)
    for low, high in (((0, -4000, 0), (40000, 4000, 5000)), ((0, -4000, 5000), (10000, 4000, 8000))):
        builder.Add(both, MAKE.BRepPrimAPI_MakeBox(POINT(*low), POINT(*high)).Shape())
    hull = hullgeom.load(write_by_occ(both, tmp_path / "a.step"))
    assert (hull.volume, codes(hull)) == (approx(1840), ["united"])


def test_other_axes_do_not_read_the_file_again(table, iges, monkeypatch):
    path = table(iges, "a.igs")
    first = hullgeom.load(path, tolerance=1e-2)
    monkeypatch.setattr("subprocess.Popen", None)
    for axes in ({"forward": "-x"}, {"up": "-z"}, {"yaw": 180}, {"origin": (5, 0, 1)}):
        assert hullgeom.load(path, tolerance=1e-2, **axes).volume == approx(first.volume, rel=1e-2)


def test_two_readers_find_what_one_does(monkeypatch):
    content, _ = WRITERS[".igs"].write("a.igs", plates(wigley_side(), 3, 3, 1), "m")
    alone = read_cad.read_iges("a.igs", content)
    started, start = [], subprocess.Popen
    monkeypatch.setattr(subprocess, "Popen", lambda *words, **more: started.append(words) or start(*words, **more))
    monkeypatch.setattr(read_cad, "MANY_FACES", 9)
    monkeypatch.setattr(read_cad, "usable_cores", lambda: 8)
    assert (pack(read_cad.read_iges("a.igs", content)), len(alone.parts), len(started)) == (pack(alone), 9, 2)


def test_the_reader_of_small_faces_imports_no_scipy(table):
    content, _ = WRITERS[".igs"].write("a.igs", plates(wigley_side(), 3, 3, 1), "m")
    script = "import sys; from hullgeom.converters.cad.iges import read; read('a', sys.argv[1]); print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", script, table(content, "a.igs")], capture_output=True, check=True)
    assert {b"OCP", b"scipy", b"numba"} & set(done.stdout.split()) == {b"OCP"}
