"""The tanks of a condition, each with a slider, its density and its mass."""

from collections import defaultdict
from functools import partial
from itertools import cycle
from typing import NamedTuple

from nicegui import ui

from hullgeom.core.errors import HullgeomError
from hullgeom.ship.loads import load_of
from hullgeom.ship.model import Ship
from hullgeom.workbench.bench import Bench
from hullgeom.workbench.command_lines import as_typed
from hullgeom.workbench.condition_edits import fills_of, ship_in, with_density, with_percent
from hullgeom.workbench.widgets.fields import SliderRow, number_in, text_field
from hullgeom.workbench.widgets.readouts import box, colour_key, hint

# Red is left for floodwater.
COLOURS = ("#d9a441", "#3f9f7f", "#8d6bb8", "#4f8fd6", "#a8763e", "#62bccc", "#8aa63f", "#c77dab", "#7c8b9a")
NO_GROUP = "Other"


def groups_of(ship: Ship) -> dict[str, list[str]]:
    """The names of the spaces in each group."""
    groups = defaultdict(list)
    for name, space in ship.spaces.items():
        groups[space.inner.table.group or NO_GROUP].append(name)
    return groups


def colours_of(ship: Ship) -> dict[str, str]:
    """The colour of each space, which is that of its group."""
    return {name: colour for names, colour in zip(groups_of(ship).values(), cycle(COLOURS)) for name in names}


class _TankRow(NamedTuple):
    percent: SliderRow
    density: ui.input
    mass: ui.label


class TankList:
    """The spaces that hold a liquid or a cargo in any condition, or that have a density; or else all spaces."""

    def __init__(self, bench: Bench, condition: str, *, with_all: bool) -> None:
        self._bench, self._condition = bench, condition
        self._rows: dict[str, _TankRow] = {}
        self._shown: dict[str, tuple[float, float]] = {}
        opened = bench.opened
        ship = ship_in(opened)
        tables = (space.inner.table for space in ship.spaces.values())
        tanks = {table.name for table in tables if with_all or table.density or table.cargo}
        tanks |= {name for other in ship.conditions for name in fills_of(opened, other)}
        if not tanks:
            hint("The ship file has no tanks. Add them to it under [[spaces]].")
            return
        with box("tank heads"):
            for head in ("", "Fill, %", "t/m³", "Mass, t"):
                ui.label(head)
        colours = colours_of(ship)
        for group, names in groups_of(ship).items():
            if listed := [name for name in names if name in tanks]:
                colour_key(group, colours[listed[0]]).classes("group")
            for name in listed:
                self._rows[name] = self._row_for(name)
        self.fill()

    def _row_for(self, tank: str) -> _TankRow:
        on_move, on_percent, on_density = (
            self._bench.guarded(partial(handler, tank)) for handler in (self._move, self._type, self._set_density)
        )
        with box("tank"):
            ui.label(tank).classes("name").props["title"] = tank
            percent = SliderRow(f"{tank} fill", 0.0, (0, 100, 1), on_move, on_percent)
            density = text_field("", "", on_density).classes("number")
            density.props["aria-label"] = f"{tank} density"
            return _TankRow(percent, density, ui.label().classes("mass"))

    def fill(self) -> None:
        """Show each tank as the condition has it. Only the rows that have changed are touched."""
        ship, fills = ship_in(self._bench.opened), fills_of(self._bench.opened, self._condition)
        liquids = {liquid.space.name: liquid for liquid in load_of(ship, self._condition).liquids}
        for tank, row in self._rows.items():
            liquid, fill = liquids.get(tank), fills.get(tank, {})
            percent = fill.get("percent", round(100 * liquid.share, 1) if liquid else 0)
            values = float(percent), float(fill.get("density", ship.spaces[tank].density))
            row.mass.text = f"{liquid.mass:.{0 if liquid.mass >= 1000 else 1}f}" if liquid else "–"
            if values != self._shown.get(tank):
                self._shown[tank] = values
                row.percent.show(values[0])
                row.density.value = as_typed(values[1])

    async def _move(self, tank: str, percent: float) -> None:
        opened = self._bench.opened
        changed = with_percent(opened, self._condition, tank, percent)
        if "fsm" in fills_of(opened, self._condition).get(tank, {}):
            self._bench.tell(f"The stated free-surface moment of {tank} was for its old level, and no longer counts.")
        self._shown[tank] = (percent, self._shown[tank][1])
        await self._bench.change(changed, f"the fill of {tank} in {self._condition}", continues=True)

    async def _type(self, tank: str, text: str) -> None:
        try:
            await self._move(tank, number_in(f"The fill of {tank}", text))
        finally:
            self._rows[tank].percent.show(self._shown[tank][0])

    async def _set_density(self, tank: str, text: str) -> None:
        try:
            changed = with_density(self._bench.opened, self._condition, tank, number_in(f"The density of {tank}", text))
        except HullgeomError:
            self._rows[tank].density.value = as_typed(self._shown[tank][1])
            raise
        await self._bench.change(changed, f"the density of {tank}")
