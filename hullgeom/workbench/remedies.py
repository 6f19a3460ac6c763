"""What a finding or a refusal offers to do. A message names its remedy as flags, and each becomes a button."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from hullgeom.core.errors import InputError
from hullgeom.core.load_options import LOAD_OPTIONS
from hullgeom.core.options import SWITCH
from hullgeom.core.wording import flags_in
from hullgeom.workbench.command_lines import as_typed
from hullgeom.workbench.open_file import DEFAULTS

OPTIONS_BY_FLAG = {
    flag.removeprefix("--"): option for option in LOAD_OPTIONS for flag in option.on_the_command_line.split("/")
}


class Remedies(NamedTuple):
    """`changes` has the options to apply, by the words that give them. `controls` need a value from the user."""

    changes: dict[str, dict[str, Any]]
    controls: list[str]


def remedies_in(message: str, options: Mapping[str, Any]) -> Remedies:
    """The remedies of a message for a file that is read with some options. Flags in a row are one remedy."""
    runs: list[tuple[int, int, dict[str, Any]]] = []
    controls = []
    for flag, text, (start, end) in flags_in(message):
        if (option := OPTIONS_BY_FLAG.get(flag)) is None:
            continue
        try:
            value = not flag.startswith("no-") if option.kind is SWITCH else option.parse(text) if text else None
        except InputError:
            value = None
        if value is None:
            controls.append(option.name)
        elif runs and not message[runs[-1][1] : start].strip():
            runs[-1] = (runs[-1][0], end, runs[-1][2] | {option.name: value})
        else:
            runs.append((start, end, {option.name: value}))
    changes = {
        message[start:end]: values
        for start, end, values in runs
        if any(as_typed(value) != as_typed(options.get(name, DEFAULTS[name])) for name, value in values.items())
    }
    offered = {name for values in changes.values() for name in values}
    return Remedies(changes, [name for name in dict.fromkeys(controls) if name not in offered])
