"""The three views on one sheet, at full size in metres.

The profile lies on the ship's own x and z. The half-breadth plan is below it, and the body plan to its left.
"""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike

from hullgeom.arguments import Floats
from hullgeom.converters.lines_plan.curves import LinesPlan
from hullgeom.geometry.hull import Hull
from hullgeom.output import printable

# Text is this share of the hull's length high, and a letter is about this share of its height wide.
TEXT, LETTER = 1 / 260, 0.95

Align = Literal["left", "center", "right"]


class Pen(NamedTuple):
    """A layer's colour in DXF's index and in a picture, and its line width in mm."""

    number: int
    colour: str
    width: float


LAYERS = {
    "GRID": Pen(8, "#b4b4b4", 0.09),
    "STATIONS": Pen(7, "#000000", 0.18),
    "WATERLINES": Pen(5, "#1b5fb4", 0.18),
    "BUTTOCKS": Pen(94, "#1c7c3c", 0.18),
    "KNUCKLES": Pen(1, "#b42318", 0.25),
    "DECK_EDGE": Pen(7, "#000000", 0.35),
    "PROFILE": Pen(7, "#000000", 0.35),
    "LABELS": Pen(7, "#000000", 0.18),
}


class Label(NamedTuple):
    """Text whose middle height is at `y`."""

    text: str
    x: float
    y: float
    height: float
    align: Align

    def box(self) -> tuple[float, float, float, float]:
        """Left, bottom, right and top."""
        width = LETTER * self.height * len(self.text)
        left = self.x - width * ("left", "center", "right").index(self.align) / 2
        return left, self.y - 0.65 * self.height, left + width, self.y + 0.65 * self.height


@dataclass
class Sheet:
    """Polylines by layer, and labels."""

    text_height: float
    lines: dict[str, list[Floats]] = field(default_factory=lambda: {layer: [] for layer in LAYERS})
    labels: list[Label] = field(default_factory=list)

    def rule(self, start: ArrayLike, end: ArrayLike) -> None:
        """Add a line of the grid."""
        self.lines["GRID"].append(np.array([start, end], dtype=float))

    def label(self, text: str, x: float, y: float, align: Align = "center", size: float = 1.0) -> bool:
        """Add a label, unless it would lie on an earlier one. Returns whether it was added."""
        new = Label(printable(text), x, y, size * self.text_height, align)
        left, bottom, right, top = new.box()
        free = not any(a < right and c > left and b < top and d > bottom for a, b, c, d in map(Label.box, self.labels))
        if free:
            self.labels.append(new)
        return free

    def bounds(self) -> Floats:
        """The low and the high corner of all that is drawn, with a margin."""
        boxes = np.array([label.box() for label in self.labels]).reshape(-1, 2)
        points = np.concatenate([boxes, *(line for lines in self.lines.values() for line in lines)])
        return np.array([points.min(axis=0) - 3 * self.text_height, points.max(axis=0) + 3 * self.text_height])


def lay_out(hull: Hull, plan: LinesPlan) -> Sheet:
    """Place the curves, the grid and the labels."""
    views = _Views(hull, plan)
    views.profile()
    views.half_breadths()
    views.body_plan()
    views.title()
    return views.sheet


class _Views:
    def __init__(self, hull: Hull, plan: LinesPlan) -> None:
        self.hull, self.plan = hull, plan
        (self.aft, starboard, self.keel), (self.fore, self.port, self.top) = hull.bounds.tolist()
        self.gap = TEXT * max(self.fore - self.aft, 4 * (self.port - starboard), 4 * (self.top - self.keel))
        self.sheet = Sheet(self.gap)
        self.starboard = 0.0 if plan.symmetric else starboard
        self.left = -self.port
        self.right = self.port if plan.symmetric else -starboard
        self.plan_at = self.keel - 12 * self.gap - self.port  # Where y = 0 lies on the sheet.
        self.body_at = self.aft - 12 * self.gap - self.right
        self.edges = {"DECK_EDGE": plan.deck_edges, "KNUCKLES": plan.knuckles}

    def profile(self) -> None:
        sheet, gap = self.sheet, self.gap
        self._stations(self.keel, self.top)
        for z in self.plan.waterlines:
            sheet.rule((self.aft - gap, z), (self.fore + gap, z))
            sheet.label(f"WL {z:.4g}" if z else "BASE", self.aft - 6 * gap, z)
        for y, lines in self.plan.buttocks.items():
            sheet.lines["BUTTOCKS"] += [line[:, ::2] for line in lines]
            if lines:
                self._name_curve(f"B {y:.4g}", [line[:, ::2] for line in lines], y / self.port, self.hull.midship)
        for layer, lines in {**self.edges, "PROFILE": self.plan.profile}.items():
            sheet.lines[layer] += [line[:, ::2] for line in lines]
        sheet.label("PROFILE", self.hull.midship, self.top + 4 * gap, size=1.5)

    def half_breadths(self) -> None:
        sheet, gap, at = self.sheet, self.gap, self.plan_at
        self._stations(at + self.starboard, at + self.port)
        for y in dict.fromkeys([*[0.0] * (self.starboard <= 0 <= self.port), *self.plan.buttocks]):
            sheet.rule((self.aft - gap, at + y), (self.fore + gap, at + y))
            sheet.label(f"B {y:.4g}" if y else "CL", self.aft - 6 * gap, at + y)
        for z, lines in self.plan.waterlines.items():
            drawn = [line[:, :2] + (0, at) for line in lines]
            sheet.lines["WATERLINES"] += drawn
            if drawn:
                share = (z - self.keel) / (self.top - self.keel)
                self._name_curve(f"WL {z:.4g}", drawn, share, self.hull.midship)
        for layer, lines in self.edges.items():
            sheet.lines[layer] += [line[:, :2] + (0, at) for line in lines]
        name = "HALF-BREADTH PLAN" if self.plan.symmetric else "PLAN"
        sheet.label(name, self.hull.midship, at + self.port + 3 * gap, size=1.5)

    def body_plan(self) -> None:
        """A symmetric hull has its aft body on the left and its fore body on the right. Others are seen from aft."""
        sheet, gap, at = self.sheet, self.gap, self.body_at
        for z in self.plan.waterlines:
            sheet.rule((at + self.left - gap, z), (at + self.right + gap, z))
        sides = (1, -1) if self.plan.symmetric else (-1,)
        for y in dict.fromkeys([*[0.0] * (self.left <= 0 <= self.right), *self.plan.buttocks]):
            for place in {at + side * y for side in sides}:
                sheet.rule((place, self.keel - gap), (place, self.top + gap))
                sheet.label(f"{y:.4g}" if y else "CL", place, self.keel - 2 * gap)
        for x, lines in self.plan.stations.items():
            side = 1 if self.plan.symmetric and x > self.hull.midship else -1
            drawn = [line[:, 1:] * (side, 1) + (at, 0) for line in lines]
            sheet.lines["STATIONS"] += drawn
            if drawn:
                share = min(abs(x - self.hull.midship) / self.hull.lpp * 2, 1)
                self._name_curve(self._number(x), drawn, share, None)
        for layer, lines in self.edges.items():
            for line in lines:
                sheet.lines[layer] += [part[:, 1:] * (side, 1) + (at, 0) for part, side in self._halves(line)]
        sheet.label("BODY PLAN", at + (self.left + self.right) / 2, self.top + 4 * gap, size=1.5)

    def title(self) -> None:
        hull, gap = self.hull, self.gap
        length, breadth, depth = hull.bounds[1] - hull.bounds[0]
        x, y = self.body_at + self.left, self.plan_at + self.starboard - 9 * gap
        self.sheet.label(f"Lines of {hull.name}", x, y, "left", 1.8)
        notes = (
            f"Length overall {length:.5g}   Breadth {breadth:.5g}   Depth {depth:.5g}   "
            f"Station 0 at x = {hull.ap:.5g}, station 20 at x = {hull.fp:.5g}",
            "Units: metres. WL: waterline, by its height z. B: buttock, by its distance y to port.",
        )
        for k, note in enumerate(notes):
            self.sheet.label(note, x, y - (3 + 2 * k) * gap, "left")

    def _number(self, x: float) -> str:
        return f"{round(20 * (x - self.hull.ap) / self.hull.lpp, 2) + 0.0:g}"

    def _stations(self, low: float, high: float) -> None:
        for x in sorted(self.plan.stations, key=lambda x: "." in self._number(x)):
            self.sheet.rule((x, low - self.gap), (x, high + self.gap))
            self.sheet.label(self._number(x), x, low - 2 * self.gap)
            self.sheet.label(f"x={x + 0.0:.4g}", x, low - 3.6 * self.gap, size=0.7)

    def _halves(self, line: Floats) -> list[tuple[Floats, int]]:
        """The parts of a line aft and forward of midship, each with its side of the body plan."""
        if not self.plan.symmetric:
            return [(line, -1)]
        ahead = line[:, 0] > self.hull.midship
        parts, start = [], line[:0]
        for run in np.split(np.arange(len(line)), np.flatnonzero(ahead[1:] != ahead[:-1]) + 1):
            end = line[:0]
            if run[-1] + 1 < len(line):
                a, b = line[run[-1]], line[run[-1] + 1]
                end = (a + (b - a) * (self.hull.midship - a[0]) / (b[0] - a[0]))[None]
            parts.append((np.concatenate([start, line[run], end]), 1 if ahead[run[0]] else -1))
            start = end
        return parts

    def _name_curve(self, text: str, lines: list[Floats], share: float, aft_of: float | None) -> None:
        """Label a curve where it passes a level that rises with `share`, so that neighbours' labels are staggered."""
        dense = shapely.segmentize([shapely.LineString(line) for line in lines], self.gap / 2)
        points = shapely.get_coordinates(dense)
        near = points if aft_of is None or not (points[:, 0] < aft_of).any() else points[points[:, 0] < aft_of]
        wanted = near[:, 1].min() + (0.15 + 0.6 * min(abs(share), 1)) * np.ptp(near[:, 1])
        if near[:, 1].max() - near[:, 1].min() < self.gap:
            return  # It runs along a grid line, which has its own label.
        for x, y in near[np.argsort(np.abs(near[:, 1] - wanted))[:12]].tolist():
            if self.sheet.label(text, x, y, size=0.65):
                return
