"""The sections of other programs, against a Wigley hull of 20 × 4 × 2 m and against prisms."""

import gzip
import json
import random
import re
from itertools import product

import numpy as np
import pytest
from pytest import approx

import hullgeom
from hullgeom.converters.registry import LinesReader, reader_by_content
from shapes import ROOT, message, warnings_of

WIGLEY = 4 / 9 * 20 * 4 * 2
# The loft of 11 stations of 5 points comes this near to the formula.
LOFTED = 2e-3
X, Z = np.linspace(0, 20, 11).tolist(), np.linspace(0, 2, 5).tolist()
# Half of a section of 7 m², with a chine.
CHINE = [(0, 0), (2, 0.5), (2, 2)]


def breadth(x, z):
    return round(2 * (1 - (x / 10 - 1) ** 2) * (1 - (z / 2 - 1) ** 2), 6)


SECTIONS = {x: [(breadth(x, z), z) for z in Z] for x in X}


def row(*numbers):
    return "  ".join(f"{number:.4f}" for number in numbers)


def freeship_table(flags=(1, 1, 1, 1, 0), *, comments=True, deck=None):
    has_deck, has_keel, has_aft, has_forward, has_flat = flags
    head = [f"{len(Z)} // Number of waterlines", f"{len(X)} // Number of stations", *(f"{f} // Flag" for f in flags)]
    head += ["20.000 // Length", "4.000 // Beam", "2.000 // Draft"]
    lines = [line if comments else line.split()[0] for line in head] + [row(*Z)] + [row(*[0] * 5)] * has_aft
    for x, points in SECTIONS.items():
        more = [*(deck or (2, points[-1][0]))] * has_deck + [0] * has_keel + [0] * has_flat
        lines.append(row(x, *(y for y, _ in points), *more))
    return "\n".join(lines + [row(*[20] * 5)] * has_forward) + "\n"


def listing(stations):
    lines = []
    for x, segments in stations.items():
        lines += [f"Station :{x:.3f}", f"Number of segments :{len(segments)}"]
        for k, points in enumerate(segments, 1):
            lines += [f"   Segment {k}", *(row(*point[:2]) + " (knuckle)" * len(point[2:]) for point in points)]
        lines += ["-" * 30, ""]
    return "\n".join(lines)


def pdstrip(stations, symmetry="T", gaps=()):
    lines = [f"{len(stations)} {symmetry} 2.0"]
    for x, points in stations.items():
        lines += [" ".join(map(str, (x, len(points), len(gaps), *gaps))), *(row(*c) for c in zip(*points, strict=True))]
    return "\n".join(lines) + "\n"


def pias(frames):
    lines = [str(len(frames))]
    for x, points in frames:
        lines += [f"{x:.3f}", str(len(points)), *(f"{row(*point[:2])} {len(point[2:])}" for point in points)]
    return "\n".join(lines) + "\n"


def blocks(head, point="{y} {z}", top=""):
    lines = [top] * bool(top)
    for k, (x, points) in enumerate(SECTIONS.items()):
        lines += [head.format(k=k, x=x, n=len(points), mm=1000 * x)]
        lines += [point.format(x=x, y=y, z=z, ymm=1000 * y, zmm=1000 * z) for y, z in points]
    return "\n".join(lines) + "\n"


def vesseljs(stations, waterlines, table):
    grid = {"waterlines": waterlines, "stations": stations, "table": table}
    return {"attributes": {"LOA": 20, "BOA": 4, "Depth": 2}, "halfBreadths": grid}


def commas(text):
    return text.replace(".", ",")


VESSEL = vesseljs([x / 20 for x in X], [z / 2 for z in Z], [[breadth(x, z) / 2 or None for x in X] for z in Z])
SAMPLES = {
    "table of offsets": freeship_table(),
    "listing of stations": listing({x: [points] for x, points in SECTIONS.items()}),
    "PDStrip": pdstrip(SECTIONS),
    "PIAS": pias(list(SECTIONS.items())),
    "blocks": blocks("Station {k} x={x}"),
    "vessel.js": json.dumps({"structure": {"hull": VESSEL}}, indent=1),
}


@pytest.fixture
def load(table):
    return lambda text, name="hull.dat", **options: hullgeom.load(table(text, name), **options)


def prism(points):
    return dict.fromkeys((0, 10), points)


@pytest.mark.parametrize(
    ("kind", "name"), list(zip(SAMPLES, ("a.csv", "a.txt", "a.stl", "a", "a.gf", "a.json"), strict=True))
)
def test_each_format_is_known_by_its_content_and_named(load, kind, name):
    hull = load(SAMPLES[kind], name)
    assert (hull.volume, warnings_of(hull)) == (approx(WIGLEY, rel=LOFTED), [])
    assert kind in message(hull, "table-layout")


@pytest.mark.parametrize("kind", SAMPLES)
def test_units_axes_encodings_and_line_ends_apply_to_each_format(load, kind):
    content = gzip.compress(SAMPLES[kind].replace("\n", "\r\n").encode("utf-16"))
    hull = load(content, "hull.gz", units="ft", forward="-x", origin=(-1, 0, 0.1), tolerance=0.01)
    assert hull.bounds.ravel() == approx(np.array([-20, -2, 0, 0, 2, 2]) * 0.3048 + [1, 0, -0.1] * 2)


@pytest.mark.long
@pytest.mark.parametrize("flags", list(product((0, 1), repeat=5)))
def test_a_table_is_read_with_any_flags_without_comments_and_with_decimal_commas(load, flags):
    hull = load(commas(freeship_table(flags, comments=False)))
    assert hull.volume == approx(WIGLEY, rel=LOFTED)
    assert warnings_of(hull) == ["table-layout"] * flags[4]


def box_table(flags, *lines):
    return "\n".join(["2", "3", *flags, "10", "4", "1", "1 2", *lines])


@pytest.mark.parametrize("cells", ["2 2 3 2 0 1.9", "2 2 3 2 1.9 0", "1.9 2 2 3 2 0"])
def test_the_flat_of_bottom_is_found_in_its_column(load, cells):
    hull = load(box_table("11001", *(f"{x} {cells}" for x in (0, 5, 10))))
    bottom = hull.waterline(0)[0]
    assert (np.ptp(bottom[:, 1]), hull.bounds[1, 2]) == approx((3.8, 3))


def test_the_contours_are_the_stern_and_the_stem(load):
    hull = load(box_table("01110", "-1 -2", "0 1 1.5 0", "5 2 2 0", "10 1 1.5 0", "11.5 13"))
    ends = [(line[:, 0].min(), line[:, 0].max()) for line in (hull.waterline(z)[0] for z in (1, 2))]
    assert np.ravel(ends) == approx([-1, 11.5, -2, 13], abs=0.01)
    assert "past the end station" in message(hull, "ends")


def test_a_deck_edge_that_is_still_wide_at_the_aft_contour_ends_at_a_transom(load):
    hull = load(box_table("11100", "-1 -1", *(f"{x} 2 2 3 2 0" for x in (0, 5, 10))))
    assert np.ptp(hull.section(-0.99)[0][:, 1]) == approx(4, abs=0.01)


def test_a_deck_line_on_top_of_a_house_is_not_used(load):
    hull = load(freeship_table(deck=(9, 0)))
    assert (hull.volume, hull.bounds[1, 2]) == (approx(WIGLEY, rel=LOFTED), approx(2))
    assert "last waterline, z = 2" in message(hull, "deck-edge-mismatch")


def test_a_contour_that_contradicts_the_half_breadths_is_not_followed(load):
    hull = load(freeship_table().replace(row(*[20] * 5), row(20, 15, 20, 20, 20)))
    assert hull.waterline(0.5)[0][:, 0].max() > 18
    assert "z = 0.5" in message(hull, "profile-mismatch")


def test_a_cell_without_breadth_in_the_middle_of_the_hull_is_pointed_out(load):
    assert "line 15, z = 1:" in message(load(freeship_table().replace("0.9600", "0", 1)), "suspect-offset")
    assert "table[2][2]:" in message(load(SAMPLES["vessel.js"].replace("0.48", "null", 1)), "suspect-offset")


def test_a_whole_table_that_counts_a_station_too_many_gets_a_warning(load):
    assert "counts 12" in message(load(freeship_table().replace("11 //", "12 //")), "table-layout")


def test_segments_are_joined_whichever_way_they_run(load):
    hull = load(commas(listing(prism([[(2, 2), (2, 0.5)], [(2, 2), (0, 2)], [(0, 0), (2, 0.5, 1)]]))))
    assert (hull.volume, warnings_of(hull)) == (approx(70), [])


def test_a_leak_between_segments_is_bridged_and_a_wide_gap_is_pointed_out(load):
    assert load(listing(prism([[(0, 0), (2, 0.5, 1)], [(2, 0.52), (2, 2)]]))).volume == approx(70)
    assert "x = 0, 10" in message(load(listing(prism([[*CHINE[:2], (2, 1.5)], [(2, 1.7), (2, 2)]]))), "left-out")


def test_a_marked_knuckle_stays_sharp(load):
    sharp, fair = (load(listing(prism([[(0, 0), (1, 0.7, *k), (2, 2)]]))).volume for k in ([1], []))
    assert sharp == approx(10 * (0.7 + 3 * 1.3)) != approx(fair, rel=1e-3)


def test_what_stands_on_the_deck_is_left_out_with_a_warning(load):
    hull_and_house = [*CHINE, (1, 2), (1, 3), (0, 3)]
    turret, platform = [(1.2, 2), (1.2, 2.5), (1.9, 2.5), (1.9, 2)], [(0, 4), (1, 4), (1, 4.1), (0, 4.1), (0, 4)]
    hull = load(listing({0: [[*CHINE, (0, 2)]], 5: [turret, [(1.5, 3)], hull_and_house, platform], 10: [CHINE]}))
    assert hull.volume == approx(70)
    assert "x = 5 was left out" in message(hull, "left-out")


def test_a_bulb_and_a_fin_are_parts_of_the_hull(load):
    bulb, fin = [(0, -0.5), (0.5, -0.5), (0.5, -1), (0, -1)], [(0, -1), (0.1, -1), (0.1, 0.3)]
    assert load(listing(prism([CHINE, bulb]))).volume == approx(75)
    assert load(listing(prism([fin, CHINE]))).volume == approx(70 + 10 * 0.2 * 1.0125)


def test_a_demihull_beside_the_centreline_is_a_catamaran(load):
    hull = load(listing(prism([[(2, 2), (2, 0), (3, 0), (3, 2)]])))
    assert (hull.volume, *hull.bounds[:, 1]) == approx((40, -3, 3))


def test_fortran_s_free_format_is_read(load):
    text = "2, .TRUE., 2d0 the head\n0 3 0 aft\n0 2*2.0 0,\n.5\n\n2E0 ! z\n1.0D1\n3 0\n0 2 2 0 0.5 2/\n"
    assert load(text).volume == approx(70)


def test_whole_sections_may_be_symmetric_or_lopsided(load):
    assert load(pdstrip(prism([(-2, 2), (-2, 0.5), *CHINE]), "F")).volume == approx(70)
    hull = load(pdstrip(prism([(-1, 2), (-1, 0), (3, 0), (3, 2)]), "f"))
    assert (hull.volume, *hull.bounds[:, 1]) == approx((80, -1, 3))


@pytest.mark.parametrize(
    ("symmetry", "points", "gaps", "area"),
    [
        ("T", [(0, 2), (2, 2), (2, 0), (3, 0), (3, 2)], [1], 4),
        ("F", [(-3, 2), (-3, 0), (-2, 0), (-2, 2), (2, 2), (2, 0), (3, 0), (3, 2)], [4], 4),
        ("T", [(0, 0), (1, 0), (1, 0.5), (0, 0.5), (0, 1), (2, 1), (2, 2)], [4], 5),
    ],
)
def test_a_gap_has_no_shell(load, symmetry, points, gaps, area):
    assert load(pdstrip(prism(points), symmetry, gaps)).volume == approx(10 * area)


def test_pdstrip_s_doubts_are_warnings(load):
    assert "origin=(0, 0, -2)" in message(load(pdstrip(prism([(y, z - 2) for y, z in CHINE]))), "table-layout")
    assert "x = 10" in message(load(pdstrip({0: CHINE, 10: [*CHINE[:2], (2, 1.5)]})), "suspect-offset")
    assert "line 8" in message(load("2" + pdstrip(dict.fromkeys((0, 5, 9), CHINE))[1:]), "left-out")


def test_double_frames_are_a_step_in_either_direction(load):
    low, high = [(0, 0), (2, 0.5, 1), (2, 2)], [(0, 0), (2, 0.5, 1), (2, 3)]
    frames = [(0, low), (2, low), (2, low), (4, low), (4, high), (10, high)]
    for listed in (frames, frames[::-1]):
        assert load(pias(listed)).volume == approx(4 * 7 + 6 * 11, rel=1e-5)


def test_a_duct_on_the_centreline_is_kept_and_a_separate_part_is_pointed_out(load):
    duct = [(0, 1), (0.5, 1), (0.5, 0.5), (0, 0.5), (0, 0), (2, 0), (2, 2), (0, 2)]
    assert load(pias([(x, [(*p, 1) for p in duct]) for x in (0, 10)])).volume == approx(75, abs=0.05)
    hung = [(0, 1), (2, 1), (2, 0.1), (1.9, 0.1), (1.9, 0), (2, 0), (2, 2)]
    assert "0.02 m²" in message(load(pias(list(prism(hung).items()))), "left-out")


@pytest.mark.parametrize(
    "text",
    [
        blocks("{x},{n},sec{k}", "{y},{z}"),
        blocks("{x} {n}", top="11"),
        blocks("{n} {x}", top="A Wigley hull"),
        commas(blocks("{x}", "{y};{z}")),
        blocks("\n{x}\n{n}"),
        blocks("# x = {x}"),
        blocks("Frame {k}\nx = {x} m\nHeight [mm], Half-breadth [mm]", "{zmm}, {ymm}"),
        blocks("Section {k} at {mm}, {n} points", "{ymm}\t{zmm}", top="All dimensions in mm"),
        blocks("Station {k}", "{x} {y} {z}"),
        blocks("{n}", "{x} -{y} {z} 0"),
        blocks("", "{x} {y} {z}", top="0") + "EOF",
        blocks("", "{x},{y},{z}"),
    ],
    ids=lambda text: text[:20],
)
def test_blocks_are_read_in_each_layout(load, text):
    hull = load(text)
    assert (hull.volume, warnings_of(hull)) == (approx(WIGLEY, rel=LOFTED), [])


def test_delftship_s_curves_may_be_in_feet_and_have_knuckles_and_segments(load):
    station = "{0} 0 0\n{0} 1 0.7 KNUCKLE\n{0} 2 2\n\n{0} 0 2\n{0} 2 2\n\n"
    assert load("1\n" + "".join(map(station.format, (0, 5, 10)))).volume == approx(46 * 0.3048**3)


@pytest.mark.parametrize("head", ["", "Station 1 x="])
def test_a_decimal_comma_in_a_head_alone_is_one(load, head):
    assert load("".join(f"{head}{x}\n0 0\n2 0\n2 2\n" for x in ("0", "5,5", "12,5"))).volume == approx(100)


def test_blocks_beside_the_centreline_are_mirrored_with_a_warning(load):
    hull = load("".join(f"x={x}\n2 2\n2 0\n3 0\n3 2\n" for x in (0, 10)))
    assert (hull.volume, warnings_of(hull)) == (approx(40), ["table-layout"])


def test_blocks_that_end_within_a_section_get_a_warning(load):
    assert "cut off" in message(load(SAMPLES["blocks"].partition("1.875 1.5")[0]), "suspect-offset")


def test_a_heading_that_may_only_number_its_station_is_doubted_or_refused(load):
    assert "station or frame numbers" in message(load(blocks("Station {x}")), "table-layout")
    with pytest.raises(hullgeom.InputError, match="numbered, but have no positions"):
        load(blocks("Station {k}"))


def test_a_bare_hull_of_vesseljs_may_repeat_a_waterline_and_a_station(load):
    hull = vesseljs([0, 0.5, 0.5, 1], [0, 0, 1, 1.5], [[0] * 4, [1] * 4, [1] * 4, [None, None, "1", 1]])
    assert load(json.dumps(hull)).volume == approx(10 * 8 + 10 * 12, rel=1e-5)


def test_a_hull_that_comes_late_in_a_specification_is_found(load):
    text = json.dumps({"baseObjects": [{"id": "tank"}] * 9000, "structure": {"hull": VESSEL}})
    assert load(text, "ship.json").volume == approx(WIGLEY, rel=LOFTED)


@pytest.mark.parametrize(
    ("kind", "old", "new", "said"),
    [
        ("table of offsets", "0.3150", "0.3l50", 'line 14: "0.3l50" is not a number'),
        ("table of offsets", "0.3150", "", "line 14: a station has 8 numbers, but should have 9"),
        ("table of offsets", "5 //", "6 //", "line 11: the line has 5 numbers, but"),
        ("table of offsets", "0 // Flag", "2 // Flag", "line 7: the flag for the flat of bottom is 2"),
        ("table of offsets", "\n4.0000", "\n40.000", "line 16: the station at x = 6 is out of order"),
        ("table of offsets", "\n14.0000.*", "", "line 19: the table has 7 stations, but its second line counts 11"),
        ("listing of stations", "0.3150", "O.3150", 'line 15: "O.3150  0.5000" is not a point'),
        ("listing of stations", "segments :1", "segments :2", "x = 0 has 1 of its 2 segments"),
        ("listing of stations", "0.5400.*", "0.54 1", "line 16: the file ends before the line of dashes"),
        ("PDStrip", "0.3150", "0.3l50", 'line 6: "0.3l50" is not a number'),
        ("PDStrip", "2.0 5 0", "2.0 4 0", "line 7: more numbers follow the 4 points"),
        ("PDStrip", "11 T", "12 T", "line 34: the file ends before the x of section 12 of 12"),
        ("PDStrip", "11 T", "5000 T", "5000 sections; the limit is 1000"),
        ("PIAS", "11", "12", "line 1: the file has 11 stations, but this line counts 12"),
        ("PIAS", "\n5\n", "\n6\n", "line 3: the station has 5 points, but its heading counts 6"),
        ("PIAS", "0.5000 0", "0.5000 7", "line 5: the mark of a knuckle is 7"),
        ("PIAS", "\n4.000", "\n40.000", "out of order"),
        ("blocks", "0.315 0.5", "0.315", 'line 9: "0.315" is neither a point'),
        ("blocks", "0.315 0.5", "0.315 0.S", 'line 9: "0.S" is not a number'),
        ("blocks", "x=4.0", "x=4.O5", 'line 13: "4.O5" is not a number'),
        ("vessel.js", '"table.*', "", "the file is cut off"),
        ("vessel.js", "null,", "", r"table\[0\]: the row has 10 cells for 11 stations"),
        ("vessel.js", "null", "true", r"table\[0\]\[0\]: true is not a number"),
        ("vessel.js", '"BOA"', '"B"', 'no positive "BOA"'),
        ("vessel.js", r"0.9,\s+1.0", "18, 20", "must hold fractions of LOA"),
    ],
)
def test_a_damaged_file_is_refused_with_the_place_and_the_cause(load, kind, old, new, said):
    with pytest.raises(hullgeom.InputError, match=f"^hull.dat.*{said}"):
        load(re.sub(old, new, SAMPLES[kind], count=1, flags=re.S))


@pytest.mark.long
@pytest.mark.parametrize("kind", SAMPLES)
def test_damaged_text_gives_a_hull_or_our_own_error(load, kind):
    chance, refused = random.Random(kind), 0
    words = [
        "",
        "\n",
        "\n\n",
        "\0",
        *(word.decode() for word in b'0 1 -1 3 1e308 1e-320 nan 1e11 x " , [ # 9*9 T'.split()),
    ]
    for _ in range(40):
        tokens = re.split(r"([-\w.]+)", SAMPLES[kind])
        for k in chance.choices(range(len(tokens)), k=chance.choice((1, 1, 3))):
            tokens[k : k + chance.choice((1, 1, 9, 999))] = [chance.choice([*words, *chance.choices(tokens, k=20)])]
        try:
            assert load("".join(tokens), "hull.txt", tolerance=0.01).volume > 0
        except hullgeom.HullgeomError:
            refused += 1
    assert refused


LIST = [f"{x} {y} {z}" for x, points in SECTIONS.items() for y, z in points]
PANELS = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n" * 3
OTHER_FILES = {
    "a list": "\n".join(LIST),
    "a list with stray blank lines": "\n".join(line + "\n" * (k % 7 == 0) for k, line in enumerate(LIST)),
    "a headed list in blocks": blocks("", "{x},{z},{y}", top="x,z,y"),
    "a list with remarks": blocks("Station {k}", "{x},{y},{z}", top="x,y,z"),
    "a matrix": "\n".join(row(*(breadth(x, z) for z in Z)) for x in X),
    "a narrow grid": "0 1\n0 1 2\n5 2 3\n10 1 2\n",
    "a profile": "x,z\n0,0\n1,2\n2,3\n3,5\n4,6\n",
    "OFF": "OFF\n4 2 0\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n3 0 1 2\n3 0 2 3\n",
    "WAMIT": "Hull\n1.0 9.81 ULEN GRAV\n0 1 ISX ISY\n3\n" + PANELS,
    "Nemoh": "2 1\n" + "1 0. 0. 0.\n2 1. 0. 0.\n3 1. 1. 0.\n4 0. 1. 0.\n0 0. 0. 0.\n1 2 3 4\n0 0 0 0\n",
    "Nemoh's coarse mesh": "12\n3\n" + PANELS,
    "HAMS": "--Hull Mesh File--\n\n# Panels, Nodes, Symmetry\n1 4 0 1\n\n#Start\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n",
    "GHS": "Barge\n*\nS\n2\n0,3\n0,0\n2,0\n2,2\n10,3\n0,0\n2,0\n2,2\n0,0,0\n****\n",
    "geomdl": '{"shape": {"type": "surface", "data": []}}',
}


@pytest.mark.parametrize("kind", OTHER_FILES)
def test_no_other_file_is_taken_for_sections(table, kind):
    assert not isinstance(reader_by_content(table(OTHER_FILES[kind])), LinesReader)


def test_no_sample_and_no_table_of_the_manual_is_taken_for_sections(table):
    files = [path for folder in ("samples", "tests/promises") for path in (ROOT / folder).rglob("*.*")]
    tables = re.findall(r"```csv\n(.*?)```", (ROOT / "docs/reference/tables.md").read_text(encoding="utf-8"), re.S)
    files += [table(text, f"{k}.csv") for k, text in enumerate(tables)]
    assert [path.name for path in files if reader_by_content(path)] == ["hull.def"]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("a.fbm", "FREE!ship.*its table of offsets"),
        ("a.msd", "Maxsurf.*IGES"),
        ("a.blend", "Blender.*STL"),
        ("a.FCStd", "FreeCAD.*STEP"),
        ("a.xyz", "Under any suffix.*PDStrip"),
    ],
)
def test_a_file_that_is_not_read_is_refused_with_what_to_export(load, name, said):
    with pytest.raises(hullgeom.InputError, match=said):
        load(b"\1\2\3", name)


@pytest.mark.parametrize("heading", ["Station {}", "Spant Nr. {}", "站号 {}"])
@pytest.mark.parametrize("options", [{"lpp": 20}, {"stations_at": range(0, 21, 2)}])
def test_blocks_that_are_only_numbered_are_placed_as_a_table_s_stations_are(table, heading, options):
    text = "All dimensions in mm\n" + "".join(f"{heading.format(k)}\n0 0\n2000 0\n2000 3000\n" for k in range(11))
    hull = hullgeom.load(table(text, "blocks.txt"), **options)
    assert (hull.volume, hull.bounds[:, 0].tolist()) == (approx(240), approx([0, 20]))
