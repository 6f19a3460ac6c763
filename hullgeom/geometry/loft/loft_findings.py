"""The findings of a loft, each folded into one message for all the places that it concerns."""

from collections import defaultdict
from typing import Literal

from hullgeom.core.findings import Finding, fold

# For each kind of note: the finding's code, its severity, and its message with a place for the places.
_KINDS: dict[str, tuple[str, Literal["note", "warning"], str]] = {
    "deck": ("capped", "note", "The sections are open at the top, so a deck was added across the ship, {}."),
    "end": (
        "capped",
        "note",
        "The hull ends in a flat face at {}. "
        "If the real hull goes further, add sections or give its profile (--stem, --stern).",
    ),
    "bottom": (
        "flat-bottom",
        "warning",
        "The sections at x = {} start above z = 0 and off the centreline, and were closed with a flat bottom. "
        "If the hull goes lower, add its keel points.",
    ),
    "keel": (
        "flat-bottom",
        "warning",
        "The sections at x = {} start off the centreline, and were joined to it by a flat bottom. "
        "To confirm that, add their keel points at y = 0. For a multihull, start each section under the cross deck.",
    ),
    "coarse": (
        "coarse-grid",
        "warning",
        "The waterlines do not show the shape of the bottom, so it was rounded. "
        "Between a V and a flat bottom, the volume could differ by {}, and by more at light drafts. "
        "Add waterlines near the keel, or give the sections as a list of points x, y, z.",
    ),
    "polygon": (
        "knuckle",
        "warning",
        "The sections have few points and large turns, so they were taken as polygons, with chines at (x, y, z) = {}. "
        "Put 1 in a knuckle column to confirm that, or 0 for a round bilge.",
    ),
    "transom": (
        "transom",
        "note",
        "The hull is still wide where the profile ends at x = {}, so it was given a plane transom there. "
        "To set the transom's breadth, give the deck edge with half-breadths (--deck-edge). "
        "A half-breadth of 0 makes a pointed end.",
    ),
    "pointed": (
        "pointed-end",
        "note",
        "The hull was narrowed to a point on the profile, starting from x = {}. "
        "For a transom instead, give a deck edge that ends with the transom's half-breadth (--deck-edge).",
    ),
    "ignored": (
        "ignored-section",
        "warning",
        "The sections at x = {} have no breadth and lie past the end of the hull, so they were left out. "
        "If they show the profile, give it with --stem or --stern.",
    ),
    "knuckle": (
        "knuckle",
        "note",
        "Points without a knuckle mark were taken as knuckles at (x, y, z) = {}. "
        "To make a point smooth, put 0 in a knuckle column.",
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
        "The hull was given a sharp edge round the section at x = {}, because straight parts meet there or the hull "
        "has a step. If the hull is rounded there, add sections on both sides.",
    ),
    "estimated": (
        "profile-estimated",
        "note",
        "The profile between x = {} was estimated from the waterlines. "
        "To set the true profile, give --stem or --stern.",
    ),
    "profile": (
        "profile-mismatch",
        "warning",
        "The given profile does not meet the sections {}, and was not followed there. "
        "Check that both have the same origin and units.",
    ),
    "deck-edge": (
        "deck-edge-mismatch",
        "warning",
        "The given deck edge does not meet the sections at x = {}, so the hull follows the sections there. "
        "Check the half-breadths of the deck edge.",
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
    """The places that each kind of finding concerns, collected as the loft goes."""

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
