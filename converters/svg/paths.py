"""Draw the paths and the basic shapes of SVG with a pen. fontTools parses the path data.

svgelements takes 3.6 s for 6 MB of paths where fontTools takes 1.0 s, and 0.2 ms for each circle, so the basic shapes
are drawn here, with fontTools' arcs.
"""

import cmath
import math
import re

from fontTools.pens.basePen import BasePen  # type: ignore[import-untyped]
from fontTools.svgLib.path.arc import EllipticalArc  # type: ignore[import-untyped]
from fontTools.svgLib.path.parser import parse_path  # type: ignore[import-untyped]

from hullgeom.converters.paper.linework import Linework
from hullgeom.converters.svg.elements import Element
from hullgeom.converters.svg.lengths import length

Point = tuple[float, float]

SHAPES = frozenset({"path", "line", "polyline", "polygon", "rect", "circle", "ellipse"})
# A Bézier curve over this angle strays from its arc by 4e-6 of the radius. Over fontTools' right angle it is 3e-4.
ARC_STEP = math.pi / 4
# fontTools passes over these without a word.
_FOREIGN = re.compile(r"[^MLHVCSQTAZEmlhvcsqtaze\d\s,.+-]")
# fontTools reads "05" and "5.e1" as two numbers each. The first group spares arcs, in which "01" is two flags.
_PADDING = re.compile(r"([Aa][\d\s,.eE+-]*)|0(?<![\d.]0)0*(?=\d)|\.(?=[eE])")


def draw(pen: Linework, element: Element, viewport: complex) -> None:
    """Draw a shape in its own axes. If its data are damaged, what comes before the fault is drawn."""
    attributes = element.attributes

    def point(x: str, y: str) -> Point:
        return length(attributes.get(x), viewport.real), length(attributes.get(y), viewport.imag)

    match element.tag:
        case "path" if attributes.get("d", "none") != "none":
            _follow(pen, attributes["d"])
        case "polyline" | "polygon" if points := attributes.get("points", "").strip():
            _follow(pen, f"M{points}Z" if element.tag == "polygon" else f"M{points}")
        case "line":
            start, end = point("x1", "y1"), point("x2", "y2")
            pen.move(*start)
            pen.line(*end)
        case "circle":
            radius = length(attributes.get("r"), abs(viewport) / math.sqrt(2))
            _ellipse(pen, *point("cx", "cy"), radius, radius)
        case "ellipse":
            _ellipse(pen, *point("cx", "cy"), *point("rx", "ry"))
        case "rect":
            radii = point("rx" if "rx" in attributes else "ry", "ry" if "ry" in attributes else "rx")
            _rectangle(pen, *point("x", "y"), *point("width", "height"), *radii)


def _follow(pen: Linework, data: str) -> None:
    foreign = _FOREIGN.search(data)
    sound = data[: foreign.start()] if foreign else data
    parse_path(_PADDING.sub(r"\1", sound), _PathPen(pen), arc_class=_FineArc)
    if foreign:
        raise ValueError("a letter is no command")


def _arc_to(pen: Linework, across: float, down: float, end: Point) -> None:
    """Draw the shorter arc, clockwise on the page, of an ellipse along the axes."""
    _FineArc(complex(*pen.place), across, down, 0, False, True, complex(*end)).draw(_PathPen(pen))


def _ellipse(pen: Linework, x: float, y: float, across: float, down: float) -> None:
    if across > 0 and down > 0:
        pen.move(x + across, y)
        _arc_to(pen, across, down, (x - across, y))
        _arc_to(pen, across, down, (x + across, y))


def _rectangle(pen: Linework, left: float, top: float, width: float, height: float, across: float, down: float) -> None:
    """Draw a rectangle. `across` and `down` are the radii of its corners."""
    if width <= 0 or height <= 0:
        return
    right, bottom = left + width, top + height
    is_rounded = across > 0 and down > 0
    across, down = (min(across, width / 2), min(down, height / 2)) if is_rounded else (0, 0)
    pen.move(left + across, top)
    for side_end, corner_end in (
        ((right - across, top), (right, top + down)),
        ((right, bottom - down), (right - across, bottom)),
        ((left + across, bottom), (left, bottom - down)),
        ((left, top + down), (left + across, top)),
    ):
        pen.line(*side_end)
        if is_rounded:
            _arc_to(pen, across, down, corner_end)


class _PathPen(BasePen):  # type: ignore[misc]
    """Our pen by the names that fontTools calls. The base class makes quadratic curves cubic."""

    def __init__(self, pen: Linework) -> None:
        super().__init__()
        self._pen = pen

    def _moveTo(self, point: Point) -> None:
        self._pen.move(*point)

    def _lineTo(self, point: Point) -> None:
        self._pen.line(*point)

    def _curveToOne(self, first: Point, second: Point, end: Point) -> None:
        self._pen.curve(*first, *second, *end)

    def _closePath(self) -> None:
        self._pen.close()


class _FineArc(EllipticalArc):  # type: ignore[misc]
    """An elliptical arc that is drawn in fine steps.

    fontTools finds the centre and the angles, in axes in which the ellipse is a unit circle.
    """

    def draw(self, pen: _PathPen) -> None:
        end = (self.target_point.real, self.target_point.imag)
        if not self._parametrize():
            pen.lineTo(end)
            return
        count = max(math.ceil(abs(self.theta_arc) / ARC_STEP), 1)
        step, turn = self.theta_arc / count, cmath.rect(1, self.angle)
        handle = 4j / 3 * math.tan(step / 4)

        def placed(on_circle: complex) -> Point:
            point = self.center_point + on_circle
            point = turn * complex(point.real * self.rx, point.imag * self.ry)
            return point.real, point.imag

        for number in range(1, count + 1):
            before, after = cmath.rect(1, self.theta1 + step * (number - 1)), cmath.rect(1, self.theta1 + step * number)
            last = end if number == count else placed(after)
            pen.curveTo(placed(before * (1 + handle)), placed(after * (1 - handle)), last)
