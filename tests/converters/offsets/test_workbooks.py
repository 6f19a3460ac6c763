"""The choice among a workbook's sheets."""

import numpy as np
import openpyxl
import pytest
from pytest import approx

import hullgeom
from offset_tables import BREADTHS, LPP, POINTS, Z, grid, lines_of, points_in, said

WL = [f"WL {z:g} m" for z in Z]
OFFSETS, WIDER = grid("Station", WL), grid("Station", WL, factor=1.5)
AREAS = grid("Station", WL, values=np.cumsum(BREADTHS, axis=1))
COVER = "MV Example\nLOA,63.2\nDepth,3\n"


@pytest.fixture
def workbook(tmp_path):
    def write(sheets, front=0, hidden=()):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, text in sheets.items():
            sheet = book.create_sheet(title)
            sheet.sheet_state = "hidden" if title in hidden else "visible"
            for line in text.splitlines():
                sheet.append([float(cell) if cell.replace(".", "").isdigit() else cell for cell in line.split(",")])
        book.active = front
        book.save(tmp_path / "ship.xlsx")
        return tmp_path / "ship.xlsx"

    return write


@pytest.mark.parametrize(
    "sheets",
    [
        {"Cover": COVER, "Data": OFFSETS},
        {"Bonjean": AREAS, "Data": OFFSETS},
        {"Sheet1": "Sectional areas\n" + AREAS, "Data": OFFSETS, "Notes": COVER},
    ],
)
def test_the_only_sheet_with_offsets_is_read_and_named(workbook, sheets):
    lines = lines_of(workbook(sheets), lpp=LPP)
    assert (points_in(lines), said(lines, "warning")) == (approx(POINTS), "")
    assert 'read from the sheet "Data" of ship.xlsx, and not from' in said(lines, "note")


def test_an_empty_sheet_in_front_is_no_obstacle(workbook):
    assert points_in(lines_of(workbook({"Sheet1": "", "Sheet2": OFFSETS}), lpp=LPP)) == approx(POINTS)


@pytest.mark.parametrize(
    ("sheets", "front"), [({"Old": WIDER, "New": OFFSETS}, 1), ({"Cover": COVER, "Old": WIDER, "型值表": OFFSETS}, 0)]
)
def test_of_two_tables_the_one_in_front_or_the_one_so_named_is_read_with_a_warning(workbook, sheets, front):
    lines = lines_of(workbook(sheets, front), lpp=LPP)
    assert points_in(lines) == approx(POINTS)
    assert 'There may be offsets in "Old" too. To choose a sheet, give `sheet`.' in said(lines, "warning")


def test_a_hidden_sheet_yields_to_one_that_is_shown(workbook):
    path = workbook({"Cover": COVER, "Offsets": WIDER, "Data": OFFSETS}, hidden=["Offsets"])
    assert points_in(lines_of(path, lpp=LPP)) == approx(POINTS)


@pytest.mark.parametrize("sheet", ["New", " new", 2, "2"])
def test_the_sheet_option_overrides_the_choice(workbook, sheet):
    lines = lines_of(workbook({"Old": WIDER, "New": OFFSETS}), lpp=LPP, sheet=sheet)
    assert (points_in(lines), said(lines, "warning")) == (approx(POINTS), "")


@pytest.mark.parametrize(
    ("sheets", "options", "cause"),
    [
        ({"Old": WIDER, "New": OFFSETS}, {"sheet": "Neu"}, 'no sheet "Neu".*one of "Old", "New"'),
        (
            {"Cover": COVER, "Notes": "to do"},
            {},
            'No sheet of ship.xlsx holds offsets.*"Cover", "Notes".*A table of offsets has a header',
        ),
        ({"New": OFFSETS.replace("3.04", "3.O4"), "Old": WIDER}, {}, 'sheet "New", row 5, column D: "3.O4"'),
    ],
)
def test_a_refusal_names_the_sheet(workbook, sheets, options, cause):
    with pytest.raises(hullgeom.InputError, match=cause):
        lines_of(workbook(sheets), lpp=LPP, **options)


def test_offsets_in_merged_cells_hold_for_each_of_them(workbook):
    path = workbook({"Data": "x,0,1.5,3\n0,1,2,\n10,1,2,2\n20,,,\n30,1,2,2\n"})
    book = openpyxl.load_workbook(path)
    for cells in ("C2:D2", "B3:B4", "C3:D4"):
        book.active.merge_cells(cells)
    book.save(path)
    assert points_in(lines_of(path))[:, 1].tolist() == [1, 2, 2] * 4


def test_a_unit_in_the_sheet_s_name_holds_and_one_on_another_sheet_is_pointed_out(workbook):
    text = "x,0,1.5,3\n0,1,2,2\n20,1,2,2\n"
    assert points_in(lines_of(workbook({"Offsets (ft)": text})))[-1] == approx(0.3048 * np.array([20, 2, 3]))
    assert '"Cover" gives the unit as ft' in said(lines_of(workbook({"Cover": "Units,feet", "A": text})), "warning")
