"""What an SVG element takes over from those around it."""

import re
from typing import NamedTuple

from hullgeom.converters.paper.labels import Layer
from hullgeom.converters.paper.plane import Matrix, Rectangle
from hullgeom.converters.svg.elements import Element
from hullgeom.converters.svg.lengths import FONT_SIZE, length, transform
from hullgeom.converters.svg.styles import INHERITED, is_clear, paint_name


class Context(NamedTuple):
    """What an element takes over from those around it.

    The matrix leads to millimetres of paper. Layers and groups are named from the innermost outwards.
    """

    matrix: Matrix
    clip: Rectangle
    viewport: complex
    properties: dict[str, str]
    font_size: float = FONT_SIZE
    layers: tuple[str, ...] = ()
    groups: tuple[str, ...] = ()
    hidden: bool = False

    def inside(self, element: Element, properties: dict[str, str]) -> "Context":
        """The context of an element that has some properties of its own."""
        matrix, font_size, layers, groups = self.matrix, self.font_size, self.layers, self.groups
        if "transform" in properties:
            matrix = transform(properties["transform"]).then(matrix)
        if re.match(r"[\d.]", properties.get("font-size", "")):
            font_size = length(properties["font-size"], font_size, font_size=font_size)
        if element.tag == "g":
            attributes = element.attributes
            name = attributes.get("inkscape:label") or attributes.get("data-name") or attributes.get("id")
            if name and attributes.get("inkscape:groupmode") == "layer":
                layers = (name, *layers)
            elif name:
                groups = (name, *groups)
        inherited = {key: value for key, value in properties.items() if key in INHERITED and value != "inherit"}
        hidden = self.hidden or properties.get("display") == "none" or is_clear(properties.get("opacity"))
        return Context(matrix, self.clip, self.viewport, self.properties | inherited, font_size, layers, groups, hidden)

    @property
    def is_stroked(self) -> bool:
        """Whether a shape here has an outline."""
        paint = self.properties.get("stroke", "none")
        return paint not in ("none", "transparent", "") and not is_clear(self.properties.get("stroke-opacity"))

    def layer(self, kind: str) -> Layer:
        """The part of what is painted here with its "stroke" or its "fill"."""
        paint = self.properties.get(kind, "black").lower()
        if paint == "currentcolor":
            paint = self.properties.get("color", "black")
        hidden = self.hidden or self.properties.get("visibility") in ("hidden", "collapse")
        return Layer((*(self.layers or (paint_name(paint),)), *self.groups), hidden)
