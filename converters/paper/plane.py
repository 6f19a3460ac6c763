"""Matrices and boxes on a sheet of paper. A point is a complex number."""

import math
from collections.abc import Sequence
from typing import NamedTuple


class Rectangle(NamedTuple):
    """A rectangle along the axes. It is empty if its sides are in the wrong order."""

    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def around(cls, points: Sequence[complex]) -> "Rectangle":
        """The smallest box that holds some points."""
        x, y = [point.real for point in points], [point.imag for point in points]
        return cls(min(x, default=math.inf), min(y, default=math.inf), max(x, default=0), max(y, default=0))

    @property
    def area(self) -> float:
        """The area of the box, or zero if it is empty."""
        return max(self.right - self.left, 0) * max(self.top - self.bottom, 0)

    def within(self, other: "Rectangle") -> "Rectangle":
        """What two boxes have in common."""
        left, bottom = max(self.left, other.left), max(self.bottom, other.bottom)
        return Rectangle(left, bottom, min(self.right, other.right), min(self.top, other.top))

    def meets(self, other: "Rectangle") -> bool:
        """Whether two boxes have a point in common."""
        common = self.within(other)
        return common.left <= common.right and common.bottom <= common.top


ENDLESS = Rectangle(-math.inf, -math.inf, math.inf, math.inf)


class Matrix(NamedTuple):
    """An affine map, by the letters that both PDF and SVG use: x goes to ax + cy + e, and y to bx + dy + f."""

    a: float = 1.0
    b: float = 0.0
    c: float = 0.0
    d: float = 1.0
    e: float = 0.0
    f: float = 0.0

    def then(self, outer: "Matrix") -> "Matrix":
        """The map that is this one followed by another."""
        a, b, c, d, e, f = outer
        return Matrix(
            self.a * a + self.b * c,
            self.a * b + self.b * d,
            self.c * a + self.d * c,
            self.c * b + self.d * d,
            self.e * a + self.f * c + e,
            self.e * b + self.f * d + f,
        )

    def point(self, x: float, y: float) -> complex:
        """Where a point goes."""
        return complex(self.a * x + self.c * y + self.e, self.b * x + self.d * y + self.f)

    def box(self, box: Rectangle) -> Rectangle:
        """The box around where a box goes."""
        return Rectangle.around([self.point(x, y) for x in (box.left, box.right) for y in (box.bottom, box.top)])


def shift(x: float, y: float) -> Matrix:
    """A translation."""
    return Matrix(e=x, f=y)
