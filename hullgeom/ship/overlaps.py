"""Spaces that share a volume."""

from collections.abc import Iterable

import numpy as np

from hullgeom.core.findings import Finding, fold
from hullgeom.ship.model import Ship
from hullgeom.ship.spaces import Space

# Spaces that share less than this share of the smaller one only touch.
TOUCHING = 1e-5


def shared_volume(ship: Ship, one: Space, other: Space) -> float:
    """The volume that lies in both spaces, or zero if they only touch."""

    def measure() -> float:
        least = TOUCHING * min(one.volume, other.volume)
        sides = np.minimum(one.bounds[1], other.bounds[1]) - np.maximum(one.bounds[0], other.bounds[0])
        common = float((one.inner.solid ^ other.inner.solid).volume()) if np.maximum(sides, 0).prod() > least else 0.0
        return common if common > least else 0.0

    return ship.inner.built(("shared", frozenset((one, other))), measure)


def overlaps(ship: Ship, spaces: Iterable[Space]) -> dict[str, dict[str, float]]:
    """For each space that overlaps smaller ones, the volume that it shares with each."""
    # The volumes are rounded, so that a tank and its image stay in their order.
    ordered = sorted((space for space in spaces if space.volume), key=lambda space: -float(f"{space.volume:.6g}"))
    bounds = np.array([space.bounds for space in ordered]).reshape(-1, 2, 3)
    found: dict[str, dict[str, float]] = {}
    for k, space in enumerate(ordered):
        near = ((bounds[k + 1 :, 0] < bounds[k, 1]) & (bounds[k + 1 :, 1] > bounds[k, 0])).all(axis=1)
        for other in (ordered[k + 1 + later] for later in np.flatnonzero(near)):
            if common := shared_volume(ship, space, other):
                found.setdefault(space.name, {})[other.name] = common
    return found


def on_filled(ship: Ship, condition: str, spaces: Iterable[Space]) -> list[Finding]:
    """A warning if tanks that hold liquid overlap."""
    pairs = {f"{name} and {other}": v for name, others in overlaps(ship, spaces).items() for other, v in others.items()}
    if not pairs:
        return []
    message = (
        f'Tanks that are filled in "{condition}" overlap by {sum(pairs.values()):.4g} m³, so some liquid may count '
        f"twice: {fold(pairs, 3, '; ')}. `hullgeom tanks` lists each overlap."
    )
    return [Finding("overlap", "warning", message)]


def on_all_spaces(ship: Ship) -> tuple[Finding, ...]:
    """The findings of the ship and of each space, and a warning for each space that overlaps smaller ones."""
    spaces = list(ship.spaces.values())
    findings = [*ship.findings, *(finding for space in spaces for finding in space.findings)]
    for name, others in overlaps(ship, spaces).items():
        listed = fold((f"{other} by {volume:.4g} m³" for other, volume in others.items()), 30)
        message = (
            f"{name} overlaps {listed}, and the shared volume counts twice. Correct the limits, or subtract one space "
            "from the other."
        )
        findings.append(Finding("overlap", "warning", message))
    return tuple(findings)
