"""The lines of one block, with the level of each waterline and buttock and the unit of each line's cells."""

import re
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullgeom.converters.offsets.blocks import Block, GridLabel, LabelPart
from hullgeom.converters.offsets.cell_kinds import is_no_hull
from hullgeom.converters.offsets.headings import GridLine
from hullgeom.converters.offsets.label_signs import require_plain_signs
from hullgeom.converters.offsets.table_units import TableUnits
from hullgeom.converters.offsets.vocabulary import hyphens_are_signs, phrase_of
from hullgeom.converters.spreadsheet.cells import quoted
from hullgeom.converters.spreadsheet.leftovers import plain_numbers
from hullgeom.converters.spreadsheet.numbers import NumberReader, in_feet, is_number
from hullgeom.core.errors import InputError
from hullgeom.geometry.axes import METRES_PER

# A level that is repeated in another unit may be rounded by this share, as 1 ft is to 0.3 m.
SAME_LEVEL = 0.03


class HeadedLine(NamedTuple):
    """A line in its block.

    Attributes:
        unit: The metres in the unit of its cells, if the table names one.
        level: A waterline's height or a buttock's half-breadth in metres, if its heading has one.
        level_unit: The metres in the unit that was assumed for that; None if the heading names it.
        number: The level as it is written, if it may only count the lines.
    """

    line: GridLine
    label: GridLabel
    unit: float | None = None
    level: float | None = None
    level_unit: float | None = None
    number: float | None = None

    @property
    def key(self) -> tuple[str, float | str, str]:
        """What the line has in common with itself in another block."""
        return self.line.kind, self.line.name if self.level is None else round(self.level, 9), self.line.quantity


def headed_lines(block: Block, lines: list[GridLine], numbers: NumberReader, units: TableUnits) -> list[HeadedLine]:
    """The lines along the top of a block."""
    headed = []
    for line, label in zip(lines, block.along_top, strict=True):
        line = _by_its_cells(line, [block.text(side, label) for side in block.down_side], numbers)
        own = units.up if line.quantity == "z" else units.across
        headed.append(HeadedLine(line, label, line.unit or own or units.general))
    for kind, unit in (("waterline", units.waterlines or units.up), ("buttock", units.across)):
        family = [k for k, other in enumerate(headed) if other.line.kind == kind]
        labels = [headed[k].label for k in family]
        require_plain_signs(numbers.sheet, labels)
        has_signs = _hyphens_are_signs(block, labels)
        for k in family:
            headed[k] = _with_its_level(headed[k], numbers.with_fractions("all"), unit or units.general, has_signs)
        # Where a row of levels follows the lines' numbers, a number with no level under it is no level itself.
        with_both = sum(sum(part.phrase.has_a_figure for part in label.parts) > 1 for label in labels)
        if 2 * with_both > len(labels):
            for k in family:
                if headed[k].number:
                    headed[k] = headed[k]._replace(level=None, level_unit=None, number=None)
    return _with_the_datum(headed)


def mean_of(block: Block, label: GridLabel) -> float:
    """The mean of a line's plain numbers, with an empty cell as zero."""
    return float(np.nan_to_num(plain_numbers(block.text(side, label) for side in block.down_side)).mean())


def require_order(numbers: NumberReader, lines: list[HeadedLine]) -> None:
    """Refuse a waterline that is given twice, and waterlines out of order, which are a mistyped one."""
    levels = [(line.level, line.label) for line in lines if line.line.kind == "waterline" and line.level is not None]
    seen = set()
    for level, label in levels:
        if level in seen:
            place = numbers.sheet.place(*label.cell)
            raise InputError(f"{place}: this waterline is given twice. Remove one, or move it a little.")
        seen.add(level)
    for (before, _), (level, label) in pairwise(levels):
        if (level - before) * (levels[-1][0] - levels[0][0]) < 0:
            place = numbers.sheet.place(*label.cell)
            raise InputError(f"{place}: the waterlines are out of order here. Check their heights.")


def no_label_error(numbers: NumberReader, part: LabelPart) -> InputError:
    """The refusal of a row under the headings that may be a station without its label."""
    place = numbers.sheet.place(part.cell[0], max(part.cell[1] - 1, 0))
    return InputError(
        f"{place}: the row that has {quoted(part.text)} has no label. Give its station or, if it holds the "
        'heights of the waterlines, label it "z".'
    )


def _by_its_cells(line: GridLine, cells: list[str], numbers: NumberReader) -> GridLine:
    """A line whose cells are mostly pairs holds points, whatever its heading suggests. A keel else holds heights."""
    if line.kind not in ("waterline", "named", "unknown"):
        return line
    texts = [text for text in cells if not is_no_hull(text)]
    # Under a name that gives no quantity, 2/3 is no fraction, and 2,3 no decimal among others with a point.
    whole_pair = r"\d+[,/]\d+" if numbers.has_points else r"\d+/\d+"
    pairs = sum(numbers.is_pair(text) or bool(not line.quantity and re.fullmatch(whole_pair, text)) for text in texts)
    if 2 * pairs > len(texts):
        return line._replace(kind="point" if line.kind == "waterline" else "named", quantity="")
    if line.kind == "named" and not line.quantity:
        return line._replace(quantity="z") if "keel" in line.terms else line._replace(kind="unsaid")
    return line


def _hyphens_are_signs(block: Block, labels: list[GridLabel]) -> bool:
    """Whether WL-1 lies below WL0. Where only the zero has no hyphen, the wider line is the upper one."""
    worded = [(part.phrase, label) for label in labels for part in label.parts if part.phrase.terms]
    if hyphens_are_signs(phrase for phrase, _ in worded):
        return True
    zeros = [label for phrase, label in worded if not phrase.is_hyphenated and "baseline" not in phrase.terms]
    others = [label for phrase, label in worded if phrase.is_hyphenated]
    if len(zeros) != 1 or not others or zeros[0] not in (labels[0], labels[-1]):
        return False
    return all(mean_of(block, zeros[0]) > mean_of(block, other) for other in others[:: len(others) - 1 or 1])


def _with_its_level(headed: HeadedLine, numbers: NumberReader, unit: float | None, has_signs: bool) -> HeadedLine:
    parts = [part for part in headed.label.parts if part.phrase.has_a_figure]
    if not parts:
        return headed._replace(level=0.0) if headed.line.terms & {"baseline", "flat_of_bottom"} else headed
    part = max(reversed(parts), key=_is_a_length)
    if len(parts) > 1 and not part.caption and _may_be_an_offset(part, parts, numbers):
        raise no_label_error(numbers, part)
    phrase, caption = part.phrase, phrase_of(part.caption)
    figure = phrase.rest if has_signs else phrase.figure
    sign = -1 if "below" in headed.line.terms and not figure.startswith("-") else 1
    named = phrase.unit or (caption.unit if _is_a_length(part)[0] else None)
    level = sign * numbers.length(*part.cell, named or unit or headed.unit, figure)
    if in_feet(figure) is not None:
        return headed._replace(level=level)
    number, own = numbers.number(*part.cell, figure)
    if own and not numbers.forced:
        return headed._replace(level=level)
    may_count = not (own or len(parts) > 1 or _is_a_length(part)[0] or re.search(r"[.,]0+$", figure))
    assumed = numbers.forced or named or unit or headed.unit or 1.0
    return headed._replace(level=level, level_unit=assumed, number=number if may_count else None)


def _may_be_an_offset(part: LabelPart, parts: list[LabelPart], numbers: NumberReader) -> bool:
    """Whether a figure in a row without a caption may belong to a station that lacks its label, and not to the heading.

    It may if no cell of the heading has a word, or if it contradicts a cell that gives the level with its unit.
    """
    if not any(other.phrase.terms or _is_a_length(other)[0] for other in parts):
        return True
    if np.isnan(figure := plain_numbers([part.text])[0]):
        return False
    for other in parts:
        if is_number(other.phrase.figure):
            number, unit = numbers.number(*other.cell, other.phrase.figure)
            in_any_unit = abs(figure) * np.array([*METRES_PER.values()])
            if unit and not np.isclose(in_any_unit, abs(number) * unit, rtol=SAME_LEVEL).any():
                return True
    return False


def _is_a_length(part: LabelPart) -> tuple[bool, bool]:
    """Whether a figure is said to be a height, and whether it is at least not said to be a waterline's number."""
    terms = part.phrase.terms | phrase_of(part.caption).terms
    is_numbered = bool(part.phrase.terms & {"waterline", "buttock"} or "number" in terms)
    return bool(terms & {"height", "draft"}) and not is_numbered, not terms & {"waterline", "buttock", "number"}


def _with_the_datum(lines: list[HeadedLine]) -> list[HeadedLine]:
    """The design waterline is zero where the others are measured from it. The flat of bottom yields to a WL 0."""
    waterlines = [line for line in lines if line.line.kind == "waterline"]
    levels = [line.level for line in waterlines if line.level is not None and "flat_of_bottom" not in line.line.terms]
    is_the_datum = 0 not in levels and min(levels, default=0) < 0
    for k, line in enumerate(lines):
        if line.line.kind != "waterline":
            continue
        if line.level is None and "design_waterline" in line.line.terms and is_the_datum:
            lines[k] = line._replace(level=0.0)
        if "flat_of_bottom" in line.line.terms and 0 in levels:
            lines[k] = line._replace(line=line.line._replace(kind="unused"))
    return lines
