"""Check a PDF file, and hand it to a child process."""

from hullgeom.converters.child import call
from hullgeom.converters.contents import Contents, misnamed
from hullgeom.core.errors import InputError

# Readers of PDF look for the marks within so many bytes of the start and of the end.
MARK_WITHIN = 1024


def read_pdf(name: str, content: bytes, sheet: str | None = None) -> Contents:
    """The contents of the page whose number is `sheet`, or else of the one with the most curved linework."""
    if b"%PDF-" not in content[:MARK_WITHIN]:
        raise misnamed(name, "a PDF file")
    if b"%%EOF" not in content.rstrip(b"\0 \t\r\n")[-MARK_WITHIN:]:
        raise InputError(f'{name} is truncated: it ends without "%%EOF". Copy or export it again.')
    failure = InputError(f"{name} is a damaged PDF file ({{cause}}). Export the drawing again, as PDF or DXF.")
    arguments = (name, "drawing.pdf", sheet)
    contents: Contents = call("hullgeom.converters.pdf.page_choice.read", arguments, failure, {"drawing.pdf": content})
    return contents
