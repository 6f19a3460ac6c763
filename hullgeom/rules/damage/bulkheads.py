"""Which spaces a damage can open together, where a rule holds it between main bulkheads.

`ends` are the least and the greatest x of each space within the damage's penetration, and NaN for one that it does not
reach. So a recess that lies further inboard, or higher, is no step.
"""

import numpy as np

from hullgeom.core.arrays import Bools, Floats
from hullgeom.ship.zones import LARGEST_RECESS, RECESS, are_short, lies_in
from hullgeom.stability.reach import SAME

Span = tuple[int, int]  # The first compartment, and the one after the last.


class Bulkheads:
    """The main bulkheads as one kind of damage meets them.

    Attributes:
        steps: The length of the step or the recess in each bulkhead, from aft.
    """

    def __init__(self, zones: Floats, ends: Floats) -> None:
        self._zones, self._ends = zones, ends
        reached = ends[~np.isnan(ends[:, 0])]
        inner = [self._faces_of(number, reached) for number in range(1, len(zones) - 1)]
        self._faces = np.array([(zones[0], zones[0]), *inner, (zones[-1], zones[-1])])
        self.steps: Floats = np.diff(self._faces[1:-1]).ravel()

    def _faces_of(self, number: int, ends: Floats) -> tuple[float, float]:
        """The aftmost and the foremost x of a bulkhead: between them, the spaces on its two sides overlap."""
        behind, x, ahead = self._zones[number - 1 : number + 2]
        # A tank that runs the length of both compartments passes the bulkhead, and makes no step in it.
        passes = (ends[:, 0] < behind + RECESS * (x - behind)) & (ends[:, 1] > ahead - RECESS * (ahead - x))
        is_aft = ends.mean(axis=1) < x
        aftmost, foremost = (
            ends[~is_aft & ~passes, 0].min(initial=np.inf),
            ends[is_aft & ~passes, 1].max(initial=-np.inf),
        )
        return (aftmost, foremost) if aftmost < foremost else (x, x)

    def groups(self, run: float, is_stepped: Bools, count: int = 1) -> list[Bools]:
        """The spaces of each `count` adjacent compartments, and of the two beside each bulkhead that `is_stepped`."""
        singles = self._compartments(run)
        spans = set(singles)
        for _ in range(count - 1):
            spans |= {(first, end) for first, middle in spans for start, end in singles if start == middle}
        return self._spaces_in(spans | _across(singles, is_stepped))

    def groups_across(self, run: float, is_stepped: Bools) -> list[Bools]:
        """The spaces of only the two compartments beside each bulkhead that `is_stepped`."""
        return self._spaces_in(_across(self._compartments(run), is_stepped))

    def _spaces_in(self, spans: set[Span]) -> list[Bools]:
        inside = np.array([self._zones_of(ends) for ends in self._ends])
        return [inside[:, first:end].sum(axis=1) > 0 for first, end in sorted(spans)]

    def _compartments(self, run: float) -> set[Span]:
        """The spans that count as one compartment.

        Of two bulkheads that stand closer than the damage is long, either may be the one that does not count.
        """
        aft, fore = self._faces[:-1, 1], self._faces[1:, 0]
        spans = {(first, first + 1) for first in range(len(aft))}
        for short in np.flatnonzero(are_short(fore - aft, run - SAME)).tolist():
            first, last = short, short
            while last < len(aft) - 1 and fore[last] - aft[short] < run - SAME:
                last += 1
            while first > 0 and fore[short] - aft[first] < run - SAME:
                first -= 1
            spans |= {(short, last + 1), (first, short + 1)}
        return spans

    def _zones_of(self, ends: Floats) -> Bools:
        """Which compartments a space lies in. A small space that lies in a step may be on either side of it."""
        if np.isnan(ends[0]):
            return np.zeros(len(self._zones) - 1, bool)
        with_steps = np.minimum(self._faces[1:, 1], ends[1]) - np.maximum(self._faces[:-1, 0], ends[0])
        inside: Bools = lies_in(ends, self._zones) | (with_steps > (1 - LARGEST_RECESS) * (ends[1] - ends[0]))
        return inside


def _across(compartments: set[Span], is_stepped: Bools) -> set[Span]:
    """Each compartment that ends at a stepped bulkhead, with the one beyond it."""
    stepped = set((np.flatnonzero(is_stepped) + 1).tolist())
    aftward = {(first - 1, end) for first, end in compartments if first in stepped}
    return aftward | {(first, end + 1) for first, end in compartments if end in stepped}
