"""The working of a rule, step by step, with where each input came from."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, Literal, TypeVar

import numpy as np

from hullgeom.buoyancy.hydrostatics import Hydrostatics, hydrostatics
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import InputError
from hullgeom.core.findings import Finding
from hullgeom.core.results import Result, column, columns_of
from hullgeom.geometry.hull import Hull, with_mesh
from hullgeom.geometry.mesh.booleans import mesh_of, outline
from hullgeom.ship.decks import Decks, decks_of
from hullgeom.ship.frames import Frames
from hullgeom.ship.model import Ship
from hullgeom.ship.schema.values import Table
from hullgeom.ship.source import Source
from hullgeom.ship.validation import checked

Inputs = TypeVar("Inputs", bound=Table)
Origin = Literal["measured", "given", "rule", "computed"]


@dataclass(frozen=True, kw_only=True, eq=False)
class Calculation(Result):
    """The working of a rule, with a row for each step.

    A step's `source` is measured, given, rule (what the rule says in its absence) or computed.
    """

    step: tuple[str, ...] = column("", "Key")
    description: tuple[str, ...] = column("", "Step")
    value: Floats = column("", "Value")
    unit: tuple[str, ...] = column("", "Unit")
    source: tuple[Origin, ...] = column("", "Source")
    clause: tuple[str, ...] = column("", "Clause")


@dataclass(frozen=True, slots=True)
class Step:
    """A row of a `Calculation`, for a result that has other rows."""

    step: str
    description: str
    value: float
    unit: str
    source: Origin
    clause: str


class Steps(Generic[Inputs]):
    """Notes the steps under the current `clause`. `inputs` is a table, with the caller's values over it."""

    def __init__(self, key: str, table: Inputs, given: Mapping[str, Any] | None, frames: Frames) -> None:
        self._key, self.clause, self.inputs = key, "", table
        self.findings: list[Finding] = []
        self._rows: list[dict[str, Any]] = []
        if given:
            overrides = checked(type(table), Source("--set", "", {key: dict(given)}), (key,), frames)
            self.inputs = table.model_copy(
                update={name: getattr(overrides, name) for name in overrides.model_fields_set}
            )

    def step(
        self,
        key: str,
        description: str,
        value: float | np.floating[Any] | Floats,
        unit: str = "",
        source: Origin = "computed",
    ) -> float:
        """Note a value, and return it."""
        row = {"step": key, "description": description, "value": float(value), "unit": unit, "source": source}
        self._rows.append(row | {"clause": self.clause})
        return float(value)

    def input(
        self, key: str, description: str, unit: str, measure: Callable[[], Any], source: Origin = "measured"
    ) -> float:
        """The value that was given, or else what `measure` returns. If that is None too, it is an error."""
        if (value := getattr(self.inputs, key)) is not None:
            return self.step(key, description, value, unit, "given")
        if (value := measure()) is None:
            what = description[0].lower() + description[1:]
            raise self.missing(key, f"{what}, in {unit}" if unit else what)
        return self.step(key, description, value, unit, source)

    def missing(self, key: str, what: str) -> Exception:
        """The error for an input that cannot be measured."""
        return InputError(f"{key} is needed: {what}. Give --set {key}=VALUE.")

    def warn(self, code: str, message: str) -> None:
        """Add a warning."""
        self.findings.append(Finding(code, "warning", message))

    def steps(self) -> tuple[Step, ...]:
        """All the steps that were noted."""
        return tuple(Step(**row) for row in self._rows)


class Working(Steps[Inputs]):
    """The steps on a ship, whose file has the table."""

    def __init__(self, ship: Ship, key: str, table: Inputs, given: Mapping[str, Any] | None) -> None:
        super().__init__(key, table, given, ship.inner.frames)
        self.ship = ship
        if given:  # An error in such a value must not cite a line of the ship file.
            source = replace(ship.inner.source, overridden=frozenset((key, name) for name in given))
            self.ship = replace(ship, inner=replace(ship.inner, source=source))

    def missing(self, key: str, what: str) -> Exception:
        """The error for an input that cannot be measured."""
        return self.ship.inner.source.error(
            (self._key, key), f"this key is needed: {what}. Add it under [{self._key}], or give --set {key}=VALUE."
        )

    @cached_property
    def decks(self) -> Decks:
        """The ship's decks. Using them adds what is in doubt about them to the findings."""
        self.findings += (found := decks_of(self.ship)).findings
        return found

    def require_afloat(self, draft: float, depth: float, key: str = "draft") -> None:
        """Refuse a draft above the deck."""
        if draft > depth:
            message = (
                f"a draft of {draft:g} m is more than the depth of {depth:.5g} m. Correct it. Note that summer_draft "
                "is measured from z = 0, not from the keel."
            )
            raise self.ship.inner.source.error((self._key, key), message)

    def fields(self) -> dict[str, Any]:
        """The fields of a `Calculation`: the ship's name, the findings and the columns of the steps."""
        return {"name": self.ship.name, "findings": (*self.ship.findings, *self.findings), **columns_of(self._rows)}


def moulded(ship: Ship) -> Hull:
    """The moulded hull less its recesses."""

    def make() -> Hull:
        vertices, faces = mesh_of(ship.inner.outside.solid("hull"))
        return with_mesh(ship.hull, vertices, faces)

    return ship.inner.built("moulded", make) if ship.inner.tables.recesses else ship.hull


def at_draft(working: Working[Any], hull: Hull, draft: float) -> Hydrostatics:
    """The hydrostatics on an even keel in sea water, at a draft above the keel."""
    found = hydrostatics(hull, working.ship.inner.outside.keel + draft)
    if not found.waterplane_area:
        raise working.ship.inner.source.error(
            (), f"the hull has no waterline {draft:g} m above its keel. Check the draft and the depth."
        )
    return found


def breadth_at(ship: Ship, x: float) -> float:
    """The moulded breadth at a station."""
    starboard, _, port, _ = outline(ship.inner.outside.solid("hull"), 0, x).bounds
    return port - starboard


def summer_draft(ship: Ship) -> float | None:
    """The ship file's summer draft above the keel, or None if it gives none."""
    return None if ship.inner.tables.summer_draft is None else ship.inner.tables.summer_draft - ship.inner.outside.keel
