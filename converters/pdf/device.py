"""Put what pdfminer's interpreter paints on a sheet of paper."""

from collections.abc import Sequence
from typing import Any

from pdfminer.pdfdevice import PDFTextDevice
from pdfminer.pdffont import PDFFont, PDFUnicodeNotDefined
from pdfminer.pdfinterp import PDFGraphicState, PDFResourceManager, PDFTextState

from hullgeom.converters.paper.labels import KERNING, LONGEST_LABEL, Layer, LetterRun
from hullgeom.converters.paper.plane import Matrix, Rectangle
from hullgeom.converters.paper.printed_sheet import Paper, colour_name
from hullgeom.converters.pdf.resources import BYTES_PER_LETTER, BYTES_PER_RUN, Resources

UNIT_SQUARE = Rectangle(0, 0, 1, 1)
# Some programs part two labels by the spacing within one string. A gap of so many font sizes is no kerning.
PARTING_GAP = 2 * KERNING


class Device(PDFTextDevice):
    """A device for pdfminer that keeps strokes and text, and notes how much is covered by pictures."""

    def __init__(self, paper: Paper, shared: Resources) -> None:
        super().__init__(PDFResourceManager())
        self._paper, self._shared = paper, shared
        self.matrix, self.clip = Matrix(), paper.page
        self.layers = [Layer((), False)]
        self.is_clipping = self.is_stroke_clear = False
        self._runs: list[LetterRun] = []
        self._is_in_string = False

    def set_ctm(self, ctm: Sequence[float]) -> None:
        """Take the matrix that leads to the paper."""
        self.ctm = self.matrix = Matrix._make(ctm)

    def end_tag(self) -> None:
        """Leave marked content."""
        if len(self.layers) > 1:
            self.layers.pop()

    def add_picture(self) -> None:
        """Add the area that a picture covers. A picture fills the unit square."""
        self._paper.pictured += self.matrix.box(UNIT_SQUARE).within(self.clip).area

    def paint_path(
        self, graphicstate: PDFGraphicState, stroke: bool, fill: bool, evenodd: bool, path: Sequence[Any]
    ) -> None:
        """Keep a path if it is stroked, and its box if it clips."""
        pen, clip = self._paper.pen, self.clip
        is_kept = stroke and not self.is_stroke_clear
        if is_kept or self.is_clipping:
            self._follow(path)
        if self.is_clipping:
            self.clip, self.is_clipping = clip.within(pen.box(self.matrix)), False
        if is_kept:
            pen.stroke(self.matrix, clip, self._layer(graphicstate.scolor))
        else:
            pen.discard()

    def _follow(self, path: Sequence[Any]) -> None:
        pen = self._paper.pen
        for operator, *numbers in path:
            match operator:
                case "l":
                    pen.line(*numbers)
                case "m":
                    pen.move(*numbers)
                case "c":
                    pen.curve(*numbers)
                case "v" if pen.is_drawing:
                    pen.curve(*pen.place, *numbers)
                case "y":
                    pen.curve(*numbers, *numbers[2:])
                case "h":
                    pen.close()
                case _:
                    self._paper.faults += 1

    def _layer(self, colour: Any) -> Layer:
        layer = self.layers[-1]
        return layer if layer.names else Layer((_colour_name(colour),), layer.hidden)

    def render_string(self, textstate: PDFTextState, seq: Any, ncs: Any, graphicstate: PDFGraphicState) -> None:
        """Set the strings of one statement, with the shifts between them."""
        self._runs = []
        for item in seq:
            self._is_in_string = False
            super().render_string(textstate, [item], ncs, graphicstate)
            if self._is_in_string:  # pdfminer leaves out the spacing after the last letter.
                x, y = textstate.linematrix
                textstate.linematrix = (x + textstate.charspace * textstate.scaling / 100, y)
        for run in self._runs:
            self._paper.write(run)

    def render_char(
        self,
        matrix: Sequence[float],
        font: PDFFont,
        fontsize: float,
        scaling: float,
        rise: float,
        cid: int,
        ncs: Any,
        graphicstate: PDFGraphicState,
    ) -> float:
        """Add a letter to its run, and return its advance."""
        self._shared.spend(BYTES_PER_LETTER)
        try:
            letter = font.to_unichr(cid)
        except PDFUnicodeNotDefined:
            letter = "\N{REPLACEMENT CHARACTER}"
        a, b, c, d, e, f = matrix
        along, up, width = fontsize * scaling * complex(a, b), fontsize * complex(c, d), font.char_width(cid)
        start = complex(e, f) + rise * complex(c, d)
        last = self._runs[-1] if self._is_in_string and len(self._runs[-1].words) < LONGEST_LABEL else None
        if last is not None and along and abs(gap := (start - last.end) / along) <= PARTING_GAP:
            self._runs[-1] = last._replace(words=last.words + letter, width=last.width + gap.real + width)
        else:
            self._shared.spend(BYTES_PER_RUN)
            layer = self._layer(graphicstate.ncolor)
            self._runs.append(LetterRun(letter, start, along, up, width, layer, self.clip, continues=bool(self._runs)))
        self._is_in_string = True
        return width * fontsize * scaling


def _colour_name(colour: Any) -> str:
    """The name of a colour in grey, RGB or CMYK. A pattern counts as black."""
    match colour:
        case float(grey) | (grey,):
            return colour_name(grey, grey, grey)
        case (red, green, blue):
            return colour_name(red, green, blue)
        case (cyan, magenta, yellow, black):
            return colour_name(*((1 - ink) * (1 - black) for ink in (cyan, magenta, yellow)))
    return colour_name(0, 0, 0)
