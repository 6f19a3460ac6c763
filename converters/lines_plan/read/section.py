"""A curve of a body plan, and the tolerances by which such curves are judged."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from hullgeom.core.arrays import Floats
from hullgeom.geometry.wireframe.polylines import resampled

# As shares of the body plan's height: a section starts within the first of the centreline, or within the second if it
# has a flat keel; and two curves meet within the third.
ROOTED, FLAT_KEEL, MEETS = 0.02, 0.08, 3e-3
# Sections that differ by less than this share of the height are one, drawn several times.
SAME = 4e-4
# A closed curve that ends below this share of the height is a bulb or a boss. A higher one has its deck drawn.
LOBE = 0.75
# So many points stand for a section in comparing it with another, and so many in measuring distances from it.
COMPARED, MEASURED = 24, 1500
# Points along a line lie so close that a search has to look at many of them anyway.
POINTS_IN_A_LEAF = 64


def tree_of(points: Floats) -> KDTree:
    """A tree of points along lines. It is asked so seldom that balancing it would not pay."""
    return KDTree(points, leafsize=POINTS_IN_A_LEAF, balanced_tree=False)


@dataclass(frozen=True, eq=False)
class DrawnSection:
    """A curve of the body plan, with y outward from the centreline and z as on the page, running up from the keel.

    Attributes:
        side: 1 on the right, -1 on the left, and 0 if it is drawn on both.
        drawn: Its polylines on the sheet.
        copies: How often it is drawn on one side, as it may be for each station of the parallel body.
        is_lobe: It is a bulb or a boss, which shares its station with another curve.
        plan: The number of its body plan, where the two bodies are drawn apart.
    """

    line: Floats
    side: int
    layer: str
    drawn: tuple[Floats, ...] = ()
    copies: int = 1
    is_lobe: bool = False
    plan: int = 0

    @property
    def top(self) -> Floats:
        """The last point of the curve."""
        point: Floats = self.line[-1]
        return point

    @cached_property
    def whole(self) -> Floats:
        """The line, led in to the centreline along the flat of the bottom."""
        return np.vstack([[0, self.line[0, 1]], self.line]) if self.line[0, 0] > 0 else self.line

    @cached_property
    def _tree(self) -> KDTree:
        return tree_of(resampled(self.whole, MEASURED))

    def gaps_to(self, points: Floats, most: float = np.inf) -> Floats:
        """How far some points lie from the section, up to `most`."""
        return np.asarray(np.minimum(self._tree.query(points, distance_upper_bound=most)[0], most))


class FoundSections(NamedTuple):
    """The sections about a centreline, and the other curves among them, in the same coordinates."""

    sections: list[DrawnSection]
    others: list[DrawnSection]
