"""Curves along the edges of a mesh: finding them, and measuring along them."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.topology import dot, unit_vectors


class Chain(NamedTuple):
    """Vertices in a row, and the edges between them. A closed chain ends on its first vertex."""

    vertices: Ints
    edges: Ints


def chains_of(ends: Ints, is_stop: Bools) -> list[Chain]:
    """Join edges into chains, which end where they branch and at each vertex that is a stop."""
    at: defaultdict[int, list[tuple[int, int]]] = defaultdict(list)
    for edge, (a, b) in enumerate(ends.tolist()):
        at[a].append((edge, b))
        at[b].append((edge, a))
    stops = {vertex for vertex, edges in at.items() if len(edges) != 2 or is_stop[vertex]}
    is_used, found = [False] * len(ends), []
    for start in (*sorted(stops), *at):
        for edge, vertex in at[start]:
            if is_used[edge]:
                continue
            path, edges = [start, vertex], [edge]
            while path[-1] != start and path[-1] not in stops:
                one, other = at[path[-1]]
                step = other if one[0] == edges[-1] else one
                edges.append(step[0])
                path.append(step[1])
            for used in edges:
                is_used[used] = True
            found.append(Chain(np.array(path), np.array(edges)))
    return found


def girths(points: Floats) -> Floats:
    """The distance of each point of a curve from the first, along the curve."""
    return np.concatenate([[0.0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])


def points_at(points: Floats, along: Floats, places: Floats) -> Floats:
    """The points of a curve at some distances along it. `along` is its `girths`."""
    return np.column_stack([np.interp(places, along, column) for column in points.T])


def angles_between(a: Floats, b: Floats) -> Floats:
    """The angles between vectors, in radians."""
    angles: Floats = np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), dot(a, b))
    return angles


def turns_along(points: Floats, reach: float) -> Floats:
    """How much a curve turns within some reach of each of its points. A closed one goes on past its ends."""
    along = girths(points)
    places = np.concatenate([along - reach, along + reach])
    if (points[0] == points[-1]).all():
        places %= max(along[-1], 1e-300)
    before, after = np.split(points_at(points, along, places), 2)
    return angles_between(points - before, after - points)


def setting_out(points: Floats, reach: float) -> Floats:
    """The direction in which a curve leaves its first point."""
    return unit_vectors(points_at(points, girths(points), np.array([reach]))[0] - points[0])
