"""What a row or a column of a grid stands for: a waterline, a buttock, or a named line such as the sheer."""

import re
from typing import Literal, NamedTuple

from hullgeom.converters.spreadsheet.numbers import is_length

Kind = Literal["waterline", "buttock", "named", "point", "x", "unused", "total"]
Quantity = Literal["y", "z", ""]

_WATERLINE = re.compile(r"^(?:w\.?l\.?|waterline|z)[ _]?[=:]? ?| ?(?:w\.?l\.?|waterline)$", re.I)
_BASELINE = re.compile(r"b\.?l\.?|base ?(?:line)?", re.I)
_BUTTOCK = re.compile(r"^(?:buttock|butt|btk|bt|b)\.?[ _=:]*(?=[\d.(])| ?(?:buttock|butt|btk)\.?$", re.I)
_NAMED = re.compile(
    r"sheer|deck|chine|knuckle|keel|rabbet|bottom|skeg|coaming|bilge|gunwale|\brail|profile|fair ?body|crown|poop|"
    r"forecastle|fo'?c'?s'?le|seam|plank|strake|\blap\b|half.?siding",
    re.I,
)
_UNUSED = re.compile(r"diag|bulwark|buttock|\bbutt\b", re.I)
_TOTAL = re.compile(
    r"(?:totals?|sums?|areas?|means?|average|check|s\.?m\.?|remarks?|notes?|\N{GREEK SMALL LETTER SIGMA})\b.*", re.I
)
_POSITION = re.compile(r"(?:x|stations?|positions?|dist|distance|length|location|from [af]\.?p)\b.*", re.I)
_POINT = re.compile(r"(?:point|pt|p)\.? ?\d{1,4}", re.I)
_BREADTH = re.compile(r"(?:half[ -_]?)?(?:breadth|width|beam)s?|(?<![a-z])(?:y|hb|h\.b\.|b/2)(?![a-z])", re.I)
_HEIGHT = re.compile(r"heights?|elevations?|(?<![a-z])(?:z|ht|hgt)(?![a-z])", re.I)
ON_THE_CENTRELINE = re.compile(r"keel|profile|fair ?body|rabbet|bottom|skeg|crown|cent(?:re|er)|\bc\.?l\b", re.I)


class GridLine(NamedTuple):
    """The line that a row or a column of a grid stands for.

    `text` is a waterline's height, a buttock's half-breadth, or a name. `quantity` is what the cells hold.
    """

    kind: Kind
    text: str
    quantity: Quantity = ""


def height_text(text: str) -> str:
    """A waterline's label without the words round its height."""
    return "0" if _BASELINE.fullmatch(text) else re.sub(r"[()\[\]]", "", _WATERLINE.sub("", text))


def quantity_in(text: str) -> Quantity:
    """The quantity that a heading names: "y" for half-breadths, "z" for heights, and nothing for both or neither."""
    is_breadth, is_height = bool(_BREADTH.search(text)), bool(_HEIGHT.search(text))
    return "" if is_breadth == is_height else "y" if is_breadth else "z"


def names_a_line(text: str) -> bool:
    """Whether a heading is that of a line by more than a bare number."""
    return len(text) < 60 and not is_length(text) and line_of(text, "").kind not in ("x", "total") and _is_known(text)


def _is_known(text: str) -> bool:
    return is_length(height_text(text)) or line_of(text, "").kind != "waterline"


def line_of(text: str, group: str, *, is_first_group: bool = True) -> GridLine:
    """The line of a heading, which stands in a group such as `Heights above base`. An unknown one is a waterline."""
    level = re.sub(r"[()\[\]]", "", _BUTTOCK.sub("", text))
    if is_length(text) and not re.search(r"water|\bwls?\b", group, re.I):
        is_of_heights = quantity_in(group) == "z" and not is_first_group
        return (
            GridLine("buttock", text, "z")
            if is_of_heights or "butt" in group.lower()
            else GridLine("waterline", text, "y")
        )
    if is_length(height_text(text)):
        return GridLine("waterline", height_text(text), "y")
    if is_length(level):
        return GridLine("buttock", level, "z")
    if _UNUSED.search(text):
        return GridLine("unused", text)
    if _NAMED.search(text):
        name = re.sub(
            r"[(\[].*|\bat side\b|\bat\b|\bof\b|\babove.*|[\W_]+", " ", _HEIGHT.sub("", _BREADTH.sub("", text)).lower()
        )
        return GridLine(
            "named",
            " ".join(re.sub(r"\b(?:m|mm|edge|line|side)\b", "", name).split()),
            quantity_in(text) or quantity_in(group),
        )
    kinds: dict[Kind, re.Pattern[str]] = {"point": _POINT, "total": _TOTAL, "x": _POSITION}
    return GridLine(next((kind for kind, pattern in kinds.items() if pattern.fullmatch(text)), "waterline"), text)
