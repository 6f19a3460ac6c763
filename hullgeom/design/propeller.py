"""Wageningen B propellers in open water.

wageningen_b.csv holds the polynomials of M. W. C. Oosterveld and P. van Oossanen, Further computer-analyzed data of
the Wageningen B-screw series, International Shipbuilding Progress 22, 1975. They are for a Reynolds number of 2e6.
"""

import math
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.polynomial import Polynomial
from scipy.optimize import minimize_scalar

from hullgeom.core.arrays import Floats
from hullgeom.core.constants import GRAVITY

PITCH_RATIOS = 0.5, 1.4
# By the number of blades, the least and the greatest area ratio that was tested.
AREA_RATIOS = {2: (0.3, 0.38), 3: (0.35, 0.8), 4: (0.4, 1.0), 5: (0.45, 1.05), 6: (0.5, 0.95), 7: (0.55, 0.85)}
# The air's pressure less that of water vapour at 15 °C, in kPa.
ABOVE_VAPOUR = 101.325 - 1.7


class Screw(NamedTuple):
    """One propeller of the series."""

    diameter: float
    blades: int
    area_ratio: float
    pitch_ratio: float

    def coefficient(self, name: str) -> Polynomial:
        """The thrust coefficient KT or the torque coefficient KQ, against the advance ratio."""
        factors, of_advance, *powers = _terms(name)
        sizes = np.array([[self.pitch_ratio], [self.area_ratio], [self.blades]]) ** np.array(powers)
        return Polynomial(np.bincount(of_advance.astype(int), factors * sizes.prod(axis=0)))

    def working(self, thrust: float, inflow: float, density: float) -> tuple[float, float]:
        """The turns per second and the efficiency, for a thrust in kN and an inflow in m/s."""
        kt, kq = self.coefficient("KT"), self.coefficient("KQ")
        roots = (kt - Polynomial([0, 0, thrust / (density * (inflow * self.diameter) ** 2)])).roots()
        advance = float(roots.real[(roots.imag == 0) & (roots.real > 0)].min())
        return inflow / (advance * self.diameter), float(advance * kt(advance) / (2 * math.pi * kq(advance)))


@cache
def _terms(name: str) -> Floats:
    rows = np.loadtxt(Path(__file__).with_name("wageningen_b.csv"), dtype=str, delimiter=",", skiprows=1)
    terms: Floats = rows[rows[:, 0] == name, 1:].astype(float).T
    return terms


def least_area_ratio(thrust: float, diameter: float, blades: int, depth: float, density: float, screws: int) -> float:
    """Keller's least area ratio against cavitation, with the shaft at a depth.

    A single screw has the more uneven wake.
    """
    pressure = ABOVE_VAPOUR + density * GRAVITY * depth
    return (1.3 + 0.3 * blades) * thrust / (pressure * diameter**2) + (0.2 if screws == 1 else 0.1)


def best_screw(thrust: float, inflow: float, density: float, diameter: float, blades: int, least_area: float) -> Screw:
    """The most efficient propeller of the series that has at least that area ratio, or else has the greatest."""

    def with_best_pitch(area: float) -> tuple[float, Screw]:
        def loss(pitch: float) -> float:
            return -Screw(diameter, blades, area, pitch).working(thrust, inflow, density)[1]

        found = minimize_scalar(loss, bounds=PITCH_RATIOS, method="bounded", options={"xatol": 1e-4})
        return float(found.fun), Screw(diameter, blades, area, float(found.x))

    least, most = AREA_RATIOS[blades]
    return min(map(with_best_pitch, np.linspace(min(max(least_area, least), most), most, 5).tolist()))[1]
