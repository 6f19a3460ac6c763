"""The rows of a sheet that head a block of numbers."""

import re
from collections.abc import Iterator

import numpy as np

from hullgeom.converters.offsets.cell_kinds import ALONG, CAPTION, EMPTY, LINE, NO_HULL, STATION, VALUE, WORDS, kinds_of
from hullgeom.converters.offsets.vocabulary import phrase_of
from hullgeom.converters.spreadsheet.cells import Row, Worksheet
from hullgeom.converters.spreadsheet.leftovers import plain_numbers
from hullgeom.converters.spreadsheet.numbers import is_figure, metres_per

MOST_HEADER_ROWS = 4
# The first rows of a block show where its labels stand, and which they are.
ROWS_COMPARED = 100

# In the letters of cell_kinds: captions and then labels; two labels in a row; two offsets in a row.
CAPTIONED = re.compile(r"c[c ]*(?:[vlst] *[vlst]|l)")
TWO_LABELS = re.compile(r"[vls] *[vls]")
_FIGURES = re.compile(r" *[ct][ct ]*?(?<! )v(?: *[ct][ct ]*(?<! )v)*[ct ]*")
_TWO_OFFSETS = re.compile(r"[vs-] *[v-]")


class SheetRows:
    """The rows of a sheet, the kind of each cell, and the headers among them."""

    def __init__(self, sheet: Worksheet) -> None:
        self.by_spaces = sheet.by_spaces
        rows = _with_words_joined(sheet.rows) if sheet.by_spaces else sheet.rows
        if sheet.separator == "|":  # Markdown sets a heading in bold with two stars on each side.
            rows = [Row(row.number, [re.sub(r"^\*\*(.+)\*\*$", r"\1", cell) for cell in row.cells]) for row in rows]
        # A ruled line, as under the header of a Markdown table, is no row.
        self.rows = [row for row in rows if not all(re.fullmatch(r"|[-=+:_ ]{3,}", cell) for cell in row.cells)]
        self.kinds = [kinds_of(row) for row in self.rows]

    def headers(self) -> Iterator[range]:
        """The places of each header's rows. What lies between two headers belongs to the first."""
        k, above = 0, None
        while k < len(self.rows) - 1:
            if not self._begins_a_header(k, above):
                k += 1
                continue
            self._add_an_empty_corner(k)
            above = range(k, self._end_of_the_header(k))
            yield above
            k = above.stop

    def follows_a_break(self, k: int) -> bool:
        """Whether a blank row or a row of text lies just above a row."""
        return k == 0 or self.rows[k].number > self.rows[k - 1].number + 1 or VALUE not in self.kinds[k - 1]

    def has_figures(self, k: int) -> bool:
        """Whether a row holds only single figures, each after its name, as `Draft, 9` does."""
        return _FIGURES.fullmatch(self.kinds[k]) is not None

    def _begins_a_header(self, k: int, above: range | None) -> bool:
        kinds = self.kinds[k]
        filled = len(kinds) - kinds.count(EMPTY)
        worded = sum(map(kinds[1:].count, (LINE, STATION)))
        if worded > max(1, kinds.count(VALUE) + kinds.count(NO_HULL)) and 2 * kinds.count(WORDS) <= filled:
            return True
        captioned = CAPTIONED.search(kinds)
        if captioned and not _TWO_OFFSETS.search(kinds[: captioned.start()]) and self._heads_the_next_row(k):
            captions = phrase_of(" ".join(self.rows[k].cells[captioned.start() : captioned.end()])).terms
            if above is None or not {VALUE, NO_HULL} & set(kinds):
                return True
            is_the_same_corner = _first_cell(self.rows[k]) == _first_cell(self.rows[above.start])
            if self._is_the_first_station(k, above):
                return False
            if captions & {"station", "frame"} or is_the_same_corner:
                return True
        if VALUE not in kinds:
            is_free = above is None or (self.follows_a_break(k) and not self.by_spaces)
            return is_free and filled - kinds.count(NO_HULL) > 1 and self._heads_the_next_row(k)
        if not re.search("v *v", kinds):
            return False
        return self._is_a_first_header(k) if above is None else self._is_another_header(k, above)

    def _is_the_first_station(self, k: int, above: range) -> bool:
        """Whether a row's caption only stands to the left of the stations, as a merged cell beside them does."""
        labels = TWO_LABELS.search(self.kinds[above.stop - 1])
        return k == above.stop and labels is not None and 0 <= self.kinds[k].find(VALUE) < labels.start()

    def _heads_the_next_row(self, k: int) -> bool:
        """Whether a row has cells over at least half of the next numbers."""
        near = self.kinds[k + 1 : k + 1 + MOST_HEADER_ROWS]
        below = next((kinds for kinds in near if VALUE in kinds and not _FIGURES.fullmatch(kinds)), "")
        if self.by_spaces:
            kinds = self.kinds[k]
            is_labels = kinds[0] == CAPTION and (4 * kinds.count(WORDS) < len(kinds) or kinds.count(LINE) > 1)
            return bool(below) and (is_labels or len(kinds) == len(below) > 2)
        headed = sum(kind == VALUE and head != EMPTY for kind, head in zip(below, self.kinds[k], strict=False))
        return bool(below) and 2 * headed >= below.count(VALUE)

    def _is_a_first_header(self, k: int) -> bool:
        """Whether a row of numbers has a corner before them. A program may have put 0 there."""
        if self.kinds[k][0] not in (VALUE, STATION) or self._lacks_its_corner(k):
            return not any(_TWO_OFFSETS.match(kinds) and len(kinds) > 2 for kinds in self.kinds[max(k - 1, 0) : k])
        is_the_first = not any(re.search("v *v", kinds) for kinds in self.kinds[max(k - MOST_HEADER_ROWS, 0) : k])
        return is_the_first and plain_numbers(self.rows[k].cells[:1])[0] == 0 and _is_in_order(self.rows[k].cells[1:])

    def _is_another_header(self, k: int, above: range) -> bool:
        """Whether a row of numbers with no label of its own heads the rows below it."""
        row, kinds, first = self.rows[k], self.kinds[k], self.kinds[k].index(VALUE)
        if any(row.cells == self.rows[j].cells for j in above):
            return True
        first_rows = slice(above.stop, min(k, above.stop + ROWS_COMPARED))
        start = min(len(kinds) - len(kinds.lstrip()) for kinds in [*self.kinds[first_rows], *self.kinds[k : k + 2]])
        if LINE in kinds[:first] or STATION in kinds[:first] or (first == start and not self._lacks_its_corner(k)):
            return False
        if not _is_in_order(row.cells[first:]):
            return False
        widest = max(len(self.kinds[j].replace(EMPTY, "")) for j in above)
        if kinds.count(VALUE) > widest and not self.by_spaces:  # What stood above was no table, but some figures.
            return True
        label, has_a_corner = _first_cell(self.rows[k + 1]), bool(kinds[:first].strip())
        if not self.follows_a_break(k) or (has_a_corner and self.kinds[k + 1].lstrip()[0] not in (VALUE, STATION)):
            return False
        labels = {_first_cell(other) for other in self.rows[first_rows]}
        is_the_same_corner = has_a_corner and _first_cell(row) == _first_cell(self.rows[above.start])
        return is_the_same_corner or (label in labels and (not has_a_corner or _first_cell(row) not in labels))

    def _lacks_its_corner(self, k: int) -> bool:
        """Whether spaces separate the cells, so that an empty corner has left no trace."""
        is_shorter = len(self.kinds[k]) == len(self.kinds[k + 1]) - 1
        return self.by_spaces and is_shorter and self.kinds[k][0] in (VALUE, LINE, STATION, NO_HULL)

    def _add_an_empty_corner(self, k: int) -> None:
        if self._lacks_its_corner(k):
            self.rows[k] = Row(self.rows[k].number, ["", *self.rows[k].cells])
            self.kinds[k] = EMPTY + self.kinds[k]

    def _end_of_the_header(self, start: int) -> int:
        """The place after the last row of a header. Each further row has nothing but captions at its side."""
        kinds = self.kinds[start]
        captioned, labels = CAPTIONED.search(kinds), TWO_LABELS.search(kinds, 1)
        if captioned and not (labels and labels.start() < captioned.start()):
            side = slice(captioned.start(), captioned.start() + len(re.split("[^c ]", captioned[0])[0]))
        else:
            side = slice(0, labels.start() if labels else len(kinds) - len(kinds.lstrip()) + 1)
        for k in range(start + 1, min(start + MOST_HEADER_ROWS, len(self.rows))):
            own, beyond = self.kinds[k][side], self.kinds[k][side.stop :]
            is_a_title = VALUE not in beyond and (self.by_spaces or len(beyond.replace(EMPTY, "")) < 2)
            is_of_units = set(beyond) - {EMPTY} == {CAPTION}  # In such a row, a dash stands for no unit.
            if (
                own.strip(EMPTY + CAPTION + NO_HULL if is_of_units else EMPTY + CAPTION)
                or is_a_title
                or self.has_figures(k)
                or self.rows[k].cells == self.rows[start].cells
            ):
                return k
        return min(start + MOST_HEADER_ROWS, len(self.rows))


def _first_cell(row: Row) -> str:
    return next(filter(None, row.cells))


def _is_in_order(cells: list[str]) -> bool:
    """Whether the numbers with which some cells begin rise or fall throughout."""
    numbers = plain_numbers(filter(None, cells))
    steps = np.diff(numbers[np.cumsum(np.isnan(numbers)) == 0])
    return bool(len(steps) and ((steps > 0).all() or (steps < 0).all()))


def _with_words_joined(rows: list[Row]) -> list[Row]:
    """Rows whose cells are parted by spaces, with `WL 2`, `0.5 m` and `Upper deck` as one cell each."""
    firsts = ["", *(row.cells[0] for row in rows), ""]
    joined = []
    for k, row in enumerate(rows):
        cells: list[str] = []
        for word in row.cells:
            if cells and _belong_together(cells, word, row.cells, row.cells[0] in (firsts[k], firsts[k + 2])):
                cells[-1] += f" {word}"
            else:
                cells.append(word)
        kinds = kinds_of(Row(0, cells))
        words = len(kinds) - len(kinds.lstrip(WORDS + LINE + CAPTION))
        # Several numbered lines are a row of headings, even if a dash follows them.
        is_one_label = words > 1 and sum(phrase_of(cell).has_a_figure for cell in cells[:words]) < 2
        if is_one_label and re.fullmatch("[v-]+", kinds[words:]) and not phrase_of(cells[0]).terms & ALONG:
            cells[:words] = [" ".join(cells[:words])]
        joined.append(Row(row.number, cells))
    return joined


def _belong_together(cells: list[str], word: str, whole_row: list[str], begins_as_its_neighbour: bool) -> bool:
    last = cells[-1]
    if last[-1:].isdigit():
        return word.isalpha() and metres_per(word) is not None and is_figure(f"{last.split()[-1]} {word}")
    is_a_word = phrase_of(last).terms & {"waterline", "buttock", "diagonal", "station", "frame"}
    if not (is_a_word and is_figure(word)) or phrase_of(last).rest:
        return False
    is_repeated = whole_row.count(last) > 1 or (len(cells) == 1 and begins_as_its_neighbour)
    return is_repeated or (len(cells) == 1 and phrase_of(last).terms == {"buttock"} and "s" not in last)
