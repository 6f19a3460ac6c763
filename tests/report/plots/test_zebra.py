import numpy as np
import pytest
import trimesh
from pytest import approx

from hullgeom.geometry.curvature import curvature_of
from hullgeom.report.plots.camera import Camera, Raster
from hullgeom.report.plots.zebra import Isophotes
from shapes import hull_of
from surfaces import load_patches, sphere

RADIUS, PIXELS = 5, 300


def seen_from_starboard(hull, pixels=PIXELS):
    surface = curvature_of(hull)
    raster = Raster(Camera.framing(hull.vertices, 90, 0, (pixels, pixels)), surface.corners)
    return raster, Isophotes(raster, surface.corner_normals)


@pytest.fixture(scope="module")
def ball():
    return hull_of(trimesh.creation.icosphere(3, RADIUS))


@pytest.mark.parametrize("is_a_mesh", [False, True])
def test_the_stripes_of_a_sphere_are_circles_of_latitude_round_the_light(ball, tmp_path, is_a_mesh):
    hull = ball if is_a_mesh else load_patches(tmp_path, sphere(RADIUS), tolerance=1e-2)
    raster, isophotes = seen_from_starboard(hull)
    row, column = np.nonzero(raster.is_covered)
    x, z = np.array([column - PIXELS / 2, PIXELS / 2 - row]) / (raster.camera.scale * RADIUS)
    stripes = np.degrees(np.arcsin(np.clip((x + z) / np.sqrt(2), -1, 1))) / 9
    is_clear = (np.abs(stripes - np.rint(stripes)) < 0.4) & (np.hypot(x, z) < 0.85)
    assert is_clear.mean() > 0.5
    assert isophotes.whiteness(9)[is_clear] == approx(1 - np.rint(stripes[is_clear]) % 2, abs=1e-6)


def test_stripes_finer_than_a_pixel_blend_to_grey(ball):
    assert seen_from_starboard(ball, 30)[1].whiteness(0.5) == approx(0.5, abs=0.1)


def test_a_larger_picture_gets_finer_stripes(ball):
    assert [seen_from_starboard(ball, pixels)[1].finest_stripe() for pixels in (300, 1000)] == [3, 1]


def test_the_flat_side_of_a_barge_is_white_up_to_its_sharp_edges(barge):
    isophotes = seen_from_starboard(barge)[1]
    assert isophotes.whiteness(isophotes.finest_stripe()) == approx(1)
