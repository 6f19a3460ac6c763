"""Move the points of the sections, each by no more than a tolerance, so that the hull is as fair as it can be."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.optimize import Bounds, minimize
from scipy.sparse import coo_array, vstack

from hullgeom.core.arrays import Bools, Floats
from hullgeom.geometry.fairing.residuals import Family, along_the_ship, round_the_sections
from hullgeom.geometry.lines import KNUCKLE, Section
from hullgeom.geometry.loft.knuckles import find_knuckles
from hullgeom.geometry.mesh.topology import unit_vectors

# A residual above this share of the tolerance is the hull's own shape, and counts less and less.
SHAPE = 0.6
# The cost of moving a point against that of its residual, which keeps a fair table nearly where it is.
RESTRAINT = 0.15
MOST_STEPS = 300
# Points whose y or z differ by less than this share of the section's size are on one flat.
LEVEL = 1e-6


def smoothed(sections: Sequence[Section], tolerance: float) -> list[Section]:
    """The faired sections, with no point moved further than `tolerance`.

    The sections are in the order of their x, with positive half-breadths. Knuckles and flats stay as they are.
    """
    sections = [_with_knuckles(section) for section in sections]
    moves = [_directions(section) for section in sections]
    families = round_the_sections(sections, moves), along_the_ship(sections, moves)
    matrix = vstack([_matrix_of(family) for family in families]).tocsr()
    matrix = (matrix / (sizes := np.sqrt(matrix.multiply(matrix).sum(axis=1)))[:, None]).tocsr()
    residuals = np.concatenate([family.values for family in families]) / sizes / tolerance
    weights = 1 / (1 + (residuals / SHAPE) ** 2) ** 2

    def cost(shares: Floats) -> tuple[float, Floats]:
        left = residuals + matrix @ shares
        return float(weights @ left**2 + RESTRAINT * shares @ shares), 2 * (
            matrix.T @ (weights * left) + RESTRAINT * shares
        )

    is_free = np.concatenate([~_is_fixed(section) for section in sections]).astype(float)
    limits = Bounds(-is_free, is_free)
    shares = minimize(cost, 0 * is_free, jac=True, method="L-BFGS-B", bounds=limits, options={"maxiter": MOST_STEPS}).x
    parts = np.split(shares * tolerance, np.cumsum([len(move) for move in moves])[:-1])
    faired = []
    for section, move, part in zip(sections, moves, parts, strict=True):
        points, is_fixed = section.points, _is_fixed(section)
        widest = points[:, 0].max() if is_fixed[points[:, 0].argmax()] else np.inf
        moved = (points + move * part[:, None]).clip((0, points[:, 1].min()), (widest, np.inf))
        moved[:, 0] = np.maximum(moved[:, 0], points[:, 0] / 2)
        faired.append(replace(section, points=moved))
    return faired


def _matrix_of(family: Family) -> coo_array:
    return coo_array((family.factors, (family.rows, family.points)), shape=(len(family.values), family.point_count))


def _with_knuckles(section: Section) -> Section:
    if not np.diff(section.points, axis=0).any(axis=1).all():
        is_sharp = np.append(~np.diff(section.points, axis=0).any(axis=1), False)
        is_sharp |= np.roll(is_sharp, 1)
    else:
        is_sharp = find_knuckles(section.points, section.marks, sampled=section.sampled) & (section.points[:, 0] > 0)
    return replace(section, marks=np.where(is_sharp, KNUCKLE, section.marks))


def _directions(section: Section) -> Floats:
    """The direction in which each point may move.

    A grid's points stay on their waterlines. Others move square to the section.
    """
    if section.sampled or len(section.points) < 2:
        return np.tile([1.0, 0.0], (len(section.points), 1))
    chords = np.pad(unit_vectors(np.diff(section.points, axis=0)), ((1, 1), (0, 0)))
    return unit_vectors(chords[:-1] + chords[1:])[:, ::-1] * (1, -1)


def _is_fixed(section: Section) -> Bools:
    y, z = section.points.T
    near = LEVEL * np.ptp(section.points, axis=0).max()
    is_level = np.pad((np.abs(np.diff(y)) <= near) | (np.abs(np.diff(z)) <= near), 1)
    fixed: Bools = is_level[:-1] | is_level[1:] | (y == 0) | (section.marks == KNUCKLE)
    fixed[[0, -1]] |= not section.sampled
    return fixed
