"""All that can flood in the index, and to what permeability.

That is the ship's spaces, and each buoyant part that lies in none: left dry, it would raise the index unseen.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from hullgeom.core.findings import Finding, fold, near
from hullgeom.geometry.mesh.booleans import Solid, slab, united
from hullgeom.rules.criterion import not_applied
from hullgeom.rules.damage.extents import UNASSIGNED, UNCHECKED
from hullgeom.ship.decks import under_the_deck
from hullgeom.ship.model import Ship
from hullgeom.ship.schema.shapes import SpaceTable
from hullgeom.ship.spaces import PERMEABILITIES, Space
from hullgeom.ship.zones import zones_between

# A part outside every space that has less than this share of the hull's volume is a sliver between two limits.
SLIVER = 1e-5


class Compartments(NamedTuple):
    """The spaces that can flood, and what is in doubt about them."""

    spaces: list[Space]
    findings: list[Finding]


def compartments_of(ship: Ship) -> Compartments:
    """The ship's spaces, and then the parts in no space, as voids."""

    def make() -> Compartments:
        spaces = [space for space in ship.spaces.values() if space.volume]
        if not spaces:
            raise ship.inner.source.error(
                ("spaces",), "the subdivision index needs spaces to flood. Add them under [[spaces]]."
            )
        if unknown := [s.name for s in spaces if s.inner.use is None and s.inner.table.permeability is None]:
            raise ship.inner.source.error(
                ("spaces", ship.inner.space_numbers[unknown[0]], "use"),
                f"the subdivision index needs this key, or a permeability, for {fold(unknown)}. Give one of "
                f"{', '.join(PERMEABILITIES)}.",
            )
        voids, findings = _voids(ship, spaces)
        return Compartments([*spaces, *voids], [*findings, *_on_the_permeabilities(spaces)])

    return ship.inner.built("compartments", make)


def permeability_at(space: Space, draft_number: int) -> float:
    """The permeability at the deepest draft (0), the partial (1) or the light one (2). A space's own holds at all."""
    use = space.inner.use
    if use is None or space.inner.table.permeability is not None:
        return space.permeability
    return PERMEABILITIES[use][draft_number]


def _on_the_permeabilities(spaces: Sequence[Space]) -> list[Finding]:
    lower = [
        f"{space.name} ({space.permeability:g})"
        for space in spaces
        if (use := space.inner.use) and space.permeability < max(PERMEABILITIES[use])
    ]
    if not lower:
        return []
    message = (
        f"The permeability of {fold(lower)} is lower than SOLAS II-1/7-3 gives for that use, at one or more of the "
        "three drafts. Justify it by a calculation, or delete the key permeability."
    )
    return [Finding("permeability", "warning", message)]


def _voids(ship: Ship, spaces: Sequence[Space]) -> tuple[list[Space], list[Finding]]:
    """The buoyant parts that lie in no space. Each connected one is a void; the file's bulkheads divide the hull's."""
    inner, tables = ship.inner, ship.inner.tables

    def rest_of(body: str) -> Solid:
        regions = (inner.regions.of_space(space.name) for space in spaces if body in space.inner.table.within)
        return inner.outside.solid(body) - united(regions)

    hull = rest_of("hull")
    limits = zones_between(ship, tables.subdivision.bulkheads or ())
    rests = [("the hull", hull ^ slab(inner.regions.world, 0, aft, fore)) for aft, fore in pairwise(limits)]
    houses = (rest_of(house.name) for house in tables.superstructures if house.buoyant)
    rests += [
        ("the superstructures", united(houses)),
        ("the appendages", united(rest_of(a.name) for a in tables.appendages)),
    ]
    voids: list[Space] = []
    for body, rest in rests:
        # A cavity is a piece of its own with a negative volume, so each piece is cut from the whole again.
        for piece in (piece ^ rest for piece in rest.decompose() if piece.volume() > SLIVER * ship.hull.volume):
            table = SpaceTable.model_construct(name=f"void {len(voids) + 1} in {body}", use="void")
            voids.append(inner.space_of(table, piece))
    if not voids:
        return [], []
    largest, volume = max(voids, key=lambda void: void.volume), sum(void.volume for void in voids)
    message = (
        f"{volume:.5g} m³ of the ship belong to no space, so each connected part of them floods as one void. The "
        f"largest, {largest.name}, is near {near(largest.centre)}. Add spaces there."
    )
    findings = [Finding("unassigned", "warning" if volume > UNASSIGNED * ship.hull.volume else "note", message)]
    if (below := (hull ^ under_the_deck(ship)).volume()) > UNCHECKED * ship.envelope.volume:
        reason = (
            f"{below:.5g} m³ under the deck belong to no space, so their bulkheads are not known. Add spaces there."
        )
        findings.append(not_applied("SOLAS II-1/7 on the ship's real arrangement", reason))
    return voids, findings
