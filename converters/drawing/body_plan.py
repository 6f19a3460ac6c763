"""Find the body plan on a page: an upright line from which many curves rise outward."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.converters.drawing.frames import FLAT_KEEL, ROOTED, WIDEST, Frame, frames_about, pieces_of
from hullgeom.converters.drawing.labels import BODY_PLAN, says
from hullgeom.converters.drawing.page import ACROSS, GAP, UPRIGHT, Page
from hullgeom.geometry.wires.polylines import is_straight

FEWEST_SECTIONS = 3
MOST_LINES_TRIED, MOST_KEPT = 60, 3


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
    seeds = sorted(((*_seeds(page, x), x) for x in lines), key=lambda seed: -seed[0])[: 2 * MOST_KEPT]
    plans = [plan for score, low, high, x in seeds if score and (plan := _gathered(page, x, low, high, score))]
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
    return [float(np.median(places[own])) for own in groups[:MOST_LINES_TRIED]]


def _seeds(page: Page, centre: float) -> tuple[float, float, float]:
    """How well curves rise from a line, and the range of height in which they do."""
    heights = np.ptp(page.boxes[..., 1], axis=1)
    off = np.maximum(page.boxes[:, 0, 0] - centre, centre - page.boxes[:, 1, 0])
    found = []
    for k in np.flatnonzero((off < FLAT_KEEL * heights) & (heights > 25 * GAP * page.size)).tolist():
        for _, piece in pieces_of(page, k, centre):
            width, height = piece[:, 0].max(), np.ptp(piece[:, 1])
            if piece[0, 0] < FLAT_KEEL * height and width < WIDEST * height and not is_straight(piece, 1e-3):
                is_end = np.abs(page.curves[k][[0, -1], 0] - centre).min() < ROOTED * height
                is_end |= page.ends_at(np.array([[centre, piece[0, 1]]]))[0] > 0
                is_lowest = piece[0, 1] < page.boxes[k, 0, 1] + ROOTED * height
                weight = height * min(height / width, 1) * (1 if is_end else 0.8 if is_lowest else 0.15)
                found.append((weight * (1 if piece[0, 0] < ROOTED * height else 0.5), *piece[[0, -1], 1]))
    if len(found) < 2:
        return 0.0, 0.0, 0.0
    weights, starts, ends = np.array(found).T
    overlaps = (starts[:, None] < ends) & (ends[:, None] > starts)
    own = overlaps[(overlaps @ weights).argmax()]
    return float(weights[own].sum()), float(starts[own].min(initial=np.inf)), float(ends[own].max(initial=-np.inf))


def _gathered(page: Page, centre: float, low: float, high: float, score: float) -> BodyPlan | None:
    frames, unused = frames_about(page, centre, low, high)
    if len(frames) < FEWEST_SECTIONS:
        return None
    width, height = max(frame.pieces[-1][:, 0].max() for frame in frames), high - low
    titles = says(page.texts, BODY_PLAN)
    is_titled = any(abs(t.middle[0] - centre) < width and abs(t.middle[1] - (low + high) / 2) < height for t in titles)
    shaped = sum(
        np.ptp(f.pieces[-1][:, 1]) * min(np.ptp(f.pieces[-1][:, 1]) / f.pieces[-1][:, 0].max(), 1) for f in frames
    )
    return BodyPlan(centre, frames, unused, float(score + shaped) * (2 if is_titled else 1))
