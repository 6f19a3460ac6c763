"""Pages of the coaster's stability booklet."""

from functools import cache
from pathlib import Path

from PIL import Image
from pypdf import PdfReader
from pypdf.generic import Destination

import hullgeom
from pictures.images import outlined, page_of
from pictures.sample_ships import LOADED, ship

# In pixels. An upright page is narrower than the other pictures, or it would be too high for a screen.
PAGE_WIDTH = 1200


@cache
def booklet() -> tuple[Path, Path]:
    """The booklet as PDF and as HTML."""
    files = Path("booklet.pdf"), Path("booklet.html")
    hullgeom.save_report(ship("coaster"), files)
    return files


def booklet_cover() -> Image.Image:
    """The first page."""
    return outlined(page_of(booklet()[0], 0, PAGE_WIDTH))


def booklet_condition() -> Image.Image:
    """The page of the loaded departure, which is found by its bookmark."""
    pdf, _ = booklet()
    reader = PdfReader(pdf)
    marks = [mark for mark in _flat(reader.outline) if str(mark.title).lower() == LOADED]
    page = reader.get_destination_page_number(marks[0]) if marks else None
    if page is None:
        raise LookupError(f'The booklet has no bookmark for the condition "{LOADED}".')
    return outlined(page_of(pdf, page, PAGE_WIDTH))


def _flat(outline: object) -> list[Destination]:
    if isinstance(outline, list):
        return [mark for entry in outline for mark in _flat(entry)]
    return [outline] if isinstance(outline, Destination) else []
