"""The meshes of panel codes, written out here by their specifications. Most hold a box of 10 × 4 × 1 m."""

import gzip
import re

import numpy as np
import pytest
from pytest import approx

import hullgeom
from hullgeom.converters.registry import Reader, reader_by_content
from shapes import ROOT, message, warnings_of

NODES = [(0, 0, -1), (0, 2, -1), (5, 2, -1), (5, 0, -1), (0, 2, 0), (5, 2, 0), (5, 0, 0), (0, 0, 0)]
QUARTER = [(0, 1, 2, 3), (1, 4, 5, 2), (3, 2, 5, 6)]
LID = (7, 6, 5, 4)


def corners(in_x=True, in_y=True, panels=QUARTER):
    """So much of the box as its planes of symmetry leave to be given."""
    given = np.array(NODES, dtype=float)[np.array(panels)]
    for is_flagged, flip in ((in_x, (-1, 1, 1)), (in_y, (1, -1, 1))):
        if not is_flagged:
            given = np.concatenate([given, given[:, ::-1] * flip])
    return given


def lines(rows):
    return "".join(" ".join(f"{value:.16g}" for value in row) + "\n" for row in rows)


def numbered(rows, first=1):
    return lines((k, *row) for k, row in enumerate(rows, first))


def own_nodes(panels, first=1):
    return np.arange(4 * len(panels)).reshape(-1, 4) + first


def gdf(panels, flags="1 1", gravity=9.80665, count=None, width=3):
    return f"A box\n1 {gravity} ULEN GRAV\n{flags} ISX ISY\n{count or len(panels)}\n{lines(panels.reshape(-1, width))}"


def mar(panels, flag=1):
    return f"2 {flag}\n{numbered(panels.reshape(-1, 3))}0 0. 0. 0.\n{lines(own_nodes(panels))}0 0 0 0\n"


def mesh_tool(panels):
    return f"{4 * len(panels)}\n{len(panels)}\n{lines(panels.reshape(-1, 3))}{lines(own_nodes(panels))}"


def pnl(panels, flags="1 1"):
    return (
        "---Hull Mesh File---\n\n# Number of Panels, Nodes, X-Symmetry and Y-Symmetry\n"
        f"{len(panels)} {4 * len(panels)} {flags}\n\n#Start Definition of Node Coordinates\n"
        f"{numbered(panels.reshape(-1, 3))}#End Definition of Node Coordinates\n\n#Start Definition of Node Relations\n"
        f"{numbered((4, *row) for row in own_nodes(panels))}#End Definition of Node Relations\n"
    )


def hst(panels, keywords="SYMMETRY 2", kind=0, first=1):
    rows = (numbered if kind else lines)(own_nodes(panels, first))
    return (
        f"PROJECT A box\n{keywords}\nCOORDINATES\n{numbered(panels.reshape(-1, 3), first)}ENDCOORDINATES\n"
        f"PANEL TYPE {kind}\n{rows}ENDPANEL\nENDFILE\n"
    )


@pytest.fixture
def read(tmp_path):
    def load(text, name="box.dat", **options):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return hullgeom.load(tmp_path / name, **options)

    return load


def require_the_box(hull):
    table = hullgeom.hydrostatic_table(hull, [0])
    assert hull.bounds.ravel() == approx([-5, -2, -1, 5, 2, 0], abs=1e-12)
    assert (table.volume[0], table.waterplane_area[0]) == approx((40, 40), rel=1e-12)
    assert warnings_of(table) == []


FILES = {
    "box.gdf": gdf(corners()),
    "box.mar": mar(corners(in_x=False)),
    "box.pnl": pnl(corners()),
    "box.hst": hst(corners()),
    "tool.mar": mesh_tool(corners(in_x=False)),
}


@pytest.mark.parametrize("name", FILES)
@pytest.mark.parametrize("other_name", [None, "box.dat", "box.txt", "box", "box.csv"])
def test_each_format_is_known_by_its_content(read, name, other_name):
    hull = read(FILES[name], other_name or name)
    require_the_box(hull)
    assert "in metres, with the water at z = 0" in message(hull, "panels")


@pytest.mark.parametrize(("in_x", "in_y"), [(0, 0), (0, 1), (1, 0), (1, 1)])
@pytest.mark.parametrize("write", [gdf, pnl])
def test_each_flag_of_symmetry_is_applied_and_named(read, write, in_x, in_y):
    hull = read(write(corners(in_x, in_y), f"{in_x} {in_y}"))
    require_the_box(hull)
    assert ["x = 0" in message(hull, "panels"), "y = 0" in message(hull, "panels")] == [in_x, in_y]


def test_the_symmetry_is_that_of_the_files_own_axes(read):
    assert read(gdf(corners(False), "0 1"), forward="y").bounds.ravel() == approx([-2, -5, -1, 2, 5, 0])


@pytest.mark.parametrize(
    "text",
    [
        gdf(corners(), width=12),
        gdf(corners(), width=6),
        gdf(corners(), width=4),
        gdf(corners(), count="3 0 NPATCH IGDEF"),
        gdf(corners(), "1,1").replace(" -1\n", ", -0.1D+01\n"),
        gdf(corners()).replace("0 0 -1", "2*0 -1"),
        gdf(corners()).replace(" -1\n", ".0-1.0\n"),
        gdf(corners()).replace("A box", ""),
        gdf(corners()).replace(" ULEN GRAV", "").replace(" ISX ISY", ""),
        gdf(corners()).replace("\n", "\r\n").encode("utf-16"),
        gzip.compress(gdf(corners()).encode()),
        gdf(corners() - (0, 0, 1e-6) * (corners() == 0)).replace("-1e-06", "1e-06", 1),
        gdf(corners()[:, [0, 1, 2, 2, 0, 2, 3, 0]].reshape(-1, 4, 3)),
        gdf(corners()[:, ::-1]),
        hst(corners(False), "NBBODY 1\nSYMMETRY_BODY 1 1\nNUMPANEL 1 1 6\nRHO 1025.\n# A remark", kind=1, first=0),
        hst(corners(False, False), "TRANS_BODY 1 0 0 0"),
        hst(corners() + np.array([0, 0, 7]), "SYMMETRY 2\nZFSURFACE 7"),
    ],
    ids=range(17),
)
def test_the_ways_of_writing_the_box_all_give_it(read, text):
    require_the_box(read(text))


def test_triangles_may_have_three_nodes(read):
    require_the_box(
        read(pnl(corners()).replace("3 12 1", "4 12 1").replace("3 4 9 10 11 12", "3 3 9 10 11\n4 3 9 11 12"))
    )
    require_the_box(read(hst(corners()).replace("9 10 11 12", "9 10 11\n9 11 12 0")))


@pytest.mark.parametrize("lid", [LID, LID[::-1]])
def test_a_lid_is_left_out_whichever_way_it_faces(read, lid):
    hull = read(gdf(corners(panels=[*QUARTER, lid])))
    require_the_box(hull)
    assert "A lid of 1 panel" in message(hull, "panels")


def test_a_bottom_at_the_height_of_the_water_is_no_lid(read):
    hull = read(gdf(corners(panels=[*QUARTER, LID]) + np.array([0, 0, 1])))
    assert hull.volume == approx(40)
    assert "No part of it is below z = 0" in message(hull, "panels")


def test_a_lid_within_a_whole_body_is_left_out(read):
    wet = corners()
    hull = read(gdf(np.concatenate([wet, wet[:, ::-1] * (1, 1, -1), corners(panels=[LID])])))
    assert (hull.volume, warnings_of(hull)) == (approx(80), [])


def test_grav_gives_the_unit_and_ulen_does_not(read):
    require_the_box(read(gdf(corners() / 0.3048, gravity=32.174).replace("\n1 32", "\n25 32")))
    assert warnings_of(read(gdf(corners(), gravity=1))) == ["units"]


def test_dipoles_are_left_out(read):
    plate = np.array([[(0, 1, -1), (5, 1, -1), (5, 1, -2), (0, 1, -2)]])
    listed = gdf(np.concatenate([corners(), plate]), count="4 0\nNPATCH_DIPOLE = 1\nIPATCH_DIPOLE = 4")
    for text in (f"{gdf(corners())}1\n{lines(plate[0])}", listed):
        require_the_box(hull := read(text))
        assert "Dipoles" in message(hull, "left-out")


def test_panels_beyond_the_count_get_a_warning(read):
    assert warnings_of(read(gdf(corners(panels=[*QUARTER, LID]), count=3))) == ["left-out"]


@pytest.mark.parametrize("is_clamped", [True, False])
def test_b_splines_of_the_wigley_hull_give_its_exact_volume(read, is_clamped):
    """A quarter is one biquadratic patch. For uniform knots, the net is the blossom at the inner pairs of knots."""
    knots = [0, 0, 0, 1, 1, 1] if is_clamped else [-2, -1, 0, 1, 2, 3]
    pairs = np.array([knots[1:3], knots[2:4], knots[3:5]])
    line, parabola = pairs.mean(axis=1), 1 - pairs.prod(axis=1)
    net = [(50 * line[i], 5 * parabola[i] * parabola[j], -6.25 * line[j]) for j in range(3) for i in range(3)]
    hull = read(f"Wigley\n1 9.81\n1 1\n1 1\n1 1\n3 3\n{lines([knots, knots, *net])}")
    table = hullgeom.hydrostatic_table(hull, [0], exact=True)
    assert table.volume[0] == approx(4 / 9 * 100 * 10 * 6.25, rel=1e-9)
    assert warnings_of(table) == []


def test_hydrostars_bodies_are_parts_and_its_tanks_are_left_out(read):
    whole = corners(False, False)
    panels = np.concatenate([corners(), whole / 2 + (20, 0, 0), whole / 4])
    keywords = "NBBODY 2\nSYMMETRY_BODY 1 2\nNUMPANEL 1 1 3\nNUMPANEL 2 4 15\nNBTANK 1\nNUMFTANK 1 16 27"
    both = read(hst(panels, keywords))
    assert both.volume == approx(45)
    assert "12 panels were left out, because they belong to tanks" in message(both, "left-out")
    require_the_box(read(hst(panels, keywords), layers=["body 1"]))


def test_hydrostars_panels_above_the_water_belong_to_the_hull(read):
    panels = np.concatenate([corners(), corners()[:, ::-1] * (1, 1, -1)])
    assert read(hst(panels, "SYMMETRY 2\nNUMPANEL 1 1 3\nNUMFPONT 1 4 6")).volume == approx(80)


def test_an_unknown_keyword_of_hydrostar_gets_a_warning(read):
    hull = read(hst(corners(), "SYMMETRY 2\nSHRINK 2"))
    assert warnings_of(hull) == ["left-out"]
    assert "SHRINK in line 3" in message(hull, "left-out")


@pytest.mark.parametrize("name", FILES)
def test_a_file_that_is_cut_off_anywhere_is_refused(read, name):
    text = FILES[name]
    for end in range(1, text.rstrip().rindex("\n") + 1):
        with pytest.raises(hullgeom.InputError, match=name):
            read(text[:end], name)


@pytest.mark.parametrize("name", [*FILES, "spline.gdf"])
def test_any_damaged_number_gives_panels_or_our_own_error(tmp_path, name):
    spline = "A plate\n1 9.81\n0 1\n1 1\n1 1\n2 2\n-1 0 1 2\n0 0 1 1\n0 0 -1\n5 0 -1\n0 2 0\n5 2 0\n"
    text, reader, refused = FILES.get(name, spline), reader_by_content(tmp_path / name), 0
    for number in list(re.finditer(r"-?[\d.]+", text))[:30]:
        for word in ("", "0", "-1", "2", "0.5", "1e14", "nan"):
            try:
                contents = reader.read(name, (text[: number.start()] + word + text[number.end() :]).encode())
            except hullgeom.InputError as error:
                assert name in str(error)
                refused += 1
            else:
                assert all(np.isfinite(part.corners).all() for part in contents.parts)
    assert refused > 30


REFUSED = {
    "a symmetry flag of -1": ("a.gdf", gdf(corners(), "0 -1")),
    "MultiSurf": ("a.gdf", gdf(corners(), count="3 2")),
    "GEOMXACT": ("a.txt", "A cylinder\n1 9.81\n1 1\n2 -1\n1\n1.0 0.5\n"),
    "on both sides of that plane": ("a.gdf", gdf(corners(False, False), "0 1")),
    "only a lid": ("a.pnl", pnl(corners(panels=[LID]))),
    'line 7: "5 2 nan"': ("a.gdf", gdf(corners()).replace("5 2 -1", "5 2 nan", 1)),
    "is not a WAMIT file.*looks like an STL": ("a.gdf", "solid a\nendsolid a\n"),
    "is not a Nemoh mesh": ("a.mar", "Words\n"),
    "is not a HAMS mesh": ("a.pnl", "Words\n"),
    "is not a HydroStar mesh": ("a.hst", "Words\n"),
    "hydrostatic matrix": ("a.hst", "1 1 0.0\n1 2 0.0\n1 3 0.0\n"),
    "no node 99": ("a.mar", mar(corners()).replace("9 10 11 12", "9 10 11 99")),
    "node 2 is defined twice": ("a.hst", hst(corners()).replace("\n3 5 2", "\n2 5 2")),
    "TRANS_BODY moves a body": ("a.hst", hst(corners(), "TRANS_BODY 1 0 30 0")),
    "PANEL TYPE 0 or": ("a.hst", hst(corners(), kind=2)),
    "Give each body its NUMPANEL": ("a.hst", hst(corners(), "NBBODY 2")),
    "names panel 9": ("a.hst", hst(corners(), "NUMPANEL 1 1 9")),
    "Correct that count": ("a.pnl", pnl(corners()).replace("3 12 1", "2 12 1")),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_what_cannot_be_applied_is_refused_by_name(read, cause):
    name, text = REFUSED[cause]
    with pytest.raises(hullgeom.InputError, match=cause):
        read(text, name)


TABLES = [
    "x y z\n0 0 0\n0 1 1\n5 0 0\n5 1 1\n",
    "Offsets\n2 10\n0 1\n4\n0 0\n1 0\n1 1\n1 2\n",
    "2 1\n0 0 0 1\n0 1 1 1\n5 0 0 1\n5 1 1 1\n",
    "5\n3\n0 0 0\n0 1 0\n0 1 1\n3\n5 0 0\n5 1 0\n5 1 1\n",
    "COORDINATES\n1 0 0 0\n2 0 1 1\n",
]


def test_tables_and_sections_are_not_taken_for_panels(tmp_path):
    for k, text in enumerate(TABLES):
        (tmp_path / f"{k}.txt").write_text(text)
    files = [*tmp_path.iterdir(), *(ROOT / "samples").rglob("*.*")]
    assert [path.name for path in files if isinstance(reader_by_content(path), Reader)] == []


def test_a_title_that_fortran_filled_with_zeros_is_still_text(tmp_path):
    (tmp_path / "hull.dat").write_bytes(b"\0" * 60 + b"\n1.0 9.81 ULEN GRAV\n0 0 ISX ISY\n1\n" + b"0.0 0.0 -1.0\n" * 40)
    assert isinstance(reader_by_content(tmp_path / "hull.dat"), Reader)
