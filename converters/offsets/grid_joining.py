"""Whether a further grid adds to a table, repeats it, or is another table."""

from itertools import chain, product

import numpy as np

from hullgeom.converters.offsets.cell_kinds import is_no_hull
from hullgeom.converters.offsets.grid import OffsetGrid
from hullgeom.converters.offsets.passed_over import PassedOver
from hullgeom.converters.spreadsheet.leftovers import holds_a_number, plain_numbers

# A copy of a table agrees with it within this share of its largest number, which allows for rounding.
COPY_AGREES = 2e-3
# The factors between metres, centimetres, millimetres, feet and inches.
BETWEEN_UNITS = (1, 10, 100, 1000, 12, 25.4, 30.48, 304.8, 1 / 0.3048, 1 / 0.0254)
# A grid that has figures or dashes in less than this share of its cells does not go on with the table.
WELL_FILLED = 0.5

ANOTHER_TABLE = (
    "They do not match the offsets that were read. If they are the right offsets, save them in a file of their own."
)


def copy_factor(first: OffsetGrid, second: OffsetGrid) -> float | None:
    """The factor by which the second grid is a copy of the first, if it is one."""
    kinds = [[(line.line.kind, line.line.quantity) for line in grid.lines] for grid in (first, second)]
    if len(first.stations) != len(second.stations) or kinds[0] != kinds[1]:
        return None
    a, b = first.plain(), second.plain()
    if not (a.max() > 0 and b.max() > 0):
        return None
    return float(b.max() / a.max()) if np.abs(a / a.max() - b / b.max()).max() < COPY_AGREES else None


class JoinedGrids:
    """The grids that are taken so far, and the text that they give for each station and line."""

    def __init__(self, main: OffsetGrid) -> None:
        self.grids: list[OffsetGrid] = []
        self._texts: dict[tuple[object, object], str] = {}
        self._stations: set[object] = set()
        self._lines: set[object] = set()
        self._add(main)

    def is_lengthened_by(self, grids: list[OffsetGrid]) -> bool:
        """Whether some grids have the table's own lines, and mostly new stations."""
        are_new = [station.name.key not in self._stations for grid in grids for station in grid.stations]
        return 2 * sum(are_new) > len(are_new) and all(line.key in self._lines for grid in grids for line in grid.lines)

    def join(self, grid: OffsetGrid) -> PassedOver | None:
        """Take a grid if it adds lines to the same stations, or stations to the same lines. Else say why not."""
        texts = _by_station_and_line(grid)
        if not any(map(holds_a_number, texts.values())):
            return PassedOver("")
        if copy := self._as_a_copy(grid, is_all_known=texts.keys() <= self._texts.keys()):
            return copy
        if any(_differ(text, self._texts.get(key, text)) for key, text in texts.items()) or not self._fits(grid):
            return PassedOver(grid.place(), ANOTHER_TABLE)
        self._add(grid)
        return None

    def _as_a_copy(self, grid: OffsetGrid, *, is_all_known: bool) -> PassedOver | None:
        """Other stations or lines may be alike, or in proportion, without being a copy: a barge's are."""
        factor = next(filter(None, (copy_factor(other, grid) for other in self.grids)), None)
        if factor is None:
            return None
        ratio = max(factor, 1 / factor)
        if ratio - 1 < COPY_AGREES:
            return PassedOver(grid.place("a copy of the table")) if is_all_known else None
        if any(abs(ratio / between - 1) < COPY_AGREES for between in BETWEEN_UNITS):
            return PassedOver(grid.place("a copy of the table in another unit"))
        return PassedOver(grid.place(f"the table times {factor:.4g}"), ANOTHER_TABLE) if is_all_known else None

    def _fits(self, grid: OffsetGrid) -> bool:
        if not any(station.name.key in self._stations for station in grid.stations):
            is_filled = np.mean([bool(text) for texts in grid.texts() for text in texts]) >= WELL_FILLED
            return bool(is_filled) and any(line.key in self._lines for line in grid.lines)
        # Bare numbers among the waterlines that are taken may as well be buttocks.
        waterlines = [line for other in self.grids for line in other.lines if line.line.kind == "waterline"]
        known = [line.level for line in waterlines if line.level is not None]
        bare = [line for line in grid.lines if line.line.kind == "waterline" and not line.line.terms]
        new = [line.level for line in bare if line.key not in self._lines and line.level is not None]
        return not (known and any(min(known) < level < max(known) for level in new))

    def _add(self, grid: OffsetGrid) -> None:
        self.grids.append(grid)
        self._texts = _by_station_and_line(grid) | self._texts
        self._stations |= {station.name.key for station in grid.stations}
        self._lines |= {line.key for line in grid.lines}


def _by_station_and_line(grid: OffsetGrid) -> dict[tuple[object, object], str]:
    keys = product([station.name.key for station in grid.stations], [line.key for line in grid.lines])
    return dict(zip(keys, chain.from_iterable(grid.texts()), strict=True))


def _differ(first: str, second: str) -> bool:
    if first == second:
        return False
    a, b = plain_numbers("0" if is_no_hull(text) else text for text in (first, second))
    return bool(a != b)
