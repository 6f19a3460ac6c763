import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from hullgeom.geometry.loft.batten import batten
from hullgeom.geometry.loft.knuckles import find_knuckles
from hullgeom.geometry.nurbs.patch import Patch

steps = st.lists(st.tuples(st.integers(-20, 20), st.integers(0, 20)).filter(any), min_size=1, max_size=10)


def through(points):
    points = np.array(points, dtype=float)
    return batten(points, find_knuckles(points, np.zeros(len(points), dtype=int)))


@given(steps)
def test_a_batten_passes_through_its_points_and_stays_between_each_two(moves):
    points = np.cumsum([(0, 0), *moves], axis=0)
    curve = through(points)
    assert curve.points.tolist() == points.tolist()
    samples = curve.at(curve.dense(8))[:-1].reshape(-1, 8, 2)
    assert (samples >= np.minimum(points[:-1], points[1:])[:, None]).all()
    assert (samples <= np.maximum(points[:-1], points[1:])[:, None]).all()


@given(steps)
def test_a_batten_has_one_tangent_wherever_it_has_no_knuckle(moves):
    curve = through(np.cumsum([(0, 0), *moves], axis=0))
    before, after = curve.pieces[:-1, 3] - curve.pieces[:-1, 2], curve.pieces[1:, 1] - curve.pieces[1:, 0]
    turns = np.angle((after @ (1, 1j)) / (before @ (1, 1j)))
    assert turns[~curve.corners[1:-1]] == approx(0, abs=1e-9)


def test_uneven_points_on_a_circle_give_the_circle():
    angles = np.radians([0, 12, 30, 55, 68, 90])
    curve = through(np.column_stack([np.sin(angles), -np.cos(angles)]))
    assert np.linalg.norm(curve.at(curve.dense(10)), axis=1) == approx(1, abs=5e-5)


def test_a_long_rise_of_floor_stays_straight_up_to_the_bilge():
    angles = np.radians(np.linspace(5, 90, 7))
    bilge = np.column_stack([8 + 2 * np.sin(angles), 2.7 - 2 * np.cos(angles)])
    keel = (0, bilge[0, 1] - bilge[0, 0] * np.tan(angles[0]))
    floor = through([keel, *bilge, (10, 9)]).pieces[0]
    assert floor[:, 1] == approx(keel[1] + floor[:, 0] * np.tan(angles[0]), abs=1e-3)


def test_a_rational_patch_is_exact_on_a_cylinder():
    arc = np.array([(0, 0, -1), (0, 1, -1), (0, 1, 0)], dtype=float)
    knots = np.array([0, 0, 0, 1, 1, 1.0]), np.array([0, 0, 1, 1.0])
    patch = Patch(np.stack([arc, arc + np.array([2, 0, 0])], axis=1), knots, (2, 1), np.outer([1, 0.5**0.5, 1], [1, 1]))
    u = np.linspace(0, 1, 7)
    for side in (patch, patch.mirrored()):
        radii = side.evaluate(u, 0.3) * (0, 1, 1)
        normals = np.cross(*side.tangents(u, 0.3))
        assert normals / np.linalg.norm(normals, axis=2, keepdims=True) == approx(radii)
