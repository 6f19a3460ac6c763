"""The commands that a job can run, and the options that it takes. A value may be text or a Python value."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache

from hullgeom.commands.for_design import DESIGN_COMMANDS, FIT, FORM, TRANSFORM
from hullgeom.commands.for_hulls import CHECK, CONVERT, HULL_COMMANDS
from hullgeom.commands.for_ships import MEASURE_COMMANDS, SHIP_COMMANDS
from hullgeom.core.errors import InputError
from hullgeom.core.load_options import LOAD_OPTIONS
from hullgeom.core.options import FILE, NUMBER, NUMBERS, Option

COMMANDS = {
    command.name: command
    for command in (CHECK, CONVERT, FIT, TRANSFORM, *HULL_COMMANDS, *DESIGN_COMMANDS, *SHIP_COMMANDS, *MEASURE_COMMANDS)
    if command.is_in_a_batch
}
LOADING = tuple(option.name for option in LOAD_OPTIONS)
SWEPT = tuple(option.name for option in FORM)
SWEEP_OPTIONS = (
    *(replace(option, kind=NUMBERS, metavar="LIST") for option in FORM),
    Option("design_draft", NUMBER, "The draft at which --cb and --lcb hold. Default: the one --draft.", "M"),
)
WRITE = Option("write", FILE, "Write each hull, as to out/{name}-{job}.stl.", "PATTERN")


@cache
def own_options(command: str) -> Mapping[str, Option]:
    """The options of a command, less those that every job takes."""
    if command not in COMMANDS:
        raise InputError(f'A batch has no command "{command}". Choose from {", ".join(COMMANDS)}.')
    return {option.name: option for option in COMMANDS[command].options if option.name not in SWEPT}


@cache
def options_of(command: str) -> Mapping[str, Option]:
    """The options that a job of some command takes, by their names."""
    return {option.name: option for option in (*own_options(command).values(), *SWEEP_OPTIONS, WRITE, *LOAD_OPTIONS)}
