"""The grid table: half-breadths by station and waterline, either way round."""

import re
from collections.abc import Sequence

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.converters.offsets.cells import Row, Sheet
from hullgeom.converters.offsets.columns import ROWS_ABOVE_A_HEADER
from hullgeom.converters.offsets.numbers import UNIT, Heading, Numbers, heading, is_number, metres_per, unit_in_titles
from hullgeom.converters.offsets.stations import STATION_NAMES, Stations, is_station, names_a_station
from hullgeom.errors import InputError
from hullgeom.findings import Finding, fold
from hullgeom.geometry.lines import UNMARKED, Section

NO_HULL = ("", "-", "--", "–", "—", "x", "X")
ALONG = ("x", *STATION_NAMES)
UP = ("z", "wl", "waterline", "waterlines", "height", "draft", "draught")
# A section that has narrowed to this share of its breadth when its cells stop is closing, not ending at a deck.
CLOSING = 0.8

_WATERLINE = re.compile(r"^(?:w\.?l\.?|waterline|z)[ _]?[=:]? ?| ?(?:w\.?l\.?|waterline)$", re.I)
_BASELINE = re.compile(r"b\.?l\.?|base ?(?:line)?", re.I)
_ENDS_IN_A_UNIT = re.compile(rf"\d ?({UNIT})$", re.I)

Cell = tuple[Row, int]


def read_grid(sheet: Sheet, unit: float | None, lpp: float | None) -> tuple[list[Section], list[Finding]]:
    """The sections, in metres, and what was assumed."""
    index, side, columns = _find_header(sheet)
    top = sheet.rows[index]
    for column in (k for k in columns if "deck" in top.cell(k).lower()):
        raise InputError(f"{sheet.place(top, column)}: a deck is no waterline. Give it in a file for --deck-edge.")
    rows = _data_rows(sheet, index, side, columns)
    along_top, down_side = [(top, column) for column in columns], [(row, side) for row in rows]
    corner = [heading(part) for part in re.split(rf"\\|/(?! ?(?:{UNIT})$)", top.cell(side))]
    general = next((part.unit for part in corner if part.unit), None) or unit_in_titles(sheet.rows[:index])
    if general is None:
        found = {_ENDS_IN_A_UNIT.search(_height_text(row.cell(column))) for row, column in along_top + down_side}
        named = {metres_per(each[1]) for each in found if each}
        general = named.pop() if len(named) == 1 else None

    numbers = Numbers.of(sheet, [top, *rows], unit, general)
    stations = Stations(numbers, lpp)
    cells = [[(row, column) for column in columns] for row in rows]
    if _is_transposed(numbers, general, corner, along_top, down_side, stations.findings):
        along_top, down_side, cells = down_side, along_top, [list(line) for line in zip(*cells, strict=True)]
    title = next((part for part in corner if part.name in ALONG), Heading("", None))
    x = np.array(stations.positions(down_side, title, general))
    z = np.array([numbers.length(*cell, general, _height_text(cell[0].cell(cell[1]))) for cell in along_top])
    _require_order(sheet, x, down_side, "station")
    _require_order(sheet, z, along_top, "waterline")
    about_breadths = [row for row in sheet.rows[:index] if re.search("breadth|beam", " ".join(row.cells), re.I)]
    across = unit_in_titles(about_breadths) or general
    breadths = np.array([[_half_breadth(numbers, cell, across) for cell in line] for line in cells])
    findings = stations.findings + _numbered_waterlines(along_top) + _holes(sheet, breadths, cells)
    order = np.argsort(z)
    return [_section(at, line[order], z[order]) for at, line in zip(x.tolist(), breadths, strict=True)], findings


def _height_text(text: str) -> str:
    return "0" if _BASELINE.fullmatch(text) else re.sub(r"[()\[\]]", "", _WATERLINE.sub("", text))


def _is_label(text: str) -> bool:
    return is_station(text) or is_number(_height_text(text))


def _find_header(sheet: Sheet) -> tuple[int, int, list[int]]:
    """The header's place among the rows, the column of the side labels, and the columns of half-breadths."""
    for index, (row, following) in enumerate(zip(sheet.rows[:ROWS_ABOVE_A_HEADER], sheet.rows[1:], strict=False)):
        if sheet.by_spaces and len(row.cells) == len(following.cells) - 1 and all(map(_is_label, row.cells)):
            row.cells.insert(0, "")  # The empty corner.
        labelled = [column for column, cell in enumerate(row.cells) if column and _is_label(cell)]
        if len(labelled) < 2 or 2 * len(labelled) < sum(map(bool, row.cells[1:])):
            continue
        below = sheet.rows[index + 1 :]
        names = [heading(cell).name for cell in row.cells[: labelled[0]]]
        filled = [k for k in range(labelled[0]) if any(_is_label(each.cell(k)) for each in below)]
        if not filled:
            continue
        named = [k for name in ALONG + UP for k in filled if names[k] == name]
        side = named[0] if named else filled[0]
        if is_number(row.cell(side)) and float(Numbers(sheet, None, "").number(row, side)[0]) != 0:
            break  # A row of offsets, with no header above it.
        rest = range(max([side, *named]) + 1, max(len(each.cells) for each in [row, *below]))
        return index, side, [k for k in rest if k in labelled or any(is_number(each.cell(k)) for each in below)]
    raise InputError(
        f"{sheet.name} has no header of a table of offsets. Head its columns x, y, z, or "
        "put the waterline heights along the top and x down the side."
    )


def _data_rows(sheet: Sheet, index: int, side: int, columns: list[int]) -> list[Row]:
    top = sheet.rows[index]
    rows = [
        row
        for row in sheet.rows[index + 1 :]
        if row.cells != top.cells and (_is_label(row.cell(side)) or any(is_number(row.cell(k)) for k in columns))
    ]
    for row in rows if sheet.by_spaces else ():
        if len(row.cells) != len(top.cells):
            raise InputError(
                f"{sheet.name}, row {row.number} has {len(row.cells)} cells and the header has {len(top.cells)}. "
                "Where spaces separate the cells, put - in the empty ones, and no space inside a cell."
            )
    return rows


def _is_transposed(
    numbers: Numbers,
    unit: float | None,
    corner: list[Heading],
    along_top: list[Cell],
    down_side: list[Cell],
    findings: list[Finding],
) -> bool:
    """Whether the stations run along the top."""
    top, side = ([row.cell(column) for row, column in cells] for cells in (along_top, down_side))
    for texts, transposed in ((top, False), (side, True)):
        if any(_height_text(text) != text and is_number(_height_text(text)) for text in texts):
            return transposed
        if any(map(names_a_station, texts)):
            return not transposed
    spans = [np.ptp([numbers.length(*cell, unit) for cell in cells]) for cells in (along_top, down_side)]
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


def _require_order(sheet: Sheet, values: Floats, cells: list[Cell], what: str) -> None:
    """Stations may come in any order, but not twice. Waterlines out of order are a mistyped one."""
    order = np.argsort(values, kind="stable")
    for k in order[1:][np.diff(values[order]) == 0][:1]:
        raise InputError(f"{sheet.place(*cells[k])}: this {what} is given twice. Remove one, or move it a little.")
    steps = np.diff(values) * np.sign(values[-1] - values[0])
    for k in np.flatnonzero(steps < 0)[: int(what == "waterline")]:
        raise InputError(f"{sheet.place(*cells[k + 1])}: the waterlines are out of order here. Check their heights.")


def _half_breadth(numbers: Numbers, cell: Cell, unit: float | None) -> float:
    return np.nan if cell[0].cell(cell[1]) in NO_HULL else numbers.length(*cell, unit)


def _numbered_waterlines(cells: list[Cell]) -> list[Finding]:
    texts = [row.cell(column) for row, column in cells]
    heights = [_height_text(text) for text in texts]
    counted = all(height.isdecimal() for height in heights) and set(np.abs(np.diff(list(map(int, heights))))) == {1}
    if not counted or not any("w" in text.lower() for text in texts):
        return []
    message = (
        f'The waterlines "{texts[0]}" to "{texts[-1]}" were taken as heights. '
        "If they are only numbered, write their heights instead; if not, add the unit to each."
    )
    return [Finding("table-layout", "warning", message)]


def _holes(sheet: Sheet, breadths: Floats, cells: Sequence[Sequence[Cell]]) -> list[Finding]:
    """An empty cell with hull on all four sides is more likely forgotten than a hole through the ship."""
    full = breadths > 0
    holes = np.argwhere(~full[1:-1, 1:-1] & full[:-2, 1:-1] & full[2:, 1:-1] & full[1:-1, :-2] & full[1:-1, 2:])
    if not len(holes):
        return []
    places = fold(sheet.place(*cells[i + 1][j + 1]) for i, j in holes)
    message = f"{places}: no breadth is given, though there is hull all round. It was lofted so; fill it in if missing."
    return [Finding("suspect-offset", "warning", message)]


def _section(x: float, breadths: Floats, heights: Floats) -> Section:
    """Empty cells above the last value are above the deck, unless the section is about to close there like a bulb."""
    given = np.flatnonzero(~np.isnan(breadths))
    top = given[-1] if len(given) else len(breadths) - 1
    y = np.nan_to_num(breadths)
    if top > 0 and y[top] < y[top - 1] and y[top] < CLOSING * y.max() and top + 2 < len(y):
        top = len(y) - 1
    marks = np.full(top + 1, UNMARKED)
    return Section(x, np.column_stack([y, heights])[: top + 1], marks, sampled=True)
