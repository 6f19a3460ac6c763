"""The properties of a section of the hull girder, from the plates that a station cuts and the listed members."""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from hullgeom.core.arrays import Floats
from hullgeom.core.findings import Finding
from hullgeom.geometry.mesh.topology import area_vectors, unit_vectors
from hullgeom.geometry.slicing import Slicer
from hullgeom.rules.working import Working
from hullgeom.ship.decks import HIGHEST_CAMBER
from hullgeom.ship.model import Ship
from hullgeom.ship.plates import pieces_of
from hullgeom.ship.schema.measures import MidshipTable

Work: TypeAlias = Working[MidshipTable]

# A plate whose normal has more than this share along the ship is a part of a transverse bulkhead.
TRANSVERSE = 0.9
# A section is cut this share of the length aft of its station, so that a station in a seam cuts the plates aft of it.
SEAM = 1e-5
# The two sides of a section may differ by this share of the breadth in their centre before it is called lopsided.
LOPSIDED = 0.02
# A hull may be modelled with a flat deck, so its camber is taken as this share of the breadth at least.
LEAST_CAMBER = 0.02
# Steel within so many metres over the crown is the deck's plating.
PLATING = 0.05


class GirderSection(NamedTuple):
    """A section's properties, in metres; and the lines of the plates that were cut, with the shape (n, 2, 3)."""

    area: float
    neutral_axis: float
    inertia: float
    deck_modulus: float
    keel_modulus: float
    segments: Floats = np.empty((0, 2, 3))


def section_of(work: Work, x: float) -> GirderSection:
    """The section that `[midship]` describes."""
    ship, keel = work.ship, work.ship.inner.outside.keel
    sums, segments = _sums(work, x)
    area = work.step("area", "Sectional area", sums[0], "m²")
    axis = work.step("neutral_axis", "z of the neutral axis", sums[1] / area, "m")
    inertia = work.step("inertia", "Moment of inertia about the neutral axis", sums[2] - area * axis**2, "m⁴")
    deck = keel + depth_at(work, x)
    if not (keel < axis < deck and inertia > 0):
        raise ship.inner.source.error(
            ("midship",),
            f"the neutral axis, at z = {axis:.5g} m, is not between keel and deck. Check the members' units.",
        )
    top = _top_of_the_girder(work, x, deck, segments)
    deck_modulus = work.step("deck_modulus", "Section modulus at the deck", inertia / (top - axis), "m³")
    keel_modulus = work.step("keel_modulus", "Section modulus at the keel", inertia / (axis - keel), "m³")
    return GirderSection(area, axis, inertia, deck_modulus, keel_modulus, segments)


def depth_at(work: Working[Any], x: float) -> float:
    """The depth from the keel to the top deck at the side."""
    ship, description = work.ship, "Depth to the top deck at the side"
    return work.input("depth", description, "m", lambda: deck_at(ship, x) - ship.inner.outside.keel)


def deck_at(ship: Ship, x: float) -> float:
    """The z of the top deck at the side."""
    return float(np.interp(x, *ship.inner.outside.deck_edges[0].T[::2]))


def cut_along_the_ship(corners: Floats, x: float) -> Floats:
    """The lines in which a station cuts a plate's triangles, but for those that lie across the ship."""
    corners = corners[np.abs(unit_vectors(area_vectors(corners))[:, 0]) < TRANSVERSE]
    return Slicer(corners.reshape(-1, 3), np.arange(3 * len(corners)).reshape(-1, 3), 0).segments(x)


def _top_of_the_girder(work: Work, x: float, deck: float, segments: Floats) -> float:
    """The z at which the deck's modulus is taken.

    It is the deck at the side, or the top of a trunk or a coaming that counts in the section and so bears more.
    """
    hull, breadth = work.ship.hull, np.ptp(work.ship.hull.bounds[:, 1])
    crown = Slicer(hull.vertices, hull.faces, 0).outline(x)[..., 2].max(initial=deck)
    highest_deck = deck + np.clip(crown - deck, LEAST_CAMBER * breadth, HIGHEST_CAMBER * breadth) + PLATING
    tops = [z for z in segments[..., 2].ravel().tolist() if z > highest_deck]
    # A member reaches as high as an upright plate of its area and inertia, which are in centimetres.
    tops += [
        member.z + math.sqrt(3 * max(member.inertia, 0) / member.area) / 100
        for member in work.inputs.members or ()
        if member.area > 0 and member.z > highest_deck
    ]
    if not tops:
        return deck
    top = work.step("top", "z of the top of the steel above the deck", max(tops), "m", "measured")
    message = (
        f"Steel above the deck counts in the section, so the deck's modulus and stress are those at z = {top:.5g} m. "
        "If that steel is not continuous, leave it out, or give its plate effective = 0."
    )
    work.findings.append(Finding("above-deck", "note", message))
    return top


def _sums(work: Work, x: float) -> tuple[Floats, Floats]:
    """The area and its first and second moment about z = 0; and the plates' lines, with the shape (n, 2, 3)."""
    inputs, ship, sums, lines = work.inputs, work.ship, np.zeros(3), [np.empty((0, 2, 3))]
    if inputs.members:
        count, area, z, inertia = np.array(
            [(member.count, member.area, member.z, member.inertia) for member in inputs.members]
        ).T
        sides = 2 if inputs.half else 1
        area, inertia = count * sides * (area / 1e4), count * sides * (inertia / 1e8)
        sums += area.sum(), area @ z, area @ z**2 + inertia.sum()
        description = f"{len(area)} listed members"
        if inputs.half:
            description += ", on both sides"
        work.step("area.members", description, area.sum(), "m²", "given")
        work.findings += ship.inner.findings.get(("midship",), ())
    if ship.inner.tables.plates and (inputs.members_file is None if inputs.plates is None else inputs.plates):
        (pieces, findings), sideways = pieces_of(ship), 0.0
        work.findings += findings
        for plate, corners, _ in pieces:
            segments = cut_along_the_ship(corners, x - SEAM * ship.hull.lpp)
            if len(segments) and plate.effective:
                (run, rise), thickness = (segments[:, 1] - segments[:, 0])[:, 1:].T, plate.thickness / 1000
                length, (y, z) = np.hypot(run, rise), segments.mean(axis=1)[:, 1:].T
                area = plate.effective * thickness * length
                sums += (
                    area.sum(),
                    area @ z,
                    area @ (z**2 + (rise**2 + (thickness * run / np.maximum(length, 1e-300)) ** 2) / 12),
                )
                work.step(
                    f"area.{plate.name}",
                    f"{plate.name}: {length.sum():.3f} m of {plate.thickness:g} mm",
                    area.sum(),
                    "m²",
                    "measured",
                )
                lines.append(segments)
                sideways += area @ y
        if abs(sideways) > LOPSIDED * sums[0] * np.ptp(ship.hull.bounds[:, 1]):
            work.warn(
                "lopsided",
                f"The plates at x = {x:g} have their centre {abs(sideways) / sums[0]:.3g} m off the centreline. "
                "If one side is missing, give them twin = true.",
            )
    if sums[0] <= 0:
        raise work.missing("members", f"no plate runs through x = {x:g}, so the section must be listed")
    return sums, np.concatenate(lines)
