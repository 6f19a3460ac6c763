"""Find the profile, which lies over the same stations as the half-breadth plan, and tell its curves apart."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.converters.drawing.body_plan import BodyPlan
from hullgeom.converters.drawing.half_breadths import Plan, in_the_body_plan
from hullgeom.converters.drawing.labels import DECK, says
from hullgeom.converters.drawing.matching import halves
from hullgeom.converters.drawing.page import ACROSS, Page
from hullgeom.geometry.wires.polylines import crossings, crossings_of, distances, resampled
from hullgeom.geometry.wires.wireframe import Level

# As shares of the depth: a curve passes a point exactly within the first, and passes it at all within the second.
EXACT, PASSES = 5e-4, 0.01
FEWEST_HITS = 3
# An outline that passes a station again within this share of the depth from its top is there the deck.
UNDER_THE_DECK = 0.35


@dataclass(frozen=True, eq=False)
class Profile:
    """Its curves keep the page's x, and have their z as the body plan has it.

    Attributes:
        shift: Where the body plan's z = 0 lies on the page, in this view.
        others: The curves that are no buttocks, such as the deck lines.
        rules: The level ruled lines that may be decks.
    """

    shift: float
    ratio: float
    buttocks: list[Level]
    others: list[Floats]
    rules: list[Floats]

    def on_the_page(self, curve: Floats) -> Floats:
        """A curve where it is drawn."""
        return curve * (1, self.ratio) + (0, self.shift)


def profile_of(page: Page, body: BodyPlan, plan: Plan, waterlines: list[Level]) -> Profile | None:
    """The height at which curves pass the stations as the sections' keels and buttocks do, if there is one."""
    (width, low, high), (aft, fore), ratio = body.extent, plan.span, plan.ratio
    depth, breadths = high - low, body.grid(page)[1]
    margin = (fore - aft) / 8
    along = page.within((aft - margin, -np.inf), (fore + margin, np.inf)) & ~in_the_body_plan(page, body)
    in_plan = (np.abs(page.boxes[..., 1] - plan.centre - plan.side * ratio * width / 2) <= 0.51 * ratio * width).all(
        axis=1
    )
    curves = [page.curves[k] for k in np.flatnonzero(along & ~in_plan)]
    shifts = []
    for x, s in plan.places.items():
        pieces = body.frames[s].pieces
        heights = np.array([pieces[0][0, 1], *(z for y in breadths for z in crossings_of(pieces, 0, y))])
        heights = heights[heights > low + 2 * PASSES * depth]
        passes = crossings_of(curves, 0, x)
        passes = passes[np.diff(passes, prepend=-np.inf) > EXACT * depth * ratio]
        shifts += (passes[:, None] - ratio * heights).ravel().tolist()
    ends = [(*line[k], z) for z, line in waterlines for k in (0, -1) if line[k, 1] < PASSES * width]
    shifts += [at - ratio * z for x, _, z in ends for at in crossings_of(curves, 0, x)]
    if len(shifts) < FEWEST_HITS:
        return None
    found = np.sort(shifts)
    reach = 3 * EXACT * depth * ratio
    hits = np.searchsorted(found, found + reach) - np.searchsorted(found, found - reach)
    if hits.max() < FEWEST_HITS:
        return None
    shift = float(np.median(found[np.abs(found - found[hits.argmax()]) <= reach]))
    exact = (page.ruled(ACROSS, (-np.inf, np.inf), (aft, fore), margin)[:, None] - ratio * body.grid(page)[0]).ravel()
    if len(exact) and np.abs(exact - shift).min() < 3 * reach:
        shift = float(exact[np.abs(exact - shift).argmin()])

    def in_view(lines: list[Floats]) -> list[Floats]:
        own = [(line - (0, shift)) / (1, ratio) for line in lines]
        own = [line for line in own if line[:, 1].min() > low - depth / 2 and line[:, 1].max() < high + depth]
        return [line for line in own if line[:, 0].max() > aft - margin and line[:, 0].min() < fore + margin]

    stems = np.array([(x, z) for x, _, z in ends]).reshape(-1, 2)
    buttocks, others = _sorted(halves(in_view(curves), (aft + fore) / 2), body, plan, breadths, stems)
    others = [line for line in in_view(curves) if any(map(partial(_is_part, line), others))]
    # A ruled line is the grid's if the body plan has it too, unless a label calls it a deck.
    rules = [line for line in in_view(page.rule_lines(ACROSS)) if np.ptp(line[:, 0]) > ratio * width / 4]
    heights = page.ruled(ACROSS, (low, high - PASSES * depth), (body.centre - width, body.centre + width), 0.95 * width)
    named = [(text.anchor[1] - shift) / ratio for text in says(page.texts, DECK)]
    heights = np.delete(
        heights, [np.abs(heights - z).argmin() for z in named if np.abs(heights - z).min(initial=np.inf) < depth / 20]
    )
    is_grid = [np.abs(heights - line[0, 1]).min(initial=np.inf) < EXACT * depth for line in rules]
    is_inset = [
        np.abs(line * (1, ratio) + (0, shift) - (body.centre, (low + high) / 2)).max(axis=0) < (1.3 * width, depth)
        for line in rules
    ]
    return Profile(
        shift,
        ratio,
        buttocks,
        others,
        [line for line, grid, inset in zip(rules, is_grid, is_inset, strict=True) if not grid and not inset.all()],
    )


def _is_part(line: Floats, part: Floats) -> bool:
    return bool(distances(resampled(part, 5), [line]).max() < 1e-9 * np.ptp(line, axis=0).max())


def _sorted(
    curves: list[Floats], body: BodyPlan, plan: Plan, breadths: Floats, stems: Floats
) -> tuple[list[Level], list[Floats]]:
    """The buttocks with their y, and the rest. `stems` are the points where waterlines reach the centreline."""
    width, low, high = body.extent
    # A deck line below the tops lies on the flat of the side, and must not pass for a buttock there.
    depth, levels = high - low, np.append(0.0, breadths[breadths < width - PASSES * (high - low)])
    found, others = [], []

    def closeness(gaps: Floats) -> Floats:
        shares: Floats = 1 - np.log1p(np.minimum(gaps / depth, 2 * PASSES) / EXACT) / np.log1p(2 * PASSES / EXACT)
        return shares

    for curve in curves:
        scores, passes = np.zeros(len(levels)), 0
        for x, s in plan.places.items():
            frame = body.frames[s]
            for k, z in enumerate(np.sort(crossings(curve, 0, x))[:3]):
                if low + PASSES * depth / 4 < z < frame.top[1] - (UNDER_THE_DECK if k else PASSES) * depth:
                    scores += closeness(distances(np.column_stack([levels, np.full(len(levels), z)]), frame.pieces))
                    passes += 1
        if scores.max() < max(1.5, 2 * scores[0]):  # A buttock runs up the transom, where waterlines end too.
            scores[0] += closeness(distances(stems, [curve])).sum()
        if scores.max() > max(0.6, passes / 4):
            found.append((scores.max(), float(levels[scores.argmax()]), curve))
        if scores.max() <= max(0.6, passes / 4) or scores.argmax() == 0:
            others.append(curve)
    best = {
        sense: max((score for score, y, line in found if y == 0 and _end(line, plan) == sense), default=0)
        for sense in (0, 1)
    }
    kept = [(y, line) for score, y, line in found if y or score > best[_end(line, plan)] / 2]
    return kept, others


def _end(line: Floats, plan: Plan) -> int:
    return int(line[:, 0].mean() > np.mean(plan.span))
