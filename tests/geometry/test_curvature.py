import numpy as np
import trimesh
from pytest import approx

from hullgeom.geometry.curvature import corner_normals_of_a_mesh, curvature_of
from hullgeom.geometry.mesh.topology import area_vectors, areas, unit_vectors
from shapes import hull_of
from surfaces import cylinder, load_patches


def test_a_faceted_cylinder_has_radial_normals_on_its_side_and_flat_ends():
    hull = hull_of(trimesh.creation.cylinder(radius=2, height=9, sections=16))
    corners, normals = hull.vertices[hull.faces], corner_normals_of_a_mesh(hull)
    is_end = np.ptp(corners[..., 2], axis=1) == 0
    assert normals[~is_end] == approx(corners[~is_end] * (0.5, 0.5, 0))
    assert normals[is_end] == approx(np.sign(corners[is_end]) * (0, 0, 1))


def test_a_slight_knuckle_between_flat_plates_stays_sharp():
    section = [(3, 0), (4, 2), (4.6, 4)]  # The side turns by 10°.
    points = [(x, side * y, z) for x in (0, 20) for side in (-1, 1) for y, z in section]
    hull = hull_of(trimesh.convex.convex_hull(points))
    flat = unit_vectors(area_vectors(hull.vertices[hull.faces]))
    assert corner_normals_of_a_mesh(hull) == approx(flat[:, None].repeat(3, axis=1))


def test_trimmed_patches_are_sampled_up_to_their_trims_with_true_normals(tmp_path):
    hull = load_patches(tmp_path, cylinder(4, 30))
    surface = curvature_of(hull)
    is_end = np.abs(surface.normals[:, 0]) > 0.5
    radii = (surface.corners - hull.bounds.mean(axis=0)) * (0, 1, 1)
    assert any(patch.trims for patch in hull.patches)
    assert np.linalg.norm(radii[is_end], axis=2).max() == approx(4, rel=1e-3)
    assert areas(surface.corners[is_end]).sum() == approx(2 * np.pi * 4**2, rel=2e-3)
    assert np.abs(surface.corner_normals[~is_end] - radii[~is_end] / 4).max() < 1e-3
