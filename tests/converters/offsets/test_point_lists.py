"""Lists of points: their headings, whole sections, and points in no order."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from offset_tables import LPP, POINTS, X, Z, lines_of, points_in, rows, said

LIST = rows(POINTS)
BOX = [(-2, 0), (2, 0), (2, 2), (-2, 2)]


def prism(section, stations=(0, 10, 20)):
    return rows([["x", "y", "z"], *((x, y, z) for x in stations for y, z in section)])


@pytest.mark.parametrize(
    "text",
    [
        "station_index,station_x,waterline_index,waterline_z,half_breadth_y\n"
        + rows((x / 6, x, z / 0.75, z, y) for x, y, z in POINTS),
        "纵向位置,半宽(mm),高度(mm)\n" + rows(POINTS * (1, 1000, 1000)),
        "Lengths in m, heights and breadths in mm\nAbstand,Halbe Breite,Höhe\n" + rows(POINTS * (1, 1000, 1000)),
        "Station,Waterline,Offset\n" + rows((f"St {x / 6:g}", f"WL {z:g}", y) for x, y, z in POINTS),
        "x,Full breadth,z\n" + rows(POINTS * (1, 2, 1)),
        "x,y,z\n" + LIST + "\nSummary\n760,4.1,1.8\n",
        "x,y,z\n" + LIST + "Volume,760\n",
        "x,y,z\n" + LIST + "\nx (mm),y (mm),z (mm)\n" + rows(1000 * POINTS),
        "x,y,z,,LOA,63\n" + LIST.replace("\n", ",,Depth,3\n", 1),
        "x,y,z\n" + rows(POINTS * (1, 1000, 1000)),
        "x,y,z\n" + rows(POINTS[np.argsort(POINTS[:, 2], kind="stable")]),
        "# x,y,z\n" + LIST,
        "# MV Example\n# x z y\n" + rows(POINTS[:, [0, 2, 1]]).replace(",", " "),
        "Full breadths\nx,y,z\n" + rows(POINTS * (1, 2, 1)),
        "Units,x,y,z\n" + rows(("cm", *point) for point in 100 * POINTS),
        rows([["x", "y", "z"] * 11, *POINTS.reshape(11, 5, 3).swapaxes(0, 1).reshape(5, 33)]),
        ",,".join(f"x = {x:g}" for x in X)
        + "\n"
        + rows([["y", "z"] * 11, *np.hstack(POINTS[:, 1:].reshape(11, 5, 2))]),
    ],
    ids=[
        "a program's names",
        "chinese",
        "german",
        "labels",
        "full breadths",
        "a summary",
        "a figure",
        "a copy",
        "particulars",
        "millimetres",
        "by waterline",
        "a header as a comment",
        "a comment with spaces",
        "a title for full breadths",
        "a column of units",
        "side by side",
        "side by side under their x",
    ],
)
def test_a_list_as_people_write_it_reads_like_a_clean_one(table, text):
    assert points_in(lines_of(table(text), lpp=LPP)) == approx(POINTS)


def test_a_list_with_counted_stations_and_waterlines_is_placed_as_a_grid_is(table):
    path = table("Station,WL,Half breadth\n" + rows((x / 6, z / 0.75, y) for x, y, z in POINTS))
    assert "`waterlines_at`" in said(lines_of(path, lpp=LPP), "warning")
    assert points_in(lines_of(path, stations_at=X, waterlines_at=Z)) == approx(POINTS)


@pytest.mark.parametrize("start", range(4))
@pytest.mark.parametrize("sense", [1, -1])
def test_a_whole_section_need_not_repeat_its_first_point(table, start, sense):
    assert hullgeom.load(table(prism(np.roll(BOX, start, axis=0)[::sense]))).volume == approx(160)


def test_a_whole_section_that_is_not_convex_keeps_its_order(table):
    tunnel = [(-1, 1), (1, 1), (1, 0), (3, 0), (3, 2), (-3, 2), (-3, 0), (-1, 0)]
    assert hullgeom.load(table(prism(tunnel))).volume == approx(20 * (12 - 2))


def test_the_corners_of_a_box_in_no_order_give_the_box(table):
    assert hullgeom.load(table(prism([(-2, 2), (2, 2), (-2, 0), (2, 0)]))).volume == approx(160)


@given(seed=st.integers(0, 10**6), power=st.floats(0.3, 2), flat=st.booleans(), deck=st.booleans())
def test_shuffled_points_come_back_in_their_order(table, seed, power, flat, deck):
    z = np.linspace(0, 3, 9)
    half = np.column_stack([2 * flat + 2 * (z / 3) ** power, z])
    half = np.array([*([(0, 0), (1, 0)] if flat else []), *half, *([(2, 3), (0, 3)] if deck else [])])
    if deck and not flat:
        half = np.delete(half, -2, axis=0)
    points = np.array([(x, y * share, z) for x, share in ((0, 0.8), (10, 1), (20, 1), (30, 0.6)) for y, z in half])
    shuffled = np.random.default_rng(seed).permutation(points.round(5))
    lines = lines_of(table(rows([["x", "y", "z"], *shuffled])))
    assert (points_in(lines), "no order" in said(lines, "note")) == (approx(points, abs=1e-5), True)


@pytest.mark.parametrize(
    "section",
    [
        [(0, 1), (3, 2), (1, 1), (3, 0), (1, 0), (0.5, 1.2), (3, 1)],
        [(-1, 1), (3, 0), (1, 1), (-3, 2), (1, 0), (3, 2), (-1, 0), (-3, 0), (0, 1.2), (3, 1), (-3, 1)],
    ],
    ids=["half", "whole"],
)
def test_points_that_could_be_joined_in_several_ways_are_refused(table, section):
    with pytest.raises(hullgeom.InputError, match="in no order, and at x = 0, 10, 20 they could be joined in more"):
        hullgeom.load(table(prism(section)))


def test_a_half_section_that_strays_across_the_centreline_is_not_closed_as_a_whole_one(table):
    with pytest.raises(hullgeom.GeometryError, match="crosses the centreline"):
        hullgeom.load(table(prism([(-0.3, 0), (3, 0.5), (4, 3)])))


def test_a_bad_cell_of_sections_side_by_side_is_named_where_it_stands(table):
    with pytest.raises(hullgeom.InputError, match=r'row 3, column E: "2\.O"'):
        lines_of(table("x,y,z,x,y,z\n0,0,0,9,0,0\n0,2,1,9,2.O,1\n"))


def test_a_bare_list_whose_second_column_looks_like_heights_is_doubted(table):
    assert "may be z and not y" in said(lines_of(table(rows(POINTS[:, [0, 2, 1]]))), "warning")
    assert said(lines_of(table(LIST)), "warning") == ""


@pytest.mark.parametrize(
    "section", [[(-2, 2), (-2, 0), (2, 0), (2, 2)], [(2, 2), (2, 0), (0, 0), (-2, 0), (-2, 2)], BOX]
)
def test_whole_sections_keep_a_pointed_stem(table, section):
    hull = hullgeom.load(table(prism(section) + "26,0,0\n26,0,2\n"))
    assert (hull.bounds[1, 0], hull.volume) == (approx(26), approx(160 + 24, rel=1e-4))


@pytest.mark.parametrize("aft", ["(1.5)", "1.5-"])
def test_an_x_with_an_accountant_s_minus_is_not_read_as_positive(table, aft):
    text = "x,y,z\n" + "".join(f"{x},0,0\n{x},3,0\n{x},3,4\n" for x in (aft, 20, 40))
    with pytest.raises(hullgeom.InputError, match=r"row 2, column A: .* may be a negative number\. Write it as -1\.5"):
        lines_of(table(text))
