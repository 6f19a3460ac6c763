import hashlib
import re
from urllib.parse import unquote
from xml.etree import ElementTree

import ezdxf
import pytest
from pypdf import PdfReader

import hullgeom
from shapes import codes
from vessels import condition, space, table

ODD = "=1+$x^$ <b>Ω&amp;油舱</script><img src=x onerror=alert(1)>"


@pytest.fixture(scope="module")
def written(ship_file, tmp_path_factory):
    folder = tmp_path_factory.mktemp("booklet")
    path = ship_file(
        "[rules]\ndamage = ['marpol-28']\n[freeboard]\ntype = 'A'",
        space(ODD, x=[40, 60], y=[-5, 5], z=[0, 4], density=1, cargo=True, group=ODD),
        table("openings", "vent", at=[50, 8, 11]),
        condition("dry"),
        condition(ODD, mass=9850, fill='"=*" = 50', free_surface="moment"),
        table("damages", "hold", spaces=[ODD]),
        top=f"name = '{ODD}'",
    )
    ship = hullgeom.load_ship(path)
    booklet = hullgeom.save_report(ship, [folder / "a.html", folder / "a.pdf"])
    return ship, booklet, folder, hashlib.sha256(path.read_bytes()).hexdigest()


@pytest.mark.long
def test_the_contents_lead_to_each_chapter_and_every_page_has_its_number(written):
    _, booklet, folder, checksum = written
    reader = PdfReader(folder / "a.pdf")
    pages = [page.extract_text() for page in reader.pages]
    marks = [
        (each.title, reader.get_destination_page_number(each)) for each in reader.outline if not isinstance(each, list)
    ]
    numbered = [f"{k}. {title}" for k, title in enumerate(booklet.chapters[:-2], 1)]
    assert [title for title, _ in marks] == [*numbered, "Appendix A. Findings", "Appendix B. Inputs"]
    assert {"Soundings", "Limiting KG", "Damage stability", "Floodable length", "Tonnage"} < set(booklet.chapters)
    for title, number in marks:
        assert title in pages[number] and re.search(rf"\. {number + 1}\s*{re.escape(title)}", pages[1])
    assert all(
        "not class-approved" in text and re.search(rf"class-approved\.\s*{k}\s*$", text)
        for k, text in enumerate(pages, 1)
    )
    assert checksum in pages[marks[-1][1]] and hullgeom.__version__ in pages[0]


@pytest.mark.long
def test_each_condition_has_one_page_with_all_that_the_master_needs(written):
    reader = PdfReader(written[2] / "a.pdf")
    dry, odd = next(marks for marks in reader.outline if isinstance(marks, list) and marks[0].title == "dry")
    assert reader.get_destination_page_number(odd) == (number := reader.get_destination_page_number(dry)) + 1
    needed = "Intact stability: PASS", "Waterline", "Displacement", "Draft aft", "GZ (m)", "IS 2008 A 2.2.4"
    assert [words for words in needed if words not in reader.pages[number].extract_text()] == []


@pytest.mark.long
def test_the_page_is_light_and_each_picture_in_it_is_whole(written):
    page = (written[2] / "a.html").read_text(encoding="utf-8")
    pictures = re.findall("src='data:image/svg\\+xml,([^']*)'", page)
    assert len(pictures) > 10 and len(page) < 1_000_000
    for picture in pictures:
        root = ElementTree.fromstring(text := unquote(picture))
        known = {element.get("id") for element in root.iter()}
        assert set(re.findall(r'(?:href="|url\()#([^")]+)', text)) <= known


@pytest.mark.long
def test_a_chapter_that_cannot_be_made_says_why_and_the_booklet_does_not_pass(written):
    _, booklet, folder, _ = written
    assert (booklet.passed, "left-out" in codes(booklet)) == (False, True)
    assert "rudder_stock" in "".join(page.extract_text() for page in PdfReader(folder / "a.pdf").pages[-3:])


@pytest.mark.long
def test_names_stay_text_in_the_pdf_and_in_a_drawing(written):
    ship, _, folder, _ = written
    assert ODD.replace(" ", "") in re.sub(r"\s", "", PdfReader(folder / "a.pdf").pages[0].extract_text())
    hullgeom.save_lines(ship, folder / "a.dxf")
    assert any("<b>Ω&amp;油舱" in text.plain_text() for text in ezdxf.readfile(folder / "a.dxf").query("TEXT"))


@pytest.mark.long
def test_a_bare_hull_gets_a_short_report(barge_stl):
    booklet = hullgeom.save_report(hullgeom.load(barge_stl), page := barge_stl.with_suffix(".html"))
    assert booklet.chapters == ("Particulars", "Hydrostatics", "Cross curves", "Bonjean curves", "Lines plan", "Inputs")
    assert booklet.passed and hashlib.sha256(barge_stl.read_bytes()).hexdigest() in page.read_text(encoding="utf-8")


@pytest.mark.long
def test_a_notebook_shows_pictures_and_tables(written, barge):
    ship = written[0]
    for shown in (barge, ship, hullgeom.intact_stability(ship)):
        assert "<img" in (html := shown._repr_html_()) and "<table" in html and "<img src=x" not in html
    assert "<img" not in (html := hullgeom.tonnage(ship)._repr_html_()) and "Gross tonnage" in html
