import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from shapes import codes, message
from vessels import condition, space


def lightship(keys):
    return f'[lightship]\nweights = [{{ name = "cargo", mass = 2000, {keys} }}]\n'


def test_a_load_amidships_sags_the_barge(ship):
    loaded = ship(lightship("cog = [50, 0, 6], extent = [40, 60]"), condition(mass=8250))
    found = hullgeom.strength_curves(loaded, x=[0, 40, 45, 100, 200])
    assert found.shear == approx([0, -800, -400, 0, 0], abs=1e-6)
    assert found.moment == approx([0, -16000, -19000, 0, 0], abs=1e-5)
    assert [*found.weight, *found.buoyancy] == approx([82.5, 132.5, 182.5, 82.5, 0, *[102.5] * 4, 0], abs=1e-4)
    assert (found.max_moment, found.max_moment_x, abs(found.max_shear)) == approx((-20000, 50, 800))


def test_a_point_load_is_a_step_and_a_warning(ship):
    found = hullgeom.strength_curves(ship(lightship("cog = [50, 0, 6]"), condition(mass=8250)), x=[49.999, 50])
    assert (found.shear, found.max_moment) == (approx([-999.98, 1000]), approx(-25000))
    assert codes(found) == ["point-load"]


def test_a_centre_near_one_end_makes_a_triangle(ship):
    found = hullgeom.strength_curves(
        ship(lightship("cog = [45, 0, 6], extent = [40, 80]"), condition(mass=8250)), x=[41, 54, 60]
    )
    assert found.weight - 82.5 == approx([2000 * 2 / 15 * 14 / 15, 2000 * 2 / 15 / 15, 0], abs=1e-4)
    assert codes(found) == ["spread"]


@pytest.mark.parametrize(("wave", "sign"), [("hogging", 1), ("sagging", -1)])
def test_a_sine_wave_bends_a_box_by_the_closed_form(ship, wave, sign):
    found = hullgeom.strength_curves(ship(condition()), wave=wave, wave_height=4, wave_shape="sine", x=[25, 50])
    assert found.moment[1] == approx(sign * 1.025 * 20 * 4 * 100**2 / (4 * np.pi**2), rel=1e-4)
    assert found.shear[0] == approx(sign * 1.025 * 20 * 4 * 100 / (4 * np.pi), rel=1e-4)


def test_a_trochoid_s_middle_lies_above_still_water(ship):
    assert hullgeom.strength_curves(ship(condition()), wave="hogging").draft_aft == approx(
        5 + np.pi * 2.5**2 / 100, abs=1e-4
    )


@given(st.floats(36, 64), st.floats(0, 100), st.sampled_from([None, "hogging", "sagging"]))
def test_the_curves_close_at_any_trim_with_liquids_and_waves(ship, x, percent, wave):
    loaded = ship(
        space("tank", x=[5, 45], z=[0, 3], density=1), condition(mass=8000, cog=(x, 0, 7), fill=f"tank = {percent}")
    )
    found = hullgeom.strength_curves(loaded, wave=wave, x=[0, 100])
    assert [*found.shear, *found.moment] == approx([0] * 4, abs=1e-3)
    if wave is None:
        assert found.draft_aft == approx(hullgeom.intact_stability(loaded).draft_aft[0], abs=1e-6)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"wave_height": 3}, "size of a wave was given, but not its position"),
        ({"wave": "hogging", "wave_height": 30}, "breaks"),
    ],
)
def test_a_wave_that_makes_no_sense_is_refused(ship, options, said):
    with pytest.raises(hullgeom.InputError, match=said):
        hullgeom.strength_curves(ship(condition()), **options)


def test_a_ship_that_would_heel_is_said_to_be_held_upright(ship):
    assert "heels" in message(hullgeom.strength_curves(ship(condition(cog=(50, 1, 6)))), "held-upright")
