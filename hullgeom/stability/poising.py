"""A heeled ship poised on a wave, in sinkage and trim.

Every body is turned about the x axis by the heel. The water is then level across the ship, and its z is a straight line
in x plus the wave's rise: the surface on which `strength` poises the upright ship. A liquid's surface is a line of the
same slope. The pitch is sought as in still water, from level and the way the moment turns the ship, so that it ends at
a stable position.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hullgeom.buoyancy.kernels.floating import LARGEST_PITCH, LARGEST_PITCH_STEP, RESIDUAL, SEARCH_STEPS
from hullgeom.buoyancy.kernels.slabs import AREA, AREA_X, AREA_XX, MOMENT_X, MOMENT_Y, MOMENT_Z, VOLUME, strips
from hullgeom.buoyancy.kernels.vectors import pitch_of
from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.errors import EquilibriumError, InputError
from hullgeom.core.roots import root
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.waves import MOST_WAVES, Wave

# The wave is straight over each of so many intervals in its length, or in the hull's if that is shorter. The chords
# miss 2e-5 of its height.
INTERVALS = 400
# A hull may be so many times as long as between its perpendiculars before the shortest wave needs too many intervals.
LONGEST_HULL = 5
# The pitch is found when the next step would move the ends by this share of the hull's size. The levels are found a
# hundred times as closely, so that their errors do not mislead the search.
SETTLED = 100 * RESIDUAL


class DenseMesh(NamedTuple):
    """A closed mesh, and the tonnes that count for each of its cubic metres. They are negative for lost buoyancy."""

    vertices: Floats
    faces: Ints
    density: float


class SlackTank(NamedTuple):
    """A tank whose liquid stays level, and the liquid's mass."""

    contents: DenseMesh
    mass: float


class WaveLoad(NamedTuple):
    """What is to be poised.

    Attributes:
        buoyant: The hull, and the parts of it that give no buoyancy.
        mass: All that is aboard.
        fixed_moment: The moment of all that does not shift, with G raised for free-surface moments.
        trim: The metres by the stern at which the ship is held, or None if it trims freely.
    """

    buoyant: Sequence[DenseMesh]
    tanks: Sequence[SlackTank]
    mass: float
    fixed_moment: Floats
    trim: float | None


class WavePosition(NamedTuple):
    """A floating position, or NaN where there is none.

    `level` is the z of the wave's middle amidships, once the ship is turned by its heel. The pitch is in radians.
    """

    lever: float
    pitch: float
    level: float


NOT_AFLOAT = WavePosition(math.nan, math.nan, math.nan)


def heeled(points: Floats, heel: float) -> Floats:
    """Points turned about the x axis by a heel in degrees, so that their y is level."""
    sin, cos = math.sin(math.radians(heel)), math.cos(math.radians(heel))
    turned: Floats = points @ np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]])
    return turned


def _ends(body: DenseMesh) -> Floats:
    return np.array([body.vertices[:, 0].min(), body.vertices[:, 0].max()])


class _LiquidMass:
    """A mass of liquid under one surface, in heeled bodies: the sea that the ship displaces, or a tank's contents."""

    def __init__(self, bodies: Sequence[DenseMesh], mass: float, heel: float, stations: Floats, rise: Floats) -> None:
        points = [heeled(body.vertices, heel) for body in bodies]
        self._bodies = [(at.take(body.faces, axis=0), body.density) for at, body in zip(points, bodies, strict=True)]
        self._mass, self._stations, self._rise = mass, stations, rise
        self._low, self._high = points[0][:, 2].min() - rise.max(), points[0][:, 2].max() - rise.min()
        # The centre of the last surface that was found. The next turns about it.
        self._pivot_x, self._pivot_z = 0.0, (self._low + self._high) / 2

    def settle(self, slope: float) -> tuple[float, Floats, float]:
        """The level at x = 0 that holds the mass, the moment of the mass, and the surface's inertia seen from above."""
        sums = np.zeros(MOMENT_Y + 1)

        def excess(level: float) -> tuple[float, float]:
            water = level + slope * self._stations + self._rise
            sums[:] = 0
            for corners, density in self._bodies:
                sums[:] += density * strips(corners, self._stations, water).sum(axis=0)
            return float(sums[VOLUME] - self._mass), float(sums[AREA])

        tilt = slope * self._stations[[0, -1]]
        low, high = self._low - tilt.max(), self._high - tilt.min()
        level = root(excess, (low, -1), (high, 1), RESIDUAL * (high - low), self._pivot_z - slope * self._pivot_x)
        inertia = 0.0
        if sums[AREA] > 0:
            self._pivot_x = sums[AREA_X] / sums[AREA]
            inertia = sums[AREA_XX] - sums[AREA_X] * self._pivot_x
        self._pivot_z = level + slope * self._pivot_x
        if not sums[VOLUME] > 0:  # A trace of liquid, thinner than the level is known.
            return level, np.zeros(3), 0.0
        return level, sums[[MOMENT_X, MOMENT_Y, MOMENT_Z]] * self._mass / sums[VOLUME], inertia


class OnAWave:
    """A load that can be poised on a wave at any heel. Its mass must be no more than the hull can float."""

    def __init__(self, hull: Hull, load: WaveLoad, wave: Wave) -> None:
        self.hull, self.wave, self._load = hull, wave, load
        aft, fore = hull.bounds[:, 0]
        if fore - aft > LONGEST_HULL * MOST_WAVES * wave.length:
            raise InputError(
                f"{hull.name} is {fore - aft:.5g} m long, which is too long for a wave of {wave.length:g} m. "
                "Check the perpendiculars, or give --wave-length."
            )
        self._stations = np.linspace(aft, fore, math.ceil(INTERVALS * max((fore - aft) / wave.length, 1)) + 1)
        self._rise = wave.rise(self._stations)
        # Sums are taken about the hull's middle, which keeps their rounding small wherever the origin is.
        self._centre = hull.bounds.mean(axis=0)
        self._buoyant = [self._centred(body) for body in load.buoyant]
        self._tanks = [SlackTank(self._centred(tank.contents), tank.mass) for tank in load.tanks]
        self._solved: dict[float, WavePosition] = {}

    def at(self, heel: float) -> WavePosition:
        """The position at a heel in degrees. Where the ship stands on its end, its values are NaN."""
        if heel not in self._solved:
            self._solved[heel] = self._balanced(heel)
        return self._solved[heel]

    def water(self, position: WavePosition) -> tuple[Floats, Floats]:
        """Stations along the hull, and the z of the water at each, once the ship is turned by its heel."""
        slope = math.tan(position.pitch)
        return self._stations, position.level + slope * (self._stations - self.hull.midship) + self._rise

    def _centred(self, body: DenseMesh) -> DenseMesh:
        """The body about the hull's middle, with its triangles from aft, in which order `strips` is quickest."""
        from_aft = np.argsort(body.vertices[:, 0].take(body.faces).min(axis=1))
        return DenseMesh(body.vertices - self._centre, body.faces[from_aft], body.density)

    def _balanced(self, heel: float) -> WavePosition:
        load, stations = self._load, self._stations - self._centre[0]
        sea = _LiquidMass(self._buoyant, load.mass, heel, stations, self._rise)
        tanks = [_LiquidMass([body], mass, heel, _ends(body), np.zeros(2)) for body, mass in self._tanks]
        fixed_mass = load.mass - sum(tank.mass for tank in load.tanks)
        fixed_moment = heeled(load.fixed_moment - fixed_mass * self._centre, heel)
        pitch = 0.0 if load.trim is None else pitch_of(math.radians(heel), load.trim / self.hull.lpp)
        low, high, last_step, size = -math.inf, math.inf, math.inf, np.ptp(self.hull.bounds, axis=0).max()
        for _ in range(SEARCH_STEPS):
            sin, cos, slope = math.sin(pitch), math.cos(pitch), math.tan(pitch)
            level, buoyancy, inertia = sea.settle(slope)
            weight = fixed_moment
            for tank in tanks:
                _, moment, free_surface = tank.settle(slope)
                weight, inertia = weight + moment, inertia - free_surface
            x, lever, z = (weight - buoyancy) / load.mass  # From B to G.
            ahead, gml = x * cos + z * sin, inertia / load.mass / cos**3 - (z * cos - x * sin)
            length = min(abs(ahead) / gml, LARGEST_PITCH_STEP) if gml > 0 else LARGEST_PITCH_STEP
            if load.trim is not None or min(length, high - low) <= SETTLED or abs(ahead) <= RESIDUAL * size:
                level += heeled(self._centre, heel)[2] + slope * (self.hull.midship - self._centre[0])
                return WavePosition(float(lever), pitch, float(level))
            low, high = (pitch, high) if ahead > 0 else (low, pitch)
            step = math.copysign(length, ahead)
            if high - low < math.inf and not (low < pitch + step < high and length < last_step / 2):
                step = (low + high) / 2 - pitch
            if abs(pitch) >= LARGEST_PITCH and step * pitch > 0:
                return NOT_AFLOAT
            pitch, last_step = min(max(pitch + step, -LARGEST_PITCH), LARGEST_PITCH), abs(step)
        raise EquilibriumError(
            f"{self.hull.name} found no equilibrium on the wave at {heel:g}° of heel. Give a lower wave."
        )
