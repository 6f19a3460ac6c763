"""What was assumed or repaired on the way to a result."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

MOST_PLACES_LISTED = 6


@dataclass(frozen=True)
class Finding:
    """One assumption or repair. `code` is for programs; `message` gives the place, the value and the remedy."""

    code: str
    severity: Literal["note", "warning"]
    message: str

    def __str__(self) -> str:
        return f"{self.severity} [{self.code}]: {self.message}"


def fold(places: Iterable[str]) -> str:
    """Join places for a message, cutting a long list short."""
    distinct = list(dict.fromkeys(places))
    rest = len(distinct) - MOST_PLACES_LISTED
    return ", ".join(distinct[:MOST_PLACES_LISTED]) + (f" and {rest} more" if rest > 0 else "")
