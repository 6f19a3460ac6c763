"""A row of numbers with no label, just under the headings. It holds the waterlines' heights, or it is a station."""

import numpy as np

from hullgeom.converters.offsets.blocks import GridLabel, LabelPart
from hullgeom.converters.offsets.cell_kinds import LINE, kind_of
from hullgeom.converters.offsets.grid_lines import HeadedLine, no_label_error
from hullgeom.converters.offsets.station_names import StationName
from hullgeom.converters.spreadsheet.cells import quoted
from hullgeom.converters.spreadsheet.leftovers import plain_numbers
from hullgeom.converters.spreadsheet.numbers import NumberReader, is_number
from hullgeom.core.findings import Finding

# Evenly spaced heights are rounded, as thirds of a metre are to 0.33 and 0.67, so their steps differ by this share.
EVEN_STEP = 0.03
# Any two heights are evenly spaced.
FEWEST_TO_BE_EVEN = 3


def on_an_unlabelled_row(numbers: NumberReader, lines: list[HeadedLine], first: StationName) -> list[Finding]:
    """A warning if the last row of the headings may be a station that has lost its label.

    Half-breadths rise from waterline to waterline as heights do. So the row is beyond doubt only if its numbers are
    evenly spaced and the `first` station begins the numbering. A row that cannot hold heights is refused.
    """
    doubted = [line for line in lines if _ends_in_a_bare_number(numbers, line.label)]
    if not doubted:
        return []
    part = doubted[0].label.parts[-1]
    waterlines = [line for line in lines if line.line.kind == "waterline" and line.level is not None]
    steps = np.diff(np.array([line.level for line in waterlines], float))
    if not ((steps > 0).all() or (steps < 0).all()):
        raise no_label_error(numbers, part)
    with_heights = [line.label for line in waterlines if line in doubted]
    if (first.figure == 0 or first.end) and _are_evenly_spaced(numbers, with_heights):
        return []
    message = (
        f"{numbers.sheet.place(*part.cell)}: the row that has {quoted(part.text)} has no label, and was read "
        "as part of the headings. If it holds the offsets of a station, give the number or the position of that "
        'station. If it holds the heights of the waterlines, label it "z".'
    )
    return [Finding("table-layout", "warning", message)]


def _ends_in_a_bare_number(numbers: NumberReader, label: GridLabel) -> bool:
    """Whether a number with no caption and no unit follows a heading that names a line by itself."""
    if len(label.parts) < 2:
        return False
    *heading, last = label.parts
    if last.caption or last.phrase.terms or not is_number(last.text) or not any(map(_names_a_line, heading)):
        return False
    # A figure with a unit is a level. A number under it that does not repeat that level has been refused.
    figures = [part for part in label.parts if is_number(part.phrase.figure)]
    return not any(numbers.number(*part.cell, part.phrase.figure)[1] for part in figures)


def _names_a_line(part: LabelPart) -> bool:
    return kind_of(part.text) == LINE


def _are_evenly_spaced(numbers: NumberReader, labels: list[GridLabel]) -> bool:
    """Whether the row rises evenly with the waterlines' numbers or, where there are none, from one to the next."""
    if len(labels) < FEWEST_TO_BE_EVEN:
        return False
    counts = plain_numbers(label.parts[-2].phrase.figure for label in labels)
    apart = np.diff(counts) if np.isfinite(counts).all() and np.diff(counts).all() else 1.0
    steps = np.diff([numbers.number(*label.parts[-1].cell, label.parts[-1].text)[0] for label in labels]) / apart
    return bool(steps.all() and np.allclose(steps, steps.mean(), rtol=EVEN_STEP))
