"""The members of a tanker's midship section, as its shell, its spaces and its plates lay them out."""

from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding, fold
from hullgeom.geometry.mesh.booleans import outline
from hullgeom.rules.structure.girder_section import SEAM, cut_along_the_ship, deck_at
from hullgeom.rules.structure.inner_members import COINCIDES, ONE_WALL, CutTank, InnerLines, MemberLine
from hullgeom.rules.structure.plate_lines import edges_of, straightened
from hullgeom.rules.structure.shell_members import ShellSection, shell_of
from hullgeom.rules.working import Working
from hullgeom.ship.loads import load_of
from hullgeom.ship.model import Ship
from hullgeom.ship.plates import pieces_at
from hullgeom.ship.schema.shapes import Plate
from hullgeom.ship.schema.steel import ScantlingsTable
from hullgeom.ship.spaces import Space

Work: TypeAlias = Working[ScantlingsTable]

# Within this share of a tank's length from its end, a station may cut a bulkhead's stool or its corrugations.
TANK_END = 0.1
# A part of a section or a hole in it that has less than this share of its area is a flaw of the mesh.
SLIVER = 1e-4


class CutPlate(NamedTuple):
    """One of the ship's plates, and its lines in the section."""

    plate: Plate
    lines: Floats


@dataclass(frozen=True, kw_only=True, eq=False)
class SectionLayout:
    """The section at a station. `cargo` is that of all its tanks. Points less than `gap` apart coincide."""

    x: float
    shell: ShellSection
    tanks: list[CutTank]
    cargo: BaseGeometry
    lines: list[MemberLine]
    plates: list[CutPlate]
    gap: float

    @property
    def cargo_touches_the_shell(self) -> bool:
        """Whether a cargo tank reaches the bottom, the bilge or the side."""
        wetted = [ends for member, ends in self.shell.lines if member not in ("deck", "sheer strake")]
        return bool(shapely.MultiLineString(wetted).distance(self.cargo) <= ONE_WALL)


def cargo_spaces(ship: Ship) -> list[Space]:
    """The spaces that are marked as cargo."""
    spaces = (ship.spaces[name] for name in ship.inner.cargo_names)
    if not (found := [space for space in spaces if space.volume]):
        message = (
            "the inner bottom and the inner side are measured on the cargo tanks. Mark the cargo tanks with cargo = "
            "true."
        )
        raise ship.inner.source.error(("spaces",), message)
    return found


def heaviest_cargo(work: Work) -> float:
    """The greatest density of cargo in any tank, since one section serves them all.

    A given density takes the place of the tanks' own, but not of what a condition puts in them.
    """
    ship, given = work.ship, work.inputs.cargo_density
    liquids = (liquid for name in ship.conditions for liquid in load_of(ship, name).liquids)
    carried = [liquid.density for liquid in liquids if liquid.space.inner.table.cargo]
    return max([*carried, given or max(space.density for space in cargo_spaces(ship))])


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
    region = _hull_at(ship, level)
    shell = shell_of(region, deck_at(ship, x), strake_width)
    tanks, others = _spaces_at(ship, level, region)
    if not tanks:
        raise ship.inner.source.error(
            ("scantlings", "x"), f"there is no cargo tank at x = {x:g} m. Give an x within a cargo tank."
        )
    plates = _plates_at(ship, level)
    inside = InnerLines(shell, tanks, others)
    for space in (*(tank.region for tank in tanks), *others):
        inside.add(edges_of(space))
    if unchecked := [cut.plate.name for cut in plates if not inside.add_a_plate(cut.lines)]:
        message = f"Plates that stand in a cargo tank or outside the hull are not checked: {fold(unchecked)}."
        work.findings.append(Finding("not-covered", "note", message))
    _add_girders_and_stringers(work, inside)
    lines = [MemberLine(member, ends) for member, ends in shell.lines]
    return SectionLayout(
        x=x, shell=shell, tanks=tanks, cargo=inside.cargo, lines=lines + inside.members(), plates=plates, gap=inside.gap
    )


def _hull_at(ship: Ship, x: float) -> shapely.Polygon:
    section = outline(ship.inner.outside.solid("hull"), 0, x)
    if not section.area:
        aft, fore = ship.hull.bounds[:, 0]
        message = f"the hull reaches from x = {aft:.5g} to {fore:.5g} m. Give a station within it."
        raise ship.inner.source.error(("scantlings", "x"), message)
    largest = max(shapely.get_parts(section), key=lambda part: part.area)
    whole = shapely.Polygon(largest.exterior)
    if (section.area - largest.area) + (whole.area - largest.area) > SLIVER * section.area:
        message = (
            f"the section at x = {x:.4g} m has several parts or a hole. Give an x at which the section is a single "
            "closed outline."
        )
        raise ship.inner.source.error(("scantlings", "x"), message)
    return whole


def _spaces_at(ship: Ship, x: float, hull: BaseGeometry) -> tuple[list[CutTank], list[BaseGeometry]]:
    """The cargo tanks and the other spaces. Where some overlap, a cargo tank wins, and else the first."""
    names = sorted(ship.spaces, key=lambda name: not ship.inner.space_table(name).cargo)
    tanks, others, free = [], [], hull
    for name in names:
        aft, _, _, fore, _, _ = ship.inner.regions.of_space(name).bounding_box()
        if not (aft <= x <= fore and (space := ship.spaces[name]).volume):
            continue
        whole = outline(space.inner.solid, 0, x)
        if (region := whole & free).area > COINCIDES**2 * hull.area:
            free -= whole
            if space.inner.table.cargo:
                tanks.append(CutTank(space, region, whole.bounds[3]))
            else:
                others.append(region)
    return tanks, others


def _plates_at(ship: Ship, x: float) -> list[CutPlate]:
    cuts = ((piece.plate, cut_along_the_ship(piece.corners, x)) for piece in pieces_at(ship, x) if len(piece.corners))
    return [CutPlate(plate, straightened(lines[..., 1:])) for plate, lines in cuts if len(lines)]


def _add_girders_and_stringers(work: Work, inside: InnerLines) -> None:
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
                message = f"the section has no {place} at {at:g} m. Give a position between the shell and a cargo tank."
                raise work.ship.inner.source.error(("scantlings", key), message)
            inside.add(lines)
    if not any(line.member == "centre girder" for line in inside.members()):
        inside.add(girder(0))
