"""Labels that may be negative numbers as a spreadsheet's accounting formats write them: `(1.5)` and `1.5-`."""

import re
from collections import defaultdict

import numpy as np

from hullgeom.converters.offsets.blocks import GridLabel, LabelPart
from hullgeom.converters.spreadsheet.cells import Worksheet, quoted
from hullgeom.converters.spreadsheet.leftovers import plain_numbers
from hullgeom.core.errors import InputError

_ACCOUNTING = re.compile(r"\( ?(\d[\d.,]*) ?\)|(\d[\d.,]*) ?-")


def require_plain_signs(sheet: Worksheet, labels: list[GridLabel]) -> None:
    """Refuse such a label among plain numbers, if the labels are in order when it is taken as negative.

    Brackets may also mark an intermediate station, as in `0, (0.5), 1`. A negative number would be out of order there.
    """
    by_caption: defaultdict[str, dict[str, LabelPart]] = defaultdict(dict)
    for label in labels:
        for part in label.parts:
            by_caption[part.caption].setdefault(part.text, part)
    for parts in by_caption.values():
        signed = {text: f"-{found[1] or found[2]}" for text in parts if (found := _ACCOUNTING.fullmatch(text))}
        if not signed:
            continue
        numbers = plain_numbers(signed.get(text, text) for text in parts)
        doubtful = [text for text, number in zip(parts, numbers, strict=True) if text in signed and number < 0]
        numbers = numbers[~np.isnan(numbers)]
        steps = np.diff(numbers)
        if doubtful and len(numbers) > len(signed) and ((steps > 0).all() or (steps < 0).all()):
            text = doubtful[0]
            raise InputError(
                f"{sheet.place(*parts[text].cell)}: {quoted(text)} may be a negative number. "
                f"Write it as {signed[text]} or as {signed[text][1:]}."
            )
