"""From the grids of a sheet to sections: each station and line is placed, and then each cell is read."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hullgeom.converters.offsets.blocks import Cell
from hullgeom.converters.offsets.cell_kinds import is_no_hull
from hullgeom.converters.offsets.cross_checks import (
    on_a_stated_breadth,
    on_fractions,
    on_the_keel,
    stray_buttocks,
)
from hullgeom.converters.offsets.grid_choice import SheetBlocks
from hullgeom.converters.offsets.grid_lines import HeadedLine, mean_of
from hullgeom.converters.offsets.limits import MOST_OFFSETS, require_few_offsets
from hullgeom.converters.offsets.passed_over import PassedOver, passed_over_findings
from hullgeom.converters.offsets.shaping import Offset, sections_of
from hullgeom.converters.offsets.stated_figures import stated_in
from hullgeom.converters.offsets.station_names import StationName
from hullgeom.converters.offsets.station_positions import on_unplaced_stations, place_stations
from hullgeom.converters.offsets.table_notes import BEAMS, FULL_BREADTHS, on_ratios
from hullgeom.converters.offsets.table_options import TableOptions
from hullgeom.converters.offsets.table_units import (
    USUAL_BUTTOCK,
    USUAL_DEPTH,
    Proportioner,
    on_a_borrowed_unit,
)
from hullgeom.converters.offsets.vocabulary import BREADTHS, phrase_of
from hullgeom.converters.offsets.waterline_heights import (
    WaterlineName,
    are_only_counted,
    place_waterlines,
    with_the_design_waterline,
)
from hullgeom.converters.spreadsheet.cells import Worksheet, quoted
from hullgeom.converters.spreadsheet.numbers import NumberReader
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.geometry.lines import Section

STRAY_BUTTOCK = (
    "The waterlines do not agree with these buttocks at the half-breadths in their headings. "
    "If the headings are only buttock numbers, write each half-breadth with its unit, such as Buttock 1.5 m."
)


class GridSections(NamedTuple):
    """The sections of a grid in metres and in its own axes, and its length between perpendiculars if it states one."""

    sections: list[Section]
    findings: list[Finding]
    lpp: float | None
    unit: float | None


class _CellPoint(NamedTuple):
    """What a cell gives, with NaN for what it does not. Its station goes by its key."""

    station: float | str
    line: HeadedLine
    cell: Cell
    y: float
    z: float


def read_grid(sheet: Worksheet, blocks: SheetBlocks, options: TableOptions) -> GridSections:
    """The sections that a sheet's blocks give."""
    return _GridReader(sheet, blocks, options).read()


class _GridReader:
    def __init__(self, sheet: Worksheet, blocks: SheetBlocks, options: TableOptions) -> None:
        self._sheet, self._options, self._titles, self._notes = sheet, options, blocks.titles, blocks.notes
        self._grids, self._passed, self._findings = blocks.chosen()
        count = sum(len(grid.stations) * len(grid.lines) for grid in self._grids)
        require_few_offsets(sheet.name, count, MOST_OFFSETS, "offsets")
        firsts: dict[object, HeadedLine] = {}
        for line in (line for grid in self._grids for line in grid.lines):
            firsts.setdefault(line.key, line)
        self._lines = list(firsts.values())
        self._stated = stated_in((*sheet.rows, *sheet.comments), self._lines[0].unit)
        self._proportions = Proportioner(is_forced=options.unit is not None)

    def read(self) -> GridSections:
        sheet, options = self._sheet, self._options
        names = self._stations()
        places = place_stations(sheet, names, options, self._stated)
        points = list(self._points())
        x = {name.key: at for name, at in zip(names, places.x, strict=True) if at is not None}
        self._require_distinct(names, x)
        with_hull = {point.station for point in points if point.y > 0}
        unplaced = [name for name in names if name.key not in x]
        self._findings += places.findings + on_unplaced_stations(sheet, [n for n in unplaced if n.key in with_hull])
        self._passed += [
            PassedOver(f"{sheet.cell(*n.cell)} ({quoted(n.text)})") for n in unplaced if n.key not in with_hull
        ]
        offsets = self._offsets([point for point in points if point.station in x], x, places.unit)
        offsets = self._without_stray_buttocks(offsets)
        widest = float(np.nanmax([0, *(offset.y for offset in offsets)]))
        self._findings += on_a_stated_breadth(sheet.name, widest, self._stated.breadth)
        self._findings += on_fractions(sheet.name, offsets) + self._proportions.findings
        self._findings += self._on_the_words(was_reversed=places.is_reversed)
        if not (options.unit or phrase_of(self._grids[0].block.corner).unit):
            self._findings += on_a_borrowed_unit(sheet, self._titles)
        # The sections are shaped with z up, whichever way the table measures.
        upright = [offset.turned(options.up) for offset in offsets]
        sections, findings = sections_of(sheet, upright, mend=options.mend)
        sections = [replace(section, points=section.points * (1, options.up)) for section in sections]
        findings = [*on_the_keel(sheet.name, upright), *self._findings, *findings]
        return GridSections(sections, findings + passed_over_findings(sheet, self._passed), places.lpp, self._unit())

    def _unit(self) -> float | None:
        """The metres in the unit of the offsets, if the headings or the cells name one."""
        grid, named = self._grids[0], (line.unit for line in self._lines if line.unit)
        return next(named, None) or grid.numbers.unit_in(label.cell[0] for label in grid.block.down_side)

    def _on_the_words(self, *, was_reversed: bool) -> list[Finding]:
        """Findings on what the headings and the notes say of the breadths and of the direction."""
        findings = self._notes.doubts(self._options, was_reversed=was_reversed)
        breadths = [headed.line for headed in self._lines if headed.line.quantity != "z"]
        if any(line.has_full_breadths(by_default=self._notes.has_full_breadths) for line in breadths):
            findings.append(FULL_BREADTHS)
        elif any("beam" in line.terms and "half_breadth" not in line.terms for line in breadths):
            findings.append(BEAMS)
        corner = self._grids[0].block.corner
        terms = phrase_of(corner).terms
        if "ratio" in terms and (terms & BREADTHS or ("height" in terms and not self._options.waterlines_at)):
            findings.append(on_ratios(f"{self._sheet.name}: {quoted(corner)}"))
        return findings

    def _stations(self) -> list[StationName]:
        """Each station once, with its position from whichever block gives it."""
        names: dict[float | str, StationName] = {}
        for grid in self._grids:
            seen = set()
            for name, _ in grid.stations:
                if name.key in seen:
                    raise self._given_twice(name)
                seen.add(name.key)
                if name.key not in names or (names[name.key].x is None and name.x is not None):
                    names[name.key] = name
        return list(names.values())

    def _require_distinct(self, names: list[StationName], x: dict[float | str, float]) -> None:
        seen = set()
        for name in names:
            if name.key in x and x[name.key] in seen:
                raise self._given_twice(name)
            seen.add(x.get(name.key))
        if len(x) < 2:
            doubts = passed_over_findings(self._sheet, [passed for passed in self._passed if passed.doubt])
            cause = f"{self._sheet.name} gives the position of fewer than two stations. A hull needs at least two."
            raise InputError(" ".join([cause, *(finding.message for finding in doubts)]))

    def _given_twice(self, name: StationName) -> InputError:
        return InputError(
            f"{self._sheet.place(*name.cell)}: this station is given twice. Remove one, or move it a little. "
            "If each row is one point, give the columns the headings x, y and z."
        )

    def _points(self) -> Iterator[_CellPoint]:
        """The points of all cells. Where two blocks overlap they agree, and the first is read."""
        read: set[tuple[object, object]] = set()
        is_full = self._notes.has_full_breadths
        for grid in self._grids:
            keys = [line.key for line in grid.lines]
            shares = [0.5 if line.line.has_full_breadths(by_default=is_full) else 1.0 for line in grid.lines]
            stations = [(name.key, side) for name, side in grid.stations]
            for station, side in stations:
                for line, key, share in zip(grid.lines, keys, shares, strict=True):
                    if (station, key) not in read:
                        cell = grid.block.cell(side, line.label)
                        yield from (
                            _CellPoint(station, line, cell, share * y, z) for y, z in _read(grid.numbers, line, cell)
                        )
            read |= {(station, key) for station, _ in stations for key in keys}

    def _offsets(self, points: list[_CellPoint], x: dict[float | str, float], x_unit: float | None) -> list[Offset]:
        """The offsets, with each kind of length in the unit that gives the hull a ship's proportions."""
        forced, proportions = self._options.unit, self._proportions
        across, up = (next((line.unit for line in self._lines if line.line.quantity == q), None) for q in "yz")
        breadth = 2 * float(np.nanmax([0, *(point.y for point in points)]))
        along, factor = proportions.of_the_plan(float(np.ptp([*x.values()])), x_unit, breadth, forced or across)
        # Heights that have no unit of their own are first tried in that of the breadths.
        rise = factor if up == across else 1.0
        if any(line.line.is_a_deck for line in self._lines):
            top = rise * float(np.nanmax([0, *(abs(point.z) for point in points)]))
            rise *= proportions.against_the_breadth("The heights", top, rise * (forced or up or 1.0), USUAL_DEPTH)
        levels = self._waterline_levels() | self._buttock_levels()
        # Heights below a datum are negative beside others above it. If all are below it, --up turns them.
        is_mixed = len({"below" in line.line.terms for line in self._lines if line.line.quantity == "z"}) > 1
        offsets = []
        for station, line, cell, y, z in points:
            level = levels.get(line.key, np.nan)
            if line.line.kind in ("waterline", "buttock") and np.isnan(level):
                continue
            is_below = is_mixed and line.line.quantity == "z" and "below" in line.line.terms
            y, z = factor * y, rise * (-z if is_below else z)
            if line.line.kind == "waterline" and np.isnan(z) and not np.isnan(y):
                z = level
            if line.line.kind == "buttock" and not np.isnan(z):
                y = level
            offsets.append(Offset(along * x[station] + 0.0, y, z, line.line, level, cell))
        return offsets

    def _waterline_levels(self) -> dict[object, float]:
        lines = [line for line in self._lines if line.line.kind == "waterline"]
        blocks = {line.key: grid.block for grid in self._grids[::-1] for line in grid.lines}
        names = [
            WaterlineName(
                line.label.text,
                line.line.terms,
                line.level,
                line.number,
                mean_of(blocks[line.key], line.label) if line.level is None else np.nan,
            )
            for line in lines
        ]
        places = place_waterlines(self._sheet.name, names, self._options, self._stated)
        z = places.z if places.are_given else self._in_proportion("The waterlines' headings", lines, USUAL_DEPTH)
        z, findings = with_the_design_waterline(names, z, self._stated)
        self._findings += places.findings + findings
        return {line.key: level for line, level in zip(lines, z, strict=True) if level is not None}

    def _buttock_levels(self) -> dict[object, float]:
        lines = [line for line in self._lines if line.line.kind == "buttock"]
        y = self._in_proportion("The buttocks' headings", lines, USUAL_BUTTOCK)
        return {line.key: level for line, level in zip(lines, y, strict=True) if level is not None}

    def _in_proportion(self, what: str, lines: list[HeadedLine], usual: tuple[float, float]) -> list[float | None]:
        """The levels of some lines. They are often headed in metres over cells in millimetres."""
        assumed = [(abs(line.level), line.level_unit) for line in lines if line.level and line.level_unit]
        factor = self._proportions.against_the_breadth(what, *max(assumed), usual, "table-layout") if assumed else 1.0
        return [line.level * factor if line.level and line.level_unit else line.level for line in lines]

    def _without_stray_buttocks(self, offsets: list[Offset]) -> list[Offset]:
        buttocks = {offset.level: offset.line for offset in offsets if offset.line.kind == "buttock"}
        lines = [line for line in self._lines if line.line.kind == "buttock"]
        are_counted = are_only_counted([line.number for line in lines], fewest=1)
        strays = stray_buttocks(offsets, set(buttocks) if are_counted else set()) if buttocks else set()
        headings = {line.line: line.label.text for line in lines}
        self._passed += [PassedOver(quoted(headings.get(buttocks[y], f"{y:g}")), STRAY_BUTTOCK) for y in sorted(strays)]
        kinds = {offset.line.kind for offset in offsets}
        are_bare = not any("buttock" in line.line.terms for line in lines)
        if "waterline" not in kinds and (are_counted or (are_bare and kinds == {"buttock"})):
            message = (
                f"{quoted(lines[0].label.text)} to {quoted(lines[-1].label.text)} were taken as the half-breadths of "
                "buttocks. If they are only buttock numbers, write the half-breadths instead. "
                "If they are waterlines, write WL before each."
            )
            self._findings.append(Finding("table-layout", "warning", message))
        return [offset for offset in offsets if not (offset.line.kind == "buttock" and offset.level in strays)]


def _read(numbers: NumberReader, headed: HeadedLine, cell: Cell) -> list[tuple[float, float]]:
    """The y and the z that a cell gives. A buttock may cross a section several times."""
    line, text = headed.line, cell[0].cell(cell[1])
    if is_no_hull(text):
        return [(np.nan, np.nan)]
    if line.quantity == "z":
        heights = numbers.lengths(*cell, headed.unit)
        # Of a keel's heights the lowest is the keel, and of a deck's at a step the lower is the safe one.
        return [(np.nan, z) for z in (heights if line.kind == "buttock" else [min(heights)])]
    if not line.quantity or numbers.is_pair(text):
        return [numbers.pair(*cell, headed.unit)]
    return [(numbers.length(*cell, headed.unit), np.nan)]
