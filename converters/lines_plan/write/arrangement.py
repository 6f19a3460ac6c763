"""Share a rectangle among the parts of a sheet, in rows and columns, with the spare room spread evenly."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats

ACROSS, DOWN = 0, 1


class Slot(NamedTuple):
    """The width and the height that one part of the sheet needs. A part that is left out has the size zero."""

    name: str
    size: Floats


class Run(NamedTuple):
    """Parts that follow each other across the sheet or down it."""

    axis: int
    parts: tuple["Slot | Run", ...]

    @property
    def size(self) -> Floats:
        """The width and the height that the parts need together."""
        sizes = np.array([part.size for part in self.parts])
        size: Floats = np.where(np.arange(2) == self.axis, sizes.sum(axis=0), sizes.max(axis=0))
        return size


def across(*parts: Slot | Run) -> Run:
    """Parts from left to right."""
    return Run(ACROSS, parts)


def down(*parts: Slot | Run) -> Run:
    """Parts from top to bottom."""
    return Run(DOWN, parts)


def places_of(part: Slot | Run, start: Floats, room: Floats) -> Iterator[tuple[str, Floats]]:
    """Each slot's name, and how far across and down its top left corner lies. `start` is that corner of the room."""
    if isinstance(part, Slot):
        yield part.name, start + (room - part.size) / 2
        return
    present = [inner for inner in part.parts if inner.size.any()]
    is_along = np.arange(2) == part.axis
    spare = (room - part.size) / len(present)
    for inner in present:
        share = np.where(is_along, inner.size + spare, room)
        yield from places_of(inner, start, share)
        start = start + np.where(is_along, share, 0)
