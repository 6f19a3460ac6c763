"""The commands of concept design."""

from hullgeom.commands.declaration import DENSITY, GIVEN, Command, Digest
from hullgeom.core.options import COUNT, NUMBER, NUMBERS, SWITCH, Option

# A batch makes a job for each combination of these.
FORM = (
    Option("length", NUMBER, "The new length between perpendiculars, including what --lengthen adds.", "M"),
    Option("breadth", NUMBER, "The new maximum breadth.", "M"),
    Option("depth", NUMBER, "The new depth amidships, at the side.", "M"),
    Option("lengthen", NUMBER, "The length to add to the parallel middle body. A negative value shortens it.", "M"),
    Option("cb", NUMBER, "The new block coefficient. Default: unchanged.", "CB"),
    Option("lcb", NUMBER, "The new LCB, as an x in metres. Default: unchanged.", "M"),
)
TRANSFORM = Command(
    "transform",
    "design.transformation.transform",
    (
        Option(
            "draft",
            NUMBER,
            "The new draft, at which --cb and --lcb apply. Default: a ship's summer draft, scaled with the depth.",
            "M",
        ),
        *FORM,
    ),
    is_in_a_batch=True,
)
SIZE = Command(
    "size",
    "io.bulk_carrier.size",
    is_in_a_batch=True,
    batch_rows=Digest(),
)

FIT = Command(
    "fit",
    "design.surface_fit.fit",
    (
        Option(
            "within",
            NUMBER,
            "The greatest allowed distance between the fitted surface and the hull. "
            "Default: 0.001 of the hull's length everywhere, and 0.0001 of the length over 99 % of the area.",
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
        (GIVEN,),
        is_for_ships=True,
        is_in_a_batch=True,
        batch_rows=Digest(items="mass"),
    ),
    Command(
        "resistance",
        "design.resistance.resistance_table",
        (
            Option("draft", NUMBER, "The draft, on an even keel. Default: the summer draft in the ship file.", "M"),
            Option(
                "speed",
                NUMBERS,
                "The speeds, in knots. Default: round values within the range of the method.",
                "LIST",
                keyword="speeds",
            ),
            DENSITY,
            Option(
                "diameter",
                NUMBER,
                "The propeller diameter. With it, the best Wageningen B-series propeller is found.",
                "M",
            ),
            Option("blades", COUNT, "The number of propeller blades.", "N", default=4),
            Option("screws", COUNT, "The number of propellers, 1 or 2.", "N", default=1),
            Option(
                "design_speed",
                NUMBER,
                "The speed for which the propeller is chosen. Default: the highest speed.",
                "KNOTS",
            ),
            GIVEN,
        ),
        is_in_a_batch=True,
    ),
    Command(
        "scantlings",
        "rules.structure.scantlings.scantlings",
        (Option("propose", SWITCH, "Propose all plates and longitudinals, and ignore those in the ship file."), GIVEN),
        is_for_ships=True,
        is_in_a_batch=True,
        batch_rows=Digest(items="required"),
    ),
    Command(
        "cost",
        "design.costing.cost",
        (Option("speed", NUMBER, "The speed on the voyage. Default: as in the ship file.", "KNOTS"), GIVEN),
        is_for_ships=True,
        is_in_a_batch=True,
        batch_rows=Digest(items="amount"),
        swept=("speed",),
    ),
)
