"""The weights of a loading condition or of the lightship, as the rows of a table."""

import math
from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from hullgeom.core.findings import counted
from hullgeom.core.output import printable
from hullgeom.report.booklet.parts import numbers
from hullgeom.report.formatting import Grid, GridColumn
from hullgeom.ship.icing import DECK_ICE, SIDE_ICE
from hullgeom.ship.loads import Load
from hullgeom.ship.model import Ship
from hullgeom.ship.plates import weights_of
from hullgeom.ship.schema.conditions import Weight

PLATES = "plates"
# A condition's page has room for so many items of deadweight.
MOST_ON_THE_PAGE = 26
# A ship's masses have one decimal and its centres two. A small craft or a model gets more, to keep so many digits.
DIGITS = 4


class Item(NamedTuple):
    """A row of a list of weights. `group` is that of a tank, and None for a solid weight."""

    name: str
    mass: float
    lcg: float
    tcg: float
    vcg: float
    fsm: float = 0.0
    fill: float | None = None
    group: str | None = None


def summed(name: str, items: Sequence[Item]) -> Item:
    """Several items as one."""
    masses, centres = np.array([item.mass for item in items]), np.array([(i.lcg, i.tcg, i.vcg) for i in items])
    lcg, tcg, vcg = (masses @ centres / masses.sum() if masses.sum() else centres.mean(axis=0)).tolist()
    return Item(name, float(masses.sum()), lcg, tcg, vcg, sum(item.fsm for item in items))


def _items_of(weights: Iterable[Weight], fills: dict[str, float]) -> list[Item]:
    """An item for each weight. The strips of the plates, of the ice or of a hold's grain make one."""
    items = []
    for name, group in groupby(weights, lambda weight: weight.name):
        found = [Item(name, weight.mass, *weight.cog, weight.fsm) for weight in group]
        is_in_strips = name in (PLATES, DECK_ICE, SIDE_ICE, *fills)
        items += [summed(name, found)._replace(fill=fills.get(name))] if is_in_strips else found
    return items


def lightship_items(ship: Ship) -> list[Item]:
    """The items of the ship file's lightship, which are aboard in every condition."""
    lightship = ship.inner.tables.lightship
    return _items_of([*lightship.weights, *(weights_of(ship) if lightship.plates else ())], {})


def lightship_mass(ship: Ship) -> float:
    """The lightship in tonnes; zero if the ship file has none."""
    return sum(item.mass for item in lightship_items(ship))


def deadweight_items(ship: Ship, load: Load) -> list[Item]:
    """All that is aboard besides the lightship."""
    lightship = ship.inner.tables.lightship
    plates = weights_of(ship) if lightship.plates else []
    weights = [w for w in load.weights[len(lightship.weights) :] if not (w.name == PLATES and w in plates)]
    items = _items_of(weights, {grain.name: 100 * grain.share for grain in load.grain})
    for liquid in load.liquids:
        lcg, tcg, vcg = liquid.centre.tolist()
        tank, percent = liquid.space, 100 * liquid.share
        items.append(Item(tank.name, liquid.mass, lcg, tcg, vcg, liquid.fsm, percent, tank.inner.table.group))
    return items


def condensed(items: list[Item]) -> list[Item]:
    """Few enough items for a condition's page: first the tanks of each group as one, and then the lightest items."""
    if len(items) <= MOST_ON_THE_PAGE:
        return items
    groups: dict[str, list[Item]] = {}
    for tank in (item for item in items if item.group is not None):
        groups.setdefault(tank.group or "Other", []).append(tank)
    items = [item for item in items if item.group is None]
    for group, tanks in groups.items():
        items.append(tanks[0] if len(tanks) == 1 else summed(f"{group}, {counted(len(tanks), 'tank')}", tanks))
    if len(items) <= MOST_ON_THE_PAGE:
        return items
    order = sorted(range(len(items)), key=lambda k: -abs(items[k].mass))
    heavy, light = sorted(order[: MOST_ON_THE_PAGE - 1]), order[MOST_ON_THE_PAGE - 1 :]
    return [*(items[k] for k in heavy), summed(counted(len(light), "lighter item"), [items[k] for k in light])]


def totals_of(ship: Ship, deadweight: list[Item]) -> list[Item]:
    """The deadweight and the lightship, if the ship file has both, and last the displacement."""
    lightship = lightship_items(ship)
    parts = [summed("Deadweight", deadweight)] if deadweight and lightship else []
    parts += [summed("Lightship", lightship)] if lightship else []
    return [*parts, summed("Displacement", [*deadweight, *lightship])]


def length_decimals(ship: Ship) -> int:
    """The decimals of a centre's coordinates."""
    return max(2, _decimals_to_keep(ship.hull.lpp))


def mass_decimals(mass: float) -> int:
    """The decimals of the masses on a ship of this displacement."""
    return max(1, _decimals_to_keep(mass))


def _decimals_to_keep(size: float) -> int:
    return DIGITS - 1 - math.floor(math.log10(size)) if size > 0 else 0


def weight_table(ship: Ship, items: Sequence[Item], totals: Sequence[Item], caption: str = "") -> Grid:
    """The table of some items, with their totals under a rule."""
    rows, of_mass, of_length = [*items, *totals], mass_decimals(totals[-1].mass), length_decimals(ship)
    columns = [GridColumn(("Item", ""), [printable(row.name) for row in rows], True)]
    if any(row.fill is not None for row in rows):
        columns.append(numbers("Fill", "%", [row.fill for row in rows], 1))
    columns.append(numbers("Mass", "t", [row.mass for row in rows], of_mass))
    columns += [numbers(k.upper(), "m", [getattr(row, k) for row in rows], of_length) for k in ("lcg", "tcg", "vcg")]
    if any(row.fsm for row in rows):
        columns.append(numbers("FSM", "t·m", [row.fsm for row in rows], of_mass))
    return Grid(columns, 0, caption, len(totals))
