"""Where a PDF page sets its letters."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from pdfminer.pdffont import PDFFont, PDFUnicodeNotDefined

from hullgeom.converters.pdf.labels import CAPITAL, KERNING, Layer, Run
from hullgeom.converters.pdf.plane import Box, Matrix, shift
from hullgeom.converters.pdf.resources import entry

# Shifts within a statement are in thousandths of the font's size.
SHIFTS_PER_SIZE = 1000
SPACE_CODE = 32
STROKED_TEXT = "AutoCAD SHX Text"
# A note that is so many times as high as wide, and has several letters, reads upwards.
UPRIGHT_NOTE = 1.5


@dataclass
class Typesetter:
    """The text state of a page. `line` and `place` are the matrices at the start of the line and at the next letter."""

    font: PDFFont | None = None
    size: float = 1.0
    letter_spacing: float = 0.0
    word_spacing: float = 0.0
    stretch: float = 1.0
    leading: float = 0.0
    rise: float = 0.0
    line: Matrix = field(default_factory=Matrix)
    place: Matrix = field(default_factory=Matrix)

    def start_at(self, matrix: Matrix) -> None:
        """Begin a line."""
        self.line = self.place = matrix

    def next_line(self, x: float, y: float) -> None:
        """Begin a line, measured from the start of the last."""
        self.start_at(shift(x, y).then(self.line))

    def runs(self, operands: list[Any], to_paper: Matrix, layer: Layer, clip: Box) -> Iterator[Run]:
        """Set strings, with the shifts between them."""
        if self.font is None or not self.size:
            return
        continues = False
        for operand in operands:
            if not isinstance(operand, bytearray):
                self._advance(-float(operand) / SHIFTS_PER_SIZE)
                continue
            for words, width, advance in self._pieces(self.font, bytes(operand)):
                matrix = Matrix(a=self.size * self.stretch, d=self.size, f=self.rise).then(self.place).then(to_paper)
                along, up = complex(matrix.a, matrix.b), complex(matrix.c, matrix.d)
                yield Run(words, complex(matrix.e, matrix.f), along, up, width, layer, clip, continues)
                self._advance(advance)
                continues = True

    def _advance(self, sizes: float) -> None:
        self.place = shift(sizes * self.size * self.stretch, 0).then(self.place)

    def _pieces(self, font: PDFFont, string: bytes) -> Iterator[tuple[str, float, float]]:
        """Letters with their width and their advance. Some programs part two labels by the spacing within a string."""
        words, advance, spacing = "", 0.0, 0.0
        for code in font.decode(string):
            try:
                words += font.to_unichr(code)
            except PDFUnicodeNotDefined:
                words += "\N{REPLACEMENT CHARACTER}"
            is_space = code == SPACE_CODE and not font.is_multibyte()
            spacing = (self.letter_spacing + (self.word_spacing if is_space else 0)) / self.size
            advance += font.char_width(code) + spacing
            if abs(spacing) > 2 * KERNING:
                yield words, advance - spacing, advance
                words, advance = "", 0.0
        if words:
            yield words, advance - spacing, advance


def stroked_text_notes(page: Any, to_paper: Matrix, clip: Box) -> Iterator[Run]:
    """AutoCAD plots its own fonts as strokes, and keeps their words in notes that cover them."""
    for reference in entry(page, "/Annots", []):
        note = reference.get_object()
        if entry(note, "/T") != STROKED_TEXT or len(corners := entry(note, "/Rect", [])) != len(Box._fields):
            continue
        words, box = str(entry(note, "/Contents", "")), to_paper.box(Box(*map(float, corners)))
        width, height = box.right - box.left, box.top - box.bottom
        if not box.area:
            continue
        if len(words) > 2 and height > UPRIGHT_NOTE * width:
            start, along, length = complex(box.right, box.bottom), 1j * width / CAPITAL, height
        else:
            start, along, length = complex(box.left, box.bottom), complex(height / CAPITAL), width
        yield Run(words, start, along, 1j * along, length / abs(along), Layer((STROKED_TEXT,), False), clip)
