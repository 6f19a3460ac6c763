"""Values, records and criteria as formatted tables, for a terminal, a notebook or the booklet."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hullgeom.core.criterion_names import criterion_name
from hullgeom.core.output import printable
from hullgeom.core.results import Result
from hullgeom.report.trade_words import criterion_in_words, heading, rules_in_words, status_in_words, with_its_symbol

SIGNIFICANT_DIGITS = 6
FEWEST_DECIMALS, MOST_DECIMALS = 1, 4
# In a table that folds, a longer text wraps. A terminal cuts out its middle, since names often differ only at the end.
WIDEST_TEXT = 48
DECIMALS_BY_UNIT = {"deg": 2, "m·rad": 4, "t": 1}
GRAIN_UNITS = {
    "name": "",
    "percent": "%",
    "mass": "t",
    "stowage": "m³/t",
    "volumetric_moment": "m⁴",
    "factor": "",
    "heeling_moment": "t·m",
}
CASE_KEYS = ("name", "condition", "damage")
HEADED_BY_THEIR_LABELS = ("name", "moment", "kg", "gm", "fsm", "power", "volume")
# The keys whose values are names for programs, with what puts each into words.
IN_WORDS: dict[str, Callable[[Any], Any]] = {
    "rules": rules_in_words,
    "status": status_in_words,
    "limit": lambda limit: limit.replace("-", " ") if isinstance(limit, str) else limit,
    "criterion": criterion_in_words,
    "min_gm_criterion": criterion_in_words,
}


class GridColumn(NamedTuple):
    """A column of a table: the lines of its heading, and its cells. Text is set to the left."""

    heads: tuple[str, ...]
    cells: Sequence[str]
    is_text: bool = False

    @property
    def width(self) -> int:
        """The width of the column, in characters."""
        return max(map(len, (*self.heads, *self.cells)))


class Grid(NamedTuple):
    """A formatted table.

    If it is too wide it is folded, and its first `repeated` columns stand in each part. With none it stays whole.
    Its last `totals` rows are sums, and stand under a rule.
    """

    columns: list[GridColumn]
    repeated: int = 0
    caption: str = ""
    totals: int = 0

    def folded(self, width: float, gap: float) -> "list[Grid]":
        """The table in parts that are at most `width` characters wide."""
        parts = [self.columns[: self.repeated]]
        for column in self.columns[self.repeated :]:
            is_full = sum(min(member.width, WIDEST_TEXT) + gap for member in (*parts[-1], column)) > width + gap
            if self.repeated and is_full and parts[-1][self.repeated :]:
                parts.append(self.columns[: self.repeated])
            parts[-1].append(column)
        return [Grid(part, 0, "" if k else self.caption, self.totals) for k, part in enumerate(parts)]


Block: TypeAlias = str | Grid


def plain_particulars(result: Result) -> dict[str, Any]:
    """The particulars that have a value, and are no tables."""
    values = ((key, value) for key, value in result.particulars().items() if key != "stiffness")
    return {k: v for k, v in values if v not in (None, []) and not (isinstance(v, list) and isinstance(v[0], dict))}


def decimals_for(values: Sequence[Any], most: int) -> int:
    """The number of decimals to show: enough for a ship, and more for a model whose values are all small."""
    largest = max((abs(value) for value in values if value is not None), default=0)
    if largest < 1e-7:
        return most
    digits = math.floor(math.log10(largest)) + 1
    return max(FEWEST_DECIMALS, min(SIGNIFICANT_DIGITS - MOST_DECIMALS + most - digits, most - min(digits, 0)))


def fixed(value: float | None, decimals: int) -> str:
    """A number with so many decimals, or a dash for none."""
    return "-" if value is None else f"{round(value, decimals) + 0.0:.{decimals}f}"


def word(value: Any) -> str:
    """A text or a flag, for a cell."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return printable(value or "-")


def shortened(text: str, most: int = WIDEST_TEXT) -> str:
    """The text, without its middle if it has more than `most` characters."""
    return text if len(text) <= most else f"{text[: most - most // 3 - 3]}...{text[-(most // 3) :]}"


def formatted(values: Sequence[Any], unit: str, most: int = MOST_DECIMALS) -> list[str]:
    """The cells of a column. A ship's numbers get at most so many decimals."""
    if any(isinstance(value, str | bool) for value in values):
        return [word(value) for value in values]
    if unit == "deg":
        return ["-" if value is None else f"{round(value, most - 1) + 0.0:g}" for value in values]
    decimals = 0 if all(type(value) is int for value in values) else decimals_for(values, most)
    return [fixed(value, decimals) for value in values]


def _single(value: Any, unit: str, most: int) -> str:
    if isinstance(value, list) and isinstance(value[0], str):
        return printable(", ".join(value))
    if isinstance(value, list):
        points = np.atleast_2d(np.array(value, dtype=float)).tolist()
        return " to ".join("(" + ", ".join(f"{round(number, 6) + 0.0:g}" for number in point) + ")" for point in points)
    return printable(str(value)) if type(value) in (int, str) else formatted([value], unit, most)[0]


def _in_words(key: str, value: Any) -> Any:
    return IN_WORDS[key](value) if value and key in IN_WORDS else value


def listed(lines: Sequence[tuple[str, str, str]], caption: str = "") -> Grid:
    """A table with no headings, whose lines are each a label, a value and a unit."""
    labels, cells, units = zip(*lines, strict=True)
    return Grid([GridColumn((), labels, True), GridColumn((), cells), GridColumn((), units, True)], 0, caption)


def listing(result: Result, values: dict[str, Any], most: int = MOST_DECIMALS) -> Grid:
    """A table with a line for each of a result's values that exists: its label, the value and its unit."""
    labels, units = result.labels, result.units
    return listed(
        [
            (
                with_its_symbol(labels[key] or heading(key), key),
                _single(_in_words(key, value), units[key], most),
                units[key],
            )
            for key, value in values.items()
            if value is not None
        ]
    )


def table(
    records: list[dict[str, Any]],
    units: Mapping[str, str],
    most: int = MOST_DECIMALS,
    headings: Mapping[str, str] | None = None,
) -> Grid:
    """The table of some records. A column that holds lists, or has no values, is left out.

    `headings` take the place of the usual ones of some keys.
    """
    columns = []
    for key in records[0]:
        values = [_in_words(key, record[key]) for record in records]
        if any(isinstance(value, list) for value in values) or (key == "stage" and set(values) == {1}):
            continue
        if any(value not in (None, "") for value in values):
            is_text = any(isinstance(value, str) for value in values)
            head = (headings or {}).get(key) or heading(key)
            columns.append(GridColumn((head, units[key]), formatted(values, units[key], most), is_text))
    return Grid(columns, 2 if {"damage", "file"} & set(list(records[0])[:2]) else 1)


def headings_of(result: Result) -> dict[str, str]:
    """The headings of those columns whose keys mean one thing in one result and another in the next."""
    labels = result.labels
    return {key: labels[key].partition(",")[0] for key in HEADED_BY_THEIR_LABELS if key in labels}


def steps(rows: list[dict[str, Any]], most: int = MOST_DECIMALS, *, with_keys: bool = True) -> Grid:
    """The working of a rule. A step's key is shown if --set takes it."""
    values = [
        fixed(row["value"], 1 if row["unit"] in ("mm", "t·m", "kN·m") else decimals_for([row["value"]], most))
        for row in rows
    ]
    keys = [row["step"] if row["source"] != "computed" and "." not in row["step"] else "" for row in rows]
    words = {key: [printable(row[key]) for row in rows] for key in ("description", "unit", "source", "clause")}
    first, *others = (GridColumn((heading(key),), cells, True) for key, cells in words.items())
    if with_keys and any(keys):
        others.append(GridColumn(("Key for --set",), keys, True))
    return Grid([first, GridColumn(("Value",), values), *others])


def grain_holds(record: dict[str, Any], most: int = MOST_DECIMALS) -> Grid:
    """The table of a condition's grain, with the heeling moment of each hold."""
    holds = record["grain"]
    if len(holds) > 1:
        sums = {key: sum(hold[key] for hold in holds) for key in ("mass", "volumetric_moment", "heeling_moment")}
        holds = [*holds, dict.fromkeys(GRAIN_UNITS) | {"name": "Total"} | sums]
    return table(holds, GRAIN_UNITS, most)._replace(caption=f"Grain in {printable(record['name'])}:")


def verdict(record: dict[str, Any], lead: str = "") -> list[Block]:
    """The criteria of one case, their notes, and its openings."""
    case = " with ".join(printable(record[key]) for key in CASE_KEYS if key in record)
    if record.get("stage", 1) < 1:
        case += f" at stage {record['stage']:.3g}"
    if record.get("flooding_through"):
        case += f", while flooding through {printable(', '.join(record['flooding_through']))}"
    grid = criteria_table(record["criteria"])._replace(
        caption=f"{lead}{case}: {status_in_words(record['status']).upper()}"
    )
    openings = (opening for opening in record.get("openings", ()) if opening["clearance"] is not None)
    clear = ", ".join(f"{printable(opening['name'])} {opening['clearance']:.3f}" for opening in openings)
    blocks: list[Block] = [grid, *notes_on(record["criteria"])]
    if clear:
        blocks.append(f"Openings above water, in m: {clear}")
    return blocks


def notes_on(criteria: list[dict[str, Any]]) -> list[str]:
    """Why some criteria have no value. Each reason is given once."""
    return list(dict.fromkeys(printable(criterion["note"]) for criterion in criteria if criterion["note"]))


def criteria_table(criteria: list[dict[str, Any]], decimals: int = 3) -> Grid:
    """The table of some criteria. A unit without a number of decimals of its own has `decimals`."""
    numbers = {
        key: [fixed(criterion[key], DECIMALS_BY_UNIT.get(criterion["unit"], decimals)) for criterion in criteria]
        for key in ("required", "actual", "margin")
    }
    bounds = ("≥" if criterion["bound"] == "min" else "≤" for criterion in criteria)
    numbers["required"] = [f"{bound} {text}" for bound, text in zip(bounds, numbers["required"], strict=True)]
    clause, *rest = (
        GridColumn((heading(key),), [word(_in_words(key, criterion[key]) or " ") for criterion in criteria], True)
        for key in ("clause", "unit", "side", "status")
        if any(criterion[key] for criterion in criteria) or key == "clause"
    )
    names = GridColumn(("Criterion",), [*map(name_of, criteria)], True)
    return Grid([names, clause, *(GridColumn((heading(key),), cells) for key, cells in numbers.items()), *rest])


def name_of(criterion: dict[str, Any]) -> str:
    """The cell with a criterion's name."""
    return word(criterion_name(criterion["id"], criterion["clause"], criterion["description"]))
