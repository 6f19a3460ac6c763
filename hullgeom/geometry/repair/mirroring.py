"""Recognise half a hull, and add the other half."""

from dataclasses import replace

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.findings import near
from hullgeom.geometry.mesh.rays import scan
from hullgeom.geometry.mesh.topology import compact
from hullgeom.geometry.repair.orienting import oriented
from hullgeom.geometry.repair.soup import Log, Soup, boxes
from hullgeom.geometry.repair.wells import is_plating

# As shares of the hull's size: a face this near the plane lies in it; an open edge this near is put into it; and so is
# a vertex this far beyond it.
IN_THE_PLANE, SNAPPED, OVERSHOOT = 1e-6, 1e-4, 1e-3
# An edge within this share of the breadth from the side of the box may be the keel of a half hull.
AT_THE_SIDE = 0.05
# Seen from the side, this share of a half hull is a single wall, or a closed half's flat face.
ONE_WALL = 0.85
# The open edges in the centreplane of half a multihull span at least this share of its length.
CROSS_DECK = 0.3
# An appendage reaches past the centreplane by less than this share of the half-breadth.
APPENDAGE = 0.8
# A body is its own mirror image if its centre is within this share of its breadth from its middle.
SYMMETRIC = 0.01


def half_plane(soup: Soup, log: Log, centreline: float) -> float | None:
    """The y of the plane that the faces are one half about, if they are. The file's y = 0 is now `centreline`."""
    sides, sheet = soup.open_sides(), soup.edges.sheets()
    # A rudder or a keel may be whole and closed beside half a hull.
    if not len(sides) and sheet.any():
        main = soup.only(sheet == np.bincount(sheet, soup.areas).argmax())
        beyond = max(main.bounds[0, 1] - soup.bounds[0, 1], soup.bounds[1, 1] - main.bounds[1, 1])
        if not len(main.open_sides()) and (plane := _closed_half(main, log, centreline)) is not None:
            is_alone = np.abs(soup.bounds[:, 1] - plane).min() < APPENDAGE * np.ptp(main.bounds[:, 1])
            if is_alone and beyond > 0:
                return plane
    if len(sides):
        opened = np.isin(sheet, sheet[sides // 3]) | np.isin(sheet, sheet[soup.edges.sides(soup.edges.count > 2) // 3])
        if soup.areas[opened].sum() > soup.areas.sum() / 2:
            soup = soup.only(opened)
    (aft, low, keel), (fore, high, top) = soup.bounds
    band = AT_THE_SIDE * (high - low)
    if (plane := _closed_half(soup, log, centreline)) is not None or not len(sides):
        return plane

    side_on = np.abs(soup.normals[:, 1])
    ends = soup.vertices[soup.edges.ends(soup.open_sides())]
    spans = np.abs(ends[:, 1, 0] - ends[:, 0, 0])

    def openness(y: float) -> float:
        """How much the edge at y looks like the keel of a half hull.

        A keel is open from end to end. So may a deck edge be, but that has a wall below it.
        """
        wall = side_on[np.abs(soup.centres[:, 1] - y) < band].sum() / max(side_on.sum(), 1e-300)
        return float(spans[np.abs(ends[..., 1] - y).max(axis=1) < band].sum() - wall * (fore - aft))

    edge = max((low, high), key=openness)
    there = np.abs(ends[..., 1] - edge).max(axis=1) < band
    ends, spans = ends[there], spans[there]
    if spans.sum() < CROSS_DECK * (fore - aft):
        return None
    lengthwise = float(np.quantile(ends[..., 1].mean(axis=1), 0.5, weights=spans, method="inverted_cdf"))
    known = [y for y in (centreline, 0.0) if abs(y - edge) < band]
    walls = np.bincount(scan(*compact(soup.vertices, soup.faces), 1)[0].ray)
    if (walls % 2).sum() < ONE_WALL * np.count_nonzero(walls):
        is_cut = known and spans[
            np.abs(ends[..., 1] - known[0]).max(axis=1) < SNAPPED * log.size
        ].sum() > CROSS_DECK * (fore - aft)
        return known[0] if is_cut and not _is_symmetric(soup, 1) else None
    if known:
        return min(known, key=lambda y: abs(y - lengthwise))
    if min(abs(low + high - 2 * y) for y in (centreline, 0.0)) < band:
        return None  # A whole hull that has lost a side.
    if abs(keel + top) < SYMMETRIC * (top - keel) and _is_symmetric(soup, 2):
        raise log.refuse(
            f"it is open at y = {edge:.5g} m and symmetric about z = 0, so it seems to lie on its side. "
            f"Give --up y or --up=-y; or, if it is half a hull, --mirror {lengthwise:.6g}."
        )
    return lengthwise


def _is_symmetric(soup: Soup, axis: int) -> bool:
    weights = np.abs(soup.normals[:, 3 - axis])  # A missing flat side does not shift this centre.
    low, high = soup.bounds[:, axis]
    return bool(abs(weights @ (soup.centres[:, axis] - (low + high) / 2)) <= SYMMETRIC * (high - low) * weights.sum())


def _closed_half(soup: Soup, log: Log, centreline: float) -> float | None:
    """The y of the centreplane of a closed half hull, or None.

    Such a half has a flat wall in the centreplane that covers the whole profile, with a shaped side opposite.
    """
    reach = max(IN_THE_PLANE * log.size, log.rounding)
    for plane, far in (soup.bounds[:, 1], soup.bounds[::-1, 1]):
        for known in (centreline, 0.0):
            if abs(plane - known) <= reach:
                side_on = np.abs(soup.normals[:, 1])
                wall, opposite = (side_on[np.abs(soup.centres[:, 1] - y) <= reach].sum() for y in (plane, far))
                if wall > ONE_WALL * (side_on.sum() - wall) and opposite < ONE_WALL * wall:
                    return known
                if wall and not len(soup.open_sides()) and _is_half_a_shell(soup, wall, side_on.sum()):
                    return known
    return None


def _is_half_a_shell(soup: Soup, wall: float, side_on: float) -> bool:
    """Whether the mesh is half a hull of plating. Plating that is cut at the centreplane shows only its edge there."""
    return wall < side_on / 10 and is_plating(soup.vertices, oriented(soup).faces)


def mirrored(soup: Soup, log: Log, plane: float, *, given: bool, centred: bool) -> Soup:
    """The half and its mirror image, joined in the plane.

    It is a warning if a plane that was not `given` is in doubt.
    """
    sense = 1.0 if soup.areas @ (soup.centres[:, 1] - plane) >= 0 else -1.0
    out = (soup.vertices[:, 1] - plane) * sense
    sheet = soup.edges.sheets()
    low, high = (corner[:, 1] - plane for corner in boxes(soup, sheet))
    across = (np.minimum(-low, high) > np.maximum(0.5 * np.maximum(-low, high), OVERSHOOT * log.size))[sheet]
    beyond = -out[soup.faces[~across]].min(initial=0.0)
    if soup.areas[across].sum() > soup.areas.sum() / 2 or beyond > 2 * AT_THE_SIDE * out.max():
        furthest = soup.vertices[soup.faces.ravel()[out[soup.faces].argmin()]]
        raise log.refuse(
            f"it lies on both sides of y = {plane:g} m, as far as {near(furthest)}, "
            "and cannot be mirrored there. Check --mirror, or leave out what is on the far side (--skip-layer)."
        )
    whole, half = soup.only(across), soup.only(~across)

    in_plane = np.abs(out)[half.faces].max(axis=1) <= max(IN_THE_PLANE * log.size, log.rounding)
    was_closed = half.areas[in_plane].sum() > ONE_WALL * np.abs(half.normals[~in_plane, 1]).sum()
    half = half.only(~in_plane)
    snapped = np.zeros(len(out), dtype=bool)
    snapped[half.edges.ends(half.open_sides())] = True
    snapped &= out <= SNAPPED * log.size
    snapped = (snapped | (out <= log.rounding)) & (out >= -OVERSHOOT * log.size)
    snapped[whole.faces] = False
    vertices = soup.vertices.copy()
    vertices[snapped, 1] = plane
    half = replace(half, vertices=vertices).only(snapped[half.faces].sum(axis=1) < 3)

    image = np.where(snapped, np.arange(len(out)), np.arange(len(out)) + len(out))
    both = np.concatenate([vertices, vertices * (1, -1, 1) + (0, 2 * plane, 0)])
    result = whole.plus(half).plus(Soup(both, image[half.faces[:, ::-1]], half.source + log.given, half.flipped))
    if len(half.faces) and not snapped[half.faces].any():
        result = _bridged(result, half, image, out)

    message = (
        f"The file holds the {'port' if sense > 0 else 'starboard'} half, which was mirrored about y = {plane:.6g} m."
    )
    if (moved := np.abs(out[snapped]).max(initial=0.0)) > max(log.rounding, log.slack):
        message += f" Its edge was moved into that plane by up to {1000 * moved:.3g} mm."
    if given or (centred and not was_closed):
        log.add("mirrored", "note", message)
    else:
        why = "It is closed by a flat wall there." if was_closed else "That plane is not the centreline of the file."
        log.add("mirrored", "warning", f"{message} {why} If the hull is whole, give --mirror no.")
    return result


def _bridged(soup: Soup, half: Soup, image: Ints, out: Floats) -> Soup:
    """Join halves that do not touch by one strip at their nearest open edge. The rest of the slot is then a hole."""
    ends = half.edges.ends(half.open_sides())
    if not len(ends) or out[ends].min() > AT_THE_SIDE * out.max():
        return soup
    a, b = ends[out[ends].sum(axis=1).argmin()]
    strip = np.array([[b, a, image[a]], [b, image[a], image[b]]])
    return soup.plus(Soup(soup.vertices, strip, np.full(2, -1), np.zeros(2, dtype=bool)))
