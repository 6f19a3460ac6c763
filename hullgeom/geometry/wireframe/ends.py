"""The hull beyond its end sections: the profile, the transom, and sections that follow the waterlines there."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from hullgeom.core.arrays import Bools, Floats
from hullgeom.geometry.lines import Guide
from hullgeom.geometry.wireframe.bays import Bay, Boundary
from hullgeom.geometry.wireframe.chines import chine_section
from hullgeom.geometry.wireframe.points import CORNER, marked
from hullgeom.geometry.wireframe.polylines import (
    beyond,
    corners_of,
    crossings_of,
    distances,
    girths,
    is_straight,
    simplified,
    without_repeats,
)
from hullgeom.geometry.wireframe.wires import Wireframe

# A buttock within this share of the half-breadth from the centreplane is the profile.
CENTRAL = 0.01
# The profile is taken over this share of the length from each end, and followed within this share of the depth.
END_PART, FOLLOWED = 0.45, 3e-4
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
PLACES, UP_TO_A_TRANSOM = (0.35, 0.65, 0.85, 0.95), (0.5, 1.0)
# A transom is plane if its profile is straight within this share of its length.
PLANE = 0.01
FEWEST_ENDS = 3
# The outline of a raked transom is worked out at so many heights.
OUTLINE_POINTS = 40

Sections = dict[float, list[Floats]]


class End:
    """One end of a side. `sense` is 1 for the bow and -1 for the stern."""

    def __init__(self, name: str, wires: Wireframe, sense: int) -> None:
        self._name, self._wires, self._sense = name, wires, sense
        low, high = wires.extent()
        self._length, self._half_breadth, self._depth = high[0] - low[0], high[1], high[2] - low[2]
        self._keel = low[2]
        self._x = max(wires.sections, key=lambda x: x * sense)
        self._last = wires.sections[self._x]
        drawn = self._find_profile()
        self._upright = self._find_an_upright_transom(drawn)
        self.profile = self._through_the_waterlines() if drawn is None else drawn
        if self._upright is not None:
            self.profile = self._up_to_the_upright_transom()

    @property
    def reach(self) -> float:
        """The x at which the hull ends."""
        if self._upright is not None:
            return self._upright
        lines = [line for _, line in self._wires.waterlines] if self.profile is None else [self.profile]
        return self._sense * max([self._x * self._sense, *(float((line[:, 0] * self._sense).max()) for line in lines)])

    @cached_property
    def _bay(self) -> Bay | None:
        """The overhang, if waterlines run through it."""
        if self.profile is None or self._last[-1][-1, 0] == 0 or self.reach == self._x:
            return None
        profile = self.profile
        if self._upright is not None:
            profile = np.vstack(
                [profile, [(self._upright, profile[-1, 1]), (self._upright, profile[-1, 1] + 2 * self._depth)]]
            )
        bay = Bay(Boundary(self._x, self._last), None, self._sense, [profile], self._wires.waterlines)
        return bay if bay.has_waterlines else None

    @cached_property
    def _rake(self) -> Floats | None:
        """The foot and the top of a plane, raked transom that lies beyond the end section."""
        if self.profile is None or self._upright is not None or self._last[-1][-1, 0] == 0:
            return None
        line = simplified(self.profile, FOLLOWED * self._depth)
        face = line[corners_of(line, CORNER).max(initial=0) :]
        if not is_straight(face, PLANE) or ((face[:, 0] - self._x) * self._sense).min() < -TOGETHER * self._length:
            return None
        is_drawn = self._wires.transom is not None and self._sense < 0
        return face[[0, -1]] if is_drawn or (self._bay and self._bay.is_blunt(*face[[0, -1], 1])) else None

    @cached_property
    def _is_cut_off(self) -> bool:
        """Whether the waterlines end with a breadth on a profile that is no one plane, as at a collar or a platform."""
        if self._bay is None or self.profile is None or self._upright is not None or self._rake is not None:
            return False
        outermost = self.profile[(self.profile[:, 0] - self._x) * self._sense > abs(self.reach - self._x) * 0.9, 1]
        return self._bay.is_blunt(outermost.min(), outermost.max())

    def guide(self) -> Guide | None:
        """The profile, for the loft."""
        profile = self.profile
        if profile is not None and self._is_cut_off:
            profile = next(iter(beyond(profile, 0, self._x, -self._sense)), None)
        if profile is None:
            return None
        points, marks = marked(profile, FOLLOWED * self._depth, is_exact=self._wires.is_exact)
        if self._rake is not None:
            foot = int(np.abs(points - self._rake[0]).max(axis=1).argmin())
            points, marks = np.vstack([points[: foot + 1], points[-1]]), np.append(marks[: foot + 1], marks[-1])
            marks[foot] = max(marks.max(), 1)
        # Where a bulb just touches the bow above it, the profile must reach that station, or neither would meet it.
        for below, above in pairwise(self._last):
            neck = np.array([self._x, (below[-1, 1] + above[0, 1]) / 2])
            k = int(np.abs(points - neck).max(axis=1).argmin())
            touches = above[0, 1] - below[-1, 1] < NECK * self._depth > distances(neck[None], [points])[0]
            if touches and 0 < k < len(points) - 1:
                points[k] = neck
        return Guide(self._name, np.insert(points, 1, 0, axis=1), marks)

    def transom(self, deck_edge: Guide | None) -> Floats | None:
        """The outline (y, z) of a raked transom: as it is drawn, or else through the ends of the waterlines."""
        if self._rake is None:
            return None
        (_, foot), (x, top) = self._rake
        if self._wires.transom is not None and self._sense < 0:
            outline = self._wires.transom
            return next(iter(beyond(outline, 1, top + FOLLOWED * self._depth, -1)), outline)
        assert self._bay is not None
        heights = foot + (top - foot) * np.linspace(0, 1, OUTLINE_POINTS) ** 2
        drawn = np.array([z for z in self._bay.levels if foot + (top - foot) / 20 < z < top - (top - foot) / 20])
        if len(drawn) >= FEWEST_ENDS and not Boundary(self._x, self._last).has_a_chine:
            heights = np.array([foot, *drawn, top])
        else:
            heights = np.union1d(
                heights, [z for z in self._last[-1][corners_of(self._last[-1], CORNER), 1] if foot < z < top]
            )
        y = self._bay.half_breadths_at(np.ones(len(heights)), heights)
        y[0], y[-1] = 0, np.nan_to_num(self._deck_at(x, deck_edge)[0], nan=y[-1]) or y[-1]
        return simplified(np.column_stack([y, heights]), FOLLOWED * self._depth) if y[1:].all() else None

    def sections(self, deck_edge: Guide | None) -> Sections:
        """Sections in the overhang, where waterlines pass."""
        if self._bay is None or self.profile is None:
            return {}
        reach, shares = self.reach, np.array(PLACES)
        if self._rake is not None:
            reach, shares = min(self._rake[:, 0], key=lambda x: x * self._sense), np.array(UP_TO_A_TRANSOM[:1])
        elif self._upright is not None:
            shares = np.array(UP_TO_A_TRANSOM)
        elif self._is_cut_off:
            corners = (self.profile[corners_of(self.profile, CORNER), 0] - self._x) / (reach - self._x)
            shares = np.array([*PLACES, 1.0, *(corners - 0.02), *(corners + 0.02)])
            shares = np.sort(shares[(shares > 0.05) & (shares <= 1)])
            shares = shares[np.diff(shares, append=np.inf) > 0.03]
        overhang = reach - self._x
        if abs(overhang) < SHORT * self._length and self._upright is None:
            return {}
        if abs(overhang) < 4 * SHORT * self._length and not self._is_cut_off:
            shares = shares[-1:] if self._upright is not None else shares[1:2]
        sections = {}
        for x in (self._x + shares * overhang).tolist():
            inside = (
                x - self._sense * min(INSIDE * self._length, abs(overhang) / 10) if np.isclose(x, self.reach) else x
            )
            deck, last = self._deck_at(inside, deck_edge), Boundary(self._x, self._last)
            lines = [] if self._is_cut_off else chine_section(last, inside, self._wires, [self.profile], deck)
            if lines := lines or self._bay.section(inside, deck):
                sections[x] = lines
        return sections

    def _deck_at(self, x: float, deck_edge: Guide | None) -> Floats:
        """The deck edge (y, z): as it is drawn, or else from the end section's top to the head of the profile."""
        assert self.profile is not None
        if deck_edge is not None:
            along = deck_edge.points[:, 0]
            if along[0] - SHORT * self._length <= x <= along[-1] + SHORT * self._length:
                return np.array([np.interp(x, along, deck_edge.points[:, k]) for k in (1, 2)])
        top, (head_x, head_z) = self._last[-1][-1, 1], self.profile[-1]
        if self._upright is not None or head_z < top - 5 * MEETS * self._depth or head_x == self._x:
            return np.array([np.nan, top])
        return np.array([np.nan, top + (head_z - top) * np.clip((x - self._x) / (head_x - self._x), 0, 1)])

    def _find_an_upright_transom(self, profile: Floats | None) -> float | None:
        """The x at which the longest waterlines end together with a breadth."""
        lines = [line for _, line in self._wires.waterlines]
        reaches = np.array([(line[:, 0] * self._sense).max() for line in lines])
        furthest, together = reaches.max(initial=-np.inf), TOGETHER * self._length
        if furthest < self._x * self._sense - together:
            return None
        if profile is not None and (profile[:, 0] * self._sense).max() > furthest + 2 * together:
            return None
        is_longest = reaches > furthest - together
        x = self._sense * float(reaches[is_longest].min())
        inside = x - self._sense * INSIDE * self._length
        widths = np.array([crossings_of([line], 0, inside).max(initial=0) for line in lines])[is_longest]
        is_blunt = widths > BLUNT * self._half_breadth
        if is_blunt.sum() < max(2, len(widths) / 2):
            return None
        if self._steps_before(x) if profile is None else self._has_a_corner_before(profile, x):
            return None
        return x if (x - self._x) * self._sense > together else self._x

    def _steps_before(self, x: float) -> bool:
        """Whether waterlines end with a breadth in the overhang, short of a transom at x, as under a collar."""
        tips = np.array([line[(line[:, 0] * self._sense).argmax()] for _, line in self._wires.waterlines])
        is_blunt = tips[:, 1] > BLUNT * self._half_breadth
        return bool(np.count_nonzero(self._are_short_of(tips[:, 0], x) & is_blunt) > 1)

    def _has_a_corner_before(self, profile: Floats, x: float) -> bool:
        """Whether the profile has a corner in the overhang, short of a transom at x."""
        line = simplified(profile, NECK * self._depth)
        return bool(self._are_short_of(line[corners_of(line, CORNER), 0], x).any())

    def _are_short_of(self, places: Floats, x: float) -> Bools:
        """Which of some places lie in the overhang, clear of the end section and of a transom at x."""
        runs, together = (places - self._x) * self._sense, TOGETHER * self._length
        return np.asarray((runs > together) & (runs < abs(x - self._x) - 2 * together))

    def _up_to_the_upright_transom(self) -> Floats | None:
        """The profile as far as the transom's foot. Where none is drawn, the keel goes on as it came."""
        assert self._upright is not None
        if self.profile is None:
            inner = sorted(self._wires.sections, key=lambda x: x * self._sense)[-2]
            keels = np.array([(x, self._wires.sections[x][-1][0, 1]) for x in (inner, self._x)])
            slope = max((keels[1, 1] - keels[0, 1]) / abs(self._x - inner), 0)
            reaching = [
                z
                for z, line in self._wires.waterlines
                if abs((line[:, 0] * self._sense).max() - self._upright * self._sense) < TOGETHER * self._length
            ]
            foot = min(
                keels[1, 1] + slope * abs(self._upright - self._x),
                max(min(reaching) - MEETS * self._depth, keels[1, 1]),
            )
            return None if self._upright == self._x else np.array([keels[1], (self._upright, foot)])
        short = self._upright - self._sense * INSIDE * self._length
        line = next(iter(beyond(self.profile, 0, short, -self._sense)), None)
        return None if line is None else np.where(line == (short, np.nan), self._upright, line)

    def _find_profile(self) -> Floats | None:
        """The drawn profile, if there is one.

        It runs from the keel of an inner section outward and up to the head, or on round a deck that the sections have.
        """
        sense, sections = self._sense, self._wires.sections
        inner = min(sections, key=lambda x: abs(x - self._x + sense * END_PART * self._length))
        if sense > 0:  # The two ends' profiles must not share a bay.
            inner = max(inner, min(sections, key=lambda x: abs(x - min(sections) - END_PART * self._length)))
        central = [line for y, line in self._wires.buttocks if abs(y) < CENTRAL * self._half_breadth]
        keels = np.array([(x, lines[0][0, 1]) for x, lines in sections.items()])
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
            line = line[: _head_of(line, progress, self._depth) + 1]
        return line if len(line) > 1 else None

    def _through_the_waterlines(self) -> Floats | None:
        """A profile through the ends of the waterlines that close past the end section, for where none is drawn."""
        ends = {}
        for z, line in self._wires.waterlines:
            x = float(line[(line[:, 0] * self._sense).argmax(), 0])
            if (x - self._x) * self._sense > INSIDE * self._length:
                ends[z] = x
        if self._upright is not None or len(ends) < FEWEST_ENDS - 1 or not self._last[-1][-1, 0]:
            return None
        way = [np.empty((0, 2))]
        for lobe in self._last:
            (_, keel), (breadth, top) = lobe[[0, -1]]
            points = np.array([(x, z) for z, x in sorted(ends.items()) if keel < z <= top]).reshape(-1, 2)
            head = np.array([self._x, top])
            if breadth and len(points):
                before = points[-2] if len(points) > 1 else np.array([self._x, keel])
                head = points[-1] + (points[-1] - before) * (top - points[-1, 1]) / (points[-1, 1] - before[1])
            way += [np.array([[self._x, keel]]), *self._heel(points, keel), points, head[None]]
        line = np.concatenate(way)
        return without_repeats(line, FOLLOWED * self._depth)

    def _heel(self, points: Floats, keel: float) -> list[Floats]:
        """Where a steep stem, carried on downward, meets a level keel."""
        if len(points) < 2 or keel > self._keel + MEETS * self._depth:
            return []
        foot = points[0] + (points[0] - points[1]) * (points[0, 1] - keel) / (points[1, 1] - points[0, 1])
        return [foot[None]] if abs(foot[0] - points[0, 0]) < abs(points[0, 0] - self._x) / 4 else []


def _head_of(line: Floats, progress: Floats, depth: float) -> int:
    """The point at which a profile reaches the deck. A rounded or a raked-back head goes on up from its outermost."""
    head = int(progress.argmax())
    while head < len(line) - 1:
        run, rise = line[head + 1] - line[head]
        if rise < abs(run) / 2 or rise < FOLLOWED * depth / 10:
            break
        head += 1
    return head
