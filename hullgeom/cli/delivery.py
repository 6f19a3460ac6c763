"""What every command does before and after its calculation."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from click.exceptions import Exit

import hullgeom
from hullgeom.cli.flags import Typed
from hullgeom.cli.help_layout import OUTPUT_PANEL
from hullgeom.cli.parsing import Positional
from hullgeom.core.constants import SHIP_FILE
from hullgeom.core.errors import InputError, OutputError
from hullgeom.core.load_options import FILE_OPTIONS, LOAD_OPTIONS
from hullgeom.core.options import FILE, SWITCH, Option
from hullgeom.core.output import PICTURES, TABLES, format_of, printable, require_apart
from hullgeom.core.wording import flag_of

if TYPE_CHECKING:
    from hullgeom.core.results import Result
    from hullgeom.geometry.hull import Hull
    from hullgeom.ship.model import Ship

FAILED = 1

MODEL = Positional(
    "model",
    "MODEL",
    "The hull: a table of offsets, a lines plan (DXF, DWG, PDF, SVG), a CAD model or a mesh. "
    "It may also be a ship file (.toml).",
)
SHIP = Positional("ship", "SHIP", 'A ship file (.toml). "hullgeom new" writes one to start from.')

# Most files need no other options of `load` than these. `--help` only names the rest.
OFTEN_NEEDED = ("units", "forward", "up", "lpp")
# The help of these names its own defaults, and a ship file refuses each one that is typed.
READING = tuple(replace(option, default=None, is_rare=option.name not in OFTEN_NEEDED) for option in LOAD_OPTIONS)
JSON = Option("json", SWITCH, "Print the result as one JSON object.", panel=OUTPUT_PANEL)
OUTPUT = (
    JSON,
    Option(
        "output",
        FILE,
        "Write the table to a file: .csv, .xlsx or .json.",
        "FILE",
        flag="--output -o",
        panel=OUTPUT_PANEL,
    ),
    Option("plot", FILE, "Draw the result as a picture: .png, .svg or .pdf.", "FILE", panel=OUTPUT_PANEL),
)
# Earlier releases took --plot on every calculation, so the flag stays where there is nothing to draw.
OUTPUT_WITH_NO_PICTURE = (*OUTPUT[:-1], replace(OUTPUT[-1], help="This command has no picture to draw.", is_rare=True))


def outputs_of(to: Typed, picture: Path | None = None) -> list[Path]:
    """The files to be written. Their formats are checked first, so that a mistyped one leaves nothing half done."""
    files = (
        (to.get("output"), TABLES, "a table"),
        (to.get("plot"), PICTURES, "a picture"),
        (picture, PICTURES, "a picture"),
    )
    return [path for path, known, what in files if path is not None and format_of(path, known, what)]


def changed(reading: Typed) -> Typed:
    """The options of `load` that were typed, less those that only repeat a default."""
    return {o.name: reading[o.name] for o in LOAD_OPTIONS if reading.get(o.name, o.default) != o.default}


def open_model(path: Path, reading: Typed, outputs: Iterable[Path]) -> "Hull | Ship":
    """The hull or the ship in a file, provided that none of the files to be written is one of its inputs."""
    if path.suffix.lower() != SHIP_FILE:
        require_apart([path, *(reading[name] for name in FILE_OPTIONS if name in reading)], outputs)
        return hullgeom.load(path, **reading)
    require_no_reading(path, reading)
    return open_ship(path, outputs)


def require_no_reading(ship_file: Path, reading: Typed) -> None:
    """Refuse the options of `load` beside a ship file, which has its own."""
    if given := list(changed(reading)):
        raise InputError(
            f"{ship_file.name} is a ship file, so it has its own options for reading the hull. "
            f"Leave out {flag_of(given[0])}, and give the key {given[0]} under [hull] in that file instead."
        )


def open_ship(path: Path, outputs: Iterable[Path]) -> "Ship":
    """The ship in a file, provided that none of the files to be written is one of its inputs."""
    ship = hullgeom.load_ship(path)
    require_apart(map(Path, ship.inner.inputs), outputs)
    return ship


def deliver(
    result: "Result", to: Typed, pictured: "Hull | Ship | None" = None, written: Iterable[Path | None] = ()
) -> None:
    """Write the files, print the result, and exit with 1 if it does not pass."""
    if "plot" in to:
        hullgeom.save_plot(pictured or result, to["plot"])
    if "output" in to:
        hullgeom.save_table(result, to["output"])
    show_result(result, to)
    for path in filter(None, (*written, to.get("output"), to.get("plot"))):
        print(f"Wrote {printable(str(path))}", file=sys.stderr)
    if not getattr(result, "passed", True):
        raise Exit(FAILED)


def show_result(result: "Result", to: Typed, *, with_rows: bool = True) -> None:
    """Print a result, as JSON if that was asked for."""
    if to.get("json"):
        from hullgeom.report.tables import as_json

        show(as_json(result))
    else:
        from hullgeom.cli.terminal import as_text

        show(as_text(result, with_rows=with_rows))


def show(text: str) -> None:
    """Print to the standard output, which may be a file on a full disk or a pipe that is closed."""
    try:
        print(text, flush=True)
    except OSError as error:
        raise OutputError(
            f"The standard output cannot be written: {error.strerror or error}. "
            "Check the file or the program that it goes to."
        ) from None


def announce_compiling() -> None:
    """Say so, from now on, if a kernel has to be compiled."""
    from hullgeom.core.compiled import on_compile

    on_compile(cache(lambda: print("Compiling this calculation. Later runs will start faster.", file=sys.stderr)))


@contextmanager
def progress_bar(what: str) -> Iterator[Callable[[int, int], None] | None]:
    """A function to call with the number done and the number of all. Only a terminal shows the bar."""
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(what, total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
