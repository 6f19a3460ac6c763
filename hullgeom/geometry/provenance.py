"""What a hull remembers of its repairs, for its pictures and for the results that lean on them."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints


class FaceOrigin(IntEnum):
    """Where a triangle of the closed hull came from."""

    GIVEN = 0
    FLIPPED = 1
    MIRRORED = 2
    DECK = 3
    END = 4
    HOLE = 5
    LID = 6


class Cap(NamedTuple):
    """A surface that the file did not have: a name for it, points on its edge, and what to do if it is wet.

    The lid of a dry well `is_an_opening`: the ship floods over its edge.
    """

    name: str
    edge: Floats
    remedy: str
    is_an_opening: bool = False


@dataclass(frozen=True, eq=False)
class Repairs:
    """The repairs that were made to a hull.

    They are the caps; each triangle's `FaceOrigin`, or none for a loft; points on the seams and on what was left out;
    and the floors of the wells that were taken to drain, which they can only if those are above the water.
    """

    caps: tuple[Cap, ...] = ()
    kinds: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    stitched: Floats = field(default_factory=lambda: np.empty((0, 3)))
    dropped: Floats = field(default_factory=lambda: np.empty((0, 3)))
    floors: tuple[Cap, ...] = ()


@dataclass(frozen=True, eq=False)
class Tracing:
    """The curves and the points that a lofted hull was made of.

    Attributes:
        roles: By what they were taken for, a drawing's curves (x, y) or the curves in space.
        labels: Words to show at a point of the drawing.
        points: The given points, in the ship's frame.
        suspects: Those that look mistyped.
        marks: By what they show, the points of a sheet on which the hull was redrawn, and those where it misses.
        explained, invented: The shares of that sheet's curves that it reproduces, and of its own that are not drawn.
        deviation: The greatest distance from a net of curves. That is measured in space, so it has no `points`.
    """

    roles: dict[str, tuple[Floats, ...]] = field(default_factory=dict)
    labels: tuple[tuple[str, float, float], ...] = ()
    points: Floats = field(default_factory=lambda: np.empty((0, 3)))
    suspects: Floats = field(default_factory=lambda: np.empty((0, 3)))
    marks: dict[str, Floats] = field(default_factory=dict)
    explained: float = np.nan
    invented: float = np.nan
    deviation: float = np.nan


@dataclass(frozen=True, eq=False)
class Remainder:
    """The pieces that make a hull's patches an exactly closed surface. It is empty for a loft.

    Attributes:
        bridges: Triangles that span the gaps, and reversed ones that cancel what was cut away.
        rims: Evenly spaced points on each piece of a patch's edge, running against it. The bridges end on its chord.
        buried, bared: Triangles on the patches whose area is no part of the hull's, and parts of those which are.
    """

    bridges: Floats = field(default_factory=lambda: np.empty((0, 3, 3)))
    rims: Floats = field(default_factory=lambda: np.empty((0, 7, 3)))
    buried: Floats = field(default_factory=lambda: np.empty((0, 3, 3)))
    bared: Floats = field(default_factory=lambda: np.empty((0, 3, 3)))


@dataclass(frozen=True, eq=False)
class Provenance:
    """The record of how a hull was made. It serves hullgeom's own packages, and may change in any release.

    Attributes:
        repairs: What was added, turned or left out.
        lumps: Boxes round the places where the mesh misses the surface: the centre, the half sizes and the volume.
        remainder: What closes the patches exactly.
        tracing: The points and the curves that were lofted.
        inputs: The checksum of each file that the hull was read from.
        is_a_loft: Whether its patches are those of a loft, which pass through every point.
    """

    repairs: Repairs = field(default_factory=Repairs)
    lumps: Floats = field(default_factory=lambda: np.empty((0, 7)))
    remainder: Remainder = field(default_factory=Remainder)
    tracing: Tracing = field(default_factory=Tracing)
    inputs: dict[str, str] = field(default_factory=dict)
    is_a_loft: bool = False
