"""Draw the paths and the basic shapes of SVG with a pen."""

import cmath
import math
import re

from hullgeom.converters.pdf.linework import Linework
from hullgeom.converters.svg.tree import Element
from hullgeom.converters.svg.values import NUMBER, length, numbers_in

SHAPES = frozenset({"path", "line", "polyline", "polygon", "rect", "circle", "ellipse"})
# A Bézier curve over this angle strays from its arc by 4e-6 of the radius.
ARC_STEP = math.pi / 4
ARGUMENTS = {"M": 2, "L": 2, "H": 1, "V": 1, "C": 6, "S": 4, "Q": 4, "T": 2, "A": 7}
_COMMAND = re.compile(r"([MLHVCSQTAZmlhvcsqtaz])([^MLHVCSQTAZmlhvcsqtaz]*)")
_FOREIGN = re.compile(r"[^MLHVCSQTAZEmlhvcsqtaze\d\s,.+-]")
# The two flags of an arc need nothing between them and what follows.
_FLAGS = (3, 4)
_FLAG, _ARC_NUMBER = re.compile(r"[\s,]*([01])"), re.compile(rf"[\s,]*({NUMBER.pattern})")


def draw(pen: Linework, element: Element, viewport: complex) -> None:
    """Draw a shape in its own axes. If its data are damaged, what comes before the fault is drawn."""
    attributes = element.attributes

    def point(x: str, y: str) -> complex:
        return complex(length(attributes.get(x), viewport.real), length(attributes.get(y), viewport.imag))

    match element.tag:
        case "path":
            _Path(pen).follow(attributes.get("d", ""))
        case "polyline" | "polygon":
            if points := attributes.get("points", "").strip():
                _Path(pen).follow(f"M{points}Z" if element.tag == "polygon" else f"M{points}")
        case "line":
            start, end = point("x1", "y1"), point("x2", "y2")
            pen.move(start.real, start.imag)
            pen.line(end.real, end.imag)
        case "circle":
            radius = length(attributes.get("r"), abs(viewport) / math.sqrt(2))
            _ellipse(pen, point("cx", "cy"), complex(radius, radius))
        case "ellipse":
            _ellipse(pen, point("cx", "cy"), point("rx", "ry"))
        case "rect":
            radii = point("rx" if "rx" in attributes else "ry", "ry" if "ry" in attributes else "rx")
            _rectangle(pen, point("x", "y"), point("width", "height"), radii)


def _ellipse(pen: Linework, centre: complex, radii: complex) -> None:
    if radii.real > 0 and radii.imag > 0:
        start = centre + radii.real
        pen.move(start.real, start.imag)
        _arc(pen, centre, radii, 1, 0, math.tau, start)


def _rectangle(pen: Linework, corner: complex, size: complex, radii: complex) -> None:
    if size.real <= 0 or size.imag <= 0:
        return
    if radii.real <= 0 or radii.imag <= 0:
        pen.rectangle(corner.real, corner.imag, size.real, size.imag)
        return
    radii = complex(min(radii.real, size.real / 2), min(radii.imag, size.imag / 2))
    for quarter in range(4):
        turn = 1j**quarter
        centre = corner + size / 2 + _stretched((1 + 1j) * turn, size / 2 - radii)
        start = centre + _stretched(turn, radii)
        (pen.line if quarter else pen.move)(start.real, start.imag)
        _arc(pen, centre, radii, 1, quarter * math.pi / 2, math.pi / 2, centre + _stretched(1j * turn, radii))
    pen.close()


def _stretched(point: complex, factors: complex) -> complex:
    return complex(point.real * factors.real, point.imag * factors.imag)


def _curve(pen: Linework, first: complex, second: complex, end: complex) -> None:
    pen.curve(first.real, first.imag, second.real, second.imag, end.real, end.imag)


def _arc(
    pen: Linework, centre: complex, radii: complex, turn: complex, start: float, sweep: float, end: complex
) -> None:
    """An arc of an ellipse whose first axis points along `turn`. It finishes exactly at `end`."""
    count = max(math.ceil(abs(sweep) / ARC_STEP), 1)
    handle = 4j / 3 * math.tan(sweep / count / 4)
    for k in range(count):
        before, after = (cmath.rect(1, start + sweep * step / count) for step in (k, k + 1))
        on_circle = before * (1 + handle), after * (1 - handle), after
        first, second, last = (centre + turn * _stretched(each, radii) for each in on_circle)
        _curve(pen, first, second, end if k == count - 1 else last)


def _arc_numbers(text: str) -> list[float]:
    numbers: list[float] = []
    place = 0
    while found := (_FLAG if len(numbers) % ARGUMENTS["A"] in _FLAGS else _ARC_NUMBER).match(text, place):
        numbers.append(float(found[1]))
        place = found.end()
    return numbers


class _Path:
    def __init__(self, pen: Linework) -> None:
        self._pen = pen
        self._place = self._start = self._handle = 0j
        self._last = ""

    def follow(self, data: str) -> None:
        foreign = None if data == "none" else _FOREIGN.search(data)
        for found in _COMMAND.finditer(data, 0, foreign.start() if foreign else len(data)):
            self._pen.require_few()
            letter, text = found.groups()
            if (command := letter.upper()) == "Z":
                self._pen.close()
                self._place, self._last = self._start, command
                continue
            numbers, count = _arc_numbers(text) if command == "A" else numbers_in(text), ARGUMENTS[command]
            for k in range(0, len(numbers) - count + 1, count):
                if command == "A":  # A few letters may give two dozen points.
                    self._pen.require_few()
                self._step(command, numbers[k : k + count], 0j if letter.isupper() else self._place)
                command = "L" if command == "M" else command
            if len(numbers) % count:
                raise ValueError("a command lacks numbers")
        if foreign:
            raise ValueError("a letter is no command")

    def _step(self, command: str, numbers: list[float], origin: complex) -> None:
        if command == "H":
            end = complex(origin.real + numbers[0], self._place.imag)
        elif command == "V":
            end = complex(self._place.real, origin.imag + numbers[0])
        else:
            end = origin + complex(numbers[-2], numbers[-1])
        if command in "LHV":
            self._pen.line(end.real, end.imag)
        elif command == "M":
            self._pen.move(end.real, end.imag)
            self._start = end
        elif command == "A":
            self._arc_to(numbers, end)
        else:
            self._curve_to(command, numbers, origin, end)
        self._place, self._last = end, command

    def _curve_to(self, command: str, numbers: list[float], origin: complex, end: complex) -> None:
        if command in "CQ":
            first = origin + complex(numbers[0], numbers[1])
        else:
            is_smooth = self._last in (("C", "S") if command == "S" else ("Q", "T"))
            first = 2 * self._place - self._handle if is_smooth else self._place
        if command in "CS":
            self._handle = origin + complex(numbers[-4], numbers[-3])
            _curve(self._pen, first, self._handle, end)
        else:
            self._handle = first
            _curve(self._pen, (self._place + 2 * first) / 3, (end + 2 * first) / 3, end)

    def _arc_to(self, numbers: list[float], end: complex) -> None:
        """The centre is found where the ellipse is a unit circle. Radii that are too small grow until they reach."""
        across, down, degrees, is_large, is_positive = numbers[:5]
        if not across or not down or end == self._place:
            self._pen.line(end.real, end.imag)
            return
        radii, turn = complex(abs(across), abs(down)), cmath.rect(1, math.radians(degrees))
        half = _stretched((self._place - end) / 2 / turn, complex(1 / radii.real, 1 / radii.imag))
        if abs(half) > 1:
            radii, half = radii * abs(half), half / abs(half)
        side = 1j if is_large == is_positive else -1j
        centre = side * half * math.sqrt(max(1 / abs(half) ** 2 - 1, 0))
        start = cmath.phase(half - centre)
        sweep = (cmath.phase(-half - centre) - start) % math.tau
        middle = (self._place + end) / 2 + turn * _stretched(centre, radii)
        _arc(self._pen, middle, radii, turn, start, sweep if is_positive else sweep - math.tau, end)
