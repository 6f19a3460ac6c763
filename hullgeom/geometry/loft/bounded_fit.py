"""Least squares within bounds, for a few unknowns.

It is scipy's `lsq_linear`, which takes longer to import than a table takes to loft.
"""

import numpy as np

from hullgeom.core.arrays import Floats

# An unknown is let go of its bound if it would move by more than this share of its range. Less is rounding.
LEAST_MOVE = 1e-10
# Each round holds an unknown at a bound or lets one go, and few of them change more than once.
ROUNDS_FOR_EACH = 10


def bounded_fit(matrix: Floats, targets: Floats, low: Floats, high: Floats) -> Floats:
    """The unknowns that bring `matrix @ unknowns` nearest to the targets, by Stark and Parker's active set.

    The columns of the matrix are independent.
    """
    unbounded = np.asarray(np.linalg.lstsq(matrix, targets)[0], dtype=float)
    unknowns: Floats = np.clip(unbounded, low, high)
    is_held = unknowns != unbounded
    for _ in range(ROUNDS_FOR_EACH * len(unknowns)):
        best = unknowns.copy()
        best[~is_held] += np.linalg.lstsq(matrix[:, ~is_held], targets - matrix @ unknowns)[0]
        allowed = np.clip(best, low, high)
        if len(beyond := np.flatnonzero(allowed != best)):  # Go towards the best until the first meets its bound.
            shares = (allowed - unknowns)[beyond] / (best - unknowns)[beyond]
            first = beyond[shares.argmin()]
            unknowns = np.clip(unknowns + shares.min() * (best - unknowns), low, high)
            unknowns[first], is_held[first] = allowed[first], True
            continue
        unknowns = best
        moves = matrix.T @ (targets - matrix @ unknowns) / (matrix**2).sum(axis=0)
        inward = np.where(unknowns == low, moves, -moves) * is_held / (high - low)
        if inward.max() <= LEAST_MOVE:
            break
        is_held[inward.argmax()] = False
    return unknowns
