"""A block as a grid of stations and lines. Its rows and columns that are neither are passed over."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullgeom.converters.offsets.blocks import Block, GridLabel, LabelPart
from hullgeom.converters.offsets.cell_kinds import is_no_hull
from hullgeom.converters.offsets.grid_lines import HeadedLine, headed_lines, require_order
from hullgeom.converters.offsets.headings import GridLine, lines_of, subjects_of
from hullgeom.converters.offsets.limits import MOST_OFFSETS, MOST_POINTS_IN_A_CURVE, MOST_SECTIONS, require_few_offsets
from hullgeom.converters.offsets.orientation import with_stations_down
from hullgeom.converters.offsets.passed_over import (
    NO_HEADER,
    UNKNOWN,
    NoTableError,
    PassedOver,
    for_its_subject,
    place_of_a_block,
    place_of_a_label,
)
from hullgeom.converters.offsets.station_names import StationName, StationNamer
from hullgeom.converters.offsets.table_units import TableUnits, units_in_titles
from hullgeom.converters.offsets.unlabelled_row import on_an_unlabelled_row
from hullgeom.converters.offsets.vocabulary import phrase_of
from hullgeom.converters.spreadsheet.cells import Worksheet, quoted
from hullgeom.converters.spreadsheet.leftovers import plain_numbers
from hullgeom.converters.spreadsheet.numbers import NumberReader, has_figures
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import fold

# After a break, a station goes on with the table if it is no more than so many of its longest steps away.
LONGEST_STEP = 3.0
# Bare numbers are labels only if this share of their steps go the same way.
IN_ORDER = 0.75

_MISTYPED_NUMBER = re.compile(r"(?=.*\d)[\dlIO.,-]\S{0,5}|\d\S* [A-Za-z]|=.+")

OF_THE_HULL = ("waterline", "buttock", "named", "point")
UNSAID = 'The heading does not say whether they are heights or half-breadths. Use a heading such as "Deck height".'
UNUSED = "Diagonals, bulwarks and lines whose position is not known are not used."
NO_LINE = "The heading names no line. If they are half-breadths, write their waterline there, such as WL 1.5 m."
NO_STATION = "If one of them is a station, label it with its number or its position."


class GridStation(NamedTuple):
    """A station in its block. Several may share one label."""

    name: StationName
    label: GridLabel


class OffsetGrid(NamedTuple):
    """Stations and lines that belong together, in a block that has its stations down the side."""

    block: Block
    stations: list[GridStation]
    lines: list[HeadedLine]
    numbers: NumberReader

    def texts(self) -> list[list[str]]:
        """The text of each cell, with a row for each station."""
        return [[self.block.text(station.label, line.label) for line in self.lines] for station in self.stations]

    def plain(self) -> Floats:
        """The number in each cell as it is written, and zero for any other cell."""
        return np.nan_to_num([plain_numbers(texts) for texts in self.texts()])

    def place(self, what: str = "") -> str:
        """The range of its cells, for a message."""
        down, along = [station.label for station in self.stations], [line.label for line in self.lines]
        return place_of_a_block(self.numbers.sheet, self.block._replace(down_side=down, along_top=along), what)


class BlockReader:
    """Reads one block. A break in its stations or its lines may part it into several grids."""

    def __init__(self, sheet: Worksheet, block: Block, forced: float | None, units: TableUnits) -> None:
        require_few_offsets(sheet.name, len(block.along_top) * len(block.down_side), MOST_OFFSETS, "offsets")
        self._sheet, self._forced, self._sheet_units = sheet, forced, units
        self._block, self.findings = with_stations_down(block)
        self.passed = [PassedOver(f"column {sheet.letters(column)}") for column in block.figures]

    def grids(self, *, has_breadths: bool) -> list[OffsetGrid]:
        """The grids in the block. Without any, it raises a NoTableError that says what the block lacks."""
        require_few_offsets(self._sheet.name, len(self._block.along_top), MOST_POINTS_IN_A_CURVE, "lines")
        # Rows that are no stations are counted here too.
        require_few_offsets(self._sheet.name, len(self._block.down_side), 2 * MOST_SECTIONS, "rows of stations")
        lines = lines_of(self._block.along_top, has_breadths=has_breadths)
        self._block = block = _with_labels_from_lines(self._block, lines)
        units = self._units(lines)
        rows = {row.number: row for row in block.header} | {
            label.cell[0].number: label.cell[0] for label in (*block.along_top, *block.down_side)
        }
        numbers = NumberReader.of(self._sheet, [*rows.values()], self._forced, units.across or units.general)
        if numbers.has_feet and not (self._forced or units.general):
            numbers = numbers.needing_a_unit()
        numbers = numbers.with_fractions("of an inch")
        used = self._used_lines(headed_lines(block, lines, numbers, units))
        runs = list(self._runs(StationNamer(numbers, units.along or units.general, block.down_side), used))
        self._require_labels(runs, used)
        self._require_even(runs[0], used)
        pieces = _parted_at_repeats(used)
        for piece in pieces:
            self.findings += on_an_unlabelled_row(numbers.with_fractions("all"), piece, runs[0][0].name)
            require_order(numbers, piece)
        return [OffsetGrid(block, run, piece, numbers) for run in runs for piece in pieces]

    def _units(self, lines: list[GridLine]) -> TableUnits:
        units = units_in_titles(self._block.titles).over(self._sheet_units)
        in_the_corner = (phrase_of(part).unit for part in (self._block.corner, *self._block.corner.split("\\")))
        units = units._replace(general=units.general or next(filter(None, in_the_corner), None))
        labels = (*self._block.along_top, *self._block.down_side)
        figures = (re.search(r"\d ?([a-z]+)$", part.phrase.rest) for label in labels for part in label.parts)
        named = [*(line.unit for line in lines), *(phrase_of(found[1]).unit for found in figures if found)]
        return units.with_a_general_unit(named)

    def _figures(self, line: GridLabel) -> list[str]:
        """The cells of a line that have figures."""
        return [text for side in self._block.down_side if has_figures(text := self._block.text(side, line))]

    def _place(self, label: GridLabel, *, is_a_line: bool) -> str:
        return place_of_a_label(self._sheet, label, is_a_row=is_a_line == self._block.is_transposed)

    def _used_lines(self, lines: list[HeadedLine]) -> list[HeadedLine]:
        used = []
        for k, headed in enumerate(lines):
            if (doubt := self._doubt_of(headed)) is None:
                used.append(headed)
            elif headed.line.kind != "labels" and self._figures(headed.label):
                if not headed.label.parts:
                    self._require_no_heading_missing(lines, k)
                self.passed.append(PassedOver(self._place(headed.label, is_a_line=True), doubt))
        if not used:
            headings = fold(quoted(line.label.text) for line in lines if line.label.parts)
            raise NoTableError(
                f"{self._sheet.name}, {place_of_a_block(self._sheet, self._block)}: no heading names a waterline, or "
                f"says of a line whether it has heights or half-breadths{f' ({headings})' if headings else ''}."
            )
        if all(line.line.kind == "point" and "point" in line.line.terms for line in used):
            used.sort(key=lambda line: int("0" + re.sub(r"\D", "", line.label.text)[:6]))
        return used

    def _doubt_of(self, headed: HeadedLine) -> str | None:
        """None for a line of the hull. For another, why it is left out, or nothing if it plainly holds no offsets."""
        line, label = headed.line, headed.label
        if line.kind in ("other", "labels"):
            return for_its_subject("", line.terms).doubt
        if line.kind == "named":
            return None
        if line.kind == "unused" or (line.kind == "buttock" and headed.level is None):
            return UNUSED
        if headed.level is None and label.follows_a_break and len(self._figures(label)) == 1:
            return ""  # A single figure beside or below the table.
        if line.kind == "unknown" and label.parts and is_no_hull(label.text):
            return NO_LINE
        return {"unknown": UNKNOWN, "unsaid": UNSAID}.get(line.kind)

    def _require_no_heading_missing(self, lines: list[HeadedLine], k: int) -> None:
        """Refuse numbers with no heading among the waterlines, or where a decimal comma may have pushed them."""
        label, kinds = lines[k].label, [line.line.kind for line in lines]
        if label.follows_a_break or not k or kinds[k - 1] not in OF_THE_HULL:
            return
        is_pushed = False
        if self._sheet.separator == "," and not self._block.is_transposed:
            is_in_every_row = len(self._figures(label)) == len(self._block.down_side)
            is_pushed = not (is_in_every_row and any("." in text for text in self._figures(lines[k - 1].label)))
        if is_pushed or (kinds[k - 1] == "waterline" and kinds[k + 1 : k + 2] == ["waterline"]):
            remedy = " or, if the numbers have decimal commas, separate the cells with semicolons" if is_pushed else ""
            raise InputError(
                f"{self._sheet.place(*label.cell)} is empty, but the numbers that belong to it need a heading. "
                f"Fill it in{remedy}."
            )

    def _runs(self, namer: StationNamer, lines: list[HeadedLine]) -> Iterator[list[GridStation]]:
        """The stations, parted where they do not go on in order after a break.

        A row that is no station is passed over, unless it stands right among them and so has a mistyped label.
        """
        run: list[GridStation] = []
        odd, is_broken = None, False
        for label, subject in zip(self._block.down_side, subjects_of(self._block.down_side), strict=True):
            place, names = self._place(label, is_a_line=False), namer.names(label)
            is_broken |= label.follows_a_break
            goes_on = bool(run and names) and (not is_broken or _goes_on(run, names[0]))
            if subject and not goes_on:
                self.passed.append(for_its_subject(place, subject))
                is_broken = True
            elif not names:
                count = sum(has_figures(self._block.text(label, line.label)) for line in lines)
                if 2 * count >= len(lines) and not is_broken:
                    if _MISTYPED_NUMBER.fullmatch(label.text):
                        raise self._no_station(label)
                    odd = label if run else None
                if count:
                    self.passed.append(PassedOver(place, NO_STATION))
                is_broken = True
            elif goes_on and odd is not None:
                raise self._no_station(odd)
            else:
                if run and not goes_on:
                    yield run
                    run = []
                run += [GridStation(name, label) for name in names]
                odd, is_broken = None, False
        if run:
            yield run

    def _no_station(self, label: GridLabel) -> InputError:
        if not label.text:
            return InputError(
                f"{self._sheet.place(*label.cell)} is empty, and needs the number or the position of the station. "
                "Fill it in."
            )
        return InputError(
            f"{self._sheet.place(*label.cell)}: {quoted(label.text)} is not a number, nor the name of a station. "
            "Correct that cell."
        )

    def _require_labels(self, runs: list[list[GridStation]], lines: list[HeadedLine]) -> None:
        """Where no word heads a block, its labels must at least be in order. Otherwise they are offsets too."""
        place = f"{self._sheet.name}, {place_of_a_block(self._sheet, self._block)}"
        if not runs:
            labels = fold(quoted(label.text) for label in self._block.down_side if label.parts)
            raise NoTableError(f"{place}: no label names a station{f' ({labels})' if labels else ''}.")
        if phrase_of(self._block.corner).terms or any(line.line.terms for line in lines):
            return
        stations = [station.name.number for station in runs[0] if station.name.number is not None]
        for numbers in (stations, [line.level for line in lines if line.level is not None]):
            steps = np.sign(np.diff(numbers))
            if len(steps) and max((steps > 0).mean(), (steps < 0).mean()) < IN_ORDER:
                raise NoTableError(f"{place}: {NO_HEADER}")

    def _require_even(self, stations: list[GridStation], lines: list[HeadedLine]) -> None:
        """Where spaces separate the cells, a short row does not show which of them are empty."""
        if not self._sheet.by_spaces:
            return
        width = len(self._block.header[0].cells)
        labels = [line.label for line in lines] if self._block.is_transposed else [s.label for s in stations]
        for row in [*self._block.header, *(label.cell[0] for label in labels)]:
            if len(row.cells) != width:
                raise InputError(
                    f"{self._sheet.name}, row {row.number} has {len(row.cells)} cells and the header has {width}. In "
                    "a table that is separated by spaces, write - in each empty cell, and use no space inside a cell."
                )


def _with_labels_from_lines(block: Block, lines: list[GridLine]) -> Block:
    """The block with the cells of each line such as `x` added to the labels of the stations."""
    tops = [(label, line.name) for label, line in zip(block.along_top, lines, strict=True) if line.kind == "labels"]

    def with_parts(side: GridLabel) -> GridLabel:
        parts = (LabelPart(block.text(side, top), block.cell(side, top), caption) for top, caption in tops)
        return side._replace(parts=(*side.parts, *(part for part in parts if not is_no_hull(part.text))))

    return block._replace(down_side=[with_parts(side) for side in block.down_side])


def _goes_on(run: list[GridStation], name: StationName) -> bool:
    figures = [figure for station in run if (figure := station.name.figure) is not None]
    if name.figure is None or len(figures) < 2:
        return name.key not in {station.name.key for station in run}
    step = (name.figure - figures[-1]) * np.sign(figures[-1] - figures[0])
    return bool(0 < step <= LONGEST_STEP * np.abs(np.diff(figures)).max())


def _parted_at_repeats(lines: list[HeadedLine]) -> list[list[HeadedLine]]:
    """The lines, parted where they begin again after a blank or under a new title."""
    pieces = [lines[:1]]
    for before, line in pairwise(lines):
        is_broken = line.label.follows_a_break or line.label.groups[:1] != before.label.groups[:1]
        if not is_broken:
            pieces[-1].append(line)
            continue
        levels = [other.level for other in pieces[-1] if other.line.kind == "waterline" and other.level is not None]
        is_back = (
            line.line.kind == "waterline"
            and line.level is not None
            and len(levels) > 1
            and ((line.level - levels[-1]) * (levels[-1] - levels[0]) <= 0)
        )
        if is_back or line.key in {other.key for other in pieces[-1]}:
            pieces.append([])
        pieces[-1].append(line)
    return pieces
