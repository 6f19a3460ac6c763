"""Surfaces that do not part the sea from the ship: inner walls, fins, bulwarks, and the inside of an open shell."""

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.rays import blocked
from hullgeom.geometry.mesh.topology import compact, components, enclosed_volume, unit_vectors
from hullgeom.geometry.repair.soup import Log, Soup, means

# A point is looked at from this share of the hull's size off its face, which is less than any plating.
NUDGE = 2e-6
# The point is off the face's centre, so that its rays do not run along the edges of a regular mesh.
OFF_CENTRE = (0.2873, 0.3419, 0.3708)
SAMPLES = 4000
# How exposed a point is: shut in, open only to the sky, or open to the side or below.
SHUT_IN, UNDER_THE_SKY, IN_THE_OPEN = 0, 1, 2
# A closed body is a shell if its mean thickness is below this share of its breadth and of its depth, and if this share
# of its area lines a hollow.
THIN_WALLED, LINING = 0.06, 0.3
# Plating with less than this share of the area is no bulwark, but a flaw of the mesh.
LEAST_BULWARK = 1e-4


def _exposure(soup: Soup, chosen: Ints, offset: float) -> Ints:
    points = np.einsum("k,ikj->ij", OFF_CENTRE, soup.vertices[soup.faces[chosen]])
    points += offset * unit_vectors(soup.normals[chosen])
    mesh = compact(soup.vertices, soup.faces)
    (starboard, port), (below, above) = blocked(*mesh, points, 1), blocked(*mesh, points, 2)
    return np.where(starboard & port & below, np.where(above, SHUT_IN, UNDER_THE_SKY), IN_THE_OPEN)


def without_branches(soup: Soup, log: Log) -> Soup:
    """Where three sheets meet, drop those that look alike from both sides, and then any bulwark."""
    edges = soup.edges
    if not len(sides := edges.sides((edges.count > 2) & (edges.balance != 0))):
        return soup
    sheet = edges.sheets()
    suspects = np.flatnonzero(np.isin(sheet, sheet[sides // 3]))
    spread = np.searchsorted(np.cumsum(soup.areas[suspects]), np.linspace(0, soup.areas[suspects].sum(), SAMPLES)[1:-1])
    chosen = np.union1d(suspects[spread], sides // 3)
    front, back = (_exposure(soup, chosen, sense * NUDGE * log.size) for sense in (1, -1))
    votes = np.bincount(sheet[chosen], soup.areas[chosen] * np.where(front == back, 1, -1), sheet.max() + 1)
    soup = log.drop_strays(
        soup, votes[sheet] > 0, "Inner walls or fins of no thickness", "They add no volume and no area."
    )

    edges = soup.edges
    if not len(sides := edges.sides(edges.count == 3)):
        return soup
    sheet = edges.sheets()
    areas, heights = np.bincount(sheet, soup.areas), means(sheet, soup.areas, soup.centres)[:, 2]
    at, level = sheet[sides // 3], soup.vertices[edges.ends(sides), 2].mean(axis=1)
    rises = np.bincount(at, np.sign(heights[at] - level), len(areas)) > 0
    upright = np.bincount(sheet, np.abs(soup.normals[:, 2])) < areas / 2
    bulwarks = rises & upright & (areas < areas[at].max() / 2) & (areas > LEAST_BULWARK * areas.sum())
    bulwarks &= np.isin(np.arange(len(areas)), sheet[soup.open_sides() // 3])
    message = (
        "Plating above the deck was taken for a bulwark and left out: {}. If it is watertight, add the deck on it."
    )
    return log.drop(soup, bulwarks[sheet], "stray", "warning", message)


def thickness_of_shell(soup: Soup) -> float | None:
    """The mean thickness of a closed mesh, if that is small enough for it to be plating."""
    volume = enclosed_volume(soup.vertices, soup.faces)
    thickness = float(2 * abs(volume) / soup.areas.sum())
    return thickness if thickness < THIN_WALLED * np.ptp(soup.bounds, axis=0)[1:].min() else None


def without_lining(soup: Soup, log: Log, thickness: float) -> Soup:
    """Drop the inner skin of a hull that is modelled as plating with an open top, which leaves it open."""
    inner = _exposure(soup, np.arange(len(soup.faces)), min(NUDGE * log.size, thickness / 4)) != IN_THE_OPEN
    lining = _largest_group(soup, inner)
    if soup.areas[lining].sum() < LINING * soup.areas.sum():
        log.add(
            "thin",
            "warning",
            f"The body is only {1000 * thickness:.3g} mm thick on average. If it is plating, these numbers are those "
            "of the plates. Export the outer surface alone.",
        )
        return soup
    message = f"The model is plating about {1000 * thickness:.3g} mm thick. Its inner skin was left out: {{}}."
    return log.drop(soup, ~_largest_group(soup, ~lining), "inner-shell", "warning", message)


def _largest_group(soup: Soup, chosen: Bools) -> Bools:
    """The largest connected group of the chosen faces, and any other that has a tenth of its area."""
    one, other = (sides // 3 for sides in soup.edges.pairs())
    both = chosen[one] & chosen[other]
    group = components(len(chosen), one[both], other[both])
    areas: Floats = np.bincount(group, soup.areas * chosen).astype(float)
    large: Bools = areas[group] >= areas.max() / 10
    return chosen & large
