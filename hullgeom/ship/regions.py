"""The solids that a ship file describes, before the hull cuts them.

Limits, sums and differences are worked out on these small meshes, so that each space meets the hull only once.
"""

from collections.abc import Mapping

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.mesh.booleans import Mesh, Solid, box, mirrored, solid_of, united
from hullgeom.ship.schema.file import ShipFile
from hullgeom.ship.schema.shapes import Box, Part, Piece, Shape
from hullgeom.ship.source import KeyPath, Source
from hullgeom.ship.surfaces import beside, grid_of, level_of

PLACING = {"x", "y", "z", "file", "mirror"}


class Regions:
    """Makes the regions of one file, each once. An open limit lies at the side of the world, a box round the ship."""

    def __init__(self, file: ShipFile, source: Source, bounds: Floats, meshes: Mapping[KeyPath, Mesh]) -> None:
        self._file, self._source, self._meshes = file, source, meshes
        self._surfaces = {surface.name: surface for surface in file.surfaces}
        self._numbers = {space.name: number for number, space in enumerate(file.spaces)}
        self._sides: dict[tuple[str, int, bool], Solid] = {}
        self._spaces: dict[str, Solid] = {}
        margin, half_breadth = np.ptp(bounds, axis=0).max(), np.abs(bounds[:, 1]).max()
        self.world: Floats = np.array([bounds[0] - margin, bounds[1] + margin])
        self.world[:, 1] = -half_breadth - margin, half_breadth + margin

    def of_space(self, name: str) -> Solid:
        """The region of a space."""
        if name not in self._spaces:
            number = self._numbers[name]
            self._spaces[name] = self.of_shape(("spaces", number), self._file.spaces[number])
        return self._spaces[name]

    def of_shape(self, path: KeyPath, shape: Shape) -> Solid:
        """The region of any shape, which stands at `path` in the file."""
        parts = [self._of_part((*path, "add", k), part) for k, part in enumerate(shape.add)]
        if shape.model_fields_set & PLACING or not parts:
            image = getattr(shape, "mirror", None)
            parts.append(self._of_piece(path, shape, mirrored(self.of_space(image)) if image else None))
        region = _with_image(united(parts), shape)
        for k, part in enumerate(shape.subtract):
            region -= self._of_part((*path, "subtract", k), part)
        return region

    def of_box(self, path: KeyPath, limits: Box) -> Solid:
        """The solid that lies between limits."""
        corners, sides = self.limits(path, limits)
        region = box(corners[0], corners[1])
        for side, _ in sides:
            region ^= side
        return region

    def limits(self, path: KeyPath, limits: Box) -> tuple[Floats, list[tuple[Solid, Floats]]]:
        """The corners that the plane limits give; and for each other limit, its inner side and the way out of that."""
        corners, sides = self.world.copy(), []
        for axis, letter in enumerate("xyz"):
            for end, limit in enumerate(getattr(limits, letter)):
                level = level_of(limit, self._surfaces, axis) if isinstance(limit, str) else limit
                if level is None:
                    side = self._side((*path, letter), limit, axis, above=end == 0)
                    sides.append((side, np.eye(3)[axis] * (2 * end - 1)))
                else:
                    corners[end, axis] = np.clip(level, *self.world[:, axis])
        return corners, sides

    def _of_part(self, path: KeyPath, part: Part) -> Solid:
        return _with_image(self._of_piece(path, part, self.of_space(part.space) if part.space else None), part)

    def _of_piece(self, path: KeyPath, piece: Piece, inside: Solid | None) -> Solid:
        region = self.of_box(path, piece)
        if piece.file is not None:
            if (solid := solid_of(*self._meshes[path])).is_empty():
                raise self._source.error(
                    (*path, "file"),
                    f"{piece.file} cannot be used, because its surface is not a closed solid. Export it as one solid.",
                )
            region ^= solid
        return region if inside is None else region ^ inside

    def _side(self, path: KeyPath, name: str, axis: int, *, above: bool) -> Solid:
        if (name, axis, above) not in self._sides:
            try:
                grid = grid_of(name, self._surfaces, axis, self.world)
                self._sides[name, axis, above] = beside(grid, axis, above=above, world=self.world)
            except ValueError as fault:
                raise self._source.error(path, f'the surface "{name}" {fault}.') from None
        return self._sides[name, axis, above]


def _with_image(region: Solid, piece: Piece) -> Solid:
    return region + mirrored(region) if piece.symmetric else region
