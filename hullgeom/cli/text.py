"""Results as text for a terminal."""

import math
import shutil
import textwrap
from typing import Any

import numpy as np

from hullgeom.output import printable
from hullgeom.results import Result

SIGNIFICANT_DIGITS = 6
FEWEST_DECIMALS, MOST_DECIMALS = 1, 4
GAP = "  "


def as_text(result: Result) -> str:
    """The particulars, the rows in as many blocks as the terminal's width needs, and the findings."""
    width = max(shutil.get_terminal_size((120, 24)).columns, 40)
    records, particulars = result.to_records(), {k: v for k, v in result.particulars().items() if v is not None}
    blocks = [f"{result.title}: {printable(result.name)}"]
    if particulars:
        blocks.append(_listing(result, particulars))
    if len(records) == 1:
        blocks.append(_listing(result, records[0]))
    elif records:
        blocks += _tables(result, records, width)
    if result.findings:
        lines = (textwrap.fill(printable(str(f)), width, subsequent_indent="    ") for f in result.findings)
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks)


def _decimals(values: list[Any]) -> int:
    """Enough for a ship, and more for a model whose values are all small."""
    largest = max((abs(value) for value in values if value is not None), default=0)
    if largest < 1e-9:
        return MOST_DECIMALS
    digits = math.floor(math.log10(largest)) + 1
    return max(FEWEST_DECIMALS, min(SIGNIFICANT_DIGITS - digits, MOST_DECIMALS - min(digits, 0)))


def _formatted(values: list[Any], unit: str) -> list[str]:
    decimals = _decimals(values)
    if unit == "deg":
        return [f"{value:g}" for value in values]
    return ["-" if value is None else f"{round(value, decimals) + 0.0:.{decimals}f}" for value in values]


def _single(value: Any, unit: str) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        points = np.atleast_2d(value).tolist()
        return " to ".join("(" + ", ".join(f"{round(each, 6) + 0.0:g}" for each in point) + ")" for point in points)
    return str(value) if isinstance(value, int) else _formatted([value], unit)[0]


def _listing(result: Result, values: dict[str, Any]) -> str:
    labels, units = result.labels, result.units
    left, middle = max(len(labels[key]) for key in values), max(map(len, values))
    return "\n".join(
        f"{labels[key]:<{left}}{GAP}{key:<{middle}}{GAP}{_single(value, units[key]):>11} {units[key]}".rstrip()
        for key, value in values.items()
    )


def _tables(result: Result, records: list[dict[str, Any]], width: int) -> list[str]:
    """The first column is repeated in each block."""
    columns = []
    for key in records[0]:
        cells = [key, result.units[key], *_formatted([record[key] for record in records], result.units[key])]
        widest = max(map(len, cells))
        columns.append([cell.rjust(widest) for cell in cells])
    blocks = [[columns[0]]]
    for column in columns[1:]:
        if sum(len(each[0]) + len(GAP) for each in blocks[-1]) + len(column[0]) > width:
            blocks.append([columns[0]])
        blocks[-1].append(column)
    return ["\n".join(GAP.join(line).rstrip() for line in zip(*block, strict=True)) for block in blocks]
