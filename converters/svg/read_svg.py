"""What an SVG file draws, in millimetres of paper.

The elements are walked here. svgelements' own walk takes 8.0 s for 150,000 short paths in 6.5 MB before a point is
taken from them, and sets no limit to the copies that `use` makes.
"""

import math
import re

from hullgeom.converters.contents import Contents, collector_paused, require_few
from hullgeom.converters.paper.linework import Linework
from hullgeom.converters.paper.plane import ENDLESS, Matrix, Rectangle, shift
from hullgeom.converters.paper.printed_sheet import Paper
from hullgeom.converters.svg.context import Context
from hullgeom.converters.svg.elements import COMMENT, MOST_ELEMENTS, MOST_NESTING, Element, elements_of
from hullgeom.converters.svg.lengths import PIXELS_PER_MILLIMETRE, fitted, length, transform, view_box
from hullgeom.converters.svg.paths import SHAPES, draw
from hullgeom.converters.svg.styles import Styles
from hullgeom.converters.svg.text import outlined_run, runs_of
from hullgeom.core.errors import InputError

DRAWN = SHAPES | {"g", "a", "svg", "switch", "use", "text", "image"}
# The letters of all attributes and texts that are read, with each copy by `use`. More would take over ten seconds.
MOST_LETTERS = 15_000_000
# What a percentage refers to in a file that gives no size, in pixels, as in a browser.
DEFAULT_VIEWPORT = complex(300, 150)
FAULTS = (ArithmeticError, LookupError, TypeError, ValueError)


def read_svg(name: str, content: bytes) -> Contents:
    """The stroked shapes and the text of an SVG file, by layer or else by colour."""
    with collector_paused():
        elements = elements_of(name, content)
        try:
            context = _page(elements[0])
        except FAULTS:
            raise InputError(
                f"{name}: the width or the height of its page is not a valid length. Export it again."
            ) from None
        paper = Paper(name, context.clip, Linework(name))
        _Painter(paper, elements).paint(elements[0], context, 0)
        return paper.contents()


def _page(root: Element) -> Context:
    """The context of the root, whose y is turned to point up. A page without a size clips nothing."""
    view = view_box(root.attributes)
    given = (root.attributes.get(key, "%").strip() for key in ("width", "height"))
    width, height = (0.0 if text.endswith("%") else length(text, 0) for text in given)
    if not (0 <= width < math.inf and 0 <= height < math.inf):
        raise ValueError("the size is out of range")
    scale, matrix, viewport = 1 / PIXELS_PER_MILLIMETRE, Matrix(), complex(width, height)
    if view is not None:
        viewport = complex(view.right - view.left, view.top - view.bottom)
        pixels = width / viewport.real or height / viewport.imag or 1
        width, height = width or pixels * viewport.real, height or pixels * viewport.imag
        matrix = fitted(view, complex(width, height), root.attributes.get("preserveAspectRatio", ""))
    page = Rectangle(0, 0, width * scale, height * scale) if width and height else ENDLESS
    return Context(matrix.then(Matrix(a=scale, d=-scale, f=height * scale)), page, viewport or DEFAULT_VIEWPORT, {})


class _Painter:
    def __init__(self, paper: Paper, elements: list[Element]) -> None:
        self._paper, self._styles = paper, Styles(paper.name, elements)
        self._by_id = {
            element.attributes["id"]: element for element in reversed(elements) if "id" in element.attributes
        }
        self._elements = self._letters = 0

    def paint(self, element: Element, outer: Context, depth: int, use: Element | None = None) -> None:
        """Paint an element with all that is in it. `use` is the element that copies it, if one does."""
        if depth > MOST_NESTING:
            raise InputError(
                f'{self._paper.name} nests its groups and "use" elements more than {MOST_NESTING} deep, '
                "or one uses itself. Unlink the clones, and save it again."
            )
        self._count(element)
        if element.tag not in DRAWN and not (element.tag == "symbol" and use):
            return
        try:
            properties = self._styles.of(element)
            context = outer.inside(element, properties)
            if "clip-path" in properties:
                context = context._replace(clip=context.clip.within(self._clip(properties["clip-path"], context)))
            if element.tag in ("svg", "symbol") and depth:
                context = _viewport(
                    element, use, context, is_clipped=properties.get("overflow") not in ("visible", "auto")
                )
            self._paint_content(element, context, depth)
        except InputError:
            raise
        except FAULTS:
            self._paper.faults += 1

    def _count(self, element: Element) -> None:
        self._elements += 1
        if element.tag != "image":
            self._letters += sum(map(len, element.attributes.values()))
        require_few(self._paper.name, self._elements, "elements or more, with their copies", MOST_ELEMENTS)
        require_few(self._paper.name, self._letters, "characters or more of path data, with their copies", MOST_LETTERS)

    def _count_within(self, element: Element) -> None:
        self._letters += len(element.text)
        for child in element.children:
            self._count(child)
            self._count_within(child)

    def _paint_content(self, element: Element, context: Context, depth: int) -> None:
        if element.tag in SHAPES:
            self._stroke(element, context)
        elif element.tag == "text":
            self._count_within(element)
            for run in runs_of(element, context, self._styles):
                self._paper.write(run)
        elif element.tag == "image":
            place = _place(element.attributes, context)
            self._paper.pictured += context.matrix.box(place).within(context.clip).area
        elif element.tag == "use":
            # Only an element of this file can be found, since nothing else is ever opened.
            link = next((value for key, value in element.attributes.items() if key.endswith("href")), "")
            target = self._by_id[link[1:] if link.startswith("#") else ""]
            place = _place(element.attributes, context)
            moved = context._replace(matrix=shift(place.left, place.bottom).then(context.matrix))
            self.paint(target, moved, depth + 1, element)
        else:
            self._paint_children(element, context, depth)

    def _paint_children(self, element: Element, context: Context, depth: int) -> None:
        children, comment = element.children, None
        if element.tag == "switch":
            self._elements += len(children)
            children = [
                child for child in children if child.tag in DRAWN and "requiredExtensions" not in child.attributes
            ]
            del children[1:]
        for child in children:
            if comment is not None and child.tag == "g" and "transform" in child.attributes:
                self._count_within(child)
                self._paper.write(outlined_run(comment, child, context.inside(child, self._styles.of(child))))
            else:
                self.paint(child, context, depth + 1)
            comment = child if child.tag == COMMENT else None

    def _stroke(self, shape: Element, context: Context) -> None:
        if context.is_stroked:
            try:
                draw(self._paper.pen, shape, context.viewport)
            finally:
                self._paper.pen.stroke(context.matrix, context.clip, context.layer("stroke"))

    def _clip(self, reference: str, context: Context) -> Rectangle:
        """The box around a clip path. One that is made of anything but shapes is taken to clip nothing."""
        found = re.match(r"url\(\s*[\"']?#([^\"')\s]+)", reference)
        path = self._by_id.get(found[1]) if found else None
        if path is None or path.attributes.get("clipPathUnits") == "objectBoundingBox":
            return ENDLESS
        self._count_within(path)
        if not path.children or any(shape.tag not in SHAPES for shape in path.children):
            return ENDLESS
        matrix, corners = transform(path.attributes.get("transform", "")).then(context.matrix), []
        for shape in path.children:
            pen = Linework(self._paper.name)
            draw(pen, shape, context.viewport)
            box = pen.box(transform(shape.attributes.get("transform", "")).then(matrix))
            if box.area:
                corners += [complex(box.left, box.bottom), complex(box.right, box.top)]
        return Rectangle.around(corners)


def _place(attributes: dict[str, str], context: Context) -> Rectangle:
    """The box that x, y, width and height give."""
    across, down = context.viewport.real, context.viewport.imag
    x, y = length(attributes.get("x"), across), length(attributes.get("y"), down)
    width, height = length(attributes.get("width"), across, across), length(attributes.get("height"), down, down)
    return Rectangle(x, y, x + width, y + height)


def _viewport(element: Element, use: Element | None, context: Context, *, is_clipped: bool) -> Context:
    """The context within an inner `svg` or a `symbol`, whose size may be set by the element that uses it."""
    sizes = {key: value for key, value in use.attributes.items() if key in ("width", "height")} if use else {}
    place = _place(element.attributes | sizes, context)
    size, matrix = complex(place.right - place.left, place.top - place.bottom), shift(place.left, place.bottom)
    if (view := view_box(element.attributes)) is not None:
        matrix = fitted(view, size, element.attributes.get("preserveAspectRatio", "")).then(matrix)
        size = complex(view.right - view.left, view.top - view.bottom)
    clip = context.clip.within(context.matrix.box(place)) if is_clipped else context.clip
    return context._replace(matrix=matrix.then(context.matrix), clip=clip, viewport=size)
