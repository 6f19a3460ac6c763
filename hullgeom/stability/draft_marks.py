"""Draft marks: where each scale stands, and what it reads in a floating position."""

import math
from dataclasses import dataclass

import numpy as np

from hullgeom.buoyancy.kernels.liquids import ShipPosition
from hullgeom.core.arrays import Floats
from hullgeom.geometry.slicing import Slicer
from hullgeom.ship.model import Ship
from hullgeom.ship.spaces import Attitude

SIDES = {"port": 1, "starboard": -1}
# The keel is measured at these shares of the length, clear of the forefoot and of the stern's cut-up.
KEEL_STATIONS = (0.3, 0.4, 0.5, 0.6, 0.7)
# A keel is straight, or level, within this share of the length: 5 mm in 100 m, which is as fine as marks are read.
STRAIGHT = 5e-5
# A scale may stand on a rudder or a fender, within so many times the hull's length and breadth.
ON_A_FITTING = 1.1


@dataclass(frozen=True, slots=True)
class MarkReading:
    """What one scale of draft marks reads, in m. It is NaN where the water does not meet the scale."""

    name: str
    reading: float


@dataclass(frozen=True, eq=False)
class DraftScale:
    """One scale of draft marks.

    Attributes:
        mark: The name of its table, which the two sides share.
        zero: The z at which it would read zero.
        side: 1 on the port shell, -1 on the starboard shell, and 0 if it stands upright at `y`.
        section: The segments (y, z) of the ship's section at `x`, for a scale on the shell.
    """

    name: str
    mark: str
    x: float
    y: float
    zero: float
    side: int
    section: Floats

    def point(self, reading: float) -> Floats:
        """The point at which the scale has a reading. Its y is NaN if the shell does not reach that height."""
        z = self.zero + reading
        return np.array([self.x, self._outermost(self.section[..., 1] - z)[0] if self.side else self.y, z])

    def reading(self, up: Floats, height: float) -> float:
        """The reading in water that stands at a height above the origin, along the vertical `up`."""
        level = height - up[0] * self.x
        if self.side:
            return float(self._outermost(self.section @ up[1:] - level)[1] - self.zero)
        return float((level - up[1] * self.y) / up[2] - self.zero) if abs(up[2]) > np.finfo(float).eps else math.nan

    def _outermost(self, above: Floats) -> Floats:
        """The outermost point (y, z) at which the section meets a line, from its corners' heights above that."""
        is_crossed = (above[:, 0] < 0) != (above[:, 1] < 0)
        if not is_crossed.any():
            return np.full(2, np.nan)
        ends, (first, second) = self.section[is_crossed], above[is_crossed].T
        points = ends[:, 0] + (first / (first - second))[:, None] * (ends[:, 1] - ends[:, 0])
        outermost: Floats = points[np.argmax(self.side * points[:, 0])]
        return outermost


def mark_readings(ship: Ship, position: ShipPosition) -> tuple[MarkReading, ...]:
    """What each scale of the ship's draft marks reads in a floating position."""
    up = Attitude(position.heel, position.pitch).up
    return tuple(MarkReading(scale.name, scale.reading(up, position.height)) for scale in scales_of(ship))


def scales_of(ship: Ship) -> tuple[DraftScale, ...]:
    """The scales of the ship's draft marks, in the file's order, and port before starboard."""
    return ship.inner.built("draft scales", lambda: _scales(ship))


def _scales(ship: Ship) -> tuple[DraftScale, ...]:
    if not (marks := ship.inner.tables.draft_marks):
        return ()
    envelope, source = ship.envelope, ship.inner.source
    slicer, (low, high) = Slicer(envelope.vertices, envelope.faces, 0), envelope.bounds
    scales: dict[str, DraftScale] = {}
    for number, mark in enumerate(marks):
        for key, axis, value in (("x", 0, mark.x), ("y", 1, mark.y)):
            if abs(value - (low[axis] + high[axis]) / 2) > ON_A_FITTING * (high[axis] - low[axis]) / 2:
                message = (
                    f"the ship lies from {key} = {low[axis]:.5g} to {high[axis]:.5g} m. Give a position on the ship."
                )
                raise source.error(("draft_marks", number, key), message)
        section = slicer.outline(mark.x)[..., 1:]
        if mark.side and not len(section):
            message = f"the ship has no shell at x = {mark.x:g} m. Correct x, or give y instead of side."
            raise source.error(("draft_marks", number, "x"), message)
        thickness = ship.inner.tables.hull.shell_thickness if mark.keel_thickness is None else mark.keel_thickness
        zero = (_keel_at(ship, number) if mark.keel is None else mark.keel) - thickness / 1000
        sides = {mark.name: SIDES.get(mark.side or "", 0)}
        if mark.side == "both":
            sides = {f"{mark.name} {word}": side for word, side in SIDES.items()}
        for name, side in sides.items():
            if name in scales:
                raise source.error(
                    ("draft_marks", number, "name"),
                    f'the name "{name}" is already used. Give each draft mark its own name.',
                )
            scales[name] = DraftScale(name, mark.name, mark.x, mark.y, zero, side, section)
    return tuple(scales.values())


def _keel_at(ship: Ship, number: int) -> float:
    """The z of the hull's straight keel, extended to a mark."""
    hull = ship.hull
    slicer, x = Slicer(hull.vertices, hull.faces, 0), hull.ap + hull.lpp * np.array(KEEL_STATIONS)
    z = np.array([slicer.outline(station)[..., 2].min(initial=hull.bounds[1, 2]) for station in x.tolist()])
    if np.ptp(z) <= STRAIGHT * hull.lpp:
        return ship.inner.outside.keel
    line = np.polyfit(x, z, 1)
    if np.abs(np.polyval(line, x) - z).max() > STRAIGHT * hull.lpp:
        message = (
            "this key is needed, since the hull's keel is not straight. Give the z at which the draft mark would read "
            "zero."
        )
        raise ship.inner.source.error(("draft_marks", number, "keel"), message)
    return float(np.polyval(line, ship.inner.tables.draft_marks[number].x))
