"""A sheet of paper with polylines and labels on it, measured at the ship's full size in metres."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from hullgeom.converters.lines_plan.roles import Role
from hullgeom.core.arrays import Floats
from hullgeom.core.output import printable
from hullgeom.geometry.wireframe.polylines import distances, resampled, without_repeats

# A letter is at most about this share of its height wide.
LETTER = 0.95
# The smallest lettering, against the sheet's text. It is 1.8 mm high on A3.
SMALL = 0.9
# Curves that differ by less than this many millimetres on the paper are drawn once.
ALIKE = 2e-3

Align = Literal["left", "center", "right"]


class Pen(NamedTuple):
    """A layer's colour in DXF's index and in a picture, and its line width in mm."""

    number: int
    colour: str
    width: float


LAYERS = {
    "GRID": Pen(8, "#b4b4b4", 0.09),
    "DECK": Pen(9, "#8c8c8c", 0.13),
    "STATIONS": Pen(7, "#000000", 0.18),
    "WATERLINES": Pen(5, "#1b5fb4", 0.18),
    "BUTTOCKS": Pen(94, "#1c7c3c", 0.18),
    "DIAGONALS": Pen(6, "#8e3ca8", 0.18),
    "KNUCKLES": Pen(1, "#b42318", 0.25),
    "DECK_EDGE": Pen(7, "#000000", 0.35),
    "PROFILE": Pen(7, "#000000", 0.35),
    "TABLES": Pen(7, "#000000", 0.13),
    "FRAME": Pen(7, "#000000", 0.5),
    "LABELS": Pen(7, "#000000", 0.18),
}


class Label(NamedTuple):
    """Text whose middle height is at `y`. In a picture, the lines under the name of a curve are blanked out."""

    text: str
    x: float
    y: float
    height: float
    align: Align
    names_a_curve: bool = False

    def box(self) -> tuple[float, float, float, float]:
        """The box round the text: left, bottom, right and top."""
        width = LETTER * self.height * len(self.text)
        left = self.x - width * ("left", "center", "right").index(self.align) / 2
        return left, self.y - 0.65 * self.height, left + width, self.y + 0.65 * self.height


class Meaning(NamedTuple):
    """What a polyline is in the ship. One curve may stand for the cuts at several positions."""

    role: Role
    positions: tuple[float, ...] = ()


class Stroke(NamedTuple):
    """A polyline, and its meaning if it gives the hull's shape or fixes a view."""

    line: Floats
    meaning: Meaning | None = None


@dataclass
class Sheet:
    """A sheet of paper with its polylines and labels.

    `paper` is its width and height in mm, `scale` is 100 for 1:100, and `corner` is where its lower left lies.
    """

    paper: tuple[float, float]
    scale: float
    corner: Floats
    text_height: float
    strokes: dict[str, list[Stroke]] = field(default_factory=lambda: {layer: [] for layer in LAYERS})
    labels: list[Label] = field(default_factory=list)
    perpendiculars: dict[str, float] = field(default_factory=dict)
    _boxes: Floats = field(default_factory=lambda: np.empty((0, 4)))

    def bounds(self) -> Floats:
        """The low and the high corner of the paper."""
        return np.array([self.corner, self.corner + np.array(self.paper) * self.scale / 1000])

    def rule(self, *points: ArrayLike, layer: str = "GRID", meaning: Meaning | None = None) -> None:
        """Add straight lines through the points."""
        self.strokes[layer].append(Stroke(np.array(points, dtype=float), meaning))

    def draw(
        self, layer: str, line: Floats, meaning: Meaning | None = None, *, unless_on: tuple[str, ...] = ()
    ) -> bool:
        """Add a curve, unless it is there already or lies on those of some layers. Returns whether it was added."""
        near = ALIKE * self.scale / 1000
        if len(line := without_repeats(line, near / 100)) < 2 or np.ptp(line, axis=0).max() < 50 * near:
            return False
        box = np.array([line.min(axis=0), line.max(axis=0)])
        for k, (other, known) in enumerate(self.strokes[layer]):
            is_alike = np.abs(box - (other.min(axis=0), other.max(axis=0))).max() < near
            is_alike &= meaning is None or known is None or known.role == meaning.role
            if is_alike and shapely.hausdorff_distance(shapely.LineString(line), shapely.LineString(other)) < near:
                both = known and meaning and known._replace(positions=(*known.positions, *meaning.positions))
                self.strokes[layer][k] = Stroke(other, both or known)
                return False
        if (
            unless_on
            and distances(resampled(line, 30), [s.line for name in unless_on for s in self.strokes[name]]).max()
            < 20 * near
        ):
            return False
        self.strokes[layer].append(Stroke(line, meaning))
        return True

    def label(self, text: str, x: float, y: float, align: Align = "center", size: float = 1.0) -> bool:
        """Add a label, unless it would lie on an earlier one. Returns whether it was added."""
        return self._add(Label(printable(text), x, y, size * self.text_height, align))

    def _add(self, new: Label) -> bool:
        box = np.array(new.box())
        if ((self._boxes[:, :2] < box[2:]) & (self._boxes[:, 2:] > box[:2])).all(axis=1).any():
            return False
        self.labels.append(new)
        self._boxes = np.vstack([self._boxes, box])
        return True

    def name_curve(self, text: str, lines: list[Floats], others: list[Floats], share: float) -> None:
        """Label a curve where it stands clearest of the others, and near a share of its length."""
        line = max(lines, key=lambda part: float(np.ptp(part, axis=0).max()))
        points = resampled(line, 62)[1:-1]
        room = np.minimum(distances(points, others) / self.text_height, 1.5)
        for k in np.argsort(np.abs(np.linspace(0, 1, len(points)) - share) - room).tolist():
            if self._add(
                Label(text, points[k, 0], points[k, 1], SMALL * self.text_height, "center", names_a_curve=True)
            ):
                return
