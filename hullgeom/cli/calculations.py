"""From a declared command to one of the command line."""

from pathlib import Path
from typing import Any

from hullgeom.cli.delivery import (
    MODEL,
    OUTPUT,
    OUTPUT_WITH_NO_PICTURE,
    READING,
    SHIP,
    announce_compiling,
    deliver,
    open_model,
    open_ship,
    outputs_of,
    progress_bar,
)
from hullgeom.cli.flags import Typed, checked
from hullgeom.cli.parsing import Positional, Subcommand, subcommand
from hullgeom.commands.declaration import Command


def calculation(command: Command) -> Subcommand:
    """The command that opens the file, calculates and delivers the result."""

    def run(typed: Typed, to: Typed, reading: Typed, **arguments: Any) -> None:
        path: Path = arguments.pop(str(file.name))
        # A mistyped value is refused before a slow file is read. Frames have to wait for the ship.
        checked([option for option in command.options if not option.kind.takes_frames], typed)
        outputs = outputs_of(to)
        model = open_ship(path, outputs) if command.is_for_ships else open_model(path, reading, outputs)
        values = arguments | checked(command.options, typed, model)
        announce_compiling()
        if command.progress:
            with progress_bar(command.progress) as progress:
                result = command.run(model, values, progress=progress)
        else:
            result = command.run(model, values)
        deliver(result, to)

    file, reading = (SHIP, ()) if command.is_for_ships else (MODEL, READING)
    arguments = {each.name: Positional(each.name, each.metavar, each.help, str) for each in command.arguments}
    output = OUTPUT if command.has_a_picture else OUTPUT_WITH_NO_PICTURE
    return subcommand(command.name, reading=reading, file=file, **arguments, to=output, typed=command.options)(run)
