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
# A longer text is cut short in a table.
WIDEST_TEXT = 48
# With more damage cases than this, only the worst has its criteria listed.
MOST_CASES_LISTED = 6
DECIMALS_BY_UNIT = {"deg": 2, "m·rad": 4, "t": 1}
OWN = "Ship file"
CASE_KEYS = ("name", "condition", "damage")


def as_text(result: Result, *, with_rows: bool = True) -> str:
    """The particulars, the rows in as many blocks as the terminal's width needs, the criteria and the findings."""
    width = max(shutil.get_terminal_size((120, 24)).columns, 40)
    records, particulars = (
        result.to_records() if with_rows else [],
        {k: v for k, v in result.particulars().items() if v not in (None, [])},
    )
    flat = [{key: value for key, value in record.items() if not isinstance(value, list)} for record in records]
    groups, steps = particulars.pop("groups", []), particulars.pop("steps", [])
    particulars.pop("strips", None)
    blocks = [f"{result.title}: {printable(result.name)}"]
    if particulars:
        blocks.append(_listing(result, particulars))
    if steps:
        blocks.append(_steps(steps))
    if records and "source" in records[0]:
        blocks.append(_steps(records))
    elif len(records) == 1:
        blocks.append(_listing(result, flat[0]))
    elif records:
        blocks += _tables(result, flat, width)
    if len(groups) > 1:
        blocks += ["By group:", *_tables(result, groups, width)]
    if records and "criteria" in records[0]:
        blocks += _checks(records, getattr(result, "_worst", None), width)
    if result.findings:
        lines = (textwrap.fill(printable(str(f)), width, subsequent_indent="    ") for f in result.findings)
        blocks.append("\n".join(lines))
    return "\n\n".join(blocks)


def _decimals(values: list[Any]) -> int:
    """Enough for a ship, and more for a model whose values are all small."""
    largest = max((abs(value) for value in values if value is not None), default=0)
    if largest < 1e-7:
        return MOST_DECIMALS
    digits = math.floor(math.log10(largest)) + 1
    return max(FEWEST_DECIMALS, min(SIGNIFICANT_DIGITS - digits, MOST_DECIMALS - min(digits, 0)))


def _fixed(value: float | None, decimals: int) -> str:
    return "-" if value is None else f"{round(value, decimals) + 0.0:.{decimals}f}"


def _word(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    text = printable(value or "-")
    return text if len(text) <= WIDEST_TEXT else text[: WIDEST_TEXT - 3] + "..."


def _formatted(values: list[Any], unit: str) -> list[str]:
    if any(isinstance(value, str | bool) for value in values):
        return [_word(value) for value in values]
    if unit == "deg":
        return ["-" if value is None else f"{round(value, 3) + 0.0:g}" for value in values]
    decimals = 0 if all(type(value) is int for value in values) else _decimals(values)
    return [_fixed(value, decimals) for value in values]


def _single(value: Any, unit: str) -> str:
    if isinstance(value, list) and isinstance(value[0], str):
        return ", ".join(value)
    if isinstance(value, list):
        points = np.atleast_2d(np.array(value, dtype=float)).tolist()
        return " to ".join("(" + ", ".join(f"{round(each, 6) + 0.0:g}" for each in point) + ")" for point in points)
    return printable(str(value)) if type(value) in (int, str) else _formatted([value], unit)[0]


def _listing(result: Result, values: dict[str, Any]) -> str:
    labels, units = result.labels, result.units
    left, middle = max(len(labels[key]) for key in values), max(map(len, values))
    return "\n".join(
        f"{labels[key]:<{left}}{GAP}{key:<{middle}}{GAP}{_single(value, units[key]):>11} {units[key]}".rstrip()
        for key, value in values.items()
    )


def _tables(result: Result, records: list[dict[str, Any]], width: int) -> list[str]:
    """A column with no values is left out."""
    units, columns = result.units, []
    for key in records[0]:
        values = [record[key] for record in records]
        if any(value not in (None, "") for value in values) and not (key == "stage" and set(values) == {1}):
            columns.append(_column([key, units[key], *_formatted(values, units[key])], values))
    return _folded(columns, 2 if "damage" in list(records[0])[:2] else 1, width)


def _column(cells: list[str], values: list[Any]) -> list[str]:
    widest, is_text = max(map(len, cells)), any(isinstance(value, str) for value in values)
    return [cell.ljust(widest) if is_text else cell.rjust(widest) for cell in cells]


def _folded(columns: list[list[str]], repeated: int, width: int) -> list[str]:
    """The first columns are repeated in each block."""
    blocks = [columns[:repeated]]
    for column in columns[repeated:]:
        if sum(len(each[0]) + len(GAP) for each in blocks[-1]) + len(column[0]) > width and blocks[-1][repeated:]:
            blocks.append(columns[:repeated])
        blocks[-1].append(column)
    return ["\n".join(GAP.join(line).rstrip() for line in zip(*block, strict=True)) for block in blocks]


def _steps(steps: list[dict[str, Any]]) -> str:
    """A step's key is shown if --set takes it."""
    values = [
        _fixed(step["value"], 1 if step["unit"] in ("mm", "t·m", "kN·m") else _decimals([step["value"]]))
        for step in steps
    ]
    keys = [step["step"] if step["source"] != "computed" and "." not in step["step"] else "" for step in steps]
    words = {key: [printable(step[key]) for step in steps] for key in ("description", "unit", "source", "clause")}
    columns = [_column([key, *cells], cells) for key, cells in (words | {"key": keys}).items()]
    return _folded([columns[0], _column(["value", *values], []), *columns[1:]], 1, 10_000)[0]


def _checks(records: list[dict[str, Any]], worst: int | None, width: int) -> list[str]:
    """The criteria of each case; or of the worst damage, under a matrix of all."""
    blocks, shown = [], records
    if worst is not None and len({record["condition"] for record in records}) > 1:
        blocks += ["The least reserve in %, by damage and condition:", *_matrix(records, width)]
    if worst is not None and len(records) > MOST_CASES_LISTED:
        shown = [records[worst]]
    for record in (record for record in shown if record["criteria"]):
        case = " with ".join(printable(record[key]) for key in CASE_KEYS if key in record)
        case += f" at stage {record['stage']:.3g}" if record.get("stage", 1) < 1 else ""
        blocks.append(
            f"{'The worst case, ' * (shown is not records)}{case}: "
            f"{record['status'].upper()}\n{_criteria(record['criteria'])}"
        )
        if clear := [
            f"{printable(o['name'])} {o['clearance']:.3f}"
            for o in record.get("openings", ())
            if o["clearance"] is not None
        ]:
            blocks.append(textwrap.fill(f"Openings above water, in m: {', '.join(clear)}", width))
    return blocks


def _criteria(criteria: list[dict[str, Any]]) -> str:
    def numbers(key: str) -> list[str]:
        return [_fixed(each[key], DECIMALS_BY_UNIT.get(each["unit"], 3)) for each in criteria]

    required = [
        f"{'>=' if each['bound'] == 'min' else '<='} {text}"
        for each, text in zip(criteria, numbers("required"), strict=True)
    ]
    words = {key: [_word(each[key] or " ") for each in criteria] for key in ("clause", "unit", "side", "status")}
    texts = {key: _column([key, *cells], cells) for key, cells in words.items()}
    values = [
        _column([key, *cells], [])
        for key, cells in (("required", required), *((k, numbers(k)) for k in ("actual", "margin")))
    ]
    names = [_word(each["id"] if each["clause"] == OWN else each["description"]) for each in criteria]
    left = [_column(["criterion", *names], names), texts["clause"]]
    table = _folded([*left, *values, texts["unit"], texts["side"], texts["status"]], 1, 10_000)
    return "\n".join([*table, *dict.fromkeys(each["note"] for each in criteria if each["note"])])


def _matrix(records: list[dict[str, Any]], width: int) -> list[str]:
    least: dict[tuple[str, str], tuple[float, str]] = {}
    for record in records:
        lost = "sinks" if record["sinks"] else "capsizes" if record["capsizes"] else None
        reserve = -math.inf if lost or record["reserve"] is None else record["reserve"]
        cell = reserve, lost or (record["status"] if record["reserve"] is None else f"{reserve:.1f}")
        least[record["damage"], record["condition"]] = min(
            cell, least.get((record["damage"], record["condition"]), cell)
        )
    damages, conditions = (list(dict.fromkeys(key[k] for key in least)) for k in (0, 1))
    columns = [_column([_word(name), *(least[damage, name][1] for damage in damages)], []) for name in conditions]
    return _folded([_column(["damage", *map(_word, damages)], damages), *columns], 1, width)
