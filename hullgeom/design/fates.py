"""What becomes of each key of a ship file when its ship is transformed. A test fails on a key that is not here."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from hullgeom.core.load_options import LOAD_OPTIONS
from hullgeom.ship.schema import conditions, damages, estimates, measures, prices, seaway, shapes, steel, surveys
from hullgeom.ship.schema.file import ShipFile
from hullgeom.ship.schema.values import Table
from hullgeom.ship.validation import tables_in


class Fate(NamedTuple):
    """What is done with a key's value.

    Attributes:
        powers: Of the ratios of the lengths, the breadths and the depths, for a value that is scaled.
        is_doubtful: The new value is a guess, and a warning names it.
        measured_by: If its table has this other key, the value can be measured, and is dropped.
    """

    action: Literal[
        "keep", "open", "x", "point", "line", "profile", "surface", "frames", "mesh", "draft", "scale",
        "deadweight", "power", "lightship", "steel", "outfit", "weigh", "spend", "drop",
    ]  # fmt: skip
    powers: tuple[int, int, int] = (0, 0, 0)
    is_doubtful: bool = False
    measured_by: str = ""


def _scaled(length: int = 0, breadth: int = 0, depth: int = 0) -> Fate:
    return Fate("scale", (length, breadth, depth))


def _doubtful(fate: Fate, measured_by: str = "") -> Fate:
    return fate._replace(is_doubtful=True, measured_by=measured_by)


KEPT = Fate("keep")
OPENED = Fate("open")  # It holds tables, whose keys have fates of their own.
# Positions, or lists of them.
X, Y, Z, POINT = Fate("x"), _scaled(breadth=1), _scaled(depth=1), Fate("point")
DRAFT = Fate("draft")  # It keeps its share of the summer draft.
# Shapes, which gain points where they bend.
LINE, PROFILE, SURFACE, MESH = Fate("line"), Fate("profile"), Fate("surface"), Fate("mesh")
FRAMES = Fate("frames")
# Figures that go with the ship's deadweight or its power, and those that `masses` works out one by one.
DEADWEIGHT, POWER, WEIGHED = Fate("deadweight"), Fate("power"), Fate("weigh")
LIGHTSHIP, STEEL, OUTFIT = Fate("lightship"), Fate("steel"), Fate("outfit")  # They go with those estimates.
SPENT = Fate("spend")  # It has done its work on the hull or in reading a file, and must not do it again.
DROPPED = Fate("drop")  # It was measured on the parent, and is measured again. A note names it.

# A table that extends another has the fates of that one too.
FATES: dict[type[Table], dict[Fate, str]] = {
    ShipFile: {
        KEPT: "format name density speed steel_density",
        OPENED: "hull deck superstructures appendages recesses spaces plates openings windage draft_marks lightship "
        "conditions waves subdivision passengers rules limits tonnage freeboard equipment arrangement outflow midship "
        "scantlings weights cost surfaces damages",
        DRAFT: "summer_draft",
        DEADWEIGHT: "deadweight",
        FRAMES: "frames",
        DROPPED: "inclining",
    },
    shapes.HullTable: {
        SPENT: " ".join(["file", *(option.name for option in LOAD_OPTIONS)]),
        KEPT: "shell_thickness bilge",
        _scaled(length=1, breadth=1): "bilge_keel_area",  # The rule for rolling takes it as a share of L B.
    },
    shapes.Deck: {SPENT: "surface", LINE: "edge margin_line"},
    shapes.Plane: {X: "x", Y: "y", Z: "z"},
    shapes.Surface: {KEPT: "name axes symmetric mirror", SURFACE: "through points grid"},
    shapes.Box: {X: "x", Y: "y", Z: "z"},
    shapes.Piece: {MESH: "file", SPENT: "units layers", KEPT: "symmetric"},
    shapes.Part: {KEPT: "space"},
    shapes.Shape: {KEPT: "name", OPENED: "add subtract"},
    shapes.Room: {KEPT: "outfit tiers"},
    shapes.Superstructure: {KEPT: "buoyant enclosed"},
    shapes.SpaceTable: {KEPT: "mirror within group density net permeability use cargo machinery", LINE: "pipe"},
    shapes.Plate: {KEPT: "name thickness factor density group within strict symmetric twin effective", OPENED: "on"},
    shapes.Opening: {KEPT: "name kind symmetric space joins area friction", POINT: "at", _doubtful(KEPT): "time"},
    shapes.Windage: {KEPT: "name", PROFILE: "profile"},
    surveys.DraftMark: {KEPT: "name side keel_thickness", X: "x", Y: "y", Z: "keel"},
    seaway.WaveTable: {KEPT: "name kind shape", X: "crest", _doubtful(KEPT): "height length"},
    conditions.Weight: {KEPT: "name", POINT: "cog", X: "extent", WEIGHED: "mass", _doubtful(WEIGHED): "fsm"},
    conditions.Weights: {OPENED: "weights", SPENT: "weights_file", KEPT: "plates"},
    conditions.Condition: {
        KEPT: "name free_surface density icing timber in_port",
        OPENED: "fill windage grain",
        _doubtful(KEPT): "form_factor",
    },
    # Each fill is turned into per cent first.
    conditions.Fill: {
        KEPT: "percent density free_surface",
        SPENT: "mass volume sounding ullage trim heel",
        _doubtful(_scaled(length=1, breadth=3)): "fsm",
    },
    conditions.GrainFill: {
        KEPT: "percent stowage",
        SPENT: "mass volume",
        _doubtful(KEPT): "void",
        _doubtful(_scaled(length=1, breadth=3), "void"): "volumetric_moment",
    },
    conditions.Passengers: {
        KEPT: "mass",
        OPENED: "areas",
        Y: "deck_centre",
        _doubtful(KEPT): "count",
        _doubtful(Y): "crowding_moment launching_moment",
    },
    conditions.DeckArea: {X: "x", Y: "y"},
    conditions.Rules: {
        KEPT: "intact damage wind_pressure fishing_gm complete_superstructure fish_hatches ballast_tanks waters "
        "sailing",
        SPENT: "file",
        _doubtful(KEPT): "form_factor",
    },
    # A limit is what the owner or an authority asks of any ship.
    conditions.OwnLimit: {
        KEPT: "name quantity min max between to_flooding conditions starts_at ends_at before clause",
        OPENED: "heeling",
    },
    conditions.Heeling: {KEPT: "cosine factors side", _doubtful(KEPT): "lever moment"},
    damages.Subdivision: {
        KEPT: "compartments ship persons",
        X: "bulkheads aft_terminal zones",
        OPENED: "deepest partial light",
        DROPPED: "length",
    },
    damages.PartialDraft: {Z: "trim", _doubtful(Z): "kg", _doubtful(KEPT): "gm"},
    damages.GivenDraft: {_doubtful(DRAFT): "draft"},
    measures.TonnageTable: {KEPT: "berthed unberthed", DROPPED: "volume cargo_volume depth draft"},
    measures.FreeboardTable: {
        KEPT: "type reduction tanker stringer",
        X: "stem rudder_stock",
        _doubtful(OPENED): "superstructures",
        DROPPED: "least_depth waterline_length length breadth depth cb cwf sheer bow_deck displacement tpc",
    },
    measures.Erection: {KEPT: "name breadth raised_quarterdeck", X: "x", Z: "height"},
    # Houses that are given here may not be in the model, and so cannot be measured.
    measures.EquipmentTable: {
        DROPPED: "draft displacement breadth freeboard",
        _doubtful(Z): "house_height",
        _doubtful(_scaled(length=1, depth=1)): "side_area",
    },
    measures.ArrangementTable: {DEADWEIGHT: "deadweight", DROPPED: "breadth double_bottom wing"},
    measures.OutflowTable: {
        KEPT: "cargo_tanks fuel_tanks no_oil permeability overpressure two_bulkheads",
        DEADWEIGHT: "deadweight",
        X: "stem",
        DROPPED: "draft depth length breadth bottom_breadth tanks",
    },
    measures.MidshipTable: {
        KEPT: "material_factor",
        X: "x",
        SPENT: "members_file",
        DROPPED: "members half plates depth length breadth cb wave_coefficient hogging_moment sagging_moment",
    },
    steel.ScantlingsTable: {
        KEPT: "method spacing yield_stress web_frames cargo_density",
        OPENED: "members",
        X: "x",
        Y: "side_girders",
        Z: "side_stringers",
        _doubtful(KEPT): "roll accelerations deck_pressure web_extra",
        _doubtful(_scaled(length=1), "web_frames"): "span",
        # These ask for more than the ship's own figures do, so dropping them would flatter it.
        _doubtful(Z): "draft",
        _doubtful(_scaled(length=2, breadth=1)): "hogging_moment sagging_moment",
        DROPPED: "length breadth depth design_draft cb web_area bulkhead_area tank_length bilge_radius",
    },
    steel.MemberTable: {
        KEPT: "name thickness spacing panel profile modulus area factor",
        Z: "z",
        _doubtful(KEPT): "roll aspect",
        DROPPED: "pressure head",
    },
    estimates.WeightsTable: {
        KEPT: "type decks schneekluth watson hoistable_ramps hoistable_decks single_cabins double_cabins "
        "officer_cabins thruster_power engine_rpm margin",
        POINT: "machinery_cog",
        POWER: "power engine_mass",
        _doubtful(_scaled(length=1, breadth=1)): "outfit",
        DROPPED: "length breadth depth draft volume cb_depth cb_watson cm equipment_number",
    },
    damages.Damage: {KEPT: "name spaces compartments kind"},
    prices.CostTable: {
        KEPT: "method year inflation distance speed port_days port_calls working_days bunkerings cargo stowage crew "
        "paid_months water stores propulsive_efficiency sea_margin consumption port_fuel lubricant_share "
        "steel_price steel_labour_rate outfit_coefficient outfit_labour_rate machinery_per_hp machinery_labour_rate "
        "machinery_coefficient_1 machinery_coefficient_2 fuel_price lubricant_price water_price provisions_price wages "
        "upkeep_coefficient upkeep_per_hp upkeep_share insurance_coefficient insurance port_dues port_dues_by_size "
        "overheads overheads_by_size life loan_share interest discount_rate scrap_share",
        POWER: "power service_power daily_fuel",
        LIGHTSHIP: "lightship",
        STEEL: "steel",
        OUTFIT: "outfit",
        DEADWEIGHT: "payload",
        _scaled(length=1, breadth=1, depth=1): "gt fuel_capacity",
        _doubtful(KEPT): "draft",  # It is most often the limit of a port.
        DROPPED: "length breadth depth",
    },
}


def fates_of(table: type[Table]) -> dict[str, Fate]:
    """The fate of each key of a table."""
    bases = (base for base in reversed(table.__mro__) if issubclass(base, Table))
    return {key: fate for base in bases for fate, keys in FATES.get(base, {}).items() for key in keys.split()}


def of_one_ship(table: str, keys: Iterable[str]) -> list[str]:
    """Those of some keys of a top table, such as "cost", whose values change with the ship's size."""
    fates = fates_of(next(tables_in(ShipFile.model_fields[table].annotation)))
    return [key for key in keys if fates.get(key, KEPT).action not in ("keep", "open")]
