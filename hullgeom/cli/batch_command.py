"""The command that runs many jobs."""

import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option, Typer

import hullgeom
from hullgeom.cli.delivery import FAILED, progress_bar, show
from hullgeom.cli.shared_options import Given, Json, LoadFlags, keys_of, with_groups
from hullgeom.core.output import printable

INTERRUPTED = 130

app = Typer()


def _own(text: str, metavar: str = "") -> Any:
    return Option(help=text, metavar=metavar, rich_help_panel="As the command takes them", show_default=False)


def _flag(name: str, text: str) -> Any:
    return Option(name, help=text, rich_help_panel="As the command takes them", show_default=False)


def _swept(text: str, metavar: str = "LIST") -> Any:
    return Option(help=text, metavar=metavar, rich_help_panel="Sweep: a job for each combination", show_default=False)


@app.command(rich_help_panel="Design")
@with_groups
def batch(
    command: Annotated[
        str,
        Argument(
            help="check, convert, transform, hydrostatics, gz, kn, resistance, stability or damage.", metavar="COMMAND"
        ),
    ],
    reading: LoadFlags,
    files: Annotated[
        list[str] | None, Argument(help="Files, or patterns such as hulls/*.igs.", metavar="[FILES]...")
    ] = None,
    jobs: Annotated[
        Path | None, Option(help="A table with a column file, and one for each option.", metavar="FILE")
    ] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", help="The table: .csv, .jsonl, .xlsx or .parquet.", metavar="FILE")
    ] = None,
    write: Annotated[str | None, Option(help="Write each hull, as to out/{name}-{job}.stl.", metavar="PATTERN")] = None,
    workers: Annotated[int | None, Option(help="Processes. Default: one for each core.", metavar="N")] = None,
    scheduler: Annotated[str | None, Option(help="Run on this Dask cluster.", metavar="ADDRESS")] = None,
    timeout: Annotated[float, Option(help="The seconds that one job may take.", metavar="S")] = 600.0,
    json: Json = False,
    cb: Annotated[str | None, _swept("Block coefficients.")] = None,
    lcb: Annotated[str | None, _swept("x of the centre of buoyancy, in m.")] = None,
    length: Annotated[str | None, _swept("Lengths between perpendiculars.")] = None,
    breadth: Annotated[str | None, _swept("Breadths.")] = None,
    depth: Annotated[str | None, _swept("Depths.")] = None,
    lengthen: Annotated[str | None, _swept("Metres added to the parallel body.")] = None,
    design_draft: Annotated[str | None, _swept("At which --cb and --lcb hold. Default: the one --draft.", "M")] = None,
    draft: Annotated[str | None, _own("hydrostatics, gz, resistance, convert", "LIST")] = None,
    heel: Annotated[str | None, _own("hydrostatics, gz, kn", "LIST")] = None,
    trim: Annotated[str | None, _own("hydrostatics, gz, kn, convert", "M")] = None,
    density: Annotated[str | None, _own("hydrostatics, gz, kn, resistance", "T/M3")] = None,
    exact: Annotated[bool | None, _flag("--exact", "hydrostatics, gz, kn")] = None,
    displacement: Annotated[str | None, _own("gz, kn", "LIST")] = None,
    cog: Annotated[str | None, _own("gz", "X,Y,Z")] = None,
    kg: Annotated[str | None, _own("gz", "M")] = None,
    lcg: Annotated[str | None, _own("kn", "M")] = None,
    condition: Annotated[list[str] | None, _own("gz, stability, damage", "NAME")] = None,
    damage: Annotated[list[str] | None, _own("gz, damage", "NAME")] = None,
    rules: Annotated[str | None, _own("stability, damage", "NAMES")] = None,
    generate: Annotated[bool | None, _flag("--generate", "damage")] = None,
    stages: Annotated[str | None, _own("damage", "N")] = None,
    speed: Annotated[str | None, _own("resistance", "LIST")] = None,
    diameter: Annotated[str | None, _own("resistance", "M")] = None,
    blades: Annotated[str | None, _own("resistance", "N")] = None,
    screws: Annotated[str | None, _own("resistance", "N")] = None,
    design_speed: Annotated[str | None, _own("resistance", "KN")] = None,
    given: Given = None,
    ascii: Annotated[bool | None, _flag("--ascii", "convert")] = None,
    half: Annotated[bool | None, _flag("--half", "convert")] = None,
    out_units: Annotated[str | None, _own("convert", "UNIT")] = None,
) -> None:
    """Run a command on many files or variants, into one table. It exits with 1 if a job fails.

    With -o, the same command resumes after an interruption, and repeats only the jobs whose files or options changed.
    """
    options: dict[str, Any] = {key: each for key, each in locals().items() if key not in ("reading", "json")}
    options |= reading.options() | {"files": files or (), "given": keys_of(given) or None}
    from hullgeom.cli.terminal import as_text
    from hullgeom.report.tables import as_json

    try:
        with progress_bar("Jobs") as progress:
            table = hullgeom.run_batch(**options, progress=progress)
    except KeyboardInterrupt:
        print("Stopped. " + ("The same command resumes." if output else "With -o it could resume."), file=sys.stderr)
        raise Exit(INTERRUPTED) from None
    show(as_json(table) if json else as_text(table, with_rows=output is None))
    if output:
        print(f"Wrote {printable(str(output))}", file=sys.stderr)
    raise Exit(0 if table.passed else FAILED)
