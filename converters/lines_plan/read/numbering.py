"""Which label belongs to which section of a body plan that stands alone."""

from itertools import combinations

import numpy as np
import shapely
from scipy.optimize import linear_sum_assignment

from hullgeom.converters.contents import Text
from hullgeom.converters.lines_plan.read.body_plan import BodyPlan
from hullgeom.converters.lines_plan.read.section import MEETS, DrawnSection
from hullgeom.converters.lines_plan.read.tops import deck_point
from hullgeom.converters.lines_plan.read.words import StationLabel, line_through, stations_in, stations_in_a_name
from hullgeom.converters.offsets.station_positions import CUSTOMARY_INTERVALS, PAST_THE_END
from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.wireframe.polylines import boxes_of, crossings, distances, girths, line_strings, resampled

# A label belongs to a curve within so many of its own heights, and to any that is within the second more than that.
REACH, AS_NEAR = 3.5, 0.8
# Labels lie in a pile if several are within so many of their heights of each other.
PILED = 3.0
# Sections are compared by their half-breadths at so many heights.
LEVELS = 24
FEWEST_LABELS, MOST_LABELS = 3, 150
# At least this share of the numbers in a row or a column lie on an even scale, if they are those of the grid.
MOSTLY = 0.7
# A hull has no waist, so one counts this much against an order. One below the second share is the drawing's own error.
WAIST, SLIGHT_WAIST = 100.0, 0.02
# A stroke is a whole section if it has more than this share of that section's girth.
WHOLE = 0.9

Numbering = list[tuple[StationLabel, DrawnSection]]


def shapes_of(sections: list[DrawnSection], body: BodyPlan) -> Floats:
    """Each section's half-breadths at the same heights, as shares of the greatest. Above its deck it is upright."""
    summits = [section.line[:, 1].max() for section in body.sections]
    heights = np.linspace(body.low, (body.high + np.median(summits)) / 2, LEVELS + 1)[1:] - body.height / 4 / LEVELS
    rows = []
    for section in sections:
        side, deck = section.top if section.is_lobe else deck_point(section.line)
        rows.append([crossings(section.whole, 1, z).max(initial=0) if z < deck else side for z in heights])
    shapes: Floats = np.array(rows).reshape(-1, LEVELS) / body.width
    return shapes


def roughness(shapes: Floats, places: Floats) -> float:
    """How much the waterlines through sections in this order climb and bend."""
    steps = np.maximum(np.diff(places), 1e-3)[:, None]
    slopes = np.diff(shapes, axis=0) / steps
    bending = (slopes**2 * steps).sum() + (np.diff(slopes, axis=0) ** 2).sum() * np.median(steps)
    return float(bending * (1 + WAIST * waist(shapes)))


def waist(shapes: Floats) -> float:
    """How far the areas of sections in this order fall short of one rise and one fall, as a share of the greatest."""
    areas = shapes.sum(axis=1)
    hill = np.minimum(np.maximum.accumulate(areas), np.maximum.accumulate(areas[::-1])[::-1])
    return float((hill - areas).sum() / areas.max())


def in_drawing_order(sections: list[DrawnSection], body: BodyPlan) -> list[DrawnSection]:
    """The sections as the file lists them, once for each copy. The list is empty unless each is one stroke."""
    near, order = MEETS * body.height / 3, []
    boxes = boxes_of([stroke.line for stroke in body.page.strokes])
    is_tall = body.holds(boxes) & (np.ptp(boxes, axis=1).min(axis=1) > near)
    shapes = line_strings([section.whole for section in sections])
    last: tuple[DrawnSection, float] | None = None
    for k in np.flatnonzero(is_tall)[: 10 * MOST_LABELS].tolist():
        line = body.page.strokes[k].line
        centre, rise = min(body.axes, key=lambda axes: abs(axes.centre - line[0, 0]))
        points = np.abs(
            np.vstack([resampled(line, LEVELS), line[:: len(line) // LEVELS + 1]]) - (centre, rise + body.low)
        ) + np.array([0, body.low])
        is_near = shapely.distance(shapely.Point(points[LEVELS // 2]), shapes) < near  # One point rules most out.
        misses = np.full(len(sections), np.inf)
        misses[is_near] = shapely.distance(shapely.points(points), shapes[is_near, None]).max(axis=1)
        section, side = sections[int(np.argmin(misses))], float(np.sign(line[:, 0].mean() - centre))
        if min(misses) < near and girths(line)[-1] > WHOLE * girths(section.line)[-1]:
            is_the_other_half = last == (section, -side) and all(other.side == 0 for other in sections)
            if not is_the_other_half:
                order.append(section)
            last = None if is_the_other_half else (section, side)
    return order if set(order) == set(sections) else []


def by_layers(body: BodyPlan) -> Numbering:
    """The stations that the sections' layers or blocks are named after, if most sections have such a name."""
    named = [
        (station, section)
        for section in body.sections
        for layer in section.layer.splitlines()
        for station in stations_in_a_name(layer)
    ]
    return named if len({station for station, _ in named}) > len(body.sections) / 2 else []


def by_labels(body: BodyPlan, sections: list[DrawnSection]) -> Numbering:
    """The stations that the labels give the sections.

    Each label goes to a curve near it. Where labels crowd or pile up, the order that is fairest decides.
    """
    texts = [text for text in body.page.labels if stations_in(text.words)]
    middles = np.array([text.middle for text in texts]).reshape(-1, 2)
    is_beside = (np.abs(middles[:, None, 0] - [axes.centre for axes in body.axes]) < 2 * body.width).any(axis=1)
    texts = [text for text, flag in zip(texts, is_beside, strict=True) if flag]
    texts = [text for text, flag in zip(texts, grid_labels(texts, body), strict=True) if not flag]
    if not FEWEST_LABELS <= len(texts) <= 10 * MOST_LABELS:
        return []
    points = np.array([(text.anchor, text.middle) for text in texts]).reshape(-1, 2)
    sizes = np.array([text.height for text in texts]) + 1e-9 * body.width
    gaps = np.array([distances(points, s.drawn).reshape(-1, 2).min(axis=1) / sizes for s in sections]).T
    # A label in a pile says only which side its section is on.
    middles = points[1::2]
    is_piled = (np.linalg.norm(middles[:, None] - middles, axis=2) < PILED * sizes).sum(axis=1) > FEWEST_LABELS
    is_its_side = np.outer(middles[:, 0] - body.centre, [section.side for section in sections]) >= 0
    is_adrift = (
        is_piled
        & (gaps.min(axis=1) > REACH / 2)
        & (np.abs(middles[:, 1] - body.low) < 2 * max(body.height, body.width))
    )
    gaps[is_adrift] = np.where(is_its_side[is_adrift], 0, 2 * REACH)
    nearest_first = np.argsort(gaps.min(axis=1), kind="stable")[:MOST_LABELS].tolist()
    once = {tuple(stations_in(texts[k].words)): k for k in reversed(nearest_first) if gaps[k].min() < REACH}
    chosen = sorted(once.values())
    if len(chosen) < FEWEST_LABELS:
        return []
    gaps, stations = gaps[chosen], [stations_in(texts[k].words) for k in chosen]
    places, shapes = _places_of(stations, middles[chosen], body.centre), shapes_of(sections, body)
    order = np.argsort(places)
    choices = [_fairest(_nearest(gaps, sections), gaps, shapes, places)]
    choices += _nested(np.sign([texts[k].middle[0] - body.centre for k in chosen]), places, sections, shapes)

    def is_near(choice: Ints) -> bool:
        return bool((gaps[np.arange(len(gaps)), choice] < gaps.min(axis=1) + REACH).all())

    choices = [choices[0], *filter(is_near, choices[1:])]
    best = min(choices, key=lambda choice: roughness(shapes[choice[order]], places[order]))
    # A program writes each label with its curve, so the order of the file pairs them.
    listed = np.array([sections.index(section) for section in in_drawing_order(sections, body)])
    if len(listed) == len(chosen) and is_near(listed) and waist(shapes[listed[order]]) < SLIGHT_WAIST:
        best = listed
    kept = _without_lost_labels(best, order, gaps, sections)
    return [(station, sections[best[k]]) for k in kept for station in stations[k]]


def _without_lost_labels(chosen: Ints, order: Ints, gaps: Floats, sections: list[DrawnSection]) -> list[int]:
    """The numbers of the labels whose curves were found.

    Labels share a curve only if they follow each other. Otherwise the curve of one of them was not found.
    """
    kept = []
    for s in np.unique(chosen).tolist():
        ranks = np.flatnonzero(chosen[order] == s)
        rows = np.split(order[ranks], np.flatnonzero(np.diff(ranks) > 1) + 1)
        rows.sort(key=lambda row: float(gaps[row, s].min()))
        kept += [int(k) for row in rows[: sections[s].copies * len(sections[s].drawn)] for k in row]
    return sorted(kept)


def grid_labels(texts: list[Text], body: BodyPlan) -> Bools:
    """Which texts are the numbers of the grid. Those stand outside it, in a column or a row, on an even scale."""
    flags = np.zeros(len(texts), dtype=bool)
    middles = np.array([text.middle for text in texts]).reshape(-1, 2)
    values = np.array([stations_in(text.words)[0].value for text in texts])
    outward = np.abs(middles[:, 0] - body.centre)
    is_beside, is_over = outward > body.width, (middles[:, 1] < body.low) | (middles[:, 1] > body.high)
    for k, text in enumerate(texts):
        for axis, is_outside, places in ((0, is_beside, middles[:, 1]), (1, is_over, outward)):
            if flags[k] or not is_outside[k]:
                continue
            in_line = is_outside & (np.abs(middles[:, axis] - middles[k, axis]) < (2 - 1.7 * axis) * text.height)
            fit = line_through(places[in_line], np.abs(values[in_line]) if axis else values[in_line], 1.5 * text.height)
            is_even = fit is not None and fit.step > 0 and fit.agree.mean() > MOSTLY
            if fit is not None and is_even and len(set(values[in_line][fit.agree])) >= FEWEST_LABELS:
                ruled = body.heights if axis == 0 else np.append(0, body.breadths)
                if _are_at_rules(places[in_line], ruled, 2.5 * text.height):
                    flags |= in_line
    return flags


def _are_at_rules(places: Floats, ruled: Floats, near: float) -> bool:
    return bool((np.abs(places[:, None] - ruled).min(axis=1, initial=np.inf) < near).mean() > MOSTLY)


def _places_of(stations: list[list[StationLabel]], middles: Floats, centre: float) -> Floats:
    """A number that puts each label in order. AP and FP take the end that lacks a number, or is on their side."""
    is_an_end = np.array([named[0].kind in ("AP", "FP") for named in stations])
    places = np.array([np.mean([station.value for station in named]) for named in stations])
    numbers = places[~is_an_end]
    if not len(numbers):
        return np.arange(len(stations), dtype=float)
    customary = [last for last in CUSTOMARY_INTERVALS if last - 1 <= numbers.max() <= last * (1 + PAST_THE_END)]
    last = customary[0] if customary else np.floor(numbers.max()) + 1
    sides = np.sign(middles[:, 0] - centre)
    side_of_zero = np.sign(sides[~is_an_end] @ (last / 2 - numbers)) if len(set(sides)) > 1 else 0
    for k in np.flatnonzero(is_an_end).tolist():
        is_low = stations[k][0].kind == "AP"
        if (0 in numbers) != (last in numbers):
            is_low = last in numbers
        elif side_of_zero:
            is_low = bool(sides[k] == side_of_zero)
        places[k] = 0 if is_low else last
    return places


def _nearest(gaps: Floats, sections: list[DrawnSection]) -> Ints:
    """The section nearest to each label.

    Each drawn curve takes one label. A label that is left over shares a curve, as in the parallel body.
    """
    slots = np.repeat(np.arange(len(sections)), [section.copies * len(section.drawn) for section in sections])
    is_spare = np.append(False, np.diff(slots) == 0)
    rows, columns = linear_sum_assignment(np.minimum(gaps[:, slots], 2 * REACH) + AS_NEAR / 2 * is_spare)
    chosen: Ints = gaps.argmin(axis=1)
    is_near = gaps[rows, slots[columns]] < gaps.min(axis=1)[rows] + REACH / 2
    chosen[rows[is_near]] = slots[columns[is_near]]
    return chosen


def _fairest(chosen: Ints, gaps: Floats, shapes: Floats, places: Floats) -> Ints:
    """The section of each label, after swaps that make the hull fairer.

    Labels change curves only where they are about as near to both.
    """
    order, is_near = np.argsort(places), gaps < gaps.min(axis=1, keepdims=True) + AS_NEAR
    least = roughness(shapes[chosen[order]], places[order])
    for _ in range(len(chosen)):
        before = least
        for i, j in combinations(range(len(chosen)), 2):
            if is_near[i, chosen[j]] and is_near[j, chosen[i]] and chosen[i] != chosen[j]:
                tried = chosen.copy()
                tried[[i, j]] = chosen[[j, i]]
                if (rough := roughness(shapes[tried[order]], places[order])) < least:
                    chosen, least = tried, rough
        if least == before:
            break
    return chosen


def _nested(sides: Floats, places: Floats, sections: list[DrawnSection], shapes: Floats) -> list[Ints]:
    """The labels of each side given to its sections in order of size, the largest nearest amidships.

    Labels that are left over go to the largest.
    """
    chosen, middle = np.zeros(len(places), dtype=int), (places.min() + places.max()) / 2
    for side in (-1, 1):
        labels = sorted(np.flatnonzero(sides == side).tolist(), key=lambda k: -abs(places[k] - middle))
        growing = [s for s in np.argsort(shapes.sum(axis=1)).tolist() if sections[s].side in (side, 0)]
        if len(labels) < len(growing) - 1 or (labels and not growing):
            return []
        chosen[labels] = [growing[min(rank, len(growing) - 1)] for rank in range(len(labels))]
    return [chosen]
