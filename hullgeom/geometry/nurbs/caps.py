"""Patches for the openings that closing filled with triangles, so that the true surface is closed too."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import shapely

from hullgeom.core.arrays import Floats
from hullgeom.geometry.mesh.polygons import area_vector, plane_axes
from hullgeom.geometry.mesh.topology import dot, unit_vectors
from hullgeom.geometry.nurbs.bezier import BezierCurve, chained
from hullgeom.geometry.nurbs.outline import bernstein
from hullgeom.geometry.nurbs.patch import Loop, Patch, Trim, bezier_knots
from hullgeom.geometry.nurbs.tessellation import RIM

# An edge that turns by more than this angle in radians has a corner, where one curve ends and the next begins.
CORNER = 0.05
# CAD programs lose edges and faces that are shorter than about this share of the whole.
SHORTEST = 5e-4
UNIT_KNOTS = np.array([0.0, 0.0, 1.0, 1.0])
UNIT_SQUARE = np.array([[[0.0, 0.0], [0.0, 1.0]], [[1.0, 0.0], [1.0, 1.0]]])


class CapPlane(NamedTuple):
    """The plane of a cap: a point, and two unit vectors whose cross product faces out."""

    origin: Floats
    axes: Floats

    @classmethod
    def through(cls, ring: Floats) -> "CapPlane":
        """The plane of an anticlockwise polygon."""
        return cls(ring[0], plane_axes(area_vector(ring)))

    def flattened(self, points: Floats) -> Floats:
        """The points' coordinates in the plane."""
        return (points - self.origin) @ self.axes.T

    def projected(self, points: Floats) -> Floats:
        """The nearest points of the plane."""
        return self.origin + self.flattened(points) @ self.axes

    def patch(self, *loops: Loop) -> Patch:
        """The part of the plane inside the first loop and outside the others, in parameters from 0 to 1."""
        points = np.concatenate([trim.control for trim in loops[0]])
        low, size = points.min(axis=0), np.ptp(points, axis=0)
        corners = low + size * UNIT_SQUARE
        trims = tuple(tuple(replace(t, control=(t.control - low) / size) for t in loop) for loop in loops)
        return Patch(self.origin + corners @ self.axes, (UNIT_KNOTS, UNIT_KNOTS), (1, 1), trims=trims)


def facet(corners: Floats) -> Patch:
    """A flat polygon as a patch."""
    return facets(corners[None])[0]


def facets(polygons: Floats) -> list[Patch]:
    """Flat polygons of the shape (n, corners, 3) as patches, each as `CapPlane.patch` makes one."""
    offsets = polygons - polygons[:, :1]
    axes = plane_axes(np.cross(offsets[:, :-1], offsets[:, 1:]).sum(axis=1) / 2)
    flat = offsets @ axes.swapaxes(1, 2)
    low, size = flat.min(axis=1, keepdims=True), np.ptp(flat, axis=1, keepdims=True)
    nets = polygons[:, None, :1] + (low[:, None] + size[:, None] * UNIT_SQUARE) @ axes[:, None]
    places = (flat - low) / size
    sides = np.stack([places, np.roll(places, -1, axis=1)], axis=2)
    return [
        Patch(net, (UNIT_KNOTS, UNIT_KNOTS), (1, 1), trims=(tuple(Trim(ends, UNIT_KNOTS, 1) for ends in loop),))
        for net, loop in zip(nets, sides, strict=True)
    ]


def cubics(rims: Floats) -> Floats:
    """Bézier pieces through the ends and the thirds of each rim."""
    pieces: Floats = rims[:, :1] + np.linalg.inv(bernstein(3, RIM[::2])) @ (rims[:, ::2] - rims[:, :1])
    pieces[:, [0, -1]] = rims[:, [0, -1]]
    return pieces


def flat_lid(pieces: Floats, plane: CapPlane, islands: Sequence[Floats] = ()) -> Patch:
    """The part of a plane inside a closed chain of cubic pieces, and outside those of its islands."""
    loops = (
        tuple(Trim(plane.flattened(chained(c.pieces)), bezier_knots(c.breaks, 3), 3) for c in _smooth_runs(chain))
        for chain in (pieces, *islands)
    )
    return plane.patch(*loops)


def ruled_lids(pieces: Floats, slack: float) -> list[Patch] | None:
    """Patches that run straight across from a closed chain to its middle, if its sides match within `slack`."""
    middle = (pieces[:, 0, 1].min() + pieces[:, 0, 1].max()) / 2
    parts = []
    for curve in _smooth_runs(pieces):
        cuts = curve.crossings(1, middle)
        cuts = np.unique([0, *cuts[(cuts > slack) & (cuts < curve.length - slack)], curve.length])
        parts += [curve.part(start, end) for start, end in pairwise(cuts) if end - start > 1e-9 * curve.length]
    to_starboard: list[Floats] = []
    to_port: list[Floats] = []
    lids = []
    for part in parts:
        edge = chained(part.pieces)
        if np.ptp(edge[:, ::2], axis=0).max() > 1e-9 * part.length and np.abs(edge[:, 1] - middle).max() > slack:
            side = to_port if edge[:, 1].mean() > middle else to_starboard
            side.append(part.at(part.dense(4))[:, ::2])
            net = np.stack([edge, edge * (1, 0, 1) + (0, middle, 0)], axis=1)
            lids.append(Patch(net, (bezier_knots(part.breaks, 3), UNIT_KNOTS), (3, 1)))
    starboard, port = map(shapely.MultiLineString, (to_starboard, to_port))
    if to_starboard and to_port and _follows(starboard, port, slack) and _follows(port, starboard, slack):
        return lids
    return None


def _follows(lines: shapely.MultiLineString, others: shapely.MultiLineString, slack: float) -> bool:
    """Whether each point of some lines is within `slack` of the others."""
    shapely.prepare(others)
    return bool(shapely.dwithin(others, shapely.points(shapely.get_coordinates(lines)), slack).all())


def _smooth_runs(pieces: Floats) -> list[BezierCurve]:
    pieces = pieces[np.linalg.norm(np.ptp(pieces, axis=1), axis=1) > 1e-12 * np.ptp(pieces)]
    leaving, arriving = unit_vectors(pieces[:, 1] - pieces[:, 0]), unit_vectors(pieces[:, 3] - pieces[:, 2])
    corners = np.flatnonzero(dot(leaving, np.roll(arriving, 1, axis=0)) < np.cos(CORNER))
    girths = np.concatenate([[0], np.cumsum(np.linalg.norm(pieces[:, 3] - pieces[:, 0], axis=1))])
    corners = corners[np.diff(girths[corners], prepend=girths[corners[-1:]] - girths[-1]) > SHORTEST * girths[-1]]
    if len(corners) < 2:
        corners = np.sort((np.array([0, len(pieces) // 2]) + corners.sum()) % len(pieces))
    return [BezierCurve.of(run) for run in np.split(np.roll(pieces, -corners[0], axis=0), corners[1:] - corners[0])]
