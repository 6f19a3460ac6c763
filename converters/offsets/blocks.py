"""Where a grid lies in a sheet: its header, its side labels and its cells. It may go on in further blocks."""

import re
from itertools import pairwise
from typing import NamedTuple

from hullgeom.converters.offsets.columns import ROWS_ABOVE_A_HEADER
from hullgeom.converters.offsets.headings import height_text, line_of, names_a_line, quantity_in
from hullgeom.converters.offsets.station_positions import STATION_NAMES, is_station
from hullgeom.converters.spreadsheet.cells import Row, Worksheet
from hullgeom.converters.spreadsheet.numbers import NumberReader, heading, is_length, is_number, is_value
from hullgeom.core.errors import InputError

ALONG = ("x", *STATION_NAMES)
UP = ("z", "wl", "waterline", "waterlines", "height", "draft", "draught")

Cell = tuple[Row, int]


class GridLabel(NamedTuple):
    """The heading of a row or a column, and the title of the group that it stands in."""

    cell: Cell
    group: str

    @property
    def text(self) -> str:
        """The text in the label's cell."""
        return self.cell[0].cell(self.cell[1])


class Block(NamedTuple):
    """A block of a grid, with its header and its side labels.

    `cells` has a row for each of `down_side`. `titles` are the rows of text above the header.
    """

    top: Row
    side: int
    titles: list[Row]
    along_top: list[GridLabel]
    down_side: list[GridLabel]
    cells: list[list[Cell]]

    def extent(self) -> tuple[Row, list[Row], list[int]]:
        """The block's header, its rows, and its columns with those that label the rows."""
        labels = [k for k, cell in enumerate(self.top.cells) if k == self.side or heading(cell).name in ALONG + UP]
        return (
            self.top,
            [label.cell[0] for label in self.down_side],
            labels + [label.cell[1] for label in self.along_top],
        )

    def transposed(self) -> "Block":
        """The block with its rows and its columns exchanged."""
        cells = [list(line) for line in zip(*self.cells, strict=True)]
        return self._replace(along_top=self.down_side, down_side=self.along_top, cells=cells)


def blocks_of(sheet: Worksheet) -> list[Block]:
    """The first block of a sheet, and any below it that have a header of their own."""
    blocks, rows = [], sheet.rows
    while rows:
        index, side, columns = _find_header(sheet, rows)
        top, below = rows[index], rows[index + 1 :]
        stop = next((k for k, row in enumerate(below) if _is_another_header(row, top, side)), len(below))
        is_data = [_is_data(row, top, side, columns) for row in below[:stop]]
        if not any(is_data):
            raise InputError(f"{sheet.name} has no numbers below its header in row {top.number}. Save it again.")
        down_side, group = [], " ".join([*(rows[index - 1].cells if index else []), top.cell(side)])
        for row, holds_data in zip(below, is_data, strict=False):
            title = " ".join(
                filter(
                    None,
                    row.cells[:side]
                    if holds_data
                    else row.cells[: side + 1]
                    if row.cells[side + 1 :] == top.cells[side + 1 :]
                    else row.cells,
                )
            )
            group = title if quantity_in(title) or (title and holds_data) else group
            if holds_data:
                down_side.append(GridLabel((row, side), group))
        _require_even(sheet, top, [label.cell[0] for label in down_side])
        along_top = [GridLabel((top, k), _group_above(rows[:index], k)) for k in columns]
        cells = [[(label.cell[0], k) for k in columns] for label in down_side]
        blocks.append(Block(top, side, rows[:index], along_top, down_side, cells))
        rows = below[len(is_data) - is_data[::-1].index(True) :] if stop < len(below) else []
    return blocks


def _is_label(text: str) -> bool:
    return is_station(text) or is_length(height_text(text)) or names_a_line(text)


def _is_data(row: Row, top: Row, side: int, columns: list[int]) -> bool:
    kind = line_of(row.cell(side), "").kind
    is_repeated = all(row.cell(k) == top.cell(k) for k in columns) and not _is_label(row.cell(side))
    if kind == "total" or row.cells == top.cells or (is_repeated and kind != "x"):
        return False
    has_values = any(is_value(row.cell(k)) for k in columns)
    return has_values or is_station(row.cell(side)) or is_length(height_text(row.cell(side)))


def _is_another_header(row: Row, top: Row, side: int) -> bool:
    labels = [cell for cell in row.cells[side + 1 :] if cell]
    if len(labels) < 2 or row.cells[side + 1 :] == top.cells[side + 1 :] or _is_label(row.cell(side)):
        return False
    is_same_corner = row.cell(side) == top.cell(side) != ""
    return all(map(_is_label, labels)) if is_same_corner else all(map(names_a_line, labels))


def _group_above(titles: list[Row], column: int) -> str:
    """The nearest title over a column or to its left, as merged cells leave it."""
    for row in titles[:-3:-1]:
        nearest = [cell for cell in row.cells[: column + 1] if cell][-1:] or [cell for cell in row.cells if cell][:1]
        if quantity_in(nearest[0]) or "butt" in nearest[0].lower():
            return nearest[0]
    return ""


def _find_header(sheet: Worksheet, rows: list[Row]) -> tuple[int, int, list[int]]:
    """The header's place among the rows, the column of the side labels, and the columns of offsets."""
    for index, (row, following) in enumerate(pairwise(rows[: ROWS_ABOVE_A_HEADER + 1])):
        if sheet.by_spaces and len(row.cells) == len(following.cells) - 1 and all(map(_is_label, row.cells)):
            row.cells.insert(0, "")  # The empty corner.
        labelled = [column for column, cell in enumerate(row.cells) if column and _is_label(cell)]
        if len(labelled) < 2 or 2 * len(labelled) < sum(map(bool, row.cells[1:])):
            continue
        below = rows[index + 1 :]
        names = [heading(cell).name for cell in row.cells]
        # The side labels stand before the offsets, unless a heading puts them elsewhere.
        is_elsewhere = _is_label(row.cells[0]) and any(name in ALONG for name in names)
        places = [k for k, name in enumerate(names) if name in ALONG] if is_elsewhere else range(labelled[0])
        filled = [k for k in places if any(_is_label(other.cell(k)) for other in below)]
        if not filled:
            continue
        named = [k for name in ALONG + UP for k in filled if names[k] == name]
        side = named[0] if named else filled[0]
        if is_number(row.cell(side)) and float(NumberReader(sheet, None, "").number(row, side)[0]) != 0:
            break  # A row of offsets, with no header above it.
        first = 0 if is_elsewhere else max([side, *named]) + 1
        rest = [k for k in range(first, max(len(other.cells) for other in [row, *below])) if k not in named]
        stop = next((k for k, other in enumerate(below) if _is_another_header(other, row, side)), len(below))
        columns = [k for k in rest if k in labelled or any(is_value(other.cell(k)) for other in below[:stop])]
        kinds = {k: line_of(row.cell(k), "").kind for k in columns}
        if set(kinds.values()) == {"point"}:
            columns.sort(key=lambda k: int(re.sub(r"\D", "", row.cell(k))))
        return index, side, [k for k in columns if kinds[k] != "total"]
    raise InputError(
        f"{sheet.name} has no header of a table of offsets. Head its columns x, y, z, or "
        "put the waterline heights along the top and x down the side."
    )


def _require_even(sheet: Worksheet, top: Row, rows: list[Row]) -> None:
    if not sheet.by_spaces:
        return
    for row in rows:
        if len(row.cells) != len(top.cells):
            raise InputError(
                f"{sheet.name}, row {row.number} has {len(row.cells)} cells and the header has {len(top.cells)}. "
                "Where spaces separate the cells, put - in the empty ones, and no space inside a cell."
            )
