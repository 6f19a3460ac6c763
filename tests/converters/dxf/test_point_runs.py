"""A file gives the same curves and findings whether its runs of vertices and lines are packed or not."""

import io

import ezdxf
import pytest

from hullgeom.converters.dxf import opening, read_dxf
from hullgeom.converters.dxf.point_runs import with_runs_packed
from hullgeom.core.errors import InputError

POINTS = [(0, 0.125), (1, 2.25), (3, 2.5), (4, 7.75)]


def sheet(version: str = "R2000") -> bytes:
    document = ezdxf.new(version)
    block = document.blocks.new("FRAME")
    for space in (document.modelspace(), block, document.paperspace()):
        space.add_polyline2d(POINTS, close=True, dxfattribs={"elevation": (0, 0, 3), "extrusion": (0, 0, -1)})
        space.add_polyline2d([(0, 0, 0.5), (2, 1, 0), (3, 3, -1), (5, 5, 0)], "xyb", dxfattribs={"layer": "arcs"})
        space.add_polyline3d([(x, y, x * y) for x, y in POINTS]).vertices[1].dxf.flags |= 16
        space.add_polyface().append_face([(0, 0, 0), (1, 0, 0), (0, 1, 1)])
        for k, layer in enumerate("aaabbaaaaa"):
            space.add_line((k, 0.375), (k, 1, 2), dxfattribs={"layer": layer, "invisible": k == 7})
        space.add_circle((0, 0), 1, dxfattribs={"layer": "a"})
        space.add_line((0, 0), (9, 9), dxfattribs={"layer": "a"})
    document.modelspace().add_blockref("FRAME", (10, 0))
    document.write(text := io.StringIO())
    return text.getvalue().encode()


def answer(content: bytes):
    try:
        contents = read_dxf.read_dxf("a.dxf", content)
    except InputError as error:
        return str(error)
    parts = [(p.names, p.hidden, p.corners.tolist(), [line.tolist() for line in p.curves]) for p in contents.parts]
    return parts, contents.findings


@pytest.mark.parametrize("version", ["R12", "R2000", "R2018"])
def test_plain_runs_are_packed(version):
    content = sheet(version)
    packed = with_runs_packed(content)
    assert packed.count(b"\nVERTEX\n") <= content.count(b"\nVERTEX\n") - 2 * 3 * len(POINTS)
    assert packed.count(b"\nLINE\n") <= content.count(b"\nLINE\n") - 5


@pytest.mark.parametrize("large", [0, 10**9])
@pytest.mark.parametrize("version", ["R12", "R2000"])
@pytest.mark.parametrize(
    ("sound", "changed"),
    [
        (b"", b""),
        (b"\n2.25\n", b"\n2.2x5\n"),
        (b"\n2.25\n", b"\nnan\n"),
        (b"\n2.25\n", b"\n2.25\n 40\nwide\n"),
        (b"\n2.25\n", b"\n2.25\n 10\n8\n 20\n9\n"),
        (b"\n2.25\n", b"\n2.25\n999\na comment\n"),
        (b"\n2.25\n", b"\n2.25\n\n"),
        (b" 20\n2.25\n", b""),
        (b" 10\n1.0\n 20\n2.25\n", b" 20\n2.25\n 10\n1.0\n"),
        (b"\n0.375\n", b"\n1e300\n"),
        (b"\n0.375\n 30\n0.0\n", b"\n0.375\n"),
        (b"\nSEQEND\n", b"\nPOINT\n"),
    ],
)
def test_packing_changes_no_answer(version, large, sound, changed, monkeypatch):
    monkeypatch.setattr(opening, "LARGE", large)
    assert sound in sheet(version)
    content = sheet(version).replace(sound, changed)
    packed = answer(content)
    monkeypatch.setattr(opening, "with_runs_packed", lambda content: content)
    assert packed == answer(content)


def test_packed_lines_count_towards_the_limit_on_objects(monkeypatch):
    monkeypatch.setattr(read_dxf, "MOST_OBJECTS", 31)
    assert "objects in its blocks" in answer(sheet())
