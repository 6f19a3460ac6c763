"""The station that a label names: by its number, its position, a letter, or an end of the ship."""

import re
from typing import NamedTuple

from hullgeom.converters.offsets.blocks import Cell, GridLabel, LabelPart
from hullgeom.converters.offsets.cell_kinds import (
    ALONG,
    SEVERAL_STATIONS,
    UP,
    is_a_caption,
    is_no_hull,
    names_a_station,
)
from hullgeom.converters.offsets.label_signs import require_plain_signs
from hullgeom.converters.offsets.vocabulary import ENDS, hyphens_are_signs, phrase_of
from hullgeom.converters.spreadsheet.numbers import NumberReader, in_feet, is_figure


class StationName(NamedTuple):
    """A station as a table names it.

    Attributes:
        terms: Those of its label and of the caption over it.
        number: Its label's bare number, which may yet be a distance in `unit`.
        x: Its position in metres, if the table plainly gives one.
        unit: The metres in the unit in which `x` was read, or in which `number` would be. None if it needs one.
        names_its_unit: That unit stands in its own cell or its caption.
    """

    text: str
    cell: Cell
    terms: frozenset[str]
    number: float | None = None
    x: float | None = None
    unit: float | None = 1.0
    names_its_unit: bool = False
    end: str = ""

    @property
    def figure(self) -> float | None:
        """Its number, or else its position."""
        return self.x if self.number is None else self.number

    @property
    def key(self) -> float | str:
        """What the station has in common with itself in another block."""
        if self.number is not None:
            return self.number
        if self.x is not None and is_figure(phrase_of(self.text).rest):
            return (-1 if "runs_aft" in self.terms else 1) * round(self.x / (self.unit or 1.0), 9)
        return self.end or self.text.casefold()


class StationNamer:
    """Reads the labels of one row or column of stations. `unit` is that of lengths, if the table names one."""

    def __init__(self, numbers: NumberReader, unit: float | None, labels: list[GridLabel]) -> None:
        require_plain_signs(numbers.sheet, labels)
        self._numbers, self._unit = numbers.with_fractions("all"), unit
        self._has_signs = hyphens_are_signs(part.phrase for label in labels for part in label.parts)

    def names(self, label: GridLabel) -> list[StationName]:
        """The stations that a label names: none if it is no station's, and three for `4,5,6` or `4-6`."""
        parts = [part for part in label.parts if not (is_no_hull(part.text) or is_a_caption(part.phrase))]
        names = self._of_parts(parts) if parts else []
        # A cell such as `FP` beside the station's number says which end it is.
        ends = [end for part in parts if names_a_station(part.phrase) for end in sorted(part.phrase.terms & ENDS)]
        return [name._replace(end=name.end or ends[0]) for name in names] if ends else names

    def _of_parts(self, parts: list[LabelPart]) -> list[StationName]:
        position = _position_among(parts)
        named = [part for part in parts if part is not position]
        captioned = [part for part in named if phrase_of(part.caption).terms & {"station", "frame"}]
        name = (captioned or [part for part in named if part.phrase.has_a_figure] or named or parts)[-1]
        if position is None:
            return self._named(name)
        placed = self._placed(position)
        if name is position:
            return [placed] if placed else self._named(name)
        if placed is None:
            self._numbers.length(*position.cell, self._unit)  # It raises the error that names the cell.
            return []
        names = self._named(name) or [StationName(name.text, name.cell, frozenset())]
        return [
            names[0]._replace(x=placed.x, unit=placed.unit, names_its_unit=placed.names_its_unit, terms=placed.terms)
        ]

    def _placed(self, part: LabelPart) -> StationName | None:
        phrase, caption = part.phrase, phrase_of(part.caption)
        if not phrase.has_a_figure or not phrase.terms <= {"position"}:
            return None
        own = in_feet(phrase.rest) is not None or self._numbers.number(*part.cell, phrase.rest)[1] is not None
        x = self._numbers.length(*part.cell, caption.unit or self._unit, phrase.rest)
        unit = self._numbers.forced or caption.unit or self._unit or 1.0
        is_sure = (own or bool(caption.unit)) and not self._numbers.forced
        return StationName(part.text, part.cell, caption.terms | {"position"}, None, x, unit, is_sure)

    def _named(self, part: LabelPart) -> list[StationName]:
        phrase, caption = part.phrase, phrase_of(part.caption)
        figure = phrase.rest if self._has_signs else phrase.figure
        terms = (phrase.terms | caption.terms) & (ALONG | {"number"})
        if is_a_ratio(part.caption):
            terms = frozenset({"station", "ratio"})
        unit = self._numbers.forced or self._unit or (None if self._numbers.needs_a_unit else 1.0)
        name = StationName(part.text, part.cell, terms, unit=unit, end=min(phrase.terms & ENDS, default=""))
        if several := self._several(figure):
            return [name._replace(number=number, terms=terms | {"station"}) for number in several]
        if phrase.terms and not names_a_station(phrase):
            return []
        if not is_figure(figure):
            return [name] if name.end or re.fullmatch(r"-?[a-z]'?", figure) else []
        if in_feet(figure) is not None or (number := self._numbers.number(*part.cell, figure))[1]:
            return [placed] if (placed := self._placed(part._replace(text=figure))) else []
        is_a_station = bool(name.end) or "/" in figure
        return [name._replace(number=number[0], terms=terms | {"station"} if is_a_station else terms)]

    def _several(self, text: str) -> list[float]:
        numbers = [int(digits) for digits in re.findall(r"\d{1,4}", text[:200])]
        is_two = self._numbers.has_points and re.fullmatch(r"\d+, ?\d+", text) and numbers[1:] == [numbers[0] + 1]
        if not (is_two or SEVERAL_STATIONS.fullmatch(text)) or re.fullmatch(r"\d+(?:[ ,]\d{3})+", text):
            return []
        if len(numbers) == 2 and not is_two and "&" not in text:
            numbers = list(range(min(numbers), max(numbers) + 1))
        return [float(number) for number in numbers]


def is_a_ratio(caption: str) -> bool:
    """Whether a caption gives x as a share of the length, as `x/L` and `x (% Lpp)` do."""
    first = caption.split("\\")[0]
    return "position" in phrase_of(first).terms and ("%" in first or "ratio" in phrase_of(first).terms)


def _position_among(parts: list[LabelPart]) -> LabelPart | None:
    """The part of a label that gives the station's position."""
    for part in parts:
        caption = phrase_of(part.caption)
        if is_a_ratio(part.caption):
            continue
        if "position" in caption.terms | part.phrase.terms or (
            caption.unit and caption.terms & ALONG and not caption.terms & UP
        ):
            return part
    # Builders put the stations' names in one row, and their distances in a row `Station` below it.
    if len(parts) > 1 and parts[-1].cell[0] is not parts[0].cell[0] and parts[-1].phrase.has_a_figure:
        is_under_a_name = parts[0].phrase.has_a_figure or names_a_station(parts[0].phrase)
        if is_under_a_name and "station" in phrase_of(parts[-1].caption).terms:
            return parts[-1]
    return None
