"""The least-squares step of a control net. Its unknowns are the moves of the points, so its matrix is a band."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.linalg import solveh_banded

from hullgeom.core.arrays import Floats, Ints
from hullgeom.geometry.fitting.cubics import CUBIC, basis

ACROSS_A_CELL = np.arange(CUBIC + 1)
# Each point is held back by this much, so that one which nothing else holds stays where it is.
DAMPING = 1e-9


class Wishes(NamedTuple):
    """Sums of control points that should equal their targets.

    Attributes:
        points, shares: For each sum, the numbers of its control points, and what each is multiplied by.
        weights: For each sum, the 3 × 3 matrix that weighs its miss.
    """

    points: Ints
    shares: Floats
    weights: Floats
    targets: Floats


def along(directions: Floats, weight: Floats | float, otherwise: Floats | float) -> Floats:
    """Matrices with one weight along each of some unit vectors, and another square to it."""
    weight, otherwise = (np.asarray(value)[..., None, None] for value in (weight, otherwise))
    matrices: Floats = (weight - otherwise) * directions[:, :, None] * directions[:, None] + otherwise * np.eye(3)
    return matrices


def shares_at(knots: tuple[Floats, Floats], places: Floats) -> tuple[Ints, Floats]:
    """At each (u, v), the numbers of the sixteen control points that count, and their shares."""
    (first_u, in_u), (first_v, in_v) = basis(knots[0], places[:, 0]), basis(knots[1], places[:, 1])
    rows = len(knots[1]) - CUBIC - 1
    cell = (ACROSS_A_CELL[:, None] * rows + ACROSS_A_CELL).ravel()
    return (first_u * rows + first_v)[:, None] + cell, (in_u[:, :, None] * in_v[:, None]).reshape(-1, len(cell))


class NormalEquations:
    """The equations for one step from a net."""

    def __init__(self, control: Floats) -> None:
        self._control, self._shape = control.reshape(-1, 3), control.shape
        self._band = np.zeros((3 * (CUBIC * control.shape[1] + CUBIC + 1), control.size))
        self._band[0] = DAMPING
        self._pull = np.zeros(control.size)

    def wish(self, wishes: Wishes) -> None:
        """Add some wishes, each of which reaches over one cell at most."""
        points, shares, weights, targets = wishes
        misses = targets - np.einsum("ik,ikj->ij", shares, self._control[points])
        self._add_pull(points, shares, np.einsum("ijk,ik->ij", weights, misses))
        blocks = shares[:, :, None, None, None] * shares[:, None, None, :, None] * weights[:, None, :, None, :]
        self._add_blocks(points, blocks.reshape(len(points), 3 * points.shape[1], 3 * points.shape[1]))

    def follow(
        self, points: Ints, shares: Floats, normals: Floats, weights: Floats, slip: float, targets: Floats
    ) -> None:
        """Add many wishes for points of the surface, which weigh less by the factor `slip` along it than across it."""
        misses = targets - np.einsum("ik,ikj->ij", shares, self._control[points])
        across = normals * np.einsum("ij,ij->i", normals, misses)[:, None]
        self._add_pull(points, shares, weights[:, None] * (across + slip * (misses - across)))
        self._add_cells(points, shares * np.sqrt(slip * weights)[:, None], None)
        self._add_cells(points, shares * np.sqrt((1 - slip) * weights)[:, None], normals)

    def pull(self, points: Ints, shares: Floats, weights: Floats, targets: Floats) -> None:
        """Add many wishes for points of the surface, which weigh the same in every direction."""
        misses = targets - np.einsum("ik,ikj->ij", shares, self._control[points])
        self._add_pull(points, shares, weights[:, None] * misses)
        self._add_cells(points, shares * np.sqrt(weights)[:, None], None)

    def solved(self) -> Floats:
        """The net after the step."""
        band = self._band[: len(self._pull)]
        moves = solveh_banded(band, self._pull, lower=True, check_finite=False)
        control: Floats = self._control.reshape(self._shape) + moves.reshape(self._shape)
        return control

    def _add_pull(self, points: Ints, shares: Floats, forces: Floats) -> None:
        for axis in range(3):
            self._pull[axis::3] += np.bincount(
                points.ravel(), (shares * forces[:, axis, None]).ravel(), len(self._control)
            )

    def _add_blocks(self, points: Ints, blocks: Floats) -> None:
        """Add the lower halves of square blocks, whose points are in rising order."""
        unknowns = (3 * points[:, :, None] + np.arange(3)).reshape(len(points), 3 * points.shape[1])
        row, column = np.tril_indices(unknowns.shape[1])
        places = (unknowns[:, row] - unknowns[:, column]) * len(self._pull) + unknowns[:, column]
        self._band += np.bincount(places.ravel(), blocks[:, row, column].ravel(), self._band.size).reshape(
            self._band.shape
        )

    def _add_cells(self, points: Ints, shares: Floats, normals: Floats | None) -> None:
        """Add the squares of weighted shares, along some normals or else in every direction, cell by cell."""
        order = np.argsort(points[:, 0], kind="stable")
        firsts = np.flatnonzero(np.diff(points[order, 0], prepend=-1))
        rows, points = shares[order], points[order[firsts]]
        if normals is not None:
            rows = (rows[:, :, None] * normals[order, None]).reshape(len(order), -1)
        blocks = np.array([rows[start:end].T @ rows[start:end] for start, end in pairwise([*firsts, len(order)])])
        if normals is not None:
            self._add_blocks(points, blocks)
            return
        row, column = np.tril_indices(points.shape[1])
        band, count = self._band[::3], len(self._control)
        places = (points[:, row] - points[:, column]) * count + points[:, column]
        sums = np.bincount(places.ravel(), blocks[:, row, column].ravel(), len(band) * count)
        band += sums.reshape(-1, count).repeat(3, axis=1)
