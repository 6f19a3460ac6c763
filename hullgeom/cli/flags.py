"""From declared options to the flags that typer parses, and from what was typed to checked values."""

import functools
import inspect
import re
import tomllib
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any, TypeAlias

import typer

from hullgeom.core.errors import InputError
from hullgeom.core.options import FILE, KEYS, Option

# What was typed for some options, by their names. Those that were not given, and have no default, are left out.
Typed: TypeAlias = dict[str, Any]


def with_flags(**groups: Iterable[Option]) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Show typer a flag for each option, in the place of the parameter that has the group's name.

    That parameter then gets all that was typed for the group.
    """
    listed = {name: tuple(options) for name, options in groups.items()}

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        parameters: list[inspect.Parameter] = []
        for name, parameter in inspect.signature(command).parameters.items():
            if name in listed:
                parameters += map(_flag, listed[name])
            else:
                parameters.append(parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY))

        @functools.wraps(command)
        def gathered(**typed: Any) -> None:
            for name, options in listed.items():
                values = {option.name: typed.pop(option.name) for option in options}
                typed[name] = {key: value for key, value in values.items() if value not in (None, [])}
            command(**typed)

        return with_parameters(gathered, parameters)

    return decorate


def with_parameters(command: Callable[..., None], parameters: list[inspect.Parameter]) -> Callable[..., None]:
    """The command, with the signature that typer is to see."""
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return command


def _flag(option: Option) -> inspect.Parameter:
    shown = typer.Option(
        *option.on_the_command_line.split(),
        help=option.help,
        metavar=option.metavar or None,
        rich_help_panel=option.panel,
        show_default=option.default is not None,
    )
    kind = Path if option.kind is FILE else option.kind.typed
    return inspect.Parameter(
        option.name,
        inspect.Parameter.KEYWORD_ONLY,
        annotation=Annotated[kind | None, shown],
        default=inspect.Parameter.empty if option.is_needed else option.default,
    )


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
