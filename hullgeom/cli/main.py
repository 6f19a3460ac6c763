"""The entry point, and the order in which `--help` lists the commands."""

import gc
import io
import sys
from collections.abc import Callable
from typing import Annotated

from typer import Context, Exit, Option, Typer

from hullgeom.cli import file_commands
from hullgeom.cli.batch_command import batch
from hullgeom.cli.calculations import calculation
from hullgeom.cli.delivery import show
from hullgeom.cli.failures import failing_with_2
from hullgeom.commands.declaration import Command
from hullgeom.commands.for_design import DESIGN_COMMANDS, FIT, TRANSFORM
from hullgeom.commands.for_hulls import CHECK, CONVERT, HULL_COMMANDS
from hullgeom.commands.for_ships import MEASURE_COMMANDS, SHIP_COMMANDS
from hullgeom.core.version import VERSION
from hullgeom.core.wording import in_a_command

app = Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

PANELS: dict[str | None, tuple[Command | Callable[..., None], ...]] = {
    None: (
        file_commands.open_workbench,
        CHECK,
        file_commands.trace,
        CONVERT,
        FIT,
        file_commands.lines,
        *HULL_COMMANDS,
        file_commands.report,
        file_commands.samples,
    ),
    "Ships": (file_commands.new, *SHIP_COMMANDS),
    "Measures": MEASURE_COMMANDS,
    "Design": (TRANSFORM, file_commands.size, *DESIGN_COMMANDS, batch),
}
# These are declared, so that a batch has them, and do more on the command line than print a result.
BY_HAND = {
    CHECK: file_commands.check,
    CONVERT: file_commands.convert,
    FIT: file_commands.fit,
    TRANSFORM: file_commands.transform,
}
# A function of the command's own name would hide one of Python's.
NAMED_OTHERWISE: dict[Callable[..., None], str] = {file_commands.open_workbench: "open"}


def _add_commands() -> None:
    for panel, commands in PANELS.items():
        for command in commands:
            if isinstance(command, Command):
                function = BY_HAND.get(command) or calculation(command)
                app.command(command.name, help=command.help, rich_help_panel=panel)(function)
            else:
                app.command(NAMED_OTHERWISE.get(command), rich_help_panel=panel)(command)


_add_commands()


def _print_version(wanted: bool) -> None:
    if wanted:
        show(f"hullgeom {VERSION}")
        raise Exit


@app.callback()
def _main(
    context: Context,
    version: Annotated[bool, Option("--version", help="Print the version.", callback=_print_version)] = False,
) -> None:
    """Closed hulls from offsets, CAD surfaces and meshes, with hydrostatics, stability and lines plans.

    Metres, tonnes and degrees; x forward, y to port, z up.
    """
    context.with_resource(in_a_command())


def run() -> None:
    """The entry point. Where there is no answer, it says why and exits with 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A legacy console lacks some characters.
    # Importing numba makes a million objects that live to the end, and collecting among them takes a fifth of a run.
    gc.set_threshold(200_000)
    try:
        with failing_with_2():
            app(prog_name="hullgeom")
    finally:
        if "manifold3d" not in sys.modules:  # It complains at exit of any solid that was not collected.
            gc.freeze()
