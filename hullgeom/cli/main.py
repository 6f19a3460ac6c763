"""The commands that take any hull, and the entry point."""

import gc
import io
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option, Typer

import hullgeom
from hullgeom.cli import batch_command, design_commands, measure_commands, ship_commands
from hullgeom.cli.delivery import FAILED, announce_compiling, deliver, model_for, outputs_of, show
from hullgeom.cli.failures import failing_with_2
from hullgeom.cli.shared_options import (
    Condition,
    Density,
    Drawing,
    Exact,
    FixedTrim,
    Json,
    Model,
    Output,
    Trim,
    in_metres,
    values,
    with_groups,
)
from hullgeom.core.number_lists import parse_list, parse_point
from hullgeom.core.output import BOOKLETS, format_of

if TYPE_CHECKING:
    from hullgeom.geometry.hull import Hull

app = Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

Drafts = Annotated[str | None, values("Drafts in m, such as 1,2,5 or 1:9:0.5. Default: round ones up to the deck.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        show(f"hullgeom {hullgeom.__version__}")
        raise Exit


@app.callback()
def _main(
    version: Annotated[bool, Option("--version", help="Print the version.", callback=_print_version)] = False,
) -> None:
    """Closed hulls from offsets, CAD surfaces and meshes, with hydrostatics, stability and lines plans.

    Metres, tonnes and degrees; x forward, y to port, z up.
    """


@app.command()
@with_groups
def check(
    source: Model,
    to: Output,
    curvature: Annotated[
        Path | None, Option(help="Draw curvature combs and a curvature map.", metavar="FILE", rich_help_panel="Output")
    ] = None,
) -> None:
    """Show a hull's size and volume, and all that was assumed. --plot draws it, and the curves that it was made of."""
    model = source.load(*outputs_of(to, curvature))
    if curvature or to.plot or not isinstance(model, hullgeom.Hull):
        announce_compiling()
    if curvature is not None:
        hullgeom.save_plot(model, curvature, curvature=True)
    deliver(hullgeom.check(model), to, model, [curvature])


@app.command()
@with_groups
def trace(
    source: Drawing,
    out: Annotated[Path, Argument(help="The DXF file to write.", metavar="OUT")],
    json: Json = False,
) -> None:
    """Write a lines plan again, with each curve on a layer named for its role, to correct in a CAD program."""
    deliver(hullgeom.trace(source.drawing, out, **source.options()), Output(json), written=[out])


@app.command()
@with_groups
def convert(
    source: Model,
    out: Annotated[Path, Argument(help="The file to write. Its suffix picks the format.", metavar="OUT")],
    ascii: Annotated[bool, Option("--ascii", help="Write STL, PLY, VTU or VTK as text.")] = False,
    out_units: Annotated[str, Option(help="The unit of OUT: m, cm, mm, ft or in.", metavar="UNIT")] = "m",
    half: Annotated[bool, Option("--half", help="Write the port half of a mesh.")] = False,
    draft: Annotated[
        float | None, Option(help="Write the wetted part of a mesh, with the water at z = 0.", metavar="M")
    ] = None,
    trim: Annotated[float, Option(help="The trim of the wetted part, by the stern.", metavar="M")] = 0.0,
    json: Json = False,
) -> None:
    """Write the hull as surfaces, as a closed mesh, as sections or as a lines plan.

    Surfaces: .igs .step .json. Meshes: .stl .obj .ply .glb .vtu .vtk .msh .bdf. Offsets: .csv .xlsx. GHS: .gf.
    Lines plan: .dxf.
    """
    hull = _moulded(source, out)
    findings = hullgeom.save(hull, out, ascii=ascii, out_units=out_units, half=half, draft=draft, trim=trim)
    deliver(hullgeom.check(hull)._with(findings), Output(json), written=[out])


@app.command()
@with_groups
def lines(
    source: Model,
    out: Annotated[
        Path, Argument(help="A .dxf, .pdf, .svg or .png; or a .csv or .xlsx for its offsets.", metavar="OUT")
    ],
    stations: Annotated[str | None, values("Their x in m. Default: 20 intervals, halved at the ends.")] = None,
    waterlines: Annotated[str | None, values("Their z in m. Default: round ones.")] = None,
    buttocks: Annotated[str | None, values("Their y in m. Default: round ones.")] = None,
    diagonals: Annotated[str | None, values("The z in m at which they leave the centreline. Default: one.")] = None,
    paper: Annotated[str, Option(help="A0, A1, A2, A3 or A4.", metavar="SIZE")] = "A1",
    drawing_scale: Annotated[
        float | None, Option(help="100 for 1:100. Default: the largest that fits.", metavar="N")
    ] = None,
    wireframe: Annotated[bool, Option("--wireframe", help="Write the curves in space, as DXF.")] = False,
    json: Json = False,
) -> None:
    """Draw the lines plan: body plan, profile and half-breadth plan."""
    cuts = {"stations": stations, "waterlines": waterlines, "buttocks": buttocks, "diagonals": diagonals}
    levels = {name: parse_list(f"--{name}", text) for name, text in cuts.items()}
    hull = _moulded(source, out)
    hullgeom.save_lines(hull, out, **levels, paper=paper, drawing_scale=drawing_scale, wireframe=wireframe)
    deliver(hullgeom.check(hull), Output(json), written=[out])


@app.command()
@with_groups
def hydrostatics(
    source: Model,
    to: Output,
    draft: Drafts = None,
    trim: Trim = 0.0,
    heel: Annotated[float, Option(help="Heel to starboard.", metavar="DEG")] = 0.0,
    density: Density = None,
    exact: Exact = False,
) -> None:
    """Hydrostatic particulars at each draft."""
    drafts, model = parse_list("--draft", draft), model_for(source, to)
    deliver(hullgeom.hydrostatic_table(model, drafts, trim=trim, heel=heel, density=density, exact=exact), to)


@app.command()
@with_groups
def sections(
    source: Model,
    to: Output,
    draft: Drafts = None,
    x: Annotated[str | None, values("Stations in m. Default: 21 from AP to FP.")] = None,
) -> None:
    """Immersed areas of the sections, and their moments: the Bonjean curves."""
    drafts, model = parse_list("--draft", draft), model_for(source, to)
    deliver(hullgeom.section_table(model, drafts, x=parse_list("--x", in_metres(x, model))), to)


@app.command()
@with_groups
def gz(
    source: Model,
    to: Output,
    displacement: Annotated[float | None, Option(help="The ship's mass.", metavar="T")] = None,
    cog: Annotated[str | None, Option(help="Its centre of gravity, in m.", metavar="X,Y,Z")] = None,
    draft: Annotated[float | None, Option(help="In place of both: float level at this draft.", metavar="M")] = None,
    kg: Annotated[float | None, Option(help="With --draft, the z of G, which lies over B.", metavar="M")] = None,
    condition: Condition = None,
    damage: Annotated[
        str | None, Option(help="A damage of the ship file, or spaces joined by +.", metavar="NAME")
    ] = None,
    heel: Annotated[str | None, values("Degrees to starboard, from -180 to 180. Default: 0:90:5.")] = None,
    trim: FixedTrim = None,
    density: Density = None,
    exact: Exact = False,
) -> None:
    """Righting levers for one load, or for a loading condition of a ship file."""
    heels, model = parse_list("--heel", heel), model_for(source, to)
    centre = None if (text := in_metres(cog, model)) is None else parse_point("--cog", text)
    load: dict[str, Any] = {"displacement": displacement, "cog": centre, "draft": draft, "kg": kg}
    load |= {"condition": condition, "damage": damage}
    deliver(hullgeom.gz_curve(model, **load, heels=heels, trim=trim, density=density, exact=exact), to)


@app.command()
@with_groups
def kn(
    source: Model,
    to: Output,
    displacement: Annotated[str | None, values("Tonnes. Default: round ones up to the whole hull's.")] = None,
    heel: Annotated[str | None, values("Degrees to starboard, from -180 to 180. Default: 0:90:10.")] = None,
    lcg: Annotated[float | None, Option(help="x of G. Default: over B on an even keel.", metavar="M")] = None,
    trim: FixedTrim = None,
    density: Density = None,
    exact: Exact = False,
) -> None:
    """Cross curves: righting levers for a centre of gravity at z = 0."""
    masses, heels = parse_list("--displacement", displacement), parse_list("--heel", heel)
    model = model_for(source, to)
    deliver(hullgeom.kn_table(model, masses, heels=heels, lcg=lcg, trim=trim, density=density, exact=exact), to)


@app.command()
@with_groups
def report(
    source: Model,
    out: Annotated[list[Path], Argument(help="An .html or a .pdf, or one of each.", metavar="OUT...")],
    density: Density = None,
    json: Json = False,
) -> None:
    """Write the trim and stability booklet. It exits with 1 if a criterion does not pass."""
    model = source.load(*(path for path in out if format_of(path, BOOKLETS, "a booklet")))
    announce_compiling()
    deliver(booklet := hullgeom.save_report(model, out, density=density), Output(json), written=out)
    raise Exit(0 if booklet.passed else FAILED)


@app.command()
def samples(folder: Annotated[Path, Argument(help="Where to put them.", metavar="FOLDER")]) -> None:
    """Copy the sample ships into a folder."""
    show(f"Wrote {len(hullgeom.copy_samples(folder))} files. {folder / 'README.md'} says how to run them.")


def _moulded(source: Model, out: Path) -> "Hull":
    from hullgeom.geometry.hull import hull_of

    return hull_of(source.load(out))


app.add_typer(ship_commands.app)
app.add_typer(measure_commands.app)
app.add_typer(design_commands.app)
app.add_typer(batch_command.app)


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
