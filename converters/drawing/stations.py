"""The stations of a body plan that stands alone: from labels, from layers, or from how the sections nest."""

from itertools import combinations

import numpy as np
from scipy.optimize import linear_sum_assignment

from hullgeom.arguments import Floats
from hullgeom.converters.drawing.body_plan import BodyPlan
from hullgeom.converters.drawing.labels import Station, particular, stations_in, stations_in_a_name
from hullgeom.converters.drawing.page import Hints, Page
from hullgeom.converters.offsets.stations import CUSTOMARY_INTERVALS, PAST_THE_END
from hullgeom.errors import InputError
from hullgeom.findings import Finding, counted, fold
from hullgeom.geometry.wires.polylines import crossings_of, distances

# A label belongs to a curve within so many of its own heights, and to any that is within the second more than that.
REACH, AS_NEAR = 3.0, 0.6
LEVELS = 24
# A hull whose second greatest section has this share of the greatest has a parallel body.
PARALLEL = 0.99
# Sections that differ by less than this share of the half-breadth are one, drawn on both sides.
SAME = 2e-3
SET_THEM = "Give the x of each section, from aft, with --stations-at."


def stations_of(page: Page, body: BodyPlan, hints: Hints) -> tuple[dict[float, int], float | None, list[Finding]]:
    """By x in metres, the number of each section; and the length between the perpendiculars if it is known."""
    shapes = _shapes(body)
    named = _by_layer(body) or _by_label(page, body, shapes)
    lpp = hints.lpp or particular(page.texts, "lpp")
    findings: list[Finding] = []
    if named and len(unnamed := set(range(len(shapes))) - {s for _, s in named}) <= len(shapes) / 2:
        numbers, first, last = _numbered(page.name, named, hints, findings)
        known = shapes[list(numbers.values())]
        rest = [s for s in sorted(unnamed) if np.abs(known - shapes[s]).max(axis=1).min() > SAME]
        numbers = _with_the_unlabelled(numbers, rest, shapes, findings)
    else:
        order = _nested(body, shapes, hints)
        order = _with_the_parallel_body(order, body, shapes, hints)
        spacing = _likeliest_spacing(shapes[order])
        numbers, first, last = dict(zip(spacing.tolist(), order, strict=True)), 0.0, float(spacing[-1])
        sides = (
            "the aft body on the left" if len({frame.side for frame in body.frames}) > 1 else "the narrower end forward"
        )
        said = f"The sections have no labels. They were put in the order in which they nest, with {sides}"
        if hints.stations is None:
            said += f", at the stations {', '.join(f'{each:g}' for each in spacing)} from AP to FP. {SET_THEM}"
        findings.append(Finding("stations", "warning", f"{said.rstrip('.')}. --forward=-x turns the ship round."))
    places = sorted(numbers, key=lambda number: (number - first) / (last - first))
    if hints.stations is not None:
        if len(set(hints.stations)) != len(places):
            raise InputError(
                f"{page.name} has {counted(len(places), 'section')}, "
                f"and --stations-at gives {len(set(hints.stations))} "
                "places. Give one for each, or leave out curves with --layer or --window."
            )
        return dict(zip(sorted(hints.stations), (numbers[place] for place in places), strict=True)), hints.lpp, findings
    if any(station.kind == "x" for station, _ in named):
        return {place: numbers[place] for place in places}, hints.lpp, findings
    if lpp is None:
        raise InputError(f"{page.name} is a body plan, which has no length. Give --lpp, or --stations-at.")
    if hints.lpp is None:
        findings.append(Finding("stations", "note", f"The drawing states a length of {lpp:g} m. --lpp sets another."))
    return {(place - first) / (last - first) * lpp: numbers[place] for place in places}, lpp, findings


def _shapes(body: BodyPlan) -> Floats:
    """Each section's half-breadths at the same heights, as shares of the greatest. Above its top it is upright."""
    width, low, high = body.extent
    heights = np.linspace(low, (high + np.median([frame.top[1] for frame in body.frames])) / 2, LEVELS + 1)[1:]
    rows = [
        [crossings_of(frame.pieces, 1, z).max(initial=0) if z < frame.top[1] else frame.top[0] for z in heights]
        for frame in body.frames
    ]
    return np.asarray(np.array(rows) / width)


def _by_layer(body: BodyPlan) -> list[tuple[Station, int]]:
    named = [(station, s) for s, frame in enumerate(body.frames) for station in stations_in_a_name(frame.layer)]
    return named if len({station for station, _ in named}) > len(body.frames) / 2 else []


def _by_label(page: Page, body: BodyPlan, shapes: Floats) -> list[tuple[Station, int]]:
    """Each label goes to a curve near it. Where curves run together, the order that is fairest decides."""
    (width, _, _), (heights, breadths) = body.extent, body.grid(page)
    labels = [(own, text) for text in page.texts if (own := stations_in(text.words))]
    if not labels:
        return []
    points = np.array([(text.anchor, text.middle) for _, text in labels])
    sizes = np.array([text.height for _, text in labels]) + 1e-9 * width
    gaps = (
        np.array(
            [distances(points.reshape(-1, 2), body.on_the_page(f)).reshape(-1, 2).min(axis=1) for f in body.frames]
        ).T
        / sizes[:, None]
    )
    y, z = np.abs(points[:, 1, 0] - body.centre), points[:, 1, 1]
    # The numbers of the grid stand outside it, at the ends of its lines.
    at_a_waterline = (y > width + sizes / 2) & (np.abs(z[:, None] - heights).min(axis=1, initial=np.inf) < sizes)
    at_a_buttock = (z < body.extent[1]) & (np.abs(y[:, None] - breadths).min(axis=1, initial=np.inf) < 1.5 * sizes)
    is_grid = at_a_buttock | (at_a_waterline & (at_a_waterline.sum() > len(heights) / 2))
    chosen = np.flatnonzero((gaps.min(axis=1) < REACH) & ~is_grid)
    chosen = np.array(
        list({tuple(labels[k][0]): k for k in chosen[np.argsort(-gaps.min(axis=1)[chosen])]}.values()), dtype=int
    )
    if len(chosen) < 3:
        return []
    gaps, stations = gaps[chosen], [labels[k][0] for k in chosen]
    rows, columns = linear_sum_assignment(np.minimum(gaps, 2 * REACH))
    frames = gaps.argmin(axis=1)  # A label that is left over shares a curve, as in the parallel body.
    frames[rows] = np.where(gaps[rows, columns] < gaps.min(axis=1)[rows] + REACH / 2, columns, frames[rows])
    values = [own[0].value for own in stations if own[0].kind not in ("AP", "FP")] or [0.0]
    beyond = {"AP": min(values) - 0.5, "FP": max(values) + 0.5}
    places = np.array([beyond.get(own[0].kind, np.mean([each.value for each in own])) for own in stations])
    order = np.argsort(places)
    is_near = gaps < gaps.min(axis=1, keepdims=True) + AS_NEAR
    is_better = True
    while is_better:
        is_better, least = False, _roughness(shapes[frames[order]], places[order])
        for i, j in combinations(range(len(frames)), 2):
            if is_near[i, frames[j]] and is_near[j, frames[i]] and frames[i] != frames[j]:
                tried = frames.copy()
                tried[[i, j]] = frames[[j, i]]
                if (rough := _roughness(shapes[tried[order]], places[order])) < least:
                    frames, least, is_better = tried, rough, True
    return [(station, int(s)) for own, s in zip(stations, frames, strict=True) for station in own]


def _roughness(shapes: Floats, places: Floats) -> float:
    """How much the waterlines through sections in this order climb and bend."""
    steps = np.maximum(np.diff(places), 1e-3)[:, None]
    slopes = np.diff(shapes, axis=0) / steps
    return float((slopes**2 * steps).sum() + (np.diff(slopes, axis=0) ** 2).sum() * np.median(steps))


def _numbered(
    name: str, named: list[tuple[Station, int]], hints: Hints, findings: list[Finding]
) -> tuple[dict[float, int], float, float]:
    """By station number, the section; and the numbers of the aft and the fore perpendicular."""
    kinds = {station.kind for station, _ in named}
    numbers = {
        station.value: s
        for station, s in named
        if station.kind == ("x" if "x" in kinds else station.kind) not in ("AP", "FP")
    }
    if "x" in kinds or not numbers:
        return numbers, 0.0, 1.0
    most = max(numbers)
    if ("frame" in kinds or most > 2 * max(CUSTOMARY_INTERVALS)) and hints.stations is None:
        raise InputError(
            f"{name}: the sections are labelled with frame numbers, whose spacing is not known. {SET_THEM}"
        )
    ends = {station.kind: s for station, s in named if station.kind in ("AP", "FP")}
    customary = [n for n in CUSTOMARY_INTERVALS if n - (1 if ends else 0.75) <= most <= n * (1 + PAST_THE_END)]
    last = float(customary[0] if customary else int(most) + ("FP" in ends) or 1)
    first, last = (last, 0.0) if hints.is_backward else (0.0, last)
    numbers |= {first if key == "AP" else last: s for key, s in ends.items()}
    said = f"Station {first:g} was taken as the aft perpendicular and station {last:g} as the fore one. {SET_THEM}"
    if hints.stations is None:
        findings.append(Finding("stations", "note" if customary else "warning", said))
    return numbers, first, last


def _with_the_unlabelled(
    numbers: dict[float, int], rest: list[int], shapes: Floats, findings: list[Finding]
) -> dict[float, int]:
    """A section without a label goes to the free whole, half or quarter station that suits its shape."""
    known, added, lost = np.array(sorted(numbers)), {}, 0
    own = shapes[[numbers[number] for number in known]]
    free = [at for at in np.arange(np.ceil(4 * known[0]), 4 * known[-1]) / 4 if at not in numbers]
    between = np.array([[np.interp(at, known, column) for column in own.T] for at in free]).reshape(-1, shapes.shape[1])
    if rest and free:
        cost = np.abs(shapes[rest, None] - between).mean(axis=2) * [
            1 + (at % 1 > 0) + 2 * (at % 0.5 > 0) for at in free
        ]
        for row, column in zip(*linear_sum_assignment(cost), strict=True):
            if np.abs(shapes[rest[row]] - between[column]).mean() < 0.04:
                added[float(free[column])] = rest[row]
    if lost := len(rest) - len(added):
        said = (
            f"{counted(lost, 'section')} without a label fitted no free station, and went unused. Label each, "
            "or look at --plot."
        )
        findings.append(Finding("left-out", "warning", said))
    if added:
        said = (
            f"Sections without a label were put at the stations {fold(f'{at:g}' for at in sorted(added))}, "
            f"by their shape. {SET_THEM}"
        )
        findings.append(Finding("stations", "warning", said))
    return numbers | added


def _nested(body: BodyPlan, shapes: Floats, hints: Hints) -> list[int]:
    """The sections from aft to fore."""
    by_area = np.argsort(-shapes.sum(axis=1), kind="stable").tolist()
    aft, fore = ([s for s in by_area if body.frames[s].side == side] for side in (-1, 1))
    if not aft or not fore:
        runs = _two_runs(shapes, by_area)
        fore, aft = sorted(runs, key=lambda run: shapes[run[-2:]].max(axis=1).mean() if run else 1)
    elif np.abs(shapes[aft[0]] - shapes[fore[0]]).max() < SAME and (len(aft) + len(fore)) % 2 == 0:
        aft = aft[1:]  # The midship section is drawn on both sides.
    order = aft[::-1] + fore
    even = np.arange(len(order), dtype=float)
    for _ in order:  # The greatest section need not be the last of its side.
        swaps = [order[:k] + order[k : k + 2][::-1] + order[k + 2 :] for k in range(len(order) - 1)]
        swaps = [each for each in swaps if [body.frames[s].side for s in each] == [body.frames[s].side for s in order]]
        if (best := min([order, *swaps], key=lambda each: _roughness(shapes[each], even))) is order:
            break
        order = best
    return order[::-1] if hints.is_backward else order


def _with_the_parallel_body(order: list[int], body: BodyPlan, shapes: Floats, hints: Hints) -> list[int]:
    """Sections that are alike are drawn once for each station, or once for all. The count tells which."""
    counts = [len(set(hints.stations))] if hints.stations else [len(each) for each in _spacings()]
    repeated = [s for s in order for _ in range(body.frames[s].copies)]
    if len(repeated) in counts:
        return repeated
    areas = shapes[order].sum(axis=1)
    k, short = int(areas.argmax()), min((count - len(order) for count in counts if count >= len(order)), default=0)
    is_flat = np.sort(areas)[-2] > PARALLEL * areas[k] and short < len(order) / 2
    return order[:k] + order[k : k + 1] * short * bool(is_flat) + order[k:]


def _spacings() -> list[Floats]:
    """Ten or twenty intervals, with the customary halves and quarters at the ends."""
    extras = ((), (0.5,), (0.5, 1.5), (0.5, 1.5, 2.5), (0.25, 0.5, 0.75, 1.5), (0.25, 0.5, 0.75, 1.5, 2.5))
    return [
        np.unique([*range(n + 1), *own, *(n - each for each in own)]).astype(float)
        for n in CUSTOMARY_INTERVALS
        for own in extras
    ]


def _two_runs(shapes: Floats, by_area: list[int]) -> tuple[list[int], list[int]]:
    """Share sections of falling area between two runs, so that neighbours in each are most alike."""
    gaps = ((shapes[:, None] - shapes) ** 2).sum(axis=2)
    ways: dict[int, tuple[float, list[int], list[int]]] = {by_area[0]: (0.0, by_area[:1], by_area[:1])}
    for s in by_area[1:]:
        on = {end: (cost + gaps[one[-1], s], [*one, s], other) for end, (cost, one, other) in ways.items()}
        across = min(
            ((cost + gaps[other[-1], s], [*other, s], one) for cost, one, other in ways.values()), key=lambda w: w[0]
        )
        ways = on | {across[2][-1]: across}
    _, one, other = min(ways.values(), key=lambda way: way[0])
    return one, other[1:]


def _likeliest_spacing(shapes: Floats) -> Floats:
    """Even, or a customary one: whichever gives the fairest area curve."""
    count, choices = len(shapes), [np.arange(len(shapes), dtype=float), *_spacings()]
    areas = shapes.sum(axis=1)

    def unevenness(places: Floats) -> float:
        x = places / places[-1]
        bends = np.diff(np.diff(areas) / np.diff(x)) / (x[2:] - x[:-2])
        return float(np.abs(np.diff(bends)).sum()) * (1 if places[-1] in CUSTOMARY_INTERVALS else 1.5)

    return min((places for places in choices if len(places) == count), key=unevenness)
