"""The sharp edges and the decks of bodies whose edges can be counted."""

import numpy as np
import pytest
import trimesh
from pytest import approx

from hullgeom.geometry.mesh.creases import creases_of
from hullgeom.geometry.mesh.topology import areas

SHARP = np.radians(20)


def prism(*half_section):
    """A convex body, 20 m long, as vertices and faces."""
    points = [(x, sense * y, z) for x in (0, 20) for sense in (1, -1) for y, z in half_section]
    mesh = trimesh.convex.convex_hull(np.array(points, dtype=float))
    return np.array(mesh.vertices), np.array(mesh.faces)


def lengthwise(segments):
    """The (y, z) of the edges that run along the ship, to port and in the centreplane."""
    return sorted((y, z) for (x, y, z), (other, _, _) in segments.tolist() if x != other and y >= 0)


def test_a_box_has_twelve_sharp_edges_and_four_of_them_bound_its_deck():
    vertices, faces = prism((5, 0), (5, 4))
    creases = creases_of(vertices, faces, SHARP)
    assert len(creases.segments) == 12
    assert creases.segments[creases.bounds_deck][..., 2].tolist() == [[4, 4]] * 4
    assert areas(vertices[faces[creases.is_deck]]).sum() == approx(200)


@pytest.mark.parametrize(("deadrise", "keel"), [(9, []), (11, [(0, 0)])])
def test_an_edge_is_sharp_only_beyond_the_given_angle(deadrise, keel):
    chine = 5, 5 * np.tan(np.radians(deadrise))
    assert lengthwise(creases_of(*prism((0, 0), chine, (5, 4)), SHARP).segments) == [*keel, chine, (5, 4)]


def test_the_ridge_of_a_deck_is_no_crease_but_that_of_a_steep_roof_is():
    deck, roof = (creases_of(*prism((5, 0), (5, 4), (0, ridge)), SHARP) for ridge in (5.5, 9))
    assert lengthwise(deck.segments) == [(5, 0), (5, 4)]
    assert lengthwise(roof.segments) == [(0, 9), (5, 0), (5, 4)]
    assert not roof.is_deck.any()


def test_the_top_of_a_round_body_is_no_deck():
    angles = np.linspace(0, np.pi, 25)
    vertices, faces = prism(*np.column_stack([np.sin(angles), np.cos(angles)]).round(12))
    creases = creases_of(vertices, faces, SHARP)
    assert not creases.is_deck.any()
    assert not lengthwise(creases.segments)


@pytest.mark.parametrize(("height", "count"), [(1e-8, 0), (0.1, 3)], ids=["sliver", "ledge"])
def test_a_sliver_in_a_flat_side_makes_no_crease(height, count):
    vertices, faces = prism((5, 0), (5, 4))
    k = int((vertices[faces][..., 1] == 5).all(axis=1).argmax())
    a, b, c = np.roll(
        faces[k], -int(np.linalg.norm(np.diff(vertices[faces[k][[0, 1, 2, 0]]], axis=0), axis=1).argmax())
    )
    middle = (vertices[a] + vertices[b]) / 2
    inward = (vertices[c] - middle) / np.linalg.norm(vertices[c] - middle)
    new = len(vertices)
    vertices = np.vstack([vertices, middle + height * inward + (0, height, 0)])
    faces = np.vstack([np.delete(faces, k, axis=0), [(a, b, new), (b, c, new), (c, a, new)]])
    assert len(creases_of(vertices, faces, SHARP).segments) == 12 + count
