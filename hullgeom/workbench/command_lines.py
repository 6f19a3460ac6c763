"""The commands that give what the page shows, and the options as they are typed."""

import os
import shlex
import subprocess
from collections.abc import Iterable, Mapping
from typing import Any

from hullgeom.core.load_options import LOAD_OPTIONS
from hullgeom.core.options import NAMES, SWITCH, Option
from hullgeom.workbench.open_file import OpenFile


def as_typed(value: Any) -> str:
    """A value as it is typed after its flag, with every figure that it has."""
    if value is None:
        return ""
    if isinstance(value, list | tuple):
        return ",".join(map(as_typed, value))
    return repr(float(value) + 0.0).removesuffix(".0") if isinstance(value, float) else str(value)


def flags_for(options: Iterable[Option], values: Mapping[str, Any]) -> list[str]:
    """The words that give some values, without those that only repeat a default."""
    words = []
    for option in options:
        if (value := values.get(option.name)) is None or value == option.default:
            continue
        flag, _, opposite = option.on_the_command_line.partition("/")
        if option.kind is SWITCH:
            words += [switch] if (switch := flag if value else opposite) else []
            continue
        for text in option.parse(value) if option.kind is NAMES else [as_typed(value)]:
            words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return words


def command_line(opened: OpenFile, command: str, *words: str) -> str:
    """A command on the open file, with the options that it is read with, quoted for this system's shell."""
    reading = [] if opened.is_a_ship else flags_for(LOAD_OPTIONS, opened.options)
    line = ["hullgeom", command, as_a_path(opened.where.name), *words, *reading]
    return subprocess.list2cmdline(line) if os.name == "nt" else shlex.join(line)


def as_a_path(name: str) -> str:
    """A file's name that no command can take for a flag."""
    return f"./{name}" if name.startswith("-") else name
