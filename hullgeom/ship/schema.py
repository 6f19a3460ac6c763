"""The ship file, format 1. The texts under the keys go into its JSON Schema."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, ValidationInfo, model_validator

from hullgeom.arguments import SEA_WATER
from hullgeom.ship.frames import FURTHEST
from hullgeom.ship.measures import ArrangementTable, EquipmentTable, FreeboardTable, MidshipTable, TonnageTable
from hullgeom.ship.values import (
    Amount,
    Count,
    Density,
    Extent,
    Flag,
    Limits,
    LimitsInX,
    Name,
    Names,
    Number,
    Point,
    Positive,
    Share,
    Span,
    Table,
    X,
    exactly_one,
)

FORMAT = 1
OPEN = (-math.inf, math.inf)

Unit = Literal["m", "cm", "mm", "ft", "in"]
FreeSurface = Literal["shift", "moment", "maximum"]
IntactRule = Literal["is2008-general", "is2008-wide", "is2008-weather", "is2008-passenger"]
DamageRule = Literal["marpol-28", "solas90-passenger"]


class HullTable(Table):
    """The hull's file, how to read it, and its plating and keels."""

    file: str
    """Any file that hullgeom reads. The keys down to bulwarks are the options of hullgeom.load."""
    units: Unit | None = None
    scale: Positive = 1.0
    forward: str = "x"
    up: str = "z"
    origin: tuple[Number, Number, Number] | None = None
    ap: X | None = None
    fp: X | None = None
    lpp: Positive | None = None
    stem: str | None = None
    stern: str | None = None
    deck_edge: str | None = None
    camber: Amount = 0.0
    tolerance: Positive = 1e-4
    layers: Names | None = None
    skip_layers: Names | None = None
    mirror: float | str = "auto"
    fair: Positive | None = None
    window: tuple[Number, Number, Number, Number] | None = None
    centreline: Number | None = None
    baseline: Number | None = None
    stations_at: tuple[X, ...] | None = None
    bulwarks: Flag | None = None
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
            raise ValueError('a polyline needs points and axes, such as "yz", and a y to be symmetric. Give them')
        if self.grid and len(set(map(len, self.grid))) > 1:
            raise ValueError("the lines of the grid differ in their number of points. Repeat a point where one lacks")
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


class Superstructure(Shape):
    """An erection on deck. Unless it comes from a file, it ends at the deck's edge."""

    buoyant: Flag = True
    """It is weathertight. If not, it gives no buoyancy and no deduction from the freeboard."""
    enclosed: Flag = True
    """It counts in the tonnage."""


class SpaceTable(Shape):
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
    """The share of the moulded volume that floods."""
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
            raise ValueError("it would be mirrored twice. Give symmetric or twin")
        return self


class Opening(Table):
    """A point through which water can enter."""

    name: Name
    at: Point
    kind: Literal["unprotected", "weathertight"] = "unprotected"
    symmetric: Flag = False
    """There is another on the other side."""
    space: Name | None = None
    """Where it leads. It does not count while that space is flooded."""


class Windage(Table):
    """A profile that catches the wind besides the hull and its superstructures."""

    name: Name
    profile: Annotated[tuple[tuple[X, Number], ...], Field(min_length=3)]
    """Its corners (x, z) in order."""


class Weight(Table):
    """A mass that does not shift."""

    name: Name
    mass: Number
    cog: Point
    extent: Extent | None = None
    """The length over which it is spread, linearly so that its centre holds."""
    fsm: Amount = 0.0
    """Its own free-surface moment in t·m, by which G rises."""

    @model_validator(mode="after")
    def _lies_in_its_extent(self) -> Self:
        if self.extent and not self.extent[0] < self.cog[0] < self.extent[1]:
            raise ValueError(f"its centre at x = {self.cog[0]:g} is not inside its extent. Correct one of the two")
        return self


class Weights(Table):
    """Weights, listed or in a table."""

    weights: tuple[Weight, ...] = ()
    weights_file: str | None = None
    """A CSV or XLSX file with the columns name, mass, lcg and vcg, and optionally tcg, aft, fore and fsm."""
    plates: Flag = False
    """The ship's plates are among these weights, spread along it as they lie."""


class Fill(Table):
    """What a tank holds."""

    percent: Annotated[Amount, Field(le=100)] | None = None
    mass: Amount | None = None
    volume: Amount | None = None
    sounding: Amount | None = None
    ullage: Amount | None = None
    trim: Number = 0.0
    """At which the sounding or the ullage was read."""
    heel: Annotated[Number, Field(gt=-45, lt=45)] = 0.0
    density: Density | None = None
    free_surface: FreeSurface | None = None
    fsm: Amount | None = None
    """A stated free-surface moment in t·m, by which G rises. The liquid then does not shift."""

    @model_validator(mode="after")
    def _is_one_measure(self) -> Self:
        exactly_one(self, "percent", "mass", "volume", "sounding", "ullage")
        return self


def _in_percent(value: Any) -> Any:
    return value if isinstance(value, dict) else {"percent": value}


class Condition(Weights):
    """A loading condition. The lightship is aboard too."""

    name: Name
    fill: dict[Name, Annotated[Fill, BeforeValidator(_in_percent, json_schema_input_type=Fill | float)]] = Field(
        default_factory=dict
    )
    """By tank, the per cent of its net volume or another measure. * and ? are wildcards; a tank's own name wins."""
    free_surface: FreeSurface = "shift"
    density: Density | None = None
    """Of the water that the ship floats in."""
    windage: tuple[Windage, ...] = ()
    """Deck cargo."""


class Damage(Table):
    """Spaces that are open to the sea together."""

    name: Name
    spaces: Annotated[Names, Field(min_length=1)]
    compartments: Annotated[Count, Field(ge=1)] | None = None
    """How many main compartments that is. By default they are counted along the ship."""


class Subdivision(Table):
    """What the damage rules measure by."""

    length: Positive | None = None
    """The rule's length. By default that between the perpendiculars."""
    compartments: Annotated[Count, Field(ge=1, le=3)] | None = None
    """How many adjacent compartments a passenger ship must survive."""
    bulkheads: tuple[X, ...] | None = None
    """The main transverse bulkheads. By default, where no space reaches across."""


class DeckArea(Table):
    """A rectangle of deck that passengers can crowd on."""

    x: Extent
    y: Span


class Passengers(Table):
    """Passengers as a heeling moment. Their weight belongs in the conditions."""

    count: Count
    mass: Annotated[Positive, Field(lt=1)] = 0.075
    """Of each, in t."""
    areas: tuple[DeckArea, ...] = ()
    """They crowd to one side of these, four to the square metre."""
    crowding_moment: Amount | None = None
    """In t·m, in place of the areas."""
    launching_moment: Amount | None = None
    """Of the survival craft swung out on one side, in t·m."""


class OwnLimit(Table):
    """A criterion of the user's own."""

    name: Name
    quantity: Literal[
        "displacement", "draft", "draft_aft", "draft_fwd", "trim", "heel", "kg", "gm",
        "gz", "area", "angle_of_max", "range", "flooding_angle", "deck_edge_angle",
    ]  # fmt: skip
    min: Number | None = None
    max: Number | None = None
    between: tuple[Annotated[Amount, Field(le=90)], Annotated[Amount, Field(le=90)]] | None = None
    """The heels between which the area, or the greatest gz, is taken."""
    to_flooding: Flag = False
    """End those at the flooding angle, if it is less."""
    conditions: Names | None = None
    """By default it holds for all."""

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.min is None and self.max is None:
            raise ValueError("it limits nothing. Give min, max or both")
        if (self.between is None) == (self.quantity in ("gz", "area")) or (
            self.between and self.between[0] > self.between[1]
        ):
            raise ValueError("gz and area, and only these, take two rising heels. Give such as between = [0, 30]")
        return self


class Rules(Table):
    """The criteria to check."""

    intact: tuple[IntactRule, ...] = ("is2008-general",)
    damage: tuple[DamageRule, ...] = ()
    wind_pressure: Positive = 504.0
    """For the weather criterion, in Pa."""


class ShipFile(Table):
    """A hullgeom ship file. Metres, tonnes and degrees; x forward, y to port, z up. Paths are relative to it."""

    format: Literal[1]
    name: Name | None = None
    density: Density = SEA_WATER
    """Of the water that the ship floats in."""
    speed: Positive | None = None
    """The service speed, in knots."""
    summer_draft: Number | None = None
    """The z of the summer load line, or of the deepest subdivision load line."""
    deadweight: Positive | None = None
    steel_density: Density = 7.85
    """For the plates, in t/m³."""
    hull: HullTable
    frames: FramesTable | None = None
    deck: Deck = Field(default_factory=Deck)
    surfaces: tuple[Surface, ...] = ()
    superstructures: tuple[Superstructure, ...] = ()
    appendages: tuple[Shape, ...] = ()
    """Buoyant bodies outside the hull."""
    recesses: tuple[Shape, ...] = ()
    """Parts of the hull that are open to the sea, such as a thruster's tunnel."""
    spaces: tuple[SpaceTable, ...] = ()
    plates: tuple[Plate, ...] = ()
    openings: tuple[Opening, ...] = ()
    windage: tuple[Windage, ...] = ()
    lightship: Weights = Field(default_factory=Weights)
    """Weights that are aboard in every condition."""
    conditions: tuple[Condition, ...] = ()
    damages: tuple[Damage, ...] = ()
    subdivision: Subdivision = Field(default_factory=Subdivision)
    passengers: Passengers | None = None
    rules: Rules = Field(default_factory=Rules)
    limits: tuple[OwnLimit, ...] = ()
    tonnage: TonnageTable = Field(default_factory=TonnageTable)
    freeboard: FreeboardTable = Field(default_factory=FreeboardTable)
    equipment: EquipmentTable = Field(default_factory=EquipmentTable)
    arrangement: ArrangementTable = Field(default_factory=ArrangementTable)
    midship: MidshipTable = Field(default_factory=MidshipTable)
