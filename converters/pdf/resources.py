"""What the pages of a PDF file share: streams, fonts and layers."""

from typing import Any

from pdfminer.pdffont import PDFFont
from pdfminer.pdfinterp import PDFResourceManager
from pdfminer.pdftypes import PDFStream
from pdfminer.psparser import LIT
from pypdf import PdfReader
from pypdf.generic import BooleanObject, NameObject, NullObject, StreamObject

from hullgeom.converters.paper.labels import Layer
from hullgeom.core.errors import InputError

# The unpacked statements of all the pages that are read, with each use of a form. More would take over ten seconds.
MOST_CONTENT_BYTES = 20_000_000
# To start a form or a run of letters, or to set a letter, takes as long as to read so many bytes.
BYTES_PER_STREAM = BYTES_PER_RUN = 200
BYTES_PER_LETTER = 20
# A font's dictionaries are never nested deeper than this.
FONT_LEVELS = 8
# The outlines of letters are not needed, and are most of a font.
FONT_OUTLINES = ("/CharProcs", "/Resources", "/FontFile3")


def entry(dictionary: Any, key: str, default: Any = None) -> Any:
    """A value in a dictionary of pypdf, with any reference followed."""
    value = dictionary.get(key) if isinstance(dictionary, dict) else None
    value = None if value is None else value.get_object()
    return default if value is None or isinstance(value, NullObject) else value


class Resources:
    """The streams, the fonts and the layers of a file. `remedy` is what the user can do if the pages hold too much."""

    def __init__(self, name: str, document: PdfReader, remedy: str) -> None:
        self._name, self._remedy, self._spent = name, remedy, 0
        self._fonts: dict[int, PDFFont] = {}
        properties = entry(document.root_object, "/OCProperties")
        view = entry(properties, "/D")
        off = _identities(entry(view, "/OFF", []))
        if entry(view, "/BaseState") == "/OFF":
            off |= _identities(entry(properties, "/OCGs", [])) - _identities(entry(view, "/ON", []))
        self._off = off

    def content(self, stream: Any) -> bytes:
        """The statements of a page or a form."""
        content: bytes = stream.get_data() if isinstance(stream, StreamObject) else b""
        self.spend(len(content) + BYTES_PER_STREAM)
        return content

    def spend(self, size: int) -> None:
        """Count work, in bytes of statements, against the limit."""
        self._spent += size
        if self._spent > MOST_CONTENT_BYTES:
            raise InputError(
                f"{self._name} holds more than {MOST_CONTENT_BYTES // 10**6} MB of drawing once unpacked, "
                f"which is the limit. {self._remedy}"
            )

    def font(self, dictionary: Any) -> PDFFont:
        """The widths and the letters of a font's codes. pdfminer knows the encodings and the standard fonts."""
        if id(dictionary) not in self._fonts:
            self._fonts[id(dictionary)] = PDFResourceManager().get_font(None, _for_pdfminer(dictionary, FONT_LEVELS))
        return self._fonts[id(dictionary)]

    def layer(self, optional: Any, outer: Layer) -> Layer:
        """The layer within an optional content group, or within a membership of several."""
        if optional is None:
            return outer
        members = entry(optional, "/OCGs", optional)
        groups = [member.get_object() for member in members] if isinstance(members, list) else [members]
        groups = [group for group in groups if entry(group, "/Name") is not None]
        are_on = [id(group) not in self._off for group in groups]
        policies = {"/AllOn": all(are_on), "/AnyOff": not all(are_on), "/AllOff": not any(are_on)}
        is_shown = not groups or policies.get(entry(optional, "/P"), any(are_on))
        return Layer((*(str(entry(group, "/Name")) for group in groups), *outer.names), outer.hidden or not is_shown)


def _identities(references: Any) -> set[int]:
    """The identities of the objects that are referred to. pypdf makes each object of a file once, and keeps it."""
    return {id(reference.get_object()) for reference in references}


def _for_pdfminer(value: Any, levels: int) -> Any:
    value = value.get_object()
    if not levels or value is None or isinstance(value, NullObject):
        return None
    if isinstance(value, dict):
        inner = {key[1:]: _for_pdfminer(item, levels - 1) for key, item in value.items() if key not in FONT_OUTLINES}
        if not isinstance(value, StreamObject):
            return inner
        return PDFStream({key: item for key, item in inner.items() if key != "Filter"}, value.get_data())
    if isinstance(value, list):
        return [_for_pdfminer(item, levels - 1) for item in value]
    if isinstance(value, NameObject):
        return LIT(value[1:])
    if isinstance(value, BooleanObject):
        return value.value
    return getattr(value, "original_bytes", value)
