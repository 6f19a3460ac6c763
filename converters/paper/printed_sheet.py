"""A sheet of paper: what is drawn on it, and whether that is a drawing or a scan."""

import math
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property, lru_cache
from typing import NoReturn

import numpy as np

from hullgeom.converters.contents import PICTURE_MARKS, Contents, ModelPart, Text, misnamed
from hullgeom.converters.paper.labels import Layer, LetterRun, labels_of
from hullgeom.converters.paper.linework import Linework, PaperLines
from hullgeom.converters.paper.plane import Rectangle
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, counted

MILLIMETRE = 0.001
# More pieces of text would take over five seconds.
MOST_RUNS = 50_000
# A scan fills more of the page than a logo does. It may have a frame and a stamp, but fewer curves than a body plan.
SCAN_SHARE, FEWEST_CURVES, FEWEST_LINES = 0.2, 3, 200
# A rectangle has five points, and a curve more.
RECTANGLE_POINTS = 5
# A curve of a hull spans more of the drawing than this; a letter that is drawn in strokes spans less.
CURVE_SHARE = 0.03
# Some plotters break curves into single lines, so other oblique lines count a little, though most are hatching.
OBLIQUE_WEIGHT = 0.05
SCAN_REMEDY = (
    "hullgeom reads lines, not pixels. Ask for the drawing as DXF, DWG or vector PDF, "
    "trace it in a CAD program, or type in its table of offsets."
)


def refuse_picture(name: str, content: bytes) -> NoReturn:
    """Refuse a PNG, JPEG or TIFF file. This is the reader of those formats."""
    if not content.startswith(PICTURE_MARKS):
        raise misnamed(name, "a picture")
    raise InputError(f"{name} is a scan or a picture: {SCAN_REMEDY}")


@dataclass
class Paper:
    """A page in millimetres, with y up.

    Attributes:
        pictured: The area that pictures cover.
        faults: How many statements of the file could not be understood.
    """

    name: str
    page: Rectangle
    pen: Linework
    runs: list[LetterRun] = field(default_factory=list)
    pictured: float = 0.0
    faults: int = 0

    def write(self, run: LetterRun) -> None:
        """Add some letters."""
        if len(self.runs) == MOST_RUNS:
            raise InputError(f"{self.name} has more than {MOST_RUNS} pieces of text. Export the lines plan alone.")
        self.runs.append(run)

    @cached_property
    def _lines(self) -> PaperLines:
        return self.pen.lines(self.page)

    @cached_property
    def _sizes(self) -> tuple[Floats, Floats]:
        """The oblique part of each polyline's length, and whether each may be a curve of a hull."""
        points = self._lines.points[:, :2]
        starts, ends = np.array(self._lines.bounds).T
        run_up = np.append(0, np.cumsum(np.abs(np.diff(points, axis=0)).min(axis=1)))
        oblique = run_up[ends - 1] - run_up[starts]
        size = np.ptp(np.vstack([points[starts], points[ends - 1]]), axis=0).max()
        return oblique, (ends - starts > RECTANGLE_POINTS) & (oblique > CURVE_SHARE * size)

    def curved_length(self) -> float:
        """A measure of how much curved linework the page holds, by which pages are compared."""
        if not self._lines.bounds or self._is_scan():
            return -1.0
        oblique, is_curve = self._sizes
        return float(np.where(is_curve, oblique, OBLIQUE_WEIGHT * oblique).sum())

    def _is_scan(self) -> bool:
        if not self.pictured or not self._lines.bounds:
            return bool(self.pictured)
        is_covered = math.isinf(self.page.area) or self.pictured > SCAN_SHARE * self.page.area
        return is_covered and len(self._lines.bounds) < FEWEST_LINES and self._sizes[1].sum() < FEWEST_CURVES

    def contents(self) -> Contents:
        """The page's curves and labels, by layer."""
        lines = self._lines
        if self._is_scan():
            raise InputError(f"{self.name} is a scan: it holds a picture and almost no lines. {SCAN_REMEDY}")
        if not lines.bounds:
            raise InputError(
                f"{self.name} holds no stroked lines; shapes that are only filled are not read. "
                "Export the drawing with its lines as strokes, or as DXF."
            )
        curves: defaultdict[Layer, list[Floats]] = defaultdict(list)
        texts: defaultdict[Layer, list[Text]] = defaultdict(list)
        for (start, end), layer in zip(lines.bounds, lines.layers, strict=True):
            curves[layer].append(lines.points[start:end])
        for layer, text in labels_of(self.runs):
            texts[layer].append(text)
        parts = tuple(
            ModelPart(layer.names, hidden=layer.hidden, curves=tuple(curves[layer]), texts=tuple(texts[layer]))
            for layer in dict.fromkeys([*curves, *texts])
        )
        findings = []
        if lost := self.faults + lines.broken:
            message = (
                f"{counted(lost, 'damaged object')} could not be read. If a curve is missing, export the drawing again."
            )
            findings.append(Finding("lost-curve", "warning", message))
        return Contents(parts, MILLIMETRE, tuple(findings), is_paper=True)


@lru_cache
def colour_name(red: float, green: float, blue: float) -> str:
    """The name of a part that has no layer, from shares between 0 and 1."""
    return "colour #" + "".join(f"{round(255 * min(max(share, 0), 1)):02x}" for share in (red, green, blue))
