"""From declared options to the command that click parses."""

import difflib
import re
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from pathlib import Path
from typing import Any

import click

from hullgeom.cli.help_layout import command_help, program_help
from hullgeom.commands.help_texts import HELP
from hullgeom.core.options import FILE, Option

# A mistyped word is taken for a name if difflib finds them at least this much alike: "dmg" for "damage" is 0.67.
ALIKE = 0.65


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
            settings["type"] = _typed_number if kind is float else kind
        super().__init__([option.name, *option.on_the_command_line.split()], metavar=option.metavar or None, **settings)
        self.option = option


def _typed_number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ValueError(f'takes one number, not "{text}". Write decimals with a point, and give no unit.') from None


def _print_all_help(context: click.Context, _: click.Parameter, is_wanted: bool) -> None:
    if is_wanted and isinstance(context.command, Subcommand):
        click.echo(context.command.get_help(context, in_full=True))
        context.exit()


# Most commands have the flags of `load`, which are thus made only once.
_flag_of = cache(_Flag)
_HELP_ALL = click.Option(["--help-all"], is_flag=True, is_eager=True, expose_value=False, callback=_print_all_help)


class Subcommand(click.Command):
    """A command with its help, whose errors of usage say what to type."""

    allow_extra_args = True  # They are refused in `parse_args`, with the likely cause.

    def get_params(self, context: click.Context) -> list[click.Parameter]:
        return [*super().get_params(context), _HELP_ALL]

    def get_help(self, context: click.Context, *, in_full: bool = False) -> str:
        arguments = [(str(each.metavar), each.meaning) for each in self.params if isinstance(each, Positional)]
        options = [each.option for each in self.params if isinstance(each, _Flag)]
        usage = " ".join(
            ["hullgeom", str(self.name), *(shown for shown, _ in arguments), "[OPTIONS]" if options else ""]
        )
        width = context.make_formatter().width
        return command_help(usage.rstrip(), HELP[str(self.name)], arguments, options, width, in_full=in_full)

    def parse_args(self, context: click.Context, words: list[str]) -> list[str]:
        try:
            if extra := super().parse_args(context, words):
                raise click.UsageError(
                    f'{self.name} does not expect "{extra[0]}". Put a name that has spaces in quotes, '
                    "and write a list without spaces, such as 1,2,5."
                )
        except click.UsageError as error:
            message = f'{self._explained(error, context)} See "hullgeom {self.name} --help".'
            raise click.UsageError(message, context) from None
        return []

    def _explained(self, error: click.UsageError, context: click.Context) -> str:
        if isinstance(error, click.NoSuchOption):
            flags = [flag for each in self.get_params(context) for flag in (*each.opts, *each.secondary_opts)]
            likely = _likely(error.option_name.lstrip("-"), [flag[2:] for flag in flags if flag.startswith("--")])
            return f"{self.name} has no option {error.option_name}." + (f" Did you mean --{likely}?" if likely else "")
        parameter = error.param if isinstance(error, click.BadParameter) else None
        if isinstance(parameter, Positional) and isinstance(error, click.MissingParameter):
            return f"{self.name} needs the argument {str(parameter.metavar).rstrip('.')}. {parameter.meaning}"
        if isinstance(parameter, _Flag) and isinstance(error, click.MissingParameter):
            return f"{self.name} needs the option {parameter.opts[0]} {parameter.metavar}. {parameter.option.help}"
        if isinstance(parameter, _Flag):
            return f"{parameter.opts[0]} {error.message}"
        return error.format_message()


class Program(click.Group):
    """The commands, which the help lists in their order under their headings. With no command, it prints the help."""

    def __init__(self, groups: Mapping[str, Iterable[str]], **settings: Any) -> None:
        super().__init__(**settings)
        self.groups = groups

    def get_help(self, context: click.Context) -> str:
        rows = {heading: [(name, HELP[name].summary) for name in names] for heading, names in self.groups.items()}
        return program_help(rows, context.make_formatter().width)

    def parse_args(self, context: click.Context, words: list[str]) -> list[str]:
        try:
            return super().parse_args(context, words or ["--help"])
        except click.NoSuchOption as error:
            message = f'{error.option_name} must follow a command. "hullgeom --help" lists the commands.'
            raise click.UsageError(message, context) from None

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        if name in self.commands or context.resilient_parsing:
            return self.commands.get(name)
        # A word such as "booklet" or "bonjean" is no command, but stands in the summary of the one that is wanted.
        described = [other for other, text in HELP.items() if name.lower() in re.findall(r"\w+", text.summary.lower())]
        likely = described[0] if len(described) == 1 else _likely(name, self.commands)
        hint = f' Did you mean "{likely}"?' if likely else ""
        raise click.UsageError(f'There is no command "{name}".{hint} "hullgeom --help" lists the commands.', context)


def _likely(word: str, names: Iterable[str]) -> str | None:
    """The name that a mistyped or shortened word stands for."""
    names, word = list(names), word.lower().replace("_", "-")
    if len(begun := [name for name in names if name.startswith(word)]) == 1:
        return begun[0]
    return next(iter(difflib.get_close_matches(word, names, 1, ALIKE)), None)


def subcommand(
    name: str, /, **parameters: Positional | Option | Iterable[Option]
) -> Callable[[Callable[..., None]], Subcommand]:
    """Make a command of a function. Its help is that of its name in `HELP`.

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

        return Subcommand(name, callback=gathered, params=parsed)

    return decorate
