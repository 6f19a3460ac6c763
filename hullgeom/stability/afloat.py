"""A ship with a load, and perhaps with flooded spaces, at any heel."""

import bisect
import math
from collections.abc import Sequence

import numpy as np

from hullgeom.buoyancy.kernels.floating import FLOATS, LIGHTEST, NO_CONVERGENCE, UPENDS
from hullgeom.buoyancy.kernels.liquids import MEMBER_COLUMNS, PIVOT, POSITION_COLUMNS, ShipPosition, float_with_liquids
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import EquilibriumError
from hullgeom.core.findings import Finding
from hullgeom.ship.loads import Load
from hullgeom.ship.model import Ship
from hullgeom.ship.spaces import Attitude, Space
from hullgeom.stability.large_trim import on_a_large_trim

# With less than this share of her buoyancy to spare, a ship has no waterline.
AWASH = 1e-9
# A rate of pitch is carried over no more than so many degrees of heel.
NEAR = 15.0


class Afloat:
    """A loaded ship that can be floated at any heel.

    It solves each heel once, from the nearest that is known, and is for one thread.

    Attributes:
        flooded: The spaces that are open to the sea. They do not overlap.
        disregarded: The superstructures over a damage, which give no buoyancy. They overlap no flooded space.
        mass: All that is aboard.
        displacement: The mass that levers are taken on. It leaves out `floodwater` that is aboard as a liquid.
        rise: The height by which G is raised for free-surface moments.
        sinks: There is not enough buoyancy for the mass.
    """

    def __init__(
        self,
        ship: Ship,
        load: Load,
        flooded: Sequence[Space] = (),
        trim: float | None = None,
        floodwater: float = 0.0,
        disregarded: Sequence[Space] = (),
    ) -> None:
        self.ship, self.load, self.mass = ship, load, load.mass
        self.flooded, self.disregarded, lost = flooded, disregarded, (*flooded, *disregarded)
        self.displacement = self.mass - floodwater
        self.capacity = load.density * (ship.envelope.volume - sum(s.permeability * s.volume for s in lost))
        self.sinks = self.mass > (1 - AWASH) * self.capacity
        shifting = [liquid.shifting_part for liquid in load.liquids if liquid.shifts]
        self._full_cargo = [liquid for liquid in load.liquids if liquid.is_full_cargo]
        rows = [(0, load.density, self.mass), *((s.inner.tree, -load.density * s.permeability, 0) for s in lost)]
        self._buoyant = len(rows)
        rows += [(liquid.space.inner.tree, liquid.weight, liquid.mass) for liquid in shifting]
        self._stack = ship.inner.shelf.stack()
        self._members = np.full((len(rows), MEMBER_COLUMNS), np.nan)
        self._members[:, :PIVOT] = rows
        mass, moment, fsm = load.held
        self._fixed, self.rise = moment - mass * self._stack.centres[0] + (0, 0, fsm), fsm / self.mass
        self._trim = math.nan if trim is None else trim / ship.hull.lpp
        self._heels: list[float] = []
        self._solved: dict[float, tuple[ShipPosition, Floats]] = {}

    def at(self, heel: float) -> ShipPosition:
        """The position at a heel in degrees. Where she sinks or stands on her end, its values are NaN."""
        if (known := self._solved.get(heel)) is not None:
            return known[0]
        if self.sinks:
            return ShipPosition(UPENDS, math.radians(heel), *[math.nan] * (POSITION_COLUMNS - 2))
        place, members, pitch = bisect.bisect(self._heels, heel), self._members, 0.0
        if self._heels:
            before, after = self._heels[max(place - 1, 0)], self._heels[min(place, len(self._heels) - 1)]
            nearest = before if heel - before <= after - heel else after
            start, members = self._solved[nearest]
            pitch = start.pitch + start.pitch_rate * math.radians(max(-NEAR, min(heel - nearest, NEAR)))
        members = members.copy()
        values = float_with_liquids(
            *self._stack, members, self._buoyant, self._fixed, math.radians(heel), pitch, self._trim
        )
        found = ShipPosition(*values.tolist())
        if found.outcome == NO_CONVERGENCE:
            raise self._error("reached no floating position", heel)
        if heel == 0 and found.outcome == FLOATS:
            excess = sum(liquid.upright_excess(Attitude(0, found.pitch)) for liquid in self._full_cargo)
            found = found._replace(gm=found.gm + excess / self.mass)
        if self.displacement != self.mass:
            scaled = ("lever", "slope", "energy", "gm", "gm_solid")
            found = found._replace(**{key: getattr(found, key) * self.mass / self.displacement for key in scaled})
        self._heels.insert(place, heel)
        self._solved[heel] = found, members
        return found

    def floating(self, heel: float) -> ShipPosition:
        """The position of a ship that must float."""
        if self.sinks or self.mass < LIGHTEST * self.capacity:
            fault = "cannot float" if self.sinks else "has almost no draft with"
            raise EquilibriumError(
                f'{self.ship.name} {fault} the {self.mass:.8g} t of "{self.load.name}": fully immersed it displaces '
                f"{self.capacity:.8g} t. Check the weights and the hull's units."
            )
        if (found := self.at(heel)).outcome != FLOATS:
            raise self._error("would trim until it stands on end", heel)
        return found

    @property
    def positions(self) -> list[ShipPosition]:
        """The floating positions that were solved so far."""
        return [found for found, _ in self._solved.values() if found.outcome == FLOATS]

    def drafts(self, position: ShipPosition) -> tuple[float, float]:
        """The drafts at the aft and the fore perpendicular; NaN at 90° of heel."""
        up, hull = Attitude(position.heel, position.pitch).up.tolist(), self.ship.hull
        if abs(position.heel) == math.pi / 2:
            return math.nan, math.nan
        return (position.height - up[0] * hull.ap) / up[2], (position.height - up[0] * hull.fp) / up[2]

    def on_the_trim(self, position: ShipPosition) -> tuple[Finding, ...]:
        """A warning if an intact ship pitches as none does in service."""
        return on_a_large_trim(f'In "{self.load.name}" the ship', position.pitch, "the LCG of the weights")

    def _error(self, fault: str, heel: float) -> EquilibriumError:
        flooded = f", with {', '.join(space.name for space in self.flooded)} flooded" if self.flooded else ""
        return EquilibriumError(
            f'{self.ship.name} {fault} at {heel:g}° of heel in "{self.load.name}"{flooded}. Check the LCG of the '
            "weights."
        )


def clearances(position: ShipPosition, points: Floats) -> Floats:
    """How far each point is above the water."""
    heights: Floats = points @ Attitude(position.heel, position.pitch).up - position.height
    return heights
