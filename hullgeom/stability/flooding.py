"""A damage, and the ship afloat with it."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from hullgeom.core.findings import Finding, fold
from hullgeom.geometry.mesh.booleans import united
from hullgeom.ship.loads import Liquid, Load
from hullgeom.ship.model import Ship
from hullgeom.ship.overlaps import shared_volume
from hullgeom.ship.spaces import FILM, USUAL_PERMEABILITY, Attitude, Space
from hullgeom.ship.validation import matching
from hullgeom.stability.afloat import Afloat
from hullgeom.stability.curve import settled_heel
from hullgeom.stability.overhead import overhead, reaches_up
from hullgeom.stability.spreading import Phase, spread

JOINED = "+"


class Breach(NamedTuple):
    """The spaces that are open to the sea, and what the file says of the damage."""

    name: str
    spaces: tuple[str, ...]
    compartments: int | None = None
    kind: Literal["side", "bottom"] | None = None


def breach_of(ship: Ship, name: str) -> Breach:
    """The breach that a name stands for: a damage of the file, or else the names of spaces joined by +."""
    if name not in ship.damages and (spaces := _spaces_in(name.split(JOINED), ship)):
        return Breach(name, tuple(dict.fromkeys(spaces)))
    if JOINED in name and name not in ship.damages:
        for word in name.split(JOINED):
            ship.inner.space(word.strip())
    table = ship.inner.tables.damages[ship.inner.number_of("damage", name, ship.damages)]
    spaces = [space for pattern in table.spaces for space in matching(pattern, ship.inner.space_numbers)]
    return Breach(name, tuple(dict.fromkeys(spaces)), table.compartments, table.kind)


def _spaces_in(words: list[str], ship: Ship) -> list[str] | None:
    """The spaces that some words name, or None if one is not known.

    A space may have a + in its own name, so the longest known name is taken each time.
    """
    spaces = []
    while words:
        known = [k for k in range(1, len(words) + 1) if JOINED.join(words[:k]).strip() in ship.inner.space_numbers]
        if not known:
            return None
        spaces.append(JOINED.join(words[: known[-1]]).strip())
        words = words[known[-1] :]
    return spaces


def flooded(ship: Ship, load: Load, breach: Breach, trim: float | None = None) -> tuple[Afloat, tuple[Finding, ...]]:
    """The damaged ship afloat once the water has spread, by lost buoyancy, and the findings on it."""
    final = phases_of(ship, load, breach, trim)[-1]
    return final.afloat, final.findings


def phases_of(ship: Ship, load: Load, breach: Breach, trim: float | None = None) -> list[Phase]:
    """The damaged ship at rest with the breached spaces flooded, and again each time that the water has gone on."""
    breached = sorted(map(ship.inner.space, breach.spaces), key=lambda space: (-space.permeability, space.name))
    is_side = reaches_up(ship, breached) if breach.kind is None else breach.kind == "side"
    disregarded = overhead(ship, breached) if is_side else []
    notes = []
    for lost in disregarded:
        message = (
            f"The buoyancy of {lost.name} is not counted, because it lies above a side damage. To count a part that is "
            "behind a watertight bulkhead, give that part as a space."
        )
        notes.append(Finding("superstructure", "note", message))

    def flood(names: tuple[str, ...]) -> tuple[Afloat, tuple[Finding, ...]]:
        spaces = {space: space.permeability for space in map(ship.inner.space, names)}
        afloat, findings = lost_buoyancy(ship, load, spaces, disregarded, trim)
        for space in spaces:
            if space.inner.table.permeability is None and space.inner.table.use is None:
                message = (
                    f"{space.name} has no permeability, so {USUAL_PERMEABILITY:g} was used. Give the space a "
                    "permeability or a use."
                )
                findings.append(Finding("permeability", "note", message))
        return afloat, (*notes, *findings)

    return spread(ship, breach.spaces, flood)


def lost_buoyancy(
    ship: Ship,
    load: Load,
    permeabilities: Mapping[Space, float],
    disregarded: Sequence[Space] = (),
    trim: float | None = None,
) -> tuple[Afloat, list[Finding]]:
    """The ship afloat with some spaces open to the sea, and the findings on it.

    The tanks among them have lost their contents, and no volume floods twice.
    """
    spaces = sorted(permeabilities, key=lambda space: (-permeabilities[space], space.name))
    kept = tuple(liquid for liquid in load.liquids if liquid.space not in permeabilities)
    findings, parts = [finding for space in spaces for finding in space.findings], []
    open_to_the_sea = {house.name for house in ship.inner.tables.superstructures if not house.buoyant}
    for k, space in enumerate(spaces):
        above = [lost for lost in disregarded if shared_volume(ship, space, lost)]
        twice = [other for other in spaces[:k] if shared_volume(ship, space, other)]
        intact = [liquid.space for liquid in kept if shared_volume(ship, space, liquid.space)]
        buoyant = tuple(name for name in space.inner.table.within if name not in open_to_the_sea)
        is_whole = not (above or twice or intact) and buoyant == space.inner.table.within
        part = space if is_whole else _less(ship, space, [*above, *twice, *intact], buoyant)
        if part.volume:
            parts.append(ship.inner.with_permeability(part, permeabilities[space]))
        for other in twice:
            message = (
                f"{space.name} overlaps {other.name}. Where both flood, the shared volume counts once, with the "
                "greater permeability."
            )
            findings.append(Finding("overlap", "warning", message))
        for other in intact:
            message = (
                f"{space.name} overlaps {other.name}. The shared volume does not flood while the second space is "
                "filled and intact."
            )
            findings.append(Finding("overlap", "warning", message))
    if (remaining := replace(load, liquids=kept)).mass <= 0:
        names = fold(space.name for space in permeabilities)
        raise ship.inner.source.error(
            ("conditions",),
            f'"{load.name}" weighs nothing once the liquids in {names} are lost. Give the ship a [lightship].',
        )
    return Afloat(ship, remaining, parts, trim, disregarded=disregarded), findings


def _less(ship: Ship, space: Space, others: list[Space], buoyant: tuple[str, ...]) -> Space:
    """The part of a space that floods. A part that gave no buoyancy has none to lose."""

    def make() -> Space:
        solid = (
            space.inner.solid
            if buoyant == space.inner.table.within
            else space.inner.solid ^ united(map(ship.inner.outside.solid, buoyant))
        )
        return ship.inner.space_of(space.inner.table, solid - united(other.inner.solid for other in others))

    return ship.inner.built(("less", space, frozenset(others)), make)


def at_stage(load: Load, final: Afloat, stage: float, filled: Collection[str] = ()) -> Afloat:
    """The ship afloat at an intermediate stage of flooding.

    A share of the final floodwater is aboard as a liquid, and as large a share of the breached contents is gone. The
    spaces that have `filled` before are open to the sea.

    If there is no final equilibrium, the spaces fill to their tops.
    """
    heel, liquids, water = settled_heel(final), list(final.load.liquids), 0.0
    contents = {liquid.space.name: liquid for liquid in load.liquids}
    for space in (space for space in final.flooded if space.name not in filled):
        share = 1.0
        if heel is not None:
            position = final.at(heel)
            share = (
                space.inner.below([position.height], Attitude(position.heel, position.pitch)).volume[0] / space.volume
            )
        entered, before = stage * share * space.volume * space.permeability * load.density, contents.get(space.name)
        mass, share = (
            entered + (1 - stage) * (before.mass if before else 0),
            stage * share + (1 - stage) * (before.share if before else 0),
        )
        if share > FILM and mass > 0:
            liquids.append(Liquid(space, min(share, 1.0), mass / (min(share, 1.0) * space.volume * space.net)))
            water += entered
    open_to_the_sea = [space for space in final.flooded if space.name in filled]
    aboard = replace(load, liquids=tuple(liquids))
    return Afloat(final.ship, aboard, open_to_the_sea, floodwater=water, disregarded=final.disregarded)
