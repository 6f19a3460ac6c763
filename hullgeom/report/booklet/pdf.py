"""The booklet as PDF, with contents, bookmarks and page numbers. Its pictures stay drawings."""

import io
from collections.abc import Iterator
from functools import cache
from itertools import chain, groupby, repeat
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
from pypdf import PdfReader, PdfWriter
from pypdf.generic import DictionaryObject, NameObject
from reportlab.lib.colors import HexColor
from reportlab.lib.pagesizes import A3, A4, landscape
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import (
    BaseDocTemplate,
    CondPageBreak,
    Flowable,
    Frame,
    NextPageTemplate,
    PageBreakIfNotEmpty,
    PageTemplate,
    Paragraph,
    Table,
)
from reportlab.platypus.tableofcontents import TableOfContents

from hullgeom.report.booklet.document import NOT_APPROVED, Document, Part, Picture, Subheading
from hullgeom.report.booklet.plotter import Plotter
from hullgeom.report.formatting import Grid, GridColumn
from hullgeom.report.markup import BAD
from hullgeom.report.plots.page_style import BLUE, RED

# All in points.
MARGIN, CELL, LINE, PADDING = 46, 7, 9.6, 4
TEXT_WIDTH = A4[0] - 2 * MARGIN
SHEETS = {"text": A4, "tall": A3, "wide": landscape(A3)}
# A picture of more than so many inches gets a sheet of its own, and a table of fewer rows stays on one page.
WIDEST_IN_THE_TEXT, UNBROKEN = 10, 26
PLAIN, BOLD = "DejaVuSans", "DejaVuSans-Bold"
# Readers of PDF have these themselves.
CHINESE, KOREAN = "STSong-Light", "HYSMyeongJo-Medium"
STYLES = {
    "title": ParagraphStyle("title", fontName=BOLD, fontSize=20, leading=26, spaceAfter=14),
    "chapter": ParagraphStyle(
        "chapter", fontName=BOLD, fontSize=14, leading=18, spaceAfter=8, textColor=HexColor(BLUE)
    ),
    "section": ParagraphStyle("section", fontName=BOLD, fontSize=10, leading=13, spaceBefore=8, spaceAfter=3),
    "text": ParagraphStyle("text", fontName=PLAIN, fontSize=8, leading=11, spaceBefore=3, spaceAfter=3),
    "caption": ParagraphStyle("caption", fontName=BOLD, fontSize=8, leading=11, spaceBefore=6),
    "cell": ParagraphStyle("cell", fontName=PLAIN, fontSize=CELL, leading=LINE - 1),
}


@cache
def _known_letters() -> set[int]:
    """Register the fonts; and return the letters that the plain one has."""
    for name in (PLAIN, BOLD):
        pdfmetrics.registerFont(TTFont(name, Path(matplotlib.get_data_path(), "fonts", "ttf", f"{name}.ttf")))
    for name in (CHINESE, KOREAN):
        pdfmetrics.registerFont(UnicodeCIDFont(name))
    return set(pdfmetrics.getFont(PLAIN).face.charToGlyph)


def _other_font(letter: str) -> str | None:
    if ord(letter) in _known_letters() or letter > "\uffff":
        return None
    return KOREAN if "\uac00" <= letter <= "\ud7a3" else CHINESE


def _tagged(text: str) -> str:
    runs = ((font, escape("".join(run))) for font, run in groupby(text, _other_font))
    return "".join(f'<font name="{font}">{run}</font>' if font else run for font, run in runs)


def _paragraph(text: str, style: str) -> Any:
    return Paragraph(_tagged(text), STYLES[style])


class _Place(Flowable):  # type: ignore[misc]
    """The place of a picture on a page.

    It calls for the picture by a name, under which that is added when the pages are done.
    """

    def __init__(self, picture: Picture, key: str) -> None:
        super().__init__()
        self.picture, self.size, self.hAlign = picture, 72 * picture.figure.get_size_inches(), "CENTER"
        self.is_large, self.page, self.scale = self.size[0] > 72 * WIDEST_IN_THE_TEXT, 0, 1.0
        self.key = NameObject(f"/Picture{key}")

    def wrap(self, width: float, height: float) -> tuple[float, float]:
        self.scale = min(width / self.size[0], (height - 1) / self.size[1] if self.is_large else 1)
        return self.scale * self.size[0], self.scale * self.size[1]

    def draw(self) -> None:
        self.page = self.canv.getPageNumber() - 1
        self.canv.addLiteral(f"q {self.scale:.6f} 0 0 {self.scale:.6f} 0 0 cm {self.key} Do Q")


class _FirstPass(Canvas):  # type: ignore[misc]
    """The canvas of the first pass, which only finds the entries of the contents and is never kept."""


class _GridTable(Table):  # type: ignore[misc]
    """A table that is left blank in the first pass, since its cells are most of the work."""

    def draw(self) -> None:
        if not isinstance(self.canv, _FirstPass):
            super().draw()


class _Book(BaseDocTemplate):  # type: ignore[misc]
    def __init__(self, file: io.BytesIO, document: Document) -> None:
        super().__init__(file, title=f"{document.name}: {document.title}", author="", creator=document.maker)
        self._document = document
        for name, (width, height) in SHEETS.items():
            frame = Frame(MARGIN, MARGIN, width - 2 * MARGIN, height - 2 * MARGIN, 0, 0, 0, 0)
            self.addPageTemplates(PageTemplate(name, frame, self._foot, pagesize=(width, height)))

    def _foot(self, canvas: Any, _: object) -> None:
        width = self.pageTemplate.pagesize[0]
        foot = _paragraph(f"{self._document.name[:40]} · {self._document.maker} · {NOT_APPROVED}", "cell")
        foot.drawOn(canvas, MARGIN, MARGIN - 12 - foot.wrap(width - 2 * MARGIN - 25, MARGIN)[1])
        canvas.setFont(PLAIN, 8)
        canvas.drawRightString(width - MARGIN, MARGIN - 19, str(self.page))

    def afterFlowable(self, flowable: Any) -> None:
        if entry := getattr(flowable, "entry", None):
            level, text, key = entry
            self.canv.bookmarkPage(key)
            self.canv.addOutlineEntry(text, key, level)
            self.notify("TOCEntry", (level, _tagged(text), self.page, key))


def paper_of(document: Document, plotter: Plotter) -> bytes:
    """The booklet as PDF: on A4, with the lines plan and other large pictures on A3."""
    _known_letters()
    contents = TableOfContents(dotsMinLevel=0)
    contents.levelStyles = [
        ParagraphStyle(str(k), STYLES["text"], leftIndent=16 * k, spaceBefore=0, spaceAfter=0, leading=9)
        for k in (0, 1)
    ]
    story = [_paragraph(f"{document.name}: {document.title}", "title")]
    story += [
        *(flowable for part in document.front for flowable in _flowables(part, "")),
        _paragraph("Contents", "section"),
        contents,
    ]
    for number, chapter in enumerate(document.chapters, 1):
        pending: list[Any] = [_listed(f"{number}. {chapter.title}", 0, str(number))]
        sheet = None
        for count, part in enumerate(chapter.parts):
            flowables = list(_flowables(part, f"{number}-{count}"))
            wanted = _sheet_for(flowables[0])
            if wanted != sheet or wanted != "text":
                story += [NextPageTemplate(sheet := wanted), PageBreakIfNotEmpty()]
            elif isinstance(part, Subheading):
                after = chapter.parts[count + 1]
                rows = min(len(after.columns[0].cells), UNBROKEN) if isinstance(after, Grid) else 0
                story.append(CondPageBreak(0.6 * A4[1] if part.is_listed else 55 + LINE * rows))
            story, pending = story + pending + flowables, []
    file, canvases = io.BytesIO(), chain([_FirstPass], repeat(Canvas))
    _Book(file, document).multiBuild(story, canvasmaker=lambda *given, **named: next(canvases)(*given, **named))
    return _with_pictures(file, [flowable for flowable in story if isinstance(flowable, _Place)], plotter)


def _sheet_for(flowable: Any) -> str:
    if not (isinstance(flowable, _Place) and flowable.is_large):
        return "text"
    return "wide" if flowable.size[0] > 1.3 * flowable.size[1] else "tall"


def _listed(text: str, level: int, key: str) -> Any:
    heading = _paragraph(text, "section" if level else "chapter")
    heading.entry = level, text, key
    return heading


def _flowables(part: Part, key: str) -> Iterator[Any]:
    if isinstance(part, Picture):
        yield _Place(part, key)
    elif isinstance(part, Subheading):
        yield _listed(part.text, 1, key) if part.is_listed else _paragraph(part.text, "section")
    elif isinstance(part, str):
        yield _paragraph(part, "text")
    else:
        digit = pdfmetrics.stringWidth("0", PLAIN, CELL)
        for grid in part.folded((TEXT_WIDTH - 2 * PADDING) / digit, 2 * PADDING / digit):
            rows = len(grid.columns[0].cells) + len(grid.columns[0].heads)
            yield CondPageBreak(LINE * (rows if rows <= UNBROKEN else 8) + (24 if grid.caption else 0))
            if grid.caption:
                yield _paragraph(grid.caption, "caption")
            yield _table(grid)


def _width(column: GridColumn) -> float:
    def of(text: str, font: str) -> float:
        return float(pdfmetrics.stringWidth(text, font, CELL)) + CELL / 2 * sum(map(bool, map(_other_font, text)))

    longest = column.cells if column.is_text else [max(column.cells, key=len)]
    return 2 * PADDING + 0.1 + max([*(of(head, BOLD) for head in column.heads), *(of(cell, PLAIN) for cell in longest)])


def _table(grid: Grid) -> Any:
    """A grid as a table for the PDF. If it is too wide, the widest columns of text wrap."""
    widths = natural = [*map(_width, grid.columns)]
    limit = max(widths)
    while sum(widths) > TEXT_WIDTH and limit > 30:
        limit -= 2
        widths = [min(width, limit) if c.is_text else width for width, c in zip(natural, grid.columns, strict=True)]
    heads, rules = len(grid.columns[0].heads), list[tuple[Any, ...]]()
    columns = []
    for k, column in enumerate(grid.columns):
        wraps = widths[k] < natural[k]
        cells = (*column.heads, *column.cells)
        columns.append(
            [
                _paragraph(c, "cell") if (wraps and row >= heads) or any(map(_other_font, c)) else c
                for row, c in enumerate(cells)
            ]
        )
        rules.append(("ALIGN", (k, 0), (k, -1), "LEFT" if column.is_text else "RIGHT"))
        rules += [("TEXTCOLOR", (k, row), (k, row), HexColor(RED)) for row, cell in enumerate(cells) if cell in BAD]
    whole = (0, 0), (-1, -1)
    rules += [("FONT", *whole, PLAIN, CELL, LINE - 1), ("VALIGN", *whole, "TOP")]
    rules += [(f"{side}PADDING", *whole, PADDING) for side in ("LEFT", "RIGHT")]
    rules += [(f"{side}PADDING", *whole, 0.5) for side in ("TOP", "BOTTOM")]
    rules.append(("ROWBACKGROUNDS", (0, heads), (-1, -1), (None, HexColor("#eef2f7"))))
    if heads:
        last = (-1, heads - 1)
        rules += [("FONT", (0, 0), (-1, 0), BOLD, CELL, LINE - 1), ("LINEBELOW", (0, heads - 1), last, 0.5, "black")]
    rows = [list(row) for row in zip(*columns, strict=True)]
    return _GridTable(rows, widths, style=rules, repeatRows=heads, hAlign="LEFT", spaceBefore=3, spaceAfter=6)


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
