"""`exact=True` against closed forms."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.integrate import dblquad
from validation_page import EXACT, SPHERE_RADII

import hullgeom
from shapes import up_vector
from surfaces import cylinder, load_patches, sphere, wigley_side


@pytest.fixture(scope="module")
def bodies(tmp_path_factory):
    shapes = {"sphere": (sphere(), 3e-3), "cylinder": (cylinder(), 1e-4), "wigley": ([wigley_side()], 1e-4)}
    return {key: load_patches(tmp_path_factory.mktemp(key), p, tolerance=each) for key, (p, each) in shapes.items()}


@settings(max_examples=20)
@given(st.floats(0.02, 9.9), st.floats(-75, 75), st.floats(-5, 5))
def test_a_sphere_at_any_attitude(bodies, depth, heel, trim):
    hull, centre = bodies["sphere"], np.array([0, 0, 5])
    up = up_vector(hull, heel, trim)
    draft = 5 + (depth - 5 - up[0] * hull.midship) / up[2]
    found = hullgeom.hydrostatics(hull, draft, heel=heel, trim=trim, exact=True)
    volume, radius = np.pi * depth**2 * (15 - depth) / 3, np.sqrt(depth * (10 - depth))
    lever = np.pi * radius**4 / 4 / volume
    assert (found.volume, found.wetted_area, found.waterplane_area) == approx(
        (volume, 10 * np.pi * depth, np.pi * radius**2), rel=EXACT, abs=1e-11 * 100 * np.pi
    )
    assert (found.lcb, found.tcb, found.kb) == approx(centre - lever * up, abs=5 * EXACT)
    assert (found.bmt, found.bml, found.lwl, found.bwl) == approx(
        (lever, lever, 2 * radius, 2 * radius), rel=SPHERE_RADII
    )
    assert found.cb == approx(volume / (4 * radius**2 * depth), rel=SPHERE_RADII)


@pytest.mark.parametrize("draft", [0.5, 2, 4, 7])
def test_a_cylinder_with_trimmed_ends(bodies, draft):
    found, angle = hullgeom.hydrostatics(bodies["cylinder"], draft, exact=True), np.arccos(1 - draft / 4)
    section, breadth = 16 * (angle - np.sin(angle) * np.cos(angle)), 8 * np.sin(angle)
    assert (found.volume, found.wetted_area, found.waterplane_area, found.kmt, found.bwl, found.cp) == approx(
        (30 * section, 240 * angle + 2 * section, 30 * breadth, 4, breadth, 1), rel=EXACT
    )


def test_a_cylinder_s_levers(bodies):
    heels = np.array([-130, 0, 20, 90, 175])
    curve = hullgeom.gz_curve(bodies["cylinder"], displacement=500, cog=(15, 0, 3), heels=heels, exact=True)
    assert (curve.exact, curve.gz) == (True, approx(np.sin(np.radians(heels)), abs=EXACT))
    assert hullgeom.kn_table(bodies["cylinder"], 900, heels=30, exact=True).kn == approx([2], abs=EXACT)


def test_a_cylinder_trims_freely_until_b_is_under_g(bodies):
    hull, cog = bodies["cylinder"], np.array([16, 0, 3])
    curve = hullgeom.gz_curve(hull, displacement=700, cog=cog, heels=25, exact=True)
    there = hullgeom.hydrostatics(hull, curve.draft[0], trim=curve.trim[0], heel=25, exact=True)
    up = up_vector(hull, 25, curve.trim[0])
    assert there.displacement == approx(700, rel=EXACT)
    assert (cog - (there.lcb, there.tcb, there.kb)) @ (np.eye(3)[0] - up[0] * up) == approx(0, abs=30 * EXACT)


def test_the_wigley_hull(bodies):
    found = hullgeom.hydrostatics(bodies["wigley"], 6.25, exact=True)

    def stretch(z, x):
        s, t = x / 50 - 1, z / 6.25 - 1
        return np.sqrt(1 + (0.2 * s * (1 - t**2)) ** 2 + (1.6 * t * (1 - s**2)) ** 2)

    area = 2 * dblquad(stretch, 0, 100, 0, 6.25, epsabs=0, epsrel=1e-12)[0]
    assert (found.volume, found.lcb, found.kb, found.bmt, found.bml, found.wetted_area) == approx(
        (25000 / 9, 50, 5 / 8 * 6.25, 3 * 10**2 / 35 / 6.25, 3 * 100**2 / 40 / 6.25, area), rel=EXACT
    )
    assert (found.cb, found.cp, found.cm, found.cwp) == approx((4 / 9, 2 / 3, 2 / 3, 2 / 3), rel=EXACT)


def test_a_dry_or_sunken_hull_has_no_waterplane(bodies):
    table = hullgeom.hydrostatic_table(bodies["cylinder"], [-1, 9], exact=True)
    assert (table.volume, table.waterplane_area.tolist()) == (approx([0, 480 * np.pi], rel=EXACT), [0, 0])
