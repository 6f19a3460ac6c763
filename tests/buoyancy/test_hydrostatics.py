import dataclasses
import math

import numpy as np
import pytest
import shapely
import trimesh
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from shapes import below_the_plane, box, box_mesh, codes, convex_body, hull_of, up_vector, warnings_of

heels = st.floats(-180, 180).filter(lambda heel: abs(abs(heel) - 90) > 5)


@given(seed=st.integers(0, 20), draft=st.floats(3, 7), heel=heels, trim=st.floats(-4, 4))
def test_any_cut_of_a_convex_body_agrees_with_qhull(seed, draft, heel, trim):
    hull = convex_body(seed)
    volume, centre, area, waterline = below_the_plane(hull, draft, heel, trim)
    up = up_vector(hull, heel, trim)
    port = np.array([0, math.cos(math.radians(heel)), -math.sin(math.radians(heel))])
    ahead = np.cross(port, up)
    outline = shapely.MultiPoint(waterline @ np.array([ahead, port]).T).convex_hull
    x, y = (shapely.get_coordinates(outline) - outline.centroid.coords[0]).T
    sectors = np.abs(x[:-1] * y[1:] - x[1:] * y[:-1])
    inertia = [sectors @ (c[:-1] ** 2 + c[:-1] * c[1:] + c[1:] ** 2) / 12 for c in (x, y)]

    found = hullgeom.hydrostatics(hull, draft, heel=heel, trim=trim)
    assert found.volume == approx(volume, rel=1e-10)
    assert (found.lcb, found.tcb, found.kb) == approx(centre, abs=1e-9)
    assert (found.waterplane_area, found.wetted_area) == approx((outline.area, area - outline.area), rel=1e-9)
    assert (found.bml, found.bmt) == approx(np.array(inertia) / volume, rel=1e-9)
    assert (found.lwl, found.bwl) == approx((np.ptp(x), np.ptp(y)), rel=1e-10)
    assert found.lcf == approx(outline.centroid.x * ahead[0] + waterline[0] @ up * up[0], abs=1e-9)


@pytest.mark.parametrize("length", [1, 400])
@pytest.mark.parametrize("offset", [0, 1e4])
def test_size_and_origin_cost_no_digits(length, offset):
    hull = box((offset, -length / 10, offset), (offset + length, length / 10, offset + length / 8))
    found = hullgeom.hydrostatics(hull, offset + length / 16)
    assert found.volume == approx(length**3 / 80, rel=1e-10)
    assert found.bmt == approx((length / 5) ** 2 / 12 / (length / 16), rel=1e-10)


def test_a_plane_in_a_face_gives_the_limit_from_below(barge):
    found = hullgeom.hydrostatic_table(barge, [-1, 0, 10, 12])
    assert found.volume == approx([0, 0, 20000, 20000])
    assert found.waterplane_area == approx([0, 0, 2000, 0])
    assert found.wetted_area == approx([0, 0, 4400, 6400])
    assert np.isnan(found.lcb).tolist() == [True, True, False, False]
    assert codes(found) == ["no-waterplane"]


def test_a_plane_through_vertices_and_edges_is_no_special_case():
    corners = [(0, 0, 0), (0, 0, 2), (3, 0, 1), (-3, 0, 1), (0, 2, 1), (0, -2, 1)]
    found = hullgeom.hydrostatics(hull_of(trimesh.convex.convex_hull(corners)), 1)
    assert (found.volume, found.waterplane_area, found.kb, found.lwl) == approx((4, 12, 0.75, 6))
    through_two_edges = hullgeom.hydrostatics(box((0, -5, 0), (40, 5, 10)), 5, heel=45)
    assert (through_two_edges.volume, through_two_edges.waterplane_area) == approx((2000, 400 * math.sqrt(2)))


def test_a_deck_that_an_stl_rounded_down_still_has_its_waterplane(tmp_path):
    hullgeom.save(box((0, -5, 0), (40, 5, 5.1)), tmp_path / "a.stl")
    hull = hullgeom.load(tmp_path / "a.stl")
    assert hull.bounds[1, 2] < 5.1
    assert hullgeom.hydrostatics(hull, 5.1).waterplane_area == approx(400)


def test_a_catamaran_has_the_inertia_of_both_hulls():
    found = hullgeom.hydrostatics(hull_of(box_mesh((0, 4, 0), (40, 7, 4)), box_mesh((0, -7, 0), (40, -4, 4))), 2)
    assert (found.volume, found.bwl) == approx((480, 14))
    assert found.bmt == approx(2 * (40 * 27 / 12 + 120 * 5.5**2) / 480)


def test_coefficients_use_the_perpendiculars_only_where_they_are_given():
    hull = box((0, -10, -1), (100, 10, 10))
    assert hullgeom.hydrostatics(hull, 4).cb == approx(1)
    given_ends = hullgeom.hydrostatics(dataclasses.replace(hull, ap=10.0, fp=90.0, has_perpendiculars=True), 4)
    assert (given_ends.cb, given_ends.cm, given_ends.cwp) == approx((10000 / 8000, 1, 1.25))
    assert (codes(given_ends), warnings_of(given_ends)) == (["coefficients"], [])
    assert given_ends.mtc == approx(given_ends.displacement * given_ends.bml / 8000)


def test_results_and_hulls_are_frozen(barge):
    found = hullgeom.hydrostatic_table(barge)
    assert found.draft == approx(np.arange(0.5, 10, 0.5))
    with pytest.raises(ValueError, match="read-only"):
        found.volume[0] = 1
    with pytest.raises(ValueError, match="read-only"):
        barge.vertices[0] = 1
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.trim = 1


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"draft": math.nan}, "draft must be a finite"),
        ({"draft": 5, "heel": 90}, "does not define the waterplane"),
        ({"draft": 5, "density": 1025}, "For sea water give 1.025"),
        ({"draft": 5, "density": 0}, "greater than zero"),
    ],
)
def test_senseless_arguments_are_refused(barge, options, said):
    with pytest.raises(hullgeom.InputError, match=said):
        hullgeom.hydrostatics(barge, **options)
