"""The commands of concept design."""

from hullgeom.commands.declaration import DENSITY, GIVEN, Command, Digest
from hullgeom.core.options import COUNT, NUMBER, NUMBERS, SWITCH, Option

# A batch makes a job for each combination of these.
FORM = (
    Option("length", NUMBER, "The length between perpendiculars, with what --lengthen adds.", "M"),
    Option("breadth", NUMBER, "The greatest breadth.", "M"),
    Option("depth", NUMBER, "The depth amidships, at the side.", "M"),
    Option("lengthen", NUMBER, "Add this to the parallel body.", "M"),
    Option("cb", NUMBER, "The block coefficient. Default: it is kept.", "CB"),
    Option("lcb", NUMBER, "LCB, as an x. Default: it is kept.", "M"),
)
TRANSFORM = Command(
    "transform",
    "design.transformation.transform",
    "Scale a hull, lengthen it, or shift its sections to a block coefficient and an LCB.\n\n"
    "From a ship file to a ship file, its spaces, frames and weights follow.",
    (
        Option("draft", NUMBER, "The new draft, at which --cb and --lcb hold. Default: a ship's summer draft.", "M"),
        *FORM,
    ),
    is_in_a_batch=True,
)
SIZE = Command(
    "size",
    "io.bulk_carrier.size",
    "Estimate a bulk carrier's dimensions. With --parent, write its hull and its ship file too.",
    is_in_a_batch=True,
    batch_rows=Digest(),
)

FIT = Command(
    "fit",
    "design.surface_fit.fit",
    "Fit a few fair NURBS patches to the hull, and write them for a CAD program: .igs .step .3dm .json.",
    (
        Option(
            "within",
            NUMBER,
            "The greatest distance from the hull. Default: 0.001 of its length, and 0.0001 for 99 % of its area.",
            "M",
        ),
    ),
    is_in_a_batch=True,
    progress="Fitting",
)

DESIGN_COMMANDS = (
    Command(
        "weights",
        "design.lightship.weight_table",
        "Estimate the lightship and its centre: steel, outfit and machinery.",
        (GIVEN,),
        is_for_ships=True,
        is_in_a_batch=True,
        batch_rows=Digest(items="mass"),
    ),
    Command(
        "resistance",
        "design.resistance.resistance_table",
        "Estimate resistance and power by Holtrop and Mennen's method.",
        (
            Option("draft", NUMBER, "The draft, on an even keel. Default: the ship file's summer draft.", "M"),
            Option("speed", NUMBERS, "Knots. Default: round ones within the method's range.", "LIST", keyword="speeds"),
            DENSITY,
            Option("diameter", NUMBER, "Find the best Wageningen B propeller of this size.", "M"),
            Option("blades", COUNT, "The propeller's blades.", "N", default=4),
            Option("screws", COUNT, "The number of propellers, 1 or 2.", "N", default=1),
            Option("design_speed", NUMBER, "The propeller is best at this speed. Default: the highest.", "KN"),
            GIVEN,
        ),
        is_in_a_batch=True,
    ),
    Command(
        "scantlings",
        "rules.structure.scantlings.scantlings",
        "Estimate the plates and longitudinals that a tanker needs amidships. It exits with 1 unless the ship's pass.",
        (Option("propose", SWITCH, "Propose all plates and longitudinals, whatever the ship has."), GIVEN),
        is_for_ships=True,
        is_in_a_batch=True,
        batch_rows=Digest(items="required"),
    ),
    Command(
        "cost",
        "design.costing.cost",
        "Estimate the building cost, the yearly running cost and the required freight rate.",
        (Option("speed", NUMBER, "The speed on the voyage. Default: the ship file's.", "KN"), GIVEN),
        is_for_ships=True,
        is_in_a_batch=True,
        batch_rows=Digest(items="amount"),
        swept=("speed",),
    ),
)
