"""What the sea can reach, as rays along the axes show it."""

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.clipping import below
from hullgeom.geometry.mesh.rays import are_inside, blocked, scan
from hullgeom.geometry.mesh.topology import compact, unit_vectors
from hullgeom.geometry.repair.soup import Soup

# A point is looked at from this share of the hull's size off its face, which is less than any plating.
NUDGE = 2e-6
# The point is off the face's centre, so that its rays do not run along the edges of a regular mesh.
OFF_CENTRE = (0.2873, 0.3419, 0.3708)
# How exposed a point is: shut in, open only to the sky, or open to the side or below.
SHUT_IN, UNDER_THE_SKY, IN_THE_OPEN = 0, 1, 2
# The bottom of a hull or of a well has this share of its volume below it, so that a fin or a sump does not count.
BOTTOM = 0.02
# A floor that has more than this share of the hull's volume below it is a deck, however tall its walls are.
BELOW_A_DECK = 0.55
# Multiples of these three spread evenly over the unit cube.
POINTS_IN_THE_BOX, SPREAD_IN_SPACE = 2000, (0.8191725133961645, 0.6710436067037893, 0.5497004779019703)
UP = np.array([0.0, 0.0, 1.0])


def walls_round(soup: Soup, chosen: Ints, offset: float | Floats, axes: tuple[int, ...]) -> Bools:
    """Whether the mesh stands in the way of a point off each chosen face, with the shape (axes, 2, faces).

    The second index is 0 towards the low end of an axis, and 1 towards the high end.
    """
    points = np.einsum("k,ikj->ij", OFF_CENTRE, soup.vertices[soup.faces[chosen]])
    points += np.reshape(offset, (-1, 1)) * unit_vectors(soup.normals[chosen])
    mesh = compact(soup.vertices, soup.faces)
    return np.array([blocked(*mesh, points, axis) for axis in axes])


def front_and_back(chosen: Ints, offset: float) -> tuple[Ints, Floats]:
    """The faces and the offsets that look at the fronts of some faces and then at their backs, in one go."""
    return np.tile(chosen, 2), np.repeat([offset, -offset], len(chosen))


def exposure(soup: Soup, chosen: Ints, offset: float | Floats) -> Ints:
    """How exposed a point off each chosen face is. The ends are not looked at, since files leave out transoms."""
    (starboard, port), (under, over) = walls_round(soup, chosen, offset, (1, 2))
    return np.where(starboard & port & under, np.where(over, SHUT_IN, UNDER_THE_SKY), IN_THE_OPEN)


def spread_over(soup: Soup, chosen: Ints, count: int) -> Ints:
    """So many of the chosen faces, drawn evenly over their area. A large face comes several times."""
    total = np.cumsum(soup.areas[chosen])
    drawn: Ints = chosen[np.searchsorted(total, total[-1] * (np.arange(count) + 0.5) / count)]
    return drawn


def walls_round_the_sea(soup: Soup) -> tuple[Bools, float]:
    """As `walls_round`, for points all over the box that lie outside a solid; and the volume that each stands for."""
    vertices, faces = compact(soup.vertices, soup.faces)
    low, size = soup.bounds[0], np.ptp(soup.bounds, axis=0)
    points = low + size * (np.outer(np.arange(1, POINTS_IN_THE_BOX + 1), SPREAD_IN_SPACE) % 1)
    walls = np.array([blocked(vertices, faces, points, axis) for axis in range(3)])
    return walls[..., ~are_inside(vertices, faces, points)], float(size.prod()) / POINTS_IN_THE_BOX


def levels_holding(corners: Floats, shares: tuple[float, ...]) -> Floats:
    """The heights below which lie the given shares of the volume between the outermost sides of some triangles."""
    (ray, level, _, _), points = scan(corners.reshape(-1, 3), np.arange(3 * len(corners)).reshape(-1, 3), 1)
    widths = np.zeros(len(points))
    np.add.at(widths, ray[1:], np.diff(level) * (np.diff(ray) == 0))
    weights = widths if widths.any() else None
    heights: Floats = np.quantile(points[:, 2], shares, weights=weights, method="inverted_cdf")
    return heights


def lowest_deck(soup: Soup, rim: float) -> float:
    """The height above which a floor is a deck that drains, if its walls end at `rim`: half way up from the bottom."""
    corners = below(soup.corners(), UP, rim)[0]
    if not len(corners):
        return rim
    bottom, most = levels_holding(corners, (BOTTOM, BELOW_A_DECK))
    return float(min((bottom + rim) / 2, most))
