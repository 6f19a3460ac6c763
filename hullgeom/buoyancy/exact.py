"""Cuts of the NURBS surface itself. By the divergence theorem, each result is an integral over the wet part."""

import math
from functools import cached_property

import numpy as np

from hullgeom.buoyancy.kernels.cones import Cut, Solid, Waterplane
from hullgeom.buoyancy.kernels.quadrature import AREA, MONOMIALS, rules, wet_moments, whole_moments
from hullgeom.buoyancy.kernels.vectors import Axes
from hullgeom.core.arrays import Floats
from hullgeom.core.errors import GeometryError
from hullgeom.core.lazy import once_for_each
from hullgeom.geometry.hull import Hull
from hullgeom.geometry.mesh.clipping import below
from hullgeom.geometry.mesh.topology import area_vectors, areas
from hullgeom.geometry.nurbs.bezier_cells import regions_of
from hullgeom.geometry.nurbs.extremes import Extremes, Level

# As shares of the hull's area: the error allowed in all regions together, and that at which there is no answer.
ALLOWED, FAILED = 1e-11, 1e-6
# Patches that leak less than this share of their area have no gaps.
NO_GAPS = 1e-11
# The water is lowered by this share of the hull's size, so that a face which lies in it is dry in spite of rounding.
NOISE = 1e-13
# Where more than this share of the patches' area is not on the hull, they do not tell how far it reaches.
MUCH_BURIED = 1e-4
# Where the product of two of 1, x, y and z stands among the monomials.
PRODUCTS = np.array([[0, 1, 2, 3], [1, 4, 9, 8], [2, 9, 5, 7], [3, 8, 7, 6]])


@once_for_each
def surface_of(hull: Hull) -> "ExactSurface":
    """The hull's surface, made ready on first use."""
    return ExactSurface(hull)


class ExactSurface:
    """A hull's patches and their remainder. Heights and moments are from `centre`, as those of its tree are."""

    def __init__(self, hull: Hull) -> None:
        self._name, self._patches, self._vertices, remainder = (
            hull.name,
            hull.patches,
            hull.vertices,
            hull.provenance.remainder,
        )
        self.centre: Floats = hull.bounds.mean(axis=0)
        self._size = float(np.ptp(hull.bounds, axis=0).max()) / 2
        self._area = float(areas(hull.vertices[hull.faces]).sum()) / self._size**2
        self._regions = regions = regions_of(hull.patches, self.centre, self._size)
        self._rules, self._allowed = rules(), ALLOWED * self._area / max(len(regions.cells), 100)
        self._moments, self._levels, self._missed = whole_moments(*regions[:3], self._rules, self._allowed)
        self._firsts, self._cell = np.unique(regions.cells[:, 0], return_inverse=True)
        self._lasts = np.zeros_like(self._firsts)
        self._lasts[self._cell] = regions.cells[:, 0] + (regions.cells[:, 1:] + 1).prod(axis=1)
        bridges = np.concatenate([remainder.bridges, _lenses(remainder.rims)])
        self._bridges, self._buried, self._bared = (
            (corners - self.centre) / self._size for corners in (bridges, remainder.buried, remainder.bared)
        )
        self._bridge_moments = _monomials(self._bridges), area_vectors(self._bridges)
        self.has_true_edges = bool(areas(self._buried).sum() <= MUCH_BURIED * self._area)

        self._require_closed(hull)

    def _leak(self, flux: Floats) -> float:
        """The share of the area by which the surface fails to close.

        It is zero for a closed surface: nothing flows out of it, and it holds the same volume along each axis.
        """
        return float(np.abs(flux[:, :4] - np.eye(3, 4, 1) * flux[2, 3]).max() / self._area)

    def _require_closed(self, hull: Hull) -> None:
        everything = np.array([[0.0, 0.0, 1.0, 9.0]])
        flux, bridged = self._wet(everything)[0], self._bridged(everything)
        # Patches that meet exactly need no bridges, which would only add an error of their own.
        if self._leak(flux - bridged) <= NO_GAPS and np.abs(bridged).max() <= FAILED * self._area:
            self._bridges = self._bridges[:0]
            self._bridge_moments = _monomials(self._bridges), area_vectors(self._bridges)
        volumes = np.diag(flux[:, 1:4]) * self._size**3
        doubt = 2 * hull.provenance.lumps[:, 6].sum() + FAILED * hull.volume
        if self._leak(flux) > FAILED or abs(volumes[2] - hull.volume) > doubt:
            raise GeometryError(
                f"{self._name}: exact integration is not possible, because its surfaces enclose between "
                f"{volumes.min():.8g} and {volumes.max():.8g} m³ while their mesh encloses {hull.volume:.8g} m³. "
                "Repair the trimming curves, or leave out --exact."
            )

    def cut(self, level: Axes, height: float) -> tuple[Cut, float]:
        """The part below the plane p · up = height, and an estimate of the error in its volume."""
        size, water = self._size, self._plane(level.up, height)
        flux, area, missed = self._wet(water[None])
        # Row and column 0 stand for 1, and the others for the distances ahead, to port and above the water.
        frame = np.array([[1, 0, 0, 0], [0, *level.ahead], [0, *level.port], [-height / size, *level.up]])
        lengths = np.array([1, size, size, size])
        sums = frame @ (np.array(level.up) @ flux)[PRODUCTS] @ frame.T * np.outer(lengths, lengths) * size**2
        volume = sums[0, 3]
        x, y, z = (np.array([sums[1, 3], sums[2, 3], sums[3, 3] / 2 + height * volume]) @ np.array(level)).tolist()
        plane = Waterplane(*(-sums[[0, 0, 0, 1, 1, 2], [0, 1, 2, 1, 2, 2]]).tolist())
        if abs(plane.area) < FAILED * self._area * size**2 and height >= self._top(level):
            plane = Waterplane(0.0, 0.0, 0.0, 0.0, 0.0, 0.0)
        return Cut(Solid(float(volume), (x, y, z), area * size**2), plane), missed * size**3

    def section_area(self, level: Axes, height: float, x: float) -> float:
        """The immersed area of the section at a ship's x. In a step it is the larger of the two."""
        water, areas_there = self._plane(level.up, height), []
        # This direction lies in the water plane, so what flows in through the section flows out through the hull.
        along = np.array(level.ahead) / level.ahead[0]
        for sense in (1.0, -1.0):
            station = self._plane((sense, 0.0, 0.0), sense * (x - self.centre[0]))
            areas_there.append(-sense * along @ self._wet(np.array([water, station]))[0][:, 0])
        return float(max(areas_there)) * self._size**2

    def waterline_extent(self, level: Axes, height: float) -> tuple[float, float]:
        """The level length and breadth of the waterline."""
        up, directions = np.array(level.up), np.array(level[:2])
        water = Level(up, height + self.centre @ up - NOISE * self._size)
        length, breadth = self._extremes.reach(np.vstack([directions, -directions]), water).reshape(2, 2).sum(axis=0)
        return float(length), float(breadth)

    def lowest(self, level: Axes) -> float:
        """The height of the surface's lowest point: the least p · up, from the ship's origin."""
        return -float(self._extremes.reach(-np.array([level.up]))[0])

    @cached_property
    def _extremes(self) -> Extremes:
        return Extremes(self._patches)

    def _top(self, level: Axes) -> float:
        """The height above which the mesh is wholly immersed, and a trace of a waterplane is only error."""
        return float((self._vertices @ level.up).max() - self.centre @ level.up)

    def _plane(self, normal: tuple[float, float, float], height: float) -> Floats:
        return np.array([*normal, height / self._size - NOISE])

    def _wet(self, planes: Floats) -> tuple[Floats, float, float]:
        """The integrals over the surface below all the planes, and their error.

        They are each component of the normal times each monomial, and the area.
        """
        points, cells, arcs, times = self._regions
        is_under = points @ (planes * (1, 1, 1, -1)).T < 0
        counts = np.concatenate([np.zeros((1, len(planes))), np.cumsum(is_under, axis=0)])
        under = (counts[self._lasts] - counts[self._firsts])[self._cell]
        is_wet = (under == (self._lasts - self._firsts)[self._cell, None]).all(axis=1)
        cut = np.flatnonzero(~is_wet & under.all(axis=1))
        moments, missed = wet_moments(
            points, cells[cut], arcs[cut], self._levels[cut], planes, self._rules, self._allowed
        )
        sums = (times * is_wet) @ self._moments + times[cut] @ moments
        if not (error := float(missed.sum() + self._missed @ is_wet)) <= FAILED * self._area or math.isnan(sums.sum()):
            raise GeometryError(
                f"{self._name}: the integrals over its surfaces do not converge. A patch may be folded, or may cross "
                "the waterplane many times. Try another draft, or leave out --exact and give a small --tolerance."
            )
        area = sums[AREA] + areas(_below(self._bared, planes)).sum() - areas(_below(self._buried, planes)).sum()
        return sums[:AREA].reshape(3, MONOMIALS) + self._bridged(planes), float(area), error

    def _bridged(self, planes: Floats) -> Floats:
        is_under = (self._bridges.reshape(-1, 3) @ planes[:, :3].T < planes[:, 3]).reshape(-1, 3, len(planes))
        is_wet = is_under.all(axis=(1, 2))
        parts = _below(self._bridges[~is_wet & is_under.any(axis=1).all(axis=1)], planes)
        monomials, normals = self._bridge_moments
        flux: Floats = (normals.T * is_wet) @ monomials + area_vectors(parts).T @ _monomials(parts)
        return flux


def _below(corners: Floats, planes: Floats) -> Floats:
    for plane in planes:
        corners = below(corners, plane[:3], plane[3])[0]
    return corners


def _monomials(corners: Floats) -> Floats:
    """The mean of each monomial over each triangle. The middles of the sides give that exactly."""
    x, y, z = ((corners + np.roll(corners, 1, axis=1)) / 2).transpose(2, 0, 1)
    terms = (x, y, z, x * x, y * y, z * z, y * z, z * x, x * y)
    return np.column_stack([np.ones(len(x)), *(term.mean(axis=1) for term in terms)])


def _lenses(rims: Floats) -> Floats:
    """Triangles between each rim and its chord. They bulge a little more than its points, to have its true area."""
    steps = rims.shape[1] - 1
    chords = np.linspace(rims[:, 0], rims[:, -1], steps + 1, axis=1)
    points = chords + (rims - chords) * steps**2 / (steps**2 - 1)
    fans: Floats = points[
        :, np.column_stack([np.zeros(steps - 1, dtype=int), np.arange(1, steps), np.arange(2, steps + 1)])
    ]
    return fans.reshape(-1, 3, 3)
