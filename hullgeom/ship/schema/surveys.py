"""The tables of the draft marks and of the inclining test."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from hullgeom.ship.schema.conditions import Fills, Weight
from hullgeom.ship.schema.values import Amount, Density, Name, Names, Number, Point, Positive, Table, X


class DraftMark(Table):
    """A scale of draft marks. It stands in one station, and is read square to the baseline."""

    name: Name
    x: X
    side: Literal["port", "starboard", "both"] | None = None
    """The scale is on the shell of this side. With both, their names end in port and starboard."""
    y: Number = 0.0
    """Without a side, the scale stands upright at this y."""
    keel: Number | None = None
    """The z of the moulded keel line at x. By default the hull's straight keel, level or raked, is extended to x."""
    keel_thickness: Annotated[Amount, Field(le=2000)] | None = None
    """In mm, by which the scale's zero lies below that line. By default the hull's shell_thickness."""

    @model_validator(mode="after")
    def _has_one_place(self) -> Self:
        if self.side and "y" in self.model_fields_set:
            raise ValueError("the draft mark has both side and y. Give side for a mark on the shell, or else y")
        return self


class FreeboardReading(Table):
    """The heights above the water of a point and of its mirror image."""

    at: Point
    """The point that was measured from, on either side. Its z includes the deck's thickness."""
    port: Amount | None = None
    starboard: Amount | None = None

    @model_validator(mode="after")
    def _has_a_reading(self) -> Self:
        if self.port is None and self.starboard is None:
            raise ValueError("the freeboard has no reading. Give port, starboard or both")
        return self


class Pendulum(Table):
    """A pendulum, or a U-tube."""

    name: Name
    length: Positive
    """From the pivot to the batten, or between the legs of a U-tube."""
    zero: Number = 0.0
    """Its reading before the first movement."""


class Movement(Table):
    """One movement of test weights across the deck, and the readings after it."""

    weights: Annotated[Names, Field(min_length=1)]
    """The test weight that is moved, or several."""
    y: Number
    """Where its centre comes to stand. To starboard, y is negative."""
    readings: tuple[Number, ...]
    """Of each pendulum in turn, in m. They grow as the ship heels to starboard."""


class Relocation(Table):
    """A part of the lightship that was not in its place during the test."""

    name: Name
    mass: Positive
    cog: Point
    """Where it was."""
    to: Point
    """Where it belongs."""


def _as_a_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


MarkValues = Annotated[
    tuple[Number, ...],
    Field(min_length=1, max_length=2),
    BeforeValidator(_as_a_list, json_schema_input_type=float | list[float]),
]


class IncliningTable(Table):
    """The readings of an inclining test. The waterline is that before the first movement."""

    density: Density
    """Of the water, as it was measured at the test."""
    drafts: dict[Name, MarkValues] = Field(default_factory=dict)
    """By draft mark, its reading; or [port, starboard] for a mark on both sides."""
    freeboards: tuple[FreeboardReading, ...] = ()
    test_weights: Annotated[tuple[Weight, ...], Field(min_length=1)]
    """Where they stand before the first movement. They are taken off for the lightship."""
    pendulums: Annotated[tuple[Pendulum, ...], Field(min_length=1)]
    movements: Annotated[tuple[Movement, ...], Field(min_length=1)]
    fill: Fills = Field(default_factory=dict)
    """The liquids aboard, as in a condition. They are taken off. A sounding is by default at the test's trim."""
    take_off: tuple[Weight, ...] = ()
    """What else was aboard and is no part of the lightship, such as people and tools."""
    add: tuple[Weight, ...] = ()
    """What the lightship still lacked."""
    move: tuple[Relocation, ...] = ()
    method: Literal["line", "hull"] = "line"
    """line takes the metacentre as fixed, as the Code does. hull floats the real hull at each heel that was read."""
    least_heel: Annotated[Positive, Field(le=4)] = 1.0
    """The heel to each side that the test must reach. An Administration may accept less than 1° for a large ship."""
