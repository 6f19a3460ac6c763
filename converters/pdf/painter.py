"""Carry out the statements of a PDF page on a sheet of paper."""

from copy import copy
from dataclasses import dataclass, field
from typing import Any

from pdfminer.psexceptions import PSException

from hullgeom.converters.contents import MOST_LEVELS
from hullgeom.converters.pdf.labels import Layer
from hullgeom.converters.pdf.paper import Paper, colour_name
from hullgeom.converters.pdf.plane import Box, Matrix
from hullgeom.converters.pdf.resources import BYTES_PER_RUN, Resources, entry
from hullgeom.converters.pdf.statements import statements
from hullgeom.converters.pdf.text import Typesetter
from hullgeom.errors import InputError

BLACK = colour_name(0, 0, 0)
UNIT_SQUARE = Box(0, 0, 1, 1)
CLOSING = frozenset({b"s", b"b", b"b*"})
STROKING = CLOSING | {b"S", b"B", b"B*"}
PAINTING = STROKING | {b"f", b"F", b"f*", b"n"}
FAULTS = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError, AssertionError, PSException)
# The standard lets a page save its state 28 times over. Programs that forget to restore it get much more.
MOST_SAVED = 100_000


@dataclass
class _State:
    """What `q` saves and `Q` restores."""

    matrix: Matrix
    clip: Box
    stroke_colour: str = BLACK
    fill_colour: str = BLACK
    is_stroke_clear: bool = False
    text: Typesetter = field(default_factory=Typesetter)

    def copied(self) -> "_State":
        return _State(
            self.matrix, self.clip, self.stroke_colour, self.fill_colour, self.is_stroke_clear, copy(self.text)
        )


class Painter:
    """It keeps strokes and text, and notes how much is covered by pictures."""

    def __init__(self, paper: Paper, resources: Resources, matrix: Matrix) -> None:
        self._paper, self._pen, self._resources = paper, paper.pen, resources
        self._state = _State(matrix, paper.page)
        self._saved: list[_State] = []
        self._layers = [Layer((), False)]
        self._is_clipping = False
        self._depth = 0

    def paint(self, content: bytes, named: Any) -> None:
        """Paint a page or a form. `named` is its dictionary of resources."""
        pen = self._pen
        for operator, operands in statements(content):
            try:
                if operator == b"l":
                    x, y = operands
                    pen.line(float(x), float(y))
                elif operator == b"m":
                    x, y = operands
                    pen.move(float(x), float(y))
                elif operator in PAINTING:
                    self._finish_path(operator)
                elif operator in (b"c", b"v", b"y", b"h", b"re"):
                    self._draw(operator, [*map(float, operands)])
                elif operator.startswith((b"T", b"'", b'"', b"BT")):
                    self._set_text(operator, operands, named)
                else:
                    self._change_state(operator, operands, named)
            except InputError:
                raise
            except FAULTS:
                self._paper.faults += 1

    def _draw(self, operator: bytes, numbers: list[float]) -> None:
        match operator, len(numbers):
            case b"c", 6:
                self._pen.curve(*numbers)
            case b"v", 4:
                self._pen.curve(*self._pen.place, *numbers)
            case b"y", 4:
                self._pen.curve(*numbers, *numbers[2:])
            case b"re", 4:
                self._pen.rectangle(*numbers)
            case b"h", _:
                self._pen.close()
            case _:
                self._paper.faults += 1

    def _finish_path(self, operator: bytes) -> None:
        state, clip = self._state, self._state.clip
        if self._is_clipping:
            state.clip, self._is_clipping = clip.within(self._pen.box(state.matrix)), False
        if operator in CLOSING:
            self._pen.close()
        if operator in STROKING and not state.is_stroke_clear:
            self._pen.stroke(state.matrix, clip, self._layer(state.stroke_colour))
        else:
            self._pen.discard()

    def _layer(self, colour: str) -> Layer:
        layer = self._layers[-1]
        return layer if layer.names else Layer((colour,), layer.hidden)

    def _change_state(self, operator: bytes, operands: list[Any], named: Any) -> None:
        state = self._state
        match operator:
            case b"q":
                if len(self._saved) == MOST_SAVED:
                    raise InputError(f"{self._paper.name} nests more than {MOST_SAVED} states. Export it again.")
                self._saved.append(state.copied())
            case b"Q" if self._saved:
                self._state = self._saved.pop()
            case b"cm":
                state.matrix = _matrix(operands).then(state.matrix)
            case b"W" | b"W*":
                self._is_clipping = True
            case b"G" | b"RG" | b"K" | b"SC" | b"SCN":
                state.stroke_colour = _colour(operands)
            case b"g" | b"rg" | b"k" | b"sc" | b"scn":
                state.fill_colour = _colour(operands)
            case b"gs":
                if (opacity := entry(_resource(named, "/ExtGState", operands[0]), "/CA")) is not None:
                    state.is_stroke_clear = not opacity
            case b"BMC" | b"BDC":
                optional = _resource(named, "/Properties", operands[1]) if operands[:1] == ["/OC"] else None
                self._layers.append(self._resources.layer(optional, self._layers[-1]))
            case b"EMC" if len(self._layers) > 1:
                self._layers.pop()
            case b"BI":
                self._add_picture()
            case b"Do":
                self._add_object(_resource(named, "/XObject", operands[0]), named)

    def _set_text(self, operator: bytes, operands: list[Any], named: Any) -> None:
        state, text = self._state, self._state.text
        match operator:
            case b"BT":
                text.start_at(Matrix())
            case b"Tm":
                text.start_at(_matrix(operands))
            case b"Td":
                text.next_line(*map(float, operands))
            case b"TD":
                text.leading = -float(operands[1])
                text.next_line(*map(float, operands))
            case b"T*" | b"'":
                text.next_line(0, -text.leading)
            case b'"':
                text.word_spacing, text.letter_spacing = float(operands.pop(0)), float(operands.pop(0))
                text.next_line(0, -text.leading)
            case b"Tf":
                text.font, text.size = None, float(operands[1])
                text.font = self._resources.font(_resource(named, "/Font", operands[0]))
            case b"Tc":
                text.letter_spacing = float(operands[0])
            case b"Tw":
                text.word_spacing = float(operands[0])
            case b"Tz":
                text.stretch = float(operands[0]) / 100
            case b"TL":
                text.leading = float(operands[0])
            case b"Ts":
                text.rise = float(operands[0])
        if operator in (b"Tj", b"TJ", b"'", b'"'):
            for run in text.runs(operands, state.matrix, self._layer(state.fill_colour), state.clip):
                self._resources.spend(BYTES_PER_RUN)
                self._paper.write(run)

    def _add_picture(self) -> None:
        self._paper.pictured += self._state.matrix.box(UNIT_SQUARE).within(self._state.clip).area

    def _add_object(self, stream: Any, named: Any) -> None:
        if stream is None:
            self._paper.faults += 1
        elif entry(stream, "/Subtype") == "/Image":
            self._add_picture()
        elif entry(stream, "/Subtype") == "/Form":
            self._add_form(stream, named)

    def _add_form(self, form: Any, named: Any) -> None:
        if self._depth == MOST_LEVELS:
            raise InputError(
                f"{self._paper.name} nests its forms more than {MOST_LEVELS} deep, or one holds itself. "
                "Export it again."
            )
        state = self._state.copied()
        state.matrix = _matrix(entry(form, "/Matrix", Matrix())).then(state.matrix)
        if (corners := entry(form, "/BBox")) is not None:
            state.clip = state.clip.within(state.matrix.box(Box(*map(float, corners))))
        layer = self._resources.layer(entry(form, "/OC"), self._layers[-1])
        content = self._resources.content(form)
        outer = self._state, self._saved, self._layers, self._depth
        self._state, self._saved, self._layers, self._depth = state, [], [layer], self._depth + 1
        self.paint(content, entry(form, "/Resources", named))
        self._state, self._saved, self._layers, self._depth = outer


def _resource(named: Any, kind: str, name: str) -> Any:
    return entry(entry(named, kind), name)


def _matrix(numbers: Any) -> Matrix:
    return Matrix._make(map(float, numbers))


def _colour(operands: list[Any]) -> str:
    """The name of a colour in grey, RGB or CMYK. A pattern counts as black."""
    match [float(each) for each in operands if isinstance(each, bytes)]:
        case [grey]:
            return colour_name(grey, grey, grey)
        case [red, green, blue]:
            return colour_name(red, green, blue)
        case [cyan, magenta, yellow, black]:
            return colour_name(*((1 - ink) * (1 - black) for ink in (cyan, magenta, yellow)))
    return BLACK
