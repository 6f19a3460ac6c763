"""Sections that are not drawn, made from the waterlines that pass there.

In a bay each waterline runs from the inner section to the outer one, or to the profile. Its shape, as a share of its
own length and breadth, is known at the drawn heights and changes evenly between them. A section that is made so has
the features of its neighbours, and lies on every drawn waterline.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Bools, Floats
from hullgeom.geometry.wireframe.polylines import (
    corners_of,
    crossings_at_levels,
    crossings_of,
    resampled,
    segments_of,
    simplified,
)
from hullgeom.geometry.wireframe.wires import Level

# A section is worked out at so many heights, and then thinned to within this share of its size.
HEIGHTS, THINNED = 120, 3e-4
# A waterline's shape is kept at these shares of its length, which crowd at its end, where it turns most.
SHARES = np.sin(np.linspace(0, np.pi / 2, 49))
# A waterline belongs to a bay if it ends within this share of the bay's depth of where the profile does.
ENDS_THERE = 0.08
# A waterline that changes by less than this share of the half-breadth along a bay has no shape to speak of.
UNCHANGING = 0.03
# A waterline that ends with this share of its breadth ends at a transom.
BLUNT = 0.25
# A waterline swells by at most so many times its breadth, so that no wing grows from a keel.
SWELLS = 3.0
# A section has a knuckle where it turns by so many radians.
KNUCKLE = 0.25
# A section's flare is that of the last of so many parts of its girth. It is carried upward at no more than this slope.
TOPSIDE_PARTS, MOST_FLARE = 40, 1.0


class Boundary(NamedTuple):
    """A drawn section."""

    x: float
    lines: list[Floats]

    @property
    def has_a_chine(self) -> bool:
        """Whether the section has a knuckle above its keel. That would rise or fall in a bay, across the waterlines."""
        return any(
            (line[corners_of(line, KNUCKLE), 1] > line[0, 1] + np.ptp(line[:, 1]) / 20).any()
            for line in self.lines[-1:]
        )


class _Bulge(NamedTuple):
    """How far a waterline lies outside the straight line between its ends, as a share of its change in breadth.

    `swell` is how far it widens before it closes, as over a bulb.
    """

    z: float
    fullness: Floats
    swell: Floats


def half_breadths(lines: list[Floats], heights: Floats) -> Floats:
    """The outermost y of a section at each height. Above an open top it keeps its flare, as the sheer rises."""
    start, end = segments_of(lines).swapaxes(0, 1)
    rise = end[:, 1] - start[:, 1]
    share = (heights[:, None] - start[:, 1]) / np.where(rise == 0, np.nan, rise)
    found = np.where((share >= 0) & (share <= 1), start[:, 0] + share * (end[:, 0] - start[:, 0]), 0).max(axis=1)
    y, z = lines[-1][-1]
    run, climb = lines[-1][-1] - resampled(lines[-1], TOPSIDE_PARTS + 1)[-2]
    flare = min(run / climb, MOST_FLARE) if min(y, run, climb) > 0 else 0.0
    return np.asarray(np.where(heights > z, np.maximum(found, y + flare * (heights - z)), found))


class Bay:
    """The hull from one section outward, to the next one or to its end. `sense` is 1 towards the bow."""

    def __init__(
        self, inner: Boundary, outer: Boundary | None, sense: int, profile: list[Floats], waterlines: list[Level]
    ) -> None:
        self._inner, self._outer, self._sense, self._profile = inner, outer, sense, profile
        points = np.concatenate(inner.lines)
        self._half_breadth, self._size = float(points[:, 0].max()), float(np.ptp(points, axis=0).max())
        levels = sorted({z for z, _ in waterlines})
        shapes = (self._shape(z, [line for level, line in waterlines if level == z]) for z in levels)
        self._shapes = [shape for shape in shapes if shape is not None]

    @property
    def has_waterlines(self) -> bool:
        """Whether any waterline runs through the bay."""
        return bool(self._shapes)

    @property
    def levels(self) -> list[float]:
        """The heights of the waterlines that run through the bay."""
        return [shape.z for shape in self._shapes]

    def is_blunt(self, low: float, high: float) -> bool:
        """Whether most of the waterlines between two heights end with a breadth."""
        ends = [shape.fullness[-1] for shape in self._shapes if low <= shape.z <= high]
        return bool(ends) and bool(np.median(ends) > BLUNT)

    def _lengths(self, heights: Floats) -> Floats:
        """How far each waterline runs from the inner section. It is zero where that has no breadth."""
        whole = np.inf if self._outer is None else abs(self._outer.x - self._inner.x)
        lengths = np.full(len(heights), whole)
        if self._profile:
            start, end = segments_of(self._profile).swapaxes(0, 1)
            rise = end[:, 1] - start[:, 1]
            top = max(start[:, 1].max(), end[:, 1].max())
            share = (np.minimum(heights, top - 1e-9 * self._size)[:, None] - start[:, 1]) / np.where(
                rise == 0, np.nan, rise
            )
            runs = (start[:, 0] + share * (end[:, 0] - start[:, 0]) - self._inner.x) * self._sense
            lengths = np.minimum(np.where((share >= 0) & (share <= 1) & (runs > 0), runs, np.inf).min(axis=1), whole)
        if self._outer is not None:
            lengths[half_breadths(self._outer.lines, heights) > 0] = whole
        return np.where(np.isfinite(lengths) & (half_breadths(self._inner.lines, heights) > 0), lengths, 0)

    def _ends(self, heights: Floats) -> tuple[Floats, Floats, Floats]:
        """The half-breadths at the two ends, and what a waterline's fullness is a share of."""
        inner = half_breadths(self._inner.lines, heights)
        outer = np.zeros(len(heights)) if self._outer is None else half_breadths(self._outer.lines, heights)
        return inner, outer, np.hypot(inner - outer, np.minimum(UNCHANGING * self._half_breadth, outer))

    def _shape(self, z: float, lines: list[Floats]) -> _Bulge | None:
        """The shape of the waterline at a height, or None if it does not run through the bay.

        The drawn waterline is stretched to the profile, and moved to meet the sections.
        """
        (length,), ((inner,), (outer,), (change,)) = self._lengths(np.array([z])), self._ends(np.array([z]))
        if length <= 0:
            return None
        runs = (np.concatenate(lines)[:, 0] - self._inner.x) * self._sense
        if outer == 0:
            if abs(runs.max() - length) > ENDS_THERE * self._size + length / 5 or runs.max() <= 0:
                return None
            length = runs.max() - 1e-4 * self._size
        x = self._inner.x + self._sense * SHARES * length
        drawn = np.full(len(x), -np.inf)
        for line in lines:
            np.maximum.at(drawn, *crossings_at_levels(line, 0, x, 1e-3 * self._size))
        is_drawn = np.isfinite(drawn)
        if is_drawn.mean() < 0.8:
            return None
        drawn = np.interp(SHARES, SHARES[is_drawn], drawn[is_drawn])
        if outer == 0 and drawn[-1] < BLUNT * drawn[0]:
            drawn[-1] = 0
        if outer:
            chord = drawn[0] * (1 - SHARES) + drawn[-1] * SHARES
            return _Bulge(z, (drawn - chord) / max(change, abs(drawn[0] - drawn[-1])), np.zeros(len(SHARES)))
        swell = np.maximum(drawn - drawn[0], 0)
        return _Bulge(z, (drawn - swell - drawn[0] * (1 - SHARES)) / max(drawn[0], inner / 2), swell)

    def _between_the_levels(self, rows: list[Floats], shares: Floats, heights: Floats) -> Floats:
        levels = self.levels
        at_the_levels = np.array([np.interp(shares, SHARES, row) for row in rows])
        return np.array([np.interp(z, levels, column) for z, column in zip(heights, at_the_levels.T, strict=True)])

    def half_breadths_at(self, shares: Floats, heights: Floats) -> Floats:
        """The half-breadths at a share of each waterline's length."""
        inner, outer, change = self._ends(heights)
        fullness = self._between_the_levels([shape.fullness for shape in self._shapes], shares, heights)
        swell = self._between_the_levels([shape.swell for shape in self._shapes], shares, heights)
        outermost = np.concatenate([inner, outer, [self._half_breadth]]).max()
        values: Floats = (inner * (1 - shares) + outer * shares + fullness * change).clip(0, outermost)
        values += np.minimum(swell, SWELLS * inner)
        return values

    def section(self, x: float, deck: Floats) -> list[Floats]:
        """The curves at x, from the keel up. `deck` is the deck edge (y, z) there, whose y may be NaN."""
        sections = self._inner.lines + ([] if self._outer is None else self._outer.lines)
        keel = min(line[:, 1].min() for line in [*sections, *self._profile]) + 1e-7 * self._size
        near = 2 * THINNED * self._size
        edges = crossings_of(self._profile, 0, x)
        edges = np.unique([keel, *edges[(edges > keel + near) & (edges < deck[1] - near)], deck[1]])
        lines = []
        for low, high in pairwise(edges.tolist()):
            heights = low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, HEIGHTS)[1:-1])) / 2
            turns = np.concatenate([line[corners_of(line, KNUCKLE), 1] for line in sections])
            heights = np.union1d(heights, turns[(turns > low + near) & (turns < high - near)])
            lengths = self._lengths(heights)
            is_hull = lengths > abs(x - self._inner.x)
            if is_hull.mean() > 0.5 and high - low > 10 * near:
                shares = abs(x - self._inner.x) / lengths[is_hull]
                lines.append(self._curve(shares, heights[is_hull], (low, high), is_hull, deck))
        return [line for line in lines if line[:, 0].max() > 10 * near]

    def _curve(
        self, shares: Floats, heights: Floats, span: tuple[float, float], is_hull: Bools, deck: Floats
    ) -> Floats:
        """One lobe, from the centreline to the centreline or to the deck edge."""
        y = self.half_breadths_at(shares, heights)
        low = span[0] if is_hull[0] else heights[0]
        heights = np.append(low, heights[1:])
        if span[1] < deck[1] or not is_hull[-1]:
            return simplified(
                np.column_stack([[0, *y, 0], [low, *heights, span[1] if is_hull[-1] else heights[-1]]]),
                THINNED * self._size,
            )
        heights[-1] = deck[1]
        if not np.isnan(deck[0]):
            below = [shape.z for shape in self._shapes if low < shape.z < deck[1] - (deck[1] - low) / 5]
            fade = np.interp(heights, (max(below, default=low), deck[1]), (0, 1))
            y = y * (1 + fade * (deck[0] / y[-1] - 1)) if y[-1] > deck[0] / 2 else y + fade * (deck[0] - y[-1])
        return simplified(np.column_stack([[0, *y], [low, *heights]]), THINNED * self._size)
