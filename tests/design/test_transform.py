import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom.design.shifts import Lackenby, Strips
from hullgeom.geometry.mesh.solid import require_solid
from shapes import codes, load_sample


@pytest.fixture(scope="module")
def coarse():
    return load_sample("series60", lpp=130, tolerance=2e-3)


def test_scaling_keeps_the_coefficients(coarse):
    before, new = hullgeom.hydrostatics(coarse, 8), hullgeom.transform(coarse, length=260, breadth=30, depth=6, draft=4)
    assert (new.length, new.breadth, new.depth, new.cb) == approx((260, 30, 6, before.cb))
    assert (new.volume, new.lcb) == approx((1.5 * before.volume, 2 * before.lcb))


@pytest.mark.long
@settings(max_examples=15)
@given(st.floats(0.76, 0.83), st.floats(66, 70), st.booleans())
def test_the_solid_reaches_its_targets_and_stays_closed(coarse, cb, lcb, has_perpendiculars):
    parent = replace(coarse, patches=(), has_perpendiculars=has_perpendiculars)
    new = hullgeom.transform(parent, draft=8, cb=cb, lcb=lcb).hull
    require_solid(new.vertices, new.faces)
    found = hullgeom.hydrostatics(new, 8)
    assert (found.cb, found.lcb) == (approx(cb, abs=5e-4), approx(lcb, abs=0.026))
    assert new.bounds == approx(coarse.bounds, abs=1e-9)


def test_what_is_not_asked_for_is_kept(coarse):
    before = hullgeom.hydrostatics(coarse, 8)
    assert hullgeom.transform(coarse, draft=8, cb=0.78).lcb == approx(before.lcb, abs=1e-3)
    assert hullgeom.transform(coarse, draft=8, lcb=67).cb == approx(before.cb, abs=2e-5)


def test_the_new_patches_are_the_new_hull(coarse):
    new = hullgeom.transform(coarse, draft=8, cb=0.77, lcb=74, lengthen=10).hull
    mesh, exact = (hullgeom.hydrostatics(new, 8, exact=exact) for exact in (False, True))
    assert len(new.patches) == len(coarse.patches)
    assert 0 < abs(exact.volume - mesh.volume) < mesh.volume_error < 4e-3 * mesh.volume


def test_the_shift_has_no_kink_amidships_or_at_the_perpendiculars():
    stations = np.linspace(0, 100, 101)
    shift = Lackenby(Strips(stations, np.sin(stations[1:] / 33)), (5, 95), (5, 95), 0.6).shift(np.array([-0.7, 0.4]))
    # At a kink, the second difference over the step's square would grow as the step shrinks.
    coarse, fine = (np.abs(np.diff(shift(np.arange(0, 100, step)), 2)).max() / step**2 for step in (0.1, 0.001))
    assert fine == approx(coarse, rel=0.02)
    assert shift(np.array([5.0, 95.0])) == approx([5, 95])


def test_lengthening_adds_the_midship_section(coarse, barge):
    before, area = hullgeom.hydrostatics(coarse, 8), hullgeom.section_table(coarse, 8, x=65).area[0]
    new = hullgeom.transform(coarse, draft=8, lengthen=20)
    assert (new.length, new.volume - before.volume) == approx((150, 20 * area), rel=1e-3)
    assert hullgeom.transform(barge, lengthen=-30, length=70).hull.volume == approx(14_000)


def test_a_refusal_gives_a_range_that_can_be_reached(coarse):
    with pytest.raises(hullgeom.InputError, match="block coefficient") as refusal:
        hullgeom.transform(coarse, draft=8, cb=0.999)
    least, most = map(float, re.search(r"from (\S+) to (\d\.\d+)", str(refusal.value)).groups())
    cb = least + 0.95 * (most - least)
    with pytest.raises(hullgeom.InputError, match="cannot have its LCB") as refusal:
        hullgeom.transform(coarse, draft=8, cb=cb, lcb=80)
    lcb = float(re.search(r"`lcb` may be from (\S+)", str(refusal.value))[1])
    found = hullgeom.transform(coarse, draft=8, cb=cb, lcb=lcb)
    assert (found.cb, "large-change" in codes(found)) == (approx(cb, abs=5e-4), True)


@pytest.mark.parametrize(
    ("options", "said"),
    [({"cb": 0.7}, "`draft`"), ({"lengthen": -60}, "parallel middle body"), ({"cb": 0.8, "draft": 40}, "no block")],
)
def test_a_senseless_request_is_refused(coarse, options, said):
    with pytest.raises(hullgeom.InputError, match=said):
        hullgeom.transform(coarse, **options)
