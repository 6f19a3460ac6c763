"""A message names an option as its reader gives it: `--deck-edge` in a command, and `deck_edge` in Python.

The code writes each message once, with flags. Errors and findings pass through `worded` as they are made.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

# The arguments whose names are not those of their flags.
ARGUMENTS = {
    "dwt": "deadweight",
    "layer": "layers",
    "no-bulwarks": "bulwarks=False",
    "set": "given",
    "skip-layer": "skip_layers",
    "speed": "speeds",
}
CALLS = {
    "`hullgeom check --plot`": "`plot(hull)`",
    "`check --plot`": "`plot(hull)`",
    "`hullgeom new FOLDER`": "`new_ship(folder)`",
    "`hullgeom tanks`": "`tank_table`",
    "`hullgeom trace`": "`trace`",
}

_NUMBER = r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?"
# The words that stand in messages as values. The last form is that of rules' names, such as is2008-general,marpol-28.
# The unit "in" is also an English word, so it is a value only at the end of a clause.
_WORD = (
    r"[-+]?[xyz]|m|cm|mm|ft|in(?=[,.;]|$)|auto|no|dry|wet|hogging|sagging|trochoid|sine"
    r"|(?=[a-z-]+\d)[a-z\d-]+(?:,[a-z\d-]+)*"
)
_FLAG = re.compile(
    r'"[^"\n]*"|`hullgeom [^`]*`|'  # A user's own text, in quotes, and a whole command stay as they are.
    r"(?<![^\s(`])--(?P<flag>[a-z]+(?:-[a-z]+)*)"
    rf'(?:[ =](?:(?P<numbers>{_NUMBER}(?:,{_NUMBER})*)|(?P<word>{_WORD})|(?P<text>"[^"\n]*")))?(?![\w-]|\.\w)'
)

_commands_running = 0


@contextmanager
def in_a_command() -> Iterator[None]:
    """Let messages keep their flags, in all threads, until the block ends."""
    global _commands_running
    _commands_running += 1
    try:
        yield
    finally:
        _commands_running -= 1


def is_in_a_command() -> bool:
    """Whether messages keep their flags."""
    return _commands_running > 0


def worded(message: str) -> str:
    """The message with arguments in the place of flags, and functions in that of commands, unless one is running."""
    if is_in_a_command() or not ("--" in message or "`" in message):
        return message
    for command, call in CALLS.items():
        message = message.replace(command, call)
    return with_keys(message)


def with_keys(message: str) -> str:
    """The message with each option spelt as an argument in Python, and so as a key of a ship file."""
    return _FLAG.sub(_argument, message)


class NamedFlag(NamedTuple):
    """A flag in a message, without its hyphens. `value` is empty if none follows, and `span` is where both stand."""

    flag: str
    value: str
    span: tuple[int, int]


def flags_in(message: str) -> list[NamedFlag]:
    """The flags that a command's message names, outside any user's text."""
    return [
        NamedFlag(found["flag"], found["numbers"] or found["word"] or (found["text"] or "").strip('"'), found.span())
        for found in _FLAG.finditer(message)
        if found["flag"]
    ]


def flag_of(key: str) -> str:
    """An option's name as the command line has it."""
    return "--" + key.replace("_", "-")


def _argument(found: re.Match[str]) -> str:
    if found["flag"] is None:
        return found[0]
    name = ARGUMENTS.get(found["flag"], found["flag"].replace("-", "_"))
    if numbers := found["numbers"]:
        return f"`{name}=({numbers.replace(',', ', ')})`" if "," in numbers else f"`{name}={numbers}`"
    if found["word"]:
        return f'`{name}="{found["word"]}"`'
    return f"`{name}={found['text']}`" if found["text"] else f"`{name}`"
