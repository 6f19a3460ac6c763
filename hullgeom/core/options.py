"""How an option is declared, once, for Python, the command line, a batch and the ship file.

Nothing here imports a numerical library, so that `hullgeom --help` stays quick.
"""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from hullgeom.core.errors import InputError
from hullgeom.core.number_lists import parse_list, parse_point
from hullgeom.core.wording import flag_of

SWITCHES = dict.fromkeys(("true", "yes", "y", "x", "1"), True) | dict.fromkeys(("false", "no", "n", "0"), False)
# Beyond any ship in any unit, and small enough for its fourth power to be finite.
LARGEST = 1e15


@dataclass(frozen=True, eq=False)
class ValueKind:
    """A kind of value.

    Attributes:
        parse: A function of a flag and a value, given as text or as a Python value, that returns the checked value.
        typed: The type that the command line's parser makes of it.
        takes_frames: Whether a ship's frame, such as `#44+1`, may stand for an x in it.
    """

    parse: Callable[[str, Any], Any]
    typed: Any = str
    takes_frames: bool = False


@dataclass(frozen=True)
class Option:
    """One option of a command or of `load`.

    Attributes:
        name: Its name in a batch. With hyphens for its underscores it is the flag, unless `flag` gives another.
        default: The value that the command line shows and passes on when none is given.
        keyword: Its name in the Python function, if that is another.
        panel: The heading under which `--help` lists it.
        is_needed: It has no default, and must be given.
        is_rare: `--help` only names it, and `--help-all` describes it.
    """

    name: str
    kind: ValueKind
    help: str
    metavar: str = ""
    default: Any = None
    flag: str = ""
    keyword: str = ""
    panel: str | None = None
    is_needed: bool = False
    is_rare: bool = False

    @property
    def on_the_command_line(self) -> str:
        """The option's flag. A slash parts a switch from its opposite, and a space a flag from its short form."""
        return self.flag or flag_of(self.name)

    @property
    def in_python(self) -> str:
        """The option's keyword."""
        return self.keyword or self.name

    def parse(self, value: Any) -> Any:
        """The checked value."""
        return self.kind.parse(self.on_the_command_line.partition("/")[0], value)


def _numbers(flag: str, value: Any) -> list[float]:
    if isinstance(value, str):
        found = parse_list(flag, value) or []
    else:
        is_several = isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0
        try:
            found = [float(number) for number in (value if is_several else [value])]
        except (TypeError, ValueError, OverflowError):
            found = [math.nan]
    if not found:
        raise InputError(f"{flag} is empty. Give at least one value.")
    if not all(abs(number) < LARGEST for number in found):
        raise InputError(f"{flag} must be a finite number below {LARGEST:g}, not {value!r}.")
    return found


def _number(flag: str, value: Any) -> float:
    if len(found := _numbers(flag, value)) != 1:
        raise InputError(f"{flag} takes one number here, not {len(found)}. Write decimals with a point.")
    return found[0]


def _positive(flag: str, value: Any) -> float:
    if (found := _number(flag, value)) <= 0:
        raise InputError(f"{flag} must be greater than zero, not {found:g}.")
    return found


def _count(flag: str, value: Any) -> int:
    if not (found := _number(flag, value)).is_integer():
        raise InputError(f"{flag} takes a whole number, not {found:g}.")
    return int(found)


def _point(flag: str, value: Any) -> list[float]:
    if len(found := _numbers(flag, parse_point(flag, value) if isinstance(value, str) else value)) != 3:
        raise InputError(f"{flag} takes three numbers, X,Y,Z, not {len(found)}.")
    return found


def _switch(flag: str, value: Any) -> bool:
    if (found := SWITCHES.get(str(value).lower())) is None:
        raise InputError(f'{flag} takes yes or no, not "{value}".')
    return found


def _text(flag: str, value: Any) -> str:
    if len(words := value if isinstance(value, list | tuple) else [value]) != 1:
        raise InputError(f"{flag} takes one name here, not {len(words)}.")
    return str(words[0])


def _path(flag: str, value: Any) -> str:
    if not isinstance(value, str | os.PathLike):
        raise InputError(f"{flag} takes the path of a file, not a {type(value).__name__}.")
    return str(os.fspath(value))


def _names(_: str, value: Any) -> list[str]:
    return [*map(str, value)] if isinstance(value, Iterable) and not isinstance(value, str) else [str(value)]


def _names_with_commas(flag: str, value: Any) -> list[str]:
    return [name.strip() for text in _names(flag, value) for name in text.split(",")]


def _keys(_: str, value: Any) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise InputError(
            "--set takes keys with their values, as a dictionary in Python. It cannot be a column in a table of jobs."
        )
    return dict(value)


NUMBER = ValueKind(_number, float)
POSITIVE = ValueKind(_positive, float)
COUNT = ValueKind(_count, float)
NUMBERS = ValueKind(_numbers)
POINT = ValueKind(_point)
X = ValueKind(_number, float, takes_frames=True)
XS = ValueKind(_numbers, takes_frames=True)
POINT_IN_A_SHIP = ValueKind(_point, takes_frames=True)
SWITCH = ValueKind(_switch, bool)
TEXT = ValueKind(_text)
FILE = ValueKind(_path)
NAMES = ValueKind(_names, list[str])
NAMES_WITH_COMMAS = ValueKind(_names_with_commas)
KEYS = ValueKind(_keys, list[str])
