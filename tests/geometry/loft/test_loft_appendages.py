"""Skegs, keels, tunnels, rails and ledges that begin or end between two stations."""

import numpy as np
import pytest
import shapely
from geometry.loft.appendage_hulls import KINDS, appendage_hull, half_section
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom.geometry.loft.triangles import Mesher
from hullgeom.geometry.slicing import Slicer
from shapes import unpaired_edges

BOTTOM, SIDE = [(2.2, 0, 1)], [(3, 0.8, 1), (3, 3, 1)]
BARE = [(0, 0, 1), *BOTTOM, *SIDE]
SKEG = [(0, -1, 1), (0.2, -1, 1), (0.2, 0, 1), *BOTTOM, *SIDE]
BARE_AREA = 2 * (9 - 0.32)
# The generated tables have a few points a section, rounded. Their lofts miss the true volume by less than this share.
TABLE_ERROR = 1e-3


def changing(aft, fore):
    """The rows of a hull with one section up to x = 8, and another from x = 12 to 20."""
    return [(x, *point) for x in range(0, 21, 4) for point in (aft if x <= 8 else fore)]


def outline_at(hull, x):
    """The (y, z) of both ends of each edge of a section."""
    return Slicer(hull.vertices, hull.faces, 0).outline(x)[..., 1:]


def assert_is_sound(hull, stations):
    assert not unpaired_edges(hull.vertices[hull.faces])
    assert hull.volume == approx(sum(patch.volume() for patch in hull.patches), rel=1e-4)
    for x in stations[:-1] + 0.4 * np.diff(stations):
        edges = shapely.linestrings(outline_at(hull, x).round(9))
        assert not shapely.STRtree(edges).query(edges, "crosses").size


@pytest.mark.parametrize("step", [1, -1], ids=["runs out", "begins"])
def test_a_skeg_runs_out_as_a_wedge(table, step):
    shell = [(0.2, 0, 1), (3, 0.5, 1), (3.5, 3, 1)]
    sections = [[(0, -1, 1), (0.2, -1, 1), *shell], [(0, 0, 1), *shell]]
    hull = hullgeom.load(table(changing(*sections[::step])))
    assert hullgeom.hydrostatics(hull, 2).volume == approx(20 * 11.05 + 0.4 * (8 + 2), rel=1e-9)


def test_a_narrow_twisted_band_is_meshed_to_the_tolerance(table):
    def section(out):
        return [(0, 0, 1), (3 - out, 0, 1), (3, 0.6 - out, 1), (3, 3, 1)]

    hull = hullgeom.load(table(changing(section(0.05), section(0.55))))
    # The chamfer's sides are a and 0.6 − a. The mean of a (0.6 − a) over the change is 0.09 − 0.5² / 12.
    assert hull.volume == approx(360 - 16 * 0.05 * 0.55 - 4 * (0.09 - 0.25 / 12), rel=5e-5)


def test_a_mesh_that_does_not_converge_is_refused_at_once_with_its_place(table, monkeypatch):
    asked, mesh = [], Mesher.mesh

    def never_finer(self, deviation):
        asked.append(deviation)
        return mesh(self, 1.0)

    monkeypatch.setattr(Mesher, "mesh", never_finer)
    aft, fore = ([(0, 0, 1), (3 - out, 0, 1), (3, 2 - out, 1), (3, 3, 1)] for out in (0.2, 1.8))
    with pytest.raises(
        hullgeom.HullgeomError, match=r"not converge to the lofted surface between x = 8 and 12\. Look there"
    ):
        hullgeom.load(table(changing(aft, fore)))
    assert len(asked) == 2


def test_a_skeg_with_a_fillet_does_not_spread_over_the_flat_of_bottom(table):
    angles = np.radians(np.linspace(180, 90, 7))
    fillet = [(0.4 + 0.2 * np.cos(angle), -0.2 + 0.2 * np.sin(angle), 0) for angle in angles]
    hull = hullgeom.load(table(changing([*SKEG[:2], *fillet, (1, 0, 0), *BOTTOM, *SIDE], BARE)))
    assert hull.volume == approx(20 * BARE_AREA + 10 * (0.4 + 0.08 * (1 - np.pi / 4)), rel=1e-4)


def test_a_skeg_that_ends_does_not_run_to_a_spray_rail_that_begins(table):
    rail = [*BARE[:-1], (3, 1.5, 1), (3.1, 1.5, 1), (3, 1.7, 1), (3, 3, 1)]
    assert hullgeom.load(table(changing(SKEG, rail))).volume == approx(20 * BARE_AREA + 10 * (0.4 + 0.02), rel=1e-4)


def test_a_skeg_that_only_gets_shallower_carries_on(table):
    shallow = [(0, -0.1, 1), (0.2, -0.1, 1), *SKEG[2:]]
    assert hullgeom.load(table(changing(SKEG, shallow))).volume == approx(20 * BARE_AREA + 4.4, rel=1e-9)


@pytest.mark.parametrize(("heel", "end"), [(9, 11), (10, 10)], ids=["raked", "upright"])
def test_a_skeg_follows_the_profile_and_the_bottom_stays_flat(table, heel, end):
    profile = [(14, 0, ""), (end, 0, 1), (heel, -1, 1), (0, -1, 1), (0, 3, "")]
    hull = hullgeom.load(table(changing(SKEG, BARE)), stern=table(profile, "stern.csv", "x,z,knuckle"))
    assert outline_at(hull, heel - 0.1)[..., 1].min() == approx(-1)
    assert hullgeom.section_table(hull, 2, x=[end + 0.1]).area == approx(BARE_AREA - 6, abs=0.01 * 0.4)
    buttock = Slicer(hull.vertices, hull.faces, 1).outline(1.0)[..., 2]
    assert np.abs(buttock[buttock < 0.5]).max() == 0


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=2, derandomize=True)
@given(number=st.integers(0, 200))
def test_any_appendage_runs_out_within_its_bounds_and_leaves_the_shell_alone(table, kind, number):
    true = appendage_hull(number * len(KINDS) + KINDS.index(kind), is_prismatic=True)
    hull = hullgeom.load(table(true.long_table(marked=True)))
    assert_is_sound(hull, true.stations)
    least, most = true.volume_bounds()
    assert least * (1 - TABLE_ERROR) < hull.volume < most * (1 + TABLE_ERROR)
    for x in true.stations[:-1] + 0.5 * np.diff(true.stations):
        y, z = outline_at(hull, x).reshape(-1, 2).T
        shell = shapely.points(np.abs(y), z)[true.is_shell(y, z)]
        assert shapely.distance(shell, half_section(true.bare(x)).exterior).max() < 0.01


@pytest.mark.long
@pytest.mark.parametrize("seed", range(2 * len(KINDS)))
def test_an_unmarked_appendage_on_a_tapered_hull_stays_within_its_bounds(table, seed):
    true = appendage_hull(seed)
    hull = hullgeom.load(table(true.long_table(marked=False)))
    assert_is_sound(hull, true.stations)
    least, most = true.volume_bounds()
    assert least * (1 - TABLE_ERROR) < hull.volume < most * (1 + TABLE_ERROR)


@pytest.mark.parametrize("kind", ["skeg", "bar keel", "fin keel", "box keel", "spray rail", "ledge"])
def test_in_a_grid_each_section_of_an_appendage_lies_between_those_at_the_stations(kind):
    true = appendage_hull(KINDS.index(kind), is_prismatic=True)
    heights, half_breadths = true.grid(0.125)
    hull = hullgeom.loft(half_breadths, x=true.stations, z=heights)
    assert_is_sound(hull, true.stations)
    for k in np.flatnonzero(np.diff(true.sizes > 0)):
        x = true.stations[k] + np.array([1e-6, 0.5, 1 - 1e-6]) * np.diff(true.stations)[k]
        aft, middle, fore = hullgeom.section_table(hull, 2.9, x=x).area
        assert min(aft, fore) < middle < max(aft, fore)
