"""What a sheet holds beside its offsets. Nothing with numbers is left out without being named."""

from collections.abc import Iterable
from typing import NamedTuple

from hullgeom.converters.offsets.blocks import Block, GridLabel
from hullgeom.converters.spreadsheet.cells import Row, Worksheet, quoted
from hullgeom.converters.spreadsheet.leftovers import MOST_NAMED
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold

A_LAYOUT = (
    'A table of offsets has a header such as "x, WL 0 m, WL 1.5 m, WL 3 m", and below it a row for each station, such '
    'as "10, 2.1, 3.4, 3.5". A list of points has the header "x, y, z".'
)
NO_HEADER = (
    "the numbers have no header, so their stations and waterlines are not known. "
    "Add a header or, if they are half-breadths alone, give --stations-at and --waterlines-at."
)


class NoTableError(InputError):
    """A sheet or a block holds no offsets, as opposed to offsets with a fault in them."""


class PassedOver(NamedTuple):
    """Some cells that were not used. Without a `doubt`, which says why and what to do, they are plainly no offsets."""

    place: str
    doubt: str = ""


UNKNOWN = "If they are offsets, put them in the table, under a heading such as WL 2 or Deck height."
CONTOUR = (
    "Stem and stern contours are not read from the table. Give them in files of their own, with --stem or --stern."
)


def for_its_subject(place: str, subject: frozenset[str]) -> PassedOver:
    """Cells that a word such as `Total` or `Contour` marks as no offsets."""
    return PassedOver(place, CONTOUR if "contour" in subject else "")


def place_of_a_label(sheet: Worksheet, label: GridLabel, *, is_a_row: bool) -> str:
    """A row or a column, with its label."""
    place = f"row {label.cell[0].number}" if is_a_row else f"column {sheet.letters(label.cell[1])}"
    return f"{place} ({quoted(label.text)})" if label.text else place


def place_of_a_block(sheet: Worksheet, block: Block, what: str = "") -> str:
    """The range of a block's cells, with what it is or else its title."""
    if not (block.down_side and block.along_top):
        return f"row {block.header[0].number}"
    cells = [
        block.cell(side, top) for side in block.down_side[:: len(block.down_side) - 1 or 1] for top in block.along_top
    ]
    rows, columns = [row.number for row, _ in cells], [column for _, column in cells]
    title = block.titles[-1].text if block.titles else block.corner
    corners = f"{sheet.letters(min(columns))}{min(rows)} to {sheet.letters(max(columns))}{max(rows)}"
    return f"cells {corners} ({what or quoted(title)})" if what or title else f"cells {corners}"


def place_of_a_row(row: Row) -> str:
    """A row, with its first cell."""
    return f"row {row.number} ({quoted(next(filter(None, row.cells)))})"


def passed_over_findings(sheet: Worksheet, passed: Iterable[PassedOver]) -> list[Finding]:
    """A note of all that is plainly no offsets, and a warning for each kind of doubt."""
    places: dict[str, list[str]] = {}
    for place, doubt in passed:
        places.setdefault(doubt, []).append(place)
    return [
        Finding(
            "table-layout", "warning", f"{sheet.name}: these numbers were left out: {fold(named, MOST_NAMED)}. {doubt}"
        )
        if doubt
        else Finding(
            "table-layout",
            "note",
            f"{sheet.name}: these cells are not offsets, and were ignored: {fold(named, MOST_NAMED)}.",
        )
        for doubt, named in places.items()
    ]
