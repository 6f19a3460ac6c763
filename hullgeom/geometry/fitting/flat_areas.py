"""Find the flat of bottom, the flat of side and the parallel body within a curved region."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.fitting.skin import FACES_UP, FLAT, FlatPlane, Skin
from hullgeom.geometry.mesh.topology import dot, unique_rows, unit_vectors

# A flat has at least this share of its region's area, and its faces are within this angle of its plane.
SMALLEST_FLAT, LEVEL = 0.03, 2e-3
# Faces vote for planes by their normals, rounded to this, and so many planes are tried.
ROUNDED, PLANES_TRIED = 1e-3, 6
# A plane that is not square to an axis might be a facet of a coarse mesh, so it needs so many times the area.
SLOPING = 3
# The hull is looked at in so many slices. In a parallel body, which is at least so many of them long, the normals have
# on average less than this along x.
SLICES, SHORTEST_PARALLEL, PARALLEL = 200, 10, 3e-5


class Flats(NamedTuple):
    """Planes; for each face of the skin, the one that it lies in or -1; and the ends of each region's parallel body."""

    planes: list[FlatPlane]
    of_face: Ints
    parallel: dict[int, tuple[float, float]]


def flats_of(skin: Skin) -> Flats:
    """The flats within the regions that are not flat as a whole."""
    flats = Flats([], np.full(len(skin.faces), -1), {})
    for region in skin.curved:
        faces = np.flatnonzero(skin.regions == region)
        corners, vectors = skin.vertices[skin.faces[faces]], skin.vectors[faces]
        for plane, is_in in planes_in(skin, faces):
            least = SMALLEST_FLAT * (1 if np.count_nonzero(plane.normal) == 1 else SLOPING)
            if np.linalg.norm(vectors[is_in], axis=1).sum() >= least * skin.areas[region]:
                flats.of_face[faces[is_in]] = len(flats.planes)
                flats.planes.append(plane)
        if skin.facing[region, 2] < FACES_UP and (ends := _parallel_body(corners, vectors)):
            flats.parallel[region] = ends
    return flats


def planes_in(skin: Skin, faces: Ints) -> Iterator[tuple[FlatPlane, Bools]]:
    """The planes that hold most of some faces, each with the faces that lie in it and in none before."""
    corners, vectors = skin.vertices[skin.faces[faces]], skin.vectors[faces]
    normals, is_left = unit_vectors(vectors), np.ones(len(faces), dtype=bool)
    votes = unique_rows(np.round(np.column_stack([normals, dot(normals, corners[:, 0]) / skin.length]) / ROUNDED))[1]
    for vote in np.argsort(-np.bincount(votes, np.linalg.norm(vectors, axis=1)))[:PLANES_TRIED]:
        plane = FlatPlane.of(corners[votes == vote])
        is_in = (np.abs(plane.heights(corners)).max(axis=1) <= FLAT * skin.length) & (
            normals @ plane.normal > np.cos(LEVEL)
        )
        yield plane, is_in & is_left
        is_left &= ~is_in


def _parallel_body(corners: Floats, vectors: Floats) -> tuple[float, float] | None:
    x = corners[..., 0]
    stations = np.linspace(x.min(), x.max(), SLICES + 1)
    first = (np.searchsorted(stations, x.min(axis=1), side="right") - 1).clip(0, SLICES - 1)
    last = np.maximum(np.searchsorted(stations, x.max(axis=1)), first + 1)

    def in_slices(values: Floats) -> Floats:
        shared = values / (last - first)
        return np.cumsum(np.bincount(first, shared, SLICES + 1) - np.bincount(last, shared, SLICES + 1))[:-1]

    is_parallel = in_slices(np.abs(vectors[:, 0])) < PARALLEL * in_slices(np.linalg.norm(vectors, axis=1))
    starts, ends = np.flatnonzero(np.diff(is_parallel, prepend=False, append=False)).reshape(-1, 2).T
    if not len(starts) or (ends - starts).max() < SHORTEST_PARALLEL:
        return None
    longest = (ends - starts).argmax()
    return float(stations[starts[longest]]), float(stations[ends[longest]])
