from math import atan, degrees, pi

import numpy as np
import pytest
import trimesh
from pytest import approx

import hullgeom
from hullgeom.design import holtrop
from hullgeom.design.propeller import Screw
from shapes import codes, hull_of, message

KNOT = 1852 / 3600


def inputs(result):
    return {each.step: each.value for each in result.steps}


def test_the_example_of_1982_with_the_formulas_of_1984():
    cp = 37_500 / (205 * 32 * 10 * 0.98)
    shape = (205 / 32) ** 0.80856 * 0.25**0.30484 * (1 - cp + 0.0225 * 0.75) ** 0.6367
    form = holtrop.Form(205, 32, 10, 37_500, -0.75, 0.98, 0.75, 7381.45, 0, 20, 4, 16, 10, 75, 1.025, 1.188e-6)
    entrance = 1 + 89 * np.exp(-shape * (form.run / 32) ** 0.34574 * (100 * 37_500 / 205**3) ** 0.16302)
    found = holtrop.components(form._replace(entrance_angle=entrance), np.array(25 * KNOT))
    assert entrance == approx(12.08, abs=0.01)
    assert (found["friction"], found["wave"]) == approx((869.5, 553.6), rel=1e-3)
    assert (found["appendages"], found["transom"], found["correlation"]) == approx((8.83, 0, 220.5), rel=0.01)


def test_the_wave_resistance_is_continuous_where_its_formula_changes():
    form = holtrop.Form(50, 12, 3.2, 900, -4.5, 0.78, 0.8, 585, 25, 0, 0, 10, 0, 150, 1.025, 1.188e-6)
    for froude in (0.4, 0.55):
        low, high = holtrop.components(form, (froude + np.array([-1e-7, 1e-7])) * (9.81 * 50) ** 0.5)["wave"]
        assert low == approx(high, rel=1e-5)


def test_the_b4_70_has_its_published_coefficients():
    screw = Screw(1, 4, 0.7, 1)
    assert (screw.coefficient("KT")(0.5), 10 * screw.coefficient("KQ")(0.5)) == approx((0.271, 0.434), abs=5e-4)


def test_the_inputs_are_measured_on_the_hull(wigley, tanker1450):
    found = hullgeom.resistance_table(wigley, [0, 12], draft=6.25)
    chord = 50 * (0.9**0.5 - 0.7**0.5)
    expected = {"cm": 2 / 3, "cwp": 2 / 3, "entrance_angle": degrees(atan(1 / chord)), "bulb_area": 0, "lcb_percent": 0}
    assert {key: inputs(found)[key] for key in expected} == approx(expected, rel=2e-3, abs=1e-3)
    assert (found.resistance[0], found.power[1]) == (0, approx(found.resistance[1] * 12 * KNOT))
    assert "L/B is 10" in message(found, "out-of-range") and "estimate" in codes(found)
    assert 4 < inputs(hullgeom.resistance_table(tanker1450, 12, draft=3.9))["bulb_area"] < 6


def test_an_immersed_transom_is_found(series60):
    stern = hullgeom.section_table(series60, 10, x=0).area[0]
    assert inputs(hullgeom.resistance_table(series60, 12, draft=10))["transom_area"] == approx(stern, rel=0.02)


def test_the_best_propeller_gives_the_thrust_and_beats_its_neighbours(series60):
    found = hullgeom.resistance_table(series60, [10, 14], draft=8, diameter=5)
    given, screw = inputs(found), Screw(5, 4, found.area_ratio, found.pitch_ratio)
    turns, inflow = found.rpm[1] / 60, 14 * KNOT * (1 - given["wake"])
    thrust, torque = (screw.coefficient(key)(inflow / turns / 5) * 1.025 * turns**2 * 5**4 for key in ("KT", "KQ"))
    assert thrust * (1 - given["thrust_deduction"]) == approx(found.resistance[1])
    assert 2 * pi * turns * torque * 5 / given["rotative_efficiency"] == approx(found.delivered_power[1])
    assert found.area_ratio >= given["least_area_ratio"]
    for change in (-0.03, 0.03):
        assert (
            screw._replace(pitch_ratio=found.pitch_ratio + change).working(thrust, inflow, 1.025)[1]
            < found.efficiency[1]
        )


def test_a_box_has_no_estimate(barge):
    with pytest.raises(hullgeom.InputError, match="ship forms"):
        hullgeom.resistance_table(barge, 8, draft=5)


def test_a_catamaran_is_refused(wigley):
    twins = hull_of(
        *(trimesh.Trimesh(np.add(wigley.vertices, (0, y, 0)), wigley.faces, process=False) for y in (-7, 7))
    )
    with pytest.raises(hullgeom.InputError, match="multihull"):
        hullgeom.resistance_table(twins, 15, draft=6)
