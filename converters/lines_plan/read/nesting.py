"""The order and the spacing of sections that have no labels, from their shapes alone."""

from typing import NamedTuple

import numpy as np

from hullgeom.converters.lines_plan.read.body_plan import BodyPlan
from hullgeom.converters.lines_plan.read.numbering import SLIGHT_WAIST, in_drawing_order, roughness, shapes_of, waist
from hullgeom.converters.lines_plan.read.perpendiculars import finer_end
from hullgeom.converters.lines_plan.read.section import DrawnSection
from hullgeom.converters.offsets.station_positions import CUSTOMARY_INTERVALS
from hullgeom.core.arrays import Floats

# A hull whose second greatest section has this share of the greatest has a parallel body.
PARALLEL = 0.99
# The stations that are added to ten or twenty intervals by custom, from each end.
EXTRA_STATIONS = ((), (0.5,), (0.5, 1.5), (0.5, 1.5, 2.5), (0.25, 0.5, 0.75, 1.5), (0.25, 0.5, 0.75, 1.5, 2.5))
# More sections than this are never evenly spaced by custom, so their spacing is not guessed.
MOST_EVEN = 25
# An even spacing of another number than ten or twenty must be so many times fairer than a customary one.
UNUSUAL = 1.5
# Both bodies end in small sections. The step from each to nothing counts this much.
TO_THE_END = 0.3
# The order of the file is believed if its greatest section is within the first share of the count from the middle,
# or if it is less than so many times rougher than the order of nesting.
AMIDSHIPS, ROUGHER = 0.25, 1.1


class Order(NamedTuple):
    """The sections from aft to fore, and in words how they were put so."""

    sections: list[DrawnSection]
    how: str


def nested(body: BodyPlan, sections: list[DrawnSection], count: int | None) -> Order:
    """The sections in order from aft to fore, by how they nest.

    `count` is the number of stations, if the user gave them.
    """
    shapes = dict(zip(sections, shapes_of(sections, body), strict=True))

    def rough(order: list[DrawnSection]) -> float:
        return roughness(np.array([shapes[section] for section in order]), np.arange(len(order), dtype=float))

    falling = sorted(sections, key=lambda section: -shapes[section].sum())
    if twins := _double_ended(falling, count):
        return Order(
            twins,
            "the order in which they lie inside each other, and each was used both forward and aft, as in a "
            "double-ended hull",
        )
    left, right = ([section for section in falling if section.side == side] for side in (-1, 1))
    if len(body.axes) > 1:
        left, right = ([section for section in falling if section.plan == plan] for plan in (0, 1))
    has_two_sides = min(len(left), len(right)) > 1 and 2 * (len(left) + len(right)) > len(sections)
    if has_two_sides:
        order = [*left[::-1], *(section for section in falling if section not in (*left, *right)), *right]
    else:
        first, second = _two_runs(falling, shapes)
        order = first[::-1] + second
    for _ in order:  # The greatest section need not be the last of its side.
        swaps = [[*order[:k], order[k + 1], order[k], *order[k + 2 :]] for k in range(len(order) - 1)]
        swaps = [swap for swap in swaps if [s.side for s in swap] == [s.side for s in order]]
        if (best := min([order, *swaps], key=rough)) is order:
            break
        order = best
    if has_two_sides and len(body.axes) == 1:
        how = "the order in which they lie inside each other, with the aft body on the left"
        return Order(_with_the_parallel_body(order, shapes, count), how)
    listed, how = in_drawing_order(sections, body), "the order in which they lie inside each other"
    is_fair = listed and (_rises_and_falls(listed, shapes) or rough(listed) < ROUGHER * rough(order))
    if is_fair and count in (None, len(listed)):
        order, how = listed, "the order of the file"
    else:
        order = _with_the_parallel_body(order, shapes, count)
    bow = finer_end(order) or np.sign(order[-1].top[1] - order[0].top[1]) or np.sign(order[0].top[0] - order[-1].top[0])
    return Order(order[::-1] if bow < 0 else order, f"{how}, with the finer end forward")


def _rises_and_falls(order: list[DrawnSection], shapes: dict[DrawnSection, Floats]) -> bool:
    """Whether the areas rise once to amidships and fall once, as they hardly do by chance."""
    rows = np.array([shapes[section] for section in order])
    return waist(rows) < SLIGHT_WAIST and abs(rows.sum(axis=1).argmax() / len(order) - 0.5) < AMIDSHIPS


def _counts(given: int | None) -> list[int]:
    """How many stations there may be."""
    return [given] if given else [len(spacing) for spacing in customary_spacings()]


def _double_ended(falling: list[DrawnSection], count: int | None) -> list[DrawnSection]:
    """The sections in order if the hull is a double-ender, or else none.

    Its two bodies mirror each other, and look like whole sections. The count tells them apart.
    """
    is_mostly_whole = 2 * sum(section.side == 0 for section in falling) > len(falling)
    if not is_mostly_whole or {len(falling), sum(section.copies for section in falling)} & set(_counts(count)):
        return []
    aft, fore = ([section for section in falling if section.side in (0, side)] for side in (-1, 1))
    orders = [aft[::-1] + fore, aft[::-1] + fore[1:]] if falling[0].side == 0 else [aft[::-1] + fore]
    return next((order for order in orders if len(order) in _counts(count)), [])


def _two_runs(
    falling: list[DrawnSection], shapes: dict[DrawnSection, Floats]
) -> tuple[list[DrawnSection], list[DrawnSection]]:
    """Share sections of falling area between two runs, so that neighbours in each are most alike."""

    def gap(one: DrawnSection, other: DrawnSection) -> float:
        return float(((shapes[one] - shapes[other]) ** 2).sum())

    # For each section at which the other run may end: the cost, the run with the latest section, and the other run.
    ways = {falling[0]: (0.0, falling[:1], falling[:1])}
    for section in falling[1:]:
        onward = {
            end: (cost + gap(run[-1], section), [*run, section], other) for end, (cost, run, other) in ways.items()
        }
        across = [(cost + gap(other[-1], section), [*other, section], run) for cost, run, other in ways.values()]
        best = min(across, key=lambda way: way[0])
        ways = onward | {best[2][-1]: best}

    def with_the_ends(way: tuple[float, list[DrawnSection], list[DrawnSection]]) -> float:
        return way[0] + TO_THE_END * sum(float((shapes[run[-1]] ** 2).sum()) for run in way[1:])

    _, run, other = min(ways.values(), key=with_the_ends)
    return run, other[1:]


def _with_the_parallel_body(
    order: list[DrawnSection], shapes: dict[DrawnSection, Floats], count: int | None
) -> list[DrawnSection]:
    """The order with the sections of the parallel body repeated for each of their stations.

    Sections that are alike are drawn once for each station, or once for all. The count tells which.
    """
    counts = _counts(count)
    for both_sides in (False, True):
        repeated = [s for s in order for _ in range(s.copies * (len(s.drawn) if both_sides else 1))]
        if len(repeated) in counts:
            return repeated
    areas = np.array([shapes[section].sum() for section in order])
    largest = int(areas.argmax())
    short = min((total - len(order) for total in counts if total >= len(order)), default=0)
    if len(order) < 2 or np.sort(areas)[-2] < PARALLEL * areas[largest] or short >= len(order) / (1 if count else 2):
        return order
    return [*order[:largest], *[order[largest]] * short, *order[largest:]]


def customary_spacings() -> list[Floats]:
    """The customary sets of station numbers: ten or twenty intervals, with halves and quarters at the ends."""
    return [
        np.unique([*range(last + 1), *extra, *(last - number for number in extra)]).astype(float)
        for last in CUSTOMARY_INTERVALS
        for extra in EXTRA_STATIONS
    ]


def likeliest_spacing(shapes: Floats) -> Floats | None:
    """The station numbers, even or customary, that give the fairest curve of areas. None if neither is likely."""
    choices = [spacing for spacing in customary_spacings() if len(spacing) == len(shapes)]
    if len(shapes) <= MOST_EVEN:
        choices.insert(0, np.arange(len(shapes), dtype=float))
    areas = shapes.sum(axis=1)

    def unevenness(places: Floats) -> float:
        x = places / places[-1]
        bends = np.diff(np.diff(areas) / np.diff(x)) / (x[2:] - x[:-2])
        return float(np.abs(np.diff(bends)).sum()) * (1 if places[-1] in CUSTOMARY_INTERVALS else UNUSUAL)

    return min(choices, key=unevenness, default=None)
