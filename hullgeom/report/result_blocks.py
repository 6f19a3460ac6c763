"""A whole result as tables and lines, for a terminal or a notebook."""

import math
from collections import Counter
from typing import Any

from hullgeom.core.constants import MOTIONS
from hullgeom.core.output import printable
from hullgeom.core.results import Result
from hullgeom.report.formatting import (
    MOST_DECIMALS,
    Block,
    Grid,
    GridColumn,
    decimals_for,
    fixed,
    grain_holds,
    headings_of,
    listing,
    plain_particulars,
    shortened,
    steps,
    table,
    verdict,
    word,
)
from hullgeom.report.index_tables import index_blocks
from hullgeom.report.trade_words import status_in_words

# With more damage cases than this, only the worst has its criteria listed.
MOST_CASES_LISTED = 6
STRAKE_UNITS = {
    **dict.fromkeys(("member", "plate", "longitudinals", "profile", "status"), ""),
    **dict.fromkeys(("bottom", "top"), "m"),
    **dict.fromkeys(("required", "thickness"), "mm"),
    **dict.fromkeys(("required_modulus", "modulus"), "cm³"),
    **dict.fromkeys(("compression", "critical_stress"), "MPa"),
}


def blocks_of(result: Result, *, with_rows: bool = True) -> list[Block]:
    """A result as tables and lines: the particulars, the rows, and the criteria."""
    particulars = result.particulars()
    is_an_index = "losses" in particulars
    records = result.to_records() if with_rows and not is_an_index else []
    groups, inputs = particulars.get("groups", []), particulars.get("steps")
    blocks: list[Block] = [listing(result, shown)] if (shown := plain_particulars(result)) else []
    if inputs:
        blocks.append(steps(inputs))
    if is_an_index:
        blocks += index_blocks(particulars)
    if "stiffness" in particulars:
        blocks.append(_stiffness(particulars["stiffness"]))
    if records and "source" in records[0]:
        blocks.append(steps(records))
    elif len(records) == 1:
        blocks.append(listing(result, {key: value for key, value in records[0].items() if not isinstance(value, list)}))
    elif records:
        blocks.append(table([*map(_with_the_verdict_first, records)], result.units, headings=headings_of(result)))
    if strakes := _of_divided_members(particulars.get("strakes", [])):
        blocks += ["By strake:", table(strakes, STRAKE_UNITS, 2)]
    if len(groups) > 1:
        blocks += ["By group:", table(groups, result.units)]
    if records and "criteria" in records[0]:
        blocks += _checks(records, getattr(result, "worst_row", None))
    return blocks


def _with_the_verdict_first(record: dict[str, Any]) -> dict[str, Any]:
    """A damage case with its status next to its name, so that this stands in the first part of a folded table."""
    is_a_damage_case = {"damage", "status", "reserve"} <= record.keys()
    return dict.fromkeys(("condition", "damage", "status", "reserve")) | record if is_a_damage_case else record


def _of_divided_members(strakes: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The strakes of those members that have several. The rows show only the worst of them."""
    counts = Counter(strake["member"] for strake in strakes)
    return [strake for strake in strakes if counts[strake["member"]] > 1]


def _stiffness(matrix: list[list[float]]) -> Grid:
    """The table of the whole stiffness matrix, with as many decimals in each cell as its heave stiffness needs."""
    decimals = decimals_for([matrix[2][2]], MOST_DECIMALS)
    columns = [
        GridColumn((motion.capitalize(),), [fixed(row[k], decimals) if row[k] else "0" for row in matrix])
        for k, motion in enumerate(MOTIONS)
    ]
    caption = "Hydrostatic stiffness about G, in kN and kN·m for each metre or radian:"
    return Grid([GridColumn(("",), [*map(str.capitalize, MOTIONS)], True), *columns], 1, caption)


def _checks(records: list[dict[str, Any]], worst: int | None) -> list[Block]:
    """The criteria of each case; or of the worst damage, under a matrix of all."""
    blocks, shown = list[Block](), records
    if worst is not None and len({record["condition"] for record in records}) > 1:
        blocks += ["The smallest margin of any criterion in %, by damage and condition:", _reserves(records)]
    if worst is not None and len(records) > MOST_CASES_LISTED:
        shown = [records[worst]]
    for record in shown:
        if record.get("grain"):
            blocks.append(grain_holds(record))
        if marks := [f"{printable(mark['name'])} {fixed(mark['reading'], 3)}" for mark in record.get("marks", ())]:
            blocks.append(f"Draft marks in {printable(record['name'])}, in m: {', '.join(marks)}")
        if record["criteria"]:
            blocks += verdict(record, "" if shown is records else "The worst case, ")
    return blocks


def _reserves(records: list[dict[str, Any]]) -> Grid:
    """The table of the least reserve of each damage in each condition."""
    least: dict[tuple[str, str], tuple[float, str]] = {}
    for record in records:
        lost = "sinks" if record["sinks"] else "capsizes" if record["capsizes"] else None
        reserve = -math.inf if lost or record["reserve"] is None else record["reserve"]
        cell = reserve, lost or (status_in_words(record["status"]) if record["reserve"] is None else f"{reserve:.1f}")
        least[record["damage"], record["condition"]] = min(
            cell, least.get((record["damage"], record["condition"]), cell)
        )
    damages, conditions = (list(dict.fromkeys(key[k] for key in least)) for k in (0, 1))
    columns = [
        GridColumn((shortened(word(name)),), [least[damage, name][1] for damage in damages]) for name in conditions
    ]
    return Grid([GridColumn(("Damage",), [*map(word, damages)], True), *columns], 1)
