"""Which bodies lie inside others, and which overlap or touch.

Only a union of two bodies can tell for sure, and that is slow. So it is made only where the answer could matter.
"""

from collections.abc import Collection
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.mesh.booleans import box
from hullgeom.geometry.mesh.solid import OVERLAP_BY_ROUNDING

# A body with all but this share of its volume in another is inside it. Two skins' added decks may differ that much.
STICKS_OUT = 1e-4
# A body with so many triangles, and so many times as many as its neighbour, is cut down to the neighbour's box.
MANY_TRIANGLES, FAR_MORE = 5000, 4
# That box is widened by this share of its length, so that the cut does not touch the neighbour.
MARGIN = 1e-3


class _Meeting(NamedTuple):
    is_inside: bool
    is_joined: bool


class Neighbours:
    """Solids by their numbers, the pairs of them whose boxes meet, and the low and the high corner of each box."""

    def __init__(self, solids: dict[int, Any], pairs: Ints, low: Floats, high: Floats) -> None:
        self._solids, self._low, self._high = solids, low, high
        self._volumes = volumes = {k: solid.volume() for k, solid in solids.items()}
        self._areas = {k: solid.surface_area() for k, solid in solids.items()}
        larger_first = (self._larger_first(*pair) for pair in pairs.tolist())
        self._pairs = sorted(larger_first, key=lambda pair: -volumes[pair[0]])
        self._meetings: dict[tuple[int, int], _Meeting] = {}

    def inner_bodies(self) -> dict[int, float]:
        """The bodies that lie inside another, each with its share of that one's volume."""
        inner: dict[int, float] = {}
        for large, small in self._pairs:
            if large in inner or small in inner or not self._is_in_the_box(large, small):
                continue
            if self._meeting(large, small).is_inside:
                inner[small] = self._volumes[small] / self._volumes[large]
        return inner

    def links(self, left_out: Collection[int], known: list[tuple[int, int]]) -> Ints:
        """Enough pairs that overlap or touch to connect all bodies that do, together with the `known` links.

        The first is that of the largest body which overlaps or touches another.
        """
        pairs = [(large, small) for large, small in self._pairs if large not in left_out and small not in left_out]
        first = islice((pair for pair in pairs if self._meeting(*pair).is_joined), 1)
        links, group = [*first, *known], np.arange(len(self._low))
        for one, other in links:
            group[group == group[other]] = group[one]
        # Pairs of few triangles are tried first, and may link those of many.
        for large, small in sorted(pairs, key=lambda pair: sum(self._solids[k].num_tri() for k in pair)):
            if group[large] != group[small] and self._meeting(large, small).is_joined:
                links.append((large, small))
                group[group == group[small]] = group[large]
        return np.array(links, dtype=np.int64).reshape(-1, 2)

    def are_joined(self, one: int, other: int) -> bool:
        """Whether two bodies overlap or touch."""
        return self._meeting(*self._larger_first(min(one, other), max(one, other))).is_joined

    def _larger_first(self, one: int, other: int) -> tuple[int, int]:
        return (other, one) if self._volumes[other] > self._volumes[one] else (one, other)

    def _is_in_the_box(self, large: int, small: int) -> bool:
        """Whether enough of the small body is in the large one's box for it to be inside that body."""
        least = (1 - 2 * STICKS_OUT) * self._volumes[small]  # Twice the share leaves rounding no say.
        low, high = self._low[large], self._high[large]
        sides = np.minimum(high, self._high[small]) - np.maximum(low, self._low[small])
        return bool(sides.clip(0).prod() >= least and (self._solids[small] ^ box(low, high)).volume() >= least)

    def _beside(self, body: int, other: int) -> Any:
        """A body, or only its part near the other, if cutting that out is quicker than uniting all of it."""
        solid = self._solids[body]
        if solid.num_tri() < max(MANY_TRIANGLES, FAR_MORE * self._solids[other].num_tri()):
            return solid
        margin = MARGIN * (self._high[other] - self._low[other]).max()
        return solid ^ box(self._low[other] - margin, self._high[other] + margin)

    def _meeting(self, large: int, small: int) -> _Meeting:
        if (large, small) not in self._meetings:
            one, other = self._beside(large, small), self._beside(small, large)
            union = one + other
            common = one.volume() + other.volume() - union.volume()
            contact = one.surface_area() + other.surface_area() - union.surface_area()
            area = self._areas[large] + self._areas[small] - contact
            self._meetings[large, small] = _Meeting(
                is_inside=common >= (1 - STICKS_OUT) * self._volumes[small],
                is_joined=common > OVERLAP_BY_ROUNDING * self._volumes[small] or contact > OVERLAP_BY_ROUNDING * area,
            )
        return self._meetings[large, small]
