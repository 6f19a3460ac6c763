"""The hull beyond its end sections: the profile, and sections made of the waterlines and the buttocks there."""

from itertools import pairwise

import numpy as np

from hullgeom.arguments import Floats
from hullgeom.geometry.lines import KNUCKLE, SMOOTH, UNMARKED, Guide, Section
from hullgeom.geometry.wires.points import marked
from hullgeom.geometry.wires.polylines import beyond, crossings_of, distances, girths
from hullgeom.geometry.wires.wireframe import Wireframe

# A buttock within this share of the half-breadth from the centreplane is the profile.
CENTRAL = 0.01
# The profile is taken over this share of the length from each end, and followed within this share of the depth.
END_PART, FOLLOWED = 0.3, 3e-4
# The head of the stem or the stern is where the distance outward plus so many times the height is greatest.
RISE = 1.5
# A profile must come within this share of the depth of a section's keel, or of the baseline.
MEETS = 0.03
# Two lobes touch if they are within this share of the depth.
NECK = 2e-3
# As shares of the length: an overhang below the first needs no section; waterlines are read the second short of a
# transom; and they end at the same one if they do within the third.
SHORT, INSIDE, TOGETHER = 0.004, 5e-5, 1e-3
# A waterline that ends with this share of the greatest half-breadth ends at a transom.
BLUNT = 0.1
# Where in an overhang sections are made, if it runs out and if it ends at a transom.
PLACES, UP_TO_A_TRANSOM = (0.45, 0.8), (0.5, 1.0)
FEWEST_POINTS = 3
# Points are put in order by their height plus this share of their half-breadth, which sorts a flat bottom too.
LEAN = 0.02


class End:
    """One end of a side. `sense` is 1 for the bow and -1 for the stern."""

    def __init__(self, name: str, wires: Wireframe, sense: int) -> None:
        self._name, self._wires, self._sense = name, wires, sense
        low, high = wires.extent()
        self._length, self._half_breadth, self._depth = high[0] - low[0], high[1], high[2] - low[2]
        self._keel = low[2]
        self._x = max(wires.sections, key=lambda x: x * sense)
        self._transom = self._find_transom()
        self.profile = drawn if (drawn := self._find_profile()) is not None else self._through_the_waterlines()

    @property
    def reach(self) -> float:
        """The x at which the hull ends."""
        if self._transom is not None:
            return self._transom
        lines = [line for _, line in self._wires.waterlines] if self.profile is None else [self.profile]
        return self._sense * max([self._x * self._sense, *(float((line[:, 0] * self._sense).max()) for line in lines)])

    def guide(self) -> Guide | None:
        """The profile, for the loft."""
        if self.profile is None:
            return None
        points, marks = marked(self.profile, FOLLOWED * self._depth, is_exact=self._wires.is_exact)
        # Where a bulb just touches the bow above it, the profile must reach that station, or neither would meet it.
        for below, above in pairwise(self._wires.sections[self._x]):
            neck = np.array([self._x, (below[-1, 1] + above[0, 1]) / 2])
            k = int(np.abs(points - neck).max(axis=1).argmin())
            if (
                above[0, 1] - below[-1, 1] < NECK * self._depth > distances(neck[None], [points])[0]
                and 0 < k < len(points) - 1
            ):
                points[k] = neck
        return Guide(self._name, np.insert(points, 1, 0, axis=1), marks)

    def sections(self, deck_edge: Guide | None) -> list[Section]:
        """Sections in the overhang, where enough curves pass."""
        overhang = self.reach - self._x
        if abs(overhang) < SHORT * self._length or self._wires.sections[self._x][-1][-1, 0] == 0:
            return []
        shares: tuple[float, ...] = PLACES if self._transom is None else UP_TO_A_TRANSOM
        shares = shares[-1:] if abs(overhang) < 4 * SHORT * self._length else shares
        made = (self._section(self.reach - (1 - share) * overhang, deck_edge) for share in shares)
        return [section for section in made if section is not None]

    def _find_transom(self) -> float | None:
        """The x of an upright transom, at which the longest waterlines end together with a breadth."""
        lines = [line for _, line in self._wires.waterlines]
        furthest = max((float((line[:, 0] * self._sense).max()) for line in lines), default=-np.inf)
        if furthest < self._x * self._sense - TOGETHER * self._length:
            return None
        longest = [line for line in lines if (line[:, 0] * self._sense).max() > furthest - TOGETHER * self._length]
        x = self._sense * min(float((line[:, 0] * self._sense).max()) for line in longest)
        widths = [crossings_of([line], 0, x - self._sense * INSIDE * self._length).max(initial=0) for line in longest]
        if sum(width > BLUNT * self._half_breadth for width in widths) < max(2, len(longest) / 2):
            return None
        return x if (x - self._x) * self._sense > SHORT * self._length else self._x

    def _find_profile(self) -> Floats | None:
        """From the keel of an inner section outward and up to the head, or on round a deck that the sections have."""
        sense, sections = self._sense, self._wires.sections
        inner = min(sections, key=lambda x: abs(x - self._x + sense * END_PART * self._length))
        central = [line for y, line in self._wires.buttocks if abs(y) < CENTRAL * self._half_breadth]
        keels = np.array([(x, own[0][0, 1]) for x, own in sections.items()])
        parts = [
            part
            for line in central
            for part in beyond(line, 0, inner, sense)
            if np.ptp(part[:, 1]) > FOLLOWED * self._depth
            and min(distances(keels, [part]).min(), part[:, 1].min() - self._keel) < MEETS * self._depth
        ]
        if not parts:
            return None
        line = max(parts, key=lambda part: girths(part)[-1])
        progress = line @ (sense, RISE)
        line, progress = (line, progress) if progress[0] <= progress[-1] else (line[::-1], progress[::-1])
        if sections[self._x][-1][-1, 0] > 0 or sections[inner][-1][-1, 0] > 0:
            line = line[: progress.argmax() + 1]
        if self._transom is not None and len(line) > 1:
            short = self._transom - sense * INSIDE * self._length
            line = [*beyond(line, 0, short, -sense), line[:1]][0]
            line = np.where(line == (short, np.nan), self._transom, line)
        return line if len(line) > 1 else None

    def _through_the_waterlines(self) -> Floats | None:
        """Where no profile is drawn, one through the ends of the waterlines that close past the end section."""
        last, ends = self._wires.sections[self._x], {}
        for z, line in self._wires.waterlines:
            x, y = line[(line[:, 0] * self._sense).argmax()]
            if (x - self._x) * self._sense > INSIDE * self._length and y < BLUNT * self._half_breadth / 2:
                ends[z] = x
        if self._transom is not None or len(last) > 1 or len(ends) < FEWEST_POINTS or not last[0][-1, 0]:
            return None
        (_, keel), (_, top) = last[0][[0, -1]]
        points = np.array([(x, z) for z, x in sorted(ends.items()) if keel < z < top]).reshape(-1, 2)
        if len(points) < 2:
            return None
        (low, next_low), (next_high, high) = points[:2], points[-2:]
        foot = low + (low - next_low) * (low[1] - keel) / (next_low[1] - low[1])
        head = high + (high - next_high) * (top - high[1]) / (high[1] - next_high[1])
        has_a_heel = abs(foot[0] - low[0]) < abs(low[0] - self._x) / 4
        return np.vstack([(self._x, keel), *[foot] * int(has_a_heel), points, head])

    def _section(self, x: float, deck_edge: Guide | None) -> Section | None:
        at = x - self._sense * INSIDE * self._length * (x == self._transom)
        wires, near = self._wires, INSIDE * self._length
        widest: dict[float, float] = {}
        for z, line in wires.waterlines:
            widest[z] = max(widest.get(z, 0.0), crossings_of([line], 0, at).max(initial=0))
        across = [(y, z) for z, y in widest.items() if y > 0]
        upright = [
            (y, z)
            for y, line in wires.buttocks
            if y > CENTRAL * self._half_breadth
            for z in crossings_of([line], 0, at)
        ]
        points = np.array([*across, *upright]).reshape(-1, 2)
        points = points[np.argsort(points @ (LEAN, 1))]
        if len(points) < FEWEST_POINTS:
            return None
        heights = crossings_of([] if self.profile is None else [self.profile], 0, at, 2 * near)
        heights = heights[np.diff(heights, prepend=-np.inf) > near]
        if not len(heights):
            if x != self._transom:
                return None
            heights = np.array([min(wires.sections[self._x][0][0, 1], points[0, 1])])
        top = self._top(x, across, deck_edge)
        rows = []
        for low, high in zip(heights[::2], [*heights[1::2], None], strict=False):
            end = top if high is None else np.array([0, high])
            own = points[(points[:, 1] >= low - near) & (points[:, 1] < end[1] - 10 * near)]
            if end[1] <= low or (not len(own) and not end[0]):
                return None
            rows += [(0, low), *np.maximum(own, (0, low)), end]
        shell = np.array(rows, dtype=float)
        shell = shell[
            np.concatenate([[True], np.abs(np.diff(shell, axis=0)).max(axis=1) > 10 * near]) | (shell[:, 0] == 0)
        ]
        is_polygon = len(own := wires.sections[self._x][-1]) < 8 and KNUCKLE in marked(own, near)[1]
        return Section(x, shell, np.full(len(shell), UNMARKED if is_polygon else SMOOTH))

    def _top(self, x: float, across: list[tuple[float, float]], deck_edge: Guide | None) -> Floats:
        """The deck edge: as drawn, or as far outside the highest waterline as at the end section."""
        last = self._wires.sections[self._x]
        y, z = last[-1][-1]
        share = (x - self._x) / (self.reach - self._x)
        if (
            deck_edge is not None
            and deck_edge.points[0, 0] - SHORT * self._length <= x <= deck_edge.points[-1, 0] + SHORT * self._length
        ):
            drawn, z = (np.interp(x, deck_edge.points[:, 0], deck_edge.points[:, k]) for k in (1, 2))
            if not np.isnan(drawn):
                return np.array([drawn, z])
        wide, high = max(((y, z) for y, z in across), key=lambda point: point[1], default=(0.0, -np.inf))
        highest = max(level for level, _ in self._wires.waterlines) if across else np.inf
        there = crossings_of(last, 1, high, MEETS * self._depth) if high == highest else np.empty(0)
        if len(there) and (self._transom is not None or there[-1] > y / 2):
            return np.array([wide * y / max(there[-1], 1e-9), z])
        return np.array([y * (1 if self._transom is not None else 1 - share**1.5), z])
