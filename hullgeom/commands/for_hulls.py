"""The commands that take any hull."""

from hullgeom.commands.declaration import CONDITION, DENSITY, EXACT, HEEL, TRIM, WAVE, WAVES, Command
from hullgeom.core.options import COUNT, NUMBER, NUMBERS, POINT_IN_A_SHIP, SWITCH, TEXT, XS, Option, X

DRAFTS = Option(
    "draft",
    NUMBERS,
    "The drafts, in metres. Default: round values up to the deck.",
    "LIST",
    keyword="drafts",
)
FIXED_TRIM = Option(
    "trim", NUMBER, "Hold the trim fixed at this value, positive by the stern. Default: free trim.", "M"
)

CHECK = Command(
    "check",
    "report.summary.check",
    is_in_a_batch=True,
)
CONVERT = Command(
    "convert",
    "io.saving.save",
    (
        Option("ascii", SWITCH, "Write STL, PLY, VTU or VTK as text instead of binary."),
        Option("out_units", TEXT, "The unit of length in the written file: m, cm, mm, ft or in.", "UNIT", default="m"),
        Option("half", SWITCH, "Write only the port half of a mesh or of the panels."),
        Option(
            "draft",
            NUMBER,
            "Write only the hull below this draft. A mesh or panels are moved so that the waterline is at z = 0.",
            "M",
        ),
        Option("trim", NUMBER, "With --draft, the trim, positive by the stern.", "M", default=0.0),
        Option("panels", COUNT, "The approximate number of panels, for both sides together. Default: 2000.", "N"),
    ),
    is_in_a_batch=True,
)
LINES = (
    Option("stations", NUMBERS, "The x of each station, in metres. Default: 20 intervals, halved at the ends.", "LIST"),
    Option("waterlines", NUMBERS, "The z of each waterline, in metres. Default: round values.", "LIST"),
    Option("buttocks", NUMBERS, "The y of each buttock, in metres. Default: round values.", "LIST"),
    Option(
        "diagonals",
        NUMBERS,
        "The z at which each diagonal leaves the centreline, in metres. Default: one diagonal.",
        "LIST",
    ),
    Option("paper", TEXT, "The paper size: A0, A1, A2, A3 or A4.", "SIZE", default="A1"),
    Option(
        "drawing_scale",
        NUMBER,
        "The scale of the drawing, such as 100 for 1:100. Default: the largest standard scale that fits.",
        "N",
    ),
    Option("wireframe", SWITCH, "Write the curves in 3D instead of as a flat drawing. This needs a .dxf file."),
)

HULL_COMMANDS = (
    Command(
        "hydrostatics",
        "buoyancy.hydrostatics.hydrostatic_table",
        (DRAFTS, TRIM, HEEL, DENSITY, EXACT),
        is_in_a_batch=True,
    ),
    Command(
        "sections",
        "buoyancy.bonjean.section_table",
        (DRAFTS, Option("x", XS, "The x of each station, in metres. Default: 21 stations from AP to FP.", "LIST")),
    ),
    Command(
        "equilibrium",
        "stability.equilibrium.equilibrium",
        (
            Option("displacement", NUMBER, "The displacement of the ship.", "T", is_needed=True),
            Option(
                "cog", POINT_IN_A_SHIP, "The centre of gravity: LCG, TCG and KG, in metres.", "X,Y,Z", is_needed=True
            ),
            DENSITY,
        ),
        is_in_a_batch=True,
    ),
    Command(
        "gz",
        "stability.levers.gz_curve",
        (
            Option("displacement", NUMBER, "The displacement of the ship.", "T"),
            Option("cog", POINT_IN_A_SHIP, "The centre of gravity: LCG, TCG and KG, in metres.", "X,Y,Z"),
            Option(
                "draft", NUMBER, "Take the displacement and the LCG of the hull on an even keel at this draft.", "M"
            ),
            Option("kg", NUMBER, "With --draft, the height of the centre of gravity above z = 0.", "M"),
            CONDITION,
            Option(
                "damage", TEXT, "Flood a damage case of the ship file, or spaces whose names are joined by +.", "NAME"
            ),
            Option(
                "heel",
                NUMBERS,
                "The angles of heel, from -180 to 180 degrees, positive to starboard. Default: 0:90:5.",
                "LIST",
                keyword="heels",
            ),
            FIXED_TRIM,
            DENSITY,
            EXACT,
            *WAVE,
            Option(
                "wave_crest",
                X,
                "Instead of --wave, put a crest at this x, in metres or as a frame such as #44.",
                "X",
                panel=WAVES,
            ),
        ),
        is_in_a_batch=True,
    ),
    Command(
        "kn",
        "stability.levers.kn_table",
        (
            Option(
                "displacement",
                NUMBERS,
                "The displacements, in tonnes. Default: round values up to that of the whole hull.",
                "LIST",
                keyword="displacements",
            ),
            Option(
                "heel",
                NUMBERS,
                "The angles of heel, from -180 to 180 degrees, positive to starboard. Default: 0:90:10.",
                "LIST",
                keyword="heels",
            ),
            Option("lcg", NUMBER, "The LCG. Default: the LCB on an even keel at each displacement.", "M"),
            FIXED_TRIM,
            DENSITY,
            EXACT,
        ),
        is_in_a_batch=True,
    ),
)
