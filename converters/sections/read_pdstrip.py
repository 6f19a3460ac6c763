"""Read the offsets of PDStrip: wetted sections in Fortran's free format, with x forward, y to port and z up."""

import re
from itertools import pairwise

import numpy as np

from hullgeom.converters.given_lines import GivenLines
from hullgeom.converters.offsets.limits import MOST_OFFSETS, MOST_POINTS_IN_A_CURVE, MOST_SECTIONS, require_few_offsets
from hullgeom.converters.sections.listed_stations import (
    ListedPoint,
    ListedStation,
    format_note,
    lines_of_stations,
)
from hullgeom.converters.sections.number_lines import (
    QUOTED,
    NumberLines,
    leading_numbers,
    number_in,
    require_few_lines,
    uses_decimal_commas,
)
from hullgeom.core.findings import Finding, fold
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.lines import UNMARKED

# A section's end within this share of the draft from the highest point of all is on the waterline.
ON_THE_WATERLINE = 2e-3

_REPEATED = re.compile(r"(\d{1,9})\*(.+)")


class _FreeFormat:
    """Fortran's list-directed input. A record starts on a new line, and goes on over as many as it needs."""

    def __init__(self, lines: NumberLines) -> None:
        self._lines = lines
        self._words: list[str] = []

    def word(self, what: str) -> str:
        while not self._words:
            self._words = self._lines.words(self._lines.text(what))[::-1]
        word = self._words.pop()
        if repeated := _REPEATED.fullmatch(word):
            word, more = repeated[2], int(repeated[1]) - 1
            if more > 0:
                self._words.append(f"{more}*{word}")
        return word

    def number(self, what: str) -> float:
        if (value := number_in((word := self.word(what)).removesuffix("/"))) is None:
            raise self._lines.error(f'"{word[:QUOTED]}" is not a number, but {what} is expected there')
        return value

    def count(self, what: str, most: int, least: int = 1) -> int:
        value = self.number(f"the number of {what}")
        if value < least or value % 1:
            remedy = "Check this number, and the number of points of the section before."
            raise self._lines.error(f"{value:g} is not a valid number of {what}", remedy)
        return self._lines.count(value, what, most, least)

    def end_record(self) -> bool:
        """Pass over the rest of the line, as Fortran does, and tell whether that begins with a number."""
        rest, self._words = self._words, []
        return bool(rest) and number_in(rest[-1].rpartition("*")[2]) is not None


def read_pdstrip(name: str, text: str, axes: FileAxes) -> GivenLines:
    """The sections below the waterline."""
    require_few_lines(name, text)
    lines = NumberLines(name, text, has_decimal_commas=uses_decimal_commas(text))
    file = _FreeFormat(lines)
    count = file.count("sections", MOST_SECTIONS)
    is_symmetric = file.word("T or F").lstrip(".")[:1].upper() == "T"
    file.number("the reference draft")
    file.end_record()
    stations, points = [], 0
    for k in range(count):
        stations.append(_station(file, lines, f"section {k + 1} of {count}"))
        points += sum(map(len, stations[-1].curves))
        require_few_offsets(name, points, MOST_OFFSETS, "points or more")
    findings = _on_the_waterline(stations, axes, is_symmetric=is_symmetric)
    if leading_numbers(lines.words(lines.ahead())):
        lines.text()
        message = (
            f"The numbers from line {lines.number} on were left out, as PDStrip does, since the first line counts "
            f"{count} sections. Raise that count if they belong to the hull."
        )
        findings.append(Finding("left-out", "warning", message))
    return lines_of_stations(name, stations, axes, findings, is_whole=not is_symmetric)


def _station(file: _FreeFormat, lines: NumberLines, which: str) -> ListedStation:
    """A section. It has no shell from the point of each gap to the next point."""
    x, start = file.number(f"the x of {which}"), lines.number
    count = file.count("points", MOST_POINTS_IN_A_CURVE)
    gaps = sorted({file.count("a point before a gap", count) for _ in range(file.count("gaps", count, least=0))})
    file.end_record()
    y = [(file.number(f"y {k + 1} of {count} of {which}"), lines.number) for k in range(count)]
    z = [file.number(f"z {k + 1} of {count} of {which}") for k in range(count)]
    if file.end_record():
        remedy = f"Check the number of points in line {start}."
        raise lines.error(f"more numbers follow the {count} points of the section at x = {x:g}", remedy)
    points = [ListedPoint(across, up, UNMARKED, line) for (across, line), up in zip(y, z, strict=True)]
    curves = [points[first:stop] for first, stop in pairwise([0, *gaps, count])]
    return ListedStation(x, [curve for curve in curves if len(curve) > 1] or curves, start)


def _on_the_waterline(stations: list[ListedStation], axes: FileAxes, *, is_symmetric: bool) -> list[Finding]:
    """The note on the format, and warnings if the waterline is not level or not above z = 0."""
    heights = [point.z for station in stations for curve in station.curves for point in curve]
    keel, water = min(heights), max(heights)
    low, high = sorted(axes.apply(np.array([(0, 0, keel), (0, 0, water)]), axes.unit or 1.0)[:, 2].tolist())
    assumed = (
        f"It has {'half' if is_symmetric else 'whole'} sections up to the waterline at z = {high:.5g} m, "
        "so the hull has no freeboard."
    )
    findings = [format_note("PDStrip's offsets", axes, assumed)]
    if low + high < 0:
        message = (
            f"The hull lies between z = {low:.5g} and {high:.5g} m, and drafts are measured from z = 0. "
            f"To measure them from the keel, give --origin 0,0,{low + axes.origin[2]:.6g}."
        )
        findings.append(Finding("table-layout", "warning", message))
    short = []
    for station in stations:
        first, *_, last = [point for curve in station.curves for point in curve] * 2
        is_submerged = last.y == 0 if is_symmetric else first[:2] == last[:2]
        if not is_submerged and water - last.z > ON_THE_WATERLINE * (water - keel):
            short.append(f"{station.x:g} (line {station.line})")
    if short:
        message = (
            f"The sections at x = {fold(short)} end below the highest point, z = {water:g}, which PDStrip refuses. "
            "Look for a mistyped height."
        )
        findings.append(Finding("suspect-offset", "warning", message))
    return findings
