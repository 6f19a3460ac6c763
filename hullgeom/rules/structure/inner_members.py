"""The members inside the shell of a section, named by what lies on their two sides."""

import math
from typing import NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hullgeom.core.arrays import Floats
from hullgeom.rules.structure.plate_lines import clear_of, edges_of, left_of, split_at_levels
from hullgeom.rules.structure.shell_members import ShellSection
from hullgeom.ship.schema.steel import MemberName
from hullgeom.ship.spaces import Space

# Nobody could weld between two plates that are closer than so many metres. Such lines are one wall, loosely modelled.
ONE_WALL = 0.5
# Points within this share of the breadth of each other coincide.
COINCIDES = 2e-3
# A plate is level if its normal has more than this share upward, which is within 14°.
LEVEL = 0.97
# The girder nearest to the centreline is the centre girder, if it is within this share of the breadth.
CENTRAL = 0.1
# The inner bottom may rise over its lowest point by this share of the depth.
STEP = 0.1


class CutTank(NamedTuple):
    """A cargo tank, its section inside the hull, and the z of its top there."""

    space: Space
    region: BaseGeometry
    top: float


class MemberLine(NamedTuple):
    """A straight part of a member, with its longitudinals on its left, and the cargo tanks that it bounds."""

    member: MemberName
    ends: Floats
    tanks: tuple[CutTank, ...] = ()


class InnerLines:
    """Gathers the lines inside the shell, each once, and names their members by what lies on their two sides."""

    def __init__(self, shell: ShellSection, tanks: list[CutTank], others: list[BaseGeometry]) -> None:
        self.shell, self.gap = shell, COINCIDES * shell.breadth
        self.cargo = shapely.union_all([tank.region for tank in tanks])
        self._tanks, self._spaces = tanks, shapely.union_all([self.cargo, *others])
        self._corners = np.concatenate([shapely.get_coordinates(tank.region.simplify(self.gap)) for tank in tanks])
        self._outside, self._lines = edges_of(shell.region), np.empty((0, 2, 2))

    def add(self, lines: Floats) -> None:
        """Add what is new of some lines."""
        self._lines = np.concatenate([self._lines, self._new(lines)])

    def add_a_plate(self, lines: Floats) -> bool:
        """Add what is new of a plate, if it lies in the double hull. Return whether all of it is now a member."""
        new = self._new(lines)
        is_a_member = [
            self.shell.region.contains(middle) and not self.cargo.contains(middle)
            for middle in shapely.points(new.mean(axis=1))
        ]
        self.add(new[np.array(is_a_member, dtype=bool)])
        return all(is_a_member)

    def members(self) -> list[MemberLine]:
        """The lines so far, each with its member."""
        lines = [line for whole in self._lines for line in self._split(whole) if not self._is_under_the_camber(line)]
        named = [self._named(line) for line in lines]
        offsets = [abs(line.ends[:, 0].mean()) for line in named if line.member == "side girders"]
        central = min(min(offsets, default=math.inf) + self.gap, CENTRAL * self.shell.breadth)
        return [
            line._replace(member="centre girder")
            if line.member == "side girders" and abs(line.ends[:, 0].mean()) <= central
            else line
            for line in named
        ]

    def _new(self, lines: Floats) -> Floats:
        return clear_of(lines, np.concatenate([self._outside, self._lines]), ONE_WALL)

    def _split(self, line: Floats) -> list[Floats]:
        """The parts of a line between those corners of the cargo tanks that lie on it."""
        on_it = self._corners[shapely.distance(shapely.LineString(line), shapely.points(self._corners)) <= self.gap]
        axis = int(np.abs(line[1] - line[0]).argmax())
        low, high = np.sort(line[:, axis]) + np.array([self.gap, -self.gap])
        return split_at_levels(line, axis, [level for level in on_it[:, axis] if low < level < high])

    def _beside(self, line: Floats, side: int) -> shapely.Point:
        """A point just to the left of a line (1) or to its right (-1); or across a slit, in the space beyond that."""
        near, far = (shapely.Point(line.mean(axis=0) + side * at * left_of(line)) for at in (self.gap, ONE_WALL))
        return far if self._spaces.contains(far) and not self._spaces.contains(near) else near

    def _is_under_the_camber(self, line: Floats) -> bool:
        """Whether a line is the flat top of a space that was meant to reach the deck, and so no plate."""
        upward = left_of(line)[1]
        is_high = line[:, 1].min() >= self.shell.deck - ONE_WALL
        return bool(is_high and abs(upward) > LEVEL and not self._spaces.contains(self._beside(line, np.sign(upward))))

    def _named(self, line: Floats) -> MemberLine:
        points = self._beside(line, 1), self._beside(line, -1)
        left, right = ([tank for tank in self._tanks if tank.region.contains(point)] for point in points)
        tanks, (y, z), (outward, upward) = (*left, *right), line.mean(axis=0), left_of(line)
        # The longitudinals stand outside the cargo, and else under their plate.
        if (left and not right) or (not tanks and upward > 0):
            line, outward, upward = line[::-1], -outward, -upward
        starboard, tank_top, port, _ = self.cargo.bounds
        if left and right:
            return MemberLine("longitudinal bulkhead", line, tanks)
        if upward < -LEVEL and -self.gap <= z - tank_top <= (STEP * self.shell.depth if tanks else self.gap):
            return MemberLine("inner bottom", line, tanks)
        if tanks:
            outside = self._beside(line, 1)
            outboard = shapely.LineString([(outside.x, outside.y), (port + 1 if y > 0 else starboard - 1, outside.y)])
            return MemberLine("longitudinal bulkhead" if outboard.intersects(self.cargo) else "inner side", line, tanks)
        if abs(upward) > abs(outward):
            return MemberLine("side stringers", line)
        is_low = z < self.shell.keel + self.shell.depth / 2
        return MemberLine("side girders" if is_low else "longitudinal bulkhead", line)
