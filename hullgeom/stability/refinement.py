"""Floating positions on the NURBS surface, by Newton's method from those on its mesh."""

import math

import numpy as np

from hullgeom.buoyancy.exact import surface_of
from hullgeom.buoyancy.kernels import floating
from hullgeom.buoyancy.kernels.floating import HEIGHT, LAST_STEP, NEWTON_STEPS, NO_CONVERGENCE, OUTCOME, PITCH, Target
from hullgeom.buoyancy.kernels.vectors import axes
from hullgeom.core.arrays import Floats
from hullgeom.geometry.hull import Hull


def refined(hull: Hull, found: Floats, volume: float, cog: Floats, heels: Floats, trim: float) -> Floats:
    """The positions that `float_at_heels` found on the mesh, corrected to the NURBS surface."""
    surface, result, free = surface_of(hull), found.copy(), math.isnan(trim)
    origin, size = surface.centre, np.ptp(hull.bounds, axis=0) / 2
    load = Target(volume, tuple((cog - origin).tolist()))
    for k, heel in enumerate(np.radians(heels)):
        pitch = found[PITCH, k]
        height = found[HEIGHT, k] - origin @ axes(heel, pitch).up
        result[OUTCOME, k] = NO_CONVERGENCE
        for _ in range(2 * NEWTON_STEPS):
            level = axes(heel, pitch)
            now = surface.cut(level, height)[0]
            if not (now.plane.area > 0 and now.solid.volume > 0):
                break
            better = floating.next_position(now, level, load, pitch, height, free)
            moved = abs(better.height - height) + abs(better.pitch - pitch) * (size @ np.abs(level.ahead))
            if moved <= LAST_STEP * min(volume / now.plane.area, size @ np.abs(level.up)):
                floating.record(result, k, better, tuple(origin.tolist()), heels[k], trim, hull.ap, hull.fp)
                break
            pitch, height = better.pitch, better.height
    return result
