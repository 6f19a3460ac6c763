"""Films of air between solids that were meant to touch, but whose faces or meshes match only nearly."""

from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Floats, Ints
from hullgeom.core.findings import near
from hullgeom.geometry.mesh.rays import scan
from hullgeom.geometry.mesh.topology import compact, dot, unique_rows, unit_vectors
from hullgeom.geometry.repair.soup import Log, Soup

# No water flows in a gap that is narrower than this share of the hull's size.
FILM = 1e-4
# The two sides of a film are parallel within this cosine, and a ray crosses them at no smaller cosine than the second.
PARALLEL, ACROSS = 0.99, 0.5
# One ray may meet a film by chance, where two bodies cross at a fine angle.
FEWEST_RAYS = 2
# Films that are left get a warning above this share of the area.
MUCH_FILM = 0.005
# A film is filled to this many times the greatest width that was seen, since the rays are few.
INTO_THE_SIDES = 1.5


class Film(NamedTuple):
    """A gap from one body to the next along an axis, with its greatest width along that axis."""

    behind: int
    ahead: int
    axis: int
    width: float

    def depth(self, log: Log) -> float:
        """How far its filling reaches from each side."""
        return INTO_THE_SIDES * self.width + log.rounding


def widest_film(log: Log) -> float:
    """The width up to which a gap between two bodies is a film. Two meshes of one surface differ by their sag."""
    return max(FILM * log.size, 2 * log.slack)


class _FilmHits(NamedTuple):
    """Where rays cross films: the faces on both sides, the widths along the rays, the points, and the area of each."""

    behind: Ints
    ahead: Ints
    widths: Floats
    points: Floats
    areas: Floats


def films_between(soup: Soup, body: Ints, log: Log) -> list[Film]:
    """The films between separate bodies that rays along the axes find."""
    films = []
    for axis in range(3):
        found = _crossings(soup, axis, log)
        pairs, index = unique_rows(np.column_stack([body[found.behind], body[found.ahead]]))
        for k in np.flatnonzero((np.bincount(index) >= FEWEST_RAYS) & (pairs[:, 0] != pairs[:, 1])):
            films.append(Film(int(pairs[k, 0]), int(pairs[k, 1]), axis, float(found.widths[index == k].max())))
    return films


def films_in_the_open(films: list[Film], skin: Soup, body: Ints, log: Log) -> list[Film]:
    """The films that the sea may reach, since both their bodies have faces in the outer skin that lie together."""
    if not films:
        return []
    a, b, c = skin.corners().swapaxes(0, 1)
    low, high = np.minimum(np.minimum(a, b), c), np.maximum(np.maximum(a, b), c)

    def beside(faces: Ints, others: Ints, reach: float) -> Ints:
        """The faces that come within reach of the box round the others."""
        least, most = low[others].min(axis=0, initial=np.inf), high[others].max(axis=0, initial=-np.inf)
        return faces.compress(((low[faces] <= most + reach) & (high[faces] >= least - reach)).all(axis=1))

    in_the_open = []
    for film in films:
        reach = 2 * film.depth(log)
        behind, ahead = np.flatnonzero(body == film.behind), np.flatnonzero(body == film.ahead)
        ahead = beside(ahead, behind := beside(behind, ahead, reach), reach)
        if len(beside(behind, ahead, reach)):
            in_the_open.append(film)
    return in_the_open


def note_films(soup: Soup, log: Log) -> None:
    """Warn of the films that are left in a closed hull, since both their sides count in its area."""
    area, points = 0.0, []
    for axis in range(3):
        found = _crossings(soup, axis, log)
        is_own = np.abs(soup.normals[found.behind]).argmax(axis=1) == axis
        area += 2 * float(found.areas[is_own].sum())
        points += found.points[is_own].tolist()
    if area > MUCH_FILM * soup.areas.sum():
        message = (
            f"About {area:.2g} m² of surfaces lie against each other inside the hull, for example near "
            f"{near(points[len(points) // 2])}. The volume is not affected, but they count in the wetted area. "
            "Unite the bodies in the CAD program, or export them as solids."
        )
        log.add("overlap", "warning", message)


def _crossings(soup: Soup, axis: int, log: Log) -> _FilmHits:
    (ray, level, sense, face), points = scan(*compact(soup.vertices, soup.faces), axis)
    normals, gaps = unit_vectors(soup.normals[face]), np.diff(level)
    is_film = (np.diff(ray) == 0) & (sense[:-1] < 0) & (sense[1:] > 0) & (gaps > 0)
    is_film &= (normals[:-1, axis] > ACROSS) & (dot(normals[:-1], normals[1:]) < -PARALLEL)
    at = np.flatnonzero(is_film & (gaps * normals[:-1, axis] <= widest_film(log)))
    places = points[ray[at]]
    places[:, axis] = level[at]
    share = np.delete(np.ptp(soup.bounds, axis=0), axis).prod() / len(points)
    return _FilmHits(face[at], face[at + 1], gaps[at], places, share / normals[at, axis])
