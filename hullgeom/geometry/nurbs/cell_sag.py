"""How far a surface stands off the cells of a grid on it. The meshers of lofts and of patches both space by this."""

from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.geometry.mesh.topology import dot, sag, unit_vectors
from hullgeom.geometry.nurbs.grids import cross

# A twisted cell errs to both sides of the surface, so it misses half as much volume as a bent one that strays as far.
TWIST = 2.0


class CellSag(NamedTuple):
    """The measures of each cell. A pair holds those along u and along v.

    Cut into m by n, a cell sags and bulges 1/m² and 1/n² as much, and twists 1/(m n) as much.

    Attributes:
        sags: How far the cell's centre lies from the chord through it.
        bulges: The part of that along the normal, with its sign. The rest winds within the surface, at no cost.
        twists: How far the centre lies off the two diagonals.
    """

    areas: Floats
    sags: tuple[Floats, Floats]
    bulges: tuple[Floats, Floats]
    twists: Floats


def cell_sag(fine: Floats) -> CellSag:
    """The measures of a grid that is sampled at each cell's corners, the middles of its edges and its centre."""
    corners, centres = fine[::2, ::2], fine[1::2, 1::2]
    chords = ((fine[:-2:2, 1::2], fine[2::2, 1::2]), (fine[1::2, :-2:2], fine[1::2, 2::2]))
    across = cross(chords[0][1] - chords[0][0], chords[1][1] - chords[1][0])
    normals = unit_vectors(across)
    sag_u, sag_v = (sag(start, centres, end) for start, end in chords)
    bulge_u, bulge_v = (dot(centres - (start + end) / 2, normals) for start, end in chords)
    skews = corners[1:, 1:] - corners[1:, :-1] - corners[:-1, 1:] + corners[:-1, :-1]
    twists = np.abs(dot(skews, normals)) / 4
    return CellSag(np.linalg.norm(across, axis=2), (sag_u, sag_v), (bulge_u, bulge_v), twists)


def edge_sags(lines: Floats) -> Floats:
    """The sag of each step along some lines, which are sampled at its ends and its middle: (lines, 2 steps + 1, 3)."""
    return sag(lines[:, :-2:2], lines[:, 1::2], lines[:, 2::2])
