import io

import matplotlib
import numpy as np
import pytest
import shapely
from matplotlib.figure import Figure
from PIL import Image
from pypdf import PdfWriter
from reportlab.lib.units import mm
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from hullgeom import InputError
from hullgeom.converters.pdf import page_choice, resources
from hullgeom.converters.registry import READERS


@pytest.fixture
def canvas():
    """A page of 300 by 200 mm, drawn on in millimetres."""
    canvas = Canvas(io.BytesIO(), pagesize=(300 * mm, 200 * mm))
    canvas.scale(mm, mm)
    return canvas


@pytest.fixture
def read(tmp_path):
    """The reader without its child process."""

    def read(content, sheet=None):
        (path := tmp_path / "a.pdf").write_bytes(content if isinstance(content, bytes) else content.getpdfdata())
        return page_choice.read("a.pdf", str(path), sheet)

    return read


def every(contents, kind):
    return [each for part in contents.parts for each in getattr(part, kind)]


def stream(content, entries=""):
    return f"<< /Length {len(content)} {entries} >>\nstream\n{content}\nendstream"


def plain_pdf(content, named="", page="", catalogue="", objects=()):
    """A page in millimetres, whose further objects are numbered from 5."""
    font = "/Font << /F << /Type /Font /Subtype /Type1 /BaseFont /Helvetica >> >>"
    bodies = [
        f"<< /Type /Catalog /Pages 2 0 R {catalogue} >>",
        "<< /Type /Pages /Kids [3 0 R] /Count 1 >>",
        f"<< /Type /Page /Parent 2 0 R /MediaBox [0 0 300 200] /UserUnit {mm:.10f} /Contents 4 0 R "
        f"/Resources << {font} {named} >> {page} >>",
        stream(content),
        *objects,
    ]
    text, table = "%PDF-1.6\n", f"xref\n0 {len(bodies) + 1}\n0000000000 65535 f \n"
    for number, body in enumerate(bodies, 1):
        table += f"{len(text):010} 00000 n \n"
        text += f"{number} 0 obj\n{body}\nendobj\n"
    return f"{text}{table}trailer\n<< /Size {len(bodies) + 1} /Root 1 0 R >>\nstartxref\n{len(text)}\n%%EOF\n".encode()


def test_strokes_are_read_in_millimetres_by_colour_and_fills_are_not(canvas):
    canvas.rect(0, 0, 300, 200, stroke=0, fill=1)
    canvas.setStrokeColor("#1b5fb4")
    canvas.lines([(10, 20, 30, 40), (50, 60, 70, 80), (400, 0, 500, 0)])
    contents = READERS[".pdf"].read("a.pdf", canvas.getpdfdata())
    [part] = contents.parts
    assert (contents.is_paper, contents.unit, contents.findings, part.names) == (True, 0.001, (), ("colour #1b5fb4",))
    assert np.allclose(part.curves, [[(10, 20, 0), (30, 40, 0)], [(50, 60, 0), (70, 80, 0)]], atol=1e-3)


def test_beziers_are_followed_closely_and_straight_ones_keep_their_ends(read):
    bent, straight, closed = every(
        read(plain_pdf("0 0 m 200 0 300 50 300 200 c 0 0 m 1 1 8 8 9 9 c S 5 5 m 9 5 l 9 9 l s")), "curves"
    )
    t = np.linspace(0, 1, 999)[:, None]
    true = 3 * t * (1 - t) ** 2 * (200, 0) + 3 * t**2 * (1 - t) * (300, 50) + t**3 * (300, 200)
    assert shapely.distance(shapely.LineString(bent[:, :2]), shapely.points(true)).max() < 1e-5 * 300
    assert len(straight) == 2
    assert np.allclose(closed[:, :2], [(5, 5), (9, 5), (9, 9), (5, 5)])


def test_forms_clips_and_the_rotation_of_the_page_are_honoured(read):
    form = stream("0 0 m 5 0 l S 50 50 m 60 60 l S", "/Subtype /Form /BBox [0 0 10 10] /Matrix [2 0 0 2 0 0]")
    content = "q 0 0 50 50 re W n 60 60 m 70 70 l S Q q 1 0 0 1 100 20 cm /X Do Q BT /F 10 Tf 9 9 Td (AP) Tj ET"
    contents = read(plain_pdf(content, "/XObject << /X 5 0 R >>", "/Rotate 90", objects=[form]))
    assert np.allclose(every(contents, "curves"), [[(20, 200, 0), (20, 190, 0)]])
    [text] = every(contents, "texts")
    assert (*text.anchor, text.angle) == pytest.approx((9, 291, 0, -np.pi / 2))


def test_optional_content_gives_layers_and_hides_them(read):
    content = "/OC /A BDC /Span <</MCID 0>> BDC 0 0 m 1 1 l S EMC EMC /OC/B BDC 0 0 m 2 2 l S EMC 0 0 m 3 3 l S"
    groups = ["<< /Type /OCG /Name (Stations) >>", "<< /Type /OCG /Name (Grid) >>"]
    catalogue = "/OCProperties << /OCGs [5 0 R 6 0 R] /D << /OFF [6 0 R] >> >>"
    contents = read(plain_pdf(content, "/Properties << /A 5 0 R /B 6 0 R >>", catalogue=catalogue, objects=groups))
    names = [(*part.names, part.hidden) for part in contents.parts]
    assert names == [("Stations", False), ("Grid", True), ("colour #000000", False)]


def test_a_label_has_its_place_its_height_and_its_angle(canvas, read):
    canvas.line(0, 0, 1, 1)
    canvas.translate(50, 60)
    canvas.rotate(90)
    canvas.setFont("Helvetica", 10)
    canvas.drawCentredString(0, 0, "WL (2)")
    [text] = every(read(canvas), "texts")
    assert text.words == "WL (2)"
    assert (*text.middle, text.height, text.angle) == pytest.approx((46.4, 60, 0, 7.2, np.pi / 2), abs=0.01)


def test_letters_become_words_but_neighbouring_numbers_stay_apart(canvas, read):
    canvas.line(0, 0, 1, 1)
    canvas.setFont("Helvetica", 10)
    x = 10
    for letter in "WL 10.5":
        if letter != " ":
            canvas.drawString(x, 100, letter)
        x += canvas.stringWidth(letter)
    for x, y, number in [
        (10, 50, "7"),
        (15.6, 50.5, "8"),
        (10, 20, "1"),
        (17, 20, "2"),
        (50, 20, "10"),
        (61, 20, "11"),
    ]:
        canvas.drawString(x, y, number)
    assert [text.words for text in every(read(canvas), "texts")] == ["WL 10.5", "7", "8", "1", "2", "10", "11"]


def test_one_statement_may_hold_several_labels(read):
    content = "0 0 m 1 1 l S BT /F 10 Tf 9 9 Td [(W) 80 (L) -280 <31> -3000 (2) -300 (3)] TJ 0 50 Td 20 Tc (45) Tj ET"
    assert [text.words for text in every(read(plain_pdf(content)), "texts")] == ["WL 1", "2", "3", "4", "5"]


def test_the_words_of_autocads_stroked_fonts_come_from_its_notes(read):
    note = "/Annots [<< /Subtype /Square /T (AutoCAD SHX Text) /Contents (WL 3) /Rect [10 20 30 24] >>]"
    [text] = every(read(plain_pdf("0 0 m 1 1 l S", page=note)), "texts")
    assert (text.words, *text.middle, text.height) == pytest.approx(("WL 3", 20, 22, 0, 4))


@pytest.mark.parametrize("font_type", [3, 42])
def test_matplotlibs_embedded_fonts_are_read(read, font_type):
    figure = Figure()
    figure.add_artist(matplotlib.lines.Line2D([0, 1], [0, 1]))
    figure.text(0.5, 0.5, "WAVE 12.5", size=20, ha="center")
    with matplotlib.rc_context({"pdf.fonttype": font_type}):
        figure.savefig(file := io.BytesIO(), format="pdf")
    [text] = every(read(file.getvalue()), "texts")
    assert (text.words, text.middle[0]) == ("WAVE 12.5", pytest.approx(figure.get_figwidth() * 25.4 / 2, abs=0.3))


def test_the_page_with_most_curves_is_taken_unless_one_is_named(canvas, read):
    canvas.grid(range(0, 300, 5), range(0, 200, 5))
    canvas.showPage()
    canvas.bezier(0, 0, 200, 0, 300, 50, 300, 200)
    content = canvas.getpdfdata()
    contents = read(content)
    [note] = contents.findings
    assert (len(every(contents, "curves")), note.code) == (1, "views")
    assert "Page 2 of 2" in note.message
    assert len(every(read(content, "1"), "curves")) == 100
    with pytest.raises(InputError, match=r'no page "3".*pages 1 to 2.*`sheet`'):
        read(content, "3")


def test_a_scan_is_refused_but_a_logo_does_no_harm(canvas, read):
    canvas.drawImage(ImageReader(Image.new("L", (9, 9))), 0, 0, 300, 200)
    canvas.rect(5, 5, 290, 190)
    with pytest.raises(InputError, match=r"a\.pdf is a scan.*DXF"):
        read(canvas)
    logo = "q 20 0 0 20 0 0 cm BI /W 2 /H 1 /BPC 8 /CS /G ID (< EI Q 0 0 m 9 9 l S"
    assert np.allclose(every(read(plain_pdf(logo)), "curves"), [[(0, 0, 0), (9, 9, 0)]])


@pytest.mark.parametrize(("suffix", "kind"), [(".png", "PNG"), (".jpg", "JPEG"), (".tif", "TIFF")])
def test_a_picture_is_refused_as_a_scan(suffix, kind):
    Image.new("L", (9, 9)).save(file := io.BytesIO(), kind)
    with pytest.raises(InputError, match=r"is a scan.*table of offsets"):
        READERS[suffix].read(f"a{suffix}", file.getvalue())


def test_only_a_password_for_opening_keeps_a_file_from_being_read(read):
    def encrypted(password):
        writer = PdfWriter(clone_from=io.BytesIO(plain_pdf("0 0 m 9 9 l S")))
        writer.encrypt(password, "owner", algorithm="AES-128")
        writer.write(file := io.BytesIO())
        return file.getvalue()

    assert len(every(read(encrypted("")), "curves")) == 1
    with pytest.raises(InputError, match=r"a\.pdf is encrypted.*password"):
        read(encrypted("secret"))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (plain_pdf("0 0 m 9 9 l S")[:300], "is truncated"),
        (b'<svg xmlns="http://www.w3.org/2000/svg"/>', r"not a PDF file.*name it \.svg"),
        (b"%PDF-1.4\nnothing\n%%EOF", "is a damaged PDF file"),
    ],
)
def test_a_file_that_cannot_be_opened_gets_its_cause(content, message):
    with pytest.raises(InputError, match=message):
        READERS[".pdf"].read("a.pdf", content)


def test_a_damaged_statement_is_a_warning(read):
    contents = read(plain_pdf("0 0 m 9 9 l S 0 0 m 1,5 2 l S"))
    assert [finding.code for finding in contents.findings] == ["lost-curve"]


def test_nesting_and_size_are_limited(read, monkeypatch):
    content = plain_pdf("/X Do", "/XObject << /X 5 0 R >>", objects=[stream("/X Do", "/Subtype /Form")])
    with pytest.raises(InputError, match="nests its form objects more than 50 deep"):
        read(content)
    monkeypatch.setattr(resources, "MOST_CONTENT_BYTES", 1000)
    with pytest.raises(InputError, match="once unpacked"):
        read(content)


def test_spacing_carries_over_strings_and_a_quote_begins_a_line(read):
    content = '0 0 m 1 1 l S BT /F 10 Tf 12 TL 9 50 Td 20 Tc (1) Tj (2) Tj 0 0 (AP) " ET'
    anchors = [text.anchor[:2] for text in every(read(plain_pdf(content)), "texts")]
    assert np.allclose(anchors, [(9, 50), (34.56, 50), (9, 38)])


def test_a_form_leaves_the_state_around_it_as_it_was(read):
    form = stream("Q 1 0 0 RG 2 0 0 2 0 0 cm q 0 0 1 1 re W n", "/Subtype /Form /BBox [0 0 10 10]")
    content = "q 0 0 1 SC /X Do 0 0 9 9 re F 50 50 m 60 60 l S Q"
    [part] = read(plain_pdf(content, "/XObject << /X 5 0 R >>", objects=[form])).parts
    assert part.names == ("colour #0000ff",)
    assert np.allclose(part.curves, [[(50, 50, 0), (60, 60, 0)]])
