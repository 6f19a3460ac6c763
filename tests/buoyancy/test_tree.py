import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from hullgeom.buoyancy.kernels.tree import CENTRE, HALF_SIZE, NODE_AREA, NODE_VOLUME, TRIANGLE_AREA, build_tree
from hullgeom.geometry.mesh.topology import areas


@given(seed=st.integers(0, 10_000), count=st.integers(4, 700), is_flat=st.booleans())
def test_a_tree_holds_each_triangle_once_and_inside_every_box_above_it(seed, count, is_flat):
    random = np.random.default_rng(seed)
    vertices = random.integers(-5, 6, (3 * count, 3)) * np.array([10.0, 1, 0 if is_flat else 1])
    faces = np.arange(3 * count).reshape(-1, 3)
    nodes, triangles, centre = build_tree(vertices, faces)
    corners = triangles[:, :9].reshape(-1, 3, 3) + centre
    given_ones = vertices[faces][areas(vertices[faces]) > 0]
    assert sorted(corners[triangles[:, TRIANGLE_AREA] > 0].tolist()) == sorted(given_ones.tolist())
    for node in range(1, len(nodes)):
        in_its_row = 2 ** (node.bit_length() - 1)
        held = np.split(triangles, in_its_row)[node - in_its_row]
        offsets = np.abs(held[:, :9].reshape(-1, 3) - nodes[node, CENTRE : CENTRE + 3]).max(axis=0)
        assert (offsets <= nodes[node, HALF_SIZE : HALF_SIZE + 3]).all()
        assert nodes[node, [NODE_VOLUME, NODE_AREA]] == approx(held[:, 9:].sum(axis=0), abs=1e-8)


def test_the_leaves_of_a_wall_are_strips_along_the_ship():
    """Without that, every water plane would cross every leaf, and a cut would be right but slow."""
    x, z = (grid.ravel() for grid in np.meshgrid(np.arange(8.0), np.arange(64.0)))
    vertices = (np.column_stack([x, 0 * x, z])[:, None] + [(0, 0, 0), (1, 0, 0), (0, 0, 1)]).reshape(-1, 3)
    nodes = build_tree(vertices, np.random.default_rng(0).permutation(np.arange(len(vertices)).reshape(-1, 3))).nodes
    assert nodes[len(nodes) // 2 :, HALF_SIZE + 2] == approx(0.5)
