"""The figures that a sheet states: its table of particulars, its spacings and the scale of its print."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from hullgeom.converters.contents import Text
from hullgeom.converters.lines_plan.read.words import NUMBER, UNIT_OR_MARK, number_of, plain, unit_of

# No ship is longer, in metres, so a greater length without a unit is in millimetres. A spacing is less than the second.
LONGEST_SHIP, WIDEST_SPACING = 600, 40
# A value stands in one of the next cells to the right of its name, within so many heights of the text.
MOST_CELLS, FURTHEST_CELL = 4, 60
# Text that is wrapped goes on within so many of its heights below.
NEXT_LINE = 2.5
MOST_TRIED = 40

_MOULDED = r"(?:moulded|molded|mld\.?)"
_SPACED = r"(?:spacing|spaced(?: at)?|intervals?)"
_NAMES = {
    "length": r"l[ ._]?o\.?a\.?|length,? (?:over ?all|o\.?a\.?)|overall length|eslora total|总长",
    "lpp": r"l[ ._]?p\.?p\.?|l[ ._]?b\.?p\.?|length,? (?:b\.?p\.?|p\.?p\.?|(?:between|betw?\.?) perp\w*\.?)|垂线间长",
    "breadth": rf"(?:{_MOULDED} )?(?:breadth|beam)(?:,? (?:{_MOULDED}|over ?all|max\w*\.?))?|^b(?:mld|oa)?(?= ?[=:(\[])"
    r"|manga|型宽",
    "depth": rf"(?:{_MOULDED} )?depth(?:,? {_MOULDED})?(?: to \w+ deck)?|^[dh](?= ?[=:(\[])|puntal|型深",
    "draft": rf"(?:design )?(?:draft|draught)(?:,? (?:{_MOULDED}|design))?|^t(?= ?[=:(\[])|calado|吃水",
    "volume": r"(?:displace\w+ volume|volume of displacement)",
    "block": r"block co\w+\.?|c_?b\b|方形系数",
    "station_spacing": rf"(?:stations?|sections?|ordinates?) {_SPACED}|站距",
    "waterline_spacing": rf"(?:water ?lines?|wl) {_SPACED}",
    "buttock_spacing": rf"buttocks? {_SPACED}",
}
_PRINT_SCALE = re.compile(r"(?<![\d:.])1 ?: ?(\d{1,4}(?:[.,]\d)?)(?![\d:])")
# Texts stand in one row if their middles are less than so many of their heights above or below each other.
ONE_ROW = 0.6


@dataclass(frozen=True)
class StatedFigures:
    """The figures that a sheet states, in metres and m³.

    Each is None where the sheet is silent. `print_scale` is 100 for 1:100.
    """

    length: float | None = None
    lpp: float | None = None
    breadth: float | None = None
    depth: float | None = None
    draft: float | None = None
    volume: float | None = None
    block: float | None = None
    station_spacing: float | None = None
    waterline_spacing: float | None = None
    buttock_spacing: float | None = None
    print_scale: float | None = None


def particulars_of(texts: Sequence[Text]) -> StatedFigures:
    """The figures that the texts state.

    Each value follows its name: in the same text, in the cells to the right, or on the next line.
    """
    worded = [text for text in texts if not re.fullmatch(r"[-\d.,\s]*", text.words)]
    lines = [(plain(line), text) for text in worded for line in text.words.splitlines()]
    values = {key: _stated(key, lines, texts) for key in _NAMES}
    scales = {number_of(found[1]) for line, _ in lines if (found := _PRINT_SCALE.search(line))}
    return StatedFigures(**values, print_scale=scales.pop() if len(scales) == 1 else None)


def _stated(key: str, lines: list[tuple[str, Text]], texts: Sequence[Text]) -> float | None:
    name = rf"(?<!half[ -])(?<![a-z])(?:{_NAMES[key]})"
    first_word = re.compile(name.replace(f" {_SPACED}", r"\b"))
    # A symbol or a unit may stand between the name and the value: "Length overall (LOA) [m] = 63.2".
    between = rf"(?:[ .:=]|[(\[](?P<first>{UNIT_OR_MARK})[)\]]|[(\[][^\d)\]]{{0,10}}[)\]]|\)|\b(?:l\w\w|[bdhtv]|cb)\b)*"
    statement = re.compile(
        rf"{name}{between}(?P<number>{NUMBER})(?![-/\d])(?![.,]\d) ?(?P<unit>{UNIT_OR_MARK})?(?: ?(?P<inches>\d+)\")?"
    )
    for line, text in [pair for pair in lines if first_word.search(pair[0])][:MOST_TRIED]:
        for words in _continuations(line, text, texts, wraps=key.endswith("spacing")):
            found = statement.search(plain(words))
            if found and number_of(found["number"]) > 0:
                return _in_metres(key, found)
    return None


def _continuations(line: str, text: Text, texts: Sequence[Text], *, wraps: bool) -> Iterator[str]:
    yield line
    offsets = (np.array([other.middle for other in texts]) - text.middle) / max(text.height, 1e-300)
    in_the_row = np.flatnonzero(
        (np.abs(offsets[:, 1]) < ONE_ROW) & (offsets[:, 0] > 0) & (offsets[:, 0] < FURTHEST_CELL)
    )
    cells = [texts[k].words for k in in_the_row[np.argsort(offsets[in_the_row, 0])][:MOST_CELLS]]
    if len(cells) > 1 and unit_of(plain(cells[0])):
        cells = [cells[1], cells[0]]
    if len(text.words.splitlines()) == 1:
        yield " ".join([line, *cells])
    if wraps:
        is_below = (
            (offsets[:, 1] < -ONE_ROW) & (offsets[:, 1] > -2 * NEXT_LINE) & (np.abs(offsets[:, 0]) < len(line) / 2)
        )
        below = np.flatnonzero(is_below)
        yield " ".join([text.words, *(texts[k].words for k in below[np.argsort(-offsets[below, 1])])])


def _in_metres(key: str, found: re.Match[str]) -> float | None:
    number, unit = number_of(found["number"]), unit_of(found["unit"] or found["first"])
    if key == "block":
        return number if number <= 1 else None
    if key == "volume":
        return number * (unit or 1) ** 3
    if unit is not None:
        return (number + int(found["inches"] or 0) / 12) * unit
    return number / 1000 if number > (WIDEST_SPACING if key.endswith("spacing") else LONGEST_SHIP) else number
