"""The readings that a sheet without role layers allows, the likeliest first."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from hullgeom.converters.lines_plan.read.body_plan import BodyPlan, body_plans
from hullgeom.converters.lines_plan.read.lone_body_plan import reading_of_a_body_plan, stands_alone
from hullgeom.converters.lines_plan.read.long_views import RATIOS, LongView, LongViewSearch
from hullgeom.converters.lines_plan.read.match import MatchedViews
from hullgeom.converters.lines_plan.read.page import Page
from hullgeom.converters.lines_plan.read.reading import CORRECT_IT, Hints, Reading, UnreadError, ViewKind
from hullgeom.converters.lines_plan.read.scale import FileUnit
from hullgeom.converters.lines_plan.read.view_matching import IN_LINE, aligned, matched
from hullgeom.converters.lines_plan.read.whole_sheet import reading_of_a_sheet

# A long view belongs to a body plan if this share of its curves' crossings fit the sections, and at least the second
# share of the sections find a station.
IDENTIFIED, PLACED = 0.6, 0.4
# The second view has at least this share of the offsets of the sections that the first has placed.
SECOND_VIEW = 0.1
# One that does not stand over the first counts this much.
OUT_OF_LINE = 0.4
# The two views have less than this share of the smaller one's length or height in common.
SHARED = 0.1
# The second may leave this share more of the sections without a station.
MORE_UNPLACED = 0.1
# So many of the likeliest first views are matched.
MOST_MATCHED = 5
# A body plan is not tried if its sections are fewer than this share of those that fit in another.
OUTCLASSED = 0.4
# The scales of the long views, whether their stations are ruled, and the score that a first view needs. Among many
# scales or places one fits by chance, so it needs more.
TRIALS = ((RATIOS[:1], True, 0.45), (RATIOS[1:], True, 0.45), (RATIOS[:1], True, 0.25), (RATIOS[:1], False, 0.35))
# A body plan with less than this share of the best one's score is not read alone.
RIVAL = 0.5

Proposal = Callable[[], Reading]


def proposals(page: Page, unit: FileUnit, hints: Hints) -> Iterator[Proposal]:
    """The readings that a sheet allows, the likeliest first. Each is worked out only when it is called for."""
    bodies = body_plans(page, hints.centreline)
    matches = _matches(bodies)
    for match in matches:
        yield partial(reading_of_a_sheet, match, bodies, unit, hints)
    if matches:
        return
    alone = [body for body in bodies if body.score > RIVAL * bodies[0].score and stands_alone(body, hints)]
    if not alone:
        raise UnreadError(
            f"{page.name}: no body plan was found, and a hull cannot be lofted without one. "
            "A body plan is three or more sections that rise from one centreline. "
            f"If the drawing has one, point to it with --window, --layer or --centreline. {CORRECT_IT}",
            Reading(),
        )
    yield partial(reading_of_a_body_plan, alone[0], bodies, unit, hints)


def _matches(bodies: list[BodyPlan]) -> list[MatchedViews]:
    """The body plans that long views bear out, best first. The usual kinds of sheet are tried before the others."""
    searches = [(body, LongViewSearch(body)) for body in bodies]
    for ratios, is_ruled, least in TRIALS:
        firsts: list[tuple[float, LongView, BodyPlan, LongViewSearch]] = []
        for body, search in searches:
            count = sum(not section.is_lobe for section in body.sections)
            if count < OUTCLASSED * max((first[0] for first in firsts), default=0):
                continue
            for kind in (ViewKind.PLAN, ViewKind.PROFILE):
                views = search.views(kind, ratios, is_ruled=is_ruled)[:1]
                firsts += [(view.score * count, view, body, search) for view in views if view.score > least]
        matches: list[MatchedViews] = []
        for _, view, body, search in sorted(firsts, key=lambda first: -first[0])[:MOST_MATCHED]:
            if all(match.body is not body for match in matches) and len(matches) < 2:
                matches += _with_a_second_view(body, view, search)
        if matches:
            return matches
    return []


def _with_a_second_view(body: BodyPlan, first: LongView, search: LongViewSearch) -> list[MatchedViews]:
    """The body plan with both long views if they can be found, and with the first alone."""
    single = matched(body, [first])
    if single is None or not _is_sound(single):
        return []
    kind = ViewKind.PROFILE if first.kind == ViewKind.PLAN else ViewKind.PLAN
    second = _second_view(single, first, search.views(kind, (1 / first.scale[0],), is_ruled=first.is_ruled))
    second = second or _second_view(single, first, search.views(kind, RATIOS))
    both = (
        None if second is None else matched(body, [first, second] if first.kind == ViewKind.PLAN else [second, first])
    )
    if both is None or len(both.unplaced) > len(single.unplaced) + MORE_UNPLACED * len(body.sections):
        return [single]
    return [both, single]


def _is_sound(match: MatchedViews) -> bool:
    plans = np.array([section.plan for section in match.body.sections])
    has_a_station = ~np.isin(np.arange(len(plans)), [match.body.sections.index(section) for section in match.unplaced])
    is_placed = all(has_a_station[plans == plan].mean() >= PLACED for plan in np.unique(plans))
    return is_placed and all(match.share_identified(kind) > IDENTIFIED for kind in match.views)


def _second_view(match: MatchedViews, first: LongView, candidates: list[LongView]) -> LongView | None:
    """The candidate that best fits the sections at the stations that the first view gave them."""
    body, best, most = match.body, None, SECOND_VIEW
    for candidate in candidates:
        view = aligned(candidate, first)
        if _overlap(view, first, body):
            continue
        fits = [
            view.fits[body.sections.index(sections[-1]), np.abs(view.stations - x).argmin()]
            for x, sections in match.places.items()
            if np.abs(view.stations - x).min() < IN_LINE * np.ptp(match.span)
        ]
        # A view that stands over the first, at its scale, is by far the likeliest.
        is_in_line = np.array_equal(view.origin[0], first.origin[0]) and view.scale[0] == first.scale[0]
        score = sum(fits) / len(match.places) * (1 if is_in_line else OUT_OF_LINE)
        if score > most:
            best, most = candidate, score
    return best


def _overlap(one: LongView, other: LongView, body: BodyPlan) -> bool:
    """Whether two views lie on the same part of the page."""
    boxes = []
    for view in (one, other):
        band = (0, body.width) if view.kind == ViewKind.PLAN else (body.low, body.high)
        boxes.append(np.sort(view.to_page(np.column_stack([view.stations[[0, -1]], band])), axis=0))
    shared = np.minimum(boxes[0][1], boxes[1][1]) - np.maximum(boxes[0][0], boxes[1][0])
    return bool((shared > SHARED * np.minimum(*np.ptp(boxes, axis=1))).all())
