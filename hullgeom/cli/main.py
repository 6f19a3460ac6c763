"""The entry point, and the order in which `--help` lists the commands."""

import atexit
import gc
import io
import os
import sys

import click

from hullgeom.cli import file_commands
from hullgeom.cli.batch_command import batch
from hullgeom.cli.calculations import calculation
from hullgeom.cli.delivery import show
from hullgeom.cli.failures import failing_with_2
from hullgeom.cli.parsing import Program
from hullgeom.commands.for_design import DESIGN_COMMANDS
from hullgeom.commands.for_hulls import HULL_COMMANDS
from hullgeom.commands.for_ships import MEASURE_COMMANDS, SHIP_COMMANDS
from hullgeom.core.version import VERSION
from hullgeom.core.wording import in_a_command

PANELS = {
    "Commands": (
        file_commands.open_workbench,
        file_commands.check,
        file_commands.trace,
        file_commands.convert,
        file_commands.fit,
        file_commands.lines,
        *map(calculation, HULL_COMMANDS),
        file_commands.report,
        file_commands.samples,
    ),
    "Ships": (file_commands.new, *map(calculation, SHIP_COMMANDS)),
    "Measures": tuple(map(calculation, MEASURE_COMMANDS)),
    "Design": (file_commands.transform, file_commands.size, *map(calculation, DESIGN_COMMANDS), batch),
}


def _print_version(context: click.Context, _: click.Parameter, is_wanted: bool) -> None:
    if is_wanted:
        show(f"hullgeom {VERSION}")
        context.exit()


@click.group("hullgeom", cls=Program, panels=PANELS, context_settings={"max_content_width": 120})
@click.option("--version", is_flag=True, expose_value=False, callback=_print_version, help="Print the version.")
@click.pass_context
def app(context: click.Context) -> None:
    """Closed hulls from offsets, CAD surfaces and meshes, with hydrostatics, stability and lines plans.

    Metres, tonnes and degrees; x forward, y to port, z up.
    """
    context.with_resource(in_a_command())


def run() -> None:
    """The entry point. Where there is no answer, it says why and exits with 2."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A legacy console lacks some characters.
    # The libraries make a million objects that live to the end, and collecting among them takes a fifth of a run.
    gc.set_threshold(200_000)
    # The matrices are small. OpenBLAS's idle threads would spin on the cores that hullgeom's own work needs.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    status: list[int] = []
    atexit.register(_end_at_once, status)  # What is registered first is called last.
    try:
        with failing_with_2():
            sys.exit(app.main(prog_name="hullgeom", standalone_mode=False))
    except SystemExit as end:
        if end.code is None or isinstance(end.code, int):
            status.append(end.code or 0)
        raise


def _end_at_once(status: list[int]) -> None:
    """End the process once the libraries have cleared up. Freeing every object in turn could take a tenth of a run."""
    if status:
        for stream in filter(None, (sys.stdout, sys.stderr)):
            stream.flush()
        os._exit(status[0])
