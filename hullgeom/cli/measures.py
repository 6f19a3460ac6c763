"""The commands that measure a ship against a rule."""

import tomllib
from functools import partial
from typing import Annotated, Any

from typer import Exit, Option, Typer

import hullgeom
from hullgeom.cli.delivery import FAILED, deliver, ship_for
from hullgeom.cli.options import Conditions, Output, ShipFile, with_groups
from hullgeom.errors import InputError

app = Typer()
_command = partial(app.command, rich_help_panel="Measures")

Given = Annotated[
    list[str] | None,
    Option(
        "--set", help="Give an input by its key, in place of measuring it; repeat it for more.", metavar="KEY=VALUE"
    ),
]


@_command()
@with_groups
def tonnage(ship: ShipFile, to: Output, given: Given = None) -> None:
    """Gross and net tonnage, by the convention of 1969."""
    deliver(hullgeom.tonnage(ship_for(ship, to), given=_keys(given)), to)


@_command()
@with_groups
def freeboard(ship: ShipFile, to: Output, given: Given = None) -> None:
    """Freeboards of type A or B, the bow height and the greatest draft, by the load line convention."""
    deliver(hullgeom.freeboard(ship_for(ship, to), given=_keys(given)), to)


@_command()
@with_groups
def equipment(ship: ShipFile, to: Output, given: Given = None) -> None:
    """The equipment number."""
    deliver(hullgeom.equipment(ship_for(ship, to), given=_keys(given)), to)


@_command()
@with_groups
def arrangement(ship: ShipFile, to: Output, given: Given = None) -> None:
    """A tanker's double bottom and wings against MARPOL. It exits with 1 unless both pass."""
    deliver(found := hullgeom.arrangement(ship_for(ship, to), given=_keys(given)), to)
    raise Exit(0 if found.passed else FAILED)


@_command()
@with_groups
def plates(ship: ShipFile, to: Output) -> None:
    """The area, the mass and the centre of each plate, with sums by group. --plot draws the mass per metre."""
    deliver(hullgeom.plate_table(ship_for(ship, to)), to)


@_command()
@with_groups
def midship(ship: ShipFile, to: Output, condition: Conditions = None, given: Given = None) -> None:
    """The midship section's moduli and stresses. It exits with 1 if a modulus is below the rule's."""
    deliver(found := hullgeom.midship_section(ship_for(ship, to), condition=condition, given=_keys(given)), to)
    raise Exit(0 if found.passed else FAILED)


def _keys(settings: list[str] | None) -> dict[str, Any]:
    """A value is read as in a ship file, and a word needs no quotes."""
    keys = {}
    for setting in settings or ():
        key, equals, text = (each.strip() for each in setting.partition("="))
        if not equals:
            raise InputError(f'--set "{setting}" has no value. Write such as --set draft=5.2.')
        try:
            keys[key] = tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            keys[key] = text
    return keys
