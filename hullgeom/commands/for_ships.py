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
            raise InputError(f'{flag} has "{name}" twice. Give both sides at once, with a comma between.')
        readings[name] = NUMBERS.parse(flag, values)
    return readings


READINGS = ValueKind(_readings, list[str])
RULES = Option("rules", NAMES_WITH_COMMAS, "Rules, with commas between. Default: the ship file's.", "NAMES")
STATIONS = Option("x", XS, "Stations in m, or frames such as #44+1. Default: 41 along the hull.", "LIST")

_for_a_ship = partial(Command, is_for_ships=True)

SHIP_COMMANDS = (
    _for_a_ship(
        "tanks", "ship.tanks.tank_table", "The capacity and the centre of every space. --plot draws the capacity plan."
    ),
    _for_a_ship(
        "sounding",
        "ship.tanks.sounding_table",
        "The sounding table of one tank.",
        (
            Option(
                "sounding",
                NUMBERS,
                "Soundings in m. Default: round ones from bottom to top.",
                "LIST",
                keyword="soundings",
            ),
            TRIM,
            HEEL,
        ),
        arguments=(Option("space", TEXT, "The tank's name.", "SPACE"),),
    ),
    _for_a_ship(
        "stability",
        "rules.intact.intact_stability.intact_stability",
        "Float each loading condition, and check the intact criteria. It exits with 1 unless all pass.",
        (CONDITIONS, RULES),
        is_in_a_batch=True,
    ),
    _for_a_ship(
        "limit-kg",
        "rules.limit_kg.limit_kg_table",
        "Find the maximum KG and the minimum GM that meet the rules, against draft.",
        (
            Option("draft", NUMBERS, "Drafts in m. Default: round ones below the deck.", "LIST", keyword="drafts"),
            Option(
                "rules",
                NAMES_WITH_COMMAS,
                "Intact or damage rules, or subdivision, with commas between. Default: the ship file's intact ones.",
                "NAMES",
            ),
            TRIM,
        ),
    ),
    _for_a_ship(
        "strength",
        "stability.strength.strength_curves",
        "Weight, buoyancy, shear force and bending moment along the ship.",
        (CONDITION, STATIONS, *WAVE),
    ),
    _for_a_ship(
        "damage",
        "rules.damage.damage_stability.damage_stability",
        "Flood each damage in each condition, and check the damage criteria. It exits with 1 unless all pass.",
        (
            CONDITIONS,
            Option(
                "damage",
                NAMES,
                "A damage, or spaces joined by +; repeat it for more. Default: the ship file's.",
                "NAME",
            ),
            RULES,
            Option("generate", SWITCH, "Take the damages from the rules' extents."),
            Option("stages", COUNT, "Check the flooding in so many steps.", "N", default=1),
        ),
        is_in_a_batch=True,
        progress="Damage cases",
    ),
    _for_a_ship(
        "subdivision",
        "rules.probabilistic.attained_index.subdivision_index",
        "The required and the attained subdivision index of SOLAS II-1 part B-1. It exits with 1 unless they pass.",
        (Option("least_gm", SWITCH, "Also find the least GM at the three drafts with which the ship passes."),),
        is_in_a_batch=True,
        batch_rows=Digest(rows="drafts"),  # An index has thousands of cases.
        progress="Damage cases",
    ),
    _for_a_ship(
        "floodable",
        "stability.floodable.floodable_lengths",
        "The longest compartment about each station that leaves the margin line dry.",
        (CONDITION, Option("permeability", NUMBERS, "One permeability or several.", "LIST", default="0.95"), STATIONS),
    ),
)

MEASURE_COMMANDS = (
    _for_a_ship(
        "tonnage", "rules.statutory.tonnage.tonnage", "Gross and net tonnage, by the convention of 1969.", (GIVEN,)
    ),
    _for_a_ship(
        "freeboard",
        "rules.statutory.freeboard.freeboard",
        "Freeboards of type A or B, the bow height and the greatest draft, by the load line convention.",
        (GIVEN,),
        is_in_a_batch=True,
        batch_rows=Digest(),
    ),
    _for_a_ship("equipment", "rules.statutory.equipment.equipment", "The equipment number.", (GIVEN,)),
    _for_a_ship(
        "arrangement",
        "rules.statutory.double_hull.arrangement",
        "A tanker's double bottom and wings against MARPOL. It exits with 1 unless both pass.",
        (GIVEN,),
    ),
    _for_a_ship(
        "outflow",
        "rules.statutory.outflow.oil_outflow",
        "A tanker's mean oil outflow against MARPOL I/23. It exits with 1 unless it passes.",
        (GIVEN,),
    ),
    _for_a_ship(
        "inclining",
        "rules.statutory.inclining.inclining_test",
        "The lightship from the readings of an inclining test. It exits with 1 if they are unsound, or if the file's "
        "lightship differs.",
    ),
    _for_a_ship(
        "draft-survey",
        "stability.draft_survey.draft_survey",
        "The displacement, the trim, the heel and the LCG from the readings of the draft marks.",
        (
            Option(
                "readings",
                READINGS,
                "A mark's reading in m, as aft=5.2, or aft=5.2,5.3 for port and starboard; repeat it for more.",
                "MARK=M",
                flag="--read",
                is_needed=True,
            ),
            DENSITY,
            Option("kg", NUMBER, "The z of the centre of gravity. Without it, the LCG is taken as the LCB.", "M"),
        ),
    ),
    _for_a_ship(
        "plates",
        "ship.plates.plate_table",
        "The area, the mass and the centre of each plate, with sums by group. --plot draws the mass per metre.",
    ),
    _for_a_ship(
        "midship",
        "rules.structure.midship.midship_section",
        "The midship section's moduli and stresses. It exits with 1 unless they pass.",
        (CONDITIONS, GIVEN),
    ),
)
