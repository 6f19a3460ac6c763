"""Merging the flat strips of a loft leaves its surface as it is."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import hullgeom
from hullgeom.converters.cad import export
from hullgeom.geometry.nurbs.caps import CapPlane, facet, facets
from hullgeom.geometry.nurbs.flats import with_flats_merged
from hullgeom.geometry.nurbs.patch import polygon_loop
from hullgeom.geometry.nurbs.shared_edges import joined
from surfaces import cylinder, load_patches, whole

CHINE = [(0, 0), (4, 1), (5, 4)]


def squares(*cells):
    corners = np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], dtype=float)
    return tuple(facet(corners + np.array([x, y, 0])) for x, y in cells)


def trim_counts(patches):
    return [[len(loop) for loop in patch.trims] for patch in patches]


@pytest.fixture
def prism(table):
    return hullgeom.load(table([(x, y, z, 1) for x in (0, 10, 20, 30) for y, z in CHINE]))


def test_a_hard_chine_prism_has_seven_faces_with_one_line_for_each_edge(prism, tmp_path):
    merged = with_flats_merged(prism.patches)
    assert sorted(trim_counts(merged)) == [[4]] * 5 + [[5]] * 2
    assert whole(load_patches(tmp_path, merged)).volume == approx(30 * (4 * 1 + 9 * 3), rel=1e-12)


def test_the_merged_prism_is_still_a_solid_in_step(prism, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert export.step(with_flats_merged(prism.patches), "m")[1]


def test_a_deck_becomes_one_face_with_the_curved_edges_of_the_shell_which_is_untouched(wigley, tmp_path):
    merged = with_flats_merged(wigley.patches)
    (deck,) = (patch for patch in merged if patch not in wigley.patches)
    assert deck.control[..., 2] == approx(wigley.bounds[1, 2])
    assert len(merged) == 1 + sum(np.ptp(patch.control[..., 2]) > 0 for patch in wigley.patches)
    assert joined(merged, 1e-10).free_borders() == []
    assert whole(load_patches(tmp_path, merged)).volume == approx(whole(wigley).volume, rel=1e-10)


def test_a_deck_with_sheer_becomes_one_patch_from_side_to_side(table, tmp_path):
    stations = [(x, 5 - x**2 / 400, 4 + x**2 / 800) for x in range(0, 41, 8)]
    hull = hullgeom.load(table([(x, y, z, 1) for x, b, top in stations for y, z in [(0, 0), (b, 0), (b, top)]]))
    merged = with_flats_merged(hull.patches)
    (deck,) = (patch for patch in merged if patch.degrees == (3, 1))
    assert deck.control[::3, 0] == approx(np.array(stations[::-1]))
    assert deck.control[:, 1] == approx(deck.control[:, 0] * (1, -1, 1))
    assert joined(merged, 1e-10).free_borders() == []
    assert whole(load_patches(tmp_path, merged)).volume == approx(whole(hull).volume, rel=1e-10)


def test_plates_round_an_opening_become_a_face_with_a_hole():
    ring = squares(*((x, y) for x in range(3) for y in range(3) if (x, y) != (1, 1)))
    assert trim_counts(with_flats_merged(ring)) == [[4, 4]]


def test_a_round_opening_keeps_its_weights():
    end = cylinder()[1]
    circle = end.trims[0][0]
    plate = replace(end, trims=(squares((0, 0))[0].trims[0], (circle.reversed(),)))
    (merged,) = with_flats_merged((plate, replace(plate, trims=()).moved(np.array([0, 16, 0]))))
    points = np.concatenate([merged.at(t.evaluate(np.linspace(*t.knots[[0, -1]], 9))) for t in merged.trims[1]])
    assert np.linalg.norm(points - (0, 0, 4), axis=1) == approx(4, rel=1e-12)


def test_plates_in_any_doubt_are_left_as_they_are():
    left, right = squares((0, 0), (1, 0))
    cases = {
        "apart": (left, right.moved(np.array([1e-6, 0, 0]))),
        "bent": (left, replace(right, control=right.control + (right.control[..., :1] - 1) * (0, 0, 1e-6))),
        "back to back": (left, left.reversed()),
        "touching itself": squares((0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 1)),
        "over a bulkhead": (left, right, facet(np.array([(1, 0, 0), (1, 1, 0), (1, 1, -1.0)]))),
    }
    assert [name for name, patches in cases.items() if with_flats_merged(patches) != patches] == []


def test_facets_in_one_array_are_those_of_their_planes():
    triangles = np.random.default_rng(0).random((30, 3, 3))
    triangles[0, :, 0] = 1.0
    for corners, found in zip(triangles, facets(triangles), strict=True):
        plane = CapPlane.through(corners)
        expected = plane.patch(polygon_loop(plane.flattened(corners)))
        assert found.control == approx(expected.control)
        assert np.array([t.control for t in found.trims[0]]) == approx(np.array([t.control for t in expected.trims[0]]))
