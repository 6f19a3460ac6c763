"""Tables that come from a program, and not from a file."""

import os
from collections.abc import Mapping
from numbers import Integral, Real
from typing import Any

import numpy as np

from hullgeom.core.errors import InputError
from hullgeom.ship.inner import InnerShip
from hullgeom.ship.schema.conditions import Condition
from hullgeom.ship.source import KeyPath, Source
from hullgeom.ship.validation import MOST_ITEMS, checked, fill_references, require_known

# The tables of a ship nest 6 deep at most. One that holds itself would never end.
DEEPEST = 30


def as_in_a_file(value: Any, source: Source, path: KeyPath = ()) -> Any:
    """A copy of a value with only the types that TOML has. Arrays become lists, and a key with None is left out."""
    if len(path) > DEEPEST:
        raise source.error(
            path[:3], f"the value is nested more than {DEEPEST} levels deep. Check that no table contains itself."
        )
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, bool | str):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, Mapping):
        given = {str(key): item for key, item in value.items() if item is not None}
        return {key: as_in_a_file(item, source, (*path, key)) for key, item in given.items()}
    if isinstance(value, list | tuple | range):
        return [as_in_a_file(item, source, (*path, number)) for number, item in enumerate(value)]
    kind = "None" if value is None else f"a {type(value).__name__}"
    raise source.error(path, f"{kind} is not allowed here. Give a number, a text, a list or a dictionary.")


def with_a_condition(ship: InnerShip, name: str, keys: Mapping[str, Any]) -> InnerShip:
    """The ship with one loading condition added or changed. Only that condition is checked."""
    if not isinstance(name, str):
        raise InputError(
            f'A condition needs a name, such as "departure", not {name!r}. Give the name as the first argument.'
        )
    conditions, given = ship.tables.conditions, ship.source.data.get("conditions", [])
    names = [condition.name for condition in conditions]
    is_new = name.strip() not in names
    number = len(names) if is_new else names.index(name.strip())
    if number >= MOST_ITEMS:
        raise ship.source.error(
            ("conditions",),
            f"a ship can have at most {MOST_ITEMS} conditions. Use an existing name, which changes that condition.",
        )
    path, before = ("conditions", number), {} if is_new else given[number]
    if "weights_file" in keys:
        raise InputError(
            "with_condition cannot read a weights_file. Give weights, or put weights_file in the tables of build_ship."
        )

    table = as_in_a_file({"name": name, **before, **keys}, ship.source.edited(path, {"name": name}), path)
    source = ship.source.edited(path, table)
    condition = checked(Condition, source, path, ship.frames)
    require_known(source, fill_references(number, condition, ship.space_numbers))
    if "weights_file" in before:
        listed = conditions[number].weights[len(before.get("weights", ())) :]
        condition = condition.model_copy(update={"weights": (*condition.weights, *listed)})
    return ship.with_conditions((*conditions[:number], condition, *conditions[number + 1 :]), source)
