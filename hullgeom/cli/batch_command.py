"""The command that runs many jobs. Its flags are those of the commands that it can run."""

import sys
from dataclasses import replace

from click.exceptions import Exit

import hullgeom
from hullgeom.batch.batch_options import COMMANDS, SWEEP_OPTIONS, WRITE, own_options
from hullgeom.cli.delivery import FAILED, JSON, READING, changed, progress_bar, show_result
from hullgeom.cli.failures import INTERRUPTED
from hullgeom.cli.flags import Typed, keys_of
from hullgeom.cli.parsing import Positional, subcommand
from hullgeom.core.options import COUNT, FILE, KEYS, NAMES, NUMBER, SWITCH, TEXT, Option
from hullgeom.core.output import printable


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
RUNNING = (
    Option("jobs", FILE, "A table with a column file, and one for each option.", "FILE"),
    Option("output", FILE, "The table: .csv, .jsonl, .xlsx or .parquet.", "FILE", flag="--output -o"),
    Option("workers", COUNT, "Processes. Default: one for each core.", "N"),
    Option("scheduler", TEXT, "Run on this Dask cluster.", "ADDRESS"),
    Option("timeout", NUMBER, "The seconds that one job may take.", "S", default=600.0),
)


@subcommand(
    "batch",
    command=Positional("command", "COMMAND", f"One of {', '.join(COMMANDS)}; or several, with commas between.", str),
    reading=READING,
    to=[JSON],
    typed=[replace(WRITE, kind=TEXT), *SWEEP, *_passed_on()],
    files=Positional("files", "[FILES]...", "Files, or patterns such as hulls/*.igs.", str),
    running=RUNNING,
)
def batch(command: str, reading: Typed, to: Typed, typed: Typed, files: list[str], running: Typed) -> None:
    """Run a command on many files or variants, into one table. It exits with 1 if a job fails.

    With -o, the same command resumes after an interruption, and repeats only the jobs whose files or options changed.
    """
    output = running.get("output")
    if "given" in typed:
        typed["given"] = keys_of(typed["given"])
    try:
        with progress_bar("Jobs") as progress:
            table = hullgeom.run_batch(command, files, progress=progress, **running, **typed, **changed(reading))
    except KeyboardInterrupt:
        print("Stopped. " + ("The same command resumes." if output else "With -o it could resume."), file=sys.stderr)
        raise Exit(INTERRUPTED) from None
    show_result(table, to, with_rows=output is None)
    if output:
        print(f"Wrote {printable(str(output))}", file=sys.stderr)
    raise Exit(0 if table.passed else FAILED)
