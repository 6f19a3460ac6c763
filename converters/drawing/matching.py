"""Find the half-breadth plan, and through it the station of each section."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from hullgeom.arguments import Floats
from hullgeom.converters.drawing.body_plan import BodyPlan
from hullgeom.converters.drawing.page import ACROSS, UPRIGHT, Page
from hullgeom.geometry.wires.polylines import beyond, crossings, crossings_of, distances, is_straight
from hullgeom.geometry.wires.wireframe import Level

MOST_LINES_TRIED, MOST_STATIONS, DENSE = 6, 400, 300
# As shares of the half-breadth: two curves agree exactly within the first, and not at all beyond the second; a curve
# is a waterline if it is mostly within the third of the sections; and an end within the fourth is on the centreline.
EXACT, APART, IDENTIFIED, ON_THE_LINE = 5e-4, 0.05, 0.012, 0.03
# A section is at a station if it misses by less than the first share of the half-breadth, or by less than so many
# times what is usual on this sheet.
CLOSE, USUAL = 1.5e-3, 4.0
# The scales that a body plan may have against the other views.
RATIOS = (1, 1 / 2, 1 / 2.5, 1 / 4, 1 / 5, 2 / 3, 2)
# A plan is no plan if its cost is above this. That of curves which have nothing in common is 1.
WORST_COST = 0.62


@dataclass(frozen=True, eq=False)
class Plan:
    """A half-breadth plan. Its curves keep the page's x, and have their y in the body plan's units.

    Attributes:
        ratio: Its scale over the body plan's.
        stations: The x of its station lines, if it has any.
        places: By x, the number of the section that stands there.
    """

    centre: float
    side: int
    ratio: float
    curves: list[Floats]
    stations: Floats
    places: dict[float, int]
    cost: float

    @property
    def span(self) -> tuple[float, float]:
        """The x of its ends."""
        x = np.concatenate([curve[:, 0] for curve in self.curves])
        return float(x.min()), float(x.max())

    def on_the_page(self, curve: Floats) -> Floats:
        """A curve where it is drawn."""
        return curve * (1, self.side * self.ratio) + (0, self.centre)


def half_breadth_plan(page: Page, body: BodyPlan) -> Plan | None:
    """The level line about which long curves have the breadths of the sections, if there is one."""
    width, heights = body.extent[0], body.grid(page)[0]
    breadths = [_breadths(frame.pieces, heights) for frame in body.frames]
    plans = [
        _matched(page, Plan(centre, side, ratio, curves, np.empty(0), {}, 1.0), breadths, width)
        for centre, side, ratio in _likely_lines(page, body)
        if len(curves := _curves(page, body, centre, side, ratio)) > 1
    ]
    best = min(plans, key=lambda plan: plan.cost, default=None)
    return best if best is not None and best.cost < WORST_COST else None


def _breadths(pieces: tuple[Floats, ...], heights: Floats) -> Floats:
    """Rows of a half-breadth at a waterline, and of how sharply the section crosses there."""
    step, rows = 1e-3 * np.ptp(heights) if len(heights) else 0.0, []
    for z in heights:
        if (here := crossings_of(pieces, 1, z).max(initial=0)) > 0:
            above = crossings_of(pieces, 1, z + step).max(initial=0) or here
            rows.append((here, max(step / np.hypot(step, above - here), 0.2) if step else 1))
    return np.array(rows).reshape(-1, 2)


def _likely_lines(page: Page, body: BodyPlan) -> list[tuple[float, int, float]]:
    width = body.extent[0]
    lengths = np.ptp(page.boxes[..., 0], axis=1)
    long = [k for k in np.flatnonzero(~in_the_body_plan(page, body) & (lengths > width / 3)) if len(page.curves[k]) > 2]
    if not long:
        return []
    ends = np.array([(*page.curves[k][[0, -1], 1], page.boxes[k, :, 1].mean()) for k in long])
    low, high = page.boxes[long, :, 1].T
    rules = page.ruled(ACROSS, (-np.inf, np.inf), (-np.inf, np.inf), lengths[long].max() / 3)
    unruled = np.sort(ends[np.abs(ends[..., None] - rules).min(axis=2, initial=np.inf) > ON_THE_LINE * width])
    found = []
    for centre in [*rules, *unruled[np.diff(unruled, prepend=-np.inf) > EXACT * width][:MOST_STATIONS]]:
        touches = np.abs(ends - centre).min(axis=1) < ON_THE_LINE * width
        for side, reach in ((1, high - centre), (-1, centre - low)):
            for ratio in RATIOS:
                fits = (reach > ON_THE_LINE * width) & (reach < 1.05 * ratio * width)
                widest = reach[fits & touches].max(initial=0) or reach[fits].max(initial=0)
                if widest > (0.8 if ratio == 1 else 0.94) * ratio * width:
                    score = lengths[long] @ (fits * np.where(touches, 1, 0.2)) * (1 if ratio == 1 else 0.6)
                    found.append(
                        (score * (2 if abs(widest / ratio / width - 1) < 0.005 else 1), float(centre), side, ratio)
                    )
    return [each[1:] for each in sorted(found, reverse=True)[:MOST_LINES_TRIED]]


def in_the_body_plan(page: Page, body: BodyPlan) -> np.ndarray:
    """Which curves lie within the body plan."""
    width, low, high = body.extent
    margin = 0.02 * width
    left, right = (body.centre + side * (margin + width * any(f.side == side for f in body.frames)) for side in (-1, 1))
    return page.within((left, low - margin), (right, high + (high - low) / 3))


def _curves(page: Page, body: BodyPlan, centre: float, side: int, ratio: float) -> list[Floats]:
    width = body.extent[0]
    reach = (side * (page.boxes[..., 1] - centre)).max(axis=1) / ratio
    chosen = (reach > EXACT * width) & (reach < 1.1 * width) & (np.ptp(page.boxes[..., 0], axis=1) > ratio * width / 8)
    own = [
        (page.curves[k] - (0, centre)) * (1, side / ratio)
        for k in np.flatnonzero(chosen & ~in_the_body_plan(page, body))
    ]
    pieces = [piece for curve in own for piece in beyond(curve, 1, 0.0, 1, EXACT * width / 10)]
    long = [piece for piece in pieces if np.ptp(piece[:, 0]) > ratio * width / 2]
    if not long:
        return []
    # The plan reaches as far as its long curves overlap, so that a view beside it stays out.
    spans = np.array(sorted((piece[:, 0].min(), piece[:, 0].max()) for piece in long))
    aft, fore = spans[0, 0], spans[:, 1].max()
    return [piece for piece in pieces if piece[:, 0].max() > aft and piece[:, 0].min() < fore]


def _matched(page: Page, plan: Plan, breadths: list[Floats], width: float) -> Plan:
    """Which waterline is which is not known yet, so the breadths at a station are compared as sets."""
    (aft, fore), reach = plan.span, plan.side * plan.ratio * width
    slack, band = 0.01 * (fore - aft), sorted((plan.centre - reach / 10, plan.centre + reach))
    stations = page.ruled(UPRIGHT, (aft - slack, fore + slack), (band[0], band[1]), abs(reach) / 3)
    if len(stations) < len(breadths) / 2:
        stations = page.ruled(UPRIGHT, (aft - slack, fore + slack), (band[0], band[1]), 0)
    stations = stations if len(breadths) / 2 <= len(stations) <= MOST_STATIONS else np.empty(0)
    tried = stations if len(stations) else np.linspace(aft, fore, DENSE)
    cost = np.ones((len(breadths), len(tried)))
    for j, x in enumerate(tried):
        drawn = crossings_of(plan.curves, 0, x, EXACT * width)
        for s, own in enumerate(breadths if len(drawn := drawn[drawn > EXACT * width]) else ()):
            if len(own):
                gaps = np.abs(own[:, :1] - np.append(drawn, width)) * own[:, 1:] / width
                shares = np.log1p(np.minimum(gaps, APART) / EXACT) / np.log1p(APART / EXACT)
                cost[s, j] = (shares.min(axis=1).mean() + shares[:, :-1].min(axis=0).mean()) / 2
    rows, columns = linear_sum_assignment(cost)
    best = np.sort(cost[rows, columns])[: max(2 * len(breadths) // 3, 2)]
    places = {float(tried[j]): int(s) for s, j in zip(rows, columns, strict=True) if cost[s, j] <= max(best[-1], 0.3)}
    # Sections that all fit one short stretch say nothing.
    is_spread = np.ptp(list(places)) > (fore - aft) / 3
    return replace(plan, stations=stations, places=places, cost=float(best.mean()) if is_spread else 1.0)


def halves(curves: list[Floats], middle: float) -> list[Floats]:
    """Each curve is told apart aft and forward, since two may have been joined where they run together amidships."""
    return [piece for curve in curves for sense in (-1, 1) for piece in beyond(curve, 0, middle, sense)]


def waterlines_of(plan: Plan, body: BodyPlan, heights: Floats) -> list[Level]:
    """The plan's curves that have the sections' breadths at one of the heights."""
    width, found = body.extent[0], []
    for curve in halves(plan.curves, float(np.mean(plan.span))) if len(heights) else ():
        misses, at_the_top = [], []
        for x, s in plan.places.items():
            for y in crossings(curve, 0, x)[:2]:
                misses.append(distances(np.column_stack([np.full(len(heights), y), heights]), body.frames[s].pieces))
                at_the_top.append(abs(y - body.frames[s].top[0]))
        if not misses or (is_straight(curve, 1e-4) and np.ptp(curve[:, 1]) < EXACT * width):
            continue
        scores = np.minimum(misses, APART * width).mean(axis=0)
        is_deck = np.mean(np.minimum(at_the_top, APART * width)) < scores.min() - EXACT * width / 2
        if scores.min() < IDENTIFIED * width and not is_deck:
            found.append((float(heights[scores.argmin()]), curve))
    return found


def misses_at(x: Floats, body: BodyPlan, waterlines: list[Level], buttocks: list[Level]) -> Floats:
    """How far each section lies from the other views' curves at each x, on average. It is NaN where none pass."""
    width = body.extent[0]
    rows = [
        (j, *((other, level) if kind == 0 else (level, other)))
        for kind, curves in enumerate((waterlines, buttocks))
        for level, line in curves
        for j in np.flatnonzero((x > line[:, 0].min() - EXACT * width) & (x < line[:, 0].max() + EXACT * width))
        for other in crossings(line, 0, x[j], EXACT * width)[:3]
    ]
    table = np.array(rows).reshape(-1, 3)
    column, points = table[:, 0].astype(int), table[:, 1:]
    levels = np.unique([z for z, _ in waterlines])
    # A waterline that stops short of a station says that the section has no breadth there, or the greatest.
    is_absent = np.array([~np.isin(np.arange(len(x)), column[points[:, 1] == z]) for z in levels]).reshape(-1, len(x))
    misses = []
    for frame in body.frames:
        pieces = [*frame.pieces, np.array([frame.top, (frame.top[0], body.extent[2])])][
            : len(frame.pieces) + frame.stops_at_the_side
        ]
        # On the centreline, the profile also passes the deck.
        counts = (points[:, 0] > 0) | (points[:, 1] < frame.top[1] - 0.02 * width) | (frame.top[0] == 0)
        own = np.minimum(distances(points, pieces), APART * width) * counts
        spare = np.array([_lead(frame.pieces, z, width) for z in levels]) @ is_absent
        with np.errstate(invalid="ignore", divide="ignore"):
            count = np.bincount(column, counts, len(x))
            misses.append(np.where(count > 0, (np.bincount(column, own, len(x)) + spare / 4) / count, np.nan))
    return np.array(misses)


def _lead(pieces: tuple[Floats, ...], z: float, width: float) -> float:
    """How plainly a section has hull at a height, short of the greatest breadth."""
    y = crossings_of(pieces, 1, z).max(initial=0)
    return float(min(y, width - y, APART * width, max(z - min(piece[:, 1].min() for piece in pieces), 0)))


def placed(
    plan: Plan, body: BodyPlan, waterlines: list[Level], buttocks: list[Level], tops: list[Floats]
) -> dict[float, int]:
    """By x, the number of each section: at a station line if it fits one, and else where it fits best.

    `tops` are the profile's curves, which tell apart sections that differ only in their height.
    """
    width, (aft, fore) = body.extent[0], plan.span
    places: dict[float, int] = {}
    limit = CLOSE * width
    if len(x := plan.stations):
        misses = np.nan_to_num(misses_at(x, body, waterlines, buttocks), nan=APART * width)
        cost = misses + _tie_breaks(x, body, plan, tops)
        rows, columns = linear_sum_assignment(np.minimum(cost, APART * width / 2))
        limit = max(limit, USUAL * float(np.median(misses[rows, columns])))
        places = {
            float(x[j]): int(s)
            for s, j in zip(rows, columns, strict=True)
            if misses[s, j] < max(limit, 3 * CLOSE * width) and misses[s, j] < 3 * misses[s].min() + CLOSE * width
        }
        for j in np.argsort(cost.min(axis=0)):  # One section stands for all of the parallel body.
            s = int(cost[:, j].argmin())
            is_clear = np.abs(np.array([*places, np.inf]) - x[j]).min() > (fore - aft) / 50
            if is_clear and misses[s, j] < min(limit, 1.5 * misses[s].min() + EXACT * width / 2):
                places[float(x[j])] = s
    if rest := [s for s in range(len(body.frames)) if s not in places.values()]:
        x = np.linspace(aft, fore, DENSE)
        own = replace(body, frames=[body.frames[s] for s in rest] + body.frames)
        coarse = np.nan_to_num(misses_at(x, own, waterlines, buttocks)[: len(rest)], nan=np.inf)
        for s, row in zip(rest, coarse + _tie_breaks(x, own, plan, tops)[: len(rest)], strict=True):
            fine = np.linspace(*x[np.clip(row.argmin() + np.array([-1, 1]), 0, DENSE - 1)], 41)
            misses = np.nan_to_num(misses_at(fine, body, waterlines, buttocks)[s], nan=np.inf)
            at = float(fine[misses.argmin()])
            if misses.min() < max(limit, 3 * CLOSE * width) and all(
                abs(at - other) > (fore - aft) / 500 for other in places
            ):
                places[at] = s
    return dict(sorted(places.items()))


def _tie_breaks(x: Floats, body: BodyPlan, plan: Plan, tops: list[Floats]) -> Floats:
    """Small costs for a top that the profile does not show, and for the side that the first match did not use."""
    width = body.extent[0]
    heights = [crossings_of(tops, 0, at) for at in x]
    gaps = np.array([[np.abs(own - frame.top[1]).min(initial=np.inf) for own in heights] for frame in body.frames])
    sides, middle = np.array([frame.side for frame in body.frames]), np.mean(plan.span)
    lean = sum(body.frames[s].side * (at - middle) for at, s in plan.places.items() if s < len(sides))
    is_crossed = sides[:, None] * (x - middle) * (lean or 1) < 0
    costs: Floats = np.minimum(gaps, APART * width) / 25 + is_crossed * EXACT * width / 5
    return costs
