"""The grid table: offsets by station and by waterline, buttock or named line, either way round."""

import re
from collections.abc import Iterator

import numpy as np

from hullgeom.converters.offsets.blocks import ALONG, UP, Block, Cell, GridLabel, blocks_of
from hullgeom.converters.offsets.headings import GridLine, height_text, line_of, names_a_line, quantity_in
from hullgeom.converters.offsets.shaping import Offset, sections_of
from hullgeom.converters.offsets.station_positions import STATION_NAMES, StationReader, end_named, names_a_station
from hullgeom.converters.spreadsheet.cells import Worksheet
from hullgeom.converters.spreadsheet.leftovers import beside_the_offsets
from hullgeom.converters.spreadsheet.numbers import (
    UNIT,
    Heading,
    NumberReader,
    heading,
    metres_per,
    on_a_borrowed_unit,
    unit_in_titles,
)
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold
from hullgeom.geometry.axes import METRES_PER
from hullgeom.geometry.lines import Section

NO_HULL = ("", "-", "--", "–", "—", "x", "X")
FRAME_NAMES = ("frame", "frames", "fr", "frameno", "frno")
# Waterlines or buttocks that reach less than this share of the half-breadth are in a larger unit than the cells.
OUT_OF_PROPORTION = 5e-3
_ENDS_IN_A_UNIT = re.compile(rf"\d ?({UNIT})$", re.I)


def read_grid(
    sheet: Worksheet, unit: float | None, lpp: float | None, *, is_backward: bool, mend: bool
) -> tuple[list[Section], list[Finding]]:
    """The sections of a grid, in metres, and what was assumed.

    `is_backward` says that the user turns the table round.
    """
    blocks = blocks_of(sheet)
    first = blocks[0]
    corner = [heading(part) for part in re.split(rf"\\|/(?! ?(?:{UNIT})$)", first.top.cell(first.side))]
    general = next((part.unit for part in corner if part.unit), None) or unit_in_titles(first.titles)
    if general is None:
        found = {_ENDS_IN_A_UNIT.search(height_text(label.text)) for label in first.along_top + first.down_side}
        named = {metres_per(match[1]) for match in found if match}
        general = named.pop() if len(named) == 1 else None
    rows = [row for block in blocks for row in (block.top, *(label.cell[0] for label in block.down_side))]
    numbers = NumberReader.of(sheet, rows, unit, general)
    if numbers.has_feet and not (unit or general):
        numbers = numbers.needing_a_unit()
    stations = StationReader(numbers, lpp)
    leftovers = beside_the_offsets(sheet, [block.extent() for block in blocks])
    if _is_transposed(numbers, general, corner, first, stations.findings):
        blocks = [block.transposed() for block in blocks]
    about_breadths = [row for row in first.titles if re.search("breadth|beam", " ".join(row.cells), re.I)]
    reader = _GridReader(numbers, general, unit_in_titles(about_breadths) or general)
    lines = [reader.lines(block) for block in blocks]
    title = next((part for part in corner if part.name in ALONG), Heading("", None))
    places = reader.places(blocks, lines, stations, title, is_backward=is_backward)
    offsets = [offset for parts in zip(blocks, lines, places, strict=True) for offset in reader.offsets(*parts)]
    sections, findings = sections_of(sheet, reader.in_proportion(offsets), mend=mend)
    if unused := [f'"{line.text}"' for block_lines in lines for line in block_lines if line.kind == "unused"]:
        findings.append(Finding("table-layout", "warning", f"These lines were not used: {fold(unused)}."))
    if not (unit or any(part.unit for part in corner)):
        findings += on_a_borrowed_unit(sheet, first.titles)
    return sections, stations.findings + reader.findings + findings + leftovers


def _is_transposed(
    numbers: NumberReader, unit: float | None, corner: list[Heading], block: Block, findings: list[Finding]
) -> bool:
    """Whether the stations run along the top."""
    for labels, transposed in ((block.along_top, False), (block.down_side, True)):
        if any(names_a_line(label.text) for label in labels):
            return transposed
        if any(names_a_station(label.text) for label in labels):
            return not transposed
    if any(numbers.is_pair(row.cell(column)) for line in block.cells for row, column in line):
        return corner[0].name in UP
    spans = [
        np.ptp([numbers.length(*label.cell, unit) for label in labels]) for labels in (block.along_top, block.down_side)
    ]
    by_length = bool(spans[0] > spans[1])
    named = corner[0].name in ALONG + UP
    if named and (by_length == (corner[0].name in UP) or any(part.name in STATION_NAMES for part in corner)):
        return corner[0].name in UP
    message = (
        f"The numbers {'along the top' if by_length else 'down the side'} were taken as x, since they span more. "
        "Head the heights WL to settle it."
    )
    findings.append(Finding("table-layout", "warning" if named else "note", message))
    return by_length


class _GridReader:
    """Reads blocks that have their stations down the side."""

    def __init__(self, numbers: NumberReader, unit: float | None, across: float | None) -> None:
        self._numbers, self._sheet, self._unit, self._across = numbers, numbers.sheet, unit, across
        self._first_group: str | None = None
        self.findings: list[Finding] = []

    def lines(self, block: Block) -> list[GridLine]:
        """What each column stands for."""
        self._first_group = quantity_in(block.along_top[0].group) if self._first_group is None else self._first_group
        lines = []
        for label, column in zip(block.along_top, zip(*block.cells, strict=True), strict=True):
            line = line_of(label.text, label.group, is_first_group=quantity_in(label.group) == self._first_group)
            texts = [text for row, k in column if (text := row.cell(k)) not in NO_HULL]
            has_pairs = 2 * sum(map(self._numbers.is_pair, texts)) > len(texts)
            lines.append(GridLine("point", label.text) if has_pairs and line.kind == "waterline" else line)
        for kind in ("waterline", "buttock"):
            self._note_numbered(
                [(label, line) for label, line in zip(block.along_top, lines, strict=True) if line.kind == kind]
            )
        return lines

    def _note_numbered(self, labelled: list[tuple[GridLabel, GridLine]]) -> None:
        levels = [line.text for _, line in labelled]
        is_counted = all(map(str.isdecimal, levels)) and set(np.abs(np.diff(list(map(int, levels))))) == {1}
        if is_counted and any(re.search("[wb]", label.text, re.I) for label, _ in labelled):
            kind, what = labelled[0][1].kind, "heights" if labelled[0][1].kind == "waterline" else "half-breadths"
            message = (
                f'The {kind}s "{labelled[0][0].text}" to "{labelled[-1][0].text}" were taken as {what}. '
                f"If they are only numbered, write their {what} instead; if not, add the unit to each."
            )
            self.findings.append(Finding("table-layout", "warning", message))

    def places(
        self,
        blocks: list[Block],
        lines: list[list[GridLine]],
        stations: StationReader,
        title: Heading,
        *,
        is_backward: bool,
    ) -> list[list[list[float]]]:
        """The x of the stations that each row of each block gives."""
        x_column = next((k for k, line in enumerate(lines[0]) if line.kind == "x"), None)
        if x_column is not None and not (title.name == "x" or title.unit):
            unit = heading(blocks[0].along_top[x_column].text).unit or self._unit
            known = {
                label.text: self._numbers.length(*row[x_column], unit)
                for label, row in zip(blocks[0].down_side, blocks[0].cells, strict=True)
            }
            ends = {end_named(text): x for text, x in known.items()}
            middle = float(np.mean(list(known.values())))
            sense = -1 if (ends.get("F", middle) < middle or ends.get("A", middle) > middle) and not is_backward else 1
            if sense < 0:
                message = "The table measures aft from the stem, so x was reversed. --origin moves x = 0."
                self.findings.append(Finding("stations", "note", message))
            if unknown := [label for block in blocks for label in block.down_side if label.text not in known]:
                raise InputError(
                    f"{self._sheet.place(*unknown[0].cell)}: this station has no position in the first block. Add it."
                )
            return [[[sense * known[label.text] + 0.0] for label in block.down_side] for block in blocks]
        if heading(blocks[0].top.cell(blocks[0].side)).name in FRAME_NAMES:
            raise InputError(
                f"{self._sheet.place(blocks[0].top, blocks[0].side)}: frame numbers have no length. "
                'Add a column "x" with the position of each frame.'
            )
        spread = [[stations.spread(*label.cell) for label in block.down_side] for block in blocks]
        x = iter(stations.positions([cell for block in spread for cells in block for cell in cells], title, self._unit))
        return [[[next(x) for _ in cells] for cells in block] for block in spread]

    def offsets(self, block: Block, lines: list[GridLine], places: list[list[float]]) -> Iterator[Offset]:
        """The offset in each cell of a block, with NaN for what it does not give."""
        numbers, is_level = self._numbers, [line.kind in ("waterline", "buttock") for line in lines]
        levels = [
            numbers.length(*label.cell, self._unit, line.text) if flag else np.nan
            for label, line, flag in zip(block.along_top, lines, is_level, strict=True)
        ]
        waterlines = [k for k, line in enumerate(lines) if line.kind == "waterline"]
        self._require_order(np.take(levels, waterlines), [block.along_top[k].cell for k in waterlines], "waterline")
        every = [(x, label.cell) for row_places, label in zip(places, block.down_side, strict=True) for x in row_places]
        self._require_order(np.array([x for x, _ in every]), [cell for _, cell in every], "station")
        for row_places, cells in zip(places, block.cells, strict=True):
            for label, line, level, cell in zip(block.along_top, lines, levels, cells, strict=True):
                if line.kind not in ("x", "unused", "total"):
                    y, z = self._point(label, line, level, cell)
                    yield from (Offset(x, y, z, line, level, cell) for x in row_places)

    def in_proportion(self, offsets: list[Offset]) -> list[Offset]:
        """The offsets, with levels that are too small for the hull taken as metres.

        Levels are often headed in metres over cells in millimetres.
        """
        widest = np.nanmax([0, *(offset.y for offset in offsets)])
        for kind, axis in (("waterline", "z"), ("buttock", "y")):
            highest = max((abs(offset.level) for offset in offsets if offset.line.kind == kind), default=0)
            if 0 < highest < OUT_OF_PROPORTION * widest and (self._numbers.forced or self._unit) == METRES_PER["mm"]:
                offsets = [
                    offset._replace(**{"level": 1000 * offset.level, axis: 1000 * getattr(offset, axis)})
                    if offset.line.kind == kind
                    else offset
                    for offset in offsets
                ]
                message = (
                    f"The {kind}s' headings were taken as metres, though the table is in mm. Add the unit to each."
                )
                self.findings.append(Finding("table-layout", "warning", message))
        return offsets

    def _point(self, label: GridLabel, line: GridLine, level: float, cell: Cell) -> tuple[float, float]:
        text, line_unit = cell[0].cell(cell[1]), heading(label.text).unit if line.kind == "named" else None
        if text in NO_HULL:
            return np.nan, np.nan
        if line.kind == "point" or self._numbers.is_pair(text) or (not line.quantity and "," in text):
            return self._numbers.pair(*cell, line_unit or self._across)
        if not line.quantity and not re.search("keel|profile|fair", line.text):
            raise InputError(
                f"{self._sheet.place(*label.cell)}: "
                f'it is not said whether "{label.text[:60]}" holds heights or half-breadths. '
                'Head it so, such as "Deck height" and "Deck half-breadth".'
            )
        if line.quantity == "y":
            return self._numbers.length(*cell, line_unit or self._across), level
        return level, self._numbers.length(*cell, line_unit or self._unit)

    def _require_order(self, values: Floats, cells: list[Cell], what: str) -> None:
        """Refuse a station or a waterline that is given twice, and waterlines out of order.

        Stations may come in any order, but not twice. Waterlines out of order are a mistyped one.
        """
        order, place = np.argsort(values, kind="stable"), self._sheet.place
        repeated = order[1:][np.diff(values[order]) == 0]
        if len(repeated):
            raise InputError(
                f"{place(*cells[repeated[0]])}: this {what} is given twice. Remove one, or move it a little."
            )
        steps = np.diff(values) * np.sign(values[-1:] - values[:1])
        backward = np.flatnonzero(steps < 0)
        if what == "waterline" and len(backward):
            raise InputError(
                f"{place(*cells[backward[0] + 1])}: the waterlines are out of order here. Check their heights."
            )
