"""A small job runs the solvers uncompiled, over a cut of whole arrays. It must give what the compiled ones give."""

import subprocess
import sys
from unittest.mock import patch

import numpy as np
import pytest
import trimesh
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom.core import compiled
from shapes import box_mesh, convex_body, hull_of

heels = st.floats(-180, 180).filter(lambda heel: abs(abs(heel) - 90) > 5)


def uncompiled(calculation):
    """The result in a process that has no compiler, and may take any time without one."""
    fresh = {"is_loaded": False, "seconds_without": 0.0, "kernels_run_without": set(), "compiled": None}
    with (
        patch.multiple(compiled._compiler, **fresh),
        patch.multiple(compiled, SMALL_JOB=np.inf, is_in_a_command=lambda: True),
    ):
        result = calculation()
    assert fresh["kernels_run_without"]
    return result


def assert_the_same(calculation, within=1e-10):
    plain, fast = uncompiled(calculation), calculation()
    assert plain.findings == fast.findings
    for one, other in zip(plain.to_records(), fast.to_records(), strict=True):
        for key, value in other.items():
            assert np.asarray(one[key], float) == approx(np.asarray(value, float), rel=within, abs=within, nan_ok=True)


@given(seed=st.integers(0, 20), heel=heels, trim=st.floats(-4, 4))
def test_any_cut_of_a_convex_body_is_the_same(seed, heel, trim):
    hull = convex_body(seed)
    assert_the_same(lambda: hullgeom.hydrostatic_table(hull, [-20, 3, 5, 7, 30], heel=heel, trim=trim))


@given(seed=st.integers(0, 20), share=st.floats(0.01, 0.99), x=st.floats(-2, 2), trim=st.none() | st.floats(-3, 3))
def test_any_floating_position_of_a_convex_body_is_the_same(seed, share, x, trim):
    hull = convex_body(seed)
    load = {"displacement": share * hull.volume, "cog": hull.bounds.mean(axis=0) + np.array([x, 0.3, -1]), "trim": trim}
    assert_the_same(lambda: hullgeom.gz_curve(hull, **load, density=1, heels=range(-180, 181, 45)), within=1e-8)


def test_planes_in_faces_and_through_vertices_are_the_same(barge):
    octahedron = [(0, 0, 0), (0, 0, 2), (3, 0, 1), (-3, 0, 1), (0, 2, 1), (0, -2, 1)]
    stepped = hull_of(box_mesh((0, -5, 0), (40, 5, np.float32(5.1))), box_mesh((50, -5, 0), (90, 5, 9)))
    assert_the_same(lambda: hullgeom.hydrostatic_table(barge, [-1, 0, 10, 12]))
    assert_the_same(lambda: hullgeom.hydrostatic_table(stepped, [5.1, 9]))
    diamond = hull_of(trimesh.convex.convex_hull(octahedron))
    assert_the_same(lambda: hullgeom.hydrostatic_table(diamond, [0, 1, 2]))


@pytest.mark.parametrize("displacement", [0.01, 10_000, 20_500])
def test_a_barge_that_is_hardly_wet_or_awash_and_a_repeated_heel_are_the_same(barge, displacement):
    load = {"displacement": displacement, "cog": (50, 0, 4), "heels": [0, 0, 0, 30, 30, 30, 90, 180]}
    plain, fast = uncompiled(lambda: hullgeom.gz_curve(barge, **load)), hullgeom.gz_curve(barge, **load)
    assert plain.gz == approx(fast.gz, abs=1e-6)


def test_a_hull_that_stands_on_its_end_is_refused_alike(barge):
    with pytest.raises(hullgeom.EquilibriumError, match="stands on end"):
        uncompiled(lambda: hullgeom.gz_curve(barge, displacement=19_000, cog=(5, 0, 9), heels=[0]))


def test_each_calculation_on_a_ship_s_hull_is_the_same(series60):
    assert_the_same(lambda: hullgeom.hydrostatic_table(series60, trim=1.5))
    assert_the_same(lambda: hullgeom.section_table(series60, [2, 6]))
    assert_the_same(lambda: hullgeom.gz_curve(series60, draft=7, kg=7))
    assert_the_same(lambda: hullgeom.kn_table(series60, [5000, 15000]))
    load = {"displacement": 15000, "cog": (64, 0.1, 6)}
    plain, fast = uncompiled(lambda: hullgeom.equilibrium(series60, **load)), hullgeom.equilibrium(series60, **load)
    assert (plain.draft, plain.trim, plain.heel, plain.gm) == approx((fast.draft, fast.trim, fast.heel, fast.gm))
    assert np.array(plain.stiffness) == approx(np.array(fast.stiffness), rel=1e-8)


def test_a_program_loads_the_compiler_when_it_asks_for_a_second_curve(barge_stl):
    program = f"""
import sys, hullgeom
hull = hullgeom.load({str(barge_stl)!r})
for _ in range(2):
    print(hullgeom.gz_curve(hull, displacement=10250, cog=(50, 0, 6), heels=10).gz[0], "numba" in sys.modules)
"""
    first, first_loads, second, second_loads = subprocess.check_output([sys.executable, "-c", program]).split()
    assert (first_loads, second_loads) == (b"False", b"True")
    # The wall-sided formula, with GM = 2.5 + 20² / 60 - 6 m.
    lever = np.sin(np.radians(10)) * (2.5 + 20**2 / 60 * (1 + np.tan(np.radians(10)) ** 2 / 2) - 6)
    assert [float(first), float(second)] == approx([lever, lever], rel=1e-11)
