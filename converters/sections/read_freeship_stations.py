"""Read the listing of stations that FREE!ship and DELFTship export: segments of points under each station's x."""

import re

from hullgeom.converters.given_lines import GivenLines
from hullgeom.converters.sections.listed_stations import (
    MOST_CURVES_AT_A_STATION,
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
from hullgeom.geometry.axes import FileAxes
from hullgeom.geometry.lines import KNUCKLE, UNMARKED

# The words are those of the program's language, so a line is known by its form: "Station :2,000", "Segment 1".
_LABELLED = re.compile(r'"?[^\W\d][^:]*:(.*)')
_SEGMENT = re.compile(r'[\s",;]*[^\W\d][^:\d]*\d+[\s",;]*')
_RULE = re.compile(r'[-=_\s",;]+')


def read_freeship_stations(name: str, text: str, axes: FileAxes) -> GivenLines:
    """The half sections of a listing, without what stands on the deck."""
    require_few_lines(name, text)
    lines, stations = NumberLines(name, text, has_decimal_commas=uses_decimal_commas(text)), []
    while lines.ahead() and not _LABELLED.match(lines.ahead()):
        lines.text()
    is_ruled_off = []
    while lines.ahead():
        x, start = _value(lines, 'the start of a station, such as "Station :2.500"'), lines.number
        count = lines.count(_value(lines, "the number of segments"), "segments", MOST_CURVES_AT_A_STATION, least=0)
        curves = []
        while _SEGMENT.fullmatch(lines.ahead()):
            lines.text()
            curves.append(_points(lines))
        is_ruled_off.append(bool(lines.ahead()) and not _LABELLED.match(lines.ahead()))
        if is_ruled_off[-1] and not _RULE.fullmatch(line := lines.text()):
            raise lines.error(f'"{line[:QUOTED]}" is not a point, a segment or a station')
        if (found := sum(map(bool, curves))) != count:
            raise lines.error(f"the station at x = {x:g} has {found} of its {count} segments")
        stations.append(ListedStation(x, curves, start))
    if len(stations) > 1 and all(is_ruled_off[:-1]) and not is_ruled_off[-1]:
        cause = "the file ends before the line of dashes that closes each of its stations"
        raise lines.error(cause, "It is cut off: copy or export it again.")
    note = format_note(
        "FREE!ship's or DELFTship's listing of stations", axes, "Each segment gives y and z for one side of the hull."
    )
    return lines_of_stations(name, stations, axes, [note], may_have_houses=True)


def _value(lines: NumberLines, what: str) -> float:
    found = _LABELLED.match(line := lines.text(what))
    if not found or (value := number_in(found[1].strip(' \t";,'))) is None:
        raise lines.error(f'"{line[:QUOTED]}" is not {what}')
    return value


def _points(lines: NumberLines) -> list[ListedPoint]:
    """The points of a segment. A word after one, such as "(knuckle)", marks a knuckle."""
    points = []
    while leading_numbers(lines.words(lines.ahead())):
        (y, z), rest = lines.fields(2, "a point, with a half-breadth and a height")
        if leading_numbers(rest):
            raise lines.error("a point has more than its two numbers")
        points.append(ListedPoint(y, z, KNUCKLE if rest else UNMARKED, lines.number))
    return points
