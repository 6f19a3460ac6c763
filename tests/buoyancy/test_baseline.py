"""Where the form coefficients measure the draft from."""

from dataclasses import replace

import numpy as np
import pytest
from hull_forms import boat, box, mesh_of
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from shapes import codes, load_sample, message, warnings_of


def with_a_dome():
    return box((0, -10, 0), (100, 10, 10)) + box((90, -2, -3), (100, 2, 0))


def with_perpendiculars(body, keel=0.0):
    return replace(hullgeom.load(mesh_of(body), origin=(0, 0, -keel)), has_perpendiculars=True)


def coefficients(found):
    return found.cb, found.cp, found.cm, found.cwp


@given(st.floats(-30, -0.4) | st.floats(0.03, 30), st.floats(0.05, 1.5))
def test_the_coefficients_do_not_depend_on_the_height_of_the_origin(keel, draft):
    found = hullgeom.hydrostatics(with_perpendiculars(boat(), keel), keel + draft)
    assert coefficients(found) == approx(coefficients(hullgeom.hydrostatics(with_perpendiculars(boat()), draft)))
    assert (codes(found), warnings_of(found)) == (["coefficients"], [])


@pytest.mark.parametrize("draft", [-1, 0, 1e-6, 2])
def test_a_box_with_its_waterline_at_zero_has_a_block_coefficient_of_one(draft):
    found = hullgeom.hydrostatics(with_perpendiculars(box((0, -10, -5), (100, 10, 5))), draft)
    assert coefficients(found) == approx((1, 1, 1, 1))
    assert "z = -5 m" in message(found, "coefficients")


@pytest.mark.parametrize("keel", [0, -5])
def test_a_dome_is_below_the_baseline_wherever_the_origin_is(keel):
    found = hullgeom.hydrostatics(with_perpendiculars(with_a_dome(), keel), keel + 5)
    assert (found.cb, found.cm, warnings_of(found)) == (approx(1.012), approx(1), [])


def test_a_draft_just_above_the_baseline_of_a_hull_with_a_dome_is_not_silent():
    hull = with_perpendiculars(with_a_dome())
    assert warnings_of(hullgeom.hydrostatics(hull, 0.01)) == ["coefficients"]
    at_the_baseline = hullgeom.hydrostatics(hull, 0)
    assert np.isnan(at_the_baseline.cb) and "are not meaningful" in message(at_the_baseline, "coefficients")


def test_a_bar_keel_leaves_the_baseline_at_zero():
    found = hullgeom.hydrostatics(with_perpendiculars(boat() + box((1, -0.02, -0.2), (8, 0.02, 0.2))), 1)
    assert (found.cb, codes(found)) == (approx(found.volume / (10 * found.bwl)), [])


def test_exact_coefficients_resistance_and_transform_measure_from_the_same_bottom():
    plain, lowered = (load_sample("wigley", ap=0, fp=100, origin=(0, 0, z)) for z in (0, 6.25))
    found, wanted = hullgeom.hydrostatics(lowered, 0, exact=True), hullgeom.hydrostatics(plain, 6.25, exact=True)
    assert coefficients(found) == approx(coefficients(wanted)) and found.cb == approx(4 / 9, rel=1e-3)
    resistance = hullgeom.resistance_table(plain, [12], draft=6.25).resistance
    assert hullgeom.resistance_table(lowered, [12], draft=0).resistance == approx(resistance, rel=1e-4)
    assert hullgeom.transform(lowered, draft=0, cb=0.47).volume == approx(0.47 * 6250, rel=2e-3)
