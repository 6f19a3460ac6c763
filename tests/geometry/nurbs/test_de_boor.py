import numpy as np
import pytest
from pytest import approx
from scipy.interpolate import BSpline, NdBSpline

from hullgeom.geometry.nurbs.de_boor import FEW_PLACES, curve_at, surface_at
from surfaces import sphere

DEGREES = [1, 2, 3, 7]


def knots_of(degree, random):
    """Uneven knots from 0 to 1, of which one is a crease."""
    inner = np.sort([*random.random(5), *[0.5] * degree])
    return np.concatenate([np.zeros(degree + 1), inner, np.ones(degree + 1)])


@pytest.mark.parametrize("degree", DEGREES)
@pytest.mark.parametrize("is_clamped", [True, False])
def test_a_curve_agrees_with_scipy_at_its_knots_and_beyond_its_ends(degree, is_clamped):
    random = np.random.default_rng(degree)
    knots = knots_of(degree, random) if is_clamped else np.sort(random.random(3 * degree + 5))
    net = random.random((len(knots) - degree - 1, 3))
    places = np.array([*knots, *random.uniform(-0.01, 1.01, 50)])
    assert curve_at(net, knots, degree, places) == approx(BSpline(knots, net, degree)(places), rel=1e-11, abs=1e-14)


@pytest.mark.parametrize("degree", DEGREES)
@pytest.mark.parametrize("shape", [(), (0,), (1,), (20, 7)])
def test_a_surface_agrees_with_scipy_at_places_of_any_shape(degree, shape):
    random, degrees = np.random.default_rng(degree), (degree, 3)
    u, v = (knots_of(each, random) for each in degrees)
    net, places = random.random((len(u) - degree - 1, len(v) - 4, 4)), random.random((*shape, 2))
    found = surface_at(net, (u, v), degrees, places)
    assert (found.shape, found) == ((*shape, 4), approx(NdBSpline((u, v), net, degrees)(places), abs=1e-14))


def test_an_end_knot_that_repeats_too_often_leaves_a_curve_whole():
    net, knots = np.array([[9.0], [1], [2], [9]]), np.array([0.0, 0, 0, 1, 1, 1])
    assert curve_at(net, knots, 1, np.array([0, 0.5, 1]))[:, 0] == approx([1, 1.5, 2])


def test_a_patch_gives_the_same_points_for_few_places_as_for_many():
    [patch] = sphere()
    places = np.random.default_rng(0).uniform(*np.array([k[[0, -1]] for k in patch.knots]).T, (FEW_PLACES + 1, 2))
    assert patch.at(places[:50]) == approx(patch.at(places)[:50], abs=1e-14)
