"""The rule's dimensions of a ship, and the bending moments on its hull girder."""

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding
from hullgeom.rules.criterion import ROUNDING
from hullgeom.rules.intact.intact_stability import conditions_of
from hullgeom.rules.working import Steps, Working, at_draft, moulded
from hullgeom.ship.model import Ship
from hullgeom.stability.strength import strength_curves

# The wave coefficient's formula holds up to this length, in m.
LONGEST = 300
# The least modulus and inertia of net scantlings are this share of those of gross ones.
NET = 0.9
# Between these shares of the length the wave moments have their full size. It is searched at so many stations.
MIDDLE, STATIONS = (0.4, 0.65), 51


def rule_dimensions(work: Working[Any], draft: Callable[[], float]) -> tuple[float, float, float]:
    """The rule's length, breadth and block coefficient. The draft is asked for only if something is measured at it."""
    ship = work.ship

    def rule_length() -> float:
        waterline = at_draft(work, moulded(ship), draft()).lwl
        return float(np.clip(ship.hull.lpp, 0.96 * waterline, 0.97 * waterline))

    length = work.input("length", "Rule length L: Lpp, within 96 to 97 % of the waterline", "m", rule_length)
    breadth = work.input("breadth", "Moulded breadth, B", "m", lambda: np.ptp(ship.hull.bounds[:, 1]))
    cb = work.input(
        "cb",
        "Block coefficient, at least 0.6",
        "",
        lambda: max(at_draft(work, moulded(ship), draft()).volume / (length * breadth * draft()), 0.6),
    )
    return length, breadth, cb


def wave_coefficient(length: float) -> float:
    """The wave coefficient of IACS UR S11 and of the common rules."""
    return float(10.75 - (max(LONGEST - length, 0) / 100) ** 1.5)


def wave_moments(work: Steps[Any], size: float, cb: float) -> tuple[float, float]:
    """The wave's moments in hogging and in sagging, in kN·m. `size` is C L² B."""
    return (
        work.step("hogging_wave", "Wave hogging moment, 0.19 C L² B Cb", 0.19 * size * cb, "kN·m"),
        work.step("sagging_wave", "Wave sagging moment, −0.11 C L² B (Cb + 0.7)", -0.11 * size * (cb + 0.7), "kN·m"),
    )


def least_section(size: float, length: float, cb: float) -> tuple[float, float]:
    """The least modulus and inertia of net scantlings in mild steel, in m³ and m⁴. `size` is C L² B."""
    modulus = NET * 1e-6 * size * (cb + 0.7)
    return modulus, 0.03 * length * modulus


def still_water_moments(work: Working[Any], x: float, condition: str | Iterable[str] | None = None) -> Floats:
    """A row of still-water moments for each condition, in t·m.

    The first is that at the station. If the station is amidships, those over the middle of the ship follow.
    """
    ship = work.ship
    along = ship.hull.ap + ship.hull.lpp * np.linspace(*MIDDLE, STATIONS if _is_amidships(ship, x) else 0)
    curves = [strength_curves(ship, condition=name, x=[x, *along]) for name in conditions_of(ship, condition)]
    work.findings += dict.fromkeys(f for curve in curves for f in curve.findings if f not in ship.findings)
    return np.array([curve.moment for curve in curves])


def on_the_station(ship: Ship, x: float) -> list[Finding]:
    """A note if a station is not amidships."""
    if _is_amidships(ship, x):
        return []
    message = (
        f"x = {x:g} m is outside the midship region. The rule values are those for amidships, and are too high for "
        "this section."
    )
    return [Finding("rule-range", "note", message)]


def on_the_sign(sagging_moment: float | None) -> list[Finding]:
    """A warning if a given sagging moment does not sag."""
    if (sagging_moment or 0) <= 0:
        return []
    message = "The sagging_moment is positive, which means hogging. Give a sagging moment as a negative number."
    return [Finding("sign", "warning", message)]


def on_net_scantlings(share: float) -> list[Finding]:
    """A warning if a section that has this share of its least modulus and inertia passes, but not with corrosion."""
    if not 1 - ROUNDING <= share < 1 / NET:
        return []
    message = (
        "The section passes only if its thicknesses are net of corrosion. If they include the corrosion additions, it "
        "needs 11 % more modulus and inertia."
    )
    return [Finding("net-scantlings", "warning", message)]


def _is_amidships(ship: Ship, x: float) -> bool:
    return MIDDLE[0] <= (x - ship.hull.ap) / ship.hull.lpp <= MIDDLE[1]
