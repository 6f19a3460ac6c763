"""The commands that need a ship file."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option, Typer

import hullgeom
from hullgeom.cli.delivery import FAILED, deliver, progress_bar, ship_for, show
from hullgeom.cli.shared_options import Condition, Conditions, Output, ShipFile, Trim, in_metres, values, with_groups
from hullgeom.core.number_lists import parse_list

app = Typer()

Rules = Annotated[str | None, Option(help="Rules, with commas between. Default: the ship file's.", metavar="NAMES")]
Stations = Annotated[str | None, values("Stations in m, or frames such as #44+1. Default: 41 along the hull.")]


_command = partial(app.command, rich_help_panel="Ships")


@_command()
def new(
    folder: Annotated[Path, Argument(help="Where to write ship.toml.", metavar="FOLDER")],
    hull: Annotated[Path | None, Option(help="The hull's file. Default: a sample.", metavar="FILE")] = None,
) -> None:
    """Write a commented ship file to start from, and its JSON Schema for editors."""
    show(f"Wrote {(path := hullgeom.new_ship(folder, hull=hull))}. Try: hullgeom stability {path}")


@_command()
@with_groups
def tanks(ship: ShipFile, to: Output) -> None:
    """The capacity and the centre of every space. --plot draws the capacity plan."""
    deliver(hullgeom.tank_table(ship_for(ship, to)), to)


@_command()
@with_groups
def sounding(
    ship: ShipFile,
    space: Annotated[str, Argument(help="The tank's name.", metavar="SPACE")],
    to: Output,
    sounding: Annotated[str | None, values("Soundings in m. Default: round ones from bottom to top.")] = None,
    trim: Trim = 0.0,
    heel: Annotated[float, Option(help="Heel to starboard.", metavar="DEG")] = 0.0,
) -> None:
    """The sounding table of one tank."""
    levels = parse_list("--sounding", sounding)
    deliver(hullgeom.sounding_table(ship_for(ship, to), space, levels, trim=trim, heel=heel), to)


@_command()
@with_groups
def stability(ship: ShipFile, to: Output, condition: Conditions = None, rules: Rules = None) -> None:
    """Float each loading condition, and check the intact criteria. It exits with 1 unless all pass."""
    deliver(table := hullgeom.intact_stability(ship_for(ship, to), condition=condition, rules=rules), to)
    raise Exit(0 if table.passed else FAILED)


@_command("limit-kg")
@with_groups
def limit_kg(
    ship: ShipFile,
    to: Output,
    draft: Annotated[str | None, values("Drafts in m. Default: round ones below the deck.")] = None,
    rules: Annotated[
        str | None,
        Option(
            help="Intact or damage rules, with commas between. Default: the intact ones of the ship file.",
            metavar="NAMES",
        ),
    ] = None,
    trim: Trim = 0.0,
) -> None:
    """The highest KG and the least GM that meet the rules, against draft."""
    drafts = parse_list("--draft", draft)
    deliver(hullgeom.limit_kg_table(ship_for(ship, to), drafts, rules=rules, trim=trim), to)


@_command()
@with_groups
def strength(
    ship: ShipFile,
    to: Output,
    condition: Condition = None,
    x: Stations = None,
    wave: Annotated[str | None, Option(help="Poise the ship on a wave.", metavar="hogging|sagging")] = None,
    wave_height: Annotated[float | None, Option(help="Default: a twentieth of its length.", metavar="M")] = None,
    wave_length: Annotated[
        float | None, Option(help="Default: the ship's, between perpendiculars.", metavar="M")
    ] = None,
    wave_shape: Annotated[str, Option(help="The wave's profile.", metavar="trochoid|sine")] = "trochoid",
) -> None:
    """Weight, buoyancy, shear force and bending moment along the ship."""
    loaded = ship_for(ship, to)
    shape: dict[str, Any] = {
        "wave": wave,
        "wave_height": wave_height,
        "wave_length": wave_length,
        "wave_shape": wave_shape,
    }
    deliver(
        hullgeom.strength_curves(loaded, condition=condition, x=parse_list("--x", in_metres(x, loaded)), **shape), to
    )


@_command()
@with_groups
def damage(
    ship: ShipFile,
    to: Output,
    condition: Conditions = None,
    damage: Annotated[
        list[str] | None,
        Option(help="A damage, or spaces joined by +; repeat it for more. Default: the ship file's.", metavar="NAME"),
    ] = None,
    rules: Rules = None,
    generate: Annotated[bool, Option("--generate", help="Take the damages from the rules' extents.")] = False,
    stages: Annotated[int, Option(help="Check the flooding in so many steps.", metavar="N")] = 1,
) -> None:
    """Flood each damage in each condition, and check the damage criteria. It exits with 1 unless all pass."""
    loaded = ship_for(ship, to)
    with progress_bar("Damage cases") as progress:
        table = hullgeom.damage_stability(
            loaded, condition=condition, damage=damage, rules=rules, generate=generate, stages=stages, progress=progress
        )
    deliver(table, to)
    raise Exit(0 if table.passed else FAILED)


@_command()
@with_groups
def floodable(
    ship: ShipFile,
    to: Output,
    condition: Condition = None,
    permeability: Annotated[str, Option(help="One or several.", metavar="LIST")] = "0.95",
    x: Stations = None,
) -> None:
    """The longest compartment about each station that leaves the margin line dry."""
    shares, loaded = parse_list("--permeability", permeability) or [], ship_for(ship, to)
    deliver(
        hullgeom.floodable_lengths(
            loaded, condition=condition, permeability=shares, x=parse_list("--x", in_metres(x, loaded))
        ),
        to,
    )
