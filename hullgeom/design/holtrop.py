"""The formulas of Holtrop and Mennen, with the names that their papers use. Forces are in kN.

J. Holtrop and G. G. J. Mennen, An approximate power prediction method, International Shipbuilding Progress 29, 1982;
J. Holtrop, A statistical re-analysis of resistance and propulsion data, the same, 31, 1984.
"""

import math
from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.constants import GRAVITY

# The waves have one formula up to the first Froude number, and another from the second.
SLOW, FAST = 0.4, 0.55


class Form(NamedTuple):
    """A hull on an even keel. `lcb` is in per cent of the length, forward of its middle."""

    length: float
    breadth: float
    draft: float
    volume: float
    lcb: float
    cm: float
    cwp: float
    wetted_area: float
    entrance_angle: float
    bulb_area: float
    bulb_height: float
    transom_area: float
    stern: float
    appendages: float  # Their area times their form factor.
    density: float
    viscosity: float

    @property
    def cb(self) -> float:
        """The block coefficient, on the waterline's length."""
        return self.volume / (self.length * self.breadth * self.draft)

    @property
    def cp(self) -> float:
        """The prismatic coefficient, on the waterline's length."""
        return self.cb / self.cm

    @property
    def run(self) -> float:
        """The length of the run."""
        return self.length * (1 - self.cp + 0.06 * self.cp * self.lcb / (4 * self.cp - 1))

    @property
    def has_an_answer(self) -> bool:
        """Whether each power in the formulas has a positive base."""
        fullness = max(self.cp - 0.0225 * self.lcb, 1.45 * self.cp - 0.315 - 0.0225 * self.lcb)
        if self.transom_area > self.breadth * self.draft * self.cm:
            return False
        return 0.3 < self.cp < 0.95 and fullness < 1 and self.run > 0 and self.length > 2 * self.breadth


def form_factor(form: Form) -> float:
    """The form factor, 1 + k1."""
    length, breadth, draft, volume = form[:4]
    shape = (breadth / length) ** 1.06806 * (draft / length) ** 0.46106 * (length / form.run) ** 0.121563
    fullness = (length**3 / volume) ** 0.36486 * (1 - form.cp) ** -0.604247
    return float(0.93 + 0.487118 * (1 + 0.011 * form.stern) * shape * fullness)


def components(form: Form, speed: Floats) -> dict[str, Floats]:
    """The parts of the resistance, at speeds in m/s. `friction` is that of a flat plate, and `form` what is added."""
    pressure, cf = form.density * speed**2 / 2, _friction_line(form, speed)
    return {
        "friction": pressure * form.wetted_area * cf,
        "form": pressure * form.wetted_area * cf * (form_factor(form) - 1),
        "appendages": pressure * form.appendages * cf,
        "wave": _wave(form, speed / math.sqrt(GRAVITY * form.length)),
        "bulb": _bulb(form, speed),
        "transom": pressure * form.transom_area * _transom_coefficient(form, speed),
        "correlation": pressure * form.wetted_area * _allowance(form),
    }


def _friction_line(form: Form, speed: Floats) -> Floats:
    """The coefficient of friction, by the ITTC 1957 line."""
    coefficient: Floats = 0.075 / (np.log10(speed * form.length / form.viscosity) - 2) ** 2
    return coefficient


def _c2(form: Form) -> float:
    """The share of the wave resistance that a bulb leaves."""
    depth = 0.31 * math.sqrt(form.bulb_area) + form.draft - form.bulb_height
    return math.exp(-1.89 * math.sqrt(0.56 * form.bulb_area**1.5 / (form.breadth * form.draft * depth)))


def _wave(form: Form, froude: Floats) -> Floats:
    (length, breadth, draft, volume), cp = form[:4], form.cp
    beam = breadth / length
    c7 = 0.229577 * beam**0.33333 if beam < 0.11 else beam if beam <= 0.25 else 0.5 - 0.0625 / beam
    c1 = 2223105 * c7**3.78613 * (draft / breadth) ** 1.07961 * (90 - form.entrance_angle) ** -1.37565
    c16 = 8.07981 * cp - 13.8673 * cp**2 + 6.984388 * cp**3 if cp < 0.8 else 1.73014 - 0.7067 * cp
    m1 = 0.0140407 * length / draft - 1.75254 * volume ** (1 / 3) / length - 4.79323 * beam - c16
    c17 = 6919.3 * form.cm**-1.3346 * (volume / length**3) ** 2.00977 * (1 / beam - 2) ** 1.40692
    m3 = -7.2035 * beam**0.326869 * (draft / breadth) ** 0.605375
    c15 = min(-1.69385 + max(length / volume ** (1 / 3) - 8, 0) / 2.36, 0)
    wavelength = 1.446 * cp - 0.03 * min(1 / beam, 12)
    c5 = 1 - 0.8 * form.transom_area / (breadth * draft * form.cm)

    def waves(c: float, m: float, at: Floats) -> Floats:
        humps = 0.4 * c15 * np.exp(-0.034 * at**-3.29) * np.cos(wavelength / at**2)
        return c * _c2(form) * c5 * volume * form.density * GRAVITY * np.exp(m * at**-0.9 + humps)

    share = np.clip((froude - SLOW) / (FAST - SLOW), 0, 1)
    return (1 - share) * waves(c1, m1, np.minimum(froude, SLOW)) + share * waves(c17, m3, np.maximum(froude, FAST))


def _bulb(form: Form, speed: Floats) -> Floats:
    if not form.bulb_area:
        return 0 * speed
    size = math.sqrt(form.bulb_area)
    submergence = (form.draft - 1.5 * form.bulb_height) / (0.56 * size)
    froude = speed / np.sqrt(GRAVITY * max(form.draft - form.bulb_height - 0.25 * size, 0) + 0.15 * speed**2)
    return 0.11 * math.exp(-3 * submergence**2) * froude**3 * size**3 * form.density * GRAVITY / (1 + froude**2)


def _transom_coefficient(form: Form, speed: Floats) -> Floats:
    if not form.transom_area:
        return 0 * speed
    froude = speed / math.sqrt(2 * GRAVITY * form.transom_area / (form.breadth * (1 + form.cwp)))
    return 0.2 * np.maximum(1 - 0.2 * froude, 0)


def _allowance(form: Form) -> float:
    """The correlation allowance CA, from the model to the ship."""
    shallow = math.sqrt(form.length / 7.5) * form.cb**4 * _c2(form) * max(0.04 - form.draft / form.length, 0)
    return float(0.006 * (form.length + 100) ** -0.16 - 0.00205 + 0.003 * shallow)


def wake(form: Form, speed: float, diameter: float, screws: int) -> float:
    """The wake fraction, behind a conventional stern."""
    (length, breadth, draft, _), cb, cp = form[:4], form.cb, form.cp
    cv = form_factor(form) * float(_friction_line(form, np.array(speed))) + _allowance(form)
    if screws > 1:
        return 0.3095 * cb + 10 * cv * cb - 0.23 * diameter / math.sqrt(breadth * draft)
    wide = breadth / draft
    c8 = form.wetted_area / (length * diameter) * (wide if wide < 5 else (7 * wide - 25) / (wide - 3))
    c9 = c8 if c8 < 28 else 32 - 16 / (c8 - 24)
    c11 = draft / diameter if draft < 2 * diameter else (draft / diameter) ** 3 / 12 + 4 / 3
    fine = cp < 0.7
    c19 = (
        0.12997 / (0.95 - cb) - 0.11056 / (0.95 - cp) if fine else 0.18567 / (1.3571 - form.cm) - 0.71276 + 0.38648 * cp
    )
    rest = 1 - (1.45 * cp - 0.315 - 0.0225 * form.lcb)
    viscous = c9 * cv * length / draft * (0.050776 + 0.93405 * c11 * cv / rest)
    return (1 + 0.015 * form.stern) * (viscous + 0.27915 * math.sqrt(breadth / (length * rest)) + c19)


def thrust_deduction(form: Form, diameter: float, screws: int) -> float:
    """The thrust deduction fraction, t."""
    size = math.sqrt(form.breadth * form.draft) / diameter
    if screws > 1:
        return 0.325 * form.cb - 0.1885 / size
    fullness = (1 - form.cp + 0.0225 * form.lcb) ** 0.01762
    return float(0.25014 * (form.breadth / form.length) ** 0.28956 * size**0.2624 / fullness + 0.0015 * form.stern)


def rotative_efficiency(form: Form, area_ratio: float, pitch_ratio: float, screws: int) -> float:
    """The relative rotative efficiency."""
    fullness = form.cp - 0.0225 * form.lcb
    if screws > 1:
        return 0.9737 + 0.111 * fullness - 0.06325 * pitch_ratio
    return 0.9922 - 0.05908 * area_ratio + 0.07424 * fullness
