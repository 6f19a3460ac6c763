"""Closed hulls from offsets, CAD surfaces and meshes, with hydrostatics, stability and lines plans.

    hull = hullgeom.load("offsets.csv")
    hullgeom.hydrostatics(hull, draft=8).volume
    hullgeom.gz_curve(hull, displacement=17000, cog=(68, 0, 7)).gz
    hullgeom.save(hull, "hull.stl")

Metres, tonnes and degrees; x forward, y to port, z up.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hullgeom.batch.running import BatchTable, run_batch
    from hullgeom.buoyancy.bonjean import SectionTable, section_table
    from hullgeom.buoyancy.hydrostatics import Hydrostatics, HydrostaticTable, hydrostatic_table, hydrostatics
    from hullgeom.core.errors import EquilibriumError, GeometryError, HullgeomError, InputError, OutputError
    from hullgeom.core.findings import Finding
    from hullgeom.design.lightship import WeightTable, weight_table
    from hullgeom.design.resistance import ResistanceTable, resistance_table
    from hullgeom.design.sizing import Sizing
    from hullgeom.design.transformation import Transformation, transform
    from hullgeom.geometry.hull import Hull
    from hullgeom.io.bulk_carrier import size
    from hullgeom.io.loading import load
    from hullgeom.io.new_ship import new_ship
    from hullgeom.io.saving import save, save_lines
    from hullgeom.io.ship_file import load_ship
    from hullgeom.io.tracing import Trace, trace
    from hullgeom.report.booklet.writing import Booklet, save_report
    from hullgeom.report.plots.figures import save_plot
    from hullgeom.report.summary import Summary, check
    from hullgeom.report.tables import save_table
    from hullgeom.rules.criterion import Criterion
    from hullgeom.rules.damage.damage_stability import DamageTable, damage_stability
    from hullgeom.rules.intact.intact_stability import StabilityTable, intact_stability
    from hullgeom.rules.limit_kg import LimitKgTable, limit_kg_table
    from hullgeom.rules.statutory.double_hull import Arrangement, arrangement
    from hullgeom.rules.statutory.equipment import Equipment, equipment
    from hullgeom.rules.statutory.freeboard import Freeboard, freeboard
    from hullgeom.rules.statutory.tonnage import Tonnage, tonnage
    from hullgeom.rules.structure.midship import MidshipSection, midship_section
    from hullgeom.samples import copy_samples
    from hullgeom.ship.model import Ship
    from hullgeom.ship.plates import PlateTable, plate_table
    from hullgeom.ship.spaces import Space
    from hullgeom.ship.tanks import SoundingTable, TankTable, sounding_table, tank_table
    from hullgeom.stability.floodable import FloodableLengths, floodable_lengths
    from hullgeom.stability.levers import GzCurve, KnTable, gz_curve, kn_table
    from hullgeom.stability.strength import StrengthCurves, strength_curves

__version__ = "0.1.0"

__all__ = [
    "Arrangement",
    "BatchTable",
    "Booklet",
    "Criterion",
    "DamageTable",
    "EquilibriumError",
    "Equipment",
    "Finding",
    "FloodableLengths",
    "Freeboard",
    "GeometryError",
    "GzCurve",
    "Hull",
    "HullgeomError",
    "HydrostaticTable",
    "Hydrostatics",
    "InputError",
    "KnTable",
    "LimitKgTable",
    "MidshipSection",
    "OutputError",
    "PlateTable",
    "ResistanceTable",
    "SectionTable",
    "Ship",
    "Sizing",
    "SoundingTable",
    "Space",
    "StabilityTable",
    "StrengthCurves",
    "Summary",
    "TankTable",
    "Tonnage",
    "Trace",
    "Transformation",
    "WeightTable",
    "arrangement",
    "check",
    "copy_samples",
    "damage_stability",
    "equipment",
    "floodable_lengths",
    "freeboard",
    "gz_curve",
    "hydrostatic_table",
    "hydrostatics",
    "intact_stability",
    "kn_table",
    "limit_kg_table",
    "load",
    "load_ship",
    "midship_section",
    "new_ship",
    "plate_table",
    "resistance_table",
    "run_batch",
    "save",
    "save_lines",
    "save_plot",
    "save_report",
    "save_table",
    "section_table",
    "size",
    "sounding_table",
    "strength_curves",
    "tank_table",
    "tonnage",
    "trace",
    "transform",
    "weight_table",
]

# Each name is imported on first use, so that `hullgeom --help` loads no numerical library.
_MODULES = {
    "buoyancy.hydrostatics": ("Hydrostatics", "HydrostaticTable", "hydrostatic_table", "hydrostatics"),
    "buoyancy.bonjean": ("SectionTable", "section_table"),
    "core.errors": ("EquilibriumError", "GeometryError", "HullgeomError", "InputError", "OutputError"),
    "io.loading": ("load",),
    "io.saving": ("save", "save_lines"),
    "io.tracing": ("Trace", "trace"),
    "core.findings": ("Finding",),
    "geometry.hull": ("Hull",),
    "report.plots.figures": ("save_plot",),
    "report.tables": ("save_table",),
    "samples": ("copy_samples",),
    "stability.levers": ("GzCurve", "KnTable", "gz_curve", "kn_table"),
    "io.ship_file": ("load_ship",),
    "io.new_ship": ("new_ship",),
    "ship.model": ("Ship",),
    "ship.spaces": ("Space",),
    "ship.tanks": ("SoundingTable", "TankTable", "sounding_table", "tank_table"),
    "stability.strength": ("StrengthCurves", "strength_curves"),
    "stability.floodable": ("FloodableLengths", "floodable_lengths"),
    "rules.criterion": ("Criterion",),
    "rules.intact.intact_stability": ("StabilityTable", "intact_stability"),
    "rules.limit_kg": ("LimitKgTable", "limit_kg_table"),
    "rules.damage.damage_stability": ("DamageTable", "damage_stability"),
    "ship.plates": ("PlateTable", "plate_table"),
    "rules.statutory.tonnage": ("Tonnage", "tonnage"),
    "rules.statutory.freeboard": ("Freeboard", "freeboard"),
    "rules.statutory.equipment": ("Equipment", "equipment"),
    "rules.statutory.double_hull": ("Arrangement", "arrangement"),
    "rules.structure.midship": ("MidshipSection", "midship_section"),
    "design.transformation": ("Transformation", "transform"),
    "design.sizing": ("Sizing",),
    "io.bulk_carrier": ("size",),
    "design.lightship": ("WeightTable", "weight_table"),
    "design.resistance": ("ResistanceTable", "resistance_table"),
    "batch.running": ("BatchTable", "run_batch"),
    "report.booklet.writing": ("Booklet", "save_report"),
    "report.summary": ("Summary", "check"),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"hullgeom.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'hullgeom' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
