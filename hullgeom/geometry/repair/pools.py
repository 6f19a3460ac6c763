"""Where a closed mesh holds rain.

Each vertex drains by its steepest edge into a basin. As the water rises, basins join at their passes. Of two that join,
the one with the higher floor spills into the other, and the lowest of all is the outside of the hull, which is the sea.
"""

from typing import NamedTuple

import numpy as np

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.geometry.mesh.clipping import below
from hullgeom.geometry.mesh.topology import area_vectors, components, dot, unit_vectors
from hullgeom.geometry.repair.exposure import UP
from hullgeom.geometry.repair.soup import Soup

# A hollow is a mere dent if it is shallower than this share of the hull's least extent.
DENT = 2e-3


class Pool(NamedTuple):
    """Water that stands in a hollow, up to the `level` at which it spills.

    Attributes:
        floor: Its lowest vertex.
        faces: The faces that it wets.
        wetted: Their parts below the level, with the shape (n, 3, 3).
        area: That of its surface.
    """

    floor: int
    level: float
    faces: Ints
    wetted: Floats
    area: float
    volume: float


class Terrain:
    """The basins of a closed mesh that faces outward. Water that reaches one of the `drains` is lost to the sea."""

    def __init__(self, soup: Soup, drains: Ints | None = None) -> None:
        self._soup, self._z = soup, np.ascontiguousarray(soup.vertices[:, 2])
        start, end = soup.edges.start, soup.edges.end
        fall = self._z.take(start) - self._z.take(end)
        down = np.flatnonzero((fall > 0) | ((fall == 0) & (start > end)))
        self._upper, self._lower = start.take(down), end.take(down)
        sinks = self._sinks(np.empty(0, dtype=np.int64) if drains is None else drains)
        floors = np.flatnonzero(np.bincount(sinks.take(self._lower)))
        self._floors = floors[np.argsort(self._z[floors], kind="stable")]
        number = np.zeros(len(sinks), dtype=np.int64)
        number[self._floors] = np.arange(len(floors))
        if drains is not None:
            number[drains] = 0
        self._basin = number[sinks]
        crossing = np.flatnonzero(self._basin.take(self._upper) != self._basin.take(self._lower))
        self._passes = crossing[np.argsort(self._z[self._upper[crossing]], kind="stable")]

    def _sinks(self, drains: Ints) -> Ints:
        """The vertex at which the water from each vertex comes to rest."""
        x, y, z = (column.take(self._upper) - column.take(self._lower) for column in self._soup.vertices.T)
        slopes = z**2 / np.maximum(x**2 + y**2 + z**2, 1e-300)
        steepest = np.zeros(len(self._z))
        np.maximum.at(steepest, self._upper, slopes)
        taken = np.flatnonzero(slopes == steepest.take(self._upper))
        onward = np.arange(len(self._z))
        onward[self._upper.take(taken)] = self._lower.take(taken)
        onward[drains] = drains
        while (onward != (further := onward.take(onward))).any():
            onward = further
        return onward

    def pools(self, smallest: float) -> list[Pool]:
        """The pools that are no part of a larger one and hold more than a volume, the largest first."""
        spills = self._spills(sea=0)
        least = DENT * np.ptp(self._soup.bounds, axis=0).min()
        if not any(level - self._z[self._floors[basin]] > least for basin, _, level in spills):
            return []
        upward = np.bincount(self._soup.faces.ravel(), self._soup.normals[:, 2].repeat(3), len(self._z))
        is_a_floor, surface = self._have_the_solid_below(), np.full(len(self._floors), -np.inf)
        basins, intos, levels = (np.array(column) for column in zip(*spills, strict=True))
        # A rough scan has thousands of puddles. Their catchments show that they are too small to be measured.
        catchments = np.bincount(self._basin, np.abs(upward), len(self._floors))
        for basin, into, _ in spills:
            catchments[into] += catchments[basin]
        pools = []
        for basin, into, level in reversed(spills):
            # Two hollows that join only as they spill, over one flat deck, are two pools.
            if surface[into] > level + least:
                surface[basin] = surface[into]
            elif is_a_floor[basin] and level - self._z[self._floors[basin]] > least:
                surface[basin] = level
                if catchments[basin] * (level - self._z[self._floors[basin]]) < smallest:
                    continue
                before = levels < level - least
                group = components(len(self._floors), basins[before], intos[before])
                pools.append(self._pool(basin, (group == group[basin])[self._basin], level))
        return sorted((pool for pool in pools if pool.volume > smallest), key=lambda pool: -pool.volume)

    def _have_the_solid_below(self) -> Bools:
        """Whether each basin's lowest vertex is a floor, and not the tip of a keel or the foot of a sail.

        The normals of its faces are weighted by their angles at it. Their sum then points out of the solid however the
        faces are cut (Bærentzen and Aanæs, 2005), whereas by area a wall that overhangs could outweigh the floor.
        """
        soup = self._soup
        faces, corners = np.nonzero(np.isin(soup.faces, self._floors))
        at, one, other = (soup.faces[faces, (corners + k) % 3] for k in range(3))
        sides = [unit_vectors(soup.vertices[end] - soup.vertices[at]) for end in (one, other)]
        angles = np.arccos(np.clip(dot(*sides), -1, 1))
        upward = np.bincount(at, angles * unit_vectors(soup.normals[faces])[:, 2], len(self._z))
        return upward[self._floors] > 0

    def rim(self, pool: Pool) -> Floats:
        """Points on the crest that parts a pool's catchment from that of the sea."""
        own = int(self._basin[pool.floor])
        # Every lower basin counts as sea, and every higher one goes with the side that it first spills into.
        joined = np.array([spill[:2] for spill in self._spills(sea=own)], dtype=np.int64).reshape(-1, 2)
        group = components(len(self._floors), joined[:, 0], joined[:, 1])
        is_inside = (group == group[own])[self._basin]
        crest = is_inside[self._upper] != is_inside[self._lower]
        upper, lower = self._upper[crest], self._lower[crest]
        points: Floats = self._soup.vertices[np.unique(np.where(self._z[upper] == self._z[lower], lower, upper))]
        return points

    def _spills(self, sea: int) -> list[tuple[int, int, float]]:
        """Each basin, the one that it spills into, and the level, from the lowest up. Those up to `sea` never spill."""
        into = list(range(len(self._floors)))

        def lowest(basin: int) -> int:
            while into[basin] != basin:
                into[basin] = into[into[basin]]
                basin = into[basin]
            return basin

        upper, lower = self._upper[self._passes], self._lower[self._passes]
        first = np.sort(np.unique(self._basin[upper] * len(into) + self._basin[lower], return_index=True)[1])
        upper, lower, spills = upper[first], lower[first], []
        passes = zip(self._basin[upper].tolist(), self._basin[lower].tolist(), self._z[upper].tolist(), strict=True)
        for one, other, level in passes:
            low, high = sorted((lowest(one), lowest(other)))
            if low != high and high > sea:
                into[high] = low
                spills.append((high, low, level))
        return spills

    def _pool(self, basin: int, is_member: Bools, level: float) -> Pool:
        faces = np.flatnonzero((is_member & (self._z < level))[self._soup.faces].any(axis=1))
        wetted = below(self._soup.vertices[self._soup.faces[faces]], UP, level)[0]
        plan = area_vectors(wetted)[:, 2]
        volume = float(plan @ (level - wetted[..., 2].mean(axis=1)))
        return Pool(int(self._floors[basin]), level, faces, wetted, float(plan.sum()), volume)
