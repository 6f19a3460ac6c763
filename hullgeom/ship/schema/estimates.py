"""The tables that give, or override, the inputs of the estimates. What is left out is measured."""

from typing import Annotated, Literal

from pydantic import Field

from hullgeom.ship.schema.measures import Fraction
from hullgeom.ship.schema.values import Amount, Count, Number, Point, Positive, Table

Outfit = Literal[
    "accommodation", "vehicles", "night-ferry", "day-ferry",
    "alleyway", "galley", "lounge", "shop", "outdoor-seating", "officers",
]  # fmt: skip


class WeightsTable(Table):
    """For the estimate of the lightship."""

    type: Literal["tanker", "bulk-carrier", "general-cargo", "ro-ro", "ro-pax"] | None = None
    length: Positive | None = None
    breadth: Positive | None = None
    depth: Positive | None = None
    draft: Positive | None = None
    decks: Annotated[Count, Field(ge=1)] | None = None
    """How many run through the hull."""
    volume: Positive | None = None
    """Under the deck."""
    cb_depth: Fraction | None = None
    """The block coefficient at the depth."""
    cb_watson: Fraction | None = None
    """The block coefficient at 0.8 of the depth."""
    cm: Fraction | None = None
    schneekluth: Positive | None = None
    """His coefficient C, in t/m³."""
    watson: Positive | None = None
    """His coefficient K."""
    outfit: Amount | None = None
    """The whole outfit, in t."""
    hoistable_ramps: Amount | None = None
    """In m²."""
    hoistable_decks: Amount | None = None
    single_cabins: Count | None = None
    double_cabins: Count | None = None
    officer_cabins: Count | None = None
    equipment_number: Positive | None = None
    thruster_power: Amount | None = None
    """Of all bow thrusters, in kW."""
    power: Amount | None = None
    """The shaft power, in kW."""
    engine_mass: Amount | None = None
    """Of the main engines, in t."""
    engine_rpm: Positive | None = None
    """In place of their mass."""
    machinery_cog: Point | None = None
    """By default it is low in the spaces with machinery = true."""
    margin: Annotated[Amount, Field(le=50)] | None = None
    """In per cent of the rest."""


class ResistanceInputs(Table):
    """For Holtrop and Mennen's method."""

    lwl: Positive | None = None
    bwl: Positive | None = None
    volume: Positive | None = None
    lcb_percent: Annotated[Number, Field(gt=-25, lt=25)] | None = None
    cm: Fraction | None = None
    cwp: Fraction | None = None
    wetted_area: Positive | None = None
    entrance_angle: Annotated[Positive, Field(lt=90)] | None = None
    bulb_area: Amount | None = None
    bulb_height: Amount | None = None
    transom_area: Amount | None = None
    stern: Annotated[Number, Field(ge=-25, le=10)] | None = None
    appendage_area: Amount | None = None
    appendage_factor: Annotated[Number, Field(ge=1)] | None = None
    viscosity: Annotated[Positive, Field(lt=1e-4)] | None = None
    shaft_depth: Positive | None = None
    wake: Annotated[Number, Field(gt=-0.2, lt=0.8)] | None = None
    thrust_deduction: Annotated[Amount, Field(lt=0.6)] | None = None
