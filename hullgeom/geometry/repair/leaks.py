"""Small holes through the walls of an open boat, such as a stern tube or a drain, through which it would sink."""

from dataclasses import replace

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.polygons import area_vector
from hullgeom.geometry.mesh.rays import are_inside
from hullgeom.geometry.repair.exposure import IN_THE_OPEN, NUDGE, OFF_CENTRE, exposure, lowest_deck, walls_round_the_sea
from hullgeom.geometry.repair.filling import FilledLoop, filled, open_loops
from hullgeom.geometry.repair.soup import Log, Soup

# The inside of a boat or of a hold has at least these shares of the model's area and of its volume.
LINING, LEAST_HOLD = 0.05, 0.05
# A leak has less than this share of the area of the opening at the top. A larger hole is meant to let the sea in.
LEAK = 0.01


def plugged(soup: Soup, log: Log, openings: list[FilledLoop]) -> tuple[Soup, list[Floats]]:
    """The mesh with its leaks closed on both sides, and the outline of each.

    A hole high in the side is no leak, but the place at which the boat floods.
    """
    if not _has_handles(soup) or not _has_a_hold(soup):
        return soup, []
    faces, offset = np.arange(len(soup.faces)), NUDGE * log.size
    group = _groups(soup, exposure(soup, faces, offset) != IN_THE_OPEN)
    is_lining = np.bincount(group[group >= 0], soup.areas[group >= 0], len(faces))[group] >= LINING * soup.areas.sum()
    rest = _groups(soup, ~(is_lining & (group >= 0)))
    is_inside = rest != np.bincount(rest[rest >= 0], soup.areas[rest >= 0]).argmax()
    if len(loops := open_loops(soup.only(is_inside))) < 2:
        return soup, []
    rings = [soup.vertices[loop] for loop in loops]
    areas = np.array([np.linalg.norm(area_vector(ring)) for ring in rings])
    highest = lowest_deck(soup, float(np.median(rings[areas.argmax()][:, 2])))
    is_leak = (areas < LEAK * areas.max()) & np.array([ring[:, 2].min() < highest for ring in rings])
    # A loop whose middle is in the solid goes round a mast or a stay, and not round a hole.
    middles = np.array([ring.mean(axis=0) for ring in rings]) + np.multiply(OFF_CENTRE, offset)
    is_leak &= ~are_inside(soup.vertices, soup.faces, middles)
    if not is_leak.any():
        return soup, []
    leaks = np.flatnonzero(is_leak)
    parted = _parted(soup, is_inside, np.unique(np.concatenate([loops[k] for k in leaks])))
    return filled(parted, log, openings, "plug"), [rings[k] for k in leaks]


def _has_handles(soup: Soup) -> bool:
    """Whether something may pass through the solid, by Euler's formula."""
    characteristic = np.count_nonzero(np.bincount(soup.faces.ravel())) - len(soup.edges.count) + len(soup.faces)
    return bool(characteristic < 2 or characteristic < 2 * (soup.edges.sheets().max() + 1))


def _has_a_hold(soup: Soup) -> bool:
    """Whether there is a space of some size that has walls all round it and a floor."""
    walls, share = walls_round_the_sea(soup)
    held = share * np.count_nonzero(walls[:2].all(axis=(0, 1)) & walls[2, 0])
    return bool(held > LEAST_HOLD * soup.volume)


def _groups(soup: Soup, chosen: Bools) -> Ints:
    """The number of each chosen face's connected group, and -1 for the others."""
    return np.where(chosen, soup.groups(chosen), -1)


def _parted(soup: Soup, is_inside: Bools, seam: Ints) -> Soup:
    """The mesh cut open along a seam, with the inner faces on copies of its vertices."""
    copy = np.arange(len(soup.vertices))
    copy[seam] = len(copy) + np.arange(len(seam))
    faces = np.where(is_inside[:, None], copy[soup.faces], soup.faces)
    return replace(soup, vertices=np.concatenate([soup.vertices, soup.vertices[seam]]), faces=faces)
