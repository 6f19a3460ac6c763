"""The commands of concept design."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option, Typer

import hullgeom
from hullgeom.cli.delivery import announce_compiling, deliver, model_for, outputs_of, ship_for
from hullgeom.cli.shared_options import (
    Density,
    Given,
    Json,
    LoadFlags,
    Model,
    Output,
    ShipFile,
    keys_of,
    values,
    with_groups,
)
from hullgeom.core.errors import InputError
from hullgeom.core.number_lists import parse_list

app = Typer()
_command = partial(app.command, rich_help_panel="Design")


def _metres(text: str) -> Any:
    return Option(help=text, metavar="M", show_default=False)


@_command()
@with_groups
def transform(
    source: Model,
    out: Annotated[Path, Argument(help="The new hull's file. Its suffix picks the format.", metavar="OUT")],
    draft: Annotated[float | None, _metres("The new hull's draft, at which --cb and --lcb hold.")] = None,
    cb: Annotated[float | None, Option(help="The block coefficient. Default: it is kept.", metavar="CB")] = None,
    lcb: Annotated[float | None, _metres("x of the centre of buoyancy. Default: it is kept.")] = None,
    length: Annotated[float | None, _metres("The length between perpendiculars, with what --lengthen adds.")] = None,
    breadth: Annotated[float | None, _metres("The greatest breadth.")] = None,
    depth: Annotated[float | None, _metres("The depth amidships, at the side.")] = None,
    lengthen: Annotated[float, _metres("Add this to the parallel body.")] = 0.0,
    json: Json = False,
) -> None:
    """Scale a hull, lengthen it, or shift its sections to a block coefficient and a centre of buoyancy."""
    model = source.load(out)
    announce_compiling()
    new = hullgeom.transform(
        model, draft=draft, cb=cb, lcb=lcb, length=length, breadth=breadth, depth=depth, lengthen=lengthen
    )
    deliver(new._with(hullgeom.save(new.hull, out)), Output(json), written=[out])


@_command()
@with_groups
def size(
    reading: LoadFlags,
    dwt: Annotated[float, Option(help="The deadweight.", metavar="T", show_default=False)],
    to: Output,
    parent: Annotated[Path | None, Option(help="A hull to transform, for a ship file.", metavar="MODEL")] = None,
    folder: Annotated[Path | None, Option(help="Where that goes. Default: bulk_carrier.", metavar="FOLDER")] = None,
) -> None:
    """Estimate a bulk carrier's dimensions. With --parent, write its hull and its ship file too."""
    outputs = outputs_of(to)
    if parent is None and (folder or reading.options()):
        raise InputError("--folder and the options for reading a hull go with --parent. Give that too.")
    model = None if parent is None else Model(parent, **vars(reading)).load(*outputs)
    announce_compiling()
    deliver(hullgeom.size(dwt, parent=model, folder=folder or "bulk_carrier"), to)


@_command()
@with_groups
def weights(ship: ShipFile, to: Output, given: Given = None) -> None:
    """Estimate the lightship and its centre: steel, outfit and machinery."""
    deliver(hullgeom.weight_table(ship_for(ship, to), given=keys_of(given)), to)


@dataclass(frozen=True)
class Propeller:
    """The options that choose a propeller."""

    diameter: Annotated[float | None, _metres("Find the best Wageningen B propeller of this size.")] = None
    blades: Annotated[int, Option(help="Its blades.", metavar="N")] = 4
    screws: Annotated[int, Option(help="1 or 2.", metavar="N")] = 1
    design_speed: Annotated[float | None, Option(help="It is best at this. Default: the highest.", metavar="KN")] = None


@_command()
@with_groups
def resistance(
    source: Model,
    draft: Annotated[float, _metres("On an even keel.")],
    propeller: Propeller,
    to: Output,
    speed: Annotated[str | None, values("Knots. Default: round ones within the method's range.")] = None,
    density: Density = None,
    given: Given = None,
) -> None:
    """Estimate resistance and power by Holtrop and Mennen's method."""
    speeds, keys, model = parse_list("--speed", speed), keys_of(given), model_for(source, to)
    deliver(hullgeom.resistance_table(model, speeds, draft=draft, density=density, given=keys, **vars(propeller)), to)
