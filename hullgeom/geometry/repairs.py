"""What a hull remembers of its repairs, for its pictures and for the results that lean on them."""

from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from hullgeom.arguments import Floats, Ints


class Kind(IntEnum):
    """Where a triangle of the closed hull came from."""

    GIVEN = 0
    FLIPPED = 1
    MIRRORED = 2
    DECK = 3
    END = 4
    HOLE = 5


class Cap(NamedTuple):
    """A surface that the file did not have: a name for it, points on its edge, and what to do if it is wet."""

    name: str
    edge: Floats
    remedy: str


@dataclass(frozen=True, eq=False)
class Repairs:
    """The caps; each triangle's `Kind`, or none for a loft; and points on the seams and on what was left out."""

    caps: tuple[Cap, ...] = ()
    kinds: Ints = field(default_factory=lambda: np.empty(0, dtype=np.int64))
    stitched: Floats = field(default_factory=lambda: np.empty((0, 3)))
    dropped: Floats = field(default_factory=lambda: np.empty((0, 3)))
