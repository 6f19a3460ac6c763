"""Which blocks of a sheet are its offsets. The first large one is, and so are those that add to it."""

import re
from typing import NamedTuple

from hullgeom.converters.offsets.blocks import Block, GridLabel, LabelPart, blocks_of
from hullgeom.converters.offsets.cell_kinds import VALUE
from hullgeom.converters.offsets.grid import BlockReader, OffsetGrid
from hullgeom.converters.offsets.grid_joining import JoinedGrids, copy_factor
from hullgeom.converters.offsets.header_rows import SheetRows
from hullgeom.converters.offsets.headings import shared_titles, subject_in
from hullgeom.converters.offsets.passed_over import (
    A_LAYOUT,
    NO_HEADER,
    UNKNOWN,
    NoTableError,
    PassedOver,
    for_its_subject,
    place_of_a_block,
    place_of_a_row,
)
from hullgeom.converters.offsets.table_notes import TableNotes
from hullgeom.converters.offsets.table_options import TableOptions
from hullgeom.converters.offsets.vocabulary import phrase_of
from hullgeom.converters.spreadsheet.cells import Row, Worksheet
from hullgeom.converters.spreadsheet.leftovers import holds_a_number
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding


class FoundGrids(NamedTuple):
    """The grids that make up a sheet's offsets, in the sheet's order, and all that was passed over."""

    grids: list[OffsetGrid]
    passed: list[PassedOver]
    findings: list[Finding]


class _ReadBlock(NamedTuple):
    """A block, and either its grids or the fault that it has."""

    block: Block
    subject: frozenset[str]
    found: FoundGrids
    fault: InputError | None = None

    @property
    def size(self) -> int:
        return len(self.block.along_top) * len(self.block.down_side)

    @property
    def may_be_offsets(self) -> bool:
        return not isinstance(self.fault, NoTableError)


class SheetBlocks:
    """The blocks of a sheet. If none may be offsets, making this raises a NoTableError that says why."""

    def __init__(self, sheet: Worksheet, options: TableOptions) -> None:
        self._sheet, self._rows = sheet, SheetRows(sheet)
        blocks = blocks_of(sheet.name, self._rows)
        self.titles = blocks[0].titles if blocks else []
        of_blocks = {row.number for block in blocks for row in block.header}
        of_blocks |= {
            row.number for block in blocks[1:] for row in block.titles[-1:] if block.header != blocks[0].header
        }
        self.notes = TableNotes(sheet, self.titles, of_blocks)
        self._units, self._on_the_units = self.notes.units()
        self._blocks = self._read(blocks, options)
        if not any(read.may_be_offsets for read in self._blocks) and (bare := _bare_block(self._rows, options)):
            self._blocks = self._read([bare], options)
        candidates = [read for read in self._blocks if read.may_be_offsets]
        if not candidates:
            raise NoTableError(f"{self._why_none()} {A_LAYOUT}")
        candidates = [read for read in candidates if not read.subject] or candidates
        largest = max(read.size for read in candidates)
        self._main = next(read for read in candidates if 2 * read.size >= largest)
        self.size = self._main.size
        lines = [line for read in self._blocks for grid in read.found.grids for line in grid.lines]
        self.has_breadths = bool(self._main.fault) or any(line.line.quantity != "z" for line in lines)
        self.has_another_subject = bool(self._main.subject)

    def chosen(self) -> FoundGrids:
        """The grids of the table. A fault in its first block is raised, and one in another block is a warning."""
        if self._main.fault:
            raise self._main.fault
        every = [grid for read in self._blocks for grid in read.found.grids]
        main = _main_grid(self._main.found.grids, every)
        table, passed, findings = JoinedGrids(main), [], self._on_the_units + self._on_the_subject()
        for read in sorted(self._blocks, key=lambda read: read is not self._main):
            if read.fault or (read.subject and read is not self._main and not table.is_lengthened_by(read.found.grids)):
                passed += self._left_out(read)
                continue
            reasons = [reason for grid in read.found.grids if grid is not main and (reason := table.join(grid))]
            if len(reasons) < len(read.found.grids):
                passed += read.found.passed
                findings += read.found.findings
            passed += [reason for reason in reasons if reason.place]
        used = [grid for grid in every if any(grid is other for other in table.grids)]
        return FoundGrids(used, passed + self._loose_rows(), findings)

    def _on_the_subject(self) -> list[Finding]:
        if not self._main.subject or "summary" in self._main.subject:
            return []
        message = (
            f"{self._sheet.name}, {place_of_a_block(self._sheet, self._main.block)} were read as offsets, although "
            "their title names something else. Check that they are half-breadths."
        )
        return [Finding("table-layout", "warning", message)]

    def _left_out(self, read: _ReadBlock) -> list[PassedOver]:
        if not read.block.down_side:
            return []
        place = place_of_a_block(self._sheet, read.block)
        if read.subject:
            return [for_its_subject(place, read.subject)]
        if read.may_be_offsets:
            return [PassedOver(place, str(read.fault))]
        is_above = read.block.header[0].number < self._main.block.header[0].number
        return [PassedOver(place, "" if is_above else UNKNOWN)]

    def _read(self, blocks: list[Block], options: TableOptions) -> list[_ReadBlock]:
        labels = [label for block in blocks for label in (*block.along_top, *block.down_side[:100])]
        has_breadths = any(_nearest_quantity(label) == "y" for label in labels)
        read = []
        for block in blocks:
            reader = BlockReader(self._sheet, block, options.unit, self._units)
            try:
                found = FoundGrids(reader.grids(has_breadths=has_breadths), reader.passed, reader.findings)
                read.append(_ReadBlock(block, _subject_of(block), found))
            except InputError as error:
                read.append(_ReadBlock(block, _subject_of(block), FoundGrids([], [], []), error))
        return read

    def _why_none(self) -> str:
        name = self._sheet.name
        numbers = [row.number for row, kinds in zip(self._rows.rows, self._rows.kinds, strict=True) if "vv" in kinds]
        largest = max(self._blocks, key=lambda read: read.size, default=None)
        if largest is not None and 2 * len(largest.block.down_side) >= len(numbers) > 1:
            return str(largest.fault)
        if len(numbers) < 2:
            return f"{name} holds no table of offsets: no header with numbers below it was found."
        return f"{name}, rows {numbers[0]} to {numbers[-1]}: {NO_HEADER}"

    def _loose_rows(self) -> list[PassedOver]:
        """The rows outside all blocks that have two numbers or more. One number is a figure in a title."""
        blocks = [read.block for read in self._blocks]
        taken = {
            row.number for block in blocks for row in (*block.header, *(label.cell[0] for label in block.down_side))
        }
        passed = []
        for row in sorted((*self._rows.rows, *self._sheet.comments)):
            are_numbers = [holds_a_number(cell.lstrip("#/ ")) for cell in row.cells if cell and row.number not in taken]
            if sum(are_numbers) > 1:
                passed.append(
                    PassedOver(place_of_a_row(row), UNKNOWN if 2 * sum(are_numbers) > len(are_numbers) else "")
                )
        return passed


def _nearest_quantity(label: GridLabel) -> str:
    """What the nearest title over a label says that its cells hold."""
    titles = (*(part.text for part in label.parts[-2::-1]), *label.groups)
    return next(filter(None, (phrase_of(title).quantity for title in titles)), "")


def _subject_of(block: Block) -> frozenset[str]:
    """The terms by which a block's corner or its title says that it holds something else."""
    return subject_in([block.corner, *shared_titles(block.along_top)])


def _main_grid(own: list[OffsetGrid], every: list[OffsetGrid]) -> OffsetGrid:
    """The first large grid of the main block or, if that holds fractions of the breadth, its copy in full size."""
    largest = max(len(grid.stations) * len(grid.lines) for grid in own)
    main = next(grid for grid in own if 2 * len(grid.stations) * len(grid.lines) >= largest)
    if main.plain().max() == 1:
        return next((grid for grid in every if (copy_factor(main, grid) or 1) > 1), main)
    return main


def _bare_block(sheet: SheetRows, options: TableOptions) -> Block | None:
    """Half-breadths with no labels at all, if the user places as many stations and waterlines as they have."""
    rows = [
        row
        for row, kinds in zip(sheet.rows, sheet.kinds, strict=True)
        if re.fullmatch("[v -]+", kinds) and VALUE in kinds
    ]
    width = max((len(row.cells) for row in rows), default=0)
    counts = len(options.stations_at), len(options.waterlines_at)
    if not rows or counts not in ((len(rows), width), (width, len(rows))):
        return None
    down, along = ("ST", "WL") if counts[0] == len(rows) else ("WL", "ST")

    def label(text: str, row: Row, column: int) -> GridLabel:
        return GridLabel((row, column), (LabelPart(text, (row, column)),))

    along_top = [label(f"{along} {k}", rows[0], k) for k in range(width)]
    down_side = [label(f"{down} {k}", row, 0) for k, row in enumerate(rows)]
    return Block(rows[:1], [row for row in sheet.rows if row.number < rows[0].number], "", along_top, down_side)
