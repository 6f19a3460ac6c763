"""A section's strakes with their longitudinals, and the girder that they make."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from typing import Literal, TypeAlias, get_args

import numpy as np
import shapely

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import fold
from hullgeom.rules.structure.girder_section import GirderSection
from hullgeom.rules.structure.inner_members import CutTank, MemberLine
from hullgeom.rules.structure.plate_lines import beside, chains_of, left_of, lengths_of, split_at_levels
from hullgeom.rules.structure.section_layout import SectionLayout, Work
from hullgeom.rules.structure.shell_members import ShellSection
from hullgeom.ship.plates import TWIN
from hullgeom.ship.profiles import StiffenerProfile, profile_of
from hullgeom.ship.schema.shapes import Plate
from hullgeom.ship.schema.steel import MemberName, MemberTable

SteelOrigin: TypeAlias = Literal["given", "measured", "proposed"]

MEMBERS: tuple[MemberName, ...] = get_args(MemberName)
# These take from the other member whatever is not given for them, and share its longitudinals.
PARTS_OF: dict[MemberName, MemberName] = {"keel": "bottom", "sheer strake": "side"}
STIFFENED = ("bottom", "side", "deck", "inner bottom", "inner side", "longitudinal bulkhead")
# These lie across the ship, so they have no line in the section.
TRANSVERSES: tuple[MemberName, ...] = ("floors", "webs", "transverse bulkheads")
LONGITUDINAL_KEYS = ("profile", "modulus", "area")
# A bay may be this share of a spacing wider than a whole number of them, and get no further longitudinal.
SLACK = 0.05


@dataclass(frozen=True, kw_only=True, eq=False)
class Strake:
    """A part of a member that has one thickness and one kind of longitudinal, on both sides of the ship.

    Attributes:
        inputs: All that is given for it.
        lines: Its lines in the section, with the shape (n, 2, 2).
        plate: The thinnest of the ship's plates that it lies on, if there is one.
        spacing, thickness: In mm. The thickness is NaN until one is proposed.
        longitudinals: The foot of each, and the way that it points, with the shape (n, 2, 2).
    """

    inputs: MemberTable
    lines: Floats
    tanks: tuple[CutTank, ...] = ()
    plate: Plate | None = None
    spacing: float
    thickness: float
    origin: SteelOrigin
    profile: StiffenerProfile | None = None
    longitudinals: Floats

    @property
    def member(self) -> MemberName:
        """The member that it is a part of."""
        return self.inputs.name

    @property
    def stiffened_as(self) -> MemberName:
        """The member whose longitudinals it has."""
        return PARTS_OF.get(self.member, self.member)

    @property
    def is_stiffened(self) -> bool:
        """Whether its member has longitudinals."""
        return self.stiffened_as in STIFFENED

    @property
    def profile_origin(self) -> SteelOrigin:
        """Where its longitudinals come from."""
        return "given" if self.inputs.profile or self.inputs.modulus else "proposed"

    @property
    def panel(self) -> float:
        """The width of its plating between supports, in mm."""
        return self.inputs.panel or self.spacing

    @property
    def heights(self) -> tuple[float, float]:
        """Its lowest and its highest z."""
        z = self.lines[..., 1]
        return (float(z.min()), float(z.max())) if z.size else (math.nan, math.nan)

    @property
    def plating_area(self) -> float:
        """The section of its plating, in m²."""
        return float(lengths_of(self.lines).sum()) * self.thickness / 1000

    @property
    def longitudinal_area(self) -> float:
        """The section of each of its longitudinals, in m²."""
        return (self.profile.area if self.profile else self.inputs.area or 0.0) / 1e4

    @property
    def effective(self) -> float:
        """The share of it that bears the bending of the hull girder. Upright corrugations bear none."""
        if self.member == "corrugation":
            return 0.0
        return 1.0 if self.plate is None else self.plate.effective


def strakes_of(work: Work, layout: SectionLayout, spacing: float, *, afresh: bool) -> list[Strake]:
    """The strakes of a section. Taken `afresh`, they have none of the ship's thicknesses and profiles."""
    _require_distinct_entries(work)
    entries = work.inputs.members
    groups = defaultdict[tuple[MemberTable, str | float], list[tuple[MemberLine, Plate | None]]](list)
    for line, plate in _by_plate(layout, list(_by_entry(layout, entries))):
        inputs = _inputs_of(entries, line.member, line.ends[:, 1].mean())
        kind: str | float = 1.0
        if plate is not None:  # Where another thickness takes the plates' place, only their effective shares count.
            kind = plate.effective if inputs.thickness or afresh else plate.name.removesuffix(TWIN)
        groups[inputs, kind].append((line, plate))
    for member in TRANSVERSES:
        groups[_inputs_of(entries, member, math.nan), 1.0] = []
    strakes = [_strake(inputs, parts, spacing, afresh=afresh) for (inputs, _), parts in groups.items()]
    strakes.sort(key=lambda strake: (MEMBERS.index(strake.member), strake.heights))
    _warn_of_idle_entries(work, strakes)
    return _with_longitudinals(strakes, layout.gap)


def built_section(strakes: list[Strake], shell: ShellSection) -> GirderSection:
    """The hull girder that some strakes make with their longitudinals."""
    sums = np.zeros(3)
    for strake in strakes:
        low, high = strake.lines[..., 1].T
        areas = lengths_of(strake.lines) * strake.thickness / 1000
        plating = np.array([areas.sum(), areas @ (low + high) / 2, areas @ (low**2 + low * high + high**2) / 3])
        foot, upward = strake.longitudinals[..., 1].T
        z = foot + upward * (strake.profile.centre / 1000 if strake.profile else 0.0)
        sums += strake.effective * (plating + strake.longitudinal_area * np.array([len(z), z.sum(), z @ z]))
    area, axis = float(sums[0]), float(sums[1] / sums[0])
    inertia, top = float(sums[2]) - area * axis**2, shell.girder_top
    return GirderSection(area, axis, inertia, inertia / (top - axis), inertia / (axis - shell.keel))


def _holds_at(entry: MemberTable, z: float) -> bool:
    return entry.z is None or entry.z[0] <= z < entry.z[1]


def _require_distinct_entries(work: Work) -> None:
    for (_, one), (number, other) in combinations(enumerate(work.inputs.members), 2):
        is_shared = one.z[0] < other.z[1] and other.z[0] < one.z[1] if one.z and other.z else one.z == other.z
        if one.name == other.name and is_shared:
            message = (
                f'"{one.name}" is given twice for the same heights. Combine the two entries, or give each its own z.'
            )
            raise work.ship.inner.source.error(("scantlings", "members", number), message)


def _inputs_of(entries: tuple[MemberTable, ...], member: MemberName, z: float) -> MemberTable:
    """What is given for a member at a height. The narrower entry wins, key by key."""
    keys: dict[str, object] = {}
    holding = [entry for entry in entries if entry.name in (member, PARTS_OF.get(member)) and _holds_at(entry, z)]
    for entry in sorted(holding, key=lambda entry: (entry.name == member, entry.z is not None)):
        given = entry.model_dump(exclude_none=True)
        if given.keys() & set(LONGITUDINAL_KEYS):
            keys |= dict.fromkeys(LONGITUDINAL_KEYS)
        keys |= given
    return MemberTable(name=member).model_copy(update=keys | {"name": member})


def _by_entry(layout: SectionLayout, entries: tuple[MemberTable, ...]) -> Iterator[MemberLine]:
    """The lines, split where their entries change. A bulkhead is corrugated where an entry says so."""
    corrugations = [entry for entry in entries if entry.name == "corrugation"]
    for line in layout.lines:
        is_a_bulkhead = line.member == "longitudinal bulkhead"
        names = (line.member, PARTS_OF.get(line.member), "corrugation" if is_a_bulkhead else None)
        levels = [level for entry in entries if entry.name in names for level in entry.z or ()]
        for part in split_at_levels(line.ends, 1, levels):
            z = part[:, 1].mean()
            # Without heights, the corrugation is what has cargo on both sides, and so not the stools.
            is_corrugated = any(_holds_at(e, z) and (e.z or len(line.tanks) > 1) for e in corrugations)
            yield line._replace(ends=part, member="corrugation" if is_a_bulkhead and is_corrugated else line.member)


def _by_plate(layout: SectionLayout, lines: list[MemberLine]) -> Iterator[tuple[MemberLine, Plate | None]]:
    """The lines, split where the ship's plates change. Of plates that lie on one another the thinnest counts."""
    cuts = layout.plates
    owners = [cut.plate for cut in cuts for _ in cut.lines]
    others = np.concatenate([np.empty((0, 2, 2)), *(cut.lines for cut in cuts)])
    for line in lines:
        parts = list(beside(line.ends, others, layout.gap))
        for part, near in parts:
            if near:
                yield line._replace(ends=part), min((owners[k] for k in near), key=lambda plate: plate.thickness)
            elif lengths_of(part) > layout.gap or len(parts) == 1:  # A short remnant is a seam.
                yield line._replace(ends=part), None


def _strake(
    inputs: MemberTable, parts: list[tuple[MemberLine, Plate | None]], spacing: float, *, afresh: bool
) -> Strake:
    lines, plates = [line for line, _ in parts], (plate for _, plate in parts if plate)
    plate = min(plates, key=lambda plate: (plate.thickness, plate.name), default=None)
    if afresh:
        inputs = inputs.model_copy(update=dict.fromkeys(("thickness", *LONGITUDINAL_KEYS)))
    measured = None if afresh or plate is None else plate.thickness
    tanks = {tank.space.name: tank for line in lines for tank in line.tanks}
    return Strake(
        inputs=inputs,
        lines=np.array([line.ends for line in lines]).reshape(-1, 2, 2),
        tanks=tuple(tanks.values()),
        plate=plate,
        spacing=inputs.spacing or spacing,
        thickness=inputs.thickness or measured or math.nan,
        origin="given" if inputs.thickness else "measured" if measured else "proposed",
        profile=profile_of(inputs.profile) if inputs.profile else None,
        longitudinals=np.empty((0, 2, 2)),
    )


def _warn_of_idle_entries(work: Work, strakes: list[Strake]) -> None:
    def is_used(entry: MemberTable) -> bool:
        own = (strake for strake in strakes if entry.name in (strake.member, strake.stiffened_as))
        return any(_holds_at(entry, sum(strake.heights) / 2) for strake in own)

    idle = [entry for entry in work.inputs.members if not is_used(entry)]
    if names := [entry.name + (f" from z = {entry.z[0]:g} to {entry.z[1]:g}" if entry.z else "") for entry in idle]:
        message = (
            f"The section has no {fold(names)}, so the scantlings given for it are not used. Check the section with "
            "--plot. Girders and stringers that are not the boundary of a space must be placed with side_girders and "
            "side_stringers."
        )
        work.warn("unused-keys", message)


def _with_longitudinals(strakes: list[Strake], gap: float) -> list[Strake]:
    """Space the longitudinals evenly in each bay, which reaches from one other member to the next."""
    families = defaultdict[tuple[MemberName, float], list[Strake]](list)
    for strake in strakes:
        if strake.is_stiffened:
            families[strake.stiffened_as, strake.spacing].append(strake)
    placed = defaultdict[Strake, list[Floats]](list)
    for (member, spacing), family in families.items():
        lines = np.concatenate([strake.lines for strake in family])
        owners, shapes = [strake for strake in family for _ in strake.lines], shapely.linestrings(lines)
        others = np.concatenate([strake.lines for strake in strakes if strake.stiffened_as != member])
        for foot in _feet(lines, others.reshape(-1, 2), spacing / 1000, gap):
            nearest = int(shapely.distance(shapes, foot).argmin())
            placed[owners[nearest]].append(np.array([foot.coords[0], left_of(lines[nearest])]))
    return [replace(strake, longitudinals=np.array(placed[strake]).reshape(-1, 2, 2)) for strake in strakes]


def _feet(lines: Floats, supports: Floats, spacing: float, gap: float) -> Iterator[shapely.Point]:
    points = np.asarray(shapely.points(supports))
    for chain in chains_of(lines):
        marks = shapely.line_locate_point(chain, points[shapely.distance(chain, points) <= gap])
        for start, end in pairwise(sorted({0.0, chain.length, *marks.tolist()})):
            panels = math.ceil((end - start) / spacing - SLACK)
            yield from (chain.interpolate(start + (end - start) * k / panels) for k in range(1, panels))
