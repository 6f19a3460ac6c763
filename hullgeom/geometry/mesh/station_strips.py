"""Divide the long triangles of a mesh at stations, into strips with no more triangles than that needs."""

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.topology import Edges, runs

# No point is put nearer to the end of an edge than this share of the stations' spacing.
CLEARANCE = 0.05


def divided_at_stations(vertices: Floats, faces: Ints, stations: Floats) -> tuple[Floats, Ints, Ints]:
    """The mesh with a vertex at each station on every edge that spans more than one, and each new face's parent."""
    edges, x = Edges(faces), vertices[:, 0]
    ends = edges.ends(edges.order[edges.first])
    ends = np.take_along_axis(ends, np.argsort(x[ends], axis=1), axis=1)
    aft, fore = np.interp(x[ends], stations, np.arange(len(stations))).T
    first = np.ceil(aft + CLEARANCE).astype(np.int64)
    counts = np.where(fore - aft > 1, np.floor(fore - CLEARANCE).astype(np.int64) + 1 - first, 0)
    if not counts.any():
        return vertices, faces, np.arange(len(faces))
    edge, step = runs(counts)
    start, end = vertices[ends[edge]].swapaxes(0, 1)
    points = start + (end - start) * ((stations[first[edge] + step] - start[:, 0]) / (end - start)[:, 0])[:, None]
    vertices, numbers = np.concatenate([vertices, points]), len(vertices) + np.cumsum(counts) - counts

    # Each face has two chains from its aftmost corner to its foremost: along one edge, and by way of the third corner.
    on_sides = counts[edges.index].reshape(-1, 3)
    whole, long = np.flatnonzero(on_sides.sum(axis=1) == 0), np.flatnonzero(on_sides.sum(axis=1) > 0)
    ranks = np.argsort(x[faces[long]], axis=1, kind="stable")
    low, middle, high = np.take_along_axis(faces[long], ranks, axis=1).T
    side, step = runs(on_sides[long].ravel())
    face = np.concatenate([side // 3, np.arange(len(long)), np.arange(len(long))])
    stop = np.concatenate([numbers[edges.index.reshape(-1, 3)[long].ravel()[side]] + step, middle, high])
    is_direct = np.append(side % 3 == (ranks[side // 3, 1] + 1) % 3, np.repeat([False, True], len(long)))
    order = np.lexsort((stop == high[face], vertices[stop, 0], face))
    face, stop, is_direct = face[order], stop[order], is_direct[order]

    def last_before(is_on_it: Bools) -> Ints:
        """For each stop, the one before it on a chain."""
        latest = np.maximum.accumulate(np.where(is_on_it, np.arange(len(stop)), -1))
        latest = np.concatenate([[-1], latest[:-1]])
        return np.where((latest >= 0) & (face[latest] == face), stop[latest], low[face])

    strips = np.column_stack([last_before(is_direct), last_before(~is_direct), stop])
    is_turned = (ranks[:, 1] != (ranks[:, 0] + 1) % 3)[face]
    strips, is_real = np.where(is_turned[:, None], strips[:, ::-1], strips), strips[:, 0] != strips[:, 1]
    return vertices, np.concatenate([faces[whole], strips[is_real]]), np.concatenate([whole, long[face[is_real]]])
