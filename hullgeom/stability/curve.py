"""The GZ curve to one side, on which angles, peaks and areas are solved for.

A coarse grid only brackets them. Each position also gives the curve's slope, which shows a hump between two of the
grid's heels, and the height of G above B, whose change is the area.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from hullgeom.buoyancy.cap_findings import AWASH
from hullgeom.buoyancy.kernels.floating import LARGEST_PITCH_STEP
from hullgeom.buoyancy.kernels.liquids import ShipPosition
from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding
from hullgeom.core.lazy import lazy
from hullgeom.core.roots import root
from hullgeom.stability.afloat import Afloat, clearances

STEP = 5.0
# Beyond this heel the ship has capsized.
BEAM_ENDS = 90.0
# The last step towards a crossing and towards a peak, in degrees. What is left after it is far less.
CLOSE_ENOUGH, CLOSE_TO_A_PEAK = 1e-4, 2e-3
# An upright lever below this share of the breadth comes from the mesh, and not from the load.
SYMMETRIC = 1e-5
# A list below so many degrees is rounding.
UPRIGHT = 1e-7
NEARLY_UPRIGHT = 2.0


class LeverCurve:
    """The GZ curve to one side, which is 1 for starboard and -1 for port.

    Angles are degrees towards that side. Levers that right are positive.
    """

    def __init__(self, afloat: Afloat, side: int) -> None:
        self.afloat, self.side = afloat, side
        self._turns: dict[tuple[float, float], float] = {}

    def at(self, angle: float) -> ShipPosition:
        """The floating position at an angle."""
        return self.afloat.at(self.side * angle + 0.0)

    def lever(self, angle: float) -> float:
        """The righting lever in metres; NaN where the ship does not float."""
        return self.side * self.at(angle).lever

    def slope(self, angle: float) -> float:
        """The slope of the curve, in metres for each degree."""
        return math.radians(self.at(angle).slope)

    def rising_through(self, level: float, start: float, end: float = BEAM_ENDS) -> float | None:
        """The first angle from `start` on at which the lever rises to a level."""
        return self._crossing(level, start, end, rising=True)

    def falling_through(self, level: float, start: float, end: float = BEAM_ENDS) -> float | None:
        """The first angle after `start` at which the lever falls below a level, or the ship no longer floats."""
        return self._crossing(level, start, end, rising=False)

    def peak(self, start: float, end: float) -> tuple[float, float]:
        """The angle and the size of the greatest lever between two angles."""
        angles = list(_grid(start, end))
        angles += [self._turn(a, b) for a, b in pairwise(angles) if self.slope(a) > 0 > self.slope(b)]
        best = max(angles, key=lambda angle: -math.inf if math.isnan(lever := self.lever(angle)) else lever)
        return best, self.lever(best)

    def area(self, start: float, end: float) -> float:
        """The area under the curve in m·rad, with its sign; zero unless `end` is past `start`."""
        total = 0.0
        for a, b in pairwise(map(self.at, _grid(start, end))):
            # The ship heels about its own axis, and the lever acts about a level one.
            work = (b.energy - a.energy) * (1 / math.cos(a.pitch) + 1 / math.cos(b.pitch)) / 2
            if abs(b.pitch - a.pitch) > LARGEST_PITCH_STEP:  # It may have swung to another trim, which is no area.
                work = min(work, (a.lever + b.lever) / 2 * (b.heel - a.heel))
            total += work
        return total

    def immersion(self, points: Floats, start: float = 0.0, end: float = BEAM_ENDS) -> float | None:
        """The first angle from `start` on at which one of the points is under water."""

        def clearance(angle: float) -> tuple[float, float]:
            return float(clearances(self.at(angle), points).min()), math.nan

        if not len(points):
            return None
        dry = None
        for angle in _grid(start, end):
            if not (clear := clearance(angle)[0]) > 0:
                return angle if dry is None else root(clearance, (angle, clear), dry, CLOSE_ENOUGH)
            dry = angle, clear
        return None

    @lazy
    def rest(self) -> float | None:
        """The angle at which the ship settles, or with a negative GM can loll to this side. None if it capsizes."""
        if self.slope(0) <= 0:
            rising = next((pair for pair in pairwise(_grid(0, BEAM_ENDS)) if self.slope(pair[1]) > 0), None)
            if rising is not None and self.lever(trough := self._turn(*rising)) < 0:
                return self.rising_through(0, trough)
        heel = settled_heel(self.afloat)
        return None if heel is None else self.side * heel + 0.0

    @lazy
    def vanishing(self) -> float:
        """The end of the range of stability of a ship that has a rest; 90° at most."""
        assert self.rest is not None
        if not self.lever(beyond := min(self.rest + 10 * CLOSE_ENOUGH, BEAM_ENDS)) > -self.afloat.ship.hull.lpp * AWASH:
            return self.rest
        found = self.falling_through(-self.afloat.ship.hull.lpp * AWASH, beyond)
        return BEAM_ENDS if found is None else found

    def _crossing(self, level: float, start: float, end: float, *, rising: bool) -> float | None:
        def excess(angle: float) -> tuple[float, float]:
            position = self.at(angle)
            return self.side * position.lever - level, math.radians(position.slope)

        for (a, value_a, slope_a), (b, value_b, slope_b) in pairwise((at, *excess(at)) for at in _grid(start, end)):
            samples = [(a, value_a), (b, value_b)]
            turns = slope_a * slope_b < 0
            if turns and min(abs(value_a), abs(value_b)) < max(abs(slope_a), abs(slope_b)) * (b - a):
                samples.insert(1, (turn := self._turn(a, b), self.lever(turn) - level))
            for pair in pairwise(samples):
                negative, positive = pair if rising else pair[::-1]
                if not negative[1] >= 0 and positive[1] >= 0:
                    return root(excess, negative, positive, CLOSE_ENOUGH)
        return None

    def _turn(self, a: float, b: float) -> float:
        """The angle between two others at which the slope changes sign."""
        if (a, b) not in self._turns:
            negative, positive = sorted(((angle, self.slope(angle)) for angle in (a, b)), key=lambda sample: sample[1])
            self._turns[a, b] = root(lambda angle: (self.slope(angle), math.nan), negative, positive, CLOSE_TO_A_PEAK)
        return self._turns[a, b]


def _grid(start: float, end: float) -> Iterator[float]:
    yield start
    if end > start:
        yield from (STEP * k for k in range(math.floor(start / STEP) + 1, math.ceil(end / STEP)))
        yield end


def is_symmetric(afloat: Afloat) -> bool:
    """Whether nothing turns the ship from upright."""
    low, high = afloat.ship.hull.bounds[:, 1]
    return bool(abs(afloat.at(0).lever) <= SYMMETRIC * (high - low))


def settled_heel(afloat: Afloat) -> float | None:
    """The heel at which the ship settles from upright, or None if it capsizes or sinks. Loll is to starboard."""
    upright = afloat.at(0)
    if math.isnan(upright.lever):
        return None
    if abs(math.degrees(upright.lever)) < UPRIGHT * upright.slope:
        return 0.0
    lolls = upright.slope <= 0 and is_symmetric(afloat)
    curve = LeverCurve(afloat, 1 if lolls or upright.lever < 0 else -1)
    angle = curve.rising_through(0, 0.0)
    if lolls and curve.lever(STEP) > 0 and (angle is None or angle > STEP):
        return 0.0
    if angle is None or any(math.isnan(curve.lever(passed)) for passed in _grid(0, angle)):
        return None
    return curve.side * angle + 0.0


def cap_findings(afloat: Afloat, case: str, *, ends_at_openings: bool = True) -> tuple[Finding, ...]:
    """A warning for each surface that the hull's file did not have, and that is wet at a heel that was solved.

    There is one too for a well that was taken to drain, and lies below the water with the ship upright. A result
    that `ends_at_openings`, as the criteria do, needs none for the rim of a dry well.
    """
    findings = []
    for cap in afloat.ship.envelope.provenance.repairs.caps:
        if cap.is_an_opening and ends_at_openings:
            continue
        edge = np.add(cap.edge, (0, 0, AWASH * afloat.ship.hull.lpp))
        if wet := [
            math.degrees(position.heel) for position in afloat.positions if clearances(position, edge).min() < 0
        ]:
            first = min(wet, key=abs)
            curve = LeverCurve(afloat, 1 if first >= 0 else -1)
            angle = curve.immersion(edge, 0, abs(first))
            heel = round(first if angle is None else curve.side * angle, 1) + 0.0
            findings.append(
                Finding(
                    "cap-immersed", "warning", f"{cap.name} is under water from heel {heel:g}° in {case}. {cap.remedy}"
                )
            )
    findings += [
        Finding("well", "warning", f"{floor.name} is under water in {case}. {floor.remedy}")
        for floor in afloat.ship.hull.provenance.repairs.floors
        if clearances(afloat.at(0), floor.edge).max() < 0
    ]
    return tuple(findings)


def on_the_heel(afloat: Afloat) -> tuple[Finding, ...]:
    """A warning for a result that holds the ship upright, if it would not stay so."""
    if (heel := settled_heel(afloat)) is not None and abs(heel) < NEARLY_UPRIGHT:
        return ()
    fate = "capsizes" if heel is None else f"heels {abs(heel):.1f}°"
    return (
        Finding(
            "held-upright",
            "warning",
            f'In "{afloat.load.name}" the ship {fate}, but this result is for the upright ship. Check the TCG and the '
            "GM of the condition.",
        ),
    )
