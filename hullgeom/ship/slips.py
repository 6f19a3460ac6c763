"""Figures in a ship file that cannot belong to its hull, as after a slip in a unit or a sign."""

from collections.abc import Iterable

import numpy as np

from hullgeom.core.findings import Finding, fold, near
from hullgeom.geometry.hull import Hull
from hullgeom.ship.schema.conditions import Weight
from hullgeom.ship.schema.file import ShipFile
from hullgeom.ship.source import Source
from hullgeom.ship.validation import pieces_of

# A line along the deck may fall short of the perpendiculars, or pass the hull, by this share of its size.
SLACK = 0.05
OFF_CENTRE = 0.01


def require_a_fit(hull: Hull, file: ShipFile, source: Source) -> None:
    """Refuse figures that do not fit the hull, and would make a criterion meaningless."""
    (low, high), size = hull.bounds, np.ptp(hull.bounds, axis=0)
    top = high[2] + SLACK * size[2] + (size[2] if file.superstructures else 0.0)
    if file.summer_draft is not None and not low[2] < file.summer_draft < high[2]:
        message = f"the hull lies from z = {low[2]:.5g} to {high[2]:.5g} m. Give a draft within it, in metres."
        raise source.error(("summer_draft",), message)
    for key in ("edge", "margin_line"):
        if (given := getattr(file.deck, key)) is None:
            continue
        x, y, z = np.array(given).T
        if x.min() > hull.ap + SLACK * hull.lpp or x.max() < hull.fp - SLACK * hull.lpp:
            message = (
                f"the line runs only from x = {x.min():g} to {x.max():g} m, and the ship from {hull.ap:.5g} to "
                f"{hull.fp:.5g} m. Give points over the whole length of the ship."
            )
            raise source.error(("deck", key), message)
        is_far = (x < low[0] - SLACK * size[0]) | (x > high[0] + SLACK * size[0]) | (z < low[2]) | (z > top)
        is_far |= np.abs(y) > np.abs(hull.bounds[:, 1]).max() + SLACK * size[1]
        if is_far.any():
            k = int(is_far.argmax())
            raise source.error(("deck", key, k), f"{near(given[k])} is not on the hull. Check the point and its units.")
    if not file.passengers:
        return
    for k, area in enumerate(file.passengers.areas):
        corners = np.array([area.x, area.y]).T
        if (corners[0] < (low - size / 4)[:2]).any() or (corners[1] > (high + size / 4)[:2]).any():
            raise source.error(
                ("passengers", "areas", k), "the passenger area reaches far outside the ship. Check its limits."
            )


def on_the_centreline(hull: Hull, file: ShipFile) -> list[Finding]:
    """A warning if things are mirrored about y = 0, and the hull is not."""
    middle, items = (
        hull.bounds[:, 1].mean(),
        (*(piece for _, piece in pieces_of(file)), *file.surfaces, *file.openings, *file.plates),
    )
    mirrors = (
        file.deck.edge
        or file.deck.margin_line
        or any(getattr(item, key, None) for item in items for key in ("symmetric", "mirror", "twin"))
    )
    if not (mirrors and abs(middle) > OFF_CENTRE * np.ptp(hull.bounds[:, 1])):
        return []
    message = (
        f"The hull's centreline is at y = {middle:.4g} m, but the ship file mirrors about y = 0. Move the centreline "
        "to y = 0 with origin under [hull]."
    )
    return [Finding("off-centre", "warning", message)]


def on_weights(hull: Hull, weights: Iterable[Weight]) -> list[Finding]:
    """A warning of the weights that lie far outside the ship."""
    length, breadth, depth = np.ptp(hull.bounds, axis=0)
    low, high = hull.bounds + np.array([(-SLACK * length, -breadth / 4, -depth), (SLACK * length, breadth / 4, length)])
    far = []
    for weight in (weight for weight in weights if weight.mass):
        if (weight.cog < low).any() or (weight.cog > high).any():
            far.append(f"{weight.name} at {near(weight.cog)}")
        elif weight.extent and (weight.extent[0] < low[0] or weight.extent[1] > high[0]):
            far.append(f"the extent of {weight.name}")
    if not far:
        return []
    message = (
        f"These weights lie outside the ship: {fold(far)}. Check the units, and that x is measured from the hull's "
        "origin."
    )
    return [Finding("outside", "warning", message)]
