"""The tables that describe the hull, and what is in it and on it."""

import math
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo, create_model, model_validator

from hullgeom.core import load_options, options
from hullgeom.ship.frames import FURTHEST
from hullgeom.ship.schema.estimates import Outfit
from hullgeom.ship.schema.values import (
    Amount,
    Count,
    Density,
    Flag,
    Limits,
    LimitsInX,
    Name,
    Names,
    Number,
    Point,
    Positive,
    Share,
    Table,
    X,
    exactly_one,
)

OPEN = (-math.inf, math.inf)

Unit = Literal["m", "cm", "mm", "ft", "in"]
Use = Literal[
    "void", "machinery", "accommodation", "stores", "liquid", "dry-cargo", "container", "liquid-cargo", "ro-ro"
]


# What a ship file takes for each kind of option of `load`.
KEY_TYPES: dict[options.ValueKind, Any] = {
    options.FILE: str,
    options.NAMES: Names,
    options.NUMBER: Number,
    options.NUMBERS: tuple[Number, ...],
    options.POINT: tuple[Number, Number, Number],
    options.POSITIVE: Positive,
    options.SWITCH: Flag,
    options.TEXT: str,
    options.X: X,
    options.XS: tuple[X, ...],
    load_options.CAMBER: Amount,
    load_options.MIRROR: float | str,
    load_options.SHEET: str | int,
    load_options.TOLERANCE: Positive,
    load_options.UNIT: Unit,
    load_options.WELLS: Literal["dry", "wet"],
    load_options.WINDOW: tuple[Number, Number, Number, Number],
}


class _HullFile(Table):
    file: str
    """Any file that hullgeom reads. The keys down to wells are the options of hullgeom.load."""


def _key(option: options.Option) -> Any:
    kind = KEY_TYPES[option.kind]
    return kind | None if option.default is None else kind, Field(option.default, description=option.help)


if TYPE_CHECKING:
    _HullFileAndOptions = _HullFile
else:
    _HullFileAndOptions = create_model(
        "_HullFileAndOptions", __base__=_HullFile, **{option.name: _key(option) for option in load_options.LOAD_OPTIONS}
    )


class HullTable(_HullFileAndOptions):
    """The hull's file, how to read it, and its plating and keels."""

    shell_thickness: Annotated[Amount, Field(le=500)] = 0.0
    """In mm. The plating displaces water; the spaces stay moulded."""
    bilge: Literal["round", "sharp"] = "round"
    bilge_keel_area: Amount = 0.0
    """The whole area of the bilge keels and the bar keel, in m²."""


class FramesTable(Table):
    """Frame numbers, so that "#44+1" can stand for any x."""

    origin: Number = 0.0
    """The x of frame 0."""
    spacing: Annotated[
        dict[int, Annotated[Positive, Field(le=FURTHEST)]],
        Field(min_length=1),
        BeforeValidator(
            lambda v: v if isinstance(v, dict) else {0: v}, json_schema_input_type=float | dict[str, float]
        ),
    ]
    """One spacing, or the spacing from each of some frames on: { 0 = 0.6, 40 = 0.8 }."""


class Deck(Table):
    """The deck. Its lines are given along the port side, and mirrored to starboard."""

    surface: Name | None = None
    """A surface at which the hull is cut off, if its file goes higher."""
    edge: Annotated[tuple[Point, ...], Field(min_length=2)] | None = None
    """The deck at the side. By default it is found on the hull."""
    margin_line: Annotated[tuple[Point, ...], Field(min_length=2)] | None = None
    """By default 76 mm below the deck edge."""


class Plane(Table):
    """A plane square to one axis."""

    x: X | None = None
    y: Number | None = None
    z: Number | None = None


class Surface(Plane):
    """A named limit: a plane, an extruded polyline, a faceted surface, or the mirror image of another."""

    name: Name
    through: tuple[Point, Point, Point] | None = None
    """Three points of a sloping plane."""
    axes: Literal["xy", "xz", "yx", "yz", "zx", "zy"] | None = None
    """The two coordinates of `points`. The polyline is extruded along the third."""
    points: Annotated[tuple[tuple[X, X], ...], Field(min_length=2)] | None = None
    symmetric: Flag = False
    """The polyline runs outward from the centreline, and is mirrored there."""
    grid: Annotated[tuple[Annotated[tuple[Point, ...], Field(min_length=2)], ...], Field(min_length=2)] | None = None
    """Lines with the same number of points each. Facets join the points of neighbouring lines."""
    mirror: Name | None = None

    @model_validator(mode="after")
    def _is_one_kind(self) -> Self:
        exactly_one(self, "x", "y", "z", "through", "points", "grid", "mirror")
        if (self.axes is None) != (self.points is None) or (self.symmetric and "y" not in (self.axes or "")):
            raise ValueError(
                "points and axes go together, and symmetric needs a y among the axes. Give both, for example with axes "
                '= "yz"'
            )
        if self.grid and len(set(map(len, self.grid))) > 1:
            raise ValueError(
                "the lines of the grid differ in their number of points. Repeat a point in the shorter lines"
            )
        return self


class Box(Table):
    """Limits along each axis: numbers, frames or the names of surfaces. A missing limit is open."""

    x: LimitsInX = Field(default_factory=lambda: OPEN)
    y: Limits = Field(default_factory=lambda: OPEN)
    z: Limits = Field(default_factory=lambda: OPEN)


class Piece(Box):
    """What lies between limits, and inside a closed mesh if one is named."""

    file: str | None = None
    """A closed mesh or solid, in the frame of the hull's file."""
    units: Unit | None = None
    layers: Names | None = None
    symmetric: Flag = False
    """Add the mirror image."""


class Part(Piece):
    """A piece, or another space, to add or to subtract."""

    space: Name | None = None


Parts = tuple[
    Annotated[
        Part, BeforeValidator(lambda v: {"space": v} if isinstance(v, str) else v, json_schema_input_type=Part | str)
    ],
    ...,
]


class Shape(Piece):
    """The limits plus `add`, with the mirror image if symmetric, less `subtract`."""

    name: Name
    add: Parts = ()
    subtract: Parts = ()


class Room(Shape):
    """A shape that may be fitted out."""

    outfit: Outfit | None = None
    """What it is fitted out as, for the estimate of the lightship."""
    tiers: Annotated[Count, Field(ge=1)] = 1
    """How many decks of that it has."""


class Superstructure(Room):
    """An erection on deck. Unless it comes from a file, it ends at the deck's edge."""

    buoyant: Flag = True
    """It is weathertight. If not, it gives no buoyancy and no deduction from the freeboard."""
    enclosed: Flag = True
    """It counts in the tonnage."""


class SpaceTable(Room):
    """A tank, a hold or a room."""

    mirror: Name | None = None
    """The space of which this is the mirror image. Limits cut it further; its other keys hold unless given again."""
    within: Names = ("hull",)
    """What it is cut from: the hull, superstructures or appendages."""
    group: str = ""
    density: Density | None = None
    """Of its liquid, in t/m³."""
    net: Annotated[Share, Field(gt=0)] = 1.0
    """The share that liquid can fill."""
    permeability: Share | None = None
    """The share of the moulded volume that floods. By default that of its use."""
    use: Use | None = None
    """What it is for, which gives its permeability by SOLAS II-1/7-3."""
    cargo: Flag = False
    machinery: Flag = False
    """It is the engine room, or a part of that."""
    pipe: Annotated[tuple[Point, ...], Field(min_length=2)] | None = None
    """The sounding pipe, from the striking plate up."""


def _surface_or_plane(value: Any, info: ValidationInfo) -> str | Plane:
    if isinstance(value, str):
        return value.strip()
    if not isinstance(value, dict) or len(value) != 1 or not value.keys() <= set("xyz"):
        raise ValueError('give "hull", the name of a surface, or a plane such as { x = 60 }')
    return Plane.model_validate(value, context=info.context)


class Plate(Box):
    """A part of the hull or of a surface, trimmed by limits."""

    name: Name
    on: Annotated[str | Plane, PlainValidator(_surface_or_plane, json_schema_input_type=str | Plane)]
    """The word hull, the name of a surface, or a plane such as { x = 60 }."""
    thickness: Positive
    """In mm."""
    factor: Positive = 1.0
    """The allowance for stiffeners."""
    density: Density | None = None
    """By default the ship's steel_density."""
    group: str = ""
    within: Names = ("hull",)
    """What a plate on a surface is cut from."""
    strict: Flag = False
    """Leave out the faces of the hull that lie in a limit, such as a flat bottom at z = 0."""
    symmetric: Flag = False
    """The mirror image is a part of this plate."""
    twin: Flag = False
    """The mirror image is another plate."""
    effective: Share = 1.0
    """The share that counts in the midship section."""

    @model_validator(mode="after")
    def _is_mirrored_once(self) -> Self:
        if self.symmetric and self.twin:
            raise ValueError("symmetric and twin together would mirror it twice. Give only one of them")
        return self


class Opening(Table):
    """A point through which water can enter."""

    name: Name
    at: Point
    """Its lower edge. For a duct, the floor at its highest place."""
    kind: Literal["unprotected", "weathertight", "duct", "escape-route", "escape-hatch", "control"] = "unprotected"
    """A duct is a cross-flooding device. The last three are points that SOLAS II-1/7-2.5 wants dry."""
    symmetric: Flag = False
    """There is another on the other side."""
    space: Name | None = None
    """Where it leads. It does not count while that space is flooded."""
    joins: tuple[Name, Name] | None = None
    """The two spaces that it lies between. Once it is under water in one, the other floods too."""
    time: Amount | None = None
    """The seconds that a duct takes to equalise."""
    area: Positive | None = None
    """A duct's cross-section in m², from which that time is found."""
    friction: Amount | None = None
    """The sum of a duct's loss coefficients, without the 1 of its outlet."""

    @model_validator(mode="after")
    def _is_of_one_kind(self) -> Self:
        if self.kind == "duct":
            if self.joins is None:
                raise ValueError('a duct needs the key joins. Give its two spaces, as joins = ["wing P", "wing S"]')
            exactly_one(self, "time", "area")
            if (self.area is None) != (self.friction is None):
                raise ValueError("area and friction go together. Give both, or else the time")
        elif not (self.time is None and self.area is None and self.friction is None):
            raise ValueError('time, area and friction are for a duct. Give kind = "duct", or delete them')
        if self.joins is not None:
            if self.kind not in ("unprotected", "weathertight", "duct"):
                raise ValueError(f'no water passes a point of the kind "{self.kind}". Delete joins, or change the kind')
            if self.joins[0] == self.joins[1]:
                raise ValueError(f'the opening joins "{self.joins[0]}" to itself. Name two spaces')
            if self.space is not None or self.symmetric:
                raise ValueError(
                    "an opening with joins cannot have space or symmetric. List the opening on each side separately, "
                    "with its two spaces"
                )
        return self


class Windage(Table):
    """A profile that catches the wind besides the hull and its superstructures."""

    name: Name
    profile: Annotated[tuple[tuple[X, Number], ...], Field(min_length=3)]
    """Its corners (x, z) in order."""
