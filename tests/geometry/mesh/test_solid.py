import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from hullgeom import GeometryError
from hullgeom.geometry.mesh.solid import require_solid
from hullgeom.geometry.mesh.topology import components, weld
from shapes import box_mesh


def corners(low, high):
    return np.array(box_mesh(low, high).triangles)


BOX = corners((0, -10, 0), (100, 10, 10))
INNER = corners((1, -9, 1), (99, 9, 9))


@pytest.mark.parametrize(
    ("parts", "said"),
    [
        ([BOX[BOX[..., 2].min(axis=1) < 10]], "is open near .*, 10\\)"),
        ([BOX[:, ::-1]], "has no volume"),
        ([BOX[:1, ::-1], BOX[1:]], "opposite ways"),
        ([BOX, INNER[:, ::-1]], "has no volume"),
        ([BOX, INNER], "overlap"),
        ([BOX, corners((40, -1, -2), (60, 1, 3))], "overlap"),
        ([BOX[:1]], "too few"),
    ],
)
def test_a_mesh_that_would_give_wrong_numbers_is_refused(parts, said):
    with pytest.raises(GeometryError, match=said):
        require_solid(*weld(np.concatenate(parts)))


@pytest.mark.parametrize(
    "other", [((0, 20, 0), (100, 30, 10)), ((100, 10, 0), (110, 20, 10)), ((9, 0, 10), (20, 5, 14))]
)
def test_bodies_that_lie_apart_or_touch_are_a_solid(other):
    vertices, faces = weld(np.concatenate([BOX, corners(*other), BOX[:1, [0, 0, 1]]]))
    require_solid(vertices, faces)
    assert len(faces) == 24


@given(st.lists(st.tuples(st.integers(0, 29), st.integers(0, 29)), min_size=1, max_size=40))
def test_components_agree_with_scipy(pairs):
    first, second = np.array(pairs).T
    _, expected = connected_components(coo_array((np.ones(len(pairs)), (first, second)), shape=(30, 30)))
    assert components(30, first, second).tolist() == expected.tolist()
