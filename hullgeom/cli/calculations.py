"""From a declared command to one of the command line."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

from typer import Argument

from hullgeom.cli.delivery import (
    OUTPUT,
    READING,
    Model,
    ShipPath,
    announce_compiling,
    deliver,
    open_model,
    open_ship,
    outputs_of,
    progress_bar,
)
from hullgeom.cli.flags import Typed, checked, with_flags, with_parameters
from hullgeom.commands.declaration import Command


def calculation(command: Command) -> Callable[..., None]:
    """The function that typer calls: it opens the file, calculates and delivers the result."""

    def run(typed: Typed, to: Typed, reading: Typed, **arguments: Any) -> None:
        path: Path = arguments.pop(file)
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

    file = "ship" if command.is_for_ships else "model"
    names: dict[str, Any] = {"reading": Typed, file: ShipPath if command.is_for_ships else Model}
    names |= {a.name: Annotated[str, Argument(help=a.help, metavar=a.metavar)] for a in command.arguments}
    names |= {"to": Typed, "typed": Typed}
    parameters = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, annotation=kind) for name, kind in names.items()
    ]
    reading = () if command.is_for_ships else READING
    return with_flags(reading=reading, to=OUTPUT, typed=command.options)(with_parameters(run, parameters))
