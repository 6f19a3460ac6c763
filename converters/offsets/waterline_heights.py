"""The height of each waterline, where a table may only number them, letter them, or name the design waterline."""

from typing import NamedTuple

import numpy as np

from hullgeom.converters.offsets.ranks import rising_order
from hullgeom.converters.offsets.stated_figures import StatedParticulars
from hullgeom.converters.offsets.table_options import TableOptions
from hullgeom.converters.spreadsheet.cells import quoted
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, counted, fold

# Numbered waterlines may have halves and quarters up to this one, where the bilge turns.
HIGHEST_DIVIDED = 2


class WaterlineName(NamedTuple):
    """A waterline as a table names it.

    Attributes:
        level: Its height in metres, if its heading is taken as one.
        number: That heading as it is written, if it may only count the waterlines.
        breadth: The mean of its cells, which tells the upper lines from the lower ones.
    """

    text: str
    terms: frozenset[str]
    level: float | None
    number: float | None
    breadth: float


class WaterlinePlaces(NamedTuple):
    """The height of each waterline in the table's own axes, or None. `are_given` if not by their headings."""

    z: list[float | None]
    findings: list[Finding]
    are_given: bool = False


def are_only_counted(numbers: list[float | None], fewest: int, *, may_skip: bool = False) -> bool:
    """Whether lines are numbered one by one from 0 or 1."""
    figures = sorted({abs(number) for number in numbers if number is not None})
    whole = [figure for figure in figures if figure % 1 == 0]
    divided = [figure for figure in figures if figure % 1]
    # Where the side is straight, the numbers may skip: WL0, WL1, WL2, WL4.
    counted_ones = whole[:3] if may_skip and whole[:1] == [0] else whole
    if len(whole) < fewest or whole[0] > 1 or counted_ones[-1] - whole[0] != len(counted_ones) - 1:
        return False
    return not divided or (divided[-1] < HIGHEST_DIVIDED < whole[-1])


def place_waterlines(
    name: str, lines: list[WaterlineName], options: TableOptions, stated: StatedParticulars
) -> WaterlinePlaces:
    """The heights of a table's waterlines, which are given once each and in the table's order."""
    if options.waterlines_at:
        return _as_given(name, lines, options)
    if not lines:
        return WaterlinePlaces([], [])
    if all(line.level is None for line in lines):
        raise InputError(
            f"{name} gives no heights for its waterlines {fold(quoted(line.text) for line in lines)}. "
            "Give them with --waterlines-at, lowest first, or write them in the headings, such as WL 1.5 m."
        )
    z, findings, are_given = [line.level for line in lines], [], False
    numbered = [line for line in lines if line.number is not None]
    are_worded = any(line.terms for line in numbered)
    if are_only_counted([line.number for line in numbered], 2 if are_worded else 3, may_skip=are_worded):
        these = f"The waterlines {quoted(numbered[0].text)} to {quoted(numbered[-1].text)}"
        if all(line.number in stated.waterlines for line in numbered):
            z = [line.level if line.number is None else stated.waterlines[line.number] for line in lines]
            findings.append(Finding("table-layout", "note", f"{these} have the heights that the sheet lists."))
            are_given = True
        elif spacing := stated.waterline_spacing:
            z = [line.level if line.number is None else line.number * spacing.metres for line in lines]
            message = (
                f"{these} were set {spacing.metres:g} m apart, as row {spacing.row} says. "
                "To set other heights, give --waterlines-at."
            )
            findings.append(Finding("table-layout", "note" if spacing.has_a_unit else "warning", message))
            are_given = True
        else:
            message = (
                f"{these} were taken as heights. If they are only waterline numbers, give their heights with "
                "--waterlines-at. If they are heights, add the unit to each."
            )
            findings.append(Finding("table-layout", "warning", message))
    return WaterlinePlaces(z, findings, are_given)


def with_the_design_waterline(
    lines: list[WaterlineName], z: list[float | None], stated: StatedParticulars
) -> tuple[list[float | None], list[Finding]]:
    """The heights, with one for a design waterline that has none, and a finding on each line that lacked one."""
    z, findings = list(z), []
    for k, line in enumerate(lines):
        if z[k] is not None:
            continue
        says = f"The table gives no height for {quoted(line.text)}"
        remedy = "Give the heights of all waterlines with --waterlines-at, or write this height in the heading."
        is_the_draft = bool(line.terms & {"design_waterline", "draft"})
        if is_the_draft and stated.draft and _lies_in_order(stated.draft.metres, z, k):
            z[k] = stated.draft.metres
            message = f"{says}, so it was put at the draft in row {stated.draft.row}, z = {z[k]:g} m."
            findings.append(Finding("table-layout", "note", message))
        elif is_the_draft and (step := _in_step(z, k)) is not None:
            z[k] = step
            message = (
                f"{says}, so it was put at z = {step:g} m, which continues the spacing of the other waterlines. "
                f"{remedy}"
            )
            findings.append(Finding("table-layout", "warning", message))
        else:
            findings.append(Finding("table-layout", "warning", f"{says}, so it was left out. {remedy}"))
    return z, findings


def _lies_in_order(height: float, z: list[float | None], k: int) -> bool:
    steps = np.diff([height if j == k else level for j, level in enumerate(z) if j == k or level is not None])
    return bool((steps > 0).all() or (steps < 0).all())


def _in_step(z: list[float | None], k: int) -> float | None:
    """The height that keeps the spacing even among the nearest waterlines, if one does."""
    near = sorted(((j, level) for j, level in enumerate(z) if level is not None), key=lambda pair: abs(pair[0] - k))[:3]
    if len(near) < 2:
        return None
    places, levels = np.array(near).T
    slope, start = np.polyfit(places, levels, 1)
    return round(float(start + slope * k), 9) if np.allclose(start + slope * places, levels) else None


def _as_given(name: str, lines: list[WaterlineName], options: TableOptions) -> WaterlinePlaces:
    if not lines:
        raise InputError(f"{name} has no waterlines. Leave out --waterlines-at.")
    order = rising_order([line.level for line in lines])
    if all(line.level is None for line in lines):
        order = order[:: -1 if lines[0].breadth > lines[-1].breadth else 1]
    else:
        order = order[:: options.up]
    numbered = [k for k in order if lines[k].level is not None]
    if len(options.waterlines_at) not in (len(order), len(numbered)):
        raise InputError(
            f"{name} has {counted(len(order), 'waterline')}, from {quoted(lines[order[0]].text)} to "
            f"{quoted(lines[order[-1]].text)}, but --waterlines-at gives {len(options.waterlines_at)}. "
            "Give one height for each waterline."
        )
    placed = order if len(options.waterlines_at) == len(order) else numbered
    given = dict(zip(placed, options.waterlines_at, strict=True))
    return WaterlinePlaces([options.up * given[k] if k in given else None for k in range(len(lines))], [], True)
