import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom.geometry.nurbs.patch import Patch, polygon_loop
from hullgeom.geometry.nurbs.trimming import BadPatch, spline_of, trimmed
from shapes import codes, unpaired_edges
from surfaces import bezier, cylinder, load_patches, plates, sphere, whole, wigley_side

WIGLEY = 4 / 9 * 100 * 10 * 6.25


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("patches")


@pytest.mark.long
@settings(max_examples=6)
@given(st.integers(0, 1000), st.integers(2, 5), st.integers(2, 3))
def test_trimmed_plates_that_face_any_way_make_the_same_hull(folder, seed, columns, rows):
    patches = [
        p.reversed() if (seed >> k % 9) & 1 else p for k, p in enumerate(plates(wigley_side(), columns, rows, seed))
    ]
    hull = load_patches(folder, patches, tolerance=1e-3)
    assert set(codes(hull)) <= {"mirrored", "flipped", "capped"}
    assert not unpaired_edges(hull.vertices[hull.faces])
    assert (hull.volume, whole(hull).volume) == (approx(WIGLEY, rel=1e-3), approx(WIGLEY, rel=1e-7))


def test_gaps_are_bridged_so_that_the_exact_volume_does_not_depend_on_the_origin(folder):
    random = np.random.default_rng(0)
    patches = [patch.moved(random.uniform(-0.003, 0.003, 3)) for patch in plates(wigley_side(), 4, 2, 0)]
    here, there = (load_patches(folder, patches, tolerance=1e-3, origin=origin) for origin in (None, (64, 0, -32)))
    assert "stitched" in codes(here)
    assert whole(here).volume == approx(whole(there).volume, rel=1e-6)
    assert whole(here).volume == approx(WIGLEY, abs=0.003 * whole(here).wetted_area)


def test_a_patch_that_lies_on_others_is_left_out(folder):
    hull = load_patches(folder, [*plates(wigley_side(), 4, 2, 0), plates(wigley_side(), 3, 3, 1)[4]], tolerance=1e-3)
    assert ("doubled" in codes(hull), whole(hull).volume) == (True, approx(WIGLEY, rel=1e-7))


def test_a_missing_plate_is_never_filled_in_silence(folder):
    patches = plates(wigley_side(), 14, 6, 0)
    hull = load_patches(folder, patches[:32] + patches[33:], tolerance=3e-3)
    assert [finding.code for finding in hull.findings if finding.severity == "warning"] == ["hole"]


def test_a_sheered_deck_becomes_patches_of_its_exact_shape(folder):
    side = wigley_side()
    control = side.control.copy()
    control[:, 1:, 2] *= np.array([1.2, 0.8, 1.2])[:, None]  # The depth is 6.25 (1 + 0.2 s²), for s from -1 to 1.
    hull = load_patches(folder, [bezier(control)], tolerance=1e-3)
    assert (len(hull.patches), whole(hull).volume) == (4, approx(WIGLEY * 1.04, rel=1e-7))


def test_overlapping_bodies_count_once_in_exact_results_too(folder):
    hull = load_patches(folder, [*sphere(), sphere()[0].moved(np.array([6.0, 0, 0]))], tolerance=1e-3)
    cap = np.pi * 2**2 * (15 - 2) / 3
    assert (whole(hull).volume, whole(hull).wetted_area) == approx((2 * (500 / 3 * np.pi - cap), 160 * np.pi), rel=3e-4)


@pytest.mark.long
@pytest.mark.parametrize("patches", [sphere(), cylinder(), [wigley_side()]], ids=["sphere", "cylinder", "wigley"])
def test_the_error_of_the_mesh_is_bounded_closely_and_follows_the_tolerance(folder, patches):
    for tolerance in (3e-3, 3e-4):
        hull = load_patches(folder, patches, tolerance=tolerance)
        for heel, trim in ((0, 0), (35, 1)):
            drafts = hull.bounds[1, 2] * np.array([0.05, 0.3, 0.6, 3])
            mesh, exact = (
                hullgeom.hydrostatic_table(hull, drafts, heel=heel, trim=trim, exact=e) for e in (False, True)
            )
            assert (np.abs(mesh.volume - exact.volume) <= mesh.volume_error).all()
            assert mesh.volume_error[-1] < min(tolerance * hull.volume, 3 * abs(mesh.volume - exact.volume)[-1])


def test_the_error_of_a_loft_s_mesh_is_bounded_too(series60):
    mesh, exact = (hullgeom.hydrostatic_table(series60, [0.5, 8], heel=10, exact=e) for e in (False, True))
    assert (np.abs(mesh.volume - exact.volume) <= mesh.volume_error).all()
    assert mesh.volume_error[-1] < 2e-4 * mesh.volume[-1]


def test_exact_on_a_mesh_says_that_it_changes_nothing(barge):
    result = hullgeom.hydrostatics(barge, 5, exact=True)
    assert (result.volume, result.volume_error, result.exact, codes(result)) == (approx(1e4), 0, False, ["no-surfaces"])


def test_patches_that_do_not_match_the_mesh_give_no_exact_answer(folder):
    hull = load_patches(folder, cylinder(), tolerance=1e-2)
    with pytest.raises(hullgeom.GeometryError, match="exact integration is not possible"):
        whole(replace(hull, patches=hull.patches[:2]))


def test_a_tolerance_that_needs_too_many_triangles_is_refused(folder):
    with pytest.raises(hullgeom.GeometryError, match="larger `tolerance`"):
        load_patches(folder, sphere(), tolerance=1e-7)


def test_an_unclamped_surface_keeps_its_shape():
    control, knots = np.random.default_rng(0).normal(size=(6, 5, 3)), (np.arange(10.0), np.arange(8.0) ** 2)
    clamped, ends, _ = spline_of(control, knots, (3, 2), None)
    u, v = np.linspace(3, 6, 7), np.linspace(4, 25, 7)
    assert Patch(clamped, tuple(ends), (3, 2)).evaluate(u, v) == approx(Patch(control, knots, (3, 2)).evaluate(u, v))


@pytest.mark.parametrize(
    ("loop", "said"),
    [
        (polygon_loop(np.array([[0.1, 0.1], [0.9, 0.1], [0.9, 0.9]]))[:2], "do not form a closed loop"),
        (polygon_loop(np.array([[0.1, 0.1], [0.9, 0.9]])), "enclose nothing"),
        (polygon_loop(np.array([[0.1, 0.1], [1.9, 0.1], [0.9, 0.9]])), "leave its surface"),
    ],
)
def test_trims_that_make_no_face_are_refused(loop, said):
    with pytest.raises(BadPatch, match=re.escape(said)):
        trimmed(wigley_side(), [loop])
