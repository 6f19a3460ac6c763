"""Results as CSV, XLSX and JSON."""

import json
from collections.abc import Iterator
from itertools import chain, count
from typing import Any

from hullgeom.converters.spreadsheet.write_cells import Tab, write_csv, write_workbook
from hullgeom.core.errors import InputError
from hullgeom.core.output import TABLES, PathLike, format_of, printable, replacing
from hullgeom.core.results import Result

# For each list in a row: the key that names an item, and the one whose value stands for it in a flat table.
NESTED = {
    "criteria": ("id", "actual"),
    "openings": ("name", "clearance"),
    "grain": ("name", "volumetric_moment"),
    "marks": ("name", "reading"),
}
CENTRE = ("lcg", "tcg", "vcg")
CASE_KEYS = ("name", "condition", "damage", "stage")


def as_json(result: Result) -> str:
    """A result as one JSON object, in ASCII so that any console carries it."""
    return json.dumps(result.to_dict(), indent=2, allow_nan=False)


def save_table(result: Result, path: PathLike) -> None:
    """Write a result as CSV, XLSX or JSON, by the suffix.

    A CSV file holds the rows alone, under the JSON keys, with a column for the value of each criterion. The other two
    also hold the units, the criteria in full and the findings.

    Args:
        result: Any result, such as that of `hydrostatic_table`.
        path: A .csv, .xlsx or .json file.
    """
    if not isinstance(result, Result):
        raise InputError(f"save_table takes a result first, and then the path. It was given a {type(result).__name__}.")
    suffix = format_of(path, TABLES, "a table")
    with replacing(path) as partial:
        if suffix == ".json":
            partial.write_text(as_json(result) + "\n", encoding="utf-8")
            return
        with partial.open("wb") as file:
            if suffix == ".csv":
                write_csv(file, _table(flat_records(result)))
            else:
                write_workbook(file, (Tab(title, rows) for title, rows in _sheets(result).items()))


def cell_of(value: Any) -> Any:
    """A value for a flat table: a list becomes text."""
    if isinstance(value, list):
        return printable(", ".join(value)) if all(isinstance(item, str) for item in value) else json.dumps(value)
    return printable(value) if isinstance(value, str) else value


def flat_records(result: Result) -> list[dict[str, Any]]:
    """The rows, with a key for each criterion and opening; or else one row of the particulars."""
    records = result.to_records() or [result.particulars()]
    for record in records:
        for key, (name, value) in NESTED.items():
            record |= {f"{key}.{item[name]}": item[value] for item in record.pop(key, ())}
    return records


def digested(result: Result, rows: str, items: str) -> tuple[list[dict[str, Any]], dict[str, Any], dict[str, str]]:
    """A result's rows, particulars and units, with no list in any cell.

    The rows are those of the particular `rows`, or else one. That has the value `items` of each of the result's own.
    """
    particulars, units = result.particulars(), result.units
    if "cog" in particulars:
        particulars |= dict(zip(CENTRE, particulars["cog"], strict=True))
        units |= dict.fromkeys(CENTRE, units["cog"])
    common = {key: value for key, value in particulars.items() if not isinstance(value, list)}
    for record in result.to_records() if items else ():
        key = next(key for key in _numbered(f"items.{record['name']}") if key not in common)
        common[key], units[key] = record[items], record.get("unit", units[items])
    return (particulars[rows], common, units) if rows else ([common], {}, units)


def _numbered(key: str) -> Iterator[str]:
    """A key, and then the same with a number, for items that have one name."""
    return chain([key], (f"{key} {number}" for number in count(2)))


def _table(records: list[dict[str, Any]]) -> list[list[Any]]:
    keys = list(dict.fromkeys(key for record in records for key in record))
    return [[cell_of(key) for key in keys], *([cell_of(record.get(key)) for key in keys] for record in records)]


def _details(result: Result) -> dict[str, list[list[Any]]]:
    """A sheet for each list that the rows or the particulars hold."""
    records, sheets = result.to_records(), {}
    for key in NESTED:
        if lines := [{k: r[k] for k in CASE_KEYS if k in r} | item for r in records for item in r.get(key, ())]:
            sheets[key.capitalize()] = _table(lines)
    for key, value in result.particulars().items():
        if _is_a_table(value):
            sheets[key.capitalize()] = _table(value)
    return sheets


def _is_a_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _sheets(result: Result) -> dict[str, list[list[Any]]]:
    given, units = {k: v for k, v in result.particulars().items() if not _is_a_table(v)}, result.units
    about = [[key, label, units[key], cell_of(given.get(key))] for key, label in result.labels.items()]
    return {
        result.title: _table(flat_records(result)),
        **_details(result),
        "Units": [["key", "meaning", "unit", "value"], ["name", "Hull", "", cell_of(result.name)], *about],
        "Findings": [
            ["code", "severity", "message"],
            *([f.code, f.severity, cell_of(f.message)] for f in result.findings),
        ],
    }
