"""The commands that need a ship file."""

from functools import partial

from hullgeom.commands.declaration import CONDITION, CONDITIONS, DENSITY, GIVEN, HEEL, TRIM, WAVE, Command, Digest
from hullgeom.core.errors import InputError
from hullgeom.core.options import COUNT, NAMES, NAMES_WITH_COMMAS, NUMBER, NUMBERS, SWITCH, TEXT, XS, Option, ValueKind


def _readings(flag: str, texts: list[str]) -> dict[str, list[float]]:
    readings = {}
    for text in texts:
        name, equals, values = (part.strip() for part in text.rpartition("="))
        if not (equals and name):
            raise InputError(f'{flag} "{text}" names no mark. Use MARK=READING, for example {flag} aft=5.2.')
        if name in readings:
            raise InputError(
                f'{flag} names the mark "{name}" twice. '
                f"Give port and starboard together, for example {flag} aft=5.2,5.3."
            )
        readings[name] = NUMBERS.parse(flag, values)
    return readings


READINGS = ValueKind(_readings, list[str])
RULES = Option(
    "rules",
    NAMES_WITH_COMMAS,
    "The rule sets to check, with commas between them. Default: those in the ship file.",
    "NAMES",
)
STATIONS = Option(
    "x",
    XS,
    "The x of each station, in metres or as a frame such as #44+1. Default: 41 stations along the hull.",
    "LIST",
)

_for_a_ship = partial(Command, is_for_ships=True)

SHIP_COMMANDS = (
    _for_a_ship("tanks", "ship.tanks.tank_table"),
    _for_a_ship(
        "sounding",
        "ship.tanks.sounding_table",
        (
            Option(
                "sounding",
                NUMBERS,
                "The soundings, in metres. Default: round values from the bottom to the top.",
                "LIST",
                keyword="soundings",
            ),
            TRIM,
            HEEL,
        ),
        arguments=(Option("space", TEXT, "The name of the tank. Put it in quotes if it has spaces.", "SPACE"),),
    ),
    _for_a_ship(
        "stability",
        "rules.intact.intact_stability.intact_stability",
        (CONDITIONS, RULES),
        is_in_a_batch=True,
    ),
    _for_a_ship(
        "limit-kg",
        "rules.limit_kg.limit_kg_table",
        (
            Option(
                "draft",
                NUMBERS,
                "The drafts, in metres. Default: round values below the deck.",
                "LIST",
                keyword="drafts",
            ),
            Option(
                "rules",
                NAMES_WITH_COMMAS,
                "The rule sets to meet, with commas between them: intact rules, damage rules or the word subdivision. "
                "Default: the intact rules in the ship file.",
                "NAMES",
            ),
            TRIM,
        ),
    ),
    _for_a_ship(
        "strength",
        "stability.strength.strength_curves",
        (CONDITION, STATIONS, *WAVE),
    ),
    _for_a_ship(
        "damage",
        "rules.damage.damage_stability.damage_stability",
        (
            CONDITIONS,
            Option(
                "damage",
                NAMES,
                "A damage case of the ship file, or spaces whose names are joined by +. Repeat the option for more. "
                "Default: all cases in the ship file, or generated cases if it has none.",
                "NAME",
            ),
            RULES,
            Option("generate", SWITCH, "Generate the damage cases from the extents of damage in the rules."),
            Option("stages", COUNT, "The number of equal stages in which the flooding is checked.", "N", default=1),
        ),
        is_in_a_batch=True,
        progress="Damage cases",
    ),
    _for_a_ship(
        "subdivision",
        "rules.probabilistic.attained_index.subdivision_index",
        (Option("min_gm", SWITCH, "Also find the minimum GM with which the ship passes, at the three drafts."),),
        is_in_a_batch=True,
        batch_rows=Digest(rows="drafts"),  # An index has thousands of cases.
        progress="Damage cases",
    ),
    _for_a_ship(
        "floodable",
        "stability.floodable.floodable_lengths",
        (
            CONDITION,
            Option("permeability", NUMBERS, "The permeabilities, each from 0 to 1.", "LIST", default="0.95"),
            STATIONS,
        ),
    ),
)

MEASURE_COMMANDS = (
    _for_a_ship("tonnage", "rules.statutory.tonnage.tonnage", (GIVEN,), has_a_picture=False),
    _for_a_ship(
        "freeboard",
        "rules.statutory.freeboard.freeboard",
        (GIVEN,),
        has_a_picture=False,
        is_in_a_batch=True,
        batch_rows=Digest(),
    ),
    _for_a_ship("equipment", "rules.statutory.equipment.equipment", (GIVEN,), has_a_picture=False),
    _for_a_ship(
        "arrangement",
        "rules.statutory.double_hull.arrangement",
        (GIVEN,),
        has_a_picture=False,
    ),
    _for_a_ship(
        "outflow",
        "rules.statutory.outflow.oil_outflow",
        (GIVEN,),
    ),
    _for_a_ship(
        "inclining",
        "rules.statutory.inclining.inclining_test",
    ),
    _for_a_ship(
        "draft-survey",
        "stability.draft_survey.draft_survey",
        (
            Option(
                "readings",
                READINGS,
                "The reading of one draft mark, such as aft=5.2, or aft=5.2,5.3 for port and starboard. "
                "Repeat the option for each mark.",
                "MARK=M",
                flag="--read",
                is_needed=True,
            ),
            DENSITY,
            Option(
                "kg",
                NUMBER,
                "The height of the centre of gravity above z = 0. Without it, the LCG is taken as the LCB.",
                "M",
            ),
        ),
    ),
    _for_a_ship(
        "plates",
        "ship.plates.plate_table",
    ),
    _for_a_ship(
        "midship",
        "rules.structure.midship.midship_section",
        (CONDITIONS, GIVEN),
    ),
)
