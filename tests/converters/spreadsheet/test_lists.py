"""In every table, a row or a column with numbers is used, or is named in a warning, or is shown to be a sum."""

import re
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import hullgeom
from hullgeom.batch.listed import listed_jobs
from hullgeom.converters.spreadsheet.members import read_members
from hullgeom.converters.spreadsheet.weights import read_weights
from shapes import message
from vessels import table as toml_table

HEADER = "name,mass,lcg,vcg\n"
LISTS = {
    "plain": "name,mass,lcg,tcg,vcg\nsteel,9000,50,0,5\noutfit,1250,41.8,0.82,13.2\n",
    "office": "Weight estimate;;;;\n\nItem;Weight;LCG;TCG;VCG;Remark\n;[kg];[mm];[mm];[mm];\nHULL;;;;\n"
    "steel;9.000.000;50000;-;5000;ok\nSubtotal;9.000.000;50000;;5000\noutfit;1.250.000;41800;820;13200\n;10.250.000;49000;100;6000\n",
    "frames": "Description\tMass (t)\tX\tY\tZ\tfrom\tto\nsteel\t9,000\t#100\t0\t5 "
    "m\t#0\t#200\noutfit\t1,250.0\t41.8\t0.82\t13.2\n",
}


def listed(ship_file, content):
    path = ship_file("[frames]\nspacing = 0.5", toml_table("conditions", "a", weights_file="w.csv"))
    path.with_name("w.csv").write_text(content, encoding="utf-8")
    return hullgeom.intact_stability(hullgeom.load_ship(path))


@pytest.mark.parametrize("kind", LISTS)
def test_weights_come_from_a_table_without_its_totals(ship_file, kind):
    found = listed(ship_file, LISTS[kind])
    assert [*found.displacement, *found.lcg, *found.tcg, *found.vcg] == approx([10250, 49, 0.1, 6])


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("name,mass,lcg\na,1,2\n", "no column for vcg"),
        ("name,mass,lcg,vcg\na,1O,2,3\n", 'row 2, column B: "1O" is not a number'),
        ("name,mass,lcg,vcg\na,10,,3\n", "row 2, column C is empty"),
        ("name,mass,lcg,vcg\na,10,5,3\nTotal,12,5,3\n", "row 3.*not the sum"),
        ("name,mass,lcg,vcg,fsm\na,,5,3,0\n", "row 2, column B is empty"),
        ("name,qty,mass,lcg,vcg\na,2,10,5,3\n", '"qty" is not read'),
        ("name;mass;lcg;vcg\na;1,250;5;3\n", "thousands or decimals"),
        ("name,mass,lcg,vcg\na,1,250,5,3\n", "row 2"),
        ("name,mass,lcg,vcg,aft,fore\na,10,5,3,6,9\n", "row 2: the weight's centre"),
    ],
)
def test_a_bad_list_of_weights_is_refused_by_row(ship_file, content, said):
    with pytest.raises(hullgeom.InputError, match=f"w.csv.*{said}"):
        listed(ship_file, content)


def warnings_in(findings):
    return " ".join(finding.message for finding in findings if finding.severity == "warning")


def weighed(path):
    """The sums of the masses and of the free-surface moments, and the warnings."""
    items, findings = read_weights(path)
    return *(sum(item.keys[key] for item in items) for key in ("mass", "fsm")), warnings_in(findings)


SUMS = {
    "by name": (
        "Steel,3000,50,6\nOutfit,1000,50,6\nLightship,4000,50,6\nCargo,2000,50,6\nFuel,500,50,6\n"
        "Deadweight,2500,50,6\nDisplacement,6500,50,6",
        6500,
        "",
    ),
    "as headings": (
        "Total,6500,50,6.2\nLIGHT SHIP,4000,50,7\nSteel,3000,50,6\nOutfit,1000,50,10\nDWT,2500,50,5\nCargo,2000,50,6\n"
        "Fuel,500,50,1",
        6500,
        "",
    ),
    "with no centre": ("Steel,3000,50,6\nOutfit,1000,50,6\nLightship,4000,,\nCargo,2000,50,6", 6000, ""),
    "by its centre": ("Steel,3000,40,6\nOutfit,1000,60,10\nHull,4000,45,7", 4000, "left out as sums.*row 4 .Hull"),
    "shown by a total": ("a,30,50,6\nb,10,50,6\nHull,40,50,6\nc,5,50,6\nTotal,45,50,6", 45, "left out as sums.*row 4"),
    "refuted by a total": ("a,10,50,4\nb,10,50,8\nc,20,50,6\nTotal,40,50,6", 40, ""),
    "in doubt": ("port,10,50,1\nstarboard,10,50,1\ncentre,20,50,1", 40, "were counted as items: row 4 .centre"),
    "an item by its centre": ("a,10,30,1\nb,10,50,2\nc,20,80,6", 40, ""),
    "a lightship that is an item": ("Lightship,4000,50,6\nCargo 1,2000,30,4\nCargo 2,1000,70,5", 7000, ""),
    "as heavy as the lightship": ("Lightship,4000,50,6\nDeadweight,4000,48,4", 8000, ""),
    "over one item": ("Ballast,1500,50,0.8\nDB 1,1500,50,0.8", 3000, "were counted as items: row 2"),
    "a pair": ("Ballast P,1500,50,0.8\nBallast S,1500,50,0.8", 3000, ""),
    "at no centre": ("a,30,40,6\nb,10,60,9\nHull,40,0,0", 80, "were counted as items: row 4"),
    "a summary": (
        "a,30,40,6\nb,10,60,9\nTotal,40,,\nHull,25,9,9\nRest,14,9,1",
        79,
        "weigh 79 t, but row 4 .Total. gives 40",
    ),
    "far out of date": ("a,30,50,6\nb,10,50,6\nDisplacement,50,50,6", 90, "weigh 90 t, but row 4"),
    "apart from its items": (
        "a,30,40,6\nb,10,60,9\nLightship,70,50,2\nDeadweight,40,45,6.75",
        150,
        "row 5 .Deadweight",
    ),
    "stale": (
        "Steel,3100,50,6\nOutfit,1000,50,6\nLightship,4000,50,6",
        8100,
        "were counted as items: row 4 .Lightship",
    ),
    "off its centre": ("a,10,50,4\nb,10,50,8\nTotal,20,50,5", 20, "not the centre of their items.*row 4"),
    "with a deduction": ("a,30,50,6\nremoved,-10,50,9\nLightship,20,50,4.5", 20, ""),
}


@pytest.mark.parametrize("kind", SUMS)
def test_a_sum_is_no_item(table, kind):
    rows, mass, warning = SUMS[kind]
    found, _, warnings = weighed(table(HEADER + rows + "\n"))
    assert (found, bool(warnings), bool(re.search(warning, warnings))) == (mass, bool(warning), True)


WEIGHTS = st.tuples(st.integers(1, 5000), st.integers(0, 100), st.integers(0, 20))


@given(st.lists(st.lists(WEIGHTS, min_size=2, max_size=5), min_size=1, max_size=3), st.booleans())
def test_a_list_with_subtotals_and_a_total_weighs_what_its_items_do(tmp_path_factory, groups, are_headings):
    def summed(name, items):
        mass = sum(item[0] for item in items)
        return f"{name},{mass}," + ",".join(f"{sum(item[0] * item[k] for item in items) / mass:.2f}" for k in (1, 2))

    rows = []
    for name, items in zip(("Lightship", "Consumables", "Payload"), groups, strict=False):
        lines = ["item,{},{},{}".format(*item) for item in items]
        rows += [summed(name, items), *lines] if are_headings else [*lines, summed(name, items)]
    every_item = [item for items in groups for item in items]
    path = tmp_path_factory.mktemp("list") / "w.csv"
    path.write_text(HEADER + "\n".join([*rows, summed("Total", every_item)]) + "\n")
    assert weighed(path)[0] == sum(item[0] for item in every_item)


@pytest.mark.parametrize(
    ("rows", "mass", "warning"),
    [
        (HEADER + "a,8250,50,6\n# 2 hatch containers,2000,50,24", 10250, ""),
        (HEADER + "a,8250,50,6\n# crane,2000,50,24", 10250, "begin with #.*row 3"),
        (HEADER + "a,8250,50,6\n// crane,2000,50,24", 8250, "left out: row 3"),
        (HEADER + "# a remark, with, three, commas\na,8250,50,6", 8250, ""),
        ("name,mass (kg),lcg (m),vcg\n,kg,m,m\na,8250000,50,6", 8250, ""),
        ("# " + HEADER + "a,8250,50,6", 8250, ""),
        ("Lightship,4000\n" + HEADER + "a,8250,50,6", 8250, 'left out: row 1 ."Lightship'),
        ("name,mass,lcg,vcg,remark\na,8250,50,6\ncrane,,,,20 t", 8250, "left out: row 3"),
        ("name,mass,lcg,vcg,fsm\na,8250,50,6\nfuel,,50,1,600", 8250, "a centre but no mass.*row 3"),
        ("name,mass,lcg,vcg,Margin\na,8250,50,6,400", 8250, 'columns.*"Margin"'),
        ("name,mass,,lcg,vcg\na,8250,400,50,6", 8250, "C, which has no heading"),
        ("name,mass,lcg,vcg\na,8250,50,6,,7", 8250, "F, which has no heading"),
        ("Item,Description,mass,lcg,L.mom,vcg\n1,a,30,50,1500,6\n2,b,10,20,200,6\n3,Lightship,40,42.5,1700,6", 40, ""),
        ("name,mass,lcg,L.mom,vcg\na,30,50,1500,6\nb,10,20,300,6", 40, 'columns.*"L.mom"'),
    ],
)
def test_what_holds_numbers_is_used_or_named(table, rows, mass, warning):
    found, _, warnings = weighed(table(rows + "\n"))
    assert (found, bool(warnings), bool(re.search(warning, warnings))) == (mass, bool(warning), True)


@pytest.mark.parametrize(
    ("title", "tonnes", "metres"),
    [
        ("All weights in kg", 1e-3, 1),
        ("# WEIGHTS IN KG", 1e-3, 1),
        ("Weight list (kg; mm)", 1e-3, 1e-3),
        ("Units:,lb,ft", 0.45359237e-3, 0.3048),
        ("Masses in long tons and levers in feet", 1.0160469, 0.3048),
        ("Weights [in kg]", 1e-3, 1),
        ("Weights in kips; LCG and VCG in feet", 0.45359237, 0.3048),
        ("Tanker with 12 mm plating", 1, 1),
        ("KG is above the baseline; drafts in ft", 1, 1),
        ("Weights in kgf", 1e-3, 1),
        ("All weights in newtons", 1 / 9806.65, 1),
        ("All weights in kg: 2024", 1e-3, 1),
        ("Weight list (LT) 2024", 1.0160469, 1),
        ("Frame spacing (mm): 600", 1, 1),
        ("Weights in the engine room", 1, 1),
        ("(g) Hatch of 2000 x 1000", 1, 1),
        ("Units: SI; speed 14 kn", 1, 1),
    ],
)
@pytest.mark.parametrize("layout", ["{}\n" + HEADER + "a,8250,50,6\n", HEADER + "a,8250,50,6\n\n{}\n"])
def test_a_unit_in_a_title_or_a_footnote_counts(table, layout, title, tonnes, metres):
    text = layout.format(title)
    if "," in title and layout.startswith(HEADER):  # Cells under the header are an item's.
        text = text.replace("Units:,lb,ft", '"Units: lb, ft"')
    [item], findings = read_weights(table(text))
    assert (item.keys["mass"], item.keys["cog"][2], warnings_in(findings)) == (
        approx(8250 * tonnes),
        approx(6 * metres),
        "",
    )


@pytest.mark.parametrize(
    "text", ["All weights in kg\nname,mass (t),lcg,vcg\na,8250,50,6\n", f"kg throughout\n{HEADER}a,8250,50,6\n"]
)
def test_a_title_s_unit_that_is_not_followed_is_pointed_out(table, text):
    mass, _, warnings = weighed(table(text))
    assert (mass, "row 1 names a unit" in warnings) == (8250, True)


@pytest.mark.parametrize(
    ("remark", "said"),
    [
        ("TCG positive to starboard", "an origin or a sign"),
        ("LCG measured aft of FP", "an origin or a sign"),
        ("VCG in feet", "the unit of one column"),
        ("Moments in ft-tons", "the unit of one column"),
        ("Free surface moment: 500", "in its text"),
        ("WEIGHT LIST - KG", "names a unit"),
        ("Estimate (kips) 2024", "but the masses were not"),
        ("Weights in N", "but the masses were not"),
        ("Mass list (g)", "but the masses were not"),
        ("Units: m, MN", "but the masses were not"),
        ("Units: imperial", "but the masses were not"),
        ("单位: 千克", "but the masses were not"),
        ("Distancias en mm", "but the lengths were not"),
        ("Levers / ft", "but the lengths were not"),
        ("Weights in 1000 lb", "a factor"),
        ("Weights in t x 1000", "a factor"),
    ],
)
def test_a_remark_that_would_change_the_numbers_is_pointed_out(table, remark, said):
    [item], findings = read_weights(table(f"{remark}\n{HEADER}a,8250,50,6\n"))
    assert (item.keys["mass"], item.keys["cog"], said in warnings_in(findings)) == (8250, [50, 0, 6], True)


@pytest.mark.parametrize(
    "particular", ["Speed,14,kn", "LBP,300,ft", "Draft,mm,5200", "Length (ft),300", "Crane load (kg): 500"]
)
def test_the_unit_of_one_of_the_ship_s_particulars_is_not_that_of_the_list(table, particular):
    [item], _ = read_weights(table(f"{particular}\n{HEADER}a,8250,50,6\n"))
    assert (item.keys["mass"], item.keys["cog"]) == (8250, [50, 0, 6])


@pytest.mark.parametrize(("title", "tonnes"), [("All weights in kg", 1e-3), ("Weights in departure condition", 1)])
def test_the_word_in_is_no_inch_where_spaces_separate_the_cells(table, title, tonnes):
    [item], findings = read_weights(table(f"{title}\nname mass lcg vcg\na 8250 50 6\n"))
    assert (item.keys["mass"], item.keys["cog"], warnings_in(findings)) == (approx(8250 * tonnes), [50, 0, 6], "")


def test_a_mass_in_words_is_pointed_out_under_the_header_and_not_in_a_title(table):
    mass, _, warnings = weighed(table(f"37000 t tanker with 12 mm plating\n{HEADER}a,8250,50,6\nCrew 12 t\n"))
    assert (mass, re.findall(r"row (\d) gives a mass", warnings), "row 1" in warnings) == (8250, ["4"], False)


def test_a_unit_in_a_cell_s_format_counts(tmp_path):
    book = openpyxl.Workbook()
    for row in (HEADER.strip().split(","), ["a", 4000, 50, 6500.5]):
        book.active.append(row)
    book.active["B2"].number_format, book.active["D2"].number_format = '#,##0 "kg"', '0" mm"'
    book.save(tmp_path / "w.xlsx")
    [item], _ = read_weights(tmp_path / "w.xlsx")
    assert (item.keys["mass"], item.keys["cog"]) == (4, approx([50, 0, 6.5005]))


def test_a_unit_that_changes_among_the_items_is_refused(table):
    with pytest.raises(hullgeom.InputError, match='row 3: it is not clear which rows and columns the unit "kg"'):
        read_weights(table(HEADER + "steel,3000,50,6\nOutfit in kg\nchairs,900,50,9\n"))


@pytest.mark.parametrize(
    ("title", "moment"),
    [
        *((name, 6000) for name in ("FS Moment", "F.S.M.", "Free surf. mom. [t-m]", "FSM (mt)", "Max FSM", "FS (t.m)")),
        ("FSM (kg.m)", 6),
        ("FS Moment (ft-LT)", 6000 * 0.3048 * 1.0160469),
        ("FS Moment (m4)", 0),
        ("FSC (m)", 0),
    ],
)
def test_a_free_surface_moment_is_read_by_its_usual_headings(table, title, moment):
    _, found, warnings = weighed(table(f"name,mass,lcg,vcg,{title}\nShip,9250,50,9,0\nFuel,1000,50,5,6000\n"))
    assert (found, title in warnings) == (approx(moment), not moment)


@pytest.mark.parametrize(
    ("rows", "moment"),
    [
        ("allowance,0,50,1,15000", 15000),
        ("allowance,,,,15000", 15000),
        ("b,10,50,1,300\nTotal,20,50,1,300", 300),
        ("b,10,50,1,300\nDeadweight,20,50,1,500\nTotal,20,50,1,500", 500),
        ("b,10,50,1,300\nTotal FSM,,,,300", 300),
    ],
)
def test_a_stated_free_surface_moment_counts_once_whatever_its_row(table, rows, moment):
    assert weighed(table(f"name,mass,lcg,vcg,fsm\na,10,50,1,\n{rows}\n"))[1] == moment


def test_a_moment_on_a_row_of_no_mass_lowers_gm(ship_file):
    found = listed(ship_file, "name,mass,lcg,vcg,FS Moment\nship,10250,50,8,0\nallowance,,,,15000\n")
    assert (found.gm[0], found.passed) == (approx(7 / 6 - 15000 / 10250), False)


@pytest.mark.parametrize("stated", ["A1:D2", "A1:B4", "A1", "B2:C3"])
def test_a_workbook_is_read_past_the_size_that_it_states(tmp_path, stated):
    book = openpyxl.Workbook()
    for row in (HEADER.strip().split(","), ["a", 4000, 50, 6], ["b", 4250, 50, 5], ["c", 2000, 50, 24]):
        book.active.append(row)
    book.save(tmp_path / "true.xlsx")
    with zipfile.ZipFile(tmp_path / "true.xlsx") as true, zipfile.ZipFile(tmp_path / "w.xlsx", "w") as stale:
        for name in true.namelist():
            stale.writestr(name, true.read(name).replace(b'ref="A1:D4"', f'ref="{stated}"'.encode()))
        assert b'ref="A1:D4"' in true.read("xl/worksheets/sheet1.xml")
    assert weighed(tmp_path / "w.xlsx") == (10250, 0, "")


@pytest.mark.parametrize(
    ("rows", "area", "warning"),
    [
        ("Deck total,300,\n# 2 girder,50,1000", 350, ""),
        ("Total,999,", 300, "not the sum.*row 5"),
        ("Side,300,7000", 300, "left out as sums.*row 5"),
        ("c,50,8000\nDeck,250,8000", 600, "were counted as items: row 6"),
        ("web,50,1000,,12", 350, "E, which has no heading"),
    ],
)
def test_a_list_of_members_follows_the_same_rule(table, rows, area, warning):
    items, findings = read_members(table(f"Heights in mm\nname,area (cm2),z\na,100,5000\nb,200,8000\n{rows}\n"))
    assert (sum(item.keys["area"] for item in items), items[0].keys["z"]) == approx((area, 5))
    assert (bool(warnings_in(findings)), bool(re.search(warning, warnings_in(findings)))) == (bool(warning), True)


BOX_POINTS = "".join(f"{x},{y},{z}\n" for x in (0, 20) for y, z in ((0, 0), (2, 0), (2, 3)))


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("x,y,z\n" + BOX_POINTS + "# 30,2,3\n", "row 8"),
        ("x,y,z,radius\n" + BOX_POINTS.replace("\n", ",0.4\n"), '"radius"'),
        ("x,WL 0 m,WL 3 m\n0,2,2\n# 10,2.5,2.5\n20,2,2\n", "row 3"),
        ("x,WL 0 m,WL 3 m\n0,2,2\n20,2,2\nSpare,4,9\n", "row 4"),
    ],
)
def test_a_table_of_offsets_names_what_it_leaves_out(table, text, named):
    hull = hullgeom.load(table(text))
    assert (hull.volume, named in warnings_in(hull.findings)) == (approx(240), True)


@pytest.mark.parametrize("offsets", ["x,y,z\n" + BOX_POINTS, "x,WL 0,WL 3\n0,2,2\n20,2,2\n"])
@pytest.mark.parametrize(
    ("title", "units", "is_borrowed"),
    [
        ("Frame spacing (ft),2", None, True),
        ("Frame spacing in ft: 2", None, True),
        ("Frame spacing (ft),2", "ft", False),
        ("Offsets in ft\nFrame spacing (ft),2", None, False),
    ],
)
def test_offsets_that_take_their_unit_from_one_figure_say_so(table, offsets, title, units, is_borrowed):
    hull = hullgeom.load(table(f"{title}\n{offsets}"), units=units)
    assert (hull.volume, "one figure in ft" in warnings_in(hull.findings)) == (approx(240 * 0.3048**3), is_borrowed)


def test_a_profile_names_what_it_leaves_out(table):
    edge = table("x,z\n0,3\n# 10,3.5\n20,3\n", "edge.csv")
    assert "edge.csv" in message(hullgeom.load(table("x,y,z\n" + BOX_POINTS), deck_edge=edge), "table-layout")


def test_a_table_of_jobs_names_what_it_leaves_out(table):
    entries, findings = listed_jobs(table("file,draft\na.stl,2\n# 2 hull.stl,3\n"), "hydrostatics")
    assert (len(entries), "row 3" in warnings_in(findings)) == (1, True)


def test_a_table_that_is_all_comments_is_refused(table):
    with pytest.raises(hullgeom.InputError, match="only empty cells and comments"):
        hullgeom.load(table("# x,y,z\n# 0,0,0\n"))
