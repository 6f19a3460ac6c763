"""The lengths, transforms and view boxes in the attributes of SVG, as svgelements reads them."""

from functools import lru_cache

import svgelements  # type: ignore[import-untyped]

from hullgeom.converters.paper.plane import Matrix, Rectangle

PIXELS_PER_INCH = 96
# svgelements rounds this factor. Taking its own value keeps a page that is given in millimetres exact.
PIXELS_PER_MILLIMETRE: float = svgelements.Length("1mm").value(ppi=PIXELS_PER_INCH)
# The size of a font that nothing sets, in pixels.
FONT_SIZE = 16.0
# No real length, transform or property is longer, and the libraries slow down with the square of the letters.
LONGEST_VALUE = 1000
UNITS = frozenset({"", "px", "in", "pt", "pc", "mm", "cm", "em", "ex", "%"})


def _short(text: str) -> str:
    if len(text) > LONGEST_VALUE:
        raise ValueError("the value is too long")
    return text


def length(text: str | None, whole: float, default: float = 0.0, font_size: float = FONT_SIZE) -> float:
    """A length in user units. `whole` is what a percentage refers to."""
    if text is None or text == "auto":
        return default
    given = svgelements.Length(_short(text).lower())
    if given.units == "rem":
        return float(given.amount * FONT_SIZE)
    # svgelements takes any other word for zero.
    if given.units not in UNITS or not svgelements.REGEX_LENGTH.fullmatch(text.strip().removesuffix(".")):
        raise ValueError(f"{text} is not a length")
    return float(given.value(PIXELS_PER_INCH, whole, font_size=font_size, font_height=font_size / 2))


@lru_cache(maxsize=1024)
def transform(text: str) -> Matrix:
    """The matrix of a list of transforms."""
    matrix = svgelements.Matrix(_short(text), ppi=PIXELS_PER_INCH)
    return Matrix._make(map(float, (matrix.a, matrix.b, matrix.c, matrix.d, matrix.e, matrix.f)))


def view_box(attributes: dict[str, str]) -> Rectangle | None:
    """An element's viewBox, if it has one with an area."""
    view = svgelements.Viewbox(attributes.get("viewBox", ""))
    if view.height is None or view.width <= 0 or view.height <= 0:
        return None
    return Rectangle(view.x, view.y, view.x + view.width, view.y + view.height)


def fitted(view: Rectangle, size: complex, aspect: str) -> Matrix:
    """The matrix that fits a viewBox into a width and a height, as `preserveAspectRatio` says."""
    given = (view.left, view.bottom, view.right - view.left, view.top - view.bottom)
    words = " ".join(aspect.removeprefix("defer").split())
    return transform(svgelements.Viewbox.viewbox_transform(0, 0, size.real, size.imag, *given, words or None))
