"""A flat drawing as joined curves, ruled lines and text; and what the user says about it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hullgeom.arguments import Bools, Floats, Ints
from hullgeom.converters.contents import Part, Text
from hullgeom.converters.drawing.labels import stations_in_a_name
from hullgeom.errors import InputError
from hullgeom.geometry.wires.joining import ALONG_AN_AXIS, joined
from hullgeom.geometry.wires.polylines import simplified

# As shares of the drawing's size: the widest gap in a curve, and in a dashed ruled line; and the distance within which
# two ruled lines are one.
GAP, DASHES, ONE_LINE = 2e-4, 4e-3, 1e-5
# The share of the drawn length that is passed over at each side in measuring the drawing, since strays lie far off.
OUTLYING = 0.01
# A curve of more than so many points loses those within this share of the size from the line through the rest.
MANY_POINTS, NEEDLESS = 200, 2e-7
MOST_CURVES = 200_000

ACROSS, UPRIGHT = 1, 0


class Hints(NamedTuple):
    """The options that settle what a drawing leaves open. Places are in the drawing's coordinates.

    Attributes:
        unit: The metres in one unit of the drawing, if the user gave them.
        stations: The x of the sections, in metres.
        is_backward: The bow points to the left.
        has_ends: The stem or the stern is given apart.
    """

    unit: float | None = None
    lpp: float | None = None
    window: tuple[float, ...] | None = None
    centreline: float | None = None
    baseline: float | None = None
    stations: tuple[float, ...] | None = None
    bulwarks: bool | None = None
    is_backward: bool = False
    has_ends: bool = False


@dataclass(frozen=True, eq=False)
class Page:
    """Everything is in the plane.

    Attributes:
        curves: The joined curves that are not merely ruled.
        layers: For each, the name of its layer if that names a station.
        rules: The upright lines and those across, as rows of their level, their start and their end.
        ends: The two ends of each piece as it was drawn.
    """

    name: str
    curves: list[Floats]
    layers: list[str]
    rules: tuple[Floats, Floats]
    texts: list[Text]
    size: float
    ends: Floats

    @cached_property
    def boxes(self) -> Floats:
        """The low and the high corner of each curve, with the shape (n, 2, 2)."""
        return np.array([(curve.min(axis=0), curve.max(axis=0)) for curve in self.curves]).reshape(-1, 2, 2)

    def within(self, low: Sequence[float], high: Sequence[float]) -> Bools:
        """Which curves lie wholly in a box."""
        return np.asarray(((self.boxes[:, 0] >= low) & (self.boxes[:, 1] <= high)).all(axis=1))

    def ends_at(self, points: Floats) -> Ints:
        """How many pieces end at each of some points."""
        return np.asarray(self._ends.query_ball_point(points, GAP * self.size, return_length=True))

    @cached_property
    def _ends(self) -> KDTree:
        return KDTree(self.ends)

    def ruled(self, kind: int, levels: tuple[float, float], span: tuple[float, float], least: float) -> Floats:
        """The levels, within a range, of the ruled lines that cover at least a length of a span."""
        level, start, end = self.rules[kind].T
        covered = np.minimum(end, span[1]) - np.maximum(start, span[0])
        return np.unique(level[(level >= levels[0]) & (level <= levels[1]) & (covered >= least)])

    def rule_lines(self, kind: int) -> list[Floats]:
        """The ruled lines of a kind as polylines."""
        return [np.insert(row[1:, None], kind, row[0], axis=1) for row in self.rules[kind]]


def page_of(name: str, parts: Sequence[Part], window: tuple[float, ...] | None) -> Page:
    """What lies in the window, turned so that most of the text is level."""
    low, high = (-np.inf, np.inf) if window is None else np.sort(np.reshape(window, (2, 2)), axis=0)
    texts = [t._replace(anchor=t.anchor[:2], middle=t.middle[:2]) for part in parts for t in part.texts]
    texts = [text for text in texts if ((text.anchor >= low) & (text.anchor <= high)).all()]
    drawn = [
        (layer, curve[:, :2])
        for layer, part in zip(map(_station_layer, parts), parts, strict=True)
        for curve in part.curves
    ]
    if window is not None:
        drawn = [(layer, piece) for layer, curve in drawn for piece in _in_the_window(curve, np.array([low, high]))]
    if not drawn:
        raise InputError(f"{name} has no curves in the window. Give --window two corners in the drawing's coordinates.")
    if len(drawn) > MOST_CURVES:
        raise InputError(f"{name} has {len(drawn)} curves; the limit is {MOST_CURVES}. Give --layer or --window.")
    if angle := _slant(texts):
        turn = np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])
        drawn = [(layer, curve @ turn) for layer, curve in drawn]
        texts = [text._replace(anchor=text.anchor @ turn, middle=text.middle @ turn) for text in texts]

    pieces = [curve for _, curve in drawn]
    size = _size(pieces)
    layers = sorted({layer for layer, _ in drawn})
    groups = (
        {layer: [curve for own, curve in drawn if own == layer] for layer in layers}
        if len(layers) > 3
        else {"": pieces}
    )
    chains = [(layer, chain) for layer, own in groups.items() for chain in joined(own, GAP * size, is_a_sheet=True)]
    is_ruled = _are_ruled([chain for _, chain in chains], size)
    chains = [
        (layer, _thinned(chain, size))
        for (layer, chain), flag in zip(chains, is_ruled, strict=True)
        if not flag or _is_an_ell(chain)
    ]
    ends = np.concatenate([piece[:: len(piece) - 1] for piece in pieces])
    ruled = list(compress(pieces, _are_ruled(pieces, size)))
    segments = np.concatenate([np.empty((0, 2, 2)), *(np.stack([line[:-1], line[1:]], axis=1) for line in ruled)])
    rules = _rules(segments, UPRIGHT, size), _rules(segments, ACROSS, size)
    return Page(name, [chain for _, chain in chains], [layer for layer, _ in chains], rules, texts, size, ends)


def _station_layer(part: Part) -> str:
    return next((name for name in part.names if stations_in_a_name(name)), "")


def _in_the_window(curve: Floats, corners: Floats) -> list[Floats]:
    """A straight line is cut off at the window. Any other curve is in it wholly or not at all."""
    if len(curve) == 2 and np.ptp(curve, axis=0).min() <= ALONG_AN_AXIS * np.ptp(curve, axis=0).max():
        inside = curve.clip(*corners)
        return [inside] if (inside == curve)[:, np.ptp(curve, axis=0).argmin()].all() else []
    return [curve] if (curve == curve.clip(*corners)).all() else []


def _slant(texts: list[Text]) -> float:
    """The direction of the text, if nearly all of it has one that is not level."""
    angles, counts = np.unique(np.round([text.angle % (2 * np.pi) for text in texts], 6), return_counts=True)
    return float(angles[counts.argmax()]) if len(texts) > 4 and counts.max() > 0.9 * len(texts) else 0.0


def _size(pieces: list[Floats]) -> float:
    starts, ends = np.concatenate([piece[:-1] for piece in pieces]), np.concatenate([piece[1:] for piece in pieces])
    lengths = np.linalg.norm(ends - starts, axis=1)
    if not lengths.any():
        return 1.0
    weights = np.tile(lengths.clip(max=np.quantile(lengths[lengths > 0], 0.99)), 2)
    corners = np.quantile(
        np.vstack([starts, ends]), [OUTLYING, 1 - OUTLYING], axis=0, weights=weights, method="inverted_cdf"
    )
    return float(np.linalg.norm(corners[1] - corners[0])) or 1.0


def _are_ruled(lines: list[Floats], size: float) -> Bools:
    """Whether each line runs along the axes throughout."""
    if not lines:
        return np.zeros(0, dtype=bool)
    steps, stops = np.abs(np.diff(np.concatenate(lines), axis=0)), np.cumsum([len(line) for line in lines])
    is_ruled = np.append(steps.min(axis=1) <= ALONG_AN_AXIS * steps.max(axis=1) + 1e-9 * size, True)
    is_ruled[stops - 1] = True
    return np.logical_and.reduceat(is_ruled, np.append(0, stops[:-1]))


def _thinned(line: Floats, size: float) -> Floats:
    return simplified(line, NEEDLESS * size) if len(line) > MANY_POINTS else line


def _is_an_ell(line: Floats) -> bool:
    """A barge's section is ruled too: level, and then upright."""
    steps = np.abs(np.diff(line, axis=0))
    return bool(np.count_nonzero(np.diff(steps.argmax(axis=1))) == 1)


def _rules(segments: Floats, kind: int, size: float) -> Floats:
    """The segments along one axis, with those in a row made one."""
    own = segments[np.abs(np.diff(segments, axis=1))[:, 0].argmin(axis=1) == kind]
    own = own[np.argsort(own[:, 0, kind])]
    line = np.cumsum(np.diff(own[:, 0, kind], prepend=-np.inf) > ONE_LINE * size)
    spans = np.sort(own[..., 1 - kind], axis=1)
    rows: list[list[float]] = []
    last = -1
    for k in np.lexsort((spans[:, 0], line)).tolist():
        if line[k] == last and spans[k, 0] <= rows[-1][2] + DASHES * size:
            rows[-1][2] = max(rows[-1][2], spans[k, 1])
        else:
            rows.append([rows[-1][0] if line[k] == last else own[k, 0, kind], *spans[k]])
            last = line[k]
    return np.array(rows).reshape(-1, 3)
