"""A grid's offsets against each other, and against the particulars that its sheet states."""

from collections import defaultdict

import numpy as np

from hullgeom.converters.offsets.shaping import Offset
from hullgeom.converters.offsets.stated_figures import StatedLength
from hullgeom.core.findings import Finding

# As shares of the greatest half-breadth: how far a buttock may lie from the waterlines above and below it, and how
# near each other those must be to show where it lies.
BUTTOCK_MISSES, CLOSE_WATERLINES = 0.03, 0.25
# A buttock is somewhere else if more than this share of its points miss.
MOST_MISSING = 0.3
# A stated breadth may differ by this share from the table's, as over a shell or a fender.
SAME_BREADTH = 0.1


def stray_buttocks(offsets: list[Offset], counted: set[float]) -> set[float]:
    """The half-breadths of the buttocks that the waterlines contradict.

    One whose heading may only be its number must also be borne out by them.
    """
    waterlines: defaultdict[float, list[tuple[float, float]]] = defaultdict(list)
    for offset in offsets:
        if offset.line.kind == "waterline":
            waterlines[offset.x].append((offset.level, np.nan_to_num(offset.y)))
    widest = max((y for points in waterlines.values() for _, y in points), default=0.0)
    outside: defaultdict[float, list[bool]] = defaultdict(list)
    misses: defaultdict[float, list[float]] = defaultdict(list)
    for offset in offsets:
        if offset.line.kind != "buttock" or not widest or not waterlines[offset.x]:
            continue
        z, y = np.array(sorted(waterlines[offset.x])).T
        if z[0] < offset.z <= z[-1] and y[k := int(np.searchsorted(z, offset.z))] > 0:
            low, high = sorted(y[k - 1 : k + 1])
            outside[offset.level].append(max(low - offset.y, offset.y - high) > BUTTOCK_MISSES * widest)
            if high - low < CLOSE_WATERLINES * widest:
                misses[offset.level].append(abs(np.interp(offset.z, z, y) - offset.y))
    contradicted = {level for level, flags in outside.items() if sum(flags) > max(MOST_MISSING * len(flags), 1)}
    borne_out = {level for level, found in misses.items() if np.median(found) <= BUTTOCK_MISSES * widest}
    return contradicted | (counted - borne_out if widest else set())


def on_a_stated_breadth(name: str, half_breadth: float, stated: StatedLength | None) -> list[Finding]:
    """A warning if the sheet states another breadth than its offsets give."""
    if stated is None or abs(2 * half_breadth / stated.metres - 1) <= SAME_BREADTH:
        return []
    is_doubled = abs(half_breadth / stated.metres - 1) <= SAME_BREADTH
    remedy = (
        'If they are whole breadths, put the title "Full breadths" above them.'
        if is_doubled
        else "Check the stated breadth and the offsets."
    )
    message = (
        f"{name}, row {stated.row} states a breadth of {stated.metres:g} m, but the offsets make the hull "
        f"{2 * half_breadth:g} m wide. {remedy}"
    )
    return [Finding("units", "warning", message)]


def on_fractions(name: str, offsets: list[Offset]) -> list[Finding]:
    """A warning if the offsets of a long hull look like fractions of its half-breadth."""
    breadths = [offset.y for offset in offsets if offset.y > 0]
    is_long = np.ptp([offset.x for offset in offsets]) > 20
    if not is_long or max(breadths, default=0) != 1 or min(breadths) == 1:
        return []
    message = (
        f"{name}: the greatest half-breadth is exactly 1. "
        "If the offsets are fractions of the ship's half-breadth, multiply them by that half-breadth."
    )
    return [Finding("units", "warning", message)]


def on_the_keel(name: str, offsets: list[Offset]) -> list[Finding]:
    """A warning if the keel lies above the deck, or mostly above waterlines that have a breadth."""
    keels = {o.x: o.z for o in offsets if o.line.kind == "named" and "keel" in o.line.terms and not np.isnan(o.z)}
    decks = [o.z for o in offsets if o.line.is_a_deck and not np.isnan(o.z)]
    if not (keels and decks) or np.median([*keels.values()]) <= np.median(decks):
        wet = [o for o in offsets if o.line.kind == "waterline" and o.y > 0 and o.level > 0]
        if 2 * len({o.x for o in wet if o.level < keels.get(o.x, -np.inf)}) <= len(keels):
            return []
        message = (
            f"{name}: the keel's numbers were read as heights, but they lie above waterlines that have a breadth. "
            'If they are the half-breadths of the bottom, give them the heading "WL 0".'
        )
        return [Finding("table-layout", "warning", message)]
    message = (
        f"{name}: the keel lies above the deck, so the hull is upside down. "
        "If the heights are measured downward, give --up -z, and move the keel to z = 0 with --origin."
    )
    return [Finding("upside-down", "warning", message)]
