"""Which spaces a damage can open together.

The ship is seen from the side of the damage, on a grid whose lines include the ends of every space. Each cell holds
the least depth at which each space is met there. A damage is a block of cells and a depth.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeVar

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.clipping import below, split_at
from hullgeom.geometry.mesh.topology import area_vectors
from hullgeom.ship.spaces import Space

Rows = TypeVar("Rows", Floats, Bools)

# Lines of the grid, and depths, that differ by less than so many metres are the same.
SAME = 1e-3
# A space that covers less than this share of a cell only touches it.
TOUCHING = 2e-3
# A cell is at most this share of a damage's length or width.
FINEST = 1 / 6


class DepthMap(NamedTuple):
    """The depth of each space in each cell, with the shape (spaces, along, across); infinite where it is not met."""

    along: Floats
    across: Floats
    depths: Floats


def view_of(
    spaces: Sequence[Space],
    axis: int,
    sense: int,
    depth_of: Callable[[Floats], Floats],
    size: Floats,
    marks: Sequence[float] = (),
) -> DepthMap:
    """The map of the spaces' depths, seen from the end `sense` of y or z.

    `size` is the damage's length, its width and its depth; `marks` are more x.
    """
    other, seen = 3 - axis, []
    for number, space in enumerate(spaces):
        # The depth takes the place of the coordinate, so that it is cut along with the triangles.
        points = np.column_stack([space.vertices[:, [0, other]], depth_of(space.vertices)])
        faces = space.faces[(points[:, 2] < size[2] - SAME)[space.faces.T].any(axis=0)]
        normals = area_vectors(space.vertices.take(faces, axis=0))
        flat = points.take(faces[sense * normals[:, axis] > 1e-9 * np.abs(normals).sum(axis=1)], axis=0)
        seen.append((flat, np.full(len(flat), number)))
    bounds = np.array([space.bounds for space, (flat, _) in zip(spaces, seen, strict=True) if len(flat)]).reshape(
        -1, 2, 3
    )
    if not len(bounds):
        return DepthMap(np.zeros(1), np.zeros(1), np.empty((len(spaces), 0, 0)))
    along, across = _lines(np.append(bounds[..., 0], marks), size[0]), _lines(bounds[..., other].ravel(), size[1])
    flat, owner = (np.concatenate(arrays) for arrays in zip(*seen, strict=True))
    for column, lines in enumerate((along, across)):
        flat, parent = split_at(flat, column, lines)
        owner = owner[parent]
    middles, shape = flat.mean(axis=1), (len(spaces), len(along) - 1, len(across) - 1)
    cells = [np.searchsorted(lines[1:-1], middles[:, k]) for k, lines in enumerate((along, across))]
    depths, covered = np.full(shape, np.inf), np.zeros(shape)
    np.minimum.at(depths, (owner, *cells), flat[..., 2].min(axis=1))
    np.add.at(covered, (owner, *cells), np.abs(area_vectors(flat)[:, 2]))
    is_met = (covered > TOUCHING * np.outer(np.diff(along), np.diff(across))) & (depths < size[2] - SAME)
    # Counted from the shell, the spaces that lie on it are equally deep however it curves.
    depths, shell = np.where(is_met, depths, np.inf), np.where(is_met, depths, size[2]).min(axis=0)
    return DepthMap(along, across, np.round((depths - shell) / SAME) * SAME)


def ends_within(vertices: Floats, faces: Ints, depth_of: Callable[[Floats], Floats], depth: float) -> Floats:
    """The least and the greatest x of the part of a body's triangles that a damage reaches; NaN if it reaches none."""
    points = np.column_stack([vertices[:, :2], depth_of(vertices)])
    is_reached = points[:, 2] < depth - SAME
    corners = is_reached[faces.T]
    crossed = points.take(faces[corners.any(axis=0) & ~corners.all(axis=0)], axis=0)
    x = np.append(points[is_reached, 0], below(crossed, np.eye(3)[2], depth - SAME)[0][..., 0])
    return np.array([x.min(), x.max()]) if x.size else np.full(2, np.nan)


def _lines(ends: Floats, extent: float) -> Floats:
    ends = np.unique(ends)
    ends = ends[np.diff(ends, prepend=-np.inf) > SAME / 1000]
    parts = np.maximum(np.ceil(np.diff(ends) / (FINEST * extent)), 1).astype(int)
    return np.concatenate(
        [*(np.linspace(a, b, n, endpoint=False) for a, b, n in zip(ends, ends[1:], parts, strict=False)), ends[-1:]]
    )


def blocks(lines: Floats, extent: float) -> Iterator[tuple[int, int]]:
    """Each first cell, and the end of those that a damage from there reaches. It need only touch the outer two."""
    for first in range(len(lines) - 1):
        yield first, max(min(int(np.searchsorted(lines, lines[first + 1] + extent - SAME)), len(lines) - 1), first + 1)


def opened(view: DepthMap, among: Bools, along: Iterator[tuple[int, int]], width: float) -> Iterator[frozenset[int]]:
    """Every set of spaces that one damage opens, be it shorter, narrower or shallower. Sets may repeat."""
    seen, across = set(), list(blocks(view.across, width))
    is_met = among[:, None] & np.isfinite(view.depths).any(axis=2)
    for first, end in along:
        if not len(numbers := np.flatnonzero(is_met[:, first:end].any(axis=1))):
            continue
        running = np.minimum.accumulate(view.depths[numbers, first:end], axis=1)
        for strip in running.transpose(1, 2, 0):
            met = np.isfinite(strip).any(axis=0)
            met_numbers, strip = numbers[met], strip[:, met]
            # Only the order of the depths matters.
            strip = np.where(np.isfinite(strip), np.unique(strip).searchsorted(strip), np.inf)
            if not len(met_numbers) or (key := (met_numbers.tobytes(), strip.tobytes())) in seen:
                continue
            seen.add(key)
            depths = _distinct(np.concatenate([np.minimum.accumulate(strip[low:high]) for low, high in across]))
            sets = _distinct((depths[:, None] <= depths[..., None])[np.isfinite(depths)])
            yield from (frozenset(met_numbers[row].tolist()) for row in sets)


def _distinct(rows: Rows) -> Rows:
    """Each row once, in any order. Compared as bytes, short rows sort far faster than they do along an axis."""
    packed = np.ascontiguousarray(rows).view(f"V{rows.shape[1] * rows.itemsize}")
    return rows[np.unique(packed, return_index=True)[1]]
