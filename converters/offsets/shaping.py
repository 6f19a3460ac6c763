"""From the cells of a grid to sections."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from hullgeom.converters.offsets.blocks import Cell
from hullgeom.converters.offsets.headings import GridLine
from hullgeom.converters.spreadsheet.cells import Worksheet
from hullgeom.core.arrays import Bools, Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold
from hullgeom.geometry.fairing.suspects import spikes, suspects_finding
from hullgeom.geometry.lines import KNUCKLE, UNMARKED, Section

# A section that has narrowed to this share of its breadth when its cells stop is closing, not ending at a deck.
CLOSING = 0.8
# Points are put in order by their height plus this share of their half-breadth, which sorts a flat bottom too.
LEAN = 1e-3
# A waterline within this share of the depth from a named point is that point.
AT_THE_POINT = 2e-3
# A boat's keel or stem that is narrower than this share of the hull is led to the centreline without a word.
HALF_SIDING = 0.12
# No gap over a bulb or a boss lies between waterlines that are both wider than this share of the hull.
WIDE = 0.4
# No deck lies below this share of the height of the waterlines.
LOWEST_DECK = 0.45


class Offset(NamedTuple):
    """What a cell gives, with NaN for what it does not, and the height of its waterline."""

    x: float
    y: float
    z: float
    line: GridLine
    level: float
    cell: Cell

    def turned(self, up: int) -> "Offset":
        """The offset with its z reversed if `up` is -1."""
        if up > 0:
            return self
        return self._replace(z=-self.z, level=-self.level if self.line.kind == "waterline" else self.level)


def sections_of(sheet: Worksheet, offsets: list[Offset], *, mend: bool) -> tuple[list[Section], list[Finding]]:
    """The sections that the offsets give, in the order of the table, and the findings on them."""
    offsets, doubts = _with_spikes_noted(sheet, offsets, mend=mend)
    offsets, findings = _paired(sheet, offsets)
    findings += doubts
    stations: defaultdict[float, list[Offset]] = defaultdict(list)
    for offset in offsets:
        stations[offset.x].append(offset)
    if any(offset.line.kind == "waterline" for offset in offsets):
        sections = [_by_waterlines(sheet, x, at_station) for x, at_station in stations.items()]
        return sections, findings + _holes(sheet, offsets)
    given = [offset for offset in offsets if not np.isnan(offset.y + offset.z)]
    if not given:
        raise InputError(
            f"{sheet.name} gives no line, such as a chine or a deck edge, with both its heights and its "
            "half-breadths. Add the missing heights or half-breadths."
        )
    widest = max(offset.y for offset in given)
    return [_by_lines(sheet, x, at_station, widest) for x, at_station in _in_order(given).items()], findings


def _with_spikes_noted(sheet: Worksheet, offsets: list[Offset], *, mend: bool) -> tuple[list[Offset], list[Finding]]:
    """The offsets, mended if that is asked, and a finding on the spikes along each named line.

    The search of the sections cannot judge the points of such a line.
    """
    lines: defaultdict[tuple[GridLine, str], list[int]] = defaultdict(list)
    for k, offset in sorted(enumerate(offsets), key=lambda pair: pair[1].x):
        if offset.line.kind != "named":
            continue
        for axis in "yz":
            indices = lines[offset.line, axis]  # An empty cell too gives its line a place in the order.
            if not np.isnan(getattr(offset, axis)):
                indices.append(k)
    offsets, listed, size = list(offsets), [], float(np.nanmax([0, *(offset.y for offset in offsets)]))
    for (line, axis), indices in lines.items():
        x, values = np.array([(offsets[k].x, getattr(offsets[k], axis)) for k in indices]).reshape(-1, 2).T
        for at, likely in spikes(x, values, size):
            where = f"{sheet.cell(*offsets[indices[at]].cell)} ({line.name} at x = {x[at]:g})"
            listed.append(f"{where}: {axis} = {values[at]:g} m is likely {likely:g}")
            if mend:
                offsets[indices[at]] = (
                    offsets[indices[at]]._replace(y=likely) if axis == "y" else offsets[indices[at]]._replace(z=likely)
                )
    return offsets, [suspects_finding(listed, are_mended=mend)] if listed else []


def _paired(sheet: Worksheet, offsets: list[Offset]) -> tuple[list[Offset], list[Finding]]:
    """The offsets, with a named line's height and half-breadth joined in one, and a warning of any that lack one."""
    named: dict[tuple[float, str], Offset] = {}
    halves: defaultdict[str, set[str]] = defaultdict(set)
    for offset in offsets:
        if offset.line.kind != "named":
            continue
        other = named.get(key := (offset.x, offset.line.name))
        if other is not None and other.line.quantity == offset.line.quantity:
            raise InputError(
                f'{sheet.place(*offset.cell)}: "{offset.line.name}" is given twice. '
                "Say in the headings which has the heights and which has the half-breadths."
            )
        named[key] = (
            offset if other is None else other._replace(y=np.fmax(other.y, offset.y), z=np.fmax(other.z, offset.z))
        )
        halves[offset.line.name] |= {axis for axis, value in zip("yz", offset[1:3], strict=True) if not np.isnan(value)}
    for key, offset in named.items():
        if halves[key[1]] == {"z"} and offset.line.is_on_the_centreline:
            named[key] = offset._replace(y=0 * offset.z)
    partial = [offset for offset in named.values() if np.isnan(offset.y) != np.isnan(offset.z)]
    if any(offset.line.kind == "waterline" for offset in offsets):  # The waterlines give a deck's breadth.
        partial = [offset for offset in partial if np.isnan(offset.z) or not offset.line.is_a_deck]
    places = fold(f'"{offset.line.name}" at x = {offset.x:g}' for offset in partial)
    message = f"Points that lack their height or their half-breadth were not used: {places}. Add the missing values."
    rest = [offset for offset in offsets if offset.line.kind != "named"]
    return rest + list(named.values()), [Finding("table-layout", "warning", message)] if partial else []


def _in_order(given: list[Offset]) -> dict[float, list[Offset]]:
    """The points at each station. Named lines keep one order all along the boat, so a bottom may also slope down."""
    stations: defaultdict[float, list[Offset]] = defaultdict(list)
    for offset in given:
        stations[offset.x].append(offset)
    column = {name: k for k, name in enumerate(dict.fromkeys(o.line.name for o in given if o.line.kind == "named"))}
    named = np.full((len(stations), len(column), 2), np.nan)
    for row, at_station in zip(named, stations.values(), strict=True):
        for offset in at_station:
            if offset.line.kind == "named":
                row[column[offset.line.name]] = offset.y, offset.z
    for x, at_station in stations.items():
        kinds = {offset.line.kind for offset in at_station}
        if kinds == {"named"}:
            lines = named[:, [column[offset.line.name] for offset in at_station]]
            y, z = lines[~np.isnan(lines).any(axis=(1, 2))].mean(axis=0).T
            # Seen from above the centreline, the angle grows from the keel round the side and in over the deck.
            angles = np.arctan2(y, z.max() - np.ptp(z) / 4 - z).round(9)
            stations[x] = [at_station[k] for k in np.lexsort(([offset.z for offset in at_station], angles))]
        elif kinds != {"point"}:
            at_station.sort(key=lambda offset: offset.z + LEAN * offset.y)
    return stations


def _by_lines(sheet: Worksheet, x: float, offsets: list[Offset], widest: float) -> Section:
    points = np.array([offset[1:3] for offset in offsets])
    is_polygon = all(offset.line.kind == "named" for offset in offsets)
    marks = np.array(
        [
            KNUCKLE if "chine" in o.line.terms or (is_polygon and not o.line.terms & {"bilge", "point"}) else UNMARKED
            for o in offsets
        ]
    )
    cells = [sheet.cell(*offset.cell) for offset in offsets]
    if 0 < points[0, 0] < HALF_SIDING * widest:
        points, marks, cells = np.vstack([[0, points[0, 1]], points]), np.insert(marks, 0, UNMARKED), cells[:1] + cells
    return Section(x, points, marks, cells=tuple(cells))


def _by_waterlines(sheet: Worksheet, x: float, offsets: list[Offset]) -> Section:
    """The section at a station of a table of waterlines.

    Empty cells above the last value are above the deck, unless the section is about to close there like a bulb.
    """
    levels = sorted((offset for offset in offsets if offset.line.kind == "waterline"), key=lambda offset: offset.level)
    if not levels:
        raise InputError(
            f"{sheet.place(*offsets[0].cell)}: the station at x = {x:g} is missing in the table of waterlines. "
            "Add it there, or remove it here."
        )
    given = [k for k, offset in enumerate(levels) if not np.isnan(offset.y)]
    top, y = given[-1] if given else len(levels) - 1, np.nan_to_num([offset.y for offset in levels])
    if top > 0 and y[top] < y[top - 1] and y[top] < CLOSING * y.max() and top + 2 < len(y):
        top = len(y) - 1
    rows = [o._replace(y=0.0, z=o.level) if np.isnan(o.y) else o for o in levels[: top + 1]]
    extras = [offset for offset in offsets if offset.line.kind != "waterline" and not np.isnan(offset.z)]
    extras = [_on_the_side(o, rows) if np.isnan(o.y) else o for o in extras if not np.isnan(o.y) or o.line.is_a_deck]
    if extras:
        rows = _merged(rows, extras)
    marks = np.array([KNUCKLE if "chine" in row.line.terms else UNMARKED for row in rows])
    cells = tuple(sheet.cell(*row.cell) for row in rows)
    return Section(x, np.array([row[1:3] for row in rows]), marks, sampled=True, cells=cells)


def _on_the_side(deck: Offset, rows: list[Offset]) -> Offset:
    """A deck point of which only the height is given, put on the line through the two nearest waterlines."""
    (y0, z0), (y1, z1) = (row[1:3] for row in (sorted(rows, key=lambda row: abs(row.z - deck.z)) * 2)[:2])
    return deck._replace(y=max(y0 + (y1 - y0) * (deck.z - z0) / ((z1 - z0) or np.inf), 0.0))


def _merged(rows: list[Offset], extras: list[Offset]) -> list[Offset]:
    """The waterlines between the keel and the deck, with the other points among them."""
    near = AT_THE_POINT * float(np.ptp([row.z for row in rows + extras]))
    decks = [o for o in extras if o.line.is_a_deck]
    top = max((deck.z for deck in decks), default=np.inf)
    crowns = [o for o in extras if o.y == 0 and o.line.is_a_crown]
    keel = min((o.z for o in extras if o.y == 0 and o not in crowns + decks), default=None)
    kept = [
        row
        for row in rows
        if row.z < top - near and not any(abs(row.z - o.z) < near and abs(row.y - o.y) < 10 * near for o in extras)
    ]
    lowest = min((o.z for o in [*kept, *extras] if o.y > 0), default=np.inf)
    if keel is not None and keel <= lowest:
        kept = [row for row in kept if row.y > 0 or row.z > lowest]
    shell = sorted([*kept, *(o for o in extras if o not in crowns and o.z <= top)], key=lambda o: o.z + LEAN * o.y)
    return shell + crowns[:1]


def enclosed_gaps(y: Floats) -> Bools:
    """The cells without breadth that have hull all round, or wide hull above and below. Each row is a station."""
    around = np.pad(y, 1)
    upright, along = np.minimum(around[1:-1, :-2], around[1:-1, 2:]), np.minimum(around[:-2, 1:-1], around[2:, 1:-1])
    return (y <= 0) & (upright > np.where(along > 0, 0, WIDE * y.max()))


def _holes(sheet: Worksheet, offsets: list[Offset]) -> list[Finding]:
    """A warning of the empty cells that seem forgotten.

    An empty cell with hull all round it, or wide hull above and below, is more likely forgotten than a hole.
    """
    on_waterlines = [offset for offset in offsets if offset.line.kind == "waterline"]
    i, j = (
        np.unique(coordinates, return_inverse=True)[1] + 1
        for coordinates in np.array([(o.x, o.level) for o in on_waterlines]).T
    )
    y: Floats = np.zeros((i.max() + 2, j.max() + 2))
    y[i, j] = np.nan_to_num([offset.y for offset in on_waterlines])
    is_hole = enclosed_gaps(y)[i, j]
    # Cells that stop far below the deck may have been left blank for the flat of the side.
    decks = {o.x: o.z for o in offsets if o.line.is_a_deck}
    last = y.shape[1] - 1 - (y[:, ::-1] > 0).argmax(axis=1)
    is_wide = y > WIDE * y.max()
    is_between = np.maximum.accumulate(is_wide)[i, j] & np.maximum.accumulate(is_wide[::-1])[::-1][i, j]
    levels = np.unique([offset.level for offset in on_waterlines])
    lowest_deck = np.array(
        [decks.get(offset.x, np.interp(LOWEST_DECK, (0, 1), levels[[0, -1]])) for offset in on_waterlines]
    )
    is_hole |= (
        (j > last[i]) & is_wide[i, last[i]] & is_between & (levels[j - 1] < lowest_deck - AT_THE_POINT * np.ptp(levels))
    )
    if not is_hole.any():
        return []
    cells = fold((sheet.cell(*on_waterlines[k].cell) for k in np.flatnonzero(is_hole).tolist()), separator="; ")
    return [on_forgotten_cells(f"{sheet.name}, {cells}")]


def on_forgotten_cells(places: str) -> Finding:
    """The warning that some cells are empty where there seems to be hull."""
    message = (
        f"{places}: no half-breadth is given, although the offsets round that place show hull there. "
        "The hull was lofted with no breadth there. If a value is missing, fill it in."
    )
    return Finding("suspect-offset", "warning", message)
