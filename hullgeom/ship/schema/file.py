"""The ship file, format 1."""

from typing import Literal

from pydantic import Field

from hullgeom.core.constants import SEA_WATER
from hullgeom.ship.schema.conditions import Condition, OwnLimit, Passengers, Rules, Weights
from hullgeom.ship.schema.damages import Damage, Subdivision
from hullgeom.ship.schema.estimates import WeightsTable
from hullgeom.ship.schema.measures import (
    ArrangementTable,
    EquipmentTable,
    FreeboardTable,
    MidshipTable,
    OutflowTable,
    TonnageTable,
)
from hullgeom.ship.schema.prices import CostTable
from hullgeom.ship.schema.seaway import WaveTable
from hullgeom.ship.schema.shapes import (
    Deck,
    FramesTable,
    HullTable,
    Opening,
    Plate,
    Shape,
    SpaceTable,
    Superstructure,
    Surface,
    Windage,
)
from hullgeom.ship.schema.steel import ScantlingsTable
from hullgeom.ship.schema.surveys import DraftMark, IncliningTable
from hullgeom.ship.schema.values import (
    Density,
    Name,
    Number,
    Positive,
    Table,
)

FORMAT = 1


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
    draft_marks: tuple[DraftMark, ...] = ()
    inclining: IncliningTable | None = None
    lightship: Weights = Field(default_factory=Weights)
    """Weights that are aboard in every condition."""
    conditions: tuple[Condition, ...] = ()
    waves: tuple[WaveTable, ...] = ()
    damages: tuple[Damage, ...] = ()
    subdivision: Subdivision = Field(default_factory=Subdivision)
    passengers: Passengers | None = None
    rules: Rules = Field(default_factory=Rules)
    limits: tuple[OwnLimit, ...] = ()
    tonnage: TonnageTable = Field(default_factory=TonnageTable)
    freeboard: FreeboardTable = Field(default_factory=FreeboardTable)
    equipment: EquipmentTable = Field(default_factory=EquipmentTable)
    arrangement: ArrangementTable = Field(default_factory=ArrangementTable)
    outflow: OutflowTable = Field(default_factory=OutflowTable)
    midship: MidshipTable = Field(default_factory=MidshipTable)
    scantlings: ScantlingsTable = Field(default_factory=ScantlingsTable)
    weights: WeightsTable = Field(default_factory=WeightsTable)
    cost: CostTable = Field(default_factory=CostTable)
