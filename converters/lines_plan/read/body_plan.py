"""Find the body plans on a page: upright lines from which many curves rise outward."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, compress
from typing import NamedTuple

import numpy as np

from hullgeom.converters.lines_plan.read.page import GAP, Page
from hullgeom.converters.lines_plan.read.reading import ViewKind
from hullgeom.converters.lines_plan.read.section import (
    COMPARED,
    FLAT_KEEL,
    MEETS,
    ROOTED,
    DrawnSection,
)
from hullgeom.converters.lines_plan.read.sections import WIDEST, curves_about, sections_about
from hullgeom.converters.lines_plan.read.skins import skins_of
from hullgeom.converters.lines_plan.read.tops import ends_on_the_side
from hullgeom.converters.lines_plan.read.words import BODY_PLAN, CENTRELINE, SECTION_LAYER, is_named, says
from hullgeom.core.arrays import Bools, Floats
from hullgeom.geometry.wireframe.polylines import boxes_of, girths, resampled, swept_area

FEWEST_SECTIONS = 3
# So many likely centrelines are looked at closely, and so many body plans are kept.
MOST_TRIED, MOST_KEPT = 24, 6
# A centreline is crowded if more than so many curves lie about it.
CROWDED = 60
# So many crowded ones are always tried, and further ones until they hold so many curves in all.
ALWAYS_TRIED, MOST_LOOKED_AT = 5, 1200
# No centreline is crossed by more than so many tall curves, and so many more for each that starts on it.
FEW_ACROSS, ACROSS_EACH = 10, 3
# A section is higher than this share of the sheet.
SMALLEST = 5e-3
# A body plan counts so many times more with a title, a ruled centreline, a label on that, and a layer of sections.
TITLED, RULED, LABELLED, ON_ITS_LAYER = 2.0, 1.3, 1.5, 2.0
# A title stands within so many of its heights from its middle.
TITLE_REACH = 1.5
# A body plan is seldom wider on each side than so many times its height. The ends of the other views are.
USUAL_WIDTH = 2.0
# A curve that only comes near a line votes this much for it, and a body plan keeps this much of its score if none of
# its sections starts as it should.
NEAR_VOTE, LAST_RESORT = 0.3, 0.01
# The sections are gathered again if they are so many times higher than those that found them.
HIGHER = 1.2
# A body plan within a better one is a drawing of its own if it has at most this share of that one's size.
DETAIL = 1 / 3
# The aft and the fore body, drawn apart, have the same breadth and the same height within these shares. Less than the
# third share of their sections are alike.
SAME_BREADTH, SAME_HEIGHT, COPIED = 0.25, 0.4, 0.75


class BodyPlanAxes(NamedTuple):
    """Where one body plan lies: the x of its centreline, and how far it stands above the first."""

    centre: float
    rise: float = 0.0


@dataclass(frozen=True, eq=False)
class BodyPlan:
    """The sections of one ship, which may be drawn about two centrelines. Heights are those of the first.

    Attributes:
        others: The curves among them that are no sections, such as deck lines and diagonals.
        skin: The thickness of the shell, if its inside is drawn too.
    """

    page: Page
    axes: tuple[BodyPlanAxes, ...]
    sections: list[DrawnSection]
    others: list[DrawnSection]
    score: float
    skin: float = 0.0

    @cached_property
    def _points(self) -> Floats:
        return np.concatenate([section.line for section in self.sections])

    @property
    def centre(self) -> float:
        """The x of the first centreline."""
        return self.axes[0].centre

    @cached_property
    def width(self) -> float:
        """The greatest half-breadth."""
        return float(self._points[:, 0].max())

    @cached_property
    def low(self) -> float:
        """The height of the lowest point."""
        return float(self._points[:, 1].min())

    @cached_property
    def high(self) -> float:
        """The height of the highest point."""
        return float(self._points[:, 1].max())

    @property
    def height(self) -> float:
        """The height from the lowest point to the highest."""
        return self.high - self.low

    @property
    def size(self) -> float:
        """The length that tolerances are shares of: the half-breadth, or more in a deep and narrow hull."""
        return max(self.width, self.height / 1.5)

    @cached_property
    def heights(self) -> Floats:
        """The heights of the ruled waterlines."""
        span, reach = (self.centre - self.width, self.centre + self.width), ROOTED * self.height
        return self.page.levels.within((self.low - self.height / 3, self.high + reach), span, self.width / 3)

    @cached_property
    def breadths(self) -> Floats:
        """The distances of the ruled buttocks from the centreline."""
        span = (self.centre - self.width, self.centre + self.width)
        ruled = self.page.uprights.within(span, (self.low, self.high), self.height / 3)
        breadths = np.sort(np.abs(ruled - self.centre))
        return breadths[np.diff(breadths, prepend=0) > MEETS * self.height]

    @property
    def is_titled(self) -> bool:
        """Whether words such as BODY PLAN stand over it or under it."""
        middle, reach = (self.centre, self.low + self.height / 2), (self.width, TITLE_REACH * self.height)
        return any((np.abs(text.middle - middle) < reach).all() for text in says(self.page.texts, BODY_PLAN))

    def stops_at_the_side(self, section: DrawnSection) -> bool:
        """Whether a section may have been left short of the deck."""
        return section in self._on_the_side

    @cached_property
    def _on_the_side(self) -> set[DrawnSection]:
        return {section for section in self.sections if ends_on_the_side(section.line, self.width)}

    def holds(self, boxes: Floats) -> Bools:
        """Which of some boxes on the page lie within the body plan."""
        margin, flags = FLAT_KEEL * self.height, np.zeros(len(boxes), dtype=bool)
        for plan, (centre, rise) in enumerate(self.axes):
            sides = {section.side for section in self.sections if section.plan == plan}
            left = self.width if sides != {1} else 0
            right = self.width if sides != {-1} else 0
            low = (centre - left - margin, self.low + rise - margin)
            high = (centre + right + margin, self.high + rise + 2 * margin)
            flags |= ((boxes[:, 0] >= low) & (boxes[:, 1] <= high)).all(axis=1)
        return flags


class _Seed(NamedTuple):
    weight: float
    centre: float
    low: float
    high: float


def body_plans(page: Page, centreline: float | None) -> list[BodyPlan]:
    """The likeliest body plans, best first. Two that are the aft and the fore body of one ship also come as one."""
    plans = [plan for seed in _affordable(page, _seeds(page, centreline)) if (plan := _gathered(page, seed))]
    kept: list[BodyPlan] = []
    for plan in sorted(plans, key=lambda plan: -plan.score):
        if len(kept) < MOST_KEPT and not any(_lies_within(plan, better) for better in kept):
            skins = skins_of(plan.sections, plan.size)
            outer = replace(plan, sections=skins.outer, skin=skins.thickness)
            if not any(_overlap(outer, better) for better in kept):
                kept.append(outer)
    pairs = [_together(one, other) for one, other in combinations(kept, 2) if are_two_bodies(one, other)]
    return sorted([*pairs[:2], *kept], key=lambda plan: -plan.score)


def _affordable(page: Page, seeds: list[_Seed]) -> list[_Seed]:
    """The seeds that are worth trying.

    Of those in crowded parts of the page only the best few are, which bounds the time.
    """
    counts = np.array([len(curves_about(page, seed.centre, seed.low, seed.high)) for seed in seeds], dtype=int)
    is_crowded = counts > CROWDED
    is_affordable = (np.cumsum(is_crowded) <= ALWAYS_TRIED) | (np.cumsum(counts * is_crowded) <= MOST_LOOKED_AT)
    return list(compress(seeds, ~is_crowded | is_affordable))


def _overlap(plan: BodyPlan, better: BodyPlan) -> bool:
    return bool(_are_held(plan, better).mean() > 0.5) and plan.size > DETAIL * better.size


def _lies_within(plan: BodyPlan, better: BodyPlan) -> bool:
    """Whether a body plan overlaps a better one whichever of its sections are inner skins, which take long to find.

    The section with the greatest area is never one.
    """
    fullest = max(plan.sections, key=lambda section: swept_area(section.whole))
    return bool(_are_held(plan, better).all()) and replace(plan, sections=[fullest]).size > DETAIL * better.size


def _are_held(plan: BodyPlan, better: BodyPlan) -> Bools:
    return better.holds(boxes_of([line for section in plan.sections for line in section.drawn]))


def _seeds(page: Page, centreline: float | None) -> list[_Seed]:
    """The likely centrelines, each with the range of height that its curves cover.

    They lie where tall curves end, are lowest or have their middle.
    """
    width, height = np.ptp(page.boxes, axis=1).T
    tall = np.flatnonzero((height > SMALLEST * page.size) & (width < 2 * WIDEST * height) & (width > GAP * page.size))
    if not len(tall):
        return []
    lines = [page.curves[k].line for k in tall]
    feet = np.array([_feet(line) for line in lines])
    (low, high), height = page.boxes[tall, :, 1].T, height[tall]
    weights = height * np.minimum(USUAL_WIDTH * height / width[tall], 1)
    left, right = page.boxes[tall, :, 0].T
    ruled = np.unique(page.uprights.level[page.uprights.end - page.uprights.start > SMALLEST * page.size])
    labelled = np.array([text.middle for text in says(page.labels, CENTRELINE)]).reshape(-1, 2)
    if centreline is None:
        heaviest = feet[np.argsort(-weights)[: 25 * MOST_TRIED]].ravel()
        places = np.concatenate([ruled, np.unique(heaviest)])
    else:
        places = np.array([centreline])
    seeds = []
    for number, x in enumerate(places.tolist()):
        near = np.flatnonzero((left - FLAT_KEEL * height < x) & (x < right + FLAT_KEEL * height))
        nearby = _Nearby(np.abs(feet[near] - x).min(axis=1) / height[near], weights[near], low[near], high[near])
        for seed in nearby.seeds(x):
            is_across = (left[near] < x) & (x < right[near])
            if centreline is None and nearby.is_a_thicket(seed, is_across):
                continue
            factor = RULED * (LABELLED if _is_labelled(seed, labelled) else 1) if number < len(ruled) else 1
            seeds.append(seed._replace(weight=seed.weight * factor))
    return _varied(sorted(seeds, reverse=True))


class _Nearby(NamedTuple):
    """The tall curves near an upright line. `gaps` are from their feet to it, as shares of their heights."""

    gaps: Floats
    weights: Floats
    low: Floats
    high: Floats

    def seeds(self, x: float) -> Iterator[_Seed]:
        """The seeds on this line, one for each band of height.

        Each of the views may stand above or below the others, about the same line.
        """
        shares = np.where(self.gaps < MEETS, 1.0, np.where(self.gaps < FLAT_KEEL, NEAR_VOTE, 0.0))
        votes = self.weights * shares * (1 - self.gaps)  # Of two lines close together, the exact one wins.
        for _ in ViewKind:
            if not votes.any():
                break
            tallest = int(np.argmax(np.where(votes > 0, self.high - self.low, 0)))
            is_beside = (votes > 0) & (self.low < self.high[tallest]) & (self.high > self.low[tallest])
            low, high = float(self.low[is_beside].min()), float(self.high[is_beside].max())
            yield _Seed(float(votes[is_beside].sum()), x, low, high)
            votes = np.where(is_beside, 0, votes)

    def is_a_thicket(self, seed: _Seed, is_across: Bools) -> bool:
        """Whether too many curves cross a seed for it to be a centreline.

        Among lettering or structure some curves end on any line by chance, but far more run across it.
        """
        is_beside, starts = (self.low < seed.high) & (self.high > seed.low), self.gaps < MEETS
        across = (is_beside & is_across & (self.gaps > FLAT_KEEL)).sum()
        return bool(across > FEW_ACROSS + ACROSS_EACH * (is_beside & starts).sum())


def _varied(seeds: list[_Seed]) -> list[_Seed]:
    """The best seeds of each band of the page by turns, so that the station lines of one view cannot fill the list."""
    bands: list[list[_Seed]] = []
    for seed in seeds[: 100 * MOST_TRIED]:
        height = seed.high - seed.low
        band = next(
            (band for band in bands if abs(seed.low - band[0].low) + abs(seed.high - band[0].high) < height / 2), None
        )
        if band is None:
            bands.append([seed])
        elif all(abs(seed.centre - other.centre) > ROOTED * height for other in band):
            band.append(seed)
    ranked = [(seed.weight / (1 + rank) ** 2, seed) for band in bands for rank, seed in enumerate(band)]
    return [seed for _, seed in sorted(ranked, reverse=True)[:MOST_TRIED]]


def _feet(line: Floats) -> tuple[float, float, float, float]:
    """The places at which a curve may meet a centreline: its lower end, its lowest part's ends, and its middle."""
    lowest = line[line[:, 1] <= line[:, 1].min() + 1e-6 * np.ptp(line[:, 1]), 0]
    end = line[0] if line[0, 1] <= line[-1, 1] else line[-1]
    is_whole = abs(line[0, 1] - line[-1, 1]) < MEETS * np.ptp(line[:, 1])
    middle = (line[:, 0].min() + line[:, 0].max()) / 2 if is_whole else end[0]
    return end[0], lowest.min(), lowest.max(), middle


def _is_labelled(seed: _Seed, labels: Floats) -> bool:
    height = seed.high - seed.low
    return bool((np.abs(labels - (seed.centre, seed.low + height / 2)) < (height / 10, height)).all(axis=1).any())


def _gathered(page: Page, seed: _Seed) -> BodyPlan | None:
    """The body plan about a seed, or None if it has too few sections.

    The score is the length of the sections. About a wrong line they are fewer and shorter.
    """
    sections, others = sections_about(page, seed.centre, seed.low, seed.high)
    if not sections:
        return None
    points = np.concatenate([section.line for section in sections])
    if np.ptp(points[:, 1]) > HIGHER * (seed.high - seed.low):  # Only small sections reach the centreline.
        sections, others = sections_about(page, seed.centre, points[:, 1].min(), points[:, 1].max())
    if sum(section.copies for section in sections if not section.is_lobe) < FEWEST_SECTIONS:
        return None
    plan = BodyPlan(page, (BodyPlanAxes(seed.centre),), sections, others, 0.0)
    score = sum(girths(section.line)[-1] * len(section.drawn) for section in sections)
    score *= 1 + np.mean([section.side == 0 for section in sections])  # Only the true centreline mirrors them.
    score *= min(USUAL_WIDTH * plan.height / plan.width, 1) ** 2
    # About a buttock, the sections of the other side lean inward and are left over.
    score *= len(sections) / (len(sections) + sum(np.ptp(other.line[:, 1]) > plan.height / 2 for other in others))
    score *= np.mean([_starts_as_drawn(page, section) for section in sections]) ** 2 + LAST_RESORT
    # Beside the centreline, the sections that have no flat of bottom stop short of the line.
    starts = np.array([section.line[0] for section in sections])
    falls_short = (starts[:, 0] > MEETS * plan.height) & (starts[:, 1] > plan.low + ROOTED * plan.height)
    score *= (1 - falls_short.mean() / 2) ** 4
    near = MEETS * plan.height
    if plan.is_titled:
        score *= TITLED
    if len(page.uprights.within((seed.centre - near, seed.centre + near), (plan.low, plan.high), plan.height / 2)):
        score *= RULED
    if _is_labelled(seed, np.array([text.middle for text in says(page.labels, CENTRELINE)]).reshape(-1, 2)):
        score *= LABELLED
    if 2 * sum(is_named(section.layer, SECTION_LAYER) for section in sections) > len(sections):
        score *= ON_ITS_LAYER
    return replace(plan, score=score)


def _starts_as_drawn(page: Page, section: DrawnSection) -> bool:
    """Whether a section starts at the end of a stroke, or has its mirror image.

    A buttock only passes a station line.
    """
    return section.side == 0 or page.is_an_end(section.drawn[0][0])


def are_two_bodies(one: BodyPlan, other: BodyPlan) -> bool:
    """Whether two body plans have one breadth and about one height, and are not copies of each other."""
    is_in_line = abs(other.low - one.low) < one.height / 2 or abs(other.centre - one.centre) < one.width
    if (
        not is_in_line
        or abs(other.width / one.width - 1) > SAME_BREADTH
        or min(one.height / other.height, other.height / one.height) < 1 - SAME_HEIGHT
    ):
        return False
    first = np.array([resampled(section.whole, COMPARED) - (0, one.low) for section in one.sections])
    second = np.array([resampled(section.whole, COMPARED) - (0, other.low) for section in other.sections])
    is_copy = np.abs(second[:, None] - first).max(axis=(2, 3)).min(axis=1) < MEETS * one.height
    return bool(is_copy.mean() < COPIED)


def _together(one: BodyPlan, other: BodyPlan) -> BodyPlan:
    """One body plan made of an aft and a fore body that are drawn apart.

    The second is lowered so that the two grids agree, or else so that the two keels do.
    """
    rise = other.low - one.low
    if len(one.heights) and len(other.heights):
        rises = (other.heights[:, None] - one.heights).ravel()
        rises = rises[np.abs(rises - rise) < one.height / 4]
        votes = (np.abs(rises[:, None] - rises) < MEETS * one.height / 10).sum(axis=1)
        if len(rises):
            rise = float(rises[np.lexsort((np.abs(rises - rise), -votes))[0]])

    def lowered(sections: list[DrawnSection]) -> list[DrawnSection]:
        return [replace(section, line=section.line - (0, rise), plan=1) for section in sections]

    return BodyPlan(
        one.page,
        (one.axes[0], BodyPlanAxes(other.centre, rise)),
        one.sections + lowered(other.sections),
        one.others + lowered(other.others),
        one.score + other.score,
        max(one.skin, other.skin),
    )
