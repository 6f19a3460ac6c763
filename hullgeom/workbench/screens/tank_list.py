"""The tanks of a condition, each with a slider, its density and its mass."""

from collections import defaultdict
from itertools import cycle

from hullgeom.report.plots.capacity_plan import NO_GROUP
from hullgeom.ship.loads import load_of
from hullgeom.ship.model import Ship
from hullgeom.workbench.bench import Bench
from hullgeom.workbench.command_lines import as_typed
from hullgeom.workbench.condition_edits import fills_of, ship_in, with_density, with_percent
from hullgeom.workbench.widgets.fields import number_in
from hullgeom.workbench.widgets.readouts import hint
from hullgeom.workbench.widgets.tank_rows import TankRow, TankRows

# Red is left for floodwater.
COLOURS = ("#d9a441", "#3f9f7f", "#8d6bb8", "#4f8fd6", "#a8763e", "#62bccc", "#8aa63f", "#c77dab", "#7c8b9a")
WORDS = {"percent": "fill", "density": "density"}
# From so many tonnes on, a mass is shown without decimals.
WHOLE_TONNES = 1000


def groups_of(ship: Ship) -> dict[str, list[str]]:
    """The names of the spaces in each group."""
    groups = defaultdict(list)
    for name, space in ship.spaces.items():
        groups[space.inner.table.group or NO_GROUP].append(name)
    return groups


def colours_of(ship: Ship) -> dict[str, str]:
    """The colour of each space, which is that of its group."""
    return {name: colour for names, colour in zip(groups_of(ship).values(), cycle(COLOURS)) for name in names}


class TankList:
    """The spaces that hold a liquid or a cargo in any condition, or that have a density; or else all spaces."""

    def __init__(self, bench: Bench, condition: str, *, with_all: bool) -> None:
        self._bench, self._condition = bench, condition
        self._dragged: str | None = None
        ship = ship_in(bench.opened)
        tables = (space.inner.table for space in ship.spaces.values())
        tanks = {table.name for table in tables if with_all or table.density or table.cargo}
        tanks |= {name for other in ship.conditions for name in fills_of(bench.opened, other)}
        self._groups = {name: group for group, names in groups_of(ship).items() for name in names if name in tanks}
        self._colours = colours_of(ship)
        if not tanks:
            hint("The ship file has no tanks. Add them to it under [[spaces]].")
        self._rows = TankRows(bench.guarded(self._move), bench.guarded(self._set))
        self._rows.visible = bool(tanks)
        self.fill()

    def fill(self) -> None:
        """Show each tank as the condition has it."""
        ship, fills = ship_in(self._bench.opened), fills_of(self._bench.opened, self._condition)
        liquids = {liquid.space.name: liquid for liquid in load_of(ship, self._condition).liquids}
        rows = []
        for tank, group in self._groups.items():
            liquid, fill = liquids.get(tank), fills.get(tank, {})
            percent = fill.get("percent", round(100 * liquid.share, 1) if liquid else 0)
            density = fill.get("density", ship.spaces[tank].density)
            mass = f"{liquid.mass:.{0 if liquid.mass >= WHOLE_TONNES else 1}f}" if liquid else "–"
            rows.append(TankRow(tank, group, self._colours[tank], as_typed(percent), as_typed(density), mass))
        self._rows.fill(rows)

    async def _move(self, tank: str, key: str, text: str) -> None:
        await self._change(tank, key, text, is_final=False)

    async def _change(self, tank: str, key: str, text: str, *, is_final: bool) -> None:
        """Change a tank. All the values of one drag are one step to undo."""
        continues = self._dragged == tank
        self._dragged = None if is_final else self._dragged
        opened, value = self._bench.opened, number_in(f"The {WORDS[key]} of {tank}", text)
        before = fills_of(opened, self._condition).get(tank, {})
        if before.get(key) == value:
            return
        changed = (with_percent if key == "percent" else with_density)(opened, self._condition, tank, value)
        if key == "percent" and "fsm" in before:
            self._bench.tell(
                f"The stated free-surface moment of {tank} was for its previous filling, so it is no longer used."
            )
        self._dragged = None if is_final else tank
        await self._bench.change(changed, f"the {WORDS[key]} of {tank} in {self._condition}", continues=continues)

    async def _set(self, tank: str, key: str, text: str) -> None:
        try:
            await self._change(tank, key, text, is_final=True)
        finally:
            if not self._rows.is_deleted:
                self.fill()
                self._rows.release(tank, key, text)
