"""Labels from the runs of letters in which a PDF or an SVG file sets its text."""

import cmath
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from hullgeom.converters.contents import Text
from hullgeom.converters.paper.plane import Rectangle

# The height of capitals as a share of the font's size. It is near this in all common fonts, and often misstated.
CAPITAL = 0.72
# The distances below are shares of the font's size. Letters of one word share their baseline, but for rounding.
SAME_LINE = 0.02
# Kerning moves letters by up to this much. Digits are not kerned, so two numbers are joined only if they just touch.
KERNING, BETWEEN_DIGITS = 0.16, 0.03
WIDEST_SPACE = 0.7
LONGEST_LABEL = 2000


class Layer(NamedTuple):
    """The names by which a part is chosen, and whether the file hides it."""

    names: tuple[str, ...]
    hidden: bool


class LetterRun(NamedTuple):
    """Letters that were set in one go, on paper.

    Attributes:
        start: The start of the baseline.
        along: One font size along the baseline.
        up: One font size towards the top of the letters.
        width: In font sizes.
        continues: The file sets it in one statement with the run before.
        doubt: By how many font sizes the width may be wrong.
    """

    words: str
    start: complex
    along: complex
    up: complex
    width: float
    layer: Layer
    clip: Rectangle
    continues: bool = False
    doubt: float = 0.0

    @property
    def end(self) -> complex:
        """The end of the baseline."""
        return self.start + self.width * self.along


def labels_of(runs: Iterable[LetterRun]) -> Iterator[tuple[Layer, Text]]:
    """The labels that the runs make, each with its layer.

    Runs are joined only if each follows the one before, both in the file and on its baseline.
    """
    label: list[LetterRun] = []
    words = ""
    for run in runs:
        if not (run.words and run.along and all(map(cmath.isfinite, (run.start, run.end, run.up)))):
            continue
        joint = _joint(label, run) if label and len(words) < LONGEST_LABEL else None
        if joint is None:
            yield from _finished(label, words)
            label, words = [], ""
        if label or not run.words.isspace():
            label.append(run)
            words += (joint or "") + run.words
    yield from _finished(label, words)


def _joint(label: list[LetterRun], run: LetterRun) -> str | None:
    """What stands between a label and a run that carries it on: nothing or a space."""
    last = label[-1]
    gap = (run.start - last.end) / last.along
    if run.layer != last.layer or abs(run.along / last.along - 1) > SAME_LINE or abs(gap.imag) > SAME_LINE:
        return None
    is_spelt = len(last.words) == 1 and len(run.words) == 1
    are_digits = last.words[-1].isdigit() and run.words[0].isdigit()
    if are_digits and not run.continues:
        return "" if is_spelt and abs(gap.real) <= BETWEEN_DIGITS + last.doubt else None
    if abs(gap.real) <= KERNING + last.doubt:
        return ""
    is_in_a_line = run.continues or (is_spelt and len(label) > 1)
    return " " if is_in_a_line and not are_digits and 0 < gap.real <= WIDEST_SPACE else None


def _finished(label: list[LetterRun], words: str) -> Iterator[tuple[Layer, Text]]:
    if not label:
        return
    first, last = label[0], next(run for run in reversed(label) if not run.words.isspace())
    if Rectangle.around([first.start, last.end, first.start + first.up, last.end + first.up]).meets(first.clip):
        middle = (first.start + last.end + CAPITAL * first.up) / 2
        height = CAPITAL * abs((first.up / first.along).imag * first.along)
        anchor, centre = (np.array([point.real, point.imag, 0.0]) for point in (first.start, middle))
        yield (
            first.layer,
            Text(" ".join(words.split())[:LONGEST_LABEL], anchor, centre, height, cmath.phase(first.along)),
        )
