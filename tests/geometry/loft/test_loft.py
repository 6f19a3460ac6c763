"""The shell between the stations."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from scipy.spatial import KDTree

import hullgeom
from hullgeom.geometry.mesh.topology import area_vectors
from hullgeom.geometry.slicing import Slicer
from shapes import ROOT, codes, load_sample, unpaired_edges

CHINE = [(0, 0), (4, 0.5), (5, 4)]
BOX = [(0, 0), (5, 0), (5, 4)]


def prism(points, stations=(0, 10, 30)):
    return [(x, *point) for x in stations for point in points]


def round_hull(stations, counts, fullness=2.0, rocker=0.3, sheer=0.2, transom=0.8):
    """Superelliptic sections with rocker and sheer, a transom aft and a stem forward."""
    rows = []
    for x, count in zip(np.linspace(-transom, 1, stations), counts, strict=False):
        angle = np.linspace(0, np.pi / 2, count)
        keel, deck = rocker * x**2, 1.5 + sheer * x**2
        y, z = 2 * (1 - x**2) * np.sin(angle) ** (2 / fullness), deck - (deck - keel) * np.cos(angle) ** (2 / fullness)
        rows += np.column_stack([np.full(count, 6 * x), y, z]).round(4).tolist()
    return rows


@pytest.mark.long
@settings(max_examples=15)
@given(
    stations=st.integers(4, 12),
    counts=st.lists(st.integers(6, 14), min_size=12, max_size=12),
    fullness=st.floats(1.3, 5),
    rocker=st.floats(0, 0.9),
    sheer=st.floats(0, 0.6),
)
def test_any_round_hull_is_closed_within_its_offsets_and_through_them(table, stations, counts, fullness, rocker, sheer):
    rows = np.array(round_hull(stations, counts, fullness, rocker, sheer))
    hull = hullgeom.load(table(rows.tolist()), tolerance=2e-3)
    assert not unpaired_edges(hull.vertices[hull.faces])
    assert hull.volume == approx(sum(patch.volume() for patch in hull.patches), rel=2e-3)
    assert KDTree(hull.vertices).query(rows[rows[:, 1] > 0])[0].max() == 0
    assert hull.bounds[1] == approx(rows.max(axis=0))
    assert hull.bounds[0, 2] == approx(rows[:, 2].min())
    for patch in hull.patches:  # By the convex hull property, no patch crosses the centreplane.
        assert (patch.control[..., 1] >= 0).all() or (patch.control[..., 1] <= 0).all()


def test_the_patches_themselves_pass_through_the_offsets(series60):
    grid = np.loadtxt(ROOT / "samples/series60/offsets.csv", delimiter=",", skiprows=1)
    given_points = [
        (row[0], y, z) for row in grid for y, z in zip(row[1:], (0, 0.6, 2, 4, 6, 8, 10, 12), strict=True) if y
    ]
    on_knots = np.concatenate([p.evaluate(*map(np.unique, p.knots)).reshape(-1, 3) for p in series60.patches])
    assert KDTree(on_knots).query(given_points)[0].max() < 1e-9


def test_the_surface_is_smooth_across_stations(table):
    hull = hullgeom.load(table(round_hull(11, [9, 12, 7] * 4)), tolerance=1e-2)
    shell = [
        p for p in hull.patches if p.control[0, 0, 1] == 0 and p.control[-1, 0, 1] > 0 and np.ptp(p.control[..., 0])
    ]
    assert len(shell) == 10
    for aft, fore in pairwise(shell):
        sides = []
        for patch, v in ((aft, 1), (fore, 0)):
            u = np.linspace(*patch.knots[0][[0, -1]], 2000)[20:-20]
            normals = np.cross(*patch.tangents(u, v))[:, 0]
            sides.append((patch.evaluate(u, v)[:, 0], normals / np.linalg.norm(normals, axis=1, keepdims=True)))
        nearest = KDTree(sides[1][0]).query(sides[0][0])[1]
        assert (sides[0][1] * sides[1][1][nearest]).sum(axis=1).min() > np.cos(np.radians(1.5))


def test_flats_and_the_parallel_body_are_exactly_flat(tanker37000):
    x, y, z = tanker37000.vertices.T
    assert set(z[(x > 47) & (x < 135) & (np.abs(y) < 12) & (z < 5)]) == {0}
    assert set(np.abs(y[(x > 51) & (x < 132.7) & (z > 2.5) & (z <= 17)])) == {15.5}
    areas = hullgeom.section_table(tanker37000, 9, x=np.linspace(55, 132, 12)).area
    assert areas == approx(areas[0], rel=2e-5)


@pytest.mark.long
def test_waterlines_do_not_ripple():
    series60 = load_sample("series60", tolerance=1e-5)  # Fine enough for the facets not to show.
    x = np.linspace(0.5, 129.5, 260)
    for areas in hullgeom.section_table(series60, [1, 4, 8], x=x).area.reshape(3, -1):
        change = np.diff(areas) / areas.max()
        assert change[x[1:] < 65].min() > -1e-9
        assert change[x[1:] > 65].max() < 1e-9


@pytest.mark.long
@pytest.mark.parametrize("tolerance", [1e-2, 1e-3, 1e-4])
def test_the_mesh_follows_the_tolerance(tolerance):
    hull = load_sample("series60", tolerance=tolerance)
    assert tolerance / 100 < abs(hull.volume / sum(patch.volume() for patch in hull.patches) - 1) <= tolerance


@pytest.mark.parametrize(
    ("points", "area"),
    [
        ([(0, 0, ""), (4, 0.5, 1), (5, 4, "")], 33.5),
        (CHINE, 33.5),
        (BOX, 40),
        (BOX[1:], 40),
        ([(0, 0), (3, 0.3), (4.5, 1.5), (5, 4)], 33.65),
        ([(0, 0), (2, 0.25), (4, 0.5), (4.25, 1.375), (4.5, 2.25), (5, 4)], 33.5),
        ([(0, 0), (4, 0.5), (4, 0.5), (5, 4), (0, 4)], 33.5),
        ([(0, 2), (2, 2), (2, 0), (5, 0), (5, 4)], 32),
    ],
    ids=["marked", "chine", "box", "no keel point", "two chines", "straight parts", "own deck", "tunnel"],
)
def test_knuckles_stay_sharp_marked_or_not(table, points, area):
    assert hullgeom.load(table(prism(points))).volume == approx(30 * area, rel=1e-12)


def test_an_unmarked_knuckle_is_reported_and_a_zero_rounds_it(table):
    assert "(10, 4, 0.5)" in hullgeom.load(table(prism(CHINE)), units="m").findings[-1].message
    rounded = hullgeom.load(table(prism([(*point, 0) for point in CHINE])))
    assert "knuckle" not in codes(rounded)
    assert rounded.volume > 1.03 * 30 * 33.5


def test_a_chine_runs_sharp_and_fair_between_sections_that_differ(table):
    def chine(x):
        return 2 - x**2 / 200, 0.3 + x**2 / 500

    rows = []
    for x in (0, 4, 8, 12, 16):
        y, z = chine(x)
        rows += [(x, 0, 0), *[(x, y / 2, z / 2)] * (x % 8 == 0), (x, y, z, 1), (x, y + 0.4, 2 + x / 40)]
    hull = hullgeom.load(table(rows))
    for x in (2, 6.5, 13):
        outline = Slicer(hull.vertices, hull.faces, 0).outline(x)
        directions = (outline[:, 1] - outline[:, 0])[:, 1:] @ (1, 1j)
        at = np.linalg.norm(outline[:, :, 1:] - chine(x), axis=2).argmin(axis=0)
        assert outline[at[0], 0, 1:] == approx(chine(x), abs=2e-3)
        assert np.degrees(np.angle(directions[at[0]] / directions[at[1]])) > 30


def test_a_chine_between_two_waterlines_of_a_grid_is_found(table):
    heights = np.arange(0, 3.1, 0.25)
    breadths = np.minimum(heights * 4, 3.5 + (heights - 0.875) / 4)
    hull = hullgeom.load(table([(x, *breadths) for x in (0, 10)], header=",".join(["x", *map(str, heights)])))
    assert hull.volume == approx(10 * (3.5 * 0.875 + (3.5 + breadths[-1]) * 2.125), rel=1e-12)


def test_a_tight_bilge_in_a_grid_is_round(table):
    hull = hullgeom.load(table("x,0,2,4,6\n0,8,10,10,10\n50,8,10,10,10\n"))
    assert hull.volume == approx(50 * (120 - 2 * (4 - np.pi)), rel=2e-4)


def test_a_rising_keel_in_a_grid_is_no_staircase(table):
    heights, stations = np.arange(0, 4.1, 0.5), np.arange(0, 21, 2)
    rows = [(x, *np.sqrt(np.maximum(heights - 0.6 - 0.09 * x, 0)).round(3)) for x in stations]
    hull = hullgeom.load(table(rows, header=",".join(["x", *map(str, heights)])))
    x, _, z = Slicer(hull.vertices, hull.faces, 1).outline(0).reshape(-1, 3).T
    keel = (z < 4) & (x > 0) & (x < 20)
    assert z[keel] == approx(0.6 + 0.09 * x[keel], abs=0.01)


def test_a_barge_s_rakes_are_flat(table):
    rows = [(x, y, max(z, keel)) for x, keel in ((0, 3), (6, 0), (34, 0), (40, 4)) for y, z in BOX]
    assert hullgeom.load(table(rows)).volume == approx(10 * (160 - 9 - 12), rel=1e-12)


def test_a_step_between_close_sections_leaves_both_parts_parallel(table):
    rows = prism(BOX, (0, 10, 20)) + prism([(0, 0), (3, 0), (3, 4)], (20.001, 30, 40))
    assert hullgeom.load(table(rows)).volume == approx(800 + 480 + 0.008, rel=1e-9)


@pytest.mark.parametrize("step", [1, -1], ids=["from aft", "from the bow"])
def test_two_sections_at_one_x_are_a_step(table, step):
    tall = [(0, 0), (5, 0), (5, 6)]
    sections = [(0, BOX), (30, BOX), (30, tall), (40, tall)][::step]
    hull = hullgeom.load(table([(x, *point) for x, points in sections for point in points]))
    assert (hull.volume, hullgeom.hydrostatics(hull, 2).volume) == approx((1800, 800), rel=1e-9)


def test_stations_along_a_straight_rake_keep_it_straight(table):
    keels = ((0, 3), (4, 1.5), (8, 0), (30, 0), (52, 0), (56, 1.5), (60, 3))
    hull = hullgeom.load(table([(x, y, max(z, keel)) for x, keel in keels for y, z in BOX]))
    assert hull.volume == approx(10 * (240 - 24), rel=1e-12)


def test_a_station_very_close_to_another_does_not_spread_its_rounding(table):
    def volume(stations):
        return hullgeom.load(table([(x, round(y * (1 - x * x / 200), 3), z) for x in stations for y, z in BOX])).volume

    assert volume((0, 4, 8, 8.002, 12)) == approx(volume((0, 4, 8, 12)), rel=3e-4)


def test_few_points_are_a_circle_if_evenly_spread_and_else_a_polygon_with_a_warning(table):
    angles = np.linspace(0, np.pi, 5)
    circle = np.column_stack([np.sin(angles), 1 - np.cos(angles)]).round(5).tolist()
    assert hullgeom.load(table(prism(circle))).volume == approx(30 * np.pi, rel=1e-3)
    last = hullgeom.load(table(prism([(0, 0), (3, 0.3), (4.5, 1.5), (5, 4)])), units="m").findings[-1]
    assert (last.code, last.severity) == ("knuckle", "warning")


def test_a_bottom_that_the_table_does_not_show_is_warned_of(table, tanker1450, series60):
    assert "flat-bottom" in codes(hullgeom.load(table(prism(BOX[1:]))))
    assert "coarse-grid" in codes(tanker1450)
    assert "coarse-grid" not in codes(series60)


@pytest.mark.long
def test_a_hull_lofts_alike_from_either_end():
    volumes = [
        sum(patch.volume() for patch in load_sample("tanker1450", True, forward=way, tolerance=0.01).patches)
        for way in ("x", "-x")
    ]
    assert volumes[0] == approx(volumes[1], rel=1e-5)


def test_a_taller_section_does_not_bend_the_shell_below(table):
    angles = np.linspace(0, np.pi / 2, 8)
    low = np.column_stack([3 * np.sin(angles), 3 - 3 * np.cos(angles)]).tolist()
    hull = hullgeom.load(table(prism([*low, (3, 4)], (0, 10, 20)) + prism([*low, (3, 4), (3, 6.5)], (21, 30))))
    corners = hull.vertices[hull.faces]
    bilge = area_vectors(corners[(corners[..., 2].max(axis=1) < 3) & (np.ptp(corners[..., 0], axis=1) > 0)])
    assert np.abs(bilge[:, 0] / np.linalg.norm(bilge, axis=1)).max() < 0.01
    assert hull.bounds[1, 2] == 6.5


@pytest.mark.parametrize(
    "rewrite",
    [lambda rows: rows[::-1], lambda rows: [(x, -y, z) for x, y, z in rows]],
    ids=["bow first and deck first", "starboard side"],
)
def test_the_order_and_the_side_of_the_points_do_not_matter(table, rewrite):
    rows = round_hull(6, [8] * 6)
    assert hullgeom.load(table(rewrite(rows))).volume == approx(hullgeom.load(table(rows)).volume, rel=1e-12)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (prism([*BOX, *BOX, *BOX], [0]) + prism(BOX, [10, 20]), "crosses itself"),
        (prism(CHINE, [0]), "only the section at x = 0"),
        (prism([(0, 0), (4, 3), (4, 1), (1, 4)], [0]) + prism(BOX, [10, 20]), "x = 0 crosses itself"),
        (prism([(0, 0), (-2, 2), (5, 4)]), "crosses the centreline"),
        (prism([(2, 4), (2, 0), (5, 0), (5, 4)]), "far from its keel"),
        (prism(CHINE, (0, 30)) + prism([(0, 0), (0, 4)], [10]), "x = 10 has no area"),
        ([*prism(CHINE), (11, 4, 2)], "x = 11 has only one point"),
    ],
)
def test_sections_that_make_no_hull_are_refused(table, rows, said):
    with pytest.raises(hullgeom.HullgeomError, match=f"offsets.csv.*{said}"):
        hullgeom.load(table(rows))
