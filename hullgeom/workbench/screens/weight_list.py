"""The weights of a condition, each with its mass, its centre and its extent."""

from functools import partial
from typing import Any

from nicegui import ui

from hullgeom.core.errors import HullgeomError
from hullgeom.core.findings import counted
from hullgeom.ship.model import Ship
from hullgeom.workbench.bench import Bench
from hullgeom.workbench.command_lines import as_typed
from hullgeom.workbench.condition_edits import ship_in, table_of, whole_if_it_is, with_weight
from hullgeom.workbench.widgets.fields import number_in, text_field
from hullgeom.workbench.widgets.readouts import action, box, hint, icon_action

CENTRE = ("LCG, m", "TCG, m", "VCG, m")
DECIMALS = 6


class WeightList:
    """The weights that the condition itself lists. Those of the lightship and of a list in a file are only summed."""

    def __init__(self, bench: Bench, condition: str) -> None:
        self._bench, self._condition = bench, condition
        ship, table = ship_in(bench.opened), table_of(bench.opened, condition)
        for number, weight in enumerate(own := table.get("weights", [])):
            with box("card weight"):
                with box("beside"):
                    self._field(number, "name", "Name", weight["name"])
                    icon_action("delete_outline", "Delete this weight", bench.guarded(partial(self._delete, number)))
                self._field(number, "mass", "Mass, t", weight["mass"])
                self._field(number, "extent", "Spread from x, to x", weight.get("extent")).style("grid-column: span 2")
                for axis, label in enumerate(CENTRE):
                    self._field(number, axis, label, weight["cog"][axis])
        with box("stack").style("margin: 8px 0"):
            with box("buttons"):
                action("Add a weight", bench.guarded(partial(self._add, len(own))), "add")
            others = {
                "The lightship": ship.inner.tables.lightship.weights,
                table.get("weights_file"): ship.inner.tables.conditions[ship.conditions.index(condition)].weights[
                    len(own) :
                ],
            }
            for name, weights in others.items():
                if weights:
                    mass = sum(weight.mass for weight in weights)
                    hint(f"{name} adds {counted(len(weights), 'weight')} of {mass:.6g} t, which the file sets.")

    def _field(self, number: int, key: str | int, label: str, value: Any) -> ui.input:
        async def take(text: str) -> None:
            weight = table_of(self._bench.opened, self._condition)["weights"][number]
            try:
                keys = _keys(weight, key, label, text)
                keys |= _extent_along(ship_in(self._bench.opened), weight, keys)
                changed = with_weight(self._bench.opened, self._condition, number, keys)
            except HullgeomError:
                field.value = as_typed(weight["cog"][key] if isinstance(key, int) else weight.get(key))
                raise
            await self._bench.change(changed, f"the change of {weight['name']}", anew=len(keys) > 1)

        field = text_field(label, as_typed(value), self._bench.guarded(take))
        return field

    async def _add(self, number: int) -> None:
        hull = ship_in(self._bench.opened).hull
        centre = [whole_if_it_is(round(value, 1)) for value in (hull.midship, 0.0, float(hull.bounds[1, 2]))]
        weight = {"name": f"weight {number + 1}", "mass": 0, "cog": centre}
        await self._bench.change(
            with_weight(self._bench.opened, self._condition, number, weight), "adding a weight", anew=True
        )

    async def _delete(self, number: int) -> None:
        await self._bench.change(
            with_weight(self._bench.opened, self._condition, number, None), "deleting a weight", anew=True
        )


def _keys(weight: dict[str, Any], key: str | int, label: str, text: str) -> dict[str, Any]:
    """The keys that a field sets. `key` is one of the weight's, or the number of a coordinate of its centre."""
    if isinstance(key, int):
        return {"cog": [_value(label, text) if axis == key else old for axis, old in enumerate(weight["cog"])]}
    if key == "extent":
        return {key: [_value(label, part.strip()) for part in text.split(",")] if text else None}
    return {key: text if key == "name" else _value(label, text)}


def _extent_along(ship: Ship, weight: dict[str, Any], keys: dict[str, Any]) -> dict[str, Any]:
    """The extent of a weight whose centre is moved out of it, moved as far. Else neither could be changed first."""
    if "cog" not in keys or "extent" not in weight:
        return {}
    aft, fore, old, new = ship.x([*weight["extent"], weight["cog"][0], keys["cog"][0]]).tolist()
    return {} if aft < new < fore else {"extent": [whole_if_it_is(round(x + new - old, DECIMALS)) for x in (aft, fore)]}


def _value(label: str, text: str) -> Any:
    """A number, or a frame such as #44, which the ship file checks."""
    return text if text.startswith("#") else whole_if_it_is(number_in(label, text))
