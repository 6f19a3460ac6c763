"""What the heads of blocks of points say. Which number is the count and which is x shows only across all the blocks."""

import re
from collections import Counter
from typing import Literal, NamedTuple

import numpy as np

from hullgeom.converters.offsets.table_units import name_of
from hullgeom.converters.sections.number_lines import QUOTED, line_error, number_in
from hullgeom.converters.sections.point_blocks import LineKind, PointBlock, PointBlocks
from hullgeom.converters.spreadsheet.numbers import UNIT, metres_per
from hullgeom.core.arrays import Floats

# A number runs on through any letters that digits follow, so that a mistyped one is seen whole.
_VALUE = {False: r"(?:[-+]|(?<![a-z])\.)?\d(?:[\w.]*\d)?(?:[-+]\d+)?", True: r"[-+]?\d(?:[\w.,]*\d)?(?:[-+]\d+)?"}
_SAYS_X = re.compile(r'(?:\bx\s*(?:[(\[]\w+[)\]])?|\bat|@|\bpos(?:ition)?)[\s=:,;"]*$', re.I)


# Whether the numbers that head the blocks are those of stations, and so no positions.
Numbered = Literal["no", "perhaps", "yes"]
HEAD_WITH_X = 'Start each block with a heading that gives its x, such as "Station 3 x=12.5".'


class BlockHeads(NamedTuple):
    """The x of each block, unless its points give that, and what else the heads tell."""

    places: list[float]
    unit: str | None
    unit_of_x: str | None
    is_like_pias: bool
    numbered: Numbered


class _Head(NamedTuple):
    """The number that a head calls x, those that stand in its heading otherwise, and those on lines of numbers."""

    x: float | None
    labels: list[float]
    numbers: list[float]


def unit_in(text: str) -> str | None:
    """The unit that a line names."""
    found = re.search(rf"(?<![a-z])(?!in(?!ch|\W*$|[)\]]))({UNIT})(?![a-z])", text, re.I)
    return name_of(metres_per(found[1])) if found else None


def heads_of(name: str, file: PointBlocks) -> BlockHeads:
    """The heads of the blocks, with their counts checked."""
    blocks = file.blocks
    # Even over points with decimal points, "x = 12,5" is one number, unless commas set the points' numbers apart.
    has_decimal_commas = file.has_decimal_commas or not any("," in line.text for line in blocks[0].points)
    heads = [_head(name, block, has_decimal_commas=has_decimal_commas) for block in blocks]
    shapes = [(head.x is None, len(head.labels), len(head.numbers)) for head in heads]
    usual = Counter(shapes[1:] or shapes).most_common(1)[0][0]
    opening = None
    if shapes[0] == (*usual[:2], usual[2] + 1):
        opening, shapes[0] = heads[0].numbers.pop(0), usual
    if blocks[-1].head and not blocks[-1].points:
        raise line_error(name, blocks[-1].head[-1].number, "the file ends before the points of its last station")
    for block, shape in zip(blocks, shapes, strict=True):
        if shape != usual:
            line = (block.head or block.points)[0]
            cause = (
                f'"{line.text[:QUOTED]}" is neither a point of {file.width} numbers nor a heading like those of the '
                "other stations"
            )
            raise line_error(name, line.number, cause)
    columns = list(np.array([head.labels + head.numbers for head in heads]).T)
    has_x = file.has_x_in_each_point or heads[0].x is not None
    counted = _count_column(name, blocks, columns, has_x=has_x)
    if has_x and usual[2] > (1 if counted is None else 2):
        line = blocks[0].head[-1]
        raise line_error(name, line.number, f'"{line.text[:QUOTED]}" is neither a point nor a count of points')
    unit = None
    if opening in (0, 1) and not columns:  # DELFTship starts its files of curves with 0 for metres, or 1 for feet.
        unit = "ft" if opening else "m"
    elif opening is not None and opening != len(blocks):
        cause = f"the file has {len(blocks)} stations, but this line counts {opening:g}"
        raise line_error(
            name, blocks[0].head[0].number, cause, "Correct the count or, if the file is cut off, copy it again."
        )
    numbered: Numbered = "no"
    places = [head.x for head in heads if head.x is not None]
    if not has_x:
        free = [k for k in range(len(columns)) if k != counted]
        places, numbered = _places(name, blocks, [columns[k] for k in free], is_a_label=free == [0] and usual[1] > 0)
    unit_of_x = unit_in(" ".join(line.text for line in blocks[0].head if line.kind is LineKind.HEADING))
    is_like_pias = opening is not None and usual == (True, 0, 2) and counted == 1 and len(blocks[0].head) == 3
    return BlockHeads(places, unit, unit_of_x, is_like_pias, numbered)


def _head(name: str, block: PointBlock, *, has_decimal_commas: bool) -> _Head:
    x, labels, numbers = None, [], []
    for line in block.head:
        numbers += line.values
        text = line.text.replace("\N{MINUS SIGN}", "-") if line.kind is LineKind.HEADING else ""
        for found in re.finditer(_VALUE[has_decimal_commas], text, re.I):
            if (value := number_in(found[0])) is None:
                raise line_error(name, line.number, f'"{found[0][:QUOTED]}" is not a number')
            if x is None and _SAYS_X.search(text[: found.start()]):
                x = value
            else:
                labels.append(value)
    return _Head(x, labels, numbers)


def _count_column(name: str, blocks: list[PointBlock], columns: list[Floats], *, has_x: bool) -> int | None:
    """Which number of the heads counts the points, if any does. It must be right in every block."""
    sizes = np.array([len(block.points) for block in blocks])
    fits = [int((column == sizes).sum()) for column in columns]
    if not fits or 2 * max(fits) < len(blocks) or (len(columns) == 1 and not has_x and max(fits) < len(blocks)):
        return None
    k = max(range(len(fits)), key=lambda k: (fits[k], k))
    for block, count in zip(blocks, columns[k].tolist(), strict=True):
        if count != len(block.points):
            cause = f"the station has {len(block.points)} points, but its heading counts {count:g}"
            raise line_error(name, block.head[-1].number, cause, "Correct the count, or add the missing points.")
    return k


def _places(
    name: str, blocks: list[PointBlock], columns: list[Floats], *, is_a_label: bool
) -> tuple[list[float], Numbered]:
    """The x of each block, from the numbers of its head that are no count. Of two, one numbers the station."""
    if len(columns) not in (1, 2):
        raise line_error(
            name, blocks[0].head[-1].number, "the heading of this block does not give the x of its station", HEAD_WITH_X
        )
    if len(columns) == 2 and _are_counted(columns[1]) and not _are_counted(columns[0]):
        columns = columns[::-1]
    x = columns[-1]
    steps = np.diff(x) * np.sign(x[-1] - x[0])
    if (steps < 0).any():
        k = int((steps < 0).argmax()) + 1
        cause = f"the station at x = {x[k]:g} follows that at x = {x[k - 1]:g}, out of order"
        raise line_error(
            name, blocks[k].head[0].number, cause, "Check both positions, and the points before this line."
        )
    if is_a_label and _are_counted(x):
        return x.tolist(), "yes"
    return x.tolist(), "perhaps" if is_a_label or (len(columns) == 1 and x[0] in (0, 1) and _are_counted(x)) else "no"


def _are_counted(numbers: Floats) -> bool:
    return bool(numbers[0] % 1 == 0 and (np.abs(np.diff(numbers)) == 1).all())
