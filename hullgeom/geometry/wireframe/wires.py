"""A hull's curves, sorted by kind."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from hullgeom.core.arrays import Floats

Level = tuple[float, Floats]


@dataclass(frozen=True, eq=False)
class Wireframe:
    """A hull's curves by kind, as plane polylines in metres.

    Attributes:
        sections: By x, the curves (y, z).
        waterlines: Each z with a curve (x, y).
        buttocks: Each y with a curve (x, z). The profile is among them.
        sheers, plans: Curves (x, z) and (x, y), among which the deck edge may be.
        is_exact: The polylines are cuts of a mesh, and no curve is to be imagined through their points.
        camber: The rise at the greatest breadth of the deck that closes open sections.
        transom: The outline (y, z) of a raked transom, seen from astern.
        between: The x of more sections, which are to be made from the waterlines.
    """

    sections: dict[float, list[Floats]]
    waterlines: list[Level] = field(default_factory=list)
    buttocks: list[Level] = field(default_factory=list)
    sheers: list[Floats] = field(default_factory=list)
    plans: list[Floats] = field(default_factory=list)
    is_exact: bool = False
    camber: float = 0.0
    transom: Floats | None = None
    between: tuple[float, ...] = ()

    def moved(self, factors: tuple[float, float, float], shift: tuple[float, float, float]) -> "Wireframe":
        """The wireframe with each coordinate multiplied by its factor, and then shifted."""

        def along(*axes: int) -> Callable[[Floats], Floats]:
            return lambda line: line * np.take(factors, axes) + np.take(shift, axes)

        def levels(cuts: list[Level], axis: int) -> list[Level]:
            return [(level * factors[axis] + shift[axis], along(0, 3 - axis)(line)) for level, line in cuts]

        return replace(
            self,
            camber=self.camber * abs(factors[2]),
            transom=None if self.transom is None else along(1, 2)(self.transom),
            between=tuple(x * factors[0] + shift[0] for x in self.between),
            sections={x * factors[0] + shift[0]: list(map(along(1, 2), curves)) for x, curves in self.sections.items()},
            waterlines=levels(self.waterlines, 2),
            buttocks=levels(self.buttocks, 1),
            sheers=list(map(along(0, 2), self.sheers)),
            plans=list(map(along(0, 1), self.plans)),
        )

    def extent(self) -> Floats:
        """The low and the high corner of the box round the sections."""
        points = np.concatenate([line for curves in self.sections.values() for line in curves])
        return np.array([[min(self.sections), *points.min(axis=0)], [max(self.sections), *points.max(axis=0)]])
