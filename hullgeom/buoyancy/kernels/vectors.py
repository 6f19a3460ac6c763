"""Vectors and attitudes for the kernels. Tuples live in registers; arrays would be allocated."""

import math
from typing import NamedTuple, TypeAlias

from hullgeom.core.compiled import helper

Vector: TypeAlias = tuple[float, float, float]


class Axes(NamedTuple):
    """The level and the vertical directions, in the ship's coordinates."""

    ahead: Vector
    port: Vector
    up: Vector


@helper
def axes(heel: float, pitch: float) -> Axes:
    """The level axes at a heel and a pitch in radians.

    The ship heels to starboard about its x axis, then pitches bow down about the level transverse axis.
    """
    sin_heel, cos_heel, sin_pitch, cos_pitch = math.sin(heel), math.cos(heel), math.sin(pitch), math.cos(pitch)
    return Axes(
        (cos_pitch, sin_pitch * sin_heel, sin_pitch * cos_heel),
        (0.0, cos_heel, -sin_heel),
        (-sin_pitch, cos_pitch * sin_heel, cos_pitch * cos_heel),
    )


@helper
def pitch_of(heel: float, trim_per_length: float) -> float:
    """The pitch at which the draft aft exceeds the draft forward by this share of their distance."""
    return math.atan(-trim_per_length * math.cos(heel))


@helper
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@helper
def plus(a: Vector, b: Vector) -> Vector:
    return (a[0] + b[0], a[1] + b[1], a[2] + b[2])


@helper
def minus(a: Vector, b: Vector) -> Vector:
    return (a[0] - b[0], a[1] - b[1], a[2] - b[2])


@helper
def times(factor: float, a: Vector) -> Vector:
    return (factor * a[0], factor * a[1], factor * a[2])


@helper
def between(a: Vector, b: Vector, share: float) -> Vector:
    return plus(a, times(share, minus(b, a)))


@helper
def reach(half_size: Vector, direction: Vector) -> float:
    """How far a box extends from its centre along a direction."""
    return half_size[0] * abs(direction[0]) + half_size[1] * abs(direction[1]) + half_size[2] * abs(direction[2])
