"""Hulls that are lofted from drawn lines, against closed forms: straight sides, raked transoms and chines."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom.core.errors import GeometryError
from hullgeom.geometry.lines import KNUCKLE, SMOOTH, Guide, Lines, Section
from hullgeom.geometry.loft.surface import loft
from hullgeom.geometry.mesh.topology import area_vectors, enclosed_volume
from hullgeom.geometry.slicing import Slicer
from hullgeom.geometry.wireframe.lofting import lofted
from hullgeom.geometry.wireframe.polylines import distances
from hullgeom.geometry.wireframe.wires import Wireframe
from shapes import unpaired_edges
from sketches import line

BOX = [(0, 0), (5, 0), (5, 4)]
VEE = [(0, 0), (5, 4)]


def prism(section, **more):
    """20 m long, from x = 0."""
    return Wireframe({x: [line(*section)] for x in (0.0, 10.0, 20.0)}, **more)


def hull_from(wires):
    return lofted("hull", wires, lambda lines: loft(lines, 1e-4))


def volume_of(hull):
    return enclosed_volume(hull.vertices, hull.faces)


def shell_at(hull, x):
    """The segments (y, z) of a section to port, without its deck."""
    segments = Slicer(hull.vertices, hull.faces, 0).segments(x)[..., 1:]
    is_deck = segments[..., 1].min(axis=1) > segments[..., 1].max() - 1e-9
    return segments[~is_deck & (segments[..., 0].min(axis=1) > -1e-9)]


def aft_face(hull):
    """The corners of the triangles that face more aft than up, down or sideways."""
    corners = hull.vertices[hull.faces]
    vectors = area_vectors(corners)
    return corners[-vectors[:, 0] > np.linalg.norm(vectors[:, 1:], axis=1)]


def area_and_moment(section, camber):
    """Of a box or a V that is 10 m wide and 4 m deep under a parabolic deck. The moment is about the baseline."""
    area, moment = (40, 80) if section is BOX else (20, 160 / 3)
    crown = 2 / 3 * 10 * camber
    return area + crown, moment + crown * (4 + 2 / 5 * camber)


@pytest.mark.parametrize(
    "section",
    [
        VEE,
        [(0, 0), (0.5, 0.4), (5, 4)],
        [(0, 0), (4, 1), (5, 4)],
        [(0, 0), (0.2, 0), (4.8, 3.5), (5, 4)],
        [(0, 0), (3, 2), (5, 4)],
    ],
    ids=["two points", "three in a row", "chine", "flat keel and sheer strake", "slight knuckle"],
)
def test_a_straight_v_section_of_few_points_stays_straight(section):
    hull = hull_from(prism(section))
    y, z = line(*section).T
    assert distances(shell_at(hull, 7).reshape(-1, 2), [line(*section)]).max() < 1e-9
    assert volume_of(hull) == approx(20 * (y[1:] + y[:-1]) @ np.diff(z), rel=1e-9)


@settings(max_examples=10)
@given(
    half_breadth=st.floats(2, 6),
    deadrise=st.floats(5, 35),
    flare=st.floats(0, 25),
    side=st.floats(1.5, 4),
    along_the_bottom=st.lists(st.integers(1, 19), max_size=3, unique=True),
)
def test_any_prism_with_a_straight_bottom_and_straight_sides_has_the_volume_of_its_polygon(
    half_breadth, deadrise, flare, side, along_the_bottom
):
    chine = half_breadth * np.array([1, np.tan(np.radians(deadrise))])
    top = chine + side * np.array([np.tan(np.radians(flare)), 1])
    section = [(0, 0), *(chine * twentieths / 20 for twentieths in sorted(along_the_bottom)), chine, top]
    area = chine[0] * chine[1] + (chine[0] + top[0]) * side
    assert volume_of(hull_from(prism(section))) == approx(20 * area, rel=1e-9)


def test_even_chords_of_a_round_section_are_faired_to_its_arc():
    angles = np.linspace(0, np.pi / 2, 9)
    section = 4 * np.column_stack([np.sin(angles), 1 - np.cos(angles)])
    # The chords themselves enclose 0.64 % less.
    assert volume_of(hull_from(prism(section))) == approx(20 * np.pi * 4**2 / 2, rel=1e-3)


@pytest.mark.parametrize("camber", [0, 0.3])
@pytest.mark.parametrize("section", [BOX, VEE], ids=["box", "vee"])
@pytest.mark.parametrize("foot, top", [(-0.5, -1.5), (-1.5, -0.5)], ids=["raked aft", "raked forward"])
def test_a_drawn_raked_transom_is_one_plane_up_to_the_crown_of_the_deck(section, camber, foot, top):
    profile = line((10, 0), (foot, 0), (top, 4))
    hull = hull_from(prism(section, buttocks=[(0.0, profile)], transom=line(*section), camber=camber))
    area, moment = area_and_moment(section, camber)
    run = (top - foot) / 4
    x, _, z = aft_face(hull).reshape(-1, 3).T
    assert x == approx(foot + run * z, abs=1e-9)
    assert z.max() == approx(4 + camber)
    assert volume_of(hull) == approx((20 - foot) * area - run * moment, rel=1e-4)
    assert not unpaired_edges(hull.vertices[hull.faces])


@pytest.mark.parametrize("camber", [0, 0.3])
def test_the_patches_and_the_mesh_of_a_table_with_a_raked_transom_both_have_the_closed_form(table, camber):
    rows = [(x, y, z) for x in (0, 10, 20) for y, z in BOX]
    hull = hullgeom.load(table(rows), stern=table([(-0.5, 0), (-1.5, 4)], "stern.csv", "x,z"), camber=camber)
    area, moment = area_and_moment(BOX, camber)
    x, _, z = aft_face(hull).reshape(-1, 3).T
    assert x == approx(-0.5 - z / 4, abs=1e-9)
    assert sum(patch.volume() for patch in hull.patches) == approx(20.5 * area + moment / 4, rel=1e-12)
    assert hull.volume == approx(20.5 * area + moment / 4, rel=1e-4)


def test_waterlines_that_end_with_a_breadth_on_a_raked_profile_give_the_transom():
    waterlines = [(z, line((20, 1.25 * z), (-2 - z / 2, 1.25 * z))) for z in (1.0, 2.0, 3.0)]
    hull = hull_from(prism(VEE, waterlines=waterlines, buttocks=[(0.0, line((10, 0), (-2, 0), (-4, 4)))]))
    x, _, z = aft_face(hull).reshape(-1, 3).T
    assert x == approx(-2 - z / 2, abs=1e-6)
    assert volume_of(hull) == approx(22 * 20 + 160 / 3 / 2, rel=1e-3)


def test_a_transom_whose_outline_crosses_itself_is_refused():
    def knuckled(x, points):
        return Section(x, line(*points), np.full(len(points), KNUCKLE))

    stern = Guide("stern", line((0, 0, 0), (-1, 0, 0), (-2, 0, 4)), np.array([SMOOTH, KNUCKLE, SMOOTH]))
    outline = knuckled(-2, [(0, 0), (5, 2), (5, 1), (2, 3), (5, 4)])
    with pytest.raises(GeometryError, match="crosses itself"):
        loft(Lines("hull", tuple(knuckled(x, BOX) for x in (0, 10, 20)), stern=stern, transoms=(outline,)), 1e-3)


def chine(x):
    """(y, z) of a chine that swings out and down between the stations at 0, 10 and 20 m."""
    swing = np.sin(np.pi * np.asarray(x) / 10) ** 2
    return 4 + 0.4 * swing, 1 - 0.3 * swing


@pytest.fixture(scope="module")
def chine_boat():
    x = np.linspace(0, 20, 81)
    y, z = chine(x)
    return prism(
        [(0, 0), (4, 1), (5, 4)],
        buttocks=[(0.0, line((0, 4), (0, 0), (20, 0), (20, 4)))],
        sheers=[line((0, 4), (20, 4)), np.column_stack([x, z])],
        plans=[line((0, 5), (20, 5)), np.column_stack([x, y])],
    )


def test_a_chine_stays_sharp_between_the_stations():
    sections = {x: [line((0, 0), (4 - x / 10, 1 + x / 40), (5 - x / 20, 4))] for x in (0.0, 10.0, 20.0)}
    hull = hull_from(Wireframe(sections))
    for x in (3, 15):
        exact = line((0, 0), (4 - x / 10, 1 + x / 40), (5 - x / 20, 4))
        shell = shell_at(hull, x)
        assert distances(exact[1:2], list(shell))[0] < 1e-6
        assert distances(shell.reshape(-1, 2), [exact]).max() < 1e-3 * 10  # Of the breadth, on a twisted panel.


def test_a_section_between_the_stations_has_its_knuckle_on_the_drawn_chine(chine_boat):
    exact = line((0, 0), chine(15), (5, 4))
    shell = shell_at(hull_from(replace(chine_boat, between=(15.0,))), 15)
    assert distances(exact, list(shell)).max() < 1e-6
    assert distances(shell.reshape(-1, 2), [exact]).max() < 1e-6


def test_no_section_is_added_between_the_stations_unless_it_is_asked_for(chine_boat):
    assert volume_of(hull_from(chine_boat)) == approx(20 * (4 * 1 + 9 * 3), rel=1e-9)


def test_a_raked_transom_stays_plane_where_its_profile_stops_a_hair_below_the_deck_edge():
    profile, sheer = line((10, 0), (-0.5, 0), (-1.5, 3.9999)), line((-1.5, 4), (20, 4))
    wires = prism(BOX, buttocks=[(0.0, profile)], transom=line(*BOX), sheers=[sheer], plans=[line((-1.5, 5), (20, 5))])
    assert volume_of(hull_from(wires)) == approx(20.5 * 40 + 80 / 4, rel=1e-4)
