from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom.stability import bare_hull
from shapes import below_the_plane, box, box_mesh, codes, convex_body, hull_of, up_vector

ALL_ROUND = [heel for heel in range(-180, 181, 20) if abs(heel) != 90]


def assert_floats(hull, curve):
    """Check each row against Qhull: the right volume, B under G, and the lever between them."""
    for heel, gz, draft, trim in zip(curve.heel, curve.gz, curve.draft, curve.trim, strict=True):
        volume, centre, *_ = below_the_plane(hull, draft, heel, trim)
        port = np.array([0, np.cos(np.radians(heel)), -np.sin(np.radians(heel))])
        assert volume * curve.density == approx(curve.displacement, rel=1e-8)
        assert (curve.cog - centre) @ port == approx(gz, abs=1e-7)
        if curve.free_trim:
            assert (curve.cog - centre) @ np.cross(port, up_vector(hull, heel, trim)) == approx(0, abs=1e-6)


@given(seed=st.integers(0, 20), share=st.floats(0.01, 0.9), x=st.floats(42, 58), y=st.floats(-1, 1), z=st.floats(2, 7))
def test_every_position_is_an_equilibrium(seed, share, x, y, z):
    hull = convex_body(seed)
    share = min(share, 1 - abs(x - 50) / 25)
    assert_floats(hull, hullgeom.gz_curve(hull, displacement=share * hull.volume, cog=(x, y, z), heels=ALL_ROUND))


@pytest.mark.parametrize(("mass", "cog"), [(5, (50, 0, 1)), (1500, (20, 0.5, 4)), (20400, (50.01, 0, 4.9))])
def test_a_box_floats_very_light_far_off_centre_and_nearly_awash(barge, mass, cog):
    assert_floats(barge, hullgeom.gz_curve(barge, displacement=mass, cog=cog, heels=ALL_ROUND))


def test_a_fixed_trim_is_held_at_every_heel():
    hull = convex_body(3)
    curve = hullgeom.gz_curve(hull, displacement=3000, cog=(50, 0, 4), heels=ALL_ROUND, trim=1.5)
    assert set(curve.trim) == {1.5}
    assert_floats(hull, curve)


@given(order=st.permutations(range(-180, 181, 30)))
def test_the_order_of_the_heels_does_not_matter(order):
    hull, load = convex_body(2), {"displacement": 2500, "cog": (47, 0.3, 5)}
    one_by_one = [hullgeom.gz_curve(hull, **load, heels=heel).gz[0] for heel in order]
    assert hullgeom.gz_curve(hull, **load, heels=order).gz == approx(one_by_one, abs=1e-9)


def test_on_its_side_a_ship_has_a_lever_but_no_draft(barge):
    curve = hullgeom.gz_curve(barge, displacement=10250, cog=(50, 0, 6), heels=[-90, 90, 90])
    assert curve.gz == approx([1, -1, -1])
    assert [(row["draft"], row["trim"]) for row in curve.to_records()] == [(None, None)] * 3


def test_a_wholly_immersed_body_swings_like_a_pendulum(barge):
    curve = hullgeom.gz_curve(barge, displacement=20500, cog=(50, 0, 3), heels=[0, 30, 75])
    assert curve.gz == approx(2 * np.sin(np.radians(curve.heel)), abs=1e-8)


def test_a_catamaran_on_one_hull_has_that_hull_s_lever():
    both = hull_of(box_mesh((0, 4, 0), (40, 7, 4)), box_mesh((0, -7, 0), (40, -4, 4)))
    load = {"displacement": 200, "cog": (19, 0, 4), "heels": [25, 40]}
    assert hullgeom.gz_curve(both, **load).gz == approx(hullgeom.gz_curve(box((0, -7, 0), (40, -4, 4)), **load).gz)


def test_a_load_that_cannot_float_is_an_error(barge):
    with pytest.raises(hullgeom.EquilibriumError, match="cannot float 30000 t: fully immersed it displaces 20500 t"):
        hullgeom.gz_curve(barge, displacement=30000, cog=(50, 0, 6))


def test_a_ship_that_would_upend_is_an_error_and_a_steep_one_is_warned_of(barge):
    with pytest.raises(hullgeom.EquilibriumError, match="stands on end"):
        hullgeom.gz_curve(barge, displacement=10250, cog=(-20, 0, 6))
    assert codes(hullgeom.gz_curve(barge, displacement=10250, cog=(26, 0, 3), heels=0)) == ["large-trim"]


def test_a_solve_that_does_not_converge_is_an_error(barge, monkeypatch):
    solve = bare_hull.float_at_heels
    # No cut of the hull holds twice its volume, so the compiled search runs out of steps.
    monkeypatch.setattr(bare_hull, "float_at_heels", lambda *given: solve(*given[:5], 40000.0, *given[6:]))
    with pytest.raises(hullgeom.EquilibriumError, match="reached no floating position at 0°"):
        hullgeom.gz_curve(barge, displacement=10250, cog=(50, 0, 6))


def test_kn_less_kg_sin_heel_is_gz(series60):
    heels = np.array([0, 15, 40, 70])
    cross = hullgeom.kn_table(series60, [9000, 17000], heels=heels, trim=0)
    curve = hullgeom.gz_curve(series60, displacement=17000, cog=(60, 0, 7), heels=heels, trim=0)
    assert cross.kn[4:] - 7 * np.sin(np.radians(heels)) == approx(curve.gz, abs=1e-9)


def test_free_trim_kn_starts_from_an_even_keel_unless_lcg_is_given(series60):
    upright = hullgeom.hydrostatics(series60, 8)
    assert hullgeom.kn_table(series60, upright.displacement, heels=30).lcg == approx([upright.lcb])
    curve = hullgeom.gz_curve(series60, displacement=9000, cog=(63, 0, 0), heels=30)
    assert hullgeom.kn_table(series60, 9000, heels=30, lcg=63).kn == approx(curve.gz)


def test_a_result_that_leans_on_the_added_deck_says_from_which_heel(series60):
    load = {"displacement": 17000, "cog": (68.3, 0, 7)}
    assert "cap-immersed" not in codes(hullgeom.gz_curve(series60, **load, heels=[0, 10, 20]))
    assert "from heel 22°" in hullgeom.gz_curve(series60, **load).findings[-1].message


def test_threads_can_share_a_hull(series60):
    def levers_at(mass):
        return hullgeom.gz_curve(series60, displacement=mass, cog=(68, 0, 7)).gz.tolist()

    masses = range(5000, 20000, 500)
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(levers_at, masses)) == list(map(levers_at, masses))
