"""The PDF's fonts and paragraphs. A user's text stays text, in any script."""

from functools import cache
from itertools import groupby
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

import matplotlib
from reportlab.lib.colors import HexColor
from reportlab.lib.enums import TA_CENTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.platypus import Paragraph

from hullgeom.report.plots.page_style import AMBER, BLUE

PLAIN, BOLD = "DejaVuSans", "DejaVuSans-Bold"
# Readers of PDF have these themselves.
CHINESE, KOREAN = "STSong-Light", "HYSMyeongJo-Medium"
_TEXT = ParagraphStyle("text", fontName=PLAIN, fontSize=8, leading=11, spaceBefore=3, spaceAfter=3)
_HEADING = ParagraphStyle("heading", fontName=BOLD, textColor=HexColor(BLUE))
STYLES = {
    "name": ParagraphStyle("name", fontName=BOLD, fontSize=26, leading=32, spaceAfter=4),
    "title": ParagraphStyle("title", _HEADING, fontName=PLAIN, fontSize=17, leading=22, spaceAfter=16),
    "chapter": ParagraphStyle("chapter", _HEADING, fontSize=14, leading=18, spaceAfter=8),
    "sheet": ParagraphStyle("sheet", _HEADING, fontSize=9, leading=11),
    "page": ParagraphStyle("page", _HEADING, fontSize=12, leading=15, spaceAfter=3),
    "section": ParagraphStyle("section", fontName=BOLD, fontSize=10, leading=13, spaceBefore=9, spaceAfter=3),
    "text": _TEXT,
    "caution": ParagraphStyle("caution", _TEXT, textColor=HexColor(AMBER)),
    "caption": ParagraphStyle("caption", fontName=BOLD, fontSize=8, leading=11, spaceBefore=5),
    "verdict": ParagraphStyle("verdict", fontName=BOLD, fontSize=8, leading=10, alignment=TA_CENTER),
    "foot": ParagraphStyle("foot", fontName=PLAIN, fontSize=7, leading=8.6),
}


@cache
def known_letters() -> set[int]:
    """Register the fonts; and return the letters that the plain one has."""
    for name in (PLAIN, BOLD):
        pdfmetrics.registerFont(TTFont(name, Path(matplotlib.get_data_path(), "fonts", "ttf", f"{name}.ttf")))
    for name in (CHINESE, KOREAN):
        pdfmetrics.registerFont(UnicodeCIDFont(name))
    return set(pdfmetrics.getFont(PLAIN).face.charToGlyph)


def other_font(letter: str) -> str | None:
    """The font for a letter that the plain one lacks."""
    if ord(letter) in known_letters() or letter > "\uffff":
        return None
    return KOREAN if "\uac00" <= letter <= "\ud7a3" else CHINESE


def tagged(text: str) -> str:
    """A text as the markup of a paragraph."""
    runs = ((font, escape("".join(run))) for font, run in groupby(text, other_font))
    return "".join(f'<font name="{font}">{run}</font>' if font else run for font, run in runs)


def paragraph(text: str, style: str, **changes: Any) -> Any:
    """A paragraph in one of the styles, perhaps with some changes to it."""
    return Paragraph(tagged(text), ParagraphStyle(style, STYLES[style], **changes) if changes else STYLES[style])
