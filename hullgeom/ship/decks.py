"""The freeboard deck, and what stands on it."""

from typing import NamedTuple

import numpy as np
import shapely

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding
from hullgeom.geometry.mesh.booleans import Solid, outline
from hullgeom.ship.model import Ship
from hullgeom.ship.surfaces import beside, extruded

# A run of the deck edge is a step, and no sheer, if it slopes by the first throughout and by the second somewhere,
# and rises by so many metres.
SLOPED, STEEP, LOWEST_STEP = 0.12, 0.3, 0.3
# As shares of the length: the shortest freeboard deck, and the longest step that leaves no doubt.
SHORTEST_DECK, SPREAD = 0.1, 0.04
# A section has a fin if, up to the first share of its height, it has less than the second of its breadth.
FIN, NARROW = 0.08, 0.035
# A deck's crown is at most this share of the breadth above its edge.
HIGHEST_CROWN = 0.08
# What stands higher over the deck at the side than this share of the breadth is a house, and no camber.
HIGHEST_CAMBER = 0.05
# A house stands on the deck where it comes within so many metres of it.
ON_THE_DECK = 0.05


class House(NamedTuple):
    """A superstructure of the file, or a raised part of the hull.

    Attributes:
        height: The least of its sides above the freeboard deck at the side.
        breadth: The greatest.
        set_in: The most by which its side stands inboard of the deck edge.
        share: Its breadth over the deck's, at the middle of its length.
        is_enclosed: It is weathertight and stands on the freeboard deck.
    """

    name: str
    aft: float
    fore: float
    height: float
    breadth: float
    set_in: float = 0.0
    share: float = 1.0
    is_enclosed: bool = True


class Decks(NamedTuple):
    """The port edge of the freeboard deck, which runs on under the raised parts of the hull; and those parts."""

    edge: Floats
    raised: list[House]
    findings: list[Finding]

    def z(self, x: float | Floats) -> Floats:
        """The height of the freeboard deck at the side."""
        return np.asarray(np.interp(x, self.edge[:, 0], self.edge[:, 2]))

    def y(self, x: float | Floats) -> Floats:
        """The half-breadth of the freeboard deck."""
        return np.asarray(np.interp(x, self.edge[:, 0], self.edge[:, 1]))


def decks_of(ship: Ship) -> Decks:
    """The ship's freeboard deck and the raised parts of its hull.

    The freeboard deck is the lowest level of the deck edge that has some length.
    """
    edge = ship.inner.outside.deck_edges[0].copy()
    run, rise = np.diff(edge[:, 0]), np.diff(edge[:, 2])
    # A loft spreads a step out, so the slopes that lead up to a steep part belong to it.
    is_sloped = np.abs(rise) > SLOPED * run
    runs = np.cumsum(is_sloped & ~np.append(False, is_sloped[:-1])) * is_sloped
    is_steep = np.bincount(runs, np.abs(rise) > STEEP * run) > 0
    is_step = is_sloped & (is_steep & (np.abs(np.bincount(runs, rise)) > LOWEST_STEP))[runs]
    above = np.append(0, np.cumsum(rise * is_step))
    levels = np.split(np.arange(len(edge)), np.flatnonzero(is_step) + 1)
    lengths = np.array([np.ptp(edge[level, 0]) for level in levels])
    is_long = lengths >= min(SHORTEST_DECK * ship.hull.lpp, lengths.max())
    above -= min(above[level[0]] for level, counts in zip(levels, is_long, strict=True) if counts)
    doubts = [*_on_the_keel(ship), *_on_the_top(ship, edge)]
    if len(spread := edge[1:, 0][is_sloped & (np.bincount(runs, run)[runs] > SPREAD * ship.hull.lpp)]):
        doubts.append(
            f"The deck edge is steep between x = {spread[0]:.4g} and {spread[-1]:.4g} m, so a step in the deck may be "
            "taken for sheer, or sheer for a step. Give the points of the deck edge as edge under [deck]."
        )
    edge[:, 2] -= above
    raised = []
    for level in levels:
        (aft, fore), height = edge[level[[0, -1]], 0].tolist(), float(above[level[0]])
        if fore > aft and height > LOWEST_STEP:
            name = "poop" if level[0] == 0 else "forecastle" if level[-1] == len(edge) - 1 else "raised deck"
            raised.append(House(f"{name} in the hull", aft, fore, height, 2 * float(edge[level, 1].max())))
        elif fore - aft > SPREAD * ship.hull.lpp / 10 and height < -LOWEST_STEP:
            doubts.append(
                f"A short part of the deck, from x = {aft:.4g} to {fore:.4g} m, is {-height:.3g} m lower than the "
                "freeboard deck, and was left out."
            )
    return Decks(edge, raised, [Finding("deck-line", "warning", message) for message in doubts])


def under_the_deck(ship: Ship) -> Solid:
    """The region up to the freeboard deck at the side. The hull's camber and its raised parts are outside it."""
    world = ship.inner.regions.world
    return ship.inner.built(
        "under the deck", lambda: beside(extruded(decks_of(ship).edge, 1, world), 2, above=False, world=world)
    )


def _on_the_keel(ship: Ship) -> list[str]:
    section = outline(ship.inner.outside.solid("hull"), 0, ship.hull.midship)
    starboard, keel, port, top = section.bounds
    height = (top - keel) * FIN
    if (
        section.is_empty
        or shapely.clip_by_rect(section, -1e9, keel, 1e9, keel + height).area > NARROW * (port - starboard) * height
    ):
        return []
    return [
        f"Depth and draft are measured from a narrow keel, at z = {keel:.4g} m. If that is a fin, leave it out of the "
        "hull and give it under [[appendages]]."
    ]


def _on_the_top(ship: Ship, edge: Floats) -> list[str]:
    """A message if the hull stands far above its deck edge.

    A house in the hull's own file is not seen from that edge.
    """
    x, _, z = ship.hull.vertices.T
    # Beside a step, the higher deck counts.
    near = np.max(
        [np.interp(x + share * SPREAD * ship.hull.lpp, edge[:, 0], edge[:, 2]) for share in (-1, 0, 1)], axis=0
    )
    if (z - near).max() <= HIGHEST_CROWN * np.ptp(ship.hull.bounds[:, 1]):
        return []
    k = int((z - near).argmax())
    return [
        f"At x = {x[k]:.4g} m the hull stands {(z - near)[k]:.3g} m above its deck edge, and this part is not measured "
        "as a superstructure. Cut the hull off at the deck with a surface under [deck], and give the part under "
        "[[superstructures]]."
    ]
