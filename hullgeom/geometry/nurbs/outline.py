"""The edge of a patch in its own parameters, as polynomial arcs that can be cut anywhere."""

from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import pairwise
from math import comb

import numpy as np
import shapely

from hullgeom.core.arrays import Bools, Floats, Ints
from hullgeom.core.lazy import lazy
from hullgeom.geometry.mesh.topology import runs
from hullgeom.geometry.nurbs.bezier import divided
from hullgeom.geometry.nurbs.patch import Loop, Patch, Trim, polygon_loop

DEGREE = 7
# As shares of the patch's parameter ranges: how closely arcs follow a rational trim, and what has no length.
FOLLOWS, NO_LENGTH = 1e-12, 1e-12
MOST_HALVINGS, MOST_STEPS = 8, 40
SAMPLES = 8
# The control points of a straight arc lie at these shares of its length.
EVEN_SHARES = np.linspace(0, 1, DEGREE + 1)[:, None]


def bernstein(degree: int, t: Floats) -> Floats:
    """The Bernstein polynomials at `t`, along a new last axis."""
    powers, factors = np.ones((degree + 1, 2, *t.shape)), np.array([t, 1 - t])
    for k in range(degree):
        np.multiply(powers[k], factors, out=powers[k + 1])
    products = (powers[:, 0] * powers[::-1, 1]).transpose(*range(1, t.ndim + 1), 0)
    values: Floats = products * _binomials(degree)
    return values


@cache
def _binomials(degree: int) -> Floats:
    return np.array([comb(degree, k) for k in range(degree + 1)], dtype=float)


@lru_cache(maxsize=256)
def _even_basis(steps: int) -> Floats:
    return bernstein(DEGREE, np.linspace(0, 1, steps + 1))


@cache
def interpolation(degree: int) -> tuple[Floats, Floats]:
    """Chebyshev's points on [0, 1], and the matrix that turns values there into Bézier control points."""
    nodes = (1 - np.cos(np.pi * np.arange(degree + 1) / degree)) / 2
    matrix = np.linalg.inv(bernstein(degree, nodes)).astype(float)
    matrix[[0, -1]] = np.eye(degree + 1)[[0, -1]]
    return nodes, matrix


def _through(points: Floats) -> Floats:
    arcs: Floats = points[:, :1] + interpolation(DEGREE)[1] @ (points - points[:, :1])
    return arcs


def _along(arcs: Floats, t: Floats) -> Floats:
    points: Floats = arcs[:, :1] + bernstein(DEGREE, t) @ (arcs - arcs[:, :1])
    return points


@dataclass(frozen=True, eq=False)
class Outline:
    """A patch's edge: Bézier arcs of the shape (n, 8, 2), end to end, and the loop that each belongs to."""

    arcs: Floats
    loop: Ints

    @classmethod
    def of(cls, patch: Patch) -> "Outline":
        """The trims of a patch, or else the rectangle of its parameters. A gap between two trims is bridged."""
        size = np.array([knots[-1] - knots[0] for knots in patch.knots])
        loops = [_arcs_of(loop, size) for loop in patch.trims or [rectangle(patch)]]
        return cls(np.concatenate(loops), np.arange(len(loops)).repeat([len(arcs) for arcs in loops]))

    def at(self, t: Floats) -> Floats:
        """The points of each arc at the same parameters, or at a row of its own."""
        return _along(self.arcs, t)

    def in_steps(self, steps: int) -> Floats:
        """The points that divide each arc into so many even steps, with both its ends."""
        points: Floats = self.arcs[:, :1] + _even_basis(steps) @ (self.arcs - self.arcs[:, :1])
        return points

    @lazy
    def samples(self) -> Floats:
        """Evenly spaced points on each arc, with both its ends."""
        return self.in_steps(SAMPLES)

    def areas(self) -> Floats:
        """The approximate area on the left of each loop."""
        u, v = (self.samples - self.arcs[0, 0]).transpose(2, 0, 1)
        return np.bincount(self.loop, (u[:, :-1] * v[:, 1:] - u[:, 1:] * v[:, :-1]).sum(axis=1) / 2).astype(float)

    def rings(self) -> list[Floats]:
        """The samples of each loop."""
        return [samples.reshape(-1, 2) for samples in self.by_loop(self.samples[:, :-1])]

    def by_loop(self, values: Floats) -> list[Floats]:
        """Values that are given for each arc, parted into those of each loop that has arcs."""
        return [values[self.loop == k] for k in dict.fromkeys(self.loop.tolist())]

    def split(self, arc: Ints, t: Floats) -> "Outline":
        """The outline with the given arcs cut at the given parameters."""
        if not len(arc):
            return self
        arc, t = np.concatenate([np.arange(len(self.arcs)), arc]), np.concatenate([np.zeros(len(self.arcs)), t])
        order = np.lexsort((t, arc))
        arc, start = arc[order], t[order]
        end = np.append(np.where(arc[1:] == arc[:-1], start[1:], 1.0), 1.0)
        has_length = end - start > NO_LENGTH
        arc, start, end = arc[has_length], start[has_length], end[has_length]
        places = start[:, None] + (end - start)[:, None] * interpolation(DEGREE)[0]
        return Outline(_through(_along(self.arcs[arc], places)), self.loop[arc])

    def divided(self, parts: Ints) -> "Outline":
        """The outline with each arc cut into so many equal parts."""
        arc, place = runs(parts - 1)
        return self.split(arc, (place + 1) / parts[arc])

    def cut_by(self, lines: tuple[Floats, Floats]) -> "Outline":
        """The outline with a joint wherever it crosses one of the inner lines of a grid."""
        found = []
        for axis, levels in enumerate(places[1:-1] for places in lines):
            values = self.samples[..., axis]
            cell = np.searchsorted(levels, values)
            wanders = np.abs(np.diff(values, axis=1)) > NO_LENGTH * (lines[axis][-1] - lines[axis][0])
            step, place = runs((np.abs(np.diff(cell, axis=1)) * wanders).ravel())
            arc, k = np.divmod(step, SAMPLES)
            level = levels[np.minimum(cell[arc, k], cell[arc, k + 1]) + place]
            sense = np.sign(values[arc, k + 1] - values[arc, k])
            found.append((arc, k / SAMPLES, (self.arcs[arc, :, axis] - level[:, None]) * sense[:, None]))
        arc, start, rising = (np.concatenate(column) for column in zip(*found, strict=True))
        return self.split(arc, _roots(rising, start)) if len(arc) else self


def _roots(rising: Floats, start: Floats) -> Floats:
    """Where Bézier functions pass upward through zero, each within one step of the samples from its `start`."""
    low, high, slopes = start, start + 1 / SAMPLES, np.diff(rising, axis=1)
    t = (low + high) / 2
    for _ in range(MOST_STEPS):
        basis = bernstein(DEGREE - 1, t)
        slope = np.einsum("ij,ij->i", basis, slopes)
        value = np.einsum("ij,ij->i", basis, rising[:, :-1]) + t * slope
        low, high = np.where(value < 0, t, low), np.where(value < 0, high, t)
        newton = t - value / np.where(slope > 0, DEGREE * slope, np.nan)
        # A root at an end of its bracket is reached by rounding from outside.
        is_good = (newton >= low - NO_LENGTH) & (newton <= high + NO_LENGTH)
        t, before = np.where(is_good, newton.clip(low, high), (low + high) / 2), t
        if np.abs(t - before).max() <= NO_LENGTH:
            break
    return t


def rectangle(patch: Patch) -> Loop:
    """The loop round all of a patch's parameters."""
    (u0, u1), (v0, v1) = (knots[[0, -1]] for knots in patch.knots)
    return polygon_loop(np.array([[u0, v0], [u1, v0], [u1, v1], [u0, v1]]))


def inside(rings: list[Floats], u: Floats, v: Floats) -> Bools:
    """Whether points lie within an odd number of the rings."""
    found = np.zeros(np.broadcast(u, v).shape, dtype=bool)
    for ring in rings:
        if len(ring) >= 3:
            found ^= shapely.contains_xy(shapely.polygons(ring), u, v)
    return found


def _arcs_of(loop: Loop, size: Floats) -> Floats:
    parts = [_followed(trim, size) for trim in loop]
    ends, starts = np.array([(a[-1, -1], b[0, 0]) for a, b in pairwise([*parts, parts[0]])]).swapaxes(0, 1)
    bridges = _straight(ends, starts)[:, None]
    arcs = np.concatenate([part for pair in zip(parts, bridges, strict=True) for part in pair])
    long_enough: Floats = arcs[(np.ptp(arcs, axis=1) > NO_LENGTH * size).any(axis=1)]
    return long_enough


def _straight(starts: Floats, ends: Floats) -> Floats:
    arcs: Floats = starts[:, None] + EVEN_SHARES * (ends - starts)[:, None]
    arcs[:, -1] = ends
    return arcs


def _followed(trim: Trim, size: Floats) -> Floats:
    if trim.degree == 1:
        return _straight(trim.control[:-1], trim.control[1:])
    breaks, (nodes, _) = np.unique(trim.knots), interpolation(DEGREE)
    between = (nodes[:-1] + nodes[1:]) / 2
    for _ in range(MOST_HALVINGS):
        start, width = breaks[:-1, None], np.diff(breaks)[:, None]
        if trim.weights is None and trim.degree <= DEGREE:
            return _through(trim.evaluate(start + width * nodes))
        points = trim.evaluate(start + width * np.concatenate([nodes, between]))
        arcs = _through(points[:, : DEGREE + 1])
        if (np.abs(_along(arcs, between) - points[:, DEGREE + 1 :]) <= FOLLOWS * size).all():
            break
        breaks = divided(breaks, 2)
    return arcs
