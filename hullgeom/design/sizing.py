"""The main dimensions of a bulk carrier, by V. Karalis's regressions on 90 ships (diploma thesis, NTUA, 2016)."""

import math
from dataclasses import dataclass

from hullgeom.core.arguments import positive
from hullgeom.core.constants import GRAVITY, KNOT
from hullgeom.core.errors import InputError
from hullgeom.core.results import Result, given
from hullgeom.rules.ranges import label, on_ranges

METHOD = "Karalis's regressions on bulk carriers"
# The regressions were made within the first range of deadweights. Outside the second they give no ship at all.
MADE_FOR, POSSIBLE = (20_000, 200_000), (5_000, 400_000)


@dataclass(frozen=True, kw_only=True, eq=False)
class Sizing(Result):
    """The main particulars of a typical bulk carrier. x is measured from the aft perpendicular."""

    title = "Bulk carrier (an estimate)"

    deadweight: float = given("t", "Deadweight")
    lpp: float = given("m", "Length between perpendiculars")
    breadth: float = given("m", "Breadth")
    depth: float = given("m", "Depth")
    draft: float = given("m", "Draft")
    cb: float = given("", "Block coefficient")
    lcb: float = given("m", "LCB")
    lightship: float = given("t", "Lightship")
    displacement: float = given("t", "Displacement")
    lcg: float = given("m", "LCG, loaded")
    vcg: float = given("m", "VCG, loaded")
    gt: float = given("", "Gross tonnage")
    grain: float = given("m³", "Grain capacity")
    speed: float = given("kn", "Service speed")
    power: float = given("kW", "Power of the main engine")
    aft_peak: float = given("m", "Length of the aft peak")
    engine_room: float = given("m", "Length of the engine room")
    cargo_length: float = given("m", "Length of the holds")
    double_bottom: float = given("m", "Height of the double bottom")
    ship_file: str | None = given("", "Ship file", None)


def sizing_of(deadweight: float) -> Sizing:
    """The particulars of a typical bulk carrier, for a deadweight in tonnes."""
    if not POSSIBLE[0] <= (mass := positive("--dwt", deadweight)) <= POSSIBLE[1]:
        raise InputError(f"{METHOD} give no ship of {mass:g} t. Give a --dwt from {MADE_FOR[0]} to {MADE_FOR[1]} t.")
    length, breadth = 10.94 * mass**0.2819 - 37.98, 0.0001344 * mass + 24.79
    depth, draft = 83.55 - 179.4 * mass**-0.09269, 0.3645 * mass**0.3175
    block = length * breadth * depth
    lightship, grain, scantling = 0.07011 * block + 2293, 0.6175 * block + 2828, 1.13 * mass + 528.2
    floors = 32 * breadth + 190 * math.sqrt(draft), max(28 * breadth + 205 * math.sqrt(draft), 650)
    return Sizing(
        name=f"{mass:g} t bulk carrier",
        findings=(
            *on_ranges(METHOD, ("the deadweight", mass, *MADE_FOR)),
            label(f"{METHOD}, accurate to about 3 % in the main dimensions"),
        ),
        deadweight=mass,
        lpp=length,
        breadth=breadth,
        depth=depth,
        draft=draft,
        cb=(mass + lightship) / (1.026 * length * breadth * draft),
        lcb=0.5299 * length - 1.598,
        lightship=lightship,
        displacement=mass + lightship,
        lcg=0.5331 * length - 3.361,
        vcg=0.5126 * depth + 1.215,
        gt=0.2898 * block + 536.5,
        grain=grain,
        speed=(0.5829 - 0.2305 * scantling**0.05314) * math.sqrt(GRAVITY * length) / KNOT,
        power=0.04313 * block + 3975,
        aft_peak=0.03366 * length + 1.273,
        engine_room=5.516e-6 * length**2.563 + 15.24,
        cargo_length=2.576 * grain**0.3691,
        double_bottom=sum(floors) / 2000,
    )


def lightship_centre(sizing: Sizing) -> tuple[float, float]:
    """The x and the z of the lightship's centre of gravity."""
    return 0.5028 * sizing.lpp - 8.915, 0.3933 * sizing.depth + 3.996


def fuel_volume(sizing: Sizing) -> float:
    """The volume of fuel, in m³."""
    return float(0.2414 * (sizing.lpp * sizing.breadth * sizing.depth) ** 0.7855)
