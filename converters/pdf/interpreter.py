"""pdfminer's interpreter of pages, with what it leaves out: clips, layers, opacity and limits.

PDFium is as fast, but its page objects do not tell which layers are off, nor that a statement was damaged.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

from pdfminer.pdfinterp import PDFPageInterpreter, PDFResourceManager
from pdfminer.psexceptions import PSException

from hullgeom.converters.contents import MOST_LEVELS, require_few
from hullgeom.converters.paper.labels import Layer
from hullgeom.converters.paper.linework import MOST_GIVEN_POINTS
from hullgeom.converters.paper.plane import Matrix, Rectangle
from hullgeom.converters.paper.printed_sheet import Paper
from hullgeom.converters.pdf.device import Device
from hullgeom.converters.pdf.resources import Resources, entry
from hullgeom.converters.pdf.statements import OPERATORS, statements
from hullgeom.core.errors import InputError

FAULTS = (ArithmeticError, AttributeError, LookupError, TypeError, ValueError, AssertionError, PSException)
# The standard lets a page save its state 28 times over. Programs that forget to restore it get much more.
MOST_SAVED = 100_000
# How lines look, shadings and marks change neither a curve nor a label.
PASSED_OVER = frozenset(b"w J j M d ri i CS cs sh Tr MP DP BX EX ET d0 d1".split())
# pdfminer names the method of an operator "do_" and the operator, with these signs spelt out.
SPELLING = str.maketrans({"*": "_a", '"': "_w", "'": "_q"})


class _Saved(NamedTuple):
    """What `q` saves beside pdfminer's own state."""

    clip: Rectangle
    is_stroke_clear: bool


class Interpreter(PDFPageInterpreter):
    """An interpreter that paints one page. The matrix leads to millimetres of paper."""

    device: Device

    def __init__(self, paper: Paper, shared: Resources, matrix: Matrix) -> None:
        super().__init__(PDFResourceManager(), Device(paper, shared))
        self.init_resources({})
        self.init_state(matrix)
        self._paper, self._shared = paper, shared
        self._saved: list[_Saved] = []
        self._named: Any = None
        self._depth = 0
        self._methods: dict[bytes, Callable[..., None]] = {
            operator: getattr(self, "do_" + operator.decode().translate(SPELLING))
            for operator in OPERATORS - PASSED_OVER
        }
        self._methods |= {
            b"TJ": lambda *items: self.do_TJ(list(items)),
            b"F": self.do_f,
            b"W*": self.do_W,
            b"SC": self.do_SCN,
            b"sc": self.do_scn,
        }

    def paint(self, content: bytes, named: Any) -> None:
        """Paint a page or a form. `named` is its dictionary of resources."""
        outer, self._named = self._named, named
        for operator, operands in statements(content):
            if operator in PASSED_OVER:
                continue
            if None in operands:
                self._paper.faults += 1
                continue
            try:
                self._methods[operator](*operands)
            except InputError:
                raise
            except FAULTS:
                self._paper.faults += 1
            if len(self.curpath) > MOST_GIVEN_POINTS:
                require_few(self._paper.name, len(self.curpath), "points or more on its paths", MOST_GIVEN_POINTS)
        self._named = outer

    def _resource(self, kind: str, name: Any) -> Any:
        return entry(entry(self._named, kind), name)

    def do_q(self) -> None:
        """Save the state."""
        if len(self._saved) == MOST_SAVED:
            raise InputError(
                f"{self._paper.name} nests more than {MOST_SAVED} graphics states, so it may be damaged. "
                "Export it again."
            )
        super().do_q()
        self._saved.append(_Saved(self.device.clip, self.device.is_stroke_clear))

    def do_Q(self) -> None:
        """Restore the state."""
        if self.gstack:
            super().do_Q()
            self.device.clip, self.device.is_stroke_clear = self._saved.pop()

    def do_W(self) -> None:
        """Clip by the current path, once it is painted."""
        self.device.is_clipping = True

    def do_n(self) -> None:
        """End a path without painting it. The device must see it, since it may be a clip."""
        self.do_f()

    def do_gs(self, name: Any) -> None:
        """Take the opacity of strokes from a named state."""
        if (opacity := entry(self._resource("/ExtGState", name), "/CA")) is not None:
            self.device.is_stroke_clear = not opacity

    def do_SCN(self, *operands: Any) -> None:
        """Set the colour of strokes. Its space is told by the number of its components."""
        self.graphicstate.scolor = _components(operands)

    def do_scn(self, *operands: Any) -> None:
        """Set the colour of fills and letters."""
        self.graphicstate.ncolor = _components(operands)

    def do_BDC(self, tag: Any, *properties: Any) -> None:
        """Begin marked content, which may be a layer."""
        optional = self._resource("/Properties", properties[0]) if tag == "/OC" and properties else None
        self.device.layers.append(self._shared.layer(optional, self.device.layers[-1]))

    def do_BMC(self, tag: Any) -> None:
        """Begin marked content that has no properties."""
        self.do_BDC(tag)

    def do_Tf(self, fontid: Any, fontsize: Any) -> None:
        """Choose a font. Only those that are used are opened."""
        self.textstate.font, self.textstate.fontsize = None, float(fontsize)
        self.textstate.font = self._shared.font(self._resource("/Font", fontid))

    def do__w(self, aw: Any, ac: Any, s: Any) -> None:
        """Set the spacings and a string on the next line. pdfminer stays on the same line."""
        self.do_T_a()
        super().do__w(aw, ac, s)

    def do_BI(self) -> None:
        """Place a picture that stands within the page's statements."""
        self.device.add_picture()

    def do_Do(self, xobjid_arg: Any) -> None:
        """Place a picture or a form."""
        stream = self._resource("/XObject", xobjid_arg)
        if stream is None:
            self._paper.faults += 1
        elif entry(stream, "/Subtype") == "/Image":
            self.device.add_picture()
        elif entry(stream, "/Subtype") == "/Form":
            self._paint_form(stream)

    def _paint_form(self, form: Any) -> None:
        """Paint a form, which takes over the state around it, and cannot change that state."""
        if self._depth == MOST_LEVELS:
            raise InputError(
                f"{self._paper.name} nests its form objects more than {MOST_LEVELS} deep, or a form contains itself. "
                "Export it again."
            )
        matrix = Matrix._make(map(float, entry(form, "/Matrix", Matrix())))
        clip = self.device.clip
        if (corners := entry(form, "/BBox")) is not None:
            clip = clip.within(matrix.then(self.device.matrix).box(Rectangle(*map(float, corners))))
        layers: list[Layer] = [self._shared.layer(entry(form, "/OC"), self.device.layers[-1])]
        content = self._shared.content(form)
        self.do_q()
        self.do_cm(*matrix)
        outer = self.gstack, self._saved, self.device.layers, self._depth
        self.gstack, self._saved, self.device.layers, self._depth = [], [], layers, self._depth + 1
        self.device.clip = clip
        self.paint(content, entry(form, "/Resources", self._named))
        self.gstack, self._saved, self.device.layers, self._depth = outer
        self.do_Q()


def _components(operands: tuple[Any, ...]) -> Any:
    """The numbers of a colour, without the name of a pattern."""
    return tuple(operand for operand in operands if isinstance(operand, float))
