"""From declared options to the command that click parses, and its help."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import click

from hullgeom.core.options import FILE, Option


class Positional(click.Argument):
    """What follows a command without a flag. It may be left out if its name in the help is in square brackets."""

    def __init__(self, name: str, shown: str, meaning: str, kind: type = Path) -> None:
        count = -1 if shown.endswith("...") else 1
        super().__init__([name], required=not shown.startswith("["), metavar=shown, type=kind, nargs=count)
        self.meaning = meaning


class _Flag(click.Option):
    """The flag of an option."""

    def __init__(self, option: Option) -> None:
        kind = Path if option.kind is FILE else option.kind.typed
        settings: dict[str, Any] = {"required": True} if option.is_needed else {"default": option.default}
        if kind is bool:
            settings["is_flag"] = True
        elif kind == list[str]:
            settings["multiple"] = True
        else:
            settings["type"] = kind
        super().__init__(
            [option.name, *option.on_the_command_line.split()],
            help=option.help,
            metavar=option.metavar or None,
            show_default=option.default is not None,
            **settings,
        )
        self.panel = option.panel


# Most commands have the flags of `load`, which are thus made only once.
_flag_of = cache(_Flag)


class Subcommand(click.Command):
    """A command whose help lists its arguments, and then its flags under their headings."""

    def format_arguments(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        """They are listed with the flags."""

    def format_options(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        panels: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(context):
            if isinstance(parameter, Positional):
                panels["Arguments"].append((str(parameter.metavar), parameter.meaning))
            elif row := parameter.get_help_record(context):
                panel = parameter.panel if isinstance(parameter, _Flag) else None
                panels.setdefault(panel or "Options", []).append(row)
        _write_panels(formatter, panels)


class Program(click.Group):
    """The commands, which the help lists in their order under their headings."""

    def __init__(self, panels: Mapping[str, Iterable[click.Command]], **settings: Any) -> None:
        self._panels = {heading: tuple(commands) for heading, commands in panels.items()}
        super().__init__(commands=[command for panel in self._panels.values() for command in panel], **settings)

    def format_commands(self, context: click.Context, formatter: click.HelpFormatter) -> None:
        rows = {
            heading: [(str(command.name), str(command.help).partition("\n\n")[0]) for command in commands]
            for heading, commands in self._panels.items()
        }
        _write_panels(formatter, rows)


def _write_panels(formatter: click.HelpFormatter, panels: Mapping[str, list[tuple[str, str]]]) -> None:
    for heading, rows in panels.items():
        if rows:
            with formatter.section(heading):
                formatter.write_dl(rows)


def subcommand(
    name: str, text: str = "", /, **parameters: Positional | Option | Iterable[Option]
) -> Callable[[Callable[..., None]], Subcommand]:
    """Make a command of a function. Its help is `text`, or else the function's docstring.

    Each of the function's parameters is an argument, an option or a group of options. A group gets a dictionary of all
    that was typed for it.
    """
    groups: dict[str, list[Option]] = {}
    parsed: list[click.Parameter] = []
    for key, parameter in parameters.items():
        if isinstance(parameter, Positional):
            parsed.append(parameter)
        elif isinstance(parameter, Option):
            parsed.append(_flag_of(parameter))
        else:
            groups[key] = list(parameter)
            parsed += map(_flag_of, groups[key])

    def decorate(function: Callable[..., None]) -> Subcommand:
        def gathered(**typed: Any) -> None:
            typed = {key: list(value) if isinstance(value, tuple) else value for key, value in typed.items()}
            for key, options in groups.items():
                values = {option.name: typed.pop(option.name) for option in options}
                typed[key] = {name: value for name, value in values.items() if value not in (None, [])}
            function(**typed)

        return Subcommand(name, callback=gathered, params=parsed, help=text or inspect.getdoc(function))

    return decorate
