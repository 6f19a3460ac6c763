"""The areas and the masses of the plates, by plate, by group and along the ship."""

from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding, fold
from hullgeom.core.results import Result, column, columns_of, given
from hullgeom.geometry.mesh.clipping import split_at
from hullgeom.geometry.mesh.rays import scan
from hullgeom.geometry.mesh.topology import area_vectors, areas, runs, unit_vectors
from hullgeom.ship.model import Ship, require_a_ship
from hullgeom.ship.plating import Plating
from hullgeom.ship.schema.conditions import Weight
from hullgeom.ship.schema.shapes import Plate
from hullgeom.ship.strip_weights import strip_weight

STRIPS = 80
# A plate below this share of the square of the hull's length is rounding.
NOTHING = 1e-9
# Every normal has more than the first along some axis. Plates lie on one another within the second share of the length,
# if so many lines meet both.
FACING, ON_ANOTHER, FEWEST_LINES = 0.57, 2e-5, 3
TWIN = " (twin)"


class MeshedPlate(NamedTuple):
    """A plate with its triangles, and its tonnes for each square metre."""

    plate: Plate
    corners: Floats
    weight: float


@dataclass(frozen=True, slots=True)
class Group:
    """The sum of some plates."""

    name: str
    area: float
    mass: float
    lcg: float
    tcg: float
    vcg: float


@dataclass(frozen=True, slots=True)
class PlateStrip:
    """The plates between two stations."""

    aft: float
    fore: float
    mass_per_metre: float
    lcg: float
    tcg: float
    vcg: float


@dataclass(frozen=True, kw_only=True, eq=False)
class PlateTable(Result):
    """The area, the mass and the centre of the plates, with a row for each plate.

    The attribute `names` holds the column `name`.
    """

    title = "Plates"

    total_area: float = given("m²", "Total area")
    total_mass: float = given("t", "Total mass")
    cog: tuple[float, float, float] = given("m", "Centre of gravity")
    groups: tuple[Group, ...] = given("", "Sums by group")
    strips: tuple[PlateStrip, ...] = given("", "Mass along the ship")

    names: tuple[str, ...] = column("", "Plate", key="name")
    group: tuple[str, ...] = column("", "Group")
    area: Floats = column("m²", "Area")
    thickness: Floats = column("mm", "Thickness")
    factor: Floats = column("", "Allowance for stiffeners")
    mass: Floats = column("t", "Mass")
    lcg: Floats = column("m", "LCG")
    tcg: Floats = column("m", "TCG")
    vcg: Floats = column("m", "VCG")


def pieces_of(ship: Ship) -> tuple[list[MeshedPlate], tuple[Finding, ...]]:
    """Each plate and its twin, and a warning for each that has no area."""

    def make() -> tuple[list[MeshedPlate], tuple[Finding, ...]]:
        if not ship.inner.tables.plates:
            raise InputError(f"{ship.inner.source.name} has no plates. Add one under [[plates]].")
        plating, pieces, findings = Plating(ship), [], []
        for number, plate in enumerate(ship.inner.tables.plates):
            corners = plating.triangles(("plates", number), plate)
            if areas(corners).sum() < NOTHING * ship.hull.lpp**2:
                message = (
                    f"{ship.inner.source.place(('plates', number))}: the plate has no area, because no part of its "
                    "surface lies inside both its limits and the hull."
                )
                findings.append(Finding("empty-plate", "warning", f"{message} Check the limits."))
                corners = corners[:0]
            pieces += _with_its_twin(ship, plate, corners)
        return pieces, (*findings, *_on_overlaps(pieces, ship.hull.lpp))

    return ship.inner.built("plates", make)


def pieces_at(ship: Ship, x: float) -> list[MeshedPlate]:
    """The plates whose limits hold a station, with their twins. The others are not cut, which saves the time."""

    def make() -> list[MeshedPlate]:
        plating, pieces = Plating(ship), []
        for number, plate in enumerate(ship.inner.tables.plates):
            aft, fore = ship.inner.regions.limits(("plates", number), plate)[0][:, 0]
            if aft <= x <= fore:
                pieces += _with_its_twin(ship, plate, plating.triangles(("plates", number), plate))
        return pieces

    return ship.inner.built(("plates at", x), make)


def _with_its_twin(ship: Ship, plate: Plate, corners: Floats) -> list[MeshedPlate]:
    weight = plate.thickness / 1000 * plate.factor * (plate.density or ship.inner.tables.steel_density)
    if not plate.twin:
        return [MeshedPlate(plate, corners, weight)]
    twin = plate.model_copy(update={"name": plate.name + TWIN})
    return [MeshedPlate(plate, corners, weight), MeshedPlate(twin, corners[:, ::-1] * (1, -1, 1), weight)]


def _on_overlaps(pieces: list[MeshedPlate], length: float) -> list[Finding]:
    """A warning if plates lie on one another, or on their own mirror image. Lines along each axis find them."""
    corners = np.concatenate([piece.corners for piece in pieces])
    owner, normals = runs(np.array([len(piece.corners) for piece in pieces]))[0], unit_vectors(area_vectors(corners))
    facing, shared = (np.abs(normals) > FACING).argmax(axis=1), defaultdict[tuple[int, int], list[float]](list)
    for axis in np.unique(facing).tolist():
        points = corners[chosen := np.flatnonzero(facing == axis)].reshape(-1, 3)
        (ray, level, _, face), lines = scan(points, np.arange(len(points)).reshape(-1, 3), axis)
        cell = np.delete(np.ptp(points, axis=0), axis).prod() / len(lines)
        for k in np.flatnonzero((np.diff(ray) == 0) & (np.diff(level) < ON_ANOTHER * length)):
            one, other = chosen[face[k : k + 2]]
            if abs(normals[one] @ normals[other]) > 0.99:
                shared[min(owner[[one, other]]), max(owner[[one, other]])].append(cell / abs(normals[one, axis]))
    listed = [
        f"{pieces[a].plate.name} and {'its mirror image' if a == b else pieces[b].plate.name} by {sum(cells):.2g} m²"
        for (a, b), cells in sorted(shared.items(), key=lambda item: -sum(item[1]))
        if len(cells) >= FEWEST_LINES
    ]
    if not listed:
        return []
    message = (
        f"Plates overlap, and count twice: {fold(listed)}. Correct their limits. A plate that is mirrored should end "
        "at y = 0."
    )
    return [Finding("overlap", "warning", message)]


def _sums(corners: Floats, weight: float) -> Floats:
    sizes = weight * areas(corners)
    return np.append(sizes.sum(), sizes @ corners.mean(axis=1))


def _centre(sums: Floats) -> list[float]:
    return (sums[1:] / sums[0]).tolist() if sums[0] else [np.nan] * 3


def strips_of(ship: Ship) -> tuple[PlateStrip, ...]:
    """The mass of the plates in equal lengths of the ship."""
    pieces = pieces_of(ship)[0]
    corners = np.concatenate([piece.corners for piece in pieces])
    if not len(corners):
        return ()
    ends = np.linspace(
        min(corners[..., 0].min(), ship.hull.bounds[0, 0]),
        max(corners[..., 0].max(), ship.hull.bounds[1, 0]),
        STRIPS + 1,
    )
    corners, parent = split_at(corners, 0, ends)
    masses = (
        areas(corners) * np.repeat([piece.weight for piece in pieces], [len(piece.corners) for piece in pieces])[parent]
    )
    middles = corners.mean(axis=1)
    strip = np.searchsorted(ends[1:-1], middles[:, 0])
    sums = np.column_stack([np.bincount(strip, masses * arm, STRIPS) for arm in (1, *middles.T)])
    lengths = zip(ends[:-1].tolist(), ends[1:].tolist(), sums, strict=True)
    return tuple(PlateStrip(aft, fore, float(row[0]) / (fore - aft), *_centre(row)) for aft, fore, row in lengths)


def weights_of(ship: Ship) -> list[Weight]:
    """The plates as weights for a loading condition."""
    return [
        strip_weight("plates", s.aft, s.fore, s.mass_per_metre * (s.fore - s.aft), (s.lcg, s.tcg, s.vcg))
        for s in strips_of(ship)
        if s.mass_per_metre
    ]


def plate_table(ship: Ship) -> PlateTable:
    """Compute the area, the mass and the centre of each plate, with their sums by group and along the ship.

    Raises:
        InputError: The ship has no `[[plates]]`.
    """
    require_a_ship(ship)
    pieces, findings = pieces_of(ship)
    sums, rows = np.array([_sums(piece.corners, piece.weight) for piece in pieces]), []
    for (plate, _, weight), plate_sums in zip(pieces, sums, strict=True):
        row = {
            "names": plate.name,
            "group": plate.group,
            "area": float(plate_sums[0] / weight),
            "thickness": plate.thickness,
        }
        rows.append(
            row
            | {
                "factor": plate.factor,
                "mass": float(plate_sums[0]),
                **dict(zip(("lcg", "tcg", "vcg"), _centre(plate_sums), strict=True)),
            }
        )
    columns = columns_of(rows)
    members = {name: np.array(columns["group"]) == name for name in dict.fromkeys(columns["group"])}
    groups = (
        Group(name, float(columns["area"][mask].sum()), float(sums[mask, 0].sum()), *_centre(sums[mask].sum(axis=0)))
        for name, mask in members.items()
    )
    x, y, z = _centre(sums.sum(axis=0))
    return PlateTable(
        name=ship.name,
        findings=(*ship.findings, *findings),
        total_area=float(columns["area"].sum()),
        total_mass=float(sums[:, 0].sum()),
        cog=(x, y, z),
        groups=tuple(groups),
        strips=strips_of(ship),
        **columns,
    )
