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
        text = f"See the help of {', '.join(options)}."
        flags.append(Option(name, kind, text, metavar, flag=flag, panel="Passed on to the command", is_rare=True))
    return flags


SWEEP = [
    replace(option, kind=TEXT, panel="Variants (one job for each combination of the values)")
    for option in SWEEP_OPTIONS
]
RUNNING = (
    Option(
        "jobs", FILE, "A table of jobs, .csv or .xlsx, with a column headed file and a column for each option.", "FILE"
    ),
    Option("output", FILE, "Write the table of results: .csv, .jsonl, .xlsx or .parquet.", "FILE", flag="--output -o"),
    Option("workers", COUNT, "The number of worker processes. Default: one for each core.", "N"),
    Option("scheduler", TEXT, "Run the jobs on a Dask cluster, such as tcp://HOST:8786.", "ADDRESS"),
    Option("timeout", NUMBER, "The longest time that one job may take.", "SECONDS", default=600.0),
)


@subcommand(
    "batch",
    command=Positional(
        "command",
        "COMMAND",
        f"The command to run: {', '.join(COMMANDS)}. You can give several, with commas between them. "
        "Add each command's own options as usual.",
        str,
    ),
    reading=READING,
    to=[JSON],
    typed=[replace(WRITE, kind=TEXT), *SWEEP, *_passed_on()],
    files=Positional("files", "[FILES]...", 'The hulls or ship files, or patterns such as "hulls/*.igs".', str),
    running=RUNNING,
)
def batch(command: str, reading: Typed, to: Typed, typed: Typed, files: list[str], running: Typed) -> None:
    """Run the jobs with a progress bar, and print how they ended."""
    output = running.get("output")
    if "given" in typed:
        typed["given"] = keys_of(typed["given"])
    try:
        with progress_bar("Jobs") as progress:
            table = hullgeom.run_batch(command, files, progress=progress, **running, **typed, **changed(reading))
    except KeyboardInterrupt:
        print(
            "Stopped. "
            + ("Run the same command again to resume." if output else "Only a batch with -o FILE can be resumed."),
            file=sys.stderr,
        )
        raise Exit(INTERRUPTED) from None
    show_result(table, to, with_rows=output is None)
    if output:
        print(f"Wrote {printable(str(output))}", file=sys.stderr)
    raise Exit(0 if table.passed else FAILED)
