import gzip

import numpy as np
import pytest
import trimesh
from pytest import approx

import hullgeom
from hullgeom.converters.meshes import stl
from shapes import box, box_mesh, unpaired_edges

MESH = box_mesh((0, -10, 0), (100, 10.5, 10))
BINARY, TEXT = MESH.export(file_type="stl"), MESH.export(file_type="stl_ascii")


@pytest.mark.parametrize(
    "content",
    [
        BINARY,
        b"solid box" + BINARY[9:],
        BINARY + b"\0\0",
        gzip.compress(BINARY, mtime=0),
        TEXT,
        TEXT.upper().replace("\n", "\r\n"),
        TEXT.replace("solid", "solid vertex of Ærø"),
        TEXT.replace(".", ","),
        TEXT.replace("endfacet\n", "endfacet\nendsolid a\nsolid b\n", 3),
        TEXT.encode("utf-16"),
    ],
    ids=range(10),
)
def test_an_stl_as_programs_write_it_is_read(table, content):
    assert hullgeom.load(table(content, "a.STL")).volume == approx(20500)


@pytest.mark.parametrize(
    ("content", "said"),
    [
        (BINARY[:400], "counts 12 triangles, but it holds 6"),
        (BINARY + BINARY[84:], "counts 12 triangles, but it holds 24"),
        (BINARY[:96] + np.float32("nan").tobytes() + BINARY[100:], "triangle 1: its x is nan"),
        (TEXT[:500], "truncated"),
        (TEXT.replace("vertex 0.0", "vertex O.0", 1), 'line 4: "vertex o.0'),
        (TEXT.replace("vertex", "", 1), "35 vertices in 12 facets"),
        ("solid\nendsolid\n", "no triangles"),
        ("x,y,z\n" * 30, "not an STL file"),
    ],
    ids=range(8),
)
def test_a_bad_stl_is_refused_by_name_and_place(table, content, said):
    with pytest.raises(hullgeom.InputError, match=f"a.stl.*{said}"):
        hullgeom.load(table(content, "a.stl"))


def test_too_many_triangles_are_refused(table, monkeypatch):
    monkeypatch.setattr(stl, "MOST_TRIANGLES", 11)
    with pytest.raises(hullgeom.InputError, match="the limit is 11"):
        hullgeom.load(table(BINARY, "a.stl"))


@pytest.mark.long
@pytest.mark.parametrize("ascii", [False, True])
def test_a_written_stl_is_closed_for_another_reader_and_reads_back(series60, tmp_path, ascii):
    hullgeom.save(series60, tmp_path / "a.stl", ascii=ascii)
    mesh = trimesh.load(tmp_path / "a.stl", process=False)
    assert not unpaired_edges(mesh.triangles)
    assert (mesh.volume, hullgeom.load(tmp_path / "a.stl").volume) == approx([series60.volume] * 2, rel=1e-6)
    assert (tmp_path / "a.stl").read_bytes().startswith(b"solid") == ascii


def test_a_hull_too_far_out_for_single_precision_is_not_written(tmp_path):
    with pytest.raises(hullgeom.InputError, match="`origin`"):
        hullgeom.save(box((5e6, 0, 0), (5e6 + 10.3, 2, 2)), tmp_path / "a.stl")
    assert not list(tmp_path.iterdir())
