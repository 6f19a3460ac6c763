"""Read blocks of points, one for each station: PIAS's frames, DELFTship's stations in space, and plain ones."""

import math
import re
from dataclasses import replace
from itertools import groupby

import numpy as np

from hullgeom.converters.given_lines import GivenLines
from hullgeom.converters.offsets.stated_figures import StatedParticulars
from hullgeom.converters.offsets.station_names import StationName
from hullgeom.converters.offsets.station_positions import is_customary, place_stations
from hullgeom.converters.offsets.table_options import TableOptions
from hullgeom.converters.sections.block_heads import HEAD_WITH_X, Numbered, heads_of, unit_in
from hullgeom.converters.sections.listed_stations import ListedPoint, ListedStation, format_note, lines_of_stations
from hullgeom.converters.sections.number_lines import QUOTED, line_error, require_few_lines
from hullgeom.converters.sections.point_blocks import (
    IN_ONE_PLANE,
    BlockLine,
    LineKind,
    PointBlock,
    PointBlocks,
    columns_in,
    point_blocks,
)
from hullgeom.converters.spreadsheet.cells import Row, Worksheet
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold
from hullgeom.core.load_options import LoadOptions
from hullgeom.geometry.axes import METRES_PER, FileAxes
from hullgeom.geometry.lines import KNUCKLE, SMOOTH, UNMARKED
from hullgeom.geometry.loft.batten import turns_of
from hullgeom.geometry.wireframe.wires import Wireframe

# A frame of more points than this, all of them marked, is a curve that a program has divided into straight lines.
# Only its turns of this size are knuckles.
MOST_CHINES, REAL_KNUCKLE = 12, math.radians(15)
# A last section that stops off the centreline below this share of its neighbour's height may have lost its points.
STOPS_SHORT = 0.8


def read_point_blocks(name: str, text: str, axes: FileAxes, options: LoadOptions) -> GivenLines:
    """The sections of the blocks. Those that are only numbered are placed as the stations of a table are."""
    require_few_lines(name, text)
    if (file := point_blocks(text)) is None:
        raise InputError(
            f"{name} starts as blocks of points, but goes on as something else. "
            "Keep only the points and their headings."
        )
    if file.strays:
        raise _stray_error(name, file.strays[0], file.width)
    has_x = file.has_x_in_each_point
    has_marks = file.width == (4 if has_x else 3)
    if file.width == 4 and not has_x:
        raise InputError(f"{name}: the x of the points changes within most blocks. List one station in each block.")
    heads = heads_of(name, file)
    order, unit = _columns(name, file, has_x=has_x), _unit(file) or heads.unit or heads.unit_of_x
    # A unit that stands at the x alone, as in "x = 12.5 m" over points in millimetres, holds for the x alone.
    factor = METRES_PER[heads.unit_of_x] / METRES_PER[unit] if heads.unit_of_x and unit else 1.0
    if heads.unit_of_x and axes.unit and not _unit(file):
        factor = METRES_PER[heads.unit_of_x] / axes.unit
    places = _places_of_points(name, file) if has_x else [x * factor for x in heads.places]
    places, on_the_places = _placed(
        name, places, heads.numbered, TableOptions.of(options, axes), METRES_PER[unit or "m"]
    )
    is_marked = has_marks and any(line.values[-1] for block in file.blocks for line in block.points)
    stations = [
        ListedStation(x, [_points(name, block, order, has_marks=has_marks, is_marked=is_marked)], _start(block))
        for x, block in zip(places, file.blocks, strict=True)
    ]
    is_pias = heads.is_like_pias and has_marks and not has_x
    stations = [station for station in stations if station.curves[0]]
    if not is_pias:
        stations = _with_segments_together(stations)
    assumed = f"Its columns were taken as {', '.join(order)}{' and a knuckle mark' if has_marks else ''}."
    if steps := [f"{x:g}" for x, group in groupby(station.x for station in stations) if len(list(group)) > 1]:
        assumed += f" The two sections at x = {fold(steps)} were taken as a step."
    called = "PIAS's frames" if is_pias else "blocks of points, one for each station"
    findings = [format_note(called, axes, assumed, unit), *on_the_places, *_cut_off(stations)]
    is_delftship = has_x and any(line.is_a_knuckle for line in file.lines)
    lines = lines_of_stations(name, stations, axes, findings, unit=unit, may_have_houses=is_delftship)
    lines = replace(lines, unit=METRES_PER[unit] if unit else None)
    y = [point.y for station in stations for curve in station.curves for point in curve]
    if isinstance(lines.sections, Wireframe) and min(y) * max(y) >= 0 and not (is_pias or is_delftship):
        message = (
            "The sections lie beside the centreline, and were mirrored about it as those of a multihull. "
            "If they go round one whole hull, measure y from its middle."
        )
        return replace(lines, findings=(*lines.findings, Finding("table-layout", "warning", message)))
    return lines


def _placed(
    name: str, figures: list[float], numbered: Numbered, options: TableOptions, unit: float
) -> tuple[list[float], list[Finding]]:
    """The x of each block in the file's unit, from the figure in its head."""
    is_to_be_placed = numbered == "yes" or (numbered == "perhaps" and options.lpp and is_customary(np.array(figures)))
    if is_to_be_placed and not (options.lpp or options.stations_at):
        raise InputError(
            f"{name}: the stations are numbered, but have no positions. Give --lpp or --stations-at. {HEAD_WITH_X}"
        )
    if is_to_be_placed or options.stations_at:
        distinct = list(dict.fromkeys(figures))
        names = [StationName(f"{n:g}", (Row(0, []), 0), frozenset({"station"}), n) for n in distinct]
        placed = place_stations(Worksheet(name, []), names, options, StatedParticulars())
        x = dict(zip(distinct, np.array(placed.x, dtype=float) / (options.unit or unit), strict=True))
        return [float(x[figure]) for figure in figures], placed.findings
    if numbered == "no":
        return figures, []
    message = (
        f"The numbers in the headings of the blocks, {figures[0]:g} to {figures[-1]:g}, were taken as their x. "
        f"If they are station or frame numbers, give --stations-at. {HEAD_WITH_X}"
    )
    return figures, [Finding("table-layout", "warning", message)]


def _start(block: PointBlock) -> int:
    return (block.head or block.points)[0].number


def _stray_error(name: str, line: BlockLine, width: int) -> InputError:
    if line.kind is LineKind.DAMAGED and line.words:
        return line_error(name, line.number, f'"{line.words[0][:QUOTED]}" is not a number')
    cause = f'"{line.text[:QUOTED]}" is neither a point of {width} numbers nor the heading of a station'
    return line_error(name, line.number, cause, "Correct it, or start it with # if it is a remark.")


def _columns(name: str, file: PointBlocks, *, has_x: bool) -> str:
    """The coordinates in the order of the columns."""
    named = [line for line in (*file.titles, *file.lines) if line.kind is LineKind.COLUMNS]
    orders = [columns_in(line.text).replace("x", "") for line in named]
    for line, order in zip(named, orders, strict=True):
        if order != orders[0]:
            raise line_error(name, line.number, "the columns change their order", "Keep one order in all blocks.")
    return ("x" if has_x else "") + (orders[0] if orders else "yz")


def _unit(file: PointBlocks) -> str | None:
    """The unit that the titles of the columns name, or else a title that speaks of all lengths."""
    for line in (*file.titles, *file.lines):
        if line.kind is LineKind.COLUMNS and (unit := unit_in(line.text)):
            return unit
    titles = (line.text for line in file.titles if re.search("unit|dimension|offset|coordinate|all", line.text, re.I))
    return next(filter(None, map(unit_in, titles)), None)


def _places_of_points(name: str, file: PointBlocks) -> list[float]:
    """The x that the points of each block share."""
    columns = [np.array([line.values[0] for line in block.points] or [np.nan]) for block in file.blocks]
    places = [float(np.sort(column)[len(column) // 2]) for column in columns]
    near = IN_ONE_PLANE * (np.nanmax(places) - np.nanmin(places))
    for x, block in zip(places, file.blocks, strict=True):
        for line in block.points:
            if abs(line.values[0] - x) > near:
                raise line_error(name, line.number, f"x = {line.values[0]:g} differs from its station's x = {x:g}")
    return places


def _points(name: str, block: PointBlock, order: str, *, has_marks: bool, is_marked: bool) -> list[ListedPoint]:
    points = []
    for line in block.points:
        mark = KNUCKLE if line.is_a_knuckle else UNMARKED
        if has_marks and line.values[-1] not in (0, 1):
            raise line_error(name, line.number, f"the mark of a knuckle is {line.values[-1]:g}, and must be 1 or 0")
        if is_marked:
            mark = KNUCKLE if line.values[-1] else SMOOTH
        points.append(ListedPoint(line.values[order.index("y")], line.values[order.index("z")], mark, line.number))
    if len(points) > MOST_CHINES and all(point.mark == KNUCKLE for point in points[1:-1]):
        turns = np.abs(turns_of(np.array([point[:2] for point in points]))[1])
        return [
            p._replace(mark=KNUCKLE if turn > REAL_KNUCKLE else UNMARKED) for p, turn in zip(points, turns, strict=True)
        ]
    return points


def _cut_off(stations: list[ListedStation]) -> list[Finding]:
    """A warning if the file seems to end in the middle of a section."""
    if len(stations) < 2:
        return []
    before, last = ([point for curve in station.curves for point in curve] for station in stations[-2:])
    keel, top = min(point.z for point in before), max(point.z for point in before)
    if len(last) >= len(before) or not last[-1].y or max(point.z for point in last) > keel + STOPS_SHORT * (top - keel):
        return []
    message = (
        f"The last section stops at z = {last[-1].z:g} in line {last[-1].line}, but the one before it reaches "
        f"{top:g}. Check that the file is not cut off."
    )
    return [Finding("suspect-offset", "warning", message)]


def _with_segments_together(stations: list[ListedStation]) -> list[ListedStation]:
    """The blocks at one x as one station, unless they are the two sections of a step."""
    in_order = sorted(stations, key=lambda station: station.x)
    groups = [list(group) for _, group in groupby(in_order, key=lambda station: station.x)]
    # Two shells at most stations are an outer and an inner one.
    has_steps = 2 * sum(map(_is_a_step, groups)) < len(groups)
    together = []
    for group in groups:
        if has_steps and _is_a_step(group):
            together += group
        else:
            together.append(group[0]._replace(curves=[station.curves[0] for station in group]))
    return sorted(together, key=lambda station: station.line)


def _is_a_step(group: list[ListedStation]) -> bool:
    """Whether two blocks each start or end on the centreline, and share most of the height of the lower."""
    curves = [station.curves[0] for station in group]
    if len(curves) != 2 or any(curve[0].y and curve[-1].y for curve in curves):
        return False
    lows, highs = ([pick(point.z for point in curve) for curve in curves] for pick in (min, max))
    return min(highs) - max(lows) > min(high - low for low, high in zip(lows, highs, strict=True)) / 2 > 0
