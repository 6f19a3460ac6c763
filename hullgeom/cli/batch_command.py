"""The command that runs many jobs. Its flags are those of the commands that it can run."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Exit

import hullgeom
from hullgeom.batch.batch_options import COMMANDS, SWEEP_OPTIONS, WRITE, own_options
from hullgeom.cli.delivery import FAILED, JSON, READING, changed, progress_bar, show
from hullgeom.cli.flags import Typed, keys_of, with_flags
from hullgeom.core.options import KEYS, NAMES, SWITCH, TEXT, Option
from hullgeom.core.output import printable

INTERRUPTED = 130


def _passed_on() -> list[Option]:
    """One flag for each name among the commands' options. It takes text, which each job reads as its command does."""
    users: dict[str, dict[str, Option]] = {}
    for command in COMMANDS:
        for name, option in own_options(command).items():
            users.setdefault(name, {})[command] = option
    flags = []
    for name, options in users.items():
        kinds, metavars = [o.kind for o in options.values()], [o.metavar for o in options.values()]
        kind = next((kind for kind in (SWITCH, KEYS, NAMES) if kind in kinds), TEXT)
        metavar, flag = "LIST" if "LIST" in metavars else metavars[0], next(iter(options.values())).flag
        flags.append(Option(name, kind, ", ".join(options), metavar, flag=flag, panel="As the command takes them"))
    return flags


SWEEP = [replace(option, kind=TEXT, panel="Sweep: a job for each combination") for option in SWEEP_OPTIONS]


@with_flags(reading=READING, to=[JSON], typed=[replace(WRITE, kind=TEXT), *SWEEP, *_passed_on()])
def batch(
    command: Annotated[str, Argument(help=f"One of {', '.join(COMMANDS)}.", metavar="COMMAND")],
    reading: Typed,
    to: Typed,
    typed: Typed,
    files: Annotated[
        list[str] | None, Argument(help="Files, or patterns such as hulls/*.igs.", metavar="[FILES]...")
    ] = None,
    jobs: Annotated[
        Path | None, typer.Option(help="A table with a column file, and one for each option.", metavar="FILE")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", help="The table: .csv, .jsonl, .xlsx or .parquet.", metavar="FILE")
    ] = None,
    workers: Annotated[int | None, typer.Option(help="Processes. Default: one for each core.", metavar="N")] = None,
    scheduler: Annotated[str | None, typer.Option(help="Run on this Dask cluster.", metavar="ADDRESS")] = None,
    timeout: Annotated[float, typer.Option(help="The seconds that one job may take.", metavar="S")] = 600.0,
) -> None:
    """Run a command on many files or variants, into one table. It exits with 1 if a job fails.

    With -o, the same command resumes after an interruption, and repeats only the jobs whose files or options changed.
    """
    from hullgeom.cli.terminal import as_text
    from hullgeom.report.tables import as_json

    if "given" in typed:
        typed["given"] = keys_of(typed["given"])
    try:
        with progress_bar("Jobs") as progress:
            table = hullgeom.run_batch(
                command,
                files or (),
                jobs=jobs,
                output=output,
                workers=workers,
                scheduler=scheduler,
                timeout=timeout,
                progress=progress,
                **typed,
                **changed(reading),
            )
    except KeyboardInterrupt:
        print("Stopped. " + ("The same command resumes." if output else "With -o it could resume."), file=sys.stderr)
        raise Exit(INTERRUPTED) from None
    show(as_json(table) if to.get("json") else as_text(table, with_rows=output is None))
    if output:
        print(f"Wrote {printable(str(output))}", file=sys.stderr)
    raise Exit(0 if table.passed else FAILED)
