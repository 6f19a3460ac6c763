"""One hull, written down in the many ways in which people and programs lay out a grid."""

import numpy as np
import pytest
from pytest import approx

import hullgeom
from offset_tables import BREADTHS, LPP, POINTS, X, Z, grid, lines_of, points_in, rows, said

WL = [f"WL {z:g} m" for z in Z]
STATIONS = list(range(11))
CLEAN = grid("Station", WL)
MM = grid("Station", WL, factor=1000)
COUNTED = ["WL0", "WL1", "WL2", "WL3", "WL4"]
AT = {"waterlines_at": Z}


def beside(left, right, gap=""):
    """Two tables side by side."""
    left, right = left.splitlines(), right.splitlines()
    width = max(line.count(",") for line in left)
    left = [line + "," * (width - line.count(",")) for line in left + [""] * (len(right) - len(left))]
    return "".join(f"{a},{gap}{b}\n" for a, b in zip(left, right + [""] * len(left), strict=False))


def transposed(text):
    return rows(zip(*(line.split(",") for line in text.splitlines()), strict=True))


def indented(text):
    return "\n\n" + "".join(f",,{line}\n" for line in text.splitlines())


def below_the_header(text, row):
    header, rest = text.split("\n", 1)
    return f"{header}\n{row}\n{rest}"


PARTICULARS = "LOA,63.2\nDepth,3.0\nCb,0.55\n"
HYDROSTATICS = "Draft,Displacement,KB,KM\n1,120,0.6,5.1\n2,410,1.2,4.4\n3,760,1.8,4.0\n"
AREAS = grid("Station", WL, values=np.cumsum(BREADTHS, axis=1))
# Each reads as the clean table, without a warning.
QUIET = {
    "a row of units with a dash for the stations": below_the_header(CLEAN, "-,m,m,m,m,m"),
    "brackets round a station among the others": CLEAN.replace("\n5,", "\n(5),"),
    "hyphens": grid("Station", [f"WL-{z:g}m" for z in Z]),
    "spaced hyphens": grid("ST.", [f"W.L. - {z:g}" for z in Z], [f"ST-{n}" for n in STATIONS]),
    "height after its figure": grid("Stn", ["Base", *(f"{1000 * z:g}mm WL" for z in Z[1:])], factor=1000),
    "heights as z": grid("Sta. No.", [f"z={z:g}" for z in Z]),
    "drafts": grid("Section", [f"T = {z:g}" for z in Z]),
    "ends with numbers": grid("Station", WL, ["0 (AP)", *range(1, 10), "10 (FP)"]),
    "midship": grid("Station", WL, ["AP", 1, 2, 3, 4, "Midship", 6, 7, 8, 9, "FP"]),
    "no heading": grid("", WL),
    "no word at all": grid("", Z),
    "a corner of zero": grid("0", Z),
    "no word, transposed": transposed(grid("", Z)),
    "a corner for both": transposed(grid("WL/Station", Z)),
    "a title over bare heights": ",Waterlines (m)\n" + grid("Station", Z),
    "a title over bare stations": ",Stations\n" + transposed(grid("", Z)),
    "the corner a row up": "Station,Half-breadths\n" + grid("", Z),
    "a title for heights": ",Height above base\n" + grid("Station", Z),
    "heights in a second row": below_the_header(grid("Station", COUNTED), rows([["z (m)", *Z]]).strip()),
    "heights in a bare second row": below_the_header(grid("Station", COUNTED), rows([["", *Z]]).strip()),
    "heights in a first row": rows([["Draft", *Z]]) + grid("Station", COUNTED),
    "heights in a second column": transposed(below_the_header(grid("WL", range(5)), rows([["z", *Z]]).strip())),
    "the word above its figure": ",WL,WL,WL,WL,WL\n" + grid("Station", Z),
    "a row of units": below_the_header(MM, ",(mm),(mm),(mm),(mm),(mm)"),
    "three units": "Lengths in cm; heights in m; half-breadths in mm\n" + grid("x", Z, 100 * X, factor=1000),
    "a unit over the breadths": ",Half-breadths [mm]\n" + MM,
    "full breadths": "FULL BREADTHS\nMV Example\nScale 1:50\n" + grid("Station", WL, factor=2),
    "an index column": beside(rows([[""], *([k] for k in range(11))]), grid("x", WL, X)),
    "numbers and positions": beside(rows([["No."], *([k + 1] for k in range(11))]), grid("Dist. from AP (m)", WL, X)),
    "positions at the right": beside(CLEAN, rows([["x"], *([x] for x in X)])),
    "positions in the last row": transposed(beside(CLEAN, rows([["x"], *([x] for x in X)]))),
    "frames with positions": beside(rows([["Frame"], *([f"Fr {10 * k}"] for k in range(11))]), grid("x", WL, X)),
    "measured from the bow": grid("Distance from FP", WL, LPP - X),
    "indented": indented("Table of offsets\n\n" + CLEAN),
    "a title of the calculation": "Hydrostatic calculation of MV Example\n" + CLEAN,
    "particulars with a title": "Main particulars\nLOA,63.2\n" + CLEAN,
    "a remark on areas among the stations": CLEAN.replace("\n5,", "\nGreatest area follows\n5,"),
    "a full breadth among the particulars": "Eslora total 60 m; Manga total 8 m\nFull breadth: 8 m\n" + CLEAN,
    "half of the full breadth": "Offsets are half of the full breadth\n" + CLEAN,
    "full breadths in a footnote": grid("Station", WL, factor=2) + "Note: values are full breadths\n",
    "a unit in a footnote": grid("x", 10 * Z, 10 * X, factor=10) + "All dimensions in dm\n",
    "a unit beside the table": beside(grid("x", 100 * Z, 100 * X, factor=100), "\nUnits,cm\n", ","),
    "from one end to the other": grid("x (AP to FP)", WL, X),
    "towards the bow": grid("x (+ve towards bow)", WL, X),
    "from the bow in German": grid("Abstand vom VL", WL, LPP - X),
    "shares of the length": grid("x/L", WL, X / LPP),
    "per cent of the length": grid("x (% Lpp)", WL, 100 * X / LPP),
    "a unit joined to the word": grid("x", [f"{z:g} mWL" for z in Z], X),
    "numbers with heights": grid("x", [f"WL{k} ({z:g} m)" for k, z in enumerate(Z)], X),
    "a unit in brackets": grid("x", [f"WL {z:g} (m)" for z in Z], X),
    "a deck at a height": grid("x", [*WL[:-1], "Main deck (3 m)"], X),
    "a list of the heights": grid("x", COUNTED, X) + "\nWaterline,Height\n" + rows(zip(COUNTED, Z, strict=True)),
    "a caption beside the stations": indented(grid("", Z, X)).replace(",,0,0,", ",x (m),0,0,"),
    "a first row of dashes": below_the_header(CLEAN, "Transom,-,-,-,-,-"),
    "the bodies side by side": beside(
        grid("x", WL, X[:6], values=BREADTHS[:6]), grid("x", WL, X[5:], values=BREADTHS[5:]), ","
    ),
    "the bodies below each other, transposed": transposed(grid("x", WL, X[:6], values=BREADTHS[:6]))
    + transposed(grid("x", WL, X[6:], values=BREADTHS[6:])),
    "the ends among the remarks": beside(grid("Station", WL, STATIONS[::-1]), "Remark\nAP" + "\n" * 10 + "FP"),
    "the baseline under a title": "Deck cargo ship\n" + grid("x", ["BL", *WL[1:]], X),
    "symbols in a title": "Half-breadths\nB = 8.00 D = 3.00\n" + transposed(grid("z/x", Z, X)),
    "a corner for the heights": "Half-breadths\n" + transposed(grid("Height", [f"z={z:g}" for z in Z], X)),
    "single figures round it": "Length,60\n" + transposed(grid("x", WL, X)) + "Draft,2.25\nLength,60\n",
    "sentences above it, with spaces": "Transom stern\nHalf breadths at the stations and waterlines\nLength 60\n"
    + grid("x", ["Baseline", *Z[1:]], X).replace(",", " "),
    "a sentence on the stern below it": grid("Station", WL, ["Stern", *range(1, 10), "Stem"]) + "Transom stern\n",
    "breadths at heights": "Half-breadths\nat these heights above base\n" + grid("Station", Z),
    "particulars above": PARTICULARS + CLEAN,
    "particulars above, bare": PARTICULARS + grid("", Z),
    "particulars in a row": "LOA,D,Cb\n63.2,3,0.55\n" + CLEAN,
    "particulars in pairs": "LOA,63.2,Depth,3\nCb,0.55,Speed,12\n\n" + CLEAN,
    "particulars below": CLEAN + "\nMain particulars\n" + PARTICULARS,
    "particulars at the right": beside(CLEAN, PARTICULARS, ","),
    "particulars close at the right": beside(grid("Station", Z), PARTICULARS),
    "particulars at the left": beside(PARTICULARS, CLEAN, ","),
    "totals": CLEAN + rows([["Total", *BREADTHS.sum(axis=0)], ["S.M.", 1, 4, 2, 4, 1], ["Area", 0, 9, 20, 31, 40]]),
    "totals, transposed": transposed(CLEAN + rows([["Sum", *BREADTHS.sum(axis=0)]])),
    "multipliers": beside(CLEAN, "SM,Product\n" + "1,2.5\n4,7.5\n" * 5 + "1,0.5\n"),
    "hydrostatics below": CLEAN + "\nHydrostatics\n" + HYDROSTATICS,
    "areas above": "Sectional areas\n" + AREAS + "\nHalf-breadths\n" + CLEAN,
    "areas beside": beside(",Half-breadths\n" + CLEAN, ",Areas\n" + AREAS, ","),
    "a copy below": CLEAN + "\n" + MM,
    "a copy with other headings": grid("Station", Z) + "\nIn mm\n" + grid("Station", 1000 * Z, factor=1000),
    "a copy without a header": CLEAN + "\n" + MM.split("\n", 1)[1],
    "a copy beside": beside(CLEAN, MM, ","),
    "a copy beside, without stations": beside(CLEAN, "".join(r.split(",", 1)[1] for r in MM.splitlines(True)), ","),
    "aft body and fore body": "Aft body\n"
    + rows(line.split(",") for line in CLEAN.splitlines()[:7])
    + "\nFore body\n"
    + rows(line.split(",") for line in [CLEAN.splitlines()[0], *CLEAN.splitlines()[6:]]),
    "two halves, transposed": transposed(rows(line.split(",") for line in CLEAN.splitlines()[:6]))
    + "\n"
    + transposed(rows(line.split(",") for line in [CLEAN.splitlines()[0], *CLEAN.splitlines()[6:]])),
    "more waterlines below": grid("Station", Z[:3], values=BREADTHS[:, :3])
    + "\n"
    + grid("Station", Z[3:], values=BREADTHS[:, 3:]),
    "a note among the stations": CLEAN.replace("\n5,", "\nparallel middle body\n5,"),
    "markdown": below_the_header(
        "".join(f"| {line.replace(',', ' | ')} |\n" for line in CLEAN.splitlines()), "|---" * 6 + "|"
    ),
    "spaces within labels": grid("Station", WL, [f"St {n}" for n in STATIONS]).replace(",", "  "),
    "spaces, transposed": "Half breadths in metres\n" + transposed(CLEAN).replace(",", " "),
    "long dashes": CLEAN.replace(",0,", ",——,"),
    "chinese": grid("站号", [f"{1000 * z:g}水线" for z in Z], factor=1000).join(["型值表 单位:毫米\n", ""]),
    "spanish": "Semimangas en metros\n" + grid("Sección", [f"LA {z:g}" for z in Z]),
    "portuguese": "Meias bocas (m)\n" + grid("Baliza", [f"Linha d'água {z:g}" for z in Z]),
    "german": ",Halbe Breiten in mm\n" + grid("Spant", [f"Wasserlinie {z:g} m" for z in Z], factor=1000),
    "french": "Demi-largeurs en mètres\n"
    + grid("Couple", [f"Ligne d'eau {z:g}" for z in Z], ["PP AR", *range(1, 10), "PP AV"]),
    "dutch": "Halve breedten\n" + grid("Ordinaat", ["Basis", *(f"Waterlijn {z:g}" for z in Z[1:])]),
    "greek": "ΗΜΙΠΛΑΤΗ\n" + grid("ΝΟΜΕΑΣ", [f"Ίσαλος {z:g}" for z in Z]),
    "indonesian": "Setengah lebar\n" + grid("No. Gading", [f"Garis air {z:g}" for z in Z]),
}
# Each reads as the clean table, with a warning that has these words.
DOUBTED = {
    "millimetres that are not named": (MM.replace(" m,", ",").replace(" m\n", "\n"), "half-breadths were taken as mm"),
    "all in millimetres": (grid("Station", 1000 * Z, factor=1000), "headings were taken as mm"),
    "centimetres": (grid("Station", Z, factor=100), "taken as cm"),
    "positions in millimetres": (grid("x", WL, 1000 * X), "positions were taken as mm"),
    "a contour": (CLEAN + "Stern contour,,,0.3,0.9,2.4\n2.96\n", "of their own, with `stem`"),
    "contours in a block": (CLEAN + "\nStem profile\nWL,0,1,2,3\nx,57,58,59,60\ny,0,0,0,0\n", "contours are not read"),
    "a row of something else": (CLEAN + "Local length,60,60,60,60,60\n", 'row 13 ("Local length")'),
    "a table of something else": (CLEAN + "\nSpeed,Power,Rpm\n10,300,150\n12,520,180\n", "A14|B15"),
    "a column of something else": (beside(CLEAN, "Tank\n" + "3\n" * 11), 'column G ("Tank")'),
    "another hull": (CLEAN + "\nSister ship\n" + grid("Station", WL, values=BREADTHS[::-1]), "do not match"),
    "heights with no title": (CLEAN + "\n" + grid("Station", [1, 2], values=BREADTHS[:, 1:3] / 3), "do not match"),
    "a transom with no position": (below_the_header(CLEAN, "Transom,,,,0.5,1.5"), '"Transom" (row 2, column A)'),
    "a stem past the last station": (CLEAN + "Stem,,,,,0.1\n", "`stations_at`"),
    "lettered stations": (below_the_header(CLEAN, "B,,,,,0.5\nA,,,,0.5,1.5"), '"B" (row 2, column A), "A"'),
    "a design waterline": (CLEAN.replace("WL 2.25 m", "DWL"), "at z = 2.25 m, which continues the spacing"),
    "a lone deck": (beside(CLEAN, "Deck\n" + "4\n" * 11), "does not say whether"),
    "diagonals": (beside(CLEAN, "Diag. A\n" + "4\n" * 11), "Diagonals"),
    "stations from 1": (grid("Station", WL, range(1, 12)), "Station 1 was taken as the aft"),
    "stations about midship": (grid("Station", WL, range(-5, 6)), "Station -5 was taken as the aft"),
    "a corner that says the opposite": (transposed(grid("Station", Z)), "along the top were taken as the stations"),
    "the beam": ("Beam at each waterline\n" + CLEAN, "mentions the beam"),
    "a word on the direction": ("Station 0 is at the bow\n" + CLEAN, '`forward="-x"`'),
    "a word on fractions": ("Waterlines as fractions of the draught\n" + CLEAN, "mentions fractions"),
    "another length": ("LBP = 58 m\n" + CLEAN, "58 m, but `lpp` was used"),
}


@pytest.mark.parametrize("layout", QUIET)
def test_a_layout_reads_like_the_clean_table(table, layout):
    lines = lines_of(table(QUIET[layout]), lpp=LPP)
    assert (points_in(lines), said(lines, "warning")) == (approx(POINTS), "")


@pytest.mark.parametrize("layout", DOUBTED)
def test_a_doubtful_layout_reads_like_the_clean_table_and_says_why(table, layout):
    text, words = DOUBTED[layout]
    lines = lines_of(table(text), lpp=LPP)
    assert points_in(lines) == approx(POINTS)
    assert any(word in said(lines, "warning") for word in words.split("|"))


@pytest.mark.parametrize(
    ("layout", "named"),
    [
        ("totals", 'row 13 ("Total"), row 14 ("S.M."), row 15 ("Area")'),
        ("a copy below", "cells B15 to F25 (a copy of the table in another unit)"),
        ("hydrostatics below", '("Hydrostatics")'),
        ("particulars at the right", "column I"),
        ("areas above", 'cells B3 to F13 ("Sectional areas")'),
    ],
)
def test_what_is_passed_over_is_named(table, layout, named):
    assert named in said(lines_of(table(QUIET[layout]), lpp=LPP), "note")


@pytest.mark.parametrize(
    ("layout", "code_page"),
    [("chinese", "gbk"), ("greek", "cp1253"), ("french", "cp1252"), ("portuguese", "cp1252"), ("chinese", "utf-16")],
)
def test_the_headings_tell_the_code_page(table, layout, code_page):
    assert points_in(lines_of(table(QUIET[layout].encode(code_page)), lpp=LPP)) == approx(POINTS)


@pytest.mark.parametrize(
    "headings",
    [
        COUNTED,
        range(5),
        ["WL0", "WL1", "WL2", "WL4", "WL6"],
        range(1, 6),
        ["WL-0", "WL-1", "WL-2", "WL-3", "WL-4"],
        ["BL", "WL 1/2", "WL 1", "WL 2", "WL 3"],
    ],
)
@pytest.mark.parametrize("turn", [str, transposed])
def test_counted_waterlines_are_doubted_until_they_are_placed(table, headings, turn):
    path = table(turn(grid("Station" if turn is str else "WL", headings)))
    assert "`waterlines_at`" in said(lines_of(path, lpp=LPP), "warning")
    lines = lines_of(path, lpp=LPP, **AT)
    assert (points_in(lines), said(lines, "warning")) == (approx(POINTS), "")


@pytest.mark.parametrize("order", [1, -1])
def test_lettered_waterlines_need_their_heights_and_the_wider_is_the_upper(table, order):
    path = table(grid("x", [f"WL {letter}" for letter in "ABCDE"], X, values=BREADTHS[:, ::order]))
    with pytest.raises(hullgeom.InputError, match=r'no heights for its waterlines "WL A".*`waterlines_at`'):
        lines_of(path)
    assert points_in(lines_of(path, **AT)) == approx(POINTS)


@pytest.mark.parametrize(
    "headings",
    [
        ["WL-1.5", "WL-0.75", "WL0", "WL0.75", "WL1.5"],
        ["1.5 below LWL", "0.75 below LWL", "LWL", "0.75 above LWL", "1.5 above LWL"],
        ["z=-1.5", "z=-0.75", "z=0", "z=0.75", "z=1.5"],
    ],
)
def test_waterlines_below_the_datum_stay_below_it(table, headings):
    assert points_in(lines_of(table(grid("x", headings, X)))) == approx(POINTS - (0, 0, 1.5))


def test_the_shape_tells_whether_hyphens_beside_a_plain_zero_are_signs(table):
    down, up = ([f"WL-{z:g}" if z else "WL0" for z in heights] for heights in (Z[::-1], Z))
    assert points_in(lines_of(table(grid("x", down, X)))) == approx(POINTS - (0, 0, 3))
    assert points_in(lines_of(table(grid("x", up, X)))) == approx(POINTS)


@pytest.mark.parametrize(
    "text",
    [
        "LBP = 60 m\n" + CLEAN,
        beside(CLEAN, "Lpp,60,m\nB,8,m\n", ","),
        "垂线间长 60000 mm\n" + CLEAN,
        "Station spacing: 6 m; waterline spacing: 0.75 m\n" + grid("Station", COUNTED),
        "Lpp 60 m   Draft 2.25 m\n" + CLEAN.replace("WL 2.25 m", "DWL"),
    ],
)
def test_a_sheet_s_own_particulars_place_its_lines(table, text):
    lines = lines_of(table(text))
    assert (points_in(lines), lines.perpendiculars, said(lines, "warning")) == (approx(POINTS), approx((0, LPP)), "")


def test_a_stated_breadth_shows_up_full_breadths(table):
    lines = lines_of(table("Beam,8\n" + grid("Station", WL, factor=2)), lpp=LPP)
    assert "states a breadth of 8 m, but the offsets make the hull 16 m wide. If they are whole" in said(
        lines, "warning"
    )


def test_fractions_of_the_breadth_are_doubted_and_yield_to_their_copy(table):
    fractions = grid("Station", WL, factor=1 / 4)
    assert "fractions of the ship's half-breadth" in said(lines_of(table(fractions), lpp=LPP), "warning")
    assert points_in(lines_of(table(fractions + "\n" + CLEAN), lpp=LPP)) == approx(POINTS)


@pytest.mark.parametrize(
    ("labels", "options"),
    [
        (STATIONS, {}),
        (list("abcdefghijk"), {}),
        (["Transom", *range(9), "Stem"], {}),
        (["AP", *range(9, 0, -1), "FP"], {}),
        (STATIONS[::-1], {"forward": "-x"}),
    ],
)
@pytest.mark.parametrize("caption", ["Station", "Frame"])
def test_stations_at_places_every_station_from_aft(table, caption, labels, options):
    lines = lines_of(table(grid(caption, WL, labels)), stations_at=X, **options)
    assert (np.abs(points_in(lines)), said(lines, "warning")) == (approx(POINTS), "")


def test_the_places_that_are_given_are_the_ship_s_whatever_the_scale(table):
    lines = lines_of(table(grid("Station", COUNTED, factor=0.1)), scale=10, stations_at=X, **AT)
    assert points_in(lines) == approx(POINTS)


@pytest.mark.parametrize("turn", [np.array, np.transpose])
def test_a_bare_matrix_needs_both_lists(table, turn):
    path = table(rows(turn(BREADTHS)).replace(",", " "))
    with pytest.raises(hullgeom.InputError, match=r'have no header.*`stations_at` and `waterlines_at`.*"x, WL 0 m'):
        lines_of(path, lpp=LPP)
    assert points_in(lines_of(path, stations_at=X, **AT)) == approx(POINTS)


@pytest.mark.parametrize("options", [{}, AT])
@pytest.mark.parametrize(
    "headings", [COUNTED, [f"WL {z:g}" for z in Z], [f"z={z:g}" for z in Z], [f"WL {letter}" for letter in "ABCDE"]]
)
@pytest.mark.parametrize(
    ("labels", "breadths"),
    [
        pytest.param(["", *range(1, 11)], BREADTHS, id="the first station"),
        pytest.param(["", *range(1, 11)], np.vstack([Z / 2, BREADTHS[1:]]), id="a straight first station"),
        pytest.param(["", *range(10)], BREADTHS, id="a station aft of the perpendicular"),
    ],
)
def test_a_station_without_its_label_is_not_silently_taken_for_the_heights(table, labels, breadths, headings, options):
    lines = lines_of(table(grid("Station", headings, labels, values=breadths)), lpp=LPP, **options)
    assert 'row 2, column B: the row that has "0" has no label' in said(lines, "warning")


@pytest.mark.parametrize(("label", "is_doubted"), [("", True), ("z", False)])
def test_uneven_heights_under_numbered_waterlines_are_read_and_are_doubted_without_a_label(table, label, is_doubted):
    lines = lines_of(table(below_the_header(grid("Station", COUNTED), f"{label},0,0.5,1,2,3")), lpp=LPP)
    assert lines.sections[5].points[:, 1] == approx([0, 0.5, 1, 2, 3])
    assert ("has no label" in said(lines, "warning")) == is_doubted


def test_a_waterline_s_number_does_not_fill_a_gap_in_the_row_of_heights(table):
    lines = lines_of(table(below_the_header(grid("Station", COUNTED), "z,0,0.75,n/a,2.25,3")), lpp=LPP)
    assert points_in(lines) == approx(POINTS[POINTS[:, 2] != 1.5])
    assert 'no height for "WL2 n/a"' in said(lines, "warning")


@pytest.mark.parametrize("separator", [",", " "])
@pytest.mark.parametrize("column", [0, 1, 2, 4])
@pytest.mark.parametrize(("corner", "headings"), [("x", WL), ("x", Z), ("Station", WL), ("", WL)])
def test_a_heading_of_n_a_is_named_and_the_other_waterlines_are_read(table, corner, headings, column, separator):
    headings = ["n/a" if k == column else heading for k, heading in enumerate(headings)]
    text = grid(corner, headings, X if corner == "x" else STATIONS, values=BREADTHS + 0.2)
    lines = lines_of(table(text.replace(",", separator)), lpp=LPP)
    assert points_in(lines) == approx(POINTS[POINTS[:, 2] != Z[column]] + np.array([0, 0.2, 0]))
    assert '("n/a"). The heading names no line' in said(lines, "warning")


def test_a_row_without_a_label_may_repeat_the_heights_in_another_unit(table):
    text = below_the_header(CLEAN, "," + ",".join(f"{1000 * z:g}" for z in Z))
    assert points_in(lines_of(table(text), lpp=LPP)) == approx(POINTS)


def test_unheaded_stations_without_a_length_are_doubted(table):
    assert "If they are station numbers, give `lpp`" in said(lines_of(table(grid("", WL))), "warning")


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (CLEAN, {"waterlines_at": [0, 1]}, '5 waterlines, from "WL 0 m" to "WL 3 m", but `waterlines_at` gives 2'),
        (CLEAN, {"stations_at": [0, 1]}, '11 stations, from "0" to "10", but `stations_at` gives 2'),
        (CLEAN, {"sheet": "Offsets"}, "is not a workbook"),
        (
            CLEAN.replace("\n5,", "\n,"),
            {},
            "row 7, column A is empty, and needs the number or the position of the station",
        ),
        (CLEAN.replace("\n5,", "\nfive,"), {}, 'row 7, column A: "five" is not a number'),
        (CLEAN.replace("\n10,", "\n1O,"), {}, 'row 12, column A: "1O" is not a number'),
        (grid("Station", Z).replace("\n0,", "\n,"), {}, "row 2, column . *.* has no label"),
        (CLEAN.replace("\n0,", "\n,"), {}, "row 2, column . *.* has no label"),
        (below_the_header(grid("Station", COUNTED), ",0,0,0,0,0"), {}, "row 2, column A: .* has no label"),
        (below_the_header(grid("Station", COUNTED), ",-,-,-,0.5,1.5"), {}, "row 2, column D: .* has no label"),
        (CLEAN.replace("\n0,", "\n(0.5),"), {}, r'row 2, column A: "\(0.5\)" may be a negative.*as -0.5 or as 0.5'),
        (CLEAN.replace("\n0,", "\n0.5-,"), {}, 'row 2, column A: "0.5-" may be a negative number'),
        (grid("Station", ["(4)", "(3)", "(2)", "(1)", "0"]), {}, r'row 1, column B: "\(4\)" may be a negative number'),
        (CLEAN.replace("WL 1.5 m", ""), {}, "row 1, column D is empty"),
        (
            grid("Station", ["one", "two", "three", "four", "five"]),
            {},
            'no heading names a waterline.*"one".*A table of offsets has a header',
        ),
    ],
)
def test_a_refusal_names_the_true_cause(table, text, options, cause):
    with pytest.raises(hullgeom.InputError, match=f"offsets.csv.*{cause}"):
        lines_of(table(text), lpp=LPP, **options)
