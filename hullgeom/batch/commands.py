"""What a job can do, and the options that it takes. An option may be given as text or as a Python value."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple, TypeAlias

from hullgeom.core.errors import InputError
from hullgeom.core.number_lists import parse_list

Parser: TypeAlias = Callable[[str, Any], Any]

FLAGS = dict.fromkeys(("true", "yes", "y", "x", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)


def numbers(option: str, value: Any) -> list[float]:
    """A LIST."""
    if isinstance(value, str):
        return parse_list(option, value) or []
    try:
        found = [float(each) for each in (value if isinstance(value, Iterable) else [value])]
    except (TypeError, ValueError):
        found = []
    if not found or not all(map(math.isfinite, found)):
        raise InputError(f"{option} takes finite numbers, not {value!r}.")
    return found


def number(option: str, value: Any) -> float:
    """One number."""
    if len(found := numbers(option, value)) != 1:
        raise InputError(f"{option} takes one number here, not {len(found)}. Write decimals with a point.")
    return found[0]


def point(option: str, value: Any) -> list[float]:
    """X,Y,Z."""
    if len(found := numbers(option, value)) != 3:
        raise InputError(f"{option} takes three numbers, X,Y,Z, not {len(found)}.")
    return found


def _count(option: str, value: Any) -> int:
    if not (found := number(option, value)).is_integer():
        raise InputError(f"{option} takes a whole number, not {found:g}.")
    return int(found)


def _flag(option: str, value: Any) -> bool:
    if (found := FLAGS.get(str(value).lower())) is None:
        raise InputError(f'{option} takes yes or no, not "{value}".')
    return found


def _text(option: str, value: Any) -> str:
    if len(words := value if isinstance(value, list | tuple) else [value]) != 1:
        raise InputError(f"{option} takes one name here, not {len(words)}.")
    return str(words[0])


def path(_: str, value: Any) -> str:
    """A file."""
    return str(os.fspath(value))


def _names(_: str, value: Any) -> list[str]:
    return [value] if isinstance(value, str) else [*map(str, value)]


def _rules(option: str, value: Any) -> list[str]:
    return [name.strip() for each in _names(option, value) for name in each.split(",")]


def _keys(option: str, value: Any) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(f"{option} takes a mapping, and cannot stand in a table of jobs. Use --set.")
    return dict(value)


class Command(NamedTuple):
    """The public function; its options; the keyword of those that have another; and those that it cannot do without."""

    function: str
    options: dict[str, Parser]
    keywords: Mapping[str, str] = {}
    needs: tuple[str, ...] = ()
    is_for_ships: bool = False


GUIDES = ("stem", "stern", "deck_edge")
LOADING: dict[str, Parser] = {
    **dict.fromkeys(("units", "forward", "up", "mirror", "sheet"), _text),
    **dict.fromkeys(("scale", "ap", "fp", "lpp", "camber", "tolerance", "fair", "centreline", "baseline"), number),
    **dict.fromkeys(GUIDES, path),
    **dict.fromkeys(("layers", "skip_layers"), _names),
    **dict.fromkeys(("window", "stations_at"), numbers),
    "origin": point,
    "bulwarks": _flag,
}
# A job is made for each combination of these.
SWEPT = ("length", "breadth", "depth", "lengthen", "cb", "lcb")
GENERAL: dict[str, Parser] = {**dict.fromkeys(SWEPT, numbers), "design_draft": number, "write": path}

_AFLOAT: dict[str, Parser] = {"trim": number, "density": number, "exact": _flag}
_LOAD: dict[str, Parser] = {"displacement": number, "cog": point, "draft": number, "kg": number}
_PROPELLER: dict[str, Parser] = {"diameter": number, "blades": _count, "screws": _count, "design_speed": number}
COMMANDS = {
    "check": Command("check", {}),
    "convert": Command(
        "check", {"ascii": _flag, "out_units": _text, "half": _flag, "draft": number, "trim": number}, needs=("write",)
    ),
    "transform": Command("transform", {"draft": number}),
    "hydrostatics": Command("hydrostatic_table", {"draft": numbers, "heel": number, **_AFLOAT}, {"draft": "drafts"}),
    "gz": Command(
        "gz_curve", {**_LOAD, "condition": _text, "damage": _text, "heel": numbers, **_AFLOAT}, {"heel": "heels"}
    ),
    "kn": Command(
        "kn_table",
        {"displacement": numbers, "heel": numbers, "lcg": number, **_AFLOAT},
        {"displacement": "displacements", "heel": "heels"},
    ),
    "resistance": Command(
        "resistance_table",
        {"draft": number, "speed": numbers, "density": number, **_PROPELLER, "given": _keys},
        {"speed": "speeds"},
        needs=("draft",),
    ),
    "stability": Command("intact_stability", {"condition": _names, "rules": _rules}, is_for_ships=True),
    "damage": Command(
        "damage_stability",
        {"condition": _names, "damage": _names, "rules": _rules, "generate": _flag, "stages": _count},
        is_for_ships=True,
    ),
}


def parsers_of(command: str) -> dict[str, Parser]:
    """All the options of a command."""
    if command not in COMMANDS:
        raise InputError(f'A batch has no command "{command}". Choose from {", ".join(COMMANDS)}.')
    return COMMANDS[command].options | GENERAL | LOADING
