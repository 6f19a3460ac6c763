"""Checks of the numbers that callers pass in."""

import math
from collections.abc import Iterable

import numpy as np

from hullgeom.core.arrays import Floats, Numbers
from hullgeom.core.errors import InputError
from hullgeom.core.options import LARGEST

DENSEST = 20.0  # t/m³; mercury has 13.6.


def finite(name: str, value: float) -> float:
    """The value as a float, or an error that names the argument."""
    try:
        number = float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not abs(number) < LARGEST:
        raise InputError(f"{name} must be a finite number below {LARGEST:g}, not {value!r}.")
    return number


def positive(name: str, value: float) -> float:
    """The value as a float above zero, or an error that names the argument."""
    number = finite(name, value)
    if number <= 0:
        raise InputError(f"{name} must be greater than zero, not {number:g}.")
    return number


def water_density(value: float) -> float:
    """A density in t/m³, or an error if it is plainly in kg/m³."""
    if (density := positive("density", value)) > DENSEST:
        raise InputError(f"A density of {density:g} t/m³ is too high. For sea water give 1.025.")
    return density


def finite_list(name: str, values: Numbers) -> Floats:
    """One number or several, as a new flat array."""
    if isinstance(values, str) or not hasattr(values, "__iter__") or getattr(values, "ndim", 1) == 0:
        return np.array([finite(name, values)])  # type: ignore[arg-type]
    numbers = [value if type(value) is float and abs(value) < LARGEST else finite(name, value) for value in values]
    if not numbers:
        raise InputError(f"{name} is empty. Give at least one value.")
    return np.array(numbers)


def point(name: str, values: Iterable[float]) -> Floats:
    """Three finite coordinates."""
    numbers = finite_list(name, values)
    if len(numbers) != 3:
        raise InputError(f"{name} takes three numbers, x, y and z, not {len(numbers)}.")
    return numbers
