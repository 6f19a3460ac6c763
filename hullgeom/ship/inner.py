"""What a ship offers to hullgeom's own packages: its checked tables, and the solids that are built from them."""

import threading
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self, TypeVar

import numpy as np

from hullgeom.buoyancy.kernels.stack import Shelf
from hullgeom.buoyancy.kernels.tree import Tree, body_of
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.booleans import Mesh, Solid, mesh_of, united, without_films
from hullgeom.ship.frames import Frames
from hullgeom.ship.outside import Outside
from hullgeom.ship.regions import Regions
from hullgeom.ship.schema.conditions import Condition
from hullgeom.ship.schema.file import ShipFile
from hullgeom.ship.schema.shapes import SpaceTable
from hullgeom.ship.source import KeyPath, Source, nearest
from hullgeom.ship.spaces import InnerSpace, Space

Value = TypeVar("Value")

# A piece of a space that is thinner than this share of the hull's length is rounding.
THINNEST = 1e-9
# A mesh that loses more than this share of its volume to the hull was probably not meant to.
STICKS_OUT = 0.01
# This stands for the file of a mesh that was moved. No file has that name, so the parent's cannot be read by mistake.
IN_MEMORY = "<a moved mesh, which save_ship writes>"
INHERITED = ("within", "group", "density", "net", "permeability", "use", "cargo", "machinery", "outfit", "tiers")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class InnerShip:
    """The inner interface of a `Ship`. It is no part of the public one, and may change in any release.

    Attributes:
        hull: The moulded hull.
        tables: The checked tables, with frames in metres and the lists of weights and members read in.
        source: The tables as they were given, and where each key stands.
        frames: The frame numbers.
        meshes: The mesh of each shape that names a file.
        findings: What was assumed in reading each file that a key names; and with no key, in making the whole ship.
        inputs: The checksum of each file that the ship was read from.
    """

    hull: Hull
    tables: ShipFile
    source: Source
    frames: Frames
    meshes: Mapping[KeyPath, Mesh]
    findings: Mapping[KeyPath, tuple[Finding, ...]]
    inputs: dict[str, str]
    _built: dict[Hashable, Any] = field(default_factory=dict)
    _once: dict[Hashable, Any] = field(default_factory=dict)
    _lock: threading.RLock = field(default_factory=threading.RLock)

    def built(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """What `make` returns, which must not depend on any loading condition: `with_conditions` shares it."""
        return self._kept(self._built, key, make)

    def once(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """What `make` returns, made once for this ship with these loading conditions."""
        return self._kept(self._once, key, make)

    def with_conditions(self, conditions: tuple[Condition, ...], source: Source) -> Self:
        """The same ship with other loading conditions. The two share all that either of them builds."""
        return replace(self, tables=self.tables.model_copy(update={"conditions": conditions}), source=source, _once={})

    def number_of(self, kind: str, name: str | None, known: Iterable[str]) -> int:
        """The place of a name among the known ones. Without a name there must be only one."""
        names = list(known)
        if name in names or (name is None and len(names) == 1):
            return 0 if name is None else names.index(name)
        if not names:
            raise InputError(f"{self.source.name} has no {kind}s. Add one under [[{kind}s]].")
        fault = f"has several {kind}s, so name one (--{kind})" if name is None else f'has no {kind} "{name}"'
        raise InputError(f"{self.source.name} {fault}. {nearest(str(name or ''), names)}")

    @property
    def regions(self) -> Regions:
        """The solids that the tables describe, before the hull cuts them."""
        return self.built("regions", lambda: Regions(self.tables, self.source, self.hull.bounds, self.meshes))

    @property
    def outside(self) -> Outside:
        """The solids and the lines that meet the water and the wind."""
        return self.built("outside", lambda: Outside(self.hull, self.tables, self.source, self.regions))

    @property
    def envelope(self) -> Hull:
        """The whole buoyant body."""
        return self.built("envelope", lambda: self.outside.envelope)

    @property
    def shelf(self) -> Shelf:
        """The moment trees of the ship and its spaces. The envelope's is the first."""

        def make() -> Shelf:
            shelf, body = Shelf(), body_of(self.envelope)
            shelf.add(Tree(body.nodes, body.triangles, body.centre))
            return shelf

        return self.built("shelf", make)

    @property
    def space_numbers(self) -> dict[str, int]:
        """The place of each space among the tables, by its name."""
        return self.built("numbers", lambda: {table.name: number for number, table in enumerate(self.tables.spaces)})

    @property
    def cargo_names(self) -> list[str]:
        """The names of the spaces that hold cargo. None is built for that."""
        return [name for name in self.space_numbers if self.space_table(name).cargo]

    def any_space(self, name: str) -> Space:
        """The space of this name, even if it is empty."""
        return self.built(("space", name), lambda: self._build(name))

    def space(self, name: str) -> Space:
        """The space of this name, which must have a volume."""
        self.number_of("space", name, [name] if name in self.space_numbers else self.space_numbers)
        if not (space := self.any_space(name)).volume:
            message = (
                "the space has no volume, so it cannot be filled, sounded or flooded. Check its limits against the "
                "hull."
            )
            raise self.source.error(("spaces", self.space_numbers[name]), message)
        return space

    def space_table(self, name: str) -> SpaceTable:
        """A space's table, with what it takes from the one that it mirrors, and from its use."""
        table = self.tables.spaces[self.space_numbers[name]]
        if table.use == "machinery" and "machinery" not in table.model_fields_set:
            table = table.model_copy(update={"machinery": True})
        if not table.mirror:
            return table
        image = self.space_table(table.mirror)
        taken = {key: getattr(image, key) for key in INHERITED}
        taken["pipe"] = image.pipe and tuple((x, -y, z) for x, y, z in image.pipe)
        return table.model_copy(update={key: taken[key] for key in taken if key not in table.model_fields_set})

    def space_of(self, table: SpaceTable, solid: Solid) -> Space:
        """A space with the properties of a table and the shape of a solid."""
        solid = without_films(solid, THINNEST * self.hull.lpp)
        mesh = mesh_of(solid)
        for array in mesh:
            array.setflags(write=False)
        return Space(vertices=mesh.vertices, faces=mesh.faces, inner=InnerSpace(table, solid, mesh, self.shelf))

    def with_permeability(self, space: Space, permeability: float) -> Space:
        """A space of the same shape that floods to another share."""
        if permeability == space.permeability:
            return space
        return self.built(
            ("permeability", space, permeability),
            lambda: replace(space, inner=space.inner.with_keys(permeability=permeability)),
        )

    def _kept(self, known: dict[Hashable, Any], key: Hashable, make: Callable[[], Value]) -> Value:
        if key not in known:
            with self._lock:  # Booleans are not safe in threads, so one thing is made at a time.
                if key not in known:
                    known[key] = make()
        value: Value = known[key]
        return value

    def _build(self, name: str) -> Space:
        table, path, region = self.space_table(name), ("spaces", self.space_numbers[name]), self.regions.of_space(name)
        container = self.built(("within", table.within), lambda: united(map(self.outside.solid, table.within)))
        space = self.space_of(table, region ^ container)
        findings = [finding for at, found in self.findings.items() if at[:2] == path for finding in found]
        if not space.volume:
            message = (
                "the space has no volume, because no part of the ship lies inside its limits. Check the limits, their "
                "order and their units."
            )
            findings.append(Finding("empty-space", "warning", f"{self.source.place(path)}: {message}"))
        elif table.file and space.volume < (1 - STICKS_OUT) * region.volume():
            message = (
                f"{region.volume() - space.volume:.5g} m³ of the space lie outside the hull, and do not count. Check "
                "the units and the origin of its file."
            )
            findings.append(Finding("cut-to-hull", "warning", f"{self.source.place(path)}: {message}"))
        if space.volume and table.pipe:
            pipe, slack = np.array(table.pipe), np.ptp(space.bounds, axis=0) / 10
            is_inside = (pipe[0] > space.bounds[0] - slack).all() and (pipe[0] < space.bounds[1] + slack).all()
            if not is_inside or (np.diff(pipe[:, 2]) <= 0).any():
                raise self.source.error(
                    (*path, "pipe"),
                    "the sounding pipe must start in the tank, and each point must be higher than the last. List its "
                    "points from the bottom up.",
                )
        return replace(space, findings=tuple(findings))
