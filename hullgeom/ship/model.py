"""The ship: a hull with its spaces, its openings and its loads."""

import threading
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

import hullgeom
from hullgeom.buoyancy.kernels.stack import Shelf
from hullgeom.core.arguments import finite_list
from hullgeom.core.arrays import Floats, Numbers
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.core.results import in_a_notebook
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.booleans import Mesh, Solid, mesh_of, united, without_films
from hullgeom.ship.frames import Frames
from hullgeom.ship.outside import Outside
from hullgeom.ship.regions import Regions
from hullgeom.ship.schema.file import ShipFile
from hullgeom.ship.schema.shapes import SpaceTable
from hullgeom.ship.source import KeyPath, Source, nearest
from hullgeom.ship.spaces import Space

Value = TypeVar("Value")

# A piece of a space that is thinner than this share of the hull's length is rounding.
THINNEST = 1e-9
# A mesh that loses more than this share of its volume to the hull was probably not meant to.
STICKS_OUT = 0.01
INHERITED = ("within", "group", "density", "net", "permeability", "cargo", "machinery", "outfit", "tiers")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Ship:
    """What a ship file describes. `load_ship` makes it, and it never changes. Each space is built on first use.

    Attributes:
        name: The name in the file, or else the file's.
        hull: The moulded hull.
    """

    name: str
    hull: Hull
    _file: ShipFile
    _source: Source
    _frames: Frames
    _meshes: Mapping[KeyPath, Mesh] = field(default_factory=dict)
    _findings: Mapping[KeyPath, tuple[Finding, ...]] = field(default_factory=dict)
    _inputs: dict[str, str] = field(default_factory=dict)
    _made: dict[Hashable, Any] = field(default_factory=dict)
    _lock: threading.RLock = field(default_factory=threading.RLock)

    @property
    def envelope(self) -> Hull:
        """All that is buoyant: the hull with its superstructures, appendages and plating, less its recesses."""
        return self._once("envelope", lambda: self._outside.envelope)

    @property
    def density(self) -> float:
        """That of the water, in t/m³, unless a condition has its own."""
        return self._file.density

    @property
    def spaces(self) -> Mapping[str, Space]:
        """The spaces by name, in the file's order."""
        return _Spaces(self)

    @property
    def conditions(self) -> tuple[str, ...]:
        """The names of the loading conditions."""
        return tuple(condition.name for condition in self._file.conditions)

    @property
    def damages(self) -> tuple[str, ...]:
        """The names of the damages in the file."""
        return tuple(damage.name for damage in self._file.damages)

    @property
    def findings(self) -> tuple[Finding, ...]:
        """What was assumed or repaired in the hull and in what is added to it. `check` adds those on the spaces."""
        own = [each for path, found in self._findings.items() if path[0] in self._outside.KEYS for each in found]
        return (*self.envelope.findings, *own)

    def x(self, positions: Numbers | str | Iterable[float | str]) -> Floats:
        """The x of each position, which is a number or a frame such as "#44+1"."""
        several = list(positions) if isinstance(positions, Iterable) and not isinstance(positions, str) else [positions]
        try:
            return finite_list("x", [self._frames.x(each) if isinstance(each, str) else each for each in several])
        except ValueError as fault:
            raise InputError(f"{self._source.name}: {fault}.") from None

    def _repr_html_(self) -> str:
        has_spaces = any(space.volume for space in self.spaces.values())
        return in_a_notebook(hullgeom.check(self), hullgeom.tank_table(self) if has_spaces else self)

    def __repr__(self) -> str:
        return f"<Ship {self.name}: {len(self._file.spaces)} spaces, {len(self._file.conditions)} conditions>"

    def _once(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """What `make` returns, made once. Booleans are not safe in threads, so one thing is made at a time."""
        with self._lock:
            if key not in self._made:
                self._made[key] = make()
            made: Value = self._made[key]
            return made

    def _number(self, kind: str, name: str | None, known: Iterable[str]) -> int:
        """The place of a name among the known ones. Without a name there must be only one."""
        names = list(known)
        if name in names or (name is None and len(names) == 1):
            return 0 if name is None else names.index(name)
        if not names:
            raise InputError(f"{self._source.name} has no {kind}s. Add one under [[{kind}s]].")
        fault = f"has several {kind}s, so name one (--{kind})" if name is None else f'has no {kind} "{name}"'
        raise InputError(f"{self._source.name} {fault}. {nearest(str(name or ''), names)}")

    @cached_property
    def _regions(self) -> Regions:
        return Regions(self._file, self._source, self.hull.bounds, self._meshes)

    @cached_property
    def _outside(self) -> Outside:
        return Outside(self.hull, self._file, self._source, self._regions)

    @property
    def _shelf(self) -> Shelf:
        """The envelope is its first tree."""

        def make() -> Shelf:
            shelf = Shelf()
            shelf.add(self.envelope.vertices, self.envelope.faces)
            return shelf

        return self._once("shelf", make)

    @cached_property
    def _numbers(self) -> dict[str, int]:
        return {table.name: number for number, table in enumerate(self._file.spaces)}

    def _space(self, name: str) -> Space:
        """A space that has a volume."""
        self._number("space", name, [name] if name in self._numbers else self._numbers)
        if not (space := self.spaces[name]).volume:
            said = "it is empty, so it cannot be filled, sounded or flooded. Check its limits against the hull."
            raise self._source.error(("spaces", self._numbers[name]), said)
        return space

    def _table(self, name: str) -> SpaceTable:
        """A space's table, with what it takes from the one that it mirrors."""
        table = self._file.spaces[self._numbers[name]]
        if not table.mirror:
            return table
        image = self._table(table.mirror)
        taken = {key: getattr(image, key) for key in INHERITED}
        taken["pipe"] = image.pipe and tuple((x, -y, z) for x, y, z in image.pipe)
        return table.model_copy(update={key: each for key, each in taken.items() if key not in table.model_fields_set})

    def _space_of(self, table: SpaceTable, solid: Solid) -> Space:
        solid = without_films(solid, THINNEST * self.hull.lpp)
        vertices, faces = mesh_of(solid)
        for array in (vertices, faces):
            array.setflags(write=False)
        return Space(vertices=vertices, faces=faces, _table=table, _solid=solid, _shelf=self._shelf)

    def _build(self, name: str) -> Space:
        table, path, region = self._table(name), ("spaces", self._numbers[name]), self._regions.of_space(name)
        container = self._once(("within", table.within), lambda: united(map(self._outside.solid, table.within)))
        space = self._space_of(table, region ^ container)
        findings = [each for at, found in self._findings.items() if at[:2] == path for each in found]
        if not space.volume:
            said = "nothing of the ship lies inside its limits. Check them, their order and the units."
            findings.append(Finding("empty-space", "warning", f"{self._source.place(path)}: {said}"))
        elif table.file and space.volume < (1 - STICKS_OUT) * region.volume():
            said = (
                f"{region.volume() - space.volume:.5g} m³ of it lie outside the hull, and do not count. "
                "Check its frame."
            )
            findings.append(Finding("cut-to-hull", "warning", f"{self._source.place(path)}: {said}"))
        if space.volume and table.pipe:
            pipe, slack = np.array(table.pipe), np.ptp(space.bounds, axis=0) / 10
            is_inside = (pipe[0] > space.bounds[0] - slack).all() and (pipe[0] < space.bounds[1] + slack).all()
            if not is_inside or (np.diff(pipe[:, 2]) <= 0).any():
                raise self._source.error(
                    (*path, "pipe"), "it must start in the tank and rise. List it from the bottom."
                )
        return replace(space, findings=tuple(findings))


class _Spaces(Mapping[str, Space]):
    def __init__(self, ship: Ship) -> None:
        self._ship = ship

    def __getitem__(self, name: str) -> Space:
        return self._ship._once(("space", name), lambda: self._ship._build(name))

    def __iter__(self) -> Iterator[str]:
        return iter(self._ship._numbers)

    def __len__(self) -> int:
        return len(self._ship._numbers)
