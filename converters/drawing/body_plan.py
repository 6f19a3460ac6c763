"""Find the body plan on a page: an upright line from which many curves rise outward."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.converters.drawing.frames import FLAT_KEEL, ROOTED, WIDEST, Frame, frames_about, pieces_of
from hullgeom.converters.drawing.labels import BODY_PLAN, CENTRELINE, says
from hullgeom.converters.drawing.page import ACROSS, GAP, UPRIGHT, Page
from hullgeom.geometry.wires.polylines import girths, is_straight

FEWEST_SECTIONS = 3
MOST_LINES_TRIED, MOST_RULED, MOST_KEPT = 60, 12, 3
# A body plan counts so many times more with a title, with a ruled centreline, and with a label on that.
TITLED, RULED, LABELLED = 2.0, 1.2, 1.3
# A gap between a section and the centreline takes so many times its length off the section's.
UNDRAWN = 3.0


@dataclass(frozen=True, eq=False)
class BodyPlan:
    """The sections about an upright line, and the tall curves among them that are none."""

    centre: float
    frames: list[Frame]
    unused: list[Floats]
    score: float

    @cached_property
    def extent(self) -> tuple[float, float, float]:
        """The greatest half-breadth, and the lowest and the highest z."""
        points = np.concatenate([piece for frame in self.frames for piece in frame.pieces])
        return float(points[:, 0].max()), float(points[:, 1].min()), float(points[:, 1].max())

    @property
    def camber(self) -> float:
        """The deck's rise at the greatest breadth, from the widest section that has one drawn."""
        frame = max(self.frames, key=lambda frame: frame.top[0] * (frame.camber > 0))
        return (
            float(frame.camber * (self.extent[0] / frame.top[0]) ** 2) if frame.top[0] > 0.8 * self.extent[0] else 0.0
        )

    def on_the_page(self, frame: Frame) -> list[Floats]:
        """A section's curves where they are drawn."""
        return [piece * (frame.side, 1) + (self.centre, 0) for piece in frame.pieces]

    def grid(self, page: Page) -> tuple[Floats, Floats]:
        """The heights of the ruled waterlines, and the half-breadths of the ruled buttocks."""
        width, low, high = self.extent
        reach, span = ROOTED * (high - low), (self.centre - width, self.centre + width)
        heights = page.ruled(ACROSS, (low - 15 * reach, high + reach), span, width / 2)
        if len(heights) < 2:
            heights = page.ruled(ACROSS, (low - reach, high + reach), (-np.inf, np.inf), width)
        breadths = np.sort(np.abs(page.ruled(UPRIGHT, span, (low, high), (high - low) / 3) - self.centre))
        return heights, breadths[np.diff(breadths, prepend=0) > reach]


def body_plans(page: Page, centreline: float | None) -> list[BodyPlan]:
    """The likeliest ones, best first."""
    lines = _likely_lines(page) if centreline is None else [centreline]
    seeds = sorted(((*_seeds(page, x), x) for x in lines), key=lambda seed: -seed[0])
    # Where the flat of the bottom is not drawn, more curves rise from the bilge than from the centreline.
    ruled = [seed for seed in seeds if seed[3] in page.rules[UPRIGHT][:, 0]]
    seeds = ruled[:MOST_RULED] + [seed for seed in seeds if seed not in ruled][: MOST_RULED // 2]
    plans = [plan for score, low, high, x in seeds if score and (plan := _gathered(page, x, low, high))]
    plans.sort(key=lambda plan: -plan.score)
    return [plan for plan in plans if plan.score > plans[0].score / 3][:MOST_KEPT]


def _likely_lines(page: Page) -> list[float]:
    """Where the tall curves end or are lowest. A ruled line nearby is taken in its place."""
    width, height = np.ptp(page.boxes, axis=1).T
    tall = np.flatnonzero((height > 25 * GAP * page.size) & (width < 4 * WIDEST * height))
    if not len(tall):
        return []
    places = np.array(
        [(*page.curves[k][[0, -1, int(page.curves[k][:, 1].argmin())], 0], page.boxes[k, :, 0].mean()) for k in tall]
    )
    weights = np.broadcast_to(height[tall, None], places.shape).ravel()
    rules, reach = page.rules[UPRIGHT], ROOTED * float(np.average(height[tall], weights=height[tall]))
    rules = np.unique(rules[rules[:, 2] - rules[:, 1] > reach / ROOTED / 2, 0])
    places = places.ravel()
    if len(rules):
        nearest = rules[np.searchsorted((rules[1:] + rules[:-1]) / 2, places)]
        places = np.where(np.abs(nearest - places) < FLAT_KEEL / ROOTED * reach / 2, nearest, places)
    order = np.argsort(places)
    groups = np.split(order, np.flatnonzero(np.diff(places[order]) > reach / 10) + 1)
    groups.sort(key=lambda own: -weights[own].sum())
    lines = [float(np.sort(places[own])[len(own) // 2]) for own in groups]
    return [x for x in lines if x in rules][:MOST_LINES_TRIED] + [x for x in lines if x not in rules][
        : MOST_LINES_TRIED // 2
    ]


def _seeds(page: Page, centre: float) -> tuple[float, float, float]:
    """How well curves rise from a line, and the range of height in which they do."""
    heights = np.ptp(page.boxes[..., 1], axis=1)
    off = np.maximum(page.boxes[:, 0, 0] - centre, centre - page.boxes[:, 1, 0])
    found = []
    for k in np.flatnonzero((off < FLAT_KEEL * heights) & (heights > 25 * GAP * page.size)).tolist():
        for _, piece in pieces_of(page, k, centre):
            width, height = piece[:, 0].max(), np.ptp(piece[:, 1])
            if piece[0, 0] < FLAT_KEEL * height and width < WIDEST * height and not is_straight(piece, 1e-3):
                is_end = np.abs(page.curves[k][[0, -1]] - (centre, piece[0, 1])).max(axis=1).min() < FLAT_KEEL * height
                is_lowest = piece[0, 1] < page.boxes[k, 0, 1] + ROOTED * height
                is_end |= is_lowest and page.ends_at(np.array([[centre, piece[0, 1]]]))[0] > 0
                weight = height * min(height / width, 1) * (1 if is_end else 0.8 if is_lowest else 0.15)
                found.append((weight * (1 if piece[0, 0] < ROOTED * height else 0.5), *piece[[0, -1], 1]))
    if len(found) < 2:
        return 0.0, 0.0, 0.0
    weights, starts, ends = np.array(found).T
    overlaps = (starts[:, None] < ends) & (ends[:, None] > starts)
    own = overlaps[(overlaps @ weights).argmax()]
    return float(weights[own].sum()), float(starts[own].min(initial=np.inf)), float(ends[own].max(initial=-np.inf))


def _gathered(page: Page, centre: float, low: float, high: float) -> BodyPlan | None:
    """The score is the length of the sections. About a wrong line, they are fewer, shorter or do not reach it."""
    frames, unused = frames_about(page, centre, low, high)
    if len(frames) < FEWEST_SECTIONS:
        return None
    width, height = max(frame.pieces[-1][:, 0].max() for frame in frames), high - low
    is_titled, is_labelled = (
        any(
            (np.abs(text.middle - (centre, (low + high) / 2)) < (reach, height)).all()
            for text in says(page.texts, words)
        )
        for words, reach in ((BODY_PLAN, width), (CENTRELINE, height / 8))
    )
    is_ruled = len(page.ruled(UPRIGHT, (centre - height / 500, centre + height / 500), (low, high), height / 2)) > 0
    length = sum(
        max(girths(frame.pieces[-1])[-1] - UNDRAWN * frame.gap, 0)
        * min(frame.copies, 3)
        * min(2 * height / frame.pieces[-1][:, 0].max(), 1) ** 2
        for frame in frames
    )
    return BodyPlan(centre, frames, unused, float(length * TITLED**is_titled * RULED**is_ruled * LABELLED**is_labelled))
