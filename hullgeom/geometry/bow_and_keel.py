"""What a hull's shape shows of which end is its bow, and which side its keel. Most boxes show neither."""

from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.symmetry import STATIONS, Bulk, SideView

# A face slopes if it leans from upright by more than the first angle, and from level by more than the second, which
# no camber reaches. A deck may rise steeply along the ship, so a face that looks up must fall to the side.
FROM_UPRIGHT, FROM_LEVEL = np.radians(3), np.radians(10)
# A hull is keel up if, seen from above, its sloping faces cover this share of its length times its breadth, and this
# many times what they cover from below.
SLOPES_SHOWN, MOSTLY_UP = 0.04, 4.0
# A barge has no sloping sides, but rakes: one at each end, beyond so many deviations of its volume from the middle.
RAKES_BEYOND = 1.2

# A transom has at least this share of the hull's breadth. At the end station it has the second share of its breadth
# at the next; the round bow of a tanker has 0.6.
NARROWEST_TRANSOM, FLAT_END = 0.25, 0.75
# At its end station a stem has at most these shares of the hull's breadth and of the transom's. A barge's round
# stern has more.
BLUNTEST_STEM, STEM_TO_TRANSOM = 0.28, 0.4
# An end is round, as a torpedo's nose is, if its section misses an ellipse by less than this share of its breadth.
ROUND_SECTION = 0.06
# Over the last tenth of its length and the lower half of its depth, a full ship's bow has at least this share of the
# hull's breadth. No double-ender has so much. The run to the propeller has at most the second share of the bow's.
FULL_BOW, RUN_TO_BOW = 0.2, 0.6
# At their end stations that bow and that stern have at most these shares of the hull's breadth, unlike a barge's.
BLUNTEST_FULL_BOW, BLUNTEST_COUNTER = 0.4, 0.8


class SlopingFaces(NamedTuple):
    """The shares of the length times the breadth that sloping faces cover, seen from above and from below.

    A hull widens upward, so its sloping faces look down. Bulbs and cabins look up, but are small beside them.
    """

    upward: float
    downward: float

    @classmethod
    def both_ways(cls, bulk: Bulk, axes: Floats) -> tuple["SlopingFaces", "SlopingFaces"]:
        """Those of a body in some axes, and those that it has when it is turned keel up."""
        centres, vectors = bulk.facets
        along, across, plan = axes / bulk.extents(axes)[:2].prod() @ vectors
        level, covered = np.sqrt(along**2 + across**2), np.abs(plan)
        slopes = (covered > np.tan(FROM_UPRIGHT) * level) & (level > np.tan(FROM_LEVEL) * covered)
        falls_aside = np.abs(across) > np.tan(FROM_LEVEL) * covered
        is_a_rake = ~falls_aside & (axes[0] @ centres * np.sign(along) > RAKES_BEYOND * bulk.deviations(axes)[0])

        def seen(above: Floats, below: Floats) -> "SlopingFaces":
            rakes = 2 * min(above @ (is_a_rake & (along > 0)), above @ (is_a_rake & (along < 0)))
            return cls(float(above @ falls_aside + rakes), float(below.sum()))

        looking_up, looking_down = covered * (slopes & (plan > 0)), covered * (slopes & (plan < 0))
        return seen(looking_up, looking_down), seen(looking_down, looking_up)

    @property
    def show_the_keel_up(self) -> bool:
        """Whether the body narrows upward too plainly for a hull that is upright."""
        return self.upward >= max(SLOPES_SHOWN, MOSTLY_UP * self.downward)


class _HullEnd(NamedTuple):
    """The measures of one end, as shares of the hull's breadth.

    Attributes:
        tip, next_to_the_tip: The greatest breadths at the end station and at the next.
        under_water: The mean breadth over the last tenth of the length and the lower half of the depth.
        is_round: Whether its section is an ellipse.
    """

    tip: float
    next_to_the_tip: float
    under_water: float
    is_round: bool

    @classmethod
    def of(cls, breadths: Floats) -> "_HullEnd":
        """The end at the first of the stations."""
        amidships = np.flatnonzero(breadths[STATIONS // 3 : -STATIONS // 3].max(axis=0) > NARROWEST_TRANSOM)
        half_depth = (amidships[0] + amidships[-1]) // 2 + 1 if len(amidships) else 1
        under_water = breadths[: STATIONS // 10, :half_depth].mean()
        return cls(breadths[0].max(), breadths[1].max(), under_water, _is_an_ellipse(breadths[1]))

    def is_the_stern_beside(self, other: "_HullEnd") -> bool:
        """Whether this is a transom and the other a stem, or this a counter over a fine run and that a full bow."""
        is_a_transom = self.tip >= max(NARROWEST_TRANSOM, FLAT_END * self.next_to_the_tip) and not self.is_round
        if is_a_transom and other.tip <= min(BLUNTEST_STEM, STEM_TO_TRANSOM * self.tip):
            return True
        is_a_full_bow = other.under_water >= FULL_BOW and other.tip <= min(BLUNTEST_FULL_BOW, self.tip)
        return is_a_full_bow and self.tip <= BLUNTEST_COUNTER and self.under_water <= RUN_TO_BOW * other.under_water


def bow_of(view: SideView) -> int:
    """1 if the bow of an upright hull is ahead, -1 if it is astern, and 0 if its ends do not tell."""
    if not view.thickness.any():
        return 0
    breadths = view.thickness / view.thickness.max()
    astern, ahead = _HullEnd.of(breadths), _HullEnd.of(breadths[::-1])
    return int(astern.is_the_stern_beside(ahead)) - int(ahead.is_the_stern_beside(astern))


def _is_an_ellipse(section: Floats) -> bool:
    if not len(breadths := section[section > 0]):
        return False
    heights = (2 * np.arange(len(breadths)) + 1) / len(breadths) - 1
    return bool(np.abs(breadths / breadths.max() - np.sqrt(1 - heights**2)).mean() < ROUND_SECTION)
