"""A flat drawing as joined curves, ruled lines and text."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hullgeom.converters.contents import Dimension, ModelPart, Text
from hullgeom.converters.lines_plan.read.clutter import clutter_in
from hullgeom.converters.lines_plan.read.particulars import StatedFigures, particulars_of
from hullgeom.converters.lines_plan.read.words import ANNOTATION_LAYER, is_named, stations_in_a_name
from hullgeom.core.arrays import Bools, Floats
from hullgeom.core.errors import InputError
from hullgeom.geometry.wireframe.joining import ALONG_AN_AXIS, joined
from hullgeom.geometry.wireframe.polylines import boxes_of, segments_of, simplified

# As shares of the drawing's size: the widest gap in a curve, and in a dashed ruled line; and the distance within which
# two ruled lines are one.
GAP, DASHES, ONE_LINE = 2e-4, 4e-3, 1e-5
# The share of the drawn length that is passed over at each side in measuring the drawing, since strays lie far off.
OUTLYING = 0.01
# A curve of more than so many points loses those within this share of the size from the line through the rest.
MANY_POINTS, NEEDLESS = 200, 2e-7
# A curve that is smaller than this share of the drawing is a letter or a tick.
SPECK = 1.5e-3
# The sheet is turned if more than this share of its texts, and at least so many, have one direction.
MOST_TEXTS, FEWEST_TEXTS = 0.9, 5
# So many of the longest straight lines show the direction of the grid, if this share of them agree.
GRID_LINES, MOSTLY_GRID = 20, 0.7
MOST_CURVES = 200_000


class DrawnStroke(NamedTuple):
    """A polyline, with the names of its layer and of the blocks that it is in."""

    line: Floats
    names: tuple[str, ...]

    @property
    def layer(self) -> str:
        """The name that says most: one that names a station, or else the layer's."""
        if len(self.names) < 2:
            return "".join(self.names)
        return next((name for name in self.names if stations_in_a_name(name)), self.names[0])


class RuledLines(NamedTuple):
    """Straight lines along one axis: each one's level, and where it starts and ends."""

    level: Floats
    start: Floats
    end: Floats

    def within(self, levels: tuple[float, float], span: tuple[float, float], least: float) -> Floats:
        """The levels, within a range, of the lines that cover at least a length of a span."""
        covered = np.minimum(self.end, max(span)) - np.maximum(self.start, min(span))
        return np.unique(self.level[(self.level >= min(levels)) & (self.level <= max(levels)) & (covered >= least)])


@dataclass(frozen=True, eq=False)
class Page:
    """A flat drawing, with everything in the plane.

    Attributes:
        strokes: All that is drawn, in the order of the file.
        texts: As they are set. In `labels`, the words of a leader stand where it points.
        text_layers: The names of the layers that hold them.
    """

    name: str
    strokes: list[DrawnStroke]
    texts: list[Text]
    dimensions: list[Dimension]
    size: float
    text_layers: tuple[str, ...] = ()

    @cached_property
    def stated(self) -> StatedFigures:
        """The figures in the texts."""
        return particulars_of(self.texts)

    @cached_property
    def _tidied(self) -> tuple[list[DrawnStroke], list[Text]]:
        annotation = {
            names for names in {s.names for s in self.strokes} if is_named(" ".join(names[:1]), ANNOTATION_LAYER)
        }
        strokes = [stroke for stroke in self.strokes if stroke.names not in annotation] or self.strokes
        clutter = clutter_in([stroke.line for stroke in strokes], self.texts, self.size, GAP * self.size)
        return [stroke for stroke, flag in zip(strokes, clutter.flags, strict=True) if not flag], clutter.texts

    @property
    def labels(self) -> list[Text]:
        """The texts, each at the place that it speaks of."""
        return self._tidied[1]

    @cached_property
    def curves(self) -> list[DrawnStroke]:
        """The strokes joined within each layer, without clutter and without what is merely ruled."""
        by_names: defaultdict[tuple[str, ...], list[DrawnStroke]] = defaultdict(list)
        by_layer: defaultdict[str, list[Floats]] = defaultdict(list)
        for stroke in self._tidied[0]:
            by_names[stroke.names].append(stroke)
        for strokes in by_names.values():
            by_layer[strokes[0].layer] += [stroke.line for stroke in strokes]
        curves = []
        for layer, lines in by_layer.items():
            chains = joined(lines, GAP * self.size, is_a_sheet=True)
            is_large = np.ptp(boxes_of(chains), axis=1).max(axis=1, initial=0) > SPECK * self.size
            for chain, is_ruled, counts in zip(chains, _are_ruled(chains, self.size), is_large, strict=True):
                if counts and (not is_ruled or _may_be_a_box_section(chain)):
                    thinned = simplified(chain, NEEDLESS * self.size) if len(chain) > MANY_POINTS else chain
                    curves.append(DrawnStroke(thinned, (layer,)))
        return curves

    @cached_property
    def boxes(self) -> Floats:
        """The low and the high corner of each curve, with the shape (n, 2, 2)."""
        return boxes_of([curve.line for curve in self.curves])

    @cached_property
    def _ruled_segments(self) -> Floats:
        lines = [stroke.line for stroke in self._tidied[0]]
        ruled = compress(lines, _are_ruled(lines, self.size))
        return segments_of([line for line in ruled if len(line) == 2 or not _may_be_a_box_section(line)])

    @cached_property
    def uprights(self) -> RuledLines:
        """The upright ruled lines."""
        return _rules(self._ruled_segments, 0, self.size)

    @cached_property
    def levels(self) -> RuledLines:
        """The level ruled lines."""
        return _rules(self._ruled_segments, 1, self.size)

    @cached_property
    def _ends(self) -> KDTree:
        return KDTree(np.array([stroke.line[[0, -1]] for stroke in self.strokes]).reshape(-1, 2))

    def is_an_end(self, point: Floats) -> bool:
        """Whether a stroke, as it was drawn, ends at a point."""
        return bool(self._ends.query_ball_point(point, GAP * self.size, return_length=True))


def page_of(name: str, parts: Sequence[ModelPart], window: tuple[float, ...] | None) -> Page:
    """The page of what lies in the window, turned so that its text and its grid are level."""
    strokes = [DrawnStroke(curve[:, :2], part.names) for part in parts for curve in part.curves]
    texts = [text._replace(anchor=text.anchor[:2], middle=text.middle[:2]) for part in parts for text in part.texts]
    dimensions = [dimension for part in parts for dimension in part.dimensions]
    if window is not None:
        corners = np.sort(np.reshape(window, (2, 2)), axis=0)
        strokes = [DrawnStroke(piece, names) for line, names in strokes for piece in _in_the_window(line, corners)]
        texts = [text for text in texts if (text.anchor == text.anchor.clip(*corners)).all()]
        dimensions = [
            dimension for dimension in dimensions if (dimension.start[:2] == dimension.start[:2].clip(*corners)).all()
        ]
    if not strokes:
        raise InputError(f"{name} has no curves in the window. Give --window two corners in the drawing's coordinates.")
    if len(strokes) > MOST_CURVES:
        raise InputError(f"{name} has {len(strokes)} curves; the limit is {MOST_CURVES}. Give --layer or --window.")
    if angle := _slant(texts) or _skew([stroke.line for stroke in strokes]):
        turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        strokes = [DrawnStroke(line @ turn, names) for line, names in strokes]
        texts = [
            text._replace(anchor=text.anchor @ turn, middle=text.middle @ turn, angle=text.angle - angle)
            for text in texts
        ]
    text_layers = tuple(part.names[0] for part in parts if part.texts and part.names)
    return Page(name, strokes, texts, dimensions, _size([stroke.line for stroke in strokes]), text_layers)


def _in_the_window(line: Floats, corners: Floats) -> list[Floats]:
    """What the window keeps of a line.

    A ruled line is cut off at the window. Any other curve is in it wholly or not at all.
    """
    inside, extent = line.clip(*corners), np.ptp(line, axis=0)
    if len(line) == 2 and extent.min() <= ALONG_AN_AXIS * extent.max():
        return [inside] if (inside == line)[:, extent.argmin()].all() else []
    return [line] if (line == inside).all() else []


def _slant(texts: list[Text]) -> float:
    """The direction of the text, if nearly all of it has one that is not level."""
    angles, counts = np.unique(np.round([text.angle % (2 * np.pi) for text in texts], 6), return_counts=True)
    if len(texts) < FEWEST_TEXTS or counts.max() <= MOST_TEXTS * len(texts):
        return 0.0
    angle = float(angles[counts.argmax()])
    return angle if abs(np.cos(angle)) < 1 - 1e-12 else 0.0  # Text in a mirrored block seems to be upside down.


def _skew(lines: list[Floats]) -> float:
    """The slight turn of a sheet's grid, if most of its long straight lines are off the axes by one angle."""
    steps = np.array([line[1] - line[0] for line in lines if len(line) == 2]).reshape(-1, 2) @ (1, 1j)
    longest = steps[np.argsort(-np.abs(steps))[:GRID_LINES]]
    angles = np.angle(longest**4) / 4
    agree = np.abs(angles[:, None] - angles) < ALONG_AN_AXIS
    if len(angles) < GRID_LINES or agree.sum(axis=1).max() < MOSTLY_GRID * GRID_LINES:
        return 0.0
    angle = float(np.median(angles[agree[agree.sum(axis=1).argmax()]]))
    return angle if abs(angle) > ALONG_AN_AXIS / 2 else 0.0


def _size(lines: list[Floats]) -> float:
    segments = segments_of(lines)
    lengths = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
    if not lengths.any():
        return 1.0
    weights = lengths.clip(max=np.quantile(lengths[lengths > 0], 1 - OUTLYING)).repeat(2)
    shares = [OUTLYING, 1 - OUTLYING]
    corners = np.quantile(segments.reshape(-1, 2), shares, axis=0, weights=weights, method="inverted_cdf")
    return float(np.linalg.norm(corners[1] - corners[0])) or 1.0


def _are_ruled(lines: list[Floats], size: float) -> Bools:
    """Whether each line runs along the axes throughout."""
    if not lines:
        return np.zeros(0, dtype=bool)
    steps, stops = np.abs(np.diff(np.concatenate(lines), axis=0)), np.cumsum([len(line) for line in lines])
    is_ruled = np.append(steps.min(axis=1) <= ALONG_AN_AXIS * steps.max(axis=1) + 1e-9 * size, True)
    is_ruled[stops - 1] = True
    return np.logical_and.reduceat(is_ruled, np.append(0, stops[:-1]))


def _may_be_a_box_section(line: Floats) -> bool:
    """Whether a ruled line may be a barge's section, which has one corner or two. A frame or a table has more."""
    directions = np.abs(np.diff(line, axis=0)).argmax(axis=1)
    return np.count_nonzero(np.diff(directions)) in (1, 2)


def _rules(segments: Floats, axis: int, size: float) -> RuledLines:
    """The segments on which one coordinate stands still, with those in a row made one."""
    chosen = segments[np.abs(segments[:, 1] - segments[:, 0]).argmin(axis=1) == axis]
    chosen = chosen[np.argsort(chosen[:, 0, axis])]
    line = np.cumsum(np.diff(chosen[:, 0, axis], prepend=-np.inf) > ONE_LINE * size)
    spans = np.sort(chosen[..., 1 - axis], axis=1)
    rows: list[list[float]] = []
    last = -1
    for k in np.lexsort((spans[:, 0], line)).tolist():
        if line[k] != last:
            rows.append([chosen[k, 0, axis], *spans[k]])
        elif spans[k, 0] <= rows[-1][2] + DASHES * size:
            rows[-1][2] = max(rows[-1][2], spans[k, 1])
        else:
            rows.append([rows[-1][0], *spans[k]])
        last = line[k]
    return RuledLines(*np.array(rows).reshape(-1, 3).T)
