"""The parts of a fit that have an answer of their own."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import fair_hulls as made
from hullgeom.geometry.fitting.cubics import clamped, joined, part_of
from hullgeom.geometry.fitting.deviation import deviation_of
from hullgeom.geometry.fitting.folds import fold_in
from hullgeom.geometry.fitting.four_sides import FourSides
from hullgeom.geometry.fitting.notches import edges_of
from hullgeom.geometry.fitting.patch_layout import laid_out
from hullgeom.geometry.fitting.square_map import mapped
from hullgeom.geometry.mesh.nearest_points import NearestPoints
from hullgeom.geometry.mesh.topology import area_vectors
from hullgeom.geometry.nurbs.patch import Patch, Trim
from shapes import box


def layout_of(hull):
    length = np.ptp(hull.bounds[:, 0])
    return laid_out(hull.vertices, hull.faces, NearestPoints(hull.vertices, hull.faces), length, 1e-3 * length, False)


@given(st.integers(0, 1000), st.floats(0.05, 0.95))
def test_parts_of_a_curve_join_into_that_curve(seed, cut):
    rng = np.random.default_rng(seed)
    curve = Trim(rng.normal(size=(8, 3)), clamped(rng.uniform(0.1, 0.9, 4)), 3)
    aft, fore = part_of(curve, 0, cut), part_of(curve, cut, 1)
    places = np.linspace(0, 1, 17)
    assert aft.evaluate(places) == pytest.approx(curve.evaluate(cut * places), abs=1e-5)
    both = joined([aft, fore])
    joint = both.knots[len(aft.knots) - 4]
    assert both.evaluate(joint + (1 - joint) * places) == pytest.approx(fore.evaluate(places), abs=1e-9)


def test_deviation_between_two_boxes_is_that_of_their_faces():
    one, other = box((0, -1, 0), (10, 1, 2)), box((0, -1, 0), (10, 1, 2.1))
    meshes = [part for hull in (one, other) for part in (NearestPoints(hull.vertices, hull.faces), hull.vertices)]
    found = deviation_of(*meshes)
    assert (found.usual, found.worst, found.volume, found.displacement) == pytest.approx((0.1, 0.1, 0.05, 0), abs=1e-9)
    assert found.at_vertices == pytest.approx(0.1 * (other.vertices[:, 2] > 2), abs=1e-9)


def test_fold_is_found_where_a_row_runs_back():
    knots = clamped(np.array([0.5]))
    flat = np.stack(np.meshgrid(np.arange(5.0), np.arange(5.0), [0.0], indexing="ij"), axis=-1)[:, :, 0]
    assert fold_in(Patch(flat, (knots, knots), (3, 3)), 0.1) is None
    folded = flat.copy()
    folded[[1, 3], :, 0] = [[5], [-1]]
    patch = Patch(folded, (knots, knots), (3, 3))
    # The surface runs ahead to x = 3.44, and then back to x = 0.56.
    assert np.abs(fold_in(patch, 0.1)[0] - np.array([3.44, 0.56])).min() < 0.2


def test_triangles_of_no_width_along_a_transom_do_not_join_it_to_the_shell():
    skin = layout_of(made.hull_of(made.ship())).skin
    assert sorted(tuple(plane.normal) for plane in skin.planes if plane) == [(-1, 0, 0), (0, 0, 1)]
    assert len(skin.curved) == 1


def test_facets_of_a_coarse_bilge_are_no_chines():
    skin = layout_of(made.hull_of(made.ship(stations=16, around=4))).skin
    assert skin.is_coarse
    assert len(skin.areas) == 3


@settings(max_examples=6)
@given(st.integers(12, 60), st.integers(6, 30), st.floats(0.4, 2), st.floats(0.5, 2))
def test_map_of_a_shell_covers_the_square_once(stations, around, breadth, depth):
    layout = layout_of(made.hull_of(made.solid_of(made.canoe_side(stations, around) * (1, breadth, depth))))
    shell, corners = next(iter(layout.corners.items()))
    edges = edges_of(layout.skin, layout.seams, shell, [])
    square = mapped(layout.skin, shell, FourSides.of(edges.around, corners), [], {})
    areas = area_vectors(np.pad(square.places, ((0, 0), (0, 1)))[square.faces])[:, 2]
    assert areas.min() > -1e-9
    # Beside a pointed end, the square has a sliver that stands for the point itself.
    assert 0.97 < areas.sum() < 1 + 1e-9
