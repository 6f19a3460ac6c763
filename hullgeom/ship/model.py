"""The ship: a hull with its spaces, its openings and its loads."""

import copy
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from hullgeom.core.arguments import finite_list
from hullgeom.core.arrays import Floats, Numbers
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.core.notebook import ShownInNotebooks
from hullgeom.geometry.hull import Hull, not_a_model
from hullgeom.ship.editing import with_a_condition
from hullgeom.ship.inner import InnerShip
from hullgeom.ship.outside import Outside
from hullgeom.ship.spaces import Space


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Ship(ShownInNotebooks):
    """A hull with its spaces, weights and loading conditions.

    Make a ship with `load_ship` or `build_ship`. A ship never changes: `with_condition` returns a new one. Each space
    is built when it is first used.

    Attributes:
        name: The name given in the ship file, or else the name of that file.
        hull: The moulded hull.
        inner: The interface for hullgeom's own packages, which may change in any release.
    """

    name: str
    hull: Hull
    inner: InnerShip

    @property
    def envelope(self) -> Hull:
        """The buoyant body: the hull with its superstructures, appendages and plating, less its recesses."""
        return self.inner.envelope

    @property
    def density(self) -> float:
        """The density of the water, in t/m³, unless a condition has its own."""
        return self.inner.tables.density

    @property
    def spaces(self) -> Mapping[str, Space]:
        """The spaces by name, in the file's order."""
        return _Spaces(self.inner)

    @property
    def conditions(self) -> tuple[str, ...]:
        """The names of the loading conditions."""
        return tuple(condition.name for condition in self.inner.tables.conditions)

    @property
    def damages(self) -> tuple[str, ...]:
        """The names of the damage cases in the ship file."""
        return tuple(damage.name for damage in self.inner.tables.damages)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What was assumed or repaired in the hull and in the bodies added to it.

        The findings on the spaces come from `check`.
        """
        added = [found for path, found in self.inner.findings.items() if not path or path[0] in Outside.KEYS]
        return (*self.envelope.findings, *(finding for found in added for finding in found))

    def x(self, positions: Numbers | str | Iterable[float | str]) -> Floats:
        """The x in metres of each position, which is a number or a frame such as "#44+1"."""
        several = list(positions) if isinstance(positions, Iterable) and not isinstance(positions, str) else [positions]
        try:
            return finite_list("x", [self.inner.frames.x(at) if isinstance(at, str) else at for at in several])
        except ValueError as fault:
            raise InputError(f"{self.inner.source.name}: {fault}.") from None

    def to_dict(self) -> dict[str, Any]:
        """A copy of the ship's tables as they were given, to edit and pass to `build_ship`. Its paths are absolute."""
        return copy.deepcopy(self.inner.source.data)

    def with_condition(self, name: str, **keys: Any) -> "Ship":
        """Return a new ship with one loading condition added or changed.

        If the ship has a condition of that name, each key that you give replaces that key as a whole, and the other
        keys stay. The new ship shares this ship's spaces, so they are not built again.

        Args:
            name: The name of the condition.
            keys: The keys of `[[conditions]]` in a ship file, such as `fill` and `weights`. The value None removes a
                key.

        Raises:
            InputError: A key or a value is not valid, or a fill names a space that the ship does not have.
        """
        return replace(self, inner=with_a_condition(self.inner, name, keys))

    def __repr__(self) -> str:
        return f"<Ship {self.name}: {len(self.spaces)} spaces, {len(self.conditions)} conditions>"


def require_a_ship(ship: object) -> None:
    """Refuse a path or a bare hull where a ship is needed."""
    if isinstance(ship, Hull):
        raise InputError(
            f"{ship.name} is a bare hull, but this calculation needs a ship. Make one with build_ship(tables, "
            "hull=hull), or open a ship file with load_ship."
        )
    if not isinstance(ship, Ship):
        raise not_a_model(ship, "a ship")


def inputs_of(model: Hull | Ship) -> dict[str, str]:
    """The checksum of each file that a hull or a ship was read from."""
    return model.provenance.inputs if isinstance(model, Hull) else model.inner.inputs


class _Spaces(Mapping[str, Space]):
    def __init__(self, ship: InnerShip) -> None:
        self._ship = ship

    def __getitem__(self, name: str) -> Space:
        return self._ship.any_space(name)

    def __iter__(self) -> Iterator[str]:
        return iter(self._ship.space_numbers)

    def __len__(self) -> int:
        return len(self._ship.space_numbers)
