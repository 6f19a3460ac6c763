"""The members of a tanker's midship section, as its shell, its spaces and its plates lay them out."""

import math
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding, fold
from hullgeom.geometry.mesh.booleans import outline
from hullgeom.rules.structure.girder_section import SEAM, cut_along_the_ship, deck_at
from hullgeom.rules.structure.plate_lines import clear_of, edges_of, left_of, lengths_of, split_at_levels, straightened
from hullgeom.rules.structure.shell_members import ShellSection, shell_of
from hullgeom.rules.working import Working
from hullgeom.ship.model import Ship
from hullgeom.ship.plates import pieces_at
from hullgeom.ship.schema.shapes import Plate
from hullgeom.ship.schema.steel import MemberName, ScantlingsTable
from hullgeom.ship.spaces import Space

Work: TypeAlias = Working[ScantlingsTable]

# Lines within this share of the breadth of each other are one plate.
ONE_PLATE = 2e-3
# A plate is level if its normal has more than this share upward, which is within 14°.
LEVEL = 0.97
# The girder nearest to the centreline is the centre girder, if it is within this share of the breadth.
CENTRAL = 0.1
# The inner bottom may rise over its lowest point by this share of the depth.
STEP = 0.1
# Within this share of a tank's length from its end, a station may cut a bulkhead's stool or its corrugations.
TANK_END = 0.1


class CutTank(NamedTuple):
    """A cargo tank and its section."""

    space: Space
    region: BaseGeometry


class MemberLine(NamedTuple):
    """A straight part of a member, with its longitudinals on its left, and the cargo tanks that it bounds."""

    member: MemberName
    ends: Floats
    tanks: tuple[CutTank, ...] = ()


class CutPlate(NamedTuple):
    """One of the ship's plates, and its lines in the section."""

    plate: Plate
    lines: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class SectionLayout:
    """The section at a station. Lines that are less than `gap` apart are one."""

    x: float
    shell: ShellSection
    tanks: list[CutTank]
    lines: list[MemberLine]
    plates: list[CutPlate]
    gap: float

    @property
    def cargo(self) -> BaseGeometry:
        """The section of all cargo tanks."""
        return shapely.union_all([tank.region for tank in self.tanks])

    @property
    def cargo_touches_the_shell(self) -> bool:
        """Whether a cargo tank reaches the bottom, the bilge or the side."""
        wetted = [ends for member, ends in self.shell.lines if member not in ("deck", "sheer strake")]
        return bool(shapely.MultiLineString(wetted).distance(self.cargo) <= self.gap)


def cargo_spaces(ship: Ship) -> list[Space]:
    """The spaces that are marked as cargo."""
    spaces = (ship.spaces[name] for name in ship.spaces if ship.inner.space_table(name).cargo)
    if not (found := [space for space in spaces if space.volume]):
        message = "the inner bottom and the inner side are measured on the cargo tanks. Give those cargo = true."
        raise ship.inner.source.error(("spaces",), message)
    return found


def station_in_a_tank(ship: Ship) -> float:
    """Amidships; or, if that is near a transverse bulkhead or in no cargo tank, the middle of the nearest tank."""
    x, ends = ship.hull.midship, np.array([space.bounds[:, 0] for space in cargo_spaces(ship)])
    shares = (x - ends[:, 0]) / (ends[:, 1] - ends[:, 0])
    cut = shares[(shares >= 0) & (shares <= 1)]
    if len(cut) and cut.min() >= TANK_END and cut.max() <= 1 - TANK_END:
        return x
    return float(min(ends.mean(axis=1), key=lambda middle: abs(middle - x)))


def layout_of(work: Work, x: float, strake_width: float) -> SectionLayout:
    """The section at a station. The keel and the sheer strake are `strake_width` metres wide."""
    ship, level = work.ship, x - SEAM * work.ship.hull.lpp
    region = outline(ship.inner.outside.solid("hull"), 0, level)
    if not isinstance(region, shapely.Polygon) or region.is_empty or region.interiors:
        message = f"the hull's section at x = {x:g} m is not that of one closed hull. Give another station."
        raise ship.inner.source.error(("scantlings", "x"), message)
    shell = shell_of(region, deck_at(ship, x), strake_width)
    tanks, others = _spaces_at(ship, level, region)
    if not tanks:
        raise ship.inner.source.error(("scantlings", "x"), f"there is no cargo tank at x = {x:g} m. Give one that has.")
    plates = _plates_at(ship, level)
    inside = _Inside(shell, tanks, others)
    for space in (*(tank.region for tank in tanks), *others):
        inside.add(edges_of(space))
    if unchecked := [cut.plate.name for cut in plates if not inside.add_a_plate(cut.lines)]:
        message = f"Plates that stand in a cargo tank or outside the hull are not checked: {fold(unchecked)}."
        work.findings.append(Finding("not-covered", "note", message))
    _add_girders_and_stringers(work, inside)
    lines = [MemberLine(member, ends) for member, ends in shell.lines]
    return SectionLayout(x=x, shell=shell, tanks=tanks, lines=lines + inside.members(), plates=plates, gap=inside.gap)


def _spaces_at(ship: Ship, x: float, hull: BaseGeometry) -> tuple[list[CutTank], list[BaseGeometry]]:
    """The cargo tanks and the other spaces. Where some overlap, a cargo tank wins, and else the first."""
    names = sorted(ship.spaces, key=lambda name: not ship.inner.space_table(name).cargo)
    tanks, others, free = [], [], hull
    for name in names:
        aft, _, _, fore, _, _ = ship.inner.regions.of_space(name).bounding_box()
        if not (aft <= x <= fore and (space := ship.spaces[name]).volume):
            continue
        whole = outline(space.inner.solid, 0, x)
        if (region := whole & free).area > ONE_PLATE**2 * hull.area:
            free -= whole
            if space.inner.table.cargo:
                tanks.append(CutTank(space, region))
            else:
                others.append(region)
    return tanks, others


def _plates_at(ship: Ship, x: float) -> list[CutPlate]:
    cuts = ((piece.plate, cut_along_the_ship(piece.corners, x)) for piece in pieces_at(ship, x) if len(piece.corners))
    return [CutPlate(plate, straightened(lines[..., 1:])) for plate, lines in cuts if len(lines)]


class _Inside:
    """Gathers the lines inside the shell, each once, and names their members by what lies on their two sides."""

    def __init__(self, shell: ShellSection, tanks: list[CutTank], others: list[BaseGeometry]) -> None:
        self.shell, self.gap = shell, ONE_PLATE * shell.breadth
        self.cargo = shapely.union_all([tank.region for tank in tanks])
        self._tanks, self._spaces = tanks, shapely.union_all([self.cargo, *others])
        self._outside, self._lines = edges_of(shell.region), np.empty((0, 2, 2))

    def add(self, lines: Floats) -> None:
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
        return clear_of(lines, np.concatenate([self._outside, self._lines]), self.gap)

    def _split(self, line: Floats) -> list[Floats]:
        """The parts of a line between those corners of the cargo tanks that lie on it."""
        corners = np.concatenate([shapely.get_coordinates(tank.region.simplify(self.gap)) for tank in self._tanks])
        on_it = corners[shapely.distance(shapely.LineString(line), shapely.points(corners)) <= self.gap]
        axis = int(np.abs(line[1] - line[0]).argmax())
        return [part for part in split_at_levels(line, axis, on_it[:, axis]) if lengths_of(part) > self.gap]

    def _sides(self, line: Floats) -> list[shapely.Point]:
        """A point just to the left of a line, and one just to its right."""
        return [shapely.Point(line.mean(axis=0) + side * self.gap * left_of(line)) for side in (1, -1)]

    def _is_under_the_camber(self, line: Floats) -> bool:
        """Whether a line is the flat top of a space that was meant to reach the deck, and so no plate."""
        above = max(self._sides(line), key=lambda point: point.y)
        is_high = line[:, 1].min() >= self.shell.deck - self.gap
        return bool(is_high and abs(left_of(line)[1]) > LEVEL and not self._spaces.contains(above))

    def _named(self, line: Floats) -> MemberLine:
        left, right = ([tank for tank in self._tanks if tank.region.contains(point)] for point in self._sides(line))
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
            outside = self._sides(line)[0]
            outboard = shapely.LineString([(outside.x, outside.y), (port + 1 if y > 0 else starboard - 1, outside.y)])
            return MemberLine("longitudinal bulkhead" if outboard.intersects(self.cargo) else "inner side", line, tanks)
        if abs(upward) > abs(outward):
            return MemberLine("side stringers", line)
        is_low = z < self.shell.keel + self.shell.depth / 2
        return MemberLine("side girders" if is_low else "longitudinal bulkhead", line)


def _add_girders_and_stringers(work: Work, inside: _Inside) -> None:
    """Add those that are given, and a centre girder if the double bottom has none."""
    shell = inside.shell
    double_hull = shell.region - inside.cargo

    def across(start: tuple[float, float], end: tuple[float, float]) -> Floats:
        """The line from the shell to the cargo, on a ray that starts outside the shell."""
        ray = shapely.LineString([start, end])
        parts = [part for part in shapely.get_parts(ray & double_hull) if part.length > inside.gap]
        first = min(parts, key=shapely.Point(start).distance, default=None)
        if (
            first is None
            or first.distance(inside.cargo) > inside.gap
            or first.distance(shell.region.exterior) > inside.gap
        ):
            return np.empty((0, 2, 2))
        return shapely.get_coordinates(first)[None, [0, -1]]

    def girder(y: float) -> Floats:
        return across((y, shell.keel - 1), (y, shell.keel + shell.depth / 2))

    def stringer(side: int, z: float) -> Floats:
        return across((side * shell.breadth, z), (0, z))

    for key, place in (("side_girders", "double bottom"), ("side_stringers", "wing")):
        for at in getattr(work.inputs, key):
            lines = np.concatenate(
                [girder(side * at) if key == "side_girders" else stringer(side, at) for side in (1, -1)]
            )
            if not len(lines):
                message = f"the section has no {place} at {at:g} m. Give a place between the shell and a cargo tank."
                raise work.ship.inner.source.error(("scantlings", key), message)
            inside.add(lines)
    if not any(line.member == "centre girder" for line in inside.members()):
        inside.add(girder(0))
