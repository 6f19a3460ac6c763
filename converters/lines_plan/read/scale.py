"""The baseline and the scale of a drawing, from all that it says of them."""

import re
from typing import NamedTuple

import numpy as np

from hullgeom.converters.contents import Text
from hullgeom.converters.lines_plan.read.body_plan import BodyPlan
from hullgeom.converters.lines_plan.read.page import Page
from hullgeom.converters.lines_plan.read.reading import Hints
from hullgeom.converters.lines_plan.read.words import (
    BASELINE,
    NUMBER,
    UNIT_OR_MARK,
    height_in,
    line_through,
    number_of,
    plain,
    says,
    unit_of,
)
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.geometry.axes import METRES_PER

# Two statements of the scale agree within this share, and a scale within the second of a common unit is that unit.
AGREE, EXACTLY = 0.012, 1e-3
# A ship or a boat is between so many metres wide, and at most so many times longer.
NARROWEST, WIDEST, SLENDEREST = 0.3, 80.0, 30.0
# No waterline is higher in metres, so a greater number is in millimetres.
HIGHEST_WATERLINE = 150
# As shares of the depth: a ruled line within the first of the lowest point is the baseline, and labels lie on an even
# scale within the second.
AT_THE_KEEL, ON_THE_SCALE = 0.02, 4e-3
# A label names a level line within so many of its heights.
LABEL_REACH = 1.5
# How much a statement counts. One that is only likely needs another to bear it out.
SURE, LIKELY, POSSIBLE = 1.0, 0.6, 0.3
SET_THE_SCALE = "To set the scale, give --units and --scale."


class Clue(NamedTuple):
    """The metres in a unit of the body plan, what says so, how much that counts, and whether the user gave it."""

    metres: float
    source: str
    weight: float = SURE
    is_given: bool = False


class FileUnit(NamedTuple):
    """The metres in the unit that the file names, if it does, and whether that is a unit of paper."""

    metres: float | None
    is_paper: bool = False


class Baseline(NamedTuple):
    """The baseline's height on the page, and the scale if the waterlines' labels give it."""

    level: float
    clues: list[Clue]
    findings: list[Finding]


def baseline_of(body: BodyPlan, labels: list[Text], hints: Hints) -> Baseline:
    """The baseline of a body plan, from the user, its labels or its keel.

    The `labels` stand at the body plan's heights.
    """
    levels, near = body.heights, ON_THE_SCALE * body.height
    named = [level for text in says(labels, BASELINE) if (level := _level_at(text, levels)) is not None]
    named = [level for level in named if level < body.low + body.height / 2]
    base = min(named, key=lambda level: abs(level - body.low), default=None)
    rows = [
        (level, height.number * (height.unit or 1), height.unit or 0)
        for text in labels
        if (height := height_in(text.words)) is not None and (level := _level_at(text, levels)) is not None
    ]
    if base is not None:
        rows.append((base, 0, 0))
    places, values, units = np.array(rows).reshape(-1, 3).T
    clues, fit = [], line_through(places, values, near)
    if fit is not None and fit.step > 0 and fit.agree.mean() > 0.5:
        numbers, has_unit = np.unique(values[fit.agree]), units[fit.agree].any()
        only_count = not has_unit and not (numbers % 1).any() and (np.diff(numbers) == 1).any()
        unit = 0.001 if not has_unit and numbers.max() > HIGHEST_WATERLINE else 1
        are_heights = len(numbers) > 2 and (has_unit or (numbers % 1).any() or unit < 1)
        weight = POSSIBLE / 2 if only_count else SURE if are_heights else LIKELY
        clues.append(Clue(unit / fit.step, "the waterlines' labels", weight))
        if base is None and (not only_count or abs(fit.zero - body.low) < AT_THE_KEEL * body.height):
            nearest = float(levels[np.abs(levels - fit.zero).argmin()])
            base = nearest if abs(nearest - fit.zero) < near else fit.zero
    elif len(rows) == 1 and units[0] and places[0] > body.low + body.height / 10:
        clues.append(Clue(values[0] / (places[0] - body.low), "the waterline's label", LIKELY))
    if hints.baseline is not None:
        return Baseline(hints.baseline, clues, [])
    if base is not None:
        return Baseline(base, clues, [])
    at_the_keel = levels[np.abs(levels - body.low) < AT_THE_KEEL * body.height]
    base = float(at_the_keel[np.abs(at_the_keel - body.low).argmin()]) if len(at_the_keel) else body.low
    what = "horizontal line at the keel" if len(at_the_keel) else "lowest point of the sections"
    message = (
        f"No label names the baseline, so z = 0 was put at the {what}, at the height {base:.6g} in the drawing. "
        "To move it, give --baseline."
    )
    is_plain = len(at_the_keel) > 0 and not (levels < base - near).any()
    return Baseline(base, clues, [Finding("baseline", "note" if is_plain else "warning", message)])


def _level_at(text: Text, levels: Floats) -> float | None:
    """The ruled line that a label stands on or beside."""
    if not len(levels):
        return None
    level = float(levels[np.abs(levels - (text.middle[1] - text.height / 4)).argmin()])
    return level if abs(level - text.middle[1]) < LABEL_REACH * text.height else None


def stated_clues(body: BodyPlan) -> list[Clue]:
    """The clues to the scale in the stated breadth, and in the stated spacing of the waterlines and the buttocks."""
    stated, clues = body.page.stated, []
    if stated.breadth:
        clues.append(Clue(stated.breadth / (2 * body.width), f"the stated breadth of {stated.breadth:g} m", LIKELY))
    for name, spacing, levels in (
        ("waterlines", stated.waterline_spacing, body.heights),
        ("buttocks", stated.buttock_spacing, np.append(0, body.breadths)),
    ):
        if spacing and (step := usual_step(levels)):
            clues.append(Clue(spacing / step, f"the stated spacing of the {name}", LIKELY))
    return clues


def usual_step(levels: Floats) -> float | None:
    """The distance at which most of some rising levels follow each other."""
    steps = np.diff(levels)
    if len(steps) < 2:
        return None
    agree = np.abs(steps[:, None] / steps - 1) < AGREE
    best = int(np.lexsort((steps, agree.sum(axis=1)))[-1])
    return float(steps[agree[best]].mean()) if agree[best].sum() > 1 else None


def dimension_clues(page: Page, body: BodyPlan, ratio: float) -> list[Clue]:
    """The clue to the scale on which most dimensions agree.

    A number without a unit is in metres or millimetres, whichever gives a ship.
    """
    scales = []
    for start, end, words in page.dimensions:
        found = re.search(rf"(?<![\d.,])({NUMBER}) ?({UNIT_OR_MARK})?$", plain(words))
        length = float(np.linalg.norm(end - start))
        if found is None or not length or number_of(found[1]) <= 0:
            continue
        is_in_the_body_plan = abs((start[0] + end[0]) / 2 - body.centre) < 1.5 * body.width > length / 1.5
        per_unit = number_of(found[1]) / length * (1 if is_in_the_body_plan else ratio)
        units = [unit_of(found[2]) or 1.0] if found[2] else [1.0, 0.001]
        scales += [per_unit * unit for unit in units if NARROWEST < per_unit * unit * 2 * body.width < WIDEST]
    if not scales:
        return []
    agree = np.abs(np.array(scales)[:, None] / scales - 1) < AGREE
    metres = float(np.median(np.array(scales)[agree[agree.sum(axis=1).argmax()]]))
    return [Clue(metres, "the dimensions", LIKELY)]


def scale_of(body: BodyPlan, clues: list[Clue], unit: FileUnit, hints: Hints) -> tuple[float, list[Finding]]:
    """The metres in a unit of the body plan: that on which the weightiest statements agree."""
    page, breadth = body.page, 2 * body.width
    narrowest, widest = (hints.lpp / SLENDEREST, hints.lpp) if hints.lpp else (NARROWEST, WIDEST)
    if hints.unit:
        return hints.unit, _against_the_options(hints.unit, clues)
    guesses = []
    if unit.metres and not unit.is_paper:
        guesses.append(Clue(unit.metres, "the file's unit", POSSIBLE + 0.1))
    if unit.metres and page.stated.print_scale and unit.is_paper:
        guesses.append(
            Clue(unit.metres * page.stated.print_scale, f"the scale 1:{page.stated.print_scale:g}", POSSIBLE)
        )
    clues = [*clues, *(clue for clue in guesses if narrowest < clue.metres * breadth < widest)]
    if not clues:
        if not unit.is_paper:
            for metres, name in ((1.0, "metres"), (0.001, "millimetres")):
                if narrowest < metres * breadth < widest:
                    message = (
                        f"Nothing in the drawing gives its scale. It was taken to be at full size in {name}, "
                        f"which makes the hull {metres * breadth:.4g} m wide. {SET_THE_SCALE}"
                    )
                    return metres, [Finding("scale", "warning", message)]
        raise InputError(f"{page.name} gives no scale, and its body plan is {breadth:.6g} units wide. {SET_THE_SCALE}")

    def support(clue: Clue) -> float:
        return sum(other.weight for other in clues if _agree(clue.metres, other.metres))

    best = max(clues, key=lambda clue: (clue.is_given, round(support(clue), 6), clue.weight))
    common = [*METRES_PER.values(), *(clue.metres for clue in guesses)]
    # A label may be set a little beside its line, so a sure statement that gives a common unit goes before the others.
    alike = [clue for clue in clues if clue.weight >= SURE and _agree(clue.metres, best.metres)]
    for clue in [best] if best.is_given else [best, *alike]:
        if exact := [known for known in common if abs(clue.metres / known - 1) < EXACTLY]:
            best = clue._replace(metres=exact[0])
            break
    metres = best.metres
    message = f"One unit of the drawing is {metres:.6g} m, from {best.source}."
    against = [clue for clue in clues if not _agree(clue.metres, metres) and clue.weight >= min(LIKELY, support(best))]
    if against:
        message += f" But {against[0].source} would make it {against[0].metres:.6g} m."
    is_sure = support(best) >= SURE and not against
    return metres, [Finding("scale", "note" if is_sure else "warning", f"{message} {SET_THE_SCALE}")]


def _agree(one: float, other: float) -> bool:
    return abs(one / other - 1) < AGREE


def _against_the_options(metres: float, clues: list[Clue]) -> list[Finding]:
    against = [clue for clue in clues if clue.weight >= SURE and not _agree(clue.metres, metres)]
    if not against:
        return []
    message = (
        f"One unit of the drawing is {metres:.6g} m, from --units and --scale. "
        f"But {against[0].source} would make it {against[0].metres:.6g} m. Check which is right."
    )
    return [Finding("scale", "warning", message)]
