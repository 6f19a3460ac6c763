"""Which rows of a list are sums of others. A sum stands under its items, or over them as their heading.

The amounts alone prove little, since two tanks may hold as much as a third. So the name and the centre are asked too.
"""

from collections.abc import Sequence
from enum import IntEnum
from itertools import product
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats

# A sum that was typed or rounded agrees with its items within this share.
SUM_AGREES = 2e-3
# A row that is named as a group may be a stale sum if it is within this share of its neighbours' sum. Any row may be
# a carelessly placed sum if it is within so many metres of their centre.
NEARLY, NEAR = 0.1, 2.0
# A centre agrees with that of its items within so many metres, which allows for one decimal.
CENTRE_AGREES = 0.06
# Items whose heights differ by so many metres do not share their centre with another by chance.
TELLING = 0.5
# A row with a plain name is compared with so many neighbours.
NEIGHBOURS = 200
# Whether each scan runs downward. One upward finds headings, and the next the totals that those had spoilt.
DOWN_FIRST, UP_FIRST = (True, False, True), (False, True)


class Naming(IntEnum):
    """What a row's name says: nothing; that it may be a sum, as Lightship or no name does; or that it is one."""

    PLAIN = 0
    GROUP = 1
    TOTAL = 2


class Certainty(IntEnum):
    """How sure it is that a row is a sum."""

    UNLIKELY = 0
    POSSIBLE = 1
    LIKELY = 2
    SURE = 3


class Entry(NamedTuple):
    """A row's mass or area; its centre, with the height last and NaN for what it lacks; and its name's words."""

    naming: Naming
    amount: float
    centre: Sequence[float]
    words: frozenset[str] = frozenset()


class Sum(NamedTuple):
    """The numbers of the entries that a row may be the sum of, and whether it has their centre."""

    items: list[int]
    evidence: Certainty
    is_centred: bool

    @property
    def span(self) -> tuple[int, int]:
        """The first and the last of its items."""
        return min(self.items, default=-1), max(self.items, default=-1)


class Sums(NamedTuple):
    """The sums, and the items that may be sums, by the entries' numbers."""

    sums: dict[int, Sum]
    doubts: dict[int, Sum]


def sums_among(entries: Sequence[Entry]) -> Sums:
    """The entries that are sums of others, and those that may be.

    Where it is in doubt, the reading wins under which more rows that are named as sums add up, and one holds all.
    """
    named = {number for number, entry in enumerate(entries) if entry.naming > Naming.PLAIN}

    def support(found: Sums) -> tuple[int, bool]:
        totals = [
            total for number, total in found.sums.items() if number in named and total.evidence >= Certainty.LIKELY
        ]
        return len(totals), any(_holds_all(total, found, len(entries)) for total in totals)

    usual = _reading(entries, Certainty.LIKELY, DOWN_FIRST)
    if not named or support(usual) == (len(named), True):
        return usual
    doubted = product((Certainty.LIKELY, Certainty.POSSIBLE, Certainty.SURE), (DOWN_FIRST, UP_FIRST))
    return max((_reading(entries, enough, scans) for enough, scans in doubted), key=support)


def _holds_all(total: Sum, found: Sums, count: int) -> bool:
    return len(set(total.items) - found.sums.keys()) == count - len(found.sums)


def _reading(entries: Sequence[Entry], enough: Certainty, scans: Sequence[bool]) -> Sums:
    """The sums under one reading of the list.

    Each row that has enough evidence is taken for a sum, unless the sums found before it speak against that.
    """
    taken, doubts = _Taken(entries), dict[int, Sum]()
    for is_downward in scans:
        order, passed = [number for number in range(len(entries)) if number not in taken.sums], _Passed(entries)
        for number in order if is_downward else reversed(order):
            found = passed.summed_by(entries[number], is_downward=is_downward)
            if found is not None and found.evidence >= enough and taken.allows(number, found):
                taken.add(number, found)
                continue
            if found is not None:
                doubts[number] = found
            if entries[number].naming != Naming.TOTAL:
                passed.add(number)
    open_doubts = {k: found for k, found in doubts.items() if k not in taken.sums and taken.allows(k, found)}
    return Sums(taken.sums, open_doubts)


class _Taken:
    """The sums so far, with the span of each."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self.sums: dict[int, Sum] = {}
        self._entries, self._spans = entries, np.zeros((len(entries), 2), int)
        self._counted_by: dict[int, int] = {}

    def add(self, number: int, found: Sum) -> None:
        self._spans[len(self.sums)], self.sums[number] = found.span, found
        if found.evidence == Certainty.SURE:
            # A row that is lost in the rounding of a sum may be in it or not.
            least = 2 * SUM_AGREES * abs(self._entries[number].amount)
            self._counted_by |= {item: number for item in found.items if abs(self._entries[item].amount) > least}

    def allows(self, number: int, found: Sum) -> bool:
        """Whether the sums so far allow a row to be this sum.

        Groups lie one inside another or apart. And no row is a sum if a sure one counts both it and its items.
        """
        (first, last), (firsts, lasts) = found.span, self._spans[: len(self.sums)].T
        is_apart = (lasts < first) | (last < firsts)
        is_nested = ((firsts <= first) & (last <= lasts)) | ((first <= firsts) & (lasts <= last))
        if not (is_apart | is_nested).all():
            return False
        total = self._counted_by.get(number)
        return total is None or not set(found.items) <= set(self.sums[total].items)


class _Passed:
    """The items that a scan has passed, with their running sums."""

    def __init__(self, entries: Sequence[Entry]) -> None:
        self._entries, self._numbers, self._running = entries, list[int](), np.zeros(len(entries) + 1)
        self._amounts = np.array([entry.amount for entry in entries])
        self._centres = np.array([entry.centre for entry in entries])

    def add(self, number: int) -> None:
        count = len(self._numbers)
        self._running[count + 1] = self._running[count] + self._amounts[number]
        self._numbers.append(number)

    def summed_by(self, entry: Entry, *, is_downward: bool) -> Sum | None:
        """The run of items next to a row that comes closest to its amount, if that is close enough."""
        count = len(self._numbers)
        if not entry.amount:  # Such as the total of the free-surface moments.
            return Sum(self._numbers[:], Certainty.SURE, is_centred=True) if entry.naming == Naming.TOTAL else None
        first = max(count - NEIGHBOURS, 0) if entry.naming == Naming.PLAIN else 0
        misses = np.abs(self._running[count] - self._running[first:count] - entry.amount) / abs(entry.amount)
        if not len(misses) or misses.min() > (NEARLY if entry.naming == Naming.GROUP else SUM_AGREES):
            return None
        items = self._numbers[first + int(misses.argmin()) :]
        weighing = [number for number in items if self._amounts[number]]
        amounts, centres = self._amounts[weighing], self._centres[weighing]
        apart = np.nan_to_num(np.abs(amounts @ centres / amounts.sum() - entry.centre))
        is_centred = bool(apart.max() <= CENTRE_AGREES)
        # A coordinate of zero may stand for none.
        is_near = bool(apart[np.not_equal(entry.centre, 0)].max(initial=0) <= NEAR)
        if misses.min() > SUM_AGREES:
            return Sum(items, Certainty.UNLIKELY, is_centred) if len(weighing) > 1 and is_near else None
        if len(weighing) == 1 and entry.naming != Naming.TOTAL:
            # Two like items, as a pair of tanks is, have a word in common.
            is_alike = not entry.words or not entry.words.isdisjoint(self._entries[weighing[0]].words)
            is_heading = is_centred and (entry.naming == Naming.GROUP or not is_alike)
            return Sum(items, Certainty.POSSIBLE, is_centred) if is_heading else None
        if is_centred or entry.naming == Naming.TOTAL:
            return Sum(items, _evidence(entry, centres[:, -1], is_under=is_downward), is_centred)
        return Sum(items, Certainty.POSSIBLE, is_centred) if is_near or entry.naming == Naming.GROUP else None


def _evidence(entry: Entry, heights: Floats, *, is_under: bool) -> Certainty:
    """How sure it is that a row is a sum, if it has the amount and the centre of several items at these heights."""
    is_telling = np.ptp(heights) > TELLING or np.isnan(entry.centre).all()  # Without a centre it is no item.
    if entry.naming == Naming.PLAIN:
        return Certainty.LIKELY if is_telling else Certainty.POSSIBLE
    return Certainty.SURE if entry.naming == Naming.TOTAL or is_under or is_telling else Certainty.LIKELY
