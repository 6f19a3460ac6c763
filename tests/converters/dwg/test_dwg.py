import struct

import ezdxf
import numpy as np
import pytest

from hullgeom import InputError
from hullgeom.converters.dwg import read_dwg
from hullgeom.converters.dwg.pictures import add_leader, picture_of
from hullgeom.converters.dxf.read_dxf import contents_of
from hullgeom.converters.registry import READERS

ezdwg = pytest.importorskip("ezdwg")


def saved(drawing, folder):
    drawing.save(str(folder / "a.dwg"))
    return (folder / "a.dwg").read_bytes()


def read(drawing, folder, sheet=None):
    return READERS[".dwg"].read("a.dwg", saved(drawing, folder), sheet)


def every(contents, kind):
    return [each for part in contents.parts for each in getattr(part, kind)]


def test_each_kind_of_curve_is_read_in_order_with_the_unit(tmp_path):
    drawing = ezdwg.new()
    drawing.header["insunits"] = 4
    space = drawing.modelspace()
    space.add_arc((0, 0, 0), 2, 0, 90)
    space.add_line((1, 2, 3), (4, 5, 6))
    space.add_circle((5, 0, 0), 1, extrusion=(0, 0, -1))
    space.add_ellipse((0, 0, 0), (4, 0, 0), 0.5)
    space.add_lwpolyline([(0, 0), (2, 0)], bulges=[1, 0], elevation=7)
    space.add_polyline2d([(0, 0), (2, 0), (2, 2)], closed=True, elevation=3)
    space.add_polyline3d([(0, 0, 0), (1, 1, 1), (2, 0, 5)])
    space.add_spline([(1, 0, 0), (1, 1, 0), (0, 1, 0)], 2, weights=[1, 0.5**0.5, 1])
    space.add_spline_fit([(0, 0, 0), (5, 5, 0)], start_tangent=(1, 0, 0), end_tangent=(0, 1, 0))
    space.add_spline_fit([(0, 0, 0), (1, 1, 0), (2, 0, 0)])
    space.add_xline((0, 0, 0), (1, 0, 0))
    contents = read(drawing, tmp_path)
    arc, line, circle, ellipse, bulged, flat, spatial, rational, tangent, free = every(contents, "curves")
    assert (contents.unit, contents.findings) == (0.001, ())
    assert np.allclose(arc[[0, -1]], [(2, 0, 0), (0, 2, 0)])
    assert line.tolist() == [[1, 2, 3], [4, 5, 6]]
    assert np.allclose(np.linalg.norm(circle - (-5, 0, 0), axis=1), 1)
    assert np.allclose(np.ptp(ellipse, axis=0), (8, 4, 0))
    assert np.allclose(bulged.min(axis=0), (0, -1, 7))
    assert flat.tolist() == [[0, 0, 3], [2, 0, 3], [2, 2, 3], [0, 0, 3]]
    assert spatial.tolist() == [[0, 0, 0], [1, 1, 1], [2, 0, 5]]
    assert np.allclose(np.linalg.norm(rational, axis=1), 1)
    assert (tangent[:, 0] - tangent[:, 1]).max() == pytest.approx(np.hypot(5, 5) / 4, rel=1e-3)
    assert free[:, 1].max() == pytest.approx(1)


def test_nested_blocks_layers_texts_and_dimensions(tmp_path):
    drawing = ezdwg.new()
    drawing.layers |= {"stations": {}, "frozen": {"frozen": True}, "off": {"off": True}}
    inner = drawing.blocks.new("inner", base_point=(1, 0, 0))
    inner.add_line((1, 0, 0), (2, 0, 0))
    drawing.blocks.new("outer").add_blockref("inner", (0, 0, 0), scale=(3, 3, 3))
    space = drawing.modelspace()
    insert = space.add_blockref("outer", (10, 0, 0), rotation=90, layer="stations")
    space.add_attrib(insert, "NUMBER", "5", (4, 4, 0))
    space.add_line((0, 0, 0), (1, 1, 0), layer="frozen")
    space.add_line((0, 0, 0), (1, 1, 0), layer="off")
    space.add_text("WL 2", (3, 4, 0), 0.5, rotation=90)
    space.add_mtext("Body plan", (0, 9, 0))
    space.add_linear_dim((5, 0, 0), (0, 1, 0), (2, 7, 0), angle=90, text="D = <>")
    contents = read(drawing, tmp_path)
    parts = {part.names: part for part in contents.parts}
    assert np.allclose(parts["stations", "inner", "outer"].curves, [[(10, 0, 0), (10, 3, 0)]])
    assert [names for names, part in parts.items() if part.hidden] == [("frozen",), ("off",)]
    texts = {text.words: text for text in every(contents, "texts")}
    assert texts.keys() == {"5", "WL 2", "Body plan"}
    assert (*texts["WL 2"].anchor, texts["WL 2"].height, texts["WL 2"].angle) == pytest.approx(
        (3, 4, 0, 0.5, np.pi / 2)
    )
    [dimension] = every(contents, "dimensions")
    assert np.allclose([dimension.start, dimension.end], [(5, 1, 0), (5, 7, 0)])
    assert dimension.words.startswith("D = 6")
    assert (len(every(contents, "curves")), contents.findings) == (3, ())


def test_a_layout_is_chosen_by_name(tmp_path):
    drawing = ezdwg.new()
    drawing.set_paper(297, 210, name="Lines")
    drawing.modelspace().add_line((0, 0, 0), (1, 0, 0))
    drawing.paperspace().add_line((0, 0, 0), (7, 0, 0))
    assert [curve[1, 0] for curve in every(read(drawing, tmp_path, "Lines"), "curves")] == [7]
    with pytest.raises(InputError, match=r'no layout "Plan".*`sheet`.*"Lines"'):
        read(drawing, tmp_path, "Plan")


def test_a_curve_that_is_not_decoded_is_a_warning(tmp_path, monkeypatch):
    from hullgeom.converters.dwg import decoding

    drawing = ezdwg.new()
    drawing.modelspace().add_line((0, 0, 0), (1, 0, 0))
    drawing.modelspace().add_ellipse((0, 0, 0), (4, 0, 0), 0.5)
    saved(drawing, tmp_path)
    monkeypatch.setattr(ezdwg.raw, "decode_ellipse_entities", lambda path: [])
    [finding] = decoding.read("a.dwg", str(tmp_path / "a.dwg"), None).findings
    assert (finding.code, finding.severity) == ("lost-curve", "warning")
    assert "ELLIPSE" in finding.message


def test_a_multileader_is_read_from_its_picture():
    def chunk(kind, data):
        return struct.pack("<2L", len(data) + 8, kind) + data

    line = chunk(6, struct.pack("<L6d", 2, 3, 4, 0, 20, 30, 0))
    words = chunk(10, struct.pack("<12d", 21, 30, 0, 0, 0, 1, 1, 0, 0, 2, 1, 0) + b"WL 4\0\0\0\0")
    graphic = bytes(8) + line + words

    def bits(data):
        return "".join(f"{byte:08b}" for byte in data)

    # Its size, its type, its size in bits, its handle, no extended data, and the mark and the size of a picture.
    start = [bits(bytes(2)), "01", bits(b"\xff"), bits(bytes(4)), bits(b"\x01\x2a"), "10", "1"]
    stream = "".join([*start, bits(struct.pack("<L", len(graphic)) + graphic)])
    record = np.packbits([int(bit) for bit in stream]).tobytes()
    document = ezdxf.new()
    add_leader(document.modelspace(), picture_of(record, "AC1015"), {"layer": "0"})
    [text] = every(contents_of("a.dwg", document, None), "texts")
    assert (text.words, text.anchor.tolist(), text.height) == ("WL 4", [3, 4, 0], 2)


def test_files_that_cannot_be_read_get_their_cause_and_a_remedy(tmp_path, monkeypatch):
    drawing = ezdwg.new()
    drawing.modelspace().add_line((0, 0, 0), (1, 0, 0))
    content = saved(drawing, tmp_path)
    for damaged, message in [
        (content[: len(content) // 2], r"a\.dwg is truncated.*save it as DXF"),
        (b"AC1009" + content[6:], r"version AC1009.*save it as DXF"),
        (b"0\nSECTION\n2\nENTITIES\n", r"not a DWG file.*name it \.dxf"),
    ]:
        with pytest.raises(InputError, match=message):
            READERS[".dwg"].read("a.dwg", damaged)
    monkeypatch.setattr(read_dwg, "find_spec", lambda name: None)
    with pytest.raises(InputError, match=r"install .\.\[dwg\].*save it as DXF"):
        READERS[".dwg"].read("a.dwg", content)
