"""Changes to a loading condition. Each is made to the ship and to its file's tables alike."""

from dataclasses import replace
from typing import Any

import hullgeom
from hullgeom.core.errors import InputError
from hullgeom.ship.loads import fill_keys
from hullgeom.ship.model import Ship
from hullgeom.workbench.open_file import OpenFile

# What a fill says of its liquid and its method holds at any level. The rest is a measure of one level.
AT_ANY_LEVEL = ("density", "free_surface")


def ship_in(opened: OpenFile) -> Ship:
    """The ship that is open."""
    assert isinstance(opened.model, Ship)
    return opened.model


def table_of(opened: OpenFile, condition: str) -> dict[str, Any]:
    """A condition as its file has it, with the changes so far."""
    table: dict[str, Any] = opened.tables["conditions"][ship_in(opened).conditions.index(condition)]
    return table


def fills_of(opened: OpenFile, condition: str) -> dict[str, dict[str, Any]]:
    """For each tank that a condition names, itself or by a pattern, the keys of its fill."""
    fill = {key.strip(): value for key, value in table_of(opened, condition).get("fill", {}).items()}
    keys = fill_keys(fill, ship_in(opened).spaces)
    return {tank: fill[key] if isinstance(fill[key], dict) else {"percent": fill[key]} for tank, key in keys.items()}


def with_percent(opened: OpenFile, condition: str, tank: str, percent: float) -> OpenFile:
    """The ship with one tank filled to so many per cent. It keeps the density that a pattern gave it."""
    before = fills_of(opened, condition).get(tank, {})
    return _with_fill(
        opened, condition, tank, {"percent": percent} | {k: before[k] for k in AT_ANY_LEVEL if k in before}
    )


def with_density(opened: OpenFile, condition: str, tank: str, density: float) -> OpenFile:
    """The ship with another liquid in one tank."""
    before = fills_of(opened, condition).get(tank, {"percent": 0})
    return _with_fill(opened, condition, tank, before | {"density": density})


def _with_fill(opened: OpenFile, condition: str, tank: str, keys: dict[str, Any]) -> OpenFile:
    keys = {key: whole_if_it_is(value) for key, value in keys.items()}
    fill = table_of(opened, condition).get("fill", {})
    own = next((key for key in fill if key.strip() == tank), tank)
    return _with_keys(opened, condition, fill=fill | {own: keys["percent"] if keys.keys() == {"percent"} else keys})


def whole_if_it_is(value: Any) -> Any:
    """A number as a person would write it in the file: 50, not 50.0."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


def with_weight(opened: OpenFile, condition: str, number: int, keys: dict[str, Any] | None) -> OpenFile:
    """The ship with some keys of one weight changed, or with no keys, without it. The next number adds a weight."""
    weights = list(table_of(opened, condition).get("weights", []))
    before = weights[number] if number < len(weights) else {}
    weights[number : number + 1] = [] if keys is None else [{k: v for k, v in (before | keys).items() if v is not None}]
    return _with_keys(opened, condition, weights=weights)


def with_a_copy(opened: OpenFile, condition: str | None, name: str) -> OpenFile:
    """The ship with a new condition, which starts as a copy of another if one is named. It is to be read again."""
    if not (name := name.strip()) or name in ship_in(opened).conditions:
        raise InputError(
            f'A new condition needs a name of its own, and "{name}" is empty or already in use. Give another name.'
        )
    table = ({} if condition is None else table_of(opened, condition)) | {"name": name}
    tables = opened.tables | {"conditions": [*opened.tables.get("conditions", []), table]}
    if "limits" in tables:  # A limit that holds in the original must not lapse in its copy.
        tables["limits"] = [_also_for(limit, condition, name) for limit in tables["limits"]]
    return opened.unread(tables=tables)


def _also_for(limit: dict[str, Any], condition: str | None, name: str) -> dict[str, Any]:
    listed = limit.get("conditions", [])
    names = [listed] if isinstance(listed, str) else listed
    return limit | {"conditions": [*names, name]} if condition in [known.strip() for known in names] else limit


def _with_keys(opened: OpenFile, condition: str, **keys: Any) -> OpenFile:
    ship, conditions = ship_in(opened), list(opened.tables["conditions"])
    changed = ship.with_condition(condition, **keys)
    conditions[ship.conditions.index(condition)] = table_of(opened, condition) | keys
    return replace(
        opened, model=changed, summary=hullgeom.check(changed), tables=opened.tables | {"conditions": conditions}
    )
