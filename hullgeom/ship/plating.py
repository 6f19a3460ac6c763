"""A plate as triangles: a part of the hull or of a surface, trimmed by limits."""

from collections.abc import Iterator
from functools import cached_property
from itertools import product

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.mesh.booleans import Solid, box, faces_from, mesh_of, tagged, united
from hullgeom.geometry.mesh.topology import area_vectors, areas
from hullgeom.ship.model import Ship
from hullgeom.ship.schema.shapes import Plate, Surface
from hullgeom.ship.source import KeyPath
from hullgeom.ship.surfaces import beside, grid_of, level_of

# A face within this share of the hull's length from a limit lies in it. An STL's rounding is less.
COINCIDES = 1e-7


class Plating:
    """Cuts the plates of one ship. Where a face lies in a limit, the limit is moved a hair, so that it is in or out."""

    def __init__(self, ship: Ship) -> None:
        self._ship, self._regions, self._hair = ship, ship.inner.regions, COINCIDES * ship.hull.lpp
        self._surfaces = {surface.name: surface for surface in ship.inner.tables.surfaces}
        self._lengths: dict[tuple[tuple[str, ...], float, float], Solid] = {}
        self._sheets: dict[tuple[str, bool], tuple[Solid, int, Floats]] = {}

    def triangles(self, path: KeyPath, plate: Plate) -> Floats:
        """The triangles of a plate, with the shape (n, 3, 3)."""
        found = (
            self._on_the_hull(path, plate) if plate.on == "hull" else max(self._on_a_surface(path, plate), key=_area)
        )
        return np.concatenate([found, found[:, ::-1] * (1, -1, 1)]) if plate.symmetric else found

    @cached_property
    def _hull(self) -> tuple[Solid, int, Floats]:
        solid, tag = tagged(self._ship.inner.outside.solid("hull"))
        return solid, tag, _flats(solid, self._hair)

    def _on_the_hull(self, path: KeyPath, plate: Plate) -> Floats:
        _, tag, flats = self._hull
        corners, sides = self._regions.limits(path, plate)
        for axis, end in product(range(3), range(2)):
            if len(facing := _facing(flats, axis, corners[end, axis], self._hair)):
                is_inside = not plate.strict and (facing == 2 * end - 1).any()
                corners[end, axis] += (2 * end - 1) * (2 if is_inside else -2) * self._hair
        move = -self._hair if plate.strict else self._hair
        region = _between(corners, [(solid.translate(outward * move), outward) for solid, outward in sides])
        return faces_from(self._length(("hull",), *corners[:, 0]) ^ region, tag)

    def _on_a_surface(self, path: KeyPath, plate: Plate) -> Iterator[Floats]:
        """The triangles of a plate on a surface.

        They are cut from each side if it may lie in the hull's own surface, as a deck or a flat bottom does.
        """
        surface = (
            self._surfaces[plate.on]
            if isinstance(plate.on, str)
            else Surface.model_construct(name="", **plate.on.model_dump())
        )
        surfaces = self._surfaces | {surface.name: surface}
        levels = [level_of(surface.name, surfaces, axis) for axis in range(3)]
        corners, sides = self._regions.limits(path, plate)
        for axis, level in enumerate(levels):
            if level is not None:
                is_flat = len(_facing(self._hull[2], axis, level, self._hair)) > 0
                for sense in (-1, 1) if is_flat else (1,):
                    limits, at = corners.copy(), level + (sense * 2 * self._hair if is_flat else 0.0)
                    is_within = corners[0, axis] - self._hair <= level <= corners[1, axis] + self._hair
                    thickness = 1e3 * self._hair if is_within else 0.0
                    limits[:, axis] = (at, at + thickness) if sense > 0 else (at - thickness, at)
                    vertices, faces = mesh_of(self._length(plate.within, *limits[:, 0]) ^ _between(limits, sides))
                    yield vertices[faces[(np.abs(vertices[faces, axis] - at) < self._hair / 10).all(axis=1)]]
                return
        for above in (False, True):
            solid, tag, extent = self._sheet(path, surface.name, above=above)
            limits = np.array([np.maximum(corners[0], extent[0]), np.minimum(corners[1], extent[1])])
            # A ledge of the surface that lies in a limit belongs to neither of the plates that meet there.
            limits += np.array([[2], [-2]]) * self._hair * (self._regions.world != limits)
            region = _between(limits, sides) ^ solid
            whole = faces_from(region, tag)
            x = (whole[..., 0].min(), whole[..., 0].max()) if len(whole) else None
            yield (inside := whole if x is None else faces_from(self._length(plate.within, *x) ^ region, tag))
            if _area(inside) >= (1 - COINCIDES) * _area(whole):
                return

    def _sheet(self, path: KeyPath, name: str, *, above: bool) -> tuple[Solid, int, Floats]:
        """The solid on one side of a surface, a hair away; its tag; and the box that holds the surface's own points."""
        if (name, above) not in self._sheets:
            world, tried = self._regions.world, []
            for axis in range(3):
                try:
                    grid = grid_of(name, self._surfaces, axis, world)
                    seen = np.abs(
                        np.cross(grid[1:, 1:] - grid[:-1, :-1], grid[1:, :-1] - grid[:-1, 1:])[..., axis]
                    ).sum()
                    tried.append((seen, axis, grid, beside(grid, axis, above=above, world=world)))
                except ValueError:
                    continue
            if not tried:
                raise self._ship.inner.source.error(
                    (*path, "on"),
                    f'the surface "{name}" folds back over itself when seen along any axis. Split it into two '
                    "surfaces.",
                )
            _, axis, grid, solid = max(tried, key=lambda trial: trial[0])
            extent = np.array([grid.min(axis=(0, 1)), grid.max(axis=(0, 1))])
            extent[:, axis] = world[:, axis]
            moved = solid.translate(np.eye(3)[axis] * self._hair * (1 if above else -1))
            self._sheets[name, above] = (*tagged(moved), extent)
        return self._sheets[name, above]

    def _length(self, within: tuple[str, ...], aft: float, fore: float) -> Solid:
        """A solid with a little more of the ship than lies between two x. Many plates share one, and cut it quickly."""
        step, corners = self._ship.hull.lpp / 40, self._regions.world.copy()
        key = within, step * (np.floor(aft / step - 0.1) - 0.37), step * (np.ceil(fore / step + 0.1) + 0.37)
        if key not in self._lengths:
            corners[:, 0] = key[1:]
            whole = self._hull[0] if within == ("hull",) else united(map(self._ship.inner.outside.solid, within))
            longer = [
                piece for at, piece in self._lengths.items() if at[0] == within and at[1] <= key[1] and at[2] >= key[2]
            ]
            whole = min([whole, *longer], key=lambda solid: solid.num_tri())
            self._lengths[key] = whole ^ box(corners[0], corners[1])
            self._lengths[key].num_tri()  # It is worked out now, and not anew within each plate's cut.
        return self._lengths[key]


def _between(corners: Floats, sides: list[tuple[Solid, Floats]]) -> Solid:
    region = box(corners[0], corners[1])
    for solid, _ in sides:
        region ^= solid
    return region


def _area(corners: Floats) -> float:
    return float(areas(corners).sum())


def _flats(solid: Solid, hair: float) -> Floats:
    """A row for each level at which faces lie square to an axis: the axis, the level, and the way that they face."""
    vertices, faces = mesh_of(solid)
    corners = vertices[faces]
    normals = area_vectors(corners)
    rows, axes = np.nonzero((np.ptp(corners, axis=1) < hair) & (np.abs(normals) > 1e3 * hair**2))
    return np.unique(np.column_stack([axes, corners[rows, 0, axes], np.sign(normals[rows, axes])]), axis=0)


def _facing(flats: Floats, axis: int, level: float, hair: float) -> Floats:
    return np.compress((flats[:, 0] == axis) & (np.abs(flats[:, 1] - level) < hair), flats[:, 2])
