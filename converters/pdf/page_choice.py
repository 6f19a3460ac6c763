"""Open a PDF file and choose its page. This runs in a child process.

pypdf opens it, since pdfminer sets no limit to what a stream may unpack to.
"""

from dataclasses import replace
from typing import Any

from pypdf import PdfReader
from pypdf.errors import LimitReachedError

from hullgeom.converters.contents import Contents, collector_paused
from hullgeom.converters.paper.linework import Linework
from hullgeom.converters.paper.plane import Matrix, Rectangle, shift
from hullgeom.converters.paper.printed_sheet import Paper
from hullgeom.converters.pdf.interpreter import Interpreter
from hullgeom.converters.pdf.notes import stroked_text_notes
from hullgeom.converters.pdf.resources import Resources, entry
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding

MILLIMETRES_PER_POINT = 25.4 / 72
MOST_PAGES_SEARCHED = 500
# A page's rotation is clockwise.
TURNS = {0: Matrix(), 90: Matrix(0, -1, 1, 0), 180: Matrix(-1, 0, 0, -1), 270: Matrix(0, 1, -1, 0)}


def read(name: str, path: str, sheet: str | None) -> Contents:
    """The contents of the page whose number is `sheet`, or else of the one with the most curved linework."""
    try:
        with collector_paused():
            return _chosen(name, _opened(name, path), sheet)
    except LimitReachedError as error:
        raise InputError(f"{name} is too large once unpacked ({error}). Export the lines plan alone.") from error


def _opened(name: str, path: str) -> PdfReader:
    locked = InputError(f"{name} is encrypted. Open it with its password, and save a copy without one.")
    try:
        document = PdfReader(path)
    except NotImplementedError:  # It is encrypted with a certificate.
        raise locked from None
    if document.is_encrypted and not document.decrypt(""):
        raise locked
    return document


def _chosen(name: str, document: PdfReader, sheet: str | None) -> Contents:
    if not (count := len(document.pages)):
        raise InputError(f"{name} has no pages. Export it again.")
    if sheet is not None and not (sheet.isdecimal() and 1 <= int(sheet) <= count):
        pages = "only page 1" if count == 1 else f"pages 1 to {count}"
        raise InputError(f'{name} has no page "{sheet}": it has {pages}. Give --sheet the number of a page.')
    if sheet is not None or count == 1:
        number = int(sheet or 1)
        called = name if count == 1 else f"{name}, page {number},"
        resources = Resources(name, document, "Export the lines plan alone, with less detail.")
        return _painted(called, document.pages[number - 1], resources).contents()
    remedy = "Choose one page with --sheet."
    if count > MOST_PAGES_SEARCHED:
        raise InputError(f"{name} has {count} pages, and at most {MOST_PAGES_SEARCHED} are searched. {remedy}")
    resources = Resources(name, document, remedy)
    papers = ((number, _painted(name, page, resources)) for number, page in enumerate(document.pages, 1))
    number, paper = max(papers, key=lambda numbered: (numbered[1].curved_length(), numbered[1].pictured))
    contents = paper.contents()
    message = (
        f"Page {number} of {count} was read, because it has the most curved lines. "
        "To choose another page, give --sheet."
    )
    return replace(contents, findings=(Finding("views", "note", message), *contents.findings))


def _painted(name: str, page: Any, resources: Resources) -> Paper:
    media, crop = (Matrix().box(Rectangle(*map(float, box))) for box in (page.mediabox, page.cropbox))
    scale = MILLIMETRES_PER_POINT * float(page.user_unit)
    turned = TURNS.get(page.rotation % 360, Matrix()).then(Matrix(a=scale, d=scale))
    shown = turned.box(media.within(crop))
    matrix = turned.then(shift(-shown.left, -shown.bottom))
    paper = Paper(name, Rectangle(0, 0, shown.right - shown.left, shown.top - shown.bottom), Linework(name))
    streams = entry(page, "/Contents", [])
    streams = streams if isinstance(streams, list) else [streams]
    content = b"\n".join(resources.content(stream.get_object()) for stream in streams)
    Interpreter(paper, resources, matrix).paint(content, entry(page, "/Resources", {}))
    for run in stroked_text_notes(page, matrix, paper.page):
        paper.write(run)
    return paper
