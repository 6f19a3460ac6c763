"""A regular wave that runs along the ship, for strength and for stability."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from hullgeom.core.arguments import finite, positive
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.geometry.hull import Hull

Bending: TypeAlias = Literal["hogging", "sagging"]
WaveShape: TypeAlias = Literal["trochoid", "sine"]

# Height over length: that of the standard wave for strength, and that at which a wave in deep water breaks.
USUAL_STEEPNESS, STEEPEST = 1 / 20, 1 / 7
# No more waves than these may stand along the ship. The pressure of shorter ones dies out far above the keel.
MOST_WAVES = 10
# Each round shrinks the error in a trochoid's phase by the steepness times π, so these leave only rounding.
TROCHOID_ROUNDS = 40


class Wave(NamedTuple):
    """A wave with a crest at the x `crest`. `bending` is None if the crest was placed by its x."""

    bending: Bending | None
    shape: WaveShape
    height: float
    length: float
    crest: float

    @property
    def kind(self) -> str:
        """The wave as a result names it, such as "hogging trochoid"."""
        return f"{self.bending} {self.shape}" if self.bending else self.shape

    def rise(self, x: Floats) -> Floats:
        """How far the water is above the middle between crest and trough."""
        phase = turn = 2 * np.pi * (x - self.crest) / self.length
        if self.shape == "trochoid":
            for _ in range(TROCHOID_ROUNDS):
                turn = phase + np.pi * self.height / self.length * np.sin(turn)
        rise: Floats = self.height / 2 * np.cos(turn)
        return rise


def wave_along(
    hull: Hull,
    bending: Bending | None,
    height: float | None,
    length: float | None,
    shape: WaveShape,
    crest: float | None = None,
) -> Wave | None:
    """The checked wave that the options ask for, or None for still water."""
    if bending not in (None, "hogging", "sagging"):
        raise InputError(f'--wave must be hogging or sagging, not "{bending}". Give one of the two.')
    if shape not in ("trochoid", "sine"):
        raise InputError(f'--wave-shape must be trochoid or sine, not "{shape}". Give one of the two.')
    if bending is None and crest is None:
        if height is None and length is None:
            return None
        raise InputError("The size of a wave was given, but not its position. Add --wave hogging or --wave sagging.")
    length = hull.lpp if length is None else positive("--wave-length", length)
    height = USUAL_STEEPNESS * length if height is None else positive("--wave-height", height)
    if height > STEEPEST * length:
        raise InputError(
            f"A wave {length:g} m long breaks before it is {height:g} m high. "
            "Give a height of at most a seventh of the wave length."
        )
    if length < hull.lpp / MOST_WAVES:
        raise InputError(
            f"A wave {length:g} m long is too short for a static balance of this ship. "
            "Give a wave length of at least a tenth of the ship's length."
        )
    if crest is None:
        return Wave(bending, shape, height, length, hull.midship - length / 2 if bending == "sagging" else hull.midship)
    if bending == "sagging":
        raise InputError(
            "--wave sagging puts a trough amidships, but --wave-crest sets another position. Give only one of the two."
        )
    crest = finite("--wave-crest", crest)
    if not hull.ap - length <= crest <= hull.fp + length:
        raise InputError(
            f"A crest at x = {crest:g} m is more than a wave's length from the ship, whose perpendiculars are at "
            f"{hull.ap:g} and {hull.fp:g} m. Give the x of a crest near the ship, in metres."
        )
    return Wave(None, shape, height, length, crest)
