"""The commands that measure a ship against a rule."""

from functools import partial

from typer import Exit, Typer

import hullgeom
from hullgeom.cli.delivery import FAILED, deliver, ship_for
from hullgeom.cli.shared_options import Conditions, Given, Output, ShipFile, keys_of, with_groups

app = Typer()
_command = partial(app.command, rich_help_panel="Measures")


@_command()
@with_groups
def tonnage(ship: ShipFile, to: Output, given: Given = None) -> None:
    """Gross and net tonnage, by the convention of 1969."""
    deliver(hullgeom.tonnage(ship_for(ship, to), given=keys_of(given)), to)


@_command()
@with_groups
def freeboard(ship: ShipFile, to: Output, given: Given = None) -> None:
    """Freeboards of type A or B, the bow height and the greatest draft, by the load line convention."""
    deliver(hullgeom.freeboard(ship_for(ship, to), given=keys_of(given)), to)


@_command()
@with_groups
def equipment(ship: ShipFile, to: Output, given: Given = None) -> None:
    """The equipment number."""
    deliver(hullgeom.equipment(ship_for(ship, to), given=keys_of(given)), to)


@_command()
@with_groups
def arrangement(ship: ShipFile, to: Output, given: Given = None) -> None:
    """A tanker's double bottom and wings against MARPOL. It exits with 1 unless both pass."""
    deliver(found := hullgeom.arrangement(ship_for(ship, to), given=keys_of(given)), to)
    raise Exit(0 if found.passed else FAILED)


@_command()
@with_groups
def plates(ship: ShipFile, to: Output) -> None:
    """The area, the mass and the centre of each plate, with sums by group. --plot draws the mass per metre."""
    deliver(hullgeom.plate_table(ship_for(ship, to)), to)


@_command()
@with_groups
def midship(ship: ShipFile, to: Output, condition: Conditions = None, given: Given = None) -> None:
    """The midship section's moduli and stresses. It exits with 1 unless they pass."""
    deliver(found := hullgeom.midship_section(ship_for(ship, to), condition=condition, given=keys_of(given)), to)
    raise Exit(0 if found.passed else FAILED)
