"""Bodies whose answers follow from a formula."""

import numpy as np
import trimesh
from pytest import approx
from validation_page import BOX, CYLINDER, CYLINDER_SIDES, LOFT

import hullgeom
from shapes import hull_of


def test_a_box_has_its_textbook_particulars(barge):
    expected = {"draft": 5, "volume": 10000, "displacement": 10250, "lcb": 50, "tcb": 0, "kb": 2.5, "lcf": 50}
    expected |= {"waterplane_area": 2000, "bmt": 20 / 3, "bml": 500 / 3, "kmt": 2.5 + 20 / 3, "kml": 2.5 + 500 / 3}
    expected |= {"tpc": 20.5, "mtc": 1025 / 6, "wetted_area": 3200, "lwl": 100, "bwl": 20, "volume_error": 0}
    expected |= dict.fromkeys(("cb", "cp", "cm", "cwp"), 1)
    assert hullgeom.hydrostatics(barge, 5).to_records() == [approx(expected, abs=BOX)]


def test_trim_by_the_stern_and_heel_to_starboard_move_b_aft_and_to_starboard(barge):
    assert hullgeom.hydrostatics(barge, 5, trim=2).lcb == approx(50 - 2 * 100 / 12 / 5)
    assert hullgeom.hydrostatics(barge, 5, heel=20).tcb == approx(-20 / 3 * np.tan(np.radians(20)))


def test_a_wall_sided_hull_follows_the_closed_form_until_the_deck_edge_dips(barge):
    curve = hullgeom.gz_curve(barge, displacement=10250, cog=(50, 0, 6), heels=range(-26, 27, 2))
    heel, bm = np.radians(curve.heel), 20 / 3
    assert curve.gz == approx(np.sin(heel) * (2.5 + bm - 6 + bm / 2 * np.tan(heel) ** 2), abs=BOX)


def test_a_cylinder_s_metacentre_is_its_axis_all_the_way_round():
    hull = hull_of(trimesh.creation.cylinder(radius=4, segment=[(0, 0, 4), (30, 0, 4)], sections=CYLINDER_SIDES))
    curve = hullgeom.gz_curve(hull, displacement=500, cog=(15, 0, 3), heels=range(-180, 181, 15))
    assert curve.gz == approx(np.sin(np.radians(curve.heel)), abs=CYLINDER)


def test_the_lofted_wigley_hull_has_the_formula_s_particulars(wigley):
    found = hullgeom.hydrostatics(wigley, 6.25)
    assert found.volume == approx(4 / 9 * 100 * 10 * 6.25, rel=LOFT)
    assert (found.waterplane_area, found.kb, found.bmt, found.bml) == approx(
        (2000 / 3, 125 / 32, 48 / 35, 120), rel=LOFT
    )


def test_the_lofted_wigley_hull_lies_on_the_formula_between_its_offsets(wigley):
    x, y, z = wigley.vertices[wigley.vertices[:, 2] < 10].T
    assert np.abs(y) == approx(5 * (1 - (x / 50 - 1) ** 2) * (1 - (1 - np.minimum(z, 6.25) / 6.25) ** 2), abs=0.01)
