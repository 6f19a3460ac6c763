"""The findings of a loft, each folded into one message for all the places that it concerns."""

from collections import defaultdict
from typing import Literal

from hullgeom.findings import Finding, fold

# For each kind of note: the finding's code, its severity, and its message with a place for the places.
_KINDS: dict[str, tuple[str, Literal["note", "warning"], str]] = {
    "deck": ("capped", "note", "The sections are open at the top, so a deck was added across the ship, {}."),
    "end": (
        "capped",
        "note",
        "The hull ends in a flat face at {}. If it goes on, add sections or give its profile (--stem, --stern).",
    ),
    "bottom": (
        "flat-bottom",
        "warning",
        "The sections at x = {} start above z = 0 and off the centreline, and were closed with a flat bottom. "
        "If the hull goes lower, add its keel points.",
    ),
    "knuckle": (
        "knuckle",
        "note",
        "Unmarked points were taken as knuckles at (x, y, z) = {}. A 0 in a knuckle column makes a point smooth.",
    ),
    "rounded": (
        "sharp-turn",
        "warning",
        "The sections turn sharply at (x, y, z) = {}, and were rounded there. "
        "Put 1 in a knuckle column for a chine, or 0 to confirm the curve.",
    ),
    "crease": (
        "knuckle",
        "note",
        "The hull was given a sharp edge round the section at x = {}, where straight runs meet or it steps. "
        "Add sections on both sides if it is rounded there.",
    ),
    "estimated": (
        "profile-estimated",
        "note",
        "The profile between x = {} was estimated from the waterlines. Give --stem or --stern to fix it.",
    ),
    "profile": (
        "profile-mismatch",
        "warning",
        "The given profile does not meet the sections between x = {}, and was not followed there. "
        "Check that both have the same origin and units.",
    ),
    "deck-edge": (
        "deck-edge-mismatch",
        "warning",
        "The given deck edge misses the sections at x = {}; the sections were kept. Check its half-breadths.",
    ),
    "overhang": (
        "deck-edge-mismatch",
        "warning",
        "The given deck edge runs on to x = {}, past the end of the hull. Give the profile there (--stem, --stern).",
    ),
    "centreline": (
        "centreline",
        "note",
        "Half-breadths a little below zero at x = {} were set on the centreline.",
    ),
}


class Notes:
    """Collects places as the loft goes."""

    def __init__(self) -> None:
        self._places: defaultdict[str, list[str]] = defaultdict(list)

    def add(self, kind: str, place: str) -> None:
        """Note one more place of a kind."""
        self._places[kind].append(place)

    def findings(self) -> tuple[Finding, ...]:
        """One finding for each kind that was noted."""
        return tuple(
            Finding(code, severity, text.format(fold(self._places[kind])))
            for kind, (code, severity, text) in _KINDS.items()
            if kind in self._places
        )
