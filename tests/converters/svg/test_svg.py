import io

import matplotlib
import numpy as np
import pytest
from matplotlib.figure import Figure

from hullgeom import InputError
from hullgeom.converters.registry import READERS
from hullgeom.converters.svg import read_svg

PAGE = 'width="300mm" height="200mm" viewBox="0 0 300 200"'
LINE = '<path d="M0 0L1 1"/>'


def read(body, page=PAGE, prologue=""):
    return READERS[".svg"].read("a.svg", f'{prologue}<svg {page} stroke="black">{body}</svg>'.encode())


def every(contents, kind):
    return [each for part in contents.parts for each in getattr(part, kind)]


def curves(body):
    """In the file's own axes."""
    contents = read(body)
    assert contents.findings == ()
    return [(curve[:, :2] - (0, 200)) * (1, -1) for curve in every(contents, "curves")]


@pytest.mark.parametrize(
    ("page", "end"),
    [
        (PAGE, (96, 104)),
        ('width="4in" height="144pt"', (25.4, 25.4)),
        ('viewBox="0 0 192 192" width="100%"', (25.4, 25.4)),
        ('width="20cm" height="10cm" viewBox="-4 -4 200 200"', (100, 50)),
        ('width="20cm" height="10cm" viewBox="0 0 200 200" preserveAspectRatio="none"', (96, 52)),
        ("", (25.4, -25.4)),
    ],
)
def test_a_page_is_read_in_millimetres_with_y_up(page, end):
    contents = read('<line x2="96" y2="96"/>', page)
    assert (contents.is_paper, contents.unit) == (True, 0.001)
    assert np.allclose(every(contents, "curves")[0][1], (*end, 0))


def test_each_subpath_is_a_polyline_with_its_own_vertices():
    first, second, third = curves('<path d="m10 10 5-5h.5.5V2e1z l1 1 M1,2 3,4"/>')
    assert np.allclose(first, [(10, 10), (15, 5), (15.5, 5), (16, 5), (16, 20), (10, 10)])
    assert np.allclose([second, third], [[(10, 10), (11, 11)], [(1, 2), (3, 4)]])


def test_smooth_curves_mirror_their_handles():
    cubic, quadratic = curves('<path d="M0 100c0-40 50-40 50 0s50 40 50 0"/><path d="M0 100q25-40 50 0t50 0"/>')
    assert (cubic[:, 1].min(), cubic[:, 1].max()) == pytest.approx((70, 130), abs=0.003)
    assert (quadratic[:, 1].min(), quadratic[:, 1].max()) == pytest.approx((80, 120), abs=0.003)


@pytest.mark.parametrize(
    ("flags", "centre", "turns"),
    [("0 1", (100, 100), 0.25), ("00", (150, 50), 0.25), ("1,1", (150, 50), 0.75), ("10", (100, 100), 0.75)],
)
def test_an_arc_follows_its_flags(flags, centre, turns):
    [arc] = curves(f'<path d="M100 50a50 50 0 {flags}50 50"/>')
    assert np.allclose(np.linalg.norm(arc - centre, axis=1), 50, atol=1e-3)
    assert np.linalg.norm(np.diff(arc, axis=0), axis=1).sum() == pytest.approx(turns * 100 * np.pi, rel=1e-4)


def test_basic_shapes_enclose_their_areas():
    shapes = curves(
        '<circle cx="50" cy="50" r="40"/><ellipse cx="50" cy="50" rx="40" ry="20"/><rect width="10%" height="20"/>'
        '<rect width="40" height="20" rx="5"/><polygon points="0,0 8,0 8,8"/>'
    )
    areas = [abs(x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2 for x, y in (shape.T for shape in shapes)]
    assert areas == pytest.approx([1600 * np.pi, 800 * np.pi, 600, 700 + 25 * np.pi, 32], rel=2e-4)


def test_transforms_uses_and_symbols_are_honoured():
    found = curves(
        '<defs><line id="a" x2="5"/></defs><symbol id="b" viewBox="0 0 5 5"><use href="#a"/></symbol>'
        '<g transform="translate(10 20) rotate(90)"><use xlink:href="#a" x="1" transform="scale(2)"/></g>'
        '<use href="#b" x="100" y="50" width="20" height="20"/>'
    )
    assert np.allclose(found, [[(10, 22), (10, 32)], [(100, 50), (120, 50)]])


def test_what_is_only_filled_or_wholly_clipped_is_no_curve():
    found = curves(
        '<clipPath id="c"><rect width="50" height="50"/></clipPath><rect width="9" height="9" style="stroke:none"/>'
        '<path d="M400 0h9"/><path d="M0 0h9" stroke-opacity="0"/><path d="M60 60h9M40 40h90" clip-path="url(#c)"/>'
    )
    assert np.allclose(found, [[(40, 40), (130, 40)]])


def test_parts_are_named_by_layer_or_colour_and_by_group():
    contents = read(
        "<style>path{stroke:lime} .a, .b {stroke:#1B5FB4} #old path {display:none}</style>"
        f'<g inkscape:groupmode="layer" inkscape:label="Stations"><g id="aft">{LINE}</g></g>'
        f'<path class="b" d="M0 0h1"/><g id="old">{LINE}</g><path style="stroke:rgb(255,0,0)" d="M0 0h1"/>'
    )
    assert [(*part.names, part.hidden) for part in contents.parts] == [
        ("Stations", "aft", False),
        ("colour #1b5fb4", False),
        ("colour #00ff00", "old", True),
        ("colour #ff0000", False),
    ]


def test_labels_stay_as_they_were_set():
    contents = read(
        f'{LINE}<g font-size="10"><text transform="translate(50 60) rotate(-90)" text-anchor="middle">\n WL '
        '<tspan>2</tspan></text><text x="10" y="20">7</text><text x="17.5" y="20">8</text>'
        '<text x="100 107 150" y="20">AP5</text><text><tspan x="9" y="90">Lpp</tspan><tspan x="9" dy="1.2em">B</tspan>'
        "</text></g>"
    )
    texts = every(contents, "texts")
    assert [text.words for text in texts] == ["WL 2", "7", "8", "AP", "5", "Lpp", "B"]
    assert (*texts[0].middle, texts[0].height, texts[0].angle) == pytest.approx((46.4, 140, 0, 7.2, np.pi / 2))
    assert np.allclose(texts[-1].anchor, (9, 98, 0))


@pytest.mark.parametrize("font_type", ["path", "none"])
def test_matplotlibs_svg_gives_what_its_pdf_gives(font_type):
    figure = Figure()
    axes = figure.subplots()
    axes.plot([0, 1, 2], [0, 1, 4], color="#1b5fb4")
    axes.text(1, 2, "Keel & stem", rotation=30, ha="center")
    axes.set_axis_off()
    found = []
    for kind in ("svg", "pdf"):
        with matplotlib.rc_context({"svg.fonttype": font_type}):
            figure.savefig(file := io.BytesIO(), format=kind)
        found.append(READERS[f".{kind}"].read("a", file.getvalue()))
    assert np.allclose(*(every(contents, "curves") for contents in found), atol=1e-3)
    [ours], [true] = (every(contents, "texts") for contents in found)
    assert ours.words == true.words == "Keel & stem"
    assert (ours.height, ours.angle) == pytest.approx((true.height, true.angle), rel=1e-4)
    assert np.allclose(ours.middle, true.middle, atol=true.height / 2)


def test_a_scan_is_refused():
    with pytest.raises(InputError, match=r"a\.svg is a scan.*DXF"):
        read(f'<image href="scan.png" width="300" height="200"/>{LINE}')


def test_a_damaged_path_and_a_use_of_another_file_are_warnings(tmp_path):
    (other := tmp_path / "b.svg").write_text('<svg><path id="a" d="M0 0h5"/></svg>')
    contents = read(f'<path d="M0 0L1 1L2 x"/><use href="{other}#a"/>')
    assert len(every(contents, "curves")) == 1
    assert "2 damaged objects" in contents.findings[0].message


def test_only_plain_entities_are_expanded():
    assert read('<path d="&d;"/>', prologue='<!DOCTYPE svg [<!ENTITY d "M0 0h5">]>').parts
    for entities, message in [
        ('<!ENTITY a "x"><!ENTITY d "&a;&a;">', "holds other entities"),
        ('<!ENTITY d SYSTEM "other.txt">', "outside the drawing"),
        (f'<!ENTITY d "{"x" * 30_000}">', "may expand"),
    ]:
        with pytest.raises(InputError, match=message):
            read("&d;" * 1000, prologue=f"<!DOCTYPE svg [{entities}]>")


def test_nesting_and_copies_are_limited(monkeypatch):
    with pytest.raises(InputError, match="uses itself"):
        read('<g id="a"><use href="#a"/></g>')
    with pytest.raises(InputError, match="more than 100 deep"):
        read("<g>" * 200 + "</g>" * 200)
    monkeypatch.setattr(read_svg, "MOST_ELEMENTS", 1000)
    doubling = "".join(f'<g id="a{k + 1}"><use href="#a{k}"/><use href="#a{k}"/></g>' for k in range(30))
    with pytest.raises(InputError, match="with their copies"):
        read(f'<g id="a0">{LINE}</g>{doubling}')


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'<svg><path d="M0 0', "is truncated"),
        (b"<svg>\n<g></svg>", "line 2: the XML is damaged"),
        (b"%PDF-1.4", r"not an SVG file.*name it \.pdf"),
        (b"<html><svg/></html>", "a web page"),
        (b'<svg><rect width="5" height="5"/></svg>', "no stroked lines"),
    ],
)
def test_a_file_that_cannot_be_read_gets_its_cause(content, message):
    with pytest.raises(InputError, match=message):
        READERS[".svg"].read("a.svg", content)


def test_numbers_may_be_padded_with_zeros():
    assert np.allclose(curves('<path d="M007 05.50L1.e2 100.05 1e-00 0"/>'), [[(7, 5.5), (100, 100.05), (1, 0)]])


def test_a_single_line_that_is_closed_is_read_once():
    assert np.allclose(curves('<path d="M 5,5 L 30,20 Z l 1 0"/>'), [[(5, 5), (30, 20)], [(5, 5), (6, 5)]])


def test_a_turned_elliptical_arc_stays_on_its_ellipse():
    [arc] = curves('<path d="M100 60A40 20 90 1 1 80 100"/>')
    assert np.allclose(np.linalg.norm((arc - (100, 100)) / (20, 40), axis=1), 1, atol=1e-5)


@pytest.mark.parametrize("paint", ["rgb(100%, 0%, 0%)", "hsl(0 100% 50%)", "#f00", "RED /* keel */ !important"])
def test_a_colour_may_be_written_in_any_way(paint):
    sheet = "<style>@font-face {src: url(data:font/woff;base64,AAAA)} @media print {path {display: none}}</style>"
    [part] = read(f'{sheet}<path d="M0 0h1" style="stroke-width:2;stroke:{paint}"/>').parts
    assert (part.names, part.hidden) == (("colour #ff0000",), False)


def test_a_style_sheet_is_limited():
    with pytest.raises(InputError, match="characters in its style sheets"):
        read(f"<style>{'.a {stroke: red}' * 100_000}</style>{LINE}")
