import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from trimesh.triangles import closest_point

from hullgeom.geometry.mesh.nearest_points import NearestPoints, blended, spread_over
from shapes import box, convex_body


def test_distances_from_a_box_follow_the_closed_form():
    hull, points = box((0, -1, 0), (10, 1, 2)), np.random.default_rng(0).uniform((-2, -3, -2), (12, 3, 4), (500, 3))
    beyond = np.abs(points - (5, 0, 1)) - (5, 1, 1)
    expected = np.linalg.norm(beyond.clip(0), axis=1) + np.minimum(beyond.max(axis=1), 0)
    assert NearestPoints(hull.vertices, hull.faces).to(points, 0.0).distances == pytest.approx(expected, abs=1e-12)


@settings(max_examples=8)
@given(st.integers(0, 1000))
def test_quick_search_never_understates_and_a_sure_one_is_exact(seed):
    hull, rng = convex_body(seed), np.random.default_rng(seed)
    mesh, points = NearestPoints(hull.vertices, hull.faces), rng.uniform(*hull.bounds, (40, 3))
    feet = [closest_point(mesh.corners, np.tile(point, (len(hull.faces), 1))) for point in points]
    true = np.linalg.norm(np.array(feet) - points[:, None], axis=2).min(axis=1)
    assert (np.abs(mesh.to(points).distances) >= true - 1e-9).all()
    assert np.abs(mesh.to(points, 0.0).distances) == pytest.approx(true, abs=1e-9)


def test_spread_points_have_the_centre_of_the_area():
    corners = np.array([[[0, 0, 0], [3, 0, 0], [0, 3, 0]], [[6, 0, 0], [9, 0, 0], [6, 9, 0]]], dtype=float)
    faces, weights = spread_over(np.array([4.5, 13.5]), 20_000)
    assert blended(corners[faces], weights).mean(axis=0) == pytest.approx((5.5, 2.5, 0), abs=2e-3)
