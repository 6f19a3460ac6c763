"""The entry point, and the order in which `--help` lists the commands."""

import atexit
import gc
import io
import os
import sys

import click

from hullgeom.cli.batch_command import batch
from hullgeom.cli.calculations import calculation
from hullgeom.cli.delivery import show
from hullgeom.cli.failures import failing_with_2
from hullgeom.cli.file_commands import FILE_COMMANDS
from hullgeom.cli.parsing import Program
from hullgeom.commands.for_design import DESIGN_COMMANDS
from hullgeom.commands.for_hulls import HULL_COMMANDS
from hullgeom.commands.for_ships import MEASURE_COMMANDS, SHIP_COMMANDS
from hullgeom.core.version import VERSION
from hullgeom.core.wording import in_a_command

GROUPS = {
    "Get started": ("samples", "open"),
    "Read and check a hull": ("check", "trace"),
    "Hydrostatics of a bare hull": ("hydrostatics", "sections", "equilibrium", "gz", "kn"),
    "Describe a ship and its tanks": ("new", "tanks", "sounding", "plates"),
    "Intact stability and strength": ("stability", "limit-kg", "strength"),
    "Damage stability": ("damage", "subdivision", "floodable"),
    "Statutory measures": ("tonnage", "freeboard", "equipment", "arrangement", "outflow"),
    "Surveys": ("inclining", "draft-survey"),
    "Write booklets, drawings and surfaces": ("report", "lines", "convert", "fit"),
    "Concept design": ("transform", "size", "weights", "resistance", "midship", "scantlings", "cost"),
    "Many ships": ("batch",),
}
SUBCOMMANDS = (
    *FILE_COMMANDS,
    *map(calculation, (*HULL_COMMANDS, *SHIP_COMMANDS, *MEASURE_COMMANDS, *DESIGN_COMMANDS)),
    batch,
)
# Longer lines of help are hard to read, however wide the terminal is.
SETTINGS = {"max_content_width": 110, "help_option_names": ["--help", "-h"]}


def _print_version(context: click.Context, _: click.Parameter, is_wanted: bool) -> None:
    if is_wanted:
        show(f"hullgeom {VERSION}")
        context.exit()


@click.group("hullgeom", cls=Program, groups=GROUPS, commands=SUBCOMMANDS, context_settings=SETTINGS)
@click.option("--version", is_flag=True, expose_value=False, callback=_print_version)
@click.pass_context
def app(context: click.Context) -> None:
    """What runs before every command."""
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
