"""The lines of a hull as a sheet would show them, cut where the sheet's own are."""

from functools import cache, partial
from threading import Lock
from typing import NamedTuple

import numpy as np

from hullgeom.converters.lines_plan.read.reading import ViewKind
from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.creases import Creases, creases_of
from hullgeom.geometry.mesh.topology import area_vectors, bounds_of, runs, unit_vectors
from hullgeom.geometry.slicing import Slicer

# The axis that each view looks along.
AXES = {ViewKind.BODY: 0, ViewKind.PROFILE: 1, ViewKind.PLAN: 2}
# Faces that meet at more than so many radians may be drawn as a knuckle, and the deck ends at the second angle.
SLIGHTEST_KNUCKLE, DECK_EDGE = 0.1, 0.35
# A face whose normal has this much of an axis lies square to it.
SQUARE = 0.995
# A face whose normal has this much of the vertical is a deck, and one with the second much of x is a transom.
FACES_UP, FACES_AFT = 0.7, 0.8
# Where a cut grazes the hull, a small miss of the surface is a large one on the sheet. It counts at least this much.
GRAZING = 0.05
# A cut at the very end of the hull is moved in by this share of the extent.
INSIDE = 1e-4


class Redrawn(NamedTuple):
    """Points along lines in a view.

    Attributes:
        slant: The share of a distance in the view that is a distance from the hull.
        is_implied: Draughtsmen leave such a line out, or rule it: on a deck, a transom, a flat or the centreline.
    """

    points: Floats
    slant: Floats
    is_implied: Bools


class Redrawer:
    """Draws the cuts and the edges of a mesh as points in a view.

    `step` is the distance between the points. Both sides of the hull are folded onto one.
    """

    def __init__(self, vertices: Floats, faces: Ints, step: float) -> None:
        self._step, self._creases_by_angle = step, cache(partial(creases_of, vertices, faces))
        self._locks = {angle: Lock() for angle in (SLIGHTEST_KNUCKLE, DECK_EDGE)}
        self._vertices, self._faces = vertices, faces
        self._slicers = [Slicer(vertices, faces, axis) for axis in range(3)]
        self.bounds = bounds_of(vertices)

    def cut(self, kind: ViewKind, level: float) -> Redrawn:
        """A section, a buttock or a waterline. One beyond the hull is empty."""
        axis = AXES[kind]
        low, high = self.bounds[:, axis]
        if low - self._step < level < high + self._step:
            level = float(np.clip(level, low + INSIDE * (high - low), high - INSIDE * (high - low)))
        segments, faces = self._slicers[axis].segments_and_faces(level)
        points, segment = self._along(segments, axis)
        normals = unit_vectors(area_vectors(self._vertices.take(self._faces[faces], axis=0))).take(segment, axis=0)
        is_implied = (normals[:, 2] > FACES_UP) | (np.abs(normals[:, 0]) > FACES_AFT) & (axis != 1)
        is_implied |= (np.abs(normals) > SQUARE).any(axis=1)
        if kind == ViewKind.PLAN:  # Over a barge's rake, a waterline runs straight across.
            is_implied |= np.abs(normals[:, 1]) < 1 - SQUARE
        if kind != ViewKind.PROFILE:
            is_implied |= points[:, 0 if kind == ViewKind.BODY else 1] < self._step
        return Redrawn(points, np.sqrt(1 - normals[:, axis].clip(-1, 1) ** 2).clip(min=GRAZING), is_implied)

    def knuckles(self, kind: ViewKind) -> Redrawn:
        """All the sharp edges, the deck edge among them."""
        return self._edges(self._creases(SLIGHTEST_KNUCKLE).segments, kind)

    def deck_edge(self, kind: ViewKind) -> Redrawn:
        """The edges of the decks, without those that run across the ship."""
        creases = self._creases(DECK_EDGE)
        segments = creases.segments[creases.bounds_deck]
        runs_along = np.abs(unit_vectors(segments[:, 1] - segments[:, 0])[:, 0]) > 1 - FACES_AFT
        return self._edges(segments[runs_along], kind)

    def _creases(self, angle: float) -> Creases:
        with self._locks[angle]:  # The threads of two views may ask at once.
            return self._creases_by_angle(angle)

    def _edges(self, segments: Floats, kind: ViewKind) -> Redrawn:
        points = self._along(segments, AXES[kind])[0]
        return Redrawn(points, np.ones(len(points)), np.zeros(len(points), dtype=bool))

    def _along(self, segments: Floats, axis: int) -> tuple[Floats, Ints]:
        """Evenly spaced points on some segments, and the segment of each."""
        lengths = np.linalg.norm(segments[:, 1] - segments[:, 0], axis=1)
        reached = np.concatenate([[0], np.cumsum(lengths)])
        counts = np.maximum(np.diff(np.ceil(reached / self._step)).astype(int), 1)
        segment, number = runs(counts)
        share = ((number + 0.5) / counts[segment])[:, None]
        ends = segments.take(segment, axis=0)
        points = ends[:, 0] * (1 - share) + ends[:, 1] * share
        points[:, 1] = np.abs(points[:, 1])
        return np.delete(points, axis, axis=1), segment
