"""Named surfaces, and the solid on one side of each.

Every surface is a grid of points. Past its border it goes on square to the axis that it limits, so it always divides
the whole ship in two.
"""

from collections.abc import Mapping

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.mesh.booleans import Solid, solid_of
from hullgeom.geometry.mesh.topology import Edges, area_vectors
from hullgeom.ship.schema.shapes import Surface

# A surface may lean back by this share of its area, which is rounding.
FOLD_BY_ROUNDING = 1e-12


def level_of(name: str, surfaces: Mapping[str, Surface], axis: int) -> float | None:
    """The coordinate of a surface that is a plane square to the axis."""
    surface = surfaces[name]
    if surface.mirror:
        level = level_of(surface.mirror, surfaces, axis)
        return -level if level is not None and axis == 1 else level
    return (surface.x, surface.y, surface.z)[axis]


def grid_of(name: str, surfaces: Mapping[str, Surface], axis: int, world: Floats) -> Floats:
    """A surface's points, with the shape (lines, points, 3). A ValueError says why it cannot limit along the axis."""
    surface = surfaces[name]
    if surface.mirror:
        return grid_of(surface.mirror, surfaces, axis, world * (1, -1, 1)) * (1, -1, 1)
    if surface.grid:
        return np.array(surface.grid)
    if surface.through:
        return _plane(np.array(surface.through), axis, world)
    if not (surface.points and surface.axes and "xyz"[axis] in surface.axes):
        raise ValueError(
            f"is parallel to the {'xyz'[axis]} axis, so it cannot limit {'xyz'[axis]}. Use it as a limit of another "
            "coordinate"
        )
    axes = ["xyz".index(letter) for letter in surface.axes]
    line = np.zeros((len(surface.points), 3))
    line[:, axes] = surface.points
    if surface.symmetric:
        line = line if abs(line[0, 1]) <= abs(line[-1, 1]) else line[::-1]
        line = np.concatenate([line[line[:, 1] != 0][::-1] * (1, -1, 1), line])
    return extruded(line, 3 - sum(axes), world)


def extruded(line: Floats, along: int, world: Floats) -> Floats:
    """The grid of a polyline that is swept along an axis."""
    grid = np.array([line, line])
    grid[..., along] = world[:, along, None]
    return grid


def _plane(points: Floats, axis: int, world: Floats) -> Floats:
    normal = np.cross(points[1] - points[0], points[2] - points[0])
    if abs(normal[axis]) <= 1e-6 * np.linalg.norm(normal):
        raise ValueError(
            f"is parallel to the {'xyz'[axis]} axis, or its three points lie in one line. Correct the points, or use "
            "it as a limit of another coordinate"
        )
    one, other = (k for k in range(3) if k != axis)
    grid = np.zeros((2, 2, 3))
    grid[..., one], grid[..., other] = world[:, one, None], world[:, other]
    grid[..., axis] = (points[0] - grid) @ normal / normal[axis]
    return grid


def beside(grid: Floats, axis: int, *, above: bool, world: Floats) -> Solid:
    """The solid above or below a grid along an axis, all over the world, which is a box round the ship."""
    points = np.concatenate([grid.reshape(-1, 3), world])
    low, high = points.min(axis=0) - np.ptp(world, axis=0) / 8, points.max(axis=0) + np.ptp(world, axis=0) / 8
    one, other = (k for k in range(3) if k != axis)
    down, across = (grid[-1] - grid[0]).mean(axis=0), (grid[:, -1] - grid[:, 0]).mean(axis=0)
    if abs(down[one] * across[other]) < abs(down[other] * across[one]):
        one, other = other, one
    grid = np.pad(
        grid[:: 1 if down[one] > 0 else -1, :: 1 if across[other] > 0 else -1], ((1, 1), (1, 1), (0, 0)), "edge"
    )
    grid[0, :, one], grid[-1, :, one], grid[:, 0, other], grid[:, -1, other] = (
        low[one],
        high[one],
        low[other],
        high[other],
    )

    # Four triangles about the middle of each facet hold the same volume as the twisted facet itself.
    index = np.arange(grid.shape[0] * grid.shape[1]).reshape(grid.shape[:2])
    rings = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=2).reshape(-1, 4)
    sheet = grid.reshape(-1, 3)
    sheet = np.concatenate([sheet, (sheet[rings[:, :2]].mean(axis=1) + sheet[rings[:, 2:]].mean(axis=1)) / 2])
    middles = np.broadcast_to(index.size + np.arange(len(rings))[:, None], rings.shape)
    faces = np.stack([rings, np.roll(rings, -1, axis=1), middles], axis=2).reshape(-1, 3)
    seen = area_vectors(sheet[faces])[:, axis]
    if min(seen.max(), -seen.min()) > FOLD_BY_ROUNDING * np.abs(seen).sum():
        raise ValueError(f"folds back when seen along {'xyz'[axis]}. Put its points in order, or split the space there")
    far, edges, count = sheet.copy(), Edges(faces), len(sheet)
    far[:, axis] = high[axis] if above else low[axis]
    start, end = edges.ends(edges.sides(edges.count == 1)).T
    walls = [np.column_stack([end, start, start + count]), np.column_stack([end, start + count, end + count])]
    return solid_of(np.concatenate([sheet, far]), np.concatenate([faces, faces[:, ::-1] + count, *walls]))
