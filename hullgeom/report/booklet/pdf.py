"""The booklet as PDF, with a cover, contents, bookmarks and page numbers. Its pictures stay drawings."""

import io
from collections.abc import Iterable, Iterator
from itertools import chain, repeat
from typing import Any

from pypdf import PdfReader, PdfWriter
from pypdf.generic import DictionaryObject, NameObject
from reportlab.lib.pagesizes import A3, A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    KeepInFrame,
    NextPageTemplate,
    PageBreakIfNotEmpty,
    PageTemplate,
    Spacer,
    Table,
)
from reportlab.platypus.tableofcontents import TableOfContents

from hullgeom.report.booklet.document import (
    NOT_APPROVED,
    Beside,
    Caution,
    Chapter,
    Document,
    OnePage,
    Part,
    Picture,
    Subheading,
    Verdicts,
)
from hullgeom.report.booklet.pdf_tables import LINE, FirstPass, boxes_of, parts_that_fit, table_of
from hullgeom.report.booklet.pdf_text import PLAIN, STYLES, known_letters, paragraph, tagged
from hullgeom.report.booklet.plotter import Plotter
from hullgeom.report.formatting import Grid

# All in points.
MARGIN, GUTTER, ABOVE_THE_TITLE = 46, 10, 50
TEXT_WIDTH, TEXT_HEIGHT = A4[0] - 2 * MARGIN, A4[1] - 2 * MARGIN
# The size and the margin of each kind of page. A drawing to scale has a margin of its own.
PAPERS = {"text": (A4, MARGIN), "tall": (A3, MARGIN), "wide": (landscape(A3), MARGIN), "sheet": (landscape(A3), 0)}
# On such a drawing, the heading and the foot are so far from the edge, just inside its frame.
EDGE = 21
# A picture of more than so many inches gets a larger page, and a table of fewer rows stays on one page.
WIDEST_IN_THE_TEXT, UNBROKEN = 10, 40
# A section that would have to be set smaller than this to fit on one page takes two.
SMALLEST = 0.8
# The cover's table is so many times as large as the others.
ON_THE_COVER = 1.5


class _Place(Flowable):  # type: ignore[misc]
    """The place of a picture on a page.

    It calls for the picture by a name, under which that is added when the pages are done.
    """

    def __init__(self, picture: Picture, number: int) -> None:
        super().__init__()
        self.picture, self.size, self.hAlign = picture, 72 * picture.figure.get_size_inches(), "CENTER"
        self.page, self.scale, self.key = 0, 1.0, NameObject(f"/Picture{number}")

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        if self.picture.is_a_sheet:
            return width, min(height, self.size[1])
        self.scale = min(width / self.size[0], 1 if _paper_for(self.picture) == "text" else (height - 1) / self.size[1])
        return self.scale * self.size[0], self.scale * self.size[1]

    def draw(self) -> None:
        self.page = self.canv.getPageNumber() - 1
        self.canv.addLiteral(f"q {self.scale:.6f} 0 0 {self.scale:.6f} 0 0 cm {self.key} Do Q")


class _InTheMargin(Flowable):  # type: ignore[misc]
    """The heading of a drawing to scale. It takes no room, and stands in the drawing's corner."""

    def __init__(self, heading: Any) -> None:
        super().__init__()
        self._heading, self.entry = heading, heading.entry

    def draw(self) -> None:
        self._heading.drawOn(self.canv, MARGIN, -EDGE - self._heading.wrap(TEXT_WIDTH, MARGIN)[1])


class _Book(BaseDocTemplate):  # type: ignore[misc]
    def __init__(self, file: io.BytesIO, document: Document) -> None:
        super().__init__(file, title=f"{document.name}: {document.title}", author="", creator=document.maker)
        self._document = document
        for name, ((width, height), margin) in PAPERS.items():
            frame = Frame(margin, margin, width - 2 * margin, height - 2 * margin, 0, 0, 0, 0)
            self.addPageTemplates(PageTemplate(name, frame, onPageEnd=self._foot, pagesize=(width, height)))

    def _foot(self, canvas: Any, _: object) -> None:
        (width, _), margin = PAPERS[self.pageTemplate.id]
        line = max(margin - 19, EDGE)
        foot = paragraph(f"{self._document.name[:40]} · {self._document.maker} · {NOT_APPROVED}", "foot")
        foot.drawOn(canvas, MARGIN, line + 7 - foot.wrap(width - 2 * MARGIN - 25, MARGIN)[1])
        canvas.setFont(PLAIN, 8)
        canvas.drawRightString(width - MARGIN, line, str(self.page))

    def afterFlowable(self, flowable: Any) -> None:
        if entry := getattr(flowable, "entry", None):
            level, text, key = entry
            self.canv.bookmarkPage(key)
            self.canv.addOutlineEntry(text, key, level)
            self.notify("TOCEntry", (level, tagged(text), self.page, key))


def paper_of(document: Document, plotter: Plotter) -> bytes:
    """The booklet as PDF: on A4, with the lines plan and other large pictures on A3."""
    known_letters()
    setter, contents = _Typesetter(), TableOfContents(dotsMinLevel=0)
    contents.levelStyles = [
        ParagraphStyle("chapter", STYLES["text"], fontSize=9, spaceBefore=2, spaceAfter=0),
        ParagraphStyle("section", STYLES["text"], leftIndent=16, spaceBefore=0, spaceAfter=0, leading=9),
    ]
    story = [Spacer(0, ABOVE_THE_TITLE), paragraph(document.name, "name"), paragraph(document.title, "title")]
    story += [*setter.cover(document.cover), PageBreakIfNotEmpty(), paragraph("Contents", "chapter"), contents]
    for chapter in document.chapters:
        story += setter.chapter(chapter)
    file, canvases = io.BytesIO(), chain([FirstPass], repeat(Canvas))
    _Book(file, document).multiBuild(story, canvasmaker=lambda *given, **named: next(canvases)(*given, **named))
    return _with_pictures(file, setter.places, plotter)


def _paper_for(part: Part) -> str:
    if not isinstance(part, Picture):
        return "text"
    width, height = part.figure.get_size_inches()
    if part.is_a_sheet:
        return "sheet"
    return "text" if width <= WIDEST_IN_THE_TEXT else "wide" if width > 1.3 * height else "tall"


class _Typesetter:
    """Turns parts into what reportlab sets, and keeps the places of their pictures."""

    def __init__(self) -> None:
        self.places: list[_Place] = []
        self._entries = 0

    def cover(self, parts: Iterable[Part]) -> Iterator[Any]:
        """The parts of the cover, with room between them and their tables enlarged."""
        for part in parts:
            yield Spacer(0, LINE)
            yield from (
                [table_of(part, TEXT_WIDTH, ON_THE_COVER)] if isinstance(part, Grid) else self._set(part, TEXT_WIDTH)
            )

    def chapter(self, chapter: Chapter) -> Iterator[Any]:
        """A chapter, with the page breaks that it needs."""
        title, previous = f"{chapter.number} {chapter.title}", None
        for part, after in zip(chapter.parts, [*chapter.parts[1:], ""], strict=True):
            paper = _paper_for(part)
            if previous is None or {paper, _paper_for(previous)} != {"text"} or OnePage in (type(part), type(previous)):
                yield from (NextPageTemplate(paper), PageBreakIfNotEmpty())
            elif isinstance(part, Subheading):
                yield CondPageBreak(5 * LINE + _room_for(after))
            if previous is None and paper == "sheet":
                yield _InTheMargin(self._listed(title, "sheet", 0))
            elif previous is None:
                yield self._listed(title, "chapter", 0)
            yield from self._on_the_page(previous := part)

    def in_a_column(self, parts: Iterable[Part], width: float) -> list[Any]:
        """Parts that are so many points wide. None of their tables is folded."""
        return [flowable for part in parts for flowable in self._set(part, width)]

    def _listed(self, text: str, style: str, level: int) -> Any:
        self._entries += 1
        heading = paragraph(text, style)
        heading.entry = level, text, str(self._entries)
        return heading

    def _on_the_page(self, part: Part) -> Iterator[Any]:
        if isinstance(part, OnePage):
            yield (heading := self._listed(part.heading.text, "page", 1))
            room = TEXT_HEIGHT - heading.wrap(TEXT_WIDTH, TEXT_HEIGHT)[1] - LINE
            flowables = self.in_a_column(part.parts, TEXT_WIDTH)
            needed = sum(flowable.wrap(TEXT_WIDTH, TEXT_HEIGHT)[1] for flowable in flowables)
            yield from [KeepInFrame(TEXT_WIDTH, room, flowables)] if SMALLEST * needed < room else flowables
        elif isinstance(part, Subheading) and part.is_listed:
            yield self._listed(part.text, "section", 1)
        elif isinstance(part, Grid):
            for grid in parts_that_fit(part, TEXT_WIDTH):
                yield from (CondPageBreak(_room_for(grid)), *self._set(grid, TEXT_WIDTH))
        elif isinstance(part, Beside):
            [columns] = self._set(part, TEXT_WIDTH)
            yield from (CondPageBreak(min(columns.wrap(TEXT_WIDTH, TEXT_HEIGHT)[1] + LINE, TEXT_HEIGHT / 2)), columns)
        else:
            yield from self._set(part, TEXT_WIDTH)

    def _set(self, part: Part, width: float) -> Iterator[Any]:
        if isinstance(part, Picture):
            self.places.append(_Place(part, len(self.places)))
            yield self.places[-1]
        elif isinstance(part, Grid):
            if part.caption:
                yield paragraph(part.caption, "caption")
            yield table_of(part, width)
        elif isinstance(part, Beside):
            yield self._two_columns(part, width)
        elif isinstance(part, OnePage):
            yield from self.in_a_column([part.heading, *part.parts], width)
        elif isinstance(part, Verdicts):
            yield boxes_of(part, width)
        elif isinstance(part, Subheading | Caution):
            yield paragraph(part.text, "section" if isinstance(part, Subheading) else "caution")
        else:
            yield paragraph(part, "text")

    def _two_columns(self, part: Beside, width: float) -> Any:
        left, right = part.share * (width - GUTTER), (1 - part.share) * (width - GUTTER)
        cells = [self.in_a_column(part.left, left), "", self.in_a_column(part.right, right) or ""]
        rules = [(f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT", "TOP", "BOTTOM")]
        style = [*rules, ("VALIGN", (0, 0), (-1, -1), "TOP")]
        return Table([cells], (left, GUTTER, right), style=style, spaceBefore=4, spaceAfter=4, splitInRow=1)


def _room_for(part: Part) -> float:
    """The height that must be left on a page for a part to start there."""
    if isinstance(part, Picture):
        width, height = part.figure.get_size_inches()
        return float(min(TEXT_WIDTH * height / width, 72 * height, TEXT_HEIGHT / 2))
    if isinstance(part, Beside):
        return max(sum(map(_room_for, parts)) for parts in (part.left, part.right))
    if not isinstance(part, Grid):
        return 4 * LINE
    rows = len(part.columns[0].cells) + len(part.columns[0].heads)
    return LINE * ((rows if rows <= UNBROKEN else 8) + (2.5 if part.caption else 0))


def _with_pictures(file: io.BytesIO, places: list[_Place], plotter: Plotter) -> bytes:
    book, whole = PdfWriter(clone_from=file), io.BytesIO()
    for place in places:
        [picture] = PdfReader(io.BytesIO(plotter.content(place.picture.figure, "pdf"))).pages
        form: Any = picture.raw_get("/Contents").clone(book)
        keys = {
            "/Subtype": NameObject("/Form"),
            "/BBox": picture.mediabox,
            "/Resources": picture.raw_get("/Resources").clone(book),
        }
        form.get_object().update({NameObject(key): value for key, value in keys.items()})
        resources: Any = book.pages[place.page]["/Resources"]
        resources.setdefault(NameObject("/XObject"), DictionaryObject())[place.key] = form
    book.write(whole)
    return whole.getvalue()
