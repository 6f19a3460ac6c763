"""Floodable length: the longest compartment about each station that leaves the margin line dry."""

import math
from dataclasses import dataclass, field

import numpy as np

from hullgeom.buoyancy.kernels.liquids import cut_one
from hullgeom.buoyancy.kernels.slabs import (
    AREA,
    AREA_X,
    AREA_XX,
    MOMENT_X,
    MOMENT_Y,
    MOMENT_Z,
    VOLUME,
    seen_from_above,
    strips,
)
from hullgeom.core.arguments import finite_list
from hullgeom.core.arrays import Floats, Numbers
from hullgeom.core.errors import EquilibriumError, InputError
from hullgeom.core.results import Result, column, columns_of, given
from hullgeom.core.roots import root
from hullgeom.geometry.mesh.booleans import mesh_of
from hullgeom.ship.loads import load_of
from hullgeom.ship.model import Ship, require_a_ship
from hullgeom.ship.spaces import USUAL_PERMEABILITY
from hullgeom.stability.afloat import Afloat, clearances
from hullgeom.stability.curve import on_the_heel

DEFAULT_STATIONS, MOST_ROWS = 41, 5_000
# Lengths are found within this share of the ship's, and the water's slope within this.
CLOSE_ENOUGH = 1e-7
# A length is seldom more than so many times that at the station before. It affects speed alone.
LONGER = 1.2


@dataclass(frozen=True, kw_only=True, eq=False)
class FloodableLengths(Result):
    """The floodable lengths of a ship, with a row for each permeability and station."""

    title = "Floodable length"

    condition: str = given("", "Condition")
    displacement: float = given("t", "Displacement")

    permeability: Floats = column("", "Permeability")
    x: Floats = column("m", "Middle of the compartment")
    length: Floats = column("m", "Floodable length")
    limit: tuple[str, ...] = column("", "What limits the length: the margin line, or an end of the ship")
    draft_aft: Floats = column("m", "Draft aft, with the water at the margin line")
    draft_fwd: Floats = column("m", "Draft forward")
    ship: Ship = field(repr=False)


def floodable_lengths(
    ship: Ship, *, condition: str | None = None, permeability: Numbers = USUAL_PERMEABILITY, x: Numbers | None = None
) -> FloodableLengths:
    """Compute the floodable length along the ship, by the method of lost buoyancy.

    The ship is held upright, and the liquids in its tanks do not shift. Near the ends, the floodable length is that of
    the compartment which just reaches the end of the hull.

    Args:
        ship: The ship.
        condition: The name of a loading condition. It may be left out if the ship has only one.
        permeability: One permeability or several, each above 0 and up to 1. The default is 0.95.
        x: The centres of the compartments, in metres or as frames such as "#44". By default there are 41 along the
            hull.

    Raises:
        EquilibriumError: The intact ship does not float, or its margin line is already under water.
    """
    require_a_ship(ship)
    load, shares, (aft, fore) = (
        load_of(ship, condition),
        finite_list("permeability", permeability),
        ship.hull.bounds[:, 0],
    )
    stations = np.linspace(aft, fore, DEFAULT_STATIONS) if x is None else ship.x(x)
    if len(invalid := shares[(shares <= 0) | (shares > 1)]):
        raise InputError(
            f"A permeability of {invalid[0]:g} is out of range. Give a fraction above 0 and up to 1, such as 0.95."
        )
    if len(outside := stations[(stations < aft) | (stations > fore)]):
        raise InputError(f"x = {outside[0]:g} is outside {ship.name}. Give stations from {aft:.6g} to {fore:.6g}.")
    if len(shares) * len(stations) > MOST_ROWS:
        raise InputError(
            f"The table would have {len(shares) * len(stations)} floodable lengths, and the limit is {MOST_ROWS}. Give "
            "fewer stations or permeabilities."
        )
    flooding = _Flooding(afloat := Afloat(ship, load))
    rows = [flooding.row(share, station) for share in shares.tolist() for station in stations.tolist()]
    return FloodableLengths(
        name=ship.name,
        findings=(*ship.findings, *load.findings, *on_the_heel(afloat)),
        condition=load.name,
        displacement=load.mass,
        **columns_of(rows),
        ship=ship,
    )


class _Flooding:
    """The search for the floodable length at each station.

    The water always touches the margin line, so no trial length can sink the ship.

    Its slope is set so that B is under G. What is then left of the buoyancy over the weight falls with the length.
    """

    def __init__(self, afloat: Afloat) -> None:
        self._ship, upright = afloat.ship, afloat.floating(0)
        self._volume, self._cog = afloat.mass / afloat.load.density, (upright.x, upright.z - afloat.rise)
        self._margin, self._slope = self._ship.inner.outside.margin_line, math.tan(upright.pitch)
        self._length = 0.0
        if (clear := clearances(upright, self._margin).min()) <= 0:
            raise EquilibriumError(
                f'In "{afloat.load.name}" the margin line of {self._ship.name} is {-clear:.3g} m under water before '
                "any flooding. Check the loading condition, or give the margin line under [deck]."
            )
        meshes = map(mesh_of, self._ship.inner.outside.inside)  # Where the two meet, their faces cancel.
        self._flooded = seen_from_above(np.concatenate([vertices.take(faces, axis=0) for vertices, faces in meshes]))
        # The aft end of each triangle, and the farthest forward that it or any before it reaches. Both rise.
        self._aft = self._flooded[..., 0].min(axis=1)
        self._reached = np.maximum.accumulate(self._flooded[..., 0].max(axis=1))

    def row(self, permeability: float, x: float) -> dict[str, float | str]:
        hull = self._ship.hull
        most = 2 * min(x - hull.bounds[0, 0], hull.bounds[1, 0] - x)

        def spare(length: float) -> tuple[float, float]:
            return self._balanced(permeability, x - length / 2, x + length / 2) - self._volume, math.nan

        # The last station's length is a near guess, and a short compartment is far quicker to cut than the longest.
        length = min(LONGER * self._length, most) or most
        left = spare(length)[0] if length else 0.0
        if left >= 0 and length < most:
            length, left = most, spare(most)[0]
        row: dict[str, float | str] = {"permeability": permeability, "x": x, "length": float(length), "limit": "end"}
        if not left < 0:
            return row | {"draft_aft": math.nan, "draft_fwd": math.nan}
        self._length = root(spare, (length, left), (0.0, spare(0.0)[0]), CLOSE_ENOUGH * hull.lpp)
        aft, fore = (self._level(self._slope)[0] + self._slope * np.array([hull.ap, hull.fp])).tolist()
        return row | {"length": float(self._length), "limit": "margin-line", "draft_aft": aft, "draft_fwd": fore}

    def _level(self, slope: float) -> tuple[float, float]:
        """The z at x = 0 of the water that touches the margin line, and the x at which it does."""
        levels = self._margin[:, 2] - slope * self._margin[:, 0]
        return float(levels.min()), float(self._margin[levels.argmin(), 0])

    def _balanced(self, permeability: float, aft: float, fore: float) -> float:
        """The buoyant volume at the slope that balances."""
        volumes, (x, z), ends = [], self._cog, np.array([aft, fore])
        flooded = self._flooded[np.searchsorted(self._reached, aft) : np.searchsorted(self._aft, fore)]

        def bow_up(slope: float) -> tuple[float, float]:
            level, touch = self._level(slope)
            sums = self._whole(level, slope)
            if fore > aft:
                sums -= permeability * strips(flooded, ends, level + slope * ends)[0, :MOMENT_Y]
            upward = sums[MOMENT_Z] - z * sums[VOLUME]
            volumes.append(float(sums[VOLUME]))
            rate = sums[AREA_XX] - (touch + x) * sums[AREA_X] + touch * x * sums[AREA] + upward
            return float(sums[MOMENT_X] - x * sums[VOLUME] + slope * upward), float(rate)

        steepest = 4 * np.ptp(self._ship.hull.bounds[:, 2]) / self._ship.hull.lpp
        self._slope = root(bow_up, (-steepest, math.nan), (steepest, math.nan), CLOSE_ENOUGH / 100, self._slope)
        return volumes[-1]

    def _whole(self, level: float, slope: float) -> Floats:
        """The sums of `strips` for the whole ship, from its tree, less the last."""
        pitch = math.atan(slope)
        cos, sin, height = math.cos(pitch), math.sin(pitch), level * math.cos(pitch)
        volume, along, _, up, area, _, centre, inertia = cut_one(
            *self._ship.inner.shelf.stack(), 0, 0.0, pitch, np.array([height])
        )[0]
        area, centre = area * cos, centre * cos - height * sin
        return np.array([volume, along, up, area, area * centre, inertia * cos**3 + area * centre**2])
