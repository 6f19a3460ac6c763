"""The x of each station, whether the table gives positions or station numbers."""

import re
from dataclasses import dataclass, field

from hullgeom.converters.spreadsheet.cells import Row
from hullgeom.converters.spreadsheet.numbers import Heading, NumberReader, is_length, is_number
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding

STATION_NAMES = ("station", "stations", "stn", "st", "sta", "stationno", "section", "ordinate", "ord", "no")
CUSTOMARY_INTERVALS = (10, 20)
# Stations may go on past the fore perpendicular by this share of the length.
PAST_THE_END = 0.08

_PREFIX = re.compile(r"(?:station|section|stn|sta|st)\.? ?(?=[-\d.])", re.I)
_POSITION = re.compile(r"x ?=? ?", re.I)
_ENDS = {"A": re.compile(r"A\.? ?P\.?|transom|stern|tr\.?", re.I), "F": re.compile(r"F\.? ?P\.?|stem|bow", re.I)}
_SEVERAL = re.compile(r"\d{1,3}(?: ?[,&+] ?\d{1,3}){2,}|\d{1,3} ?(?:-|–|to|&|\.\.) ?\d{1,3}")
_FRACTION = re.compile(r"(-?)(?:(\d{1,4}) )?(\d{1,3})/([1-9]\d{0,2})")


def names_a_station(text: str) -> bool:
    """Whether a cell is a station's label rather than a plain number."""
    return bool(end_named(text) or _FRACTION.fullmatch(text) or _PREFIX.match(text) or _SEVERAL.fullmatch(text))


def end_named(text: str) -> str:
    """The end that a label names: "A" for the aft end, "F" for the fore end, and else nothing."""
    return next((end for end, pattern in _ENDS.items() if pattern.fullmatch(text)), "")


def is_station(text: str) -> bool:
    """Whether a cell gives a station, by number or by position."""
    return names_a_station(text) or is_length(_POSITION.sub("", text, count=1))


@dataclass
class StationReader:
    """Turns the cells under a heading into positions.

    `lpp` is the length that station numbers divide; negative where the user says that the file counts from the bow.
    """

    numbers: NumberReader
    lpp: float | None
    findings: list[Finding] = field(default_factory=list)

    def spread(self, row: Row, column: int) -> list[tuple[Row, int]]:
        """A cell for each station that a cell names: `4,5,6` and `4-6` name three."""
        text = _PREFIX.sub("", row.cell(column), count=1)
        numbers = [int(digits) for digits in re.findall(r"\d{1,4}", text[:200])]
        is_two = self.numbers.has_points and re.fullmatch(r"\d+, ?\d+", text) and numbers[1:] == [numbers[0] + 1]
        if not (is_two or _SEVERAL.fullmatch(text)):
            return [(row, column)]
        if len(numbers) == 2 and not is_two and "&" not in text:
            numbers = list(range(min(numbers), max(numbers) + 1))
        return [(Row(row.number, [*row.cells[:column], f"ST {number}"]), column) for number in numbers]

    def positions(self, cells: list[tuple[Row, int]], title: Heading, unit: float | None) -> list[float]:
        """The x in metres for each cell."""
        texts = [row.cell(column) for row, column in cells]
        numbered = title.unit is None and (
            title.name in STATION_NAMES or (title.name != "x" and any(map(names_a_station, texts)))
        )
        if not numbered or all(
            is_length(text) and not (is_number(text) and text[-1].isdigit()) for text in texts if text != "0"
        ):
            return [
                self.numbers.length(row, column, unit, _POSITION.sub("", text, count=1))
                for (row, column), text in zip(cells, texts, strict=True)
            ]
        if self.lpp is None:
            raise InputError(
                f"{self.numbers.sheet.place(*cells[0])}: the table gives station numbers, which have no length. "
                'Give the length between perpendiculars with --lpp or, if these are distances, head them "x".'
            )
        labels = [self._label(*cell) for cell in cells]
        aft, fore = self._perpendiculars(labels, self.lpp < 0)
        named = {"A": aft, "F": fore}
        return [((named[n] if isinstance(n, str) else n) - aft) / (fore - aft) * self.lpp for n in labels]

    def _label(self, row: Row, column: int) -> float | str:
        text = _PREFIX.sub("", row.cell(column), count=1)
        if end := end_named(text):
            return end
        if found := _FRACTION.fullmatch(text):
            return (-1 if found[1] else 1) * (int(found[2] or 0) + int(found[3]) / int(found[4]))
        return self.numbers.number(row, column, text)[0]

    def _perpendiculars(self, labels: list[float | str], backwards: bool) -> tuple[float, float]:
        """The numbers of the aft and the fore perpendicular."""
        labels = list(dict.fromkeys(labels))
        plain = [label for label in labels if not isinstance(label, str)]
        if not plain:
            return 0, 1
        rising = plain[0] <= plain[-1]
        ordered = labels if rising else labels[::-1]
        middle = ordered.index(sorted(plain)[len(plain) // 2])
        labelled = "A" in ordered or "F" in ordered
        from_the_bow = "F" in ordered[:middle] or "A" in ordered[middle + 1 :] if labelled else backwards
        far = "A" if from_the_bow else "F"
        if far in ordered:
            before = [label for label in ordered[: ordered.index(far)] if not isinstance(label, str)]
            last = float(int(max(before, default=0)) + 1)
        else:
            customary = [n for n in CUSTOMARY_INTERVALS if n <= max(plain) <= n * (1 + PAST_THE_END)]
            last = customary[0] if customary else max(int(max(plain)), 1)
        aft, fore = (last, 0.0) if from_the_bow else (0.0, last)
        sure = last in CUSTOMARY_INTERVALS and (min(plain) <= 0 or {"A", "F"} <= set(labels))
        message = (
            f"Station {aft:g} was taken as the aft perpendicular and station {fore:g} as the fore one. "
            "If the table counts otherwise, label those two AP and FP, or give distances under the heading x."
        )
        self.findings.append(Finding("stations", "note" if sure else "warning", message))
        return aft, fore
