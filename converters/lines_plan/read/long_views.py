"""Find the half-breadth plan and the profile of a body plan.

A section has certain half-breadths at the waterlines, and certain heights at the buttocks. A view lies where long
curves cross upright lines at just those distances.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from hullgeom.converters.lines_plan.read.body_plan import BodyPlan
from hullgeom.converters.lines_plan.read.reading import ViewKind
from hullgeom.converters.lines_plan.read.section import DrawnSection
from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.topology import runs
from hullgeom.geometry.wireframe.polylines import boxes_of, corners_of, crossings_at_levels, segments_of

# Two views agree on an offset within this share of the body plan's size. Drawings by hand need that much.
AGREES = 0.008
# Offsets are compared on a scale of so many steps.
STEPS = 800
# A turn of so many radians in a section is a knuckle, which the other views show as a line. Less may be one.
KNUCKLE, SLIGHT_KNUCKLE = 0.3, 0.15
# A curve that ends within this share of the body plan's size of a station passes it.
ENDS_ON_IT = 2e-3
# Beside a waterline or a buttock, the ends of a section count this much, and its knuckles this much.
LIKELY_DRAWN, SELDOM_DRAWN = 0.6, 0.2
# The scales of a long view over that of the body plan that are tried, in this order.
RATIOS = (1, 1 / 2, 1 / 4, 1 / 2.5, 1 / 5, 1 / 3, 1 / 1.5, 1 / 10, 2)
# A view is likely if it has this share of the sections' offsets beyond chance.
LIKELY = 0.08
# Where no stations are ruled, the curves are tried at so many places.
UNRULED = 150
# A station line crosses at least this share of a view. At the ends it may be drawn only up to the deck.
CROSSES = 0.05
FEWEST_STATIONS, MOST_STATIONS, MOST_AXES = 3, 300, 120
# A hull is at least so many times longer than its half-breadth.
STUBBIEST = 2.0


@dataclass(frozen=True, eq=False)
class LongView:
    """A half-breadth plan or a profile. Its own coordinates are in the units and at the heights of the body plan.

    Attributes:
        origin, scale: Its own coordinates are those of the page, less the origin, times the scale.
        stations: The x of its upright lines.
        fits: For each section and each station, the share of their offsets that agree.
    """

    kind: ViewKind
    origin: Floats
    scale: Floats
    stations: Floats
    fits: Floats
    score: float
    is_ruled: bool

    def from_page(self, points: Floats) -> Floats:
        """Points of the page in the view's own coordinates."""
        return (points - self.origin) * self.scale

    def to_page(self, points: Floats) -> Floats:
        """Points of the view in the page's coordinates."""
        return points / self.scale + self.origin


class Crossings(NamedTuple):
    """Where lines pass some places: the number of the line, that of the place, and the second coordinate."""

    line: Ints
    place: Ints
    value: Floats


def crossings_at(lines: list[Floats], x: Floats, reach: float) -> Crossings:
    """The crossings of lines with rising values of x. A line that ends within `reach` of one counts as passing it."""
    if not lines or not len(x):
        return Crossings(np.empty(0, dtype=int), np.empty(0, dtype=int), np.empty(0))
    segments = segments_of(lines)
    owner = np.repeat(np.arange(len(lines)), [len(line) - 1 for line in lines])
    low, high = boxes_of(lines)[owner, :, 0].T
    start, end = np.minimum(*segments[..., 0].T), np.maximum(*segments[..., 0].T)
    is_slanted = end - start > 1e-6 * reach
    first = np.searchsorted(x, np.where(start <= low + 1e-6 * reach, start - reach, start))
    stop = np.searchsorted(x, np.where(end >= high - 1e-6 * reach, end + reach, end))
    k, step = runs(np.where(is_slanted, stop - first, 0))
    place, (a, b) = first[k] + step, segments[k].swapaxes(0, 1)
    share = ((x[place] - a[:, 0]) / (b[:, 0] - a[:, 0])).clip(0, 1)
    return Crossings(owner[k], place, a[:, 1] + share * (b[:, 1] - a[:, 1]))


def offsets_of(section: DrawnSection, body: BodyPlan, kind: ViewKind, steps: Floats) -> Floats:
    """What a view should show of a section, as a weight at each of the steps.

    The flats of the side and the bottom are ruled, and tell nothing. A knuckle is not always drawn.
    """
    line, near = section.line, AGREES * body.size
    axis, levels = (0, body.heights) if kind == ViewKind.PLAN else (1, body.breadths)
    limits = (near, body.width - near / 2) if kind == ViewKind.PLAN else (body.low + near / 2, steps[-1])
    cuts = crossings_at_levels(line, 1 - axis, levels)[1]
    weights = np.zeros(len(steps))
    for offsets, weight in (
        (cuts, 1.0),
        (line[[0, -1], axis], LIKELY_DRAWN),
        (line[corners_of(line, KNUCKLE), axis], SELDOM_DRAWN if len(cuts) else LIKELY_DRAWN),
    ):
        for offset in offsets[(offsets > limits[0]) & (offsets < limits[1])]:
            if not weights[np.abs(steps - offset) < near].any():
                weights[np.abs(steps - offset).argmin()] = weight
    return weights


class _WantedOffsets:
    """What a view of one kind should show of all the sections, on a scale of steps across its `band`.

    Attributes:
        counts: The sum of the weights of each section's offsets.
    """

    def __init__(self, body: BodyPlan, kind: ViewKind) -> None:
        near = AGREES * body.size
        self.band = np.array((0.0, body.width) if kind == ViewKind.PLAN else (body.low, body.high))
        self.steps = np.linspace(self.band[0] - near, self.band[1] + near, STEPS)
        self._offsets = csr_array(np.array([offsets_of(section, body, kind, self.steps) for section in body.sections]))
        self.counts = np.asarray(self._offsets.sum(axis=1), dtype=float)
        self._step = self.steps[1] - self.steps[0]
        self._reach = max(round(near / self._step), 1)
        self._closeness = 1 - (np.arange(-self._reach, self._reach + 1) / (self._reach + 1)) ** 2

    def fits(self, place: Ints, values: Floats, count: int) -> Floats:
        """The fit of each section at each station: how many offsets agree beyond chance, over how many the two have.

        There are `count` stations, and curves cross those numbered `place` at the `values`.
        """
        reach, at = self._reach, np.rint((values - self.steps[0]) / self._step).astype(int)
        cells = (at * count + place)[:, None] + count * np.arange(2 * reach + 1)
        closeness = np.zeros((STEPS + 2 * reach, count))
        np.maximum.at(closeness.ravel(), cells.ravel(), np.tile(self._closeness, len(at)))
        closeness = closeness[reach:-reach]
        chance = np.einsum("sk->k", closeness) / STEPS
        drawn = chance * STEPS / (4 * (reach + 1) / 3)  # The divisor is the sum over one crossing.
        counts = self.counts[:, None]
        agreed = (self._offsets @ closeness - counts * chance) / np.maximum(1 - chance, 0.1)
        fits: Floats = agreed / np.maximum(np.maximum(counts, (counts + drawn) / 2), 1)
        return fits


class LongViewSearch:
    """Looks for the long views of one body plan."""

    def __init__(self, body: BodyPlan) -> None:
        self._body, page = body, body.page
        self._wanted: dict[ViewKind, _WantedOffsets] = {}
        is_long = ~body.holds(page.boxes) & (np.ptp(page.boxes, axis=1).max(axis=1) > body.size * min(RATIOS) / 2)
        self._lines = [curve.line for curve, flag in zip(page.curves, is_long, strict=True) if flag]
        self._boxes = page.boxes[is_long]
        lengths = page.uprights.end - page.uprights.start
        ends = np.stack([page.uprights.level, page.uprights.start, page.uprights.level, page.uprights.end], axis=1)
        is_station = ~body.holds(ends.reshape(-1, 2, 2)) & (lengths > body.size * min(RATIOS) / 2)
        longest = np.argsort(-lengths * is_station)[: min(MOST_STATIONS, is_station.sum())]
        self._uprights = np.array(page.uprights)[:, longest]

    def views(self, kind: ViewKind, ratios: tuple[float, ...] = RATIOS[:1], *, is_ruled: bool = True) -> list[LongView]:
        """The views of one kind that are at all likely at some scales, best first."""
        if not self._lines:
            return []
        x = np.unique(self._uprights[0])
        if not is_ruled:
            x = np.linspace(self._boxes[:, 0, 0].min(), self._boxes[:, 1, 0].max(), UNRULED)
        table = crossings_at(self._lines, x, ENDS_ON_IT * self._body.size)
        found = [view for ratio in ratios for view in self._at_a_ratio(kind, ratio, x, table, is_ruled=is_ruled)]
        return sorted(found, key=lambda view: -view.score)

    def _at_a_ratio(
        self, kind: ViewKind, ratio: float, x: Floats, table: Crossings, *, is_ruled: bool
    ) -> list[LongView]:
        if kind not in self._wanted:
            self._wanted[kind] = _WantedOffsets(self._body, kind)
        wanted, (level, start, end) = self._wanted[kind], self._uprights
        places, found = np.searchsorted(x, level), []
        for axis, sense in self._axes(kind, ratio):
            is_station = np.full(len(x), not is_ruled)
            if is_ruled:
                low, high = sorted(axis + sense * ratio * wanted.band)
                is_station[places[np.minimum(end, high) - np.maximum(start, low) > CROSSES * (high - low)]] = True
            values = (table.value - axis) * sense / ratio
            inside = is_station[table.place] & (values > wanted.steps[0]) & (values < wanted.steps[-1])
            place, stations = is_station.cumsum()[table.place[inside]] - 1, x[is_station] / ratio
            if np.count_nonzero(np.bincount(place)) < FEWEST_STATIONS:
                continue
            fits = wanted.fits(place, values[inside], len(stations))
            score = _score(fits, wanted.counts, stations, self._body)
            if score > LIKELY:
                origin, scale = np.array([0, axis]), np.array([1, sense]) / ratio
                found.append(LongView(kind, origin, scale, stations, fits, score, is_ruled))
        return found

    def _axes(self, kind: ViewKind, ratio: float) -> list[tuple[float, int]]:
        """Where the view's centreline, or the body plan's height zero, may lie on the page; and which way is up."""
        body, levels = self._body, self._body.page.levels
        lengths = levels.end - levels.start
        longest = np.argsort(-lengths)[:MOST_AXES]
        ruled = np.unique(levels.level[longest[lengths[longest] > STUBBIEST * body.width * ratio / 2]])
        widest = np.argsort(self._boxes[:, 0, 0] - self._boxes[:, 1, 0])[: MOST_AXES // 6]
        bottoms, tops = self._boxes[widest, :, 1].T
        if kind == ViewKind.PLAN:
            sides = [(1, np.append(ruled, bottoms)), (-1, np.append(ruled, tops))]
        else:
            below = body.heights[body.heights < body.low + body.height / 2]
            shifts = (ruled[:, None] - ratio * body.heights).ravel()
            counts = np.unique(np.round(shifts / (1e-4 * body.size)), return_index=True, return_counts=True)
            aligned = shifts[counts[1][np.argsort(-counts[2])[: MOST_AXES // 3]]]
            from_the_keel = np.append(ruled, bottoms)[:, None] - ratio * np.append(below[:1], body.low)
            sides = [(1, np.concatenate([[0.0], aligned, from_the_keel.ravel()]))]
        axes = []
        for sense, places in sides:
            firsts = np.unique(np.round(places / (AGREES * body.size * ratio / 4)), return_index=True)[1]
            axes += [(float(place), sense) for place in places[firsts]]
        return axes


def _score(fits: Floats, counts: Floats, x: Floats, body: BodyPlan) -> float:
    """The share of all offsets that agree, where each station serves one section and they span a ship's length."""
    weighted = fits * counts[:, None]
    best = weighted.argmax(axis=1)
    gains = np.zeros(len(x))
    np.maximum.at(gains, best, weighted.max(axis=1))
    used = x[gains > 0]
    if len(used) < FEWEST_STATIONS or np.ptp(used) < STUBBIEST * body.width:
        return 0.0
    return float(gains.sum() / max(counts.sum(), 1))
