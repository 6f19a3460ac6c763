"""Find the half-breadth plan: long curves about a level line that have the breadths of the sections."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from hullgeom.arguments import Bools, Floats
from hullgeom.converters.drawing.body_plan import BodyPlan
from hullgeom.converters.drawing.page import ACROSS, UPRIGHT, Page
from hullgeom.geometry.wires.polylines import beyond, crossings_of

MOST_LINES_TRIED, MOST_STATIONS, DENSE = 6, 400, 300
# As shares of the half-breadth: two curves agree exactly within the first, and not at all beyond the second; and an end
# within the third is on the centreline.
EXACT, APART, ON_THE_LINE = 5e-4, 0.05, 0.03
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


def in_the_body_plan(page: Page, body: BodyPlan) -> Bools:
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
    aft, fore = min(piece[:, 0].min() for piece in long), max(piece[:, 0].max() for piece in long)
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
    places = {
        float(tried[j]): int(s) for s, j in zip(rows, columns, strict=True) if cost[s, j] <= max(best[-1] + 0.2, 0.45)
    }
    # A hull that is alike fore and aft has each section at two stations.
    places = {
        float(x): int(cost[:, j].argmin()) for j, x in enumerate(stations) if cost[:, j].min() <= best[-1]
    } | places
    # Sections that all fit one short stretch say nothing.
    is_spread = np.ptp(list(places)) > max((fore - aft) / 3, 1.5 * plan.ratio * width)
    return replace(plan, stations=stations, places=places, cost=float(best.mean()) if is_spread else 1.0)
