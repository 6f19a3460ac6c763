"""Grids with more than waterlines: decks, buttocks, named lines, pairs, lists of stations, and feet and inches."""

import openpyxl
import pytest
from pytest import approx

import hullgeom
from hullgeom.converters.spreadsheet.numbers import in_feet
from offset_tables import lines_of, said
from shapes import message, warnings_of

BOAT = 12 * 7 * 0.3048**3
BY_ROWS = """Offsets in feet-inches-eighths
Station,0,1,2,3
x,0-0-0,4-0-0,8-0-0,12-0-0
Heights above base
Sheer,2-0-0,2-0-0,2-0-0,2-0-0
Chine,0-6-0,0-6-0,0-6-0,0-6-0
Keel,0-0-0,0-0-0,0-0-0,0-0-0
Half-breadths
Sheer,2-0-0,2-0-0,2-0-0,2-0-0
Chine,2-0-0,2-0-0,2-0-0,2-0-0
Diagonal A,1-0-0,1-0-0,1-0-0,1-0-0
"""
BY_COLUMNS = ",Heights,,,Half-breadths,\nStation,Sheer,Chine,Keel,Sheer,Chine\n" + "".join(
    f"{k},2-0-0,0-6-0,0-0-0,2-0-0,2-0-0\n" for k in (0, 5, 10)
)
TABLES = {
    "lists of stations": (
        "Station;WL 0 m;WL 1.5 m;WL 3 m\nAP;2;2;2\n1,2,3;2;2;2\n4-9;2;2;2\nFP;2;2;2\nTotal;8;8;8\n",
        10,
        120,
    ),
    "deck columns": (
        "x,0,1.0,2.0,Deck half-breadth,Deck height\n0,2,2,2,2,3\n10,2,2,2,2,3.5\n20,2,2,2,2,4\n",
        None,
        280,
    ),
    "a deck below a waterline": ("x,0,1,5,Deck height\n0,2,2,2,3\n10,2,2,2,3.5\n20,2,2,2,4\n", None, 280),
    "titles over the columns": (
        ",Half-breadths (m),,,Heights (m)\nx,WL 0.0,WL 2.0,Main deck,Main deck\n0,2,2,2,3\n20,2,2,2,4\n",
        None,
        280,
    ),
    "a deck of pairs": ('x,0,1.0,2.0,Deck\n0,2,2,2,"2,3"\n10,2,2,2,"2,3.5"\n20,2,2,2,"(2.0, 4.0)"\n', None, 280),
    "all pairs": ("Station\t1\t2\t3\t4\n0\t(0, 0)\t(2, 0)\t(2, 3)\t\n10\t0.0,0\t2.0,0\t2,1.0\t2,3.0\n", 20, 240),
    "two blocks": (
        "x,WL 1.0,WL 2.0,WL 3.0\n0,2,4,4\n20,2,4,4\n\nHEIGHTS\nx,Keel,Butt 1.0,Butt 3.0\n0,0,.5,1.5\n20,0,.5,1.5\n",
        None,
        320,
    ),
    "pairs out of order": ("P3;x;P1;P2\n2.0,3;0;0.0,0;2.0,0\n2.0,3;20;0.0,0;2.0,0\n", None, 240),
    "lines by rows": (BY_ROWS, None, BOAT),
    "lines by columns": (BY_COLUMNS, 12 * 0.3048, BOAT),
    "lines with their axes": ("x sheer_y sheer_z chine_y chine_z keel_z\n0 2 2 2 .5 0\n12 2 2 2 .5 0\n", None, 84),
    "both sides": (
        "x,y,z\n" + "".join(f"{x},{y},{z}\n" for x in (0, 20) for y, z in ((-2, 3), (-2, 0), (3, 0), (3, 3))),
        None,
        300,
    ),
}


@pytest.mark.parametrize("kind", TABLES)
def test_each_layout_gives_its_volume(table, kind):
    text, lpp, volume = TABLES[kind]
    hull = hullgeom.load(table(text), lpp=lpp)
    assert (hull.volume, warnings_of(hull)) == (approx(volume, rel=1e-6), ["table-layout"] if "Diag" in text else [])


def test_a_workbook_with_merged_titles_reads_like_text(tmp_path):
    book = openpyxl.Workbook()
    for line in BY_COLUMNS.splitlines():
        book.active.append([int(cell) if cell.isdigit() else cell or None for cell in line.split(",")])
    book.active.merge_cells("B1:D1")
    book.save(tmp_path / "a.xlsx")
    assert hullgeom.load(tmp_path / "a.xlsx", lpp=12 * 0.3048).volume == approx(BOAT)


@pytest.mark.parametrize(
    ("text", "inches"),
    [
        ("2-8-6", 32.75),
        ("0-0-4+", 0.5625),
        ("2'-8 3/4\"", 32.75),
        ("3'", 36),
        ('3/4"', 0.75),
        ("-1-0-0", -12),
        ("2-12-0", None),
        ("2-1-8", None),
    ],
)
def test_feet_and_inches(text, inches):
    assert in_feet(text) == (None if inches is None else approx(0.0254 * inches))


def test_bare_numbers_among_feet_need_a_unit_and_a_table_from_the_stem_is_turned(table):
    path = table(BY_ROWS.replace("0,1,2,3", "Stem,1,2,Transom").replace("0-0-0,4-0-0,8-0-0,12-0-0", "0,48,96,144"))
    with pytest.raises(
        hullgeom.InputError, match="row 3, column C: the table is in feet and inches, but 48 has no unit"
    ):
        hullgeom.load(path)
    for options in ({}, {"forward": "-x"}):
        assert hullgeom.load(path, units="in", **options).bounds[:, 0] == approx([-12 * 0.3048, 0])


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (BY_ROWS.replace("Chine,0-6-0,0-6-0", "Chine,0-6-0,0-16-0"), 'row 6, column C: "0-16-0" is not a number'),
        ("x,Deck,Chine\n0,2,2\n10,2,2\n", 'whether it has heights or half-breadths ."Deck", "Chine"'),
        ("x;P1;P2\n0;0.0,0;2.0,1\n10;0.0,0;2.0\n", 'row 3, column C: "2.0" is not a pair'),
        (BY_ROWS.replace("Half-breadths\n", ""), 'row 8, column B: "sheer" is given twice'),
    ],
)
def test_a_bad_cell_is_named(table, text, said):
    with pytest.raises(hullgeom.InputError, match=said):
        hullgeom.load(table(text))


def test_a_mistyped_deck_height_is_pointed_out_and_a_forecastle_is_not(table):
    text = "x,0,1,Deck half-breadth,Deck height\n" + "".join(
        f"{x},2,2,2,{3 + 2 * (x > 35)}.0\n" for x in range(0, 51, 10)
    )
    assert warnings_of(hullgeom.load(table(text))) == []
    path = table(text.replace("10,2,2,2,3.0", "10,2,2,2,30"))
    assert "row 3, column E (deck at x = 10): z = 30 m is likely 3." in message(hullgeom.load(path), "suspect-offset")
    assert hullgeom.load(path, fair=0.001).bounds[1, 2] == approx(5)


def test_cells_left_blank_below_the_deck_get_a_warning(table):
    hull = hullgeom.load(table("x,0,1.0,2.0,Deck half-breadth,Deck height\n0,2,2,2,2,3\n10,2,,,2,3\n20,2,2,2,2,3\n"))
    assert "row 3, column C; row 3, column D" in message(hull, "suspect-offset")


def test_waterlines_in_metres_over_millimetres_and_frame_numbers_are_not_taken_in_silence(table):
    hull = hullgeom.load(table("In mm\nx,WL 0,WL 1.5\n0,2000,2000\n10000,2000,2000\n"))
    assert (hull.volume, warnings_of(hull)) == (approx(60), ["table-layout"])
    with pytest.raises(hullgeom.InputError, match="frame numbers, whose spacing is not known"):
        hullgeom.load(table("Frame,WL 0,WL 1.5\n0,2,2\n10,2,2\n"))


def test_half_a_point_gets_a_warning(table):
    hull = hullgeom.load(table(BY_ROWS.replace("Chine,0-6-0,0-6-0", "Chine,0-6-0,x")))
    assert '"chine" at x = 1.2192' in message(hull, "table-layout")


ANY_NAMES = """axis,name,0,1,2
length,station,0,2,4
heights,sheer,{0},{0},{0}
,R1,{1},{1},{1}
,garboard,{2},{2},{2}
widths,sheer,0.7,0.7,0.7
,R1,0.6,0.6,0.6
,garboard,0.3,0.3,0.3
"""


@pytest.mark.parametrize(
    "text",
    [
        ANY_NAMES.format(0.6, 0.2, 0),
        ANY_NAMES.format(0.6, 0.2, 0).replace("R1", "line2").replace("garboard", "line1"),
        "x,0,4\nHeights above LWL\nSheer,.3,.3\nDepths below LWL\nKimm,.1,.1\nFloor,.3,.3\nHalf-breadths\nSheer,.7,.7\n"
        "Kimm,.6,.6\nFloor,.3,.3\n",
        "Station,Stem,Post\nFore-aft position\nSheer,4,0\nChine,3.9,0\nHeight\nSheer,.6,.6\nChine,.2,.2\nFloor,0,0\n"
        "Breadth\nSheer,.7,.7\nChine,.6,.6\nFloor,.3,.3\n",
        "x,Top,,Turn,,Floor,\n,y,z,y,z,y,z\n0,.7,.6,.6,.2,.3,0\n4,.7,.6,.6,.2,.3,0\n",
        "x,y1,z1,y2,z2,y3,z3,y4,z4\n0,0,0,.3,0,.6,.2,.7,.6\n4,0,0,.3,0,.6,.2,.7,.6\n",
        "x (cm),Keel,Bottom,Chine,Gunwale\n,HAB,HB/HAB,HB/HAB,HB/HAB\n0,0,30/0,60/20,70/60\n400,0,30/0,60/20,70/60\n",
        ",Hoogten,,,Halve breedten,,\nAfstand,Rand,Knik,Dek,Rand,Knik,Dek\n0,0,.2,.6,.3,.6,.7\n4,0,.2,.6,.3,.6,.7",
    ],
    ids=[
        "by rows",
        "line 1",
        "about the waterline",
        "a block of positions",
        "y and z under each name",
        "numbered",
        "pairs",
        "dutch",
    ],
)
def test_lines_may_have_any_name(table, text):
    assert hullgeom.load(table(text)).volume == approx(4 * (0.9 * 0.2 + 1.3 * 0.4), rel=0.03 if "y1" in text else 1e-6)


@pytest.mark.parametrize("lowest", ["garboard", "bottom"])
def test_heights_that_are_measured_down_are_noticed_once_and_can_be_turned(table, lowest):
    path = table(ANY_NAMES.format(0.2, 0.6, 0.8).replace("garboard", lowest))
    hull = hullgeom.load(path)
    assert (warnings_of(hull).count("upside-down"), '`up="-z"`' in message(hull, "upside-down")) == (1, True)
    turned = hullgeom.load(path, up="-z", origin=(0, 0, -0.8))
    assert "upside-down" not in warnings_of(turned)
    assert hullgeom.hydrostatics(turned, draft=0.2).volume == approx(0.72)


def test_fractions_of_an_inch(table):
    hull = hullgeom.load(table("Inches\nx,WL 0,WL 12 1/2\n0,20 3/8,20-3/8\n100,20 3/8,20 3/8\n"))
    assert hull.volume == approx(100 * 12.5 * 40.75 * 0.0254**3)


def test_a_builder_s_blocks_share_their_stations_and_leave_out_the_summary(table):
    heights = "Heights\nStation 1 2 3\nPosition 2 4 8\nSheer 2 2 2\n1 0.5 0.5 0.5\nProfile 0 0 0\n"
    breadths = "Half-Breadths\nStation 1 2 3\nSheer 2 2 2\n1.5 2 2 2\n1 2 2 2\n0.25 0.5 0.5 0.5\n"
    rest = "End Profiles\nStation 1 3\n2 2 2\n1 2 2\n\nSummary\nDisplacements:\n 2.0 at 71 tonnes\n"
    hull = hullgeom.load(table(f"Units: m\n\n{heights}\n{breadths}\n{rest}", "boat.txt"))
    assert (hull.bounds[:, 0].tolist(), hull.volume) == ([2, 8], approx(6 * (2 + 4), rel=0.01))
    assert '("End Profiles")' in message(hull, "table-layout")


BULB = "x,WL 0 m,WL 1 m,WL 2 m,WL 3 m,WL 4 m,{}\n0,0,2,0.5,0.5,3,{}\n10,0,2,0.5,0.5,3,{}\n"


@pytest.mark.parametrize("cell", ["0.3/1.6/3.3", "0.3; 1.6; 3.3", "0.3 1.6 3.3", '"0.3\n1.6\n3.3"', '"0.3, 1.6, 3.3"'])
def test_a_buttock_may_have_several_heights_in_a_cell(table, cell):
    points = lines_of(table(BULB.format("Buttock 1 m", cell, cell))).sections[0].points
    assert points[points[:, 0] == 1, 1] == approx([0.3, 1.6, 3.3])


@pytest.mark.parametrize(("half_breadths", "are_used"), [((1, 2), True), ((1.5, 3), False)])
def test_counted_buttocks_are_used_only_where_the_waterlines_bear_them_out(table, half_breadths, are_used):
    offsets = ",".join(map(str, [*range(0, 9), *(2 * y + 0.01 for y in half_breadths)]))
    heights = ",".join(f"WL {z} m" for z in range(0, 17, 2))
    lines = lines_of(table(f"x,{heights},BTK-1,BTK-2\n0,{offsets}\n50,{offsets}\n"))
    y, z = lines.sections[0].points.T
    assert (z, '"BTK-1", "BTK-2"' not in said(lines, "warning")) == (approx(2 * y, abs=0.011), are_used)
