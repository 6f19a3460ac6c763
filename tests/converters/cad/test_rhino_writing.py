"""Rhino files that hullgeom writes, as openNURBS sees them and as they read back."""

from dataclasses import replace

import numpy as np
import pytest
import rhino3dm
from pytest import approx

import hullgeom
from hullgeom.converters.cad import rhino
from hullgeom.converters.cad.write_rhino import polysurfaces
from hullgeom.geometry.nurbs.caps import CapPlane, facet
from hullgeom.geometry.nurbs.flats import with_flats_merged
from hullgeom.geometry.nurbs.patch import polygon_loop
from hullgeom.geometry.nurbs.trimming import backward
from surfaces import bezier, cylinder, load_patches, plates, sphere, whole, wigley_side

SQUARE = np.array([(0, 0), (1, 0), (1, 1), (0, 1)], dtype=float)


@pytest.fixture
def written(tmp_path, monkeypatch):
    """Writes patches in this process. Returns the polysurfaces, whether they are closed, and the patches as read."""
    monkeypatch.chdir(tmp_path)

    def write(patches, unit="m"):
        content, is_closed = polysurfaces(tuple(patches), unit)
        (tmp_path / "a.3dm").write_bytes(content)
        bodies = [item.Geometry for item in rhino3dm.File3dm.Read("a.3dm").Objects]
        assert all(body.IsValid for body in bodies)
        return bodies, is_closed, [patch for part in rhino.read("a.3dm", "a.3dm").parts for patch in part.patches]

    return write


def facets(hull):
    return [facet(corners) for corners in hull.vertices[hull.faces]]


def test_a_saved_hull_is_one_named_solid_in_its_unit_and_reads_back(barge, tmp_path):
    findings = hullgeom.save(barge, tmp_path / "a.3dm", out_units="ft")
    assert [finding.code for finding in findings] == ["no-surfaces"]
    model = rhino3dm.File3dm.Read(str(tmp_path / "a.3dm"))
    (item,) = model.Objects
    assert (model.ArchiveVersion, model.Settings.ModelUnitSystem) == (60, rhino3dm.UnitSystem.Feet)
    assert item.Attributes.Name == model.Layers[item.Attributes.LayerIndex].Name == "Hull"
    assert item.Geometry.IsSolid
    assert approx(100 / 0.3048) == item.Geometry.GetBoundingBox().Max.X
    back = hullgeom.load(tmp_path / "a.3dm")
    assert (back.volume, back.findings) == (approx(20000, rel=1e-12), ())


@pytest.mark.parametrize(("unit", "radius"), [("m", 5), ("cm", 500), ("mm", 5000), ("in", 5 / 0.0254)])
def test_a_sphere_keeps_its_weights_and_faces_outward_between_its_poles(written, unit, radius):
    (body,), is_closed, _ = written(sphere(), unit)
    point, normal = body.Faces[0].PointAt(0.3, 0.4), body.Faces[0].NormalAt(0.3, 0.4)
    assert is_closed and body.IsSolid and not body.Faces[0].OrientationIsReversed
    assert np.array([point.X, point.Y, point.Z - radius]) / radius == approx([normal.X, normal.Y, normal.Z])
    system = rhino3dm.File3dm.Read("a.3dm").Settings.ModelUnitSystem
    assert radius * rhino3dm.UnitSystem.UnitScale(system, rhino3dm.UnitSystem.Meters) == approx(5)


def test_a_cylinder_with_a_seam_and_round_ends_has_three_faces(written, tmp_path):
    (body,), is_closed, back = written(load_patches(tmp_path, cylinder()).patches)
    assert is_closed and len(body.Faces) == 3
    assert whole(load_patches(tmp_path, back)).volume == approx(np.pi * 4**2 * 30, rel=1e-9)


def test_trimmed_curved_plates_are_joined_to_their_deck(written, tmp_path):
    hull = load_patches(tmp_path, plates(wigley_side(), 3, 2, seed=1))
    (body,), is_closed, back = written(hull.patches)
    assert is_closed and len(body.Faces) == 2 * 6 + 1
    assert whole(load_patches(tmp_path, back)).volume == approx(4 / 9 * 100 * 10 * 6.25, rel=1e-7)


def test_a_long_edge_is_joined_to_the_strips_along_it(written, table, tmp_path):
    rows = [(x, y, z) for x in (0, 10, 20, 30) for y, z in [(0, 0), (3, 1), (4.5, 2.5), (5, 4)]]
    hull = hullgeom.load(table(rows))
    (body,), is_closed, back = written(with_flats_merged(hull.patches))
    assert is_closed and len(body.Faces) == 2 * 3 + 3
    assert whole(load_patches(tmp_path, back)).volume == approx(whole(hull).volume, rel=1e-9)


def test_a_deck_round_a_moonpool_is_one_face_with_a_hole(written, tmp_path):
    outside, pool = 10 * SQUARE, (4 + 2 * SQUARE)[::-1]
    deck = CapPlane(np.array([0, 0, 3.0]), np.eye(3)[:2]).patch(polygon_loop(outside), polygon_loop(pool))
    walls = [
        facet(np.array([(*a, 0), (*b, 0), (*b, 3), (*a, 3)]))
        for ring in (outside, pool)
        for a, b in zip(ring, np.roll(ring, -1, axis=0), strict=True)
    ]
    (body,), is_closed, back = written([deck, deck.reversed().moved(np.array([0, 0, -3])), *walls])
    assert is_closed and len(body.Faces[0].Loops) == 2
    assert load_patches(tmp_path, back).volume == approx((100 - 4) * 3, rel=1e-12)


def test_a_patch_in_two_pieces_gives_two_faces_each_with_its_own_hole(written):
    outer, hole = polygon_loop(0.4 * SQUARE), backward(polygon_loop(0.1 + 0.2 * SQUARE))
    patch = replace(wigley_side(), trims=(polygon_loop(0.5 + 0.4 * SQUARE), outer, hole))
    bodies, is_closed, _ = written([patch])
    assert not is_closed and [len(body.Faces[0].Loops) for body in bodies] == [1, 2]


def test_bodies_that_touch_stay_two_solids(written, barge):
    aft = facets(barge)
    bodies, is_closed, _ = written([*aft, *(patch.moved(np.array([100, 0, 0])) for patch in aft)])
    assert is_closed and [len(body.Faces) for body in bodies] == [12, 12]


@pytest.mark.parametrize(("gap", "closes"), [(0.001, True), (0.1, False)])
def test_a_narrow_gap_is_joined_and_a_wide_one_is_reported(written, barge, gap, closes):
    first, *others = facets(barge)
    bodies, is_closed, _ = written([first.moved(np.full(3, gap)), *others])
    assert is_closed == closes
    assert [len(body.Faces) for body in bodies] == ([12] if closes else [1, 11])


def test_control_points_that_coincide_along_an_edge_or_a_whole_side_are_joined(written):
    """A tetrahedron, with a cubic patch on one face."""
    a, b, c, d = np.array([(0, 0, 0), (4, 0, 0), (0, 4, 0), (0, 0, 4.0)])
    cubic = bezier(np.linspace([a, a, a, b], [d] * 4, 4, axis=1))
    (body,), is_closed, _ = written([cubic, *(facet(np.array(face)) for face in [(a, c, b), (b, c, d), (c, a, d)])])
    assert is_closed and (len(body.Vertices), len(body.Edges), len(body.Faces)) == (4, 6, 4)


def test_a_patch_without_any_area_is_left_out(written, barge):
    line = bezier(np.array([[(0, -10, 0), (0, 10, 0)]] * 2, dtype=float))
    (body,), is_closed, _ = written([line, *facets(barge)])
    assert is_closed and len(body.Faces) == 12


def test_a_face_that_rhino_cannot_hold_is_refused_with_its_place(written, barge):
    speck = replace(wigley_side(), trims=(polygon_loop(0.5 + 1e-12 * SQUARE),))
    with pytest.raises(hullgeom.OutputError, match=r"face near \(50, .*Write STEP or IGES"):
        written([*facets(barge), speck])
