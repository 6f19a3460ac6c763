"""Nastran's bulk data and Abaqus's input files. Each gives the barge of 100 × 20 × 10 m in another way."""

import meshio
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy.spatial.transform import Rotation

import hullgeom
from hullgeom.converters.meshes.read_nastran import read_nastran
from shapes import codes, message

POINTS = np.array([(x, y, z) for x in (0, 100) for y in (-10, 10) for z in (0, 10)], dtype=float)
QUADS = [(1, 2, 4, 3), (5, 7, 8, 6), (1, 5, 6, 2), (3, 4, 8, 7), (1, 3, 7, 5), (2, 6, 8, 4)]
BOUNDS = [0, -10, 0, 100, 10, 10]


def free(entry):
    rows = [entry[k : k + 8] for k in range(1, len(entry), 8)]
    return "\n".join(",".join(map(str, [entry[0] if k == 0 else "+", *row])) for k, row in enumerate(rows))


def fixed(entry, width=8, mark=""):
    count = 64 // width
    rows = ["".join(f"{field:>{width}}" for field in entry[k : k + count]) for k in range(1, len(entry), count)]
    heads = [entry[0] + mark, *[mark] * len(rows)]
    return "\n".join(f"{head:8}{row}" for head, row in zip(heads, rows, strict=False))


LAYOUTS = {
    "free": free,
    "small": fixed,
    "large": lambda entry: fixed(entry, 16, "*"),
    "tabs": lambda entry: free(entry).replace(",", "\t").lower() + " $ a, comment",
    "run on": lambda entry: ",".join(map(str, entry)),
}


def deck(*more, points=POINTS, system="", layout=free):
    grids = [("GRID", k, system, *point) for k, point in enumerate(points.tolist(), 1)]
    shells = [("CQUAD4", k, 1 + k // 6, *quad, 30.0, 0.01) for k, quad in enumerate(QUADS, 1)]
    lines = [entry if isinstance(entry, str) else layout(entry) for entry in (*grids, *shells, *more)]
    return "\n".join(["SOL 101", "CEND", "BEGIN BULK", *lines, "PSHELL,1,1,.01", "CBAR,9,1,1,2,0.,0.,1.", "ENDDATA"])


def is_the_barge(hull):
    return (hull.volume, hull.bounds.ravel().tolist()) == (approx(2e4), approx(BOUNDS, abs=1e-9))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_grid_s_own_system_is_applied_in_every_field_format(table, layout):
    system = ("CORD2R", 7, "", "2.+1", 0.0, 0.0, "20.", ".0", "1.D0", "200.-1", "1.E+0", "")
    turned = np.column_stack([POINTS[:, 1], 20 - POINTS[:, 0], POINTS[:, 2]])
    hull = hullgeom.load(table(deck(system, points=turned, system=7, layout=LAYOUTS[layout]), "a.bdf"))
    assert (is_the_barge(hull), codes(hull), '"1", "2"' in message(hull, "layers")) == (True, ["layers", "units"], True)


def test_grdset_gives_the_system_of_the_grids_that_name_none(table):
    more = ("GRDSET", "", 7), ("CORD2R", 7, 0, 5.0, 0.0, 0.0, 5.0, 0.0, 1.0, 6.0, 0.0, 0.0)
    assert is_the_barge(hullgeom.load(table(deck(*more, points=POINTS - (5, 0, 0)), "a.nas")))
    assert is_the_barge(hullgeom.load(table(deck(*more, system=0), "a.fem")))


def test_a_continuation_is_found_by_its_mark_and_a_file_needs_no_begin_bulk(table):
    more = "CORD2R,7,,5.,0.,0.,5.,0.,1.,+A", "CORD2R,8,,0.,0.,0.,0.,0.,1.,+B", "+A,6.,0.,0.", "+B,0.,1.,0."
    text = deck(*more, points=POINTS - (5, 0, 0), system=7).partition("BULK")[2]
    assert is_the_barge(hullgeom.load(table(text, "a.bdf")))


def within(points, origin, turn, kind):
    x, y, z = turn.inv().apply(points - origin).T
    around, radius = np.degrees(np.arctan2(y, x)), np.sqrt(x**2 + y**2 + z**2)
    polar = np.degrees(np.arctan2(np.hypot(x, y), z))
    return np.column_stack({"R": (x, y, z), "C": (np.hypot(x, y), around, z), "S": (radius, polar, around)}[kind])


@given(
    seed=st.integers(0, 10**6),
    kinds=st.lists(st.sampled_from(["1R", "1C", "1S", "2R", "2C", "2S"]), min_size=1, max_size=4),
)
def test_any_chain_of_coordinate_systems_leads_back_to_the_basic_one(seed, kinds):
    chance, entries = np.random.default_rng(seed), []
    outer = (np.zeros(3), Rotation.identity(), "R")
    for number, kind in enumerate(kinds, 1):
        origin, turn = chance.normal(size=3) * 30, Rotation.from_quat(chance.normal(size=4))
        three = within(origin + turn.apply([(0, 0, 0), (0, 0, 7), (3, 0, 2)]), *outer)
        if kind[0] == "2":
            entries.append((f"CORD{kind}", number, number - 1, *three.ravel().tolist()))
        else:
            entries += [("GRID", 10 * number + k, number - 1, *point) for k, point in enumerate(three.tolist())]
            entries.append((f"CORD{kind}", 50 + number, 1, 2, 3, number, *range(10 * number, 10 * number + 3)))
        outer = (origin, turn, kind[1])
    parts = read_nastran("a.bdf", deck(*entries[::-1], points=within(POINTS, *outer), system=len(kinds)))
    corners = np.concatenate([part.corners for part in parts]).reshape(-1, 3)
    assert np.unique(corners.round(8) + 0.0, axis=0).tolist() == POINTS.tolist()


def test_nastran_elements_that_are_not_read_are_reported(table):
    hull = hullgeom.load(table(deck("CQUADX,9,1,1,2,3,4"), "a.bdf"))
    assert "CQUADX" in message(hull, "lost-face")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (deck("include 'bow.bdf'"), "line 18: include 'bow.bdf' names another file"),
        (deck(system=7), "line 4: GRID 1 is given in coordinate system 7"),
        (deck("CORD2R,7,7,0.,0.,0.,0.,0.,1.", ",1.", system=7), "system 7 in terms of itself"),
        (deck("CORD2R,7,,0.,0.,0.,0.,0.,1.", system=7), "lacks the continuation"),
        (deck("CORD2R,7,,0.,0.,0.,0.,0.,1.", ",0.,0.,2.", system=7), "three points on one line"),
        (deck("GRID,9,,1.,1.,1.", "=,*1,=,*1."), "line 19: .*replication"),
        (deck("GRID,9,,1.O,1.,1."), '"1.O" where it needs a coordinate'),
        (deck("GRID,8,,1.,1.,1."), "already defined at another position in line 11"),
        (deck("GRID 9 0 1. 1. 1."), "neither in columns"),
        (deck("CTRIA3,9,1,1,2,99"), "refers to GRID 99"),
        (deck("BEGIN SUPER=1", "GRID,1,,0.,0.,0."), "superelement"),
        (deck("SELOC,1,1,2,3,4,5,6"), "SELOC generates or moves"),
        (deck("CTETRA,9,1" + ",1" * 11), "more than its 10 grid points"),
        (deck()[:-30], "is truncated"),
        ("solid a\nendsolid", "It looks like an STL file"),
    ],
    ids=range(15),
)
def test_bad_bulk_data_is_refused_by_name_and_cause(table, text, said):
    with pytest.raises(hullgeom.InputError, match=f"a.bdf.*{said}"):
        hullgeom.load(table(text, "a.bdf"))


def mesh(points=POINTS, node="*Node"):
    nodes = [f"{k}, {x}, {y}, {z}" for k, (x, y, z) in enumerate(points.tolist(), 1)]
    shells = [", ".join(map(str, (k, *quad))) for k, quad in enumerate(QUADS, 1)]
    beam = ["*Element, type=B31", "9, 1, 2"]
    return "\n".join([node, *nodes, "** A comment", "*Element, type=S4R,", " elset=Shell", *shells, *beam, ""])


def assembly(parts, instances, more=""):
    text = "".join(f'*Part, name="{name}"\n{body}*End Part\n' for name, body in parts.items()) + "*Assembly, name=A\n"
    text += "".join(f'*Instance, name={name}, part="{part}"\n{data}*End Instance\n' for name, part, data in instances)
    return f"*Heading\nA barge\n{text}{more}*End Assembly\n*Step\n*Include, input=loads.inp\n*End Step\n"


TURNED = np.column_stack([POINTS[:, 1], -POINTS[:, 0], POINTS[:, 2]])
AROUND = np.column_stack([np.hypot(*POINTS.T[:2]), np.degrees(np.arctan2(POINTS[:, 1], POINTS[:, 0])), POINTS[:, 2]])
GENERATED = """*NODE
1, 0, -10, 0
5, 100, -10, 0
21, 0, 10
25, 100, 10
*NGEN, NSET=STARBOARD
1, 5
*NGEN, NSET=PORT
21, 25, 1
*NFILL, NSET=BOTTOM
STARBOARD, PORT, 2, 10
*NCOPY, OLD SET=BOTTOM, CHANGE NUMBER=100, SHIFT
0, 0, 10
*ELEMENT, TYPE=C3D8R
1, 1, 2, 12, 11, 101, 102, 112, 111
*ELGEN, ELSET=ALL
1, 4, 1, 1, 2, 10, 4
"""


@pytest.mark.parametrize(
    "text",
    [
        mesh(),
        mesh(AROUND, "*NODE, SYSTEM=C"),
        "*System\n3, 2, 1\n" + mesh(POINTS - (3, 2, 1)),
        "*System\n0, 0, 0, 0, 5, 9\n" + mesh(TURNED),
        "*System\n0, 0, 0, 0, 1, 0\n0, 3, 1\n" + mesh(POINTS[:, [1, 2, 0]]),
        "*System\n3, 2, 1\n*System\n" + mesh(),
        GENERATED,
        f"*Part, name=Hull\n{mesh()}*End Part\n",
        assembly({"Hull": mesh(POINTS - (50, 0, 5)), "Spare": mesh(POINTS * 2)}, [("A", "HULL", "50., 0., 5.\n")]),
        assembly({"A hull": mesh(TURNED)}, [("A", "A hull", "-7, 7, 0\n0, 7, 0, 0, 7, 2, 90\n")]),
        assembly({"Hull": ""}, [("A", "Hull", "50, 0, 0\n" + mesh(POINTS - (50, 0, 0)))]),
    ],
    ids=[
        "plain",
        "cylindrical",
        "shifted",
        "turned",
        "tilted",
        "reset",
        "generated",
        "part",
        "moved",
        "rotated",
        "own",
    ],
)
def test_abaqus_s_systems_instances_and_generated_meshes_are_applied(table, text):
    hull = hullgeom.load(table(text, "a.inp"))
    assert (is_the_barge(hull), codes(hull)) == (True, ["units"])


def test_parts_may_use_the_same_numbers_and_be_placed_more_than_once(table):
    instances = [("Port", "Float", "0, 30, 0\n"), ("Starboard", "Float", "0, -30, 0\n"), ("Main", "Hull", "")]
    sets = "*Elset, elset=Kept, instance=Port, generate\n1, 6, 1\n*Elset, elset=Kept, instance=Main\nShell,\n"
    path = table(assembly({"Hull": mesh(), "Float": mesh(POINTS / 2)}, instances, sets), "a.inp")
    volumes = [hullgeom.load(path, layers=names).volume for names in (None, "float", "starboard", "kept")]
    assert volumes == approx([25000, 5000, 2500, 22500])


@pytest.mark.parametrize("suffix", ["inp", "bdf"])
def test_what_meshio_writes_is_read(tmp_path, suffix):
    quads = np.array(QUADS) - 1
    cells = [("quad", quads[1:]), ("triangle", [quads[0, :3], quads[0, [0, 2, 3]]])]
    meshio.write(tmp_path / f"a.{suffix}", meshio.Mesh(POINTS, cells))
    hull = hullgeom.load(tmp_path / f"a.{suffix}")
    assert (is_the_barge(hull), codes(hull)) == (True, ["units"])


def test_abaqus_elements_that_are_not_read_are_reported(table):
    hull = hullgeom.load(table(mesh() + "*Element, type=SAX1\n20, 1, 2\n", "a.inp"))
    assert "SAX1" in message(hull, "lost-face")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (mesh() + "*Include, input=bow.inp", r"line 21: \*INCLUDE is not supported"),
        (mesh() + "*Node, input=bow.inp", "names another file"),
        (mesh() + "*NMAP, NSET=A, TYPE=SCALE", r"\*NMAP is not supported"),
        (mesh(node="*Node, system=S"), "SYSTEM=S is not supported"),
        (GENERATED.replace("NSET=PORT", "LINE=C"), r"\*NGEN with LINE=C"),
        (GENERATED.replace("SHIFT", "REFLECT=MIRROR"), r"\*NCOPY with REFLECT"),
        (GENERATED.replace("1, 4, 1, 1", "1, 4000000, 1, 1"), "the limit is 2000000"),
        (GENERATED.replace("1, 4, 1, 1", "2, 4, 1, 1"), "element 2 is not defined"),
        (mesh().replace("100.0", "<length>", 1), '"<length>" is not a finite number'),
        (mesh().replace("1, 1, 2, 4, 3", "1, 1, 2, 4, 33"), "line 13: element 1 refers to node 33"),
        (mesh().replace("1, 1, 2, 4, 3", "1, 1, 2, 4"), "element 1 does not have the 4 nodes"),
        (assembly({"Hull": mesh()}, [("A", "Bow", "")]), 'no part "Bow"'),
        (assembly({"Hull": mesh()}, [("A", "Hull", "0,0,0\n1,1,1,1,1,1,90\n")]), "are the same"),
        (assembly({"Hull": mesh()}, []).partition("*End")[0], "truncated"),
    ],
    ids=range(14),
)
def test_a_bad_abaqus_file_is_refused_by_name_and_cause(table, text, said):
    with pytest.raises(hullgeom.InputError, match=f"a.inp.*{said}"):
        hullgeom.load(table(text, "a.inp"))


@pytest.mark.parametrize(("name", "text"), [("a.bdf", deck(layout=fixed)), ("a.inp", GENERATED)], ids=["bdf", "inp"])
@given(place=st.floats(0, 0.999), letter=st.sampled_from("0179-e,*=+ \n"))
def test_a_changed_character_gives_a_hull_or_our_own_error(tmp_path_factory, name, text, place, letter):
    path, at = tmp_path_factory.getbasetemp() / name, int(place * len(text))
    path.write_text(text[:at] + letter + text[at + 1 :])
    try:
        assert hullgeom.load(path).volume > 0
    except hullgeom.HullgeomError as error:
        assert name in str(error)
