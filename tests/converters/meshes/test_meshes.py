import json

import ezdxf
import meshio
import numpy as np
import pytest
import trimesh
from ezdxf.render import MeshBuilder
from geomdl import BSpline, exchange, freeform
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom.converters.cad.geomdl import json_of
from shapes import box_mesh, codes, hull_of, unpaired_edges
from surfaces import cylinder, load_patches, whole, wigley_side

BOX = box_mesh((0, -10, 0), (100, 10, 10))
OBJ = BOX.export(file_type="obj")
JSON = json_of(cylinder(), "m")[0].decode()


@pytest.mark.parametrize("suffix", [".stl", ".obj", ".ply", ".glb", ".vtu", ".vtk", ".msh", ".bdf"])
def test_a_mesh_goes_out_in_any_unit_opens_elsewhere_and_reads_back(barge, tmp_path, suffix):
    hullgeom.save(barge, path := tmp_path / f"a{suffix}", out_units="mm")
    if suffix in (".stl", ".obj", ".ply", ".glb"):
        other = trimesh.load_mesh(path)
    else:
        cells = meshio.read(path)
        other = trimesh.Trimesh(cells.points, cells.cells_dict["triangle"])
    assert (other.is_watertight, other.volume) == (True, approx(2e13))
    again = hullgeom.load(path)
    assert (codes(again), again.bounds) == ([], approx(barge.bounds))


@pytest.mark.parametrize("ascii", [False, True])
def test_half_a_hull_is_closed_and_reads_back_whole(series60, tmp_path, ascii):
    assert hullgeom.save(series60, tmp_path / "a.stl", half=True, ascii=ascii) == ()
    half = trimesh.load(tmp_path / "a.stl", process=False)
    assert (unpaired_edges(half.triangles), half.bounds[0, 1], half.volume) == ([], 0, approx(series60.volume / 2))
    assert hullgeom.load(tmp_path / "a.stl").volume == approx(series60.volume)


def test_half_of_a_lopsided_hull_is_written_with_a_warning(tmp_path):
    hull = hull_of(BOX, box_mesh((0, 2, 11), (50, 10, 15)))
    assert [finding.code for finding in hullgeom.save(hull, tmp_path / "a.obj", half=True)] == ["asymmetric"]


@pytest.mark.parametrize(("half", "trim"), [(False, 0), (True, 2)])
def test_the_wetted_part_has_the_wetted_area_and_ends_at_z_0(series60, tmp_path, half, trim):
    hullgeom.save(series60, tmp_path / "a.obj", draft=7, trim=trim, half=half)
    mesh, wet = trimesh.load(tmp_path / "a.obj", process=False), hullgeom.hydrostatics(series60, 7, trim=trim)
    volume = mesh.triangles_center[:, 2] @ (mesh.face_normals[:, 2] * mesh.area_faces)
    assert np.array([mesh.area, volume]) * (1 + half) == approx([wet.wetted_area, wet.volume])
    assert mesh.bounds[1, 2] == 0


def test_solids_that_touch_along_an_edge_are_written_with_two_faces_at_each(table, tmp_path):
    both = trimesh.util.concatenate([BOX, box_mesh((100, -30, 0), (110, -10, 10))])
    hullgeom.save(hullgeom.load(table(both.export(file_type="stl"), "a.stl")), tmp_path / "b.stl")
    mesh = trimesh.load(tmp_path / "b.stl", process=False)
    assert (unpaired_edges(mesh.triangles), mesh.volume) == ([], approx(22000))


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [
        ("a.igs", {"half": True}, "write a mesh"),
        ("a.stl", {"out_units": "yd"}, "`out_units`"),
        ("a.stl", {"trim": 1}, "`draft` too"),
        ("a.stl", {"draft": -1}, "is out of the water"),
    ],
)
def test_senseless_options_write_nothing(barge, tmp_path, name, options, said):
    with pytest.raises(hullgeom.HullgeomError, match=said):
        hullgeom.save(barge, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_a_concave_polygon_of_an_obj_keeps_its_area(table):
    plan = [(30, -2), (30, -4), (0, -4), (0, 4), (30, 4), (30, 2), (10, 2), (10, -2)][::-1]
    lines = [f"v {x} {y} {z}" for z in (0, 3) for x, y in plan] + [
        "f 8 7 6 5 \\",
        "4 3 2 1",
        "f -8 -7 -6 -5 -4 -3 -2 -1",
    ]
    lines += [f"f {k + 1}/1/1 {(k + 1) % 8 + 1}//1 {(k + 1) % 8 + 9} {k + 9} # side" for k in range(8)]
    hull = hullgeom.load(table("\r\n".join(lines).encode("utf-16"), "a.obj"))
    assert (hull.volume, hullgeom.check(hull).area) == approx((480, 2 * 160 + 3 * 116))


def test_parts_are_chosen_by_name(table):
    mast = box_mesh((40, -1, 11), (42, 1, 21)).export(file_type="stl_ascii")
    path = table(
        BOX.export(file_type="stl_ascii").replace("solid", "solid Shell", 1) + mast.replace("solid", "solid Mast 1", 1),
        "a.stl",
    )
    assert '"Shell", "Mast 1"' in hullgeom.load(path).findings[0].message
    assert [hullgeom.load(path, **each).volume for each in ({"layers": "shell"}, {"skip_layers": ["mast*"]})] == approx(
        [2e4] * 2
    )
    with pytest.raises(hullgeom.InputError, match=r'named "Hull"\. Its layers and parts are "Shell"'):
        hullgeom.load(path, layers="Hull")


@pytest.mark.parametrize(("kind", "encoding"), [("ascii", "utf-16"), ("binary", "cp1252")])
def test_a_ply_in_another_encoding_is_read(table, kind, encoding):
    text = BOX.export(file_type="ply", encoding=kind).decode("latin-1").replace("comment", "comment Ærø", 1)
    assert hullgeom.load(table(text.encode("latin-1" if kind == "binary" else encoding), "a.ply")).volume == approx(2e4)


def test_a_volume_mesh_gives_its_outside(tmp_path):
    points = [(x, y, z) for x in (0, 50, 100) for y, z in ((-10, 0), (10, 0), (10, 10), (-10, 10))]
    meshio.write(
        tmp_path / "a.inp", meshio.Mesh(np.array(points, dtype=float), [("hexahedron", [range(8), range(4, 12)])])
    )
    hull = hullgeom.load(tmp_path / "a.inp")
    assert (hull.volume, len(hull.faces), codes(hull)) == (approx(2e4), 20, ["units"])


@pytest.mark.parametrize(("kind", "form"), [("3dfaces", "asc"), ("polyface", "asc"), ("mesh", "bin")])
def test_dxf_faces_in_nested_and_mirrored_blocks(tmp_path, kind, form):
    document, mesh = ezdxf.new(units=4), MeshBuilder()
    mesh.add_mesh(((BOX.vertices + np.array([0, 20, 0])) * 1000).tolist(), BOX.faces.tolist())
    getattr(mesh, f"render_{kind}")(document.blocks.new("demihull"))
    both = document.blocks.new("both")
    for sense in (1, -1):
        both.add_blockref("demihull", (0, 0, 0), {"yscale": sense})
    document.modelspace().add_blockref("both", (5000, 0, 0), {"layer": "Hull"})
    document.modelspace().add_line((0, 0), (1e6, 0))
    document.saveas(tmp_path / "a.dxf", fmt=form)
    hull = hullgeom.load(tmp_path / "a.dxf", layers="hull")
    assert (hull.volume, hull.bounds.ravel()) == (approx(4e4), approx([5, -30, 0, 105, 30, 10]))


@pytest.mark.parametrize(("levels", "copies", "said"), [(60, 1, "more than 50 deep"), (12, 10, "the limit is 2000000")])
def test_dxf_blocks_past_the_limits_are_refused(tmp_path, levels, copies, said):
    document = ezdxf.new()
    document.blocks.new("b0").add_3dface([(0, 0, 0), (1, 0, 0), (0, 1, 0)])
    for level in range(1, levels):
        block = document.blocks.new(f"b{level}")
        for _ in range(copies):
            block.add_blockref(f"b{level - 1}", (0, 0))
    document.modelspace().add_blockref(block.name, (0, 0))
    document.saveas(tmp_path / "a.dxf")
    with pytest.raises(hullgeom.InputError, match=said):
        hullgeom.load(tmp_path / "a.dxf")


@pytest.mark.long
def test_geomdl_opens_our_json_and_we_take_its_objects(tmp_path):
    hullgeom.save(load_patches(tmp_path, cylinder(), tolerance=1e-2), tmp_path / "a.json")
    surfaces = exchange.import_json(str(tmp_path / "a.json"))
    assert np.hypot(*np.subtract(surfaces[0].evaluate_single((0.3, 0.5))[1:], (0, 4))) == approx(4)
    exchange.export_json(type("Many", (list,), {"pdimension": 2})(surfaces), str(tmp_path / "b.json"))
    for source in (surfaces, tmp_path / "b.json"):
        assert whole(hullgeom.load(source, tolerance=1e-3)).volume == approx(480 * np.pi)


def test_a_geomdl_trim_cuts_a_hole_unless_it_is_reversed():
    surface, trim = BSpline.Surface(), freeform.Freeform()
    surface.degree_u = surface.degree_v = 2
    surface.ctrlpts2d = wigley_side().control.tolist()
    surface.knotvector_u = surface.knotvector_v = [0, 0, 0, 1, 1, 1]
    trim.evaluate(points=[(0.5, 0.5), (0.55, 0.5), (0.5, 0.6), (0.5, 0.5)])
    surface.trims = [trim]
    assert "hole" in codes(hullgeom.load(surface, tolerance=1e-3))


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        ("a.obj", OBJ.replace("v 0.0", "v O.0", 1), 'line 2: "v O.0'),
        ("a.obj", OBJ + "f 1 2 99\n", "there is no vertex 99"),
        ("a.obj", OBJ[:100].rpartition("\n")[0], "no faces: it is truncated"),
        ("a.obj", OBJ.replace("v 0.00000000", "v nan", 1), "not a finite coordinate"),
        ("a.ply", BOX.export(file_type="stl"), "It looks like an STL file"),
        ("a.ply", BOX.export(file_type="ply")[:-60], "cannot be read as a .ply mesh"),
        ("a.vtu", "<VTKFile", "cannot be read as a .vtu mesh"),
        ("a.glb", BOX.export(file_type="glb")[:-60], "is truncated"),
        ("a.dxf", "0\nSECTION\n2\nENTITIES\n", "is truncated"),
        ("a.dxf", "0\nSECTION\n2\nENTITIES\n0\nENDSEC\n0\nEOF\n", "holds no surfaces, no faces and no curves"),
        ("a.json", JSON[:500], "column 50.*"),
        ("a.json", json.dumps({"rows": []}), 'holds no "shape"'),
        (
            "a.json",
            JSON.replace('"degree_u": 2', '"degree_u": 3'),
            "surface 1: its 9 control points of degree 3 need 13",
        ),
        ("a.json", "[" * 100_000, "too deeply"),
    ],
    ids=range(14),
)
def test_a_bad_file_is_refused_by_name_and_cause(table, name, content, said):
    with pytest.raises(hullgeom.InputError, match=f"{name}.*{said}"):
        hullgeom.load(table(content, name))


@pytest.mark.parametrize(("name", "text"), [("a.obj", OBJ), ("a.json", JSON)], ids=["obj", "json"])
@given(place=st.floats(0, 0.999), digit=st.sampled_from("0179-e,[ "))
def test_a_changed_character_gives_a_hull_or_our_own_error(tmp_path_factory, name, text, place, digit):
    path, at = tmp_path_factory.getbasetemp() / name, int(place * len(text))
    path.write_text(text[:at] + digit + text[at + 1 :])
    try:
        assert hullgeom.load(path, tolerance=0.02).volume > 0
    except hullgeom.HullgeomError as error:
        assert name in str(error)


def test_a_binary_ply_that_stops_after_a_whole_body_is_refused(table):
    mesh = trimesh.util.concatenate([box_mesh((0, -4, 0), (40, 4, 5)), box_mesh((10, -1, -3), (20, 1, -1))])
    with pytest.raises(hullgeom.InputError, match="12 of its 24 faces"):
        hullgeom.load(table(mesh.export(file_type="ply")[: -12 * 13], "a.ply"))
