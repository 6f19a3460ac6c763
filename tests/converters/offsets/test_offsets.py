import gzip
import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom.converters.offsets import blocks, grid, point_lists, sheet_choice
from hullgeom.converters.offsets.read_offsets import read_table
from hullgeom.converters.spreadsheet import cells
from hullgeom.core.load_options import LoadOptions
from hullgeom.geometry.axes import FileAxes
from shapes import codes

GRID = "x,0,0.5,1.25\n0,1.5,2.5,3\n12.5,2,3.75,4\n25,0.5,1,2.25\n"
LONG = "x,y,z\n0,1.5,0\n0,2.5,0.5\n0,3,1.25\n12.5,2,0\n12.5,3.75,0.5\n12.5,4,1.25\n25,0.5,0\n25,1,0.5\n25,2.25,1.25\n"
POINTS = np.loadtxt(io.StringIO(LONG), delimiter=",", skiprows=1)


def points_of(path, lpp=None, units=None):
    options = LoadOptions(units=units, lpp=lpp)
    sections = sorted(read_table(path, FileAxes.of(options), options).sections, key=lambda section: section.x)
    return np.array([(section.x, *point) for section in sections for point in section.points])


def workbook(text, formula=None):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for line in text.splitlines():
        book.active.append([cell if cell.isalpha() else float(cell) for cell in line.split(",")])
    if formula:
        book.active["C3"] = formula
    book.save(file)
    return file.getvalue()


SAVED_AS = {
    "plain": lambda text: text,
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": lambda text: text.encode("utf-16-le"),
    "greek title": lambda text: ("Πίνακας;;\n\n" + text.replace(",", ";").replace(".", ",")).encode("cp1253"),
    "windows lines": lambda text: text.replace("\n", "\r\n"),
    "old mac lines": lambda text: text.replace("\n", "\r"),
    "spaces": lambda text: text.replace(",", "   "),
    "spaces and commas": lambda text: text.replace(",", "  ").replace(".", ","),
    "quoted": lambda text: "".join(f'"{line}"\n' for line in text.replace(",", '","').replace(".", ",").split()),
    "padded": lambda text: text.replace(",", " , ").replace("\n", ",,\n\n"),
    "notes": lambda text: f"MV Example, yard no. 12\n# moulded\n{text}\nHalf-breadths to the inside of plating\n",
    "upper case": str.upper,
    "gzip": lambda text: gzip.compress(text.encode()),
    "workbook": workbook,
}


@pytest.mark.parametrize("text", [GRID, LONG], ids=["grid", "long"])
@pytest.mark.parametrize("way", SAVED_AS)
def test_a_table_as_people_save_it_reads_like_a_clean_one(table, text, way):
    assert points_of(table(SAVED_AS[way](text))) == approx(POINTS)


@pytest.mark.parametrize(
    "text",
    [
        "z,0,12.5,25\n0,1.5,2,0.5\n0.5,2.5,3.75,1\n1.25,3,4,2.25\n",
        ",0,12.5,25\nWL 1.25,3,4,2.25\nWL 0.5,2.5,3.75,1\nBase,1.5,2,0.5\n",
        "x [mm];0;500;1.250\n0;1.500;2.500;3.000\n12.500;2.000;3.750;4.000\n25.000;500;1.000;2.250\n",
        "All dimensions in cm\nx,0,50,125\n0,150,250,300\n1250,200,375,400\n2500,50,100,225\n",
        "Station,x,0,0.5 m,1250mm\n0,0,1.5,2.5,3\n5,12.5,2,3.75m,4\n10,25,0.5,1,2.25\n",
        "0 0.5 1.25\n0 1.5 2.5 3\n12.5 2 3.75 4\n25 0.5 1 2.25\n",
        LONG.partition("\n")[2],
        "id,Height (mm),Half-breadth [m],x_m\n" + "".join(f"p,{z * 1000},{y},{x}\n" for x, y, z in POINTS),
        "x,y,z\n" + "".join(f"{x if z == 0 else ''},{y},{z}\n" for x, y, z in POINTS),
    ],
    ids=["transposed", "labels", "thousands", "title", "two sides", "no corner", "no header", "names", "x once"],
)
def test_a_table_as_people_lay_it_out_reads_like_a_clean_one(table, text):
    assert points_of(table(text)) == approx(POINTS)


def test_spaces_between_thousands_do_not_pass_for_the_separator(table):
    text = "x [mm]\t0\t500\t1 250\n0\t1 500\t2 500\t3 000\n12 500\t2 000\t3 750\t4 000\n"
    assert points_of(table(text)) == approx(POINTS[:6])


def test_the_units_option_overrides_the_file_s(table):
    assert points_of(table(GRID.replace("x", "x [mm]")), units="ft") == approx(POINTS * 0.3048)


@pytest.mark.parametrize(
    ("labels", "x"),
    [
        (["0", "5", "10"], [0, 50, 100]),
        (["-1", "Stn 1 1/2", "20"], [-5, 7.5, 100]),
        (["AP", "9½", "FP"], [0, 95, 100]),
        (["FP", "9", "AP"], [0, 10, 100]),
    ],
)
def test_station_numbers_take_their_length_from_lpp(table, labels, x):
    path = table("Station,0,1\n" + "".join(f"{label},2,3\n" for label in labels))
    assert np.unique(points_of(path, lpp=100)[:, 0]) == approx(x)
    with pytest.raises(hullgeom.InputError, match="`lpp`"):
        points_of(path)


def test_stations_can_count_from_the_bow(table):
    hull = hullgeom.load(table("Station,0,1\n0,0,0\n5,2,2\n10,3,3\n"), lpp=100, forward="-x")
    assert hullgeom.section_table(hull, 1, x=[0, 50, 100]).area == approx([6, 4, 0])


def test_a_title_can_give_the_half_breadths_a_unit_of_their_own(table):
    assert points_of(table("Half-breadths in mm\nx (m),0,2\n0,900,1500\n9,900,1500\n"))[-1] == approx([9, 1.5, 2])


def test_empty_cells_are_no_hull(table):
    points = points_of(table("x,0,1,2,3\n0,,-,1,2\n10,1,2,2,\n"))
    assert points[:, 1].tolist() == [0, 0, 1, 2, 1, 2, 2]


@pytest.mark.parametrize(
    ("text", "code"),
    [
        ("x,0,1,2\n0,1,2,2\n10,1,,2\n20,1,2,2\n", "suspect-offset"),
        ("x,WL1,WL2,WL3\n0,1,2,2\n10,1,2,2\n", "table-layout"),
        ("x,1,2,3\n0,1,2,2\n10,1,2,2\n", "flat-bottom"),
        ("x,0,1000\n0,1000,2000\n10000,1000,2000\n", "units"),
        ("x,0,1\n0,1000,2000\n10,1000,2000\n", "units"),
    ],
)
def test_a_doubtful_table_is_warned_of(table, text, code):
    hull = hullgeom.load(table(text), tolerance=0.01)
    assert hull.findings[codes(hull).index(code)].severity == "warning"


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (GRID.replace("3.75", "3.7S"), 'row 3, column C: "3.7S" is not a number'),
        (GRID.replace("3.75", "nan"), 'row 3, column C: "nan" is not a number'),
        (GRID.replace("12.5", "l2.5"), 'row 3, column A: "l2.5" is not a number'),
        (GRID.replace("3.75", "3,75"), "row 1, column E is empty"),
        (GRID.replace("12.5", "25"), "row 4, column A: this station is given twice"),
        (GRID.replace("0,0.5,", "0,5,"), "out of order"),
        (GRID.replace(",", " ").replace(" 3.75", ""), "row 3 has 3 cells and the header has 4"),
        ("x,0,1,2,3\n0,1,2,3,4\n5,1,2,3,4\n9,1,2", "may be truncated"),
        (workbook(GRID, "=B3*2"), r'row 3, column C: "=B3\*2" is not a number'),
        (workbook(GRID)[:900], "damaged workbook"),
        (LONG.replace("3.75", ""), "row 6, column B is empty"),
        (LONG.replace("3.75", "3,75"), "row 6, column D has a number, but lies beyond the last heading"),
        ("x,y,z,knuckle\n0,1,1,maybe\n", "not a knuckle mark"),
        ("x,y,z\n", "no numbers below its header"),
        ("ship,length\nAnna,20\n", "no header"),
        (b"\xd0\xcf\x11\xe0\0\0\1" * 40, "neither text nor"),
        (gzip.compress(GRID.encode(), mtime=0)[:30], "cut-off gzip"),
        ("", "is empty"),
    ],
)
def test_a_bad_table_is_refused_by_name_and_place(table, content, said):
    with pytest.raises(hullgeom.InputError, match=f"offsets.csv.*{said}"):
        points_of(table(content))


@pytest.mark.parametrize(
    ("module", "limit"),
    [
        (cells, "MOST_BYTES"),
        (cells, "MOST_CELLS"),
        (point_lists, "MOST_SECTIONS"),
        (grid, "MOST_OFFSETS"),
        (grid, "MOST_POINTS_IN_A_CURVE"),
        (blocks, "MOST_BLOCKS"),
        (sheet_choice, "MOST_ROWS_ROUND_A_GRID"),
        (sheet_choice, "MOST_TEXTS"),
    ],
)
def test_a_table_past_a_limit_is_refused(table, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 0)
    with pytest.raises(hullgeom.InputError, match="limit"):
        points_of(table(gzip.compress(GRID.encode())))


@settings(max_examples=300)
@given(text=st.sampled_from([GRID, LONG]), data=st.data())
def test_a_mangled_table_gives_finite_points_or_our_own_error(table, text, data):
    for _ in range(data.draw(st.integers(1, 4))):
        at = data.draw(st.integers(0, len(text)))
        piece = data.draw(st.sampled_from(["", ",", ";", "\n", " ", '"', "-", ".", "e9", "AP", "WL", "m", "/", "0"]))
        text = text[:at] + piece + text[at + data.draw(st.integers(0, 6)) :]
    try:
        assert np.isfinite(points_of(table(text), lpp=10)).all()
    except hullgeom.InputError as error:
        assert "offsets.csv" in str(error)
