"""The elements of an SVG file, within limits of nesting and of expansion."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from xml.parsers import expat

from hullgeom.converters.contents import MOST_LEVELS, misnamed, require_few
from hullgeom.converters.input_file import decode
from hullgeom.core.errors import InputError

# Elements in the file, and again as they are drawn, with each copy by `use`. More would take over ten seconds.
MOST_ELEMENTS = 200_000
MOST_NESTING = 2 * MOST_LEVELS
# Illustrator names its namespaces and styles by short entities. All of them together may add so many letters.
MOST_EXPANSION = 20_000_000
COMMENT = "!--"
ENDS_TOO_SOON = (
    expat.errors.codes[expat.errors.XML_ERROR_NO_ELEMENTS],
    expat.errors.codes[expat.errors.XML_ERROR_UNCLOSED_TOKEN],
    expat.errors.codes[expat.errors.XML_ERROR_PARTIAL_CHAR],
    expat.errors.codes[expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION],
)


@dataclass(slots=True, eq=False)
class Element:
    """An element of the file.

    `tag` is without its prefix, and `content` holds the children and the text between them.
    """

    tag: str
    attributes: dict[str, str]
    parent: "Element | None" = None
    content: "list[Element | str]" = field(default_factory=list)

    @property
    def children(self) -> "list[Element]":
        """The elements in this one. A comment is one too."""
        return [item for item in self.content if isinstance(item, Element)]

    @property
    def text(self) -> str:
        """The text that is directly in this element."""
        return "".join(item for item in self.content if isinstance(item, str))


def elements_of(name: str, content: bytes) -> list[Element]:
    """All the elements in the order of the file, so the first is the root."""
    text = _decoded(content).lstrip()
    if not text.startswith("<") or not re.search(r"<(\w+:)?svg\b", text):
        raise misnamed(name, "an SVG file")
    builder = _Builder(name, text.count("&"))
    parser = expat.ParserCreate("utf-8")
    parser.buffer_text = parser.specified_attributes = True
    parser.StartElementHandler, parser.EndElementHandler = builder.start, builder.end
    parser.CharacterDataHandler, parser.CommentHandler = builder.add_text, builder.add_comment
    parser.EntityDeclHandler = builder.check_entity
    try:
        parser.Parse(text.encode(errors="replace"), True)
    except expat.ExpatError as error:
        if builder.elements and builder.elements[0].tag != "svg":
            raise misnamed(name, "an SVG file") from error
        if error.code in ENDS_TOO_SOON:
            raise InputError(f'{name} is truncated: it ends without "</svg>". Copy or export it again.') from error
        cause = expat.ErrorString(error.code)
        raise InputError(f"{name}, line {error.lineno}: the XML is damaged ({cause}). Export it again.") from error
    if builder.elements[0].tag != "svg":
        raise misnamed(name, "an SVG file")
    return builder.elements


def _decoded(content: bytes) -> str:
    if declared := re.match(rb"<\?xml[^>]{0,100}encoding=[\"']([\w-]+)", content):
        with suppress(LookupError, ValueError):
            if (text := content.decode(declared[1].decode())).startswith("<"):
                return text
    return decode(content)


class _Builder:
    def __init__(self, name: str, references: int) -> None:
        self._name, self._references = name, references
        self._open: list[Element] = []
        self.elements: list[Element] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if len(self._open) == MOST_NESTING:
            raise InputError(f"{self._name} nests its elements more than {MOST_NESTING} deep. Ungroup them.")
        element = Element(tag.rpartition(":")[2], attributes, self._open[-1] if self._open else None)
        if element.parent is not None:
            element.parent.content.append(element)
        self._open.append(element)
        self.elements.append(element)
        require_few(self._name, len(self.elements), "elements or more", MOST_ELEMENTS)

    def end(self, tag: str) -> None:
        self._open.pop()

    def add_text(self, text: str) -> None:
        if self._open and (not text.isspace() or self._open[-1].tag in ("text", "tspan")):
            self._open[-1].content.append(text)

    def add_comment(self, text: str) -> None:
        if self._open and self._open[-1].attributes.get("id", "").startswith("text_"):
            self._open[-1].content.append(Element(COMMENT, {}, self._open[-1], [text]))

    def check_entity(self, entity: str, is_parameter: bool, value: str | None, *source: str | None) -> None:
        if value is None or is_parameter:
            fault = "refers to something outside the drawing"
        elif "&" in value:
            fault = "holds other entities"
        elif len(value) * self._references > MOST_EXPANSION:
            fault = f"may expand to more than {MOST_EXPANSION // 10**6} MB"
        else:
            return
        raise InputError(
            f'{self._name}: its XML entity "{entity}" {fault}, which is not allowed. Save it as plain SVG.'
        )
