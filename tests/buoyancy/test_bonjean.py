import numpy as np
from pytest import approx

import hullgeom
from shapes import convex_body


def test_a_station_in_an_end_face_has_that_face_s_area(barge):
    found = hullgeom.section_table(barge, [4, 20], x=[-1, 0, 50, 100])
    assert found.area == approx([0, 80, 80, 80, 0, 200, 200, 200])
    assert found.moment == approx([0, 160, 160, 160, 0, 1000, 1000, 1000])
    assert found.draft.tolist() == [4] * 4 + [20] * 4


def test_areas_and_moments_sum_to_the_volume_and_its_centre():
    hull = convex_body(1)
    x = np.linspace(hull.ap, hull.fp, 2001)
    found, whole = hullgeom.section_table(hull, 6, x=x), hullgeom.hydrostatics(hull, 6)
    assert np.trapezoid(found.area, x) == approx(whole.volume, rel=1e-5)
    assert np.trapezoid(found.moment, x) == approx(whole.volume * whole.kb, rel=1e-5)
