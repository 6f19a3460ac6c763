"""The hydrostatic stiffness of a floating body about its centre of gravity.

The formulas are those of Newman, Marine Hydrodynamics (1977), section 6.16, for a body with no plane of symmetry.
"""

from typing import NamedTuple

import numpy as np

from hullgeom.buoyancy.kernels.cut import cut, gather
from hullgeom.buoyancy.kernels.plain_cut import on_the_hull
from hullgeom.buoyancy.kernels.tree import Body
from hullgeom.buoyancy.kernels.vectors import axes
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.compiled import kernel
from hullgeom.core.constants import GRAVITY
from hullgeom.geometry.hull import Hull


class Immersed(NamedTuple):
    """The part of a hull under water, in level axes from G: x ahead, y to port and z up.

    Attributes:
        level: The three level axes in the ship's coordinates, one in each row.
        buoyancy: The centre of the volume.
        moments: The integrals over the waterplane of each product of 1, x and y, as a symmetric 3 × 3 matrix.
    """

    level: Floats
    volume: float
    buoyancy: Floats
    moments: Floats

    def metacentric_heights(self) -> tuple[float, float]:
        """The transverse and the longitudinal GM."""
        area, first = self.moments[0, 0], self.moments[0, 1:]
        along, across = (self.moments.diagonal()[1:] - first**2 / area) / self.volume + self.buoyancy[2]
        return float(across), float(along)

    def stiffness(self, density: float) -> Floats:
        """The 6 × 6 matrix of restoring forces in kN and moments in kN·m, for each metre or radian of motion."""
        # The waterplane rises by 1 in heave, by y in roll and by -x in pitch.
        rises = np.array([[1, 0, 0], [0, 0, 1], [0, -1, 0]])
        matrix = np.zeros((6, 6))
        matrix[2:5, 2:5] = rises @ self.moments @ rises.T + np.diag([0, 1, 1]) * self.volume * self.buoyancy[2]
        stiffness: Floats = density * GRAVITY * matrix
        return stiffness


def immersed(hull: Hull, cog: Floats, heel: float, pitch: float, height: float) -> Immersed:
    """The part of a hull below the water at a height above the origin. The angles are in radians."""
    turned = axes(heel, pitch)
    level, centre = np.array([turned.ahead, turned.port, turned.up]), hull.bounds.mean(axis=0)
    integrals = on_the_hull(_integrals, hull, cuts=1)(heel, pitch, height - float(level[2] @ centre))
    volume, *moment, area, x, y, xx, xy, yy = integrals
    offset = level @ (centre - cog)
    shift = np.array([[1, 0, 0], [offset[0], 1, 0], [offset[1], 0, 1]])
    moments = shift @ np.array([[area, x, y], [x, xx, xy], [y, xy, yy]]) @ shift.T
    return Immersed(level, float(volume), level @ moment / volume + offset, (moments + moments.T) / 2)


@kernel
def _integrals(
    nodes: Floats,
    triangles: Floats,
    centre: Floats,
    listed: Floats,
    queue: Ints,
    heel: float,
    pitch: float,
    height: float,
) -> Floats:
    body, level = Body(nodes, triangles, centre, listed, queue), axes(heel, pitch)
    solid, plane = cut(body, gather(body, level.up, height, 0.0), level, height)
    x, y, z = solid.moment
    return np.array([solid.volume, x, y, z, plane.area, plane.x, plane.y, plane.xx, plane.xy, plane.yy])
