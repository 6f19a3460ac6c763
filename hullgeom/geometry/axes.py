"""From a file's units and axes to hullgeom's: metres, x forward, y to port, z up."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.load_options import LoadOptions

METRES_PER = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048, "in": 0.0254}


@dataclass(frozen=True)
class FileAxes:
    """How a file's coordinates become the ship's. `unit` is in metres, and None leaves it to the file."""

    unit: float | None
    scale: float
    rotation: Floats
    origin: Floats

    @classmethod
    def of(cls, options: LoadOptions) -> "FileAxes":
        """The axes that the options of `load` give."""
        units, forward, up = options.units, options.forward, options.up or "z"
        if units is not None and str(units).lower() not in METRES_PER:
            raise InputError(f'"{units}" is not a unit of length. Give --units one of {", ".join(METRES_PER)}.')
        return cls(
            unit=None if units is None else METRES_PER[units.lower()],
            scale=options.scale,
            rotation=_rotation(forward, up, options.yaw),
            origin=np.zeros(3) if options.origin is None else np.array(options.origin),
        )

    def apply(self, points: Floats, unit: float = 1.0) -> Floats:
        """Scale and turn points whose unit is so many metres, then move the origin."""
        if unit * self.scale == 1 and not self.origin.any() and np.array_equal(self.rotation, np.eye(3)):
            return points + 0.0
        turned = points.reshape(-1, 3) @ self.rotation.T * (unit * self.scale) - self.origin
        return turned.reshape(points.shape)


@lru_cache
def _rotation(forward: str, up: str, yaw: float) -> Floats:
    ahead, above = _direction("--forward", forward), _direction("--up", up)
    if ahead @ above:
        raise InputError(f"--forward {forward} and --up {up} lie along the same axis. Give two different axes.")
    rotation: Floats = yawing(yaw) @ np.array([ahead, np.cross(above, ahead), above])
    rotation.setflags(write=False)
    return rotation


def yawing(degrees: float) -> Floats:
    """The matrix that turns points about z, anticlockwise from above. It is exact for a multiple of 90°."""
    quarters, rest = divmod(degrees, 90)
    cosine, sine = math.cos(math.radians(rest)), math.sin(math.radians(rest))
    for _ in range(int(quarters % 4)):
        cosine, sine = 0.0 - sine, cosine
    return np.array([[cosine, 0.0 - sine, 0], [sine, cosine, 0], [0, 0, 1]])


def axis_name(direction: Floats) -> str:
    """The axis that is nearest to a direction, as --forward and --up take it."""
    nearest = int(np.abs(direction).argmax())
    return ("-" if direction[nearest] < 0 else "") + "xyz"[nearest]


def _direction(option: str, name: str) -> Floats:
    text = str(name).strip().lower().removeprefix("+")
    letter = text.removeprefix("-")
    if letter not in ("x", "y", "z"):
        raise InputError(f'"{name}" is not an axis. Give {option} one of x, y, z, -x, -y, -z.')
    direction = np.zeros(3)
    direction["xyz".index(letter)] = 1 if text == letter else -1
    return direction
