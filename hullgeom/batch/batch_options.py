"""The commands that a job can run, and the options that it takes. A value may be text or a Python value."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from hullgeom.commands.for_design import DESIGN_COMMANDS, FIT, FORM, SIZE, TRANSFORM
from hullgeom.commands.for_hulls import CHECK, CONVERT, HULL_COMMANDS
from hullgeom.commands.for_ships import MEASURE_COMMANDS, SHIP_COMMANDS
from hullgeom.core.errors import InputError
from hullgeom.core.load_options import LOAD_OPTIONS
from hullgeom.core.options import FILE, NUMBER, NUMBERS, Option

ALL_COMMANDS = (
    CHECK,
    CONVERT,
    FIT,
    TRANSFORM,
    SIZE,
    *HULL_COMMANDS,
    *DESIGN_COMMANDS,
    *SHIP_COMMANDS,
    *MEASURE_COMMANDS,
)
COMMANDS = {command.name: command for command in ALL_COMMANDS if command.is_in_a_batch}
LOADING = tuple(option.name for option in LOAD_OPTIONS)
SHAPING = tuple(option.name for option in FORM)
# The options that make a variant of a file, in the order in which they act on it.
SWEPT = ("dwt", *SHAPING)
SWEEP_OPTIONS = (
    Option("dwt", NUMBERS, "Make a bulk carrier of each deadweight, with the file as the parent hull.", "LIST"),
    *(replace(option, kind=NUMBERS, metavar="LIST") for option in FORM),
    Option(
        "design_draft",
        NUMBER,
        "The draft at which --cb and --lcb apply. It becomes a ship's summer draft. "
        "Default: --draft if that is one value and no command needs a ship, or else a ship's scaled summer draft.",
        "M",
    ),
)
WRITE = Option(
    "write",
    FILE,
    "Write the hull or the ship of each job, to a name such as out/{name}-{job}.stl or {job}/ship.toml.",
    "PATTERN",
)


@cache
def own_options(command: str) -> Mapping[str, Option]:
    """The options of a command, less those that every job takes. One that the command sweeps takes a list."""
    if command not in COMMANDS:
        raise InputError(f'A batch cannot run the command "{command}". Choose from {", ".join(COMMANDS)}.')
    options = {option.name: option for option in COMMANDS[command].options if option.name not in SWEPT}
    return options | {key: replace(options[key], kind=NUMBERS, metavar="LIST") for key in COMMANDS[command].swept}


@cache
def options_of(command: str) -> Mapping[str, Option]:
    """The options that a job of some command takes, by their names."""
    return {option.name: option for option in (*own_options(command).values(), *SWEEP_OPTIONS, WRITE, *LOAD_OPTIONS)}


def commands_in(text: str) -> list[str]:
    """The commands that a text names, with commas between."""
    return list(dict.fromkeys(word.strip() for word in str(text).split(",")))
