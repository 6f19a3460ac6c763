"""What is on a sheet, in metres of ship and whatever the file's format."""

from dataclasses import dataclass, field

import numpy as np

from .cuts import clipped

LETTER_WIDTH = 0.8  # Of the capitals' height.


@dataclass(frozen=True)
class Stroke:
    points: np.ndarray
    layer: str
    is_faired: bool = False  # A line of the hull, as against a ruled one.
    view: str = ""


@dataclass(frozen=True)
class Text:
    words: str
    at: np.ndarray  # At half the height of the letters.
    height: float
    align: str = "centre"  # left, centre or right
    angle: float = 0
    layer: str = "TEXT"
    view: str = ""


@dataclass(frozen=True)
class Circle:
    at: np.ndarray
    radius: float  # 0 for a point.
    layer: str


@dataclass(frozen=True)
class Dimension:
    start: np.ndarray
    end: np.ndarray
    offset: np.ndarray  # From the measured points to the dimension line.
    words: str
    height: float

    def exploded(self):
        first, second = self.start + self.offset, self.end + self.offset
        across = (second - first) / np.linalg.norm(second - first)
        lines = [
            [self.start + 0.1 * self.offset, first + 0.1 * self.offset],
            [self.end + 0.1 * self.offset, second + 0.1 * self.offset],
            [first, second],
            _arrow(first, second, self.height),
            _arrow(second, first, self.height),
        ]
        is_upright = abs(across[1]) > abs(across[0])
        at = (first + second) / 2 + self.height * np.array((-1, 0) if is_upright else (0, 1))
        label = Text(self.words, at, self.height, angle=90 if is_upright else 0, layer="DIMENSIONS")
        return [*(Stroke(np.array(line), "DIMENSIONS") for line in lines), label]


@dataclass(frozen=True)
class Leader:
    points: np.ndarray  # From the arrow's tip.
    height: float

    def exploded(self):
        return [Stroke(self.points, "TEXT"), Stroke(_arrow(*self.points[:2], self.height), "TEXT")]


@dataclass(frozen=True)
class ConstructionLine:
    """Endless in a DXF file. It prints between its two points."""

    points: np.ndarray

    def exploded(self):
        return [Stroke(self.points, "CONSTRUCTION")]


@dataclass(frozen=True)
class Hatch:
    points: np.ndarray
    spacing: float


def _arrow(tip, tail, size):
    back = size * (tail - tip) / np.linalg.norm(tail - tip)
    side = np.array([-back[1], back[0]]) / 6
    return np.array([tip, tip + back + side, tip + back - side, tip])


@dataclass
class Sheet:
    letter_height: float
    has_text: bool
    marks: list = field(default_factory=list)

    def bounds(self):
        """The lower left and upper right corners of all that is drawn."""
        points = []
        for mark in self.marks:
            if isinstance(mark, Text):
                width = LETTER_WIDTH * mark.height * len(mark.words)
                left = mark.at[0] - width * {"left": 0, "centre": 0.5, "right": 1}[mark.align]
                points += [(left, mark.at[1] - mark.height), (left + width, mark.at[1] + mark.height)]
            elif isinstance(mark, Dimension):
                points += [mark.start + 1.5 * mark.offset, mark.end + 1.5 * mark.offset]
            elif not isinstance(mark, Circle):
                points += [mark.points.min(axis=0), mark.points.max(axis=0)]
        return np.min(points, axis=0), np.max(points, axis=0)


@dataclass(frozen=True)
class View:
    """Draws on the sheet in a view's own coordinates. Nothing is drawn between the two x of `gap`."""

    sheet: Sheet
    name: str = ""
    origin: tuple = (0, 0)
    factors: tuple = (1, 1)
    gap: tuple = ()

    def place(self, points):
        return np.asarray(points, float) * self.factors + self.origin

    def curve(self, points, layer, is_faired=True):
        parts = [points]
        if self.gap:
            parts = clipped(points, right=self.gap[0]) + clipped(points, left=self.gap[1])
        self.sheet.marks += [Stroke(self.place(part), layer, is_faired, self.name) for part in parts]

    def rule(self, points, layer):
        self.curve(points, layer, is_faired=False)

    def text(self, words, at, size=1.0, align="centre", shift=(0, 0)):
        """`shift` is in letter heights on the sheet, whichever way the view faces."""
        if not (words and self.sheet.has_text) or (self.gap and self.gap[0] < at[0] < self.gap[1]):
            return
        height = size * self.sheet.letter_height
        self.sheet.marks.append(Text(words, self.place(at) + height * np.array(shift), height, align, view=self.name))

    def leader(self, words, tip, reach, size=1.0):
        """A label on a shelf, `reach` away on the sheet from the point it names."""
        if not self.sheet.has_text:
            return
        height, side = size * self.sheet.letter_height, np.copysign(1, reach[0])
        start = self.place(tip)
        end = start + reach + (side * height, 0)
        self.sheet.marks.append(Leader(np.array([start, start + reach, end]), 0.7 * height))
        align = "left" if side > 0 else "right"
        self.sheet.marks.append(Text(words, np.add(end, (0.4 * side * height, 0)), height, align))
