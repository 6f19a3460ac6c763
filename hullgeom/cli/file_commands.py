"""The commands whose work is to write files, or that take no hull. They are written out by hand."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import hullgeom
from hullgeom.cli.delivery import (
    JSON,
    MODEL,
    OUTPUT,
    OUTPUT_WITH_NO_PICTURE,
    READING,
    announce_compiling,
    changed,
    deliver,
    open_model,
    outputs_of,
    progress_bar,
    require_no_reading,
    show,
)
from hullgeom.cli.flags import Typed, checked
from hullgeom.cli.help_layout import OUTPUT_PANEL
from hullgeom.cli.parsing import Positional, subcommand
from hullgeom.commands.declaration import DENSITY
from hullgeom.commands.for_design import FIT, SIZE, TRANSFORM
from hullgeom.commands.for_hulls import CHECK, CONVERT, LINES
from hullgeom.core.constants import SHIP_FILE
from hullgeom.core.errors import InputError
from hullgeom.core.options import COUNT, FILE, NUMBER, SWITCH, Option
from hullgeom.core.output import BOOKLETS, format_of
from hullgeom.core.wording import flag_of

if TYPE_CHECKING:
    from hullgeom.geometry.hull import Hull

OUT = Positional("out", "OUT", "The file to write. Its suffix chooses the format.")
CURVATURE = Option(
    "curvature", FILE, "Draw curvature combs and a curvature map: .png, .svg or .pdf.", "FILE", panel=OUTPUT_PANEL
)
OPEN = (
    Option("port", COUNT, "The port on 127.0.0.1. Default: any free port.", "N"),
    Option("no_browser", SWITCH, "Print the address, and do not start a browser."),
)


@subcommand(CHECK.name, reading=READING, model=MODEL, to=OUTPUT, curvature=CURVATURE)
def check(reading: Typed, model: Path, to: Typed, curvature: Path | None) -> None:
    """Print the summary. Unlike other results, it has the hull itself for its picture."""
    opened = open_model(model, reading, outputs_of(to, curvature))
    if curvature or "plot" in to or not isinstance(opened, hullgeom.Hull):
        announce_compiling()
    if curvature is not None:
        hullgeom.save_plot(opened, curvature, curvature=True)
    deliver(hullgeom.check(opened), to, opened, [curvature])


@subcommand(
    "trace",
    reading=READING,
    drawing=Positional("drawing", "DRAWING", "A lines plan as DXF, DWG, PDF or SVG."),
    out=Positional("out", "OUT", "The DXF file to write."),
    to=[JSON],
)
def trace(reading: Typed, drawing: Path, out: Path, to: Typed) -> None:
    """Write a lines plan again, with each curve on a layer named for its role, to correct in a CAD program."""
    deliver(hullgeom.trace(drawing, out, **reading), to, written=[out])


@subcommand(CONVERT.name, reading=READING, model=MODEL, out=OUT, typed=CONVERT.options, to=[JSON])
def convert(reading: Typed, model: Path, out: Path, typed: Typed, to: Typed) -> None:
    """Write the hull in another format, and print its summary."""
    options, hull = checked(CONVERT.options, typed), _moulded(model, reading, out)
    findings = hullgeom.save(hull, out, **options)
    deliver(hullgeom.check(hull).with_findings(findings), to, written=[out])


@subcommand(FIT.name, reading=READING, model=MODEL, out=OUT, typed=FIT.options, to=OUTPUT)
def fit(reading: Typed, model: Path, out: Path, typed: Typed, to: Typed) -> None:
    """Fit a fair surface, and write it. The output's name is checked first, since a fit takes some seconds."""
    from hullgeom.io.saving import require_a_whole_hull

    require_a_whole_hull(out)
    options, source = checked(FIT.options, typed), open_model(model, reading, [out, *outputs_of(to)])
    if "plot" in to:
        announce_compiling()
    with progress_bar(FIT.progress) as progress:
        fitted = hullgeom.fit(source, **options, progress=progress)
    deliver(fitted.with_findings(hullgeom.save(fitted.hull, out)), to, written=[out])


@subcommand(
    "lines",
    reading=READING,
    model=MODEL,
    out=Positional(
        "out", "OUT", "The file to write: .dxf, .pdf, .svg or .png for the drawing, or .csv or .xlsx for the offsets."
    ),
    typed=LINES,
    to=[JSON],
)
def lines(reading: Typed, model: Path, out: Path, typed: Typed, to: Typed) -> None:
    """Draw the lines plan: body plan, profile and half-breadth plan."""
    options, hull = checked(LINES, typed), _moulded(model, reading, out)
    hullgeom.save_lines(hull, out, **options)
    deliver(hullgeom.check(hull), to, written=[out])


@subcommand(
    "report",
    reading=READING,
    model=MODEL,
    out=Positional("out", "OUT...", "The file to write: .html or .pdf. You can give one of each."),
    typed=[
        replace(DENSITY, help="For a bare hull, the density of the water. A ship file has its own. Default: 1.025.")
    ],
    to=[JSON],
)
def report(reading: Typed, model: Path, out: list[Path], typed: Typed, to: Typed) -> None:
    """Write the booklet, and print its verdict."""
    opened = open_model(model, reading, [path for path in out if format_of(path, BOOKLETS, "a booklet")])
    announce_compiling()
    deliver(hullgeom.save_report(opened, out, **checked([DENSITY], typed)), to, written=out)


@subcommand(
    "open",
    reading=READING,
    typed=OPEN,
    file=Positional("file", "[FILE]", "A hull or a ship file. Without it, you choose a file in the browser."),
)
def open_workbench(reading: Typed, typed: Typed, file: Path | None) -> None:
    """Serve the workbench until it is stopped."""
    from hullgeom.workbench.launch import launch

    options = checked(OPEN, typed)
    if file is None and (given := list(changed(reading))):
        raise InputError(
            f"{flag_of(given[0])} is an option for reading a hull, but no file was given. Give the file too."
        )
    if file is not None and file.suffix.lower() == SHIP_FILE:
        require_no_reading(file, reading)
    launch(file, changed(reading), port=options.get("port", 0), browser=not options.get("no_browser"), announce=show)


@subcommand("samples", folder=Positional("folder", "FOLDER", "The folder to copy the samples into."))
def samples(folder: Path) -> None:
    """Copy the sample ships into a folder."""
    show(f"Wrote {len(hullgeom.copy_samples(folder))} files. {folder / 'README.md'} says how to run them.")


@subcommand(
    "new",
    folder=Positional("folder", "FOLDER", "The folder to write ship.toml into."),
    hull=Option("hull", FILE, "The file that holds your hull. Default: a simple table of offsets is written.", "FILE"),
)
def new(folder: Path, hull: Path | None) -> None:
    """Write a commented ship file to start from, and its JSON Schema for editors."""
    show(f"Wrote {(path := hullgeom.new_ship(folder, hull=hull))}. Try: hullgeom stability {path}")


@subcommand(TRANSFORM.name, reading=READING, model=MODEL, out=OUT, typed=TRANSFORM.options, to=[JSON])
def transform(reading: Typed, model: Path, out: Path, typed: Typed, to: Typed) -> None:
    """Transform the hull, and write the new one; or to a ship file, the ship that follows it."""
    options, parent = checked(TRANSFORM.options, typed), open_model(model, reading, [out])
    announce_compiling()
    variant = hullgeom.transform(parent, **options)
    if out.suffix.lower() == SHIP_FILE:
        findings = (*variant.ship.findings, *hullgeom.save_ship(variant.ship, out))
        deliver(replace(variant, findings=findings), to, written=[out])
    else:
        deliver(variant.with_findings(hullgeom.save(variant.hull, out)), to, written=[out])


@subcommand(
    SIZE.name,
    reading=READING,
    dwt=Option("dwt", NUMBER, "The deadweight of the ship.", "T", is_needed=True),
    to=OUTPUT_WITH_NO_PICTURE,
    parent=Option("parent", FILE, "The parent hull. With it, the new hull and its ship file are written.", "MODEL"),
    folder=Option("folder", FILE, "The folder for the new hull and its ship file. Default: bulk_carrier.", "FOLDER"),
)
def size(reading: Typed, dwt: float, to: Typed, parent: Path | None, folder: Path | None) -> None:
    """Print the particulars, and write the ship if there is a parent."""
    outputs = outputs_of(to)
    if parent is None and (folder or changed(reading)):
        raise InputError("--folder and the options for reading a hull need a parent hull. Give its file with --parent.")
    model = None if parent is None else open_model(parent, reading, outputs)
    announce_compiling()
    deliver(hullgeom.size(dwt, parent=model, folder=folder or "bulk_carrier"), to)


def _moulded(model: Path, reading: Typed, out: Path) -> "Hull":
    from hullgeom.geometry.hull import hull_of

    return hull_of(open_model(model, reading, [out]))


FILE_COMMANDS = (samples, open_workbench, check, trace, new, report, lines, convert, fit, transform, size)
