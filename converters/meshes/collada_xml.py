"""The elements of a Collada file, and the numbers in them."""

import re
from urllib.parse import unquote
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from hullgeom.converters.contents import MOST_LEVELS, MOST_OBJECTS, misnamed, require_few
from hullgeom.converters.input_file import decode
from hullgeom.converters.sections.number_lines import QUOTED, line_error
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import InputError
from hullgeom.core.options import LARGEST

MOST_NESTING = 2 * MOST_LEVELS


class ColladaFile:
    """The tree of a file, without its namespaces. Entities are refused, so nothing is expanded or fetched."""

    def __init__(self, name: str, content: bytes) -> None:
        text = decode(content).strip("\0\x1a \t\r\n")
        if not text.startswith("<") or not re.search(r"<(\w+:)?COLLADA\b", text):
            raise misnamed(name, "a Collada file")
        self.name, self._depth = name, 0
        self._lines: dict[Element, int] = {}
        self._builder, self._parser = TreeBuilder(), expat.ParserCreate("utf-8")
        self._parser.buffer_text = self._parser.specified_attributes = True
        self._parser.StartElementHandler, self._parser.EndElementHandler = self._start, self._end
        self._parser.CharacterDataHandler, self._parser.EntityDeclHandler = self._builder.data, self._refuse_entity
        try:
            self._parser.Parse(text.encode(errors="replace"), True)
        except expat.ExpatError as error:
            if not re.search(r"</(\w+:)?COLLADA\s*>", text):
                raise InputError(f'{name} is truncated: it ends without "</COLLADA>". Copy it again.') from error
            raise line_error(name, error.lineno, f"the XML is damaged ({expat.ErrorString(error.code)})") from error
        self.root = self._builder.close()
        self._by_id = {(element.tag, element.get("id")): element for element in reversed(self._lines)}

    def error(self, element: Element, cause: str, remedy: str = "") -> InputError:
        """The error for a fault in an element."""
        return line_error(self.name, self._lines[element], f"<{element.tag}> {cause}", remedy)

    def target(self, element: Element, attribute: str, tag: str) -> Element:
        """The element of this file that an attribute refers to."""
        link = element.get(attribute, "")
        for key in (link.removeprefix("#"), unquote(link.removeprefix("#"))):
            if (found := self._by_id.get((tag, key))) is not None:
                return found
        raise self.error(element, f'refers to the {tag} "{link[:QUOTED]}", which is not in this file')

    def child(self, element: Element, path: str) -> Element:
        """An element that must be within another."""
        if (found := element.find(path)) is None:
            raise self.error(element, f"lacks its <{path}>")
        return found

    def reals(self, element: Element, count: int | None = None) -> Floats:
        """The numbers in an element. Some exporters write them with the decimal comma of their country."""
        try:
            values = np.array((element.text or "").replace(",", ".").split(), dtype=float)
        except ValueError as error:
            raise self.error(
                element, f"holds a value that is not a number ({str(error).rpartition(': ')[2][:QUOTED]})"
            ) from None
        if not (np.abs(values) < LARGEST).all():
            raise self.error(element, "holds a number that is not finite")
        if count is not None and len(values) != count:
            raise self.error(element, f"holds {len(values)} numbers, but needs {count}")
        return values

    def integers(self, element: Element) -> Ints:
        """The indices or the counts in an element."""
        try:
            if ((values := np.array((element.text or "").split(), dtype=np.int64)) >= 0).all():
                return values
        except (ValueError, OverflowError):
            pass
        raise self.error(element, "holds a value that is not a whole number of 0 or more")

    def count(self, element: Element, attribute: str, default: str = "") -> int:
        """An attribute that is a count or an offset."""
        if not re.fullmatch(r"\s*[0-9]{1,9}\s*", text := element.get(attribute, default)):
            raise self.error(element, f'has {attribute}="{text[:QUOTED]}", which is not a whole number')
        return int(text)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._depth += 1
        if self._depth > MOST_NESTING:
            raise InputError(f"{self.name} nests its elements more than {MOST_NESTING} deep. Explode its groups.")
        self._lines[self._builder.start(tag.rpartition(":")[2], attributes)] = self._parser.CurrentLineNumber
        require_few(self.name, len(self._lines), "elements or more", MOST_OBJECTS)

    def _end(self, tag: str) -> None:
        self._depth -= 1
        self._builder.end(tag.rpartition(":")[2])

    def _refuse_entity(self, entity: str, *_: object) -> None:
        cause = f'the XML entity "{entity[:QUOTED]}" is declared, and entities are not supported'
        raise line_error(self.name, self._parser.CurrentLineNumber, cause, "Export the model again without them.")
