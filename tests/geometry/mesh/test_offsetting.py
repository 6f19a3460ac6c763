"""The outside of the plating."""

import numpy as np
import pytest
import trimesh
from pytest import approx

from hullgeom.geometry.mesh import offsetting
from hullgeom.geometry.mesh.offsetting import FAINT, plated


def test_each_corner_of_a_box_moves_by_the_thickness_along_each_axis():
    box = trimesh.creation.box((4, 2, 1)).subdivide()
    is_outside = np.abs(box.vertices) == (2, 1, 0.5)
    assert plated(box.vertices, box.faces, 0.1) == approx(box.vertices + 0.1 * np.sign(box.vertices) * is_outside)


@pytest.mark.parametrize("roughness", [0, 0.01, 0.03])
def test_smooth_and_sharp_vertices_move_as_a_decomposition_has_it(monkeypatch, roughness):
    ball = trimesh.creation.icosphere(3)
    vertices = ball.vertices + np.random.default_rng(0).normal(0, roughness, ball.vertices.shape)
    found = plated(vertices, ball.faces, 1.0)
    monkeypatch.setattr(
        offsetting, "_solved", lambda spread, pull: (np.linalg.pinv(spread, rcond=FAINT) @ pull[..., None])[..., 0]
    )
    assert found == approx(plated(vertices, ball.faces, 1.0), abs=1e-11)
