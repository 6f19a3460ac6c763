"""The numbers, lengths and transforms in the attributes of SVG."""

import math
import re

from hullgeom.converters.pdf.plane import Box, Matrix, shift

NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
PIXELS_PER_INCH = 96
PIXELS_PER = {
    "": 1,
    "px": 1,
    "in": PIXELS_PER_INCH,
    "pt": PIXELS_PER_INCH / 72,
    "pc": PIXELS_PER_INCH / 6,
    "mm": PIXELS_PER_INCH / 25.4,
    "cm": PIXELS_PER_INCH / 2.54,
}
# The size of a font that nothing sets, in pixels.
FONT_SIZE = 16.0
_LENGTH = re.compile(rf"\s*({NUMBER.pattern})\s*([a-zA-Z%]*)\s*")
_TRANSFORM = re.compile(r"\b([a-zA-Z]+)\s*\(([^()]*)\)")
_ALIGNMENTS = {"Min": 0.0, "Mid": 0.5, "Max": 1.0}


def numbers_in(text: str) -> list[float]:
    """All the numbers in a list."""
    return [*map(float, NUMBER.findall(text))]


def length(text: str | None, whole: float, default: float = 0.0, font_size: float = FONT_SIZE) -> float:
    """A length in user units. `whole` is what a percentage refers to."""
    if text is None or text == "auto":
        return default
    if (found := _LENGTH.fullmatch(text)) is None:
        raise ValueError(f"{text} is not a length")
    unit = found[2].lower()
    factor = PIXELS_PER.get(unit) or {"%": whole / 100, "em": font_size, "ex": font_size / 2, "rem": FONT_SIZE}[unit]
    return float(found[1]) * factor


def transform(text: str) -> Matrix:
    """The matrix of a list of transforms."""
    matrix = Matrix()
    for kind, arguments in _TRANSFORM.findall(text):
        matrix = _step(kind, numbers_in(arguments)).then(matrix)
    return matrix


def _step(kind: str, numbers: list[float]) -> Matrix:
    match kind, numbers:
        case "matrix", _:
            return Matrix._make(numbers)
        case "translate", [x]:
            return shift(x, 0)
        case "translate", [x, y]:
            return shift(x, y)
        case "scale", [_] | [_, _]:
            return Matrix(a=numbers[0], d=numbers[-1])
        case "rotate", [degrees]:
            cosine, sine = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
            return Matrix(cosine, sine, -sine, cosine)
        case "rotate", [degrees, x, y]:
            return shift(-x, -y).then(_step(kind, [degrees])).then(shift(x, y))
        case "skewX", [degrees]:
            return Matrix(c=math.tan(math.radians(degrees)))
        case "skewY", [degrees]:
            return Matrix(b=math.tan(math.radians(degrees)))
    raise ValueError(f"{kind} is not a transform")


def view_box(attributes: dict[str, str]) -> Box | None:
    """An element's viewBox, if it has one with an area."""
    match numbers_in(attributes.get("viewBox", "")):
        case [x, y, width, height] if width > 0 and height > 0:
            return Box(x, y, x + width, y + height)
    return None


def fitted(view: Box, size: complex, aspect: str) -> Matrix:
    """The matrix that fits a viewBox into a width and a height, as `preserveAspectRatio` says."""
    width, height = view.right - view.left, view.top - view.bottom
    across, down = size.real / width, size.imag / height
    if "none" not in aspect:
        across = down = max(across, down) if "slice" in aspect else min(across, down)
    found = re.search(r"x(Min|Mid|Max)Y(Min|Mid|Max)", aspect)
    x, y = (_ALIGNMENTS[each] for each in (found.groups() if found else ("Mid", "Mid")))
    spare = complex(x * (size.real - across * width), y * (size.imag - down * height))
    return shift(-view.left, -view.bottom).then(Matrix(across, 0, 0, down, spare.real, spare.imag))
