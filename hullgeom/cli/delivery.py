"""What every command does before and after its calculation."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import hullgeom
from hullgeom.cli.shared_options import Model, Output
from hullgeom.core.errors import OutputError
from hullgeom.core.output import PICTURES, TABLES, format_of, printable, require_apart

if TYPE_CHECKING:
    from hullgeom.core.results import Result
    from hullgeom.geometry.hull import Hull
    from hullgeom.ship.model import Ship

FAILED = 1


def outputs_of(to: Output, picture: Path | None = None) -> list[Path]:
    """The files to be written. Their formats are checked first, so that a mistyped one leaves nothing half done."""
    files = ((to.output, TABLES, "a table"), (to.plot, PICTURES, "a picture"), (picture, PICTURES, "a picture"))
    return [path for path, known, what in files if path is not None and format_of(path, known, what)]


def ship_for(path: Path, to: Output) -> "Ship":
    """The ship, provided that none of the files to be written is one of its inputs."""
    outputs, ship = outputs_of(to), hullgeom.load_ship(path)
    require_apart(map(Path, ship._inputs), outputs)
    announce_compiling()
    return ship


def model_for(source: Model, to: Output) -> "Hull | Ship":
    """Likewise for a hull or a ship."""
    model = source.load(*outputs_of(to))
    announce_compiling()
    return model


def deliver(
    result: "Result", to: Output, pictured: "Hull | Ship | None" = None, written: Iterable[Path | None] = ()
) -> None:
    """Write the files, and print the result."""
    from hullgeom.cli.terminal import as_text
    from hullgeom.report.tables import as_json

    if to.plot is not None:
        hullgeom.save_plot(pictured or result, to.plot)
    if to.output is not None:
        hullgeom.save_table(result, to.output)
    show(as_json(result) if to.json else as_text(result))
    for path in filter(None, (*written, to.output, to.plot)):
        print(f"Wrote {printable(str(path))}", file=sys.stderr)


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
    """From now on, say so if a kernel has to be compiled."""
    from hullgeom.buoyancy.kernels.compiled import on_compile

    on_compile(cache(lambda: print("Compiling this calculation, once; later runs reuse it.", file=sys.stderr)))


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
