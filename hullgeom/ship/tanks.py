"""Capacities and sounding tables."""

from dataclasses import dataclass, field

import numpy as np

from hullgeom.core.arguments import finite, finite_list
from hullgeom.core.arrays import Floats, Numbers
from hullgeom.core.errors import InputError
from hullgeom.core.results import Chart, Result, column, frozen, given
from hullgeom.geometry.spacing import round_levels
from hullgeom.ship.model import Ship, require_a_ship
from hullgeom.ship.overlaps import on_all_spaces
from hullgeom.ship.spaces import FILM, Attitude, Space

DEFAULT_SOUNDINGS = 30
# A sounding may pass the top by this many metres, which is rounding in what was typed.
OVER_THE_TOP = 5e-4


@dataclass(frozen=True, kw_only=True, eq=False)
class TankTable(Result):
    """The capacities of a ship, with a row for each space. The attribute `names` holds the column `name`."""

    title = "Capacities"

    names: tuple[str, ...] = column("", "Space", key="name")
    group: tuple[str, ...] = column("", "Group")
    volume: Floats = column("m³", "Net volume")
    mass: Floats = column("t", "Mass when full")
    lcg: Floats = column("m", "LCG")
    tcg: Floats = column("m", "TCG")
    vcg: Floats = column("m", "VCG")
    fsm: Floats = column("t·m", "Maximum free-surface moment")
    density: Floats = column("t/m³", "Density")
    moulded_volume: Floats = column("m³", "Moulded volume")
    ship: Ship = field(repr=False)


@dataclass(frozen=True, kw_only=True, eq=False)
class SoundingTable(Result):
    """The contents of a tank, with a row for each sounding. Where the tank is empty, the centre is NaN."""

    title = "Soundings"

    space: str = given("", "Space")
    trim: float = given("m", "Trim by the stern")
    heel: float = given("deg", "Heel to starboard")
    density: float = given("t/m³", "Density")
    pipe: Floats = given("m", "Line of sounding")

    sounding: Floats = column("m", "Sounding")
    ullage: Floats = column("m", "Ullage")
    percent: Floats = column("%", "Share of the net volume")
    volume: Floats = column("m³", "Net volume")
    mass: Floats = column("t", "Mass")
    lcg: Floats = column("m", "LCG of the liquid")
    tcg: Floats = column("m", "TCG of the liquid")
    vcg: Floats = column("m", "VCG of the liquid")
    fsm: Floats = column("t·m", "Free-surface moment")

    def chart(self) -> Chart:
        """The chart of the volume, its centre and the free-surface moment against the sounding."""
        title = f"soundings of {self.space}, trim {self.trim:g} m, heel {self.heel:g}°"
        return Chart(title, "sounding", (("volume",), ("lcg",), ("tcg",), ("vcg",), ("fsm",)), is_upright=True)


def tank_table(ship: Ship) -> TankTable:
    """Compute the net volume, the mass of liquid and the centre of every space.

    The result has a warning for each space that has no volume or overlaps another.

    Raises:
        InputError: The ship has no `[[spaces]]`.
    """
    require_a_ship(ship)
    if not (spaces := list(ship.spaces.values())):
        raise InputError(f"{ship.inner.source.name} has no spaces. Add one under [[spaces]].")
    moulded, net, density = np.array([(space.volume, space.net, space.density) for space in spaces]).T
    lcg, tcg, vcg = np.array([space.centre for space in spaces]).T
    inertia = np.array([space.inner.greatest_inertia if space.volume else 0.0 for space in spaces])
    return TankTable(
        name=ship.name,
        findings=on_all_spaces(ship),
        names=tuple(ship.spaces),
        group=tuple(space.inner.table.group for space in spaces),
        **frozen(volume=moulded * net, mass=moulded * net * density, lcg=lcg, tcg=tcg, vcg=vcg),
        **frozen(fsm=inertia * net * density, density=density, moulded_volume=moulded),
        ship=ship,
    )


def sounding_table(
    ship: Ship, space: str, soundings: Numbers | None = None, *, trim: float = 0.0, heel: float = 0.0
) -> SoundingTable:
    """Compute the contents of a tank at each sounding.

    Soundings are measured along the tank's sounding pipe. If the tank has no pipe, they are measured along z through
    the tank's centre, from the level of its lowest point.

    Args:
        ship: The ship.
        space: The name of the tank.
        soundings: The soundings, in metres. By default they are round values from the bottom to the top.
        trim: The trim, in metres by the stern.
        heel: The heel, in degrees to starboard.

    Raises:
        InputError: The tank is not known or has no volume, or a sounding is outside it.
    """
    require_a_ship(ship)
    tank, trim, heel = ship.inner.space(space), finite("trim", trim), finite("heel", heel)
    if abs(heel) >= 90:
        raise InputError(f"A tank cannot be sounded at a heel of {heel:g}°. Give a heel between -90 and 90.")
    depth, attitude = float(tank.inner.marks[-1]), Attitude.of(heel, trim, ship.hull.lpp)
    if soundings is None:
        soundings = round_soundings(tank, DEFAULT_SOUNDINGS, attitude)
    levels = finite_list("sounding", soundings)
    if len(outside := levels[(levels < 0) | (levels > depth + OVER_THE_TOP)]):
        raise InputError(f"{space} cannot be sounded at {outside[0]:g} m. Give soundings from 0 to {depth:.4f} m.")
    below = tank.inner.below(tank.inner.heights_of(levels, attitude), attitude)
    share = np.where(below.volume > FILM * tank.volume, below.volume / tank.volume, 0.0)
    share[share > 1 - FILM] = 1.0
    lcg, tcg, vcg = below.moment.T / np.where(share > 0, below.volume, np.nan)
    volume, fsm = share * tank.volume * tank.net, below.inertia * tank.net * tank.density * ((share > 0) & (share < 1))
    return SoundingTable(
        name=ship.name,
        findings=(*ship.findings, *tank.findings),
        space=space,
        trim=trim,
        heel=heel,
        density=tank.density,
        **frozen(pipe=tank.inner.pipe, sounding=levels, ullage=np.maximum(depth - levels, 0), percent=100 * share),
        **frozen(volume=volume, mass=volume * tank.density, lcg=lcg, tcg=tcg, vcg=vcg, fsm=fsm),
    )


def round_soundings(tank: Space, most: int, attitude: Attitude | None = None) -> list[float]:
    """Round soundings from the bottom until the tank is full, and then the top of a pipe that rises further."""
    up, depth = (attitude or Attitude(0.0, 0.0)).up, float(tank.inner.marks[-1])
    full = float(np.interp((tank.vertices @ up).max(), np.maximum.accumulate(tank.inner.pipe @ up), tank.inner.marks))
    full = full if OVER_THE_TOP < full < depth - OVER_THE_TOP else depth
    between = round_levels(0, full, most)
    return sorted({0.0, *between[(between > 0) & (between < full - OVER_THE_TOP)].tolist(), full, depth})
