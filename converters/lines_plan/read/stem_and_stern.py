"""The keel, the stem and the stern: the cheapest way along the profile's lines from amidships to the deck."""

from functools import cached_property

import numpy as np

from hullgeom.converters.lines_plan.read.edge_following import CostedLine
from hullgeom.converters.lines_plan.read.long_lines import LongLines
from hullgeom.converters.lines_plan.read.long_views import crossings_at
from hullgeom.converters.lines_plan.read.reading import ViewKind
from hullgeom.converters.lines_plan.read.routing import GAP, way_between
from hullgeom.converters.lines_plan.roles import Role
from hullgeom.core.arrays import Floats
from hullgeom.geometry.wireframe.ends import RISE
from hullgeom.geometry.wireframe.polylines import beyond, distances

# What a length of line costs: one that the other views put on the profile; a ruled keel or transom; one of which
# nothing is known; one that is something else; and one that the sections contradict.
ON_THE_PROFILE, RULED, UNKNOWN, OTHER, CONTRADICTED = 0.05, 0.4, 1.0, 3.0, 6.0
# As shares of the depth: lines that end within the first of each other are joined; a line passes a point within the
# second; and the head of the stem lies no further than the third below the rail.
JOINED, PASSES, AT_THE_HEAD = 0.015, 0.006, 0.08
# A deck line slopes by less than this.
STEEPEST_DECK = 1 / 3
# A way to the outermost head may cost so many depths more than one to the nearest.
DETOUR = 4.0
# A way starts at a keel within this share of the length from amidships, or at one of the next few.
AMIDSHIPS, STARTS = 0.025, 3


class DrawnProfile:
    """The keel, the stem and the stern as the profile shows them.

    `rail` and `deck` are the heights of those lines along the ship, or NaN.
    """

    def __init__(self, sheet: LongLines, rail: Floats, deck: Floats) -> None:
        self._sheet, self._rail, self._deck = sheet, rail, deck

    @cached_property
    def ways(self) -> dict[int, Floats]:
        """The polylines (x, z) to the stern (-1) and to the bow (1), where they are drawn."""
        if not self._sheet.curves(ViewKind.PROFILE):
            return {}
        lines = self._lines()
        ways = {sense: self._way(lines, sense) for sense in (-1, 1)}
        return {sense: way for sense, way in ways.items() if way is not None}

    @cached_property
    def _waterline_ends(self) -> Floats:
        """The points (x, z) at which waterlines close, or end at a transom past the end sections."""
        sheet = self._sheet
        ends = [
            (x, curve.position)
            for curve in sheet.layers
            if curve.role == Role.WATERLINE
            for x, y in curve.in_ship[[0, -1]]
            if abs(y) < JOINED * sheet.depth or not min(sheet.sections) < x < max(sheet.sections)
        ]
        return np.array(ends).reshape(-1, 2)

    def _lines(self) -> list[CostedLine]:
        """The profile's curves and ruled lines, each with its cost.

        Each curve is cut a little below the rail, since a rounded head may run on into the deck.
        """
        sheet, lines = self._sheet, []
        for curve in sheet.curves(ViewKind.PROFILE):
            line = curve.in_ship
            below_the_head = sheet.height_near(self._rail, line[:, 0].mean()) - 2 * AT_THE_HEAD * sheet.depth
            parts = [part for sense in (-1, 1) for part in beyond(line, 1, below_the_head, sense)]
            lines += [CostedLine(part, self._cost_of(part, curve.role)) for part in parts]
        for rule in sheet.level_rules(ViewKind.PROFILE):
            has_a_keel = np.abs(sheet.keels[:, 1] - rule[0, 1]) < PASSES * sheet.depth
            lines.append(CostedLine(rule, RULED if (has_a_keel[1:] & has_a_keel[:-1]).any() else GAP))
        return lines + [
            CostedLine(rule, RULED if self._waterlines_on(rule) > 1 else OTHER) for rule in sheet.upright_rules()
        ]

    def _waterlines_on(self, line: Floats) -> int:
        """How many waterlines end on a line."""
        ends = self._waterline_ends
        return len(np.unique(ends[distances(ends, [line]) < PASSES * self._sheet.depth, 1]))

    def _cost_of(self, line: Floats, role: Role) -> float:
        """What a length of a line costs.

        A line is on the profile if it passes the sections' keels, or if waterlines end on it.
        """
        sheet = self._sheet
        if self._runs_along_the_deck(line):
            return CONTRADICTED
        table = crossings_at([line], sheet.keels[:, 0], 0.0)
        over_the_keel = (table.value - sheet.keels[table.place, 1]) / sheet.depth
        if role == Role.PROFILE or (len(over_the_keel) > 1 and np.abs(over_the_keel).max() < PASSES):
            return ON_THE_PROFILE
        if len(over_the_keel) > 1 and over_the_keel.min() > JOINED:
            return CONTRADICTED
        if self._waterlines_on(line) > (0 if role == Role.UNUSED else 1):
            return ON_THE_PROFILE
        return UNKNOWN if role == Role.UNUSED or len(over_the_keel) < 2 else OTHER

    def _runs_along_the_deck(self, line: Floats) -> bool:
        """Whether a line runs along the deck.

        The deck at the centre lies in the centreplane too, and is no way to the stem.
        """
        run, rise = np.ptp(line, axis=0)
        return bool(
            rise < STEEPEST_DECK * run and (self._over_the_rail(line[[0, len(line) // 2, -1]]) > -AT_THE_HEAD).all()
        )

    def _over_the_rail(self, points: Floats) -> Floats:
        """The height of each point above the rail, as a share of the depth."""
        rails = np.array([self._sheet.height_near(self._rail, x) for x in points[:, 0]])
        return np.asarray((points[:, 1] - rails) / self._sheet.depth)

    def _way(self, lines: list[CostedLine], sense: int) -> Floats | None:
        sheet = self._sheet
        x, near = sheet.keels[:, 0], JOINED * sheet.depth
        keels = sheet.keels[(x - (x[0] + x[-1]) / 2) * sense > -AMIDSHIPS * np.ptp(x)][::sense]
        keels = keels[distances(keels, [line.points for line in lines if line.cost < OTHER]) < near]
        if not len(keels):
            return None
        # Only its own half of the lines is open to a way, or it might go round the other end and along the deck.
        start = keels[0, 0] - sense * sheet.depth
        lines = [CostedLine(part, cost) for points, cost in lines for part in beyond(points, 0, start, sense)]
        for ends in self._ends_of_a_way(lines, sense):
            for keel in keels[:STARTS]:
                way = way_between(lines, keel, ends, near, DETOUR * sheet.depth)
                if way is not None:
                    return self._up_to_the_deck(way)
        return None

    def _ends_of_a_way(self, lines: list[CostedLine], sense: int) -> list[Floats]:
        """The heads of lines at the deck, the outermost first. Failing those, the ends of the profile's own lines."""
        sheet, curves = self._sheet, self._sheet.curves(ViewKind.PROFILE)
        tips = [line[[0, -1, int((line @ (sense, RISE)).argmax())]] for line in (curve.in_ship for curve in curves)]
        for line, cost in lines:
            if cost < UNKNOWN and np.ptp(line[:, 0]) < JOINED * sheet.depth:  # An upright stem may be ruled higher.
                x, top = line[line[:, 1].argmax()]
                tips.append(np.array([(x, min(top, sheet.height_near(self._rail, x)))]))
        points = np.concatenate(tips)
        heads = points[np.abs(self._over_the_rail(points)) < AT_THE_HEAD]
        keels = np.concatenate(
            [points[:0], *(curve.in_ship[[0, -1]] for curve in curves if curve.role == Role.PROFILE)]
        )
        last = max(sheet.sections, key=lambda x: x * sense)
        outboard = [group[(group[:, 0] - last) * sense > -sheet.depth / 2] for group in (heads, keels)]
        return [group[np.argsort(-group @ (sense, RISE))] for group in outboard]

    def _up_to_the_deck(self, way: Floats) -> Floats:
        """A way without the part that belongs to a bulwark or a camber."""
        deck = self._sheet.height_near(self._deck, way[-1, 0])
        if way[0, 1] < deck < way[:, 1].max() - PASSES * self._sheet.depth:
            return beyond(way, 1, deck, -1)[0]
        return way
