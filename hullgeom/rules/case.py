"""What the rules measure on a ship afloat."""

import math
from collections.abc import Collection

import numpy as np

from hullgeom.buoyancy.kernels.liquids import ShipPosition
from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding
from hullgeom.core.lazy import lazy
from hullgeom.geometry.provenance import Cap
from hullgeom.ship.model import Ship
from hullgeom.ship.schema.shapes import Opening
from hullgeom.ship.spaces import Space
from hullgeom.stability.afloat import Afloat, clearances
from hullgeom.stability.curve import LeverCurve, settled_heel
from hullgeom.stability.spreading import dry_side

# A space lies on both sides if it reaches out on each by at least this share of what it does on the other.
ON_BOTH_SIDES = 0.5
# Two spaces are mirror images if their bounds agree within this share of their size, and their volumes do too.
MIRRORED = 0.01
# An opening lies at a space if it is within this share of the breadth from it, as on a coaming.
BESIDE = 0.05


class Case:
    """A ship afloat, with its curves to starboard and to port. Rules add what they have to say to `findings`.

    `openings` are those through which water would reach a space that is not `breached`. Those that it is known to be
    `passing` are left out, since that flooding is judged in a case of its own.
    """

    def __init__(self, afloat: Afloat, breached: Collection[str] = (), passing: Collection[Opening] = ()) -> None:
        self.afloat, self.ship = afloat, afloat.ship
        self.curves = LeverCurve(afloat, 1), LeverCurve(afloat, -1)
        self.heel = settled_heel(afloat)
        self.position = afloat.at(self.heel or 0.0)
        self.findings: list[Finding] = []
        self.openings = [
            opening
            for opening in openings_of(self.ship)
            if opening not in passing and _lets_water_in(self.ship, opening, breached)
        ]
        unprotected = [opening for opening in self.openings if opening.kind in ("unprotected", "duct")]
        rims = rims_of(self.ship)
        self.unprotected = np.concatenate([points_of(unprotected), *(rim.edge for rim in rims)])
        self._unprotected_parts = [*((o.name, 1) for o in unprotected), *((rim.name, len(rim.edge)) for rim in rims)]
        self.openings += [_nearest_the_water(rim, self.position) for rim in rims]
        self._flooding: dict[tuple[int, float], float] = {}

    def flooding_angle(self, curve: LeverCurve, start: float = 0.0) -> float:
        """The heel at which an unprotected opening is first under water; infinite if none is by 90°."""
        if (curve.side, start) not in self._flooding:
            angle = curve.immersion(self.unprotected, start)
            self._flooding[curve.side, start] = math.inf if angle is None else angle
        return self._flooding[curve.side, start]

    def lowest_opening(self, position: ShipPosition) -> str:
        """The name of the unprotected opening that is nearest the water, or deepest under it."""
        names = [name for name, points in self._unprotected_parts for _ in range(points)]
        return names[int(clearances(position, self.unprotected).argmin())]

    def end_of(self, curve: LeverCurve) -> float:
        """The heel at which the intact curve ends, for a ship that has a rest.

        It ends where its levers vanish, or an opening floods.
        """
        return min(curve.vanishing, self.flooding_angle(curve))

    def area(self, curve: LeverCurve, start: float, end: float) -> float:
        """The area under the intact curve between two angles, as far as no opening floods."""
        return curve.area(start, min(end, self.flooding_angle(curve)))

    def deck_edge_angle(self, curve: LeverCurve) -> float:
        """The heel at which the deck edge is first under water; infinite if it is not by 90°."""
        angle = curve.immersion(self.deck_edge)
        return math.inf if angle is None else angle

    @property
    def deck_edge(self) -> Floats:
        """The points of the deck edge, on both sides."""
        return self.ship.inner.built("deck edge", lambda: np.concatenate(self.ship.inner.outside.deck_edges))

    @lazy
    def draft(self) -> float:
        """The mean moulded draft, upright."""
        return sum(self.afloat.drafts(self.afloat.at(0))) / 2 - self.ship.inner.outside.keel

    @property
    def kg(self) -> float:
        """The height of G above the keel, without free surfaces."""
        return self.afloat.at(0).z - self.afloat.rise - self.ship.inner.outside.keel


def openings_of(ship: Ship) -> list[Opening]:
    """The openings of the ship file, with a symmetric one on each side."""

    def make() -> list[Opening]:
        found = []
        for opening in ship.inner.tables.openings:
            x, y, z = opening.at
            sides = {" (port)": abs(y), " (starboard)": -abs(y)} if opening.symmetric and y else {"": y}
            found += [
                opening.model_copy(update={"name": opening.name + s, "at": (x, at, z)}) for s, at in sides.items()
            ]
        return found

    return ship.inner.built("openings", make)


def rims_of(ship: Ship) -> list[Cap]:
    """The rims of the dry wells that no superstructure covers."""
    return [cap for cap in ship.envelope.provenance.repairs.caps if cap.is_an_opening]


def _nearest_the_water(rim: Cap, position: ShipPosition) -> Opening:
    """The point of a rim that is lowest as the ship floats."""
    x, y, z = rim.edge[np.nan_to_num(clearances(position, rim.edge)).argmin()].tolist()
    return Opening(name=rim.name, at=(x, y, z))


def _lets_water_in(ship: Ship, opening: Opening, breached: Collection[str]) -> bool:
    """Whether an opening has water on one side and a dry space on the other, once it is immersed."""
    if opening.joins is not None:
        return dry_side(opening, breached) is not None
    return not _leads_into(ship, opening, breached)


def _leads_into(ship: Ship, opening: Opening, breached: Collection[str]) -> bool:
    """Whether an opening leads into a breached space.

    Of a symmetric pair, each leads into the named space or its mirror image, whichever lies on its own side.
    """
    if opening.space is None or not breached:
        return False
    named, y = ship.spaces[opening.space], opening.at[1]
    reach = named.bounds[:, 1] * (-1, 1)  # To starboard and to port.
    is_on_both_sides = reach.min() > ON_BOTH_SIDES * reach.max()
    if not (opening.symmetric and y) or is_on_both_sides or named.centre[1] * y > 0:
        return opening.space in breached
    return any(_is_mirror_image(ship.spaces[name], named) for name in breached if name in ship.inner.space_numbers)


def _is_mirror_image(space: Space, other: Space) -> bool:
    apart = np.abs(space.bounds - np.sort(other.bounds * (1, -1, 1), axis=0))
    is_as_large = math.isclose(space.volume, other.volume, rel_tol=MIRRORED)
    return is_as_large and bool((apart <= MIRRORED * np.ptp(space.bounds, axis=0)).all())


def points_of(openings: list[Opening]) -> Floats:
    """The positions of the openings, with the shape (n, 3)."""
    return np.array([opening.at for opening in openings]).reshape(-1, 3)


def on_openings(ship: Ship) -> tuple[Finding, ...]:
    """A warning if nothing can flood the ship, and of openings that lie far from it or from the spaces they join."""
    findings, openings = [], ship.inner.tables.openings
    if not rims_of(ship) and not any(opening.kind == "unprotected" and not opening.joins for opening in openings):
        message = (
            "No unprotected opening is given, so there is no downflooding angle and the ship counts as watertight at "
            "every heel. Add the openings under [[openings]]."
        )
        findings.append(Finding("no-openings", "warning", message))
    reach = np.ptp(ship.hull.bounds, axis=0)[[0, 1, 0]] / (20, 4, 1)
    for opening in openings:
        if _is_outside(opening, ship.hull.bounds, reach):
            message = f'The opening "{opening.name}" lies outside the ship. Check its units.'
            findings.append(Finding("outside", "warning", message))
        elif opening.joins and opening.kind != "duct":
            for name in opening.joins:
                if _is_outside(opening, ship.inner.space(name).bounds, BESIDE * np.ptp(ship.hull.bounds[:, 1])):
                    message = (
                        f'The opening "{opening.name}" does not lie at {name}, which it joins. Check its position.'
                    )
                    findings.append(Finding("outside", "warning", message))
    return tuple(findings)


def _is_outside(opening: Opening, bounds: Floats, reach: Floats | float) -> bool:
    return bool((opening.at < bounds[0] - reach).any() or (opening.at > bounds[1] + reach).any())
