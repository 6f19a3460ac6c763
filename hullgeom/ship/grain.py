"""Grain in bulk: its weight along a hold, and the moment by which it is assumed to heel the ship."""

from dataclasses import dataclass, field

import numpy as np

from hullgeom.buoyancy.kernels.slabs import MOMENT_X, MOMENT_Z, VOLUME, seen_from_above, strips
from hullgeom.core.lazy import lazy
from hullgeom.ship.grain_shift import lowest_flat_top, shift_moments
from hullgeom.ship.model import Ship
from hullgeom.ship.schema.conditions import LEAST_VOID, GrainFill, Weight
from hullgeom.ship.source import KeyPath
from hullgeom.ship.spaces import FILM, Space
from hullgeom.ship.strip_weights import in_strips

# Grain Code, part B: the slope of the surface after the shift, in degrees, and the factor on the moment that allows
# for the rise of the grain's centre. A filled hold needs none, since its centre is taken at that of the whole space.
FILLED_SLOPE, PARTLY_FILLED_SLOPE = 15.0, 25.0
FILLED_FACTOR, PARTLY_FILLED_FACTOR = 1.0, 1.12
# A mass or a volume within this share of the hold's fills it, as a rounded capacity does.
ROUNDED = 1e-3
# For the strength, the grain is weighed in so many strips.
STRIPS = 20


@dataclass(frozen=True, eq=False)
class Grain:
    """The grain in one hold. Its surface is parallel to the baseline, whatever the trim.

    Attributes:
        share: Of the hold's volume; 1 in a filled hold.
        table: What the ship file says of it.
    """

    ship: Ship = field(repr=False)
    hold: Space
    share: float
    mass: float
    table: GrainFill

    @property
    def name(self) -> str:
        """Its name in a list of weights."""
        return f"grain in {self.hold.name}"

    @property
    def is_filled(self) -> bool:
        """Whether the hold is filled and trimmed."""
        return self.share == 1

    @property
    def factor(self) -> float:
        """The factor on the volumetric heeling moment."""
        return FILLED_FACTOR if self.is_filled else PARTLY_FILLED_FACTOR

    @property
    def slope(self) -> float:
        """The slope of the surface after the shift, in degrees."""
        return FILLED_SLOPE if self.is_filled else PARTLY_FILLED_SLOPE

    @lazy
    def level(self) -> float:
        """The z of the surface."""
        return float(self.hold.bounds[1, 2]) if self.is_filled else self.hold.inner.height_at(self.share)

    @lazy
    def weights(self) -> tuple[Weight, ...]:
        """The grain as weights along the hold."""
        hold = self.hold
        stations = np.linspace(hold.bounds[0, 0], hold.bounds[1, 0], STRIPS + 1)
        # In a filled hold any level above the top will do, and one in the top would leave it to rounding.
        level = self.level + 1 if self.is_filled else self.level
        sums = strips(seen_from_above(hold.vertices[hold.faces]), stations, np.full(len(stations), level))
        whole = hold.inner.below([level])
        across = sums[:, VOLUME] * whole.moment[0, 1] / whole.volume[0]
        density = self.mass / sums[:, VOLUME].sum()
        moments = np.column_stack([sums[:, MOMENT_X], across, sums[:, MOMENT_Z]])
        return in_strips(self.name, stations, density * sums[:, VOLUME], density * moments)

    def volumetric_moment(self, side: int) -> float:
        """The volumetric heeling moment in m⁴, without the factor. The side is 1 for starboard and -1 for port."""
        if self.table.volumetric_moment is not None:
            return self.table.volumetric_moment
        shift = self.hold, self.level, self.table.void or 0.0, self.slope
        return float(self.ship.inner.once(("grain", shift), lambda: shift_moments(*shift))[0 if side > 0 else 1])

    def heeling_moment(self, side: int) -> float:
        """The heeling moment in t·m, with the factor."""
        return self.factor * self.volumetric_moment(side) / self.table.stowage


def grain_in(ship: Ship, path: KeyPath, name: str, table: GrainFill) -> Grain:
    """The grain that the table at a path puts in a hold."""
    hold = ship.inner.space(name)
    capacity = hold.volume * hold.net
    if table.percent is not None:
        share, volume = table.percent / 100, table.percent / 100 * capacity
    else:
        volume = table.volume or (table.mass or 0.0) * table.stowage
        share = 1.0 if abs(volume / capacity - 1) <= ROUNDED else volume / capacity
    if share > 1:
        message = (
            f"{name} holds {capacity:.6g} m³, or {capacity / table.stowage:.6g} t of this grain, and the condition "
            "loads more. Reduce the mass or the volume."
        )
        raise ship.inner.source.error(path, message)
    grain = Grain(ship, hold, 0.0 if share < FILM else share, volume / table.stowage, table)
    has_its_voids = table.void is not None or table.volumetric_moment is not None
    if grain.share and not has_its_voids and (grain.is_filled or grain.level + LEAST_VOID > lowest_flat_top(hold)):
        message = (
            f"the grain reaches the top of {name}, so the void under the deck is needed. Give its depth in metres, "
            "from B 1.1 of the Grain Code, such as void = 0.5."
        )
        raise ship.inner.source.error((*path, "void"), message)
    return grain
