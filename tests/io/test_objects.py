"""Hulls that come from objects in memory, and go out to other libraries."""

import dataclasses
import pickle

import meshio
import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom import GeometryError, InputError

BOX = trimesh.creation.box(bounds=[[0, -10, 0], [100, 10, 10]])
VERTICES, FACES = np.array(BOX.vertices), np.array(BOX.faces)
X, Z = np.linspace(0, 100, 21), np.linspace(0, 6.25, 9)
WIGLEY = 5 * np.outer(1 - (X / 50 - 1) ** 2, 1 - (1 - Z / 6.25) ** 2)


def codes(hull):
    return {finding.code for finding in hull.findings}


def by_hand(vertices, faces):
    return hullgeom.Hull(name="box", vertices=vertices, faces=faces, ap=0, fp=100)


def area(loop, axis):
    return np.cross(loop[:-1], loop[1:])[:, axis].sum() / 2


@pytest.fixture(scope="module")
def lofted():
    return hullgeom.loft(WIGLEY, x=X, z=Z)


def test_an_open_inverted_mesh_is_closed_as_its_file_is(tmp_path):
    faces = FACES[BOX.face_normals[:, 2] < 0.5][:, ::-1]
    trimesh.Trimesh(VERTICES, faces, process=False).export(tmp_path / "box.stl")
    saved, held = hullgeom.load(tmp_path / "box.stl", units="m"), hullgeom.load((VERTICES.tolist(), faces.tolist()))
    assert held.volume == approx(20_000) and held.findings == saved.findings and {"flipped", "capped"} <= codes(held)
    assert "cap-immersed" in codes(hullgeom.gz_curve(held, draft=5, kg=6))


def test_the_options_and_the_unit_of_a_trimesh_apply():
    assert hullgeom.load(BOX, scale=0.5, lpp=40).volume == approx(2500)
    in_mm = BOX.copy().apply_scale(1000)
    in_mm.units = "mm"
    assert hullgeom.load(in_mm).volume == approx(20_000)
    assert hullgeom.load(in_mm, units="cm", scale=0.1).volume == approx(20_000)


def test_a_scene_s_nodes_are_placed_and_can_be_chosen():
    scene = trimesh.Scene()
    scene.add_geometry(BOX, "hull", transform=trimesh.transformations.translation_matrix([5, 0, 0]))
    scene.add_geometry(trimesh.creation.box(bounds=[[0, -1, 20], [2, 1, 22]]), "mast")
    assert hullgeom.load(scene, skip_layers="mast").bounds.tolist() == [[5, -10, 0], [105, 10, 10]]


def test_quadrilaterals_and_volume_cells_are_read():
    corners = np.array([(x, y, z) for z in (0, 10) for x, y in ((0, -10), (100, -10), (100, 10), (0, 10))])
    quads = [(0, 3, 2, 1), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]
    for model in ((corners, quads), meshio.Mesh(corners, [("hexahedron", [list(range(8))])])):
        assert hullgeom.load(model).volume == approx(20_000)


@pytest.mark.parametrize(
    ("vertices", "faces", "words"),
    [
        (VERTICES, FACES + 1, "count the indices from 0"),
        (VERTICES, FACES - 1, "count the indices from 0"),
        (FACES, VERTICES, "vertices before the faces"),
        (VERTICES.T, FACES, r"shape \(3, 8\)"),
        (VERTICES, FACES.ravel(), r"shape \(36,\)"),
        (VERTICES, [[0, 1, 2], [0, 1]], "one length"),
        (np.where(VERTICES == 100, np.nan, VERTICES), FACES, r"vertices\[4\]"),
    ],
)
def test_arrays_that_are_no_mesh_are_refused(vertices, faces, words):
    for make in (by_hand, lambda *arrays: hullgeom.load(arrays)):
        with pytest.raises(InputError, match=words):
            make(vertices, faces)


def two_boxes(offset, scale=1.0, sense=1):
    return np.vstack([VERTICES, VERTICES * scale + offset]), np.vstack([FACES, FACES[:, ::sense] + 8])


@pytest.mark.parametrize(
    ("mesh", "words"),
    [
        ((VERTICES, FACES[2:]), "open near"),
        ((VERTICES, FACES[:, ::-1]), "face inward"),
        ((VERTICES, np.vstack([FACES[:1, ::-1], FACES[1:]])), "opposite ways"),
        ((VERTICES * (1, 1, 0), FACES), "no volume"),
        (two_boxes((50, 1, 1)), "overlaps itself"),
        (two_boxes((0, 50, 0), 0.5, -1), "faces inward"),
    ],
)
def test_a_hull_made_by_hand_must_bound_a_solid(mesh, words):
    with pytest.raises(GeometryError, match=f"{words}.*Use load"):
        by_hand(*mesh)


def test_a_hull_made_by_hand_may_repeat_its_corners_or_have_a_cavity():
    soup = by_hand(VERTICES[FACES].reshape(-1, 3), np.arange(36).reshape(12, 3))
    assert hullgeom.hydrostatics(soup, 5).volume == approx(10_000)
    assert by_hand(*two_boxes((10, 0, 2), 0.5, -1)).volume == approx(17_500)


def test_a_hull_keeps_its_own_arrays_and_checks_new_ones(barge):
    vertices = VERTICES.copy()
    hull = by_hand(vertices, FACES)
    vertices *= 2
    assert hull.volume == approx(20_000) and pickle.loads(pickle.dumps(hull)).volume == hull.volume
    with pytest.raises(GeometryError, match="face inward"):
        dataclasses.replace(barge, vertices=barge.vertices * (1, -1, 1))
    with pytest.raises(InputError, match="aft of fp"):
        dataclasses.replace(barge, ap=200)


@pytest.mark.long
def test_a_grid_lofts_as_its_table_does(lofted, table):
    rows = [",".join(map(repr, row)) for row in np.column_stack([X, WIGLEY]).tolist()]
    saved = hullgeom.load(table("\n".join([",".join(["x", *map(repr, Z.tolist())]), *rows])))
    assert np.array_equal(lofted.vertices, saved.vertices) and lofted.volume == approx(4 / 9 * 6250, rel=1e-3)
    in_feet = hullgeom.loft(WIGLEY / 0.3048, x=X / 0.3048, z=Z / 0.3048, units="ft", lpp=100)
    assert in_feet.volume == approx(lofted.volume, rel=1e-4) and in_feet.has_perpendiculars


def test_sections_loft_with_their_knuckles():
    section = [(0, 0, 1), (4, 1, 1), (5, 5, 1)]
    assert hullgeom.loft({0: section, 30: section}).volume == approx(30 * (4 + 36))


@pytest.mark.long
def test_a_mistyped_or_missing_offset_is_pointed_out_by_its_indices():
    for value in (WIGLEY[10, 4] * 0.7, np.nan):
        grid = WIGLEY.copy()
        grid[10, 4] = value
        doubts = [f.message for f in hullgeom.loft(grid, x=X, z=Z).findings if f.code == "suspect-offset"]
        assert any("offsets[10, 4]" in message for message in doubts)


@pytest.mark.parametrize(
    ("offsets", "more", "words"),
    [
        (WIGLEY.T, {"x": X, "z": Z}, "Transpose"),
        (WIGLEY, {"x": X}, "needs x for its rows and z"),
        (WIGLEY, {"x": X * 0, "z": Z}, "0 twice"),
        (WIGLEY, {"x": X, "z": np.roll(Z, 1)}, "out of order"),
        (WIGLEY, {"x": X, "z": Z, "mirror": 0}, "`mirror`, `yaw` and `wells` are for models"),
        ({0: [(0, 0, 0), (0, 4, 3)], 9: [(9, 0, 0), (9, 4, 3)]}, {}, "leave out x"),
        ({0: [1, 2], 9: [1, 2]}, {}, r"shape \(2,\)"),
        ({0: [(0, 0), (4, 3)]}, {}, "two or more"),
        ("offsets.csv", {}, "with load"),
    ],
)
def test_offsets_that_make_no_sense_are_refused(offsets, more, words):
    with pytest.raises(InputError, match=words):
        hullgeom.loft(offsets, **more)


def test_the_cuts_of_a_box_are_its_rectangles_even_in_its_faces(barge):
    for cut, axis, levels, expected in (
        (barge.section, 0, (0, 37, 100), 200),
        (barge.buttock, 1, (-10, 0, 10), 1000),
        (barge.waterline, 2, (0, 4, 10), 2000),
    ):
        for level in levels:
            (loop,) = cut(level)
            assert area(loop, axis) == approx(expected) and (loop[:, axis] == level).all()
        assert cut(101) == []


def test_a_hole_runs_clockwise_and_bodies_that_touch_stay_apart():
    assert [area(loop, 2) for loop in by_hand(*two_boxes((10, 0, 2), 0.5, -1)).waterline(4)] == approx([2000, -500])
    assert [area(loop, 2) for loop in by_hand(*two_boxes((100, 20, 0))).waterline(4)] == approx([2000, 2000])


@given(st.floats(0.05, 6.2))
def test_a_waterline_is_closed_and_encloses_the_waterplane(lofted, draft):
    (loop,) = lofted.waterline(draft)
    assert (loop[0] == loop[-1]).all()
    assert area(loop, 2) == approx(hullgeom.hydrostatics(lofted, draft).waterplane_area, rel=1e-6)


def test_meshes_go_out_as_copies_and_come_back_the_same(lofted):
    mesh = lofted.to_trimesh()
    assert mesh.is_volume and mesh.volume == approx(lofted.volume)
    for other in (mesh, lofted.to_meshio()):
        assert hullgeom.load(other).volume == approx(lofted.volume, rel=1e-12)
    mesh.vertices[0] = 0
    assert by_hand(*two_boxes((100, 20, 0))).to_trimesh().is_watertight


@pytest.mark.long
def test_geomdl_gets_the_same_surfaces_with_their_trims(tanker1450):
    surfaces = list(tanker1450.to_geomdl())
    assert any(patch.trims for patch in tanker1450.patches)
    for surface, patch in zip(surfaces, tanker1450.patches, strict=True):
        u, v = (knots[0] + share * np.ptp(knots) for knots, share in zip(patch.knots, (0.3, 0.6), strict=True))
        assert surface.evaluate_single((0.3, 0.6)) == approx(patch.evaluate([u], [v])[0, 0], abs=1e-9)
        assert len(surface.trims) == len(patch.trims)
    assert hullgeom.load(surfaces).volume == approx(tanker1450.volume, rel=2e-4)


def test_a_mesh_has_no_surfaces_to_give(barge):
    with pytest.raises(GeometryError, match="to_trimesh"):
        barge.to_geomdl()
