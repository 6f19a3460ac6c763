"""The words that AutoCAD keeps beside the letters that it plots as strokes."""

from collections.abc import Iterator
from typing import Any

from hullgeom.converters.paper.labels import CAPITAL, Layer, LetterRun
from hullgeom.converters.paper.plane import Matrix, Rectangle
from hullgeom.converters.pdf.resources import entry

STROKED_TEXT = "AutoCAD SHX Text"
# A note that is so many times as high as wide, and has several letters, reads upwards.
UPRIGHT_NOTE = 1.5


def stroked_text_notes(page: Any, to_paper: Matrix, clip: Rectangle) -> Iterator[LetterRun]:
    """The words in AutoCAD's notes on a page.

    AutoCAD plots its own fonts as strokes, and keeps their words in notes that cover them.
    """
    for reference in entry(page, "/Annots", []):
        note = reference.get_object()
        if entry(note, "/T") != STROKED_TEXT or len(corners := entry(note, "/Rect", [])) != len(Rectangle._fields):
            continue
        words, box = str(entry(note, "/Contents", "")), to_paper.box(Rectangle(*map(float, corners)))
        width, height = box.right - box.left, box.top - box.bottom
        if not box.area:
            continue
        if len(words) > 2 and height > UPRIGHT_NOTE * width:
            start, along, length = complex(box.right, box.bottom), 1j * width / CAPITAL, height
        else:
            start, along, length = complex(box.left, box.bottom), complex(height / CAPITAL), width
        yield LetterRun(words, start, along, 1j * along, length / abs(along), Layer((STROKED_TEXT,), False), clip)
