"""A batch checks its meshes with compiled twins. Each must give the answer of the function that it stands for."""

from contextlib import contextmanager
from unittest.mock import patch

import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from numpy.testing import assert_array_equal
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import hullgeom
from hullgeom.core import compiled
from hullgeom.geometry.mesh import topology
from hullgeom.geometry.mesh.rays import hits, scan
from hullgeom.geometry.mesh.sorting_order import FEW_VALUES, lexical_order, stable_order
from shapes import box_mesh, convex_body

seeds = st.integers(0, 10_000)


@contextmanager
def twins():
    with patch.object(compiled._compiler, "uses_twins", True):
        yield


def the_same_with_twins(calculation):
    plain = calculation()
    with twins():
        fast = calculation()
    for one, other in zip(plain, fast, strict=True):
        assert_array_equal(one, other, strict=True)
    return plain


def soup_of(seed, count=300):
    """Triangles at random among few points, so that edges have any number of faces, and some have no length."""
    random = np.random.default_rng(seed)
    vertices = random.normal(size=(random.integers(3, 200), 3))
    return vertices, random.integers(len(vertices), size=(random.integers(count), 3))


@given(seed=seeds, kind=st.sampled_from([float, int]), width=st.integers(1, 4), count=st.integers(0, 3 * FEW_VALUES))
def test_distinct_rows_are_those_of_numpy(seed, kind, width, count):
    random = np.random.default_rng(seed)
    points = random.integers(-9, 9, (count, width)).astype(kind) * random.choice([-1, 1], (count, width))
    rows, index = the_same_with_twins(lambda: topology.unique_rows(points))
    assert_array_equal(rows, np.unique(points + 0, axis=0))
    assert_array_equal(rows[index], points)


@given(seed=seeds)
def test_edges_and_measures_of_any_triangles_are_the_same(seed):
    vertices, faces = soup_of(seed, 1000)

    def edges():
        found = topology.Edges(faces)
        return found.order, found.first, found.count, found.index, found.balance, *found.pairs(), found.sheets()

    the_same_with_twins(edges)
    vectors, centres, cones = the_same_with_twins(
        lambda: (
            topology.face_vectors(vertices, faces),
            topology.face_centres(vertices, faces),
            topology.face_cones(vertices, faces, vertices[0]),
        )
    )
    a, b, c = vertices[faces.T]
    assert vectors == pytest.approx(np.cross(b - a, c - a) / 2, abs=1e-13)
    assert centres == pytest.approx(vertices[faces].mean(axis=1), abs=1e-13)
    assert cones == pytest.approx(np.linalg.det(vertices[faces] - vertices[0]) / 6, abs=1e-13)


@given(seed=seeds, count=st.integers(1, 300))
def test_groups_are_those_of_scipy(seed, count):
    random = np.random.default_rng(seed)
    first, second = random.integers(count, size=(2, random.integers(2 * count)))
    (group,) = the_same_with_twins(lambda: [topology.components(count, first, second)])
    graph = coo_array((np.ones(len(first)), (first, second)), shape=(count, count))
    assert_array_equal(group, connected_components(graph, directed=False)[1])


@given(seed=seeds, axis=st.integers(0, 2), count=st.sampled_from([1, 2, 500]))
def test_lines_through_any_triangles_hit_the_same(seed, axis, count):
    vertices, faces = soup_of(seed)
    points = np.random.default_rng(seed + 1).normal(size=(count, 3))
    the_same_with_twins(lambda: hits(vertices, faces, points, axis))


@pytest.mark.parametrize("axis", range(3))
def test_lines_in_one_plane_along_edges_and_through_faces_that_touch_hit_the_same(axis):
    row = trimesh.util.concatenate([box_mesh((k, k % 2, 0), (k + 1, 3, 2)) for k in range(40)])
    points = np.array([(x, y, 1) for x in np.arange(-1, 42, 0.25) for y in np.arange(-1, 4, 0.25)])
    ray, *_ = the_same_with_twins(lambda: hits(row.vertices, row.faces, points, axis))
    assert len(ray)
    the_same_with_twins(lambda: scan(row.vertices, row.faces, axis)[0])


@pytest.mark.parametrize("fault", ["none", "half", "flipped", "hole", "two bodies"])
def test_a_mesh_closes_to_the_same_hull_with_the_same_findings(series60, fault):
    corners = series60.vertices[series60.faces]
    if fault == "half":
        corners = corners[corners[..., 1].min(axis=1) >= 0]
    elif fault == "flipped":
        corners[::7] = corners[::7, ::-1]
    elif fault == "hole":
        corners = corners[3:]
    elif fault == "two bodies":
        body = convex_body(1, size=(9, 3, 3))
        corners = np.concatenate([corners, body.vertices[body.faces] + (60, 0, 8)])

    def closed():
        hull = hullgeom.load((corners.reshape(-1, 3), np.arange(3 * len(corners)).reshape(-1, 3)))
        return hull.vertices, hull.faces, np.array([str(finding) for finding in hull.findings])

    the_same_with_twins(closed)


@given(pool=arrays(float, st.integers(1, 30), elements=st.floats(allow_nan=False)), seed=seeds)
def test_the_stable_order_is_that_of_numpy_even_among_values_one_bit_apart(pool, seed):
    random = np.random.default_rng(seed)
    values = random.choice(np.concatenate([pool, np.nextafter(pool, 0), [0.0, -0.0]]), 2 * FEW_VALUES)
    large = random.integers(2**62, 2**62 + 99, len(values))
    assert_array_equal(stable_order(values), np.argsort(values, kind="stable"))
    assert_array_equal(lexical_order(large, values), np.lexsort((values, large)))


@pytest.mark.parametrize("bad", [np.nan, np.inf, -np.inf, 1e308])
def test_a_line_or_a_corner_that_is_no_number_stays_within_the_twin_s_arrays(barge, bad):
    vertices, points = barge.vertices.copy(), np.array([[50.0, 0, 3], [bad, 0, bad], [20, 0, 7]])
    with twins():
        assert hits(vertices, barge.faces, points, 1).level.tolist() == pytest.approx([-10, 10, -10, 10])
        vertices[0] = bad
        assert set(hits(vertices, barge.faces, points, 1).ray) <= {0, 1, 2}
