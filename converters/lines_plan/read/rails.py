"""Rails, bulwarks and cambers, judged on lines that are sampled along the ship. All is in metres."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullgeom.converters.lines_plan.read.edge_following import Top, stretches_of, table_of
from hullgeom.converters.lines_plan.read.page import Page
from hullgeom.converters.lines_plan.read.words import BULWARK, is_named, says
from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.core.findings import Finding
from hullgeom.geometry.wireframe.polylines import simplified

# The deck edge passes the top of a section within the first share of the depth. A line within the second is that edge.
AT_THE_TOP, ON_THE_EDGE = 0.045, 0.005
# A bulwark is between so many metres high, and lower than this share of the depth.
LOWEST, HIGHEST, LARGEST_SHARE = 0.1, 1.7, 0.35
# A deck line runs under a bulwark for at least this share of the length, and its distance from the rail varies by
# less than the second share of that distance.
SHORTEST, PARALLEL = 0.04, 0.6
# The bulwarks of a ship stand along at least this share of its length.
ALL_BULWARKS = 0.12
# A camber rises by less than this share of the half-breadth.
CAMBER = 0.1
# Where the deck narrows, its rise falls below this share of that amidships. A rail keeps its height.
NARROWING = 0.92
# The fashion plate between a bulwark and a poop is shorter than so many times the highest bulwark.
FASHION_PLATE = 4.0
# The pieces of a line are at most so many samples apart.
BETWEEN_PIECES = 4
# The deck breaks where it rises by this share of the depth from one place to the next.
BREAK = 0.03
# A smaller leap is spread over this share of the length on each side.
GRADUALLY = 0.05
# An edge that was sampled is thinned to within this share of the depth.
THINNED = 2e-4
# The deck at the centre runs just above the deck edge along more than this share of the length that they share.
MOSTLY_ABOVE = 0.9


class Bulwark(NamedTuple):
    """The deck under a rail at each x, the bulwark's greatest height, and where it stands."""

    deck: Floats
    height: float
    is_there: Bools


def across_the_gaps(edge: Floats, tops: list[Top], x: Floats) -> Floats:
    """An edge in the plan, carried across its gaps along the flat of the side, where it is ruled or not drawn."""
    drawn, widest = np.flatnonzero(~np.isnan(edge)), max(top.value for top in tops)
    filled = edge.copy()
    for start, stop in pairwise(drawn.tolist()):
        if stop > start + 1 and min(edge[start], edge[stop]) > (1 - 2 * ON_THE_EDGE) * widest:
            filled[start:stop] = np.interp(x[start:stop], x[[start, stop]], edge[[start, stop]])
    return filled


def through_the_tops(rail: Floats, bulwark: Floats | None, tops: list[Top], x: Floats, depth: float) -> Floats:
    """The deck edge: the rail moved onto the sections' tops and carried across its gaps, less the bulwark's height."""
    drawn = np.flatnonzero(~np.isnan(rail))
    if not len(drawn):
        return rail
    edge = _without_small_leaps(np.interp(x, x[drawn], rail[drawn], left=np.nan, right=np.nan), depth)
    is_drawn = ~np.isnan(rail)
    places = np.array([np.abs(x - top.x).argmin() for top in tops])
    over = np.array([top.value for top in tops]) - edge[places]
    limits = [_believed(top, is_drawn=bool(is_drawn[k])) * depth for top, k in zip(tops, places, strict=True)]
    # A section of the parallel body may stand for several stations, and its top for only one of them.
    counts = ~np.isnan(over) & ~(is_drawn[places] & [top.is_doubtful for top in tops])
    places, over = places[counts], np.where(np.abs(over) < limits, over, 0)[counts]
    if len(over):
        # One section that stands out from its neighbours is outvoted, and more readily where the rail is drawn.
        usual = np.median(np.lib.stride_tricks.sliding_window_view(np.pad(over, 1, mode="edge"), 3), axis=1)
        stands_out = np.abs(over - usual) > np.where(is_drawn[places], 2 * ON_THE_EDGE, AT_THE_TOP) * depth
        edge = edge + np.interp(x, x[places], np.where(stands_out, usual, over))
    if bulwark is None:
        return edge
    known = ~np.isnan(bulwark)
    heights = np.interp(x, x[known], bulwark[known])
    deck = np.where(is_drawn & (heights > 0), rail - bulwark, edge - heights)
    for start, stop in pairwise(np.flatnonzero(known).tolist()):
        if stop > start + 1 and x[stop] - x[start] < FASHION_PLATE * HIGHEST and min(heights[[start, stop]]) > 0:
            deck[start:stop] = np.interp(x[start:stop], x[[start, stop]], deck[[start, stop]])
    return deck


def _without_small_leaps(edge: Floats, depth: float) -> Floats:
    """An edge with its small leaps spread out.

    Where the rail changes to a line that is drawn a little higher, it does so gradually. That is no break.
    """
    steps, places = np.nan_to_num(np.diff(edge)), np.arange(len(edge))
    beside = np.maximum(np.abs(np.roll(steps, 1)), np.abs(np.roll(steps, -1)))
    for k in np.flatnonzero((np.abs(steps) > 2 * beside + THINNED * depth) & (np.abs(steps) < BREAK * depth)).tolist():
        ramp = np.interp(places, (k - GRADUALLY * len(edge), k + GRADUALLY * len(edge)), (0, 1))
        edge = edge + steps[k] * (ramp - (places > k))
    return edge


def _believed(top: Top, *, is_drawn: bool) -> float:
    """The share of the depth by which a section's top may move the rail."""
    return AT_THE_TOP if is_drawn or top.is_doubtful else np.inf


def bulwark_under(rail: Floats, lines: list[Floats], x: Floats, depth: float, half_breadth: float) -> Bulwark | None:
    """The bulwark under a rail, if there is one.

    A bulwark stands where a line runs a little below the rail. Of several decks, the highest closes the hull.
    """
    highest = min(HIGHEST, LARGEST_SHARE * depth)
    values = table_of(lines, x).values
    gaps = rail - values
    is_under = (gaps > LOWEST) & (gaps < highest)
    is_a_deck = [_runs_along(gap[under], len(x)) for gap, under in zip(gaps, is_under, strict=True)]
    values, is_under = values[is_a_deck], is_under[is_a_deck]
    at_the_side = [not _is_a_crown(row, values, half_breadth) for row in values]
    values, is_under = values[at_the_side], is_under[at_the_side]
    if is_under.any(axis=0).mean() < ALL_BULWARKS:
        return None
    below = np.where(values < rail - LOWEST, values, -np.inf).max(axis=0)
    is_there = np.asarray(is_under.any(axis=0))
    drawn = np.flatnonzero(is_there)
    for start, stop in pairwise(drawn.tolist()):
        if x[stop] - x[start] < FASHION_PLATE * highest:
            is_there[start:stop] = np.isfinite(below[start:stop])
    # Towards a raked stem the rail reaches further than the deck.
    deck = np.where(is_there, below, rail)
    # Where a deck line is in pieces, or ends just before the rail does, it does not leap to the rail.
    around = np.lib.stride_tricks.sliding_window_view(np.pad(deck, BETWEEN_PIECES, mode="edge"), 2 * BETWEEN_PIECES + 1)
    middle = (np.count_nonzero(~np.isnan(around), axis=1) - 1) // 2  # NaN is sorted last.
    deck = np.where(np.isnan(deck), deck, np.sort(around, axis=1)[np.arange(len(deck)), middle])
    for end in (slice(None, drawn[0]), slice(drawn[-1] + 1, None)):
        if np.count_nonzero(~np.isnan(rail[end])) * (x[1] - x[0]) < FASHION_PLATE * highest:
            deck[end] = np.nan
    return Bulwark(deck, float((rail - deck)[is_there & ~np.isnan(rail)].max()), is_there)


def speaks_of_a_bulwark(page: Page, layers: Iterable[str]) -> bool:
    """Whether a text of the sheet, or one of some layers, speaks of a bulwark."""
    return bool(says(page.texts, BULWARK)) or any(is_named(layer, BULWARK) for layer in layers)


def on_a_bulwark(height: float, span: tuple[float, float], *, is_cut: bool) -> Finding:
    """The finding on a line that runs a height below the rail, between two x."""
    where = f"{height:.2f} m below the tops of the sections, from x = {span[0]:.4g} to {span[1]:.4g} m"
    if is_cut:
        message = (
            f"A deck line runs {where}. The part above it was taken as a bulwark and left out. "
            "To keep it, give --no-bulwarks."
        )
        return Finding("bulwark", "note", message)
    message = (
        f"A line runs {where}. It may be the deck, but the hull was taken as watertight up to the tops. "
        "If the sections end in a bulwark, give --bulwarks; if not, give --no-bulwarks."
    )
    return Finding("bulwark", "warning", message)


def _runs_along(gaps: Floats, count: int) -> bool:
    if len(gaps) < SHORTEST * count:
        return False
    low, middle, high = np.quantile(gaps, [0.15, 0.5, 0.85])
    return bool(high - low < PARALLEL * middle)


def _is_a_crown(row: Floats, values: Floats, half_breadth: float) -> bool:
    """Whether a line is the deck at the centre, which runs just above another."""
    rise = row - values
    is_shared = ~np.isnan(rise)
    is_just_above = ((rise > -LOWEST / 10) & (rise < CAMBER * half_breadth)).sum(axis=1) > MOSTLY_ABOVE * is_shared.sum(
        axis=1
    )
    is_apart = np.where(is_shared, rise, 0).max(axis=1) > LOWEST / 2
    return bool((is_just_above & is_apart & (2 * is_shared.sum(axis=1) > np.count_nonzero(~np.isnan(row)))).any())


def crown_over(deck: Floats, lines: list[Floats], x: Floats, half_breadth: float) -> float:
    """The camber that the profile shows: a line above the deck edge amidships, which comes down to it at the bow."""
    rises = table_of(lines, x).values - deck
    middle = slice(2 * len(x) // 5, 3 * len(x) // 5)
    for rise in rises:
        amidships = rise[middle][~np.isnan(rise[middle])]
        beside = rise[rise > -CAMBER * half_breadth]  # It goes on under a poop.
        is_a_camber = len(amidships) and amidships.min() > CAMBER / 20 * half_breadth
        if (
            is_a_camber
            and beside.max() < CAMBER * half_breadth
            and -4 * ON_THE_EDGE * half_breadth < beside.min() < NARROWING * beside.max()
        ):
            return float(amidships.max())
    return 0.0


def humps_in_the_gaps(rail: Floats, deck: Floats, depth: float) -> Ints:
    """The places with no drawn line at which the deck leaves the straight way between the two sides of the gap."""
    is_near_a_gap = np.convolve(np.isnan(rail), np.ones(4 * BETWEEN_PIECES + 1), "same") > 0
    clear, places = np.flatnonzero(~is_near_a_gap & ~np.isnan(deck)), np.arange(len(deck))
    if not len(clear):
        return clear
    straight = np.interp(places, clear, deck[clear], left=np.nan, right=np.nan)
    return np.flatnonzero(np.isnan(rail) & (np.abs(deck - straight) > BREAK * depth))


def breaks_in(deck: Floats, depth: float) -> Ints:
    """The places at which the deck steps, as at a poop."""
    return np.flatnonzero(np.abs(np.diff(deck)) > BREAK * depth) + 1


def polylines_of(x: Floats, edge: Floats, depth: float) -> list[Floats]:
    """An edge as it is drawn, without the samples that add nothing."""
    return [simplified(line, THINNED * depth) for line in stretches_of(x, edge)]
