"""What a hull is lofted from: sections, and the optional curves that shape its ends and its top."""

from dataclasses import dataclass

from hullgeom.core.arrays import Floats, Ints

# What a file says of a point.
KNUCKLE, UNMARKED, SMOOTH = 1, 0, -1


@dataclass(frozen=True, eq=False)
class Section:
    """Points (y, z) at one x, from the keel to the deck edge or on round the deck, with a mark for each.

    `sampled` says that they were read off at fixed waterlines. Then a zero only means that there is no hull at that
    height, and a large turn is more likely a tight bilge than a chine. `cells` names the place of each point in
    a table, until the loft changes the points.
    """

    x: float
    points: Floats
    marks: Ints
    sampled: bool = False
    cells: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Guide:
    """Points (x, y, z) along the stem, the stern or the deck edge, with a mark for each.

    The y of a deck edge is NaN throughout where only its heights are known.
    """

    name: str
    points: Floats
    marks: Ints


@dataclass(frozen=True, eq=False)
class Lines:
    """One side of a symmetric hull.

    `camber` is the deck's rise at the greatest breadth. `transoms` are the outlines of raked ones, seen along the ship.
    """

    name: str
    sections: tuple[Section, ...]
    stem: Guide | None = None
    stern: Guide | None = None
    deck_edge: Guide | None = None
    camber: float = 0.0
    transoms: tuple[Section, ...] = ()
