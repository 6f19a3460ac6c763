"""The blocks of numbers in a sheet, each with the labels along its top and down its side."""

from collections.abc import Iterator
from itertools import pairwise, takewhile
from typing import NamedTuple

from hullgeom.converters.offsets.cell_kinds import ALONG, CAPTION, EMPTY, LINE, NO_HULL, STATION, VALUE, WORDS
from hullgeom.converters.offsets.header_rows import CAPTIONED, TWO_LABELS, SheetRows
from hullgeom.converters.offsets.vocabulary import Phrase, phrase_of, terms_in_order
from hullgeom.converters.spreadsheet.cells import Row
from hullgeom.core.errors import InputError

MOST_BLOCKS = 1000
# So many rows of text just above a header can be titles of its columns, and so many within a block those of a row.
TITLES_OVER_COLUMNS, TITLES_OVER_ROWS = 2, 4

Cell = tuple[Row, int]


class LabelPart(NamedTuple):
    """One cell of a label, and the caption of the row or the column of labels that it stands in."""

    text: str
    cell: Cell
    caption: str = ""

    @property
    def phrase(self) -> Phrase:
        """What the cell says."""
        return phrase_of(self.text)


class GridLabel(NamedTuple):
    """The heading of a column, or the label of a row. It may take several cells, or none.

    Attributes:
        groups: The titles that it stands under, the nearest first.
        follows_a_break: A blank or a title lies between it and the one before.
    """

    cell: Cell
    parts: tuple[LabelPart, ...]
    groups: tuple[str, ...] = ()
    follows_a_break: bool = False

    @property
    def text(self) -> str:
        """The text of its cells."""
        return " ".join(part.text for part in self.parts)


class Block(NamedTuple):
    """A block of numbers.

    Attributes:
        titles: The rows between it and the block before.
        corner: The text where its header meets its side labels.
        figures: The columns of single figures beside it.
        is_transposed: `along_top` are the sheet's rows and `down_side` its columns.
    """

    header: list[Row]
    titles: list[Row]
    corner: str
    along_top: list[GridLabel]
    down_side: list[GridLabel]
    figures: tuple[int, ...] = ()
    is_transposed: bool = False

    def cell(self, side: GridLabel, top: GridLabel) -> Cell:
        """The cell where two labels meet."""
        return (top.cell[0], side.cell[1]) if self.is_transposed else (side.cell[0], top.cell[1])

    def text(self, side: GridLabel, top: GridLabel) -> str:
        """The text where two labels meet."""
        row, column = self.cell(side, top)
        return row.cell(column)

    def transposed(self) -> "Block":
        """The block with its rows and its columns exchanged."""
        return self._replace(along_top=self.down_side, down_side=self.along_top, is_transposed=not self.is_transposed)


def blocks_of(name: str, sheet: SheetRows) -> list[Block]:
    """The blocks of a sheet, from the top down and from left to right."""
    headers, blocks, start = list(sheet.headers()), list[Block](), 0
    if len(headers) > MOST_BLOCKS:
        raise InputError(
            f"{name} has {len(headers)} table headers; the limit is {MOST_BLOCKS}. Save the offsets alone."
        )
    for header, following in pairwise([*headers, range(len(sheet.rows), 0)]):
        body = range(header.stop, following.start)
        if with_numbers := [k for k in body if VALUE in sheet.kinds[k]]:
            blocks += _HeadedRows(sheet, range(start, header.start), header, body).blocks()
            start = with_numbers[-1] + 1
    return blocks


class _HeadedRows:
    """A header and the rows below it. Several blocks may stand side by side there."""

    def __init__(self, sheet: SheetRows, titles: range, header: range, body: range) -> None:
        self._sheet, self._body = sheet, body
        self._titles, self._header = [sheet.rows[k] for k in titles], [sheet.rows[k] for k in header]
        of_words = takewhile(lambda k: VALUE not in sheet.kinds[k], reversed(titles[-TITLES_OVER_COLUMNS:]))
        self._over = [sheet.rows[k] for k in of_words][::-1]
        of_numbers = [sheet.kinds[k] for k in body if VALUE in sheet.kinds[k]]
        width = max(map(len, [*of_numbers, *(sheet.kinds[k] for k in header)]))
        self._columns = _by_column(of_numbers, width)
        heads = _by_column([sheet.kinds[k] for k in header], width)
        ranked = (LINE, STATION, VALUE, CAPTION, WORDS, NO_HULL)
        self._heads = "".join(next((kind for kind in ranked if kind in head), EMPTY) for head in heads)
        self._first = self._side(self._first_side())

    def blocks(self) -> Iterator[Block]:
        """Each block begins at a column of side labels."""
        first = self._first
        sides = [first]
        for k in range(first.stop, len(self._heads)):
            if k >= sides[-1].stop and self._is_another_side(k, first):
                sides.append(self._side(k, leftmost=k))
        for side, following in pairwise([*sides, range(len(self._heads), 0)]):
            left = len(self._heads[: side.start].rstrip(LINE)) if side is first else side.start
            columns = [*range(left, side.start), *range(side.stop, following.start)]
            figures = self._figures(columns)
            if side is first:
                figures += [k for k in range(left) if VALUE in self._columns[k] + self._heads[k]]
            if columns := [k for k in columns if k not in figures and not self._is_blank(k) and not self._has_words(k)]:
                corner = " ".join(self._caption(k) for k in side).strip()
                along_top = [self._heading(k, side) for k in columns]
                down_side = list(self._side_labels(side, columns, corner))
                yield Block(self._header, self._titles, corner, along_top, down_side, tuple(figures))

    def _first_side(self) -> int:
        filled = [k for k, kinds in enumerate(self._columns) if kinds.strip()]
        # A dash or `n/a` may fill the corner. Further to the right it stands in the place of a line's heading.
        heads = self._heads[: filled[0] + 1] + self._heads[filled[0] + 1 :].replace(NO_HULL, VALUE)
        captioned, labels = CAPTIONED.search(heads), TWO_LABELS.search(heads, 1)
        if captioned and not (labels and labels.start() < captioned.start()):
            return captioned.start()
        if self._heads[filled[0]] == LINE and CAPTION in self._heads:
            return self._heads.index(CAPTION)
        return max((k for k in filled if labels and k < labels.start()), default=filled[0])

    def _side(self, column: int, leftmost: int = 0) -> range:
        """The columns of side labels round one."""
        start, stop = column, column + 1
        while start > leftmost and self._heads[start - 1] not in (VALUE, LINE) and self._columns[start - 1].strip():
            start -= 1
        while stop < len(self._heads) and (self._heads[stop] == CAPTION or self._has_words(stop)):
            stop += 1
        return range(start, stop)

    def _is_another_side(self, column: int, first: range) -> bool:
        if self._heads[column] in (VALUE, LINE, STATION) or not self._columns[column].strip():
            return False
        captions = [phrase_of(self._caption(k)).terms for k in first]
        terms = phrase_of(self._caption(column)).terms
        if self._heads[column] == CAPTION and (terms in captions or (terms & ALONG and not any(captions))):
            return True
        rows = [self._sheet.rows[k] for k in self._body]
        return len(rows) > 2 and any(all(row.cell(column) == row.cell(k) for row in rows) for k in first)

    def _is_blank(self, column: int) -> bool:
        return self._heads[column] == EMPTY and not self._columns[column].strip()

    def _has_words(self, column: int) -> bool:
        """Whether a column holds words and is no line's. Under a line's heading, they are mistyped offsets."""
        kinds, head = self._columns[column].replace(EMPTY, ""), self._heads[column]
        if head in (VALUE, STATION) or (head == LINE and not (column and self._is_blank(column - 1))):
            return False
        return 2 * sum(map(kinds.count, (VALUE, NO_HULL))) < len(kinds) or (head == WORDS and not kinds)

    def _figures(self, columns: list[int]) -> list[int]:
        """The columns of numbers that are named row by row, as in a list of particulars."""
        return [k for k in columns if k - 1 in columns and self._has_words(k - 1) and self._heads[k] != LINE]

    def _caption(self, column: int) -> str:
        own = " ".join(filter(None, (row.cell(column) for row in self._header)))
        above = self._over[-1].cell(column) if self._over and not self._sheet.by_spaces else ""
        if not own and column and self._columns[column - 1].strip() == CAPTION:  # It is merged beside the labels.
            own = next(filter(None, (self._sheet.rows[k].cell(column - 1) for k in self._body)))
        return own or (above if phrase_of(above).terms <= ALONG | {"number"} and not phrase_of(above).rest else "")

    def _heading(self, column: int, side: range) -> GridLabel:
        parts = [
            LabelPart(row.cell(column), (row, column), " ".join(row.cell(k) for k in side).strip())
            for row in self._header
            if row.cell(column)
        ]
        if not parts and self._over and not self._sheet.by_spaces and self._over[-1].cell(column):
            parts = [LabelPart(self._over[-1].cell(column), (self._over[-1], column))]
        rows = [row for row in self._header[:-1] if not row.cell(column)]
        groups = [self._title_over(row, column, side) for row in reversed([*self._over, *rows])]
        cell = parts[-1].cell if parts else (self._header[-1], column)
        return GridLabel(cell, tuple(parts), tuple(filter(None, groups)), column > 0 and self._is_blank(column - 1))

    def _title_over(self, row: Row, column: int, side: range) -> str:
        """The nearest title over a column or to its left, as merged cells leave it, or else the first to its right."""
        if self._sheet.by_spaces:
            return " ".join(row.cells)
        titled = [k for k, cell in enumerate(row.cells) if cell and not (k in side and cell in self._caption(k))]
        left, right = [k for k in titled if k <= column], [k for k in titled if k > column]
        if left and (left[-1] >= side.start or not right or side.start == self._first.start):
            return row.cells[left[-1]]
        return row.cells[right[0]] if right and row not in self._header else ""

    def _side_labels(self, side: range, columns: list[int], corner: str) -> Iterator[GridLabel]:
        captions = [self._caption(k) for k in side]
        above = [row.text for row in reversed(self._over)]
        # A corner for heights is the waterlines' caption if it is `z` or `x/z`, or under a title for breadths.
        is_a_caption = corner[:1] in "zZ" or bool(phrase_of(corner).terms & ALONG)
        is_a_caption |= any(phrase_of(title).quantity == "y" for title in above)
        if not (is_a_caption and phrase_of(corner).quantity == "z"):
            above.insert(0, corner)
        groups: list[str] = []
        previous = self._header[-1].number
        # A column of remarks right after the offsets may name the ends.
        remarks = [j for j in range(columns[-1] + 1, len(self._heads))[:1] if self._has_words(j)]
        for k in self._body:
            row, kinds = self._sheet.rows[k], self._sheet.kinds[k]
            own, offsets = kinds[side.start : side.stop], kinds[columns[0] : columns[-1] + 1]
            has_offsets = VALUE in offsets or (NO_HULL in offsets and bool(own.strip()))
            is_a_sentence = self._sheet.by_spaces and 2 * kinds.count(WORDS) >= len(kinds) > 2
            is_a_station = VALUE in own or (STATION in own and len(terms_in_order(" ".join(row.cells))) < 2)
            is_a_figure = len(columns) > 1 and self._sheet.has_figures(k) and not is_a_station
            if is_a_sentence or is_a_figure or not (has_offsets or is_a_station):
                title = " ".join(filter(None, row.cells[side.start : columns[-1] + 1]))
                groups = [title, *groups[:TITLES_OVER_ROWS]] if title else groups
                continue
            parts = [LabelPart(row.cell(j), (row, j), caption) for j, caption in zip(side, captions, strict=True)]
            parts = [part for part in parts if part.text]
            # A word to the left of the label, as in a merged cell, holds for the rows below it too.
            titles = [part.text for part in parts[:-1] if kinds[part.cell[1]] in (WORDS, CAPTION)]
            groups = [*titles, *groups[:TITLES_OVER_ROWS]] if titles else groups
            cell = parts[-1].cell if parts else (row, side[-1])
            parts[:0] = [LabelPart(row.cell(j), (row, j)) for j in remarks if kinds[j : j + 1] == STATION]
            yield GridLabel(cell, tuple(parts), tuple(filter(None, groups + above)), row.number > previous + 1)
            previous = row.number


def _by_column(rows: list[str], width: int) -> list[str]:
    return ["".join(column) for column in zip(*(kinds.ljust(width) for kinds in rows), strict=True)]
