"""The outer skin of surfaces that branch or end. It is what has the sea on one side, and on one side only.

A sheet of no thickness cannot be told by its edges alone from the shell, so rays look at both its sides.
"""

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.topology import components, dot, unit_vectors
from hullgeom.geometry.repair.exposure import (
    IN_THE_OPEN,
    NUDGE,
    UNDER_THE_SKY,
    exposure,
    front_and_back,
    lowest_deck,
    spread_over,
    walls_round,
)
from hullgeom.geometry.repair.soup import Log, Soup, means

SAMPLES = 4000
# Plating with less than this share of the area is no bulwark and no fitting, but a flaw of the mesh.
LEAST_PLATE = 1e-4
# A bulwark's foot has the first share of the length of its free edge, and the second share of its area is above it.
STANDS, ABOVE_IT = 0.1, 0.7
# Faces are of one plate if the cosine of the angle between them is above this.
ONE_PLATE = np.cos(np.radians(40))
# A plate is a fitting if the sea reaches neither side over this share of it.
MOSTLY_INSIDE = 0.8
# High plates that cover this share of the hull's plan are its deck, and no thwarts.
DECKED = 0.6
# A sole may hide a seat, and that a locker.
LAYERS_OF_FITTINGS = 3


def outer_skin(soup: Soup, log: Log) -> Soup:
    """Drop inner walls and fins, then the bulwarks round a deck that drains, then what stands in an open well."""
    if len(_branches(soup)):
        soup = _without_walls_and_fins(soup, log)
    if len(_branches(soup)) and log.wells != "dry":
        soup = _without_bulwarks(soup, log)
    whole, is_fitting = soup, np.zeros(len(soup.faces), dtype=bool)
    for _ in range(LAYERS_OF_FITTINGS if log.wells != "wet" else 0):
        if not (found := _fittings(soup, log)).any():
            break
        is_fitting[np.flatnonzero(~is_fitting)[found]] = True
        soup = whole.only(~is_fitting)
    if not is_fitting.any() or (log.wells is None and _is_a_deck(whole, is_fitting)):
        return whole
    log.fittings = whole.only(is_fitting)
    return log.drop(whole, is_fitting, "stray", "note", "Floors and walls inside the shell were left out: {}.")


def _branches(soup: Soup) -> Ints:
    """The sides along which three sheets meet."""
    return soup.edges.sides((soup.edges.count > 2) & (soup.edges.balance != 0))


def _of_a_solid(soup: Soup, log: Log) -> Bools:
    """The faces that the file puts in a closed shell. Where those branch or end, a seam was badly sewn."""
    if log.shell is None:
        return np.zeros(len(soup.faces), dtype=bool)
    return (soup.source >= 0) & (log.shell[soup.source % log.given] > 0)


def _without_walls_and_fins(soup: Soup, log: Log) -> Soup:
    """Drop the sheets at a branch that look alike from both sides."""
    sheet, at_branches = soup.edges.sheets(), _branches(soup) // 3
    chosen = np.union1d(spread_over(soup, np.flatnonzero(np.isin(sheet, sheet[at_branches])), SAMPLES), at_branches)
    front, back = exposure(soup, *front_and_back(chosen, NUDGE * log.size)).reshape(2, -1)
    if log.wells == "wet":
        front, back = (np.where(side == UNDER_THE_SKY, IN_THE_OPEN, side) for side in (front, back))
    votes = np.bincount(sheet[chosen], soup.areas[chosen] * np.where(front == back, 1, -1), sheet.max() + 1)
    if (votes > 0).all():
        return soup
    return log.drop_strays(
        soup, votes[sheet] > 0, "Inner walls or fins of no thickness", "They add no volume and no area."
    )


def _without_bulwarks(soup: Soup, log: Log) -> Soup:
    """Drop the walls that rise from a deck to a free edge."""
    edges, sheet = soup.edges, soup.edges.sheets()
    feet, tops = edges.sides(edges.count == 3), soup.open_sides()
    areas, heights = np.bincount(sheet, soup.areas), means(sheet, soup.areas, soup.centres)[:, 2]
    at, solid = sheet[feet // 3], _of_a_solid(soup, log)
    rises = np.bincount(at, np.sign(heights[at] - soup.vertices[edges.ends(feet), 2].mean(axis=1)), len(areas)) > 0
    upright = np.bincount(sheet, np.abs(soup.normals[:, 2])) < areas / 2
    is_bulwark = rises & upright & (areas > LEAST_PLATE * areas.sum()) & ~np.isin(np.arange(len(areas)), sheet[solid])
    is_bulwark &= np.isin(np.arange(len(areas)), sheet[tops // 3])
    foot_lengths, top_lengths = _lengths(soup, feet), _lengths(soup, tops)
    for wall in np.flatnonzero(is_bulwark):
        foot, top = (_usual_height(soup, sides[sheet[sides // 3] == wall]) for sides in (feet, tops))
        stands_on_its_foot = foot_lengths[at == wall].sum() > STANDS * top_lengths[sheet[tops // 3] == wall].sum()
        stands_on_its_foot &= soup.areas[(sheet == wall) & (soup.centres[:, 2] > foot)].sum() > ABOVE_IT * areas[wall]
        is_bulwark[wall] = stands_on_its_foot and (log.wells == "wet" or foot > lowest_deck(soup, top))
    message = (
        "Plating above the deck was taken for a bulwark and left out: {}. "
        "If that plating keeps the water out, give --wells dry."
    )
    return log.drop(soup, is_bulwark[sheet], "stray", "warning" if log.wells is None else "note", message)


def _lengths(soup: Soup, sides: Ints) -> Floats:
    start, end = soup.vertices[soup.edges.ends(sides).T]
    lengths: Floats = np.linalg.norm(end - start, axis=1)
    return lengths


def _usual_height(soup: Soup, sides: Ints) -> float:
    """The height that half the length of some sides lies below."""
    ends, lengths = soup.vertices[soup.edges.ends(sides)], _lengths(soup, sides) + 1e-300
    return float(np.quantile(ends[..., 2].mean(axis=1), 0.5, weights=lengths, method="inverted_cdf"))


def _fittings(soup: Soup, log: Log) -> Bools:
    """The plates that the sea reaches from neither side: those at a branch, and walls that hang free in a well."""
    is_fitting = np.zeros(len(soup.faces), dtype=bool)
    branches, free = _branches(soup), soup.open_sides()
    if not len(branches) and not len(free):
        return is_fitting
    plate = _plates(soup)
    areas: Floats = np.bincount(plate, soup.areas).astype(float)
    is_large = areas > LEAST_PLATE * areas.sum()
    branching = is_large & np.isin(np.arange(len(areas)), plate[branches // 3])
    # The wall of a moonpool is free only at its top, and stands on the shell.
    heights = means(plate, soup.areas, soup.centres)[:, 2]
    feet = free[soup.vertices[soup.edges.ends(free), 2].mean(axis=1) < heights[plate[free // 3]]]
    hanging = is_large & np.isin(np.arange(len(areas)), plate[feet // 3]) & (areas < areas.max())
    hanging &= np.bincount(plate, np.abs(soup.normals[:, 2])) < areas / 2
    if not len(suspects := np.flatnonzero((branching | hanging)[plate] & ~_of_a_solid(soup, log))):
        return is_fitting
    chosen = np.unique(spread_over(soup, suspects, SAMPLES))
    twice, offsets = front_and_back(chosen, NUDGE * log.size)
    ends, sides, (under, _) = walls_round(soup, twice, offsets, (0, 1, 2))
    is_inside = (sides.all(axis=0) & under & (ends.all(axis=0) | branching[plate[twice]])).reshape(2, -1).all(axis=0)
    votes = np.bincount(plate[chosen], soup.areas[chosen] * (is_inside - MOSTLY_INSIDE), len(areas))
    return votes[plate] > 0


def _plates(soup: Soup) -> Ints:
    """The number of each face's plate: its sheet, parted at the creases."""
    one, other = (sides // 3 for sides in soup.edges.pairs())
    normals = unit_vectors(soup.normals)
    is_smooth = np.abs(dot(normals[one], normals[other])) > ONE_PLATE
    return components(len(soup.faces), one[is_smooth], other[is_smooth])


def _is_a_deck(soup: Soup, is_fitting: Bools) -> bool:
    """Whether the supposed fittings are high and cover the hull, so that they are a deck inside bulwarks."""
    plan = np.abs(soup.normals[:, 2])
    is_high = soup.centres[:, 2] > lowest_deck(soup, float(soup.bounds[1, 2]))
    return bool(plan[is_fitting & is_high].sum() > DECKED * plan[~is_fitting].sum())
