"""What was assumed or repaired on the way to a result."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

from hullgeom.core.wording import worded

MOST_PLACES_LISTED = 6

_UNLISTED = "more of this kind not listed"
_FIGURE = r"(-?\d+(?:\.\d+)?(?:e[-+]\d+)?)"
_POINT = re.compile(rf"\({_FIGURE}, {_FIGURE}, {_FIGURE}\)")
_STATION = re.compile(rf"\bx = {_FIGURE}")


@dataclass(frozen=True)
class Finding:
    """One assumption or repair on the way to a result.

    Attributes:
        code: A name for programs, which stays the same when the message is reworded.
        severity: "warning" if the result may be wrong or incomplete, and "note" if it only says what was done.
        message: The place, the value and the remedy, for a person to read.
    """

    code: str
    severity: Literal["note", "warning"]
    message: str

    def __post_init__(self) -> None:
        object.__setattr__(self, "message", worded(self.message))

    def __str__(self) -> str:
        return f"{self.severity} [{self.code}]: {self.message}"


def without_repeats(findings: Iterable[Finding], most: int = 4) -> tuple[Finding, ...]:
    """Each finding once. Of a code that comes many times, the first few stand for the rest, and say so."""
    distinct, kept = list(dict.fromkeys(findings)), []
    counts, seen = Counter((finding.code, finding.severity) for finding in distinct), Counter[tuple[str, str]]()
    for finding in distinct:
        seen[kind := (finding.code, finding.severity)] += 1
        if seen[kind] == most < counts[kind]:
            kept.append(Finding(finding.code, finding.severity, with_a_count(finding.message, counts[kind] - most)))
        elif seen[kind] <= most:
            kept.append(finding)
    return tuple(kept)


def with_a_count(message: str, unlisted: int) -> str:
    """A message that says how many more findings of its kind are not listed, if any are not."""
    return f"{message} ({unlisted} {_UNLISTED})" if unlisted else message


def apart_from_its_count(message: str) -> tuple[str, int]:
    """The message and the count that `with_a_count` has put together."""
    found = re.fullmatch(rf"(.*) \((\d+) {_UNLISTED}\)", message, re.S)
    return (found[1], int(found[2])) if found else (message, 0)


def warnings_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    """The warnings and then the notes, each in their own order."""
    return tuple(sorted(findings, key=lambda finding: finding.severity != "warning"))


def near(point: Iterable[float]) -> str:
    """A point for a message."""
    x, y, z = point
    noise = 1e-7 * max(abs(x), abs(y), abs(z))
    return "({:.5g}, {:.5g}, {:.5g})".format(*(value if abs(value) > noise else 0 for value in (x, y, z)))


def points_in(message: str) -> list[tuple[float, float, float]]:
    """The points that `near` has written into a message."""
    return [(float(x), float(y), float(z)) for x, y, z in _POINT.findall(message)]


def stations_in(message: str) -> list[float]:
    """Each x that a message gives as "x = 12.5"."""
    return [float(x) for x in _STATION.findall(message)]


def counted(count: int, noun: str) -> str:
    """A number with its noun, in the plural where that is needed."""
    plural = noun[:-1] + "ies" if noun.endswith("dy") else noun + "es" if noun.endswith(("ch", "ss")) else noun + "s"
    return f"{count} {noun if count == 1 else plural}"


def fold(places: Iterable[str], most: int = MOST_PLACES_LISTED, separator: str = ", ") -> str:
    """Join places for a message, cutting a long list short."""
    distinct = list(dict.fromkeys(places))
    rest = len(distinct) - most
    return separator.join(distinct[:most]) + (f" and {rest} more" if rest > 0 else "")
