"""From what was typed to checked values."""

import re
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

from hullgeom.core.errors import InputError
from hullgeom.core.options import KEYS, Option

# What was typed for some options, by their names. Those that were not given, and have no default, are left out.
Typed: TypeAlias = dict[str, Any]


def checked(options: Iterable[Option], typed: Mapping[str, Any], model: object = None) -> dict[str, Any]:
    """The value of each option that was typed. If `model` is a ship, its frames may stand for an x."""
    values = {}
    for option in options:
        if (value := typed.get(option.name)) is None:
            continue
        if option.kind is KEYS:
            value = keys_of(value)
        elif option.kind.takes_frames and isinstance(value, str):
            value = _in_metres(value, model)
        values[option.name] = option.parse(value)
    return values


def _in_metres(text: str, model: Any) -> str:
    """The text with the x of each of a ship's frames, such as `#44+1`, in its place."""
    if not hasattr(model, "x"):
        return text
    return re.sub(r"#[^,:]*", lambda frame: repr(float(model.x(frame[0])[0])), text)


def keys_of(settings: Iterable[str]) -> dict[str, Any]:
    """The keys that --set gives. A value is read as in a ship file, and a word needs no quotes."""
    import tomllib

    keys = {}
    for setting in settings:
        key, equals, text = (part.strip() for part in setting.partition("="))
        if not equals:
            raise InputError(f'--set "{setting}" has no value. Use KEY=VALUE, for example --set draft=5.2.')
        try:
            keys[key] = tomllib.loads(f"value = {text}")["value"]
        except (ValueError, RecursionError):
            keys[key] = text
    return keys
