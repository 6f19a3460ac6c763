"""The chapters on the capacities and the soundings."""

import math
from collections.abc import Iterable, Iterator
from itertools import zip_longest

import numpy as np

from hullgeom.core.output import printable
from hullgeom.report import formatting
from hullgeom.report.booklet.document import Beside, Caution, Part
from hullgeom.report.booklet.parts import DECIMALS, picture
from hullgeom.report.formatting import Grid, GridColumn
from hullgeom.report.trade_words import heading
from hullgeom.ship.loads import NOMINALLY_FULL, load_of
from hullgeom.ship.model import Ship
from hullgeom.ship.spaces import Space
from hullgeom.ship.tanks import SoundingTable, TankTable, round_soundings

MOST_SOUNDINGS = 16
# Two tables stand side by side, so their headings are short and their numbers have few decimals.
SHORT_HEADINGS = {"sounding": "Sound.", "volume": "Vol."}
SOUNDING_DECIMALS, FEWEST_DECIMALS = 2, {"sounding": 3, "ullage": 3, "lcg": 2, "tcg": 2, "vcg": 2}
BETWEEN_ROWS = (
    "Never interpolate the free-surface moment. Between two rows, take the greater of their two values. It is zero "
    "only in a tank that is empty or pressed full."
)


def tanks_of(ship: Ship) -> list[str]:
    """The spaces that have a liquid's density or a sounding pipe, or that a condition fills."""
    filled = {liquid.space.name for name in ship.conditions for liquid in load_of(ship, name).liquids}
    spaces = (space for space in ship.spaces.values() if space.volume)
    return [tank.name for tank in spaces if tank.inner.table.density or tank.inner.table.pipe or tank.name in filled]


def soundings_of(tank: Space) -> list[float]:
    """Round soundings, and the one at which the tank is nominally full. The free surface is still whole there."""
    heights = np.maximum.accumulate(tank.inner.pipe[:, 2])
    nearly_full = float(np.interp(tank.inner.height_at(NOMINALLY_FULL), heights, tank.inner.marks))
    return sorted({*round_soundings(tank, MOST_SOUNDINGS), math.floor(1000 * nearly_full) / 1000})


def capacity_chapter(table: TankTable) -> Iterator[Part]:
    """The table of all spaces, and the capacity plan."""
    liquids, dry = tanks_of(table.ship), dict.fromkeys(("mass", "fsm", "density"))
    records = [row if row["name"] in liquids else row | dry for row in table.to_records()]
    yield (
        "The net volume is the moulded volume less the allowance for structure. The mass and the centre are those of "
        "the full space, and FSM is the tank's maximum free-surface moment. The numbers are those of the capacity plan."
    )
    numbered = [{"no.": k} | row for k, row in enumerate(records, 1)]
    headings = {"name": "Space", "volume": "Net vol.", "moulded_volume": "Moulded vol."}
    yield formatting.table(numbered, table.units | {"no.": ""}, DECIMALS, headings)._replace(repeated=0)
    if table.volume.any():
        yield picture(table)


def sounding_chapter(tables: Iterable[SoundingTable]) -> Iterator[Part]:
    """The sounding tables, two abreast. A tank and its mirror image on the other side share one."""
    yield (
        "The ship is upright and on an even keel. Each row gives the sounding (Sound.), the ullage, the share of the "
        "tank that is filled, and the volume, the mass, the centre and the free-surface moment of the liquid. For a "
        "liquid of another density, scale the mass and the free-surface moment in proportion."
    )
    yield Caution(BETWEEN_ROWS)
    unpaired: dict[tuple[tuple[str, ...], ...], int] = {}
    grids: list[Grid] = []
    for table in tables:
        columns = _columns(table, 1)
        own, mirrored = _printed(table, columns), _printed(table, _columns(table, -1))
        if own != mirrored and (twin := unpaired.pop(mirrored, None)) is not None:
            caption = f"{grids[twin].caption}. For {printable(table.space)}, reverse the sign of TCG"
            grids[twin] = grids[twin]._replace(caption=caption)
        else:
            unpaired[own] = len(grids)
            grids.append(Grid(columns, 0, printable(f"{table.space}, at {table.density:g} t/m³")))
    for left, right in zip_longest(grids[::2], grids[1::2]):
        yield Beside([left], [right] if right else [])


def _columns(table: SoundingTable, side: int) -> list[GridColumn]:
    """The columns of a table; or with a side of -1, those of its mirror image."""
    records, columns = table.to_records(), []
    for key in records[0]:
        values = [None if row[key] is None else (side if key == "tcg" else 1) * row[key] for row in records]
        decimals = max(formatting.decimals_for(values, SOUNDING_DECIMALS), FEWEST_DECIMALS.get(key, 0))
        cells = [formatting.fixed(value, decimals) for value in values]
        columns.append(GridColumn((SHORT_HEADINGS.get(key) or heading(key), table.units[key]), cells))
    return columns


def _printed(table: SoundingTable, columns: list[GridColumn]) -> tuple[tuple[str, ...], ...]:
    """All the figures that a tank's table shows, to compare with those of another."""
    return ((f"{table.density:g}",), *(tuple(column.cells) for column in columns))
